// Merge candidates (8.5.3.2.2 to 8.5.3.2.5).

import { Context, zOrder } from "../syntax/context";
import { INTRA_DC } from "../syntax/record";
import { listEntry, SliceHeader, SliceType } from "../syntax/slice-header";
import { copyMotion, Motion } from "./motion";
import { NO_MV, temporalMv } from "./temporal";

/** The second of two partitions never merges with the first. */
export const enum Excluded {
  None,
  Left,
  Above,
}

/** l0CandIdx and l1CandIdx, by combIdx. */
const L0_CANDIDATES = memory.data<u8>([0, 1, 0, 2, 1, 2, 0, 3, 1, 3, 2, 3]);
const L1_CANDIDATES = memory.data<u8>([1, 0, 2, 0, 2, 1, 3, 0, 3, 1, 3, 2]);

/** @inline */
export function setReference(motion: Motion, sh: SliceHeader, list: i32, refIdx: i32, mv: i32): void {
  motion.setList(list, mv, refIdx, sh.reference(listEntry(list, refIdx)).slot);
}

/** Whether the neighbour at (`xN`, `yN`) has motion and lies outside the block's merge estimation region. */
/** @inline */
function offersMotion(ctx: Context, x: i32, y: i32, xN: i32, yN: i32): bool {
  return ((x ^ xN) | (y ^ yN)) >>> ctx.pps.log2ParMrgLevel !== 0 && ctx.motionAt(xN, yN).isInter;
}

/** The spatial candidates (8.5.3.2.3). Returns how many there are. */
function addSpatial(ctx: Context, x: i32, y: i32, width: i32, height: i32, excluded: Excluded, wanted: i32): i32 {
  const right = x + width;
  const bottom = y + height;
  let count = 0;
  const a1 = ctx.motionAt(x - 1, bottom - 1);
  const hasA1 = excluded !== Excluded.Left && ctx.hasEarlier(x - 1, y) && offersMotion(ctx, x, y, x - 1, bottom - 1);
  if (hasA1) copyMotion(ctx.candidate(count++), a1);
  if (count === wanted) return count;

  const b1 = ctx.motionAt(right - 1, y - 1);
  const hasB1 = excluded !== Excluded.Above && ctx.hasEarlier(x, y - 1) && offersMotion(ctx, x, y, right - 1, y - 1);
  if (hasB1 && !(hasA1 && b1.equals(a1))) copyMotion(ctx.candidate(count++), b1);
  if (count === wanted) return count;

  const current = zOrder(x, y);
  const b0 = ctx.motionAt(right, y - 1);
  const hasB0 = ctx.hasDecoded(right, y - 1, current) && offersMotion(ctx, x, y, right, y - 1);
  if (hasB0 && !(hasB1 && b0.equals(b1))) copyMotion(ctx.candidate(count++), b0);
  if (count === wanted) return count;

  const a0 = ctx.motionAt(x - 1, bottom);
  const hasA0 = ctx.hasDecoded(x - 1, bottom, current) && offersMotion(ctx, x, y, x - 1, bottom);
  if (hasA0 && !(hasA1 && a0.equals(a1))) copyMotion(ctx.candidate(count++), a0);
  if (count === wanted || count === 4) return count;

  const b2 = ctx.motionAt(x - 1, y - 1);
  const hasB2 = ctx.hasEarlier(x - 1, y - 1) && offersMotion(ctx, x, y, x - 1, y - 1);
  if (hasB2 && !(hasA1 && b2.equals(a1)) && !(hasB1 && b2.equals(b1))) copyMotion(ctx.candidate(count++), b2);
  return count;
}

/** The combined bi-predictive candidates (8.5.3.2.4). Returns the new length of the list. */
function addCombined(ctx: Context, originals: i32, wanted: i32): i32 {
  let count = originals;
  for (let combIdx = 0; combIdx < originals * (originals - 1) && count < wanted; combIdx++) {
    const first = ctx.candidate(i32(load<u8>(L0_CANDIDATES + usize(combIdx))));
    const second = ctx.candidate(i32(load<u8>(L1_CANDIDATES + usize(combIdx))));
    if (first.refIdx(0) < 0 || second.refIdx(1) < 0) continue;
    if (first.slot(0) === second.slot(1) && first.mvL0 === second.mvL1) continue;
    const combined = ctx.candidate(count++);
    copyMotion(combined, first);
    combined.setList(1, second.mvL1, second.refIdx(1), second.slot(1));
  }
  return count;
}

/** mergeCandList (8.5.3.2.2), as far as its first `wanted` candidates, in the context. */
export function buildMergeList(
  ctx: Context,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  excluded: Excluded,
  wanted: i32,
): void {
  let count = addSpatial(ctx, x, y, width, height, excluded, wanted);
  if (count === wanted) return;

  const sh = ctx.sh;
  const lists = sh.slice_type === SliceType.B ? 2 : 1;
  const temporal = ctx.candidate(count);
  temporal.reset(INTRA_DC);
  for (let list = 0; list < lists; list++) {
    const mv = temporalMv(ctx, x, y, width, height, list, 0);
    if (mv !== NO_MV) setReference(temporal, sh, list, 0, i32(mv));
  }
  if (temporal.isInter) count++;
  if (lists === 2) count = addCombined(ctx, count, wanted);

  const numRefIdx = lists === 2 ? min(sh.referencesL0, sh.referencesL1) : sh.referencesL0;
  for (let zeroIdx = 0; count < wanted; zeroIdx++) {
    const zero = ctx.candidate(count++);
    zero.reset(INTRA_DC);
    for (let list = 0; list < lists; list++) setReference(zero, sh, list, zeroIdx < numRefIdx ? zeroIdx : 0, 0);
  }
}
