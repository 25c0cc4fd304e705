// coding_tree_unit(), sao() and coding_quadtree() (7.3.8.2 to 7.3.8.4).
import { encodeBypassBins } from "../../base/cabac-writer";
import { maxSaoOffset, SaoChoice, SaoKind, SaoMerge, saoChoiceOf } from "../../encode/sao-choice";
import { codeBypassUnary, Writing } from "../../encode/sink";
import { Available } from "../context";
import { Ctx } from "../syntax/contexts";
import { writeBin } from "./bins";
import { CodingUnit } from "./coding-unit";
import { Searcher } from "./searcher";
import { codeUnit, isQpDeltaPending, LOG2_MIN_UNIT, offerQpDelta } from "./unit-syntax";

function writeSaoComponent(choice: SaoChoice, kind: SaoKind, cIdx: i32): void {
  if (cIdx < 2) writeBin(Ctx.SaoType, i32(kind !== SaoKind.Off));
  if (kind === SaoKind.Off) return;
  if (cIdx < 2) encodeBypassBins(i32(kind === SaoKind.Edge), 1);
  for (let index = 0; index < 4; index++) codeBypassUnary<Writing>(abs(choice.offset(index)), maxSaoOffset());
  if (kind === SaoKind.Band) {
    for (let index = 0; index < 4; index++)
      if (choice.offset(index) !== 0) encodeBypassBins(i32(choice.offset(index) < 0), 1);
    encodeBypassBins(choice.detail, 5);
  } else if (cIdx < 2) {
    encodeBypassBins(choice.detail, 2);
  }
}

function writeSao(ctx: Searcher): void {
  const isOnTrial = ctx.coder.isOnTrial;
  const merge = isOnTrial ? SaoMerge.None : ctx.saoMerge;
  if ((ctx.available & Available.Left) !== 0) writeBin(Ctx.SaoMerge, i32(merge === SaoMerge.Left));
  if ((ctx.available & Available.Above) !== 0 && merge !== SaoMerge.Left)
    writeBin(Ctx.SaoMerge, i32(merge === SaoMerge.Up));
  for (let cIdx = 0; merge === SaoMerge.None && cIdx < 3; cIdx++) {
    const choice = saoChoiceOf(ctx.saoChoices(0), cIdx);
    writeSaoComponent(choice, isOnTrial ? SaoKind.Off : i32(choice.kind), cIdx);
  }
}

/** Writes a block whose first unit is `unit`, and returns the unit after its last. */
function writeQuadtree(ctx: Searcher, unit: CodingUnit, log2Size: i32): CodingUnit {
  const x = unit.x;
  const y = unit.y;
  const depth = ctx.sps.log2CtbSize - log2Size;
  const isInside = x + (1 << log2Size) <= ctx.record.width && y + (1 << log2Size) <= ctx.record.height;
  const isSplit = unit.log2Size < log2Size;
  if (isInside && log2Size > LOG2_MIN_UNIT)
    writeBin(Ctx.SplitCu + i32(load<u8>(ctx.splitContextAt(x, y, depth))), i32(isSplit));
  if (!isSplit) {
    codeUnit<Writing>(unit, depth);
    return unit.next;
  }
  while (changetype<usize>(unit) < ctx.unitsEnd && ((unit.x ^ x) | (unit.y ^ y)) >> log2Size === 0) {
    unit = writeQuadtree(ctx, unit, log2Size - 1);
  }
  return unit;
}

export function writeUnits(ctx: Searcher): void {
  // CuQpDeltaVal wraps around, and must take the shorter way.
  const span = 52 + ctx.sps.qpBdOffset(0);
  offerQpDelta(((ctx.coder.qp - ctx.previousQp + span + (span >> 1)) % span) - (span >> 1));
  writeSao(ctx);
  writeQuadtree(ctx, ctx.units, ctx.sps.log2CtbSize);
  if (!isQpDeltaPending()) ctx.setPreviousQp(ctx.coder.qp);
}
