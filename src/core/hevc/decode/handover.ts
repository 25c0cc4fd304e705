// What the threads share while they parse a slice.

import { CabacState } from "../../base/cabac-reader";
import { Segment } from "../syntax/segment";

/** Where the run on offer starts, and what it takes over from the one before. */
@unmanaged
export class Handover extends CabacState {
  segment!: Segment;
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

  startSegment(segment: Segment): void {
    this.segment = segment;
    this.startSubstream(segment.slice_segment_address, 0, segment.data);
    this.gapEnd = 0;
    this.startsSegment = true;
  }

  startSubstream(address: i32, substream: i32, data: usize): void {
    this.address = address;
    this.substream = substream;
    this.data = data;
    this.isLost = this.startsSegment = false;
  }
}

/** The first run of the next slice, while the run before it is still being parsed. */
@unmanaged
export class Trial extends Handover {
  /** A signal. */
  verdict: i32;
  verdictSleepers: i32;
  isOnOffer: bool;
}
