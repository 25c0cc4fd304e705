// What is fuzzed. Every module is the build with guards between its regions, which the library checks as it goes.

import { createHash } from "node:crypto";
import { join } from "node:path";
import type { Sequence } from "../../src/host/abi";
import { compileModule, type ModuleName } from "../../src/host/compile";
import { PACKAGE_ROOT } from "../../src/host/compile/package-root";
import { readVideo } from "../../src/host/containers";
import { decodePictures } from "../../src/host/decode/decode-file";
import type { LayerSelection } from "../../src/host/decode/layers";
import { sizedModule } from "../../src/host/device";
import { ThimbleError } from "../../src/host/errors";
import { ByteReader } from "../../src/host/io/byte-reader";
import { compileBinary } from "../../src/host/module/load";
import { RawPacker } from "../../src/host/pictures/raw";
import { readPictures } from "../../src/host/pictures/read";
import { loadProfile, type Profile, profileFeatures, profileLimits } from "../../src/host/profiles";
import { runAsCommand } from "./command";
import { oversize, type Random } from "./mutate";
import { dscSeeds, fileSeeds, layeredSeeds, pngSeeds, ppmSeeds, y4mSeeds } from "./seeds";

export interface Build {
  simd: boolean;
  /** With more than one, each case also runs on that many, and must end as it does on one. */
  threads: number;
  /** Unoptimised code compiles sooner, and a trap in it names its function. */
  optimize: boolean;
}

export interface Target {
  seeds: Buffer[];
  mutate?(seeds: Buffer[], random: Random): Buffer;
  /** The CPU time that a case may take. Its memory is then capped too. */
  maxSeconds?: number;
  /** Throws on a finding. Returns whether the input was taken without complaint. */
  run(input: Buffer): Promise<boolean>;
}

/** Larger pictures find nothing that these do not, and take seconds. */
const LARGEST_AREA = 1920 * 1088;
const MOST_SAMPLES = 8 * LARGEST_AREA;

/** Anything that is thrown but a message for the user is a finding. */
function refusal(error: unknown): string {
  if (error instanceof ThimbleError && error.kind !== "misuse") return error.kind;
  throw error;
}

function refuseLarge({ codedWidth, codedHeight }: Sequence): void {
  if (codedWidth * codedHeight > LARGEST_AREA) throw new ThimbleError("over-limit", "too large to fuzz");
}

/** How decoding ends: the pictures' md5, and whether anything was wrong. */
async function decode(
  input: Buffer,
  build: Build,
  threads: number,
  layers?: LayerSelection,
): Promise<{ md5: string; isSound: boolean }> {
  const [md5, packer] = [createHash("md5"), new RawPacker()];
  const features = { ...build, threads: build.threads > 1, guards: true, deep: true, fullChroma: true };
  let [isSound, samples] = [true, 0];
  const onWarning = (): void => {
    isSound = false;
  };
  try {
    const options = { ...layers, build: features, threads, onWarning, onSequence: refuseLarge };
    for await (const picture of decodePictures(await ByteReader.open(input), options)) {
      if (build.threads > 1) for (const piece of packer.pack(picture)) md5.update(piece);
      samples += picture.width * picture.height;
      if (samples > MOST_SAMPLES) break;
    }
  } catch (error) {
    md5.update(refusal(error));
    isSound = false;
  }
  return { md5: md5.digest("hex"), isSound };
}

async function decoderTarget(
  name: ModuleName,
  seeds: Buffer[],
  build: Build,
  layers?: LayerSelection,
): Promise<Target> {
  // Compiled here, so that the first case does not look like a hang.
  await compileModule(name, {
    ...build,
    threads: build.threads > 1,
    guards: true,
    deep: true,
    fullChroma: true,
    layers: layers !== undefined,
  });
  return {
    seeds,
    async run(input) {
      const alone = await decode(input, build, 1, layers);
      const shared = build.threads > 1 ? await decode(input, build, build.threads, layers) : alone;
      if (shared.md5 !== alone.md5 || shared.isSound !== alone.isSound) throw new Error("threads change the outcome");
      return alone.isSound;
    },
  };
}

/** A device's decoder. Its line buffers are narrowed, so that wide seeds are decoded tile by tile or refused. */
async function deviceTarget(name: ModuleName, profile: Profile, seeds: Buffer[], build: Build): Promise<Target> {
  const narrowed = { ...profile, lineBuffers: { ...profile.lineBuffers, width: Math.min(profile.picture.width, 512) } };
  const features = { ...profileFeatures(narrowed, name), simd: build.simd, optimize: build.optimize, guards: true };
  const { wasm } = await sizedModule(name, features, profileLimits(narrowed, name));
  return {
    seeds,
    async run(input) {
      let [isSound, samples] = [true, 0];
      const onWarning = (): void => {
        isSound = false;
      };
      try {
        for await (const picture of decodePictures(await ByteReader.open(input), { wasm, onWarning })) {
          samples += picture.width * picture.height;
          if (samples > MOST_SAMPLES) break;
        }
      } catch (error) {
        return !refusal(error);
      }
      return isSound;
    },
  };
}

/** The host's reader of pictures, and those of the modules that read them as commands. */
async function pictureTarget(seeds: Buffer[], build: Build): Promise<Target> {
  const limits = { ...profileLimits(loadProfile("stb-hd")), width: 256, lineWidth: 256, height: 256, area: 256 * 128 };
  const guarded = async (name: ModuleName, chromaFormat: number): Promise<WebAssembly.Module> => {
    const features = { ...build, threads: false, guards: true, deep: true, fullChroma: name === "dsc" };
    const { wasm } = await sizedModule(name, features, { ...limits, chromaFormat, nalBytes: 1 << 17 });
    return (await compileBinary(wasm)).module;
  };
  const [link, encoder] = [await guarded("dsc", 3), await guarded("hevc-enc", 1)];
  return {
    seeds,
    async run(input) {
      runAsCommand(link, [], input);
      runAsCommand(encoder, ["--preset", "fast"], input);
      try {
        for await (const _ of (await readPictures(await ByteReader.open(input))) ?? []);
        return true;
      } catch (error) {
        return !refusal(error);
      }
    },
  };
}

/** All that the host does with a file short of decoding it. */
async function readThrough(input: Buffer): Promise<void> {
  const reader = await ByteReader.open(input);
  const pictures = await readPictures(reader);
  if (pictures) {
    for await (const _ of pictures);
    return;
  }
  const video = await readVideo(reader);
  await video.seek?.(((await video.duration?.()) ?? 0) / 2);
  for await (const _ of video.packets);
}

const VVC_STREAMS = /\.(266|vvc)$|[\\/]vvc[\\/].*\.bit$/;
/** As `monitor`, but so small that the seed's pictures overlap. */
const ONE_PICTURE_PROFILE = join(PACKAGE_ROOT, "test/fixtures/device/one-picture.json");
const CONTAINERS = /(fixtures|awkward).*\.(mp4|mov|mkv|m2ts?|flv|mpg|vob|heic)$|awkward.*\.ts$/;

async function sizesTarget(_build: Build, random: Random): Promise<Target> {
  return {
    seeds: [...fileSeeds(CONTAINERS), ...pngSeeds(random), ...y4mSeeds(random), ...ppmSeeds(random)],
    mutate: oversize,
    maxSeconds: 2,
    run: (input) =>
      readThrough(input).then(
        () => true,
        (error) => !refusal(error),
      ),
  };
}

export const TARGETS: Record<string, (build: Build, random: Random) => Promise<Target>> = {
  hevc: (build) => decoderTarget("hevc-dec", fileSeeds(/\.(265|h265|hevc)$/), build),
  vvc: (build) => decoderTarget("vvc-dec", fileSeeds(VVC_STREAMS), build),
  "packed-hevc": (build) =>
    deviceTarget("hevc-dec", loadProfile("stb-slim"), fileSeeds(/(deep|10bit|depth_).*\.(265|hevc)$/), build),
  "packed-vvc": (build) => deviceTarget("vvc-dec", loadProfile("stb-slim"), fileSeeds(VVC_STREAMS), build),
  "one-picture": (build) =>
    deviceTarget("hevc-dec", loadProfile(ONE_PICTURE_PROFILE), fileSeeds(/one-picture\.hevc$/), build),
  views: async (build) =>
    decoderTarget("hevc-dec", await layeredSeeds(/stereo.*\.(mp4|hevc)$|mvhevc/), build, { view: 1 }),
  alpha: async (build) => decoderTarget("hevc-dec", await layeredSeeds(/alpha\.(mov|hevc)$/), build, { alpha: true }),
  layers: async (build) =>
    decoderTarget("vvc-dec", await layeredSeeds(/(ILRPL|OLS|OPI|SPATSCAL|VPS).*\.bit$|strict\.vvc$/), build, {
      allLayers: true,
    }),
  dsc: async (build, random) => decoderTarget("dsc", await dscSeeds(random), build),
  y4m: async (build, random) =>
    pictureTarget([...y4mSeeds(random), ...ppmSeeds(random), ...(await dscSeeds(random)).slice(0, 2)], build),
  containers: (build) => decoderTarget("hevc-dec", fileSeeds(CONTAINERS), build),
  sizes: sizesTarget,
};
