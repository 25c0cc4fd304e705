// Brings the reference samples of a block into the cache before they are needed.

import { touch } from "../kernels/touch";
import { mvX, mvY } from "../motion/motion";
import { Context } from "../syntax/context";
import { referenceOf } from "./compensate";
import { smallBuffer } from "./workspace";

/** Touches the luma and chroma that one list's motion points at, as far as they lie in the picture. */
export function preload<Sample>(ctx: Context, list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(ctx, list, motion);
  const left = max(x + (mvX(motion) >> 4) - 3, 0);
  const top = max(y + (mvY(motion) >> 4) - 3, 0);
  const columns = min(width + 7, reference.width - left);
  const rows = min(height + 7, reference.height - top);
  if (columns < 2 || rows < 2) return;
  const step = sizeof<Sample>();
  const lumaStride = usize(reference.lumaStride);
  let sum = touch(
    reference.y + usize(top) * lumaStride + usize(left) * step,
    lumaStride,
    usize(columns - 1) * step,
    rows,
  );
  if (ctx.planeCount > 1) {
    const stride = usize(reference.chromaStride);
    const offset = usize(top >> ctx.shiftY(1)) * stride + usize(left >> ctx.shiftX(1)) * step;
    sum += touch(reference.cb + offset, stride, usize((columns - 1) >> ctx.shiftX(1)) * step, rows >> ctx.shiftY(1));
    sum += touch(reference.cr + offset, stride, usize((columns - 1) >> ctx.shiftX(1)) * step, rows >> ctx.shiftY(1));
  }
  // Nothing reads this, but without it the loads would be optimised away.
  store<i32>(smallBuffer(ctx), sum);
}
