// Brings the reference samples of a block into the cache before they are needed.

import { packedOffset } from "../../base/kernels/packing";
import { touch } from "../kernels/touch";
import { mvX, mvY } from "../motion/motion";
import { Context } from "../syntax/context";
import { Reference } from "../syntax/references";
import { referenceOf } from "./compensate";
import { isPacked } from "./reference-window";
import { smallBuffer } from "./workspace";

/** @inline */
function touchPlane(ctx: Context, reference: Reference, cIdx: i32, x: i32, y: i32, width: i32, height: i32): i32 {
  const left = x >> ctx.shiftX(cIdx);
  const columns = (width - 1) >> ctx.shiftX(cIdx);
  const row = reference.plane(cIdx) + usize(y >> ctx.shiftY(cIdx)) * reference.stride(cIdx);
  const at = row + (isPacked(ctx) ? packedOffset(left) : ctx.sampleBytes(left));
  const bytes = isPacked(ctx) ? packedOffset(columns) : ctx.sampleBytes(columns);
  return touch(at, reference.stride(cIdx), bytes, (height >> ctx.shiftY(cIdx)) & ~1);
}

/** Touches the luma and chroma that one list's motion points at, as far as they lie in the picture. */
export function preload(ctx: Context, list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(ctx, list, motion);
  const left = max(x + (mvX(motion) >> 4) - 3, 0);
  const top = max(y + (mvY(motion) >> 4) - 3, 0);
  const columns = min(width + 7, reference.width - left);
  const rows = min(height + 8, reference.height - top);
  if (columns < 2 || rows < 4) return;
  let sum = 0;
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) sum += touchPlane(ctx, reference, cIdx, left, top, columns, rows);
  // Nothing reads this, but without it the loads would be optimised away.
  store<i32>(smallBuffer(ctx), sum);
}
