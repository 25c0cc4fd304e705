// Quantisation groups, and the syntax that changes their QPs.

import { decodeExpGolomb } from "../../../base/cabac-reader";
import { addQpDelta } from "../../../base/quantisation";
import { Ctx } from "../../syntax/context-variables";
import { predictQp } from "../../syntax/quantisation";
import { readBinFlag, readBypassBin } from "../bins";
import { Parser } from "../parser";

/** Starts the groups of which this node of the coding tree is the first. */
/** @inline */
export function startQuantisationGroups(parser: Parser, x: i32, y: i32, depth: i32, isSplit: bool): void {
  const pps = parser.pps;
  const groupDepth = pps.diff_cu_qp_delta_depth;
  if (pps.cu_qp_delta_enabled_flag && (isSplit ? depth === groupDepth : depth <= groupDepth)) {
    parser.isCuQpDeltaCoded = false;
    parser.qpY = predictQp(parser.ctu, x, y, parser.qpY);
  }
  if (FULL_CHROMA && depth <= pps.diff_cu_chroma_qp_offset_depth) parser.isCuChromaQpOffsetCoded = false;
}

/** delta_qp() (7.3.8.14), and QpY (8.6.1). */
export function readQpDelta(parser: Parser): void {
  let magnitude = 0;
  while (magnitude < 5 && readBinFlag(parser, Ctx.QpDelta + i32(magnitude > 0))) magnitude++;
  if (magnitude === 5) magnitude += decodeExpGolomb(0);
  const delta = magnitude !== 0 && readBypassBin() !== 0 ? -magnitude : magnitude;
  const qpBdOffset = parser.sps.qpBdOffset(0);
  if (delta < -26 - qpBdOffset / 2 || delta > 25 + qpBdOffset / 2) parser.isDamaged = true;
  else parser.qpY = addQpDelta(parser.qpY, delta, 52, qpBdOffset);
  parser.isCuQpDeltaCoded = true;
}

/** chroma_qp_offset() (7.3.8.15) */
export function readChromaQpOffset(parser: Parser): void {
  parser.isCuChromaQpOffsetCoded = true;
  parser.cuQpOffsetCb = parser.cuQpOffsetCr = 0;
  if (!readBinFlag(parser, Ctx.ChromaQpOffsetFlag)) return;
  let index = 0;
  while (index < parser.pps.chromaQpOffsetCount - 1 && readBinFlag(parser, Ctx.ChromaQpOffsetIdx)) index++;
  parser.cuQpOffsetCb = i32(load<i8>(parser.pps.chromaQpOffsets + usize(2 * index)));
  parser.cuQpOffsetCr = i32(load<i8>(parser.pps.chromaQpOffsets + usize(2 * index), 1));
}
