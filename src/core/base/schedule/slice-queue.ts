// The slices of a picture whose headers the caller's thread has read, so that the threads can go from one to the next
// without it. The codec keeps the headers. One thread has no queue: it decodes each slice as it comes.

import { readSignal, setSignal } from "../threads";
import { Scheduler, scheduler } from "./workers";

export const MAX_QUEUED_SLICES: i32 = THREADS ? 16 : 0;

/** @inline */
function length(): usize {
  return changetype<usize>(scheduler) + offsetof<Scheduler>("queuedSlices");
}

/** Which is also the place for the next one. Only for the caller's thread. */
/** @inline */
export function queuedSlices(): i32 {
  return THREADS ? scheduler.queuedSlices : 0;
}

/** The place of the slice whose runs are being offered. */
/** @inline */
export function currentSlice(): i32 {
  return scheduler.currentSlice;
}

/** Adds the slice that the codec has put in the next place. Returns whether it is the first, which the caller starts. */
export function queueSlice(): bool {
  if (!THREADS) return true;
  setSignal(length(), queuedSlices() + 1);
  return queuedSlices() === 1;
}

/** For the thread that has the current slice's last run, or for the caller's once no run is open. */
export function hasNextSlice(): bool {
  return THREADS && currentSlice() + 1 < readSignal(length());
}

/** Likewise. Makes the next slice the current one, if there is one. */
export function takeNextSlice(): bool {
  if (!hasNextSlice()) return false;
  scheduler.currentSlice++;
  return true;
}

/** Once all are parsed: gives their places in turn, for their faults to be reported. The last one empties the queue. */
export function retireSlice(): i32 {
  const place = scheduler.retiredSlices++;
  if (place === currentSlice()) scheduler.queuedSlices = scheduler.currentSlice = scheduler.retiredSlices = 0;
  return place;
}
