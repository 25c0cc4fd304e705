// Small steps that several of VVC's SIMD kernels share. Every shuffle here is a single instruction on SSE4 and on NEON.

import { clamp16, splat16, zipHigh32, zipHigh64, zipLow32, zipLow64 } from "../../base/kernels/vector";

/** Two 16-bit values in every 32-bit lane, as `dot` takes them. */
/** @inline */
export function splatPair(first: i32, second: i32): v128 {
  return i32x4.splat((first & 0xffff) | (second << 16));
}

/** @inline */
export function clipLanes(values: v128, peak: v128): v128 {
  return clamp16(values, splat16(0), peak);
}

/** Narrows two vectors of 32-bit lanes to samples from 0 to `peak`. */
/** @inline */
export function narrowToSamples(low: v128, high: v128, peak: v128): v128 {
  return i16x8.min_u(i16x8.narrow_i32x4_u(low, high), peak);
}

/** The high half of `a`, then the low half of `b`. */
/** @inline */
export function middleHalves(a: v128, b: v128): v128 {
  return v128.shuffle<u64>(a, b, 1, 2);
}

/** @inline */
export function reverse32(a: v128): v128 {
  return v128.shuffle<u32>(a, a, 3, 2, 1, 0);
}

/** The sum of the 32-bit lanes of each of four vectors. */
/** @inline */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(zipLow32(a, b), zipHigh32(a, b));
  const cd = i32x4.add(zipLow32(c, d), zipHigh32(c, d));
  return i32x4.add(zipLow64(ab, cd), zipHigh64(ab, cd));
}

/** @inline */
export function storeFour<Sample>(at: usize, lanes: v128): void {
  if (sizeof<Sample>() === 1) v128.store32_lane(at, i8x16.narrow_i16x8_u(lanes, lanes), 0);
  else v128.store64_lane(at, lanes, 0);
}

/**
 * V8 does all loads before any arithmetic that no store waits for, and runs out of registers. This is such a store, to a
 * place that nothing reads.
 */
/** @inline */
export function settle(spare: usize, lanes: v128): v128 {
  v128.store(spare, lanes);
  return lanes;
}
