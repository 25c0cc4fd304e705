// What one thread needs to work on a slice, and the neighbouring blocks that it sees.

import { Motion } from "../motion/motion";
import { PictureHeader, Planes, SliceHeader } from "./headers";
import { Pps } from "./pps";
import { Sps } from "./sps";

export const NEIGHBOUR_BYTES = 32;

/** What a coding unit of the luma or single tree leaves along its bottom and right edges, for each four samples. */
@unmanaged
export class Neighbour extends Motion {
  /** The low 16 bits of CodingUnit.flags, without Sif. */
  flags: u16;
  predMode: u8;
  qpY: i8;
  log2Width: u8;
  log2Height: u8;
  qtDepth: u8;
  /** The mode that it offers as a most probable one. */
  lumaMode: u8;
  /** The coding unit's top row. */
  y: i32;
  /** An affine unit's model, while its CTU or the next is being parsed. */
  affineModel: usize;
}

@unmanaged
export class Context {
  sps: Sps;
  pps: Pps;
  ph: PictureHeader;
  sh: SliceHeader;
  picture: Planes;
  poc: i32;
  /** The picture's store of collocated motion. */
  collocatedMotion: usize;

  // Shared by all threads.
  /** Neighbours by picture column and by picture row: in each, the one coded last. */
  aboveLine: usize;
  leftLine: usize;
  /** The adaptation parameter sets. */
  apsStore: usize;
  predictLines: usize;
  filterLines: usize;

  // This thread's own.
  predictScratch: usize;
  filterScratch: usize;

  /** The block above the current coding unit in column `x`, in any slice or tile. The motion of an intra one is 0. */
  @inline
  above(x: i32): Neighbour {
    return changetype<Neighbour>(this.aboveLine + (x >> 2) * NEIGHBOUR_BYTES);
  }

  /** The block left of the current coding unit in row `y`. */
  @inline
  left(y: i32): Neighbour {
    return changetype<Neighbour>(this.leftLine + (y >> 2) * NEIGHBOUR_BYTES);
  }
}
