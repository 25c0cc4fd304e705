// Weighted sample prediction (8.5.6.6, 8.5.6.7, 8.5.7.2). They may write rows up to eight wide.

import { BIAS, INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { dot, splat16, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { each16, flipLift, meanWord, roundWord, shiftLanes } from "../../base/kernels/words";
import { clip3 } from "../../base/math";
import { clipLanes, narrowToSamples, splatPair } from "./lanes";

function weighBlocksScalar(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  w0: i32,
  w1: i32,
  offset: i32,
  shift: i32,
  peak: i32,
): void {
  do {
    let x: usize = 0;
    do {
      const sum = w0 * i32(load<i16>(first + x)) + w1 * i32(load<i16>(second + x));
      store<u16>(dst + x, clip3(0, peak, (sum + offset) >> shift));
      x += 2;
    } while (x < usize(2 * width));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
  } while (--height);
}

function weighBlocksSimd(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  w0: i32,
  w1: i32,
  offset: i32,
  shift: i32,
  peak: i32,
): void {
  const weights = splatPair(w0, w1);
  const offsets = i32x4.splat(offset);
  const peaks = splat16(peak);
  do {
    let x: usize = 0;
    do {
      const a = v128.load(first + x);
      const b = v128.load(second + x);
      const low = i32x4.shr_s(i32x4.add(dot(zipLow16(a, b), weights), offsets), shift);
      const high = i32x4.shr_s(i32x4.add(dot(zipHigh16(a, b), weights), offsets), shift);
      v128.store(dst + x, narrowToSamples(low, high, peaks));
      x += 16;
    } while (x < usize(2 * width));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
  } while (--height);
}

/** Stores `(w0 * first + w1 * second + offset) >> shift` of two intermediate blocks, as samples. */
export function weighBlocks(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  w0: i32,
  w1: i32,
  offset: i32,
  shift: i32,
  depth: i32,
): void {
  offset += (w0 + w1) * BIAS;
  if (SIMD) weighBlocksSimd(dst, stride, first, second, width, height, w0, w1, offset, shift, (1 << depth) - 1);
  else weighBlocksScalar(dst, stride, first, second, width, height, w0, w1, offset, shift, (1 << depth) - 1);
}

/** @inline */
function averageBlocksScalar(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  depth: i32,
): void {
  do {
    let x: usize = 0;
    do {
      store<u64>(dst + x, roundWord(meanWord(flipLift(load<u64>(first + x)), flipLift(load<u64>(second + x))), depth));
      x += 8;
    } while (x < usize(2 * width));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
  } while (--height);
}

/** @inline */
function averageBlocksSimd(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  depth: i32,
): void {
  const rounding = splat16(2 * BIAS + (1 << (14 - depth)));
  do {
    let x: usize = 0;
    do {
      const sum = i16x8.add_sat_s(i16x8.add_sat_s(v128.load(first + x), v128.load(second + x)), rounding);
      v128.store(dst + x, i16x8.max_s(i16x8.shr_s(sum, 15 - depth), splat16(0)));
      x += 16;
    } while (x < usize(2 * width));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
  } while (--height);
}

/** The default weighting. A single prediction is its average with itself. */
export function averageBlocks(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  depth: i32,
): void {
  if (!SIMD) averageBlocksScalar(dst, stride, first, second, width, height, depth);
  else if (DEEP && depth === 10) averageBlocksSimd(dst, stride, first, second, width, height, 10);
  else averageBlocksSimd(dst, stride, first, second, width, height, DEEP ? depth : 8);
}

function blendAlongRampScalar(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  ramp: i32,
  stepX: i32,
  stepY: i32,
  depth: i32,
): void {
  const shift = 17 - depth;
  do {
    let x: usize = 0;
    do {
      const weight = clip3(0, 8, (ramp + i32(x >> 1) * stepX) >> 3);
      const sum = weight * i32(load<i16>(first + x)) + (8 - weight) * i32(load<i16>(second + x));
      store<u16>(dst + x, clip3(0, (1 << depth) - 1, (sum + 8 * BIAS + (1 << (shift - 1))) >> shift));
      x += 2;
    } while (x < usize(2 * width));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
    ramp += stepY;
  } while (--height);
}

function blendAlongRampSimd(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  ramp: i32,
  stepX: i32,
  stepY: i32,
  depth: i32,
): void {
  // The weights carry `scale`, which makes the shift 9 at every depth.
  const scale = splat16(1 << (depth - 8));
  const total = splat16(8 << (depth - 8));
  const rounding = i32x4.splat(((8 * BIAS) << (depth - 8)) + 256);
  const peak = splat16((1 << depth) - 1);
  const down = splat16(stepY);
  const across = splat16(8 * stepX);
  let start = i16x8.add(splat16(ramp), i16x8.mul(i16x8(0, 1, 2, 3, 4, 5, 6, 7), splat16(stepX)));
  do {
    let ramps = start;
    let x: usize = 0;
    do {
      const w0 = i16x8.mul(clipLanes(i16x8.shr_s(ramps, 3), splat16(8)), scale);
      const w1 = i16x8.sub(total, w0);
      const a = v128.load(first + x);
      const b = v128.load(second + x);
      const low = i32x4.shr_s(i32x4.add(dot(zipLow16(a, b), zipLow16(w0, w1)), rounding), 9);
      const high = i32x4.shr_s(i32x4.add(dot(zipHigh16(a, b), zipHigh16(w0, w1)), rounding), 9);
      v128.store(dst + x, narrowToSamples(low, high, peak));
      ramps = i16x8.add(ramps, across);
      x += 16;
    } while (x < usize(2 * width));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
    start = i16x8.add(start, down);
  } while (--height);
}

/** Geometric partitioning: the first block weighs `(ramp + x * stepX + y * stepY) >> 3` eighths, from none to all. */
/** @inline */
export function blendAlongRamp(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  ramp: i32,
  stepX: i32,
  stepY: i32,
  depth: i32,
): void {
  if (SIMD) blendAlongRampSimd(dst, stride, first, second, width, height, ramp, stepX, stepY, depth);
  else blendAlongRampScalar(dst, stride, first, second, width, height, ramp, stepX, stepY, depth);
}

function mixSamplesScalar(
  dst: usize,
  stride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  quarters: i32,
): void {
  do {
    let x: usize = 0;
    do {
      const sum = load<u64>(dst + x) * u64(4 - quarters) + load<u64>(src + x) * u64(quarters);
      store<u64>(dst + x, shiftLanes(sum + each16(2), 2));
      x += 8;
    } while (x < usize(2 * width));
    dst += stride;
    src += srcStride;
  } while (--height);
}

function mixSamplesSimd(
  dst: usize,
  stride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  quarters: i32,
): void {
  const weight = splat16(quarters);
  do {
    let x: usize = 0;
    do {
      const old = v128.load(dst + x);
      const change = i16x8.add(i16x8.mul(i16x8.sub(v128.load(src + x), old), weight), splat16(2));
      v128.store(dst + x, i16x8.add(old, i16x8.shr_s(change, 2)));
      x += 16;
    } while (x < usize(2 * width));
    dst += stride;
    src += srcStride;
  } while (--height);
}

/** Combined inter and intra prediction: moves samples some quarters of the way to those of `src`. */
/** @inline */
export function mixSamples(
  dst: usize,
  stride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  quarters: i32,
): void {
  if (SIMD) mixSamplesSimd(dst, stride, src, srcStride, width, height, quarters);
  else mixSamplesScalar(dst, stride, src, srcStride, width, height, quarters);
}
