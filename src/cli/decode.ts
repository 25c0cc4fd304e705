import type { Hash } from "node:crypto";
import { SCHEDULES } from "../host/abi/names";
import {
  type DecodeFileOptions,
  type DecodeStatistics,
  decodePictures,
  type Internals,
} from "../host/decode/decode-file";
import { insistsOnLayers, MAX_LAYER_ID } from "../host/decode/layers";
import type { Picture } from "../host/decode/records";
import { defaultThreads, MAX_THREADS } from "../host/driver/options";
import { ByteReader } from "../host/io/byte-reader";
import { RawPacker } from "../host/pictures/raw";
import { PICTURE_FORMATS } from "../host/pictures/write";
import { startSpareWorkers } from "../host/platform/node-threads";
import { LAYER_OPTIONS, layerSelection } from "./layer-options";
import { PICTURE_OPTIONS, pictureOptions } from "./picture-options";
import { startClock } from "./support/clock";
import { type Arguments, type Command, UsageError } from "./support/command";
import { inGroup } from "./support/help";
import { PictureOutput } from "./support/picture-output";
import { Progress, print, printJson, report } from "./support/terminal";
import { readOptions, TRACK_OPTIONS } from "./support/track-options";
import { Warnings } from "./support/warnings";

const LEAST_THREADED_BYTES = 1 << 17;
const FRAMES_OF_A_SHORT_RUN = 64;

/** Counts the frames of a run, and hashes them when asked to. */
class Tally {
  frames: number = 0;
  concealedFrames: number = 0;
  hashesChecked: number = 0;
  hashesWrong: number = 0;
  size?: { width: number; height: number };
  md5?: Hash;
  /** Where layers are decoded, that of each, by its `nuh_layer_id`. */
  readonly layerMd5s: Map<number, Hash> = new Map();
  hasAlpha: boolean = false;
  private empty?: Hash;
  private readonly packer: RawPacker = new RawPacker();

  add(picture: Picture): void {
    this.frames++;
    if (picture.concealed) this.concealedFrames++;
    if (picture.hash) this.hashesChecked++;
    if (picture.hash === "wrong") this.hashesWrong++;
    this.size ??= { width: picture.width, height: picture.height };
    if (!this.md5) return;
    this.empty ??= this.md5.copy();
    const { layer } = picture;
    if (layer !== undefined && !this.layerMd5s.has(layer)) this.layerMd5s.set(layer, this.empty.copy());
    for (const piece of this.packer.pack(this.hasAlpha ? picture : { ...picture, alpha: undefined })) {
      this.md5.update(piece);
      if (layer !== undefined) this.layerMd5s.get(layer)?.update(piece);
    }
  }
}

async function decodeOptions(args: Arguments): Promise<DecodeFileOptions & Internals> {
  const runtime = args.text("runtime") ?? "node";
  const options = {
    ...pictureOptions(args),
    ...layerSelection(args),
    layer: args.integer("layer", 0, MAX_LAYER_ID),
    target: args.text("target"),
    threads: args.integer("threads", 1, MAX_THREADS),
    schedule: args.choice("schedule", SCHEDULES),
    maxTemporalId: args.integer("max-temporal-id", 0, 7),
    keyframesOnly: args.has("keyframes"),
    coded: args.has("coded"),
    verify: args.has("verify"),
    build: args.has("scalar") ? { simd: false } : {},
  };
  if (options.target !== undefined && args.has("scalar"))
    throw new UsageError("--scalar cannot go with --target, whose profile chooses");
  if (args.has("layer") && !args.has("all-layers") && !args.has("layer-set"))
    throw new UsageError("--layer needs --all-layers or --layer-set");
  if (runtime === "node") return options;
  if (insistsOnLayers(options)) throw new UsageError("choosing layers needs the node runtime");
  if (options.maxTemporalId !== undefined) throw new UsageError("--max-temporal-id needs the node runtime");
  (await import("../host/runtimes")).checkRuntime(runtime);
  const { commandEngine } = await import("../host/decode/command-engine");
  const { DscCommandDecoder } = await import("../host/dsc/command");
  return {
    ...options,
    engine: commandEngine(runtime, report),
    createDscDecoder: (given) => new DscCommandDecoder(runtime, { ...given, onNotice: report }),
  };
}

async function openOutput(args: Arguments): Promise<PictureOutput | undefined> {
  const path = args.text("output");
  const format = args.choice("format", PICTURE_FORMATS);
  if (path === "-" && (args.has("md5") || args.has("json"))) {
    throw new UsageError("-o - cannot go with --md5 or --json, which print to standard output too");
  }
  return path === undefined ? undefined : PictureOutput.open(path, [args.input], format);
}

function summary(args: Arguments, tally: Tally, statistics: DecodeStatistics | undefined): object {
  const { codec, container, memoryBytes, moduleBytes, threads, workers, schedule, sifLean } = statistics ?? {};
  const { frames, concealedFrames, hashesChecked, hashesWrong } = tally;
  return {
    version: 1,
    codec,
    container,
    ...tally.size,
    frames,
    concealedFrames,
    ...(args.has("verify") && !args.has("runtime") && { hashesChecked, hashesWrong }),
    memoryBytes,
    moduleBytes,
    threads,
    workers,
    schedule: schedule === undefined ? undefined : SCHEDULES[schedule],
    sifMode: codec === "vvc" ? (sifLean ? "lean" : "full") : undefined,
  };
}

function reportRemarks(args: Arguments, tally: Tally, statistics?: DecodeStatistics): void {
  const { frames, concealedFrames, hashesChecked, hashesWrong } = tally;
  const decoded =
    (statistics?.needs?.layers ?? 1) > 1 || insistsOnLayers(layerSelection(args))
      ? "those asked for were"
      : "the base layer was";
  if (statistics?.upperLayerUnits) report(`the stream has several layers: only ${decoded} decoded`);
  if (concealedFrames > 0) report(`${concealedFrames} of ${frames} frames are concealed`);
  if (!args.has("verify") || statistics?.codedPictures === undefined) return;
  if (hashesChecked === 0) report("the stream carries no picture hashes, so nothing was verified");
  else report(`${hashesChecked - hashesWrong} of ${hashesChecked} picture hashes match`);
}

/**
 * In a long run V8 grows its young generation by 30 MB, though decoding keeps nothing there. A changed flag makes Node
 * compile its own code afresh, so this waits until the threads have started.
 */
async function keepHeapSmall(): Promise<void> {
  (await import("node:v8")).setFlagsFromString("--semi-space-growth-factor=1");
}

async function writeFrames(
  args: Arguments,
  reader: ByteReader,
  pictures: AsyncIterable<Picture>,
  tally: Tally,
  output?: PictureOutput,
): Promise<void> {
  const limit = args.integer("frames", 1);
  const wantsAll = ["md5", "json", "verify"].some((flag) => args.has(flag));
  const progress = new Progress();
  for await (const picture of pictures) {
    if (output?.holdsOne && tally.frames === 1) {
      report(`${args.text("output")} holds the first picture; for all of them give a name such as out%04d.png`);
      if (!wantsAll) break;
    }
    tally.add(picture);
    output?.write(picture);
    progress.update(
      tally.frames,
      reader.size && Math.max(reader.position / reader.size, tally.frames / (limit ?? Infinity)),
    );
    if (tally.frames === limit) break;
    if (tally.frames === FRAMES_OF_A_SHORT_RUN) await keepHeapSmall();
  }
  progress.finish();
  output?.finish();
}

/** Small inputs are over before a thread has started, and a target's threads are not known yet. */
function expectedThreads({ threads, target, engine, schedule }: DecodeFileOptions & Internals, bytes?: number): number {
  if (engine || schedule === "serial") return 1;
  return threads ?? (target === undefined && (bytes ?? Infinity) >= LEAST_THREADED_BYTES ? defaultThreads() : 1);
}

async function run(args: Arguments): Promise<number> {
  args.integer("frames", 1);
  const [tally, warnings] = [new Tally(), new Warnings()];
  const options = { ...(await decodeOptions(args)), ...readOptions(args, warnings) };
  const output = await openOutput(args);
  options.wantsRgb = output?.holdsRgb;
  if (options.alpha && output && !["yuv", "png"].includes(output.format))
    throw new UsageError(`--alpha needs .yuv or .png: ${output.format.toUpperCase()} has no place for it`);
  if (output?.format === "png" && !options.engine) options.alpha ||= "if-present";
  tally.hasAlpha = args.has("alpha");
  if (args.has("md5")) tally.md5 = (await import("node:crypto")).createHash("md5");
  let statistics: DecodeStatistics | undefined;
  options.onWarning = (warning) => warnings.add(warning);
  options.onEnd = (last) => {
    statistics = last;
  };

  const reader = await ByteReader.open(args.input);
  await reader.peek(1);
  const stop = startClock();
  startSpareWorkers(expectedThreads(options, reader.size) - 1);
  await writeFrames(args, reader, decodePictures(reader, options), tally, output).finally(() => reader.close());
  const time = stop();

  warnings.finish();
  reportRemarks(args, tally, statistics);
  const md5 = tally.md5?.digest("hex");
  if (args.has("json"))
    printJson({
      ...summary(args, tally, statistics),
      ...time,
      md5,
      layerMd5s:
        tally.layerMd5s.size > 0
          ? Object.fromEntries([...tally.layerMd5s].map(([id, hash]) => [id, hash.digest("hex")]))
          : undefined,
      warnings: warnings.shown,
      notices: warnings.notices,
    });
  else if (md5) print(md5);
  else if (!output) report(`${tally.frames} frames in ${time.seconds.toFixed(2)} s; give -o to keep them`);
  return warnings.count + tally.hashesWrong + tally.concealedFrames > 0 ? 1 : 0;
}

export const command: Command = {
  usage: "IN [-o OUT] [options]",
  takesInput: true,
  options: {
    ...inGroup("Output", {
      output: {
        short: "o",
        value: "OUT",
        help: ".yuv, .y4m, .png, .ppm, numbered files (out%04d.png), or - for Y4M on standard output.",
      },
      format: { value: "F", help: `The output's format, whatever its name: ${PICTURE_FORMATS.join(", ")}.` },
    }),
    ...PICTURE_OPTIONS,
    ...inGroup("Device and runtime", {
      target: { value: "T", help: "Run a device's build under its limits: a shipped name or a profile's path." },
      threads: { value: "N", help: "The default is the target's, or this machine's cores." },
      schedule: { value: "S", help: `How threads share a picture: ${SCHEDULES.join(", ")}.` },
      runtime: { value: "R", help: "node (the default), @wasmer/wasi, or a WASI command such as wasmer." },
      scalar: { help: "Use the build without SIMD." },
    }),
    ...inGroup("Which pictures", {
      ...TRACK_OPTIONS,
      frames: { value: "N", help: "Stop after N frames." },
      keyframes: { help: "Decode only random access pictures." },
      "max-temporal-id": { value: "N", help: "Skip higher temporal layers." },
      coded: { help: "Ignore the container's edit list, rotation and cropping." },
    }),
    ...LAYER_OPTIONS,
    ...inGroup("Layers", { layer: { value: "ID", help: "VVC: of the set's output layers, keep only this one." } }),
    ...inGroup("Checks and figures", {
      md5: { help: "Print the MD5 of all output pictures." },
      verify: { help: "Check the stream's own picture hashes." },
      json: { help: "Print the run's figures as JSON." },
    }),
  },
  examples: [
    ["clip.mov -o clip.y4m", "Every frame."],
    ["photo.heic -o photo.png", "A photograph."],
    ["phone.mov -o thumb.png --start 1:30 --frames 1 --scale x240 --sdr", "A thumbnail."],
    ["feed.ts --keyframes -o key%04d.png", "A file for each key frame."],
  ],
  run,
};
