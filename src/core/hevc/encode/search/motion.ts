// Finds the motion of one prediction block: by merging, or by a search of each reference.

import { Sink } from "../../../base/kernels/prediction";
import { blockOffset, blockStride, isDeep } from "../../../encode/block";
import { satd, wholeTiles } from "../../../encode/kernels/hadamard";
import { mirrorPrediction } from "../../../encode/kernels/mirror";
import { rightmostVector } from "../../../encode/refresh";
import { MotionSearch, vectorBits } from "../../../encode/search/motion";
import { task } from "../../../encode/state";
import { Counting, takeCount } from "../../../encode/syntax/sink";
import { buildMergeList, Excluded, setReference } from "../../motion/merge";
import { copyMotion, Motion, mvX, mvY, packMv } from "../../motion/motion";
import { predictMv } from "../../motion/predictors";
import { aimPrediction, compensate } from "../../reconstruct/compensate";
import { predictInter } from "../../reconstruct/inter";
import { INTRA_DC } from "../../syntax/record";
import { effort } from "../effort";
import { Searcher } from "../searcher";
import { codeMergeIndex, codePredictionUnit } from "../syntax/coding-unit";
import { CodingUnit, NOT_MERGED, PREDICTION_UNIT_BYTES, PredictionUnit, Shape } from "../units";

export const UNRANKED: i32 = 1 << 30;

/** The predictor that `MotionSearch` calls. */
export function predictForSearch(search: MotionSearch, vector: i32): void {
  const ctx = changetype<Searcher>(search.context);
  aimPrediction(ctx, 0, search.scratch, blockStride(), search.width, search.height);
  if (isDeep()) compensate<u16>(ctx, search.reference, 0, search.x, search.y, vector, Sink.Round);
  else compensate<u8>(ctx, search.reference, 0, search.x, search.y, vector, Sink.Round);
}

/** Predicts one component of one of `unit`'s blocks, into the trial. */
export function predictPart(ctx: Searcher, unit: CodingUnit, part: i32, cIdx: i32, motion: Motion): void {
  const shift = i32(cIdx !== 0);
  const x = unit.partX(part) >> shift;
  const y = unit.partY(part) >> shift;
  aimPrediction(
    ctx,
    cIdx,
    ctx.trial.predictionAt(cIdx, x, y),
    blockStride(),
    unit.partWidth >> shift,
    unit.partHeight >> shift,
  );
  if (isDeep()) predictInter<u16>(ctx, ctx.sh, cIdx, (ctx.coder.x >> shift) + x, (ctx.coder.y >> shift) + y, motion);
  else predictInter<u8>(ctx, ctx.sh, cIdx, (ctx.coder.x >> shift) + x, (ctx.coder.y >> shift) + y, motion);
}

function roughError(ctx: Searcher, unit: CodingUnit, part: i32, motion: Motion): i32 {
  const x = unit.partX(part);
  const y = unit.partY(part);
  predictPart(ctx, unit, part, 0, motion);
  return satd(
    ctx.sourceAt(0, x, y),
    ctx.trial.predictionAt(0, x, y),
    blockStride(),
    wholeTiles(ctx.shownColumns(0, x, unit.partWidth)),
    wholeTiles(ctx.shownRows(0, y, unit.partHeight)),
    ctx.scratch,
  );
}

function isRepeat(ctx: Searcher, mergeIdx: i32): bool {
  for (let earlier = 0; earlier < mergeIdx; earlier++)
    if (ctx.candidate(earlier).equals(ctx.candidate(mergeIdx))) return true;
  return false;
}

/** Fills the context's merge candidates for one of a unit's blocks. */
export function listMerges(ctx: Searcher, unit: CodingUnit, part: i32): void {
  const excluded = part === 0 ? Excluded.None : unit.shape === Shape.Stacked ? Excluded.Above : Excluded.Left;
  // Temporal prediction alone looks beyond the tile.
  ctx.ctu.x += ctx.tileX;
  buildMergeList(
    ctx,
    unit.partX(part),
    unit.partY(part),
    unit.partWidth,
    unit.partHeight,
    excluded,
    effort().mergeCandidates,
  );
  ctx.ctu.x -= ctx.tileX;
}

/**
 * Leaves the rough cost of each merge candidate in the searcher's ranking, and returns the index of the least. For a
 * whole unit, the trial then holds that one's luma prediction.
 */
export function rankMerges(ctx: Searcher, unit: CodingUnit, part: i32): i32 {
  const keepsBest = unit.shape === Shape.Whole;
  const rightmost = rightmostVector(ctx.coder.x + unit.partX(part), unit.partWidth);
  listMerges(ctx, unit, part);
  let best = 0;
  let least = UNRANKED;
  for (let mergeIdx = 0; mergeIdx < effort().mergeCandidates; mergeIdx++) {
    const motion = ctx.candidate(mergeIdx);

    let cost = UNRANKED;
    if (!isRepeat(ctx, mergeIdx) && max(mvX(motion.mvL0), mvX(motion.mvL1)) <= rightmost) {
      codeMergeIndex<Counting>(mergeIdx);
      cost = ctx.roughCostOf(takeCount()) + roughError(ctx, unit, part, motion);
    }
    store<i32>(ctx.ranking + usize(mergeIdx << 2), cost);
    if (cost >= least) continue;
    least = cost;
    best = mergeIdx;
    if (keepsBest) ctx.swapSpare();
  }
  if (keepsBest) ctx.swapSpare();
  return best;
}

export function takeMerge(ctx: Searcher, prediction: PredictionUnit, mergeIdx: i32): void {
  copyMotion(prediction, ctx.candidate(mergeIdx));
  prediction.mergeIdx = mergeIdx;
}

/** mvpListLX, with the first in the low half. */
export function predictors(ctx: Searcher, unit: CodingUnit, part: i32, list: i32, refIdx: i32): i64 {
  const x = unit.partX(part);
  const y = unit.partY(part);
  ctx.ctu.x += ctx.tileX;
  const first = predictMv(ctx, x, y, unit.partWidth, unit.partHeight, list, refIdx, 0);
  const second = predictMv(ctx, x, y, unit.partWidth, unit.partHeight, list, refIdx, 1);
  ctx.ctu.x -= ctx.tileX;
  return i64(u32(first)) | (i64(second) << 32);
}

/** @inline */
function nearerFlag(both: i64, vector: i32): i32 {
  return i32(vectorBits(vector, i32(both >> 32)) < vectorBits(vector, i32(both)));
}

/** @inline */
function predictorOf(both: i64, flag: i32): i32 {
  return i32(both >> i64(flag << 5));
}

export function setExplicit(
  ctx: Searcher,
  prediction: PredictionUnit,
  list: i32,
  refIdx: i32,
  vector: i32,
  both: i64,
): void {
  const flag = nearerFlag(both, vector);
  const predictor = predictorOf(both, flag);
  const mvd = packMv(mvX(vector) - mvX(predictor), mvY(vector) - mvY(predictor));
  setReference(prediction, ctx.sh, list, refIdx, vector);
  if (list === 0) {
    prediction.mvdL0 = mvd;
    prediction.mvp_l0_flag = u8(flag);
  } else {
    prediction.mvdL1 = mvd;
    prediction.mvp_l1_flag = u8(flag);
  }
}

function searchFractions(search: MotionSearch, start: i32): void {
  search.startFractions(start);
  if (effort().refinements === 0) return;
  if (search.predictor !== search.best && vectorBits(search.best, search.predictor) <= 10)
    search.tryFraction(search.predictor);
  for (let rounds = effort().refinements; rounds > 0 && search.refine(1); rounds--);
}

/** Searches one reference, from the vectors of the block's neighbours and of the unit around it. */
function searchReference(ctx: Searcher, unit: CodingUnit, refIdx: i32, both: i64, bar: i32): void {
  const search = ctx.motionSearch;
  const depth = ctx.depthOf(unit);
  const isWhole = unit.shape === Shape.Whole;
  search.reference = task().reference(refIdx);
  search.predictor = i32(both);
  search.start();
  search.trySeed(i32(both));
  search.trySeed(i32(both >> 32));
  search.trySeed(load<i32>(ctx.hintAt(depth, refIdx)));
  if (unit.log2Size > 4) search.trySeed(0);
  for (let mergeIdx = 0; isWhole && unit.log2Size > 3 && mergeIdx < effort().mergeCandidates; mergeIdx++) {
    if (ctx.candidate(mergeIdx).refIdx(0) === refIdx) search.trySeed(ctx.candidate(mergeIdx).mvL0);
  }
  search.usePredictor(predictorOf(both, nearerFlag(both, search.best)));
  if (isWhole)
    search.scatter(unit.log2Size > 4 ? 4 * effort().scatterReach : effort().scatterReach >> (4 - unit.log2Size));
  const bottom = search.descend();
  if (refIdx > 0 && search.cost > bar) search.cost = UNRANKED >> 1;
  else searchFractions(search, bottom);
  if (isWhole) store<i32>(ctx.hintAt(depth, refIdx), search.best);
}

function aimSearch(ctx: Searcher, unit: CodingUnit, part: i32): void {
  const search = ctx.motionSearch;
  search.source = ctx.sourceAt(0, unit.partX(part), unit.partY(part));
  search.x = ctx.coder.x + unit.partX(part);
  search.y = ctx.coder.y + unit.partY(part);
  search.width = unit.partWidth;
  search.height = unit.partHeight;
}

function motionCost(ctx: Searcher, unit: CodingUnit, prediction: PredictionUnit): i32 {
  codePredictionUnit<Counting>(prediction, ctx.depthOf(unit));
  return ctx.roughCostOf(takeCount());
}

/** @inline */
function copyPrediction(to: PredictionUnit, from: PredictionUnit): void {
  for (let at: usize = 0; at < PREDICTION_UNIT_BYTES; at += 8)
    store<u64>(changetype<usize>(to) + at, load<u64>(changetype<usize>(from) + at));
}

/** Sets a block of the trial's unit to its best vector in list 0, and returns the rough cost. */
export function searchOneWay(ctx: Searcher, unit: CodingUnit, part: i32): i32 {
  const search = ctx.motionSearch;
  const attempt = ctx.spare.unit.prediction(0);
  let least = UNRANKED;
  aimSearch(ctx, unit, part);
  attempt.reset(INTRA_DC);
  attempt.mergeIdx = NOT_MERGED;
  for (let refIdx = 0; refIdx < task().referenceCount; refIdx++) {
    const both = predictors(ctx, unit, part, 0, refIdx);
    searchReference(ctx, unit, refIdx, both, least);
    setExplicit(ctx, attempt, 0, refIdx, search.best, both);
    const cost = search.error + motionCost(ctx, unit, attempt);
    if (cost >= least) continue;
    least = cost;
    copyPrediction(unit.prediction(part), attempt);
  }
  return least;
}

/**
 * Looks in each reference for a second vector whose mean with `first` fits best, and makes the best pair a block of the
 * trial's unit if it costs less than `least`. Returns the rough cost of what the block has then.
 */
export function searchBothWays(ctx: Searcher, unit: CodingUnit, part: i32, first: PredictionUnit, least: i32): i32 {
  const search = ctx.motionSearch;
  const attempt = ctx.spare.unit.prediction(0);
  const offset = blockOffset(0, unit.partX(part), unit.partY(part));
  copyPrediction(attempt, first);
  aimSearch(ctx, unit, part);
  predictPart(ctx, unit, part, 0, attempt);
  mirrorPrediction(
    ctx.target + offset,
    search.source,
    ctx.trial.predictionAt(0, 0, 0) + offset,
    search.width,
    search.height,
  );
  search.source = ctx.target + offset;
  // The second prediction's errors count half.
  search.lambda <<= 1;
  for (let refIdx = 0; refIdx < task().referenceCount; refIdx++) {
    const both = predictors(ctx, unit, part, 1, refIdx);
    const hint = load<i32>(ctx.hintAt(ctx.depthOf(unit), refIdx));
    search.reference = task().reference(refIdx);
    search.predictor = predictorOf(both, nearerFlag(both, hint));
    search.start();
    search.trySeed(hint);
    search.trySeed(search.predictor);
    searchFractions(search, search.descend());
    setExplicit(ctx, attempt, 1, refIdx, search.best, both);
    const cost = (search.error + motionCost(ctx, unit, attempt)) >> 1;
    if (cost >= least) continue;
    least = cost;
    copyPrediction(unit.prediction(part), attempt);
  }
  search.lambda >>= 1;
  return least;
}
