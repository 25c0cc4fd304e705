// A coding unit and its prediction, for writing and for counting.

import { task } from "../../../encode/state";
import { codeBypass, codeBypassUnary } from "../../../encode/syntax/sink";
import { mvX, mvY } from "../../motion/motion";
import { Ctx } from "../../syntax/context-variables";
import { effort } from "../effort";
import {
  CodingUnit,
  DERIVED_CHROMA,
  LOG2_MIN_UNIT,
  Mode,
  NOT_MERGED,
  PROBABLE_MODES,
  PredictionUnit,
  Shape,
} from "../units";
import { codeExpGolomb, codeFlag } from "./bins";
import { codeTransformTree } from "./transform-unit";

/** mpm_idx or rem_intra_luma_pred_mode */
function codeLumaModeIndex<Sink>(code: i32): void {
  if (code < PROBABLE_MODES) codeBypassUnary<Sink>(code, 2);
  else codeBypass<Sink>(code - PROBABLE_MODES, 5);
}

function codeIntraModes<Sink>(unit: CodingUnit): void {
  const parts = unit.parts;
  if (unit.log2Size === LOG2_MIN_UNIT) codeFlag<Sink>(Ctx.PartMode, parts === 1);
  for (let part = 0; part < parts; part++)
    codeFlag<Sink>(Ctx.PrevIntraLumaPred, unit.lumaModeCode(part) < PROBABLE_MODES);
  for (let part = 0; part < parts; part++) codeLumaModeIndex<Sink>(unit.lumaModeCode(part));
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

/** ref_idx, mvd_coding() (7.3.8.9) and mvp_flag of one list. */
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

/** prediction_unit() (7.3.8.6) of a unit that is not skipped. `depth` is CtDepth. */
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
  if (part.refIdx(0) >= 0) codeListMotion<Sink>(part.refIdx(0), part.mvdL0, part.mvp_l0_flag);
  if (part.refIdx(1) >= 0) codeListMotion<Sink>(part.refIdx(1), part.mvdL1, part.mvp_l1_flag);
}

function codeInterUnit<Sink>(unit: CodingUnit, depth: i32): void {
  const isWhole = unit.shape === Shape.Whole;
  codeFlag<Sink>(Ctx.PartMode, isWhole);
  if (!isWhole) codeFlag<Sink>(Ctx.PartMode + 1, unit.shape === Shape.Stacked);
  for (let partIdx = 0; partIdx < unit.parts; partIdx++) codePredictionUnit<Sink>(unit.prediction(partIdx), depth);
  if (!isWhole || unit.prediction(0).mergeIdx === NOT_MERGED) codeFlag<Sink>(Ctx.RootCbf, unit.coded !== 0);
  if (unit.coded !== 0) codeTransformTree<Sink>(unit);
}

/** coding_unit() (7.3.8.5) */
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
