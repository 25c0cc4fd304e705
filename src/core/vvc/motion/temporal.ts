// Motion taken from the collocated picture: for a whole block (8.5.2.11), or for each 8x8 subblock (8.5.5.3).

import { clip3 } from "../../base/math";
import { Context } from "../syntax/context";
import { SliceType } from "../syntax/headers";
import { Neighbourhood } from "../syntax/neighbourhood";
import { CodingUnit } from "../syntax/record";
import { collocatedAddress, collocatedVector } from "./collocated";
import {
  clippedVector,
  MOTION_BYTES,
  Motion,
  referenceIdOf,
  roundShift,
  scaleVector,
  vectorX,
  vectorY,
} from "./motion";

/** One list's motion with a zero vector. */
/** @inline */
export function towards(context: Context, list: i32, refIdx: i32): i64 {
  return i64(refIdx + 1) | (i64(context.sh.reference(list, refIdx).id) << 32);
}

/** Scales one list's stored motion to a reference of this slice. Returns 0 when only one of the two is long-term. */
function retarget(around: Neighbourhood, stored: i32, list: i32, refIdx: i32): i64 {
  const reference = around.sh.reference(list, refIdx);
  const source = load<i32>(around.temporalMotion + ((stored & 255) << 2));
  if ((source & 1) !== i32(reference.isLongTerm)) return 0;
  const mv = collocatedVector(stored);
  const distance = around.poc - reference.poc;
  const unscaled = reference.isLongTerm || source >> 1 === distance;
  const target = towards(around, list, refIdx);
  return target | (unscaled ? clippedVector(vectorX(mv), vectorY(mv)) : scaleVector(mv, source >> 1, distance));
}

function motionAtSample(around: Neighbourhood, x: i32, y: i32, list: i32, refIdx: i32): i64 {
  const cell = collocatedAddress(around.temporalMotion, around.pps.width, x, y);
  const preferred = around.sh.noBackwardPrediction ? list : i32(around.sh.collocatedFromL0);
  let stored = load<i32>(cell + (preferred << 2));
  if (!stored) stored = load<i32>(cell + ((preferred ^ 1) << 2));
  return stored ? retarget(around, stored, list, refIdx) : 0;
}

/** The motion below and to the right of the block, or 0. */
export function temporalCorner(around: Neighbourhood, cu: CodingUnit, list: i32, refIdx: i32): i64 {
  const x = i32(cu.x) + cu.width;
  const y = i32(cu.y) + cu.height;
  if (!around.temporalMotion || !(y & around.ctbMask)) return 0;
  return x < around.sh.motionRight && y < around.sh.motionBottom ? motionAtSample(around, x, y, list, refIdx) : 0;
}

/** The temporal candidate of one list: from the corner, or else from the centre; or 0. */
export function temporalMotion(around: Neighbourhood, cu: CodingUnit, list: i32, refIdx: i32): i64 {
  if (!around.temporalMotion || cu.log2Width + cu.log2Height <= 5) return 0;
  const corner = temporalCorner(around, cu, list, refIdx);
  if (corner) return corner;
  return motionAtSample(around, i32(cu.x) + (cu.width >> 1), i32(cu.y) + (cu.height >> 1), list, refIdx);
}

/** A displaced position may not leave the CTU, except by one column to the right. */
/** @inline */
function clampedColumn(around: Neighbourhood, cu: CodingUnit, x: i32): i32 {
  const left = i32(cu.x) & ~around.ctbMask;
  return clip3(left, min(left + around.ctbMask + 4, around.sh.motionRight - 1), x);
}

/** The address of the collocated cells in a displaced row. */
/** @inline */
function displacedRow(around: Neighbourhood, cu: CodingUnit, y: i32): usize {
  const top = i32(cu.y) & ~around.ctbMask;
  const row = clip3(top, min(top + around.ctbMask, around.sh.motionBottom - 1), y);
  return collocatedAddress(around.temporalMotion, around.pps.width, 0, row);
}

/** @inline */
function subblockList(around: Neighbourhood, own: i32, other: i32, list: i32): i64 {
  const stored = own || !around.sh.noBackwardPrediction ? own : other;
  return stored ? retarget(around, stored, list, 0) : 0;
}

function subblockMotion(around: Neighbourhood, cell: u64, motion: Motion): bool {
  motion.l0 = subblockList(around, i32(cell), i32(cell >> 32), 0);
  motion.l1 = around.sh.type === SliceType.B ? subblockList(around, i32(cell >> 32), i32(cell), 1) : 0;
  return (motion.l0 | motion.l1) !== 0;
}

/** The vector by which subblock temporal merge looks aside: the left neighbour's, if it points at that picture. */
export function subblockDisplacement(around: Neighbourhood, left: Motion): i64 {
  const sh = around.sh;
  const id = i32(sh.reference(i32(!sh.collocatedFromL0), sh.collocatedRefIdx).id);
  return referenceIdOf(left.l0) === id ? left.l0 : referenceIdOf(left.l1) === id ? left.l1 : 0;
}

/** Gives `cu.motion` the motion at the displaced centre. The subblock temporal candidate exists if there is any. */
export function findSubblockCentre(around: Neighbourhood, cu: CodingUnit, displacement: i64): bool {
  const x = i32(cu.x) + (cu.width >> 1) + roundShift(vectorX(displacement), 4);
  const y = i32(cu.y) + (cu.height >> 1) + roundShift(vectorY(displacement), 4);
  return subblockMotion(
    around,
    load<u64>(displacedRow(around, cu, y) + (clampedColumn(around, cu, x) & ~7)),
    cu.motion,
  );
}

/** Fills `cu.field`, after `findSubblockCentre`. */
export function fillSubblockField(around: Neighbourhood, cu: CodingUnit, displacement: i64): void {
  const left = i32(cu.x) + 4 + roundShift(vectorX(displacement), 4);
  const top = i32(cu.y) + 4 + roundShift(vectorY(displacement), 4);
  const firstColumn = clampedColumn(around, cu, left);
  const lastColumn = clampedColumn(around, cu, left + cu.width);
  let previousCell: u64 = 0;
  let previous = cu.motion;
  let at = cu.field;
  for (let y = top; y < top + cu.height; y += 8) {
    const row = displacedRow(around, cu, y);
    for (let x = left, end = left + cu.width; x < end; x += 8, at += MOTION_BYTES) {
      const motion = changetype<Motion>(at);
      const cell = load<u64>(row + (clip3(firstColumn, lastColumn, x) & ~7));
      if (cell === previousCell) {
        motion.copyFrom(previous);
        continue;
      }
      if (!subblockMotion(around, cell, motion)) motion.copyFrom(cu.motion);
      previousCell = cell;
      previous = motion;
    }
  }
}
