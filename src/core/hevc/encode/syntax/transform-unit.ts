// A coding unit's transform tree. Counting leaves out the QP, and the levels, which the quantiser prices as it chooses them.

import { codeBypass, isWriting } from "../../../encode/syntax/sink";
import { Ctx } from "../../syntax/context-variables";
import { effort } from "../effort";
import { CodingUnit, LOG2_MAX_TRANSFORM, Mode } from "../units";
import { codeExpGolomb, codeFlag } from "./bins";
import { writeResidual } from "./residual-coding";

const NO_DELTA: i32 = i32.MIN_VALUE;

let pendingQpDelta: i32 = NO_DELTA;

/** Sets the CuQpDeltaVal that goes with the next residual to be written. */
export function offerQpDelta(delta: i32): void {
  pendingQpDelta = delta;
}

export function isQpDeltaPending(): bool {
  return pendingQpDelta !== NO_DELTA;
}

/** delta_qp() (7.3.8.14) */
function codeQpDelta<Sink>(delta: i32): void {
  const size = abs(delta);
  for (let bin = 0; bin < min(size + 1, 5); bin++) codeFlag<Sink>(Ctx.QpDelta + i32(bin > 0), bin < size);
  if (size >= 5) codeExpGolomb<Sink>(size - 5, 0);
  if (size > 0) codeBypass<Sink>(i32(delta < 0), 1);
}

/** transform_unit() (7.3.8.10) */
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

/** transform_tree() (7.3.8.8) */
export function codeTransformTree<Sink>(unit: CodingUnit): void {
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
