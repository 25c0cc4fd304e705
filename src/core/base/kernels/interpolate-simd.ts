// Fractional sample interpolation for both standards, fused with default weighting, in strips of eight columns.
// The helpers are inlined with constant `taps` and `sink`, so those cost no branch.

import { interpolateNeon } from "./interpolate-neon";
import { BIAS, INTERMEDIATE_STRIDE, Sink } from "./prediction";
import { emitRow, unfiltered } from "./prediction-simd";
import { dot, loadWide, splat16, storeBytes, storeWide, weave, zipHigh16, zipLow16 } from "./vector";

/** A row of a strip, interleaved with the row below for the dot products of the vertical filter. */
const PAIR_BYTES: usize = 32;
const PART_ROW_BYTES: usize = 16;

/** Taps `2 * index` and the next, in every 32-bit lane, scaled as if the samples were `maxDepth` deep. */
/** @inline */
function tapPair(taps: usize, index: usize, depth: i32, maxDepth: i32): v128 {
  const pair = v128.load32_splat(taps + 4 * index);
  return depth === maxDepth ? pair : i16x8.shl(pair, maxDepth - depth);
}

/** @inline */
function dotTwo(a: v128, b: v128, tapsA: v128, tapsB: v128): v128 {
  return i32x4.add(dot(a, tapsA), dot(b, tapsB));
}

/** @inline */
function filteredAcross<Sample>(taps: i32, at: usize, c0: v128, c1: v128, c2: v128, c3: v128, maxDepth: i32): v128 {
  const step = sizeof<Sample>();
  let even = dotTwo(loadWide<Sample>(at), loadWide<Sample>(at + 2 * step), c0, c1);
  let odd = dotTwo(loadWide<Sample>(at + step), loadWide<Sample>(at + 3 * step), c0, c1);
  if (taps === 8) {
    even = i32x4.add(even, dotTwo(loadWide<Sample>(at + 4 * step), loadWide<Sample>(at + 6 * step), c2, c3));
    odd = i32x4.add(odd, dotTwo(loadWide<Sample>(at + 5 * step), loadWide<Sample>(at + 7 * step), c2, c3));
  }
  return i16x8.sub(weave(even, odd, maxDepth - 8), splat16(BIAS));
}

/** The first of two passes, from `pairs` to `end`. */
/** @inline */
function pairRows<Sample>(
  taps: i32,
  pairs: usize,
  end: usize,
  src: usize,
  stride: usize,
  tapsX: usize,
  depth: i32,
  maxDepth: i32,
): void {
  if (tapsX) {
    const c0 = tapPair(tapsX, 0, depth, maxDepth);
    const c1 = tapPair(tapsX, 1, depth, maxDepth);
    const c2 = taps === 8 ? tapPair(tapsX, 2, depth, maxDepth) : c0;
    const c3 = taps === 8 ? tapPair(tapsX, 3, depth, maxDepth) : c0;
    let above = filteredAcross<Sample>(taps, src, c0, c1, c2, c3, maxDepth);
    do {
      src += stride;
      above = storePair(pairs, above, filteredAcross<Sample>(taps, src, c0, c1, c2, c3, maxDepth));
      pairs += PAIR_BYTES;
    } while (pairs !== end);
  } else if (sizeof<Sample>() === 2) {
    let above = unfiltered<Sample>(src, depth);
    do {
      src += stride;
      above = storePair(pairs, above, unfiltered<Sample>(src, depth));
      pairs += PAIR_BYTES;
    } while (pairs !== end);
  }
}

/** Returns `row`. */
/** @inline */
function storePair(at: usize, above: v128, row: v128): v128 {
  v128.store(at, zipLow16(above, row));
  v128.store(at, zipHigh16(above, row), 16);
  return row;
}

/** @inline */
function filteredDown(taps: i32, pairs: usize, c0: v128, c1: v128, c2: v128, c3: v128): v128 {
  let low = dotTwo(v128.load(pairs), v128.load(pairs, 64), c0, c1);
  let high = dotTwo(v128.load(pairs, 16), v128.load(pairs, 80), c0, c1);
  if (taps === 8) {
    low = i32x4.add(low, dotTwo(v128.load(pairs, 128), v128.load(pairs, 192), c2, c3));
    high = i32x4.add(high, dotTwo(v128.load(pairs, 144), v128.load(pairs, 208), c2, c3));
  }
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 6), i32x4.shr_s(high, 6));
}

/** Four rows of one-byte samples, each times its tap. Such sums fit 16 bits. */
/** @inline */
function weighRows(s0: v128, s1: v128, s2: v128, s3: v128, c0: v128, c1: v128, c2: v128, c3: v128): v128 {
  return i16x8.add(i16x8.add(i16x8.mul(s0, c0), i16x8.mul(s1, c1)), i16x8.add(i16x8.mul(s2, c2), i16x8.mul(s3, c3)));
}

/** A strip's only pass, or its second, for which `src` is the pairs. */
/** @inline */
function lastPass<Sample, Out>(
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
  depth: i32,
  maxDepth: i32,
): void {
  const end = dst + usize(height) * dstStride;
  if (hasTwoPasses<Sample>(tapsX, tapsY)) {
    const c0 = v128.load32_splat(tapsY);
    const c1 = v128.load32_splat(tapsY, 4);
    const c2 = taps === 8 ? v128.load32_splat(tapsY, 8) : c0;
    const c3 = taps === 8 ? v128.load32_splat(tapsY, 12) : c0;
    do {
      emitRow<Out>(sink, dst, first, filteredDown(taps, src, c0, c1, c2, c3), depth, 8);
      dst += dstStride;
      first += INTERMEDIATE_STRIDE;
      src += PAIR_BYTES;
    } while (dst !== end);
  } else if (sizeof<Sample>() === 1 && tapsY) {
    const c0 = v128.load16_splat(tapsY);
    const c1 = v128.load16_splat(tapsY, 2);
    const c2 = v128.load16_splat(tapsY, 4);
    const c3 = v128.load16_splat(tapsY, 6);
    const c4 = taps === 8 ? v128.load16_splat(tapsY, 8) : c0;
    const c5 = taps === 8 ? v128.load16_splat(tapsY, 10) : c0;
    const c6 = taps === 8 ? v128.load16_splat(tapsY, 12) : c0;
    const c7 = taps === 8 ? v128.load16_splat(tapsY, 14) : c0;
    // The first rows move through variables. More of them would not fit x86's registers beside the taps.
    let s0 = v128.load8x8_u(src);
    let s1 = v128.load8x8_u(src + srcStride);
    let s2 = v128.load8x8_u(src + 2 * srcStride);
    src += 3 * srcStride;
    do {
      const s3 = v128.load8x8_u(src);
      let sum = weighRows(s0, s1, s2, s3, c0, c1, c2, c3);
      s0 = s1;
      s1 = s2;
      s2 = s3;
      src += srcStride;
      if (taps === 8) {
        const sixth = src + srcStride;
        const seventh = sixth + srcStride;
        const s4 = v128.load8x8_u(src);
        // biome-ignore format: samples and taps in a row
        sum = i16x8.add(sum, weighRows(s4, v128.load8x8_u(sixth), v128.load8x8_u(seventh), v128.load8x8_u(seventh + srcStride), c4, c5, c6, c7));
      }
      emitRow<Out>(sink, dst, first, i16x8.sub(sum, splat16(BIAS)), depth, 8);
      dst += dstStride;
      first += INTERMEDIATE_STRIDE;
    } while (dst !== end);
  } else if (tapsX) {
    const c0 = tapPair(tapsX, 0, depth, maxDepth);
    const c1 = tapPair(tapsX, 1, depth, maxDepth);
    const c2 = taps === 8 ? tapPair(tapsX, 2, depth, maxDepth) : c0;
    const c3 = taps === 8 ? tapPair(tapsX, 3, depth, maxDepth) : c0;
    do {
      emitRow<Out>(sink, dst, first, filteredAcross<Sample>(taps, src, c0, c1, c2, c3, maxDepth), depth, 8);
      dst += dstStride;
      first += INTERMEDIATE_STRIDE;
      src += srcStride;
    } while (dst !== end);
  } else {
    do {
      if (sink === Sink.Round) storeWide<Out>(dst, loadWide<Sample>(src));
      else emitRow<Out>(sink, dst, first, unfiltered<Sample>(src, depth), depth, 8);
      dst += dstStride;
      first += INTERMEDIATE_STRIDE;
      src += srcStride;
    } while (dst !== end);
  }
}

/** @inline */
function copyPart(to: usize, stride: usize, from: usize, bytes: i32, rows: i32): void {
  const end = from + usize(rows) * PART_ROW_BYTES;
  do {
    if (bytes === 4) store<u32>(to, load<u32>(from));
    else if (bytes === 8) store<u64>(to, load<u64>(from));
    else storeBytes(to, v128.load(from), bytes);
    to += stride;
    from += PART_ROW_BYTES;
  } while (from !== end);
}

/** @inline */
function hasTwoPasses<Sample>(tapsX: usize, tapsY: usize): bool {
  return tapsY !== 0 && (sizeof<Sample>() === 2 || tapsX !== 0);
}

/**
 * Interpolates a block of `Sample`s into `Out`s, or into an intermediate block. `tapsX` and `tapsY` are 0 at a whole
 * position; `src` is the first sample that they touch. `first` is the intermediate block for `Sink.Average`. Unless
 * `isExact`, rows are written up to a multiple of eight. `pairs` has room for PAIR_BYTES for each row that is read.
 * `maxDepth` is a constant no less than `depth`, which spares the horizontal filter a shift by a variable.
 */
/** @inline */
export function interpolateSimd<Sample, Out>(
  taps: i32,
  isExact: bool,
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
  depth: i32,
  maxDepth: i32,
  pairs: usize,
): void {
  if (ARM) {
    // biome-ignore format: the same list
    interpolateNeon<Sample, Out>(taps, isExact, sink, dst, dstStride, first, src, srcStride, width, height, tapsX, tapsY, depth, maxDepth, pairs);
    return;
  }
  const isPaired = hasTwoPasses<Sample>(tapsX, tapsY);
  const pairsEnd = pairs + usize(height + taps - 2) * PAIR_BYTES;
  do {
    if (isPaired) pairRows<Sample>(taps, pairs, pairsEnd, src, srcStride, tapsX, depth, maxDepth);
    const from = isPaired ? pairs : src;
    // A strip that is not wanted whole is made in the room of the pairs that have been read, and copied from there.
    const isPart = isExact && width < 8 && sink !== Sink.Keep;
    const to = isPart ? pairs : dst;
    const toStride = isPart ? PART_ROW_BYTES : dstStride;
    // biome-ignore format: one call for each constant
    if (sink === Sink.Keep) lastPass<Sample, Out>(taps, Sink.Keep, to, toStride, 0, from, srcStride, height, tapsX, tapsY, depth, maxDepth);
    else if (sink === Sink.Round) lastPass<Sample, Out>(taps, Sink.Round, to, toStride, 0, from, srcStride, height, tapsX, tapsY, depth, maxDepth);
    else lastPass<Sample, Out>(taps, Sink.Average, to, toStride, first, from, srcStride, height, tapsX, tapsY, depth, maxDepth);
    if (isPart) copyPart(dst, dstStride, pairs, width << alignof<Out>(), height);
    dst += sizeof<Out>() === 2 || sink === Sink.Keep ? 16 : 8;
    first += 16;
    src += 8 * sizeof<Sample>();
    width -= 8;
  } while (width > 0);
}
