// A parser with no stream around it, for tests of the coding tree, the candidate lists and the QP rules.

import { startCabac } from "../../../src/core/base/cabac-reader";
import { startUnit } from "../../../src/core/vvc/decode/ctu/coding-unit";
import { PARSER_BYTES, Parser } from "../../../src/core/vvc/decode/parser";
import { setGeometricMotion } from "../../../src/core/vvc/motion/geometric";
import { updateHistory } from "../../../src/core/vvc/motion/history";
import { packMv } from "../../../src/core/vvc/motion/motion";
import { loadSif, saveSif, setSif } from "../../../src/core/vvc/motion/sif";
import { towards } from "../../../src/core/vvc/motion/temporal";
import { CONTEXT_VARIABLES_BYTES, Ctx, initContexts } from "../../../src/core/vvc/syntax/context-variables";
import { storeNeighbour } from "../../../src/core/vvc/syntax/neighbours";
import { Node } from "../../../src/core/vvc/syntax/partition";
import { PictureHeader } from "../../../src/core/vvc/syntax/picture-header";
import { Pps } from "../../../src/core/vvc/syntax/pps";
import { CodingUnit, Components, CtuRecord, CuFlag, PredMode } from "../../../src/core/vvc/syntax/record";
import { SliceHeader, SliceType } from "../../../src/core/vvc/syntax/slice-header";
import { Sps } from "../../../src/core/vvc/syntax/sps";

export { addQpDelta } from "../../../src/core/base/quantisation";
export { readSplit } from "../../../src/core/vvc/decode/ctu/coding-tree";
export { readInterPrediction } from "../../../src/core/vvc/decode/ctu/inter-unit";
export { clearHistory } from "../../../src/core/vvc/motion/history";
export { buildMergeList } from "../../../src/core/vvc/motion/merge";
export { isSifBarred, mayNotHaveSif } from "../../../src/core/vvc/motion/sif";
export { modeOfRemainder, probableModes } from "../../../src/core/vvc/syntax/intra-modes";
export {
  allowedSplits,
  childCount,
  modeConstraint,
  placeChild,
  setRoot,
  startSplit,
} from "../../../src/core/vvc/syntax/partition";
export { predictQp } from "../../../src/core/vvc/syntax/quantisation";

const PAGE = 1 << 16;
let parser = changetype<Parser>(0);
let record: usize = 0;
let data: usize = 0;

/** Takes ten pages from `free` on. The slice is P with two references, or I. */
export function open(free: usize, width: i32, height: i32, log2CtbSize: i32, chromaFormat: i32, isIntra: bool): Parser {
  memory.fill(free, 0, PARSER_BYTES);
  parser = changetype<Parser>(free);
  parser.sps = changetype<Sps>(free + 2 * PAGE);
  parser.pps = changetype<Pps>(free + 3 * PAGE);
  parser.ph = changetype<PictureHeader>(free + 4 * PAGE);
  parser.sh = changetype<SliceHeader>(free + 5 * PAGE);
  parser.aboveLine = free + 6 * PAGE;
  parser.chromaAboveLine = free + 7 * PAGE;
  parser.sifLine = parser.chromaAboveLine + PAGE / 2;
  record = free + 8 * PAGE;
  data = free + 9 * PAGE;
  parser.ctbMask = (1 << log2CtbSize) - 1;
  parser.pps.width = width;
  parser.pps.height = height;
  const sps = parser.sps;
  sps.log2CtbSize = log2CtbSize;
  sps.log2MinCbSize = sps.log2ParMrgLevel = 2;
  sps.maxNumMergeCand = 6;
  sps.chromaFormat = chromaFormat;
  sps.chromaShiftX = i32(chromaFormat === 1 || chromaFormat === 2);
  sps.chromaShiftY = i32(chromaFormat === 1);
  parser.sh.slice_type = isIntra ? SliceType.I : SliceType.P;
  parser.sh.referencesL0 = 2;
  parser.sh.reference(0, 0).id = 1;
  parser.sh.reference(0, 1).id = 2;

  return parser;
}

export function setSplitLimits(minCbLog2: i32, minQtLog2: i32, maxBtLog2: i32, maxTtLog2: i32, maxMttDepth: i32): void {
  parser.sps.log2MinCbSize = minCbLog2;
  for (let kind = 0; kind < 3; kind++) {
    const limits = parser.ph.splitLimits(kind);
    limits.log2MinQtSize = minQtLog2;
    limits.log2MaxBtSize = maxBtLog2;
    limits.log2MaxTtSize = maxTtLog2;
    limits.maxMttDepth = maxMttDepth;
  }
}

export function root(): Node {
  return parser.root;
}

export function useChromaTree(): void {
  parser.root.components = u8(Components.Chroma);
}

/** The page that `startData` decodes. */
export function dataPage(): usize {
  return data;
}

export function startData(): void {
  initContexts(parser.entropyState, parser.sh);
  startCabac(data, data + PAGE);
}

/** With no data, every bin is its variable's more probable symbol: 0 here, but 1 for the variable `favoured`. */
export function startWithoutData(favoured: i32): void {
  initContexts(parser.entropyState, parser.sh);
  for (let index = 0; index < Ctx.Count; index++) {
    store<u32>(parser.entropyState + 8 * index, index === favoured ? 0x30000300 : 0x10000100);
  }
  startCabac(data, data);
}

export function contextVariables(): usize {
  return parser.entropyState;
}

export const VARIABLES_BYTES: i32 = CONTEXT_VARIABLES_BYTES;
export const SPLIT_QT: i32 = Ctx.SplitQt;
export const MERGE_IDX: i32 = Ctx.MergeIdx;

/** A skipped inter unit without motion yet. */
export function unitAt(x: i32, y: i32, log2Width: i32, log2Height: i32, aboveEnd: i32, leftEnd: i32): CodingUnit {
  const node = parser.root;
  node.x = x;
  node.y = y;
  node.log2Width = log2Width;
  node.log2Height = log2Height;
  node.aboveEnd = aboveEnd;
  node.leftEnd = leftEnd;
  parser.cursor = record;
  const cu = startUnit(parser, node, Components.Both);
  cu.flags = CuFlag.Skip;
  return cu;
}

export function keepInter(cu: CodingUnit, mvX: i32, sif: i32, entersHistory: bool): void {
  cu.l0 = towards(parser, 0, 0) | packMv(mvX, 0);
  setSif(cu, sif);
  if (entersHistory) updateHistory(parser, cu);
  storeNeighbour(parser, cu);
}

export function keepIntra(cu: CodingUnit, mode: i32, qp: i32): void {
  cu.predMode = u8(PredMode.Intra);
  cu.lumaMode = u8(mode);
  cu.qpY = i8(qp);
  storeNeighbour(parser, cu);
}

export function keepGeometric(cu: CodingUnit, first: i32, second: i32): void {
  cu.flags |= CuFlag.Gpm;
  cu.field = record + 256;
  setGeometricMotion(parser, cu, first, second);
  storeNeighbour(parser, cu);
}

/** Leaves the 64x64 CTU in column `x` for the one in column `nextX`, dropping the index across those edges. */
export function changeCtu(x: i32, nextX: i32, droppedEdges: i32): void {
  const ctu = changetype<CtuRecord>(record);
  ctu.x = x;
  ctu.width = 64;
  saveSif(parser, ctu, droppedEdges);
  ctu.x = nextX;
  loadSif(parser, ctu, droppedEdges);
}

export function limitSif(policy: i32, edges: i32, isLean: bool): void {
  parser.sifPolicy = policy;
  parser.sifEdges = parser.sifPolicyEdges = edges;
  parser.droppedSifEdges = isLean ? edges : 0;
}

export function candidate(index: i32): i64 {
  return parser.candidate(index).l0;
}

export function candidateSif(): i32 {
  return parser.candidateSif;
}

export function historyCount(): i32 {
  return parser.historyCount;
}

export function history(index: i32): i64 {
  return parser.history(index).l0;
}

export function historySif(): i32 {
  return parser.historySif;
}

export function violations(): i32 {
  return parser.sifViolations;
}

export function usesSif(cu: CodingUnit): bool {
  return cu.has(CuFlag.Sif);
}
