// The arithmetic encoding engine of both standards (H.265 9.3.4). How a context gives the range of the less probable
// symbol is left to the caller. Bytes go to the calling thread's output once no carry can reach them.
import { markOutput, OutputMark, outputCursor, rewindOutput, writePayloadByte } from "./nal-writer";

const LOW_BITS: i32 = 10;
const NONE: i32 = -1;

/** ivlCurrRange */
let range: u32 = 0;
/** ivlLow, below the `surplus + 8` bits that have left it and do not yet make a byte. */
let low: u64 = 0;
let surplus: i32 = 0;
/** The last byte that a carry may still raise, and how many bytes of 0xff follow it. */
let held: i32 = 0;
let heldOnes: i32 = 0;

export function startEncoding(): void {
  range = 510;
  low = 0;
  surplus = -9;
  held = NONE;
  heldOnes = 0;
}

function release(carry: i32): void {
  if (held !== NONE) writePayloadByte(held + carry);
  for (; heldOnes > 0; heldOnes--) writePayloadByte((0xff + carry) & 0xff);
}

function drain(): void {
  for (; surplus >= 0; surplus -= 8) {
    const byte = i32(low >> u64(surplus + LOW_BITS));
    low &= (u64(1) << u64(surplus + LOW_BITS)) - 1;
    if (byte === 0xff) {
      heldOnes++;
    } else {
      release(byte >> 8);
      held = byte & 0xff;
    }
  }
}

/** @inline */
function shiftOut(count: i32): void {
  low <<= u64(count);
  surplus += count;
  if (surplus >= 0) drain();
}

/** @inline */
export function encoderRange(): u32 {
  return range;
}

/** Encodes one decision. `lpsMask` is -1 for the less probable symbol, whose range is `lpsRange`, and otherwise 0. */
/** @inline */
export function encodeDecision(lpsRange: u32, lpsMask: i32): void {
  const mpsRange = range - lpsRange;
  const chosen = mpsRange ^ ((mpsRange ^ lpsRange) & u32(lpsMask));
  const shift = clz(chosen) - 23;
  low += u64(mpsRange & u32(lpsMask));
  range = chosen << shift;
  shiftOut(i32(shift));
}

/** Up to 32 bins, first bin highest. */
export function encodeBypassBins(bins: i32, count: i32): void {
  low = (low << u64(count)) + u64(range) * u64(u32(bins));
  surplus += count;
  if (surplus >= 0) drain();
}

/** A terminating bin of 0. */
export function encodeContinuation(): void {
  range -= 2;
  if (range >= 256) return;
  range <<= 1;
  shiftOut(1);
}

/** A terminating bin of 1, then the stop bit and the zeros that end a slice or a substream. */
export function finishEncoding(): void {
  low = (low + u64(range - 2)) | 1;
  shiftOut(LOW_BITS);
  if (surplus > -8) shiftOut(-surplus);
  release(0);
  held = NONE;
}

/** A running count of the bits encoded. Only differences between two readings mean anything. */
export function encodedBits(): i32 {
  return ((i32(outputCursor()) + heldOnes + i32(held !== NONE)) << 3) + surplus;
}

/** The state of the engine and of its output, to take back bins that were encoded on trial. */
@unmanaged
export class EncodingMark extends OutputMark {
  range: u32;
  low: u64;
  surplus: i32;
  held: i32;
  heldOnes: i32;
}

export function markEncoding(mark: EncodingMark): void {
  markOutput(mark);
  mark.range = range;
  mark.low = low;
  mark.surplus = surplus;
  mark.held = held;
  mark.heldOnes = heldOnes;
}

export function rewindEncoding(mark: EncodingMark): void {
  rewindOutput(mark);
  range = mark.range;
  low = mark.low;
  surplus = mark.surplus;
  held = mark.held;
  heldOnes = mark.heldOnes;
}
