// What the encoder measures in order to decide: errors and flatness.
import { bitLength, bitLengths, distance16, laneAt, sampleAt, sumOfLanes } from "./lanes";

export const enum Flatness {
  None,
  Somewhat,
  Very,
}

function errorBitsScalar(a: usize, b: usize, count: i32, shift: i32, doublesFirst: bool): i32 {
  let sum = 0;
  for (let lane = 0; lane < 4; lane++) {
    let worst = 0;
    for (let i = 0; i < count; i++) worst |= abs(sampleAt(a, i, lane) - sampleAt(b, i, lane));
    sum += bitLength(worst >> shift) << i32(doublesFirst && lane === 0);
  }
  return sum;
}

/** @inline */
function errorBitsSimd(a: usize, b: usize, count: i32, shift: i32, doublesFirst: bool): i32 {
  let worst = distance16(v128.load64_zero(a), v128.load64_zero(b));
  if (count > 1) worst = v128.or(worst, distance16(v128.load64_zero(a, 8), v128.load64_zero(b, 8)));
  if (count > 2) worst = v128.or(worst, distance16(v128.load64_zero(a, 16), v128.load64_zero(b, 16)));
  const lengths = bitLengths(i32x4.extend_low_i16x8_u(worst), i32x4.splat(shift));
  return sumOfLanes(lengths) + (doublesFirst ? i32x4.extract_lane(lengths, 0) : 0);
}

/** The sum over lanes of the length of the largest difference in one to three pixels, without its `shift` low bits. */
/** @inline */
export function errorBits(a: usize, b: usize, count: i32, shift: i32, doublesFirst: bool): i32 {
  return SIMD ? errorBitsSimd(a, b, count, shift, doublesFirst) : errorBitsScalar(a, b, count, shift, doublesFirst);
}

function flatnessOfScalar(pixels: usize, count: i32, veryFlat: i32, steps: usize): Flatness {
  let flatness = Flatness.Very;
  for (let lane = 0; lane < 4; lane++) {
    let low = 0xffff;
    let high = 0;
    for (let i = 0; i < count; i++) {
      low = min(low, sampleAt(pixels, i, lane));
      high = max(high, sampleAt(pixels, i, lane));
    }
    if (high - low <= veryFlat) continue;
    if (high - low > laneAt(steps, lane) + 1) return Flatness.None;
    flatness = Flatness.Somewhat;
  }
  return flatness;
}

/** @inline */
function flatnessOfSimd(pixels: usize, count: i32, veryFlat: i32, steps: usize): Flatness {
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
  const notSomewhat = v128.and(notVery, i32x4.gt_s(range, i32x4.add(v128.load(steps), i32x4.splat(1))));
  return Flatness.Very - i32(v128.any_true(notVery)) - i32(v128.any_true(notSomewhat));
}

/** Whether four or six pixels stay within `veryFlat` of each other, or else within a quantiser step (6.8.5.1). */
/** @inline */
export function flatnessOf(pixels: usize, count: i32, veryFlat: i32, steps: usize): Flatness {
  return SIMD ? flatnessOfSimd(pixels, count, veryFlat, steps) : flatnessOfScalar(pixels, count, veryFlat, steps);
}
