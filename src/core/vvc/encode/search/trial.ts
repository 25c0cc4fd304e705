// Starts a coding unit on trial, at the end of the record.

import { LumaSummary } from "../../syntax/neighbours";
import { Node } from "../../syntax/partition";
import { setChromaQps } from "../../syntax/quantisation";
import { CODING_UNIT_BYTES, CodingUnit, Components, PredMode } from "../../syntax/record";
import { searcher } from "../searcher";
import { BestUnits, CHOICE_BYTES, copyCells, reserve, rewindUnits, unitAt, unitsEnd } from "../units";

const ZEROS = memory.data(CHOICE_BYTES + CODING_UNIT_BYTES, 16);

/** Starts a unit on trial, in place of any other. */
export function beginUnit(best: BestUnits, node: Node, predMode: PredMode): CodingUnit {
  rewindUnits(best.end);
  const cu = unitAt(unitsEnd);
  copyCells(reserve(CHOICE_BYTES + CODING_UNIT_BYTES), ZEROS, CHOICE_BYTES + CODING_UNIT_BYTES);
  cu.x = u16(node.x);
  cu.y = u16(node.y);
  cu.log2Width = u8(node.log2Width);
  cu.log2Height = u8(node.log2Height);
  cu.components = node.components;
  cu.predMode = u8(predMode);
  cu.aboveEnd = u16(node.aboveEnd);
  cu.leftEnd = u16(node.leftEnd);
  cu.qtDepth = u8(node.qtDepth);
  cu.qpY = i8(searcher.qp);
  if (node.components === Components.Chroma) cu.qpY = centreLuma(cu).qpY;
  setChromaQps(searcher, cu, 0);
  return cu;
}

export function centreLuma(cu: CodingUnit): LumaSummary {
  return searcher.lumaSummary(i32(cu.x) + (cu.width >> 1), i32(cu.y) + (cu.height >> 1));
}
