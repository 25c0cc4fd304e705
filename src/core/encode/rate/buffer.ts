// The buffer is a leaky bucket: each picture's bits go in at once, and then one picture period of the rate drains out.

import { Status } from "../../abi/status";
import { fail } from "../../base/errors";
import { rate, settings } from "../state";
import { UNBOUNDED } from "./state";

/** For the rounding of the fullness. */
const MARGIN: f32 = 0.999;

/** @inline */
export function hasBuffer(): bool {
  return settings().linkRate > 0;
}

export function bitsPerPicture(): f32 {
  return (f32(settings().linkRate) * 1000) / settings().frameRate;
}

export function bufferBits(): f32 {
  const asked = settings();
  if (asked.bufferSize > 0) return f32(asked.bufferSize) * 1000;
  return max(f32(asked.linkRate) * 500, 2 * bitsPerPicture());
}

/** A buffer smaller than a picture period could never pass the rate. */
export function checkBuffer(): bool {
  if (!hasBuffer() || bufferBits() >= bitsPerPicture()) return true;
  const pattern = ascii("a buffer of %d kbit is smaller than the %d kbit of one frame at this bit rate");
  return fail(Status.Misuse, pattern, settings().bufferSize, i32(ceil<f32>(bitsPerPicture() / 1000)));
}

/** The most bits that the next picture can take. */
export function bufferRoom(): f32 {
  return hasBuffer() ? rate().capacity * MARGIN - rate().fullness : UNBOUNDED;
}

/** The most that it should take, to leave `kept` bits free and let an overfull buffer drain. */
export function bufferRoomKeeping(kept: f32): f32 {
  if (!hasBuffer()) return UNBOUNDED;
  return min(max(bufferBits() * MARGIN - rate().fullness - kept, bitsPerPicture() / 2), bufferRoom());
}

/** Follows the settings. What has been sent stays in the buffer, so a smaller one holds only once that fits. */
export function resizeBuffer(): void {
  const state = rate();
  const fits = state.fullness + bitsPerPicture() <= bufferBits();
  state.capacity = fits ? bufferBits() : max(state.capacity, bufferBits());
}

/** Accounts for one picture period, in which `bits` were sent. */
export function fillBuffer(bits: f32): void {
  if (!hasBuffer()) return;
  const state = rate();
  const surplus = bits - bitsPerPicture();
  // A cap is not a rate to be reached, so what it leaves unused is not made up for.
  const mostCredit = settings().bitrate > 0 ? max(bufferBits(), f32(settings().bitrate) * 2000) : 0;
  state.fullness = max(state.fullness + surplus, 0);
  state.debt = max(state.debt + surplus, -mostCredit);
  resizeBuffer();
}
