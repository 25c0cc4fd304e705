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

/** @inline */
function isPacked<Sample>(): bool {
  return PACKED && sizeof<Sample>() === 2;
}

/** Of a luma row: 512 samples, or about 400 packed ones. */
/** @inline */
function stretchBytes<Sample>(): i32 {
  return 2 * TOUCH_BYTES * (isPacked<Sample>() ? 1 : i32(sizeof<Sample>()));
}

/** Touches a stretch of each plane, from `x` bytes into luma row `y`. */
function fetch(ctx: Context, picture: Picture, x: i32, y: i32, lumaBytes: i32, rows: i32): void {
  // A narrow picture stays in the cache anyway.
  if (picture.lumaStride < 2 * lumaBytes) return;
  y = clip3(0, picture.codedHeight - rows, y);
  for (let cIdx = 0; cIdx < picture.planeCount; cIdx++) {
    const shiftX = ctx.sps.shiftX(cIdx);
    const shiftY = ctx.sps.shiftY(cIdx);
    const stride = picture.stride(cIdx);
    const bytes = lumaBytes >> shiftX;
    const from = picture.plane(cIdx) + usize((y >> shiftY) * stride + clip3(0, stride - bytes, x >> shiftX));
    store<i32>(ctx.scratch, touchRows(from, usize(stride), usize(bytes), rows >> shiftY));
  }
}

/** How far into a luma row of a picture in the pool a column lies. */
/** @inline */
function bytesBefore<Sample>(x: i32): i32 {
  return isPacked<Sample>() ? i32(packedOffset(x)) : x << alignof<Sample>();
}

/** Fetches the picture's own samples, if the CTU is in another stretch than this thread's last. */
/** @inline */
export function startStretch<Sample>(ctx: Context, ctu: CtuRecord): void {
  const x = bytesBefore<Sample>(ctu.x) & -stretchBytes<Sample>();
  const stretch = (ctu.row << 16) | x;
  if (stretch === ctx.stretch) return;
  ctx.stretch = stretch;
  ctx.fetchedSlots = 0;
  // A packed picture is written from the band, which stays in the cache.
  if (!isPacked<Sample>()) fetch(ctx, ctx.picture, x, ctu.y, stretchBytes<Sample>(), ctu.height);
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
    // The stretch before has left the first cache line and the first rows that the taps reach.
    const x = (ctx.stretch & 0xffff) + bytesBefore<Sample>(mvX(motion.mv(list)) >> 2) + 63;
    const y = ctu.y + (mvY(motion.mv(list)) >> 2) + 4;
    fetch(ctx, sh.reference(listEntry(list, motion.refIdx(list))), x, y, stretchBytes<Sample>(), ctu.height);
  }
}
