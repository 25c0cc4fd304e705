// H.266 8.8.3.6: the deblocking decisions and filters on eight lines at once. Samples have at most 10 bits.

import { clamp16, gap, splat16, within } from "../../base/kernels/vector";
import { gatherColumns, gatherFourRows, scatterColumns, scatterFourColumns, scatterRows } from "./deblock-lines";
import {
  CHROMA_SEGMENT_BYTES,
  ChromaSegment,
  EdgePass,
  KEEP_P,
  KEEP_Q,
  LENGTH_SHIFT,
  LUMA_SEGMENT_BYTES,
  LumaSegment,
  lengthPOf,
  lengthQOf,
  longTaps,
  THRESHOLDS,
} from "./deblock-segments";

// Where p3 to q3 lie among the gathered lines.
const P3 = 0;
const P2 = 16;
const P1 = 32;
const P0 = 48;
const Q0 = 64;
const Q1 = 80;
const Q2 = 96;
const Q3 = 112;

/** @inline */
function add3(a: v128, b: v128, c: v128): v128 {
  return i16x8.add(i16x8.add(a, b), c);
}

/** @inline */
function twice(a: v128): v128 {
  return i16x8.add(a, a);
}

/** @inline */
function curvature(a: v128, b: v128, c: v128): v128 {
  return gap(i16x8.add(a, c), twice(b));
}

/** `value / 2 ** bits`, rounded to the nearest, for either sign. */
/** @inline */
function rounded(value: v128, bits: i32): v128 {
  return i16x8.shr_s(i16x8.sub(i16x8.shr_s(value, bits - 1), i16x8.splat(-1)), 1);
}

/** @inline */
function toward(sample: v128, target: v128, limit: v128): v128 {
  return clamp16(target, i16x8.sub(sample, limit), i16x8.add(sample, limit));
}

/** @inline */
function spreadFirstLine(lanes: v128): v128 {
  return v128.shuffle<u16>(lanes, lanes, 0, 0, 0, 0, 4, 4, 4, 4);
}

/** For each segment, the sum over its first and last lines. */
/** @inline */
function sumOfEnds(lanes: v128): v128 {
  return spreadFirstLine(i16x8.add(lanes, i64x2.shr_u(lanes, 48)));
}

/** @inline */
function bothEnds(mask: v128): v128 {
  return spreadFirstLine(v128.and(mask, i64x2.shr_u(mask, 48)));
}

// The parts of a rule, from lanes that hold one of its halves.

/** @inline */
function threshold(half: v128): v128 {
  return i16x8.shr_u(i16x8.shl(half, 16 - LENGTH_SHIFT), 16 - LENGTH_SHIFT);
}

/** @inline */
function length(half: v128): v128 {
  return i16x8.shr_u(twice(half), LENGTH_SHIFT + 1);
}

/** @inline */
function unlessKept(value: v128, half: v128): v128 {
  return FULL_CHROMA ? v128.andnot(value, i16x8.shr_s(half, 15)) : value;
}

/** @inline */
function isSmallStep(p0: v128, q0: v128, tc: v128): v128 {
  return i16x8.lt_s(gap(p0, q0), i16x8.avgr_u(i16x8.shl(tc, 2), tc));
}

/** @inline */
function isSmooth(p3: v128, p0: v128, q0: v128, q3: v128, curve: v128, tc: v128, beta: v128): v128 {
  const straight = i16x8.lt_s(twice(curve), i16x8.shr_u(beta, 2));
  const level = i16x8.lt_s(i16x8.add(gap(p3, p0), gap(q3, q0)), i16x8.shr_u(beta, 3));
  return v128.and(v128.and(straight, level), isSmallStep(p0, q0, tc));
}

/** Filters the side whose nearest line is `at`. Lanes whose `tc` is 0 keep their samples. */
/** @inline */
function strongLumaSide(at: usize, step: usize, p0: v128, p1: v128, q0: v128, q1: v128, tc: v128): void {
  const p2 = v128.load(at + 2 * step);
  const inner = add3(p1, p0, q0);
  const four = add3(p2, inner, i16x8.splat(2));
  const first = i16x8.add(add3(four, inner, q1), i16x8.splat(2));
  const third = add3(four, twice(i16x8.add(v128.load(at + 3 * step), p2)), i16x8.splat(2));
  v128.store(at, toward(p0, i16x8.shr_u(first, 3), add3(tc, tc, tc)));
  v128.store(at + step, toward(p1, i16x8.shr_u(four, 2), twice(tc)));
  v128.store(at + 2 * step, toward(p2, i16x8.shr_u(third, 3), tc));
}

/** @inline */
function weakLumaSide(at: usize, step: usize, delta: v128, limit: v128, peak: v128): void {
  const p0 = v128.load(at);
  const p1 = v128.load(at + step);
  const mean = i16x8.avgr_u(v128.load(at + 2 * step), p0);
  const second = within(i16x8.shr_s(i16x8.add(i16x8.sub(mean, p1), delta), 1), limit);
  v128.store(at, clamp16(i16x8.add(p0, delta), i16x8.splat(0), peak));
  v128.store(at + step, clamp16(i16x8.add(p1, second), i16x8.splat(0), peak));
}

/** Returns how many samples of each side may have changed. `segments` holds two `LumaSegment`s. */
/** @inline */
function filterShortLuma(lines: usize, segments: v128, peak: v128): usize {
  const halfP = v128.shuffle<u16>(segments, segments, 2, 2, 2, 2, 6, 6, 6, 6);
  const halfQ = v128.shuffle<u16>(segments, segments, 3, 3, 3, 3, 7, 7, 7, 7);
  const p1 = v128.load(lines, P1);
  const p0 = v128.load(lines, P0);
  const q0 = v128.load(lines, Q0);
  const q1 = v128.load(lines, Q1);
  const curveP = curvature(v128.load(lines, P2), p1, p0);
  const curveQ = curvature(v128.load(lines, Q2), q1, q0);
  const sumP = sumOfEnds(curveP);
  const sumQ = sumOfEnds(curveQ);
  const beta = threshold(halfQ);
  const filtered = i16x8.lt_s(i16x8.add(sumP, sumQ), beta);
  if (!v128.any_true(filtered)) return 0;

  const tc = threshold(halfP);
  const reach = length(halfP);
  const smooth = isSmooth(v128.load(lines, P3), p0, q0, v128.load(lines, Q3), i16x8.add(curveP, curveQ), tc, beta);
  const strong = v128.and(bothEnds(smooth), i16x8.gt_s(reach, i16x8.splat(2)));
  const anyStrong = v128.any_true(strong);
  if (anyStrong) {
    const strongTc = v128.and(tc, strong);
    strongLumaSide(lines + P0, -16, p0, p1, q0, q1, unlessKept(strongTc, halfP));
    strongLumaSide(lines + Q0, 16, q0, q1, p0, p1, unlessKept(strongTc, halfQ));
  }
  const weak = v128.andnot(filtered, strong);
  if (!v128.any_true(weak)) return 3;

  const near = i16x8.sub(q0, p0);
  const third = i16x8.sub(add3(near, near, near), i16x8.sub(q1, p1));
  const step = rounded(add3(third, third, third), 4);
  const natural = i16x8.ge_s(i16x8.abs(step), i16x8.add(i16x8.shl(tc, 3), twice(tc)));
  const weakTc = v128.andnot(v128.and(tc, weak), natural);
  const delta = within(step, weakTc);
  const limit = v128.and(i16x8.shr_u(weakTc, 1), i16x8.gt_s(reach, i16x8.splat(1)));
  const flat = i16x8.shr_u(i16x8.add(beta, i16x8.shr_u(beta, 1)), 3);
  const limitP = unlessKept(v128.and(limit, i16x8.lt_s(sumP, flat)), halfP);
  const limitQ = unlessKept(v128.and(limit, i16x8.lt_s(sumQ, flat)), halfQ);
  weakLumaSide(lines + P0, -16, unlessKept(delta, halfP), limitP, peak);
  weakLumaSide(lines + Q0, 16, unlessKept(i16x8.neg(delta), halfQ), limitQ, peak);
  return anyStrong ? 3 : 2;
}

/** Takes p3 to q3. */
/** @inline */
function gather<Sample>(lines: usize, a: usize, b: usize, stride: usize, vertical: bool): void {
  if (vertical) {
    gatherColumns<Sample>(lines, a - 4 * sizeof<Sample>(), b - 4 * sizeof<Sample>(), stride);
  } else {
    gatherFourRows<Sample>(lines, a - 4 * stride, b - 4 * stride, stride);
    gatherFourRows<Sample>(lines + Q0, a, b, stride);
  }
}

/** @inline */
function scatter<Sample>(lines: usize, a: usize, b: usize, pass: EdgePass, reachP: usize, reachQ: usize): void {
  const stride = pass.stride;
  if (!pass.vertical) scatterRows<Sample>(lines + Q0, a, b, stride, reachP, reachQ);
  else if (reachQ > 2) scatterColumns<Sample>(lines, a - 4 * sizeof<Sample>(), b - 4 * sizeof<Sample>(), stride);
  else scatterFourColumns<Sample>(lines + P1, a - 2 * sizeof<Sample>(), b - 2 * sizeof<Sample>(), stride);
}

export function deblockShortLumaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const lines = pass.scratch;
  const peak = splat16(pass.peak);
  if (list === end) return;
  do {
    const partner = min(list + LUMA_SEGMENT_BYTES, end - LUMA_SEGMENT_BYTES);
    const a = changetype<LumaSegment>(list).at;
    const b = changetype<LumaSegment>(partner).at;
    gather<Sample>(lines, a, b, pass.stride, pass.vertical);
    const reach = filterShortLuma(lines, v128.load64_lane(partner, v128.load64_zero(list), 1), peak);
    if (reach) scatter<Sample>(lines, a, b, pass, reach, reach);
    list += 2 * LUMA_SEGMENT_BYTES;
  } while (list < end);
}

/** @inline */
function longCurvature(at: usize, step: usize, length: i32): v128 {
  const near = curvature(v128.load(at), v128.load(at + step), v128.load(at + 2 * step));
  if (length === 3) return near;
  return i16x8.avgr_u(near, curvature(v128.load(at + 3 * step), v128.load(at + 4 * step), v128.load(at + 5 * step)));
}

/** @inline */
function longSlope(at: usize, step: usize, length: i32): v128 {
  const third = v128.load(at + 3 * step);
  let slope = gap(v128.load(at), third);
  if (length === 3) return slope;
  const last = v128.load(at + usize(length) * step);
  if (length === 7) {
    const inner = i16x8.add(v128.load(at + 5 * step), v128.load(at + 6 * step));
    slope = i16x8.add(slope, gap(i16x8.add(v128.load(at + 4 * step), last), inner));
  }
  return i16x8.avgr_u(slope, gap(third, last));
}

/** One side's share of refMiddle, in sixteenths. It depends on the length of the other side too. */
/** @inline */
function middleShare(at: usize, step: usize, length: i32, other: i32): v128 {
  const s0 = v128.load(at);
  const s1 = v128.load(at + step);
  const three = add3(s0, s1, v128.load(at + 2 * step));
  if (length === 3 && other === 7) return add3(twice(three), s0, s1);
  const four = i16x8.add(three, v128.load(at + 3 * step));
  if (length + other === 8) return twice(four);
  const five = i16x8.add(four, v128.load(at + 4 * step));
  if (length === 5 && other === 5) return i16x8.add(five, three);
  return add3(i16x8.add(five, s0), v128.load(at + 5 * step), length + other === 12 ? s1 : v128.load(at + 6 * step));
}

/** @inline */
function longTap(at: usize, base: v128, rise: v128, weight: i16, limit: v128): void {
  const target = i16x8.shr_u(i16x8.add(base, i16x8.mul(rise, i16x8.splat(weight))), 6);
  v128.store(at, toward(v128.load(at), target, limit));
}

/** @inline */
function longSide(at: usize, step: usize, length: i32, middle: v128, tc: v128): void {
  const end = at + usize(length) * step;
  const outer = i16x8.avgr_u(v128.load(end), v128.load(end - step));
  const base = i16x8.add(i16x8.shl(outer, 6), i16x8.splat(32));
  const rise = i16x8.sub(middle, outer);
  let tap = longTaps(length);
  do {
    longTap(at, base, rise, load<u8>(tap), i16x8.shr_u(i16x8.mul(tc, i16x8.splat(load<u8>(tap, 1))), 1));
    tap += 2;
    at += step;
  } while (at !== end);
}

/** Returns a bit for each line that it filtered. Both segments have the lengths and the kept sides of `rule`. */
function filterLongLuma(q: usize, segments: v128, rule: u32): i32 {
  const p = q - 16;
  const lengthP = lengthPOf(rule);
  const lengthQ = lengthQOf(rule);
  const tc = threshold(v128.shuffle<u16>(segments, segments, 2, 2, 2, 2, 6, 6, 6, 6));
  const beta = threshold(v128.shuffle<u16>(segments, segments, 3, 3, 3, 3, 7, 7, 7, 7));
  const curve = i16x8.add(longCurvature(p, -16, lengthP), longCurvature(q, 16, lengthQ));
  const slope = i16x8.add(longSlope(p, -16, lengthP), longSlope(q, 16, lengthQ));
  const straight = i16x8.lt_s(twice(curve), i16x8.shr_u(beta, 4));
  const level = i16x8.lt_s(slope, i16x8.shr_u(add3(beta, beta, beta), 5));
  const chosen = bothEnds(v128.and(v128.and(straight, level), isSmallStep(v128.load(p), v128.load(q), tc)));
  if (!v128.any_true(chosen)) return 0;

  const middle = rounded(i16x8.add(middleShare(p, -16, lengthP, lengthQ), middleShare(q, 16, lengthQ, lengthP)), 4);
  if (!(rule & KEEP_P)) longSide(p, -16, lengthP, middle, v128.and(tc, chosen));
  if (!(rule & KEEP_Q)) longSide(q, 16, lengthQ, middle, v128.and(tc, chosen));
  return i16x8.bitmask(chosen);
}

export function deblockLongLumaSimd<Sample>(list: usize, end: usize, declined: usize, pass: EdgePass): usize {
  const q = pass.scratch + 128;
  const stride = pass.stride;
  const eight = 8 * sizeof<Sample>();
  while (list < end) {
    const rule = changetype<LumaSegment>(list).rule;
    let partner = list + LUMA_SEGMENT_BYTES;
    if (partner === end || (changetype<LumaSegment>(partner).rule ^ rule) & ~THRESHOLDS) partner = list;
    const a = changetype<LumaSegment>(list).at;
    const b = changetype<LumaSegment>(partner).at;
    if (pass.vertical) {
      gatherColumns<Sample>(q - 128, a - eight, b - eight, stride);
      gatherColumns<Sample>(q, a, b, stride);
    } else {
      gather<Sample>(q - 64, a, b, stride, false);
      if (lengthPOf(rule) > 3) gatherFourRows<Sample>(q - 128, a - 8 * stride, b - 8 * stride, stride);
      if (lengthQOf(rule) > 3) gatherFourRows<Sample>(q + 64, a + 4 * stride, b + 4 * stride, stride);
    }
    const first = load<u64>(list);
    const second = load<u64>(partner);
    const chosen = filterLongLuma(q, v128.load64_lane(partner, v128.load64_zero(list), 1), rule);
    if (chosen && pass.vertical) {
      scatterColumns<Sample>(q - 128, a - eight, b - eight, stride);
      scatterColumns<Sample>(q, a, b, stride);
    } else if (chosen) {
      scatterRows<Sample>(q, a, b, stride, lengthPOf(rule), lengthQOf(rule));
    }
    store<u64>(declined, first);
    declined += chosen & 0x01 ? 0 : LUMA_SEGMENT_BYTES;
    if (partner !== list) {
      store<u64>(declined, second);
      declined += chosen & 0x10 ? 0 : LUMA_SEGMENT_BYTES;
    }
    list = partner + LUMA_SEGMENT_BYTES;
  }
  return declined;
}

/** @inline */
function strongChromaSide(at: usize, step: usize, p0: v128, p1: v128, q0: v128, q1: v128, q2: v128, tc: v128): void {
  const p2 = v128.load(at + 2 * step);
  const p3 = v128.load(at + 3 * step);
  const sum = add3(add3(p3, p2, p1), i16x8.add(p0, q0), i16x8.splat(4));
  v128.store(at, toward(p0, i16x8.shr_u(i16x8.add(add3(sum, p0, q1), q2), 3), tc));
  v128.store(at + step, toward(p1, i16x8.shr_u(i16x8.add(add3(sum, p3, p1), q1), 3), tc));
  v128.store(at + 2 * step, toward(p2, i16x8.shr_u(add3(sum, twice(p3), p2), 3), tc));
}

/** Returns how many samples of each side may have changed. `rules` holds the four of a `ChromaSegment`. */
/** @inline */
function filterChroma(lines: usize, rules: v128, pairedLines: bool, peak: v128): usize {
  const halfP = v128.shuffle<u16>(rules, rules, 0, 0, 2, 2, 4, 4, 6, 6);
  const halfQ = v128.shuffle<u16>(rules, rules, 1, 1, 3, 3, 5, 5, 7, 7);
  const p2 = v128.load(lines, P2);
  const p1 = v128.load(lines, P1);
  const p0 = v128.load(lines, P0);
  const q0 = v128.load(lines, Q0);
  const q1 = v128.load(lines, Q1);
  const q2 = v128.load(lines, Q2);
  const tc = threshold(halfP);
  const curve = i16x8.add(curvature(p2, p1, p0), curvature(q2, q1, q0));
  const smooth = isSmooth(v128.load(lines, P3), p0, q0, v128.load(lines, Q3), curve, tc, threshold(halfQ));
  const agreed = pairedLines ? i32x4.eq(smooth, i32x4.splat(-1)) : bothEnds(smooth);
  const strong = v128.and(agreed, i16x8.gt_s(length(halfQ), i16x8.splat(1)));
  const anyStrong = v128.any_true(strong);
  if (anyStrong) {
    const strongTc = v128.and(tc, strong);
    strongChromaSide(lines + P0, -16, p0, p1, q0, q1, q2, unlessKept(strongTc, halfP));
    strongChromaSide(lines + Q0, 16, q0, q1, p0, p1, p2, unlessKept(strongTc, halfQ));
  }
  const step = rounded(i16x8.add(i16x8.shl(i16x8.sub(q0, p0), 2), i16x8.sub(p1, q1)), 3);
  const delta = within(step, v128.andnot(tc, strong));
  const zero = i16x8.splat(0);
  v128.store(lines, clamp16(i16x8.add(v128.load(lines, P0), unlessKept(delta, halfP)), zero, peak), P0);
  v128.store(lines, clamp16(i16x8.sub(v128.load(lines, Q0), unlessKept(delta, halfQ)), zero, peak), Q0);
  return anyStrong ? 3 : 1;
}

export function deblockChromaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const lines = pass.scratch;
  const peak = splat16(pass.peak);
  if (list === end) return;
  do {
    const segment = changetype<ChromaSegment>(list);
    const cb = segment.at;
    const cr = cb + pass.cbToCr;
    gather<Sample>(lines, cb, cr, pass.stride, pass.vertical);
    // Above a CTU only two rows of chroma count, and p1 stands in for p2 and p3.
    const whole = lengthPOf(segment.cbFirst | segment.cbSecond | segment.crFirst | segment.crSecond) === 3;
    if (!whole) {
      v128.store(lines, v128.load(lines, P1), P2);
      v128.store(lines, v128.load(lines, P1), P3);
    }
    const reach = filterChroma(lines, v128.load(list, offsetof<ChromaSegment>("cbFirst")), pass.pairedLines, peak);
    scatter<Sample>(lines, cb, cr, pass, whole ? reach : 1, reach);
    list += CHROMA_SEGMENT_BYTES;
  } while (list < end);
}
