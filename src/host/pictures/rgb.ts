import { bytesPerSample, createFrame, type Frame, type FrameFormat, planeShifts, samplesOf } from "../frame";

export type Pixels = Uint8Array | Uint8ClampedArray | Uint16Array;

const IDENTITY = 0;
const YCGCO = 8;
const BT601: [number, number] = [0.299, 0.114];
const BT709: [number, number] = [0.2126, 0.0722];
const BT2020: [number, number] = [0.2627, 0.0593];
const LUMA_WEIGHTS: Record<number, [number, number]> = {
  1: BT709,
  4: [0.3, 0.11],
  5: BT601,
  6: BT601,
  7: [0.212, 0.087],
  9: BT2020,
  10: BT2020,
};

/** The frame's matrix. Where that is unspecified, players take BT.709 from 720p up and BT.601 below. */
export function effectiveMatrix({ colour, width, height }: FrameFormat): number {
  if (colour.matrix in LUMA_WEIGHTS) return colour.matrix;
  return width >= 1280 || height > 576 ? 1 : 6;
}

/** Kr and Kb of H.273. */
export function lumaWeights(format: FrameFormat): [kr: number, kb: number] {
  return LUMA_WEIGHTS[effectiveMatrix(format)];
}

/** The rows that give R, G and B from the three planes, each first scaled to a range of 1. */
function mixing(format: FrameFormat): number[][] {
  if (format.rgb)
    return [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
  if (isUnmixed(format))
    return [
      [0, 0, 1],
      [1, 0, 0],
      [0, 1, 0],
    ];
  if (format.colour.matrix === YCGCO)
    return [
      [1, -1, 1],
      [1, 1, 0],
      [1, -1, -1],
    ];
  const [kr, kb] = lumaWeights(format);
  const kg = 1 - kr - kb;
  return [
    [1, 0, 2 * (1 - kr)],
    [1, (-2 * kb * (1 - kb)) / kg, (-2 * kr * (1 - kr)) / kg],
    [1, 2 * (1 - kb), 0],
  ];
}

/** Some cameras leave the matrix at 0 in 4:2:0, where it cannot mean GBR. */
function isUnmixed(format: FrameFormat): boolean {
  return format.rgb === true || (format.colour.matrix === IDENTITY && format.chromaFormat === 3);
}

/** The code that stands for zero in a plane, and the codes in a range of 1. */
function levels(format: FrameFormat, plane: number): { zero: number; span: number } {
  const depth = plane === 0 ? format.lumaDepth : format.chromaDepth;
  const isDifference = plane > 0 && !isUnmixed(format);
  const step = 2 ** (depth - 8);
  if (format.colour.fullRange || format.rgb) return { zero: isDifference ? 128 * step : 0, span: 2 ** depth - 1 };
  return isDifference ? { zero: 128 * step, span: 224 * step } : { zero: 16 * step, span: 219 * step };
}

/** Returns a function that gives a plane's row at luma resolution, interpolated where it is subsampled. */
function rowReader(frame: Frame, index: number): (y: number) => Float32Array {
  const row = new Float32Array(frame.width);
  const plane = frame.planes[index];
  if (!plane) return () => row;
  const { samples, pitch } = samplesOf(plane, bytesPerSample(frame));
  const { zero, span } = levels(frame, index);
  const [shiftX, shiftY] = planeShifts(frame.chromaFormat, index);
  const location = frame.colour.chromaLocation;
  const offsetX = shiftX * (location & 1) * 0.5;
  const offsetY = shiftY * ([0.5, 0, 1][location >> 1] ?? 0.5);
  const line = shiftX ? new Float32Array(plane.width + 1) : row;
  return (y: number): Float32Array => {
    const exactY = Math.max(0, (y - offsetY) / (1 << shiftY));
    const weight = exactY % 1;
    const upper = Math.floor(exactY) * pitch;
    const lower = Math.min(Math.floor(exactY) + 1, plane.height - 1) * pitch;
    for (let x = 0; x < plane.width; x++) {
      line[x] = (samples[upper + x] + (samples[lower + x] - samples[upper + x]) * weight - zero) / span;
    }
    if (!shiftX) return row;
    line[plane.width] = line[plane.width - 1];
    for (let x = 0; x < row.length; x++) {
      const exactX = Math.max(0, x - offsetX) * 0.5;
      const left = exactX | 0;
      row[x] = line[left] + (line[left + 1] - line[left]) * (exactX - left);
    }
    return row;
  };
}

// The loops over a row are functions of their own, which the engine optimises after a few rows.

function viewOf({ buffer, byteOffset, byteLength }: Pixels): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** One-byte samples, four pixels at a time. */
function interleaveFours(r: DataView, g: DataView, b: DataView, pixels: DataView, count: number): void {
  for (let x = 0, at = 0; x < count; x += 4, at += 12) {
    const red = r.getInt32(x, true);
    const green = g.getInt32(x, true);
    const blue = b.getInt32(x, true);
    const first = (red & 0xff) | ((green & 0xff) << 8) | ((blue & 0xff) << 16) | ((red & 0xff00) << 16);
    const second = ((green >> 8) & 0xff) | (blue & 0xff00) | (red & 0xff0000) | ((green & 0xff0000) << 8);
    const third = ((blue >> 16) & 0xff) | ((red >> 16) & 0xff00) | ((green >> 8) & 0xff0000) | (blue & ~0xffffff);
    pixels.setInt32(at, first, true);
    pixels.setInt32(at + 4, second, true);
    pixels.setInt32(at + 8, third, true);
  }
}

function interleaveRow([r, g, b]: Pixels[], pixels: Pixels, channels: number): void {
  const isPacked = channels === 3 && r.BYTES_PER_ELEMENT === 1 && pixels.BYTES_PER_ELEMENT === 1;
  const done = isPacked ? (pixels.length / 3) & ~3 : 0;
  if (done > 0) interleaveFours(viewOf(r), viewOf(g), viewOf(b), viewOf(pixels), done);
  for (let x = done, at = done * channels; at < pixels.length; x++, at += channels) {
    pixels[at] = r[x];
    pixels[at + 1] = g[x];
    pixels[at + 2] = b[x];
  }
}

/** Grey goes to all three planes. */
function separateRow(pixels: Pixels, channels: number, [r, g, b]: Pixels[]): void {
  const step = channels < 3 ? 0 : 1;
  for (let x = 0, at = 0; at < pixels.length; x++, at += channels) {
    r[x] = pixels[at];
    g[x] = pixels[at + step];
    b[x] = pixels[at + 2 * step];
  }
}

function mixRow(
  [first, second, third]: Float32Array[],
  [a, b, c]: number[],
  pixels: Pixels,
  channels: number,
  peak: number,
): void {
  for (let x = 0, at = 0; x < first.length; x++, at += channels) {
    const value = (a * first[x] + b * second[x] + c * third[x] + 0.5) | 0;
    pixels[at] = Math.min(Math.max(value, 0), peak);
  }
}

function rowsAt(frame: Frame, y: number): Pixels[] {
  return frame.planes.map((plane) => {
    const { samples, pitch } = samplesOf(plane, bytesPerSample(frame));
    return samples.subarray(y * pitch);
  });
}

/** Writes a frame as packed R, G and B from 0 to `peak`. With 4 channels, the fourth is opaque alpha. */
export function writeRgb(frame: Frame, pixels: Pixels, channels: 3 | 4, peak: number): void {
  const isAsItIs = frame.rgb && peak === 2 ** frame.lumaDepth - 1;
  const readers = [0, 1, 2].map((index) => rowReader(frame, index));
  const factors = mixing(frame).map((row) => row.map((factor) => factor * peak));
  if (channels === 4) pixels.fill(peak);
  for (let y = 0; y < frame.height; y++) {
    const row = pixels.subarray(y * frame.width * channels, (y + 1) * frame.width * channels);
    if (isAsItIs) interleaveRow(rowsAt(frame, y), row, channels);
    else {
      const planes = readers.map((read) => read(y));
      for (const [channel, mix] of factors.entries()) mixRow(planes, mix, row.subarray(channel), channels, peak);
    }
  }
}

/** An RGB frame from packed pixels. Alpha is dropped. */
export function frameFromPixels(pixels: Pixels, width: number, height: number, channels: number, depth: number): Frame {
  const colour = { primaries: 1, transfer: 13, matrix: IDENTITY, fullRange: true, chromaLocation: 0 };
  const frame = createFrame({
    width,
    height,
    chromaFormat: 3,
    lumaDepth: depth,
    chromaDepth: depth,
    colour,
    rgb: true,
  });
  for (let y = 0; y < height; y++)
    separateRow(pixels.subarray(y * width * channels, (y + 1) * width * channels), channels, rowsAt(frame, y));
  return frame;
}
