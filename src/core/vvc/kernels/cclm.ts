// The sample loops of cross-component prediction (8.4.5.2.14). Rows may be written up to eight wide.

import { sampleAt, setSample } from "../../base/kernels/samples";
import { dot, splat16 } from "../../base/kernels/vector";
import { CLIP_LIFT, clipWord, each16, shiftLanes } from "../../base/kernels/words";
import { clipLanes, splatPair } from "./lanes";

/** How luma is brought to the chroma grid. */
export const enum LumaFilter {
  /** 4:2:0 with chroma between two luma rows: [1 2 1] on both. */
  TwoRows,
  /** 4:2:0 with chroma on a luma row: a cross. */
  Cross,
  /** 4:2:2, and the row above a CTU: [1 2 1]. */
  OneRow,
  /** 4:4:4. */
  None,
}

/** @inline */
function alongRow(at: usize): i32 {
  return sampleAt(at, -1) + 2 * sampleAt(at, 0) + sampleAt(at, 1);
}

/** @inline */
export function downsampleAt(at: usize, stride: usize, filter: LumaFilter): i32 {
  if (filter === LumaFilter.TwoRows) return (alongRow(at) + alongRow(at + stride) + 4) >> 3;
  if (filter === LumaFilter.OneRow) return (alongRow(at) + 2) >> 2;
  if (filter === LumaFilter.None) return sampleAt(at, 0);
  return (alongRow(at) + sampleAt(at - stride, 0) + 2 * sampleAt(at, 0) + sampleAt(at + stride, 0) + 4) >> 3;
}

function downsampleLumaScalar(
  dst: usize,
  dstStride: usize,
  luma: usize,
  stride: usize,
  width: i32,
  height: i32,
  filter: LumaFilter,
): void {
  const stepX: usize = filter === LumaFilter.None ? 2 : 4;
  const stepY = filter <= LumaFilter.Cross ? 2 * stride : stride;
  for (let y = 0; y < height; y++, dst += dstStride, luma += stepY) {
    for (let x = 0, at = luma; x < width; x++, at += stepX) setSample(dst, x, downsampleAt(at, stride, filter));
  }
}

/** Four weighted sums, in 32-bit lanes. */
/** @inline */
function downsampleFour(at: usize, stride: usize, filter: LumaFilter): v128 {
  const here = v128.load(at);
  const below = v128.load(at + stride);
  const before = v128.load(at - 2);
  if (filter === LumaFilter.TwoRows) {
    const leading = i16x8.add(before, v128.load(at + stride - 2));
    return dot(i16x8.add(i16x8.add(here, below), leading), splat16(1));
  }
  const outer = i16x8.add(i16x8.add(v128.load(at - stride), below), before);
  return i32x4.add(dot(here, splatPair(4, 1)), dot(outer, splatPair(1, 0)));
}

function downsampleLumaSimd(
  dst: usize,
  dstStride: usize,
  luma: usize,
  stride: usize,
  width: i32,
  height: i32,
  filter: LumaFilter,
): void {
  const rounding = splat16(4);
  for (let y = 0; y < height; y++, dst += dstStride, luma += 2 * stride) {
    for (let x: usize = 0; x < usize(2 * width); x += 16) {
      const sums = i16x8.narrow_i32x4_u(
        downsampleFour(luma + 2 * x, stride, filter),
        downsampleFour(luma + 2 * x + 16, stride, filter),
      );
      v128.store(dst + x, i16x8.shr_u(i16x8.add(sums, rounding), 3));
    }
  }
}

/** `width` and `height` are in chroma samples. The luma block has its column to the left and its row above. */
/** @inline */
export function downsampleLuma(
  dst: usize,
  dstStride: usize,
  luma: usize,
  stride: usize,
  width: i32,
  height: i32,
  filter: LumaFilter,
): void {
  if (SIMD && filter <= LumaFilter.Cross) downsampleLumaSimd(dst, dstStride, luma, stride, width, height, filter);
  else downsampleLumaScalar(dst, dstStride, luma, stride, width, height, filter);
}

function applyLinearModelScalar(
  dst: usize,
  stride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  a: i32,
  k: i32,
  b: i32,
  peak: i32,
): void {
  // The products are lifted by 2^14.
  const offset = each16(CLIP_LIFT + b - (0x4000 >> k));
  do {
    let x: usize = 0;
    do {
      const products = load<u64>(src + x) * u64(i64(a)) + each16(0x4000);
      store<u64>(dst + x, clipWord(shiftLanes(products, k) + offset, each16(peak)));
      x += 8;
    } while (x < usize(2 * width));
    dst += stride;
    src += srcStride;
  } while (--height);
}

function applyLinearModelSimd(
  dst: usize,
  stride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  a: i32,
  k: i32,
  b: i32,
  peak: i32,
): void {
  const slope = splat16(a);
  const offset = splat16(b);
  const peaks = splat16(peak);
  do {
    let x: usize = 0;
    do {
      v128.store(dst + x, clipLanes(i16x8.add(i16x8.shr_s(i16x8.mul(v128.load(src + x), slope), k), offset), peaks));
      x += 16;
    } while (x < usize(2 * width));
    dst += stride;
    src += srcStride;
  } while (--height);
}

/** Stores `((src * a) >> k) + b` as samples, for a slope of at most 16 either way. */
/** @inline */
export function applyLinearModel(
  dst: usize,
  stride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
  a: i32,
  k: i32,
  b: i32,
  peak: i32,
): void {
  if (SIMD) applyLinearModelSimd(dst, stride, src, srcStride, width, height, a, k, b, peak);
  else applyLinearModelScalar(dst, stride, src, srcStride, width, height, a, k, b, peak);
}
