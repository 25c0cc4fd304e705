// The tables of recent motion (8.5.2.16) and of recent block vectors (8.6.2.6).

import { HISTORY_LENGTH, Neighbourhood } from "../syntax/neighbours";
import { CodingUnit, CuFlag } from "../syntax/record";
import { MOTION_BYTES, Motion } from "./motion";

/** At the start of each CTU row of a tile. */
export function clearHistory(ctx: Neighbourhood): void {
  ctx.historyCount = 0;
  ctx.historySif = 0;
  ctx.ibcHistoryCount = 0;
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

/** Enters an inter unit with a single motion in the history (8.5.2.16). On a match the newer hpelIfIdx wins. */
export function updateHistory(ctx: Neighbourhood, cu: CodingUnit): void {
  const level = ctx.sps.log2ParMrgLevel;
  const x = i32(cu.x);
  const y = i32(cu.y);
  if ((x + cu.width) >> level === x >> level || (y + cu.height) >> level === y >> level) return;
  const removed = append(ctx.history(0), ctx.historyCount, cu.motion);
  if (removed === ctx.historyCount) ctx.historyCount++;
  const older = (1 << removed) - 1;
  const kept = (ctx.historySif & older) | ((ctx.historySif >> 1) & ~older);
  ctx.historySif = kept | (i32(cu.has(CuFlag.Sif)) << (ctx.historyCount - 1));
}

/** Enters a block vector in its own history (8.6.2.6). */
export function updateIbcHistory(ctx: Neighbourhood, cu: CodingUnit): void {
  if (cu.log2Width + cu.log2Height <= 4) return;
  if (append(ctx.ibcHistory(0), ctx.ibcHistoryCount, cu.motion) === ctx.ibcHistoryCount) {
    ctx.ibcHistoryCount++;
  }
}
