// Brings into the cache what the next few CTUs will write, and what they are likely to be predicted from. A row of CTUs
// is cut into stretches for that. Nothing here changes a sample.

import { packedOffset } from "../../base/kernels/packing";
import { TOUCH_BYTES, touchRows } from "../../base/kernels/touch";
import { clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { Motion, mvX, mvY } from "../motion/motion";
import { Context } from "../syntax/context";
import { CtuRecord } from "../syntax/record";
import { listEntry, SliceHeader } from "../syntax/slice-header";

/** How far into a luma row of a picture in the pool a column lies. */
/** @inline */
function bytesBefore(picture: Picture, x: i32): i32 {
  if (PACKED && picture.isPacked) return i32(packedOffset(x));
  return DEEP ? x * picture.bytesPerSample : x;
}

/** Of a luma row: 512 samples, or about 400 packed ones. */
/** @inline */
function stretchBytes(picture: Picture): i32 {
  return bytesBefore(picture, 512) & -(2 * TOUCH_BYTES);
}

/** Touches each plane beside the CTU's stretch, moved by `offset` bytes across and `rows` down in luma. */
function fetch(ctx: Context, ctu: CtuRecord, picture: Picture, offset: i32, rows: i32): void {
  const lumaBytes = stretchBytes(picture);
  // A narrow picture stays in the cache anyway.
  if (picture.lumaStride < 2 * lumaBytes) return;
  const x = (bytesBefore(picture, ctu.x) & -lumaBytes) + offset;
  const y = clip3(0, picture.codedHeight - ctu.height, ctu.y + rows);
  for (let cIdx = 0; cIdx < picture.planeCount; cIdx++) {
    const shiftX = ctx.sps.shiftX(cIdx);
    const shiftY = ctx.sps.shiftY(cIdx);
    const stride = picture.stride(cIdx);
    const bytes = lumaBytes >> shiftX;
    const from = picture.plane(cIdx) + usize((y >> shiftY) * stride + clip3(0, stride - bytes, x >> shiftX));
    store<i32>(ctx.scratch, touchRows(from, usize(stride), usize(bytes), ctu.height >> shiftY));
  }
}

/** Fetches the picture's own samples, if the CTU is in another stretch than this thread's last. */
/** @noinline */
export function startStretch(ctx: Context, ctu: CtuRecord): void {
  const picture = ctx.picture;
  const stretch = (ctu.row << 16) | (bytesBefore(picture, ctu.x) & -stretchBytes(picture));
  if (stretch === ctx.stretch) return;
  ctx.stretch = stretch;
  ctx.fetchedSlots = 0;
  // A packed picture is written from the band, which stays in the cache.
  if (!(PACKED && picture.isPacked)) fetch(ctx, ctu, picture, 0, 0);
}

/** @noinline */
function fetchNewReferences(ctx: Context, sh: SliceHeader, ctu: CtuRecord, motion: Motion): void {
  for (let list = 0; list < 2; list++) {
    if (motion.refIdx(list) < 0 || ((ctx.fetchedSlots >> motion.slot(list)) & 1) !== 0) continue;
    ctx.fetchedSlots |= 1 << motion.slot(list);
    const reference = sh.reference(listEntry(list, motion.refIdx(list)));
    const mv = motion.mv(list);
    // The stretches before and above have left the first cache line, and the first rows that the taps reach.
    fetch(ctx, ctu, reference, bytesBefore(reference, mvX(mv) >> 2) + 63, (mvY(mv) >> 2) + 4);
  }
}

/** Fetches a block's references that the stretch has not used yet, as if all of it moved as the block does. */
/** @inline */
export function fetchReferences(ctx: Context, sh: SliceHeader, ctu: CtuRecord, motion: Motion): void {
  // An unused list has the slot -1, and so the top bit.
  const slots = ((1 << motion.slot(0)) | (1 << motion.slot(1))) & i32.MAX_VALUE;
  if ((slots & ~ctx.fetchedSlots) !== 0) fetchNewReferences(ctx, sh, ctu, motion);
}
