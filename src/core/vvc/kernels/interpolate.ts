// Fractional sample interpolation (8.5.6.3), with the default weighting fused in.

import { interpolateSimd } from "../../base/kernels/interpolate-simd";
import { Sink } from "../../base/kernels/prediction";
import { depthOf } from "./intermediate";
import { interpolateBothWays } from "./interpolate-chroma";
import { interpolateScalar } from "./interpolate-scalar";
import { temporary } from "./scratch";

/** @inline */
function interpolate<Sample>(
  taps: i32,
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  tapsX: usize,
  tapsY: usize,
): void {
  const depth = depthOf<Sample>();
  if (SIMD)
    interpolateSimd<Sample, u16>(
      taps,
      false,
      sink,
      dst,
      dstStride,
      first,
      src,
      stride,
      width,
      height,
      tapsX,
      tapsY,
      depth,
      depth,
      temporary(),
    );
  else interpolateScalar<Sample>(taps, sink, dst, dstStride, first, src, stride, width, height, tapsX, tapsY);
}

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
  interpolate<Sample>(8, sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
}

// biome-ignore format: a long list
/** @noinline */
function interpolateFourTaps<Sample>(
  sink: Sink, dst: usize, dstStride: usize, first: usize, src: usize, srcStride: usize,
  width: i32, height: i32, tapsX: usize, tapsY: usize,
): void {
  interpolate<Sample>(4, sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
}

/** As `interpolateLuma`, with four taps. */
/** @inline */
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
  if (SIMD && !ARM && tapsX && tapsY)
    interpolateBothWays<Sample>(sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
  else interpolateFourTaps<Sample>(sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY);
}
