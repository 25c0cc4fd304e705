// The steps of a CTU, as the encoder's shell calls them.

import { ceilShift } from "../../base/math";
import { BLOCK_SAMPLES } from "../../encode/block";
import { Coder } from "../../encode/coder";
import { hasTemporalMotion } from "../../encode/refresh";
import { blocksOf, findChanges, rememberChanges } from "../../encode/search/changes";
import { MAX_REFERENCES, plan, task } from "../../encode/state";
import { deblockCtu, finishFilters } from "../filter/ctu";
import { clearFilterLines, filterLineBytes, layOutFilterLines } from "../filter/line-buffers";
import { startAffineModels } from "../motion/affine-model";
import { storeCollocated, storeCollocatedField } from "../motion/collocated";
import { clearHistory } from "../motion/history";
import { MV_BITS } from "../motion/motion";
import { loadSif, saveSif, sifLineBytes } from "../motion/sif";
import { finishCtu, predictLineBytes, startCtu } from "../reconstruct/ctu";
import { initContexts } from "../syntax/context-variables";
import { NEIGHBOUR_BYTES } from "../syntax/neighbours";
import { Node, setRoot, usesDualTree } from "../syntax/partition";
import { predictQp, setChromaQps } from "../syntax/quantisation";
import { Components, CtuRecord, PredMode } from "../syntax/record";
import { widenSamples } from "./kernels/wide";
import { commitUnit, restoreNeighbours, saveNeighbours } from "./neighbours";
import { setLambda } from "./search/costs";
import { chooseCtuFilters, turnFiltersOff } from "./search/filters";
import { forgetVectors } from "./search/motion";
import { searchTree } from "./search/tree";
import { searcher, useSearcher } from "./searcher";
import { emptySifEdges } from "./sif-limit";
import { describeColumns, stream } from "./stream";
import { priceContexts } from "./syntax/bins";
import { enterChromaTree, writeTree } from "./syntax/coding-tree";
import { writeCtuFilters } from "./syntax/filters";
import { NO_COST, rewindUnits, unitAt, unitsEnd } from "./units";

export function tileLineBytes(width: i32, height: i32, bytesPerSample: i32, hasSaoRow: bool): i32 {
  return filterLinesOffset(width) + filterLineBytes(width, height, bytesPerSample, 1, hasSaoRow);
}

function predictLinesOffset(width: i32): i32 {
  return ceilShift(width, 2) * NEIGHBOUR_BYTES + ((width + sifLineBytes(width) + 31) & ~15);
}

function filterLinesOffset(width: i32): i32 {
  return predictLinesOffset(width) + ((predictLineBytes(width, 0, 0, 1) + 15) & ~15);
}

/** The lines of neighbours go by the picture's columns, and those of samples by the tile's. */
function enterTile(coder: Coder): void {
  const left = coder.tileStart << plan().log2CtuSize;
  const width = min(coder.tileEnd << plan().log2CtuSize, stream.pps.width) - left;
  const shapes = coder.lines + (width >> 2) * NEIGHBOUR_BYTES;
  const tile = searcher.tile;
  searcher.tileLeft = left;
  searcher.aboveLine = coder.lines - (left >> 2) * NEIGHBOUR_BYTES;
  searcher.chromaAboveLine = shapes - left;
  searcher.sifLine = shapes + width - (left >> 5);
  tile.predictLines = searcher.predictLines = coder.lines + predictLinesOffset(width);
  tile.filterLines = coder.lines + filterLinesOffset(width);
  tile.pps.width = width;
  describeColumns(tile.picture, task().picture, left, width);
  if (coder.row === 0) {
    layOutFilterLines(tile, plan().hasSaoRow);
    clearFilterLines(tile);
  }
}

export function startSubstream(coder: Coder, isInherited: bool): void {
  useSearcher(coder);
  enterTile(coder);
  searcher.poc = task().picture.poc;
  searcher.collocatedMotion = task().isKey ? 0 : task().picture.motion;
  searcher.temporalMotion =
    task().isKey || !hasTemporalMotion() || task().reference(0).poc === 0 ? 0 : task().reference(0).motion;
  searcher.previousQp = task().qp;
  if (!isInherited) initContexts(coder.context, searcher.sh);
}

function resetRoot(coder: Coder): Node {
  // Wavefronts hide the CTU above and to the right.
  const reach = min(coder.column + (searcher.sps.entropy_coding_sync_enabled_flag ? 1 : 2), coder.tileEnd);
  const aboveEnd = searcher.ctu.hasAbove ? min(reach << plan().log2CtuSize, searcher.pps.width) : 0;
  const root = searcher.root;
  setRoot(searcher, root, coder.x, coder.y, aboveEnd, searcher.ctu.hasLeft ? coder.y + coder.height : 0);
  return root;
}

function openCtu(coder: Coder): void {
  const ctu = searcher.ctu;
  ctu.y = coder.y;
  ctu.width = coder.width;
  ctu.height = coder.height;
  ctu.hasLeft = coder.hasNeighbour(-1, 0);
  ctu.hasAbove = coder.hasNeighbour(0, -1);
  ctu.first = unitAt(searcher.units);
  // The canvas takes its borders from the tile's lines, and then goes by the picture's columns.
  ctu.x = coder.x - searcher.tileLeft;
  ctu.hasIntra = true;
  startCtu(searcher.tile, ctu);
  ctu.x = coder.x;
  ctu.hasIntra = false;
  startCtu(searcher, ctu);

  const root = resetRoot(coder);
  if (!ctu.hasLeft) clearHistory(searcher);
  if (!task().isKey) {
    loadSif(searcher, ctu, emptySifEdges());
    startAffineModels(searcher, ctu, root.aboveEnd);
  }
  searcher.predictedQp = predictQp(searcher, root, searcher.previousQp);
  saveNeighbours(searcher.top.snapshot, root);
  widenSamples(searcher.source, coder.source, BLOCK_SAMPLES);
  priceContexts();
}

/** The units before the first with levels come before the QP's delta, and have the predicted QP. */
function settleQps(coder: Coder): void {
  if (searcher.qp === searcher.predictedQp) return;
  const end = unitAt(unitsEnd);
  for (let cu = searcher.ctu.first; cu !== end && !(cu.unitCount && cu.units.coded); cu = cu.next) {
    cu.qpY = i8(searcher.predictedQp);
    setChromaQps(searcher, cu, 0);
  }
  restoreNeighbours(searcher.top.snapshot, resetRoot(coder));
  for (let cu = searcher.ctu.first; cu !== end; cu = cu.next) commitUnit(cu);
}

function searchRoot(root: Node, coder: Coder): void {
  const level = searcher.top.child;
  level.splits = 0;
  for (let refIdx = 0; refIdx < MAX_REFERENCES; refIdx++) level.setHint(refIdx, 0);
  searchTree(level, root, 0, NO_COST, coder);
}

export function decideCtu(coder: Coder): void {
  if (searcher.isDecided) restoreNeighbours(searcher.top.snapshot, resetRoot(coder));
  else openCtu(coder);
  searcher.isDecided = true;
  searcher.qp = searcher.pps.cu_qp_delta_enabled_flag ? coder.qp : task().qp;
  setLambda(coder);
  forgetVectors();
  findChanges(coder, searcher.changes);
  rewindUnits(searcher.units);
  const root = searcher.root;
  if (usesDualTree(searcher)) root.components = u8(Components.Luma);
  searchRoot(root, coder);
  settleQps(coder);
  if (usesDualTree(searcher)) {
    enterChromaTree(root, searcher.ctu.first);
    searchRoot(root, coder);
  }
  searcher.ctu.end = unitAt(unitsEnd);
}

function shiftRecord(ctu: CtuRecord, columns: i32): void {
  if (!columns) return;
  ctu.x += columns;
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) {
    cu.x += u16(columns);
    if (cu.unitCount) cu.units.x += u16(columns);
  }
}

/** Leaves the CTU's motion to later pictures, and its last QP to the next CTU. */
function keepUnits(ctu: CtuRecord): void {
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) {
    if (cu.components & Components.Luma) searcher.previousQp = cu.qpY;
    if (cu.predMode !== PredMode.Inter || cu.unitCount || (cu.l0 | cu.l1) & MV_BITS)
      searcher.changes.recoded |= blocksOf(i32(cu.x) - ctu.x, i32(cu.y) - ctu.y, cu.width, cu.height);
    if (cu.field) storeCollocatedField(searcher, cu);
    else storeCollocated(searcher, cu.x, cu.y, cu.width, cu.height, cu.l0, cu.l1);
  }
}

export function filterCtu(coder: Coder): void {
  const ctu = searcher.ctu;
  searcher.isDecided = false;
  keepUnits(ctu);
  rememberChanges(coder, searcher.changes);
  if (!task().isKey) saveSif(searcher, ctu, emptySifEdges());
  shiftRecord(ctu, -searcher.tileLeft);
  startCtu(searcher.tile, ctu);
  finishCtu(searcher.tile);
  deblockCtu(searcher.tile, ctu, true);
  deblockCtu(searcher.tile, ctu, false);
  chooseCtuFilters(coder, ctu);
  finishFilters(searcher.tile, ctu);
  shiftRecord(ctu, searcher.tileLeft);
}

/** Writing goes over the units once more, from the neighbours that the CTU started with. */
export function writeCtu(coder: Coder): void {
  const ctu = searcher.ctu;
  const root = resetRoot(coder);
  if (coder.isOnTrial) turnFiltersOff(ctu);
  writeCtuFilters(coder, ctu);
  restoreNeighbours(searcher.top.snapshot, root);
  searcher.awaitsQpDelta = searcher.pps.cu_qp_delta_enabled_flag;
  if (usesDualTree(searcher)) root.components = u8(Components.Luma);
  const next = writeTree(root, 0, ctu.first);
  if (!usesDualTree(searcher)) return;
  enterChromaTree(root, ctu.first);
  writeTree(root, 0, next);
}
