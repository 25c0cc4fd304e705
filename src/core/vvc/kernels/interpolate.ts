// Fractional sample interpolation (8.5.6.3), with the default weighting fused in.

import { clip3 } from "../../base/math";
import { BIAS, depthOf, INTERMEDIATE_STRIDE, Sink, TILE_SIZE } from "./intermediate";
import { interpolateSimd } from "./interpolate-simd";
import { temporary } from "./scratch";

const ROW_BYTES: usize = usize(TILE_SIZE) * 2;

/** @inline */
function emit<Sample>(sink: Sink, dst: usize, first: usize, value: i32): void {
  const depth = depthOf<Sample>();
  if (sink === Sink.Keep) {
    store<i16>(dst, value - BIAS);
  } else {
    const other = sink === Sink.Round ? value : i32(load<i16>(first)) + BIAS;
    store<u16>(dst, clip3(0, (1 << depth) - 1, (value + other + (1 << (14 - depth))) >> (15 - depth)));
  }
}

/** Filters `Input` values that lie `step` bytes apart. `taps` 0 only scales them. */
/** @inline */
function filterInto<Sample, Input>(
  taps: i32,
  sink: Sink,
  shift: i32,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  step: usize,
  width: i32,
  height: i32,
  weights: usize,
): void {
  const c0 = taps ? i32(load<i16>(weights)) : 64;
  const c1 = i32(load<i16>(weights, 2));
  const c2 = i32(load<i16>(weights, 4));
  const c3 = i32(load<i16>(weights, 6));
  const c4 = i32(load<i16>(weights, 8));
  const c5 = i32(load<i16>(weights, 10));
  const c6 = i32(load<i16>(weights, 12));
  const c7 = i32(load<i16>(weights, 14));
  for (let y = 0; y < height; y++) {
    for (let x: usize = 0; x < usize(width); x++) {
      const at = src + x * sizeof<Input>();
      let sum = c0 * i32(load<Input>(at));
      if (taps >= 4) {
        sum +=
          c1 * i32(load<Input>(at + step)) +
          c2 * i32(load<Input>(at + 2 * step)) +
          c3 * i32(load<Input>(at + 3 * step));
      }
      if (taps === 8) {
        sum += c4 * i32(load<Input>(at + 4 * step)) + c5 * i32(load<Input>(at + 5 * step));
        sum += c6 * i32(load<Input>(at + 6 * step)) + c7 * i32(load<Input>(at + 7 * step));
      }
      // The values of a first pass carry the bias, and the taps sum to 64.
      emit<Sample>(sink, dst + 2 * x, first + 2 * x, (sum >> shift) + (isSigned<Input>() ? BIAS : 0));
    }
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    src += srcStride;
  }
}

/** Has `filterInto` compiled once for each sink. */
/** @inline */
function filter<Sample, Input>(
  taps: i32,
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  step: usize,
  width: i32,
  height: i32,
  weights: usize,
): void {
  const shift = isSigned<Input>() ? 6 : depthOf<Sample>() - 8;
  if (sink === Sink.Keep) {
    filterInto<Sample, Input>(
      taps,
      Sink.Keep,
      shift,
      dst,
      dstStride,
      first,
      src,
      srcStride,
      step,
      width,
      height,
      weights,
    );
  } else if (sink === Sink.Round) {
    filterInto<Sample, Input>(
      taps,
      Sink.Round,
      shift,
      dst,
      dstStride,
      first,
      src,
      srcStride,
      step,
      width,
      height,
      weights,
    );
  } else {
    filterInto<Sample, Input>(
      taps,
      Sink.Average,
      shift,
      dst,
      dstStride,
      first,
      src,
      srcStride,
      step,
      width,
      height,
      weights,
    );
  }
}

/** @inline */
function interpolateScalar<Sample>(
  taps: i32,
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
  const step = sizeof<Sample>();
  if (tapsX && tapsY) {
    const rows = temporary();
    filterInto<Sample, Sample>(
      taps,
      Sink.Keep,
      depthOf<Sample>() - 8,
      rows,
      ROW_BYTES,
      0,
      src,
      srcStride,
      step,
      width,
      height + taps - 1,
      tapsX,
    );
    filter<Sample, i16>(taps, sink, dst, dstStride, first, rows, ROW_BYTES, ROW_BYTES, width, height, tapsY);
  } else if (tapsX) {
    filter<Sample, Sample>(taps, sink, dst, dstStride, first, src, srcStride, step, width, height, tapsX);
  } else if (tapsY) {
    filter<Sample, Sample>(taps, sink, dst, dstStride, first, src, srcStride, srcStride, width, height, tapsY);
  } else {
    filter<Sample, Sample>(0, sink, dst, dstStride, first, src, srcStride, 0, width, height, 0);
  }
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
