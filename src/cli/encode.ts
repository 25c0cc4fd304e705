import { extname, resolve } from "node:path";
import type { FrameTime } from "../host/containers/isobmff/track-clock";
import { roundSize } from "../host/device/sizes";
import { footprintOf } from "../host/driver/exports";
import type { Footprint } from "../host/driver/options";
import { codedFormat, convertFrame } from "../host/encode/convert";
import { FrameEncoder, preloadEncoder } from "../host/encode/frame-encoder";
import type { EncodeOptions } from "../host/encode/options";
import { hdrSeiOf } from "../host/encode/sei-input";
import { ThimbleError } from "../host/errors";
import { describeFormat, type Frame } from "../host/frame";
import { type Psnr, PsnrMeter } from "../host/pictures/psnr";
import { DEFAULT_RATE } from "../host/pictures/y4m";
import type { Codec } from "../host/stream/nal";
import { DSC_OPTIONS, encodeDscCommand } from "./dsc";
import { inputFrames } from "./encode-input";
import { encodeOptions, SOURCE_OPTIONS, VIDEO_OPTIONS } from "./encode-options";
import { CONTAINER_EXTENSIONS, CONTAINER_OPTIONS, Destination, type StreamOutput } from "./encode-output";
import { PICTURE_OPTIONS } from "./picture-options";
import { startClock } from "./support/clock";
import { type Arguments, type Command, UsageError } from "./support/command";
import { inGroup } from "./support/help";
import { PictureOutput } from "./support/picture-output";
import { Progress, printJson, report } from "./support/terminal";
import { TRACK_OPTIONS } from "./support/track-options";
import { Warnings } from "./support/warnings";

const CODECS = ["hevc", "vvc", "dsc"] as const;
const EXTENSIONS: Record<(typeof CODECS)[number], string[]> = {
  hevc: [".hevc", ".h265", ".265"],
  vvc: [".vvc", ".h266", ".266"],
  dsc: [".dsc"],
};
const ANY_CODEC_EXTENSIONS = [...Object.keys(CONTAINER_EXTENSIONS), ".bin", ".bit", ""];

const PSNR_OPTION = { psnr: { help: "Measure the PSNR of each plane, for the summary and --json." } };

function codecOf(args: Arguments): (typeof CODECS)[number] {
  const path = args.required("output");
  const extension = extname(path).toLowerCase();
  const named = CODECS.find((codec) => EXTENSIONS[codec].includes(extension));
  const asked = args.choice("codec", CODECS);
  if (named && asked && named !== asked)
    throw new UsageError(`--codec ${asked} cannot be written to a ${extension} file`);
  if (!named && !args.has("format") && !ANY_CODEC_EXTENSIONS.includes(extension)) {
    throw new UsageError(`cannot tell the format of ${path}: end its name in .hevc, .vvc, .mp4, .heic or .dsc`);
  }
  return asked ?? named ?? "hevc";
}

/** An encoder at work on the input. */
interface Run {
  units: AsyncIterable<Uint8Array>;
  figures: Footprint;
}

async function runHere(
  codec: Codec,
  first: Frame,
  frames: AsyncIterable<Frame>,
  options: EncodeOptions,
  recon?: PictureOutput,
  meter?: PsnrMeter,
): Promise<Run> {
  const encoder = await FrameEncoder.open(codec, first, options);
  async function* units(): AsyncGenerator<Uint8Array> {
    try {
      for await (const frame of frames) {
        const unit = encoder.encode(frame);
        yield unit;
        if (unit.length === 0) continue;
        recon?.write(encoder.reconstruction);
        meter?.add(convertFrame(frame, encoder.format, options.masks), encoder.reconstruction);
      }
    } finally {
      encoder.close();
    }
  }
  return { units: units(), figures: footprintOf(encoder.instance) };
}

async function runElsewhere(
  codec: Codec,
  first: Frame,
  frames: AsyncIterable<Frame>,
  options: EncodeOptions,
  runtime: string,
): Promise<Run> {
  const { loadCommandEncoder, encodeByCommand } = await import("../host/encode/command-encoder");
  const format = codedFormat(first);
  if (hdrSeiOf(first).length > 0) report("the input's HDR metadata is left out: only the node runtime takes SEI");
  const driver = await loadCommandEncoder(codec, runtime, format, options);
  return { units: encodeByCommand(codec, driver, format, frames, options), figures: driver.footprint };
}

async function* startingWith(first: Frame, rest: AsyncGenerator<Frame>): AsyncGenerator<Frame> {
  yield first;
  yield* rest;
}

/** Queues each frame's time for its access unit, which another runtime may give some frames later. */
async function* notingTimes(frames: AsyncIterable<Frame>, times: FrameTime[]): AsyncGenerator<Frame> {
  let count = 0;
  for await (const frame of frames) {
    // A dropped frame must leave a gap, even where the input has no times.
    const { numerator, denominator } = frame.frameRate ?? DEFAULT_RATE;
    const steady = Math.round((count++ * 1e6 * denominator) / numerator);
    times.push({ timestamp: frame.timestamp ?? steady, duration: frame.duration });
    yield frame;
  }
}

async function checkOutputs(args: Arguments, runtime: string): Promise<void> {
  const [output, recon] = [args.required("output"), args.text("recon")];
  if (args.has("json") && [output, recon].includes("-")) throw new UsageError("--json needs standard output to itself");
  if (recon !== undefined && resolve(recon) === resolve(output))
    throw new UsageError("-o and --recon name the same file");
  if (runtime === "node") return;
  const needsNode = ["recon", "psnr", "drop-frames"].find((name) => args.has(name));
  if (needsNode) throw new UsageError(`--${needsNode} needs the node runtime`);
  (await import("../host/runtimes")).checkRuntime(runtime);
}

/** Returns how many there were. */
async function writeUnits(
  units: AsyncIterable<Uint8Array>,
  times: FrameTime[],
  output: StreamOutput,
): Promise<{ frames: number; droppedFrames: number; bytes: number }> {
  const written = { frames: 0, droppedFrames: 0, bytes: 0 };
  for await (const unit of units) {
    const time = times.shift();
    written[unit.length > 0 ? "frames" : "droppedFrames"]++;
    written.bytes += unit.length;
    if (unit.length > 0) await output.write(unit, time);
  }
  await output.finish?.();
  return written;
}

function summaryText({
  frames,
  bytes,
  kbps,
  seconds,
  psnr,
}: Record<"frames" | "bytes" | "kbps" | "seconds", number> & { psnr?: Psnr }): string {
  const made = `${frames} frame${frames === 1 ? "" : "s"}, ${roundSize(bytes)} at ${kbps.toFixed(1)} kbit/s`;
  const quality = psnr && `; PSNR Y ${psnr.y.toFixed(2)}, Cb ${psnr.cb.toFixed(2)}, Cr ${psnr.cr.toFixed(2)} dB`;
  return `${made}, in ${seconds.toFixed(1)} s (${(frames / seconds).toFixed(1)} a second)${quality ?? ""}`;
}

async function encodeVideo(args: Arguments, codec: Codec, warnings: Warnings): Promise<number> {
  const [asked, runtime, progress] = [encodeOptions(args, codec), args.text("runtime") ?? "node", new Progress()];
  const input = inputFrames(args, warnings, progress, (video) => (destination.video = video));
  await checkOutputs(args, runtime);
  const destination = new Destination(args);
  const source = destination.select(input);
  const recon = args.has("recon") ? await PictureOutput.open(args.required("recon"), [args.input]) : undefined;

  if (runtime === "node") await preloadEncoder(codec, asked);
  const stopClock = startClock();
  const { value: first, done } = await source.next();
  if (done) throw new ThimbleError("damaged", "the input has no frames");
  const times: FrameTime[] = [];
  const [format, frames] = [codedFormat(first), notingTimes(startingWith(first, source), times)];
  const options = { ...destination.completeOptions(asked, format), onNotice: report };
  const meter = args.has("psnr") ? new PsnrMeter() : undefined;
  const { units, figures } = await (runtime === "node"
    ? runHere(codec, first, frames, options, recon, meter)
    : runElsewhere(codec, first, frames, options, runtime));
  if (describeFormat(format) !== describeFormat(first))
    report(`${describeFormat(first)} is coded as ${describeFormat(format)}`);
  const written = await writeUnits(units, times, await destination.open(codec, format, first.timestamp));
  destination.finish();
  recon?.finish();
  progress.finish();

  const { seconds, cpuSeconds } = stopClock();
  const { numerator, denominator } = format.frameRate ?? DEFAULT_RATE;
  const kbps = (written.bytes * 8 * numerator) / (denominator * (written.frames + written.droppedFrames) * 1000);
  if (written.droppedFrames > 0) report(`${written.droppedFrames} frames were dropped to hold the rate`);
  const { width, height, lumaDepth: bitDepth } = format;
  const summary = {
    codec,
    width,
    height,
    bitDepth,
    ...written,
    kbps,
    seconds,
    cpuSeconds,
    ...figures,
    psnr: meter?.psnr,
  };
  if (args.has("json")) printJson({ version: 1, ...summary });
  else if (meter || progress.isTerminal) report(summaryText(summary));
  return 0;
}

async function run(args: Arguments): Promise<number> {
  const [codec, warnings] = [codecOf(args), new Warnings()];
  const foreign = Object.keys(
    codec === "dsc" ? { ...VIDEO_OPTIONS, ...CONTAINER_OPTIONS, ...PSNR_OPTION } : DSC_OPTIONS,
  ).find((name) => args.has(name));
  if (foreign) throw new UsageError(`--${foreign} is not for ${codec}`);
  const status = await (codec === "dsc"
    ? encodeDscCommand(args, inputFrames(args, warnings))
    : encodeVideo(args, codec, warnings));
  warnings.finish();
  return warnings.count > 0 ? 1 : status;
}

export const command: Command = {
  usage: "IN -o OUT [options]",
  takesInput: true,
  options: {
    ...inGroup("Output", {
      output: { short: "o", value: "OUT", help: ".hevc, .vvc, .mp4, .heic, .dsc, or - for standard output." },
      ...CONTAINER_OPTIONS,
      codec: { value: "C", help: `${CODECS.join(", ")}. The default is the output's extension, or hevc.` },
      recon: { value: "OUT.yuv", help: "Also write the frames as decoders will show them." },
      ...PSNR_OPTION,
      json: { help: "Print the run's figures as JSON." },
    }),
    ...SOURCE_OPTIONS,
    ...PICTURE_OPTIONS,
    ...inGroup("Input", TRACK_OPTIONS),
    ...VIDEO_OPTIONS,
    ...DSC_OPTIONS,
    ...inGroup("Device and runtime", {
      target: { value: "T", help: "Run a device's build under its limits: a shipped name or a profile's path." },
      threads: {
        value: "N",
        help: "The default is the target's, or as many of this machine's cores as the picture uses.",
      },
      runtime: { value: "R", help: "node (the default), @wasmer/wasi, or a WASI command such as wasmer." },
      scalar: { help: "Use the build without SIMD." },
    }),
  },
  examples: [
    ["clip.y4m -o clip.mp4 --bitrate 2M", "HEVC at a steady rate."],
    ["clip.y4m -o clip.vvc --qp 32", "VVC at a steady quality."],
    ["phone.mov -o part.mp4 --start 1:30 --duration 10 --scale x720 --sdr", "A part, for any screen."],
    ["camera.nv12 --size 1280x720 -o camera.hevc", "Raw frames."],
    ["frame%04d.png --fps 30 -o clip.mp4", "Numbered files."],
    ["photo.png -o photo.heic", "A still picture."],
    ["clip.y4m -o - --format mp4", "MP4 down a pipe."],
    ["screen.png -o screen.dsc --bpp 8", "A picture for a display link."],
  ],
  run,
};
