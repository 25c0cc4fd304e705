// The interpolation of interpolate-simd.ts with widening products, each of which NEON adds up in one instruction.
// One-byte samples are made signed first. Since the taps add up to 64, that also takes BIAS off the sum.
import { BIAS, INTERMEDIATE_STRIDE, Sink } from "./prediction";
import { emitRow, unfiltered } from "./prediction-simd";
import { loadWide, splat16, storeBytes, storeSome } from "./vector";

/** A row of a strip between the two passes. */
const ROW_BYTES: usize = 16;

/** @inline */
function flipSigns(bytes: v128): v128 {
  return v128.xor(bytes, i8x16.splat(-128));
}

/** @inline */
function emit<Out>(sink: Sink, dst: usize, first: usize, value: v128, depth: i32, count: i32): void {
  if (sink === Sink.Keep || sizeof<Out>() === 2) {
    emitRow<Out>(sink, dst, first, value, depth, count);
    return;
  }
  // A product in Q15 with a power of two is a rounding shift.
  const sum = sink === Sink.Round ? value : i16x8.add_sat_s(value, v128.load(first));
  const rounded = i16x8.q15mulr_sat_s(sum, sink === Sink.Round ? i16x8.splat(1 << 9) : i16x8.splat(1 << 8));
  const bytes = flipSigns(i8x16.narrow_i16x8_s(rounded, i16x8.splat(0)));
  if (count >= 8) v128.store64_lane(dst, bytes, 0);
  else storeBytes(dst, bytes, count & 6);
}

/** A tap in each lane of the samples' size, scaled as if the samples were `maxDepth` deep. */
/** @inline */
function tapAt<Sample>(taps: i32, at: usize, index: i32, depth: i32, maxDepth: i32): v128 {
  if (index >= taps) return i16x8.splat(0);
  if (sizeof<Sample>() === 1) return v128.load8_splat(at + usize(2 * index));
  const tap = v128.load16_splat(at + usize(2 * index));
  return depth === maxDepth ? tap : i16x8.shl(tap, maxDepth - depth);
}

/** @inline */
function addBytes(sum: v128, bytes: v128, tap: v128): v128 {
  return i16x8.add(sum, i16x8.extmul_low_i8x16_s(bytes, tap));
}

/** The sum of eight or four vectors of samples, each times its tap. Sums of 16-bit values are shifted back to 16 bits. */
// biome-ignore format: samples and taps in rows
/** @inline */
function filtered<Sample>(
  taps: i32, shift: i32,
  s0: v128, s1: v128, s2: v128, s3: v128, s4: v128, s5: v128, s6: v128, s7: v128,
  c0: v128, c1: v128, c2: v128, c3: v128, c4: v128, c5: v128, c6: v128, c7: v128,
): v128 {
  if (sizeof<Sample>() === 1) {
    const sum = addBytes(addBytes(addBytes(i16x8.extmul_low_i8x16_s(s0, c0), s1, c1), s2, c2), s3, c3);
    return taps === 8 ? addBytes(addBytes(addBytes(addBytes(sum, s4, c4), s5, c5), s6, c6), s7, c7) : sum;
  }
  let low = addLow(addLow(addLow(i32x4.extmul_low_i16x8_s(s0, c0), s1, c1), s2, c2), s3, c3);
  let high = addHigh(addHigh(addHigh(i32x4.extmul_high_i16x8_s(s0, c0), s1, c1), s2, c2), s3, c3);
  if (taps === 8) {
    low = addLow(addLow(addLow(addLow(low, s4, c4), s5, c5), s6, c6), s7, c7);
    high = addHigh(addHigh(addHigh(addHigh(high, s4, c4), s5, c5), s6, c6), s7, c7);
  }
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** @inline */
function addLow(sum: v128, samples: v128, tap: v128): v128 {
  return i32x4.add(sum, i32x4.extmul_low_i16x8_s(samples, tap));
}

/** @inline */
function addHigh(sum: v128, samples: v128, tap: v128): v128 {
  return i32x4.add(sum, i32x4.extmul_high_i16x8_s(samples, tap));
}

/** The eight samples from `index` on, of the sixteen in `a`, or for two-byte samples in `a` and `b`. */
/** @inline */
function slid<Sample>(a: v128, b: v128, index: i32): v128 {
  if (sizeof<Sample>() === 1) {
    if (index === 1) return i8x16.shuffle(a, a, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0);
    if (index === 2) return i16x8.shuffle(a, a, 1, 2, 3, 4, 5, 6, 7, 0);
    if (index === 3) return i8x16.shuffle(a, a, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2);
    if (index === 4) return i16x8.shuffle(a, a, 2, 3, 4, 5, 6, 7, 0, 1);
    if (index === 5) return i8x16.shuffle(a, a, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4);
    if (index === 6) return i16x8.shuffle(a, a, 3, 4, 5, 6, 7, 0, 1, 2);
    return i8x16.shuffle(a, a, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6);
  }
  if (index === 1) return i16x8.shuffle(a, b, 1, 2, 3, 4, 5, 6, 7, 8);
  if (index === 2) return i16x8.shuffle(a, b, 2, 3, 4, 5, 6, 7, 8, 9);
  if (index === 3) return i16x8.shuffle(a, b, 3, 4, 5, 6, 7, 8, 9, 10);
  if (index === 4) return i16x8.shuffle(a, b, 4, 5, 6, 7, 8, 9, 10, 11);
  if (index === 5) return i16x8.shuffle(a, b, 5, 6, 7, 8, 9, 10, 11, 12);
  if (index === 6) return i16x8.shuffle(a, b, 6, 7, 8, 9, 10, 11, 12, 13);
  return i16x8.shuffle(a, b, 7, 8, 9, 10, 11, 12, 13, 14);
}

/** The horizontal filter, or none, down a strip. */
// biome-ignore format: samples and taps in rows
/** @inline */
function across<Sample, Out>(
  taps: i32, sink: Sink, dst: usize, dstStride: usize, first: usize, src: usize, srcStride: usize,
  count: i32, rows: i32, tapsX: usize, depth: i32, maxDepth: i32,
): void {
  const end = dst + usize(rows) * dstStride;
  if (!tapsX) {
    do {
      if (sink === Sink.Round) storeSome<Out>(dst, loadWide<Sample>(src), count);
      else emit<Out>(sink, dst, first, unfiltered<Sample>(src, depth), depth, count);
      dst += dstStride;
      first += INTERMEDIATE_STRIDE;
      src += srcStride;
    } while (dst !== end);
    return;
  }
  const c0 = tapAt<Sample>(taps, tapsX, 0, depth, maxDepth), c1 = tapAt<Sample>(taps, tapsX, 1, depth, maxDepth);
  const c2 = tapAt<Sample>(taps, tapsX, 2, depth, maxDepth), c3 = tapAt<Sample>(taps, tapsX, 3, depth, maxDepth);
  const c4 = tapAt<Sample>(taps, tapsX, 4, depth, maxDepth), c5 = tapAt<Sample>(taps, tapsX, 5, depth, maxDepth);
  const c6 = tapAt<Sample>(taps, tapsX, 6, depth, maxDepth), c7 = tapAt<Sample>(taps, tapsX, 7, depth, maxDepth);
  do {
    const a = sizeof<Sample>() === 1 ? flipSigns(v128.load(src)) : v128.load(src);
    const b = sizeof<Sample>() === 1 ? a : v128.load(src, 16);
    const sum = filtered<Sample>(
      taps, maxDepth - 8,
      a, slid<Sample>(a, b, 1), slid<Sample>(a, b, 2), slid<Sample>(a, b, 3),
      slid<Sample>(a, b, 4), slid<Sample>(a, b, 5), slid<Sample>(a, b, 6), slid<Sample>(a, b, 7),
      c0, c1, c2, c3, c4, c5, c6, c7,
    );
    emit<Out>(sink, dst, first, sizeof<Sample>() === 1 ? sum : i16x8.sub(sum, splat16(BIAS)), depth, count);
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    src += srcStride;
  } while (dst !== end);
}

/** @inline */
function signedRow(at: usize): v128 {
  return flipSigns(v128.load(at));
}

/** The vertical filter on one-byte samples. Each row is loaded once, and then moves through the variables. */
// biome-ignore format: samples and taps in rows
/** @inline */
function downBytes<Out>(
  taps: i32, sink: Sink, dst: usize, dstStride: usize, first: usize, src: usize, srcStride: usize,
  count: i32, rows: i32, tapsY: usize,
): void {
  const c0 = tapAt<u8>(taps, tapsY, 0, 8, 8), c1 = tapAt<u8>(taps, tapsY, 1, 8, 8);
  const c2 = tapAt<u8>(taps, tapsY, 2, 8, 8), c3 = tapAt<u8>(taps, tapsY, 3, 8, 8);
  const c4 = tapAt<u8>(taps, tapsY, 4, 8, 8), c5 = tapAt<u8>(taps, tapsY, 5, 8, 8);
  const c6 = tapAt<u8>(taps, tapsY, 6, 8, 8), c7 = tapAt<u8>(taps, tapsY, 7, 8, 8);
  let s0 = signedRow(src), s1 = signedRow(src + srcStride), s2 = signedRow(src + 2 * srcStride);
  src += 3 * srcStride;
  let s3 = s2, s4 = s2, s5 = s2, s6 = s2;
  if (taps === 8) {
    s3 = signedRow(src);
    s4 = signedRow(src + srcStride);
    s5 = signedRow(src + 2 * srcStride);
    s6 = signedRow(src + 3 * srcStride);
    src += 4 * srcStride;
  }
  const end = dst + usize(rows) * dstStride;
  do {
    const s7 = signedRow(src);
    if (taps === 4) s3 = s7;
    emit<Out>(sink, dst, first, filtered<u8>(taps, 0, s0, s1, s2, s3, s4, s5, s6, s7, c0, c1, c2, c3, c4, c5, c6, c7), 8, count);
    s0 = s1; s1 = s2; s2 = s3;
    if (taps === 8) { s3 = s4; s4 = s5; s5 = s6; s6 = s7; }
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    src += srcStride;
  } while (dst !== end);
}

/** @inline */
function rowAt(taps: i32, rows: usize, index: i32): v128 {
  return index < taps ? v128.load(rows + usize(index) * ROW_BYTES) : i16x8.splat(0);
}

/** The vertical filter on what `across` has kept. */
// biome-ignore format: samples and taps in rows
/** @inline */
function downRows<Out>(
  taps: i32, sink: Sink, dst: usize, dstStride: usize, first: usize, at: usize, count: i32, rows: i32, tapsY: usize, depth: i32,
): void {
  const c0 = tapAt<u16>(taps, tapsY, 0, 8, 8), c1 = tapAt<u16>(taps, tapsY, 1, 8, 8);
  const c2 = tapAt<u16>(taps, tapsY, 2, 8, 8), c3 = tapAt<u16>(taps, tapsY, 3, 8, 8);
  const c4 = tapAt<u16>(taps, tapsY, 4, 8, 8), c5 = tapAt<u16>(taps, tapsY, 5, 8, 8);
  const c6 = tapAt<u16>(taps, tapsY, 6, 8, 8), c7 = tapAt<u16>(taps, tapsY, 7, 8, 8);
  const end = dst + usize(rows) * dstStride;
  do {
    const sum = filtered<u16>(
      taps, 6,
      rowAt(taps, at, 0), rowAt(taps, at, 1), rowAt(taps, at, 2), rowAt(taps, at, 3),
      rowAt(taps, at, 4), rowAt(taps, at, 5), rowAt(taps, at, 6), rowAt(taps, at, 7),
      c0, c1, c2, c3, c4, c5, c6, c7,
    );
    emit<Out>(sink, dst, first, sum, depth, count);
    dst += dstStride;
    first += INTERMEDIATE_STRIDE;
    at += ROW_BYTES;
  } while (dst !== end);
}

/** A strip's only pass, or its second, from `kept`. */
// biome-ignore format: long lists
/** @inline */
function lastPass<Sample, Out>(
  taps: i32, sink: Sink, dst: usize, dstStride: usize, first: usize, src: usize, srcStride: usize,
  count: i32, rows: i32, tapsX: usize, tapsY: usize, depth: i32, maxDepth: i32, kept: usize,
): void {
  if (!tapsY) across<Sample, Out>(taps, sink, dst, dstStride, first, src, srcStride, count, rows, tapsX, depth, maxDepth);
  else if (sizeof<Sample>() === 1 && !tapsX) downBytes<Out>(taps, sink, dst, dstStride, first, src, srcStride, count, rows, tapsY);
  else downRows<Out>(taps, sink, dst, dstStride, first, kept, count, rows, tapsY, depth);
}

/** As `interpolateSimd`. It reads up to 16 bytes past the samples that it needs. */
// biome-ignore format: one call for each constant
/** @inline */
export function interpolateNeon<Sample, Out>(
  taps: i32, isExact: bool, sink: Sink, dst: usize, dstStride: usize, first: usize, src: usize, srcStride: usize,
  width: i32, height: i32, tapsX: usize, tapsY: usize, depth: i32, maxDepth: i32, kept: usize,
): void {
  do {
    if (tapsY !== 0 && (sizeof<Sample>() === 2 || tapsX !== 0))
      across<Sample, Out>(taps, Sink.Keep, kept, ROW_BYTES, 0, src, srcStride, 8, height + taps - 1, tapsX, depth, maxDepth);
    const count = isExact ? width : 8;
    if (sink === Sink.Keep) lastPass<Sample, Out>(taps, Sink.Keep, dst, dstStride, 0, src, srcStride, 8, height, tapsX, tapsY, depth, maxDepth, kept);
    else if (sink === Sink.Round) lastPass<Sample, Out>(taps, Sink.Round, dst, dstStride, 0, src, srcStride, count, height, tapsX, tapsY, depth, maxDepth, kept);
    else lastPass<Sample, Out>(taps, Sink.Average, dst, dstStride, first, src, srcStride, count, height, tapsX, tapsY, depth, maxDepth, kept);
    dst += sizeof<Out>() === 2 || sink === Sink.Keep ? 16 : 8;
    first += 16;
    src += 8 * sizeof<Sample>();
    width -= 8;
  } while (width > 0);
}
