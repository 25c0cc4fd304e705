// Whether a device can do anything with its largest picture. Its own modules are asked, so no rule is kept twice.
import type { ModuleName } from "../compile/features";
import { sizedModule } from "../device/build";
import { DscModule } from "../dsc/module";
import { configure } from "../dsc/picture-encoder";
import { FrameEncoder } from "../encode/frame-encoder";
import { ThimbleError } from "../errors";
import { type ChromaFormat, createFrame, type FrameFormat, UNKNOWN_COLOUR } from "../frame";
import { CHROMA_FORMATS, type Profile, profileFeatures, profileLimits } from "../profiles/profile";

/** No encoder spends a byte on this many samples of a flat picture, so only a smaller output needs the trial. */
const SAMPLES_PER_FLAT_BYTE = 128;
/** MaxLumaPs of level 6.2. */
const LARGEST_VIDEO_AREA = 35651584;

function largestFormat({ picture }: Profile, chromaFormat: ChromaFormat, depth: number): FrameFormat {
  const [width, height] = [picture.width & ~1, picture.height & ~1];
  return { width, height, chromaFormat, lumaDepth: depth, chromaDepth: depth, colour: UNKNOWN_COLOUR };
}

async function tryEncoder(profile: Profile, name: ModuleName, wasm: Uint8Array): Promise<void> {
  const format = largestFormat(profile, 1, Math.min(profile.picture.bitDepth, 10));
  const encoder = await FrameEncoder.open(name === "vvc-enc" ? "vvc" : "hevc", format, { wasm });
  try {
    if (profile.nalBytes < (format.width * format.height) / SAMPLES_PER_FLAT_BYTE) encoder.encode(createFrame(format));
  } finally {
    encoder.close();
  }
}

async function tryLink(profile: Profile, wasm: Uint8Array): Promise<void> {
  const { chromaFormat, bitDepth } = profile.picture;
  const format = largestFormat(
    profile,
    Math.max(CHROMA_FORMATS.indexOf(chromaFormat), 1) as ChromaFormat,
    bitDepth & ~1,
  );
  const module = new DscModule({ wasm });
  try {
    const [instance, status] = await module.begin((opened) => configure(opened, format, {}));
    instance.check(status);
  } finally {
    module.close();
  }
}

/** A decoder has no stream to be tried on. Where a module beside it cuts wide pictures up, narrow lines may be meant. */
function checkDecoder({ picture, lineBuffers, modules }: Profile): void {
  if (picture.width * picture.height > LARGEST_VIDEO_AREA)
    throw new ThimbleError("over-limit", "no level has pictures as large");
  if (lineBuffers.width > 0 && lineBuffers.width < picture.width && modules.every((name) => name.endsWith("-dec")))
    throw new ThimbleError("over-limit", `lineBuffers.width is ${lineBuffers.width}, and a decoder needs whole lines`);
}

async function tryModule(profile: Profile, name: ModuleName, builtAs: Profile): Promise<void> {
  if (name === "pixels") return;
  if (name.endsWith("-dec")) return checkDecoder(profile);
  const { wasm } = await sizedModule(name, profileFeatures(builtAs, name), profileLimits(profile, name));
  return name === "dsc" ? tryLink(profile, wasm) : tryEncoder(profile, name, wasm);
}

/** A reason for each module that refuses. `builtAs` lets a changed profile be tried without a compile. */
export async function whyNotRun(profile: Profile, builtAs: Profile = profile): Promise<string[]> {
  const reasons: string[] = [];
  for (const name of profile.modules) {
    await tryModule(profile, name, builtAs).catch((error: unknown) => {
      if (!(error instanceof ThimbleError)) throw error;
      reasons.push(`${name} cannot take ${profile.picture.width}x${profile.picture.height}: ${error.message}`);
    });
  }
  return reasons;
}
