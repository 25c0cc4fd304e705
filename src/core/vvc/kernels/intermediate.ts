// Inter predictions before weighting: 14-bit values in 16-bit blocks of a fixed stride.

/** Taken off every value, because two passes of a filter can exceed 32767. */
export const BIAS: i32 = 8192;
/** Larger blocks are predicted in tiles of this size. */
export const TILE_SIZE: i32 = 64;
export const INTERMEDIATE_STRIDE: usize = 144;
/** A block starts this far into its buffer, which leaves room for the ring that optical flow reads. */
export const INTERMEDIATE_ORIGIN: usize = INTERMEDIATE_STRIDE + 16;
export const INTERMEDIATE_BYTES: usize = INTERMEDIATE_STRIDE * usize(TILE_SIZE + 2);

/**
 * Inter kernels take one-byte samples for 8 bits deep and two-byte samples for 10, because engines compile a shift
 * by a variable to several instructions. Nine-bit references reach them doubled.
 */
/** @inline */
export function depthOf<Sample>(): i32 {
  return sizeof<Sample>() === 1 ? 8 : 10;
}

/** What interpolation does with its result. */
export const enum Sink {
  /** Stores it as an intermediate block. */
  Keep,
  /** Rounds it to samples. */
  Round,
  /** Averages it with an intermediate block, to samples. */
  Average,
  /** Not for callers: keeps it between the two passes of the scalar form. */
  Split,
}
