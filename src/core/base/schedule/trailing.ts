// Lets the next picture's parsing start while the last rows of a picture are still on their way through the stages.
//
// The rows' progress then counts on from one picture into the next. No record of the next has a stage or a prediction
// before the last is whole, so the next may take any free place in the pool, even that of one of the last's references.

import { Schedule } from "../../abi/limits";
import { awaitCtus, finishBatch, idleUntil } from "./batch";
import { helpWithRun } from "./runs";
import { scheduler, workerAt } from "./workers";

/** Far from where the count would overflow. */
const MAX_ORIGIN: i32 = 1 << 30;

/** @inline */
export function isPictureTrailing(): bool {
  return THREADS && scheduler.trailingEnd > 0;
}

/**
 * Returns when the trailing picture is whole, if there is one. Call it before changing what its stages read, or reading
 * its samples.
 */
export function awaitTrailingPicture(): void {
  if (!isPictureTrailing()) return;
  const worker = workerAt(0);
  finishBatch(worker);
  if (!scheduler.hasReached(scheduler.trailingEnd)) helpWithRun(worker);
  idleUntil(worker, scheduler.lastRow, scheduler.trailingEnd);
  scheduler.trailingEnd = 0;
}

/** For a picture that is parsed to its end. It is left trailing if it `mayTrail`, and otherwise awaited. */
export function endPictureSchedule(columns: i32, rows: i32, mayTrail: bool): void {
  awaitTrailingPicture();
  if (THREADS && mayTrail && scheduler.schedule !== Schedule.Edges && scheduler.origin < MAX_ORIGIN) {
    scheduler.trailingEnd = scheduler.origin + columns;
  } else awaitCtus(columns, rows);
}
