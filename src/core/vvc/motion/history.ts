// The tables of recent motion (8.5.2.16) and of recent block vectors (8.6.2.6).

import { HISTORY_LENGTH, Neighbourhood } from "../syntax/neighbourhood";
import { CodingUnit, CuFlag } from "../syntax/record";
import { MOTION_BYTES, Motion } from "./motion";

/** At the start of each CTU row of a tile. */
export function clearHistory(around: Neighbourhood): void {
  around.historyCount = 0;
  around.historySif = 0;
  around.ibcHistoryCount = 0;
}

/** @inline */
function entryOf(table: Motion, index: i32): Motion {
  return changetype<Motion>(changetype<usize>(table) + index * MOTION_BYTES);
}

/** Appends `motion`, removing its equal, or else the oldest of a full table. Returns the index removed, or `count`. */
function append(table: Motion, count: i32, motion: Motion): i32 {
  let removed = count - 1;
  while (removed >= 0 && !entryOf(table, removed).equals(motion)) removed--;
  if (removed < 0) removed = count === HISTORY_LENGTH ? 0 : count;
  let last = removed;
  for (; last < count - 1; last++) entryOf(table, last).copyFrom(entryOf(table, last + 1));
  entryOf(table, last).copyFrom(motion);
  return removed;
}

/** After each inter unit with a single motion. On a match the newer hpelIfIdx wins. */
export function updateHistory(around: Neighbourhood, cu: CodingUnit): void {
  const level = around.sps.parallelMergeLog2;
  const x = i32(cu.x);
  const y = i32(cu.y);
  if ((x + cu.width) >> level === x >> level || (y + cu.height) >> level === y >> level) return;
  const removed = append(around.history(0), around.historyCount, cu.motion);
  if (removed === around.historyCount) around.historyCount++;
  const older = (1 << removed) - 1;
  const kept = (around.historySif & older) | ((around.historySif >> 1) & ~older);
  around.historySif = kept | (i32(cu.has(CuFlag.Sif)) << (around.historyCount - 1));
}

export function updateIbcHistory(around: Neighbourhood, cu: CodingUnit): void {
  if (cu.log2Width + cu.log2Height <= 4) return;
  if (append(around.ibcHistory(0), around.ibcHistoryCount, cu.motion) === around.ibcHistoryCount) {
    around.ibcHistoryCount++;
  }
}
