// Inter predictions before weighting: 14-bit values in 16-bit blocks of a fixed stride.

/** Taken off every value, because two passes of a filter can exceed 32767. */
export const BIAS: i32 = 8192;
/** Holds 64 values, and the ring that VVC's optical flow reads. */
export const INTERMEDIATE_STRIDE: usize = 144;

/** What interpolation does with its result. */
export const enum Sink {
  /** Rounds it to samples. */
  Round,
  /** Stores it as an intermediate block. */
  Keep,
  /** Averages it with an intermediate block, to samples. */
  Average,
  /** HEVC, for two blocks at whole positions: averages its samples with those in the destination. */
  Blend,
}
