// The quantisation parameters of a coding unit (8.7.1).

import { Neighbourhood } from "./neighbours";
import { Node } from "./partition";
import { CodingUnit } from "./record";

/** qPY_PRED (8.7.1) of the quantisation group that starts at `node`. */
export function predictQp(ctx: Neighbourhood, node: Node, previousQp: i32): i32 {
  const insideX = node.x & ctx.ctbMask;
  const insideY = node.y & ctx.ctbMask;
  const startsRow = !insideY && !node.leftEnd;
  if (startsRow && node.aboveEnd) return ctx.above(node.x).qpY;
  const left = insideX ? i32(ctx.left(node.y).qpY) : previousQp;
  const above = insideY ? i32(ctx.above(node.x).qpY) : previousQp;
  return (left + above + 1) >> 1;
}

/** @inline */
function chromaQp(ctx: Neighbourhood, table: i32, qpY: i32, offset: i32): i8 {
  const sps = ctx.sps;
  return i8(min(max(i32(load<i8>(sps.chromaQpTable(table) + qpY)) + offset, -sps.qpBdOffset), 63));
}

/** Derives the chroma QPs from `cu.qpY`. `offsets` holds CuQpOffsetCb, Cr and CbCr as signed bytes. */
export function setChromaQps(ctx: Neighbourhood, cu: CodingUnit, offsets: i32): void {
  const sh = ctx.sh;
  cu.qpCb = chromaQp(ctx, 0, cu.qpY, sh.cbQpOffset + i32(i8(offsets)));
  cu.qpCr = chromaQp(ctx, 1, cu.qpY, sh.crQpOffset + i32(i8(offsets >> 8)));
  cu.qpJoint = chromaQp(ctx, 2, cu.qpY, sh.jointQpOffset + i32(i8(offsets >> 16)));
}
