// The sizes of delta-size unit variable-length coding (6.6.1).
import { CODED_SIZES, EXPECTED_SIZES, NEXT_SIZES, PREDICTED_SIZES, PREVIOUS_LEVELS, RESIDUALS } from "./group";
import { bitLength, bitLengths, laneAt, laneMask, lengthBias, setLane, sumOfLanes } from "./lanes";
import { LARGEST_SIZES, LEVELS, MIDPOINT_SIZES, Quantizer } from "./quantizer";
import { spreadOf } from "./residual";

function expectSizesScalar(group: usize, quantizer: Quantizer): void {
  for (let lane = 0; lane < 4; lane++) {
    const level = quantizer.lane(LEVELS, lane);
    const size = laneAt(group + PREDICTED_SIZES, lane) + laneAt(group + PREVIOUS_LEVELS, lane) - level;
    setLane(group + EXPECTED_SIZES, lane, min(max(size, 0), quantizer.lane(LARGEST_SIZES, lane)));
    setLane(group + PREVIOUS_LEVELS, lane, level);
  }
}

/** @inline */
function expectSizesSimd(group: usize, quantizer: Quantizer): void {
  const levels = quantizer.lanes(LEVELS);
  const size = i16x8.sub_sat_u(i32x4.add(v128.load(group, PREDICTED_SIZES), v128.load(group, PREVIOUS_LEVELS)), levels);
  v128.store(group, i32x4.min_s(size, quantizer.lanes(LARGEST_SIZES)), EXPECTED_SIZES);
  v128.store(group, levels, PREVIOUS_LEVELS);
}

/** Adjusts the predicted sizes for the change of QP since the previous group. */
/** @inline */
export function expectSizes(group: usize, quantizer: Quantizer): void {
  if (SIMD) expectSizesSimd(group, quantizer);
  else expectSizesScalar(group, quantizer);
}

/** The bits that a residual takes in two's complement; none for 0. */
/** @inline */
function sizeScalar(residual: i32, level: i32): i32 {
  return bitLength((residual ^ (residual << 1)) >> level);
}

function measureResidualsScalar(group: usize, quantizer: Quantizer, midpoints: i32, isFinal: bool): i32 {
  let sum = 0;
  for (let lane = 0; lane < 4; lane++) {
    let needed = quantizer.lane(MIDPOINT_SIZES, lane);
    let next = needed;
    if (!((midpoints >> lane) & 1)) {
      const level = quantizer.lane(LEVELS, lane);
      const size0 = sizeScalar(laneAt(group + RESIDUALS, lane), level);
      const size1 = sizeScalar(laneAt(group + RESIDUALS + 16, lane), level);
      const size2 = sizeScalar(laneAt(group + RESIDUALS + 32, lane), level);
      needed = max(max(size0, size1), size2);
      next = (size0 + size1 + 2 * size2 + 2) >> 2;
    }
    setLane(group + (isFinal ? PREDICTED_SIZES : NEXT_SIZES), lane, next);
    if (!isFinal) setLane(group + CODED_SIZES, lane, max(needed, laneAt(group + EXPECTED_SIZES, lane)));
    sum += needed;
  }
  return sum;
}

/** @inline */
function measureResidualsSimd(group: usize, quantizer: Quantizer, midpoints: i32, isFinal: bool): i32 {
  const bias = lengthBias(quantizer.lanes(LEVELS));
  const size0 = bitLengths(spreadOf(v128.load(group, RESIDUALS)), bias);
  const size1 = bitLengths(spreadOf(v128.load(group, RESIDUALS + 16)), bias);
  const size2 = bitLengths(spreadOf(v128.load(group, RESIDUALS + 32)), bias);
  const least = v128.and(quantizer.lanes(MIDPOINT_SIZES), laneMask(midpoints));
  const needed = i32x4.max_s(i32x4.max_s(size0, size1), i32x4.max_s(size2, least));
  const next = i32x4.max_s(i16x8.avgr_u(i32x4.shr_u(i32x4.add(size0, size1), 1), size2), least);
  v128.store(group + (isFinal ? PREDICTED_SIZES : NEXT_SIZES), next);
  if (!isFinal) v128.store(group, i32x4.max_s(needed, v128.load(group, EXPECTED_SIZES)), CODED_SIZES);
  return sumOfLanes(needed);
}

/**
 * Finds what each unit predicts for the next, and returns the sum of the sizes that would be enough. Units that are not
 * `isFinal` have yet to be written: they get the sizes to be coded at, and their predictions wait for `keepNextSizes`.
 */
/** @inline */
export function measureResiduals(group: usize, quantizer: Quantizer, midpoints: i32, isFinal: bool): i32 {
  return SIMD
    ? measureResidualsSimd(group, quantizer, midpoints, isFinal)
    : measureResidualsScalar(group, quantizer, midpoints, isFinal);
}

/** The units were coded, so their predictions stand. */
/** @inline */
export function keepNextSizes(group: usize): void {
  if (SIMD) {
    v128.store(group, v128.load(group, NEXT_SIZES), PREDICTED_SIZES);
  } else {
    store<u64>(group, load<u64>(group, NEXT_SIZES), PREDICTED_SIZES);
    store<u64>(group, load<u64>(group, NEXT_SIZES + 8), PREDICTED_SIZES + 8);
  }
}
