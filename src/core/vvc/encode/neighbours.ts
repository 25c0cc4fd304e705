// The decoder's lines of neighbours know only one way forward. The search tries many, and so takes snapshots.

import { copyBytes } from "../../base/kernels/block";
import { updateHistory } from "../motion/history";
import { MOTION_BYTES, Motion } from "../motion/motion";
import {
  AFFINE_MODEL_BYTES,
  HISTORY_LENGTH,
  NEIGHBOUR_BYTES,
  Neighbour,
  Shape,
  storeNeighbour,
} from "../syntax/neighbours";
import { Node, usesDualTree } from "../syntax/partition";
import { CodingUnit, Components, CuFlag, PredMode } from "../syntax/record";
import { SliceType } from "../syntax/slice-header";
import { searcher } from "./searcher";
import { SNAPSHOT_CHROMA_ABOVE, SNAPSHOT_CHROMA_LEFT, SNAPSHOT_LINES, SnapshotFields } from "./sizes";
import { copyCells, modelOf } from "./units";

/** Returns the next place in the snapshot. */
/** @inline */
function exchange<Cell>(snapshot: usize, line: Cell, bytes: usize, isSaving: bool): usize {
  if (isSaving) copyCells(snapshot, changetype<usize>(line), bytes);
  else copyCells(changetype<usize>(line), snapshot, bytes);
  return snapshot + bytes;
}

function exchangeShapes(snapshot: usize, line: Shape, bytes: usize, isSaving: bool): void {
  if (isSaving) copyBytes(snapshot, changetype<usize>(line), bytes);
  else copyBytes(changetype<usize>(line), snapshot, bytes);
}

function exchangeLines(snapshot: usize, node: Node, isSaving: bool): void {
  const around = searcher;
  const width = min(1 << node.log2Width, around.pps.width - node.x);
  const height = 1 << node.log2Height;
  if (usesDualTree(around) && node.components & Components.Chroma) {
    exchangeShapes(snapshot + SNAPSHOT_CHROMA_ABOVE, around.shapeAbove(node.x, Components.Chroma), width, isSaving);
    exchangeShapes(snapshot + SNAPSHOT_CHROMA_LEFT, around.shapeLeft(node.y, Components.Chroma), height, isSaving);
  }
  if (node.components === Components.Chroma) return;
  const across = (width >> 2) * NEIGHBOUR_BYTES;
  const down = (height >> 2) * NEIGHBOUR_BYTES;
  let at = exchange<Neighbour>(snapshot + SNAPSHOT_LINES, around.above(node.x), across, isSaving);
  at = exchange<Neighbour>(at, around.left(node.y), down, isSaving);
  if (around.sh.slice_type === SliceType.I) return;
  at = exchange<Neighbour>(at, around.cornerByColumn(node.x), across, isSaving);
  at = exchange<Neighbour>(at, around.cornerByRow(node.y), down, isSaving);
  exchange<Motion>(at, around.history(0), HISTORY_LENGTH * MOTION_BYTES, isSaving);
}

/** Keeps all that the units of a block can change. */
export function saveNeighbours(snapshot: usize, node: Node): void {
  const fields = changetype<SnapshotFields>(snapshot);
  fields.sifAbove = searcher.sifAbove;
  fields.sifLeft = searcher.sifLeft;
  fields.historyCount = searcher.historyCount;
  fields.historySif = searcher.historySif;
  fields.nextAffineModel = searcher.nextAffineModel;
  exchangeLines(snapshot, node, true);
}

export function restoreNeighbours(snapshot: usize, node: Node): void {
  const fields = changetype<SnapshotFields>(snapshot);
  searcher.sifAbove = fields.sifAbove;
  searcher.sifLeft = fields.sifLeft;
  searcher.historyCount = fields.historyCount;
  searcher.historySif = fields.historySif;
  searcher.nextAffineModel = fields.nextAffineModel;
  exchangeLines(snapshot, node, false);
}

/** Makes a unit the neighbour and the history of those to come. */
export function commitUnit(cu: CodingUnit): void {
  if (cu.has(CuFlag.Affine)) {
    copyCells(searcher.nextAffineModel, modelOf(cu), AFFINE_MODEL_BYTES);
    searcher.nextAffineModel += AFFINE_MODEL_BYTES;
  }
  storeNeighbour(searcher, cu);
  if (cu.predMode === PredMode.Inter && !cu.field) updateHistory(searcher, cu);
}
