// DSC codes a pixel's components side by side, so each is one lane of a vector. A pixel is four 16-bit lanes, and the
// fourth is zero except in native 4:2:2. Values in the middle of a calculation are four 32-bit lanes.

import { zipHigh16, zipLow16 } from "../../base/kernels/vector";

export const PIXEL_BYTES: i32 = 8;

/** @inline */
export function sampleAt(pixels: usize, pixel: i32, lane: i32): i32 {
  return i32(load<u16>(pixels + (pixel << 3) + (lane << 1)));
}

/** @inline */
export function setSample(pixels: usize, pixel: i32, lane: i32, value: i32): void {
  store<u16>(pixels + (pixel << 3) + (lane << 1), value);
}

/** @inline */
export function sampleOf(pixel: u64, lane: i32): i32 {
  return i32(pixel >> u64(lane << 4)) & 0xffff;
}

/** @inline */
export function laneAt(lanes: usize, lane: i32): i32 {
  return load<i32>(lanes + (lane << 2));
}

/** @inline */
export function setLane(lanes: usize, lane: i32, value: i32): void {
  store<i32>(lanes + (lane << 2), value);
}

/** The upper bound wins when the two cross, as in the standard's CLAMP. */
/** @inline */
export function clamp(value: i32, low: i32, high: i32): i32 {
  return select(high, max(value, low), value > high);
}

/** @inline */
export function bitLength(value: i32): i32 {
  return 32 - clz(value);
}

/** @noinline */
export function fillPixels(pixels: usize, count: i32, pixel: u64): void {
  for (let i = 0; i < count; i++) store<u64>(pixels + (i << 3), pixel);
}

/** @inline */
export function distance16(a: v128, b: v128): v128 {
  return v128.or(i16x8.sub_sat_u(a, b), i16x8.sub_sat_u(b, a));
}

// A vector of constants takes an engine one instruction to load, and three or four to build.
export const ONES: usize = memory.data<i32>([1, 1, 1, 1], 16);
export const SAMPLE_ONES: usize = memory.data<u16>([1, 1, 1, 1, 1, 1, 1, 1], 16);
/** The exponent of 0.5 as a float. */
const HALF_EXPONENT: usize = memory.data<i32>([126, 126, 126, 126], 16);
const FLOAT_ONE: usize = memory.data<f32>([1, 1, 1, 1], 16);
/** Added to this, a whole number below it is the float's low bits. */
const FLOAT_UNITS: usize = memory.data<f32>([0x800000, 0x800000, 0x800000, 0x800000], 16);
// biome-ignore format: four masks to a row
const LANE_MASKS: usize = memory.data<i32>([
  0, 0,  0,  0,   -1, 0,  0,  0,   0, -1,  0,  0,   -1, -1,  0,  0,
  0, 0, -1,  0,   -1, 0, -1,  0,   0, -1, -1,  0,   -1, -1, -1,  0,
  0, 0,  0, -1,   -1, 0,  0, -1,   0, -1,  0, -1,   -1, -1,  0, -1,
  0, 0, -1, -1,   -1, 0, -1, -1,   0, -1, -1, -1,   -1, -1, -1, -1,
], 16);

/** What `bitLengths` takes for `less`, so that it serves many calls. */
/** @inline */
export function lengthBias(less: v128): v128 {
  return i32x4.add(less, v128.load(HALF_EXPONENT));
}

/** The bit lengths of values below 2^24, less something but at least 0: the exponents that they have as floats. */
/** @inline */
export function bitLengths(values: v128, bias: v128): v128 {
  return i16x8.sub_sat_u(i32x4.shr_u(f32x4.convert_i32x4_s(values), 23), bias);
}

/** 2 to the power of each lane, up to 23. A product with these shifts each lane by a count of its own. */
/** @inline */
export function powersOfTwo(exponents: v128): v128 {
  const units = v128.load(FLOAT_UNITS);
  return i32x4.sub(f32x4.add(i32x4.add(i32x4.shl(exponents, 23), v128.load(FLOAT_ONE)), units), units);
}

/** @inline */
export function anyAbove(values: v128, limits: v128): bool {
  return i32x4.bitmask(i32x4.gt_s(values, limits)) !== 0;
}

/** @inline */
export function inFirstLane(value: i32): v128 {
  return i32x4.replace_lane(i32x4.splat(0), 0, value);
}

/** @inline */
export function sumOfLanes(values: v128): i32 {
  const pairs = i32x4.add(values, v128.shuffle<u32>(values, values, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.add(pairs, v128.shuffle<u32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** All ones in each 32-bit lane whose bit is set. */
/** @inline */
export function laneMask(bits: i32): v128 {
  return v128.load(LANE_MASKS + (bits << 4));
}

/** Lane 0 of four pixels, then their lane 1. */
/** @inline */
export function firstLanesOfFour(pixels: usize): v128 {
  const a = v128.load(pixels);
  const b = v128.load(pixels, 16);
  return zipLow16(zipLow16(a, b), zipHigh16(a, b));
}

/** Lane 2 of four pixels, then their lane 3. */
/** @inline */
export function lastLanesOfFour(pixels: usize): v128 {
  const a = v128.load(pixels);
  const b = v128.load(pixels, 16);
  return zipHigh16(zipLow16(a, b), zipHigh16(a, b));
}

/** The least of eight unsigned values, in every lane. */
/** @inline */
export function leastOfEight(values: v128): v128 {
  let least = i16x8.min_u(values, v128.shuffle<u32>(values, values, 2, 3, 0, 1));
  least = i16x8.min_u(least, v128.shuffle<u32>(least, least, 1, 0, 3, 2));
  return i16x8.min_u(least, v128.shuffle<u16>(least, least, 1, 0, 3, 2, 5, 4, 7, 6));
}
