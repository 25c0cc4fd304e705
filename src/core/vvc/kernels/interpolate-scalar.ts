// Interpolation in strips of four columns, a 64-bit word at a time. Helpers inline with constant `taps` and `sink`.

import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import {
  each16,
  evenLanes,
  flipLift,
  joinLanes,
  LIFT,
  loadFour,
  meanWord,
  oddLanes,
  quarterSum,
  roundWord,
  tapAt,
} from "../../base/kernels/words";
import { depthOf } from "./intermediate";
import { temporary } from "./scratch";

/** The sink of the first of two passes. */
const SPLIT: Sink = Sink.Average + 1;
/** That pass keeps each row of a strip as two words of 32-bit lanes. */
const SPLIT_ROW_BYTES: usize = 16;
const WIDENED: usize = 72 * SPLIT_ROW_BYTES;
const WIDENED_STRIDE: usize = 144;

/** @inline */
function emit(sink: Sink, depth: i32, dst: usize, first: usize, lifted: u64): void {
  if (sink === SPLIT) {
    store<u64>(dst, evenLanes(lifted));
    store<u64>(dst, oddLanes(lifted), 8);
  } else if (sink === Sink.Keep) {
    store<u64>(dst, flipLift(lifted));
  } else {
    store<u64>(dst, roundWord(sink === Sink.Round ? lifted : meanWord(lifted, flipLift(load<u64>(first))), depth));
  }
}

/** One pass over 10-bit samples that lie `step` bytes apart. */
/** @inline */
function filterSamples(
  taps: i32,
  sink: Sink,
  depth: i32,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  step: usize,
  height: i32,
  weights: usize,
): void {
  const middle = taps >> 1;
  const near0 = tapAt(weights, middle - 1);
  const near1 = tapAt(weights, middle);
  const mid0 = tapAt(weights, middle - 2);
  const mid1 = tapAt(weights, middle + 1);
  const far0 = taps >= 6 ? tapAt(weights, middle - 3) : 0;
  const far1 = taps >= 6 ? tapAt(weights, middle + 2) : 0;
  const end0 = taps === 8 ? tapAt(weights, 0) : 0;
  const end1 = taps === 8 ? tapAt(weights, 7) : 0;
  do {
    let outer = mid0 * load<u64>(src + usize(middle - 2) * step) + mid1 * load<u64>(src + usize(middle + 1) * step);
    if (taps >= 6)
      outer += far0 * load<u64>(src + usize(middle - 3) * step) + far1 * load<u64>(src + usize(middle + 2) * step);
    if (taps === 8) outer += end0 * load<u64>(src) + end1 * load<u64>(src + 7 * step);
    const samples0 = load<u64>(src + usize(middle - 1) * step);
    emit(sink, depth, dst, first, quarterSum(outer, near0, samples0, near1, load<u64>(src + usize(middle) * step)));
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    src += srcStride;
  } while (--height);
}

/** The second pass. The taps sum to 64, so the lift survives it. */
/** @inline */
function filterSplitRows(
  taps: i32,
  sink: Sink,
  depth: i32,
  dst: usize,
  dstStride: usize,
  first: usize,
  rows: usize,
  height: i32,
  weights: usize,
): void {
  const c0 = tapAt(weights, 0);
  const c1 = tapAt(weights, 1);
  const c2 = tapAt(weights, 2);
  const c3 = tapAt(weights, 3);
  const c4 = taps >= 6 ? tapAt(weights, 4) : 0;
  const c5 = taps >= 6 ? tapAt(weights, 5) : 0;
  const c6 = taps === 8 ? tapAt(weights, 6) : 0;
  const c7 = taps === 8 ? tapAt(weights, 7) : 0;
  do {
    let even = c0 * load<u64>(rows) + c1 * load<u64>(rows, 16) + c2 * load<u64>(rows, 32) + c3 * load<u64>(rows, 48);
    if (taps >= 6) even += c4 * load<u64>(rows, 64) + c5 * load<u64>(rows, 80);
    if (taps === 8) even += c6 * load<u64>(rows, 96) + c7 * load<u64>(rows, 112);
    // This row is spent. Storing the sum in it makes V8 finish one half before it loads the other, and not spill.
    if (taps >= 6) store<u64>(rows, even);
    let odd = c0 * load<u64>(rows, 8) + c1 * load<u64>(rows, 24) + c2 * load<u64>(rows, 40) + c3 * load<u64>(rows, 56);
    if (taps >= 6) odd += c4 * load<u64>(rows, 72) + c5 * load<u64>(rows, 88);
    if (taps === 8) odd += c6 * load<u64>(rows, 104) + c7 * load<u64>(rows, 120);
    emit(sink, depth, dst, first, joinLanes(even, odd, 6));
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    rows += SPLIT_ROW_BYTES;
  } while (--height);
}

/** @inline */
function scaleSamples<Sample>(
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  height: i32,
): void {
  do {
    const samples = loadFour<Sample>(src);
    if (sink === Sink.Round) store<u64>(dst, samples >> (10 - depthOf<Sample>()));
    else emit(sink, depthOf<Sample>(), dst, first, (samples << 4) + each16(LIFT));
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    src += srcStride;
  } while (--height);
}

/** Copies one-byte samples to 10 bits, at WIDENED_STRIDE. */
function widen(src: usize, stride: usize, width: i32, height: i32): usize {
  let dst = temporary() + WIDENED;
  do {
    let x: usize = 0;
    do {
      store<u64>(dst + 2 * x, loadFour<u8>(src + x));
      x += 4;
    } while (x < usize(width));
    dst += WIDENED_STRIDE;
    src += stride;
  } while (--height);
  return temporary() + WIDENED;
}

/** @inline */
function strip<Sample>(
  taps: i32,
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  height: i32,
  tapsX: usize,
  tapsY: usize,
): void {
  const depth = depthOf<Sample>();
  if (tapsX && tapsY) filterSplitRows(taps, sink, depth, dst, dstStride, first, temporary(), height, tapsY);
  else if (tapsX) filterSamples(taps, sink, depth, dst, dstStride, first, src, srcStride, 2, height, tapsX);
  else if (tapsY) filterSamples(taps, sink, depth, dst, dstStride, first, src, srcStride, srcStride, height, tapsY);
  else scaleSamples<Sample>(sink, dst, dstStride, first, src, srcStride, height);
}

/** @inline */
export function interpolateScalar<Sample>(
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
  let stripBytes = 4 * sizeof<Sample>();
  if (sizeof<Sample>() === 1 && (tapsX | tapsY) !== 0) {
    src = widen(src, srcStride, tapsX ? width + taps - 1 : width, tapsY ? height + taps - 1 : height);
    srcStride = WIDENED_STRIDE;
    stripBytes = 8;
  }
  do {
    if (tapsX && tapsY)
      filterSamples(taps, SPLIT, 0, temporary(), SPLIT_ROW_BYTES, 0, src, srcStride, 2, height + taps - 1, tapsX);
    if (sink === Sink.Keep) strip<Sample>(taps, Sink.Keep, dst, dstStride, first, src, srcStride, height, tapsX, tapsY);
    else if (sink === Sink.Round)
      strip<Sample>(taps, Sink.Round, dst, dstStride, first, src, srcStride, height, tapsX, tapsY);
    else strip<Sample>(taps, Sink.Average, dst, dstStride, first, src, srcStride, height, tapsX, tapsY);
    dst += 8;
    first += 8;
    src += stripBytes;
    width -= 4;
  } while (width > 0);
}

/** Both passes for a 4x4 block, into an intermediate block. */
/** @inline */
export function interpolateSubblockScalar<Sample>(
  taps: i32,
  dst: usize,
  src: usize,
  stride: usize,
  tapsX: usize,
  tapsY: usize,
): void {
  if (sizeof<Sample>() === 1) {
    src = widen(src, stride, taps + 3, taps + 3);
    stride = WIDENED_STRIDE;
  }
  filterSamples(taps, SPLIT, 0, temporary(), SPLIT_ROW_BYTES, 0, src, stride, 2, taps + 3, tapsX);
  filterSplitRows(taps, Sink.Keep, 0, dst, INTERMEDIATE_STRIDE, 0, temporary(), 4, tapsY);
}
