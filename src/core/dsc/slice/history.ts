// The indexed colour history (6.5). Its entries slide down through a larger room, so adding pixels moves no others.
import { Format } from "../kernels/format";
import { INDEX_BITS } from "../kernels/history-search";
import { clamp, PIXEL_BYTES } from "../kernels/lanes";
import { GROUP_PIXELS } from "../syntax/pps";
import { Coding } from "./coding";
import { HISTORY_ENTRIES, HISTORY_ROOM, Slice } from "./slice";

/** Where there is a line above, the last seven indices point into it. */
export const RECENT_ENTRIES: i32 = 25;
export const HISTORY_GROUP_BITS: i32 = GROUP_PIXELS * INDEX_BITS;

export function rewindHistory(slice: Slice): void {
  const top = slice.historyRoom + (HISTORY_ROOM - HISTORY_ENTRIES) * PIXEL_BYTES;
  if (slice.historyCount > 0) memory.copy(top, slice.history, HISTORY_ENTRIES * PIXEL_BYTES);
  slice.history = top;
}

/** A bit for each index that holds a pixel. */
/** @inline */
export function validIndices(slice: Slice): i32 {
  return i32((u64(1) << u64(slice.historyCount)) - 1) | i32(u64(-1) << u64(slice.historyCapacity));
}

/** The native modes offer every pair of neighbouring luma samples, also those that straddle two container pixels. */
function offerNativeNeighbours(entries: usize, from: usize, is420: bool): void {
  const kept: u64 = is420 ? 0x0000ffffffffffff : u64.MAX_VALUE;
  const chroma: u64 = is420 ? 0x0000ffff00000000 : 0x0000ffffffff0000;
  const oddShift: u64 = is420 ? 16 : 48;
  for (let i = 0; i < 4; i++) {
    const before = load<u64>(from + (i << 3));
    const pixel = load<u64>(from + (i << 3), 8);
    store<u64>(entries + (i << 4), ((before >> oddShift) & 0xffff) | (pixel & chroma) | ((pixel & 0xffff) << oddShift));
    if (i < 3) store<u64>(entries + (i << 4), pixel & kept, 8);
  }
}

/** `memory.copy` would call into the engine, which costs more than the copy. */
/** @inline */
function copySevenPixels(to: usize, from: usize): void {
  if (SIMD) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    v128.store(to, v128.load(from, 32), 32);
    store<u64>(to, load<u64>(from, 48), 48);
  } else {
    for (let at = 0; at < 7 * PIXEL_BYTES; at += PIXEL_BYTES) store<u64>(to + at, load<u64>(from + at));
  }
}

/** Fills the last seven entries from the line above the group at `x`. */
/** @inline */
export function offerNeighbours(slice: Slice, coding: Coding, x: i32): void {
  if (slice.historyCapacity === HISTORY_ENTRIES) return;
  const entries = slice.history + RECENT_ENTRIES * PIXEL_BYTES;
  if (coding.format >= Format.Native422) {
    const first = clamp(x - 1, 0, coding.width - 5);
    offerNativeNeighbours(entries, slice.above + (first << 3), coding.format === Format.Native420);
  } else {
    copySevenPixels(entries, slice.above + (clamp(x - 2, 0, coding.width - 7) << 3));
  }
}

/** @inline */
export function indexOfPixel(indices: i32, pixel: i32): i32 {
  return (indices >> (INDEX_BITS * (GROUP_PIXELS - 1 - pixel))) & (HISTORY_ENTRIES - 1);
}

/** @inline */
export function lookUpPixels(slice: Slice, indices: i32, pixels: usize): void {
  store<u64>(pixels, load<u64>(slice.history + (indexOfPixel(indices, 0) << 3)));
  store<u64>(pixels, load<u64>(slice.history + (indexOfPixel(indices, 1) << 3)), 8);
  store<u64>(pixels, load<u64>(slice.history + (indexOfPixel(indices, 2) << 3)), 16);
}

/** Adds a predicted group's pixels, whether or not they are there already. */
/** @inline */
export function rememberPixels(slice: Slice, pixels: usize): void {
  if (slice.history < slice.historyRoom + GROUP_PIXELS * PIXEL_BYTES) rewindHistory(slice);
  const history = slice.history - GROUP_PIXELS * PIXEL_BYTES;
  store<u64>(history, load<u64>(pixels, 16));
  store<u64>(history, load<u64>(pixels, 8), 8);
  store<u64>(history, load<u64>(pixels), 16);
  slice.history = history;
  slice.historyCount = min(slice.historyCount + GROUP_PIXELS, slice.historyCapacity);
}

/** @inline */
function moveToFront(slice: Slice, pixel: u64): void {
  const end = slice.history + (slice.historyCount << 3);
  let moving = pixel;
  for (let at = slice.history; at < end; at += PIXEL_BYTES) {
    const entry = load<u64>(at);
    store<u64>(at, moving);
    if (entry === pixel) return;
    moving = entry;
  }
  if (slice.historyCount === slice.historyCapacity) return;
  store<u64>(end, moving);
  slice.historyCount++;
}

/** Brings a history group's pixels to the front. They are found by value, so a newer twin moves in an entry's place. */
export function promotePixels(slice: Slice, pixels: usize): void {
  for (let i = 0; i < GROUP_PIXELS; i++) moveToFront(slice, load<u64>(pixels + (i << 3)));
}
