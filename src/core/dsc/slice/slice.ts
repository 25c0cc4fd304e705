// The state of one slice. The slices of a row are all in progress at once, each in its own column of the picture.
import { Flatness } from "../kernels/compare";
import { GROUP_BYTES } from "../kernels/group";
import { PIXEL_BYTES } from "../kernels/lanes";
import { Coding, Quantizer } from "./coding";

/** Why a slice could not be coded to its end. */
export const enum Fault {
  None,
  Overflow,
  Underflow,
  EmptyHistoryEntry,
  OutOfData,
  Padding,
  ChunkLength,
}

/** One component's entropy coder, and its share of the substream multiplex (4.4). */
@unmanaged
export class Substream {
  /** The decoder's next 64 bits, or the part of a mux word that the encoder has filled. */
  bits: u64;
  /** The decoder's bits after those. */
  spill: u64;
  /** The bits in the decoder's shifter, which the encoder mirrors. */
  fullness: i32;
  largestElement: i32;
  /** Where the encoder's current and next mux words go, counted from the start of the slice's buffer. */
  place: i32;
  nextPlace: i32;
}

export const NOT_FLAT: i32 = -1;
/** Entries of the colour history, and the room in which they slide. */
export const HISTORY_ENTRIES: i32 = 32;
export const HISTORY_ROOM: i32 = 96;

// What follows the fields of `Slice`.
const SUBSTREAMS: i32 = 208;
const SUBSTREAM_BYTES: i32 = 32;
const HISTORY: i32 = SUBSTREAMS + 4 * SUBSTREAM_BYTES;
const GROUP: i32 = HISTORY + HISTORY_ROOM * PIXEL_BYTES;
export const SLICE_BYTES: i32 = GROUP + GROUP_BYTES;
/** The fields from here on are cleared for each new slice. */
export const COLUMN_FIELDS_BYTES: i32 = 32;

@unmanaged
export class Slice {
  // The column's own, which outlast a slice.
  coding: Coding;
  /** The line above, with margins. */
  above: usize;
  /** Coded bytes: those from `start` to `end` await decoding, or output. */
  buffer: usize;
  capacity: i32;
  /** A ring of the sizes of variable-rate chunks that the encoder has yet to put out, or the decoder to admit. */
  chunkSizes: usize;
  chunkSizesMask: i32;
  /** The slice's first container pixel in a line, and how many of its pixels are in the picture. */
  left: i32;
  visibleWidth: i32;

  /** The last pixel reconstructed. */
  previous: u64;
  start: i32;
  end: i32;
  /** The decoder has dealt out so many chunks and admitted so many. The others are the last `withheld` bytes. */
  chunksDealt: i32;
  chunksAdmitted: i32;
  withheld: i32;
  line: i32;
  fault: Fault;
  faultLine: i32;
  groupCount: i32;
  previousQuantizer: Quantizer;
  wasHistory: bool;

  // The colour history (6.5), most recent entry first.
  history: usize;
  historyCount: i32;
  historyCapacity: i32;

  // Flatness (6.8.5): which group of this supergroup is flat and how flat, and the same for the next supergroup.
  flatGroup: i32;
  flatness: Flatness;
  nextFlatGroup: i32;
  nextFlatness: Flatness;

  // The buffer level tracker (6.8.1).
  fullness: i32;
  pixelCount: i32;
  previousPixelCount: i32;
  rateFraction: i32;
  chunkBits: i32;
  chunkPixels: i32;
  clampedBits: i32;
  chunkCount: i32;

  // The linear transformation (6.8.2).
  offset: i32;
  offsetFraction: i32;
  offsetIncrement: i32;
  targetOffset: i32;
  scale: i32;
  scaleCounter: i32;
  isScaleRising: bool;
  isOffsetClamped: bool;

  // The short-term adjustment (6.8.4). Its result applies to the group after the next.
  qp: i32;
  nextQp: i32;
  range: i32;
  previousIdealBits: i32;
  bitSaveMode: i32;
  midpointRun: i32;

  @inline substream(component: i32): Substream {
    return changetype<Substream>(changetype<usize>(this) + SUBSTREAMS + component * SUBSTREAM_BYTES);
  }

  /** The kernels' scratch. */
  @inline get group(): usize {
    return changetype<usize>(this) + GROUP;
  }

  @inline get historyRoom(): usize {
    return changetype<usize>(this) + HISTORY;
  }

  /** The address of a variable-rate chunk's size. */
  @inline chunkSize(chunk: i32): usize {
    return this.chunkSizes + ((chunk & this.chunkSizesMask) << 1);
  }

  dropConsumedBytes(): void {
    memory.copy(this.buffer, this.buffer + this.start, this.end - this.start);
    this.end -= this.start;
    this.start = 0;
  }

  /** Keeps the first fault only. */
  fail(fault: Fault): void {
    if (this.fault !== Fault.None) return;
    this.fault = fault;
    this.faultLine = this.line;
  }
}
