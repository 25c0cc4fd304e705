// The merge candidate list (8.5.2.2), and the modes that build on it.

import { SifEdges } from "../../abi/limits";
import { columnOf, Neighbour, Neighbourhood, neighbourAt, Position, rowOf, unavailable } from "../syntax/neighbours";
import { CodingUnit, CuFlag, PredMode } from "../syntax/record";
import { SliceType } from "../syntax/slice-header";
import { BCW_BITS, clippedMv, Motion, mvX, mvY, packMv, refIdxOf, roundShift, scaleMv, withMv } from "./motion";
import { temporalMv, towards } from "./temporal";

/** The neighbour if it is inter and outside the unit's merge estimation region; otherwise the unavailable one. */
/** @inline */
export function mergeNeighbour(ctx: Neighbourhood, cu: CodingUnit, position: Position): Neighbour {
  const neighbour = neighbourAt(ctx, cu, position);
  const apart = (columnOf(cu, position) ^ i32(cu.x)) | (rowOf(cu, position) ^ i32(cu.y));
  return neighbour.predMode === PredMode.Inter && apart >> ctx.sps.log2ParMrgLevel ? neighbour : unavailable();
}

/** @inline */
function add(ctx: Neighbourhood, count: i32, motion: Motion, sif: i32, across: i32): i32 {
  ctx.candidate(count).copyFrom(motion);
  ctx.candidateSif |= sif << count;
  ctx.candidateLeanSif |= (across ? 0 : sif) << count;
  return count + 1;
}

/** @inline */
function average(first: i64, second: i64): i64 {
  if (!first || !second) return (first | second) & ~BCW_BITS;
  const mv = packMv(roundShift(mvX(first) + mvX(second), 1), roundShift(mvY(first) + mvY(second), 1));
  return withMv(first & ~BCW_BITS, mv);
}

/** The pairwise average candidate (8.5.2.4). */
function addPairwise(ctx: Neighbourhood, count: i32): void {
  const pair = ctx.candidate(count);
  pair.l0 = average(ctx.candidate(0).l0, ctx.candidate(1).l0);
  pair.l1 = average(ctx.candidate(0).l1, ctx.candidate(1).l1);
  ctx.candidateSif |= i32((ctx.candidateSif & 3) === 3) << count;
  ctx.candidateLeanSif |= i32((ctx.candidateLeanSif & 3) === 3) << count;
}

/** The candidates after the `start` spatial ones: temporal, from history (8.5.2.6), pairwise and zero (8.5.2.5). */
function completeList(ctx: Neighbourhood, cu: CodingUnit, start: i32, wanted: i32, a1: Motion, b1: Motion): void {
  const sh = ctx.sh;
  const isB = sh.slice_type === SliceType.B;
  let count = start;
  const temporal = ctx.candidate(count);
  temporal.l0 = temporalMv(ctx, cu, 0, 0);
  temporal.l1 = isB ? temporalMv(ctx, cu, 1, 0) : 0;
  if (temporal.l0 | temporal.l1) count++;

  const room = min(ctx.sps.maxNumMergeCand - 1, wanted);
  for (let age = 1; age <= ctx.historyCount && count < room; age++) {
    const index = ctx.historyCount - age;
    const entry = ctx.history(index);
    if (age > 2 || !(entry.equals(a1) || entry.equals(b1))) {
      count = add(ctx, count, entry, (ctx.historySif >> index) & 1, 0);
    }
  }
  if (count > 1 && count < wanted) addPairwise(ctx, count++);

  const references = isB ? min(sh.referencesL0, sh.referencesL1) : sh.referencesL0;
  for (let zero = 0; count < wanted; zero++, count++) {
    const refIdx = zero < references ? zero : 0;
    ctx.candidate(count).l0 = towards(ctx, 0, refIdx);
    ctx.candidate(count).l1 = isB ? towards(ctx, 1, refIdx) : 0;
  }
}

/** mergeCandList (8.5.2.2, 8.5.2.3), as far as its first `wanted` candidates and their hpelIfIdx, in the context. */
export function buildMergeList(ctx: Neighbourhood, cu: CodingUnit, wanted: i32): void {
  const x = i32(cu.x);
  const y = i32(cu.y);
  const ctuX = x & ~ctx.ctbMask;
  const acrossTop = y & ctx.ctbMask ? 0 : ctx.sifEdges & SifEdges.Top;
  const acrossLeft = x === ctuX ? ctx.sifEdges & SifEdges.Left : 0;
  const none = unavailable();
  ctx.candidateSif = 0;
  ctx.candidateLeanSif = 0;
  let count = 0;

  const b1 = mergeNeighbour(ctx, cu, Position.B1);
  if (b1 !== none) count = add(ctx, count, b1, ctx.sifAboveAt(x + cu.width - 1, ctuX), acrossTop);
  if (count === wanted) return;
  const a1 = mergeNeighbour(ctx, cu, Position.A1);
  if (a1 !== none && !a1.equals(b1)) count = add(ctx, count, a1, ctx.sifLeftAt(y + cu.height - 1), acrossLeft);
  if (count === wanted) return;
  const b0 = mergeNeighbour(ctx, cu, Position.B0);
  if (b0 !== none && !b0.equals(b1)) count = add(ctx, count, b0, ctx.sifAboveAt(x + cu.width, ctuX), acrossTop);
  if (count === wanted) return;
  const a0 = mergeNeighbour(ctx, cu, Position.A0);
  if (a0 !== none && !a0.equals(a1)) count = add(ctx, count, a0, ctx.sifLeftAt(y + cu.height), acrossLeft);
  if (count === wanted) return;
  const b2 = mergeNeighbour(ctx, cu, Position.B2);
  if (count < 4 && b2 !== none && !b2.equals(a1) && !b2.equals(b1)) {
    count = add(ctx, count, b2, i32((b2.flags & CuFlag.Sif) !== 0), acrossTop | acrossLeft);
  }
  if (count < wanted) completeList(ctx, cu, count, wanted, a1, b1);
}

/** @inline */
function displaced(motion: i64, offset: i64): i64 {
  return withMv(motion, clippedMv(mvX(motion) + mvX(offset), mvY(motion) + mvY(offset)));
}

/** Adds MmvdOffset: as it is to the list with the farther reference, and scaled or mirrored to the other (8.5.2.7). */
export function addMergeOffset(ctx: Neighbourhood, motion: Motion, offset: i64): void {
  if (!motion.isBi) {
    const list = i32(!motion.l0);
    motion.set(list, displaced(motion.of(list), offset));
    return;
  }
  const reference0 = ctx.sh.reference(0, refIdxOf(motion.l0));
  const reference1 = ctx.sh.reference(1, refIdxOf(motion.l1));
  const farther = i32(abs(ctx.poc - reference0.poc) < abs(ctx.poc - reference1.poc));
  const far = ctx.poc - (farther ? reference1 : reference0).poc;
  const near = ctx.poc - (farther ? reference0 : reference1).poc;
  let other = offset;
  if (reference0.isLongTerm || reference1.isLongTerm) {
    // Another layer's picture, at no distance, lies on neither side.
    if ((far ^ near) < 0 || (LAYERS && near === 0 && far !== 0)) other = packMv(-mvX(offset), -mvY(offset));
  } else if (far !== near) other = scaleMv(offset, far, near);
  motion.set(farther, displaced(motion.of(farther), offset));
  motion.set(farther ^ 1, displaced(motion.of(farther ^ 1), other));
}

/** 8x4 and 4x8 units never predict from two pictures (8.5.2.1). */
export function restrictBiPrediction(cu: CodingUnit): void {
  if (cu.log2Width + cu.log2Height !== 5 || !cu.motion.isBi) return;
  cu.l0 &= ~BCW_BITS;
  cu.l1 = 0;
}

/** dmvrFlag (8.5.1) and bdofFlag (8.5.6.1) of a unit with a single motion, as far as they need no samples. */
export function chooseRefinements(ctx: Neighbourhood, cu: CodingUnit, allowedByMode: i32): void {
  if (!cu.motion.isBi || cu.motion.bcwIdx) return;
  if (cu.log2Width < 3 || cu.log2Height < 3 || cu.log2Width + cu.log2Height < 7) return;
  const sh = ctx.sh;
  const before = sh.reference(0, refIdxOf(cu.l0));
  const after = sh.reference(1, refIdxOf(cu.l1));
  if (ctx.poc - before.poc !== after.poc - ctx.poc) return;
  if (before.isLongTerm || after.isLongTerm || before.isScaled || after.isScaled || isWeighted(ctx, cu.motion)) return;
  if (!ctx.ph.dmvr_disabled_flag) cu.flags |= allowedByMode & CuFlag.Dmvr;
  if (!ctx.ph.bdof_disabled_flag) cu.flags |= allowedByMode & CuFlag.Bdof;
}

/** Whether either reference of a bi-predicted unit has explicit weights. */
export function isWeighted(ctx: Neighbourhood, motion: Motion): bool {
  if (!ctx.sh.isWeighted) return false;
  const first = ctx.sh.controls.weights(0, refIdxOf(motion.l0));
  const second = ctx.sh.controls.weights(1, refIdxOf(motion.l1));
  return first.lumaWeighted || first.chromaWeighted || second.lumaWeighted || second.chromaWeighted;
}

/** The weight of intra prediction in CIIP (8.5.6.7). */
export function ciipWeightOf(ctx: Neighbourhood, cu: CodingUnit): i32 {
  const left = neighbourAt(ctx, cu, Position.A1).predMode === PredMode.Intra;
  return 1 + i32(left) + i32(neighbourAt(ctx, cu, Position.B1).predMode === PredMode.Intra);
}
