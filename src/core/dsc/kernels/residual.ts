// Quantisation and reconstruction (6.4.5, 6.4.6). `midpoints` has a bit for each lane that takes midpoint prediction.
// The vector forms also write the pixel after a group.
import { BASE, HIGH, LOW, MAXIMUM, RESIDUALS } from "./group";
import { clamp, laneAt, laneMask, sampleAt, setLane, setSample } from "./lanes";
import { blendSimd, predictMedian } from "./predict";
import { Quantizer, STEPS } from "./quantizer";

/** @inline */
function predictionScalar(at: usize, lane: i32, earlier: i32): i32 {
  return min(max(laneAt(at + BASE, lane) + earlier, laneAt(at + LOW, lane)), laneAt(at + HIGH, lane));
}

/** @inline */
function clampLanes(value: v128, low: v128, high: v128): v128 {
  return i32x4.min_s(i32x4.max_s(value, low), high);
}

/** @inline */
function firstPrediction(group: usize): v128 {
  return clampLanes(v128.load(group, BASE), v128.load(group, LOW), v128.load(group, HIGH));
}

/** @inline */
function laterPrediction(at: usize, earlier: v128): v128 {
  return clampLanes(i32x4.add(v128.load(at, BASE), earlier), v128.load(at, LOW), v128.load(at, HIGH));
}

/** @inline */
function storePixels(pixels: usize, first: v128, second: v128, third: v128, maximum: v128): void {
  const last = i32x4.min_s(third, maximum);
  v128.store(pixels, i16x8.narrow_i32x4_u(i32x4.min_s(first, maximum), i32x4.min_s(second, maximum)));
  v128.store(pixels, i16x8.narrow_i32x4_u(last, last), 16);
}

function reconstructScalar(group: usize, pixels: usize): void {
  for (let lane = 0; lane < 4; lane++) {
    const maximum = laneAt(group + MAXIMUM, lane);
    let earlier = 0;
    for (let i = 0; i < 3; i++) {
      const at = group + (i << 4);
      const residual = laneAt(at + RESIDUALS, lane);
      setSample(pixels, i, lane, clamp(predictionScalar(at, lane, earlier) + residual, 0, maximum));
      earlier += residual;
    }
  }
}

/** @inline */
function reconstructSimd(group: usize, pixels: usize): void {
  const residual0 = v128.load(group, RESIDUALS);
  const residual1 = v128.load(group, RESIDUALS + 16);
  const residual2 = v128.load(group, RESIDUALS + 32);
  const first = i32x4.add(firstPrediction(group), residual0);
  const second = i32x4.add(laterPrediction(group + 16, residual0), residual1);
  const third = i32x4.add(laterPrediction(group + 32, i32x4.add(residual0, residual1)), residual2);
  storePixels(pixels, first, second, third, v128.load(group, MAXIMUM));
}

/** Adds the group's residuals to its predictions, and writes three pixels. */
/** @inline */
export function reconstruct(group: usize, pixels: usize): void {
  if (SIMD) reconstructSimd(group, pixels);
  else reconstructScalar(group, pixels);
}

/** @inline */
function reconstructMedianSimd(group: usize, pixels: usize, above: usize, quantizer: Quantizer): void {
  const near = blendSimd(above - 8, quantizer);
  const far = blendSimd(above + 8, quantizer);
  const left = v128.load16x4_u(pixels - 8);
  const upper0 = i32x4.extend_high_i16x8_u(near);
  const upper1 = i32x4.extend_low_i16x8_u(far);
  const upper2 = i32x4.extend_high_i16x8_u(far);
  const residual0 = v128.load(group, RESIDUALS);
  const residual1 = v128.load(group, RESIDUALS + 16);

  let gradient = i32x4.sub(left, i32x4.extend_low_i16x8_u(near));
  let low = i32x4.min_s(left, upper0);
  let high = i32x4.max_s(left, upper0);
  const first = i32x4.add(clampLanes(i32x4.add(gradient, upper0), low, high), residual0);
  gradient = i32x4.add(gradient, residual0);
  low = i32x4.min_s(low, upper1);
  high = i32x4.max_s(high, upper1);
  const second = i32x4.add(clampLanes(i32x4.add(gradient, upper1), low, high), residual1);
  gradient = i32x4.add(gradient, residual1);
  const prediction = clampLanes(i32x4.add(gradient, upper2), i32x4.min_s(low, upper2), i32x4.max_s(high, upper2));
  storePixels(
    pixels,
    first,
    second,
    i32x4.add(prediction, v128.load(group, RESIDUALS + 32)),
    v128.load(group, MAXIMUM),
  );
}

/** `predictMedian` and `reconstruct` in one, which is all that most groups need. It is not for the first of a line. */
/** @inline */
export function reconstructMedian(group: usize, pixels: usize, above: usize, quantizer: Quantizer): void {
  if (SIMD) {
    reconstructMedianSimd(group, pixels, above, quantizer);
  } else {
    predictMedian(group, pixels, above, quantizer, false);
    reconstruct(group, pixels);
  }
}

/** Rounds to a multiple of the step, halves towards zero. */
/** @inline */
function roundScalar(error: i32, step: i32): i32 {
  return (error + (step >> 1) + (i32(error < 0) & step)) & ~step;
}

/** @inline */
function residualSimd(source: v128, prediction: v128, step: v128): v128 {
  const error = i32x4.sub(source, prediction);
  const biased = i32x4.add(error, i32x4.shr_u(step, 1));
  return v128.and(i32x4.add(biased, v128.and(i32x4.shr_u(error, 31), step)), v128.not(step));
}

function quantizeScalar(group: usize, source: usize, pixels: usize, quantizer: Quantizer): i32 {
  let tooLarge = 0;
  for (let lane = 0; lane < 4; lane++) {
    const maximum = laneAt(group + MAXIMUM, lane);
    const step = quantizer.lane(STEPS, lane);
    let earlier = 0;
    let spread = 0;
    for (let i = 0; i < 3; i++) {
      const at = group + (i << 4);
      const prediction = predictionScalar(at, lane, earlier);
      const residual = roundScalar(sampleAt(source, i, lane) - prediction, step);
      setLane(at + RESIDUALS, lane, residual);
      setSample(pixels, i, lane, clamp(prediction + residual, 0, maximum));
      earlier += residual;
      spread |= residual ^ (residual << 1);
    }
    tooLarge |= i32(spread > maximum >> 1) << lane;
  }
  return tooLarge;
}

/** As long as the residual is in two's complement. */
/** @inline */
export function spreadOf(residual: v128): v128 {
  return v128.xor(residual, i32x4.add(residual, residual));
}

/** @inline */
function quantizeSimd(group: usize, source: usize, pixels: usize, quantizer: Quantizer): i32 {
  const step = quantizer.lanes(STEPS);
  const prediction0 = firstPrediction(group);
  const firstTwo = v128.load(source);
  const residual0 = residualSimd(i32x4.extend_low_i16x8_u(firstTwo), prediction0, step);
  const prediction1 = laterPrediction(group + 16, residual0);
  const residual1 = residualSimd(i32x4.extend_high_i16x8_u(firstTwo), prediction1, step);
  const prediction2 = laterPrediction(group + 32, i32x4.add(residual0, residual1));
  const residual2 = residualSimd(i32x4.extend_low_i16x8_u(v128.load(source, 16)), prediction2, step);
  v128.store(group, residual0, RESIDUALS);
  v128.store(group, residual1, RESIDUALS + 16);
  v128.store(group, residual2, RESIDUALS + 32);
  const maximum = v128.load(group, MAXIMUM);
  const first = i32x4.add(prediction0, residual0);
  storePixels(pixels, first, i32x4.add(prediction1, residual1), i32x4.add(prediction2, residual2), maximum);
  const spread = v128.or(v128.or(spreadOf(residual0), spreadOf(residual1)), spreadOf(residual2));
  return i32x4.bitmask(i32x4.gt_s(spread, i32x4.shr_u(maximum, 1)));
}

/**
 * Finds the residuals of three source pixels, and writes the pixels that they give. Returns the lanes for which
 * midpoint prediction is no dearer.
 */
/** @inline */
export function quantize(group: usize, source: usize, pixels: usize, quantizer: Quantizer): i32 {
  return SIMD ? quantizeSimd(group, source, pixels, quantizer) : quantizeScalar(group, source, pixels, quantizer);
}

function quantizeMidpointScalar(group: usize, source: usize, quantizer: Quantizer, midpoints: i32): void {
  for (let left = midpoints; left !== 0; left &= left - 1) {
    const lane = ctz(left);
    const reach = laneAt(group + MAXIMUM, lane) >> 1;
    const step = quantizer.lane(STEPS, lane);
    for (let i = 0; i < 3; i++) {
      const residual = roundScalar(sampleAt(source, i, lane) - laneAt(group + LOW + (i << 4), lane), step);
      setLane(group + RESIDUALS + (i << 4), lane, clamp(residual, ~reach, reach & ~step));
    }
  }
}

function quantizeMidpointSimd(group: usize, source: usize, quantizer: Quantizer, midpoints: i32): void {
  const reach = i32x4.shr_u(v128.load(group, MAXIMUM), 1);
  const step = quantizer.lanes(STEPS);
  const chosen = laneMask(midpoints);
  for (let i = 0; i < 3; i++) {
    const at = group + (i << 4);
    const rounded = residualSimd(v128.load16x4_u(source + (i << 3)), v128.load(at, LOW), step);
    const residual = clampLanes(rounded, v128.not(reach), v128.andnot(reach, step));
    v128.store(at, v128.bitselect(residual, v128.load(at, RESIDUALS), chosen), RESIDUALS);
  }
}

/** Replaces the residuals of the lanes that are pinned to the midpoint, and keeps them to the size that signals it. */
/** @inline */
export function quantizeMidpoint(group: usize, source: usize, quantizer: Quantizer, midpoints: i32): void {
  if (SIMD) quantizeMidpointSimd(group, source, quantizer, midpoints);
  else quantizeMidpointScalar(group, source, quantizer, midpoints);
}
