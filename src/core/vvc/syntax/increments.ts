// The context variables that depend on a block's neighbours (9.3.4.2.2, 9.3.4.2.3).

import { Ctx } from "./context-variables";
import { Neighbourhood, neighbourAt, Position } from "./neighbours";
import { Node, Split } from "./partition";
import { CodingUnit, CuFlag, PredMode } from "./record";

/** The context of split_cu_flag (9.3.4.2.2). */
/** @inline */
export function splitContext(ctx: Neighbourhood, node: Node, allowed: Split): i32 {
  let index = Ctx.SplitCu + ((popcnt(allowed) + (allowed & Split.Quad) - 1) >> 1) * 3;
  if (node.leftEnd) index += i32(i32(ctx.shapeLeft(node.y, node.components).log2Height) < node.log2Height);
  if (node.aboveEnd) index += i32(i32(ctx.shapeAbove(node.x, node.components).log2Width) < node.log2Width);
  return index;
}

/** That of split_qt_flag. */
export function quadContext(ctx: Neighbourhood, node: Node): i32 {
  let index = Ctx.SplitQt + (node.qtDepth >= 2 ? 3 : 0);
  if (node.leftEnd) index += i32(i32(ctx.shapeLeft(node.y, node.components).qtDepth) > node.qtDepth);
  if (node.aboveEnd) index += i32(i32(ctx.shapeAbove(node.x, node.components).qtDepth) > node.qtDepth);
  return index;
}

/** That of mtt_split_cu_vertical_flag (9.3.4.2.3). */
export function verticalContext(ctx: Neighbourhood, node: Node, allowed: Split): i32 {
  const surplus = popcnt(allowed & Split.Vertical) - popcnt(allowed & Split.Horizontal);
  if (surplus) return Ctx.MttSplitCuVertical + (surplus > 0 ? 4 : 3);
  if (!node.leftEnd || !node.aboveEnd) return Ctx.MttSplitCuVertical;
  const above = (1 << node.log2Width) >> i32(ctx.shapeAbove(node.x, node.components).log2Width);
  const left = (1 << node.log2Height) >> i32(ctx.shapeLeft(node.y, node.components).log2Height);
  return Ctx.MttSplitCuVertical + (above === left ? 0 : above < left ? 1 : 2);
}

export function binaryContext(node: Node, isVertical: i32): i32 {
  return Ctx.MttSplitCuBinary + 2 * isVertical + i32(node.mttDepth <= 1);
}

/** ctxInc of non_inter_flag and pred_mode_flag. */
export function besideIntra(ctx: Neighbourhood, node: Node): i32 {
  if (node.leftEnd && ctx.left(node.y).predMode === PredMode.Intra) return 1;
  return i32(node.aboveEnd !== 0 && ctx.above(node.x).predMode === PredMode.Intra);
}

/** How many of the blocks left of and above the top-left corner have one of the flags. */
/** @inline */
export function neighboursWith(ctx: Neighbourhood, cu: CodingUnit, flags: i32): i32 {
  const left = i32(neighbourAt(ctx, cu, Position.A2).flags) & flags;
  const above = i32(neighbourAt(ctx, cu, Position.B3).flags) & flags;
  return i32(left !== 0) + i32(above !== 0);
}

export function ibcContext(ctx: Neighbourhood, cu: CodingUnit): i32 {
  const left = neighbourAt(ctx, cu, Position.A2).predMode === PredMode.Ibc;
  return Ctx.PredModeIbc + i32(left) + i32(neighbourAt(ctx, cu, Position.B3).predMode === PredMode.Ibc);
}

export function mipContext(ctx: Neighbourhood, cu: CodingUnit): i32 {
  const isOblong = abs(i32(cu.log2Width) - i32(cu.log2Height)) > 1;
  return Ctx.IntraMip + (isOblong ? 3 : neighboursWith(ctx, cu, CuFlag.Mip));
}
