// The band: one row of CTUs of a packed picture, and the rows above it that the filters still change, as 16-bit samples.
//
// Reconstruction and the filters work in the band as they would in the picture. It is only a cache: a run of CTUs
// takes from the picture what its filters reach, and leaves all that it touched there, so runs may come in any order.

import { Limits } from "../abi/limits";
import { claim, isPlacing } from "./arena";
import { GROUP_SAMPLES, packedOffset, packRows, unpackRows } from "./kernels/packing";
import { Picture } from "./picture";
import { chromaShiftX, chromaShiftY } from "./sequence";

/** How far the filters of either codec reach above a CTU and to its left, in luma samples. */
const REACH_ABOVE: i32 = 8;
const REACH_LEFT: i32 = 96;
/** Kernels may read a sample beyond the rows that they work on. */
const SPARE_ROWS: i32 = 2;

function strideFor(width: i32): i32 {
  return 2 * ((width + 15) & ~15);
}

function lumaBytesFor(width: i32, ctuSize: i32): i32 {
  return strideFor(width) * (ctuSize + REACH_ABOVE + 2 * SPARE_ROWS);
}

@unmanaged
export class Band {
  samples: usize;
  /** Room for the rows that the caller asks for. */
  row: usize;
  secondRow: usize;
  picture!: Picture;
  /** The run so far, in luma samples. It is empty while `right` is 0. */
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;

  /** The picture as the stages see it, with its planes in the band. */
  get view(): Picture {
    return changetype<Picture>(changetype<usize>(this) + offsetof<Band>());
  }

  startPicture(picture: Picture): void {
    const view = this.view;
    memory.copy(changetype<usize>(view), changetype<usize>(picture), offsetof<Picture>());
    view.lumaStride = strideFor(picture.sequence.codedWidth);
    view.chromaStride = view.lumaStride >> chromaShiftX(picture.sequence.chromaFormat);
    this.picture = picture;
    this.right = 0;
  }

  /** Makes the band hold a CTU and what its filters reach. Returns whether the planes of `view` have moved. */
  enterCtu(x: i32, y: i32, width: i32, height: i32): bool {
    const continues = x > 0 && x === this.right && y === this.top;
    if (!continues) this.startRun(x, y, height);
    if (y > 0) this.move(false, x, y - REACH_ABOVE, x + width, y);
    this.right = x + width;
    return !continues;
  }

  /** Leaves the run in the picture. */
  finishRun(): void {
    if (this.right > 0) this.move(true, this.left, max(this.top - REACH_ABOVE, 0), this.right, this.bottom);
    this.right = 0;
  }

  private startRun(x: i32, y: i32, height: i32): void {
    this.finishRun();
    const view = this.view;
    const sequence = view.sequence;
    const shiftY = chromaShiftY(sequence.chromaFormat);
    const lumaBytes = lumaBytesFor(sequence.codedWidth, sequence.ctuSize);
    const first = y - REACH_ABOVE - SPARE_ROWS;
    view.lumaPlane = this.samples - usize(first * view.lumaStride);
    view.cbPlane = this.samples + usize(lumaBytes - (first >> shiftY) * view.chromaStride);
    view.crPlane = view.cbPlane + usize(lumaBytes >> (shiftY + chromaShiftX(sequence.chromaFormat)));
    this.left = max(x - REACH_LEFT, 0);
    this.top = y;
    this.bottom = y + height;
    if (x > 0) this.move(false, this.left, max(y - REACH_ABOVE, 0), x, this.bottom);
  }

  /** Packs a rectangle of the band into the picture, or unpacks it from there. */
  private move(packs: bool, left: i32, top: i32, right: i32, bottom: i32): void {
    const view = this.view;
    const picture = this.picture;
    for (let cIdx = 0; cIdx < view.planeCount; cIdx++) {
      const shiftX = cIdx === 0 ? 0 : chromaShiftX(view.sequence.chromaFormat);
      const shiftY = cIdx === 0 ? 0 : chromaShiftY(view.sequence.chromaFormat);
      const wide = view.plane(cIdx) + usize((top >> shiftY) * view.stride(cIdx) + 2 * (left >> shiftX));
      const packed = picture.plane(cIdx) + usize((top >> shiftY) * picture.stride(cIdx)) + packedOffset(left >> shiftX);
      const width = (right - left) >> shiftX;
      const rows = (bottom - top) >> shiftY;
      if (packs) packRows(packed, picture.stride(cIdx), wide, view.stride(cIdx), width, rows);
      else unpackRows(wide, view.stride(cIdx), packed, picture.stride(cIdx), width, rows);
    }
  }
}

export const BAND_BYTES: usize = PACKED ? offsetof<Band>() + offsetof<Picture>() : 0;

/** Claims room for CTUs of up to `ctuSize`. */
export function layOutBand(limits: Limits, band: Band, ctuSize: i32): void {
  const lumaBytes = lumaBytesFor(limits.width, ctuSize);
  const chromaBytes = limits.chromaFormat === 0 ? 0 : lumaBytes >> (3 - limits.chromaFormat);
  const samples = claim(ascii("unpacked rows"), lumaBytes + 2 * chromaBytes);
  const rowBytes = strideFor(limits.width + GROUP_SAMPLES);
  const row = claim(ascii("unpacked output rows"), 2 * rowBytes);
  if (!isPlacing()) return;
  band.samples = samples;
  band.row = row;
  band.secondRow = row + usize(rowBytes);
}
