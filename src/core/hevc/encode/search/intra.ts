// Tries a unit as intra: ranks the modes by SATD, from coarse angles to fine, and codes the best few in full.

import { blockStride } from "../../../encode/block";
import { satd, wholeTiles } from "../../../encode/kernels/hadamard";
import { BIT } from "../../../encode/scales";
import { Ctx } from "../../syntax/context-variables";
import { chromaModeOf, probableModes } from "../../syntax/intra-modes";
import { INTRA_DC, INTRA_PLANAR } from "../../syntax/record";
import { effort } from "../effort";
import {
  bordersOnStale,
  FIRST_ANGLE,
  gatherBlock,
  intraScan,
  LAST_ANGLE,
  modeCode,
  modeWithoutAboveRight,
  predictBlock,
  storeIntraMode,
} from "../intra-blocks";
import { Searcher, UNTRIED } from "../searcher";
import { binCost } from "../syntax/bins";
import { CodingUnit, DERIVED_CHROMA, Mode, PROBABLE_MODES, Shape } from "../units";
import { blockX, blockY, codeBlock, log2BlockSize, reconstructBlock } from "./residual";

// The block whose neighbours have been gathered.
let cIdx: i32 = 0;
let log2Size: i32 = 0;
let source: usize = 0;
let prediction: usize = 0;
/** The part of it that is not padding. */
let width: i32 = 0;
let height: i32 = 0;
/** The unit may not predict from above and to the right. */
let isConfined: bool = false;
/** candModeList of the luma block at hand. */
let probable: i32 = 0;
/** A bit for each of its modes that has a rough cost in the searcher's ranking. */
let ranked: u64 = 0;

function gather(ctx: Searcher, component: i32, part: i32): void {
  const unit = ctx.trial.unit;
  const x = blockX(unit, component, part);
  const y = blockY(unit, component, part);
  cIdx = component;
  log2Size = log2BlockSize(unit, component);
  source = ctx.sourceAt(cIdx, x, y);
  prediction = ctx.trial.predictionAt(cIdx, x, y);
  width = wholeTiles(ctx.shownColumns(cIdx, x, 1 << log2Size));
  height = wholeTiles(ctx.shownRows(cIdx, y, 1 << log2Size));
  gatherBlock(ctx, cIdx, x, y, log2Size);
}

function predict(ctx: Searcher, mode: i32): void {
  predictBlock(ctx, prediction, blockStride(), cIdx, log2Size, mode);
}

function roughError(ctx: Searcher, mode: i32): i32 {
  predict(ctx, mode);
  return satd(source, prediction, blockStride(), width, height, ctx.scratch);
}

function modeBits(mode: i32): i32 {
  const code = modeCode(probable, mode);
  return (
    binCost(Ctx.PrevIntraLumaPred, i32(code < PROBABLE_MODES)) + BIT * (code >= PROBABLE_MODES ? 5 : min(code + 1, 2))
  );
}

/** @inline */
function rankAt(ctx: Searcher, mode: i32): usize {
  return ctx.ranking + usize(mode << 2);
}

/** @inline */
function rankOf(ctx: Searcher, mode: i32): i32 {
  return load<i32>(rankAt(ctx, mode));
}

/** Ranks a mode, unless it has been. */
function rank(ctx: Searcher, mode: i32): void {
  if (isConfined) mode = modeWithoutAboveRight(mode, log2Size);
  const bit = u64(1) << u64(mode);
  if ((ranked & bit) !== 0) return;
  const cost = roughError(ctx, mode) + ctx.roughCostOf(modeBits(mode));
  ranked |= bit;
  store<i32>(rankAt(ctx, mode), cost);
}

/** The one that ranks best among the modes whose bits are set. */
function bestAmong(ctx: Searcher, modes: u64): i32 {
  let best = i32(ctz<u64>(modes));
  for (modes &= modes - 1; modes !== 0; modes &= modes - 1) {
    const mode = i32(ctz<u64>(modes));
    best = select(mode, best, rankOf(ctx, mode) < rankOf(ctx, best));
  }
  return best;
}

/** Returns whether any mode costs less than `bar`. It gives up early if the likely ones cost much more. */
function rankModes(ctx: Searcher, bar: i32): bool {
  ranked = 0;
  rank(ctx, INTRA_PLANAR);
  rank(ctx, INTRA_DC);
  for (let index = 0; index < PROBABLE_MODES; index++) rank(ctx, (probable >> (index << 3)) & 255);
  const likely = rankOf(ctx, bestAmong(ctx, ranked));
  if (likely - (likely >> 2) > bar) return false;
  for (let mode = FIRST_ANGLE; mode <= LAST_ANGLE; mode += effort().intraStep) rank(ctx, mode);
  for (let step = effort().intraStep >> 1; step > 0; step >>= 1) {
    const angle = bestAmong(ctx, ranked & (u64.MAX_VALUE << u64(FIRST_ANGLE)));
    rank(ctx, max(angle - step, FIRST_ANGLE));
    rank(ctx, min(angle + step, LAST_ANGLE));
  }
  return rankOf(ctx, bestAmong(ctx, ranked)) <= bar;
}

function codeWithMode(ctx: Searcher, part: i32, mode: i32): f32 {
  predict(ctx, mode);
  return codeBlock(ctx, cIdx, part, intraScan(cIdx, log2Size, mode));
}

/** Codes the best ranked modes in full, and takes them back. Returns the best. */
function bestByTrial(ctx: Searcher, part: i32): i32 {
  const trial = ctx.trial;
  const unit = trial.unit;
  const coded = unit.coded;
  const bytes = unit.bytes;
  const levelCount = trial.levelCount;
  let best = bestAmong(ctx, ranked);
  let least = UNTRIED;
  const bar = rankOf(ctx, best) + (rankOf(ctx, best) >> 2);
  for (let trials = effort().intraTrials; trials > 0; trials--) {
    const mode = bestAmong(ctx, ranked);
    if (rankOf(ctx, mode) > bar) break;
    ranked ^= u64(1) << u64(mode);
    const cost = codeWithMode(ctx, part, mode) + f32(modeBits(mode)) * ctx.coder.lambda;
    unit.coded = coded;
    unit.bytes = bytes;
    trial.levelCount = levelCount;
    if (cost >= least) continue;
    least = cost;
    best = mode;
  }
  return best;
}

/** Returns the cost of a luma block's samples, or UNTRIED if no mode's rough cost is below `bar`. */
function codeLuma(ctx: Searcher, part: i32, bar: i32): f32 {
  const unit = ctx.trial.unit;
  probable = probableModes(ctx, unit.partX(part), unit.partY(part));
  gather(ctx, 0, part);
  if (!rankModes(ctx, bar)) return UNTRIED;
  const mode = effort().intraTrials > 1 ? bestByTrial(ctx, part) : bestAmong(ctx, ranked);
  unit.lumaModes |= mode << (part << 3);
  unit.lumaModeCodes |= modeCode(probable, mode) << (part << 3);
  return codeWithMode(ctx, part, mode);
}

function chooseChromaMode(ctx: Searcher, lumaMode: i32): i32 {
  for (let choice = 0; choice <= DERIVED_CHROMA; choice++) {
    const isOwn = choice !== DERIVED_CHROMA;
    store<i32>(
      rankAt(ctx, choice),
      ctx.roughCostOf(binCost(Ctx.IntraChromaPredMode, i32(isOwn)) + (isOwn ? 2 * BIT : 0)),
    );
  }
  let best = DERIVED_CHROMA;
  for (let component = 1; component < 3; component++) {
    gather(ctx, component, 0);
    best = DERIVED_CHROMA;
    for (let choice = DERIVED_CHROMA; choice >= 0; choice--) {
      const cost = rankOf(ctx, choice) + roughError(ctx, chromaModeOf(choice, lumaMode, 1));
      store<i32>(rankAt(ctx, choice), cost);
      if (cost < rankOf(ctx, best)) best = choice;
    }
  }
  return best;
}

function codeChroma(ctx: Searcher): f32 {
  const unit = ctx.trial.unit;
  const choice = effort().isThorough && !isConfined ? chooseChromaMode(ctx, unit.lumaMode(0)) : DERIVED_CHROMA;
  unit.intra_chroma_pred_mode = u8(choice);
  let cost: f32 = 0;
  for (let component = 1; component < 3; component++) {
    gather(ctx, component, 0);
    cost += codeWithMode(ctx, 0, chromaModeOf(choice, unit.lumaMode(0), 1));
  }
  return cost;
}

/** Tries the block of `rival` as intra, unless no mode's rough cost is below `bar`. */
export function tryIntra(ctx: Searcher, rival: CodingUnit, shape: Shape, bar: i32): void {
  const unit = ctx.startTrial(rival, Mode.Intra, shape);
  const toBeat = ctx.best(ctx.depthOf(unit)).cost;
  isConfined = bordersOnStale(ctx, unit.x, unit.y, unit.log2Size);
  unit.isSplit = shape === Shape.Quarters;
  unit.lumaModes = unit.lumaModeCodes = 0;
  let cost: f32 = 0;
  for (let part = 0; part < unit.parts; part++) {
    cost += codeLuma(ctx, part, bar);
    if (cost >= toBeat) return;
    if (part + 1 === unit.parts) break;
    reconstructBlock(ctx, ctx.trial, 0, part);
    storeIntraMode(ctx, unit, part);
  }
  cost += codeChroma(ctx);
  ctx.finishTrial(cost + ctx.syntaxCost(unit));
}
