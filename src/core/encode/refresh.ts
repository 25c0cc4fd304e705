// Intra refresh: a band of intra blocks crosses the picture from left to right in each period.
//
// A decoder that has had every slice since the period began has the right samples left of the band, whatever it had
// before. For that, no block there may predict from samples further right, of this picture or of its reference, and no
// vector may come from an earlier picture's. The loop filters do carry errors a few samples over the band's right edge,
// so the next band starts that much before it.

import { writeBits, writeSe, writeTrailingBits } from "../base/bit-writer";
import { floorLog2 } from "../base/math";
import { CodecRules, codecHas, startSeiUnit } from "./codec";
import { sequence, settings, task } from "./state";

const RECOVERY_POINT: i32 = 6;
/** The band's edges lie on the grid of the smallest coding units. */
const LOG2_GRID: i32 = 3;

export const enum RefreshRole {
  /** The block lies wholly to one side of the band. */
  Free,
  Intra,
  /** An edge of the band runs through it. */
  Split,
}

/** How far deblocking and SAO reach, and interpolation beyond the blocks that border on that. */
function overlap(): i32 {
  return codecHas(CodecRules.HasLongFilters) ? 16 : 8;
}

/** Where the clean part ends after so many pictures of a period. */
function cleanWidth(pictures: i32): i32 {
  const period = settings().refreshPeriod;
  return (((sequence().codedWidth >> LOG2_GRID) * pictures + period - 1) / period) << LOG2_GRID;
}

export function widestBand(): i32 {
  return settings().refreshPeriod > 0 ? cleanWidth(1) + overlap() : 0;
}

/** Places the band of the task's picture. */
export function planRefresh(): void {
  const current = task();
  const hasBand = settings().refreshPeriod > 0 && !current.isKey;
  const phase = hasBand ? (current.picture.poc - 1) % settings().refreshPeriod : 0;
  current.startsRefresh = hasBand && phase === 0;
  current.bandStart = hasBand ? max(cleanWidth(phase) - overlap(), 0) : 0;
  current.bandEnd = hasBand ? cleanWidth(phase + 1) : 0;
}

/** @inline */
export function hasTemporalMotion(): bool {
  return settings().refreshPeriod === 0;
}

/** Positions here and below are luma columns of the picture. */
/** @inline */
export function refreshRole(x: i32, width: i32): RefreshRole {
  if (x >= task().bandEnd || x + width <= task().bandStart) return RefreshRole.Free;
  return x >= task().bandStart && x + width <= task().bandEnd ? RefreshRole.Intra : RefreshRole.Split;
}

/** How far right a block's vector may point, in quarter samples. */
/** @inline */
export function rightmostVector(x: i32, width: i32): i32 {
  return x + width <= task().bandStart ? (task().bandStart - x - width) << 2 : i32.MAX_VALUE;
}

/** Whether the `reach` samples above an intra block run on into the part that has not been refreshed. */
/** @inline */
export function readsStaleSamples(x: i32, reach: i32): bool {
  return x < task().bandEnd && min(x + reach, sequence().codedWidth) > task().bandEnd;
}

/** recovery_point() (H.265 D.2.8) */
export function writeRecoveryPoint(): void {
  const count = settings().refreshPeriod - 1;
  const bits = 2 * floorLog2(2 * count) + 3;
  startSeiUnit(false);
  writeBits(RECOVERY_POINT, 8);
  writeBits((bits >> 3) + 1, 8);
  writeSe(count); // recovery_poc_cnt
  writeBits(0b10, 2); // exact_match_flag, broken_link_flag
  writeTrailingBits(); // The payload's own.
  writeTrailingBits();
}
