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
  /** For the caller: how far after `to` the same block of Cr lies, when it is predicted along with Cb. Otherwise 0. */
  toCr: usize;
}

/** A luma filter goes by its fourth tap. */
export const enum Filter {
  None = -1,
  Chroma = 0,
  Quarter = 58,
  Half = 40,
  ThreeQuarters = 17,
}

/** Which filter has its coefficients at `taps`, which is not 0. */
/** @inline */
export function filterOf(job: Interpolation, taps: usize): Filter {
  return job.taps === 8 ? i32(load<i16>(taps, 6)) : Filter.Chroma;
}
