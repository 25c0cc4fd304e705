// The sums from which ALF's filters are designed: for each class, the products of its twelve taps and the error.

import { BLOCK_WIDTH } from "../../../encode/block";
import { ROW } from "../../kernels/alf-patch";
import { T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, TURNED_TAPS } from "../../kernels/alf-taps";

export const ALF_CLASSES = 25;
export const ALF_TAPS = 12;
/** Laid out as `solve` takes them. */
export const ALF_PRODUCTS = 90;
/** A sum is kept as two 64-bit halves. Whole numbers add up the same however the threads share the CTUs. */
const ALF_CLASS_BYTES = 16 * ALF_PRODUCTS;
export const ALF_STATISTICS_BYTES = ALF_CLASSES * ALF_CLASS_BYTES;
/** A row of sixteen samples for each tap and the error. */
export const TAP_ROWS_BYTES = 32 * (ALF_TAPS + 1);

const TAP_DISTANCES = memory.data<usize>([T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11]);

/** @inline */
function twoRows(at: usize, stride: usize): v128 {
  return v128.load64_lane(at + stride, v128.load64_zero(at), 1);
}

function gatherTap(row: usize, first: usize, firstStride: usize, second: usize, centre: usize): void {
  if (SIMD) {
    for (let y = 0; y < 4; y += 2) {
      const pair = i16x8.add(twoRows(first + y * firstStride, firstStride), twoRows(second + y * ROW, ROW));
      v128.store(row + 8 * y, i16x8.sub(pair, i16x8.shl(twoRows(centre + y * ROW, ROW), 1)));
    }
  } else {
    for (let n = 0; n < 16; n++) {
      const at = (n >> 2) * ROW + 2 * (n & 3);
      const pair = i32(load<u16>(first + (n >> 2) * firstStride + 2 * (n & 3))) + i32(load<u16>(second + at));
      store<i16>(row + 2 * n, pair - 2 * i32(load<u16>(centre + at)));
    }
  }
}

function addProductsScalar(sums: usize, rows: usize): void {
  for (let row = 0; row <= ALF_TAPS; row++) {
    for (let column = 0; column <= min(row, ALF_TAPS - 1); column++, sums += 16) {
      let sum = 0;
      for (let at = 0; at < 32; at += 2)
        sum += i32(load<i16>(rows + 32 * row + at)) * i32(load<i16>(rows + 32 * column + at));
      store<i64>(sums, load<i64>(sums) + i64(sum));
    }
  }
}

function addProductsSimd(sums: usize, rows: usize): void {
  for (let row = 0; row <= ALF_TAPS; row++) {
    const upper = v128.load(rows + 32 * row);
    const lower = v128.load(rows + 32 * row, 16);
    for (let at = rows; at <= rows + 32 * min(row, ALF_TAPS - 1); at += 32, sums += 16) {
      const sum = i32x4.add(i32x4.dot_i16x8_s(upper, v128.load(at)), i32x4.dot_i16x8_s(lower, v128.load(at, 16)));
      const halves = i32x4.add(sum, v128.shuffle<i64>(sum, sum, 1, 1));
      v128.store(sums, i64x2.add(v128.load(sums), i64x2.extend_low_i32x4_s(halves)));
    }
  }
}

/** Adds the 4x4 block at `block` in a patch. `kind` is 4 * filtIdx + transposeIdx, and `source` has 16-bit samples. */
export function addAlfBlock(statistics: usize, kind: i32, block: usize, source: usize, rows: usize): void {
  const turn = kind & 3;
  for (let tap = 0; tap < ALF_TAPS; tap++) {
    const distance = load<usize>(TAP_DISTANCES + 4 * tap);
    const coefficient = turn ? i32(load<u8>(TURNED_TAPS + (turn - 1) * ALF_TAPS + tap)) : tap;
    gatherTap(rows + 32 * coefficient, block - distance, ROW, block + distance, block);
  }
  gatherTap(rows + 32 * ALF_TAPS, source, 2 * BLOCK_WIDTH, block, block);
  if (SIMD) addProductsSimd(statistics + (kind >> 2) * ALF_CLASS_BYTES, rows);
  else addProductsScalar(statistics + (kind >> 2) * ALF_CLASS_BYTES, rows);
}
