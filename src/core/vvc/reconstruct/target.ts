// The target: the 16-bit planes that inter prediction and residuals go to. It is the canvas, or else a deep picture.

import { Context } from "../syntax/context";
import { canvasPlanes } from "./workspace";

/** @inline */
export function aimAtCanvas(ctx: Context): void {
  ctx.target = canvasPlanes(ctx);
}

/** Only for blocks whose rows are whole vectors in every plane, or have a later block of the CTU to overrun into. */
/** @inline */
export function aimAtPicture(ctx: Context): void {
  ctx.target = ctx.picture;
}

/** @inline */
export function targetStride(ctx: Context, cIdx: i32): usize {
  return ctx.target.stride(cIdx);
}

/** The address of the sample that covers the luma position (x, y) of the picture. */
/** @inline */
export function targetAt(ctx: Context, cIdx: i32, x: i32, y: i32): usize {
  const row = ctx.target.plane(cIdx) + usize(y >> ctx.shiftY(cIdx)) * targetStride(ctx, cIdx);
  return row + usize((x >> ctx.shiftX(cIdx)) << 1);
}
