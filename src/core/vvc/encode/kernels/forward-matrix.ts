// Forward transforms of sides from 4 to 32 as two products of matrices, for the sine transforms and for narrow blocks.
// Coefficients have the scale of `forwardDct`.

import { zipLow16 } from "../../../base/kernels/vector";
import { clipToI16, lowBits } from "../../../base/math";
import { bitDepth } from "../../../encode/block";
import { codedSize, matrixEntry, Transform } from "../../kernels/transform-matrices";

/** Each transform has its sizes by rows, and then transposed. */
const FORM_BYTES = 4096;
export const FORWARD_MATRICES_BYTES = 3 * 2 * FORM_BYTES;

function matrixAt(matrices: usize, type: Transform, log2Size: i32): usize {
  return matrices + 2 * type * FORM_BYTES + (2 << (2 * log2Size));
}

export function prepareForwardMatrices(matrices: usize): void {
  for (let type: i32 = Transform.Dct2; type <= Transform.Dct8; type++) {
    for (let log2Size = 2; log2Size <= 5; log2Size++) {
      const matrix = matrixAt(matrices, type, log2Size);
      for (let index = 0; index < 1 << (2 * log2Size); index++) {
        const frequency = index >> log2Size;
        const position = index & lowBits(log2Size);
        const value = matrixEntry(type, 1 << log2Size, frequency, position);
        store<i16>(matrix + 2 * index, value);
        store<i16>(matrix + 2 * ((position << log2Size) + frequency), value, FORM_BYTES);
      }
    }
  }
}

function multiplyScalar(
  to: usize,
  left: usize,
  right: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  stride: usize,
  shift: i32,
): void {
  for (let row = 0; row < rows; row++, left += 2 * inner) {
    for (let column = 0; column < columns; column += 2, to += 4) {
      let first = 1 << (shift - 1);
      let second = first;
      for (let n = 0, at = right + 2 * column; n < inner; n++, at += stride) {
        const factor = i32(load<i16>(left + 2 * n));
        first += factor * i32(load<i16>(at));
        second += factor * i32(load<i16>(at, 2));
      }
      store<i16>(to, clipToI16(first >> shift));
      store<i16>(to, clipToI16(second >> shift), 2);
    }
  }
}

/** Four rows by four columns at a time. */
function multiplySimd(
  to: usize,
  left: usize,
  right: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  stride: usize,
  shift: i32,
): void {
  const leftStride = usize(2 * inner);
  const toStride = usize(2 * columns);
  for (; rows > 0; rows -= 4, left += 4 * leftStride, to += 4 * toStride) {
    for (let x: usize = 0; x < toStride; x += 8) {
      let a = i32x4.splat(1 << (shift - 1));
      let b = a;
      let c = a;
      let d = a;
      for (let from = left, at = right + x; from < left + leftStride; from += 4, at += 2 * stride) {
        const pairs = zipLow16(v128.load64_zero(at), v128.load64_zero(at + stride));
        a = i32x4.add(a, i32x4.dot_i16x8_s(pairs, v128.load32_splat(from)));
        b = i32x4.add(b, i32x4.dot_i16x8_s(pairs, v128.load32_splat(from + leftStride)));
        c = i32x4.add(c, i32x4.dot_i16x8_s(pairs, v128.load32_splat(from + 2 * leftStride)));
        d = i32x4.add(d, i32x4.dot_i16x8_s(pairs, v128.load32_splat(from + 3 * leftStride)));
      }
      const upper = i16x8.narrow_i32x4_s(i32x4.shr_s(a, shift), i32x4.shr_s(b, shift));
      const lower = i16x8.narrow_i32x4_s(i32x4.shr_s(c, shift), i32x4.shr_s(d, shift));
      v128.store64_lane(to + x, upper, 0);
      v128.store64_lane(to + x + toStride, upper, 1);
      v128.store64_lane(to + x + 2 * toStride, lower, 0);
      v128.store64_lane(to + x + 3 * toStride, lower, 1);
    }
  }
}

/** `stride` is that of `right`, in bytes; the others have no gaps. */
/** @inline */
function multiply(
  to: usize,
  left: usize,
  right: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  stride: usize,
  shift: i32,
): void {
  if (SIMD) multiplySimd(to, left, right, rows, inner, columns, stride, shift);
  else multiplyScalar(to, left, right, rows, inner, columns, stride, shift);
}

/** Takes and gives rows with no gaps, as `forwardDct` does. The frequencies that a transform zeroes out are left as they were. */
export function forwardByMatrix(
  coefficients: usize,
  residual: usize,
  log2Width: i32,
  log2Height: i32,
  across: Transform,
  down: Transform,
  matrices: usize,
  scratch: usize,
): void {
  const width = 1 << log2Width;
  const rows = codedSize(down, 1 << log2Height);
  const firstShift = log2Height + bitDepth() - 8;
  multiply(
    scratch,
    matrixAt(matrices, down, log2Height),
    residual,
    rows,
    1 << log2Height,
    width,
    2 * width,
    firstShift,
  );
  multiply(
    coefficients,
    scratch,
    matrixAt(matrices, across, log2Width) + FORM_BYTES,
    rows,
    width,
    width,
    2 * width,
    log2Width + 5,
  );
}
