// What the encoder measures in order to decide: errors and flatness.
import { zipHigh64 } from "../../base/kernels/vector";
import { ERROR_SHIFTS, ERROR_WEIGHTS } from "./group";
import { bitLength, bitLengths, distance16, laneAt, lengthBias, ONES, sampleAt, sumOfLanes } from "./lanes";
import { Quantizer, STEPS } from "./quantizer";

export const enum Flatness {
  None,
  Somewhat,
  Very,
}

function errorBitsScalar(group: usize, a: usize, b: usize): i32 {
  let sum = 0;
  for (let lane = 0; lane < 4; lane++) {
    let worst = 0;
    for (let i = 0; i < 3; i++) worst |= abs(sampleAt(a, i, lane) - sampleAt(b, i, lane));
    sum += bitLength(worst >> laneAt(group + ERROR_SHIFTS, lane)) * laneAt(group + ERROR_WEIGHTS, lane);
  }
  return sum;
}

/** @inline */
function errorBitsSimd(group: usize, a: usize, b: usize): i32 {
  const firstTwo = distance16(v128.load(a), v128.load(b));
  const worst = v128.or(
    v128.or(firstTwo, zipHigh64(firstTwo, firstTwo)),
    distance16(v128.load(a, 16), v128.load(b, 16)),
  );
  const lengths = bitLengths(i32x4.extend_low_i16x8_u(worst), lengthBias(v128.load(group, ERROR_SHIFTS)));
  return sumOfLanes(i16x8.mul(lengths, v128.load(group, ERROR_WEIGHTS)));
}

/** The weighted sum over lanes of the length of the largest difference between two groups' pixels (6.5.3.2). */
/** @inline */
export function errorBits(group: usize, a: usize, b: usize): i32 {
  return SIMD ? errorBitsSimd(group, a, b) : errorBitsScalar(group, a, b);
}

function flatnessOfScalar(pixels: usize, count: i32, veryFlat: i32, quantizer: Quantizer): Flatness {
  let flatness = Flatness.Very;
  for (let lane = 0; lane < 4; lane++) {
    let low = 0xffff;
    let high = 0;
    for (let i = 0; i < count; i++) {
      low = min(low, sampleAt(pixels, i, lane));
      high = max(high, sampleAt(pixels, i, lane));
    }
    if (high - low <= veryFlat) continue;
    if (high - low > quantizer.lane(STEPS, lane) + 1) return Flatness.None;
    flatness = Flatness.Somewhat;
  }
  return flatness;
}

/** @inline */
function flatnessOfSimd(pixels: usize, count: i32, veryFlat: i32, quantizer: Quantizer): Flatness {
  const first = v128.load(pixels);
  const second = v128.load(pixels, 16);
  const last = v128.load(pixels + ((count - 2) << 3));
  const low = i16x8.min_u(i16x8.min_u(first, second), last);
  const high = i16x8.max_u(i16x8.max_u(first, second), last);
  const range = i32x4.extend_low_i16x8_u(
    i16x8.sub(
      i16x8.max_u(high, v128.shuffle<u32>(high, high, 2, 3, 0, 1)),
      i16x8.min_u(low, v128.shuffle<u32>(low, low, 2, 3, 0, 1)),
    ),
  );
  const notVery = i32x4.gt_s(range, i32x4.splat(veryFlat));
  const notSomewhat = v128.and(notVery, i32x4.gt_s(range, i32x4.add(quantizer.lanes(STEPS), v128.load(ONES))));
  return Flatness.Very - i32(v128.any_true(notVery)) - i32(v128.any_true(notSomewhat));
}

/** Whether four or six pixels stay within `veryFlat` of each other, or else within a quantiser step (6.8.5.1). */
/** @inline */
export function flatnessOf(pixels: usize, count: i32, veryFlat: i32, quantizer: Quantizer): Flatness {
  return SIMD
    ? flatnessOfSimd(pixels, count, veryFlat, quantizer)
    : flatnessOfScalar(pixels, count, veryFlat, quantizer);
}
