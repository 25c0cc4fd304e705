// Subblock temporal merge (SbTMVP): each 8x8 block of a unit has its own motion.

import { Motion } from "../motion/motion";
import { Context } from "../syntax/context";
import { CodingUnit, Components } from "../syntax/record";
import { storeBlock } from "./canvas";
import { aimAtCanvas, aimAtPicture } from "./target";
import { isScaled, predictTranslation } from "./translation";

/** @inline */
function isSame(motion: Motion, l0: i64, l1: i64): bool {
  return motion.l0 === l0 && motion.l1 === l1;
}

/** Whether a row of 8x8 subblocks has one motion throughout. */
function isUniform(cu: CodingUnit, left: i32, top: i32, width: i32, l0: i64, l1: i64): bool {
  for (let x = left; x < left + width; x += 8) if (!isSame(cu.motionAt(x, top), l0, l1)) return false;
  return true;
}

/** A run whose chroma ends in half a vector must not overrun out of the CTU in the picture, and goes by the canvas. */
function predictRun(ctx: Context, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64): void {
  const ctu = ctx.canvasCtu;
  const overruns = DEEP && (width & 8) !== 0 && x + width === ctu.x + ctu.width && ctx.target === ctx.picture;
  if (overruns) aimAtCanvas(ctx);
  predictTranslation(ctx, x, y, width, height, l0, l1);
  if (!overruns) return;
  storeBlock(ctx, Components.Both, x, y, width, height, false);
  aimAtPicture(ctx);
}

/** Predicts one tile. Subblocks that move alike go as one, unless rounding their scaled positions forbids. */
export function predictSubblocks(ctx: Context, cu: CodingUnit, tileX: i32, tileY: i32, width: i32, height: i32): void {
  const right = tileX + width;
  for (let top = tileY, rows = 8; top < tileY + height; top += rows) {
    rows = 8;
    for (let left = tileX, columns = 8; left < right; left += columns) {
      const l0 = cu.motionAt(left, top).l0;
      const l1 = cu.motionAt(left, top).l1;
      columns = 8;
      if (!isScaled(ctx, l0, l1)) {
        while (left + columns < right && isSame(cu.motionAt(left + columns, top), l0, l1)) columns += 8;
        while (columns === width && top + rows < tileY + height && isUniform(cu, left, top + rows, width, l0, l1))
          rows += 8;
      }
      predictRun(ctx, i32(cu.x) + left, i32(cu.y) + top, columns, rows, l0, l1);
    }
  }
}
