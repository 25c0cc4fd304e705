// Motion vector predictors (8.5.3.2.6, 8.5.3.2.7).
import { Context, zOrder } from "../syntax/context";
import { listEntry, SliceHeader } from "../syntax/slice-header";
import { Motion, scaleMv } from "./motion";
import { NO_MV, temporalMv } from "./temporal";

/** @inline */
function neighbour(ctx: Context, isAvailable: bool, x: i32, y: i32): Motion | null {
  return isAvailable && ctx.motionAt(x, y).isInter ? ctx.motionAt(x, y) : null;
}

/** The neighbour's vector to the picture in `slot`, or NO_MV. */
/** @inline */
function samePictureMv(motion: Motion | null, list: i32, slot: i32): i64 {
  if (motion === null) return NO_MV;
  if (motion.slot(list) === slot) return i64(motion.mv(list));
  return motion.slot(list ^ 1) === slot ? i64(motion.mv(list ^ 1)) : NO_MV;
}

/** The neighbour's vector to any picture of the same kind as `entry`, scaled to reach that one, or NO_MV. */
function scaledMv(sh: SliceHeader, motion: Motion | null, list: i32, entry: i32): i64 {
  if (motion === null) return NO_MV;
  for (let tries = 2; tries > 0; tries--, list ^= 1) {
    if (motion.refIdx(list) < 0) continue;
    const own = listEntry(list, motion.refIdx(list));
    if (sh.isLongTerm(own) !== sh.isLongTerm(entry)) continue;
    const mv = motion.mv(list);
    return i64(sh.isLongTerm(entry) ? mv : scaleMv(mv, sh.distance(own), sh.distance(entry)));
  }
  return NO_MV;
}

/** mvpListLX[mvp_flag] (8.5.3.2.6) of a block, for one reference. */
export function predictMv(
  ctx: Context,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  list: i32,
  refIdx: i32,
  mvp_flag: i32,
): i32 {
  const sh = ctx.sh;
  const entry = listEntry(list, refIdx);
  const slot = sh.reference(entry).slot;
  const current = zOrder(x, y);

  const a0 = neighbour(ctx, ctx.hasDecoded(x - 1, y + height, current), x - 1, y + height);
  const a1 = neighbour(ctx, ctx.hasEarlier(x - 1, y), x - 1, y + height - 1);
  let left = samePictureMv(a0, list, slot);
  if (left === NO_MV) left = samePictureMv(a1, list, slot);
  if (left === NO_MV) left = scaledMv(sh, a0, list, entry);
  if (left === NO_MV) left = scaledMv(sh, a1, list, entry);
  if (left !== NO_MV && mvp_flag === 0) return i32(left);

  const b0 = neighbour(ctx, ctx.hasDecoded(x + width, y - 1, current), x + width, y - 1);
  const b1 = neighbour(ctx, ctx.hasEarlier(x, y - 1), x + width - 1, y - 1);
  const b2 = neighbour(ctx, ctx.hasEarlier(x - 1, y - 1), x - 1, y - 1);
  let above = samePictureMv(b0, list, slot);
  if (above === NO_MV) above = samePictureMv(b1, list, slot);
  if (above === NO_MV) above = samePictureMv(b2, list, slot);
  if (a0 === null && a1 === null) {
    left = above;
    above = scaledMv(sh, b0, list, entry);
    if (above === NO_MV) above = scaledMv(sh, b1, list, entry);
    if (above === NO_MV) above = scaledMv(sh, b2, list, entry);
  }

  let index = mvp_flag;
  if (left !== NO_MV && index-- === 0) return i32(left);
  if (above !== NO_MV && above !== left && index-- === 0) return i32(above);
  // The lower 32 bits of NO_MV are the zero vector that fills the list.
  return index === 0 ? i32(temporalMv(ctx, x, y, width, height, list, refIdx)) : 0;
}
