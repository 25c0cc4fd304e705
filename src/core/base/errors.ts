// The calling thread's pending error. The first one stands until it is taken, since later ones mostly follow from it.
import { Status } from "../abi/status";
import { ERROR_TEXT } from "./low-memory";
import { writeFormatted } from "./text";

let pending: i32 = 0;

/** Records an error, with a text as for `writeFormatted`. Returns false, so that `return fail(...)` reads well. */
export function fail(status: Status, pattern: usize, a: i32 = 0, b: i32 = 0, c: i32 = 0, d: i32 = 0): bool {
  if (pending === 0) {
    pending = status;
    store<u8>(writeFormatted(ERROR_TEXT, pattern, a, b, c, d), 0);
  }
  return false;
}

export function damaged(pattern: usize, a: i32 = 0, b: i32 = 0): bool {
  return fail(Status.Damaged, pattern, a, b, 0, 0);
}

export function unsupported(tool: usize): bool {
  return fail(Status.Unsupported, ascii("the stream uses %s, which Thimble does not support"), i32(tool), 0, 0, 0);
}

/** @inline */
export function hasFailed(): bool {
  return pending !== 0;
}

/** Returns the pending error's status, or 0, and clears it. Its text stays. */
export function takeError(): Status {
  const status = pending;
  pending = 0;
  return status;
}

export function errorText(): usize {
  return ERROR_TEXT;
}
