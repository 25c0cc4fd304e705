// Runs the module as its streaming command under another runtime. Node only.

import type { Limits } from "../abi";
import { Status } from "../abi";
import { PACKINGS } from "../abi/names";
import { CommandDriver, type CommandOptions, type Flags } from "../driver/command";
import type { Footprint } from "../driver/options";
import { ThimbleError } from "../errors";
import { createFrame, describeFormat, type Frame } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { encodePpm, readPpm } from "../pictures/ppm";
import { concatenate } from "../stream/nal";
import { inspectHeader } from "./describe";
import { DscModule, limitsFor, needsOf } from "./module";
import { type DscOptions, extractPps, settingsFor } from "./options";
import type { DscDecoderOptions } from "./picture-decoder";
import { configure } from "./picture-encoder";
import type { DscPicture } from "./records";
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

async function* readCommandPictures(output: ByteReader): AsyncGenerator<DscPicture> {
  while ((await output.peek(1)).length > 0) yield { ...(await readCommandOutput(output)), key: true };
}

function loadCommand(runtime: string, options: CommandOptions, needs: () => Promise<Limits>): Promise<CommandDriver> {
  return CommandDriver.load(runtime, "dsc", options, {
    fit: async (instance) => instance.setLimits(limitsFor(await needs(), 1)),
  });
}

/** As `DscDecoder`. Without a target, the module is sized for the first picture. */
export class DscCommandDecoder {
  statistics: Footprint | undefined;
  private readonly runtime: string;
  private readonly options: DscDecoderOptions & CommandOptions;

  constructor(runtime: string, options: DscDecoderOptions & CommandOptions) {
    this.runtime = runtime;
    this.options = options;
  }

  async *decode(reader: ByteReader): AsyncGenerator<DscPicture> {
    if (this.options.coded && isWrapped(await reader.peek(WRAPPER_BYTES))) reader.take(WRAPPER_BYTES);
    const { needs } = await inspectHeader(await reader.peek(LONGEST_HEADER_BYTES));
    const driver = await loadCommand(this.runtime, this.options, async () => needs);
    this.statistics = driver.footprint;
    yield* driver.run({}, reader.chunks(), readCommandPictures, this.options.onWarning);
  }

  close(): void {}
}

function commandFlags(frame: Frame, options: DscOptions): Flags {
  const settings = settingsFor(frame, options);
  return {
    bpp: options.bitsPerPixel,
    "slice-width": options.sliceWidth,
    "slice-height": options.sliceHeight,
    "line-depth": options.lineDepth,
    packing: PACKINGS[settings.packing],
    "dsc-1.1": options.version === "1.1",
    vbr: options.variableRate,
    "no-block-prediction": options.blockPrediction === false,
    "simple-422": options.simple422,
    bare: options.bare,
    pps: options.pps !== undefined,
  };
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
  statistics: Footprint | undefined;
  private readonly runtime: string;
  private readonly options: DscOptions & CommandOptions;
  private loaded?: { format: string; driver: CommandDriver };

  constructor(runtime: string, options: DscOptions & CommandOptions) {
    this.runtime = runtime;
    this.options = options;
  }

  async encode(source: Frame): Promise<Uint8Array> {
    const { runtime, options } = this;
    const frame = codableFrame(source);
    if (this.loaded?.format !== describeFormat(frame)) {
      const driver = await loadCommand(runtime, options, () => encodingNeeds(frame, options));
      this.loaded = { format: describeFormat(frame), driver };
      this.statistics = driver.footprint;
    }
    const input = [...(options.pps ? [extractPps(options.pps)] : []), commandInput(frame)];
    const pieces: Uint8Array[] = [];
    for await (const piece of this.loaded.driver.run(commandFlags(frame, options), input, (output) => output.chunks()))
      pieces.push(piece.slice());
    return concatenate(pieces);
  }

  close(): void {}
}
