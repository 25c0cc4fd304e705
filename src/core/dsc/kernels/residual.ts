// Quantisation and reconstruction (6.4.3 to 6.4.6). `midpoints` has a bit for each lane that takes midpoint
// prediction, which dithers by the low bits of the `previous` pixel.
import { BASE, HIGH, LOW, MAXIMUM, RESIDUALS } from "./group";
import { clamp, laneAt, laneMask, sampleAt, sampleOf, setLane, setSample } from "./lanes";

/** @inline */
function predictionScalar(at: usize, lane: i32, earlier: i32): i32 {
  return clamp(laneAt(at + BASE, lane) + earlier, laneAt(at + LOW, lane), laneAt(at + HIGH, lane));
}

/** @inline */
function predictionSimd(at: usize, earlier: v128): v128 {
  return i32x4.min_s(i32x4.max_s(i32x4.add(v128.load(at, BASE), earlier), v128.load(at, LOW)), v128.load(at, HIGH));
}

/** @inline */
function midpointScalar(maximum: i32, step: i32, previous: i32): i32 {
  return maximum - (maximum >> 1) + (previous & step);
}

/** @inline */
function midpointSimd(maximum: v128, step: v128, previous: u64): v128 {
  const dither = v128.and(i32x4.extend_low_i16x8_u(i64x2.splat(previous)), step);
  return i32x4.add(i32x4.sub(maximum, i32x4.shr_u(maximum, 1)), dither);
}

function reconstructScalar(group: usize, pixels: usize, steps: usize, previous: u64, midpoints: i32): void {
  for (let lane = 0; lane < 4; lane++) {
    const maximum = laneAt(group + MAXIMUM, lane);
    const midpoint = midpointScalar(maximum, laneAt(steps, lane), sampleOf(previous, lane));
    let earlier = 0;
    for (let i = 0; i < 3; i++) {
      const at = group + (i << 4);
      const residual = laneAt(at + RESIDUALS, lane);
      const prediction = (midpoints >> lane) & 1 ? midpoint : predictionScalar(at, lane, earlier);
      setSample(pixels, i, lane, clamp(prediction + residual, 0, maximum));
      earlier += residual;
    }
  }
}

/** @inline */
function storeSum(pixel: usize, prediction: v128, residual: v128, maximum: v128): void {
  const sum = i32x4.min_s(i32x4.add(prediction, residual), maximum);
  v128.store64_lane(pixel, i16x8.narrow_i32x4_u(sum, sum), 0);
}

/** @inline */
function reconstructSimd(group: usize, pixels: usize, steps: usize, previous: u64, midpoints: i32): void {
  const maximum = v128.load(group, MAXIMUM);
  const residual0 = v128.load(group, RESIDUALS);
  const residual1 = v128.load(group + 16, RESIDUALS);
  let prediction0 = predictionSimd(group, i32x4.splat(0));
  let prediction1 = predictionSimd(group + 16, residual0);
  let prediction2 = predictionSimd(group + 32, i32x4.add(residual0, residual1));
  if (midpoints) {
    const midpoint = midpointSimd(maximum, v128.load(steps), previous);
    const chosen = laneMask(midpoints);
    prediction0 = v128.bitselect(midpoint, prediction0, chosen);
    prediction1 = v128.bitselect(midpoint, prediction1, chosen);
    prediction2 = v128.bitselect(midpoint, prediction2, chosen);
  }
  storeSum(pixels, prediction0, residual0, maximum);
  storeSum(pixels + 8, prediction1, residual1, maximum);
  storeSum(pixels + 16, prediction2, v128.load(group + 32, RESIDUALS), maximum);
}

/** Adds the group's residuals to its predictions, and writes three pixels. */
/** @inline */
export function reconstruct(group: usize, pixels: usize, steps: usize, previous: u64, midpoints: i32): void {
  if (SIMD) reconstructSimd(group, pixels, steps, previous, midpoints);
  else reconstructScalar(group, pixels, steps, previous, midpoints);
}

/** Rounds to a multiple of the step, halves towards zero. */
/** @inline */
function roundScalar(error: i32, step: i32): i32 {
  return (error + (step >> 1) + (i32(error < 0) & step)) & ~step;
}

/** @inline */
function roundSimd(error: v128, step: v128): v128 {
  const bias = i32x4.add(i32x4.shr_u(step, 1), v128.and(i32x4.shr_u(error, 31), step));
  return v128.andnot(i32x4.add(error, bias), step);
}

function quantizeScalar(group: usize, source: usize, count: i32, steps: usize): i32 {
  let tooLarge = 0;
  for (let lane = 0; lane < 4; lane++) {
    let earlier = 0;
    let spread = 0;
    for (let i = 0; i < 3; i++) {
      const at = group + (i << 4);
      const error = i < count ? sampleAt(source, i, lane) - predictionScalar(at, lane, earlier) : 0;
      const residual = roundScalar(error, laneAt(steps, lane));
      setLane(at + RESIDUALS, lane, residual);
      earlier += residual;
      spread |= residual ^ (residual << 1);
    }
    tooLarge |= i32(spread > laneAt(group + MAXIMUM, lane) >> 1) << lane;
  }
  return tooLarge;
}

/** @inline */
function quantizePixel(at: usize, source: usize, isInside: bool, earlier: v128, step: v128): v128 {
  let residual = i32x4.splat(0);
  if (isInside) residual = roundSimd(i32x4.sub(v128.load16x4_u(source), predictionSimd(at, earlier)), step);
  v128.store(at, residual, RESIDUALS);
  return residual;
}

/** As long as the residual is in two's complement. */
/** @inline */
function spreadOf(residual: v128): v128 {
  return v128.xor(residual, i32x4.add(residual, residual));
}

/** @inline */
function quantizeSimd(group: usize, source: usize, count: i32, steps: usize): i32 {
  const step = v128.load(steps);
  const residual0 = quantizePixel(group, source, true, i32x4.splat(0), step);
  const residual1 = quantizePixel(group + 16, source + 8, count > 1, residual0, step);
  const residual2 = quantizePixel(group + 32, source + 16, count > 2, i32x4.add(residual0, residual1), step);
  const spread = v128.or(v128.or(spreadOf(residual0), spreadOf(residual1)), spreadOf(residual2));
  return i32x4.bitmask(i32x4.gt_s(spread, i32x4.shr_u(v128.load(group, MAXIMUM), 1)));
}

/** Finds the residuals of `count` source pixels. Returns the lanes for which midpoint prediction is no dearer. */
/** @inline */
export function quantize(group: usize, source: usize, count: i32, steps: usize): i32 {
  return SIMD ? quantizeSimd(group, source, count, steps) : quantizeScalar(group, source, count, steps);
}

function quantizeMidpointScalar(
  group: usize,
  source: usize,
  count: i32,
  steps: usize,
  previous: u64,
  midpoints: i32,
): void {
  for (let lane = 0; lane < 4; lane++) {
    if (!((midpoints >> lane) & 1)) continue;
    const maximum = laneAt(group + MAXIMUM, lane);
    const step = laneAt(steps, lane);
    const midpoint = midpointScalar(maximum, step, sampleOf(previous, lane));
    for (let i = 0; i < count; i++) {
      const residual = roundScalar(sampleAt(source, i, lane) - midpoint, step);
      setLane(group + RESIDUALS + (i << 4), lane, clamp(residual, ~(maximum >> 1), (maximum >> 1) & ~step));
    }
  }
}

/** @inline */
function quantizeMidpointSimd(
  group: usize,
  source: usize,
  count: i32,
  steps: usize,
  previous: u64,
  midpoints: i32,
): void {
  const maximum = v128.load(group, MAXIMUM);
  const step = v128.load(steps);
  const midpoint = midpointSimd(maximum, step, previous);
  const reach = i32x4.shr_u(maximum, 1);
  const chosen = laneMask(midpoints);
  for (let i = 0; i < count; i++) {
    const at = group + (i << 4);
    const rounded = roundSimd(i32x4.sub(v128.load16x4_u(source + (i << 3)), midpoint), step);
    const residual = i32x4.min_s(i32x4.max_s(rounded, v128.not(reach)), v128.andnot(reach, step));
    v128.store(at, v128.bitselect(residual, v128.load(at, RESIDUALS), chosen), RESIDUALS);
  }
}

/** Replaces the residuals of some lanes by those from the midpoint, kept to the size that signals it. */
/** @inline */
export function quantizeMidpoint(
  group: usize,
  source: usize,
  count: i32,
  steps: usize,
  previous: u64,
  midpoints: i32,
): void {
  if (SIMD) quantizeMidpointSimd(group, source, count, steps, previous, midpoints);
  else quantizeMidpointScalar(group, source, count, steps, previous, midpoints);
}
