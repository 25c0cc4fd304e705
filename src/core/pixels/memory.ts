// The module holds a few rows and never a picture, so its memory follows the width alone.
import { Limits } from "../abi/limits";
import { PixelFormat } from "../abi/pixels";
import { Status } from "../abi/status";
import { activeLimits, claim, claimLineBuffer, isPlacing } from "../base/arena";
import { fail } from "../base/errors";
import { rowBytes } from "./format";
import { TONE_TABLES_BYTES } from "./kernels/tone";
import { RECORDS_BYTES, rows } from "./records";

/** Rows cross the boundary this many at a time. */
export const BAND_ROWS: i32 = 8;
/** Kernels work in whole vectors, and so past a row's end by up to this many pixels. */
export const OVERRUN: i32 = 16;
/** The scaler has this many weights, and as many samples of rows in waiting, for each column. */
export const TAPS_PER_COLUMN: i32 = 16;

const SAMPLE_BYTES: i32 = DEEP ? 2 : 1;

export let inputBand: usize = 0;
export let outputBand: usize = 0;
export let lines: usize = 0;
export let columnWeights: usize = 0;
export let rowWeights: usize = 0;
export let waitingRows: usize = 0;
export let toneTables: usize = 0;

/** A line holds a row as floats, with a margin on both sides. */
function lineBytes(limits: Limits): i64 {
  return ((i64(limits.width) + 2 * OVERRUN + 3) & ~3) << 2;
}

export function layOutPixels(limits: Limits): void {
  const columns = i64(max(limits.width, 0)) + OVERRUN;
  claim(ascii("job"), RECORDS_BYTES);
  const input = claimLineBuffer(ascii("input rows"), columns * 3 * BAND_ROWS * SAMPLE_BYTES);
  const output = claimLineBuffer(ascii("output rows"), columns * 4 * BAND_ROWS * SAMPLE_BYTES);
  const work = claimLineBuffer(ascii("working lines"), 4 * lineBytes(limits));
  const waiting = claimLineBuffer(ascii("scaled rows"), columns * TAPS_PER_COLUMN * 2);
  const across = claim(ascii("weights across"), columns * TAPS_PER_COLUMN * 2);
  const down = claim(ascii("weights down"), columns * 4);
  const tables = DEEP ? claim(ascii("tone tables"), TONE_TABLES_BYTES) : 0;
  if (!isPlacing()) return;
  inputBand = input;
  outputBand = output;
  lines = work;
  waitingRows = waiting;
  columnWeights = across;
  rowWeights = down;
  toneTables = tables;
}

/** One of the four working lines. */
export function line(index: i32): usize {
  return lines + index * usize(lineBytes(activeLimits())) + 4 * OVERRUN;
}

export function checkWidth(width: i32): bool {
  if (lines === 0) return fail(Status.Misuse, ascii("the module is not open"));
  const limit = activeLimits().width;
  return (
    width <= limit || fail(Status.OverLimit, ascii("the job needs a width of %d, and the limit is %d"), width, limit)
  );
}

/** Tells the caller of some rows. */
export function describeRows(format: PixelFormat, plane: i32, first: i32, count: i32, address: usize): void {
  const record = rows();
  record.plane = plane;
  record.first = first;
  record.count = count;
  record.address = address;
  record.rowBytes = rowBytes(format, plane);
}
