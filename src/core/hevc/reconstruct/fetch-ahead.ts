// Brings into the cache what the next few CTUs will write, and what they are likely to be predicted from. A row of CTUs
// is cut into stretches for that. Nothing here changes a sample.

import { packedOffset } from "../../base/kernels/packing";
import { TOUCH_BYTES, touchRows } from "../../base/kernels/touch";
import { clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { mvX, mvY } from "../motion/motion";
import { BlockCommand } from "../syntax/commands";
import { Context } from "../syntax/context";
import { CtuRecord } from "../syntax/record";
import { listEntry, SliceHeader } from "../syntax/slice-header";

/** Of a luma row. */
const STRETCH_BYTES: i32 = 2 * TOUCH_BYTES;

/** Touches a stretch of each plane, from `x` bytes into luma row `y`. */
function fetch(ctx: Context, picture: Picture, x: i32, y: i32, rows: i32): void {
  // A narrow picture stays in the cache anyway.
  if (picture.lumaStride < 2 * STRETCH_BYTES) return;
  y = clip3(0, picture.codedHeight - rows, y);
  for (let cIdx = 0; cIdx < picture.planeCount; cIdx++) {
    const shiftX = ctx.sps.shiftX(cIdx);
    const shiftY = ctx.sps.shiftY(cIdx);
    const stride = picture.stride(cIdx);
    const bytes = STRETCH_BYTES >> shiftX;
    const from = picture.plane(cIdx) + usize((y >> shiftY) * stride + clip3(0, stride - bytes, x >> shiftX));
    store<i32>(ctx.scratch, touchRows(from, usize(stride), usize(bytes), rows >> shiftY));
  }
}

/** How far into a luma row of a picture in the pool a column lies. */
/** @inline */
function bytesBefore<Sample>(x: i32): i32 {
  return PACKED && sizeof<Sample>() === 2 ? i32(packedOffset(x)) : x << alignof<Sample>();
}

/** Fetches the picture's own samples, if the CTU is in another stretch than this thread's last. */
/** @inline */
export function startStretch<Sample>(ctx: Context, ctu: CtuRecord): void {
  const x = bytesBefore<Sample>(ctu.x) & -STRETCH_BYTES;
  const stretch = (ctu.row << 16) | x;
  if (stretch === ctx.stretch) return;
  ctx.stretch = stretch;
  ctx.fetchedSlots = 0;
  // A packed picture is written from the band, which stays in the cache.
  if (!(PACKED && sizeof<Sample>() === 2)) fetch(ctx, ctx.picture, x, ctu.y, ctu.height);
}

/** Fetches the block's references that the stretch has not used yet, as if all of it moved as the block does. */
/** @inline */
export function fetchReferences<Sample>(ctx: Context, sh: SliceHeader, ctu: CtuRecord, block: BlockCommand): void {
  const motion = block.motion;
  // An unused list has the slot -1, and so the top bit.
  const slots = ((1 << motion.slot(0)) | (1 << motion.slot(1))) & i32.MAX_VALUE;
  if ((slots & ~ctx.fetchedSlots) === 0) return;
  for (let list = 0; list < 2; list++) {
    if (motion.refIdx(list) < 0 || ((ctx.fetchedSlots >> motion.slot(list)) & 1) !== 0) continue;
    ctx.fetchedSlots |= 1 << motion.slot(list);
    const x = (ctx.stretch & 0xffff) + bytesBefore<Sample>(mvX(motion.mv(list)) >> 2) + 63;
    const y = ctu.y + (mvY(motion.mv(list)) >> 2) + 4;
    fetch(ctx, sh.reference(listEntry(list, motion.refIdx(list))), x, y, ctu.height);
  }
}
