// The root of the module's state: one picture on its way over the link, in either direction.

import { DscDescription, DscLine, DscSettings, Packing } from "../abi/dsc";
import { Limits } from "../abi/limits";
import { firstRegion } from "../base/arena";
import { SIGNAL_BYTES } from "../base/threads";
import { SETTINGS_BYTES } from "./encode/settings";
import { Format } from "./kernels/format";
import { Rows } from "./rows";
import { CODING_BYTES, Coding } from "./slice/coding";
import { Slice } from "./slice/slice";
import { DESCRIPTION_BYTES } from "./syntax/description";
import { containerShift } from "./syntax/pps";

/** The decoder's input passes through this many bytes, and so does the encoder's output. */
export const WINDOW_BYTES: i32 = 8192;

// What follows the fields of `Link`.
const SIGNALS: i32 = i32(offsetof<Link>() + 63) & ~63;
const LINE: i32 = (SIGNALS + 2 * SIGNAL_BYTES + 63) & ~63;
const CONTAINER: i32 = LINE + i32(offsetof<DscLine>());
const UNPACKED: i32 = CONTAINER + i32(offsetof<Rows>());
const NEEDS: i32 = (UNPACKED + i32(offsetof<Rows>()) + 15) & ~15;
const PICTURE: i32 = (NEEDS + i32(offsetof<Limits>()) + 15) & ~15;
const SETTINGS: i32 = PICTURE + DESCRIPTION_BYTES;
const CODING: i32 = SETTINGS + SETTINGS_BYTES;
export const LINK_BYTES: i32 = CODING + CODING_BYTES;

@unmanaged
export class Link {
  window: usize;
  lineBuffers: usize;
  pool: usize;
  /** The slices across the picture, each followed by its vectors and its buffer. */
  columns: usize;
  columnCount: i32;
  columnBytes: i32;
  /** The container row that the current row of slices starts at. */
  top: i32;
  /** Each column codes its slice up to this line in the current batch. */
  batchEnd: i32;
  /** The most chunks that the link's delays keep in a slice's buffer. */
  chunksInFlight: i32;
  /** How many chunks must arrive after a line's own before it is sure to decode. */
  chunkLag: i32;
  isEncoding: bool;

  /** The columns that no thread has taken yet. */
  get columnsLeft(): usize {
    return changetype<usize>(this) + SIGNALS;
  }

  get columnsDone(): usize {
    return changetype<usize>(this) + SIGNALS + SIGNAL_BYTES;
  }

  get line(): DscLine {
    return changetype<DscLine>(changetype<usize>(this) + LINE);
  }

  /** A batch of the rows that the PPS describes. */
  get container(): Rows {
    return changetype<Rows>(changetype<usize>(this) + CONTAINER);
  }

  /** The rows that the caller sees: without a packing, the container's. */
  get visible(): Rows {
    return changetype<Rows>(changetype<usize>(this) + (this.picture.packing === Packing.Native ? CONTAINER : UNPACKED));
  }

  get needs(): Limits {
    return changetype<Limits>(changetype<usize>(this) + NEEDS);
  }

  get picture(): DscDescription {
    return changetype<DscDescription>(changetype<usize>(this) + PICTURE);
  }

  get settings(): DscSettings {
    return changetype<DscSettings>(changetype<usize>(this) + SETTINGS);
  }

  /** At a fixed address, so it takes no register. */
  @inline get coding(): Coding {
    return changetype<Coding>(changetype<usize>(this) + CODING);
  }

  slice(column: i32): Slice {
    return changetype<Slice>(this.columns + column * this.columnBytes);
  }

  /** Where a slice's part of container row `y` starts in a plane. Native 4:2:0 has Cb or Cr, by turns, for both. */
  span(slice: Slice, plane: i32, y: i32): usize {
    const format = this.coding.format;
    const rows = this.container;
    const sampleShift = i32(rows.depth > 8);
    if (plane === 0) return rows.row(0, y) + (slice.left << (containerShift(format) + sampleShift));
    const row = format === Format.Native420 ? rows.row(1 + (y & 1), y >> 1) : rows.row(plane, y);
    return row + ((slice.left >> i32(format === Format.Simple422)) << sampleShift);
  }

  /** Points `line` at a line of the picture. */
  showLine(y: i32): void {
    const rows = this.visible;
    const hasChroma = (y & rows.chromaShiftY) === 0;
    this.line.first = rows.row(0, y);
    this.line.second = hasChroma ? rows.row(1, y >> rows.chromaShiftY) : 0;
    this.line.third = hasChroma ? rows.row(2, y >> rows.chromaShiftY) : 0;
    this.line.y = y;
  }
}

/** @inline */
export function link(): Link {
  return changetype<Link>(firstRegion());
}
