// The predictors to which a coded difference is added: for motion vectors (8.5.2.8) and block vectors (8.6.2.2).

import { Neighbour, Neighbourhood, neighbourAt, Position } from "../syntax/neighbours";
import { CodingUnit, PredMode } from "../syntax/record";
import { isOfSameMoment } from "../syntax/references";
import { Motion, referenceIdOf, roundMv } from "./motion";
import { temporalMv } from "./temporal";

/** Which list of `motion` points at the picture `id`, trying `list` first; or -1. */
export function listTowards(motion: Motion, list: i32, id: i32): i32 {
  if (isOfSameMoment(referenceIdOf(motion.of(list)), id)) return list;
  return isOfSameMoment(referenceIdOf(motion.of(list ^ 1)), id) ? list ^ 1 : -1;
}

/** A neighbour's motion towards the picture `id`, or 0. Only inter blocks have ids. */
export function motionTowards(neighbour: Neighbour, list: i32, id: i32): i64 {
  const found = listTowards(neighbour, list, id);
  return found < 0 ? 0 : neighbour.of(found);
}

/** mvpListLX[index] (8.5.2.8), rounded to the precision `shift`. */
export function predictMv(ctx: Neighbourhood, cu: CodingUnit, list: i32, refIdx: i32, shift: i32, index: i32): i64 {
  const id = i32(ctx.sh.reference(list, refIdx).id);
  let toSkip = index;
  let left = motionTowards(neighbourAt(ctx, cu, Position.A0), list, id);
  if (!left) left = motionTowards(neighbourAt(ctx, cu, Position.A1), list, id);
  if (left && toSkip-- === 0) return roundMv(left, shift);

  let above = motionTowards(neighbourAt(ctx, cu, Position.B0), list, id);
  if (!above) above = motionTowards(neighbourAt(ctx, cu, Position.B1), list, id);
  if (!above) above = motionTowards(neighbourAt(ctx, cu, Position.B2), list, id);
  if (above) {
    const rounded = roundMv(above, shift);
    if ((!left || rounded !== roundMv(left, shift)) && toSkip-- === 0) return rounded;
  }

  const temporal = temporalMv(ctx, cu, list, refIdx);
  if (temporal && toSkip-- === 0) return roundMv(temporal, shift);

  for (let step = 0; step < 2 * min(ctx.historyCount, 4); step++) {
    const motion = ctx.history(step >> 1).of(list ^ (step & 1));
    if (isOfSameMoment(referenceIdOf(motion), id) && toSkip-- === 0) return roundMv(motion, shift);
  }
  return 0;
}

/** Marks list 0 of an IBC unit as used. It has no reference id. */
export const BLOCK_VECTOR: i64 = 1;

/** bvCandList[index] (8.6.2.2), as the `l0` of an IBC unit. */
export function blockVectorCandidate(ctx: Neighbourhood, cu: CodingUnit, index: i32): i64 {
  let toSkip = index;
  let left: i64 = 0;
  let above: i64 = 0;
  if (cu.log2Width + cu.log2Height > 4) {
    const a1 = neighbourAt(ctx, cu, Position.A1);
    const b1 = neighbourAt(ctx, cu, Position.B1);
    if (a1.predMode === PredMode.Ibc) left = a1.l0;
    if (b1.predMode === PredMode.Ibc) above = b1.l0;
    if (left && toSkip-- === 0) return left;
    if (above && above !== left && toSkip-- === 0) return above;
  }
  for (let age = 1; age <= ctx.ibcHistoryCount; age++) {
    const entry = ctx.ibcHistory(ctx.ibcHistoryCount - age).l0;
    if ((age > 1 || (entry !== left && entry !== above)) && toSkip-- === 0) return entry;
  }
  return BLOCK_VECTOR;
}
