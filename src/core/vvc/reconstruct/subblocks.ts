// Subblock temporal merge (SbTMVP): each 8x8 block of a unit has its own motion.

import { Motion } from "../motion/motion";
import { Context } from "../syntax/context";
import { CodingUnit } from "../syntax/record";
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

/** Predicts one tile. Subblocks that move alike go as one, unless rounding their scaled positions forbids. */
export function predictSubblocks<Sample>(
  ctx: Context,
  cu: CodingUnit,
  tileX: i32,
  tileY: i32,
  width: i32,
  height: i32,
): void {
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
      predictTranslation<Sample>(ctx, i32(cu.x) + left, i32(cu.y) + top, columns, rows, l0, l1);
    }
  }
}
