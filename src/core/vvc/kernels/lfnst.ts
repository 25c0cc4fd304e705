// The inverse low-frequency non-separable transform (8.7.4.2).

import { dot } from "../../base/kernels/vector";
import { clipToI16 } from "../../base/math";
import { sumEach } from "./lanes";
import { LFNST_MATRICES_4X4, LFNST_MATRICES_8X8 } from "./lfnst-matrices";
import { temporary } from "./scratch";
import { coefficientAt } from "./transform";

/** The diagonal scan of a 4x4 block, as y * 4 + x. */
const SCAN: usize = memory.data<u8>([0, 4, 1, 8, 5, 2, 12, 9, 6, 3, 13, 10, 7, 14, 11, 15]);

function multiplyScalar(dst: usize, outputs: i32, matrix: usize, input: usize, inputs: i32): void {
  for (let n = 0; n < outputs; n++, matrix += 16) {
    let sum = 64;
    for (let i: usize = 0; i < usize(inputs); i++) sum += i32(load<i8>(matrix + i)) * i32(load<i16>(input + 2 * i));
    store<i16>(dst + usize(2 * n), clipToI16(sum >> 7));
  }
}

/** @inline */
function products(row: usize, low: v128, high: v128): v128 {
  return i32x4.add(dot(v128.load8x8_s(row), low), dot(v128.load8x8_s(row, 8), high));
}

function multiplySimd(dst: usize, outputs: i32, matrix: usize, input: usize, inputs: i32): void {
  const low = v128.load(input);
  const high = inputs > 8 ? v128.load(input, 16) : i16x8.splat(0);
  for (; outputs > 0; outputs -= 4, matrix += 64, dst += 8) {
    const sums = sumEach(
      products(matrix, low, high),
      products(matrix + 16, low, high),
      products(matrix + 32, low, high),
      products(matrix + 48, low, high),
    );
    const values = i32x4.shr_s(i32x4.add(sums, i32x4.splat(64)), 7);
    v128.store64_lane(dst, i16x8.narrow_i32x4_s(values, values), 0);
  }
}

/** lfnstTrSetIdx of an intra mode, wide angles included. */
function transformSet(mode: i32): i32 {
  if (mode === 0 || mode === 1) return 0;
  const fromDiagonal = abs(mode - 34);
  return fromDiagonal <= 10 ? 3 : fromDiagonal <= 21 ? 2 : 1;
}

/** Works in place, and returns the side of the corner that holds the results: 4 or 8. `index` is lfnst_idx. */
export function inverseLfnst(coefficients: usize, width: i32, height: i32, mode: i32, index: i32): i32 {
  const input = temporary();
  const output = input + 32;
  const inputs = width === height && width <= 8 ? 8 : 16;
  for (let i: usize = 0; i < usize(inputs); i++) {
    const place = i32(load<u8>(SCAN + i));
    store<i16>(input + 2 * i, load<i16>(coefficientAt(coefficients, place & 3, place >> 2)));
  }
  const side = width >= 8 && height >= 8 ? 8 : 4;
  const outputs = side === 8 ? 48 : 16;
  const matrix =
    (side === 8 ? LFNST_MATRICES_8X8 : LFNST_MATRICES_4X4) + usize((2 * transformSet(mode) + index - 1) * outputs * 16);
  if (SIMD) multiplySimd(output, outputs, matrix, input, inputs);
  else multiplyScalar(output, outputs, matrix, input, inputs);

  // The results fill lines of the corner, all but its last 4x4.
  const isTransposed = mode > 34;
  for (let line = 0, from = output; line < side; line++) {
    const length = line < 4 ? side : 4;
    for (let i = 0; i < length; i++, from += 2) {
      store<i16>(
        isTransposed ? coefficientAt(coefficients, line, i) : coefficientAt(coefficients, i, line),
        load<i16>(from),
      );
    }
  }
  return side;
}
