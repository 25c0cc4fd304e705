// The luma kernel in two halves: the decisions on eight lines of an edge, and the filter that follows them.
import { lowBits } from "../../base/math";
import { decideLumaSegment, filterLumaLines } from "./deblock";
import { DecidedEdge, EdgeParts } from "./deblock-segments";
import { decideLumaSimd, filterDecidedLumaSimd } from "./deblock-simd";

/** Returns a Decision for the first segment, and in the next byte one for the second. */
export function decideLuma<Sample>(
  isVertical: bool,
  q0: usize,
  stride: usize,
  beta: i32,
  tc: i32,
  parts: EdgeParts,
  scratch: usize,
): i32 {
  if (SIMD) return decideLumaSimd<Sample>(isVertical, q0, stride, beta, tc, parts, scratch);
  const step = isVertical ? sizeof<Sample>() : stride;
  const lineStep = isVertical ? stride : sizeof<Sample>();
  let decisions = 0;
  for (let segment = 0; segment < 2; segment++, q0 += 4 * lineStep) {
    if ((parts & (EdgeParts.FirstSegment << segment)) === 0) continue;
    decisions |= decideLumaSegment<Sample>(q0, step, lineStep, beta, tc) << (8 * segment);
  }
  return decisions;
}

export function filterDecidedLuma<Sample>(
  isVertical: bool,
  edge: DecidedEdge,
  stride: usize,
  depth: i32,
  scratch: usize,
): void {
  if (SIMD) {
    filterDecidedLumaSimd<Sample>(isVertical, edge, stride, depth, scratch);
    return;
  }
  const step = isVertical ? sizeof<Sample>() : stride;
  const lineStep = isVertical ? stride : sizeof<Sample>();
  for (let decisions = i32(edge.decisions), q0 = edge.at; decisions !== 0; decisions >>= 8, q0 += 4 * lineStep) {
    if ((decisions & 255) === 0) continue;
    filterLumaLines<Sample>(q0, step, lineStep, decisions & 255, edge.tc, edge.parts, lowBits(depth));
  }
}
