// Fractional sample interpolation (8.5.6.3), with the default weighting fused in.

import { Sink } from "./intermediate";
import { interpolateScalar } from "./interpolate-scalar";
import { interpolateSimd } from "./interpolate-simd";

/**
 * Interpolates a block of at most TILE_SIZE each way into 16-bit values, and may write rows up to eight wide.
 * `tapsX` and `tapsY` are 0 at a whole position; `src` is the first sample that they touch. `first` is the
 * intermediate block for `Sink.Average`.
 */
export function interpolateLuma<Sample>(
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  tapsX: usize,
  tapsY: usize,
): void {
  if (SIMD) interpolateSimd<Sample>(8, sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
  else interpolateScalar<Sample>(8, sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
}

/** As `interpolateLuma`, with four taps. */
export function interpolateChroma<Sample>(
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  tapsX: usize,
  tapsY: usize,
): void {
  if (SIMD) interpolateSimd<Sample>(4, sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
  else interpolateScalar<Sample>(4, sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
}
