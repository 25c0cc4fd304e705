// The motion that a picture keeps for later ones, one entry for each 16x16 block.

import { ceilShift, clip3 } from "../../base/math";
import { Picture } from "../../base/picture";
import { Context } from "../syntax/context";
import { listEntry, SliceHeader } from "../syntax/slice-header";
import { Motion } from "./motion";
export const LONG_TERM: i32 = -32768;

@unmanaged
export class Collocated {
  mvL0: i32;
  mvL1: i32;
  /** How far each list's reference is in order count: 0 if the list is unused, or LONG_TERM. */
  distanceL0: i16;
  distanceL1: i16;

  /** Both distances, to test or to set at once. */
  /** @inline */
  get distances(): i32 {
    return load<i32>(changetype<usize>(this), offsetof<Collocated>("distanceL0"));
  }

  /** @inline */
  set distances(distances: i32) {
    store<i32>(changetype<usize>(this), distances, offsetof<Collocated>("distanceL0"));
  }

  /** @inline */
  mv(list: i32): i32 {
    return list === 0 ? this.mvL0 : this.mvL1;
  }

  /** @inline */
  distance(list: i32): i32 {
    return i32(load<i16>(changetype<usize>(this) + usize(2 * list), offsetof<Collocated>("distanceL0")));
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
function keptDistance(sh: SliceHeader, list: i32, refIdx: i32): i32 {
  if (refIdx < 0) return 0;
  const entry = listEntry(list, refIdx);
  return sh.isLongTerm(entry) ? LONG_TERM : clip3(LONG_TERM + 1, 32767, sh.distance(entry));
}

/** Keeps a block's motion for each 16x16 block whose first sample it covers. */
export function storeCollocated(ctx: Context, x: i32, y: i32, width: i32, height: i32, motion: Motion): void {
  const left = (x + 15) & ~15;
  const top = (y + 15) & ~15;
  if (left >= x + width || top >= y + height) return;
  const sh = ctx.sh;
  const distances = (keptDistance(sh, 0, motion.refIdx(0)) & 0xffff) | (keptDistance(sh, 1, motion.refIdx(1)) << 16);
  const vectors = load<u64>(changetype<usize>(motion));
  for (let row = top; row < y + height; row += 16) {
    let at = changetype<usize>(collocatedAt(ctx.picture, ctx.ctu.x + left, ctx.ctu.y + row));
    for (let column = left; column < x + width; column += 16, at += offsetof<Collocated>()) {
      store<u64>(at, vectors);
      changetype<Collocated>(at).distances = distances;
    }
  }
}
