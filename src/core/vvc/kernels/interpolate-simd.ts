// Interpolation in strips of eight columns. The helpers are inlined with constant `taps` and `sink`.

import { loadWide, splat16, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { BIAS, depthOf, INTERMEDIATE_STRIDE, Sink } from "./intermediate";
import { dot, weave } from "./lanes";
import { temporary } from "./scratch";

/** @inline */
function emit<Sample>(sink: Sink, dst: usize, first: usize, value: v128): void {
  if (sink === Sink.Keep) {
    v128.store(dst, value);
  } else {
    // Saturation at 32767 is the upper clip of the result.
    const sum = i16x8.add_sat_s(value, sink === Sink.Round ? value : v128.load(first));
    const rounded = i16x8.add_sat_s(sum, splat16(2 * BIAS + (1 << (14 - depthOf<Sample>()))));
    v128.store(dst, i16x8.max_s(i16x8.shr_s(rounded, 15 - depthOf<Sample>()), splat16(0)));
  }
}

/** @inline */
function unfiltered<Sample>(at: usize): v128 {
  return i16x8.sub(i16x8.shl(loadWide<Sample>(at), 14 - depthOf<Sample>()), splat16(BIAS));
}

/** @inline */
function filteredAcross<Sample>(taps: i32, at: usize, c0: v128, c1: v128, c2: v128, c3: v128): v128 {
  const step = sizeof<Sample>();
  let even = i32x4.add(dot(loadWide<Sample>(at), c0), dot(loadWide<Sample>(at + 2 * step), c1));
  let odd = i32x4.add(dot(loadWide<Sample>(at + step), c0), dot(loadWide<Sample>(at + 3 * step), c1));
  if (taps === 8) {
    even = i32x4.add(
      even,
      i32x4.add(dot(loadWide<Sample>(at + 4 * step), c2), dot(loadWide<Sample>(at + 6 * step), c3)),
    );
    odd = i32x4.add(odd, i32x4.add(dot(loadWide<Sample>(at + 5 * step), c2), dot(loadWide<Sample>(at + 7 * step), c3)));
  }
  return i16x8.sub(weave(even, odd, depthOf<Sample>() - 8), splat16(BIAS));
}

/** A strip with no vertical filter. */
/** @inline */
function stripAcross<Sample>(
  taps: i32,
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  srcStride: usize,
  height: i32,
  tapsX: usize,
): void {
  const end = src + usize(height) * srcStride;
  if (tapsX) {
    const c0 = v128.load32_splat(tapsX);
    const c1 = v128.load32_splat(tapsX, 4);
    const c2 = taps === 8 ? v128.load32_splat(tapsX, 8) : c0;
    const c3 = taps === 8 ? v128.load32_splat(tapsX, 12) : c0;
    do {
      emit<Sample>(sink, dst, first, filteredAcross<Sample>(taps, src, c0, c1, c2, c3));
      dst += dstStride;
      first += INTERMEDIATE_STRIDE;
      src += srcStride;
    } while (src !== end);
  } else {
    do {
      if (sink === Sink.Round) v128.store(dst, loadWide<Sample>(src));
      else emit<Sample>(sink, dst, first, unfiltered<Sample>(src));
      dst += dstStride;
      first += INTERMEDIATE_STRIDE;
      src += srcStride;
    } while (src !== end);
  }
}

/** The first of two passes: stores each row of a strip interleaved with the next, 32 bytes to a pair. */
/** @inline */
function pairRows<Sample>(taps: i32, pairs: usize, src: usize, srcStride: usize, height: i32, tapsX: usize): void {
  const end = pairs + usize((height + taps - 2) << 5);
  if (tapsX) {
    const c0 = v128.load32_splat(tapsX);
    const c1 = v128.load32_splat(tapsX, 4);
    const c2 = taps === 8 ? v128.load32_splat(tapsX, 8) : c0;
    const c3 = taps === 8 ? v128.load32_splat(tapsX, 12) : c0;
    let above = filteredAcross<Sample>(taps, src, c0, c1, c2, c3);
    do {
      src += srcStride;
      const row = filteredAcross<Sample>(taps, src, c0, c1, c2, c3);
      v128.store(pairs, zipLow16(above, row));
      v128.store(pairs, zipHigh16(above, row), 16);
      above = row;
      pairs += 32;
    } while (pairs !== end);
  } else {
    let above = unfiltered<Sample>(src);
    do {
      src += srcStride;
      const row = unfiltered<Sample>(src);
      v128.store(pairs, zipLow16(above, row));
      v128.store(pairs, zipHigh16(above, row), 16);
      above = row;
      pairs += 32;
    } while (pairs !== end);
  }
}

/** @inline */
function stripDown<Sample>(
  taps: i32,
  sink: Sink,
  dst: usize,
  dstStride: usize,
  first: usize,
  pairs: usize,
  height: i32,
  tapsY: usize,
): void {
  const c0 = v128.load32_splat(tapsY);
  const c1 = v128.load32_splat(tapsY, 4);
  const c2 = taps === 8 ? v128.load32_splat(tapsY, 8) : c0;
  const c3 = taps === 8 ? v128.load32_splat(tapsY, 12) : c0;
  const end = pairs + usize(height << 5);
  do {
    let low = i32x4.add(dot(v128.load(pairs), c0), dot(v128.load(pairs, 64), c1));
    let high = i32x4.add(dot(v128.load(pairs, 16), c0), dot(v128.load(pairs, 80), c1));
    if (taps === 8) {
      low = i32x4.add(low, i32x4.add(dot(v128.load(pairs, 128), c2), dot(v128.load(pairs, 192), c3)));
      high = i32x4.add(high, i32x4.add(dot(v128.load(pairs, 144), c2), dot(v128.load(pairs, 208), c3)));
    }
    emit<Sample>(sink, dst, first, i16x8.narrow_i32x4_s(i32x4.shr_s(low, 6), i32x4.shr_s(high, 6)));
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    pairs += 32;
  } while (pairs !== end);
}

/** @inline */
export function interpolateSimd<Sample>(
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
  const pairs = temporary();
  do {
    if (tapsY) {
      pairRows<Sample>(taps, pairs, src, srcStride, height, tapsX);
      if (sink === Sink.Keep) stripDown<Sample>(taps, Sink.Keep, dst, dstStride, first, pairs, height, tapsY);
      else if (sink === Sink.Round) stripDown<Sample>(taps, Sink.Round, dst, dstStride, first, pairs, height, tapsY);
      else stripDown<Sample>(taps, Sink.Average, dst, dstStride, first, pairs, height, tapsY);
    } else if (sink === Sink.Keep) {
      stripAcross<Sample>(taps, Sink.Keep, dst, dstStride, first, src, srcStride, height, tapsX);
    } else if (sink === Sink.Round) {
      stripAcross<Sample>(taps, Sink.Round, dst, dstStride, first, src, srcStride, height, tapsX);
    } else {
      stripAcross<Sample>(taps, Sink.Average, dst, dstStride, first, src, srcStride, height, tapsX);
    }
    dst += 16;
    first += 16;
    src += 8 * sizeof<Sample>();
    width -= 8;
  } while (width > 0);
}
