// The context variables that depend on a block's neighbours (9.3.4.2.2).
import { Context } from "./context";
import { BlockFlags, blockDepth } from "./record";

/** ctxInc of split_cu_flag (9.3.4.2.2) */
/** @inline */
export function splitContext(ctx: Context, x: i32, y: i32, depth: i32): i32 {
  const left = ctx.hasEarlier(x - 1, y) && blockDepth(load<i32>(ctx.ctu.blockAt(x - 1, y))) > depth;
  const above = ctx.hasEarlier(x, y - 1) && blockDepth(load<i32>(ctx.ctu.blockAt(x, y - 1))) > depth;
  return i32(left) + i32(above);
}

/** ctxInc of cu_skip_flag */
/** @inline */
export function skipContext(ctx: Context, x: i32, y: i32): i32 {
  const left = ctx.hasEarlier(x - 1, y) && (load<i32>(ctx.ctu.blockAt(x - 1, y)) & BlockFlags.Skipped) !== 0;
  const above = ctx.hasEarlier(x, y - 1) && (load<i32>(ctx.ctu.blockAt(x, y - 1)) & BlockFlags.Skipped) !== 0;
  return i32(left) + i32(above);
}
