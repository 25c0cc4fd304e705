// Small steps that several of VVC's SIMD kernels share. Every shuffle here is a single instruction on SSE4 and on NEON.

import { clamp16, splat16, zipHigh32, zipHigh64, zipLow32, zipLow64 } from "../../base/kernels/vector";

/** Two 16-bit values in every 32-bit lane, as `dot` takes them. */
/** @inline */
export function splatPair(first: i32, second: i32): v128 {
  return i32x4.splat((first & 0xffff) | (second << 16));
}

/** @inline */
export function dot(a: v128, b: v128): v128 {
  return i32x4.dot_i16x8_s(a, b);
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

/** Puts 16 bits of each 32-bit lane of `even` and `odd` side by side, from bit `shift` up. */
/** @inline */
export function weave(even: v128, odd: v128, shift: i32): v128 {
  const low = shift === 0 ? even : i32x4.shr_s(even, shift);
  return checker(low, i32x4.shl(odd, 16 - shift));
}

/** The sum of the 32-bit lanes of each of four vectors. */
/** @inline */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(zipLow32(a, b), zipHigh32(a, b));
  const cd = i32x4.add(zipLow32(c, d), zipHigh32(c, d));
  return i32x4.add(zipLow64(ab, cd), zipHigh64(ab, cd));
}

/** @inline */
export function sumLanes(a: v128): i32 {
  const halves = i32x4.add(a, v128.shuffle<u32>(a, a, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** @inline */
export function storeFour<Sample>(at: usize, lanes: v128): void {
  if (sizeof<Sample>() === 1) v128.store32_lane(at, i8x16.narrow_i16x8_u(lanes, lanes), 0);
  else v128.store64_lane(at, lanes, 0);
}

/** Four samples from each of two places. */
/** @inline */
export function loadHalves<Sample>(low: usize, high: usize): v128 {
  if (sizeof<Sample>() === 1) return i16x8.extend_low_i8x16_u(v128.load32_lane(high, v128.load32_zero(low), 1));
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

/** @inline */
export function storeHalves<Sample>(low: usize, high: usize, lanes: v128): void {
  if (sizeof<Sample>() === 1) {
    const bytes = i8x16.narrow_i16x8_u(lanes, lanes);
    v128.store32_lane(low, bytes, 0);
    v128.store32_lane(high, bytes, 1);
  } else {
    v128.store64_lane(low, lanes, 0);
    v128.store64_lane(high, lanes, 1);
  }
}

/** The even lanes of `even` and the odd lanes of `odd`, each staying in its place. */
/** @inline */
export function checker(even: v128, odd: v128): v128 {
  return v128.shuffle<u16>(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
}
