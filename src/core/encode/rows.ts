// Codes a frame one row of CTUs at a time, and hands out its bytes as they come.

import { Source, SourceLayout } from "../abi/encoder";
import { Status } from "../abi/status";
import { activeLimits } from "../base/arena";
import { fail, takeError } from "../base/errors";
import { markOutput, outputCursor, rewindOutput } from "../base/nal-writer";
import { sampleBytes } from "./block";
import { Coder } from "./coder";
import { codeRow } from "./ctus";
import { checkOpen } from "./encoder";
import { enterTile, outputEnd } from "./jobs";
import { coderAt } from "./memory";
import { finishAttempt, keepPicture, planPicture, refusePicture, startAttempt } from "./picture";
import { fillBuffer } from "./rate/buffer";
import { forgetSei } from "./sei";
import { encoderMemory, history, plan, rate, rowSource, sequence, settings, task } from "./state";

/** Of the frame at hand: the bytes handed out so far, and whether it is being dropped. */
let sentBytes: i32 = 0;
let isDropping: bool = false;

/** Ends a frame half way. What has gone out of it cannot be decoded, and stays in the buffer. */
function loseFrame(): Status {
  forgetSei();
  if (history().nextRow > 0 && !isDropping) {
    fillBuffer(f32(sentBytes) * 8);
    history().poc = 0;
    history().number++;
  }
  history().nextRow = 0;
  return takeError();
}

/** Records the error of getting `row` out of turn, and ends any frame at hand. */
export function abandonFrame(row: i32): Status {
  const next = history().nextRow;
  if (row === 0)
    fail(
      Status.Misuse,
      ascii("a frame was abandoned after %d of its %d rows: start the new one again"),
      next,
      plan().rows,
    );
  else fail(Status.Misuse, ascii("row %d came in place of row %d: start again at row 0"), row, next);
  return loseFrame();
}

function checkPlane(name: usize, address: usize, stride: i32, samples: i32, lines: i32): bool {
  const bytes = i32(sampleBytes(samples));
  if (stride < bytes)
    return fail(Status.Misuse, ascii("the %s stride is %d bytes, and a line takes %d"), i32(name), stride, bytes);
  if (u64(address) + u64(stride) * u64(lines - 1) + u64(bytes) <= u64(memory.size()) << 16) return true;
  const pattern = ascii("the %s lines at address %d, with a stride of %d bytes, run past the end of the memory");
  return fail(Status.Misuse, pattern, i32(name), i32(address), stride);
}

function checkSource(source: Source, row: i32): bool {
  const width = sequence().width;
  const lines = min(sequence().ctuSize, sequence().height - (row << plan().log2CtuSize));
  const chroma = ascii("chroma");
  if (!checkPlane(ascii("luma"), source.y, source.lumaStride, width, lines)) return false;
  if (source.layout === SourceLayout.Interleaved)
    return checkPlane(chroma, source.cb, source.chromaStride, width, lines >> 1);
  if (source.layout !== SourceLayout.Planar)
    return fail(Status.Misuse, ascii("there is no source layout %d"), source.layout);
  return (
    checkPlane(chroma, source.cb, source.chromaStride, width >> 1, lines >> 1) &&
    checkPlane(chroma, source.cr, source.chromaStride, width >> 1, lines >> 1)
  );
}

/** Rows follow each other on one thread, across the whole picture. */
function checkSerial(): bool {
  if (plan().leastTiles === 1 && activeLimits().workers === 1) return true;
  return fail(Status.Unsupported, ascii("rows need one thread, and line buffers as wide as the pictures"));
}

/** Where the bytes that can go out end. Under a slice cap, a slice waits until it is whole. */
function readyEnd(coder: Coder): usize {
  return coder.isSliceOpen && settings().sliceBytes > 0 ? coder.sliceStart : outputCursor();
}

/** Takes back the room of the bytes that have gone out. */
function reclaimOutput(coder: Coder): void {
  const gone = readyEnd(coder) - encoderMemory().output;
  memory.copy(encoderMemory().output, readyEnd(coder), outputCursor() - readyEnd(coder));
  markOutput(coder.headerMark);
  coder.headerMark.cursor -= gone;
  rewindOutput(coder.headerMark);
  coder.sliceStart -= gone;
  coder.sliceData -= gone;
}

function startFrame(wantsKey: bool): void {
  sentBytes = 0;
  isDropping = !planPicture(wantsKey, false);
  if (isDropping) return;
  startAttempt(rate().plannedQp);
  enterTile(coderAt(0), 0);
}

/** Returns how many bytes are ready in the output, or an error status. */
export function encodeRow(row: i32, wantsKey: bool): i32 {
  const past = history();
  if (!checkOpen() || !checkSerial()) return takeError();
  const coder = coderAt(0);
  if (row !== past.nextRow) return abandonFrame(row);
  if (!checkSource(rowSource(), row)) return loseFrame();
  if (row === 0) startFrame(wantsKey);
  else if (!isDropping) reclaimOutput(coder);
  const isLast = ++past.nextRow === plan().rows;
  if (isDropping) {
    if (isLast) past.nextRow = 0;
    return 0;
  }
  task().source = rowSource();
  task().sourceTop = row << plan().log2CtuSize;
  codeRow(coder, row);
  if (isLast) finishAttempt();
  const bytes = i32(readyEnd(coder) - encoderMemory().output);
  if (outputCursor() > outputEnd()) {
    const needed = i32(outputCursor() - encoderMemory().output);
    fail(
      Status.OverLimit,
      ascii("this row takes at least %d bytes, and the output holds %d"),
      needed,
      activeLimits().nalBytes,
    );
    return loseFrame();
  }
  if (f32(sentBytes + bytes) * 8 > rate().room) {
    const status = refusePicture(f32(sentBytes + bytes) * 8);
    loseFrame();
    return status;
  }
  sentBytes += bytes;
  if (!isLast) return bytes;
  past.nextRow = 0;
  keepPicture(f32(sentBytes) * 8);
  return bytes;
}
