// Between rows of a picture's planes and the pixels that DSC codes (6.1, 7.7, Annex B). The planes `a`, `b` and `c`
// are R, G, B or Y, Cb, Cr; native 4:2:0 has the line's one kind of chroma in `c`. Samples above 8 bits take 2 bytes.
import { zipHigh16, zipHigh64, zipLow16, zipLow64 } from "../../base/kernels/vector";
import { Format } from "./format";
import { clamp, firstLanesOfFour, lastLanesOfFour, sampleAt } from "./lanes";

/** @inline */
export function readSample(row: usize, x: i32, depth: i32): i32 {
  return depth > 8 ? min(i32(load<u16>(row + (x << 1))), (1 << depth) - 1) : i32(load<u8>(row + x));
}

/** @inline */
export function writeSample(row: usize, x: i32, depth: i32, value: i32): void {
  if (depth > 8) store<u16>(row + (x << 1), value);
  else store<u8>(row + x, value);
}

/** @inline */
function pixelOf(lane0: i32, lane1: i32, lane2: i32, lane3: i32): u64 {
  return u64(u32(lane0 | (lane1 << 16))) | (u64(u32(lane2 | (lane3 << 16))) << 32);
}

/** @inline */
function centred(difference: i32, depth: i32): i32 {
  return depth === 16 ? min(((difference + 1) >> 1) + 0x8000, 0xffff) : difference + (1 << depth);
}

/** @inline */
function uncentred(sample: i32, depth: i32): i32 {
  return depth === 16 ? (sample - 0x8000) << 1 : sample - (1 << depth);
}

/** @inline */
function toYcocg(red: i32, green: i32, blue: i32, depth: i32): u64 {
  const co = red - blue;
  const average = blue + (co >> 1);
  const cg = green - average;
  return pixelOf(average + (cg >> 1), centred(co, depth), centred(cg, depth), 0);
}

/** Chroma at a luma position, from the one or two samples beside it. */
function interpolated(row: usize, x: i32, depth: i32): i32 {
  return (readSample(row, x >> 1, depth) + readSample(row, (x + 1) >> 1, depth)) >> 1;
}

function gatherScalar(
  pixels: usize,
  a: usize,
  b: usize,
  c: usize,
  from: i32,
  count: i32,
  format: Format,
  depth: i32,
): void {
  for (let x = from; x < count; x++) {
    let pixel: u64;
    if (format <= Format.Ycbcr444) {
      const first = readSample(a, x, depth);
      const second = readSample(b, x, depth);
      const third = readSample(c, x, depth);
      pixel = format === Format.Rgb ? toYcocg(first, second, third, depth) : pixelOf(first, second, third, 0);
    } else if (format === Format.Simple422) {
      pixel = pixelOf(readSample(a, x, depth), interpolated(b, x, depth), interpolated(c, x, depth), 0);
    } else {
      const even = readSample(a, 2 * x, depth);
      const odd = readSample(a, 2 * x + 1, depth);
      const chroma = readSample(c, x, depth);
      pixel =
        format === Format.Native420
          ? pixelOf(even, odd, chroma, 0)
          : pixelOf(even, readSample(b, x, depth), chroma, odd);
    }
    store<u64>(pixels + (x << 3), pixel);
  }
}

function scatterScalar(
  pixels: usize,
  a: usize,
  b: usize,
  c: usize,
  from: i32,
  count: i32,
  format: Format,
  depth: i32,
): void {
  const maximum = (1 << depth) - 1;
  for (let x = from; x < count; x++) {
    let first = sampleAt(pixels, x, 0);
    let second = sampleAt(pixels, x, 1);
    let third = sampleAt(pixels, x, 2);
    if (format === Format.Rgb) {
      const co = uncentred(second, depth);
      const cg = uncentred(third, depth);
      const average = first - (cg >> 1);
      const blue = average - (co >> 1);
      first = clamp(blue + co, 0, maximum);
      second = clamp(average + cg, 0, maximum);
      third = clamp(blue, 0, maximum);
    }
    if (format >= Format.Native422) {
      writeSample(a, 2 * x, depth, first);
      writeSample(a, 2 * x + 1, depth, format === Format.Native420 ? second : sampleAt(pixels, x, 3));
    } else {
      writeSample(a, x, depth, first);
    }
    if (format === Format.Simple422 && x & 1) continue;
    const chromaX = format === Format.Simple422 ? x >> 1 : x;
    if (format !== Format.Native420) writeSample(b, chromaX, depth, second);
    writeSample(c, chromaX, depth, third);
  }
}

/** @inline */
function readEight(row: usize, x: i32, depth: i32, maximum: v128): v128 {
  return depth > 8 ? i16x8.min_u(v128.load(row + (x << 1)), maximum) : v128.load8x8_u(row + x);
}

/** @inline */
function writeEight(row: usize, x: i32, depth: i32, samples: v128): void {
  if (depth > 8) v128.store(row + (x << 1), samples);
  else v128.store64_lane(row + x, i8x16.narrow_i16x8_u(samples, samples), 0);
}

/** @inline */
function storeFour(pixels: usize, firstLanes: v128, lastLanes: v128): void {
  v128.store(pixels, v128.shuffle<u32>(firstLanes, lastLanes, 0, 4, 1, 5));
  v128.store(pixels, v128.shuffle<u32>(firstLanes, lastLanes, 2, 6, 3, 7), 16);
}

function gatherSimd(pixels: usize, a: usize, b: usize, c: usize, count: i32, format: Format, depth: i32): void {
  const centre = i16x8.shl(i16x8.splat(2), depth - 1);
  const maximum = i16x8.sub(centre, i16x8.splat(1));
  for (let x = 0; x < count; x += 8) {
    let lane0: v128;
    let lane1 = readEight(b, x, depth, maximum);
    let lane2 = readEight(c, x, depth, maximum);
    let lane3 = i16x8.splat(0);
    if (format >= Format.Native422) {
      const left = readEight(a, 2 * x, depth, maximum);
      const right = readEight(a, 2 * x + 8, depth, maximum);
      const odd = i16x8.narrow_i32x4_u(i32x4.shr_u(left, 16), i32x4.shr_u(right, 16));
      lane0 = i16x8.narrow_i32x4_u(v128.and(left, i32x4.splat(0xffff)), v128.and(right, i32x4.splat(0xffff)));
      if (format === Format.Native420) lane1 = odd;
      else lane3 = odd;
    } else {
      lane0 = readEight(a, x, depth, maximum);
    }
    if (format === Format.Rgb) {
      const co = i16x8.sub(lane0, lane2);
      const average = i16x8.add(lane2, i16x8.shr_s(co, 1));
      const cg = i16x8.sub(lane1, average);
      lane0 = i16x8.add(average, i16x8.shr_s(cg, 1));
      lane1 = i16x8.add(co, centre);
      lane2 = i16x8.add(cg, centre);
    }
    storeFour(pixels + (x << 3), zipLow16(lane0, lane1), zipLow16(lane2, lane3));
    storeFour(pixels + (x << 3) + 32, zipHigh16(lane0, lane1), zipHigh16(lane2, lane3));
  }
}

/** @inline */
function clampEight(samples: v128, maximum: v128): v128 {
  return i16x8.min_s(i16x8.max_s(samples, i16x8.splat(0)), maximum);
}

function scatterSimd(pixels: usize, a: usize, b: usize, c: usize, count: i32, format: Format, depth: i32): void {
  const centre = i16x8.shl(i16x8.splat(2), depth - 1);
  const maximum = i16x8.sub(centre, i16x8.splat(1));
  for (let x = 0; x < count; x += 8) {
    const from = pixels + (x << 3);
    const firstA = firstLanesOfFour(from);
    const lastA = lastLanesOfFour(from);
    const firstB = firstLanesOfFour(from + 32);
    const lastB = lastLanesOfFour(from + 32);
    let lane0 = zipLow64(firstA, firstB);
    let lane1 = zipHigh64(firstA, firstB);
    let lane2 = zipLow64(lastA, lastB);
    if (format === Format.Rgb) {
      const co = i16x8.sub(lane1, centre);
      const cg = i16x8.sub(lane2, centre);
      const average = i16x8.sub(lane0, i16x8.shr_s(cg, 1));
      const blue = i16x8.sub(average, i16x8.shr_s(co, 1));
      lane0 = clampEight(i16x8.add(blue, co), maximum);
      lane1 = clampEight(i16x8.add(average, cg), maximum);
      lane2 = clampEight(blue, maximum);
    }
    if (format >= Format.Native422) {
      const odd = format === Format.Native420 ? lane1 : zipHigh64(lastA, lastB);
      writeEight(a, 2 * x, depth, zipLow16(lane0, odd));
      writeEight(a, 2 * x + 8, depth, zipHigh16(lane0, odd));
    } else {
      writeEight(a, x, depth, lane0);
    }
    if (format !== Format.Native420) writeEight(b, x, depth, lane1);
    writeEight(c, x, depth, lane2);
  }
}

/** How many of `count` pixels the vector forms take. The colour transform of 16-bit samples outgrows their lanes. */
function vectorCount(count: i32, format: Format, depth: i32): i32 {
  return !SIMD || format === Format.Simple422 || (format === Format.Rgb && depth === 16) ? 0 : count & ~7;
}

/** Makes `count` pixels from the planes. Simple 4:2:2 reads one chroma sample past them. */
export function gatherPixels(
  pixels: usize,
  a: usize,
  b: usize,
  c: usize,
  count: i32,
  format: Format,
  depth: i32,
): void {
  const done = vectorCount(count, format, depth);
  if (SIMD) gatherSimd(pixels, a, b, c, done, format, depth);
  gatherScalar(pixels, a, b, c, done, count, format, depth);
}

export function scatterPixels(
  pixels: usize,
  a: usize,
  b: usize,
  c: usize,
  count: i32,
  format: Format,
  depth: i32,
): void {
  const done = vectorCount(count, format, depth);
  if (SIMD) scatterSimd(pixels, a, b, c, done, format, depth);
  scatterScalar(pixels, a, b, c, done, count, format, depth);
}
