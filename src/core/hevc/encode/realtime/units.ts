// The real-time search builds each unit in its place among the CTU's.
import { skipContext } from "../../syntax/increments";
import { storeBlock } from "../../syntax/neighbours";
import { Searcher } from "../searcher";
import { CodingUnit, Mode, Shape } from "../units";

export function beginUnit(ctx: Searcher, x: i32, y: i32, log2Size: i32, mode: Mode): CodingUnit {
  const unit = changetype<CodingUnit>(ctx.unitsEnd);
  unit.x = x;
  unit.y = y;
  unit.log2Size = log2Size;
  unit.skipContext = u8(skipContext(ctx, x, y));
  unit.mode = u8(mode);
  unit.shape = u8(Shape.Whole);
  unit.isSplit = false;
  unit.dropResidual();
  return unit;
}

export function finishUnit(ctx: Searcher, unit: CodingUnit): void {
  storeBlock(ctx, unit.x, unit.y, unit.log2Size, ctx.coder.qp, unit.blockFlags);
  ctx.unitsEnd += usize(unit.bytes);
}
