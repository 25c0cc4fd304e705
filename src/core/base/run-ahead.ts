// Lets the caller's thread leave slices to the others and go on: to the picture's next slice, or back to the caller,
// whose work between pictures would otherwise keep every thread idle. It joins them before anything else is decoded.

import { RunAhead } from "../abi/decoder";
import { activeLimits } from "./arena";
import { input, options } from "./decoder-state";
import { hasFailed } from "./errors";
import { hasOutput } from "./layer-output";
import { finishBatch } from "./schedule/batch";
import { queuedSlices } from "./schedule/slice-queue";
import { isShared, workerAt } from "./schedule/workers";

let finishSlices = changetype<() => void>(0);
let isUnitWaiting: bool = false;

/**
 * Plugs a codec in. `finish` has the queued slices parsed, and retires them as far as the first with a fault. After the
 * last, it ends the picture if they complete it.
 */
export function useRunAhead(finish: () => void): void {
  finishSlices = finish;
}

/** Several layers have a controller of their own. */
function mayLeaveSlices(): bool {
  return isShared() && activeLimits().layerCount === 1;
}

/** Whether slices have been left to the threads. They read them in the input window. */
/** @inline */
export function areSlicesLeft(): bool {
  return THREADS && input().isPinned;
}

/** Leaves the queued slices to the other threads, if there are any. */
export function leaveSlices(): bool {
  if (hasFailed() || !mayLeaveSlices()) return false;
  // The others would wait for what this thread parsed of the slice before.
  finishBatch(workerAt(0));
  input().isPinned = true;
  return true;
}

function joinUntilFault(): void {
  finishSlices();
  input().isPinned = queuedSlices() > 0;
}

/** Helps with the slices that were left, until they are done. */
export function joinSlices(): void {
  while (areSlicesLeft()) joinUntilFault();
}

/** The same, before a unit that must follow them. False means that the unit must wait: there is something to report. */
export function joinSlicesFirst(): bool {
  if (!areSlicesLeft()) return true;
  const runsAhead = options().runAhead !== RunAhead.Never;
  if (runsAhead && hasOutput()) return false;
  isUnitWaiting = true;
  joinUntilFault();
  isUnitWaiting = false;
  return !hasFailed() && (runsAhead || !hasOutput());
}

/** Whether a picture that ends now may be left trailing. `decode` then awaits it before it returns. */
export function mayTrail(): bool {
  return THREADS && isUnitWaiting && options().verify === 0;
}

/** Whether the next units come before the pictures that are ready, so that the threads have work while those are out. */
export function putsOutputOff(): bool {
  return areSlicesLeft() || (options().runAhead !== RunAhead.Never && mayLeaveSlices());
}

/** Whether the caller may be asked for input while the threads go on. */
export function asksAhead(): bool {
  return options().runAhead === RunAhead.OfInput && input().canTakeMore;
}
