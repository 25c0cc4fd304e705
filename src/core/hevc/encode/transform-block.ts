// A transform block's levels, and what choosing and writing them both need to know of residual_coding() (7.3.8.11).

import { encodeBypassBins } from "../../base/cabac-writer";
import { floorLog2, lowBits } from "../../base/math";
import { BIT } from "../../encode/scales";
import { SIGNIFICANCE_PATTERNS } from "../syntax/coefficient-contexts";
import { Ctx } from "../syntax/context-variables";
import { Scan } from "../syntax/scans";
import { binCost, writeBin } from "./syntax/bins";

/** Sixteen 16-bit levels of a 4x4 sub-block, in scan order. */
export const GROUP_BYTES: usize = 32;
export const LEVELS_HEADER_BYTES: usize = (offsetof<Levels>() + 15) & ~15;
/** The most levels in a sub-block that have a greater-than-1 flag. */
export const FLAGGED_LEVELS: i32 = 8;

/** It is followed by the sub-blocks that are coded, in scan order. */
@unmanaged
export class Levels {
  /** A bit for each coded sub-block, by its place in the scan. */
  groups: u64;
  /** How many levels are not 0. */
  count: u16;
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

/** @inline */
function lastContextOffset(log2Size: i32, isChroma: bool): i32 {
  return isChroma ? 15 : 3 * (log2Size - 2) + ((log2Size - 1) >> 2);
}

/** @inline */
function lastContextShift(log2Size: i32, isChroma: bool): i32 {
  return isChroma ? log2Size - 2 : (log2Size + 1) >> 2;
}

/** LastSignificantCoeffX, or with an `axis` of 1, Y. `group` and `inside` are positions as `y * 8 + x`. */
/** @inline */
function lastCoordinate(levels: Levels, axis: i32, group: i32, inside: i32): i32 {
  const shift = 3 * (axis ^ i32(levels.scan === Scan.Vertical));
  return (((group >> shift) & 7) << 2) + ((inside >> shift) & 7);
}

export function writeLastPosition(levels: Levels, group: i32, inside: i32): void {
  const log2Size = i32(levels.log2Size);
  const shift = lastContextShift(log2Size, levels.cIdx > 0);
  for (let axis = 0; axis < 2; axis++) {
    const context = (axis === 0 ? Ctx.LastXPrefix : Ctx.LastYPrefix) + lastContextOffset(log2Size, levels.cIdx > 0);
    const prefix = lastPrefix(lastCoordinate(levels, axis, group, inside));
    for (let bin = 0; bin < min(prefix + 1, 2 * log2Size - 1); bin++)
      writeBin(context + (bin >> shift), i32(bin < prefix));
  }
  for (let axis = 0; axis < 2; axis++) {
    const coordinate = lastCoordinate(levels, axis, group, inside);
    const length = floorLog2(coordinate | 2) - 1;
    if (length > 0) encodeBypassBins(coordinate & lowBits(length), length);
  }
}

/** For luma and chroma, each size and each axis: a 16-bit cost for each prefix, its suffix included. */
const PREFIX_COSTS_BYTES: usize = 32;
export const LAST_COSTS_BYTES: usize = 16 * PREFIX_COSTS_BYTES;

let lastCosts: usize = 0;

/** @inline */
function prefixCosts(log2Size: i32, isChroma: bool, axis: i32): usize {
  return lastCosts + usize(8 * i32(isChroma) + 2 * (log2Size - 2) + axis) * PREFIX_COSTS_BYTES;
}

/** Fills `table` from the contexts' costs, and prices last positions by it from now on. */
export function priceLastPositions(table: usize): void {
  lastCosts = table;
  for (let index = 0; index < 14; index++) {
    const isChroma = index >= 8;
    const log2Size = 2 + ((index >> 1) & 3);
    const first = ((index & 1) === 0 ? Ctx.LastXPrefix : Ctx.LastYPrefix) + lastContextOffset(log2Size, isChroma);
    const shift = lastContextShift(log2Size, isChroma);
    const costs = prefixCosts(log2Size, isChroma, index & 1);
    for (let prefix = 0, ones = 0; prefix < 2 * log2Size; prefix++) {
      const stop = prefix + 1 < 2 * log2Size ? binCost(first + (prefix >> shift), 0) : 0;
      store<u16>(costs + usize(prefix << 1), ones + stop + max((prefix >> 1) - 1, 0) * BIT);
      ones += binCost(first + (prefix >> shift), 1);
    }
  }
}

export function lastPositionCost(levels: Levels, group: i32, inside: i32): i32 {
  const costs = prefixCosts(levels.log2Size, levels.cIdx > 0, 0);
  const across = load<u16>(costs + usize(lastPrefix(lastCoordinate(levels, 0, group, inside)) << 1));
  const down = load<u16>(costs + usize(lastPrefix(lastCoordinate(levels, 1, group, inside)) << 1), PREFIX_COSTS_BYTES);
  return i32(across) + i32(down);
}
