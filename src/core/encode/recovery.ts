// Recovery from a loss without a key picture. Two pictures are kept for long: one that the far end has acknowledged,
// and a later one, which takes its place once that is acknowledged too.

import { Status } from "../abi/status";
import { fail } from "../base/errors";
import { Picture } from "../base/picture";
import { history, settings, task } from "./state";

/** A new long-term picture is offered no sooner than this after the confirmed one. */
const LEAST_SPACING: i32 = 8;
/** Order counts in use must lie within 2^15 of each other (H.265 8.3.1). */
const MAX_AGE: i32 = 1 << 14;

export function checkFrameNumber(number: i32): bool {
  if (history().number - number > 0 && (number >= 0 || history().number < 0)) return true;
  return fail(Status.Misuse, ascii("there is no frame %d: %d have been coded"), number, history().number);
}

export function acknowledge(number: i32): void {
  const past = history();
  const pending = past.pending;
  if (pending === null || pending.tag - number > 0) return;
  past.confirmed = pending;
  past.pending = null;
}

export function reportLoss(number: i32): void {
  const past = history();
  if (number - past.keyNumber < 0 || (number - past.forgottenFrom >= 0 && number - past.restartNumber < 0)) return;
  acknowledge(number - 1);
  past.pending = null;
  const confirmed = past.confirmed;
  if (confirmed !== null && confirmed.tag - number < 0) past.wantsRecovery = true;
  else past.poc = 0;
}

function unlessTooOld(picture: Picture | null): Picture | null {
  return picture !== null && task().picture.poc - picture.poc < MAX_AGE ? picture : null;
}

/** Notes that the task's picture has been sent. */
export function rememberPicture(): void {
  const past = history();
  const current = task();
  if (current.isKey) past.keyNumber = past.number;
  if (current.isRestart) {
    past.restartNumber = past.number;
    past.forgottenFrom = current.isKey ? past.number : current.reference(0).tag + 1;
    past.wantsRecovery = false;
  }
  past.latest = current.picture;
  past.number++;
  past.poc++;
  if (settings().longTerm === 0) return;
  const confirmed = unlessTooOld(past.confirmed);
  past.confirmed = confirmed;
  past.pending = unlessTooOld(past.pending);
  const isDue = confirmed === null || current.picture.poc - confirmed.poc >= LEAST_SPACING;
  if (past.pending === null && current.layer === 0 && isDue) past.pending = current.picture;
}
