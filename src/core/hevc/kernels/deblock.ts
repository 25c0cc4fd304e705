// The deblocking filters (8.7.2.5), one line at a time, and the choice between these and their vector forms.
import { clip3, lowBits } from "../../base/math";
import { Decision, EdgeParts } from "./deblock-segments";
import { filterChromaSimd, filterLumaSimd } from "./deblock-simd";

/** The sample `index` steps from q0: -1 is p0. */
/** @inline */
function at<Sample>(q0: usize, step: usize, index: i32): i32 {
  return i32(load<Sample>(q0 + usize(index) * step));
}

/** @inline */
function put<Sample>(q0: usize, step: usize, index: i32, value: i32): void {
  store<Sample>(q0 + usize(index) * step, value);
}

/** How far the first three samples of a side are from a straight line. `step` leads away from the edge. */
/** @inline */
function bend<Sample>(first: usize, step: usize): i32 {
  return abs(at<Sample>(first, step, 0) - 2 * at<Sample>(first, step, 1) + at<Sample>(first, step, 2));
}

/** dSam (8.7.2.5.6) */
/** @inline */
function suitsStrong<Sample>(q0: usize, step: usize, bends: i32, beta: i32, tc: i32): bool {
  const p = at<Sample>(q0, step, -1);
  const q = at<Sample>(q0, step, 0);
  const slopes = abs(at<Sample>(q0, step, -4) - p) + abs(at<Sample>(q0, step, 3) - q);
  return 2 * bends < beta >> 2 && slopes < beta >> 3 && abs(p - q) < (5 * tc + 1) >> 1;
}

/** One side of the strong filter. `other0` and `other1` are the nearest samples across the edge, unfiltered. */
/** @inline */
function filterStrongSide<Sample>(first: usize, step: usize, other0: i32, other1: i32, limit: i32): void {
  const s0 = at<Sample>(first, step, 0);
  const s1 = at<Sample>(first, step, 1);
  const s2 = at<Sample>(first, step, 2);
  const near = s1 + s0 + other0;
  const four = s2 + near + 2;
  put<Sample>(first, step, 0, clip3(s0 - limit, s0 + limit, (four + near + other1 + 2) >> 3));
  put<Sample>(first, step, 1, clip3(s1 - limit, s1 + limit, four >> 2));
  put<Sample>(first, step, 2, clip3(s2 - limit, s2 + limit, (four + 2 * (at<Sample>(first, step, 3) + s2 + 1)) >> 3));
}

/** @inline */
function filterWeakSide<Sample>(first: usize, step: usize, delta: i32, secondLimit: i32, peak: i32): void {
  const s0 = at<Sample>(first, step, 0);
  const s1 = at<Sample>(first, step, 1);
  const second = (((at<Sample>(first, step, 2) + s0 + 1) >> 1) - s1 + delta) >> 1;
  put<Sample>(first, step, 0, clip3(0, peak, s0 + delta));
  put<Sample>(first, step, 1, clip3(0, peak, s1 + clip3(-secondLimit, secondLimit, second)));
}

/** The Decision on four lines, `lineStep` apart (8.7.2.5.3). */
/** @inline */
export function decideLumaSegment<Sample>(q0: usize, step: usize, lineStep: usize, beta: i32, tc: i32): i32 {
  const last = q0 + 3 * lineStep;
  const dp0 = bend<Sample>(q0 - step, -step);
  const dq0 = bend<Sample>(q0, step);
  const dp3 = bend<Sample>(last - step, -step);
  const dq3 = bend<Sample>(last, step);
  const bendP = dp0 + dp3;
  const bendQ = dq0 + dq3;
  if (bendP + bendQ >= beta) return 0;
  if (suitsStrong<Sample>(q0, step, dp0 + dq0, beta, tc) && suitsStrong<Sample>(last, step, dp3 + dq3, beta, tc)) {
    return Decision.Strong;
  }
  const smooth = (beta + (beta >> 1)) >> 3;
  return Decision.Weak | (bendP < smooth ? Decision.SecondP : 0) | (bendQ < smooth ? Decision.SecondQ : 0);
}

/** @inline */
export function filterLumaLines<Sample>(
  q0: usize,
  step: usize,
  lineStep: usize,
  decision: Decision,
  tc: i32,
  parts: i32,
  peak: i32,
): void {
  const limitP = (decision & Decision.SecondP) !== 0 ? tc >> 1 : 0;
  const limitQ = (decision & Decision.SecondQ) !== 0 ? tc >> 1 : 0;
  for (let lines = 4; lines > 0; lines--, q0 += lineStep) {
    const p1 = at<Sample>(q0, step, -2);
    const p = at<Sample>(q0, step, -1);
    const q = at<Sample>(q0, step, 0);
    const q1 = at<Sample>(q0, step, 1);
    if (decision === Decision.Strong) {
      if ((parts & EdgeParts.SideP) !== 0) filterStrongSide<Sample>(q0 - step, -step, q, q1, 2 * tc);
      if ((parts & EdgeParts.SideQ) !== 0) filterStrongSide<Sample>(q0, step, p, p1, 2 * tc);
      continue;
    }
    const delta = (9 * (q - p) - 3 * (q1 - p1) + 8) >> 4;
    if (abs(delta) >= 10 * tc) continue;
    const limited = clip3(-tc, tc, delta);
    if ((parts & EdgeParts.SideP) !== 0) filterWeakSide<Sample>(q0 - step, -step, limited, limitP, peak);
    if ((parts & EdgeParts.SideQ) !== 0) filterWeakSide<Sample>(q0, step, -limited, limitQ, peak);
  }
}

function filterLumaSegments<Sample>(
  q0: usize,
  step: usize,
  lineStep: usize,
  beta: i32,
  tc: i32,
  parts: i32,
  peak: i32,
): void {
  for (let segments = parts & 3; segments !== 0; segments >>= 1, q0 += 4 * lineStep) {
    const decision = (segments & 1) !== 0 ? decideLumaSegment<Sample>(q0, step, lineStep, beta, tc) : 0;
    if (decision !== 0) filterLumaLines<Sample>(q0, step, lineStep, decision, tc, parts, peak);
  }
}

function filterChromaSegment<Sample>(q0: usize, step: usize, lineStep: usize, tc: i32, parts: i32, peak: i32): void {
  for (let lines = 4; lines > 0; lines--, q0 += lineStep) {
    const p = at<Sample>(q0, step, -1);
    const q = at<Sample>(q0, step, 0);
    const delta = clip3(-tc, tc, (4 * (q - p) + at<Sample>(q0, step, -2) - at<Sample>(q0, step, 1) + 4) >> 3);
    if ((parts & EdgeParts.SideP) !== 0) put<Sample>(q0, step, -1, clip3(0, peak, p + delta));
    if ((parts & EdgeParts.SideQ) !== 0) put<Sample>(q0, step, 0, clip3(0, peak, q - delta));
  }
}

/** Decides on and filters eight lines of a luma edge. `q0` is the first sample after the edge in the first line. */
/** @inline */
export function filterLumaEdge<Sample>(
  isVertical: bool,
  q0: usize,
  stride: usize,
  beta: i32,
  tc: i32,
  parts: EdgeParts,
  depth: i32,
  scratch: usize,
): void {
  if (SIMD) {
    filterLumaSimd<Sample>(isVertical, q0, stride, beta, tc, parts, depth, scratch);
  } else {
    const step = isVertical ? sizeof<Sample>() : stride;
    const lineStep = isVertical ? stride : sizeof<Sample>();
    filterLumaSegments<Sample>(q0, step, lineStep, beta, tc, parts, lowBits(depth));
  }
}

/** Filters four lines of an edge in both chroma planes. */
/** @inline */
export function filterChromaEdge<Sample>(
  isVertical: bool,
  cb: usize,
  cr: usize,
  stride: usize,
  tcCb: i32,
  tcCr: i32,
  parts: EdgeParts,
  depth: i32,
): void {
  if (SIMD) {
    filterChromaSimd<Sample>(isVertical, cb, cr, stride, tcCb, tcCr, parts, depth);
  } else {
    const step = isVertical ? sizeof<Sample>() : stride;
    const lineStep = isVertical ? stride : sizeof<Sample>();
    filterChromaSegment<Sample>(cb, step, lineStep, tcCb, parts, lowBits(depth));
    filterChromaSegment<Sample>(cr, step, lineStep, tcCr, parts, lowBits(depth));
  }
}
