// Tries a unit as skipped, merged or inter, whole or in halves.

import { blockStride } from "../../../encode/block";
import { sse } from "../../../encode/kernels/distortion";
import { task } from "../../../encode/state";
import { Motion } from "../../motion/motion";
import { storeMotion } from "../../syntax/neighbours";
import { Scan } from "../../syntax/scans";
import { effort } from "../effort";
import { Searcher } from "../searcher";
import { CodingUnit, LOG2_MAX_TRANSFORM, LOG2_MIN_UNIT, Mode, NOT_MERGED, Shape } from "../units";
import { listMerges, predictPart, rankMerges, searchBothWays, searchOneWay, takeMerge, UNRANKED } from "./motion";
import { codeBlock } from "./residual";

/** Codes the trial's transform tree. Returns the unit's whole cost with it, if it has any levels. */
function codeTree(ctx: Searcher, isSplit: bool): f32 {
  const unit = ctx.trial.unit;
  let cost: f32 = 0;
  unit.isSplit = isSplit;
  unit.coded = 0;
  ctx.trial.error = 0;
  ctx.trial.levelCount = 0;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    for (let part = unit.splits(cIdx) ? 3 : 0; part >= 0; part--) cost += codeBlock(ctx, cIdx, part, Scan.Diagonal);
  }
  return unit.coded === 0 ? f32.MAX_VALUE : cost + ctx.syntaxCost(unit);
}

/** Codes the tree again with four leaves, and goes back to one unless that costs less than `cost`. */
function trySplitTree(ctx: Searcher, cost: f32): f32 {
  const trial = ctx.trial;
  const unit = trial.unit;
  const coded = unit.coded;
  const bytes = unit.bytes;
  const levelCount = trial.levelCount;
  const luma = unit.levels(0, 0);
  const cb = unit.levels(1, 0);
  const cr = unit.levels(2, 0);
  const splitCost = codeTree(ctx, true);
  if (splitCost < cost) return splitCost;
  unit.isSplit = false;
  unit.coded = coded;
  unit.bytes = bytes;
  trial.levelCount = levelCount;
  unit.setLevels(0, 0, luma);
  unit.setLevels(1, 0, cb);
  unit.setLevels(2, 0, cr);
  return cost;
}

/** Predicts the trial from its motion, from component `firstIdx` on, and tries it with and without a residual. */
function finishInter(ctx: Searcher, firstIdx: i32): void {
  const trial = ctx.trial;
  const unit = trial.unit;
  const isWhole = unit.shape === Shape.Whole;
  for (let part = 0; part < unit.parts; part++) {
    for (let cIdx = firstIdx; cIdx < 3; cIdx++) predictPart(ctx, unit, part, cIdx, unit.prediction(part));
  }
  const maySplit = effort().interTransformDepth > 0;
  const mustSplit = unit.log2Size > LOG2_MAX_TRANSFORM || (!isWhole && !maySplit);
  let cost = codeTree(ctx, mustSplit);
  if (maySplit && !mustSplit && unit.hasResidual(0)) cost = trySplitTree(ctx, cost);

  const coded = unit.coded;
  unit.coded = 0;
  if (isWhole && unit.prediction(0).mergeIdx !== NOT_MERGED) unit.mode = u8(Mode.Skip);
  const plainCost = trial.error + ctx.syntaxCost(unit);
  if (plainCost <= cost) {
    cost = plainCost;
    unit.dropResidual();
    unit.isSplit = false;
    trial.levelCount = 0;
  } else {
    unit.coded = coded;
    unit.mode = u8(Mode.Inter);
  }

  ctx.finishTrial(cost);
}

/** @inline */
function rankOf(ctx: Searcher, mergeIdx: i32): usize {
  return ctx.ranking + usize(mergeIdx << 2);
}

/** Tries the merge candidates that rank best, from `mergeIdx` on. */
function tryMerges(ctx: Searcher, rival: CodingUnit, mergeIdx: i32, hasLuma: bool): void {
  const least = load<i32>(rankOf(ctx, mergeIdx));
  for (let trials = 0; trials < effort().mergeTrials; trials++) {
    const roughCost = load<i32>(rankOf(ctx, mergeIdx));
    if (roughCost === UNRANKED || roughCost - (least >> 2) > least) break;
    takeMerge(ctx, ctx.startTrial(rival, Mode.Inter, Shape.Whole).prediction(0), mergeIdx);
    finishInter(ctx, i32(hasLuma && trials === 0));
    store<i32>(rankOf(ctx, mergeIdx), UNRANKED);
    for (let other = 0; other < effort().mergeCandidates; other++) {
      if (load<i32>(rankOf(ctx, other)) < load<i32>(rankOf(ctx, mergeIdx))) mergeIdx = other;
    }
  }
}

/** Whether a rough cost is near enough to the least so far for a full trial. */
/** @inline */
function isPromising(roughCost: i32, least: i32): bool {
  return roughCost < least + (effort().isThorough ? least >> 3 : 0);
}

function searchPart(ctx: Searcher, unit: CodingUnit, part: i32): i32 {
  const roughCost = searchOneWay(ctx, unit, part);

  return effort().triesBiPrediction ? searchBothWays(ctx, unit, part, unit.prediction(part), roughCost) : roughCost;
}

function tryHalves(ctx: Searcher, rival: CodingUnit, shape: Shape, least: i32): i32 {
  const unit = ctx.startTrial(rival, Mode.Inter, shape);
  let roughCost = 0;
  for (let part = 0; part < 2; part++) {
    const mergeIdx = rankMerges(ctx, unit, part);
    const mergeCost = load<i32>(rankOf(ctx, mergeIdx));
    const searchCost = searchPart(ctx, unit, part);
    if (mergeCost <= searchCost) takeMerge(ctx, unit.prediction(part), mergeIdx);
    roughCost += min(mergeCost, searchCost);
    storeMotion(ctx, unit.partX(part), unit.partY(part), unit.partWidth, unit.partHeight, unit.prediction(part));
  }
  if (isPromising(roughCost, least)) finishInter(ctx, 0);
  return min(roughCost, least);
}

/** @inline */
function isStill(motion: Motion): bool {
  return (motion.mvL0 | motion.refIdx(0)) === 0 && motion.refIdx(1) < 0;
}

/** Makes the block of `rival` a skip with no motion, if one of its first two merge candidates is that. */
export function takeStill(ctx: Searcher, rival: CodingUnit): bool {
  listMerges(ctx, rival, 0);
  const mergeIdx = i32(!isStill(ctx.candidate(0)));
  if (!isStill(ctx.candidate(mergeIdx))) return false;
  const unit = ctx.startTrial(rival, Mode.Skip, Shape.Whole);
  takeMerge(ctx, unit.prediction(0), mergeIdx);
  let error: f32 = 0;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const shift = i32(cIdx !== 0);
    const x = unit.x >> shift;
    const y = unit.y >> shift;
    predictPart(ctx, unit, 0, cIdx, unit.prediction(0));
    const width = ctx.shownColumns(cIdx, x, unit.size >> shift);
    const height = ctx.shownRows(cIdx, y, unit.size >> shift);
    error +=
      sse(ctx.sourceAt(cIdx, x, y), ctx.trial.predictionAt(cIdx, x, y), blockStride(), width, height) *
      ctx.quantiser(cIdx).weight;
  }
  ctx.finishTrial(error + ctx.syntaxCost(unit));
  return true;
}

/** Tries the inter modes for the block of `rival`, which is whole. Returns the least rough cost that it met. */
export function tryInter(ctx: Searcher, rival: CodingUnit): i32 {
  const depth = ctx.depthOf(rival);
  for (let refIdx = 0; refIdx < task().referenceCount; refIdx++) {
    store<i32>(ctx.hintAt(depth, refIdx), depth > 0 ? load<i32>(ctx.hintAt(depth - 1, refIdx)) : 0);
  }
  const mergeIdx = rankMerges(ctx, rival, 0);
  let least = load<i32>(rankOf(ctx, mergeIdx));
  const waits = ctx.isAbove(least, rival.log2Size, effort().mergeGate);
  if (!waits) tryMerges(ctx, rival, mergeIdx, true);
  if (rival.log2Size > effort().log2LargestSearch || isSettled(ctx, depth)) return least;

  const roughCost = searchPart(ctx, ctx.startTrial(rival, Mode.Inter, Shape.Whole), 0);
  if (isPromising(roughCost, least)) finishInter(ctx, 0);
  else if (waits) tryMerges(ctx, rival, mergeIdx, !effort().triesBiPrediction);
  least = min(least, roughCost);
  if (!effort().triesHalves || rival.log2Size === LOG2_MIN_UNIT || ctx.best(depth).unit.mode === Mode.Skip)
    return least;
  return tryHalves(ctx, rival, Shape.SideBySide, tryHalves(ctx, rival, Shape.Stacked, least));
}

/** Whether the best so far is a skip so good that nothing else at its depth or below is worth trying. */
export function isSettled(ctx: Searcher, depth: i32): bool {
  const best = ctx.best(depth);
  return (
    best.unit.mode === Mode.Skip && best.cost < f32(effort().skipStop << (2 * best.unit.log2Size)) * ctx.coder.lambda
  );
}
