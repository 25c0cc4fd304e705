// The inverse transforms (8.6.4.2). They skip the frequencies that the caller knows to be zero.
import { CHUNK_BYTES, clearChunk } from "../../base/kernels/block";
import { dot, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { clipToI16 } from "../../base/math";
import { DCT_4, DCT_8, DCT_16, DCT_32, DST_4 } from "./transform-matrices";

/** A transform's `scratch` needs twice this. */
export const COEFFICIENT_BYTES: i32 = 32 * 32 * 2;

const COLUMN_BYTES: usize = 64;
/** Between the passes, a group of four columns is a line of (0, 2) pairs and a line of (1, 3) pairs. */
const PAIR_LINE_BYTES: usize = 128;

/** The byte offset of a coefficient: by columns, and within them in the order 0, 2, 1, 3 of the basis. */
/** @inline */
export function coefficientOffset(x: i32, y: i32): usize {
  return usize((x << 6) | ((y & 28) << 1) | ((y & 1) << 2) | (y & 2));
}

/** Two lines' values in one word, so that one product serves both. The lower one borrows from the upper. */
/** @inline */
function packLines(at: usize, lineStep: usize): i64 {
  return i64(load<i16>(at)) + (i64(load<i16>(at + lineStep)) << 32);
}

/** @inline */
function storeLines(to: usize, lineStep: usize, sums: i64, shift: i32): void {
  store<i16>(to, clipToI16(i32(sums) >> shift));
  store<i16>(to + lineStep, clipToI16(i32((sums + 0x80000000) >> 32) >> shift));
}

/** Transforms the two lines whose frequencies are packed from `packed` to `end`, in the basis's order. */
function linePairScalar(to: usize, packed: usize, end: usize, basis: usize, size: usize, shift: i32): void {
  const positions: usize = size === 4 ? 4 : size >> 1;
  const rounding = i64(1 << (shift - 1)) * 0x100000001;
  let position: usize = 0;
  do {
    let even = rounding;
    let odd: i64 = 0;
    let at = packed;
    let weights = basis + 4 * position;
    do {
      even += load<i64>(at) * i64(load<i16>(weights)) + load<i64>(at, 8) * i64(load<i16>(weights, 2));
      weights += 4 * positions;
      odd += load<i64>(at, 16) * i64(load<i16>(weights)) + load<i64>(at, 24) * i64(load<i16>(weights, 2));
      weights += 4 * positions;
      at += 32;
    } while (at < end);
    storeLines(to + 2 * position, 2 * size, even + odd, shift);
    if (size > 4) storeLines(to + 2 * (size - 1 - position), 2 * size, even - odd, shift);
  } while (++position < positions);
}

/** @inline */
function entry(at: usize, offset: usize): i32 {
  return i32(load<i16>(at + offset));
}

/** @inline */
function storeMirrored(size: usize, head: usize, tail: usize, even: i32, odd: i32, shift: i32): void {
  store<i16>(head, clipToI16((even + odd) >> shift));
  if (size > 4) store<i16>(tail, clipToI16((even - odd) >> shift));
}

/**
 * For 32-bit words: `count` lines of frequencies in the basis's order, `groups` times four of them, to lines of `size`
 * results. `size` is a constant, and so are the steps between a line's frequencies and between its results.
 */
/** @inline */
function narrowLines(
  size: usize,
  basis: usize,
  to: usize,
  from: usize,
  step: usize,
  count: usize,
  groups: usize,
  shift: i32,
): void {
  const positions: usize = size === 4 ? 4 : size >> 1;
  const rounding = 1 << (shift - 1);
  for (let line: usize = 0; line < count; line++) {
    // Between the passes, lines lie in the basis's order too.
    let head = to + 2 * size * (step === 2 ? (line & ~3) | ((line & 1) << 1) | ((line >> 1) & 1) : line);
    let tail = head + 2 * (size - 2);
    const first = from + line * (step === 2 ? COLUMN_BYTES : 2);
    const end = first + groups * 4 * step;
    for (let column = basis; column < basis + 4 * positions; column += 8, head += 4, tail -= 4) {
      let even0 = rounding;
      let even1 = rounding;
      let odd0 = 0;
      let odd1 = 0;
      let at = first;
      let weights = column;
      do {
        let near = entry(at, 0);
        let far = entry(at, step);
        even0 = even0 + near * entry(weights, 0) + far * entry(weights, 2);
        even1 = even1 + near * entry(weights, 4) + far * entry(weights, 6);
        near = entry(at, 2 * step);
        far = entry(at, 3 * step);
        odd0 = odd0 + near * entry(weights, 4 * positions) + far * entry(weights, 4 * positions + 2);
        odd1 = odd1 + near * entry(weights, 4 * positions + 4) + far * entry(weights, 4 * positions + 6);
        at += 4 * step;
        weights += 8 * positions;
      } while (at !== end);
      storeMirrored(size, head, tail + 2, even0, odd0, shift);
      storeMirrored(size, head + 2, tail, even1, odd1, shift);
    }
  }
}

/** @inline */
function transformNarrow(
  size: usize,
  basis: usize,
  to: usize,
  from: usize,
  columns: i32,
  rows: i32,
  shift: i32,
  scratch: usize,
): void {
  narrowLines(size, basis, scratch, from, 2, usize(columns), usize(rows >> 2), 7);
  narrowLines(size, basis, to, scratch, 2 * size, size, usize(columns >> 2), shift);
}

function transform4Narrow(to: usize, from: usize, basis: usize, shift: i32, scratch: usize): void {
  transformNarrow(4, basis, to, from, 4, 4, shift, scratch);
}

function transformScalar(
  to: usize,
  from: usize,
  basis: usize,
  size: usize,
  columns: usize,
  rows: usize,
  shift: i32,
  scratch: usize,
): void {
  const packed = scratch + usize(COEFFICIENT_BYTES);
  for (let x: usize = 0; x < columns; x += 2) {
    for (let k: usize = 0; k < rows; k++)
      store<i64>(packed + 8 * k, packLines(from + x * COLUMN_BYTES + 2 * k, COLUMN_BYTES));
    linePairScalar(scratch + 2 * x * size, packed, packed + 8 * rows, basis, size, 7);
  }
  for (let y: usize = 0; y < size; y += 2) {
    for (let k: usize = 0; k < columns; k += 4) {
      const group = scratch + 2 * (k * size + y);
      store<i64>(packed + 8 * k, packLines(group, 2));
      store<i64>(packed + 8 * k, packLines(group + 4 * size, 2), 8);
      store<i64>(packed + 8 * k, packLines(group + 2 * size, 2), 16);
      store<i64>(packed + 8 * k, packLines(group + 6 * size, 2), 24);
    }
    linePairScalar(to + 2 * y * size, packed, packed + 8 * columns, basis, size, shift);
  }
}

/** @inline */
function addDot(sum: v128, pair: v128, weights: usize): v128 {
  return i32x4.add(sum, dot(pair, v128.load(weights)));
}

/** @inline */
function front(even: v128, odd: v128, shift: i32): v128 {
  return i32x4.shr_s(i32x4.add(even, odd), shift);
}

/** @inline */
function back(even: v128, odd: v128, shift: i32): v128 {
  const mirrored = i32x4.shr_s(i32x4.sub(even, odd), shift);
  return i32x4.shuffle(mirrored, mirrored, 3, 2, 1, 0);
}

/** Stores `count` results from each end of a line, which is a constant: 8, or 4 for a line that has no more. */
/** @inline */
function storeEnds(
  count: i32,
  head: usize,
  tail: usize,
  even0: v128,
  even1: v128,
  odd0: v128,
  odd1: v128,
  shift: i32,
): void {
  const second = count === 4 ? back(even0, odd0, shift) : front(even1, odd1, shift);
  v128.store(head, i16x8.narrow_i32x4_s(front(even0, odd0, shift), second));
  if (count === 8) v128.store(tail, i16x8.narrow_i32x4_s(back(even1, odd1, shift), back(even0, odd0, shift)));
}

/**
 * From `lines` lines that lie `lineStep` apart to consecutive lines of `size` results. It takes two lines, A and B, at a
 * time, and of those the `count` results at each end. `count` and the steps are constants.
 */
// biome-ignore format: sums in rows
/** @inline */
function transformLines(
  count: i32, lineStep: usize, pairStep: usize,
  to: usize, from: usize, lines: i32, groups: i32, basis: usize, size: usize, shift: i32,
): void {
  const rounding = i32x4.splat(1 << (shift - 1));
  const zero = i32x4.splat(0);
  const lineBytes = 2 * size;
  const fromEnd = from + usize(lines) * lineStep;
  let inset: usize = 0;
  do {
    const first = basis + 2 * inset;
    const end = first + usize(groups) * 2 * lineBytes;
    const toTail = lineBytes - 16 - 2 * inset;
    let head = to + inset;
    let line = from;
    do {
      let evenA0 = rounding, evenA1 = rounding, oddA0 = zero, oddA1 = zero;
      let evenB0 = rounding, evenB1 = rounding, oddB0 = zero, oddB1 = zero;
      let at = line;
      let weights = first;
      do {
        const evensA = v128.load32_splat(at), evensB = v128.load32_splat(at + lineStep);
        let four = v128.load(weights);
        evenA0 = i32x4.add(evenA0, dot(evensA, four));
        evenB0 = i32x4.add(evenB0, dot(evensB, four));
        if (count === 8) {
          four = v128.load(weights, 16);
          evenA1 = i32x4.add(evenA1, dot(evensA, four));
          evenB1 = i32x4.add(evenB1, dot(evensB, four));
        }
        weights += lineBytes;
        const oddsA = v128.load32_splat(at + pairStep), oddsB = v128.load32_splat(at + (pairStep + lineStep));
        four = v128.load(weights);
        oddA0 = i32x4.add(oddA0, dot(oddsA, four));
        oddB0 = i32x4.add(oddB0, dot(oddsB, four));
        if (count === 8) {
          four = v128.load(weights, 16);
          oddA1 = i32x4.add(oddA1, dot(oddsA, four));
          oddB1 = i32x4.add(oddB1, dot(oddsB, four));
        }
        weights += lineBytes;
        at += 2 * pairStep;
      } while (weights !== end);
      storeEnds(count, head, head + toTail, evenA0, evenA1, oddA0, oddA1, shift);
      head += lineBytes;
      storeEnds(count, head, head + toTail, evenB0, evenB1, oddB0, oddB1, shift);
      head += lineBytes;
      line += 2 * lineStep;
    } while (line !== fromEnd);
    inset += 16;
  } while (count === 8 && inset < size);
}

/** Interleaves the columns that the first pass has left into lines of pairs. */
function pairColumns(to: usize, from: usize, columns: i32, columnBytes: usize): void {
  const end = to + usize(columns >> 1) * PAIR_LINE_BYTES;
  do {
    let at = to;
    const columnEnd = from + columnBytes;
    do {
      const column0 = v128.load(from);
      const column1 = v128.load(from + columnBytes);
      const column2 = v128.load(from + 2 * columnBytes);
      const column3 = v128.load(from + 3 * columnBytes);
      v128.store(at, zipLow16(column0, column2));
      v128.store(at, zipHigh16(column0, column2), 16);
      v128.store(at, zipLow16(column1, column3), PAIR_LINE_BYTES);
      v128.store(at, zipHigh16(column1, column3), PAIR_LINE_BYTES + 16);
      at += 32;
      from += 16;
    } while (from !== columnEnd);
    from += 3 * columnBytes;
    to += 2 * PAIR_LINE_BYTES;
  } while (to !== end);
}

/** @inline */
function transformSimd(
  count: i32,
  size: usize,
  basis: usize,
  to: usize,
  from: usize,
  columns: i32,
  rows: i32,
  shift: i32,
  scratch: usize,
): void {
  const between = scratch + usize(COEFFICIENT_BYTES);
  transformLines(count, COLUMN_BYTES, 4, between, from, columns, rows >> 2, basis, size, 7);
  pairColumns(scratch, between, columns, 2 * size);
  transformLines(count, 4, PAIR_LINE_BYTES, to, scratch, i32(size), columns >> 2, basis, size, shift);
}

/** @inline */
function line4(evens: v128, odds: v128, basis: usize, rounding: v128, shift: i32): v128 {
  return i32x4.shr_s(addDot(addDot(rounding, evens, basis), odds, basis + 16), shift);
}

/** @inline */
function column4(at: usize, basis: usize): v128 {
  return line4(v128.load32_splat(at), v128.load32_splat(at, 4), basis, i32x4.splat(64), 7);
}

function transform4Simd(to: usize, from: usize, basis: usize, shift: i32): void {
  const left = i16x8.narrow_i32x4_s(column4(from, basis), column4(from + COLUMN_BYTES, basis));
  const right = i16x8.narrow_i32x4_s(column4(from + 2 * COLUMN_BYTES, basis), column4(from + 3 * COLUMN_BYTES, basis));
  const e = zipLow16(left, right);
  const o = zipHigh16(left, right);
  const rounding = i32x4.splat(1 << (shift - 1));
  const row0 = line4(i32x4.shuffle(e, e, 0, 0, 0, 0), i32x4.shuffle(o, o, 0, 0, 0, 0), basis, rounding, shift);
  const row1 = line4(i32x4.shuffle(e, e, 1, 1, 1, 1), i32x4.shuffle(o, o, 1, 1, 1, 1), basis, rounding, shift);
  const row2 = line4(i32x4.shuffle(e, e, 2, 2, 2, 2), i32x4.shuffle(o, o, 2, 2, 2, 2), basis, rounding, shift);
  const row3 = line4(i32x4.shuffle(e, e, 3, 3, 3, 3), i32x4.shuffle(o, o, 3, 3, 3, 3), basis, rounding, shift);
  v128.store(to, i16x8.narrow_i32x4_s(row0, row1));
  v128.store(to, i16x8.narrow_i32x4_s(row2, row3), 16);
}

/**
 * From coefficients placed by `coefficientOffset` to a packed square of 16-bit residuals. Only the first `columns` and
 * `rows`, both multiples of 4, may hold a coefficient.
 */
export function inverseDct(
  to: usize,
  from: usize,
  log2Size: i32,
  columns: i32,
  rows: i32,
  depth: i32,
  scratch: usize,
): void {
  const shift = 20 - depth;
  if (!SIMD && ARM) {
    if (log2Size === 2) transform4Narrow(to, from, DCT_4, shift, scratch);
    else if (log2Size === 3) transformNarrow(8, DCT_8, to, from, columns, rows, shift, scratch);
    else if (log2Size === 4) transformNarrow(16, DCT_16, to, from, columns, rows, shift, scratch);
    else transformNarrow(32, DCT_32, to, from, columns, rows, shift, scratch);
  } else if (!SIMD) {
    const basis = log2Size < 4 ? (log2Size === 2 ? DCT_4 : DCT_8) : log2Size === 4 ? DCT_16 : DCT_32;
    transformScalar(to, from, basis, usize(1) << usize(log2Size), usize(columns), usize(rows), shift, scratch);
  } else if (log2Size === 2) transform4Simd(to, from, DCT_4, shift);
  else if (log2Size === 3) transformSimd(4, 8, DCT_8, to, from, columns, rows, shift, scratch);
  else
    transformSimd(8, usize(1 << log2Size), log2Size === 4 ? DCT_16 : DCT_32, to, from, columns, rows, shift, scratch);
}

export function inverseDst(to: usize, from: usize, depth: i32, scratch: usize): void {
  if (SIMD) transform4Simd(to, from, DST_4, 20 - depth);
  else if (ARM) transform4Narrow(to, from, DST_4, 20 - depth, scratch);
  else transformScalar(to, from, DST_4, 4, 4, 4, 20 - depth, scratch);
}

/** The residual everywhere in a block whose only coefficient is the first. */
/** @inline */
export function inverseDcOnly(coefficient: i32, depth: i32): i32 {
  return (((coefficient + 1) >> 1) + (1 << (13 - depth))) >> (14 - depth);
}

/** Makes the part that a block used zero again. */
/** @inline */
export function clearCoefficients(coefficients: usize, columns: i32, rows: i32): void {
  const end = coefficients + usize(columns) * COLUMN_BYTES;
  do {
    let at = coefficients;
    do {
      clearChunk(at);
      clearChunk(at + COLUMN_BYTES);
      clearChunk(at + 2 * COLUMN_BYTES);
      clearChunk(at + 3 * COLUMN_BYTES);
      at += CHUNK_BYTES;
    } while (at < coefficients + usize(2 * rows));
    coefficients += 4 * COLUMN_BYTES;
  } while (coefficients < end);
}
