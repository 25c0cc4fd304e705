// The deblocking filters with one line of the edge in each lane.
import {
  clipWide,
  gap,
  loadHalves,
  loadWide,
  splat16,
  storeHalves,
  storeWide,
  transpose8x8,
  within,
  zipHigh16,
  zipHigh64,
  zipLow16,
  zipLow64,
} from "../../base/kernels/vector";
import { lowBits } from "../../base/math";
import { DecidedEdge, Decision, EdgeParts } from "./deblock-segments";

/** The lanes of the segments that the two lowest bits of EdgeParts name. */
const SEGMENT_MASKS = memory.data<i64>([0, 0, -1, 0, 0, -1, -1, -1], 16);

/** Every lane gets the value of the first line of its segment. */
/** @inline */
function line0(value: v128): v128 {
  return i16x8.shuffle(value, value, 0, 0, 0, 0, 4, 4, 4, 4);
}

/** @inline */
function line3(value: v128): v128 {
  return i16x8.shuffle(value, value, 3, 3, 3, 3, 7, 7, 7, 7);
}

/** Moves `sample` towards `sum >> shift`, by at most `limit`. */
/** @inline */
function approach(sample: v128, sum: v128, shift: i32, limit: v128): v128 {
  return i16x8.add(sample, within(i16x8.sub(i16x8.shr_u(sum, shift), sample), limit));
}

/** The weak filter's change to the second sample of a side. */
/** @inline */
function secondDelta(s0: v128, s1: v128, s2: v128, delta: v128, limit: v128): v128 {
  return within(i16x8.shr_s(i16x8.add(i16x8.sub(i16x8.avgr_u(s2, s0), s1), delta), 1), limit);
}

/** How far the first three samples of a side are from a straight line. */
/** @inline */
function bend(s0: v128, s1: v128, s2: v128): v128 {
  return gap(i16x8.add(s2, s0), i16x8.add(s1, s1));
}

/** @inline */
function sumOfEnds(value: v128): v128 {
  return i16x8.add(line0(value), line3(value));
}

/** @inline */
function filteredLines(bends: v128, betas: v128, parts: i32): v128 {
  return v128.and(i16x8.gt_s(betas, bends), v128.load(SEGMENT_MASKS + usize((parts & 3) << 4)));
}

/** The segments whose first and last lines both have dSam (8.7.2.5.6). */
/** @inline */
function strongLines(p3: v128, p0: v128, q0: v128, q3: v128, bends: v128, betas: v128, tcs: v128): v128 {
  const isFlat = i16x8.gt_s(i16x8.shr_u(betas, 2), i16x8.shl(bends, 1));
  const isLevel = i16x8.gt_s(i16x8.shr_u(betas, 3), i16x8.add(gap(p3, p0), gap(q3, q0)));
  const isClose = i16x8.gt_s(i16x8.avgr_u(i16x8.shl(tcs, 2), tcs), gap(p0, q0));
  const suits = v128.and(v128.and(isFlat, isLevel), isClose);
  return v128.and(line0(suits), line3(suits));
}

/** A side that bends less than this has its second sample filtered too. */
/** @inline */
function smoothLimit(beta: i32): v128 {
  return splat16((beta + (beta >> 1)) >> 3);
}

/** The lanes whose Decision has a bit. */
/** @inline */
function linesWith(decisions: v128, bit: Decision): v128 {
  return i16x8.ne(v128.and(decisions, splat16(bit)), i16x8.splat(0));
}

/** The Decisions on a horizontal edge whose row of p3 is at `top`, a byte for each segment. */
function decideRows<Sample>(top: usize, stride: usize, beta: i32, tc: i32, parts: i32): i32 {
  const middle = top + 4 * stride;
  const p0 = loadWide<Sample>(middle - stride);
  const q0 = loadWide<Sample>(middle);
  const dp = bend(p0, loadWide<Sample>(top + 2 * stride), loadWide<Sample>(top + stride));
  const dq = bend(q0, loadWide<Sample>(middle + stride), loadWide<Sample>(middle + 2 * stride));
  const isOn = filteredLines(sumOfEnds(i16x8.add(dp, dq)), splat16(beta), parts);
  if (!v128.any_true(isOn)) return 0;
  const q3 = loadWide<Sample>(middle + 3 * stride);
  const isStrong = strongLines(loadWide<Sample>(top), p0, q0, q3, i16x8.add(dp, dq), splat16(beta), splat16(tc));
  const secondP = v128.and(i16x8.gt_s(smoothLimit(beta), sumOfEnds(dp)), splat16(Decision.SecondP));
  const secondQ = v128.and(i16x8.gt_s(smoothLimit(beta), sumOfEnds(dq)), splat16(Decision.SecondQ));
  const weak = v128.or(splat16(Decision.Weak), v128.or(secondP, secondQ));
  const decisions = v128.and(v128.bitselect(splat16(Decision.Strong), weak, isStrong), isOn);
  return i32(i16x8.extract_lane_u(decisions, 0)) | (i32(i16x8.extract_lane_u(decisions, 4)) << 8);
}

/**
 * Filters a horizontal edge whose row of p3 is at `top`. If it `isDecided`, `verdict` holds its Decisions. Otherwise
 * that is beta, and this decides on the way. Returns false if it changed nothing.
 */
/** @inline */
function filterRows<Sample>(
  top: usize,
  stride: usize,
  isDecided: bool,
  verdict: i32,
  tc: i32,
  parts: i32,
  depth: i32,
): bool {
  const middle = top + 4 * stride;
  let p2 = loadWide<Sample>(top + stride);
  let p1 = loadWide<Sample>(top + 2 * stride);
  let p0 = loadWide<Sample>(middle - stride);
  let q0 = loadWide<Sample>(middle);
  let q1 = loadWide<Sample>(middle + stride);
  let q2 = loadWide<Sample>(middle + 2 * stride);
  const decisions = zipLow64(splat16(verdict & 255), splat16(verdict >> 8));
  const dp = bend(p0, p1, p2);
  const dq = bend(q0, q1, q2);
  const bendP = sumOfEnds(dp);
  const bendQ = sumOfEnds(dq);
  const betas = splat16(verdict);
  const isOn = isDecided ? i16x8.ne(decisions, i16x8.splat(0)) : filteredLines(i16x8.add(bendP, bendQ), betas, parts);
  if (!v128.any_true(isOn)) return false;

  const p3 = loadWide<Sample>(top);
  const q3 = loadWide<Sample>(middle + 3 * stride);
  const tcs = splat16(tc);
  const isStrong = isDecided
    ? linesWith(decisions, Decision.Strong)
    : v128.and(strongLines(p3, p0, q0, q3, i16x8.add(dp, dq), betas, tcs), isOn);
  const isWeak = v128.xor(isOn, isStrong);
  const changesP = (parts & EdgeParts.SideP) !== 0;
  const changesQ = (parts & EdgeParts.SideQ) !== 0;

  if (v128.any_true(isStrong)) {
    const limit = v128.and(i16x8.add(tcs, tcs), isStrong);
    const centre = i16x8.add(i16x8.add(p0, q0), splat16(2));
    const sumP = i16x8.add(i16x8.add(p2, p1), centre);
    const sumQ = i16x8.add(i16x8.add(q2, q1), centre);
    const inner = i16x8.add(i16x8.add(p1, q1), centre);
    p0 = approach(p0, i16x8.add(sumP, inner), 3, limit);
    q0 = approach(q0, i16x8.add(sumQ, inner), 3, limit);
    p1 = approach(p1, sumP, 2, limit);
    q1 = approach(q1, sumQ, 2, limit);
    p2 = approach(p2, i16x8.add(sumP, i16x8.shl(i16x8.add(i16x8.add(p3, p2), splat16(1)), 1)), 3, limit);
    q2 = approach(q2, i16x8.add(sumQ, i16x8.shl(i16x8.add(i16x8.add(q3, q2), splat16(1)), 1)), 3, limit);
    if (changesP) storeWide<Sample>(top + stride, p2);
    if (changesQ) storeWide<Sample>(middle + 2 * stride, q2);
  }
  if (v128.any_true(isWeak)) {
    // (9a - 3b + 8) >> 4 as a rounding product of 3a - b, which fits 16 bits at any depth.
    const step = i16x8.sub(q0, p0);
    const raw = i16x8.q15mulr_sat_s(
      i16x8.add(i16x8.add(step, step), i16x8.add(step, i16x8.sub(p1, q1))),
      splat16(3 << 11),
    );
    const limit = v128.and(v128.and(tcs, isWeak), i16x8.gt_s(splat16(10 * tc), i16x8.abs(raw)));
    const delta = within(raw, limit);
    const half = i16x8.shr_u(limit, 1);
    const smooth = smoothLimit(verdict);
    const secondP = isDecided ? linesWith(decisions, Decision.SecondP) : i16x8.gt_s(smooth, bendP);
    const secondQ = isDecided ? linesWith(decisions, Decision.SecondQ) : i16x8.gt_s(smooth, bendQ);
    p1 = i16x8.add(p1, secondDelta(p0, p1, p2, delta, v128.and(half, secondP)));
    q1 = i16x8.add(q1, secondDelta(q0, q1, q2, i16x8.neg(delta), v128.and(half, secondQ)));
    p0 = i16x8.add(p0, delta);
    q0 = i16x8.sub(q0, delta);
  }
  const peak = splat16(lowBits(depth));
  if (changesP) {
    storeWide<Sample>(top + 2 * stride, clipWide<Sample>(p1, peak));
    storeWide<Sample>(middle - stride, clipWide<Sample>(p0, peak));
  }
  if (changesQ) {
    storeWide<Sample>(middle, clipWide<Sample>(q0, peak));
    storeWide<Sample>(middle + stride, clipWide<Sample>(q1, peak));
  }
  return true;
}

function filterHorizontal<Sample>(q0: usize, stride: usize, beta: i32, tc: i32, parts: i32, depth: i32): void {
  filterRows<Sample>(q0 - 4 * stride, stride, false, beta, tc, parts, depth);
}

function filterTurned(rows: usize, beta: i32, tc: i32, parts: i32, depth: i32): bool {
  return filterRows<u16>(rows, 16, false, beta, tc, parts, depth);
}

/** @inline */
export function filterLumaSimd<Sample>(
  isVertical: bool,
  q0: usize,
  stride: usize,
  beta: i32,
  tc: i32,
  parts: i32,
  depth: i32,
  scratch: usize,
): void {
  if (isVertical) {
    const p3 = q0 - 4 * sizeof<Sample>();
    transpose8x8<Sample, u16>(scratch, 16, p3, stride);
    if (filterTurned(scratch, beta, tc, parts, depth)) transpose8x8<u16, Sample>(p3, stride, scratch, 16);
  } else {
    filterHorizontal<Sample>(q0, stride, beta, tc, parts, depth);
  }
}

export function decideLumaSimd<Sample>(
  isVertical: bool,
  q0: usize,
  stride: usize,
  beta: i32,
  tc: i32,
  parts: i32,
  scratch: usize,
): i32 {
  if (!isVertical) return decideRows<Sample>(q0 - 4 * stride, stride, beta, tc, parts);
  transpose8x8<Sample, u16>(scratch, 16, q0 - 4 * sizeof<Sample>(), stride);
  return decideRows<u16>(scratch, 16, beta, tc, parts);
}

function filterDecidedRows<Sample>(top: usize, stride: usize, edge: DecidedEdge, depth: i32): void {
  filterRows<Sample>(top, stride, true, edge.decisions, edge.tc, edge.parts, depth);
}

export function filterDecidedLumaSimd<Sample>(
  isVertical: bool,
  edge: DecidedEdge,
  stride: usize,
  depth: i32,
  scratch: usize,
): void {
  if (isVertical) {
    const p3 = edge.at - 4 * sizeof<Sample>();
    transpose8x8<Sample, u16>(scratch, 16, p3, stride);
    filterDecidedRows<u16>(scratch, 16, edge, depth);
    transpose8x8<u16, Sample>(p3, stride, scratch, 16);
  } else {
    filterDecidedRows<Sample>(edge.at - 4 * stride, stride, edge, depth);
  }
}

/** Stores p0 and q0 of four lines, which `pairs` holds side by side. */
/** @inline */
function storePairs<Sample>(to: usize, stride: usize, pairs: v128): void {
  if (sizeof<Sample>() === 2) {
    v128.store32_lane(to, pairs, 0);
    v128.store32_lane(to + stride, pairs, 1);
    v128.store32_lane(to + 2 * stride, pairs, 2);
    v128.store32_lane(to + 3 * stride, pairs, 3);
  } else {
    const bytes = i8x16.narrow_i16x8_u(pairs, pairs);
    v128.store16_lane(to, bytes, 0);
    v128.store16_lane(to + stride, bytes, 1);
    v128.store16_lane(to + 2 * stride, bytes, 2);
    v128.store16_lane(to + 3 * stride, bytes, 3);
  }
}

/** Cb takes the first four lanes and Cr the others. */
export function filterChromaSimd<Sample>(
  isVertical: bool,
  cb: usize,
  cr: usize,
  stride: usize,
  tcCb: i32,
  tcCr: i32,
  parts: i32,
  depth: i32,
): void {
  const back = isVertical ? 2 * sizeof<Sample>() : 2 * stride;
  let p1 = loadHalves<Sample>(cb - back, cr - back);
  let p0 = loadHalves<Sample>(cb - back + stride, cr - back + stride);
  let q0 = loadHalves<Sample>(cb - back + 2 * stride, cr - back + 2 * stride);
  let q1 = loadHalves<Sample>(cb - back + 3 * stride, cr - back + 3 * stride);
  if (isVertical) {
    const evenCb = zipLow16(p1, q0);
    const oddCb = zipLow16(p0, q1);
    const evenCr = zipHigh16(p1, q0);
    const oddCr = zipHigh16(p0, q1);
    p1 = zipLow64(zipLow16(evenCb, oddCb), zipLow16(evenCr, oddCr));
    p0 = zipHigh64(zipLow16(evenCb, oddCb), zipLow16(evenCr, oddCr));
    q0 = zipLow64(zipHigh16(evenCb, oddCb), zipHigh16(evenCr, oddCr));
    q1 = zipHigh64(zipHigh16(evenCb, oddCb), zipHigh16(evenCr, oddCr));
  }
  const sum = i16x8.add(i16x8.shl(i16x8.sub(q0, p0), 2), i16x8.add(i16x8.sub(p1, q1), splat16(4)));
  const delta = within(i16x8.shr_s(sum, 3), zipLow64(splat16(tcCb), splat16(tcCr)));
  const peak = splat16(lowBits(depth));
  if ((parts & EdgeParts.SideP) !== 0) p0 = clipWide<Sample>(i16x8.add(p0, delta), peak);
  if ((parts & EdgeParts.SideQ) !== 0) q0 = clipWide<Sample>(i16x8.sub(q0, delta), peak);
  if (isVertical) {
    storePairs<Sample>(cb - sizeof<Sample>(), stride, zipLow16(p0, q0));
    storePairs<Sample>(cr - sizeof<Sample>(), stride, zipHigh16(p0, q0));
  } else {
    storeHalves<Sample>(cb - stride, cr - stride, p0);
    storeHalves<Sample>(cb, cr, q0);
  }
}
