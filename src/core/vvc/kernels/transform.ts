// The inverse transforms (8.7.4), as matrix products over only the corner of the block that holds coefficients.

import { dot, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { each32, joinLanes, tapAt } from "../../base/kernels/words";
import { clipToI16, floorLog2 } from "../../base/math";
import { fillBlock } from "./blocks";
import { reverse32 } from "./lanes";
import { RESIDUAL_STRIDE } from "./residual";
import { temporary } from "./scratch";
import { CELL_BYTES, codedSize, isMirrored, matrixOf, Transform } from "./transform-matrices";

// Each pass reads frequencies in the pairs of the matrix cells: a row of 32-bit pairs for frequencies 0 and 2 of every
// line, then one for 1 and 3, and so on.
const PAIRS_STRIDE: usize = 256;
/** A block of at most 32x32 coefficients. It is all zero between uses. */
export const COEFFICIENT_BYTES: usize = 16 * PAIRS_STRIDE;

/** @inline */
function pairOffset(line: i32, frequency: i32): usize {
  return usize(((frequency >> 2) << 1) + (frequency & 1)) * PAIRS_STRIDE + usize((line << 2) + (frequency & 2));
}

/** The address of the 16-bit coefficient at (x, y). */
/** @inline */
export function coefficientAt(coefficients: usize, x: i32, y: i32): usize {
  return coefficients + pairOffset(x, y);
}

/** What keeps the 32-bit lanes of sums positive. */
const SUM_LIFT: i32 = 1 << 30;

function saturate(lanes: u64, shift: i32): u64 {
  const low = clipToI16((i32(lanes) - SUM_LIFT) >> shift) & 0xffff;
  return u64(low) | (u64(clipToI16((i32(lanes >> 32) - SUM_LIFT) >> shift) & 0xffff) << 32);
}

/** Stores four positions of a line: the first and third are in `even`, the others in `odd`. */
/** @inline */
function storeScalar(isFirst: bool, dst: usize, position: i32, even: u64, odd: u64, shift: i32): void {
  const lowest = each32(SUM_LIFT - (0x8000 << shift));
  const fits = (((even - lowest) | (odd - lowest)) & each32((-0x10000 << shift) & 0x7fffffff)) === 0;
  const values = fits ? joinLanes(even, odd, shift) : saturate(even, shift) | (saturate(odd, shift) << 16);
  if (isFirst) {
    const at = dst + usize(position << 2);
    store<u16>(at, u16(values));
    store<u16>(at, u16(values >> 16), 4);
    store<u16>(at, u16(values >> 32), 8);
    store<u16>(at, u16(values >> 48), 12);
  } else {
    store<u64>(dst + usize(position << 1), values);
  }
}

/** @inline */
function swapLanes(word: u64): u64 {
  return rotl<u64>(word, 32);
}

/** Transforms `lines` lines of `count` coefficients each. The first pass stores pairs, the second residual rows. */
/** @inline */
function passScalar(
  isFirst: bool,
  dst: usize,
  src: usize,
  lines: i32,
  count: i32,
  type: Transform,
  size: i32,
  shift: i32,
): void {
  const matrix = matrixOf(type, floorLog2(size));
  const mirrored = isMirrored(type, size);
  const positions = mirrored ? size >> 1 : size;
  const cellsBytes = usize((codedSize(type, size) + 3) >> 2) * CELL_BYTES;
  const usedBytes = usize((count + 3) >> 2) * CELL_BYTES;
  const start = each32(SUM_LIFT + (1 << (shift - 1)));
  let line = 0;
  do {
    const out = dst + (isFirst ? pairOffset(0, line) : usize(line) * RESIDUAL_STRIDE);
    let position = 0;
    do {
      let cell = matrix + usize(position >> 3) * cellsBytes + usize((position & 4) << 2);
      const end = cell + usedBytes;
      let pairs = src + usize(line << 2);
      // Sums of the even and of the odd frequencies, for positions 0 and 2 and for 1 and 3.
      let even0 = start;
      let even1 = start;
      let odd0: u64 = 0;
      let odd1: u64 = 0;
      do {
        const c0 = tapAt(pairs, 0);
        const c2 = tapAt(pairs, 1);
        even0 += c0 * load<u64>(cell) + c2 * load<u64>(cell, 64);
        even1 += c0 * load<u64>(cell, 8) + c2 * load<u64>(cell, 72);
        const c1 = tapAt(pairs + PAIRS_STRIDE, 0);
        const c3 = tapAt(pairs + PAIRS_STRIDE, 1);
        odd0 += c1 * load<u64>(cell, 32) + c3 * load<u64>(cell, 96);
        odd1 += c1 * load<u64>(cell, 40) + c3 * load<u64>(cell, 104);
        cell += CELL_BYTES;
        pairs += 2 * PAIRS_STRIDE;
      } while (cell !== end);
      storeScalar(isFirst, out, position, even0 + odd0, even1 + odd1, shift);
      if (mirrored)
        storeScalar(isFirst, out, size - 4 - position, swapLanes(even1 - odd1), swapLanes(even0 - odd0), shift);
      position += 4;
    } while (position < positions);
  } while (++line < lines);
}

/** Stores eight positions of two lines, given as the low and high four of each. */
/** @inline */
function storeSimd(
  isFirst: bool,
  row: usize,
  position: i32,
  low0: v128,
  high0: v128,
  low1: v128,
  high1: v128,
  shift: i32,
): void {
  const line0 = i16x8.narrow_i32x4_s(i32x4.shr_s(low0, shift), i32x4.shr_s(high0, shift));
  const line1 = i16x8.narrow_i32x4_s(i32x4.shr_s(low1, shift), i32x4.shr_s(high1, shift));
  if (isFirst) {
    v128.store(row + usize(position << 2), zipLow16(line0, line1));
    v128.store(row + usize(position << 2), zipHigh16(line0, line1), 16);
  } else {
    v128.store(row + usize(position << 1), line0);
    v128.store(row + usize(position << 1), line1, RESIDUAL_STRIDE);
  }
}

/** As `passScalar`, two lines at a time: in the first pass those that form a pair, in the second neighbours. */
/** @inline */
function passSimd(
  isFirst: bool,
  dst: usize,
  src: usize,
  lines: i32,
  count: i32,
  type: Transform,
  size: i32,
  shift: i32,
): void {
  const matrix = matrixOf(type, floorLog2(size));
  const mirrored = isMirrored(type, size);
  const positions = mirrored ? size >> 1 : size;
  const cellsBytes = usize((codedSize(type, size) + 3) >> 2) * CELL_BYTES;
  const usedBytes = usize((count + 3) >> 2) * CELL_BYTES;
  const partner: usize = isFirst ? 8 : 4;
  const rounding = i32x4.splat(1 << (shift - 1));
  let turn = 0;
  do {
    const line = isFirst ? turn - ((turn >> 1) & 1) : turn;
    let position = 0;
    let weights = matrix;
    do {
      let evenLow0 = rounding;
      let evenHigh0 = rounding;
      let evenLow1 = rounding;
      let evenHigh1 = rounding;
      let oddLow0 = i32x4.splat(0);
      let oddHigh0 = oddLow0;
      let oddLow1 = oddLow0;
      let oddHigh1 = oddLow0;
      let cell = weights;
      let pairs = src + usize(line << 2);
      do {
        let pair0 = v128.load32_splat(pairs);
        let pair1 = v128.load32_splat(pairs + partner);
        let low = v128.load(cell);
        let high = v128.load(cell, 16);
        evenLow0 = i32x4.add(evenLow0, dot(pair0, low));
        evenHigh0 = i32x4.add(evenHigh0, dot(pair0, high));
        evenLow1 = i32x4.add(evenLow1, dot(pair1, low));
        evenHigh1 = i32x4.add(evenHigh1, dot(pair1, high));
        pair0 = v128.load32_splat(pairs, PAIRS_STRIDE);
        pair1 = v128.load32_splat(pairs + partner, PAIRS_STRIDE);
        low = v128.load(cell, 32);
        high = v128.load(cell, 48);
        oddLow0 = i32x4.add(oddLow0, dot(pair0, low));
        oddHigh0 = i32x4.add(oddHigh0, dot(pair0, high));
        oddLow1 = i32x4.add(oddLow1, dot(pair1, low));
        oddHigh1 = i32x4.add(oddHigh1, dot(pair1, high));
        cell += CELL_BYTES;
        pairs += 2 * PAIRS_STRIDE;
      } while (cell !== weights + usedBytes);
      storeSimd(
        isFirst,
        dst,
        position,
        i32x4.add(evenLow0, oddLow0),
        i32x4.add(evenHigh0, oddHigh0),
        i32x4.add(evenLow1, oddLow1),
        i32x4.add(evenHigh1, oddHigh1),
        shift,
      );
      if (mirrored) {
        const low0 = reverse32(i32x4.sub(evenHigh0, oddHigh0));
        const low1 = reverse32(i32x4.sub(evenHigh1, oddHigh1));
        storeSimd(
          isFirst,
          dst,
          size - 8 - position,
          low0,
          reverse32(i32x4.sub(evenLow0, oddLow0)),
          low1,
          reverse32(i32x4.sub(evenLow1, oddLow1)),
          shift,
        );
      }
      position += 8;
      weights += cellsBytes;
    } while (position < positions);
    turn += 2;
    dst += isFirst ? PAIRS_STRIDE : 2 * RESIDUAL_STRIDE;
  } while (turn < lines);
}

/** @inline */
function pass(
  isFirst: bool,
  dst: usize,
  src: usize,
  lines: i32,
  count: i32,
  type: Transform,
  size: i32,
  shift: i32,
): void {
  if (SIMD) passSimd(isFirst, dst, src, lines, count, type, size, shift);
  else passScalar(isFirst, dst, src, lines, count, type, size, shift);
}

function transformColumns(dst: usize, src: usize, columns: i32, rows: i32, type: Transform, height: i32): void {
  // The second pass reads whole fours of columns.
  pass(true, dst, src, (columns + 3) & ~3, rows, type, height, 7);
}

function transformRows(
  dst: usize,
  src: usize,
  height: i32,
  columns: i32,
  type: Transform,
  width: i32,
  shift: i32,
): void {
  // The usual shift has its own copy of the loops, as a constant one is cheaper.
  const usual = DEEP ? 10 : 12;
  if (shift === usual) pass(false, dst, src, height, columns, type, width, usual);
  else pass(false, dst, src, height, columns, type, width, shift);
}

/** A block one sample wide or high has a single pass, with one more bit of shift. */
function transformLine(
  residual: usize,
  coefficients: usize,
  count: i32,
  type: Transform,
  size: i32,
  isColumn: bool,
  depth: i32,
): void {
  const pairs = temporary();
  for (let i = 0; i < ((count + 3) & ~3); i++) {
    store<i16>(
      pairs + pairOffset(0, i),
      load<i16>(isColumn ? coefficientAt(coefficients, 0, i) : coefficientAt(coefficients, i, 0)),
    );
  }
  transformRows(residual, pairs, 1, count, type, size, 21 - depth);
  if (!isColumn) return;
  for (let y: usize = 1; y < usize(size); y++) store<i16>(residual + y * RESIDUAL_STRIDE, load<i16>(residual + 2 * y));
}

/** Zeroes the first `columns` by `rows` coefficients again. */
export function clearCoefficients(coefficients: usize, columns: i32, rows: i32): void {
  fillBlock(coefficients, PAIRS_STRIDE, 2 * columns, ((rows + 3) >> 2) << 1, 0);
}

/** Turns the first `columns` by `rows` coefficients into a residual block, and clears them. */
export function inverseTransform(
  residual: usize,
  coefficients: usize,
  columns: i32,
  rows: i32,
  width: i32,
  height: i32,
  across: Transform,
  down: Transform,
  depth: i32,
): void {
  const usedColumns = min(columns, codedSize(across, width));
  const usedRows = min(rows, codedSize(down, height));
  if (width === 1) {
    transformLine(residual, coefficients, usedRows, down, height, true, depth);
  } else if (height === 1) {
    transformLine(residual, coefficients, usedColumns, across, width, false, depth);
  } else if (columns === 1 && rows === 1 && across === Transform.Dct2 && down === Transform.Dct2) {
    const halved = (i32(load<i16>(coefficients)) + 1) >> 1;
    fillBlock(residual, RESIDUAL_STRIDE, width, height, (halved + (1 << (13 - depth))) >> (14 - depth));
  } else {
    transformColumns(temporary(), coefficients, usedColumns, usedRows, down, height);
    transformRows(residual, temporary(), height, usedColumns, across, width, 20 - depth);
  }
  clearCoefficients(coefficients, columns, rows);
}
