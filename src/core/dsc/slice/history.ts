// The indexed colour history (6.5). Its entries slide down through a larger room, so adding pixels moves no others.
import { Format } from "../kernels/format";
import { copyPair, INDEX_BITS, offerPairs, offerPixels, pushPixels } from "../kernels/history-entries";
import { clamp, PIXEL_BYTES } from "../kernels/lanes";
import { GROUP_PIXELS } from "../syntax/pps";
import { Coding } from "./coding";
import { HISTORY_ENTRIES, HISTORY_ROOM, Slice } from "./slice";

/** Where there is a line above, the last seven indices point into it. */
export const RECENT_ENTRIES: i32 = 25;
export const HISTORY_GROUP_BITS: i32 = GROUP_PIXELS * INDEX_BITS;

/** @noinline */
export function rewindHistory(slice: Slice): void {
  const top = slice.historyRoom + (HISTORY_ROOM - HISTORY_ENTRIES) * PIXEL_BYTES;
  // The entries move up by more than their number, and `memory.copy` would call into the engine.
  const from = slice.history;
  for (let at = 0, end = slice.historyCount << 3; at < end; at += 2 * PIXEL_BYTES) copyPair(top + at, from + at);
  slice.history = top;
}

/** Fills the last seven entries from the line above the group at `x`. */
/** @inline */
export function offerNeighbours(slice: Slice, coding: Coding, x: i32): void {
  if (slice.historyCapacity === HISTORY_ENTRIES) return;
  const entries = slice.history + RECENT_ENTRIES * PIXEL_BYTES;
  if (coding.format >= Format.Native422) {
    offerPairs(entries, slice.above + (clamp(x - 1, 0, coding.width - 5) << 3), coding.format === Format.Native420);
  } else {
    offerPixels(entries, slice.above + (clamp(x - 2, 0, coding.width - 7) << 3));
  }
}

/** Adds a predicted group's pixels, whether or not they are there already. */
/** @inline */
export function rememberPixels(slice: Slice, pixels: usize): void {
  if (slice.history < slice.historyRoom + GROUP_PIXELS * PIXEL_BYTES) rewindHistory(slice);
  const history = slice.history - GROUP_PIXELS * PIXEL_BYTES;
  pushPixels(history, pixels);
  slice.history = history;
  slice.historyCount = min(slice.historyCount + GROUP_PIXELS, slice.historyCapacity);
}

/** @inline */
function moveToFront(slice: Slice, pixel: u64): void {
  // A copy after the last entry ends the search for a pixel that came from the line above.
  const end = slice.history + (slice.historyCount << 3);
  store<u64>(end, pixel);
  let at = slice.history;
  let moving = pixel;
  do {
    const entry = load<u64>(at);
    store<u64>(at, moving);
    moving = entry;
    at += PIXEL_BYTES;
  } while (moving !== pixel);
  slice.historyCount = min(slice.historyCount + i32(at > end), slice.historyCapacity);
}

/** Brings a history group's pixels to the front. They are found by value, so a newer twin moves in an entry's place. */
export function promotePixels(slice: Slice, pixels: usize): void {
  const first = load<u64>(pixels);
  const second = load<u64>(pixels, 8);
  const third = load<u64>(pixels, 16);
  moveToFront(slice, first);
  if (second !== first) moveToFront(slice, second);
  if (third !== second) moveToFront(slice, third);
}
