// The switchable interpolation filter's index at CTU edges: its bit plane, and the limits that a stream may declare.
//
// Under Strict no unit inherits the index across a limited edge. Under Producer no unit just before such an edge has
// it, and under Off no unit at all. Each lets a lean decoder keep no index across those edges.

import { SifEdges, SifPolicy } from "../../abi/limits";
import { Neighbourhood } from "../syntax/neighbours";
import { CodingUnit, CtuRecord, CuFlag } from "../syntax/record";

/** The bytes of the bit plane for a line of that many luma samples. */
export function sifLineBytes(width: i32): i32 {
  return (width + 31) >> 5;
}

/** Takes the indices around a CTU from the bit plane. A lean decoder has none across the edges that it has dropped. */
export function loadSif(ctx: Neighbourhood, ctu: CtuRecord, droppedEdges: i32): void {
  if (droppedEdges & SifEdges.Left) ctx.sifLeft = 0;
  let bits: u64 = 0;
  if (!(droppedEdges & SifEdges.Top)) {
    const last = sifLineBytes(min(ctu.x + ctu.width + 1, ctx.pps.width)) - 1;
    for (let byte = last; byte >= ctu.x >> 5; byte--) bits = (bits << 8) | load<u8>(ctx.sifLine + byte);
  }
  ctx.sifAbove = bits;
}

export function saveSif(ctx: Neighbourhood, ctu: CtuRecord, droppedEdges: i32): void {
  if (droppedEdges & SifEdges.Top) return;
  const first = ctx.sifLine + (ctu.x >> 5);
  for (let byte = 0; byte < sifLineBytes(ctu.width); byte++) store<u8>(first + byte, ctx.sifAbove >> u64(8 * byte));
}

/** Whether a unit with the index breaks the policy by having it at all. Strict is about candidates instead. */
export function mayNotHaveSif(ctx: Neighbourhood, cu: CodingUnit, policy: SifPolicy, edges: i32): bool {
  if (policy !== SifPolicy.Producer) return policy === SifPolicy.Off;
  const atBottom = !((i32(cu.y) + cu.height) & ctx.ctbMask);
  const atRight = !((i32(cu.x) + cu.width) & ctx.ctbMask);
  return (atBottom && (edges & SifEdges.Top) !== 0) || (atRight && (edges & SifEdges.Left) !== 0);
}

/** Whether the index of a merge candidate came across a limited edge, so that a strict stream may not take it. */
export function isSifBarred(ctx: Neighbourhood, index: i32): bool {
  return (((ctx.candidateSif ^ ctx.candidateLeanSif) >> index) & 1) !== 0;
}

export function setSif(cu: CodingUnit, sif: i32): void {
  cu.flags = (cu.flags & ~CuFlag.Sif) | (sif * CuFlag.Sif);
}
