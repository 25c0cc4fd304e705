// Angular intra prediction (8.4.5.2.13) from above, with its position-dependent filter (8.4.5.2.15). The modes that
// predict from the left run the same kernels and are transposed. Rows may be written up to eight wide.

import { sampleAt, setSample } from "../../base/kernels/samples";
import { dot, splat16, weave, zipHigh32, zipHigh64, zipLow16, zipLow32, zipLow64 } from "../../base/kernels/vector";
import { CLIP_LIFT, clipWord, each16, LIFT, quarterSum, shiftLanes, tapAt } from "../../base/kernels/words";
import { clip3 } from "../../base/math";
import { copyRowChunks } from "./blocks";
import { clipLanes } from "./lanes";

/** The weights of the position-dependent filter by distance from the edge: 16 for each nScale. */
// biome-ignore format: a table
export const EDGE_WEIGHTS: usize = memory.data<i16>([
  32, 8, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  32, 32, 16, 16, 8, 8, 4, 4, 2, 2, 1, 1, 0, 0, 0, 0,
], 16);

function projectRowsScalar(
  dst: usize,
  stride: usize,
  main: usize,
  width: i32,
  height: i32,
  position: i32,
  angle: i32,
  table: usize,
  peak: i32,
): void {
  const peaks = each16(peak);
  do {
    const taps = table + usize((position & 31) << 3);
    const c0 = tapAt(taps, 0);
    const c1 = tapAt(taps, 1);
    const c2 = tapAt(taps, 2);
    const c3 = tapAt(taps, 3);
    const src = main + usize(((position >> 5) - 1) << 1);
    let x: usize = 0;
    do {
      const at = src + x;
      const sums = quarterSum(c0 * load<u64>(at) + c3 * load<u64>(at, 6), c1, load<u64>(at, 2), c2, load<u64>(at, 4));
      store<u64>(dst + x, clipWord(shiftLanes(sums + each16(8), 4) + each16(CLIP_LIFT - (LIFT >> 4)), peaks));
      x += 8;
    } while (x < usize(2 * width));
    dst += stride;
    position += angle;
  } while (--height);
}

function projectRowsSimd(
  dst: usize,
  stride: usize,
  main: usize,
  width: i32,
  height: i32,
  start: i32,
  angle: i32,
  table: usize,
  peak: i32,
): void {
  const peaks = splat16(peak);
  const rounding = i32x4.splat(32);
  main -= 2;
  do {
    let row = dst;
    let position = start;
    do {
      const taps = table + usize((position & 31) << 3);
      const c0 = v128.load32_splat(taps);
      const c1 = v128.load32_splat(taps, 4);
      const src = main + usize((position >> 5) << 1);
      const even = i32x4.add(i32x4.add(dot(v128.load(src), c0), dot(v128.load(src, 4), c1)), rounding);
      const odd = i32x4.add(i32x4.add(dot(v128.load(src, 2), c0), dot(v128.load(src, 6), c1)), rounding);
      v128.store(row, clipLanes(weave(even, odd, 6), peaks));
      row += stride;
      position += angle;
    } while (row !== dst + usize(height) * stride);
    dst += 16;
    main += 16;
    width -= 8;
  } while (width > 0);
}

/**
 * Row y is the `main` reference displaced by `(y + 1 + line) * angle` 32nds of a sample. `table` holds four taps for
 * each phase; without one the angle is a whole number of samples.
 */
export function projectRows(
  dst: usize,
  stride: usize,
  main: usize,
  width: i32,
  height: i32,
  angle: i32,
  line: i32,
  table: usize,
  peak: i32,
): void {
  let position = (1 + line) * angle;
  if (!table) {
    for (let y = 0; y < height; y++, dst += stride, position += angle)
      copyRowChunks(dst, main + usize(position >> 4), usize(2 * width));
  } else if (SIMD) {
    projectRowsSimd(dst, stride, main, width, height, position, angle, table, peak);
  } else {
    projectRowsScalar(dst, stride, main, width, height, position, angle, table, peak);
  }
}

/** @inline */
function sideOffset(x: i32, inverseAngle: i32): usize {
  return usize(((x + 1) * inverseAngle + 256) >> 9) << 1;
}

function blendSideScalar(
  dst: usize,
  stride: usize,
  side: usize,
  width: i32,
  height: i32,
  inverseAngle: i32,
  scale: i32,
  peak: i32,
): void {
  const corner = sampleAt(side, -1);
  for (let x = 0; x < min(width, 3 << scale); x++) {
    const weight = 32 >> ((x << 1) >> scale);
    const src = side + sideOffset(x, inverseAngle);
    for (let y = 0, row = dst; y < height; y++, row += stride) {
      const value = sampleAt(row, x);
      const change = sampleAt(src, y) - (inverseAngle ? value : corner);
      setSample(row, x, clip3(0, peak, value + ((change * weight + 32) >> 6)));
    }
  }
}

/** @inline */
function blendFour(
  upper: usize,
  lower: usize,
  sides: v128,
  corner: v128,
  straight: bool,
  weights: v128,
  peak: v128,
): void {
  const values = v128.load64_lane(lower, v128.load64_zero(upper), 1);
  const change = i16x8.q15mulr_sat_s(i16x8.sub(sides, straight ? corner : values), weights);
  const blended = clipLanes(i16x8.add(values, change), peak);
  v128.store64_lane(upper, blended, 0);
  v128.store64_lane(lower, blended, 1);
}

function blendSideSimd(
  dst: usize,
  stride: usize,
  side: usize,
  width: i32,
  height: i32,
  inverseAngle: i32,
  scale: i32,
  peak: i32,
): void {
  const corner = v128.load16_splat(side - 2);
  const peaks = splat16(peak);
  const straight = inverseAngle === 0;
  for (let x = 0; x < min(width, 3 << scale); x += 4, dst += 8) {
    const weights = i16x8.shl(v128.load64_splat(EDGE_WEIGHTS + usize(32 * scale + 2 * x)), 9);
    const side0 = side + sideOffset(x, inverseAngle);
    const side1 = side + sideOffset(x + 1, inverseAngle);
    const side2 = side + sideOffset(x + 2, inverseAngle);
    const side3 = side + sideOffset(x + 3, inverseAngle);
    // Each column reads a run of the side, so four runs transposed serve a 4x4 block.
    for (let y: usize = 0, row = dst; y < usize(2 * height); y += 8, row += 4 * stride) {
      const left = zipLow16(v128.load64_zero(side0 + y), v128.load64_zero(side1 + y));
      const right = zipLow16(v128.load64_zero(side2 + y), v128.load64_zero(side3 + y));
      blendFour(row, row + stride, zipLow32(left, right), corner, straight, weights, peaks);
      blendFour(row + 2 * stride, row + 3 * stride, zipHigh32(left, right), corner, straight, weights, peaks);
    }
  }
}

/**
 * Blends the first columns of a block of at least 4x4 with the `side` reference, met by going back along the angle.
 * `inverseAngle` 0 stands for straight down, which adds the side's change from the corner instead.
 */
/** @inline */
export function blendSide(
  dst: usize,
  stride: usize,
  side: usize,
  width: i32,
  height: i32,
  inverseAngle: i32,
  scale: i32,
  peak: i32,
): void {
  if (SIMD) blendSideSimd(dst, stride, side, width, height, inverseAngle, scale, peak);
  else blendSideScalar(dst, stride, side, width, height, inverseAngle, scale, peak);
}

function transposeScalar(dst: usize, stride: usize, src: usize, srcStride: usize, width: i32, height: i32): void {
  do {
    let x: usize = 0;
    let at = src;
    do {
      const first = u32(load<u16>(at)) | (u32(load<u16>(at + srcStride)) << 16);
      const second = u32(load<u16>(at + 2 * srcStride)) | (u32(load<u16>(at + 3 * srcStride)) << 16);
      store<u64>(dst + x, u64(first) | (u64(second) << 32));
      at += 4 * srcStride;
      x += 8;
    } while (x < usize(2 * width));
    dst += stride;
    src += 2;
  } while (--height);
}

/** @inline */
function zipRows(at: usize, stride: usize): v128 {
  return zipLow16(v128.load64_zero(at), v128.load64_zero(at + stride));
}

function transposeSimd(dst: usize, stride: usize, src: usize, srcStride: usize, width: i32, height: i32): void {
  for (; width > 0; width -= 8, dst += 16, src += 8 * srcStride) {
    for (let at = src, row = dst; at !== src + usize(2 * height); at += 8, row += 4 * stride) {
      const a = zipRows(at, srcStride);
      const b = zipRows(at + 2 * srcStride, srcStride);
      const c = zipRows(at + 4 * srcStride, srcStride);
      const d = zipRows(at + 6 * srcStride, srcStride);
      const upperLeft = zipLow32(a, b);
      const upperRight = zipLow32(c, d);
      const lowerLeft = zipHigh32(a, b);
      const lowerRight = zipHigh32(c, d);
      v128.store(row, zipLow64(upperLeft, upperRight));
      v128.store(row + stride, zipHigh64(upperLeft, upperRight));
      v128.store(row + 2 * stride, zipLow64(lowerLeft, lowerRight));
      v128.store(row + 3 * stride, zipHigh64(lowerLeft, lowerRight));
    }
  }
}

/** `width` and `height` are those of `dst`. */
/** @inline */
export function transpose(dst: usize, stride: usize, src: usize, srcStride: usize, width: i32, height: i32): void {
  if (SIMD && height >= 4) transposeSimd(dst, stride, src, srcStride, width, height);
  else transposeScalar(dst, stride, src, srcStride, width, height);
}
