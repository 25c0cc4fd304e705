// What one thread needs to work on a slice.

import { PictureHeader } from "./picture-header";
import { Pps } from "./pps";
import { CtuRecord } from "./record";
import { Planes } from "./references";
import { SliceHeader } from "./slice-header";
import { Sps } from "./sps";

@unmanaged
export class Context {
  sps: Sps;
  pps: Pps;
  ph: PictureHeader;
  sh: SliceHeader;
  picture: Planes;
  poc: i32;
  /** The picture's store of collocated motion; 0 when no later picture can use it. */
  collocatedMotion: usize;

  // Shared by all threads.
  /** The adaptation parameter sets. */
  apsStore: usize;
  predictLines: usize;
  filterLines: usize;

  // This thread's own.
  predictScratch: usize;
  filterScratch: usize;

  // The area is what the line buffers span and the filters work in: the picture, or a tile if the buffers are narrow.
  // Only TILE_LINES builds keep it. It is in luma samples.
  tileAreaLeft: i32;
  tileAreaTop: i32;
  tileAreaRight: i32;
  tileAreaBottom: i32;
  widestArea: i32;

  // What reconstruction has at hand, from the start of a CTU.
  /** The CTU on the canvas. */
  canvasCtu: CtuRecord;
  /** Where the canvas would have the picture's first luma and Cb samples, modulo the address space. */
  lumaOrigin: usize;
  cbOrigin: usize;
  /** Where inter prediction and residuals go. */
  target: Planes;
  bitDepth: i32;
  /** log2 of the bytes of a sample of the pictures. */
  sampleShift: i32;
  /** The largest sample value. */
  peak: i32;
  /** The part of an unscaled reference that can be read in place, in luma samples. */
  inPlaceLeft: i32;
  inPlaceTop: i32;
  inPlaceRight: i32;
  inPlaceBottom: i32;
  /** The luma filters that hpelIfIdx chooses. */
  lumaTaps: usize;
  /** The first sample of the area whose chroma scale is known, or 0. */
  knownArea: usize;
  knownScale: i32;

  /** @inline */
  get areaLeft(): i32 {
    return TILE_LINES ? this.tileAreaLeft : 0;
  }

  /** @inline */
  get areaTop(): i32 {
    return TILE_LINES ? this.tileAreaTop : 0;
  }

  /** @inline */
  get areaRight(): i32 {
    return TILE_LINES ? this.tileAreaRight : this.picture.width;
  }

  /** @inline */
  get areaBottom(): i32 {
    return TILE_LINES ? this.tileAreaBottom : this.picture.height;
  }

  /** log2 of the luma samples to one of the component, across. */
  /** @inline */
  shiftX(cIdx: i32): i32 {
    return cIdx === 0 ? 0 : FULL_CHROMA ? this.sps.chromaShiftX : 1;
  }

  /** @inline */
  shiftY(cIdx: i32): i32 {
    return cIdx === 0 ? 0 : FULL_CHROMA ? this.sps.chromaShiftY : 1;
  }

  /** @inline */
  get isDeep(): bool {
    return DEEP && this.sampleShift !== 0;
  }

  /** @inline */
  sampleBytes(count: i32): usize {
    return usize(DEEP ? count << this.sampleShift : count);
  }

  /** @inline */
  get planeCount(): i32 {
    return this.sps.chromaFormat === 0 ? 1 : 3;
  }
}
