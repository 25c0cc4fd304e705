// What one thread needs to work on a slice.

import { PictureHeader } from "./picture-header";
import { Pps } from "./pps";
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
}
