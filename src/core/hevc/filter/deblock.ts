// Deblocking of one CTU (8.7.2): its vertical edges, then its horizontal ones eight columns behind, since the next
// CTU's first vertical edge has yet to read those.

import { chromaShiftX, chromaShiftY } from "../../base/sequence";
import { filterChromaEdge, filterLumaEdge } from "../kernels/deblock";
import { DecidedEdges, EdgeParts } from "../kernels/deblock-segments";
import { decideLuma } from "../kernels/deblock-stages";
import { Context } from "../syntax/context";
import { mapChromaQp } from "../syntax/quantisation";
import {
  BLOCK_ROW_BYTES,
  BlockFlags,
  blockFilterOffset,
  blockQp,
  CtuRecord,
  FilterOffset,
  LAGGED_SEGMENTS,
} from "../syntax/record";
import { betaFor, tcFor } from "./strength";

/** The chroma of eight luma lines of an edge, at a luma position in the picture. `q` is the block after it. */
function deblockChroma<Sample>(
  ctx: Context,
  isVertical: bool,
  x: i32,
  y: i32,
  qp: i32,
  q: i32,
  parts: EdgeParts,
  list: DecidedEdges | null,
): void {
  const picture = ctx.picture;
  const format = ctx.sps.chromaArrayType;
  const depth = ctx.sps.depth(1);
  const tcOffset = 2 * blockFilterOffset(q, FilterOffset.Tc) + 2;
  const tcCb = tcFor(mapChromaQp(qp + blockFilterOffset(q, FilterOffset.Cb), format) + tcOffset, depth);
  const tcCr = tcFor(mapChromaQp(qp + blockFilterOffset(q, FilterOffset.Cr), format) + tcOffset, depth);
  if ((tcCb | tcCr) === 0) return;
  const stride = usize(picture.chromaStride);
  let offset = usize(y >> chromaShiftY(format)) * stride + usize(x >> chromaShiftX(format)) * sizeof<Sample>();
  const segments = FULL_CHROMA ? 2 >> (isVertical ? chromaShiftY(format) : chromaShiftX(format)) : 1;
  for (let count = segments; count > 0; count--) {
    const cb = picture.cbPlane + offset;
    if (EDGE_STAGES && list !== null) list.addChroma(cb, tcCb, tcCr, parts);
    else filterChromaEdge<Sample>(isVertical, cb, picture.crPlane + offset, stride, tcCb, tcCr, parts, depth);
    offset += 4 * (isVertical ? stride : sizeof<Sample>());
  }
}

/** Filters a CTU's edges of one direction. Given a list, it only decides on them, and adds them to that. */
/** @inline */
export function deblockEdges<Sample>(isVertical: bool, ctx: Context, ctu: CtuRecord, list: DecidedEdges | null): void {
  const format = ctx.sps.chromaArrayType;
  const depth = sizeof<Sample>() === 1 ? 8 : ctx.sps.depth(0);
  const stride = ctx.picture.lumaStride;
  const origin = ctx.picture.lumaPlane + usize(ctu.y * stride + ctu.x * i32(sizeof<Sample>()));
  const chromaGrid = isVertical ? chromaShiftX(format) : chromaShiftY(format);
  const lines = (isVertical ? ctu.width : ctu.height) >> 3;
  for (let line = 0; line < lines; line++) {
    const hasChroma = format !== 0 && (line & chromaGrid) === 0;
    for (let segments = load<i32>(ctu.edgeLine(isVertical, line)); segments !== 0; ) {
      const first = ctz(segments) & ~1;
      let parts = ((segments >> first) & 3) | EdgeParts.SideP | EdgeParts.SideQ;
      segments &= ~(3 << first);
      const along = (first - LAGGED_SEGMENTS) << 2;
      const x = isVertical ? line << 3 : along;
      const y = isVertical ? along : line << 3;
      const q = load<i32>(ctu.blockAt(x, y));
      const p = load<i32>(ctu.blockAt(x, y) - (isVertical ? 4 : BLOCK_ROW_BYTES));
      if (((p | q) & BlockFlags.Unfiltered) !== 0) {
        if ((p & BlockFlags.Unfiltered) !== 0) parts ^= EdgeParts.SideP;
        if ((q & BlockFlags.Unfiltered) !== 0) parts ^= EdgeParts.SideQ;
      }
      const qp = (blockQp(p) + blockQp(q) + 1) >> 1;
      const isIntra = ((p | q) & BlockFlags.Intra) !== 0;
      const tc = tcFor(qp + 2 * (blockFilterOffset(q, FilterOffset.Tc) + i32(isIntra)), depth);
      if (tc !== 0) {
        const beta = betaFor(qp + 2 * blockFilterOffset(q, FilterOffset.Beta), depth);
        const q0 = origin + usize(y * stride + x * i32(sizeof<Sample>()));
        if (EDGE_STAGES && list !== null) {
          list.addLuma(q0, tc, parts, decideLuma<Sample>(isVertical, q0, usize(stride), beta, tc, parts, ctx.scratch));
        } else {
          filterLumaEdge<Sample>(isVertical, q0, usize(stride), beta, tc, parts, depth, ctx.scratch);
        }
      }
      if (isIntra && hasChroma) deblockChroma<Sample>(ctx, isVertical, ctu.x + x, ctu.y + y, qp, q, parts, list);
    }
  }
}

/** A CTU's vertical edges (8.7.2.5.1). */
export function deblockVertical<Sample>(ctx: Context, ctu: CtuRecord): void {
  deblockEdges<Sample>(true, ctx, ctu, null);
}

/** Its horizontal edges (8.7.2.5.2). */
export function deblockHorizontal<Sample>(ctx: Context, ctu: CtuRecord): void {
  deblockEdges<Sample>(false, ctx, ctu, null);
}
