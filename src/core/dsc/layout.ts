// The module's memory. The limits fix its regions, and each picture shares two of them out among its slices.

import { Packing } from "../abi/dsc";
import { Limits } from "../abi/limits";
import { Status } from "../abi/status";
import { activeLimits, claim, claimLineBuffer, isPlacing, measureLineBuffers } from "../base/arena";
import { fail } from "../base/errors";
import { ceilLog2 } from "../base/math";
import { PIXEL_BYTES } from "./kernels/lanes";
import { LINK_BYTES, link, WINDOW_BYTES } from "./link";
import { PACKING_ROWS } from "./packing/packing";
import { rowsBytes } from "./rows";
import { setUpCoding } from "./slice/coding";
import { lineBytes, MARGIN, vectorsBytes } from "./slice/line";
import { SLICE_BYTES } from "./slice/slice";
import { ceilDivide, chromaFormatOf, componentDepth, containerShift, Field, readDepth, readField } from "./syntax/pps";

/**
 * The pixel times by which the multiplex runs ahead of the buffer model: a substream's two mux words can take 128
 * groups to fill, and a variable-rate chunk can end up to 64 groups early.
 */
export const MULTIPLEX_DELAY: i32 = 576;
/** The line above, the line being reconstructed and the encoder's source. */
const LINES_PER_COLUMN: i32 = 3;
/** What the pool is sized for. Other layouts may need `nalBytes` more. */
const USUAL_COLUMNS: i32 = 16;
const USUAL_COLUMN_BYTES: i32 = 5 << 10;
const USUAL_BYTES_PER_PIXEL: i32 = 2;
/** Lines that are coded at a time. Threads meet after each batch, so they want a longer one. */
const SHORTEST_BATCH: i32 = 2;
const USUAL_SHARED_BATCH: i32 = 6;
const LONGEST_SHARED_BATCH: i32 = 32;
const MOST_POOL_BYTES: i64 = 1 << 30;

function lineBufferBytes(limits: Limits): i32 {
  return LINES_PER_COLUMN * (lineBytes(limits.width) + USUAL_COLUMNS * lineBytes(2));
}

function usualPoolBytes(limits: Limits): i32 {
  const batch = limits.workers > 1 ? USUAL_SHARED_BATCH : SHORTEST_BATCH;
  const rows =
    rowsBytes(limits.width, 3, limits.bitDepth, batch) + rowsBytes(limits.width, 1, limits.bitDepth, PACKING_ROWS);
  return rows + (batch + 3) * limits.width * USUAL_BYTES_PER_PIXEL + USUAL_COLUMNS * USUAL_COLUMN_BYTES;
}

export function layOutModule(limits: Limits): void {
  claim(ascii("link state"), LINK_BYTES);
  const window = claim(ascii("stream window"), WINDOW_BYTES);
  const lineBuffers = claimLineBuffer(ascii("slice lines"), lineBufferBytes(limits));
  const pool = claim(ascii("rows and rate buffers"), i64(usualPoolBytes(limits)) + max(limits.nalBytes, 0));
  if (!isPlacing()) return;
  link().window = window;
  link().lineBuffers = lineBuffers;
  link().pool = pool;
}

function chunksInFlight(): i32 {
  const coding = link().coding;
  const delay = coding.transmitDelay + readField(coding.pps, Field.initial_dec_delay) + MULTIPLEX_DELAY;
  return min(ceilDivide(delay, coding.width) + 2, coding.height);
}

/** A slice's buffer holds a batch of chunks, and those in flight. */
function bufferedChunks(batch: i32): i32 {
  return min(batch + chunksInFlight(), link().coding.height);
}

/** Shares memory out for the picture, or only counts it. Returns the bytes taken from the pool. */
function shareOut(limits: Limits, batch: i32, isReal: bool): i64 {
  const state = link();
  const picture = state.picture;
  const coding = state.coding;
  const width = readField(coding.pps, Field.pic_width);
  const chromaFormat = chromaFormatOf(coding.format);
  if (isReal) {
    const height = readField(coding.pps, Field.pic_height);
    state.container.setUp(state.pool, width, height, chromaFormat, coding.depth, batch);
  }
  let taken = i64(rowsBytes(width, chromaFormat, coding.depth, batch));
  if (picture.packing !== Packing.Native) {
    if (isReal)
      state.visible.setUp(state.pool + usize(taken), picture.width, picture.height, 1, coding.depth, PACKING_ROWS);
    taken += rowsBytes(picture.width, 1, coding.depth, PACKING_ROWS);
  }
  return shareAmongColumns(limits, (taken + 63) & ~63, bufferedChunks(batch), isReal);
}

function shareAmongColumns(limits: Limits, start: i64, chunks: i32, isReal: bool): i64 {
  const state = link();
  const coding = state.coding;
  const width = readField(coding.pps, Field.pic_width) >> containerShift(coding.format);
  const count = ceilDivide(width, coding.width);
  const sizes = coding.isVariableRate ? 1 << ceilLog2(chunks + 1) : 1;
  const bufferBytes = i64(chunks) * coding.chunkBytes + 128;
  const stateBytes = SLICE_BYTES + vectorsBytes(coding.width);
  const columnBytes = (bufferBytes + stateBytes + 2 * sizes + 8 + 63) & ~63;
  // Slices that overhang the picture by much, or are very many, have their lines in the pool.
  const linesBytes = LINES_PER_COLUMN * lineBytes(coding.width);
  const fitting = min(lineBufferBytes(limits) / linesBytes, count);
  const spilt = start + columnBytes * count;
  for (let column = 0; isReal && column < count; column++) {
    state.columns = state.pool + usize(start);
    state.columnCount = count;
    state.columnBytes = i32(columnBytes);
    const slice = state.slice(column);
    const lines =
      column < fitting
        ? state.lineBuffers + column * linesBytes
        : state.pool + usize(spilt) + (column - fitting) * linesBytes;
    slice.above = lines + MARGIN * PIXEL_BYTES;
    slice.pixels = slice.above + lineBytes(coding.width);
    slice.source = slice.pixels + lineBytes(coding.width);
    slice.chunkSizes = changetype<usize>(slice) + stateBytes;
    slice.chunkSizesMask = sizes - 1;
    slice.buffer = slice.chunkSizes + 2 * sizes;
    slice.capacity = i32(bufferBytes);
    slice.left = column * coding.width;
    slice.visibleWidth = min(width - slice.left, coding.width);
  }
  return spilt + i64(count - fitting) * linesBytes;
}

function describeNeeds(needs: Limits): void {
  const picture = link().picture;
  const coding = link().coding;
  memory.copy(changetype<usize>(needs), changetype<usize>(activeLimits()), offsetof<Limits>());
  needs.width = picture.width;
  needs.height = picture.height;
  needs.area = i32(min(i64(picture.width) * picture.height, i64(i32.MAX_VALUE)));
  needs.bitDepth = picture.depth;
  needs.chromaFormat = chromaFormatOf(coding.format);
  needs.pictures = 0;
  needs.lineWidth = readField(coding.pps, Field.slice_width);
  needs.dscLineDepth = min(readDepth(coding.pps, Field.linebuf_depth), componentDepth(coding.format, coding.depth, 1));
  needs.nalBytes = i32(min(max(shareOut(needs, SHORTEST_BATCH, false) - usualPoolBytes(needs), 0), MOST_POOL_BYTES));
}

function checkLimit(what: usize, needed: i32, allowed: i32): bool {
  return (
    needed <= allowed ||
    fail(Status.OverLimit, ascii("the picture needs %s of %d, and the limit is %d"), i32(what), needed, allowed)
  );
}

function checkNeeds(needs: Limits, limits: Limits): bool {
  if (needs.width > limits.width || needs.height > limits.height || needs.area > limits.area) {
    const pattern = ascii("the picture is %dx%d, and the limit is %dx%d");
    return fail(Status.OverLimit, pattern, needs.width, needs.height, limits.width, limits.area / max(limits.width, 1));
  }
  return (
    checkLimit(ascii("a bit depth"), needs.bitDepth, limits.bitDepth) &&
    checkLimit(ascii("a chroma_format_idc"), needs.chromaFormat, limits.chromaFormat) &&
    checkLimit(ascii("a slice width"), needs.lineWidth, limits.lineWidth) &&
    (limits.dscLineDepth === 0 || checkLimit(ascii("a line buffer depth"), needs.dscLineDepth, limits.dscLineDepth)) &&
    (limits.lineBufferBytes === 0 ||
      checkLimit(ascii("line buffer bytes"), measureLineBuffers(needs), limits.lineBufferBytes))
  );
}

/** Makes ready for the picture that has just been described, if the limits take it. */
export function layOutPicture(): bool {
  const limits = activeLimits();
  setUpCoding(link().coding, link().picture.pps);
  describeNeeds(link().needs);
  if (!checkNeeds(link().needs, limits)) return false;
  const room = i64(usualPoolBytes(limits)) + max(limits.nalBytes, 0);
  let batch = limits.workers > 1 ? LONGEST_SHARED_BATCH : SHORTEST_BATCH;
  while (batch > SHORTEST_BATCH && shareOut(limits, batch, false) > room) batch >>= 1;
  const needed = shareOut(limits, batch, false);
  if (needed > room) return checkLimit(ascii("rate buffer kilobytes"), i32((needed + 1023) >> 10), i32(room >> 10));
  shareOut(limits, batch, true);
  link().chunksInFlight = chunksInFlight();
  return true;
}
