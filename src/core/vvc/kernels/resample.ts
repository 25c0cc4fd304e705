// Interpolation from a reference picture of another size (8.5.6.3.2 and 8.5.6.3.4), where every sample has its own phase.

import { BIAS, INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { dot, loadWide, splat16, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { depthOf } from "./intermediate";
import { sumEach } from "./lanes";
import { temporary } from "./scratch";

/** Positions and steps have this many fractional bits. */
export const POSITION_BITS: i32 = 10;
/** The largest block of one call. */
export const RESAMPLED_SIZE: i32 = 32;
const ROW_BYTES: usize = usize(RESAMPLED_SIZE) * 2;

/** The taps for a position, in a table of 16 phases of 8 taps or of 32 phases of 4. */
/** @inline */
function tapsAt(table: usize, taps: i32, position: i32): usize {
  return table + usize(((position & ((1 << POSITION_BITS) - 1)) >> 2) & -(2 * taps));
}

/** @inline */
function weighFour<Input>(at: usize, step: usize, weights: usize): i32 {
  const first =
    i32(load<i16>(weights)) * i32(load<Input>(at)) + i32(load<i16>(weights, 2)) * i32(load<Input>(at + step));
  return (
    first +
    i32(load<i16>(weights, 4)) * i32(load<Input>(at + 2 * step)) +
    i32(load<i16>(weights, 6)) * i32(load<Input>(at + 3 * step))
  );
}

/** @inline */
function weigh<Input>(at: usize, step: usize, weights: usize, taps: i32): i32 {
  return weighFour<Input>(at, step, weights) + (taps === 8 ? weighFour<Input>(at + 4 * step, step, weights + 8) : 0);
}

function resampleAcrossScalar<Sample>(
  dst: usize,
  src: usize,
  stride: usize,
  width: i32,
  rows: i32,
  start: i32,
  step: i32,
  table: usize,
  taps: i32,
): void {
  for (let y = 0; y < rows; y++, dst += ROW_BYTES, src += stride) {
    for (let x = 0, position = start; x < width; x++, position += step) {
      const at = src + usize(position >> POSITION_BITS) * sizeof<Sample>();
      const sum = weigh<Sample>(at, sizeof<Sample>(), tapsAt(table, taps, position), taps);
      store<i16>(dst + usize(2 * x), (sum >> (depthOf<Sample>() - 8)) - BIAS);
    }
  }
}

function resampleDownScalar(dst: usize, src: usize, width: i32, weights: usize, taps: i32): void {
  for (let x: usize = 0; x < usize(2 * width); x += 2)
    store<i16>(dst + x, weigh<i16>(src + x, ROW_BYTES, weights, taps) >> 6);
}

/** @inline */
function loadTaps(table: usize, taps: i32, position: i32): v128 {
  const at = tapsAt(table, taps, position);
  return taps === 8 ? v128.load(at) : v128.load64_zero(at);
}

function resampleAcrossSimd<Sample>(
  dst: usize,
  src: usize,
  stride: usize,
  width: i32,
  rows: i32,
  start: i32,
  step: i32,
  table: usize,
  taps: i32,
): void {
  for (let x = 0; x < width; x += 4, start += 4 * step, dst += 8) {
    const c0 = loadTaps(table, taps, start);
    const c1 = loadTaps(table, taps, start + step);
    const c2 = loadTaps(table, taps, start + 2 * step);
    const c3 = loadTaps(table, taps, start + 3 * step);
    const x0 = usize(start >> POSITION_BITS) * sizeof<Sample>();
    const x1 = usize((start + step) >> POSITION_BITS) * sizeof<Sample>();
    const x2 = usize((start + 2 * step) >> POSITION_BITS) * sizeof<Sample>();
    const x3 = usize((start + 3 * step) >> POSITION_BITS) * sizeof<Sample>();
    for (let y: usize = 0, row = src; y < usize(rows); y++, row += stride) {
      const sums = sumEach(
        dot(loadWide<Sample>(row + x0), c0),
        dot(loadWide<Sample>(row + x1), c1),
        dot(loadWide<Sample>(row + x2), c2),
        dot(loadWide<Sample>(row + x3), c3),
      );
      const values = i32x4.shr_s(sums, depthOf<Sample>() - 8);
      v128.store64_lane(dst + y * ROW_BYTES, i16x8.sub(i16x8.narrow_i32x4_s(values, values), splat16(BIAS)), 0);
    }
  }
}

function resampleDownSimd(dst: usize, src: usize, width: i32, weights: usize, taps: i32): void {
  for (let x: usize = 0; x < usize(2 * width); x += 16) {
    let low = i32x4.splat(0);
    let high = low;
    for (let i: usize = 0; i < usize(taps); i += 2) {
      const pair = v128.load32_splat(weights + 2 * i);
      const upper = v128.load(src + i * ROW_BYTES + x);
      const lower = v128.load(src + i * ROW_BYTES + x, ROW_BYTES);
      low = i32x4.add(low, dot(zipLow16(upper, lower), pair));
      high = i32x4.add(high, dot(zipHigh16(upper, lower), pair));
    }
    v128.store(dst + x, i16x8.narrow_i32x4_s(i32x4.shr_s(low, 6), i32x4.shr_s(high, 6)));
  }
}

/** How many reference samples `size` outputs span, from the fraction `start` on. */
/** @inline */
export function resampledSpan(start: i32, step: i32, size: i32, taps: i32): i32 {
  return ((start + (size - 1) * step) >> POSITION_BITS) + taps;
}

/** Fills an intermediate block. `src` is the first sample that the taps touch, and a step is at most two samples. */
export function resample<Sample>(
  dst: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  startX: i32,
  startY: i32,
  stepX: i32,
  stepY: i32,
  tableX: usize,
  tableY: usize,
  taps: i32,
): void {
  const rows = resampledSpan(startY, stepY, height, taps);
  if (SIMD) resampleAcrossSimd<Sample>(temporary(), src, stride, width, rows, startX, stepX, tableX, taps);
  else resampleAcrossScalar<Sample>(temporary(), src, stride, width, rows, startX, stepX, tableX, taps);
  for (let y = 0, position = startY; y < height; y++, position += stepY, dst += INTERMEDIATE_STRIDE) {
    const row = temporary() + usize(position >> POSITION_BITS) * ROW_BYTES;
    if (SIMD) resampleDownSimd(dst, row, width, tapsAt(tableY, taps, position), taps);
    else resampleDownScalar(dst, row, width, tapsAt(tableY, taps, position), taps);
  }
}
