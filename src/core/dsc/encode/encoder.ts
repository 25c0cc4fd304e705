// The encoder's shell: takes a picture line by line, and interleaves the slices' chunks (4.2).

import { Packing } from "../../abi/dsc";
import { Status } from "../../abi/status";
import { fail, takeError } from "../../base/errors";
import { codeBatch, nextBatchEnd, startSliceRow } from "../columns";
import { layOutPicture, MULTIPLEX_DELAY } from "../layout";
import { link, WINDOW_BYTES } from "../link";
import { packRow } from "../packing/pack";
import { linesToPack } from "../packing/packing";
import { Fault, Slice } from "../slice/slice";
import { writeHeader } from "../syntax/description";
import { ceilDivide, containerShift } from "../syntax/pps";
import { applySettings } from "./settings";

const UNKNOWN: i32 = -1;

let isConfigured: bool = false;
let isInPicture: bool = false;
let wantsLine: bool = false;
let linesTaken: i32 = 0;
let rowsPacked: i32 = 0;
let outputCount: i32 = 0;

// Where the stream stands: the line and the slice of the chunk at hand, and its bytes still to go.
let chunkLine: i32 = 0;
let chunkColumn: i32 = 0;
let chunkBytesLeft: i32 = UNKNOWN;

export function resetEncoder(): void {
  isConfigured = isInPicture = wantsLine = false;
}

export function configureEncoder(): Status {
  resetEncoder();
  isConfigured = applySettings(link().picture, link().settings) && layOutPicture();
  link().isEncoding = true;
  return takeError();
}

export function outputBytes(): i32 {
  return outputCount;
}

export function pushLine(): void {
  if (wantsLine) link().visible.padLine(linesTaken++);
  wantsLine = false;
}

function enterSliceRow(top: i32): void {
  startSliceRow(top);
  chunkLine = chunkColumn = 0;
  chunkBytesLeft = UNKNOWN;
}

function startChunk(slice: Slice): void {
  const coding = link().coding;
  const isLast = chunkLine === coding.height - 1;
  chunkBytesLeft = coding.chunkBytes;
  if (isLast && slice.end - slice.start > coding.chunkBytes) slice.fail(Fault.Overflow);
  if (!coding.isVariableRate) return;
  chunkBytesLeft = isLast ? slice.end - slice.start : i32(load<u16>(slice.chunkSize(chunkLine)));
  store<u16>(link().window + outputCount, bswap<u16>(u16(chunkBytesLeft)));
  outputCount += 2;
}

/** Puts out the chunks of the first `lines`, with zeros after a slice's data. False when the window fills first. */
function putChunks(lines: i32): bool {
  while (chunkLine < lines) {
    const slice = link().slice(chunkColumn);
    if (outputCount + 2 > WINDOW_BYTES) return false;
    if (chunkBytesLeft === UNKNOWN) startChunk(slice);
    const count = min(chunkBytesLeft, WINDOW_BYTES - outputCount);
    const coded = min(count, slice.end - slice.start);
    memory.copy(link().window + outputCount, slice.buffer + slice.start, coded);
    memory.fill(link().window + outputCount + coded, 0, count - coded);
    slice.start += coded;
    outputCount += count;
    chunkBytesLeft -= count;
    if (chunkBytesLeft > 0) return false;
    chunkBytesLeft = UNKNOWN;
    if (++chunkColumn < link().columnCount) continue;
    chunkColumn = 0;
    chunkLine++;
  }
  return true;
}

/** The lines whose chunks can no longer change. */
function settledLines(): i32 {
  const coding = link().coding;
  const coded = link().batchEnd;
  return coded === coding.height ? coded : coded - ceilDivide(coding.transmitDelay + MULTIPLEX_DELAY, coding.width);
}

/** A PPS from elsewhere may have rate control that some picture defeats. */
function checkSlices(): bool {
  for (let column = 0; column < link().columnCount; column++) {
    const slice = link().slice(column);
    if (slice.fault === Fault.None) continue;
    const pattern = ascii(
      "the PPS's rate control lets the buffer of the slice at %d,%d %sflow in line %d; change the rate or slices",
    );
    const way = slice.fault === Fault.Underflow ? ascii("under") : ascii("over");
    const line = link().top + min(slice.faultLine, link().coding.height - 1);
    return fail(
      Status.Damaged,
      pattern,
      slice.left << containerShift(link().coding.format),
      link().top,
      i32(way),
      line,
    );
  }
  return true;
}

/** Whether the container holds the next batch, packing rows as their lines come. */
function hasBatch(): bool {
  const state = link();
  const packing = state.picture.packing;
  const wanted = min(state.top + nextBatchEnd(), state.container.height);
  if (packing === Packing.Native) return linesTaken >= wanted;
  while (rowsPacked < wanted && linesTaken >= min(linesToPack(packing, rowsPacked), state.picture.height)) {
    packRow(packing, state.visible, state.container, rowsPacked++);
  }
  return rowsPacked >= wanted;
}

function continuePicture(): Status {
  const state = link();
  const height = state.coding.height;
  while (true) {
    const isAllPut = putChunks(settledLines());
    if (!checkSlices()) return takeError();
    if (!isAllPut || outputCount > 0) return Status.Output;
    if (state.batchEnd === height) {
      if (state.top + height >= state.container.height) return Status.Ended;
      enterSliceRow(state.top + height);
    }
    if (!hasBatch()) return Status.NeedInput;
    codeBatch();
    if (!checkSlices()) return takeError();
  }
}

/** Encodes until there is something to tell the caller. */
export function encode(): Status {
  outputCount = 0;
  if (!isConfigured) {
    fail(Status.Misuse, ascii("the encoder is not configured"));
    return takeError();
  }
  if (!isInPicture) {
    linesTaken = rowsPacked = 0;
    enterSliceRow(0);
    outputCount = writeHeader(link().picture, link().window, link().settings.isBare !== 0);
  }
  const status = continuePicture();
  wantsLine = status === Status.NeedInput;
  isInPicture = wantsLine || status === Status.Output;
  if (wantsLine) link().showLine(linesTaken);
  return status;
}
