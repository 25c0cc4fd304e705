// Small steps that several kernels share. Every shuffle here is a single instruction on SSE4 and on NEON.

import { clamp16, splat16, zipHigh32, zipHigh64, zipLow32, zipLow64 } from "../../base/kernels/vector";

/** Element `index` of an array of 16-bit samples. The index may be negative. */
/** @inline */
export function sampleAt(samples: usize, index: i32): i32 {
  return i32(load<u16>(samples + usize(index << 1)));
}

/** @inline */
export function setSample(samples: usize, index: i32, value: i32): void {
  store<u16>(samples + usize(index << 1), value);
}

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
  return v128.shuffle<u16>(low, i32x4.shl(odd, 16 - shift), 0, 9, 2, 11, 4, 13, 6, 15);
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
