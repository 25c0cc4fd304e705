// The DSC side of `thimble encode`.

import { resolve } from "node:path";
import { PACKINGS } from "../host/abi/names";
import type { DriverOptions } from "../host/driver/exports";
import { MAX_THREADS } from "../host/driver/options";
import { DSC_VERSIONS, type DscOptions } from "../host/dsc/options";
import { DscDecoder } from "../host/dsc/picture-decoder";
import { DscEncoder } from "../host/dsc/picture-encoder";
import { LONGEST_HEADER_BYTES } from "../host/dsc/records";
import { ThimbleError } from "../host/errors";
import type { Frame } from "../host/frame";
import { ByteReader } from "../host/io/byte-reader";
import { startClock } from "./support/clock";
import { type Arguments, type Option, UsageError } from "./support/command";
import { inGroup } from "./support/help";
import { isNumbered, numberedPath } from "./support/numbered-files";
import { expectNumberedFiles, OutputFile, writeOutput } from "./support/output-file";
import { PictureOutput } from "./support/picture-output";
import { Progress, printJson, report } from "./support/terminal";

/** The choices that `--pps` makes for itself. */
const PPS_OPTIONS: Record<string, Option> = {
  bpp: { value: "N", help: "Bits per pixel, in steps of 1/16. The default is 8, or 7 for 4:2:2, or 6 for 4:2:0." },
  "slice-width": { value: "N", help: "The default gives 1, 2, 4 or 8 slices a line, each up to 1024 wide." },
  "slice-height": { value: "N", help: "The default is about 108." },
  "line-depth": { value: "N", help: "The bits of the line buffer. The default is the target's, or full depth." },
  "dsc-version": { value: "V", help: "1.1, or 1.2 (the default)." },
  vbr: { help: "Variable rate, with --bpp as its ceiling." },
  "no-block-prediction": { help: "For sinks that lack block prediction." },
  "simple-422": { help: "Code 4:2:2 as 4:4:4 instead of natively." },
};

export const DSC_OPTIONS: Record<string, Option> = inGroup("DSC", {
  ...PPS_OPTIONS,
  pps: { value: "FILE", help: "Take the PPS from 128 bytes or a .dsc file." },
  packing: { value: "P", help: `How 4:2:0 is carried: ${PACKINGS.join(", ")}. The default is native.` },
  bare: { help: "Leave the wrapper off a packed stream." },
});

async function readPps(args: Arguments): Promise<Uint8Array | undefined> {
  const path = args.text("pps");
  if (path === undefined) return undefined;
  const clash = Object.keys(PPS_OPTIONS).find((name) => args.has(name));
  if (clash) throw new UsageError(`--${clash} cannot go with --pps, which fixes it`);
  const reader = await ByteReader.open(path);
  return (await reader.peek(LONGEST_HEADER_BYTES).finally(() => reader.close())).slice();
}

/** What `DSC_OPTIONS` say. */
export async function dscOptions(args: Arguments): Promise<DscOptions> {
  const bitsPerPixel = args.number("bpp", 1 / 16, 1000);
  if (!Number.isInteger((bitsPerPixel ?? 0) * 16))
    throw new UsageError(`--bpp must be a multiple of 1/16, not ${bitsPerPixel}`);
  return {
    bitsPerPixel,
    packing: args.choice("packing", PACKINGS),
    bare: args.has("bare"),
    sliceWidth: args.integer("slice-width", 1, 65535),
    sliceHeight: args.integer("slice-height", 1, 65535),
    lineDepth: args.integer("line-depth", 8, 16),
    version: args.choice("dsc-version", DSC_VERSIONS),
    variableRate: args.has("vbr") || undefined,
    blockPrediction: args.has("no-block-prediction") ? false : undefined,
    simple422: args.has("simple-422") || undefined,
    pps: await readPps(args),
  };
}

async function createEncoder(args: Arguments): Promise<Pick<DscEncoder, "encode" | "statistics" | "close">> {
  const runtime = args.text("runtime") ?? "node";
  const module: DriverOptions = {
    target: args.text("target"),
    threads: args.integer("threads", 1, MAX_THREADS),
    build: args.has("scalar") ? { simd: false } : {},
  };
  const options = { ...(await dscOptions(args)), ...module };
  if (runtime === "node") return new DscEncoder(options);
  (await import("../host/runtimes")).checkRuntime(runtime);
  return new (await import("../host/dsc/command")).DscCommandEncoder(runtime, { ...options, onNotice: report });
}

/** A `.dsc` file holds one picture. A sequence goes to numbered files, or one picture after another down a pipe. */
class DscOutput {
  count: number = 0;
  bytes: number = 0;
  readonly path: string;
  private readonly inputs: string[];
  private readonly file?: OutputFile;

  constructor(path: string, inputs: string[]) {
    this.path = path;
    this.inputs = inputs;
    if (isNumbered(path)) expectNumberedFiles();
    else this.file = new OutputFile(path, inputs);
  }

  get isFull(): boolean {
    return this.count > 0 && this.file?.isSeekable === true;
  }

  write(picture: Uint8Array): void {
    this.count++;
    this.bytes += picture.length;
    if (this.file) this.file.write(picture);
    else writeOutput(numberedPath(this.path, this.count), this.inputs, picture);
    if (this.isFull) this.file?.finish();
  }
}

/** `--recon`: what the far end of the link will show. */
class Reconstruction {
  private readonly output: PictureOutput;
  private readonly decoder: DscDecoder = new DscDecoder({
    threads: 1,
    onWarning(warning: Error): never {
      throw warning;
    },
  });

  constructor(output: PictureOutput) {
    this.output = output;
  }

  async add(picture: Uint8Array, { colour, frameRate, sampleAspect }: Frame): Promise<void> {
    for await (const frame of this.decoder.decode(await ByteReader.open(picture))) {
      this.output.write({ ...frame, ...(!frame.rgb && { colour }), frameRate, sampleAspect });
    }
  }

  finish(): void {
    this.output.finish();
  }
}

/** Returns the size of the first frame. */
async function encodeFrames(
  frames: AsyncIterable<Frame>,
  encoder: Pick<DscEncoder, "encode">,
  output: DscOutput,
  recon?: Reconstruction,
): Promise<{ width: number; height: number }> {
  const progress = new Progress();
  let size: { width: number; height: number } | undefined;
  for await (const frame of frames) {
    if (output.isFull) {
      report(`${output.path} holds the first picture; for all of them give a name such as out%04d.dsc`);
      break;
    }
    size ??= { width: frame.width, height: frame.height };
    const picture = await encoder.encode(frame);
    output.write(picture);
    await recon?.add(picture, frame);
    progress.update(output.count);
  }
  progress.finish();
  if (!size) throw new ThimbleError("damaged", "the input holds no picture");
  recon?.finish();
  return size;
}

/** Encodes `frames`, which are read only as they are needed. Returns the exit status. */
export async function encodeDscCommand(args: Arguments, frames: AsyncIterable<Frame>): Promise<number> {
  const [path, reconPath] = [args.required("output"), args.text("recon")];
  if ([path === "-", reconPath === "-", args.has("json")].filter(Boolean).length > 1) {
    throw new UsageError("only one of -o -, --recon - and --json can have standard output");
  }
  if (reconPath !== undefined && resolve(reconPath) === resolve(path))
    throw new UsageError("-o and --recon name the same file");
  const inputs = [args.input, args.text("pps") ?? args.input];
  const encoder = await createEncoder(args);
  const output = new DscOutput(path, inputs);
  const recon = reconPath === undefined ? undefined : new Reconstruction(await PictureOutput.open(reconPath, inputs));

  const stopClock = startClock();
  const size = await encodeFrames(frames, encoder, output, recon).finally(() => encoder.close());
  const times = stopClock();
  const made = { frames: output.count, bytes: output.bytes };
  if (args.has("json")) printJson({ version: 1, codec: "dsc", ...size, ...made, ...times, ...encoder.statistics });
  return 0;
}
