// Prediction (6.4.1, 6.4.2). `pixels` is the group's place in the current line, and `above` in the line above.
// `steps` holds each component's quantiser step less one.
import { BASE, HAS_ABOVE, HIGH, LOW, MAXIMUM } from "./group";
import { clamp, laneAt, laneMask, sampleAt, setLane } from "./lanes";

/** A sample of the line above, low-pass filtered by no more than half a quantiser step. */
/** @inline */
function blendScalar(above: usize, pixel: i32, lane: i32, half: i32): i32 {
  const centre = sampleAt(above, pixel, lane);
  const filtered = (sampleAt(above, pixel - 1, lane) + 2 * centre + sampleAt(above, pixel + 1, lane) + 2) >> 2;
  return clamp(filtered, centre - half, centre + half);
}

function predictMedianScalar(group: usize, pixels: usize, above: usize, steps: usize, isLeftmost: bool): void {
  for (let lane = 0; lane < 4; lane++) {
    const left = sampleAt(pixels, -1, lane);
    const hasAbove = laneAt(group + HAS_ABOVE, lane) !== 0;
    const half = (laneAt(steps, lane) + 1) >> 1;
    const corner = isLeftmost ? left : blendScalar(above, -1, lane, half);
    let low = hasAbove ? left : 0;
    let high = hasAbove ? left : laneAt(group + MAXIMUM, lane);
    for (let i = 0; i < 3; i++) {
      const upper = hasAbove ? blendScalar(above, i, lane, half) : corner;
      if (hasAbove) {
        low = min(low, upper);
        high = max(high, upper);
      }
      const at = group + (i << 4);
      setLane(at + BASE, lane, left + upper - corner);
      setLane(at + LOW, lane, low);
      setLane(at + HIGH, lane, high);
    }
  }
}

/** @inline */
function blendSimd(before: v128, centre: v128, after: v128, half: v128): v128 {
  // Equal to (before + 2 * centre + after + 2) >> 2, without leaving 16 bits.
  const outer = i16x8.sub(i16x8.avgr_u(before, after), v128.and(v128.xor(before, after), i16x8.splat(1)));
  const filtered = i16x8.avgr_u(outer, centre);
  return i16x8.min_u(i16x8.max_u(filtered, i16x8.sub_sat_u(centre, half)), i16x8.add_sat_u(centre, half));
}

/** @inline */
function storePrediction(at: usize, base: v128, low: v128, high: v128): void {
  v128.store(at, base, BASE);
  v128.store(at, low, LOW);
  v128.store(at, high, HIGH);
}

/** @inline */
function predictMedianSimd(group: usize, pixels: usize, above: usize, steps: usize, isLeftmost: bool): void {
  const step = v128.load(steps);
  const half = i16x8.avgr_u(i16x8.narrow_i32x4_u(step, step), i16x8.splat(0));
  const from = above - 16;
  const near = blendSimd(v128.load(from), v128.load(from, 8), v128.load(from, 16), half);
  const far = blendSimd(v128.load(from, 16), v128.load(from, 24), v128.load(from, 32), half);
  const left = v128.load16x4_u(pixels - 8);
  const hasAbove = v128.load(group, HAS_ABOVE);
  const corner = v128.and(isLeftmost ? left : i32x4.extend_low_i16x8_u(near), hasAbove);
  const upper0 = v128.and(i32x4.extend_high_i16x8_u(near), hasAbove);
  const upper1 = v128.and(i32x4.extend_low_i16x8_u(far), hasAbove);
  const upper2 = v128.and(i32x4.extend_high_i16x8_u(far), hasAbove);
  const gradient = i32x4.sub(left, corner);
  let low = i32x4.min_s(left, upper0);
  let high = i32x4.max_s(v128.or(left, v128.andnot(v128.load(group, MAXIMUM), hasAbove)), upper0);
  storePrediction(group, i32x4.add(gradient, upper0), low, high);
  low = i32x4.min_s(low, upper1);
  high = i32x4.max_s(high, upper1);
  storePrediction(group + 16, i32x4.add(gradient, upper1), low, high);
  storePrediction(group + 32, i32x4.add(gradient, upper2), i32x4.min_s(low, upper2), i32x4.max_s(high, upper2));
}

/** Modified median-adaptive prediction, or prediction from the left where there is no line above. */
/** @inline */
export function predictMedian(group: usize, pixels: usize, above: usize, steps: usize, isLeftmost: bool): void {
  if (SIMD) predictMedianSimd(group, pixels, above, steps, isLeftmost);
  else predictMedianScalar(group, pixels, above, steps, isLeftmost);
}

function predictBlockScalar(group: usize, reference: usize, lanes: i32): void {
  for (let lane = 0; (lanes >> lane) & 1; lane++) {
    for (let i = 0; i < 3; i++) {
      setLane(group + LOW + (i << 4), lane, sampleAt(reference, i, lane));
      setLane(group + HIGH + (i << 4), lane, sampleAt(reference, i, lane));
    }
  }
}

/** @inline */
function predictBlockSimd(group: usize, reference: usize, lanes: i32): void {
  const chosen = laneMask(lanes);
  for (let i = 0; i < 3; i++) {
    const at = group + (i << 4);
    const value = v128.load16x4_u(reference + (i << 3));
    v128.store(at, v128.bitselect(value, v128.load(at, LOW), chosen), LOW);
    v128.store(at, v128.bitselect(value, v128.load(at, HIGH), chosen), HIGH);
  }
}

/** Pins the predictions of the first few lanes, a bit each in `lanes`, to three earlier pixels. */
/** @inline */
export function predictBlock(group: usize, reference: usize, lanes: i32): void {
  if (SIMD) predictBlockSimd(group, reference, lanes);
  else predictBlockScalar(group, reference, lanes);
}
