// The search of the coding tree: each block is tried whole, and then split in the ways that look promising.

import { Coder } from "../../../encode/coder";
import { sadWide, sseWide } from "../../../encode/kernels/distortion";
import { RefreshRole, refreshRole } from "../../../encode/refresh";
import { BIT } from "../../../encode/scales";
import { MAX_REFERENCES } from "../../../encode/state";
import { Counting } from "../../../encode/syntax/sink";
import { reconstructUnit } from "../../reconstruct/coding-unit";
import {
  allowedSplits,
  childCount,
  crossesBorder,
  ModeType,
  Node,
  placeChild,
  Split,
  startSplit,
} from "../../syntax/partition";
import { Components } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { effort } from "../effort";
import { commitUnit, restoreNeighbours, saveNeighbours } from "../neighbours";
import { Level, searcher } from "../searcher";
import { WIDE_STRIDE } from "../sizes";
import { codeSplit } from "../syntax/coding-tree";
import { NO_COST, rewindUnits, unitAt, withSplit } from "../units";
import { countedCost, lambda, sourceAt } from "./costs";
import { isBusyCtu } from "./inter";
import { searchIntra } from "./intra";
import { isCalm, searchMerge, takeStill } from "./merge";
import { searchMotion } from "./motion";

function searchWhole(level: Level, node: Node, coder: Coder): void {
  if (searcher.sh.slice_type === SliceType.I) {
    const source = sourceAt(0, node.x, node.y);
    const isBusy =
      node.log2Width === 6 && isBusyCtu(node, sseWide(source, source + WIDE_STRIDE + 2, WIDE_STRIDE, 56, 56));
    if (!isBusy) searchIntra(level, node);
    return;
  }
  if (searchMerge(level, node) || (level.cost < NO_COST && isBusyCtu(node, level.cost))) return;
  searchMotion(level, node, coder);
  if (!isCalm(level, node, effort().calmForMultitype << 1)) searchIntra(level, node);
}

/** Leaves out the splits into blocks that the encoder does not code: chroma under 4x4, and inter blocks under 8x8. */
function sizeableSplits(node: Node): Split {
  const smallest = node.components === Components.Luma && max(node.log2Width, node.log2Height) <= 4 ? 2 : 3;
  let splits = node.log2Width > 3 ? Split.Quad : Split.None;
  if (node.log2Width > smallest) splits |= node.log2Width > smallest + 1 ? Split.Vertical : Split.BinaryVertical;
  if (node.log2Height > smallest) splits |= node.log2Height > smallest + 1 ? Split.Horizontal : Split.BinaryHorizontal;
  return splits;
}

/** The splits worth trying for a block inside the picture, given how it does whole. */
function promisingSplits(level: Level, node: Node, allowed: Split): Split {
  const tools = effort();
  let splits = allowed & sizeableSplits(node);
  if (!node.depthOffset) splits &= tools.splits;
  if (level.cost < lambda * f32(tools.leastSplitBits * BIT) || isCalm(level, node, tools.calmForQuad))
    return Split.None;
  if (isCalm(level, node, tools.calmForMultitype << node.mttDepth)) splits &= Split.Quad;
  if (min(node.log2Width, node.log2Height) === 6 && (searcher.sh.slice_type === SliceType.I || level.first.unitCount)) {
    splits &= Split.Quad;
  }
  if (node.mttDepth > node.depthOffset) splits &= ~Split.Ternary;
  return splits;
}

/** How much the source changes from each sample to the one `step` bytes on, inside the block. */
function activity(node: Node, step: i32): i32 {
  const source = sourceAt(0, node.x, node.y);
  return sadWide(source, source + step, WIDE_STRIDE, (1 << node.log2Width) - 4, (1 << node.log2Height) - 4);
}

/** Whether a split is still worth trying after those before it. */
function isWorthTrying(level: Level, node: Node, split: Split): bool {
  if (split === Split.Quad) {
    const binary = min(level.horizontalCost, level.verticalCost);
    return binary >= NO_COST || binary < level.wholeCost * 1.03;
  }
  const isVertical = (split & Split.Vertical) !== 0;
  if (split & Split.Ternary) {
    const along = isVertical ? level.verticalCost : level.horizontalCost;
    const across = isVertical ? level.horizontalCost : level.verticalCost;
    return along <= across && along < level.cost * 1.03;
  }
  if (node.components !== Components.Luma || min(node.log2Width, node.log2Height) < 3) return true;
  return activity(node, isVertical ? 2 : WIDE_STRIDE) * 3 > activity(node, isVertical ? WIDE_STRIDE : 2) * 2;
}

/** How much of the bound the children up to `index` may take. */
function shareUpTo(split: Split, index: i32): f32 {
  const quarters = split === Split.Quad ? index + 1 : split & Split.Binary ? 2 * index + 2 : 2 * index + 1;
  return min(f32(quarters) / 4 + f32(effort().splitSlack) / 100, 1);
}

/** Returns the cost of the split, or an estimate of at least `bound` if it was given up. */
function trySplit(level: Level, node: Node, allowed: Split, split: Split, depth: i32, bound: f32, coder: Coder): f32 {
  const child = level.child;
  const count = childCount(split);
  codeSplit<Counting>(node, allowed, split);
  let cost = countedCost();
  startSplit(searcher, node, split, ModeType.All);
  child.splits = withSplit(level.splits, depth, split);
  for (let index = 0; index < count; index++) {
    if (!placeChild(searcher, node, split, index)) continue;
    for (let refIdx = 0; refIdx < MAX_REFERENCES; refIdx++) child.setHint(refIdx, level.hint(refIdx));
    const limit = (level.wholeCost < NO_COST ? min(bound, level.cost * shareUpTo(split, index)) : bound) - cost;
    cost += searchTree(child, node.child, depth + 1, limit, coder);
    if (child.cost >= limit) return max(index < count - 1 ? bound * 1.05 : cost, bound);
  }
  return cost;
}

function hasResidual(level: Level): bool {
  for (let cu = level.first; cu !== unitAt(level.end); cu = cu.next) {
    if (cu.unitCount && cu.units.coded && cu.units.block(ctz(i32(cu.units.coded))).count > 1) return true;
  }
  return false;
}

const SPLIT_ORDER = memory.data<i32>([
  Split.BinaryHorizontal,
  Split.BinaryVertical,
  Split.Quad,
  Split.TernaryHorizontal,
  Split.TernaryVertical,
]);

/** Returns whether the canvas and the neighbours are those of the best units. */
function trySplits(
  level: Level,
  node: Node,
  allowed: Split,
  splits: Split,
  depth: i32,
  limit: f32,
  coder: Coder,
): bool {
  const isOnBorder = crossesBorder(searcher, node);
  let isTouched = false;
  let isCurrent: bool = false;
  level.wholeCost = level.cost;
  level.horizontalCost = level.verticalCost = NO_COST;
  for (let turn = 0; turn < 5; turn++) {
    const split = load<i32>(SPLIT_ORDER + 4 * turn);
    if (!(splits & split)) continue;
    // A border takes the fewest blocks, by splits along it, unless they leave detail that smaller ones might catch.
    if (isOnBorder ? isTouched && level.cost < limit && !hasResidual(level) : !isWorthTrying(level, node, split))
      continue;
    if (isTouched) restoreNeighbours(level.snapshot, node);
    else saveNeighbours(level.snapshot, node);
    isTouched = true;
    level.isOnCanvas = false;
    rewindUnits(level.end);
    const bound = min(level.cost, limit);
    const cost = trySplit(level, node, allowed, split, depth, bound, coder);
    if (split === Split.BinaryHorizontal) level.horizontalCost = cost;
    if (split === Split.BinaryVertical) level.verticalCost = cost;
    isCurrent = level.offer(cost < bound ? cost : NO_COST);
  }
  if (isTouched && !isCurrent && level.cost < limit) restoreNeighbours(level.snapshot, node);
  return isCurrent;
}

/**
 * Appends the block's best units to the record, reconstructs and commits them, and returns their cost. If that is not
 * under `limit` the caller has no use for them, and must restore the neighbours.
 */
export function searchTree(level: Level, node: Node, depth: i32, limit: f32, coder: Coder): f32 {
  const allowed = allowedSplits(searcher, node);
  let splits: i32 = allowed ? allowed : Split.Quad;
  level.open();
  level.roughCost = NO_COST;
  level.isOnCanvas = false;
  const role = refreshRole(node.x, 1 << node.log2Width);
  if (role === RefreshRole.Split) {
    splits = Split.Quad;
  } else if (!crossesBorder(searcher, node)) {
    const isStill = searcher.sh.slice_type !== SliceType.I && role === RefreshRole.Free && takeStill(level, node);
    if (role === RefreshRole.Intra) searchIntra(level, node);
    else if (!isStill) searchWhole(level, node, coder);
    codeSplit<Counting>(node, allowed, Split.None);
    level.cost += countedCost();
    splits = isStill ? Split.None : promisingSplits(level, node, allowed);
  }
  const isCurrent = splits !== Split.None && trySplits(level, node, allowed, splits, depth, limit, coder);
  rewindUnits(level.end);
  if (isCurrent || level.cost >= limit) return level.cost;
  for (let cu = level.first; cu !== unitAt(level.end); cu = cu.next) {
    if (!level.isOnCanvas || cu.unitCount) reconstructUnit(searcher, cu);
    commitUnit(cu);
  }
  return level.cost;
}
