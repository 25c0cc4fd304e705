// The state of one slice. The slices of a row are all in progress at once, each in its own column of the picture.
import { BLOCK_SEARCH_BYTES } from "../kernels/block-search";
import { Flatness } from "../kernels/compare";
import { GROUP_BYTES, OWNER_BYTES, PASSING } from "../kernels/group";
import { HISTORY_SEARCH_BYTES } from "../kernels/history-search";
import { PIXEL_BYTES } from "../kernels/lanes";
import { Range } from "./coding";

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

export const NOT_FLAT: i32 = -1;
/** Entries of the colour history, and the room in which they slide. */
export const HISTORY_ENTRIES: i32 = 32;
export const HISTORY_ROOM: i32 = 80;

// What follows the fields of `Slice` and the kernels' scratch. The history's room has a spare pair of entries.
const CANDIDATE: i32 = GROUP_BYTES;
const SEARCH: i32 = CANDIDATE + 4 * PIXEL_BYTES;
const HISTORY: i32 = i32(PASSING) + BLOCK_SEARCH_BYTES;
export const SLICE_BYTES: i32 = HISTORY + (HISTORY_ROOM + 2) * PIXEL_BYTES;
/** The fields from here on are cleared for each new slice. */
export const COLUMN_FIELDS_BYTES: i32 = 40;

@unmanaged
export class Slice {
  // The column's own, which outlast a slice.
  /** Three lines, each with margins: the one above, the one being reconstructed, and the encoder's source. */
  above: usize;
  pixels: usize;
  source: usize;
  /** Coded bytes: those from `start` to `end` await decoding, or output. */
  buffer: usize;
  capacity: i32;
  /** A ring of the sizes of variable-rate chunks that the encoder has yet to put out, or the decoder to admit. */
  chunkSizes: usize;
  chunkSizesMask: i32;
  /** The slice's first container pixel in a line, and how many of its pixels are in the picture. */
  left: i32;
  visibleWidth: i32;

  /** The last pixel of the line before. */
  lastPixel: u64;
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
  wasHistory: bool;
  /** A bit for each component that has no line above it. */
  lanesWithoutAbove: u8;

  // The colour history (6.5), most recent entry first.
  history: usize;
  historyCount: i32;
  historyCapacity: i32;

  // Flatness (6.8.5): which group of this supergroup is flat and how flat, and the same for the next supergroup.
  flatGroup: i32;
  flatness: Flatness;
  nextFlatGroup: i32;
  nextFlatness: Flatness;

  /** The groups up to this count are steady: see buffer-model.ts. */
  lastSteadyGroup: i32;

  // The buffer level tracker (6.8.1).
  fullness: i32;
  /** The pixel times since the slice began. They matter only until transmission starts. */
  pixelCount: i32;
  previousPixelCount: i32;
  /** What the link has taken of the chunk at hand, in sixteenths of a bit. */
  chunkSent: i32;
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
  maySaveBits: bool;
  qp: i32;
  nextQp: i32;
  range: Range;
  /** The bits that the group should take, before its range's offset. */
  target: i32;
  previousIdealBits: i32;
  bitSaveMode: i32;
  midpointRun: i32;

  /** The kernels' scratch. */
  @inline get group(): usize {
    return changetype<usize>(this);
  }

  /** Three pixels that the colour history offers. */
  @inline get candidate(): usize {
    return changetype<usize>(this) + CANDIDATE;
  }

  /** The block search runs between lines, so it has the groups' room. */
  @inline get blockSearch(): usize {
    return changetype<usize>(this) + PASSING;
  }

  @inline get historySearch(): usize {
    return changetype<usize>(this) + SEARCH;
  }

  /** A byte for each group of the line: how far back block prediction looks, or 0; and a flag of line.ts. */
  @inline get vectors(): usize {
    return changetype<usize>(this) + SLICE_BYTES;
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

if (offsetof<Slice>() > OWNER_BYTES) ERROR("the fields of Slice run into its scratch");
if (SEARCH + HISTORY_SEARCH_BYTES > HISTORY) ERROR("the history's search runs into its entries");
if (SLICE_BYTES > 1872) ERROR("a larger slice would let a profile take fewer of them across a picture");
