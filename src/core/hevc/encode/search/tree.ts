// Decides a CTU's coding quadtree from the top down. Each block is tried whole, and then as four unless that looks
// pointless. The winner goes into the picture and the CTU's grids at once, for the next block to predict from.

import { copyBytes } from "../../../base/kernels/block";
import { blockStride } from "../../../encode/block";
import { sse } from "../../../encode/kernels/distortion";
import { RefreshRole, refreshRole } from "../../../encode/refresh";
import { BIT } from "../../../encode/scales";
import { isUnchanged } from "../../../encode/search/changes";
import { task } from "../../../encode/state";
import { Ctx } from "../../syntax/context-variables";
import { skipContext, splitContext } from "../../syntax/increments";
import { storeBlock, storeMotion } from "../../syntax/neighbours";
import { effort } from "../effort";
import { storeIntraMode } from "../intra-blocks";
import { Candidate, Searcher, UNTRIED } from "../searcher";
import { binCost } from "../syntax/bins";
import { LOG2_MAX_TRANSFORM, LOG2_MIN_UNIT, Mode, Shape } from "../units";
import { isSettled, takeStill, tryInter } from "./inter";
import { tryIntra } from "./intra";
import { blockX, blockY, reconstructBlock } from "./residual";

const NO_BAR: i32 = i32.MAX_VALUE;

function commit(ctx: Searcher, candidate: Candidate): void {
  const unit = candidate.unit;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    for (let part = unit.splits(cIdx) ? 3 : 0; part >= 0; part--) reconstructBlock(ctx, candidate, cIdx, part);
  }
  for (let part = 0; part < unit.parts; part++) {
    if (unit.mode === Mode.Intra) storeIntraMode(ctx, unit, part);
    else storeMotion(ctx, unit.partX(part), unit.partY(part), unit.partWidth, unit.partHeight, unit.prediction(part));
  }
  storeBlock(ctx, unit.x, unit.y, unit.log2Size, ctx.coder.qp, unit.blockFlags);
  copyBytes(ctx.unitsEnd, changetype<usize>(unit), usize(unit.bytes));
  ctx.unitsEnd += usize(unit.bytes);
}

/** Describes the block at hand, and says whether it is settled at once, as unchanged. */
function openBlock(ctx: Searcher, x: i32, y: i32, log2Size: i32): bool {
  const block = ctx.block;
  block.x = x;
  block.y = y;
  block.log2Size = log2Size;
  block.shape = u8(Shape.Whole);
  if (task().isKey) return false;
  block.skipContext = u8(skipContext(ctx, x, y));
  const isFree = refreshRole(ctx.coder.x + x, block.size) === RefreshRole.Free;
  return isFree && isUnchanged(ctx.changes, x, y, block.size, block.size) && takeStill(ctx, block);
}

/** Leaves the best way to code the block at hand as one unit in `ctx.best(depth)`. */
function searchUnit(ctx: Searcher, log2Size: i32, depth: i32): void {
  const block = ctx.block;
  const role = refreshRole(ctx.coder.x + block.x, block.size);
  let bar = NO_BAR;
  if (role === RefreshRole.Split) return;
  if (!task().isKey && role === RefreshRole.Free) {
    // A block too large to be searched wins only as a skip, which is unlikely where no neighbour is one.
    if (log2Size > effort().log2LargestSearch && block.skipContext === 0 && ctx.available !== 0) return;
    bar = tryInter(ctx, block);
    if (isSettled(ctx, depth)) return;
    // In a fade even a small error takes a residual, where intra gets the new brightness from the neighbours for free.
    const hasResidual = ctx.best(depth).unit.coded !== 0;
    if (!hasResidual && !ctx.isAbove(bar, log2Size, effort().intraGate)) return;
    if (effort().isThorough) bar += bar >> 2;
  }
  if (log2Size > LOG2_MAX_TRANSFORM) return;
  tryIntra(ctx, block, Shape.Whole, bar);
  const best = ctx.best(depth);
  const isBusy = best.unit.mode === Mode.Intra && best.levelCount > effort().quartersGate;
  if (log2Size === LOG2_MIN_UNIT && isBusy) tryIntra(ctx, block, Shape.Quarters, NO_BAR);
}

/** How far the worst predicted quarter's squared error is above the best one's. */
function errorSpread(ctx: Searcher, candidate: Candidate): f32 {
  const unit = candidate.unit;
  const half = unit.size >> 1;
  let least = UNTRIED;
  let most: f32 = 0;
  for (let part = 0; part < 4; part++) {
    const x = blockX(unit, 0, part);
    const y = blockY(unit, 0, part);
    const error = sse(ctx.sourceAt(0, x, y), candidate.predictionAt(0, x, y), blockStride(), half, half);
    least = min(least, error);
    most = max(most, error);
  }
  return most - least;
}

function isWorthSplitting(ctx: Searcher, depth: i32): bool {
  const best = ctx.best(depth);
  const unit = best.unit;
  if (best.cost === UNTRIED) return true;
  if (unit.mode === Mode.Intra) return best.levelCount >= effort().intraStop;
  if (isSettled(ctx, depth)) return false;
  const bits = unit.log2Size > 4 ? effort().largeSpread : effort().smallSpread;
  return (
    bits === 0 || unit.log2Size > LOG2_MAX_TRANSFORM || errorSpread(ctx, best) >= f32(bits * BIT) * ctx.coder.lambda
  );
}

/** Decides the four quarters of a block. It gives up, with a higher cost, once they cost more than `toBeat`. */
function searchQuarters(ctx: Searcher, x: i32, y: i32, log2Size: i32, toBeat: f32): f32 {
  let cost: f32 = 0;
  for (let child = 0; child < 4 && cost < toBeat; child++) {
    const childX = x + ((child & 1) << (log2Size - 1));
    const childY = y + ((child >> 1) << (log2Size - 1));
    if (childX < ctx.ctu.width && childY < ctx.ctu.height) cost += searchTree(ctx, childX, childY, log2Size - 1);
  }
  return cost;
}

/** Decides a block, appends its units to the CTU's, and returns its cost. */
export function searchTree(ctx: Searcher, x: i32, y: i32, log2Size: i32): f32 {
  const size = 1 << log2Size;
  const depth = ctx.sps.log2CtbSize - log2Size;
  // A block that crosses the picture's border is split without a flag.
  if (x + size > ctx.ctu.width || y + size > ctx.ctu.height) {
    for (let refIdx = 0; refIdx < task().referenceCount; refIdx++) store<i32>(ctx.hintAt(depth, refIdx), 0);
    return searchQuarters(ctx, x, y, log2Size, UNTRIED);
  }
  ctx.best(depth).cost = UNTRIED;
  const isStill = openBlock(ctx, x, y, log2Size);
  if (!isStill) searchUnit(ctx, log2Size, depth);
  const best = ctx.best(depth);
  let cost = best.cost;
  if (log2Size > LOG2_MIN_UNIT) {
    const context = splitContext(ctx, x, y, depth);
    const flagCost = f32(binCost(Ctx.SplitCu + context, 1)) * ctx.coder.lambda;
    store<u8>(ctx.splitContextAt(x, y, depth), context);
    cost += f32(binCost(Ctx.SplitCu + context, 0)) * ctx.coder.lambda;
    if (!isStill && isWorthSplitting(ctx, depth)) {
      const start = ctx.unitsEnd;
      const toBeat = cost - flagCost;
      const splitCost = searchQuarters(ctx, x, y, log2Size, toBeat);
      if (splitCost < toBeat) return splitCost + flagCost;
      ctx.unitsEnd = start;
    }
  }
  commit(ctx, best);
  return cost;
}
