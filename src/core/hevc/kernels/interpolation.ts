// What the interpolation and weighting kernels work from.

export const enum Output {
  /** Rounded and clipped, to `to`. */
  Samples,
  /** With 14 bits, to `held`, in a layout that only these kernels read. */
  Held,
  /** The mean with `held`, rounded and clipped, to `to`. */
  Mean,
}

/** The SIMD form holds predictions less this, which makes the extremes of the two-dimensional filter fit 16 bits. */
export const HELD_BIAS: i32 = 8192;
export const HELD_STRIDE: usize = 128;
export const HELD_BYTES: i32 = 64 * 128;
/** For the first pass of a two-dimensional filter. */
export const INTERPOLATION_SCRATCH_BYTES: i32 = (64 + 8) * 128;

@unmanaged
export class Interpolation {
  to: usize;
  toStride: usize;
  held: usize;
  scratch: usize;
  /** Even, and at most 64. */
  width: i32;
  height: i32;
  depth: i32;
  /** 8 or 4. */
  taps: i32;
  output: Output;
}
