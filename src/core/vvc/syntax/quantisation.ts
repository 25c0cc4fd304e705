// The quantization parameters of a coding unit (8.7.1).

import { Neighbourhood } from "./neighbourhood";
import { Node } from "./partition";
import { CodingUnit } from "./record";

/** qPY_PRED for the quantization group that starts at `node`. */
export function predictQp(around: Neighbourhood, node: Node, previousQp: i32): i32 {
  const insideX = node.x & around.ctbMask;
  const insideY = node.y & around.ctbMask;
  const startsRow = !insideY && !node.leftEnd;
  if (startsRow && node.aboveEnd) return around.above(node.x).qpY;
  const left = insideX ? i32(around.left(node.y).qpY) : previousQp;
  const above = insideY ? i32(around.above(node.x).qpY) : previousQp;
  return (left + above + 1) >> 1;
}

/** @inline */
function chromaQp(around: Neighbourhood, table: i32, qpY: i32, offset: i32): i8 {
  const sps = around.sps;
  return i8(min(max(i32(load<i8>(sps.chromaQpTable(table) + qpY)) + offset, -sps.qpBdOffset), 63));
}

/** Derives the chroma QPs from `cu.qpY`. `offsets` holds CuQpOffsetCb, Cr and CbCr as signed bytes. */
export function setChromaQps(around: Neighbourhood, cu: CodingUnit, offsets: i32): void {
  const sh = around.sh;
  cu.qpCb = chromaQp(around, 0, cu.qpY, sh.cbQpOffset + i32(i8(offsets)));
  cu.qpCr = chromaQp(around, 1, cu.qpY, sh.crQpOffset + i32(i8(offsets >> 8)));
  cu.qpJoint = chromaQp(around, 2, cu.qpY, sh.jointQpOffset + i32(i8(offsets >> 16)));
}
