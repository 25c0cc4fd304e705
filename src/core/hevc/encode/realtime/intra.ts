// Intra units in real time. The source's slopes suggest both the size and the angle, and few modes are predicted.
import { copyBlock } from "../../../base/kernels/block";
import { blockOffset, blockStride, sampleBytes } from "../../../encode/block";
import { cellAt, measureSlopes, Slopes } from "../../../encode/kernels/cells";
import { sse } from "../../../encode/kernels/distortion";
import { mismatchOf, UNREACHED } from "../../../encode/search/quick-motion";
import { probableModes } from "../../syntax/intra-modes";
import { INTRA_HORIZONTAL, INTRA_PLANAR, INTRA_VERTICAL } from "../../syntax/record";
import {
  bordersOnStale,
  gatherBlock,
  intraScan,
  modeCode,
  modeWithoutAboveRight,
  predictBlock,
  storeIntraMode,
} from "../intra-blocks";
import { Searcher } from "../searcher";
import { DERIVED_CHROMA, Mode, PROBABLE_MODES } from "../units";
import { codeBlock, measureError } from "./residual";
import { ModeTrial } from "./state";
import { beginUnit, finishUnit } from "./units";

// In squared steps for each sample.
/** A block is split untried if its slopes have more energy than this. */
const BUSY_32: f32 = 0.3;
const BUSY_16: f32 = 2;
/** It is split after all if its prediction misses by more than this. */
const MISS_32: f32 = 0.15;
const MISS_16: f32 = 0.25;
/** Planar prediction that misses by less than this has no rivals. */
const SMOOTH: f32 = 0.06;
/** Squared error foretells a mode's cost badly, so its bits count for this much more. */
const MODE_WEIGHT: f32 = 1;
/** Nor has one that costs this many times as much as inter prediction. */
const HOPE: f32 = 6;

/** For each sixteenth of the tangent, how many modes the nearest angle is from horizontal or vertical. */
const TURNS = memory.data<u8>([0, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 7, 8, 8]);

/** Each cell is measured the first time that it is asked for. */
function sumSlopes(ctx: Searcher, left: i32, top: i32, size: i32): Slopes {
  const width = ctx.coder.width;
  const height = ctx.coder.height;
  const sums = changetype<Slopes>(cellAt(ctx.slopes, 1, 0, 0));
  sums.falling = sums.rising = sums.products = 0;
  // A cell's slopes take 9x9 samples, which must all be the CTU's.
  if (min(width, height) === 8) return sums;
  for (let y = top; y < top + size; y += 8) {
    for (let x = left; x < left + size; x += 8) {
      const slopes = changetype<Slopes>(cellAt(ctx.slopes, 0, x, y));
      const bit = u64(1) << u64(y + (x >> 3));
      if ((ctx.knownSlopes & bit) === 0) measureSlopes(slopes, ctx.sourceAt(0, min(x, width - 9), min(y, height - 9)));
      ctx.knownSlopes |= bit;
      sums.falling += slopes.falling;
      sums.rising += slopes.rising;
      sums.products += slopes.products;
    }
  }
  return sums;
}

/** The angular mode that runs along the edges. */
function angleOf(slopes: Slopes): i32 {
  // These are the cosine and the sine of twice the gradient's angle, and the tangent follows by the half-angle rule.
  const cosine = f32(slopes.products) * 2;
  const sine = f32(slopes.falling) - f32(slopes.rising);
  const tangent = abs(sine) / (sqrt<f32>(cosine * cosine + sine * sine) + abs(cosine) + 1);
  const turn = i32(load<u8>(TURNS + usize(i32(tangent * 16 + 0.5))));
  const towardsRising = sine > 0 ? turn : -turn;
  return cosine > 0 ? INTRA_VERTICAL + towardsRising : INTRA_HORIZONTAL - towardsRising;
}

function tryMode(ctx: Searcher, trial: ModeTrial, mode: i32): void {
  if (trial.isConfined) mode = modeWithoutAboveRight(mode, trial.log2Size);
  const bit = u64(1) << u64(mode);
  if ((trial.tried & bit) !== 0) return;
  const block = trial.spare;
  const size = 1 << trial.log2Size;
  const code = modeCode(trial.probable, mode);
  predictBlock(ctx, block, blockStride(), 0, trial.log2Size, mode);
  const error =
    size > 8 ? mismatchOf(trial.source, block, blockStride(), size) : sse(trial.source, block, blockStride(), 8, 8);
  const cost = error + f32(code === 0 ? 2 : code < PROBABLE_MODES ? 3 : 6) * MODE_WEIGHT * ctx.coder.bitCost;
  trial.tried |= bit;
  if (cost >= trial.cost) return;
  trial.cost = cost;
  trial.best = mode;
  trial.spare = trial.prediction;
  trial.prediction = block;
}

/** Leaves a block's best mode in the searcher's trial. Returns whether it costs less than `bar`. */
export function chooseMode(ctx: Searcher, x: i32, y: i32, log2Size: i32, bar: f32): bool {
  const trial = ctx.modeTrial;
  trial.source = ctx.sourceAt(0, x, y);
  trial.prediction = ctx.quickSearch.scratch;
  trial.spare = trial.prediction + blockOffset(0, 32, 0);
  trial.log2Size = log2Size;
  trial.probable = probableModes(ctx, x, y);
  trial.isConfined = bordersOnStale(ctx, x, y, log2Size);
  trial.tried = 0;
  trial.cost = UNREACHED;
  gatherBlock(ctx, 0, x, y, log2Size);
  if (ctx.isHidden(x, y)) {
    tryMode(ctx, trial, trial.probable & 255);
    trial.cost = 0;
    return true;
  }
  tryMode(ctx, trial, INTRA_PLANAR);
  const isSmooth = trial.cost < SMOOTH * ctx.coder.squaredStep * f32(i32(1) << (2 * log2Size));
  if (isSmooth || trial.cost > bar * HOPE) return trial.cost < bar;
  tryMode(ctx, trial, trial.probable & 255);
  tryMode(ctx, trial, (trial.probable >> 8) & 255);
  tryMode(ctx, trial, angleOf(sumSlopes(ctx, x, y, 1 << log2Size)));
  return trial.cost < bar;
}

/** Codes a block of up to 32x32 as one intra unit, or returns false if it is better split. */
export function codeIntra(ctx: Searcher, x: i32, y: i32, log2Size: i32): bool {
  const size = 1 << log2Size;
  if (size > 8 && !ctx.isHidden(x, y)) {
    const slopes = sumSlopes(ctx, x, y, size);
    const activity = (f32(slopes.falling) + f32(slopes.rising)) / ctx.coder.squaredStep;
    if (activity > (size === 32 ? BUSY_32 : BUSY_16) * f32(size * size)) return false;
  }
  chooseMode(ctx, x, y, log2Size, UNREACHED);
  return codeChosenMode(ctx, x, y, log2Size);
}

/** The same, once `chooseMode` has been called. */
export function codeChosenMode(ctx: Searcher, x: i32, y: i32, log2Size: i32): bool {
  const trial = ctx.modeTrial;
  const size = 1 << log2Size;
  if (size > 8 && trial.cost > (size === 32 ? MISS_32 : MISS_16) * f32(size * size) * ctx.coder.squaredStep)
    return false;
  copyBlock(ctx.pictureAt(0, x, y), ctx.picture.lumaStride, trial.prediction, blockStride(), sampleBytes(size), size);
  measureError(ctx, 0, x, y, size);
  const mode = trial.best;
  const unit = beginUnit(ctx, x, y, log2Size, Mode.Intra);
  unit.lumaModes = mode;
  unit.lumaModeCodes = modeCode(trial.probable, mode);
  unit.intra_chroma_pred_mode = u8(DERIVED_CHROMA);
  codeBlock(ctx, unit, ctx.cells, 0, 0, intraScan(0, log2Size, mode));
  for (let cIdx = 1; cIdx < 3; cIdx++) {
    gatherBlock(ctx, cIdx, x >> 1, y >> 1, log2Size - 1);
    predictBlock(ctx, ctx.pictureAt(cIdx, x >> 1, y >> 1), ctx.picture.chromaStride, cIdx, log2Size - 1, mode);
    if (size > 8) measureError(ctx, cIdx, x >> 1, y >> 1, size >> 1);
    codeBlock(ctx, unit, ctx.cells, cIdx, 0, intraScan(cIdx, log2Size - 1, mode));
  }
  storeIntraMode(ctx, unit, 0);
  finishUnit(ctx, unit);
  return true;
}
