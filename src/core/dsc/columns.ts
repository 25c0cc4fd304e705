// Codes a batch of lines in every slice across the picture. The slices share nothing, so threads take one each.
import { activeLimits } from "../base/arena";
import {
  addToSignal,
  awaitAtLeast,
  awaitChange,
  exchangeSignal,
  readSignal,
  setSignal,
  spawnThread,
} from "../base/threads";
import { decodeColumn } from "./decode/column";
import { encodeColumn } from "./encode/column";
import { link } from "./link";
import { startSlice } from "./slice/line";

const STOPPING: i32 = -1;

let helpers: i32 = 0;

function codeColumn(column: i32): void {
  if (link().isEncoding) encodeColumn(link().slice(column));
  else decodeColumn(link().slice(column));
}

/** Takes columns until none is left. Returns the count that it last saw. */
function takeColumns(): i32 {
  let left = readSignal(link().columnsLeft);
  for (; left > 0; left = readSignal(link().columnsLeft)) {
    if (!exchangeSignal(link().columnsLeft, left, left - 1)) continue;
    codeColumn(left - 1);
    addToSignal(link().columnsDone, 1);
  }
  return left;
}

export function startSliceRow(top: i32): void {
  link().top = top;
  link().batchEnd = 0;
  for (let column = 0; column < link().columnCount; column++) startSlice(link().slice(column));
}

/** The line of the slices at which the next batch will end. */
export function nextBatchEnd(): i32 {
  return min(link().batchEnd + link().container.count, link().coding.height);
}

export function codeBatch(): void {
  const count = link().columnCount;
  link().batchEnd = nextBatchEnd();
  if (THREADS && helpers > 0 && count > 1) {
    setSignal(link().columnsDone, 0);
    setSignal(link().columnsLeft, count);
    takeColumns();
    awaitAtLeast(link().columnsDone, count);
  } else {
    for (let column = 0; column < count; column++) codeColumn(column);
  }
}

export function startHelpers(): void {
  setSignal(link().columnsLeft, 0);
  while (helpers + 1 < activeLimits().workers && spawnThread(0)) helpers++;
}

export function stopHelpers(): void {
  setSignal(link().columnsLeft, STOPPING);
  helpers = 0;
}

/** The life of a spawned thread. */
export function serve(): void {
  while (takeColumns() !== STOPPING) awaitChange(link().columnsLeft, 0);
}
