// What the interpolation and weighting kernels work from.
import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";

/** The deepest samples whose intermediates fit 16 bits. */
export const MAX_DEPTH: i32 = 12;
/** An intermediate block. The scalar form keeps it in a layout that only these kernels read. */
export const HELD_BYTES: i32 = 64 * i32(INTERMEDIATE_STRIDE);
/** For the first pass of a two-dimensional filter. */
export const INTERPOLATION_SCRATCH_BYTES: i32 = (64 + 8) * 128;

@unmanaged
export class Interpolation {
  to: usize;
  toStride: usize;
  /** What `Sink.Keep` writes in place of `to`, and `Sink.Average` reads. */
  held: usize;
  scratch: usize;
  /** Even, and at most 64. */
  width: i32;
  height: i32;
  depth: i32;
  /** 8 or 4. */
  taps: i32;
  sink: Sink;
}
