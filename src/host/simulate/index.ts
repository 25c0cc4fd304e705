import { basename } from "node:path";
import { PRESETS, type Preset } from "../abi/names";
import { readVideo } from "../containers";
import { checkLayersOf, insistsOnLayers } from "../decode/layers";
import { grouped } from "../device/sizes";
import type { DscOptions } from "../dsc/options";
import { isDsc, LONGEST_HEADER_BYTES } from "../dsc/records";
import type { EncodeOptions } from "../encode/options";
import { readFrames, type SourceOptions } from "../encode/sources";
import { ThimbleError } from "../errors";
import { copyFrame, type Frame } from "../frame";
import { ByteReader, type Source } from "../io/byte-reader";
import { readPictures } from "../pictures/read";
import { type Profile, profileOf } from "../profiles";
import { listOf } from "../profiles/values";
import { advise, type PresetTrial } from "./advice";
import { runDecoder } from "./decoding";
import { runDscDecoder, runDscEncoder } from "./display-link";
import { runEncoder } from "./encoding";
import { estimate } from "./estimate";
import type { Run, RunOptions } from "./meter";
import type { Simulation } from "./result";
import { rateWarning } from "./summary";

export { htmlReport } from "./report";
export { calibratedMips, type Simulation } from "./result";

export const CODECS = ["hevc", "vvc", "dsc"] as const;
type Codec = (typeof CODECS)[number];

export interface SimulateOptions extends Partial<RunOptions> {
  /** What the report calls the input. */
  name?: string;
  /** Encodes with this codec. Without it, a stream is decoded, unless the device has no video decoder. */
  codec?: Codec;
  /** How to encode HEVC or VVC. The module and its threads are the profile's. */
  video?: Omit<EncodeOptions, "target" | "wasm" | "threads" | "build">;
  dsc?: DscOptions;
  raw?: SourceOptions["raw"];
  onNotice?: SourceOptions["onNotice"];
}

const MOST_WARNINGS = 10;
/** Faster presets are tried on this many frames. */
const TRIAL_FRAMES = 8;

function encoderOf({ name, modules }: Profile): Codec {
  const encoders = modules.filter((module) => module === "dsc" || module.endsWith("-enc"));
  if (encoders.length > 0) return encoders[0].replace("-enc", "") as Codec;
  throw new ThimbleError("unsupported", `${name} cannot encode pictures: it carries only ${listOf(modules, "and")}`);
}

/** Passes frames on, and keeps copies of the first few. */
async function* keepingFirst(frames: AsyncIterable<Frame>, kept: Frame[]): AsyncGenerator<Frame> {
  for await (const frame of frames) {
    if (kept.length < TRIAL_FRAMES) kept.push(copyFrame(frame));
    yield frame;
  }
}

async function runVideoEncoder(
  frames: AsyncIterable<Frame>,
  profile: Profile,
  codec: "hevc" | "vvc",
  options: SimulateOptions & RunOptions,
): Promise<[Run, PresetTrial]> {
  const [kept, settings] = [[], options.video ?? {}];
  const run = await runEncoder(keepingFirst(frames, kept), profile, codec, settings, options);
  const again = (preset: Preset): Promise<Run | undefined> =>
    runEncoder(kept, profile, codec, { ...settings, preset }, { onWarning() {} }).catch((error: unknown) => {
      if (error instanceof ThimbleError) return undefined;
      throw error;
    });
  return [run, { preset: settings.preset ?? PRESETS[run.module.limits.preset], run: again }];
}

async function runInput(
  reader: ByteReader,
  profile: Profile,
  options: SimulateOptions & RunOptions,
): Promise<[Run, PresetTrial?]> {
  const { raw, onWarning, onNotice } = options;
  const pictures = raw ? undefined : await readPictures(reader, onNotice);
  if (!pictures && !raw && !options.codec) {
    if (isDsc(await reader.peek(LONGEST_HEADER_BYTES))) {
      checkLayersOf("dsc", options.layers ?? {});
      return [await runDscDecoder(reader, profile, options)];
    }
    const plays = profile.modules.some((module) => module.endsWith("-dec"));
    if (plays) return [await runDecoder(await readVideo(reader, onWarning, { onNotice }), profile, options)];
  }
  if (insistsOnLayers(options.layers ?? {}))
    throw new ThimbleError("unsupported", "layers are chosen only in decoding");
  const frames = pictures ?? readFrames(reader, { raw, onWarning, onNotice });
  const codec = options.codec ?? encoderOf(profile);
  if (codec === "dsc") return [await runDscEncoder(frames, profile, options.dsc ?? {}, options)];
  return runVideoEncoder(frames, profile, codec, options);
}

/** Runs a device's own module over an input, counts its instructions, and says whether the device would keep up. */
export async function simulate(
  source: Source | ByteReader,
  target: string | Profile,
  options: SimulateOptions = {},
): Promise<Simulation> {
  const profile = profileOf(target);
  const warnings = new Set<string>();
  const onWarning = (warning: ThimbleError): void => {
    if (warnings.size < MOST_WARNINGS) warnings.add(warning.message);
    options.onWarning?.(warning);
  };
  const reader = await ByteReader.open(source);
  const [run, trial] = await runInput(reader, profile, { ...options, onWarning }).finally(() => reader.close());
  if (run.frames.length === 0) throw new ThimbleError("damaged", "the input holds no picture");
  const { memoryBytes } = run.module;
  if (memoryBytes > profile.budget.ram) {
    const figures = `needs ${grouped(memoryBytes)} bytes of RAM, and ${profile.name} has ${grouped(profile.budget.ram)}`;
    onWarning(new ThimbleError("over-limit", `${run.module.name} ${figures}`));
  }
  const name = options.name ?? (typeof source === "string" ? basename(source) : "input");
  const simulation = estimate(run, profile, name, [...warnings], await advise(run, profile, trial));
  const remark = rateWarning(simulation);
  return remark ? { ...simulation, warnings: [...warnings, remark] } : simulation;
}
