// coding_unit() and what it holds (7.3.8.5 to 7.3.8.10), for writing and for counting. Counting leaves out the
// residuals, which the quantiser prices as it chooses them, and the QP.

import { task } from "../../../encode/state";
import { codeBypass, codeBypassUnary, isWriting } from "../../../encode/syntax/sink";
import { mvX, mvY } from "../../motion/motion";
import { Ctx } from "../../syntax/context-variables";
import { effort } from "../effort";
import { CodingUnit, DERIVED_CHROMA, Mode, NOT_MERGED, PredictionUnit, Shape } from "../units";
import { codeExpGolomb, codeFlag } from "./bins";
import { writeResidual } from "./residual-coding";

export const LOG2_MIN_UNIT: i32 = 3;
export const LOG2_MAX_TRANSFORM: i32 = 5;
const NO_DELTA: i32 = i32.MIN_VALUE;

let pendingQpDelta: i32 = NO_DELTA;

/** Sets the CuQpDeltaVal that goes with the next residual to be written. */
export function offerQpDelta(delta: i32): void {
  pendingQpDelta = delta;
}

export function isQpDeltaPending(): bool {
  return pendingQpDelta !== NO_DELTA;
}

function codeQpDelta<Sink>(delta: i32): void {
  const size = abs(delta);
  for (let bin = 0; bin < min(size + 1, 5); bin++) codeFlag<Sink>(Ctx.QpDelta + i32(bin > 0), bin < size);
  if (size >= 5) codeExpGolomb<Sink>(size - 5, 0);
  if (size > 0) codeBypass<Sink>(i32(delta < 0), 1);
}

function writeTransformUnit<Sink>(unit: CodingUnit, part: i32): void {
  const chromaPart = unit.splits(1) ? part : 0;
  if (
    pendingQpDelta !== NO_DELTA &&
    (unit.isCoded(0, part) || unit.isCoded(1, chromaPart) || unit.isCoded(2, chromaPart))
  ) {
    codeQpDelta<Sink>(pendingQpDelta);
    pendingQpDelta = NO_DELTA;
  }
  if (unit.isCoded(0, part)) writeResidual(unit.levels(0, part));
  // 4x4 chroma that serves four luma blocks follows the last of them.
  if (unit.isSplit && !unit.splits(1) && part < 3) return;
  for (let cIdx = 1; cIdx < 3; cIdx++) if (unit.isCoded(cIdx, chromaPart)) writeResidual(unit.levels(cIdx, chromaPart));
}

function codeTransformTree<Sink>(unit: CodingUnit): void {
  const isIntra = unit.mode === Mode.Intra;
  if (!isIntra && effort().interTransformDepth > 0 && unit.log2Size <= LOG2_MAX_TRANSFORM) {
    codeFlag<Sink>(Ctx.SplitTransform + 5 - unit.log2Size, unit.isSplit);
  }
  for (let cIdx = 1; cIdx < 3; cIdx++) codeFlag<Sink>(Ctx.CbfChroma, unit.hasResidual(cIdx));
  if (!unit.isSplit) {
    if (isIntra || unit.coded > 1) codeFlag<Sink>(Ctx.CbfLuma + 1, unit.hasResidual(0));
    if (isWriting<Sink>()) writeTransformUnit<Sink>(unit, 0);
    return;
  }
  for (let part = 0; part < 4; part++) {
    for (let cIdx = 1; cIdx < 3 && unit.splits(1); cIdx++) {
      if (unit.hasResidual(cIdx)) codeFlag<Sink>(Ctx.CbfChroma + 1, unit.isCoded(cIdx, part));
    }
    codeFlag<Sink>(Ctx.CbfLuma, unit.isCoded(0, part));
    if (isWriting<Sink>()) writeTransformUnit<Sink>(unit, part);
  }
}

/** mpm_idx or rem_intra_luma_pred_mode */
function codeLumaModeIndex<Sink>(code: i32): void {
  if (code < 3) codeBypassUnary<Sink>(code, 2);
  else codeBypass<Sink>(code - 3, 5);
}

function codeIntraModes<Sink>(unit: CodingUnit): void {
  const parts = unit.parts;
  if (unit.log2Size === LOG2_MIN_UNIT) codeFlag<Sink>(Ctx.PartMode, parts === 1);
  for (let part = 0; part < parts; part++)
    codeFlag<Sink>(Ctx.PrevIntraLumaPred, ((unit.lumaModeCodes >> (part << 3)) & 255) < 3);
  for (let part = 0; part < parts; part++) codeLumaModeIndex<Sink>((unit.lumaModeCodes >> (part << 3)) & 255);
  const chroma = i32(unit.intra_chroma_pred_mode);
  codeFlag<Sink>(Ctx.IntraChromaPredMode, chroma !== DERIVED_CHROMA);
  if (chroma !== DERIVED_CHROMA) codeBypass<Sink>(chroma, 2);
}

export function codeMergeIndex<Sink>(mergeIdx: i32): void {
  const most = effort().mergeCandidates - 1;
  codeFlag<Sink>(Ctx.MergeIdx, mergeIdx > 0);
  if (mergeIdx > 0) codeBypassUnary<Sink>(mergeIdx - 1, most - 1);
}

function codeMvdRest<Sink>(difference: i32): void {
  if (abs(difference) > 1) codeExpGolomb<Sink>(abs(difference) - 2, 1);
  if (difference !== 0) codeBypass<Sink>(i32(difference < 0), 1);
}

/** ref_idx, mvd_coding() and mvp_flag of one list. */
function codeListMotion<Sink>(refIdx: i32, mvd: i32, mvpFlag: i32): void {
  const x = mvX(mvd);
  const y = mvY(mvd);
  for (let bin = 0; bin < min(refIdx + 1, task().referenceCount - 1); bin++) {
    if (bin < 2) codeFlag<Sink>(Ctx.RefIdx + bin, bin < refIdx);
    else codeBypass<Sink>(i32(bin < refIdx), 1);
  }
  codeFlag<Sink>(Ctx.MvdGreater0, x !== 0);
  codeFlag<Sink>(Ctx.MvdGreater0, y !== 0);
  if (x !== 0) codeFlag<Sink>(Ctx.MvdGreater1, abs(x) > 1);
  if (y !== 0) codeFlag<Sink>(Ctx.MvdGreater1, abs(y) > 1);
  codeMvdRest<Sink>(x);
  codeMvdRest<Sink>(y);
  codeFlag<Sink>(Ctx.MvpFlag, mvpFlag !== 0);
}

/** prediction_unit() of a unit that is not skipped. `depth` is CtDepth. */
export function codePredictionUnit<Sink>(part: PredictionUnit, depth: i32): void {
  codeFlag<Sink>(Ctx.MergeFlag, part.mergeIdx !== NOT_MERGED);
  if (part.mergeIdx !== NOT_MERGED) {
    codeMergeIndex<Sink>(part.mergeIdx);
    return;
  }
  if (effort().triesBiPrediction) {
    const isBi = (part.refIdx(0) | part.refIdx(1)) >= 0;
    codeFlag<Sink>(Ctx.InterPredIdc + depth, isBi);
    if (!isBi) codeFlag<Sink>(Ctx.InterPredIdc + 4, part.refIdx(0) < 0);
  }
  if (part.refIdx(0) >= 0) codeListMotion<Sink>(part.refIdx(0), part.mvdL0, part.mvpFlags & 1);
  if (part.refIdx(1) >= 0) codeListMotion<Sink>(part.refIdx(1), part.mvdL1, part.mvpFlags & 2);
}

function codeInterUnit<Sink>(unit: CodingUnit, depth: i32): void {
  const isWhole = unit.shape === Shape.Whole;
  codeFlag<Sink>(Ctx.PartMode, isWhole);
  if (!isWhole) codeFlag<Sink>(Ctx.PartMode + 1, unit.shape === Shape.Stacked);
  for (let partIdx = 0; partIdx < unit.parts; partIdx++) codePredictionUnit<Sink>(unit.prediction(partIdx), depth);
  if (!isWhole || unit.prediction(0).mergeIdx === NOT_MERGED) codeFlag<Sink>(Ctx.RootCbf, unit.coded !== 0);
  if (unit.coded !== 0) codeTransformTree<Sink>(unit);
}

export function codeUnit<Sink>(unit: CodingUnit, depth: i32): void {
  if (!task().isKey) {
    codeFlag<Sink>(Ctx.Skip + i32(unit.skipContext), unit.mode === Mode.Skip);
    if (unit.mode === Mode.Skip) {
      codeMergeIndex<Sink>(unit.prediction(0).mergeIdx);
      return;
    }
    codeFlag<Sink>(Ctx.PredMode, unit.mode === Mode.Intra);
  }
  if (unit.mode === Mode.Intra) {
    codeIntraModes<Sink>(unit);
    codeTransformTree<Sink>(unit);
  } else {
    codeInterUnit<Sink>(unit, depth);
  }
}
