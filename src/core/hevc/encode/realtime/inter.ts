// Inter units in real time. Each has one vector into the nearest reference, and is mostly predicted just once.

import { copyBlock } from "../../../base/kernels/block";
import { Sink } from "../../../base/kernels/prediction";
import { blockOffset, blockStride, isDeep, sampleBytes } from "../../../encode/block";
import { mismatchOfCells } from "../../../encode/kernels/cells";
import { sse } from "../../../encode/kernels/distortion";
import { rightmostVector } from "../../../encode/refresh";
import { blocksOf } from "../../../encode/search/changes";
import { vectorBits, vectorX } from "../../../encode/search/motion";
import { isWhole, mismatchOf, QuickSearch, UNREACHED, wholeVector } from "../../../encode/search/quick-motion";
import { task } from "../../../encode/state";
import { aimPrediction, compensate } from "../../reconstruct/compensate";
import { storeMotion } from "../../syntax/neighbours";
import { INTRA_DC } from "../../syntax/record";
import { effort } from "../effort";
import { listMerges, predictors, setExplicit, takeMerge } from "../search/motion";
import { Searcher } from "../searcher";
import { CodingUnit, Mode, NOT_MERGED } from "../units";
import { chooseMode, codeChosenMode } from "./intra";
import { codeInterResidual, measureError, survey } from "./residual";
import { MotionChoice } from "./state";
import { beginUnit, finishUnit } from "./units";

export const enum Outcome {
  Coded,
  BetterSplit,
  BetterSmallIntra,
}

// In squared steps for each sample.
/** The search ends at the merge candidates if one misses by less than this. */
const CALM: f32 = 0.025;
/** It looks further afield if the best vector misses by more than this. */
const LOST: f32 = 0.6;
/** Intra prediction is tried if it misses by more than this. */
const POOR: f32 = 0.015;
/** Intra prediction wins with up to this many times the error, since what it leaves is smoother. */
const INTRA_SHARE: f32 = 1.35;
/** A 32x32 block is split if its quarters' errors differ by more than this many bits are worth. */
const SPREAD_BITS: f32 = 150;
/** The bits of a vector beyond those of its difference. */
const VECTOR_BITS: f32 = 6;
/** Errors foretell cost badly, so the bits of motion count for this much more. */
const MOTION_WEIGHT: f32 = 1.5;
/** The best merge candidate is not even predicted if the search's own vector promises less than this share of its cost. */
const SURE: f32 = 0.3;
/** The bits of an intra unit beyond those of its mode, and those of a residual that mends a block's brightness. */
const INTRA_BITS: f32 = 14;
const MENDING_BITS: f32 = 8;

/** Whether this search can use a merge candidate. */
/** @inline */
function isUsable(ctx: Searcher, mergeIdx: i32): bool {
  const candidate = ctx.candidate(mergeIdx);
  return candidate.refIdx(0) === 0 && vectorX(candidate.mvL0) <= ctx.rightmost;
}

/** The first merge candidate with that vector, or NOT_MERGED. */
function findMerge(ctx: Searcher, vector: i32): i32 {
  for (let mergeIdx = 0; mergeIdx < effort().mergeCandidates; mergeIdx++) {
    if (isUsable(ctx, mergeIdx) && ctx.candidate(mergeIdx).mvL0 === vector) return mergeIdx;
  }
  return NOT_MERGED;
}

/** Starts a unit, and lists its merge candidates. */
function beginInter(ctx: Searcher, x: i32, y: i32, log2Size: i32): CodingUnit {
  const unit = beginUnit(ctx, x, y, log2Size, Mode.Inter);
  ctx.rightmost = rightmostVector(ctx.coder.x + x, unit.size);
  listMerges(ctx, unit, 0);
  return unit;
}

/** Gives a unit whose residual is settled the cheapest syntax for its vector. */
function finishInter(ctx: Searcher, unit: CodingUnit, vector: i32): void {
  const prediction = unit.prediction(0);
  const mergeIdx = findMerge(ctx, vector);
  if (mergeIdx === NOT_MERGED) {
    prediction.reset(INTRA_DC);
    prediction.mergeIdx = NOT_MERGED;
    setExplicit(ctx, prediction, 0, 0, vector, predictors(ctx, unit, 0, 0, 0));
  } else {
    takeMerge(ctx, prediction, mergeIdx);
    if (unit.coded === 0) unit.mode = u8(Mode.Skip);
  }
  storeMotion(ctx, unit.x, unit.y, unit.size, unit.size, prediction);
  finishUnit(ctx, unit);
}

/** Makes one unit with no residual of a block whose prediction is in the picture already. */
export function describeAsOne(ctx: Searcher, x: i32, y: i32, log2Size: i32, vector: i32): void {
  finishInter(ctx, beginInter(ctx, x, y, log2Size), vector);
}

function predictTo(ctx: Searcher, unit: CodingUnit, cIdx: i32, vector: i32, to: usize, stride: i32): void {
  const shift = i32(cIdx !== 0);
  const x = (ctx.coder.x + unit.x) >> shift;
  const y = (ctx.coder.y + unit.y) >> shift;
  aimPrediction(ctx, cIdx, to, stride, unit.size >> shift, unit.size >> shift);
  if (isDeep()) compensate<u16>(ctx, task().reference(0), cIdx, x, y, vector, Sink.Round);
  else compensate<u8>(ctx, task().reference(0), cIdx, x, y, vector, Sink.Round);
}

/** Predicts a component into the picture. */
function predict(ctx: Searcher, unit: CodingUnit, cIdx: i32, vector: i32): void {
  const shift = i32(cIdx !== 0);
  predictTo(ctx, unit, cIdx, vector, ctx.pictureAt(cIdx, unit.x >> shift, unit.y >> shift), ctx.picture.stride(cIdx));
}

/** Predicts with no motion. */
function copyReference(ctx: Searcher, unit: CodingUnit): void {
  const to = task().picture;
  const from = task().reference(0);
  const x = ctx.coder.x + unit.x;
  const y = ctx.coder.y + unit.y;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const shift = i32(cIdx !== 0);
    const stride = usize(to.stride(cIdx));
    const offset = usize(y >> shift) * stride + sampleBytes(x >> shift);
    const size = unit.size >> shift;
    copyBlock(to.plane(cIdx) + offset, stride, from.plane(cIdx) + offset, stride, sampleBytes(size), size);
  }
}

function codeStill(ctx: Searcher, unit: CodingUnit): void {
  const changes = ctx.changes;
  copyReference(ctx, unit);
  if ((changes.changed & blocksOf(unit.x, unit.y, unit.size, unit.size)) !== 0)
    codeInterResidual(ctx, unit, changes.cells);
  finishInter(ctx, unit, 0);
}

/** The luma prediction is in the picture. */
function codeMoving(ctx: Searcher, unit: CodingUnit, vector: i32): void {
  measureError(ctx, 0, unit.x, unit.y, unit.size);
  for (let cIdx = 1; cIdx < 3; cIdx++) {
    predict(ctx, unit, cIdx, vector);
    if (unit.size > 8) measureError(ctx, cIdx, unit.x >> 1, unit.y >> 1, unit.size >> 1);
  }
  codeInterResidual(ctx, unit, ctx.cells);
  finishInter(ctx, unit, vector);
}

/** @inline */
function mergeCost(ctx: Searcher, mergeIdx: i32): f32 {
  return f32(mergeIdx + 1) * MOTION_WEIGHT * ctx.coder.bitCost;
}

/** The 8x8 units along the picture's border only choose among their merge candidates. */
function codeSmall(ctx: Searcher, unit: CodingUnit): void {
  const scratch = ctx.quickSearch.scratch;
  let best = 0;
  let least = UNREACHED;
  for (let mergeIdx = 0; mergeIdx < effort().mergeCandidates; mergeIdx++) {
    const vector = ctx.candidate(mergeIdx).mvL0;
    if (findMerge(ctx, vector) !== mergeIdx) continue;
    predictTo(ctx, unit, 0, vector, scratch, blockStride());
    const cost = sse(ctx.sourceAt(0, unit.x, unit.y), scratch, blockStride(), 8, 8) + mergeCost(ctx, mergeIdx);
    if (cost >= least) continue;
    least = cost;
    best = vector;
  }
  if (best === 0) {
    codeStill(ctx, unit);
    return;
  }
  predict(ctx, unit, 0, best);
  codeMoving(ctx, unit, best);
}

/** `area` is the unit's, in squared steps. */
function searchWholeSamples(ctx: Searcher, unit: CodingUnit, area: f32): QuickSearch {
  const search = ctx.quickSearch;
  search.source = ctx.sourceAt(0, unit.x, unit.y);
  search.reference = task().reference(0);
  search.x = ctx.coder.x + unit.x;
  search.y = ctx.coder.y + unit.y;
  search.size = unit.size;
  search.predictor = ctx.candidate(0).mvL0;
  search.bitCost = MOTION_WEIGHT * ctx.coder.bitCost;
  search.start();
  for (let mergeIdx = 0; mergeIdx < effort().mergeCandidates; mergeIdx++) {
    if (isUsable(ctx, mergeIdx)) search.visit(wholeVector(ctx.candidate(mergeIdx).mvL0));
  }
  if (search.error < CALM * area) return search;
  search.visit(0);
  search.visit(ctx.lastFound);
  search.descend();
  if (search.error > LOST * area) {
    const found = search.best;
    search.scatter(3);
    if (unit.size > 16) search.scatter(8);
    if (search.best !== found) search.descend();
  }
  ctx.lastFound = search.best;
  return search;
}

/** The error of a vector. A fractional one is predicted into `to`, a block's luma plane, for that. */
function trueError(ctx: Searcher, unit: CodingUnit, vector: i32, to: usize): f32 {
  const search = ctx.quickSearch;
  if (isWhole(vector)) return search.visit(vector);
  predictTo(ctx, unit, 0, vector, to, blockStride());
  return mismatchOf(search.source, to, blockStride(), unit.size);
}

/** Sets the searcher's `motionChoice`, to the search's own vector or to a merge candidate's. */
function chooseVector(ctx: Searcher, unit: CodingUnit, search: QuickSearch): MotionChoice {
  const choice = ctx.motionChoice;
  const own = search.bottom;
  let least = UNREACHED;
  let mergeBitsCost: f32 = 0;
  let bits = 64;
  for (let mergeIdx = 0; mergeIdx < effort().mergeCandidates; mergeIdx++) {
    const vector = ctx.candidate(mergeIdx).mvL0;
    if (!isUsable(ctx, mergeIdx)) continue;
    if (mergeIdx < 2) bits = min(bits, vectorBits(own, vector));
    const cost = search.estimate(vector) + mergeCost(ctx, mergeIdx);
    if (cost >= least) continue;
    least = cost;
    choice.vector = vector;
    mergeBitsCost = mergeCost(ctx, mergeIdx);
  }
  const ownBitsCost = (f32(bits) + VECTOR_BITS) * search.bitCost;
  const ownEstimate = search.estimate(own) + ownBitsCost;
  // The search's scratch is the top of a block's plane, and these lie below it.
  choice.prediction = search.scratch + blockOffset(0, 0, 32);
  choice.cost =
    least * SURE > ownEstimate ? UNREACHED : trueError(ctx, unit, choice.vector, choice.prediction) + mergeBitsCost;
  if (choice.cost < UNREACHED && (own === choice.vector || ownEstimate >= max(least, choice.cost))) return choice;
  const prediction = choice.prediction + blockOffset(0, 32, 0);
  const cost = trueError(ctx, unit, own, prediction) + ownBitsCost;
  if (cost >= choice.cost) return choice;
  choice.vector = own;
  choice.prediction = prediction;
  choice.cost = cost;
  return choice;
}

/** Tries intra prediction against an inter prediction's cost. */
function prefersIntra(ctx: Searcher, unit: CodingUnit, cost: f32): bool {
  return chooseMode(ctx, unit.x, unit.y, unit.log2Size, cost * INTRA_SHARE - INTRA_BITS * ctx.coder.bitCost);
}

function takeIntra(ctx: Searcher, unit: CodingUnit): Outcome {
  const log2Size = unit.log2Size;
  if (codeChosenMode(ctx, unit.x, unit.y, log2Size)) return Outcome.Coded;
  return log2Size > 4 ? Outcome.BetterSplit : Outcome.BetterSmallIntra;
}

/** Whether intra prediction beats mending a block of which only the brightness or the colour has changed. */
function isBetterRepainted(ctx: Searcher, unit: CodingUnit): bool {
  const error = survey(ctx, ctx.changes.cells, 0, unit.x, unit.y, unit.size).energy * ctx.coder.squaredStep;
  return prefersIntra(
    ctx,
    unit,
    min(error, mismatchOfCells(ctx.changes.cells, unit.x, unit.y, unit.size) + MENDING_BITS * ctx.coder.bitCost),
  );
}

/** Codes a block as one unit, unless it is better split. */
export function codeInter(ctx: Searcher, x: i32, y: i32, log2Size: i32): Outcome {
  const size = 1 << log2Size;
  const blocks = blocksOf(x, y, size, size);
  const moved = ctx.changes.moved & blocks;
  const hasChanged = (ctx.changes.changed & blocks) !== 0;
  if (size === 64 && hasChanged) return Outcome.BetterSplit;
  if (size === 32 && popcnt(moved) === 1) return Outcome.BetterSplit;
  const unit = beginInter(ctx, x, y, log2Size);
  if (ctx.isHidden(x, y) && isUsable(ctx, 0)) {
    const vector = ctx.candidate(0).mvL0;
    for (let cIdx = 0; cIdx < 3; cIdx++) predict(ctx, unit, cIdx, vector);
    finishInter(ctx, unit, vector);
    return Outcome.Coded;
  }
  // Among moving neighbours a featureless block looks still, and is cheaper moving with them.
  if (moved === 0 && u32(findMerge(ctx, 0)) < 2) {
    if (hasChanged && size > 8 && isBetterRepainted(ctx, unit)) return takeIntra(ctx, unit);
    codeStill(ctx, unit);
    return Outcome.Coded;
  }
  if (size === 64) return Outcome.BetterSplit;
  if (size === 8) {
    codeSmall(ctx, unit);
    return Outcome.Coded;
  }
  const area = f32(size * size) * ctx.coder.squaredStep;
  const search = searchWholeSamples(ctx, unit, area);
  if (size === 32 && search.mostQuarter - search.leastQuarter > SPREAD_BITS * ctx.coder.bitCost)
    return Outcome.BetterSplit;
  const choice = chooseVector(ctx, unit, search);
  if (choice.cost > POOR * area && prefersIntra(ctx, unit, choice.cost)) return takeIntra(ctx, unit);
  if (choice.vector === 0) {
    codeStill(ctx, unit);
    return Outcome.Coded;
  }
  if (isWhole(choice.vector)) predict(ctx, unit, 0, choice.vector);
  else
    copyBlock(
      ctx.pictureAt(0, x, y),
      ctx.picture.lumaStride,
      choice.prediction,
      blockStride(),
      sampleBytes(size),
      size,
    );
  codeMoving(ctx, unit, choice.vector);
  return Outcome.Coded;
}
