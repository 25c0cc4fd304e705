// Planar and DC intra prediction, and the smoothing of references. Rows may be written up to eight wide.

import { sampleAt, setSample } from "../../base/kernels/samples";
import { dot, splat16 } from "../../base/kernels/vector";
import { each16, each32, evenLanes, joinLanes, laneProducts, oddLanes, shiftLanes } from "../../base/kernels/words";
import { floorLog2 } from "../../base/math";
import { EDGE_WEIGHTS } from "./angular";
import { fillBlock } from "./blocks";

function smoothReferenceScalar(dst: usize, src: usize, count: i32): void {
  src -= 2;
  do {
    store<u64>(dst, shiftLanes(load<u64>(src) + 2 * load<u64>(src, 2) + load<u64>(src, 4) + each16(2), 2));
    src += 8;
    dst += 8;
    count -= 4;
  } while (count > 0);
}

function smoothReferenceSimd(dst: usize, src: usize, count: i32): void {
  for (src -= 2; count > 0; count -= 8, src += 16, dst += 16) {
    const outer = i16x8.shr_u(i16x8.add(v128.load(src), v128.load(src, 4)), 1);
    v128.store(dst, i16x8.avgr_u(outer, v128.load(src, 2)));
  }
}

/** The [1 2 1] filter of 8.4.5.2.10. It reads the corner before `src`, and keeps the last sample as it is. */
/** @inline */
export function smoothReference(dst: usize, src: usize, count: i32): void {
  if (SIMD) smoothReferenceSimd(dst, src, count - 1);
  else smoothReferenceScalar(dst, src, count - 1);
  setSample(dst, count - 1, sampleAt(src, count - 1));
}

function predictPlanarScalar(dst: usize, stride: usize, above: usize, left: usize, width: i32, height: i32): void {
  // Weights are in 4096ths whatever the size, so the shift is 13. Four columns go at a time, in two words.
  const unitX = u64(4096 >> floorLog2(width));
  const unitY = u64(4096 >> floorLog2(height));
  const right = u64(sampleAt(above, width));
  const bottom = each32(sampleAt(left, height));
  let x = 0;
  do {
    const rightEven = (each32(x) + 0x0000000300000001) * unitX;
    const rightOdd = rightEven + each32(1) * unitX;
    const leftEven = each32(4096) - rightEven;
    const leftOdd = each32(4096) - rightOdd;
    const top = load<u64>(above + usize(2 * x));
    const stepEven = (bottom - evenLanes(top)) * unitY;
    const stepOdd = (bottom - oddLanes(top)) * unitY;
    let even = (evenLanes(top) << 12) + rightEven * right + each32(4096);
    let odd = (oddLanes(top) << 12) + rightOdd * right + each32(4096);
    let row = dst + usize(2 * x);
    let y = 0;
    do {
      const side = u64(sampleAt(left, y));
      even += stepEven;
      odd += stepOdd;
      store<u64>(row, joinLanes(even + leftEven * side, odd + leftOdd * side, 13));
      row += stride;
    } while (++y < height);
    x += 4;
  } while (x < width);
}

function predictPlanarSimd(dst: usize, stride: usize, above: usize, left: usize, width: i32, height: i32): void {
  // Weights are in 4096ths whatever the size, so the shift is 13.
  const unitX = i32x4.splat(4096 >> floorLog2(width));
  const unitY = i32x4.splat(4096 >> floorLog2(height));
  const whole = i32x4.splat(4096);
  const right = i32x4.splat(sampleAt(above, width));
  const bottom = i32x4.splat(sampleAt(left, height));
  let x = 0;
  do {
    const rightLow = dot(i32x4.add(i32x4.splat(x), i32x4(1, 2, 3, 4)), unitX);
    const rightHigh = i32x4.add(rightLow, i32x4.shl(unitX, 2));
    const leftLow = i32x4.sub(whole, rightLow);
    const leftHigh = i32x4.sub(whole, rightHigh);
    const aboveLow = v128.load16x4_u(above);
    const aboveHigh = v128.load16x4_u(above, 8);
    const stepLow = dot(i32x4.sub(bottom, aboveLow), unitY);
    const stepHigh = dot(i32x4.sub(bottom, aboveHigh), unitY);
    let low = i32x4.add(i32x4.add(i32x4.shl(aboveLow, 12), dot(rightLow, right)), whole);
    let high = i32x4.add(i32x4.add(i32x4.shl(aboveHigh, 12), dot(rightHigh, right)), whole);
    let y = 0;
    let row = dst;
    do {
      const side = i32x4.splat(sampleAt(left, y));
      low = i32x4.add(low, stepLow);
      high = i32x4.add(high, stepHigh);
      const first = i32x4.shr_s(i32x4.add(low, dot(leftLow, side)), 13);
      v128.store(row, i16x8.narrow_i32x4_u(first, i32x4.shr_s(i32x4.add(high, dot(leftHigh, side)), 13)));
      row += stride;
    } while (++y < height);
    dst += 16;
    above += 16;
    x += 8;
  } while (x < width);
}

/** 8.4.5.2.11 */
/** @inline */
export function predictPlanar(dst: usize, stride: usize, above: usize, left: usize, width: i32, height: i32): void {
  if (SIMD) predictPlanarSimd(dst, stride, above, left, width, height);
  else predictPlanarScalar(dst, stride, above, left, width, height);
}

/** @inline */
export function sumSamples(samples: usize, count: i32): i32 {
  let sum = 0;
  for (; count >= 4; count -= 4, samples += 8) sum += i32((load<u64>(samples) * each16(1)) >> 48);
  for (; count > 0; count--, samples += 2) sum += sampleAt(samples, 0);
  return sum;
}

/** 8.4.5.2.12: the mean of the longer side, or of both. */
export function predictDc(dst: usize, stride: usize, above: usize, left: usize, width: i32, height: i32): void {
  const sum = (width >= height ? sumSamples(above, width) : 0) + (height >= width ? sumSamples(left, height) : 0);
  const count = width === height ? 2 * width : max(width, height);
  fillBlock(dst, stride, width, height, (sum + (count >> 1)) >> floorLog2(count));
}

function blendEdgesScalar(
  dst: usize,
  stride: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  scale: i32,
): void {
  const weights = EDGE_WEIGHTS + usize(32 * scale);
  const reach = 3 << scale;
  for (let x = 0; x < width; x += 4, dst += 8) {
    const leftWeights = x < reach ? load<u64>(weights + usize(2 * x)) : 0;
    const top = load<u64>(above + usize(2 * x));
    const count = x < reach ? height : min(height, reach);
    let y = 0;
    let row = dst;
    do {
      const values = load<u64>(row);
      let sum = (values << 6) + each16(32) + (top - values) * u64(sampleAt(weights, min(y, 15)));
      if (leftWeights) sum += leftWeights * u64(sampleAt(left, y)) - laneProducts(values, leftWeights);
      store<u64>(row, shiftLanes(sum, 6));
      row += stride;
    } while (++y < count);
  }
}

function blendEdgesSimd(
  dst: usize,
  stride: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  scale: i32,
): void {
  const weights = EDGE_WEIGHTS + usize(32 * scale);
  const reach = 3 << scale;
  let x = 0;
  do {
    const leftWeights = x < reach ? v128.load(weights + usize(2 * x)) : splat16(0);
    const top = v128.load(above);
    const count = x < reach ? height : min(height, reach);
    let y = 0;
    let row = dst;
    do {
      const values = v128.load(row);
      const fromLeft = i16x8.mul(i16x8.sub(v128.load16_splat(left + usize(2 * y)), values), leftWeights);
      const fromAbove = i16x8.mul(i16x8.sub(top, values), v128.load16_splat(weights + usize(2 * min(y, 15))));
      // The terms wrap, but their sum is a weighted mean, which fits 16 unsigned bits.
      const sum = i16x8.add(i16x8.add(i16x8.shl(values, 6), splat16(32)), i16x8.add(fromLeft, fromAbove));
      v128.store(row, i16x8.shr_u(sum, 6));
      row += stride;
    } while (++y < count);
    dst += 16;
    above += 16;
    x += 8;
  } while (x < width);
}

/** The position-dependent filter (8.4.5.2.15) of the planar and DC modes. */
/** @inline */
export function blendEdges(dst: usize, stride: usize, above: usize, left: usize, width: i32, height: i32): void {
  const scale = (floorLog2(width) + floorLog2(height) - 2) >> 2;
  if (SIMD) blendEdgesSimd(dst, stride, above, left, width, height, scale);
  else blendEdgesScalar(dst, stride, above, left, width, height, scale);
}
