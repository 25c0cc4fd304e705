// The motion that a picture keeps for later ones, one entry for each 16x16 block, and temporal prediction (8.5.3.2.8).
import { ceilShift, clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { CtuContext } from "../context";
import { listEntry, Slice } from "../syntax/slice";
import { Motion, scaleMv } from "./motion";

/** What `temporalMv` gives when there is none. No vector, being 32 bits, equals it. */
export const NO_MV: i64 = i64.MIN_VALUE;
export const LONG_TERM: i32 = -32768;

@unmanaged
export class Collocated {
  mvL0: i32;
  mvL1: i32;
  /** For each list, 16 bits: how far the reference is in order count, 0 if unused, or LONG_TERM. */
  distances: i32;

  /** @inline */
  mv(list: i32): i32 {
    return list === 0 ? this.mvL0 : this.mvL1;
  }

  /** @inline */
  distance(list: i32): i32 {
    return i32(i16(this.distances >> (list << 4)));
  }
}

/** The most that a picture within this width, height and area keeps. */
export function collocatedBytes(width: i32, height: i32, area: i32): i32 {
  return ((area >> 8) + ((width + height) >> 4) + 3) * offsetof<Collocated>();
}

/** At a luma position in the picture. */
/** @inline */
export function collocatedAt(picture: Picture, x: i32, y: i32): Collocated {
  const index = (y >> 4) * ceilShift(picture.codedWidth, 4) + (x >> 4);
  return changetype<Collocated>(picture.motion + usize(index) * offsetof<Collocated>());
}

/** @inline */
function keptDistance(slice: Slice, list: i32, refIdx: i32): i32 {
  if (refIdx < 0) return 0;
  const entry = listEntry(list, refIdx);
  return slice.isLongTerm(entry) ? LONG_TERM : clip3(LONG_TERM + 1, 32767, slice.distance(entry));
}

/** Keeps a block's motion for each 16x16 block whose first sample it covers. */
export function storeCollocated(ctx: CtuContext, x: i32, y: i32, width: i32, height: i32, motion: Motion): void {
  const left = (x + 15) & ~15;
  const top = (y + 15) & ~15;
  if (left >= x + width || top >= y + height) return;
  const slice = ctx.slice;
  const distances =
    (keptDistance(slice, 0, motion.refIdx(0)) & 0xffff) | (keptDistance(slice, 1, motion.refIdx(1)) << 16);
  const vectors = load<u64>(changetype<usize>(motion));
  for (let row = top; row < y + height; row += 16) {
    let at = changetype<usize>(collocatedAt(ctx.picture, ctx.record.x0 + left, ctx.record.y0 + row));
    for (let column = left; column < x + width; column += 16, at += offsetof<Collocated>()) {
      store<u64>(at, vectors);
      changetype<Collocated>(at).distances = distances;
    }
  }
}

/** 8.5.3.2.9 */
function collocatedMv(slice: Slice, block: Collocated, list: i32, entry: i32): i64 {
  if (block.distances === 0) return NO_MV;
  let from = slice.looksOnlyBack ? list : i32(slice.collocated_from_l0_flag);
  if (block.distance(from) === 0) from ^= 1;
  const distance = block.distance(from);
  if ((distance === LONG_TERM) !== slice.isLongTerm(entry)) return NO_MV;
  return i64(distance === LONG_TERM ? block.mv(from) : scaleMv(block.mv(from), distance, slice.distance(entry)));
}

/** The temporal predictor of a block for one reference, or NO_MV. */
export function temporalMv(ctx: CtuContext, x: i32, y: i32, width: i32, height: i32, list: i32, refIdx: i32): i64 {
  const slice = ctx.slice;
  const picture = slice.collocated;
  if (picture === null) return NO_MV;
  const record = ctx.record;
  const entry = listEntry(list, refIdx);
  x += record.x0;
  if (y + height < record.height && x + width < picture.codedWidth) {
    const mv = collocatedMv(slice, collocatedAt(picture, x + width, record.y0 + y + height), list, entry);
    if (mv !== NO_MV) return mv;
  }
  return collocatedMv(slice, collocatedAt(picture, x + (width >> 1), record.y0 + y + (height >> 1)), list, entry);
}
