// The motion that a picture keeps for later ones: eight bytes for each 8x8 block.
//
// Each list has 32 bits: the reference's id in the low 8 (0 when unused), then x and y as 12-bit floats.

import { Context } from "../syntax/context";
import { CodingUnit, CuFlag } from "../syntax/record";
import { MAX_REFERENCE_IDS } from "../syntax/references";
import { MOTION_BYTES, Motion, mvX, mvY, packMv, referenceIdOf } from "./motion";
/** How far a reference picture lay in order count. The store starts with one for each reference id. */
@unmanaged
export class ReferenceDistance {
  distance: i16;
  isLongTerm: bool;

  is(distance: i32, isLongTerm: bool): bool {
    return i32(this.distance) === distance && this.isLongTerm === isLongTerm;
  }

  set(distance: i32, isLongTerm: bool): void {
    this.distance = i16(distance);
    this.isLongTerm = isLongTerm;
  }
}
export const REFERENCE_DISTANCE_BYTES = i32(offsetof<ReferenceDistance>() + 3) & ~3;
const TABLE_BYTES = REFERENCE_DISTANCE_BYTES * MAX_REFERENCE_IDS;

/** @inline */
export function distanceAt(table: usize, id: i32): ReferenceDistance {
  return changetype<ReferenceDistance>(table + id * REFERENCE_DISTANCE_BYTES);
}

/** The reference id of one list's 32 stored bits. */
/** @inline */
export function collocatedId(stored: i32): i32 {
  return stored & 255;
}

export function collocatedBytes(area: i32): i32 {
  return TABLE_BYTES + (area >> 3);
}

/** @inline */
export function collocatedAddress(field: usize, pictureWidth: i32, x: i32, y: i32): usize {
  return field + TABLE_BYTES + (((y >> 3) * (pictureWidth >> 3) + (x >> 3)) << 3);
}

/** Rounds to six significant bits (8.5.2.15), and returns a signed 8-bit mantissa over a 4-bit exponent. */
/** @inline */
function compress(component: i32): i32 {
  const exponent = max(26 - clz(component ^ (component >> 31)), 0);
  const mantissa = (component + ((1 << exponent) >> 1)) >> exponent;
  return ((mantissa << 4) | exponent) & 0xfff;
}

/** @inline */
function pack(motion: i64): u32 {
  return referenceIdOf(motion) | (compress(mvX(motion)) << 8) | (compress(mvY(motion)) << 20);
}

function packBoth(l0: i64, l1: i64): u64 {
  return u64(l0 ? pack(l0) : 0) | (u64(l1 ? pack(l1) : 0) << 32);
}

/** The vector of one list's 32 stored bits. */
export function collocatedMv(stored: i32): i64 {
  return packMv(((stored << 12) >> 24) << ((stored >> 8) & 15), (stored >> 24) << ((stored >> 20) & 15));
}

/** Gives the motion to every 8x8 block whose top-left sample lies in the rectangle. DMVR passes refined vectors. */
export function storeCollocated(ctx: Context, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64): void {
  if (!ctx.collocatedMotion) return;
  const value = packBoth(l0, l1);
  const pictureWidth = ctx.picture.width;
  const rowBytes = ((x + width + 7) & ~7) - ((x + 7) & ~7);
  let row = collocatedAddress(ctx.collocatedMotion, pictureWidth, x + 7, y + 7);
  for (let rows = ((y + height + 7) >> 3) - ((y + 7) >> 3); rows > 0; rows--) {
    for (let offset = 0; offset < rowBytes; offset += 8) store<u64>(row + offset, value);
    row += pictureWidth;
  }
}

/** As `storeCollocated`, for a unit with a motion field. */
export function storeCollocatedField(ctx: Context, cu: CodingUnit): void {
  if (!ctx.collocatedMotion) return;
  const pictureWidth = ctx.picture.width;
  const firstX = i32(cu.x) & 4;
  const step = cu.has(CuFlag.SbTmvp) ? MOTION_BYTES : 2 * MOTION_BYTES;
  let previous = cu.motionAt(0, 0);
  let packed = packBoth(previous.l0, previous.l1);
  for (let dy = i32(cu.y) & 4; dy < cu.height; dy += 8) {
    let at = collocatedAddress(ctx.collocatedMotion, pictureWidth, i32(cu.x) + firstX, i32(cu.y) + dy);
    let motion = cu.motionAt(firstX, dy);
    for (const end = at + cu.width; at < end; at += 8) {
      if (!motion.equals(previous)) packed = packBoth(motion.l0, motion.l1);
      store<u64>(at, packed);
      previous = motion;
      motion = changetype<Motion>(changetype<usize>(motion) + step);
    }
  }
}
