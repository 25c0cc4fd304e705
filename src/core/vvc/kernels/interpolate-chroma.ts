// Chroma interpolation in both directions at once. Four taps are few enough to keep the rows between them in registers.

import { BIAS, INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import { emitRow } from "../../base/kernels/prediction-simd";
import { dot, loadWide, splat16, weave, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { depthOf } from "./intermediate";

/** @inline */
function across<Sample>(at: usize, c0: v128, c1: v128): v128 {
  const step = sizeof<Sample>();
  const even = i32x4.add(dot(loadWide<Sample>(at), c0), dot(loadWide<Sample>(at + 2 * step), c1));
  const odd = i32x4.add(dot(loadWide<Sample>(at + step), c0), dot(loadWide<Sample>(at + 3 * step), c1));
  return weave(even, odd, depthOf<Sample>() - 8);
}

/** @inline */
function down(upper: v128, lower: v128, c0: v128, c1: v128): v128 {
  return i32x4.shr_s(i32x4.add(dot(upper, c0), dot(lower, c1)), 6);
}

/** Eight columns. Each row is interleaved with the one above it, and that pair serves two rows of the result. */
// biome-ignore format: a long list
/** @inline */
function strip<Sample>(
  sink: Sink, dst: usize, dstStride: usize, first: usize, src: usize, stride: usize, height: i32,
  x0: v128, x1: v128, y0: v128, y1: v128,
): void {
  const top = across<Sample>(src, x0, x1);
  const next = across<Sample>(src + stride, x0, x1);
  src += 2 * stride;
  let above = across<Sample>(src, x0, x1);
  let olderLow = zipLow16(top, next);
  let olderHigh = zipHigh16(top, next);
  let oldLow = zipLow16(next, above);
  let oldHigh = zipHigh16(next, above);
  const end = dst + usize(height) * dstStride;
  do {
    src += stride;
    const row = across<Sample>(src, x0, x1);
    const low = zipLow16(above, row);
    const high = zipHigh16(above, row);
    // Four taps keep within 16 bits, so the bias can wait.
    const value = i16x8.narrow_i32x4_s(down(olderLow, low, y0, y1), down(olderHigh, high, y0, y1));
    emitRow<u16>(sink, dst, first, i16x8.sub(value, splat16(BIAS)), depthOf<Sample>(), 8);
    above = row;
    olderLow = oldLow;
    olderHigh = oldHigh;
    oldLow = low;
    oldHigh = high;
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
  } while (dst !== end);
}

/** As `interpolateChroma`, with SIMD and taps for both directions. */
// biome-ignore format: one call for each constant
/** @noinline */
export function interpolateBothWays<Sample>(
  sink: Sink, dst: usize, dstStride: usize, first: usize, src: usize, stride: usize,
  width: i32, height: i32, tapsX: usize, tapsY: usize,
): void {
  const x0 = v128.load32_splat(tapsX);
  const x1 = v128.load32_splat(tapsX, 4);
  const y0 = v128.load32_splat(tapsY);
  const y1 = v128.load32_splat(tapsY, 4);
  do {
    if (sink === Sink.Keep) strip<Sample>(Sink.Keep, dst, dstStride, 0, src, stride, height, x0, x1, y0, y1);
    else if (sink === Sink.Round) strip<Sample>(Sink.Round, dst, dstStride, 0, src, stride, height, x0, x1, y0, y1);
    else strip<Sample>(Sink.Average, dst, dstStride, first, src, stride, height, x0, x1, y0, y1);
    dst += 16;
    first += 16;
    src += 8 * sizeof<Sample>();
    width -= 8;
  } while (width > 0);
}
