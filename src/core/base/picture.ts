// A picture in the pool: its planes, its marking and its order count.
import { OverlayBlock } from "../abi/decoder";
import { OutputPicture } from "../abi/picture";
import { fillPacked, unpackBlock } from "./kernels/packing";
import { lowBits } from "./math";
import { chromaShiftX, chromaShiftY } from "./sequence";

export const enum Marking {
  Unused,
  ShortTerm,
  LongTerm,
}

/** Where a picture is on its way to the caller. */
export const enum Delivery {
  None,
  /** "Needed for output" */
  Waiting,
  Queued,
  Held,
}

const OVERLAY_BLOCK_BYTES: i32 = offsetof<OverlayBlock>();

/** What the caller sees of a picture, and after it the codec's own fields. */
@unmanaged
export class Picture extends OutputPicture {
  /** The coded planes, uncropped. */
  lumaPlane: usize;
  cbPlane: usize;
  crPlane: usize;
  codedWidth: i32;
  codedHeight: i32;
  /** The codec's own: collocated motion, and whatever else it keeps with a picture. */
  motion: usize;
  overlay: usize;
  /** The place in the pool, which identifies the picture among references. */
  slot: i32;
  marking: Marking;
  delivery: Delivery;
  /** PicLatencyCount while Waiting, and the place in the queue while Queued. */
  age: i32;
  /** How much of its room for SEI messages is filled. */
  seiBytes: i32;

  /** @inline */
  plane(cIdx: i32): usize {
    return load<usize>(changetype<usize>(this) + (usize(cIdx) << 2), offsetof<Picture>("lumaPlane"));
  }

  /** @inline */
  stride(cIdx: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(cIdx !== 0) << 2), offsetof<Picture>("lumaStride"));
  }

  get isKept(): bool {
    return this.marking !== Marking.Unused || this.delivery === Delivery.Waiting;
  }

  get planeCount(): i32 {
    return this.sequence.chromaFormat === 0 ? 1 : 3;
  }

  planeWidth(cIdx: i32): i32 {
    return cIdx === 0 ? this.codedWidth : this.codedWidth >> chromaShiftX(this.sequence.chromaFormat);
  }

  planeHeight(cIdx: i32): i32 {
    return cIdx === 0 ? this.codedHeight : this.codedHeight >> chromaShiftY(this.sequence.chromaFormat);
  }

  depth(cIdx: i32): i32 {
    return cIdx === 0 ? this.sequence.lumaDepth : this.sequence.chromaDepth;
  }

  /** Sets the conformance window, in luma samples. */
  crop(left: i32, top: i32, width: i32, height: i32): void {
    const format = this.sequence.chromaFormat;
    if (PACKED && this.isPacked) {
      this.firstColumn = left;
      left = 0;
    }
    const chromaOffset =
      (top >> chromaShiftY(format)) * this.chromaStride + (left >> chromaShiftX(format)) * this.bytesPerSample;
    this.y = this.lumaPlane + usize(top * this.lumaStride + left * this.bytesPerSample);
    this.cb = this.cbPlane + usize(chromaOffset);
    this.cr = this.crPlane + usize(chromaOffset);
    this.width = width;
    this.height = height;
  }

  outputRowBytes(cIdx: i32): i32 {
    return (cIdx === 0 ? this.width : this.width >> chromaShiftX(this.sequence.chromaFormat)) * this.bytesPerSample;
  }

  /** A row of the conformance window as plain samples: where it lies, or unpacked into `buffer`. */
  outputRow(cIdx: i32, row: i32, buffer: usize): usize {
    const start = (cIdx === 0 ? this.y : cIdx === 1 ? this.cb : this.cr) + usize(row * this.stride(cIdx));
    if (!(PACKED && this.isPacked)) return start;
    const x = cIdx === 0 ? this.firstColumn : this.firstColumn >> chromaShiftX(this.sequence.chromaFormat);
    return unpackBlock(buffer, 0, start, 0, x, this.outputRowBytes(cIdx) >> 1, 1);
  }

  /** Fills the planes from another picture of the sequence, or with mid-grey when there is none (8.3.3.2). */
  imitate(source: Picture | null): void {
    for (let cIdx = 0; cIdx < this.planeCount; cIdx++) {
      const plane = this.plane(cIdx);
      const bytes = usize(this.stride(cIdx) * this.planeHeight(cIdx));
      if (source !== null) memory.copy(plane, source.plane(cIdx), bytes);
      else if (PACKED && this.isPacked) fillPacked(plane, bytes, 1 << (this.depth(cIdx) - 1));
      else if (!DEEP || this.bytesPerSample === 1) memory.fill(plane, 128, bytes);
      else for (let at: usize = 0; at < bytes; at += 2) store<u16>(plane + at, i32(1) << (this.depth(cIdx) - 1));
    }
  }

  /** Notes a coding block for a viewer. Only for OVERLAY builds. */
  addOverlayBlock(x: i32, y: i32, width: i32, height: i32, flags: i32): void {
    const index = THREADS ? atomic.add<i32>(this.overlay, 1) : load<i32>(this.overlay);
    if (!THREADS) store<i32>(this.overlay, index + 1);
    const block = changetype<OverlayBlock>(this.overlay + 4 + usize(index * OVERLAY_BLOCK_BYTES));
    block.x = u16(x);
    block.y = u16(y);
    block.width = u16(width);
    block.height = u16(height);
    block.flags = u16(flags);
  }
}

/** Enough for a 4x4 block everywhere. */
export function overlayBytes(area: i32): i32 {
  return OVERLAY ? 16 + (area >> 4) * OVERLAY_BLOCK_BYTES : 0;
}

/** PicOrderCntVal (8.3.1): of the counts that end in `lsb`, the nearest to that of prevTid0Pic. */
export function orderCount(lsb: i32, prevTid0Poc: i32, log2MaxPocLsb: i32): i32 {
  const half = 1 << (log2MaxPocLsb - 1);
  return prevTid0Poc + half - ((half - (lsb - prevTid0Poc)) & lowBits(log2MaxPocLsb));
}
