// Prediction (6.4.1 to 6.4.3). `pixels` is the group's place in the current line, and `above` in the line above.
// Median prediction comes first, and the other kinds then take its place in some lanes, a bit each in `lanes`.
import { BASE, HIGH, LOW, MAXIMUM } from "./group";
import { clamp, laneAt, laneMask, SAMPLE_ONES, sampleAt, sampleOf, setLane } from "./lanes";
import { HALF_STEPS, Quantizer, STEPS } from "./quantizer";

/** @inline */
function setPrediction(at: usize, lane: i32, base: i32, low: i32, high: i32): void {
  setLane(at + BASE, lane, base);
  setLane(at + LOW, lane, low);
  setLane(at + HIGH, lane, high);
}

/** A sample of the line above, low-pass filtered by no more than half a quantiser step. */
/** @inline */
function blendScalar(above: usize, pixel: i32, lane: i32, half: i32): i32 {
  const centre = sampleAt(above, pixel, lane);
  const filtered = (sampleAt(above, pixel - 1, lane) + 2 * centre + sampleAt(above, pixel + 1, lane) + 2) >> 2;
  return clamp(filtered, centre - half, centre + half);
}

function predictMedianScalar(group: usize, pixels: usize, above: usize, quantizer: Quantizer, isLeftmost: bool): void {
  for (let lane = 0; lane < 4; lane++) {
    const left = sampleAt(pixels, -1, lane);
    const half = quantizer.halfStep(lane);
    const corner = isLeftmost ? left : blendScalar(above, -1, lane, half);
    let low = left;
    let high = left;
    for (let i = 0; i < 3; i++) {
      const upper = blendScalar(above, i, lane, half);
      low = min(low, upper);
      high = max(high, upper);
      setPrediction(group + (i << 4), lane, left + upper - corner, low, high);
    }
  }
}

/** Two pixels of the line above, from the one at `above` on. */
/** @inline */
export function blendSimd(above: usize, quantizer: Quantizer): v128 {
  const before = v128.load(above - 8);
  const centre = v128.load(above - 8, 8);
  const after = v128.load(above - 8, 16);
  const half = quantizer.lanes(HALF_STEPS);
  // Equal to (before + 2 * centre + after + 2) >> 2, without leaving 16 bits.
  const outer = i16x8.sub(i16x8.avgr_u(before, after), v128.and(v128.xor(before, after), v128.load(SAMPLE_ONES)));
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
function predictMedianSimd(group: usize, pixels: usize, above: usize, quantizer: Quantizer, isLeftmost: bool): void {
  const near = blendSimd(above - 8, quantizer);
  const far = blendSimd(above + 8, quantizer);
  const left = v128.load16x4_u(pixels - 8);
  const upper0 = i32x4.extend_high_i16x8_u(near);
  const upper1 = i32x4.extend_low_i16x8_u(far);
  const upper2 = i32x4.extend_high_i16x8_u(far);
  const gradient = i32x4.sub(left, isLeftmost ? left : i32x4.extend_low_i16x8_u(near));
  let low = i32x4.min_s(left, upper0);
  let high = i32x4.max_s(left, upper0);
  storePrediction(group, i32x4.add(gradient, upper0), low, high);
  low = i32x4.min_s(low, upper1);
  high = i32x4.max_s(high, upper1);
  storePrediction(group + 16, i32x4.add(gradient, upper1), low, high);
  storePrediction(group + 32, i32x4.add(gradient, upper2), i32x4.min_s(low, upper2), i32x4.max_s(high, upper2));
}

/** Modified median-adaptive prediction. */
/** @inline */
export function predictMedian(group: usize, pixels: usize, above: usize, quantizer: Quantizer, isLeftmost: bool): void {
  if (SIMD) predictMedianSimd(group, pixels, above, quantizer, isLeftmost);
  else predictMedianScalar(group, pixels, above, quantizer, isLeftmost);
}

/** For components with no line above. That is a line or two of a slice, so there is no vector form. */
/** @noinline */
export function predictFromLeft(group: usize, pixels: usize, lanes: i32): void {
  for (let left = lanes; left !== 0; left &= left - 1) {
    const lane = ctz(left);
    const maximum = laneAt(group + MAXIMUM, lane);
    for (let i = 0; i < 3; i++) setPrediction(group + (i << 4), lane, sampleAt(pixels, -1, lane), 0, maximum);
  }
}

/** @inline */
function pinScalar(at: usize, lane: i32, value: i32): void {
  setLane(at + LOW, lane, value);
  setLane(at + HIGH, lane, value);
}

/** @inline */
function pinSimd(at: usize, chosen: v128, values: v128): void {
  v128.store(at, v128.bitselect(values, v128.load(at, LOW), chosen), LOW);
  v128.store(at, v128.bitselect(values, v128.load(at, HIGH), chosen), HIGH);
}

/** Pins the prediction of a pixel past the end of the line to its source, which leaves it no residual and no error. */
export function predictExactly(group: usize, source: usize, pixel: i32): void {
  for (let lane = 0; lane < 4; lane++) pinScalar(group + (pixel << 4), lane, sampleAt(source, pixel, lane));
}

/** Pins the predictions of the first few lanes to three earlier pixels. */
export function predictBlock(group: usize, reference: usize, lanes: i32): void {
  if (SIMD) {
    const chosen = laneMask(lanes);
    pinSimd(group, chosen, v128.load16x4_u(reference));
    pinSimd(group + 16, chosen, v128.load16x4_u(reference, 8));
    pinSimd(group + 32, chosen, v128.load16x4_u(reference, 16));
    return;
  }
  for (let lane = 0; (lanes >> lane) & 1; lane++) {
    for (let i = 0; i < 3; i++) pinScalar(group + (i << 4), lane, sampleAt(reference, i, lane));
  }
}

/** Pins predictions to the midpoint, which is dithered by the low bits of the `previous` pixel (6.4.3). */
export function predictMidpoint(group: usize, quantizer: Quantizer, previous: u64, lanes: i32): void {
  if (SIMD) {
    const maximum = v128.load(group, MAXIMUM);
    const dither = v128.and(i32x4.extend_low_i16x8_u(i64x2.splat(previous)), quantizer.lanes(STEPS));
    const midpoint = i32x4.add(i32x4.sub(maximum, i32x4.shr_u(maximum, 1)), dither);
    const chosen = laneMask(lanes);
    pinSimd(group, chosen, midpoint);
    pinSimd(group + 16, chosen, midpoint);
    pinSimd(group + 32, chosen, midpoint);
    return;
  }
  for (let left = lanes; left !== 0; left &= left - 1) {
    const lane = ctz(left);
    const maximum = laneAt(group + MAXIMUM, lane);
    const midpoint = maximum - (maximum >> 1) + (sampleOf(previous, lane) & quantizer.lane(STEPS, lane));
    for (let i = 0; i < 3; i++) pinScalar(group + (i << 4), lane, midpoint);
  }
}
