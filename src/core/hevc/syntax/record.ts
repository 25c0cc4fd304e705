// The record of one CTU: what the parser hands to reconstruction and the loop filters. It holds no samples.
import { lowBits } from "../../base/math";
import { SaoParameters } from "../../base/sao";
import { ScheduledCtu } from "../../base/schedule/batch";

/** Blocks are kept for each 8x8 cell, as a word: QpY, these flags, the depth, then the slice's FilterOffsets. */
export const enum BlockFlags {
  Intra = 0x100,
  Skipped = 0x200,
  /** Lossless, or PCM that the filters leave alone. */
  Unfiltered = 0x400,
}

export const BLOCK_DEPTH_SHIFT: i32 = 12;
/** The grid has the column to the left, the row above, and four more cells of that row to the right. */
export const BLOCK_ROW_BYTES: usize = 64;

/** @inline */
export function blockQp(block: i32): i32 {
  return i32(i8(block));
}

/** @inline */
export function blockDepth(block: i32): i32 {
  return (block >> BLOCK_DEPTH_SHIFT) & 3;
}

/** Where each of a slice's offsets for deblocking starts in a block's word. */
export const enum FilterOffset {
  Beta = 14,
  Tc = 18,
  Cb = 22,
  Cr = 27,
}

/** @inline */
function offsetBits(offset: FilterOffset): i32 {
  return offset < FilterOffset.Cb ? 4 : 5;
}

/** @inline */
export function packFilterOffset(offset: FilterOffset, value: i32): i32 {
  return (value & lowBits(offsetBits(offset))) << offset;
}

/** @inline */
export function blockFilterOffset(block: i32, offset: FilterOffset): i32 {
  return (block << (32 - offsetBits(offset) - offset)) >> (32 - offsetBits(offset));
}

/** The borders that the filters must not cross. */
export const enum Closed {
  Left = 1,
  Above = 2,
  /** Between this CTU and the one above left. */
  Diagonal = 4,
  /** Between the CTU to the left and the one above. */
  AntiDiagonal = 8,
}

export const SAO_CTU_BYTES: usize = (offsetof<SaoCtu>() + 15) & ~15;

@unmanaged
export class SaoCtu extends SaoParameters {
  closed: u8;
  opensSlice: bool;
  firstCtuOfSlice: i32;
  /** A bit for each 8x8 cell that is BlockFlags.Unfiltered, eight to a row. */
  unfiltered: u64;

  /** 0 if SAO is off in all planes. */
  /** @inline */
  get types(): i32 {
    return i32(this.lumaType | this.cbType | this.crType);
  }

  markUnfiltered(x: i32, y: i32, size: i32): void {
    for (let row = y; row < y + size; row += 8) this.unfiltered |= u64(lowBits(size >> 3)) << u64(row + (x >> 3));
  }
}

export const enum SaoNeighbour {
  AboveLeft,
  Left,
  Above,
  Current,
}

/** An edge line has a bit for each four samples along it, after this many for the last cell of the CTU before. */
export const LAGGED_SEGMENTS: i32 = 2;

@unmanaged
export class CtuRecord extends ScheduledCtu {
  /** The part inside the picture, in luma samples. */
  x: i32;
  y: i32;
  width: i32;
  height: i32;
  commandsEnd: usize;
  /**
   * The area is what the line buffers span and the filters work in: the picture, or a tile if the buffers are narrow.
   * These are its first column and row of CTUs, and the CTU's samples from its left.
   */
  areaColumn: u16;
  areaRow: u16;
  areaX: u16;
  /** In the area. */
  isLastColumn: bool;
  isLastRow: bool;

  /** Where the CTU lies in the line buffers, in CTUs and in luma samples. */
  /** @inline */
  get lineColumn(): i32 {
    return TILE_LINES ? this.column - i32(this.areaColumn) : this.column;
  }

  /** @inline */
  get lineX(): i32 {
    return TILE_LINES ? i32(this.areaX) : this.x;
  }

  /** @inline */
  get isFirstRow(): bool {
    return this.row === (TILE_LINES ? i32(this.areaRow) : 0);
  }

  /** The address of the block at a luma position in the CTU, from -1. */
  /** @inline */
  blockAt(x: i32, y: i32): usize {
    return changetype<usize>(this) + BLOCKS + usize((((y >> 3) + 1) << 6) + (((x >> 3) + 1) << 2));
  }

  /** The address of the segments with a boundary strength above 0, on one line of the 8x8 grid from 0 to 8. */
  /** @inline */
  edgeLine(isVertical: bool, line: i32): usize {
    return changetype<usize>(this) + (isVertical ? VERTICAL_EDGES : HORIZONTAL_EDGES) + usize(line << 2);
  }

  /** @inline */
  clearEdges(): void {
    const edges = changetype<usize>(this) + VERTICAL_EDGES;
    for (let at = edges; at !== edges + 2 * EDGE_LINES_BYTES; at += 24) {
      store<u64>(at, 0);
      store<u64>(at, 0, 8);
      store<u64>(at, 0, 16);
    }
  }

  /** @inline */
  sao(neighbour: SaoNeighbour): SaoCtu {
    return changetype<SaoCtu>(changetype<usize>(this) + SAO_CTUS + usize(neighbour) * SAO_CTU_BYTES);
  }

  get commands(): usize {
    return changetype<usize>(this) + RECORD_HEADER_BYTES;
  }
}

const EDGE_LINES_BYTES: usize = 4 * 9;
const VERTICAL_EDGES: usize = (offsetof<CtuRecord>() + 15) & ~15;
const HORIZONTAL_EDGES: usize = VERTICAL_EDGES + EDGE_LINES_BYTES;
const SAO_CTUS: usize = (HORIZONTAL_EDGES + EDGE_LINES_BYTES + 15) & ~15;
const BLOCKS: usize = SAO_CTUS + 4 * SAO_CTU_BYTES;
export const RECORD_HEADER_BYTES: usize = BLOCKS + 9 * BLOCK_ROW_BYTES;

export const INTRA_DC: i32 = 1;

export const INTRA_PLANAR: i32 = 0;
export const INTRA_HORIZONTAL: i32 = 10;
export const INTRA_VERTICAL: i32 = 26;
