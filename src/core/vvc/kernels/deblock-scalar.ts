// H.266 8.8.3.6: the deblocking decisions and filters, one line at a time. `step` leads away from the edge.

import { loadSample, storeSample } from "../../base/kernels/samples";
import { clip3 } from "../../base/math";
import {
  betaOf,
  CHROMA_SEGMENT_BYTES,
  ChromaSegment,
  EdgePass,
  KEEP_P,
  KEEP_Q,
  LUMA_SEGMENT_BYTES,
  LumaSegment,
  lengthPOf,
  lengthQOf,
  longTaps,
  tcOf,
} from "./deblock-segments";

/** @inline */
export function curvature<Sample>(at: usize, step: usize): i32 {
  return abs(loadSample<Sample>(at) - 2 * loadSample<Sample>(at + step) + loadSample<Sample>(at + 2 * step));
}

/** @inline */
function gap<Sample>(a: usize, b: usize): i32 {
  return abs(loadSample<Sample>(a) - loadSample<Sample>(b));
}

/** @inline */
function moveToward<Sample>(at: usize, sample: i32, target: i32, limit: i32): void {
  storeSample<Sample>(at, clip3(sample - limit, sample + limit, target));
}

/** @inline */
export function isSmooth<Sample>(q: usize, across: usize, farP: usize, curve: i32, rule: u32): bool {
  const p = q - across;
  return (
    2 * curve < betaOf(rule) >> 2 &&
    gap<Sample>(farP, p) + gap<Sample>(q, q + 3 * across) < betaOf(rule) >> 3 &&
    gap<Sample>(p, q) < (5 * tcOf(rule) + 1) >> 1
  );
}

export function strongLuma<Sample>(q: usize, across: usize, along: usize, rule: u32): void {
  const tc = tcOf(rule);
  for (let line = 0; line < 4; line++, q += along) {
    const p = q - across;
    const p0 = loadSample<Sample>(p);
    const p1 = loadSample<Sample>(p - across);
    const q0 = loadSample<Sample>(q);
    const q1 = loadSample<Sample>(q + across);
    if (!(rule & KEEP_P)) strongLumaSide<Sample>(p, -across, p0, p1, q0, q1, tc);
    if (!(rule & KEEP_Q)) strongLumaSide<Sample>(q, across, q0, q1, p0, p1, tc);
  }
}

/** @inline */
function strongLumaSide<Sample>(at: usize, step: usize, p0: i32, p1: i32, q0: i32, q1: i32, tc: i32): void {
  const p2 = loadSample<Sample>(at + 2 * step);
  const p3 = loadSample<Sample>(at + 3 * step);
  const inner = p1 + p0 + q0;
  moveToward<Sample>(at, p0, (p2 + 2 * inner + q1 + 4) >> 3, 3 * tc);
  moveToward<Sample>(at + step, p1, (p2 + inner + 2) >> 2, 2 * tc);
  moveToward<Sample>(at + 2 * step, p2, (2 * p3 + 3 * p2 + inner + 4) >> 3, tc);
}

/** @inline */
function weakLumaSide<Sample>(at: usize, step: usize, p0: i32, p1: i32, delta: i32, limit: i32, peak: i32): void {
  storeSample<Sample>(at, clip3(0, peak, p0 + delta));
  if (!limit) return;
  const second = (((loadSample<Sample>(at + 2 * step) + p0 + 1) >> 1) - p1 + delta) >> 1;
  storeSample<Sample>(at + step, clip3(0, peak, p1 + clip3(-limit, limit, second)));
}

/** The limits are those of p1 and q1. */
export function weakLuma<Sample>(
  q: usize,
  across: usize,
  along: usize,
  rule: u32,
  limitP: i32,
  limitQ: i32,
  peak: i32,
): void {
  const tc = tcOf(rule);
  for (let line = 0; line < 4; line++, q += along) {
    const p = q - across;
    const p0 = loadSample<Sample>(p);
    const p1 = loadSample<Sample>(p - across);
    const q0 = loadSample<Sample>(q);
    const q1 = loadSample<Sample>(q + across);
    const step = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4;
    if (abs(step) >= 10 * tc) continue;
    const delta = clip3(-tc, tc, step);
    if (!(rule & KEEP_P)) weakLumaSide<Sample>(p, -across, p0, p1, delta, limitP, peak);
    if (!(rule & KEEP_Q)) weakLumaSide<Sample>(q, across, q0, q1, -delta, limitQ, peak);
  }
}

export function deblockShortLumaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const across = pass.vertical ? sizeof<Sample>() : pass.stride;
  const along = pass.vertical ? pass.stride : sizeof<Sample>();
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    const first = changetype<LumaSegment>(list).at;
    const rule = changetype<LumaSegment>(list).rule;
    const last = first + 3 * along;
    const dp0 = curvature<Sample>(first - across, -across);
    const dq0 = curvature<Sample>(first, across);
    const dp3 = curvature<Sample>(last - across, -across);
    const dq3 = curvature<Sample>(last, across);
    const beta = betaOf(rule);
    if (dp0 + dq0 + dp3 + dq3 >= beta) continue;
    if (
      lengthPOf(rule) > 2 &&
      isSmooth<Sample>(first, across, first - 4 * across, dp0 + dq0, rule) &&
      isSmooth<Sample>(last, across, last - 4 * across, dp3 + dq3, rule)
    ) {
      strongLuma<Sample>(first, across, along, rule);
    } else {
      const flat = (beta + (beta >> 1)) >> 3;
      const limit = lengthPOf(rule) > 1 ? tcOf(rule) >> 1 : 0;
      const limitP = dp0 + dp3 < flat ? limit : 0;
      weakLuma<Sample>(first, across, along, rule, limitP, dq0 + dq3 < flat ? limit : 0, pass.peak);
    }
  }
}

/** @inline */
function longCurvature<Sample>(at: usize, step: usize, length: i32): i32 {
  const near = curvature<Sample>(at, step);
  return length > 3 ? (near + curvature<Sample>(at + 3 * step, step) + 1) >> 1 : near;
}

function longSlope<Sample>(at: usize, step: usize, length: i32): i32 {
  const third = at + 3 * step;
  let slope = gap<Sample>(at, third);
  if (length === 3) return slope;
  if (length === 7) {
    const outer = loadSample<Sample>(third + step) + loadSample<Sample>(third + 4 * step);
    slope += abs(outer - loadSample<Sample>(third + 2 * step) - loadSample<Sample>(third + 3 * step));
  }
  return (slope + gap<Sample>(third, at + usize(length) * step) + 1) >> 1;
}

/** Two lines that pass this also pass the standard's test of their summed curvature against beta. */
export function suitsLongFilter<Sample>(q: usize, across: usize, rule: u32): bool {
  const p = q - across;
  const beta = betaOf(rule);
  const lengthP = lengthPOf(rule);
  const lengthQ = lengthQOf(rule);
  return (
    2 * (longCurvature<Sample>(p, -across, lengthP) + longCurvature<Sample>(q, across, lengthQ)) < beta >> 4 &&
    gap<Sample>(p, q) < (5 * tcOf(rule) + 1) >> 1 &&
    longSlope<Sample>(p, -across, lengthP) + longSlope<Sample>(q, across, lengthQ) < (3 * beta) >> 5
  );
}

/** One side's share of refMiddle, in sixteenths. It depends on the length of the other side too. */
/** @inline */
function middleShare<Sample>(at: usize, step: usize, length: i32, other: i32): i32 {
  const s0 = loadSample<Sample>(at);
  const s1 = loadSample<Sample>(at + step);
  const s2 = loadSample<Sample>(at + 2 * step);
  if (length === 3 && other === 7) return 3 * (s0 + s1) + 2 * s2;
  const four = s0 + s1 + s2 + loadSample<Sample>(at + 3 * step);
  if (length + other === 8) return 2 * four;
  const five = four + s0 + loadSample<Sample>(at + 4 * step);
  if (length === 5 && other === 5) return five + s1 + s2;
  return five + loadSample<Sample>(at + 5 * step) + (length + other === 12 ? s1 : loadSample<Sample>(at + 6 * step));
}

/** @inline */
function longSide<Sample>(at: usize, step: usize, length: i32, middle: i32, tc: i32): void {
  const end = at + usize(length) * step;
  const outer = (loadSample<Sample>(end) + loadSample<Sample>(end - step) + 1) >> 1;
  for (let tap = longTaps(length); at !== end; at += step, tap += 4) {
    const target = outer + (((middle - outer) * i32(load<u16>(tap)) + 32) >> 6);
    moveToward<Sample>(at, loadSample<Sample>(at), target, (tc * i32(load<u16>(tap, 2))) >> 1);
  }
}

export function longLuma<Sample>(q: usize, across: usize, along: usize, rule: u32): void {
  const lengthP = lengthPOf(rule);
  const lengthQ = lengthQOf(rule);
  for (let line = 0; line < 4; line++, q += along) {
    const shareP = middleShare<Sample>(q - across, -across, lengthP, lengthQ);
    const middle = (shareP + middleShare<Sample>(q, across, lengthQ, lengthP) + 8) >> 4;
    if (!(rule & KEEP_P)) longSide<Sample>(q - across, -across, lengthP, middle, tcOf(rule));
    if (!(rule & KEEP_Q)) longSide<Sample>(q, across, lengthQ, middle, tcOf(rule));
  }
}

export function deblockLongLumaScalar<Sample>(list: usize, end: usize, declined: usize, pass: EdgePass): usize {
  const across = pass.vertical ? sizeof<Sample>() : pass.stride;
  const along = pass.vertical ? pass.stride : sizeof<Sample>();
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    const q = changetype<LumaSegment>(list).at;
    const rule = changetype<LumaSegment>(list).rule;
    if (!suitsLongFilter<Sample>(q, across, rule) || !suitsLongFilter<Sample>(q + 3 * along, across, rule)) {
      store<u64>(declined, load<u64>(list));
      declined += LUMA_SEGMENT_BYTES;
      continue;
    }
    longLuma<Sample>(q, across, along, rule);
  }
  return declined;
}

/** Above a CTU only two rows of chroma may be read, and p1 stands in for p2 and p3. */
/** @inline */
export function suitsStrongChroma<Sample>(q: usize, across: usize, rule: u32): bool {
  const p = q - across;
  const whole = lengthPOf(rule) === 3;
  const curveP = whole ? curvature<Sample>(p, -across) : gap<Sample>(p, p - across);
  return isSmooth<Sample>(q, across, p - (whole ? 3 : 1) * across, curveP + curvature<Sample>(q, across), rule);
}

export function strongChroma<Sample>(q: usize, across: usize, rule: u32): void {
  const p = q - across;
  const tc = tcOf(rule);
  const whole = lengthPOf(rule) === 3;
  const p0 = loadSample<Sample>(p);
  const p1 = loadSample<Sample>(p - across);
  const p2 = whole ? loadSample<Sample>(p - 2 * across) : p1;
  const p3 = whole ? loadSample<Sample>(p - 3 * across) : p1;
  const q0 = loadSample<Sample>(q);
  const q1 = loadSample<Sample>(q + across);
  const q2 = loadSample<Sample>(q + 2 * across);
  const q3 = loadSample<Sample>(q + 3 * across);
  if (!(rule & KEEP_P)) {
    const sum = p3 + p2 + p1 + p0 + q0 + 4;
    moveToward<Sample>(p, p0, (sum + p0 + q1 + q2) >> 3, tc);
    if (whole) {
      moveToward<Sample>(p - across, p1, (sum + p3 + p1 + q1) >> 3, tc);
      moveToward<Sample>(p - 2 * across, p2, (sum + 2 * p3 + p2) >> 3, tc);
    }
  }
  if (!(rule & KEEP_Q)) {
    const sum = q3 + q2 + q1 + q0 + p0 + 4;
    moveToward<Sample>(q, q0, (sum + q0 + p1 + p2) >> 3, tc);
    moveToward<Sample>(q + across, q1, (sum + q3 + q1 + p1) >> 3, tc);
    moveToward<Sample>(q + 2 * across, q2, (sum + 2 * q3 + q2) >> 3, tc);
  }
}

/** @inline */
export function weakChroma<Sample>(q: usize, across: usize, rule: u32, peak: i32): void {
  const p = q - across;
  const p0 = loadSample<Sample>(p);
  const q0 = loadSample<Sample>(q);
  const step = (4 * (q0 - p0) + loadSample<Sample>(p - across) - loadSample<Sample>(q + across) + 4) >> 3;
  const delta = clip3(-tcOf(rule), tcOf(rule), step);
  if (!(rule & KEEP_P)) storeSample<Sample>(p, clip3(0, peak, p0 + delta));
  if (!(rule & KEEP_Q)) storeSample<Sample>(q, clip3(0, peak, q0 - delta));
}

function chromaLines<Sample>(q: usize, across: usize, along: usize, lines: usize, rule: u32, peak: i32): void {
  const end = q + lines * along;
  if (
    lengthQOf(rule) === 3 &&
    suitsStrongChroma<Sample>(q, across, rule) &&
    suitsStrongChroma<Sample>(end - along, across, rule)
  ) {
    for (; q !== end; q += along) strongChroma<Sample>(q, across, rule);
  } else {
    for (; q !== end; q += along) weakChroma<Sample>(q, across, rule, peak);
  }
}

export function deblockChromaScalar<Sample>(list: usize, end: usize, pass: EdgePass): void {
  const across = pass.vertical ? sizeof<Sample>() : pass.stride;
  const along = pass.vertical ? pass.stride : sizeof<Sample>();
  const lines: usize = pass.pairedLines ? 2 : 4;
  for (; list < end; list += CHROMA_SEGMENT_BYTES) {
    for (let index: usize = 0; index < 4; index += lines >> 1) {
      const rule = load<u32>(list + 4 * index, offsetof<ChromaSegment>("cbFirst"));
      if (!tcOf(rule)) continue;
      const q = changetype<ChromaSegment>(list).at + (index >> 1) * pass.cbToCr + (index & 1) * 2 * along;
      chromaLines<Sample>(q, across, along, lines, rule, pass.peak);
    }
  }
}
