// Motion taken from the collocated picture: for a whole block (8.5.2.11), or for each 8x8 subblock (8.5.5.3).

import { clip3 } from "../../base/math";
import { Context } from "../syntax/context";
import { Neighbourhood } from "../syntax/neighbours";
import { CodingUnit } from "../syntax/record";
import { SliceType } from "../syntax/slice-header";
import { collocatedAddress, collocatedId, collocatedMv, distanceAt } from "./collocated";
import { clippedMv, MOTION_BYTES, Motion, mvX, mvY, packReference, referenceIdOf, roundShift, scaleMv } from "./motion";

/** One list's motion with a zero vector. */
/** @inline */
export function towards(ctx: Context, list: i32, refIdx: i32): i64 {
  return packReference(refIdx, ctx.sh.reference(list, refIdx).id);
}

/** Scales stored motion to a reference of this slice (8.5.2.12). Returns 0 when only one of the two is long-term. */
function retarget(ctx: Neighbourhood, stored: i32, list: i32, refIdx: i32): i64 {
  const reference = ctx.sh.reference(list, refIdx);
  const source = distanceAt(ctx.temporalMotion, collocatedId(stored));
  if (source.isLongTerm !== reference.isLongTerm) return 0;
  const mv = collocatedMv(stored);
  const distance = ctx.poc - reference.poc;
  const unscaled = reference.isLongTerm || i32(source.distance) === distance;
  const target = towards(ctx, list, refIdx);
  return target | (unscaled ? clippedMv(mvX(mv), mvY(mv)) : scaleMv(mv, i32(source.distance), distance));
}

function motionAtSample(ctx: Neighbourhood, x: i32, y: i32, list: i32, refIdx: i32): i64 {
  const cell = collocatedAddress(ctx.temporalMotion, ctx.pps.width, x, y);
  const preferred = ctx.sh.noBackwardPrediction ? list : i32(ctx.sh.collocated_from_l0_flag);
  let stored = load<i32>(cell + (preferred << 2));
  if (!stored) stored = load<i32>(cell + ((preferred ^ 1) << 2));
  return stored ? retarget(ctx, stored, list, refIdx) : 0;
}

/** The motion below and to the right of the block, or 0. */
export function temporalCorner(ctx: Neighbourhood, cu: CodingUnit, list: i32, refIdx: i32): i64 {
  const x = i32(cu.x) + cu.width;
  const y = i32(cu.y) + cu.height;
  if (!ctx.temporalMotion || !(y & ctx.ctbMask)) return 0;
  return x < ctx.sh.motionRight && y < ctx.sh.motionBottom ? motionAtSample(ctx, x, y, list, refIdx) : 0;
}

/** mvLXCol (8.5.2.11) of one list: from the corner, or else from the centre; or 0. */
export function temporalMv(ctx: Neighbourhood, cu: CodingUnit, list: i32, refIdx: i32): i64 {
  if (!ctx.temporalMotion || cu.log2Width + cu.log2Height <= 5) return 0;
  const corner = temporalCorner(ctx, cu, list, refIdx);
  if (corner) return corner;
  return motionAtSample(ctx, i32(cu.x) + (cu.width >> 1), i32(cu.y) + (cu.height >> 1), list, refIdx);
}

/** A displaced position may not leave the CTU, except by one column to the right. */
/** @inline */
function clampedColumn(ctx: Neighbourhood, cu: CodingUnit, x: i32): i32 {
  const left = i32(cu.x) & ~ctx.ctbMask;
  return clip3(left, min(left + ctx.ctbMask + 4, ctx.sh.motionRight - 1), x);
}

/** The address of the collocated cells in a displaced row. */
/** @inline */
function displacedRow(ctx: Neighbourhood, cu: CodingUnit, y: i32): usize {
  const top = i32(cu.y) & ~ctx.ctbMask;
  const row = clip3(top, min(top + ctx.ctbMask, ctx.sh.motionBottom - 1), y);
  return collocatedAddress(ctx.temporalMotion, ctx.pps.width, 0, row);
}

/** @inline */
function subblockList(ctx: Neighbourhood, own: i32, other: i32, list: i32): i64 {
  const stored = own || !ctx.sh.noBackwardPrediction ? own : other;
  return stored ? retarget(ctx, stored, list, 0) : 0;
}

function subblockMotion(ctx: Neighbourhood, cell: u64, motion: Motion): bool {
  motion.l0 = subblockList(ctx, i32(cell), i32(cell >> 32), 0);
  motion.l1 = ctx.sh.slice_type === SliceType.B ? subblockList(ctx, i32(cell >> 32), i32(cell), 1) : 0;
  return (motion.l0 | motion.l1) !== 0;
}

/** The vector by which subblock temporal merge looks aside: the left neighbour's, if it points at that picture. */
export function subblockDisplacement(ctx: Neighbourhood, left: Motion): i64 {
  const sh = ctx.sh;
  const id = i32(sh.reference(i32(!sh.collocated_from_l0_flag), sh.collocated_ref_idx).id);
  return referenceIdOf(left.l0) === id ? left.l0 : referenceIdOf(left.l1) === id ? left.l1 : 0;
}

/** Gives `cu.motion` the motion at the displaced centre (8.5.5.4). Without any, there is no subblock candidate. */
export function findSubblockCentre(ctx: Neighbourhood, cu: CodingUnit, displacement: i64): bool {
  const x = i32(cu.x) + (cu.width >> 1) + roundShift(mvX(displacement), 4);
  const y = i32(cu.y) + (cu.height >> 1) + roundShift(mvY(displacement), 4);
  return subblockMotion(ctx, load<u64>(displacedRow(ctx, cu, y) + (clampedColumn(ctx, cu, x) & ~7)), cu.motion);
}

/** Fills `cu.field` (8.5.5.3), after `findSubblockCentre`. */
export function fillSubblockField(ctx: Neighbourhood, cu: CodingUnit, displacement: i64): void {
  const left = i32(cu.x) + 4 + roundShift(mvX(displacement), 4);
  const top = i32(cu.y) + 4 + roundShift(mvY(displacement), 4);
  const firstColumn = clampedColumn(ctx, cu, left);
  const lastColumn = clampedColumn(ctx, cu, left + cu.width);
  let previousCell: u64 = 0;
  let previous = cu.motion;
  let at = cu.field;
  for (let y = top; y < top + cu.height; y += 8) {
    const row = displacedRow(ctx, cu, y);
    for (let x = left, end = left + cu.width; x < end; x += 8, at += MOTION_BYTES) {
      const motion = changetype<Motion>(at);
      const cell = load<u64>(row + (clip3(firstColumn, lastColumn, x) & ~7));
      if (cell === previousCell) {
        motion.copyFrom(previous);
        continue;
      }
      if (!subblockMotion(ctx, cell, motion)) motion.copyFrom(cu.motion);
      previousCell = cell;
      previous = motion;
    }
  }
}
