// Deblocking of one CTU in two steps for each direction, with the decisions kept in a list between them.

import { chromaShiftX, chromaShiftY } from "../../base/sequence";
import { filterChromaEdge } from "../kernels/deblock";
import { DECIDED_EDGE_BYTES, DecidedEdge, DecidedEdges } from "../kernels/deblock-segments";
import { filterDecidedLuma } from "../kernels/deblock-stages";
import { Context } from "../syntax/context";
import { CtuRecord } from "../syntax/record";
import { deblockEdges } from "./deblock";

/** The longest list of one direction. Each line of the grid has one more piece, which lags from the CTU before. */
export function decidedEdgesBytes(log2CtbSize: i32, chromaFormat: i32): i32 {
  const lines = 1 << (log2CtbSize - 3);
  const luma = lines * (lines + 1);
  const chroma = chromaFormat === 0 ? 0 : (2 * luma) >> (chromaShiftX(chromaFormat) + chromaShiftY(chromaFormat));
  return i32(offsetof<DecidedEdges>()) + (luma + chroma) * i32(DECIDED_EDGE_BYTES);
}

/** Lists the edges that the filters will change (8.7.2.5.3), and changes no sample. */
export function decideEdges<Sample>(isVertical: bool, ctx: Context, ctu: CtuRecord, list: DecidedEdges): void {
  list.end = list.first;
  deblockEdges<Sample>(isVertical, ctx, ctu, list);
}

/** Filters as the list says. */
export function filterEdges<Sample>(isVertical: bool, ctx: Context, list: DecidedEdges): void {
  const picture = ctx.picture;
  for (let edge: DecidedEdge = list.first; edge !== list.end; edge = edge.next) {
    if (edge.isChroma) {
      const cr = edge.at + picture.crPlane - picture.cbPlane;
      const stride = usize(picture.chromaStride);
      filterChromaEdge<Sample>(isVertical, edge.at, cr, stride, edge.tc, edge.tcCr, edge.parts, ctx.sps.depth(1));
    } else {
      filterDecidedLuma<Sample>(isVertical, edge, usize(picture.lumaStride), ctx.sps.depth(0), ctx.scratch);
    }
  }
}
