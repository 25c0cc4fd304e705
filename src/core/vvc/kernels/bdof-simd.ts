// Bi-directional optical flow, eight samples at a time.

import { BIAS, INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { clamp16, dot, splat16, weave, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { ACROSS, DOWN, FLOW_LIMIT, GX2, GXDI, GXGY, GY2, GYDI, TERMS_STRIDE } from "./bdof-terms";
import { narrowToSamples } from "./lanes";
import { temporary } from "./scratch";

/** @inline */
function coarse(at: usize): v128 {
  return i16x8.shr_s(v128.load(at), 6);
}

/** @inline */
function signs(values: v128): v128 {
  return clamp16(values, splat16(-1), splat16(1));
}

function deriveTermsSimd(terms: usize, first: usize, second: usize, height: i32): void {
  // Both pointers stand one row up and one sample left, so that every load has a constant, positive offset.
  const here = INTERMEDIATE_STRIDE + 2;
  first -= here;
  second -= here;
  const end = terms + usize(height) * TERMS_STRIDE;
  do {
    const across0 = i16x8.sub(coarse(first + here + 2), coarse(first + here - 2));
    const across1 = i16x8.sub(coarse(second + here + 2), coarse(second + here - 2));
    v128.store(terms, i16x8.sub(across0, across1), ACROSS);
    const across = i16x8.shr_s(i16x8.add(across0, across1), 1);
    const down0 = i16x8.sub(coarse(first + here + INTERMEDIATE_STRIDE), coarse(first + 2));
    const down1 = i16x8.sub(coarse(second + here + INTERMEDIATE_STRIDE), coarse(second + 2));
    v128.store(terms, i16x8.sub(down0, down1), DOWN);
    const down = i16x8.shr_s(i16x8.add(down0, down1), 1);
    const difference = i16x8.sub(i16x8.shr_s(v128.load(second + here), 4), i16x8.shr_s(v128.load(first + here), 4));
    const downSigns = signs(down);
    v128.store(terms, i16x8.abs(across), GX2);
    v128.store(terms, i16x8.abs(down), GY2);
    v128.store(terms, i16x8.mul(downSigns, across), GXGY);
    v128.store(terms, i16x8.mul(signs(across), difference), GXDI);
    v128.store(terms, i16x8.mul(downSigns, difference), GYDI);
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
    terms += TERMS_STRIDE;
  } while (terms !== end);
}

/** @inline */
function columnSums(row: usize, above: usize, below: usize): v128 {
  const upper = i16x8.add(i16x8.add(v128.load(above), v128.load(row)), v128.load(row, TERMS_STRIDE));
  const lower = i16x8.add(v128.load(row, 2 * TERMS_STRIDE), v128.load(row, 3 * TERMS_STRIDE));
  return i16x8.add(upper, i16x8.add(lower, v128.load(below)));
}

/** The sums of one term over the windows of four 4x4 blocks side by side. */
/** @inline */
function windowSums(term: usize, row: usize, above: usize, below: usize, wide: bool): v128 {
  const left = columnSums(row + term, above + term, below + term);
  const right = wide
    ? columnSums(row + term + 16, above + term + 16, below + term + 16)
    : v128.shuffle<u16>(left, left, 7, 7, 7, 7, 7, 7, 7, 7);
  const leading = v128.shuffle<u32>(left, right, 0, 2, 4, 6);
  const trailing = v128.shuffle<u32>(left, right, 1, 3, 5, 7);
  // Each block also takes the last column of the block before it, and the first of the block after it.
  const firsts = i32x4.shl(leading, 16);
  const lasts = i32x4.shr_u(trailing, 16);
  const before = v128.shuffle<u16>(v128.shuffle<u32>(lasts, lasts, 0, 0, 1, 2), leading, 8, 1, 2, 3, 4, 5, 6, 7);
  const after = v128.shuffle<u16>(v128.shuffle<u32>(firsts, firsts, 1, 2, 3, 3), trailing, 0, 1, 2, 3, 4, 5, 6, 15);
  const outer = v128.shuffle<u16>(before, after, 0, 9, 2, 11, 4, 13, 6, 15);
  const ones = splat16(1);
  return i32x4.add(i32x4.add(dot(leading, ones), dot(trailing, ones)), dot(outer, ones));
}

/** `numerator >> Floor(Log2(energy))`, clipped, or 0 without energy. Floats give each lane its own exact shift. */
/** @inline */
function flowOf(numerator: v128, energy: v128): v128 {
  const power = v128.and(f32x4.convert_i32x4_s(energy), i32x4.splat(0x7f800000));
  const quotient = f32x4.floor(f32x4.mul(f32x4.convert_i32x4_s(numerator), i32x4.sub(i32x4.splat(0x7f000000), power)));
  // Adding 1.5 * 2^23 leaves a whole number in the low bits. A numerator is 0 wherever its energy is.
  const magic = i32x4.splat(0x4b400000);
  const whole = i32x4.sub(f32x4.add(quotient, magic), magic);
  return i32x4.min_s(i32x4.max_s(whole, i32x4.splat(-FLOW_LIMIT)), i32x4.splat(FLOW_LIMIT));
}

/** Four rows of two blocks. All multipliers carry `scale`, which makes the final shift 7 at every depth. */
/** @inline */
function correctBlocks(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  terms: usize,
  leftFlow: v128,
  rightFlow: v128,
  scale: v128,
  rounding: v128,
  peak: v128,
): void {
  let rows = 4;
  do {
    const across = v128.load(terms, ACROSS);
    const down = v128.load(terms, DOWN);
    const a = v128.load(first);
    const b = v128.load(second);
    const low = i32x4.add(i32x4.add(dot(zipLow16(across, down), leftFlow), dot(zipLow16(a, b), scale)), rounding);
    const high = i32x4.add(i32x4.add(dot(zipHigh16(across, down), rightFlow), dot(zipHigh16(a, b), scale)), rounding);
    v128.store(dst, narrowToSamples(i32x4.shr_s(low, 7), i32x4.shr_s(high, 7), peak));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
    terms += TERMS_STRIDE;
  } while (--rows);
}

export function applyBdofSimd(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  depth: i32,
): void {
  const wide = width > 8;
  let row = temporary();
  deriveTermsSimd(row, first, second, height);
  if (wide) deriveTermsSimd(row + 16, first + 16, second + 16, height);
  const scale = splat16(1 << (depth - 8));
  const rounding = i32x4.splat(((2 * BIAS) << (depth - 8)) + 64);
  const peak = splat16((1 << depth) - 1);
  let top = 0;
  do {
    const above = top > 0 ? row - TERMS_STRIDE : row;
    const below = row + (top + 4 < height ? 4 * TERMS_STRIDE : 3 * TERMS_STRIDE);
    const vx = flowOf(
      i32x4.shl(windowSums(GXDI, row, above, below, wide), 2),
      windowSums(GX2, row, above, below, wide),
    );
    const cross = i32x4.shr_s(i32x4.mul(vx, windowSums(GXGY, row, above, below, wide)), 1);
    const numerator = i32x4.sub(i32x4.shl(windowSums(GYDI, row, above, below, wide), 2), cross);
    const flows = i16x8.mul(weave(vx, flowOf(numerator, windowSums(GY2, row, above, below, wide)), 0), scale);
    const flow0 = v128.shuffle<u32>(flows, flows, 0, 0, 0, 0);
    correctBlocks(
      dst,
      stride,
      first,
      second,
      row,
      flow0,
      v128.shuffle<u32>(flows, flows, 1, 1, 1, 1),
      scale,
      rounding,
      peak,
    );
    if (wide) {
      const flow2 = v128.shuffle<u32>(flows, flows, 2, 2, 2, 2);
      correctBlocks(
        dst + 16,
        stride,
        first + 16,
        second + 16,
        row + 16,
        flow2,
        v128.shuffle<u32>(flows, flows, 3, 3, 3, 3),
        scale,
        rounding,
        peak,
      );
    }
    dst += 4 * stride;
    first += 4 * INTERMEDIATE_STRIDE;
    second += 4 * INTERMEDIATE_STRIDE;
    row += 4 * TERMS_STRIDE;
    top += 4;
  } while (top < height);
}
