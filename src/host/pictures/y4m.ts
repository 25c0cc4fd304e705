import { ThimbleError } from "../errors";
import {
  type ChromaFormat,
  createFrame,
  describeFormat,
  type Frame,
  type FrameFormat,
  frameBytes,
  type Ratio,
  ratio,
  UNKNOWN_COLOUR,
} from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { checkPictureSize, readWholePicture } from "./raw";

export const Y4M_MAGIC = "YUV4MPEG2";
const MAX_LINE_BYTES = 4096;
const NEWLINE = 10;
/** For a stream that states none. */
export const DEFAULT_RATE: Ratio = { numerator: 25, denominator: 1 };
const LAYOUTS = ["mono", "420", "422", "444"];
/** By the header's `I` field, or by each frame's when that is `Im`. */
const FIELD_ORDERS: Record<string, FrameFormat["fieldOrder"]> = { t: "top-first", b: "bottom-first" };
/** By chroma location. */
const SITINGS = ["mpeg2", "jpeg", "paldv"];

function colourTag(format: FrameFormat): string {
  const { chromaFormat, lumaDepth } = format;
  if (lumaDepth > 8) return `${LAYOUTS[chromaFormat]}${chromaFormat === 0 ? "" : "p"}${lumaDepth}`;
  return LAYOUTS[chromaFormat] + (chromaFormat === 1 ? (SITINGS[format.colour.chromaLocation] ?? "jpeg") : "");
}

/** The first line of a Y4M file. */
export function y4mHeader(format: FrameFormat): string {
  if (format.rgb || (format.chromaFormat !== 0 && format.lumaDepth !== format.chromaDepth)) {
    throw new ThimbleError(
      "unsupported",
      `Y4M cannot hold ${describeFormat(format)} pictures; write .yuv, .png or .ppm`,
    );
  }
  const { frameRate = DEFAULT_RATE, sampleAspect = { numerator: 0, denominator: 0 } } = format;
  const fields = [
    `W${format.width} H${format.height}`,
    `F${frameRate.numerator}:${frameRate.denominator}`,
    `I${format.fieldOrder?.[0] ?? "p"}`,
    `A${sampleAspect.numerator}:${sampleAspect.denominator}`,
    `C${colourTag(format)}`,
    `XCOLORRANGE=${format.colour.fullRange ? "FULL" : "LIMITED"}`,
  ];
  return `${Y4M_MAGIC} ${fields.join(" ")}\n`;
}

function parseRatio(text: string = ""): Ratio | undefined {
  const [numerator, denominator] = text.split(":").map(Number);
  return ratio(numerator, denominator);
}

function parseHeader(line: string): FrameFormat {
  const [magic, ...fields] = line.trim().split(/ +/);
  if (magic !== Y4M_MAGIC) throw new ThimbleError("damaged", `the Y4M header does not start with ${Y4M_MAGIC}`);
  const field = (prefix: string): string | undefined =>
    fields.find((text) => text.startsWith(prefix))?.slice(prefix.length);
  const [width, height] = [Number(field("W")), Number(field("H"))];
  checkPictureSize(width, height, "the Y4M header");
  const tag = field("C") ?? field("XYSCSS=")?.toLowerCase() ?? "420jpeg";
  const [, layout, siting, bits = "8"] = /^(mono|420|422|444)(?:(mpeg2|jpeg|paldv)|p?([89]|1[0-6]))?$/.exec(tag) ?? [];
  if (!layout) throw new ThimbleError("unsupported", `the Y4M colour space ${JSON.stringify(tag)} is not supported`);
  const [, lumaBits = bits, chromaBits = bits] = /^([89]|1[0-6]),([89]|1[0-6])$/.exec(field("XDEPTHS=") ?? "") ?? [];
  return {
    width,
    height,
    chromaFormat: LAYOUTS.indexOf(layout) as ChromaFormat,
    lumaDepth: Number(lumaBits),
    chromaDepth: Number(chromaBits),
    colour: {
      ...UNKNOWN_COLOUR,
      fullRange: field("XCOLORRANGE=") === "FULL",
      chromaLocation: Math.max(0, SITINGS.indexOf(tag === "420" ? "jpeg" : siting)),
    },
    frameRate: parseRatio(field("F")),
    sampleAspect: parseRatio(field("A")),
    fieldOrder: FIELD_ORDERS[field("I")?.[0] ?? ""],
  };
}

/** Waits for no byte past the line, which on a live pipe may be a whole frame away. */
async function readLine(reader: ByteReader, what: string): Promise<string> {
  for (;;) {
    const end = reader.buffered.subarray(0, MAX_LINE_BYTES).indexOf(NEWLINE);
    if (end >= 0) return String.fromCharCode(...reader.take(end + 1));
    if (reader.buffered.length >= MAX_LINE_BYTES) throw new ThimbleError("damaged", `${what} has no end`);
    if (!(await reader.readMore())) throw new ThimbleError("damaged", `${what} is cut short`);
  }
}

/**
 * The frames of a Y4M file. Each is good until the next is asked for. It also reads what a decoder module adds when it
 * runs as a command: a new header where the format changes, unequal depths, and single fields.
 */
export async function* readY4m(reader: ByteReader): AsyncGenerator<Frame & { field?: "top" | "bottom" }> {
  let format = parseHeader(await readLine(reader, "the Y4M header"));
  let bytes = new Uint8Array(frameBytes(format));
  for (let number = 1; (await reader.peek(1)).length > 0; number++) {
    let marker = await readLine(reader, `the header of frame ${number}`);
    if (marker.startsWith(Y4M_MAGIC)) {
      format = parseHeader(marker);
      bytes = new Uint8Array(frameBytes(format));
      marker = await readLine(reader, `the header of frame ${number}`);
    }
    if (!/^FRAME\s/.test(marker)) throw new ThimbleError("damaged", `frame ${number} does not start with FRAME`);
    await readWholePicture(reader, bytes, format, number);
    const fieldOrder = format.fieldOrder ?? FIELD_ORDERS[/ I([tTbB])/.exec(marker)?.[1].toLowerCase() ?? ""];
    const field = /XFIELD=(TOP|BOTTOM)/.exec(marker)?.[1].toLowerCase() as "top" | "bottom" | undefined;
    yield { ...createFrame(format, bytes), fieldOrder, field };
  }
}
