// The forward DCT-II of both standards, from 2x2 to 64x64, and the 4x4 DST-VII. No standard fixes these.
//
// Coefficients have the scale that the inverse transforms take. Each pass folds its input about the middle, as the basis
// functions are even or odd, which halves the products. A side of 64 gives its 32 lowest frequencies only.

import { cosineEntry } from "../../base/kernels/cosines";
import { loadHalves, loadWide, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { clipToI16 } from "../../base/math";
import { BLOCK_WIDTH, bitDepth, isDeep } from "../block";
import { pass8Scalar, pass16Scalar } from "./forward-butterflies";

const MAX_FREQUENCIES: i32 = 32;
/** The second pass folds 16-bit values, so the first leaves a bit free. */
const HEADROOM: i32 = 1;

const DCT_4 = memory.data<i16>([64, 64, 64, 64, 83, 36, -36, -83, 64, -64, -64, 64, 36, -83, 83, -36], 16);
const DST_4 = memory.data<i16>([29, 55, 74, 84, 74, 74, 0, -74, 84, -29, -74, 55, 55, -84, 74, -29], 16);

/** Each size has its basis twice, from `basisOffset` on: by rows, and in the order that the vector code reads. */
const BASIS_FORM_BYTES: usize = 4096;
export const BASES_BYTES: i32 = (SIMD ? 2 : 1) * i32(BASIS_FORM_BYTES);

let bases: usize = 0;

/** Each thread calls this before it transforms. */
export function useBases(address: usize): void {
  bases = address;
}

/** The first half of each basis function of that size, one after another. */
/** @inline */
function basisOf(log2Size: i32): usize {
  return bases + (log2Size === 6 ? 2048 : usize(1) << usize(2 * log2Size));
}

/** Fills the memory given to `useBases`, once for all threads. */
export function prepareBases(): void {
  for (let log2Size = 1; log2Size <= 6; log2Size++) {
    const half = 1 << (log2Size - 1);
    for (let k = 0; k < min(2 * half, MAX_FREQUENCIES); k++) {
      for (let n = 0; n < half; n++) {
        const value = cosineEntry(2 * half, k, n);
        store<i16>(basisOf(log2Size) + usize((k * half + n) << 1), value);
        if (!SIMD || log2Size < 3) continue;
        // For eight frequencies and two positions: a vector of the four even frequencies, then one of the odd.
        const index = (k >> 3) * 8 * half + (n >> 1) * 16 + (k & 1) * 8 + (k & 6) + (n & 1);
        store<i16>(basisOf(log2Size) + BASIS_FORM_BYTES + usize(index << 1), value);
      }
    }
  }
}

function subtractScalar<Sample>(
  residual: usize,
  source: usize,
  other: usize,
  stride: usize,
  width: i32,
  height: i32,
): void {
  for (; height > 0; height--, source += usize(BLOCK_WIDTH) * sizeof<Sample>(), other += stride) {
    for (let at: usize = 0; at < usize(width) * sizeof<Sample>(); at += sizeof<Sample>(), residual += 2) {
      store<i16>(residual, i32(load<Sample>(source + at)) - i32(load<Sample>(other + at)));
    }
  }
}

function subtractSimd<Sample>(
  residual: usize,
  source: usize,
  other: usize,
  stride: usize,
  width: i32,
  height: i32,
): void {
  const step = usize(BLOCK_WIDTH) * sizeof<Sample>();
  if (width < 4) {
    subtractScalar<Sample>(residual, source, other, stride, width, height);
  } else if (width === 4) {
    for (; height > 0; height -= 2, source += 2 * step, other += 2 * stride, residual += 16) {
      v128.store(
        residual,
        i16x8.sub(loadHalves<Sample>(source, source + step), loadHalves<Sample>(other, other + stride)),
      );
    }
  } else {
    for (; height > 0; height--, source += step, other += stride) {
      for (let at: usize = 0; at < usize(width) * sizeof<Sample>(); at += 8 * sizeof<Sample>(), residual += 16) {
        v128.store(residual, i16x8.sub(loadWide<Sample>(source + at), loadWide<Sample>(other + at)));
      }
    }
  }
}

/** Writes `source - prediction` as 16-bit rows with no gaps. `source` lies in a block. Sides are powers of two. */
export function subtract(
  residual: usize,
  source: usize,
  prediction: usize,
  stride: i32,
  width: i32,
  height: i32,
): void {
  if (SIMD && isDeep()) subtractSimd<u16>(residual, source, prediction, stride, width, height);
  else if (SIMD) subtractSimd<u8>(residual, source, prediction, stride, width, height);
  else if (isDeep()) subtractScalar<u16>(residual, source, prediction, stride, width, height);
  else subtractScalar<u8>(residual, source, prediction, stride, width, height);
}

/** Transforms the `columns` columns of `from`, and writes each as a row of `to`. `folded` takes one column. */
function passScalar(to: usize, from: usize, log2Size: i32, columns: i32, shift: i32, folded: usize): void {
  const size = 1 << log2Size;
  const stride = usize(columns << 1);
  const foldedEnd = folded + usize(size << 2);
  for (let column = 0; column < columns; column++, from += 2) {
    let near = from;
    let far = from + usize(size - 1) * stride;
    for (let at = folded; at < foldedEnd; at += 8, near += stride, far -= stride) {
      store<i32>(at, i32(load<i16>(near)) + i32(load<i16>(far)));
      store<i32>(at, i32(load<i16>(near)) - i32(load<i16>(far)), 4);
    }
    let basis = basisOf(log2Size);
    for (let k = 0; k < min(size, MAX_FREQUENCIES); k += 2, basis += usize(size), to += 4) {
      let even = (1 << shift) >> 1;
      let odd = even;
      for (let at = folded; at < foldedEnd; at += 8, basis += 2) {
        even += load<i32>(at) * i32(load<i16>(basis));
        odd += load<i32>(at, 4) * i32(load<i16>(basis + usize(size)));
      }
      store<i16>(to, clipToI16(even >> shift));
      store<i16>(to, clipToI16(odd >> shift), 2);
    }
  }
}

/** @inline */
function addProducts(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

/** @inline */
function narrow(low: v128, high: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** Transforms down the columns, eight at a time, and keeps the layout. */
function verticalSimd(to: usize, from: usize, width: i32, log2Height: i32, shift: i32, folded: usize): void {
  const height = 1 << log2Height;
  const stride = usize(width << 1);
  const foldedEnd = folded + usize(height << 4);
  const rounding = i32x4.splat((1 << shift) >> 1);
  for (let x: usize = 0; x < stride; x += 16) {
    let near = from + x;
    let far = near + usize(height - 1) * stride;
    for (let at = folded; at < foldedEnd; at += 64, near += 2 * stride, far -= 2 * stride) {
      const a = v128.load(near);
      const b = v128.load(near + stride);
      const c = v128.load(far - stride);
      const d = v128.load(far);
      v128.store(at, zipLow16(i16x8.add(a, d), i16x8.add(b, c)));
      v128.store(at, zipHigh16(i16x8.add(a, d), i16x8.add(b, c)), 16);
      v128.store(at, zipLow16(i16x8.sub(a, d), i16x8.sub(b, c)), 32);
      v128.store(at, zipHigh16(i16x8.sub(a, d), i16x8.sub(b, c)), 48);
    }
    let basis = basisOf(log2Height);
    let out = to + x;
    for (let k = 0; k < min(height, MAX_FREQUENCIES); k += 2, basis += usize(height), out += 2 * stride) {
      let evenLow = rounding;
      let evenHigh = rounding;
      let oddLow = rounding;
      let oddHigh = rounding;
      for (let at = folded; at < foldedEnd; at += 128, basis += 8) {
        const odd = basis + usize(height);
        const even0 = v128.load32_splat(basis);
        const even1 = v128.load32_splat(basis, 4);
        const odd0 = v128.load32_splat(odd);
        const odd1 = v128.load32_splat(odd, 4);
        evenLow = addProducts(addProducts(evenLow, v128.load(at), even0), v128.load(at, 64), even1);
        evenHigh = addProducts(addProducts(evenHigh, v128.load(at, 16), even0), v128.load(at, 80), even1);
        oddLow = addProducts(addProducts(oddLow, v128.load(at, 32), odd0), v128.load(at, 96), odd1);
        oddHigh = addProducts(addProducts(oddHigh, v128.load(at, 48), odd0), v128.load(at, 112), odd1);
      }
      v128.store(out, narrow(evenLow, evenHigh, shift));
      v128.store(out + stride, narrow(oddLow, oddHigh, shift));
    }
  }
}

/** Folds a row: for each eight samples from the ends, four sums and then four differences. */
/** @inline */
function foldRow(folded: usize, row: usize, width: i32): void {
  for (let at: usize = 0; at < usize(width); at += 8) {
    const near = v128.load64_zero(row + at);
    const end = v128.load64_zero(row + usize(width << 1) - 8 - at);
    const far = v128.shuffle<i16>(end, end, 3, 2, 1, 0, 4, 5, 6, 7);
    v128.store(folded + (at << 1), v128.shuffle<i64>(i16x8.add(near, far), i16x8.sub(near, far), 0, 2));
  }
}

/** @inline */
function mergeFrequencies(even: v128, odd: v128, shift: i32): v128 {
  return narrow(v128.shuffle<i32>(even, odd, 0, 4, 1, 5), v128.shuffle<i32>(even, odd, 2, 6, 3, 7), shift);
}

/** Transforms along the rows, two at a time. */
function horizontalSimd(to: usize, from: usize, log2Width: i32, rows: i32, shift: i32, folded: usize): void {
  const width = 1 << log2Width;
  const stride = usize(width << 1);
  const outStride = usize(min(width, MAX_FREQUENCIES) << 1);
  const rounding = i32x4.splat((1 << shift) >> 1);
  for (; rows > 0; rows -= 2, from += 2 * stride, to += 2 * outStride) {
    foldRow(folded, from, width);
    foldRow(folded + 128, from + stride, width);
    let basis = basisOf(log2Width) + BASIS_FORM_BYTES;
    for (let x: usize = 0; x < outStride; x += 16) {
      let upperEven = rounding;
      let upperOdd = rounding;
      let lowerEven = rounding;
      let lowerOdd = rounding;
      for (let at = folded; at < folded + stride; at += 16, basis += 64) {
        const even0 = v128.load(basis);
        const odd0 = v128.load(basis, 16);
        const even1 = v128.load(basis, 32);
        const odd1 = v128.load(basis, 48);
        upperEven = addProducts(addProducts(upperEven, v128.load32_splat(at), even0), v128.load32_splat(at, 4), even1);
        upperOdd = addProducts(addProducts(upperOdd, v128.load32_splat(at, 8), odd0), v128.load32_splat(at, 12), odd1);
        lowerEven = addProducts(
          addProducts(lowerEven, v128.load32_splat(at, 128), even0),
          v128.load32_splat(at, 132),
          even1,
        );
        lowerOdd = addProducts(
          addProducts(lowerOdd, v128.load32_splat(at, 136), odd0),
          v128.load32_splat(at, 140),
          odd1,
        );
      }
      v128.store(to + x, mergeFrequencies(upperEven, upperOdd, shift));
      v128.store(to + x + outStride, mergeFrequencies(lowerEven, lowerOdd, shift));
    }
  }
}

/** Transforms the columns of a 4x4 block by a whole matrix, and writes each as a row. */
function pass4Scalar(to: usize, from: usize, matrix: usize, shift: i32): void {
  for (let column = from; column < from + 8; column += 2) {
    for (let basis = matrix; basis < matrix + 32; basis += 8, to += 2) {
      let sum = (1 << shift) >> 1;
      sum += i32(load<i16>(column)) * i32(load<i16>(basis)) + i32(load<i16>(column, 8)) * i32(load<i16>(basis, 2));
      sum +=
        i32(load<i16>(column, 16)) * i32(load<i16>(basis, 4)) + i32(load<i16>(column, 24)) * i32(load<i16>(basis, 6));
      store<i16>(to, clipToI16(sum >> shift));
    }
  }
}

/** One row of a product, from the row at `row` and a matrix whose rows 0 and 1, and 2 and 3, are interleaved. */
/** @inline */
function rowTimes(row: usize, upper: v128, lower: v128, rounding: v128): v128 {
  return addProducts(addProducts(rounding, v128.load32_splat(row), upper), v128.load32_splat(row, 4), lower);
}

/** @inline */
function multiply4Simd(to: usize, left: usize, upper: v128, lower: v128, shift: i32): void {
  const rounding = i32x4.splat((1 << shift) >> 1);
  v128.store(to, narrow(rowTimes(left, upper, lower, rounding), rowTimes(left + 8, upper, lower, rounding), shift));
  v128.store(
    to,
    narrow(rowTimes(left + 16, upper, lower, rounding), rowTimes(left + 24, upper, lower, rounding), shift),
    16,
  );
}

function transform4x4(coefficients: usize, residual: usize, matrix: usize, scratch: usize, extraBits: i32): void {
  const firstShift = bitDepth() - 7 + extraBits;
  if (SIMD) {
    const upper = zipLow16(v128.load64_zero(residual), v128.load64_zero(residual, 8));
    const lower = zipLow16(v128.load64_zero(residual, 16), v128.load64_zero(residual, 24));
    multiply4Simd(scratch, matrix, upper, lower, firstShift);
    const top = v128.load(matrix);
    const bottom = v128.load(matrix, 16);
    multiply4Simd(
      coefficients,
      scratch,
      v128.shuffle<i32>(top, bottom, 0, 2, 4, 6),
      v128.shuffle<i32>(top, bottom, 1, 3, 5, 7),
      8,
    );
  } else {
    pass4Scalar(scratch, residual, matrix, firstShift);
    pass4Scalar(coefficients, scratch, matrix, 8);
  }
}

export function forwardDst4x4(coefficients: usize, residual: usize, scratch: usize): void {
  transform4x4(coefficients, residual, DST_4, scratch, 0);
}

/**
 * Takes rows from `subtract`, and writes 16-bit rows of up to 32 coefficients with no gaps. `scratch` has 5 KB.
 * The residuals have `extraBits` more than a difference of two samples, up to 4.
 */
export function forwardDct(
  coefficients: usize,
  residual: usize,
  log2Width: i32,
  log2Height: i32,
  scratch: usize,
  extraBits: i32 = 0,
): void {
  if (log2Width === 2 && log2Height === 2) {
    transform4x4(coefficients, residual, DCT_4, scratch, extraBits);
    return;
  }
  const firstShift = log2Height + bitDepth() - 9 + HEADROOM + extraBits;
  const secondShift = log2Width + 6 - HEADROOM;
  const rows = min(1 << log2Height, MAX_FREQUENCIES);
  const between = scratch + 1024;
  if (SIMD && log2Width >= 3 && log2Height >= 3) {
    verticalSimd(between, residual, 1 << log2Width, log2Height, firstShift, scratch);
    horizontalSimd(coefficients, between, log2Width, rows, secondShift, scratch);
  } else if (!SIMD && log2Width === 3 && log2Height === 3) {
    pass8Scalar(between, residual, firstShift);
    pass8Scalar(coefficients, between, secondShift);
  } else if (!SIMD && log2Width === 4 && log2Height === 4) {
    pass16Scalar(between, residual, firstShift);
    pass16Scalar(coefficients, between, secondShift);
  } else {
    passScalar(between, residual, log2Height, 1 << log2Width, firstShift, scratch);
    passScalar(coefficients, between, log2Width, rows, secondShift, scratch);
  }
}

/** As `subtract`, for two-byte samples at any depth. */
export function subtractWide(
  residual: usize,
  source: usize,
  other: usize,
  stride: usize,
  width: i32,
  height: i32,
): void {
  if (SIMD) subtractSimd<u16>(residual, source, other, stride, width, height);
  else subtractScalar<u16>(residual, source, other, stride, width, height);
}
