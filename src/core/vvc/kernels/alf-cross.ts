// H.266 8.8.5.7: cross-component ALF, which corrects a row of chroma from the luma round it.

import { loadSample, storeSample } from "../../base/kernels/samples";
import { checker, clamp16, loadWide, splat16, storeWide, zipHigh64, zipLow16 } from "../../base/kernels/vector";
import { clip3, lowBits } from "../../base/math";
import { ROW } from "./alf-patch";
import { storeFour } from "./lanes";

/** Eight 16-bit weights, in the pairs that the vector kernel multiplies at once. */
@unmanaged
export class CrossFilter {
  above: i16;
  right: i16;
  left: i16;
  /** Minus the sum of the others. */
  centre: i16;
  belowLeft: i16;
  below: i16;
  twoBelow: i16;
  belowRight: i16;
}
export const CROSS_FILTER_BYTES: usize = offsetof<CrossFilter>();

/** @inline */
function everyOther(samples: i64): i64 {
  return samples & 0x0000ffff0000ffff;
}

/** @inline */
function correct<Sample>(at: usize, sum: i32, half: i32): void {
  storeSample<Sample>(at, clip3(0, 2 * half - 1, loadSample<Sample>(at) + clip3(-half, half - 1, (sum + 64) >> 7)));
}

function alfCrossScalar<Sample>(
  to: usize,
  luma: usize,
  width: i32,
  reach: i32,
  shiftX: i32,
  filter: CrossFilter,
  bitDepth: i32,
): void {
  const half = 1 << (bitDepth - 1);
  const near = reach ? ROW : 0;
  const far = reach * ROW;
  const apart = shiftX ? sizeof<Sample>() : 2 * sizeof<Sample>();
  let x = 0;
  do {
    // Two luma samples that lie two apart share an integer. Without subsampling they are not next in chroma either.
    const first = shiftX ? x : x - ((x >> 1) & 1);
    const at = luma - 2 + ((2 * first) << shiftX);
    const level = load<i64>(at);
    const below = load<i64>(at + near);
    let sums = everyOther(level) * filter.left + everyOther(level >> 16) * filter.centre;
    sums += everyOther(below) * filter.belowLeft + everyOther(below >> 16) * filter.below;
    sums += everyOther(load<i64>(at, 4)) * filter.right + everyOther(load<i64>(at + near, 4)) * filter.belowRight;
    sums += everyOther(load<i64>(at - near, 2)) * filter.above + everyOther(load<i64>(at + far, 2)) * filter.twoBelow;
    correct<Sample>(to + first * sizeof<Sample>(), i32(sums), half);
    correct<Sample>(to + first * sizeof<Sample>() + apart, i32((sums - i32(sums)) >> 32), half);
    x += 2;
  } while (x < width);
}

/** The corrections at four luma samples that lie two apart, the first just right of `at`. */
/** @inline */
function corrections(at: usize, near: usize, far: usize, w0: v128, w1: v128, w2: v128, w3: v128, round: v128): v128 {
  const upper = i32x4.dot_i16x8_s(checker(v128.load(at - near, 2), v128.load(at, 2)), w0);
  const level = i32x4.add(i32x4.dot_i16x8_s(v128.load(at), w1), i32x4.dot_i16x8_s(v128.load(at + near), w2));
  const lower = i32x4.dot_i16x8_s(checker(v128.load(at + far, 2), v128.load(at + near, 2)), w3);
  return i32x4.shr_s(i32x4.add(i32x4.add(upper, level), i32x4.add(lower, round)), 7);
}

function alfCrossSimd<Sample>(
  to: usize,
  luma: usize,
  width: i32,
  reach: i32,
  shiftX: i32,
  filter: CrossFilter,
  bitDepth: i32,
): void {
  const near = reach ? ROW : 0;
  const far = reach * ROW;
  const w0 = v128.load32_splat(changetype<usize>(filter));
  const w1 = v128.load32_splat(changetype<usize>(filter), 4);
  const w2 = v128.load32_splat(changetype<usize>(filter), 8);
  const w3 = v128.load32_splat(changetype<usize>(filter), 12);
  const round = i32x4.splat(64);
  const peak = splat16(lowBits(bitDepth));
  const highest = i16x8.shr_u(peak, 1);
  const lowest = v128.not(highest);
  const subsampled = !FULL_CHROMA || shiftX !== 0;
  let x = 0;
  do {
    const at = luma - 2 + ((2 * x) << shiftX);
    const first = corrections(at, near, far, w0, w1, w2, w3, round);
    let change = i16x8.narrow_i32x4_s(first, corrections(at + (subsampled ? 16 : 2), near, far, w0, w1, w2, w3, round));
    if (!subsampled) change = zipLow16(change, zipHigh64(change, change));
    const sum = i16x8.add(loadWide<Sample>(to), clamp16(change, lowest, highest));
    const corrected = clamp16(sum, i16x8.splat(0), peak);
    if (x + 8 <= width) storeWide<Sample>(to, corrected);
    else storeFour<Sample>(to, corrected);
    to += 8 * sizeof<Sample>();
    x += 8;
  } while (x < width);
}

/** `luma` is in a patch, and `reach`, 0 to 2, is how many rows away the taps may go. `width` is a multiple of 4. */
/** @inline */
export function alfCross<Sample>(
  to: usize,
  luma: usize,
  width: i32,
  reach: i32,
  shiftX: i32,
  filter: CrossFilter,
  bitDepth: i32,
): void {
  if (SIMD) alfCrossSimd<Sample>(to, luma, width, reach, shiftX, filter, bitDepth);
  else alfCrossScalar<Sample>(to, luma, width, reach, shiftX, filter, bitDepth);
}
