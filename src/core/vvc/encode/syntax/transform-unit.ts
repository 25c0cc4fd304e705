// transform_unit (7.3.11.10), with the coding unit's syntax of a subblock transform before it.

import { encodeBypassBins } from "../../../base/cabac-writer";
import { isWriting, Writing } from "../../../encode/syntax/sink";
import { Ctx } from "../../syntax/context-variables";
import { CodingUnit, Components, CuFlag, PredMode, TransformUnit } from "../../syntax/record";
import { searcher } from "../searcher";
import { describeBlock } from "../transform-block";
import { codeExpGolomb, codeFlag, writeBin } from "./bins";
import { writeLevels } from "./residual-coding";

function codeSubblockTransform<Sink>(cu: CodingUnit): void {
  const log2Width = i32(cu.log2Width);
  const log2Height = i32(cu.log2Height);
  if (!codeFlag<Sink>(Ctx.CuSbt + i32(log2Width + log2Height <= 8), cu.has(CuFlag.Sbt))) return;
  const shrink = log2Width + log2Height - i32(cu.units.log2Width) - i32(cu.units.log2Height);
  if (max(log2Width, log2Height) >= 4) codeFlag<Sink>(Ctx.CuSbtQuad, shrink === 2);
  if (min(log2Width, log2Height) - shrink >= 2) {
    const increment = log2Width === log2Height ? 0 : log2Width < log2Height ? 1 : 2;
    codeFlag<Sink>(Ctx.CuSbtHorizontal + increment, cu.has(CuFlag.SbtHorizontal));
  }
  codeFlag<Sink>(Ctx.CuSbtPos, cu.has(CuFlag.SbtSecond));
}

function writeQpDelta(): void {
  const span = 64 + searcher.sps.qpBdOffset;
  const delta = ((searcher.qp - searcher.predictedQp + span + (span >> 1)) % span) - (span >> 1);
  const size = abs(delta);
  for (let bin = 0; bin <= min(size, 4); bin++) writeBin(Ctx.CuQpDeltaAbs + i32(bin > 0), i32(bin < size));
  if (size >= 5) codeExpGolomb<Writing>(size - 5, 0, 31, 0);
  if (size) encodeBypassBins(i32(delta < 0), 1);
  searcher.awaitsQpDelta = false;
}

/** The variable of a component's coded flag, given those before it. */
export function codedFlagContext(tu: TransformUnit, cIdx: i32): i32 {
  return cIdx === 0 ? Ctx.TuYCoded : cIdx === 1 ? Ctx.TuCbCoded : Ctx.TuCrCoded + ((i32(tu.coded) >> 1) & 1);
}

export function codeTransformUnit<Sink>(cu: CodingUnit): void {
  const tu = cu.units;
  const coded = i32(tu.coded);
  const isIntra = cu.predMode === PredMode.Intra;
  const hasLuma = (cu.components & Components.Luma) !== 0;
  if (!isIntra && searcher.sps.sbt_enabled_flag && !cu.has(CuFlag.Ciip)) codeSubblockTransform<Sink>(cu);
  if (cu.components & Components.Chroma) {
    codeFlag<Sink>(codedFlagContext(tu, 1), (coded & 2) !== 0);
    codeFlag<Sink>(codedFlagContext(tu, 2), (coded & 4) !== 0);
  }
  if (hasLuma && (isIntra || coded > 1)) codeFlag<Sink>(Ctx.TuYCoded, (coded & 1) !== 0);
  if (!isWriting<Sink>()) return;
  if (searcher.awaitsQpDelta && coded && hasLuma) writeQpDelta();
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    if (!((coded >> cIdx) & 1)) continue;
    describeBlock(cu, cIdx);
    writeLevels(tu.block(cIdx));
  }
}
