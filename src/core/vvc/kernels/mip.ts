// Matrix-based intra prediction (8.4.5.2.2). Rows may be written up to eight wide.

import { sampleAt, setSample } from "../../base/kernels/samples";
import { dot, splat16 } from "../../base/kernels/vector";
import { each16, shiftLanes } from "../../base/kernels/words";
import { clip3, floorLog2 } from "../../base/math";
import { transpose } from "./angular";
import { narrowToSamples, sumEach } from "./lanes";
import { MIP_WEIGHTS_LARGE, MIP_WEIGHTS_MEDIUM, MIP_WEIGHTS_SMALL } from "./mip-weights";
import { sumSamples } from "./planar";
import { temporary } from "./scratch";

/** mipSizeId */
function mipSizeClass(width: i32, height: i32): i32 {
  if (width === 4 && height === 4) return 0;
  return width === 4 || height === 4 || (width === 8 && height === 8) ? 1 : 2;
}

function reduceBoundary(dst: usize, count: i32, samples: usize, size: i32): void {
  const shift = floorLog2(size) - floorLog2(count);
  const run = 1 << shift;
  for (let i = 0; i < count; i++, samples += usize(2 * run))
    setSample(dst, i, (sumSamples(samples, run) + (run >> 1)) >> shift);
}

function multiplyScalar(
  dst: usize,
  outputs: i32,
  weights: usize,
  input: usize,
  inputs: i32,
  offset: i32,
  peak: i32,
): void {
  for (let n = 0; n < outputs; n++) {
    let sum = offset;
    for (let i = 0; i < inputs; i++, weights++) sum += i32(load<u8>(weights)) * i32(load<i16>(input + usize(2 * i)));
    setSample(dst, n, clip3(0, peak, sum >> 6));
  }
}

/** @inline */
function fourProducts(weights: usize, step: usize, input: v128, offset: v128): v128 {
  const sums = sumEach(
    dot(v128.load8x8_u(weights), input),
    dot(v128.load8x8_u(weights + step), input),
    dot(v128.load8x8_u(weights + 2 * step), input),
    dot(v128.load8x8_u(weights + 3 * step), input),
  );
  return i32x4.shr_s(i32x4.add(sums, offset), 6);
}

function multiplySimd(
  dst: usize,
  outputs: i32,
  weights: usize,
  input: usize,
  inputs: i32,
  offset: i32,
  peak: i32,
): void {
  const used = v128.and(v128.load(input), i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), splat16(inputs)));
  const step = usize(inputs);
  const offsets = i32x4.splat(offset);
  for (; outputs > 0; outputs -= 8, dst += 16, weights += 8 * step) {
    const low = fourProducts(weights, step, used, offsets);
    v128.store(dst, narrowToSamples(low, fourProducts(weights + 4 * step, step, used, offsets), splat16(peak)));
  }
}

/** Fills a row by interpolating from `before` through `count` samples. */
function stretchRow(dst: usize, before: i32, src: usize, count: i32, shift: i32): void {
  for (let i = 0; i < count; i++, src += 2) {
    const after = i32(load<u16>(src));
    let sum = (before << shift) + ((1 << shift) >> 1);
    for (let k = 1 << shift; k > 0; k--, dst += 2) {
      sum += after - before;
      store<u16>(dst, sum >> shift);
    }
    before = after;
  }
}

function fillBetween(dst: usize, stride: usize, before: usize, after: usize, width: i32, shift: i32): void {
  for (let x: usize = 0; x < usize(2 * width); x += 8) {
    const step = (load<u64>(after + x) - load<u64>(before + x)) << (4 - shift);
    let sum = (load<u64>(before + x) << 4) + each16(8);
    for (let row = dst; row !== after; row += stride) {
      sum += step;
      store<u64>(row + x, shiftLanes(sum, 4));
    }
  }
}

function stretchScalar(
  dst: usize,
  stride: usize,
  reduced: usize,
  reducedStride: usize,
  size: i32,
  above: usize,
  left: usize,
  width: i32,
  shiftY: i32,
): void {
  const shiftX = floorLog2(width) - floorLog2(size);
  for (let y = 0; y < size; y++, reduced += reducedStride) {
    const row = dst + (stride << shiftY) - stride;
    stretchRow(row, sampleAt(left, ((y + 1) << shiftY) - 1), reduced, size, shiftX);
    fillBetween(dst, stride, above, row, width, shiftY);
    above = row;
    dst = row + stride;
  }
}

function stretchSimd(
  dst: usize,
  stride: usize,
  reduced: usize,
  reducedStride: usize,
  size: i32,
  above: usize,
  left: usize,
  width: i32,
  shiftY: i32,
): void {
  // Places between two samples are in sixteenths, both ways.
  const unitX = (16 * size) >> floorLog2(width);
  const unitY = splat16(16 >> shiftY);
  const half = splat16(8);
  let x = 0;
  do {
    const places = i16x8.mul(i16x8.add(splat16(x), i16x8(0, 1, 2, 3, 4, 5, 6, 7)), splat16(unitX));
    const picks = i16x8.add(i16x8.mul(i16x8.shr_u(places, 4), splat16(0x0202)), splat16(0x0100));
    const weights = i16x8.add(v128.and(places, splat16(15)), splat16(unitX));
    let upper = v128.load(above + usize(2 * x));
    let row = dst + usize(2 * x);
    let y = 0;
    do {
      const from = reduced + usize(y) * reducedStride;
      const side = left + usize((((y + 1) << shiftY) - 1) << 1);
      const before = i8x16.swizzle(v128.load16_lane(side, v128.load(from - 2), 0), picks);
      const change = i16x8.mul(i16x8.sub(i8x16.swizzle(v128.load(from), picks), before), weights);
      const lower = i16x8.add(before, i16x8.shr_s(i16x8.add(change, half), 4));
      const step = i16x8.mul(i16x8.sub(lower, upper), unitY);
      let sum = i16x8.add(i16x8.shl(upper, 4), half);
      let rows = 1 << shiftY;
      do {
        sum = i16x8.add(sum, step);
        v128.store(row, i16x8.shr_u(sum, 4));
        row += stride;
      } while (--rows);
      upper = lower;
    } while (++y < size);
    x += 8;
  } while (x < width);
}

/** Stores the reduced prediction, row by row or, if `transposed`, column by column. */
function predictReduced(
  reduced: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  mode: i32,
  transposed: bool,
  depth: i32,
): void {
  const sizeClass = mipSizeClass(width, height);
  const count = sizeClass === 0 ? 2 : 4;
  const boundary = reduced + 128;
  reduceBoundary(boundary + (transposed ? usize(2 * count) : 0), count, above, width);
  reduceBoundary(boundary + (transposed ? 0 : usize(2 * count)), count, left, height);
  const base = sampleAt(boundary, 0);
  setSample(boundary, 0, 1 << (depth - 1));
  // The largest class leaves the first input out.
  const input = sizeClass === 2 ? boundary + 2 : boundary;
  const inputs = sizeClass === 2 ? 7 : 2 * count;
  let offset = 32 + (base << 6);
  for (let i = 0; i < inputs; i++) {
    const value = sampleAt(input, i) - base;
    setSample(input, i, value);
    offset -= 32 * value;
  }
  const outputs = sizeClass === 2 ? 64 : 16;
  const table = sizeClass === 0 ? MIP_WEIGHTS_SMALL : sizeClass === 1 ? MIP_WEIGHTS_MEDIUM : MIP_WEIGHTS_LARGE;
  const weights = table + usize(mode * outputs * inputs);
  if (SIMD) multiplySimd(reduced, outputs, weights, input, inputs, offset, (1 << depth) - 1);
  else multiplyScalar(reduced, outputs, weights, input, inputs, offset, (1 << depth) - 1);
}

export function predictMatrix(
  dst: usize,
  stride: usize,
  above: usize,
  left: usize,
  width: i32,
  height: i32,
  mode: i32,
  transposed: bool,
  depth: i32,
): void {
  const size = mipSizeClass(width, height) === 2 ? 8 : 4;
  let reduced = temporary() + 16;
  let reducedStride = usize(2 * size);
  predictReduced(reduced, above, left, width, height, mode, transposed, depth);
  if (transposed) {
    transpose(reduced + 256, 16, reduced, reducedStride, size, size);
    reduced += 256;
    reducedStride = 16;
  }
  const shiftY = floorLog2(height) - floorLog2(size);
  if (SIMD) stretchSimd(dst, stride, reduced, reducedStride, size, above, left, width, shiftY);
  else stretchScalar(dst, stride, reduced, reducedStride, size, above, left, width, shiftY);
}
