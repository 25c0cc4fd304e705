// coding_tree_unit() and coding_quadtree() (7.3.8.2, 7.3.8.4).

import { SaoParameters, saoOff } from "../../../base/sao";
import { SaoMerge } from "../../../encode/search/sao";
import { writeSao } from "../../../encode/syntax/sao";
import { Writing } from "../../../encode/syntax/sink";
import { Ctx } from "../../syntax/context-variables";
import { SaoNeighbour } from "../../syntax/record";
import { effort } from "../effort";
import { Searcher } from "../searcher";
import { CodingUnit, LOG2_MIN_UNIT } from "../units";
import { writeBin } from "./bins";
import { codeUnit } from "./coding-unit";
import { isQpDeltaPending, offerQpDelta } from "./transform-unit";

/** Writes a block whose first unit is `unit`, and returns the unit after its last. */
function writeTree(ctx: Searcher, unit: CodingUnit, log2Size: i32): CodingUnit {
  const x = unit.x;
  const y = unit.y;
  const depth = ctx.sps.log2CtbSize - log2Size;
  const isInside = x + (1 << log2Size) <= ctx.ctu.width && y + (1 << log2Size) <= ctx.ctu.height;
  const isSplit = unit.log2Size < log2Size;
  if (isInside && log2Size > LOG2_MIN_UNIT)
    writeBin(Ctx.SplitCu + i32(load<u8>(ctx.splitContextAt(x, y, depth))), i32(isSplit));
  if (!isSplit) {
    codeUnit<Writing>(unit, depth);
    return unit.next;
  }
  while (changetype<usize>(unit) < ctx.unitsEnd && ((unit.x ^ x) | (unit.y ^ y)) >> log2Size === 0) {
    unit = writeTree(ctx, unit, log2Size - 1);
  }
  return unit;
}

export function writeUnits(ctx: Searcher): void {
  // CuQpDeltaVal wraps around, and must take the shorter way.
  const span = 52 + ctx.sps.qpBdOffset(0);
  offerQpDelta(((ctx.coder.qp - ctx.previousQp + span + (span >> 1)) % span) - (span >> 1));
  const isOnTrial = ctx.coder.isOnTrial;
  const sao: SaoParameters = isOnTrial ? saoOff() : ctx.ctu.sao(SaoNeighbour.Current);
  if (effort().hasSao)
    writeSao(ctx.coder, sao, isOnTrial ? SaoMerge.None : ctx.saoMerge, writeBin, Ctx.SaoMerge, Ctx.SaoType);
  writeTree(ctx, ctx.units, ctx.sps.log2CtbSize);
  if (!isQpDeltaPending()) ctx.setPreviousQp(ctx.coder.qp);
}
