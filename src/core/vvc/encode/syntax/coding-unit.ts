// coding_unit (7.3.11.5): the prediction mode, and the modes of an intra unit.

import { codeBypass, codeBypassUnary } from "../../../encode/syntax/sink";
import { Ctx } from "../../syntax/context-variables";
import { besideIntra, mipContext, neighboursWith } from "../../syntax/increments";
import {
  DERIVED_CHROMA_MODE,
  PROBABLE_MODES,
  probableMode,
  probableModes,
  probableModesUpTo,
} from "../../syntax/intra-modes";
import { Node } from "../../syntax/partition";
import { CodingUnit, Components, CuFlag, IntraMode, PredMode } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { searcher } from "../searcher";
import { choiceOf } from "../units";
import { codeFlag, codeTruncatedBinary } from "./bins";
import { codeInterPrediction } from "./inter-unit";
import { codeTransformUnit } from "./transform-unit";

const IMPROBABLE_MODES = 61;

export function matrixModeCount(cu: CodingUnit): i32 {
  const log2Area = i32(cu.log2Width) + i32(cu.log2Height);
  return log2Area === 4 ? 16 : min(cu.log2Width, cu.log2Height) === 2 || log2Area === 6 ? 8 : 6;
}

/** `probable` is the unit's list of most probable modes. */
export function codeLumaMode<Sink>(cu: CodingUnit, probable: u64): void {
  const mode = i32(cu.lumaMode);
  if (searcher.sps.mip_enabled_flag && codeFlag<Sink>(mipContext(searcher, cu), cu.has(CuFlag.Mip))) {
    codeBypass<Sink>(i32(cu.has(CuFlag.MipTransposed)), 1);
    codeTruncatedBinary<Sink>(mode, matrixModeCount(cu));
    return;
  }
  if (
    searcher.sps.mrl_enabled_flag &&
    i32(cu.y) & searcher.ctbMask &&
    codeFlag<Sink>(Ctx.IntraLumaRefIdx, cu.refLine > 0)
  ) {
    codeFlag<Sink>(Ctx.IntraLumaRefIdx + 1, cu.refLine > 1);
  }
  let index = 0;
  while (index < PROBABLE_MODES && probableMode(probable, index) !== mode) index++;
  if (!cu.refLine) {
    if (!codeFlag<Sink>(Ctx.IntraLumaMpm, mode === IntraMode.Planar || index < PROBABLE_MODES)) {
      codeTruncatedBinary<Sink>(mode - 1 - probableModesUpTo(probable, mode), IMPROBABLE_MODES);
      return;
    }
    if (!codeFlag<Sink>(Ctx.IntraLumaNotPlanar + 1, mode !== IntraMode.Planar)) return;
  }
  codeBypassUnary<Sink>(index, PROBABLE_MODES - 1);
}

export function codeChromaMode<Sink>(cu: CodingUnit, cclmAllowed: bool): void {
  const mode = i32(cu.chromaMode);
  const index = i32(choiceOf(cu).index);
  if (cclmAllowed && codeFlag<Sink>(Ctx.CclmMode, mode >= IntraMode.CclmLeftTop)) {
    if (codeFlag<Sink>(Ctx.CclmModeIdx, mode !== IntraMode.CclmLeftTop)) codeBypass<Sink>(mode - IntraMode.CclmLeft, 1);
  } else if (codeFlag<Sink>(Ctx.IntraChromaPredMode, index !== DERIVED_CHROMA_MODE)) codeBypass<Sink>(index, 2);
}

function codePredMode<Sink>(cu: CodingUnit, node: Node): void {
  if (searcher.sh.slice_type === SliceType.I) return;
  if (codeFlag<Sink>(Ctx.CuSkip + neighboursWith(searcher, cu, CuFlag.Skip), cu.has(CuFlag.Skip))) return;
  codeFlag<Sink>(Ctx.PredMode + besideIntra(searcher, node), cu.predMode === PredMode.Intra);
}

/** Counting leaves out the levels, which the quantisers price as they choose them. */
export function codeUnit<Sink>(cu: CodingUnit, node: Node): void {
  codePredMode<Sink>(cu, node);
  if (cu.predMode === PredMode.Inter) {
    codeInterPrediction<Sink>(cu);
    if (!cu.has(CuFlag.Merge)) codeFlag<Sink>(Ctx.CuCoded, cu.unitCount > 0);
  } else {
    if (cu.components & Components.Luma) codeLumaMode<Sink>(cu, probableModes(searcher, cu));
    if (cu.components & Components.Chroma) codeChromaMode<Sink>(cu, node.cclmAllowed);
  }
  if (cu.unitCount) codeTransformUnit<Sink>(cu);
}
