// Quantisation groups, and the syntax that changes their QPs.

import { decodeExpGolomb } from "../../../base/cabac-reader";
import { addQpDelta } from "../../../base/quantisation";
import { Ctx } from "../../syntax/context-variables";
import { Node } from "../../syntax/partition";
import { predictQp, setChromaQps } from "../../syntax/quantisation";
import { CodingUnit, Components } from "../../syntax/record";
import { readBin, readBypassFlag } from "../bins";
import { Parser } from "../parser";

/** @inline */
export function startQuantisationGroups(parser: Parser, node: Node): void {
  if (node.subdivision <= parser.qpSubdivision && node.lumaGroups) {
    parser.qpY = parser.predictedQp = predictQp(parser, node, parser.previousQp);
    parser.awaitsQpDelta = true;
  }
  if (node.subdivision <= parser.chromaOffsetSubdivision && node.chromaGroups) {
    parser.awaitsChromaOffsets = true;
    parser.chromaOffsets = 0;
  }
}

/** cu_qp_delta_abs and its sign, and QpY (8.7.1). */
export function readQpDelta(parser: Parser): void {
  let delta = 0;
  while (delta < 5 && readBin(parser, Ctx.CuQpDeltaAbs + i32(delta > 0))) delta++;
  if (delta === 5) delta += decodeExpGolomb(0);
  if (delta && readBypassFlag()) delta = -delta;
  const limit = 32 + (parser.sps.qpBdOffset >> 1);
  if (delta < -limit || delta >= limit) parser.isDamaged = true;
  else parser.qpY = addQpDelta(parser.predictedQp, delta, 64, parser.sps.qpBdOffset);
  parser.awaitsQpDelta = false;
}

export function readChromaQpOffset(parser: Parser): void {
  parser.awaitsChromaOffsets = false;
  parser.chromaOffsets = 0;
  if (!readBin(parser, Ctx.CuChromaQpOffset)) return;
  let index = 0;
  while (index < parser.pps.chromaQpOffsetCount - 1 && readBin(parser, Ctx.CuChromaQpOffsetIdx)) index++;
  parser.chromaOffsets = load<i32>(parser.pps.chromaQpOffsets(index));
}

export function setQps(parser: Parser, cu: CodingUnit): void {
  if (cu.components === Components.Chroma) {
    cu.qpY = parser.lumaSummary(i32(cu.x) + (cu.width >> 1), i32(cu.y) + (cu.height >> 1)).qpY;
  } else {
    cu.qpY = i8(parser.qpY);
    parser.previousQp = parser.qpY;
  }
  if (cu.components & Components.Chroma) setChromaQps(parser, cu, parser.chromaOffsets);
}
