// Motion taken from the collocated picture (8.5.3.2.8).

import { Context } from "../syntax/context";
import { listEntry, SliceHeader } from "../syntax/slice-header";
import { Collocated, collocatedAt, LONG_TERM } from "./collocated";
import { scaleMv } from "./motion";

/** What `temporalMv` gives when there is none. No vector, being 32 bits, equals it. */
export const NO_MV: i64 = i64.MIN_VALUE;

/** The collocated block's vector, scaled to reach `entry` (8.5.3.2.9), or NO_MV. */
function collocatedMv(sh: SliceHeader, block: Collocated, list: i32, entry: i32): i64 {
  if (block.distances === 0) return NO_MV;
  let from = sh.noBackwardPrediction ? list : i32(sh.collocated_from_l0_flag);
  if (block.distance(from) === 0) from ^= 1;
  const distance = block.distance(from);
  if ((distance === LONG_TERM) !== sh.isLongTerm(entry)) return NO_MV;
  return i64(distance === LONG_TERM ? block.mv(from) : scaleMv(block.mv(from), distance, sh.distance(entry)));
}

/** mvLXCol (8.5.3.2.8) of a block for one reference, or NO_MV. */
export function temporalMv(ctx: Context, x: i32, y: i32, width: i32, height: i32, list: i32, refIdx: i32): i64 {
  const sh = ctx.sh;
  const picture = sh.collocated;
  if (picture === null) return NO_MV;
  const ctu = ctx.ctu;
  const entry = listEntry(list, refIdx);
  x += ctu.x;
  if (y + height < ctu.height && x + width < picture.codedWidth) {
    const mv = collocatedMv(sh, collocatedAt(picture, x + width, ctu.y + y + height), list, entry);
    if (mv !== NO_MV) return mv;
  }
  return collocatedMv(sh, collocatedAt(picture, x + (width >> 1), ctu.y + y + (height >> 1)), list, entry);
}
