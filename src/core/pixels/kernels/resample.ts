// A separable filter. Between its passes samples have 14 bits, which leaves room for the overshoot at an edge.
import { loadSample, storeSample } from "../../base/kernels/samples";
import {
  dot,
  loadWide,
  splat16,
  storeWide,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from "../../base/kernels/vector";
import { clip3, clipToI16, lowBits } from "../../base/math";

export const WEIGHT_BITS: i32 = 14;
const WORKING_BITS: i32 = 14;

export function toWorkingDepth<Sample>(to: usize, from: usize, depth: i32, count: i32): void {
  const end = to + 2 * count;
  if (SIMD) {
    do {
      v128.store(to, i16x8.shr_u(i16x8.shl(loadWide<Sample>(from), 16 - depth), 16 - WORKING_BITS));
      from += 8 * sizeof<Sample>();
      to += 16;
    } while (to < end);
    return;
  }
  for (; to < end; to += 2, from += sizeof<Sample>()) {
    store<i16>(to, ((loadSample<Sample>(from) << (16 - depth)) & 0xffff) >> (16 - WORKING_BITS));
  }
}

/** Four sums, one of each vector's lanes. */
/** @inline */
function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = i32x4.add(zipLow32(a, b), zipHigh32(a, b));
  const second = i32x4.add(zipLow32(c, d), zipHigh32(c, d));
  return i32x4.add(zipLow64(first, second), zipHigh64(first, second));
}

/**
 * For each output, `starts` has the address of its first sample and `weights` has `pitch` bytes: `taps` weights, and
 * zeros up to a whole vector.
 */
export function filterAcross(to: usize, starts: usize, weights: usize, pitch: usize, taps: i32, count: i32): void {
  if (SIMD) {
    for (; count >= 4; count -= 4, to += 8, starts += 16, weights += 3 * pitch) {
      let a = i32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      let offset: usize = 0;
      do {
        a = i32x4.add(a, dot(v128.load(load<usize>(starts) + offset), v128.load(weights)));
        b = i32x4.add(b, dot(v128.load(load<usize>(starts, 4) + offset), v128.load(weights + pitch)));
        c = i32x4.add(c, dot(v128.load(load<usize>(starts, 8) + offset), v128.load(weights + 2 * pitch)));
        d = i32x4.add(d, dot(v128.load(load<usize>(starts, 12) + offset), v128.load(weights + 3 * pitch)));
        weights += 16;
        offset += 16;
      } while (offset < pitch);
      const sums = i32x4.shr_s(i32x4.add(sumEach(a, b, c, d), i32x4.splat(1 << (WEIGHT_BITS - 1))), WEIGHT_BITS);
      v128.store64_lane(to, i16x8.narrow_i32x4_s(sums, sums), 0);
    }
  }
  for (; count > 0; count--, to += 2, starts += 4, weights += pitch) {
    const samples = load<usize>(starts);
    let sum = 1 << (WEIGHT_BITS - 1);
    for (let at = 0; at < 2 * taps; at += 2) sum += i32(load<i16>(samples + at)) * i32(load<i16>(weights + at));
    store<i16>(to, clipToI16(sum >> WEIGHT_BITS));
  }
}

/** Sums an even number of rows, `pitch` bytes apart, each by its weight. */
export function filterDown<Sample>(
  to: usize,
  rows: usize,
  pitch: usize,
  weights: usize,
  taps: i32,
  depth: i32,
  count: i32,
): void {
  const shift = WORKING_BITS + WEIGHT_BITS - depth;
  const end = rows + 2 * count;
  const lastWeight = weights + 2 * taps;
  if (SIMD) {
    const half = i32x4.splat(1 << (shift - 1));
    const peak = splat16(lowBits(depth));
    do {
      let low = half;
      let high = half;
      for (let row = rows, weight = weights; weight < lastWeight; row += 2 * pitch, weight += 4) {
        const pair = v128.load32_splat(weight);
        low = i32x4.add(low, dot(zipLow16(v128.load(row), v128.load(row + pitch)), pair));
        high = i32x4.add(high, dot(zipHigh16(v128.load(row), v128.load(row + pitch)), pair));
      }
      storeWide<Sample>(to, i16x8.min_u(i16x8.narrow_i32x4_u(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift)), peak));
      to += 8 * sizeof<Sample>();
      rows += 16;
    } while (rows < end);
    return;
  }
  for (; rows < end; rows += 2, to += sizeof<Sample>()) {
    let sum = 1 << (shift - 1);
    for (let row = rows, weight = weights; weight < lastWeight; row += pitch, weight += 2) {
      sum += i32(load<i16>(row)) * i32(load<i16>(weight));
    }
    storeSample<Sample>(to, clip3(0, lowBits(depth), sum >> shift));
  }
}
