// One thread's view of the CTU at hand, for the decoder and the encoder alike.
import { Picture } from "../../base/picture";
import { HELD_BYTES, INTERPOLATION_SCRATCH_BYTES, Interpolation } from "../kernels/interpolation";
import { COEFFICIENT_BYTES } from "../kernels/transform";
import { MOTION_BYTES, Motion } from "../motion/motion";
import { LineBuffers } from "./line-buffers";
import { Pps } from "./pps";
import { CtuRecord } from "./record";
import { SLICE_HEADER_BYTES, SliceHeader } from "./slice-header";
import { Sps } from "./sps";
import { Tile } from "./tiles";

/** The neighbouring CTUs that are in the same slice and tile. */
export const enum Available {
  Left = 1,
  AboveLeft = 2,
  Above = 4,
  AboveRight = 8,
}

/** The motion grid has 4x4 cells: the CTU's, the column to the left, the row above, and one more to its right. */
export const MOTION_ROW_BYTES: usize = 18 * MOTION_BYTES;
/** Holds a block with the margin of the longest filter, at two bytes a sample. */
export const BLOCK_COPY_STRIDE: usize = 160;

/** A 4-bit number with its bits spread to the even places. */
const SPREAD = memory.data<u8>([0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85]);

/** MinTbAddrZs (6.5.2) within the CTU. */
/** @inline */
export function zOrder(x: i32, y: i32): i32 {
  return i32(load<u8>(usize(x >> 2), SPREAD)) | (i32(load<u8>(usize(y >> 2), SPREAD)) << 1);
}

/** Positions are in luma samples from the CTU's top left.  */
@unmanaged
export class Context {
  sps!: Sps;
  pps!: Pps;
  picture!: Picture;
  lines!: LineBuffers;
  ctu!: CtuRecord;
  /** Available, as bits. */
  available: i32;
  /** The FilterOffsets of each block in the CTU, packed. */
  filterOffsets: i32;
  /** The stretch of CTUs that was last fetched ahead, and a bit for each picture of the pool that it was fetched from. */
  stretch: i32;
  fetchedSlots: i32;

  /** @inline */
  get sh(): SliceHeader {
    return changetype<SliceHeader>(changetype<usize>(this) + SLICE);
  }

  /** @inline */
  get tile(): Tile {
    return changetype<Tile>(changetype<usize>(this) + TILE);
  }

  /** Only the cells along the right and bottom of each block are kept, since no neighbour reads another. */
  /** @inline */
  motionAt(x: i32, y: i32): Motion {
    const cell = usize((y >> 2) + 1) * MOTION_ROW_BYTES + usize((x >> 2) + 1) * MOTION_BYTES;
    return changetype<Motion>(changetype<usize>(this) + MOTION_GRID + cell);
  }

  /** One of the five merge candidates, or at 5 a spare. */
  /** @inline */
  candidate(index: i32): Motion {
    return changetype<Motion>(changetype<usize>(this) + CANDIDATES + usize(index) * MOTION_BYTES);
  }

  /** Whether a position left of, above, or above left of the current block is available (6.4.1). */
  /** @inline */
  hasEarlier(x: i32, y: i32): bool {
    if ((x | y) >= 0) return true;
    return (this.available & (y >= 0 ? Available.Left : x >= 0 ? Available.Above : Available.AboveLeft)) !== 0;
  }

  /** Whether any position is available to the block whose z-order is `current`. */
  hasDecoded(x: i32, y: i32, current: i32): bool {
    const ctu = this.ctu;
    if (y >= ctu.height) return false;
    if (x >= ctu.width) return y < 0 && (this.available & Available.AboveRight) !== 0;
    return (x | y) < 0 ? this.hasEarlier(x, y) : zOrder(x, y) < current;
  }

  /** @inline */
  get interpolation(): Interpolation {
    return changetype<Interpolation>(changetype<usize>(this) + INTERPOLATION);
  }

  /** Zeros between uses. */
  /** @inline */
  get coefficients(): usize {
    return changetype<usize>(this) + COEFFICIENTS;
  }

  /** The residual of a luma block, then that of a chroma block. */
  /** @inline */
  residual(cIdx: i32): usize {
    return changetype<usize>(this) + RESIDUALS + (cIdx === 0 ? 0 : usize(COEFFICIENT_BYTES));
  }

  /** Lines 0 and 1 are an intra block's neighbours above and left; 2 and 3 are the same, smoothed. */
  /** @inline */
  intraLine(index: i32): usize {
    return changetype<usize>(this) + INTRA_LINES + usize(index) * INTRA_LINE_BYTES + 64;
  }

  /** For any kernel, for the length of a call. */
  /** @inline */
  get scratch(): usize {
    return changetype<usize>(this) + SCRATCH;
  }

  /** @inline */
  held(list: i32): usize {
    return changetype<usize>(this) + HELD + usize(list * HELD_BYTES);
  }

  /** For a reference block that crosses the picture's border, or the samples that SAO reads. */
  /** @inline */
  get blockCopy(): usize {
    return changetype<usize>(this) + BLOCK_COPY;
  }

  /** For a block of a packed reference that crosses the border, at the stride of `blockCopy`. */
  /** @inline */
  get unpackedBlock(): usize {
    return this.blockCopy + BLOCK_COPY_BYTES;
  }
}

/** Room for the fields of a subclass too, each of which checks that it fits. */
export const CONTEXT_FIELD_BYTES: usize = (offsetof<Context>() + 192 + 63) & ~63;
const TILE: usize = CONTEXT_FIELD_BYTES;
const INTERPOLATION: usize = TILE + offsetof<Tile>();
const CANDIDATES: usize = (INTERPOLATION + offsetof<Interpolation>() + 15) & ~15;
const SLICE: usize = CANDIDATES + 6 * MOTION_BYTES;
const MOTION_GRID: usize = SLICE + SLICE_HEADER_BYTES;
const INTRA_LINE_BYTES: usize = 224;
const INTRA_LINES: usize = MOTION_GRID + 17 * MOTION_ROW_BYTES;
const COEFFICIENTS: usize = (INTRA_LINES + 4 * INTRA_LINE_BYTES + 63) & ~63;
const RESIDUALS: usize = COEFFICIENTS + COEFFICIENT_BYTES;
const SCRATCH: usize = RESIDUALS + 2 * COEFFICIENT_BYTES;
const HELD: usize = SCRATCH + INTERPOLATION_SCRATCH_BYTES;
const BLOCK_COPY: usize = HELD + 2 * HELD_BYTES;
/** SAO reads the most: a CTU's rows, the eight that lag, and one more above and below. */
const BLOCK_COPY_BYTES: usize = (64 + 8 + 2) * BLOCK_COPY_STRIDE;
export const CONTEXT_BYTES: usize = BLOCK_COPY + (PACKED ? 2 : 1) * BLOCK_COPY_BYTES;
