// A transform block's levels, and what choosing and writing them both need to know of residual_coding() (7.3.8.11).
import { floorLog2 } from "../../base/math";
import { Ctx } from "../syntax/contexts";
import { Scan, SIGNIFICANCE_PATTERNS } from "../syntax/scans";
import { codeBypass, codeFlag } from "./bins";

/** Sixteen 16-bit levels of a 4x4 sub-block, in scan order. */
export const GROUP_BYTES: usize = 32;
export const LEVELS_HEADER_BYTES: usize = 16;
/** The most levels in a sub-block that have a greater-than-1 flag. */
export const FLAGGED_LEVELS: i32 = 8;

/** It is followed by the sub-blocks that are coded, in scan order. */
@unmanaged
export class Levels {
  /** A bit for each coded sub-block, by its place in the scan. */
  groups: u64;
  log2Size: u8;
  cIdx: u8;
  scan: u8;

  /** @inline */
  get first(): usize {
    return changetype<usize>(this) + LEVELS_HEADER_BYTES;
  }

  /** @inline */
  get end(): usize {
    return this.first + usize(popcnt<u64>(this.groups)) * GROUP_BYTES;
  }

  /** @inline */
  get lastGroup(): i32 {
    return 63 - i32(clz<u64>(this.groups));
  }

  /** @inline */
  has(group: i32): bool {
    return ((this.groups >> u64(group)) & 1) !== 0;
  }
}

/** A bit for each level of a sub-block that is not 0. */
/** @inline */
export function significantLevels(group: usize): i32 {
  if (SIMD)
    return (
      i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(v128.load(group), v128.load(group, 16)), i8x16.splat(0))) ^ 0xffff
    );
  let mask = 0;
  for (let n = 0; n < 16; n++) mask |= i32(load<i16>(group + usize(n << 1)) !== 0) << n;
  return mask;
}

/** prevCsbf, from a map with bit `y * 8 + x` for each coded sub-block. */
/** @inline */
export function codedNeighbours(map: u64, position: i32): i32 {
  const near = map >> u64(position);
  return (i32(near >> 1) & i32((position & 7) !== 7)) | (i32(near >> 7) & 2);
}

/** @inline */
export function codedSubBlockContext(isChroma: bool, prevCsbf: i32): i32 {
  return Ctx.CodedSubBlock + i32(prevCsbf !== 0) + 2 * i32(isChroma);
}

/** sigCtx for each place of a sub-block, to be added to `significanceBase`. The block's first level has `dcContext`. */
/** @inline */
export function significancePattern(log2Size: i32, scan: Scan, prevCsbf: i32): usize {
  return SIGNIFICANCE_PATTERNS + usize((scan * 5 + (log2Size === 2 ? 4 : prevCsbf)) << 4);
}

/** @inline */
export function dcContext(isChroma: bool): i32 {
  return Ctx.Significant + (isChroma ? 27 : 0);
}

export function significanceBase(log2Size: i32, isChroma: bool, scan: Scan, group: i32): i32 {
  if (log2Size === 2) return dcContext(isChroma);
  if (isChroma) return dcContext(true) + (log2Size === 3 ? 9 : 12);
  return Ctx.Significant + (group > 0 ? 3 : 0) + (log2Size > 3 ? 21 : scan === Scan.Diagonal ? 9 : 15);
}

/** ctxSet (9.3.4.2.6). `followsLarge` says that the last coded sub-block flagged a level above 1. */
/** @inline */
export function levelContextSet(isChroma: bool, group: i32, followsLarge: bool): i32 {
  return (isChroma ? 4 : group > 0 ? 2 : 0) + i32(followsLarge);
}

/** @inline */
export function nextRiceParameter(rice: i32, level: i32): i32 {
  return min(rice + i32(level > 3 << rice), 4);
}

/** @inline */
function lastPrefix(position: i32): i32 {
  const octave = floorLog2(position | 2);
  return position < 4 ? position : 2 * octave + ((position >> (octave - 1)) & 1);
}

function codeLastPrefix<Sink>(context: i32, shift: i32, prefix: i32, most: i32): void {
  for (let bin = 0; bin < prefix; bin++) codeFlag<Sink>(context + (bin >> shift), true);
  if (prefix < most) codeFlag<Sink>(context + (prefix >> shift), false);
}

/** @inline */
function codeLastSuffix<Sink>(position: i32): void {
  const length = floorLog2(position | 2) - 1;
  if (length > 0) codeBypass<Sink>(position & ((1 << length) - 1), length);
}

/** `group` and `inside` are the positions, as `y * 8 + x`, of the last level's sub-block and of the level in it. */
export function codeLastPosition<Sink>(levels: Levels, group: i32, inside: i32): void {
  const log2Size = i32(levels.log2Size);
  const across = ((group & 7) << 2) + (inside & 7);
  const down = ((group >> 3) << 2) + (inside >> 3);
  const x = levels.scan === Scan.Vertical ? down : across;
  const y = levels.scan === Scan.Vertical ? across : down;
  const offset = levels.cIdx > 0 ? 15 : 3 * (log2Size - 2) + ((log2Size - 1) >> 2);
  const shift = levels.cIdx > 0 ? log2Size - 2 : (log2Size + 1) >> 2;
  codeLastPrefix<Sink>(Ctx.LastXPrefix + offset, shift, lastPrefix(x), 2 * log2Size - 1);
  codeLastPrefix<Sink>(Ctx.LastYPrefix + offset, shift, lastPrefix(y), 2 * log2Size - 1);
  codeLastSuffix<Sink>(x);
  codeLastSuffix<Sink>(y);
}
