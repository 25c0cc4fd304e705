import { ThimbleError } from "../errors";
import { createFrame, type Frame, frameBytes } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { Room } from "../io/room";
import { checkPictureSize } from "./raw";
import { rgbFormat, writeRgb } from "./rgb";

const MAX_HEADER_BYTES = 4096;
const GAP = String.raw`(?:\s|#[^\n]*\n)+`;
const HEADER = new RegExp(String.raw`^\s*P([56])${GAP}(\d+)${GAP}(\d+)${GAP}(\d+)\s`);

/** A file's samples in each pixel and their largest value, and the depth that holds that. */
interface Layout {
  channels: number;
  peak: number;
  depth: number;
}

/** PPM's two-byte samples are big-endian. */
function swapBytes(samples: Uint16Array): void {
  const pairs = new Int32Array(samples.buffer, 0, samples.length >> 1);
  for (let at = 0; at < pairs.length; at++)
    pairs[at] = ((pairs[at] & 0x00ff00ff) << 8) | ((pairs[at] >> 8) & 0x00ff00ff);
  for (let at = 2 * pairs.length; at < samples.length; at++) samples[at] = (samples[at] << 8) | (samples[at] >> 8);
}

/** A frame as the header and the samples of a binary PPM, at the frame's own depth. */
export function encodePpm(frame: Frame, room: Room = new Room()): Uint8Array[] {
  const peak = 2 ** frame.lumaDepth - 1;
  const bytes = room.take(frame.width * frame.height * (peak > 255 ? 6 : 3));
  const pixels = peak > 255 ? new Uint16Array(bytes.buffer) : bytes;
  writeRgb(frame, pixels, 3, peak);
  if (pixels instanceof Uint16Array) swapBytes(pixels);
  return [new TextEncoder().encode(`P6\n${frame.width} ${frame.height}\n${peak}\n`), bytes];
}

/** As `encodePpm`, in pieces that are good until the next call. */
export function ppmEncoder(): (frame: Frame) => Uint8Array[] {
  const room = new Room();
  return (frame: Frame): Uint8Array[] => encodePpm(frame, room);
}

// These loops take the pixels from `first` up to `end` to three planes of `count` samples. They are given a row at a
// time, so that the engine optimises them after a few.

/** One-byte RGB, four pixels at a time. Returns where it stopped. */
function separateFours(pixels: DataView, planes: DataView, count: number, first: number, end: number): number {
  let x = first;
  for (; x + 4 <= end; x += 4) {
    const a = pixels.getInt32(3 * x, true);
    const b = pixels.getInt32(3 * x + 4, true);
    const c = pixels.getInt32(3 * x + 8, true);
    const red = (a & 0xff) | ((a >> 16) & 0xff00) | (b & 0xff0000) | ((c & 0xff00) << 16);
    const green = ((a >> 8) & 0xff) | ((b & 0xff) << 8) | ((b >> 8) & 0xff0000) | ((c & 0xff0000) << 8);
    const blue = ((a >> 16) & 0xff) | (b & 0xff00) | ((c & 0xff) << 16) | (c & ~0xffffff);
    planes.setInt32(x, red, true);
    planes.setInt32(count + x, green, true);
    planes.setInt32(2 * count + x, blue, true);
  }
  return x;
}

/** Two-byte RGB, two pixels at a time. It stops at a sample above `peak`, which is one below a power of 2. */
function separatePairs(
  pixels: DataView,
  planes: DataView,
  count: number,
  first: number,
  end: number,
  peak: number,
): number {
  const excess = ~(peak | (peak << 16));
  let x = first;
  for (; x + 2 <= end; x += 2) {
    const a = pixels.getInt32(6 * x);
    const b = pixels.getInt32(6 * x + 4);
    const c = pixels.getInt32(6 * x + 8);
    if ((a | b | c) & excess) break;
    planes.setInt32(2 * x, (a >>> 16) | (b << 16), true);
    planes.setInt32(2 * (count + x), (a & 0xffff) | (c & ~0xffff), true);
    planes.setInt32(2 * (2 * count + x), (b >>> 16) | (c << 16), true);
  }
  return x;
}

/** Any pixels, scaled to the planes' depth. Grey goes to all three planes. */
function separateAny(
  pixels: DataView,
  planes: DataView,
  count: number,
  first: number,
  end: number,
  { channels, peak, depth }: Layout,
): void {
  const scale = (2 ** depth - 1) / peak;
  for (let plane = 0; plane < 3; plane++) {
    for (let x = first, at = first * channels + (plane % channels); x < end; x++, at += channels) {
      if (depth === 8) planes.setUint8(plane * count + x, Math.min(pixels.getUint8(at), peak) * scale + 0.5);
      else planes.setUint16(2 * (plane * count + x), Math.min(pixels.getUint16(2 * at), peak) * scale + 0.5, true);
    }
  }
}

function separate(pixels: DataView, planes: DataView, width: number, height: number, layout: Layout): void {
  const count = width * height;
  const isPlainRgb = layout.channels === 3 && layout.peak === 2 ** layout.depth - 1;
  for (let first = 0; first < count; first += width) {
    const end = first + width;
    let done = first;
    if (isPlainRgb && layout.depth === 8) done = separateFours(pixels, planes, count, first, end);
    else if (isPlainRgb) done = separatePairs(pixels, planes, count, first, end, layout.peak);
    if (done < end) separateAny(pixels, planes, count, done, end, layout);
  }
}

async function readOne(reader: ByteReader, pixelRoom: Room, frameRoom: Room): Promise<Frame> {
  const header = HEADER.exec(String.fromCharCode(...(await reader.peek(MAX_HEADER_BYTES))));
  if (!header) throw new ThimbleError("damaged", "the PPM header is not that of a binary file (P5 or P6)");
  const [kind, width, height, peak] = header.slice(1).map(Number);
  checkPictureSize(width, height, "the PPM header");
  if (peak < 1 || peak > 65535) throw new ThimbleError("damaged", `the PPM header gives a largest value of ${peak}`);
  reader.take(header[0].length);
  const channels = kind === 6 ? 3 : 1;
  const bytes = pixelRoom.take(width * height * channels * (peak > 255 ? 2 : 1));
  const count = await reader.readInto(bytes);
  if (count < bytes.length) {
    throw new ThimbleError("damaged", `the PPM picture is cut short: it has ${count} of ${bytes.length} bytes`);
  }
  const depth = Math.max(8, 32 - Math.clz32(peak));
  const format = rgbFormat(width, height, depth);
  const planes = frameRoom.take(frameBytes(format));
  separate(new DataView(bytes.buffer), new DataView(planes.buffer), width, height, { channels, peak, depth });
  return createFrame(format, planes);
}

/** The pictures of a binary PPM or PGM file, which may hold several. Each is good until the next is asked for. */
export async function* readPpm(reader: ByteReader): AsyncGenerator<Frame> {
  const [pixelRoom, frameRoom] = [new Room(), new Room()];
  do yield await readOne(reader, pixelRoom, frameRoom);
  while ((await reader.peek(MAX_HEADER_BYTES)).some((byte) => byte > 32));
}
