// The sizes of delta-size unit variable-length coding (6.6.1). `quantizer` is three sets of lanes: each component's
// step less one, its level, and the size of its midpoint residuals, which no other residual reaches.
import { CODED_SIZES, EXPECTED_SIZES, NEXT_SIZES, PREDICTED_SIZES, RESIDUALS } from "./group";
import { bitLength, bitLengths, laneAt, laneMask, setLane, sumOfLanes } from "./lanes";

export const LEVELS: usize = 16;
export const LARGEST_SIZES: usize = 32;

function expectSizesScalar(group: usize, previous: usize, quantizer: usize): void {
  for (let lane = 0; lane < 4; lane++) {
    const change = laneAt(previous + LEVELS, lane) - laneAt(quantizer + LEVELS, lane);
    const size = min(laneAt(group + PREDICTED_SIZES, lane) + change, laneAt(quantizer + LARGEST_SIZES, lane) - 1);
    setLane(group + EXPECTED_SIZES, lane, max(size, 0));
  }
}

/** @inline */
function expectSizesSimd(group: usize, previous: usize, quantizer: usize): void {
  const change = i32x4.sub(v128.load(previous, LEVELS), v128.load(quantizer, LEVELS));
  const most = i32x4.add(v128.load(quantizer, LARGEST_SIZES), v128.not(i32x4.splat(0)));
  const size = i32x4.min_s(i32x4.add(v128.load(group, PREDICTED_SIZES), change), most);
  v128.store(group, i32x4.max_s(size, i32x4.splat(0)), EXPECTED_SIZES);
}

/** Adjusts the predicted sizes for the change of QP since the previous group. */
/** @inline */
export function expectSizes(group: usize, previous: usize, quantizer: usize): void {
  if (SIMD) expectSizesSimd(group, previous, quantizer);
  else expectSizesScalar(group, previous, quantizer);
}

/** The bits that a residual takes in two's complement; none for 0. */
/** @inline */
function sizeScalar(residual: i32, level: i32): i32 {
  return bitLength((residual ^ (residual << 1)) >> level);
}

function measureResidualsScalar(group: usize, quantizer: usize, midpoints: i32): i32 {
  let sum = 0;
  for (let lane = 0; lane < 4; lane++) {
    let needed = laneAt(quantizer + LARGEST_SIZES, lane);
    let next = needed;
    if (!((midpoints >> lane) & 1)) {
      const level = laneAt(quantizer + LEVELS, lane);
      const size0 = sizeScalar(laneAt(group + RESIDUALS, lane), level);
      const size1 = sizeScalar(laneAt(group + RESIDUALS + 16, lane), level);
      const size2 = sizeScalar(laneAt(group + RESIDUALS + 32, lane), level);
      needed = max(max(size0, size1), size2);
      next = (size0 + size1 + 2 * size2 + 2) >> 2;
    }
    setLane(group + NEXT_SIZES, lane, next);
    setLane(group + CODED_SIZES, lane, max(needed, laneAt(group + EXPECTED_SIZES, lane)));
    sum += needed;
  }
  return sum;
}

/** @inline */
function sizeSimd(residual: v128, levels: v128): v128 {
  return bitLengths(v128.xor(residual, i32x4.add(residual, residual)), levels);
}

/** @inline */
function measureResidualsSimd(group: usize, quantizer: usize, midpoints: i32): i32 {
  const levels = v128.load(quantizer, LEVELS);
  const size0 = sizeSimd(v128.load(group, RESIDUALS), levels);
  const size1 = sizeSimd(v128.load(group + 16, RESIDUALS), levels);
  const size2 = sizeSimd(v128.load(group + 32, RESIDUALS), levels);
  let needed = i32x4.max_s(i32x4.max_s(size0, size1), size2);
  let next = i16x8.avgr_u(i32x4.shr_u(i32x4.add(size0, size1), 1), size2);
  if (midpoints) {
    const chosen = laneMask(midpoints);
    needed = v128.bitselect(v128.load(quantizer, LARGEST_SIZES), needed, chosen);
    next = v128.bitselect(needed, next, chosen);
  }
  v128.store(group, next, NEXT_SIZES);
  v128.store(group, i32x4.max_s(needed, v128.load(group, EXPECTED_SIZES)), CODED_SIZES);
  return sumOfLanes(needed);
}

/**
 * Finds the size at which each unit is to be coded, and what it predicts for the next. Returns the sum of the sizes
 * that would have been enough.
 */
/** @inline */
export function measureResiduals(group: usize, quantizer: usize, midpoints: i32): i32 {
  return SIMD ? measureResidualsSimd(group, quantizer, midpoints) : measureResidualsScalar(group, quantizer, midpoints);
}

/** The units' residual bits, and the zeros of their prefixes. */
/** @inline */
export function countUnitBits(group: usize): i32 {
  if (SIMD) return sumOfLanes(i32x4.sub(i32x4.shl(v128.load(group, CODED_SIZES), 2), v128.load(group, EXPECTED_SIZES)));
  let bits = 0;
  for (let lane = 0; lane < 4; lane++)
    bits += 4 * laneAt(group + CODED_SIZES, lane) - laneAt(group + EXPECTED_SIZES, lane);
  return bits;
}

/** The units were coded, so their predictions stand. */
/** @inline */
export function keepNextSizes(group: usize): void {
  if (SIMD) {
    v128.store(group, v128.load(group, NEXT_SIZES), PREDICTED_SIZES);
  } else {
    for (let lane = 0; lane < 4; lane++) setLane(group + PREDICTED_SIZES, lane, laneAt(group + NEXT_SIZES, lane));
  }
}
