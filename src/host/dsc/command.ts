// Runs the module as its streaming command under another runtime. Node only.

import type { Limits } from "../abi";
import { Status } from "../abi";
import { PACKINGS } from "../abi/names";
import type { Picture } from "../decode/records";
import { type DeviceModule, deviceModule, sizedModule } from "../device";
import { ThimbleError } from "../errors";
import { createFrame, type Frame } from "../frame";
import { ByteReader } from "../io/byte-reader";
import { encodePpm, readPpm } from "../pictures/ppm";
import { loadProfile } from "../profiles";
import { CommandError, runCommand, runtimeFeatures } from "../runtimes";
import { concatenate } from "../stream/nal";
import { inspectHeader } from "./describe";
import { DscModule, type DscModuleOptions, type DscStatistics, limitsFor, needsOf } from "./module";
import { type DscOptions, extractPps, settingsFor } from "./options";
import type { DscDecoderOptions } from "./picture-decoder";
import { configure } from "./picture-encoder";
import { frameFormatOf, isWrapped, LONGEST_HEADER_BYTES, rowsOfLine, WRAPPER_BYTES } from "./records";
import { codableFrame } from "./source";

const SAMPLINGS = ["", "420", "422", "444"];
const LINES_HEADER = /^L1\n(\d+)\n(\d+) (\d+)\n(\d+)\n/;
const LONGEST_LINES_HEADER = 32;

/** A frame as the command takes it: PPM, or YCbCr in lines. */
export function commandInput(frame: Frame): Uint8Array {
  if (frame.rgb) return concatenate(encodePpm(frame));
  const header = `L1\n${SAMPLINGS[frame.chromaFormat]}\n${frame.width} ${frame.height}\n${2 ** frame.lumaDepth - 1}\n`;
  const lines = Array.from({ length: frame.height }, (_, y) => rowsOfLine(frame, y));
  return concatenate([new TextEncoder().encode(header), ...lines.flat()]);
}

/** The next picture that the command wrote. */
export async function readCommandOutput(output: ByteReader): Promise<Frame> {
  const header = LINES_HEADER.exec(String.fromCharCode(...(await output.peek(LONGEST_LINES_HEADER))));
  if (!header) return (await readPpm(output).next()).value;
  output.take(header[0].length);
  const [width, height, peak] = header.slice(2).map(Number);
  const chromaFormat = SAMPLINGS.indexOf(header[1]);
  const frame = createFrame(frameFormatOf({ width, height, chromaFormat, depth: Math.log2(peak + 1), isRgb: 0 }));
  for (let y = 0; y < height; y++) {
    for (const row of rowsOfLine(frame, y)) {
      if ((await output.readInto(row)) < row.length)
        throw new ThimbleError("damaged", "the module's picture is cut short");
    }
  }
  return frame;
}

async function moduleFor(
  runtime: string,
  options: DscModuleOptions,
  needs: () => Promise<Limits>,
): Promise<DeviceModule> {
  if (options.target !== undefined)
    return deviceModule(loadProfile(options.target), "dsc", { threads: options.threads });
  const features = runtimeFeatures(runtime);
  const threads = features.threads ? (options.threads ?? 1) : 1;
  return sizedModule(
    "dsc",
    { simd: features.simd, ...options.build, threads: threads > 1 },
    limitsFor(await needs(), threads),
  );
}

function statisticsOf({ memoryBytes, wasm, limits }: DeviceModule): DscStatistics {
  return { memoryBytes, moduleBytes: wasm.length, threads: limits.threads };
}

async function* copiesOf(chunks: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield chunk.slice();
}

/** As `DscDecoder`. Without a target, the module is sized for the first picture. */
export class DscCommandDecoder {
  statistics: DscStatistics | undefined;
  private readonly runtime: string;
  private readonly options: DscDecoderOptions;

  constructor(runtime: string, options: DscDecoderOptions) {
    this.runtime = runtime;
    this.options = options;
  }

  async *decode(reader: ByteReader): AsyncGenerator<Picture> {
    if (this.options.coded && isWrapped(await reader.peek(WRAPPER_BYTES))) reader.take(WRAPPER_BYTES);
    const { needs } = await inspectHeader(await reader.peek(LONGEST_HEADER_BYTES));
    const module = await moduleFor(this.runtime, this.options, async () => needs);
    this.statistics = statisticsOf(module);
    const output = await ByteReader.open(runCommand(this.runtime, module.wasm, [], copiesOf(reader.chunks())));
    try {
      while ((await output.peek(1)).length > 0) yield { ...(await readCommandOutput(output)), key: true };
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      this.options.onWarning(error);
    } finally {
      output.close();
    }
  }

  close(): void {}
}

function commandArguments(frame: Frame, options: DscOptions): string[] {
  const settings = settingsFor(frame, options);
  const values = {
    bpp: settings.rate / 16,
    "slice-width": settings.sliceWidth,
    "slice-height": settings.sliceHeight,
    "line-depth": settings.lineDepth,
    packing: PACKINGS[settings.packing],
  };
  const switches = {
    "dsc-1.1": settings.versionMinor === 1,
    vbr: settings.isVariableRate,
    "no-block-prediction": settings.noBlockPrediction,
    "simple-422": settings.isSimple422,
    bare: settings.isBare,
    pps: settings.hasPps,
  };
  return [
    ...Object.entries(values).flatMap(([name, value]) => (value ? [`--${name}`, `${value}`] : [])),
    ...Object.entries(switches).flatMap(([name, isOn]) => (isOn ? [`--${name}`] : [])),
  ];
}

async function encodingNeeds(frame: Frame, options: DscOptions): Promise<Limits> {
  const module = new DscModule({ threads: 1 });
  try {
    const instance = await module.inspector();
    const status = configure(instance, frame, options);
    if (status !== Status.OverLimit) instance.check(status);
    return needsOf(instance);
  } finally {
    module.close();
  }
}

/** As `DscEncoder`, with one run of the command for each frame. */
export class DscCommandEncoder {
  statistics: DscStatistics | undefined;
  private readonly runtime: string;
  private readonly options: DscOptions & DscModuleOptions;

  constructor(runtime: string, options: DscOptions & DscModuleOptions) {
    this.runtime = runtime;
    this.options = options;
  }

  async encode(source: Frame): Promise<Uint8Array> {
    const { runtime, options } = this;
    const frame = codableFrame(source);
    const module = await moduleFor(runtime, options, () => encodingNeeds(frame, options));
    this.statistics = statisticsOf(module);
    const input = copiesOf([...(options.pps ? [extractPps(options.pps)] : []), commandInput(frame)]);
    const pieces: Uint8Array[] = [];
    for await (const piece of runCommand(runtime, module.wasm, commandArguments(frame, options), input))
      pieces.push(piece.slice());
    return concatenate(pieces);
  }

  close(): void {}
}
