// The decoder's shell: deals the stream's chunks out to the slices (4.2), and hands out each line once it is whole.

import { Packing } from "../../abi/dsc";
import { Status } from "../../abi/status";
import { damaged, fail, hasFailed, takeError } from "../../base/errors";
import { codeBatch, nextBatchEnd, startSliceRow } from "../columns";
import { layOutPicture, MULTIPLEX_DELAY } from "../layout";
import { link, WINDOW_BYTES } from "../link";
import { linesUnpacked } from "../packing/packing";
import { unpackRow } from "../packing/unpack";
import { Fault, Slice } from "../slice/slice";
import { headerBytes, MAGIC_BYTES, readHeader } from "../syntax/description";
import { ceilDivide, containerShift, Field, readField } from "../syntax/pps";

const enum Phase {
  Header,
  Picture,
  /** A header was refused, so nothing says where the next one is. */
  Skipping,
}

const UNKNOWN: i32 = -1;

let phase: Phase = Phase.Header;
let isFlushing: bool = false;
let windowStart: i32 = 0;
let windowEnd: i32 = 0;

// Where the stream stands: the line and the slice of the chunk at hand, and its bytes still to come.
let chunkLine: i32 = 0;
let chunkColumn: i32 = 0;
let chunkBytesLeft: i32 = UNKNOWN;

let rowsUnpacked: i32 = 0;
let linesShown: i32 = 0;
let columnsReported: i32 = 0;
let isCutShort: bool = false;

export function resetDecoder(): void {
  phase = Phase.Header;
  isFlushing = false;
  windowStart = windowEnd = 0;
}

export function inputRoom(): i32 {
  memory.copy(link().window, link().window + windowStart, windowEnd - windowStart);
  windowEnd -= windowStart;
  windowStart = 0;
  return WINDOW_BYTES - windowEnd;
}

export function inputPlace(): usize {
  return link().window + windowEnd;
}

export function pushInput(count: i32): void {
  windowEnd += min(max(count, 0), WINDOW_BYTES - windowEnd);
}

export function flushInput(): void {
  isFlushing = true;
}

function enterSliceRow(top: i32): void {
  startSliceRow(top);
  chunkLine = chunkColumn = columnsReported = 0;
  chunkBytesLeft = UNKNOWN;
}

function awaitInput(): Status {
  if (!isFlushing) return Status.NeedInput;
  resetDecoder();
  return Status.Ended;
}

function startPicture(): Status {
  const header = link().window + windowStart;
  const held = windowEnd - windowStart;
  if (held < MAGIC_BYTES || held < headerBytes(header)) {
    if (!isFlushing || held === 0) return awaitInput();
    damaged(ascii("the stream ends with %d bytes that are no whole DSC header"), held);
  } else if (readHeader(link().picture, header) && layOutPicture()) {
    const coding = link().coding;
    windowStart += headerBytes(header);
    link().chunkLag = ceilDivide(readField(coding.pps, Field.initial_dec_delay) + MULTIPLEX_DELAY, coding.width);
    rowsUnpacked = linesShown = 0;
    isCutShort = false;
    link().isEncoding = false;
    enterSliceRow(0);
    phase = Phase.Picture;
    return Status.Sequence;
  }
  phase = Phase.Skipping;
  return takeError();
}

/** False when the length of a variable-rate chunk has yet to come. */
function startChunk(slice: Slice): bool {
  let length = link().coding.chunkBytes;
  if (link().coding.isVariableRate) {
    if (windowEnd - windowStart < 2) return false;
    length = i32(bswap<u16>(load<u16>(link().window + windowStart)));
    windowStart += 2;
    store<u16>(slice.chunkSize(slice.chunksDealt), length);
  }
  slice.chunksDealt++;
  chunkBytesLeft = min(length, link().coding.chunkBytes);
  return true;
}

/** Deals input out until every slice has its chunks for `lines`. False when the input runs out first. */
function dealChunks(lines: i32): bool {
  while (chunkLine < lines) {
    const slice = link().slice(chunkColumn);
    if (chunkBytesLeft === UNKNOWN && !startChunk(slice)) return false;
    const count = min(chunkBytesLeft, windowEnd - windowStart);
    // A slice that has left too much unread fails when its next line begins, and needs no more.
    if (slice.fault === Fault.None && slice.end + count <= slice.capacity) {
      memory.copy(slice.buffer + slice.end, link().window + windowStart, count);
      slice.end += count;
      slice.withheld += count;
    }
    windowStart += count;
    chunkBytesLeft -= count;
    if (chunkBytesLeft > 0) return false;
    chunkBytesLeft = UNKNOWN;
    if (++chunkColumn < link().columnCount) continue;
    chunkColumn = 0;
    chunkLine++;
  }
  return true;
}

function describeFault(fault: Fault): usize {
  if (fault === Fault.Overflow) return ascii("its rate buffer overflows");
  if (fault === Fault.Underflow) return ascii("its rate buffer underflows");
  if (fault === Fault.EmptyHistoryEntry) return ascii("it uses an empty entry of the colour history");
  if (fault === Fault.OutOfData) return ascii("it runs out of data");
  return fault === Fault.Padding
    ? ascii("data is left after its last group")
    : ascii("a chunk is longer than chunk_size");
}

function reportFault(slice: Slice): void {
  if (slice.fault === Fault.None || (isCutShort && slice.fault === Fault.OutOfData)) return;
  const left = slice.left << containerShift(link().coding.format);
  const pattern = ascii("the slice at %d,%d is damaged: %s, as found in line %d");
  const line = link().top + min(slice.faultLine, link().coding.height - 1);
  fail(Status.Damaged, pattern, left, link().top, i32(describeFault(slice.fault)), line);
}

/** Whether another line of the picture is whole, unpacking container rows as needed. */
function hasLine(): bool {
  const state = link();
  const packing = state.picture.packing;
  const decoded = min(state.top + state.batchEnd, state.container.height);
  if (packing === Packing.Native) return linesShown < decoded;
  while (linesUnpacked(packing, rowsUnpacked) <= linesShown && rowsUnpacked < decoded) {
    unpackRow(packing, state.visible, state.container, rowsUnpacked++);
  }
  return linesShown < min(linesUnpacked(packing, rowsUnpacked), state.picture.height);
}

/** False when it needs more input first. */
function decodeBatch(): bool {
  if (!dealChunks(min(nextBatchEnd() + link().chunkLag, link().coding.height))) {
    if (!isFlushing) return false;
    if (!isCutShort) damaged(ascii("the stream ends early, in the chunks of line %d"), link().top + chunkLine);
    isCutShort = true;
    windowStart = windowEnd;
  }
  codeBatch();
  return true;
}

function continuePicture(): Status {
  const state = link();
  const height = state.coding.height;
  while (!hasFailed()) {
    if (hasLine()) {
      state.showLine(linesShown++);
      return Status.Output;
    }
    if (state.batchEnd < height) {
      if (!decodeBatch()) return Status.NeedInput;
    } else if (columnsReported < state.columnCount) {
      reportFault(state.slice(columnsReported++));
    } else if (state.top + height < state.container.height) {
      enterSliceRow(state.top + height);
    } else {
      phase = Phase.Header;
      if (windowStart === windowEnd) isFlushing = false;
      return Status.Ended;
    }
  }
  return takeError();
}

/** Decodes until there is something to tell the caller. */
export function decode(): Status {
  if (phase === Phase.Picture) return continuePicture();
  if (phase === Phase.Header) return startPicture();
  windowStart = windowEnd;
  return awaitInput();
}
