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
export const P0 = 48;
export const Q0 = 64;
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

/** That of the side whose nearest line is `at`. */
/** @inline */
export function curvatureAt(at: usize, step: usize): v128 {
  return curvature(v128.load(at), v128.load(at + step), v128.load(at + 2 * step));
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
export function sumOfEnds(lanes: v128): v128 {
  return spreadFirstLine(i16x8.add(lanes, i64x2.shr_u(lanes, 48)));
}

/** @inline */
function bothEnds(mask: v128): v128 {
  return spreadFirstLine(v128.and(mask, i64x2.shr_u(mask, 48)));
}

// The halves of each line's rule, from two `LumaSegment`s or from the four rules of a `ChromaSegment`.

/** @inline */
export function segmentPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** @inline */
export function lumaHalfP(segments: v128): v128 {
  return v128.shuffle<u16>(segments, segments, 2, 2, 2, 2, 6, 6, 6, 6);
}

/** @inline */
export function lumaHalfQ(segments: v128): v128 {
  return v128.shuffle<u16>(segments, segments, 3, 3, 3, 3, 7, 7, 7, 7);
}

/** @inline */
export function chromaHalfP(rules: v128): v128 {
  return v128.shuffle<u16>(rules, rules, 0, 0, 2, 2, 4, 4, 6, 6);
}

/** @inline */
export function chromaHalfQ(rules: v128): v128 {
  return v128.shuffle<u16>(rules, rules, 1, 1, 3, 3, 5, 5, 7, 7);
}

// The parts of a rule, from lanes that hold one of its halves.

/** @inline */
export function threshold(half: v128): v128 {
  return i16x8.shr_u(i16x8.shl(half, 16 - LENGTH_SHIFT), 16 - LENGTH_SHIFT);
}

/** @inline */
export function length(half: v128): v128 {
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
function isSmooth(lines: usize, curve: v128, tc: v128, beta: v128): v128 {
  const p0 = v128.load(lines, P0);
  const q0 = v128.load(lines, Q0);
  const straight = i16x8.lt_s(twice(curve), i16x8.shr_u(beta, 2));
  const slope = i16x8.add(gap(v128.load(lines, P3), p0), gap(v128.load(lines, Q3), q0));
  return v128.and(v128.and(straight, i16x8.lt_s(slope, i16x8.shr_u(beta, 3))), isSmallStep(p0, q0, tc));
}

/** @inline */
export function strongLumaLines(lines: usize, curve: v128, tc: v128, beta: v128, reach: v128): v128 {
  return v128.and(bothEnds(isSmooth(lines, curve, tc, beta)), i16x8.gt_s(reach, i16x8.splat(2)));
}

/** The weak filter changes the second sample of a side that curves less than this. */
/** @inline */
export function flatLimit(beta: v128): v128 {
  return i16x8.shr_u(i16x8.add(beta, i16x8.shr_u(beta, 1)), 3);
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

/** @inline */
export function strongLuma(lines: usize, tc: v128, halfP: v128, halfQ: v128): void {
  const p1 = v128.load(lines, P1);
  const p0 = v128.load(lines, P0);
  const q0 = v128.load(lines, Q0);
  const q1 = v128.load(lines, Q1);
  strongLumaSide(lines + P0, -16, p0, p1, q0, q1, unlessKept(tc, halfP));
  strongLumaSide(lines + Q0, 16, q0, q1, p0, p1, unlessKept(tc, halfQ));
}

/** `secondP` and `secondQ` are the lanes in which two samples of that side may change. */
/** @inline */
export function weakLuma(
  lines: usize,
  tc: v128,
  secondP: v128,
  secondQ: v128,
  halfP: v128,
  halfQ: v128,
  peak: v128,
): void {
  const near = i16x8.sub(v128.load(lines, Q0), v128.load(lines, P0));
  const third = i16x8.sub(add3(near, near, near), i16x8.sub(v128.load(lines, Q1), v128.load(lines, P1)));
  // (3 * third + 8) >> 4, as a rounding product.
  const step = i16x8.q15mulr_sat_s(third, i16x8.splat(3 << 11));
  const weakTc = v128.and(tc, i16x8.lt_s(i16x8.abs(step), i16x8.add(i16x8.shl(tc, 3), twice(tc))));
  const delta = within(step, weakTc);
  const limit = i16x8.shr_u(weakTc, 1);
  weakLumaSide(lines + P0, -16, unlessKept(delta, halfP), unlessKept(v128.and(limit, secondP), halfP), peak);
  weakLumaSide(lines + Q0, 16, unlessKept(i16x8.neg(delta), halfQ), unlessKept(v128.and(limit, secondQ), halfQ), peak);
}

/** Returns how many samples of each side may have changed. `segments` holds two `LumaSegment`s. */
/** @inline */
function filterShortLuma(lines: usize, segments: v128, peak: v128): usize {
  const halfP = lumaHalfP(segments);
  const halfQ = lumaHalfQ(segments);
  const curveP = curvatureAt(lines + P0, -16);
  const curveQ = curvatureAt(lines + Q0, 16);
  const sumP = sumOfEnds(curveP);
  const sumQ = sumOfEnds(curveQ);
  const beta = threshold(halfQ);
  const filtered = i16x8.lt_s(i16x8.add(sumP, sumQ), beta);
  if (!v128.any_true(filtered)) return 0;

  const tc = threshold(halfP);
  const reach = length(halfP);
  const strong = strongLumaLines(lines, i16x8.add(curveP, curveQ), tc, beta, reach);
  const anyStrong = v128.any_true(strong);
  if (anyStrong) strongLuma(lines, v128.and(tc, strong), halfP, halfQ);
  const weak = v128.andnot(filtered, strong);
  if (!v128.any_true(weak)) return 3;

  const flat = v128.and(flatLimit(beta), i16x8.gt_s(reach, i16x8.splat(1)));
  weakLuma(lines, v128.and(tc, weak), i16x8.lt_s(sumP, flat), i16x8.lt_s(sumQ, flat), halfP, halfQ, peak);
  return anyStrong ? 3 : 2;
}

/** Takes p3 to q3. */
/** @inline */
export function gather<Sample>(lines: usize, a: usize, b: usize, stride: usize, vertical: bool): void {
  if (vertical) {
    gatherColumns<Sample>(lines, a - 4 * sizeof<Sample>(), b - 4 * sizeof<Sample>(), stride);
  } else {
    gatherFourRows<Sample>(lines, a - 4 * stride, b - 4 * stride, stride);
    gatherFourRows<Sample>(lines + Q0, a, b, stride);
  }
}

/** @inline */
export function scatter<Sample>(lines: usize, a: usize, b: usize, pass: EdgePass, reachP: usize, reachQ: usize): void {
  const stride = pass.stride;
  if (!pass.vertical) scatterRows<Sample>(lines + Q0, a, b, stride, reachP, reachQ);
  else if (reachQ > 2) scatterColumns<Sample>(lines, a - 4 * sizeof<Sample>(), b - 4 * sizeof<Sample>(), stride);
  else scatterFourColumns<Sample>(lines + P1, a - 2 * sizeof<Sample>(), b - 2 * sizeof<Sample>(), stride);
}

/** The segment that shares a vector with the one at `list`: the next, or itself if it is the last. */
/** @inline */
export function shortPartner(list: usize, end: usize): usize {
  return min(list + LUMA_SEGMENT_BYTES, end - LUMA_SEGMENT_BYTES);
}

export function deblockShortLumaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const lines = pass.scratch;
  const peak = splat16(pass.peak);
  if (list === end) return;
  do {
    const partner = shortPartner(list, end);
    const a = changetype<LumaSegment>(list).at;
    const b = changetype<LumaSegment>(partner).at;
    gather<Sample>(lines, a, b, pass.stride, pass.vertical);
    const reach = filterShortLuma(lines, segmentPair(list, partner), peak);
    if (reach) scatter<Sample>(lines, a, b, pass, reach, reach);
    list += 2 * LUMA_SEGMENT_BYTES;
  } while (list < end);
}

/** @inline */
function longCurvature(at: usize, step: usize, length: i32): v128 {
  const near = curvatureAt(at, step);
  if (length === 3) return near;
  return i16x8.avgr_u(near, curvatureAt(at + 3 * step, step));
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
function longSide(at: usize, step: usize, length: i32, middle: v128, tc: v128): void {
  const end = at + usize(length) * step;
  const outer = i16x8.avgr_u(v128.load(end), v128.load(end - step));
  const base = i16x8.add(i16x8.shl(outer, 6), i16x8.splat(32));
  const rise = i16x8.sub(middle, outer);
  let tap = longTaps(length);
  do {
    const target = i16x8.shr_u(i16x8.add(base, i16x8.mul(rise, v128.load16_splat(tap))), 6);
    v128.store(at, toward(v128.load(at), target, i16x8.shr_u(i16x8.mul(tc, v128.load16_splat(tap, 2)), 1)));
    tap += 4;
    at += step;
  } while (at !== end);
}

/** The lanes of the segments that pass the long test. Both have the lengths of `rule`. */
/** @inline */
export function longLines(q: usize, segments: v128, rule: u32): v128 {
  const p = q - 16;
  const lengthP = lengthPOf(rule);
  const lengthQ = lengthQOf(rule);
  const tc = threshold(lumaHalfP(segments));
  const beta = threshold(lumaHalfQ(segments));
  const curve = i16x8.add(longCurvature(p, -16, lengthP), longCurvature(q, 16, lengthQ));
  const slope = i16x8.add(longSlope(p, -16, lengthP), longSlope(q, 16, lengthQ));
  const straight = i16x8.lt_s(twice(curve), i16x8.shr_u(beta, 4));
  const level = i16x8.lt_s(slope, i16x8.shr_u(add3(beta, beta, beta), 5));
  return bothEnds(v128.and(v128.and(straight, level), isSmallStep(v128.load(p), v128.load(q), tc)));
}

/** @inline */
export function filterLongLines(q: usize, tc: v128, rule: u32): void {
  const p = q - 16;
  const lengthP = lengthPOf(rule);
  const lengthQ = lengthQOf(rule);
  const middle = rounded(i16x8.add(middleShare(p, -16, lengthP, lengthQ), middleShare(q, 16, lengthQ, lengthP)), 4);
  if (!(rule & KEEP_P)) longSide(p, -16, lengthP, middle, tc);
  if (!(rule & KEEP_Q)) longSide(q, 16, lengthQ, middle, tc);
}

/** Returns a bit for each line that it filtered. Both segments have the lengths and the kept sides of `rule`. */
function filterLongLuma(q: usize, segments: v128, rule: u32): i32 {
  const chosen = longLines(q, segments, rule);
  if (!v128.any_true(chosen)) return 0;
  filterLongLines(q, v128.and(threshold(lumaHalfP(segments)), chosen), rule);
  return i16x8.bitmask(chosen);
}

/** The next segment if it has the shape of the one at `list`, or else that itself. */
/** @inline */
export function longPartner(list: usize, end: usize): usize {
  const next = list + LUMA_SEGMENT_BYTES;
  if (next === end || (changetype<LumaSegment>(next).rule ^ changetype<LumaSegment>(list).rule) & ~THRESHOLDS)
    return list;
  return next;
}

/** Takes as much of p7 to q7 as the rule reads. q0 goes to `q`. */
/** @inline */
export function gatherLong<Sample>(q: usize, a: usize, b: usize, rule: u32, pass: EdgePass): void {
  const stride = pass.stride;
  if (pass.vertical) {
    gatherColumns<Sample>(q - 128, a - 8 * sizeof<Sample>(), b - 8 * sizeof<Sample>(), stride);
    gatherColumns<Sample>(q, a, b, stride);
  } else {
    let row = lengthPOf(rule) > 3 ? -8 : -4;
    do {
      gatherFourRows<Sample>(q + 16 * row, a + row * stride, b + row * stride, stride);
      row += 4;
    } while (row <= lengthQOf(rule));
  }
}

/** @inline */
export function scatterLong<Sample>(q: usize, a: usize, b: usize, rule: u32, pass: EdgePass): void {
  const stride = pass.stride;
  if (pass.vertical) {
    scatterColumns<Sample>(q - 128, a - 8 * sizeof<Sample>(), b - 8 * sizeof<Sample>(), stride);
    scatterColumns<Sample>(q, a, b, stride);
  } else {
    scatterRows<Sample>(q, a, b, stride, lengthPOf(rule), lengthQOf(rule));
  }
}

export function deblockLongLumaSimd<Sample>(list: usize, end: usize, declined: usize, pass: EdgePass): usize {
  const q = pass.scratch + 128;
  while (list < end) {
    const rule = changetype<LumaSegment>(list).rule;
    const partner = longPartner(list, end);
    const a = changetype<LumaSegment>(list).at;
    const b = changetype<LumaSegment>(partner).at;
    gatherLong<Sample>(q, a, b, rule, pass);
    const first = load<u64>(list);
    const second = load<u64>(partner);
    const chosen = filterLongLuma(q, segmentPair(list, partner), rule);
    if (chosen) scatterLong<Sample>(q, a, b, rule, pass);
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

/** @inline */
export function strongChromaLines(lines: usize, halfP: v128, halfQ: v128, pairedLines: bool): v128 {
  const curve = i16x8.add(curvatureAt(lines + P0, -16), curvatureAt(lines + Q0, 16));
  const smooth = isSmooth(lines, curve, threshold(halfP), threshold(halfQ));
  const agreed = pairedLines ? i32x4.eq(smooth, i32x4.splat(-1)) : bothEnds(smooth);
  return v128.and(agreed, i16x8.gt_s(length(halfQ), i16x8.splat(1)));
}

/** Returns how many samples of each side may have changed. */
/** @inline */
export function filterChromaLines(lines: usize, halfP: v128, halfQ: v128, strong: v128, peak: v128): usize {
  const p2 = v128.load(lines, P2);
  const p1 = v128.load(lines, P1);
  const p0 = v128.load(lines, P0);
  const q0 = v128.load(lines, Q0);
  const q1 = v128.load(lines, Q1);
  const q2 = v128.load(lines, Q2);
  const tc = threshold(halfP);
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

/** Above a CTU only two rows of chroma count, and p1 stands in for p2 and p3. Returns whether all four count. */
/** @inline */
export function gatherChroma<Sample>(lines: usize, segment: ChromaSegment, pass: EdgePass): bool {
  gather<Sample>(lines, segment.at, segment.at + pass.cbToCr, pass.stride, pass.vertical);
  const isWhole = lengthPOf(segment.cbFirst | segment.cbSecond | segment.crFirst | segment.crSecond) === 3;
  if (!isWhole) {
    v128.store(lines, v128.load(lines, P1), P2);
    v128.store(lines, v128.load(lines, P1), P3);
  }
  return isWhole;
}

export function deblockChromaSimd<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const lines = pass.scratch;
  const peak = splat16(pass.peak);
  if (list === end) return;
  do {
    const segment = changetype<ChromaSegment>(list);
    const isWhole = gatherChroma<Sample>(lines, segment, pass);
    const rules = v128.load(list, offsetof<ChromaSegment>("cbFirst"));
    const halfP = chromaHalfP(rules);
    const halfQ = chromaHalfQ(rules);
    const reach = filterChromaLines(
      lines,
      halfP,
      halfQ,
      strongChromaLines(lines, halfP, halfQ, pass.pairedLines),
      peak,
    );
    scatter<Sample>(lines, segment.at, segment.at + pass.cbToCr, pass, isWhole ? reach : 1, reach);
    list += CHROMA_SEGMENT_BYTES;
  } while (list < end);
}
