// Reads PNG (ISO/IEC 15948) a row at a time. Libraries inflate all that a file holds before they look at its size.
import { createInflate } from "node:zlib";
import { messageOf, ThimbleError } from "../errors";
import { bytesPerSample, createFrame, type Frame, samplesOf } from "../frame";
import { ByteReader } from "../io/byte-reader";
import { textAt, unsigned } from "../io/bytes";
import { SRGB_COLOUR } from "./colour-space";
import { crc32 } from "./png-colour";
import { checkPictureSize } from "./raw";

const SIGNATURE = "\x89PNG\r\n\x1a\n";
const [CHUNK_HEADER_BYTES, CRC_BYTES, IHDR_BYTES] = [8, 4, 13];
/** Above the largest picture, stored without compression at 16 bits with alpha. */
const MAX_FILE_BYTES = 300 << 20;
const INDEXED = 3;
/** By colour type. */
const LAYOUTS: Record<number, { channels: number; depths: number[] }> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  3: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};
const Filter = { None: 0, Sub: 1, Up: 2, Average: 3, Paeth: 4 } as const;

type Pass = [x: number, y: number, stepX: number, stepY: number];
const WHOLE: Pass[] = [[0, 0, 1, 1]];
// biome-ignore format: a table
const ADAM7: Pass[] = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

interface Png {
  width: number;
  height: number;
  depth: number;
  channels: number;
  isIndexed: boolean;
  passes: Pass[];
  palette?: Uint8Array;
  data: Uint8Array[];
}

function damaged(cause: string): ThimbleError {
  return new ThimbleError("damaged", `the PNG file is damaged: ${cause}`);
}

function parseHeader(body: Uint8Array): Png {
  const [width, height] = [unsigned(body.subarray(0, 4)), unsigned(body.subarray(4, 8))];
  const [depth, colourType, compression, filter, interlace] = body.subarray(8);
  checkPictureSize(width, height, "the PNG header");
  const isKnown = LAYOUTS[colourType]?.depths.includes(depth) && compression + filter === 0 && interlace <= 1;
  if (body.length !== IHDR_BYTES || !isKnown) throw damaged("its header gives no valid format");
  const { channels } = LAYOUTS[colourType];
  return {
    width,
    height,
    depth,
    channels,
    isIndexed: colourType === INDEXED,
    passes: interlace ? ADAM7 : WHOLE,
    data: [],
  };
}

/** Reads up to the end of one picture, and waits for no byte past it. */
async function readChunks(reader: ByteReader, notice: (text: string) => void): Promise<Png> {
  const start = reader.position;
  if (textAt(await reader.read(SIGNATURE.length), 0, SIGNATURE.length) !== SIGNATURE)
    throw damaged("its signature is wrong");
  for (let png: Png | undefined; ; ) {
    const size = CHUNK_HEADER_BYTES + unsigned((await reader.peek(CHUNK_HEADER_BYTES)).subarray(0, 4)) + CRC_BYTES;
    if (reader.position + size - start > MAX_FILE_BYTES)
      throw new ThimbleError("over-limit", `the PNG file runs past the limit of ${MAX_FILE_BYTES >> 20} MB`);
    const chunk = await reader.read(size);
    if (chunk.length < size) throw damaged("it is cut short");
    const [type, body] = [textAt(chunk, 4, 4), chunk.subarray(CHUNK_HEADER_BYTES, -CRC_BYTES)];
    if (
      /^(IHDR|PLTE|IDAT)$/.test(type) &&
      body.length > 0 &&
      crc32(chunk.subarray(4, -CRC_BYTES)) !== unsigned(chunk.subarray(-CRC_BYTES))
    )
      throw damaged(`its ${type} chunk fails its CRC`);
    if (type === "CgBI")
      throw new ThimbleError("unsupported", "the PNG file is in the private form of Apple's app bundles");
    if (!png && type !== "IHDR") throw damaged("it does not start with its header");
    png ??= parseHeader(body);
    if (type === "PLTE") png.palette = body.slice();
    if (type === "IDAT" && body.length > 0) png.data.push(body.slice());
    if (type === "acTL") notice("the PNG file is animated, and only its still picture is read");
    if (type === "IEND") return png;
  }
}

function paeth(left: number, above: number, corner: number): number {
  const [toLeft, toAbove] = [Math.abs(above - corner), Math.abs(left - corner)];
  const toCorner = Math.abs(left + above - 2 * corner);
  if (toLeft <= toAbove && toLeft <= toCorner) return left;
  return toAbove <= toCorner ? above : corner;
}

/** Both rows start with `step` zeros, which stand for the pixel to the left of the first. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const end = row.length;
  if (filter === Filter.Sub) for (let at = step; at < end; at++) row[at] += row[at - step];
  else if (filter === Filter.Up) for (let at = step; at < end; at++) row[at] += above[at];
  else if (filter === Filter.Average) for (let at = step; at < end; at++) row[at] += (row[at - step] + above[at]) >> 1;
  else if (filter === Filter.Paeth)
    for (let at = step; at < end; at++) row[at] += paeth(row[at - step], above[at], above[at - step]);
  else if (filter !== Filter.None) throw damaged(`a row has filter ${filter}`);
}

/** A row's samples, one in each element. */
function unpack(row: Uint8Array, depth: number, samples: Uint16Array): void {
  if (depth === 8) samples.set(row);
  else if (depth === 16) for (let at = 0; at < samples.length; at++) samples[at] = (row[2 * at] << 8) | row[2 * at + 1];
  else {
    for (let at = 0, bit = 0; at < samples.length; at++, bit += depth)
      samples[at] = (row[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
  }
}

/** What each value of an index, or of grey below 8 bits, stands for in one plane. */
function levelsOf({ depth, isIndexed, palette }: Png, plane: number): Uint8Array | undefined {
  if (isIndexed && !palette) throw damaged("it has no palette");
  if (!isIndexed && depth >= 8) return undefined;
  const levelOf = (value: number): number =>
    isIndexed ? (palette?.[3 * value + plane] ?? 0) : (value * 255) / (2 ** depth - 1);
  return Uint8Array.from({ length: 2 ** depth }, (_, value: number) => levelOf(value));
}

function spread(
  samples: Uint16Array,
  channels: number,
  target: Uint8Array | Uint16Array,
  step: number,
  levels?: Uint8Array,
): void {
  if (levels) for (let from = 0, to = 0; from < samples.length; from++, to += step) target[to] = levels[samples[from]];
  else for (let from = 0, to = 0; from < samples.length; from += channels, to += step) target[to] = samples[from];
}

function isOpaque(samples: Uint16Array, { channels, depth }: Png): boolean {
  if (channels % 2 === 1) return true;
  for (let at = channels - 1; at < samples.length; at += channels) if (samples[at] !== 2 ** depth - 1) return false;
  return true;
}

async function readRows(png: Png, rows: ByteReader, notice: (text: string) => void): Promise<Frame> {
  const { width, height, depth, channels } = png;
  const depths = { lumaDepth: Math.max(8, depth), chromaDepth: Math.max(8, depth) };
  const frame = createFrame({ width, height, chromaFormat: 3, ...depths, colour: { ...SRGB_COLOUR }, rgb: true });
  const planes = frame.planes.map((plane, index) => ({
    ...samplesOf(plane, bytesPerSample(frame)),
    levels: levelsOf(png, index),
  }));
  const step = Math.ceil((channels * depth) / 8);
  let isAllOpaque = true;
  for (const [left, top, stepX, stepY] of png.passes) {
    const samples = new Uint16Array(channels * Math.ceil((width - left) / stepX));
    const rowBytes = Math.ceil((samples.length * depth) / 8);
    let [row, above] = [new Uint8Array(step + rowBytes), new Uint8Array(step + rowBytes)];
    for (let y = top; y < height && rowBytes > 0; y += stepY, [row, above] = [above, row]) {
      const line = await rows.read(1 + rowBytes);
      if (line.length <= rowBytes) throw damaged("its data ends before its last row");
      row.set(line.subarray(1), step);
      unfilter(line[0], row, above, step);
      unpack(row.subarray(step), depth, samples);
      isAllOpaque &&= isOpaque(samples, png);
      for (const [index, plane] of planes.entries())
        spread(
          samples.subarray(channels < 3 ? 0 : index),
          channels,
          plane.samples.subarray(y * plane.pitch + left),
          stepX,
          plane.levels,
        );
    }
  }
  if (!isAllOpaque) notice("the picture's transparency is left out");
  return frame;
}

async function decode(png: Png, notice: (text: string) => void): Promise<Frame> {
  const inflater = createInflate({ chunkSize: 1 << 18 });
  const rows = await ByteReader.open(inflater.end(Buffer.concat(png.data)));
  try {
    return await readRows(png, rows, notice);
  } catch (error) {
    throw String((error as NodeJS.ErrnoException).code).startsWith("Z_") ? damaged(messageOf(error)) : error;
  } finally {
    inflater.destroy();
  }
}

/** The pictures of a PNG file, or of several that follow each other in a pipe. */
export async function* readPng(reader: ByteReader, notice: (text: string) => void): AsyncGenerator<Frame> {
  do yield await decode(await readChunks(reader, notice), notice);
  while ((await reader.peek(1))[0] === SIGNATURE.charCodeAt(0));
  if (reader.buffered.some((byte) => byte > 32)) notice("what follows the PNG picture is no PNG, and is left out");
}
