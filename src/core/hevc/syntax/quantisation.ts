// Chroma QPs (8.6.1).
import { clip3 } from "../../base/math";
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
