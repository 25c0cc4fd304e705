// What the threads share while they parse a slice.
import { CabacState } from "../../base/cabac-reader";

/** Where the run on offer starts, and what it takes over from the one before. */
@unmanaged
export class Handover extends CabacState {
  /** The raster address of its first CTU. */
  address: i32;
  /** Counts from the slice segment's first. */
  substream: i32;
  /** The start of that substream, or 0 if the run goes on with the engine's state. */
  data: usize;
  qpY: i32;
  /** For a gap between slices: the place in decoding order where it ends. Otherwise 0. */
  gapEnd: i32;
  /** The rest of the substream is damaged. */
  isLost: bool;
  startsSegment: bool;
}
