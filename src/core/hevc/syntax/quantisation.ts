// The quantisation parameters of a coding unit (8.6.1).

import { clip3 } from "../../base/math";
import { blockQp, CtuRecord } from "./record";
import { Sps } from "./sps";

/** Table 8-10, for qPi from 30 to 43. */
const CHROMA_QPS = memory.data<u8>([29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37]);

/** QpC */
/** @inline */
export function mapChromaQp(qPi: i32, chromaArrayType: i32): i32 {
  if (FULL_CHROMA && chromaArrayType !== 1) return min(qPi, 51);
  if (qPi < 30) return qPi;
  return qPi > 43 ? qPi - 6 : i32(load<u8>(CHROMA_QPS + usize(qPi - 30)));
}

/** Qp′Cb or Qp′Cr, from QpY and the sum of the chroma offsets. */
export function chromaQp(sps: Sps, qpY: i32, offset: i32): i32 {
  const qpBdOffset = sps.qpBdOffset(1);
  return mapChromaQp(clip3(-qpBdOffset, 57, qpY + offset), sps.chromaArrayType) + qpBdOffset;
}

/** qPY_PRED (8.6.1) of the quantisation group at a position. `previous` stands in for neighbours in other CTUs. */
export function predictQp(ctu: CtuRecord, x: i32, y: i32, previous: i32): i32 {
  const left = x > 0 ? blockQp(load<i32>(ctu.blockAt(x - 1, y))) : previous;
  const above = y > 0 ? blockQp(load<i32>(ctu.blockAt(x, y - 1))) : previous;
  return (left + above + 1) >> 1;
}
