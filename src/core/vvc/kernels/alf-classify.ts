// H.266 8.8.5.3: the class and the orientation of each 4 by 4 block, from the gradients of the 8 by 8 samples round it.
// That window is four cells of 4 by 4, and each cell serves four blocks, so gradients are summed by rows of cells.

import { checker, dot, splat16, zipHigh16, zipHigh64, zipLow16, zipLow64 } from "../../base/kernels/vector";
import { lowBits } from "../../base/math";
import { PATCH_WIDTH, ROW } from "./alf-patch";
import { FILTER_BYTES, LumaFilterSet } from "./alf-taps";
import { settle } from "./lanes";

// A cell has a 16-bit sum for each direction. The sums of four cells fit 16 bits too, without a sign.
const VERTICAL: usize = 0;
const HORIZONTAL: usize = 2;
const FALLING: usize = 4;
const RISING: usize = 6;
const CELL_BYTES: usize = 8;
export const CELL_ROW_BYTES: usize = CELL_BYTES * (PATCH_WIDTH / 4 + 8);

const ACTIVITY_CLASSES: usize = memory.data<u8>([0, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4], 16);

/** The second difference across the sample one row below and one column right of `corner`. */
/** @inline */
function laplacian(corner: usize, doubled: i32, before: usize, after: usize): i32 {
  return abs(doubled - i32(load<u16>(corner + before)) - i32(load<u16>(corner + after)));
}

function sumGradientsScalar(cells: usize, from: usize, count: i32, rowPairs: i32): void {
  for (let cell = 0; cell < count; cell++, cells += CELL_BYTES, from += 8) {
    let vertical = 0;
    let horizontal = 0;
    let falling = 0;
    let rising = 0;
    for (let row: usize = 0; row < usize(2 * rowPairs); row++) {
      const a = from - ROW - 2 + row * ROW + 2 * (row & 1);
      const b = a + 4;
      const twiceA = 2 * i32(load<u16>(a, ROW + 2));
      const twiceB = 2 * i32(load<u16>(b, ROW + 2));
      vertical += laplacian(a, twiceA, 2, 2 * ROW + 2) + laplacian(b, twiceB, 2, 2 * ROW + 2);
      horizontal += laplacian(a, twiceA, ROW, ROW + 4) + laplacian(b, twiceB, ROW, ROW + 4);
      falling += laplacian(a, twiceA, 0, 2 * ROW + 4) + laplacian(b, twiceB, 0, 2 * ROW + 4);
      rising += laplacian(a, twiceA, 4, 2 * ROW) + laplacian(b, twiceB, 4, 2 * ROW);
    }
    store<u16>(cells, vertical, VERTICAL);
    store<u16>(cells, horizontal, HORIZONTAL);
    store<u16>(cells, falling, FALLING);
    store<u16>(cells, rising, RISING);
  }
}

/** @inline */
function laplacians(doubled: v128, before: v128, after: v128): v128 {
  return i16x8.abs(i16x8.sub(i16x8.add(before, after), doubled));
}

/** Two cells, from the eight lanes of each direction. */
/** @inline */
function twoCells(vertical: v128, horizontal: v128, falling: v128, rising: v128, ones: v128): v128 {
  const axes = dot(i16x8.narrow_i32x4_s(dot(vertical, ones), dot(horizontal, ones)), ones);
  const diagonals = dot(i16x8.narrow_i32x4_s(dot(falling, ones), dot(rising, ones)), ones);
  return i16x8.narrow_i32x4_s(i32x4.shuffle(axes, diagonals, 0, 2, 4, 6), i32x4.shuffle(axes, diagonals, 1, 3, 5, 7));
}

function sumGradientsSimd(cells: usize, from: usize, count: i32, rowPairs: i32): void {
  const ones = i16x8.splat(1);
  const end = cells + usize(count) * CELL_BYTES;
  let at = from - ROW - 2;
  do {
    // Even lanes come from one row and odd lanes from the next. What lies below one pair of rows lies above the next.
    const middle1 = v128.load(at, ROW + 2);
    const middle2 = v128.load(at, 2 * ROW + 2);
    const middle3 = v128.load(at, 3 * ROW + 2);
    const middle = checker(middle2, middle3);
    let doubled = i16x8.shl(checker(middle1, middle2), 1);
    let vertical = settle(cells, laplacians(doubled, checker(v128.load(at, 2), middle1), middle));
    const left1 = v128.load(at, ROW);
    const left2 = v128.load(at, 2 * ROW);
    const left3 = v128.load(at, 3 * ROW);
    const right1 = v128.load(at, ROW + 4);
    const right2 = v128.load(at, 2 * ROW + 4);
    const right3 = v128.load(at, 3 * ROW + 4);
    const left = checker(left2, left3);
    const right = checker(right2, right3);
    let horizontal = laplacians(doubled, checker(left1, left2), checker(right1, right2));
    let falling = laplacians(doubled, checker(v128.load(at), left1), right);
    let rising = laplacians(doubled, checker(v128.load(at, 4), right1), left);
    if (rowPairs === 2) {
      const middle4 = v128.load(at, 4 * ROW + 2);
      doubled = i16x8.shl(checker(middle3, middle4), 1);
      vertical = settle(
        cells,
        i16x8.add(vertical, laplacians(doubled, middle, checker(middle4, v128.load(at, 5 * ROW + 2)))),
      );
      const left4 = v128.load(at, 4 * ROW);
      const right4 = v128.load(at, 4 * ROW + 4);
      horizontal = i16x8.add(horizontal, laplacians(doubled, checker(left3, left4), checker(right3, right4)));
      falling = i16x8.add(falling, laplacians(doubled, left, checker(right4, v128.load(at, 5 * ROW + 4))));
      rising = i16x8.add(rising, laplacians(doubled, right, checker(left4, v128.load(at, 5 * ROW))));
    }
    v128.store(cells, twoCells(vertical, horizontal, falling, rising, ones));
    cells += 2 * CELL_BYTES;
    at += 16;
  } while (cells < end);
}

/** Sums a row of `count` cells, starting at `from` in a patch, over one or two pairs of rows. */
/** @inline */
export function sumGradients(cells: usize, from: usize, count: i32, rowPairs: i32): void {
  if (SIMD) sumGradientsSimd(cells, from, count, rowPairs);
  else sumGradientsScalar(cells, from, count, rowPairs);
}

/** @inline */
function windowSum(upper: usize, lower: usize): u32 {
  const left = u32(load<u16>(upper)) + u32(load<u16>(lower));
  return left + u32(load<u16>(upper, CELL_BYTES)) + u32(load<u16>(lower, CELL_BYTES));
}

function chooseFiltersScalar(
  choices: usize,
  upper: usize,
  lower: usize,
  count: i32,
  scale: i32,
  depth: i32,
  set: LumaFilterSet,
): void {
  for (let block = 0; block < count; block++, upper += CELL_BYTES, lower += CELL_BYTES) {
    const vertical = windowSum(upper + VERTICAL, lower + VERTICAL);
    const horizontal = windowSum(upper + HORIZONTAL, lower + HORIZONTAL);
    const falling = windowSum(upper + FALLING, lower + FALLING);
    const rising = windowSum(upper + RISING, lower + RISING);
    const axisHigh = max(vertical, horizontal);
    const axisLow = min(vertical, horizontal);
    const diagonalHigh = max(falling, rising);
    const diagonalLow = min(falling, rising);
    const axial = diagonalHigh * axisLow <= axisHigh * diagonalLow;
    const high = select(axisHigh, diagonalHigh, axial);
    const low = select(axisLow, diagonalLow, axial);
    const strength = i32(high > 2 * low) + i32(2 * high > 9 * low);
    const direction = strength + 2 * (i32(axial) & i32(strength > 0));
    const activity = min(((vertical + horizontal) * scale) >> (depth - 1), 15);
    const kind = i32(load<u8>(ACTIVITY_CLASSES + activity)) + 5 * direction;
    const turn = 2 * i32(falling <= rising) + i32(vertical <= horizontal);
    store<usize>(choices + 4 * block, set.filters + usize(4 * i32(load<u8>(set.map + kind)) + turn) * FILTER_BYTES);
  }
}

/** The four sums of each of two blocks. */
/** @inline */
function windowSums(upper: usize, lower: usize): v128 {
  const left = i16x8.add(v128.load(upper), v128.load(lower));
  return i16x8.add(left, i16x8.add(v128.load(upper, CELL_BYTES), v128.load(lower, CELL_BYTES)));
}

/** Whether `a * b <= c * d`, without signs. */
/** @inline */
function productsInOrder(a: v128, b: v128, c: v128, d: v128): v128 {
  const low = i32x4.le_u(i32x4.extmul_low_i16x8_u(a, b), i32x4.extmul_low_i16x8_u(c, d));
  return i16x8.narrow_i32x4_s(low, i32x4.le_u(i32x4.extmul_high_i16x8_u(a, b), i32x4.extmul_high_i16x8_u(c, d)));
}

/** The direction of eight blocks, 0 to 4. Comparisons give -1 for true. */
/** @inline */
function directions(axisHigh: v128, axisLow: v128, diagonalHigh: v128, diagonalLow: v128): v128 {
  const axial = productsInOrder(diagonalHigh, axisLow, axisHigh, diagonalLow);
  const high = v128.bitselect(axisHigh, diagonalHigh, axial);
  const low = v128.bitselect(axisLow, diagonalLow, axial);
  const twice = i16x8.add_sat_u(low, low);
  const none = i16x8.le_u(high, twice);
  const atMostWeak = i16x8.le_u(high, i16x8.add_sat_u(i16x8.add_sat_u(twice, twice), i16x8.shr_u(low, 1)));
  return i16x8.add(i16x8.add(none, atMostWeak), i16x8.shl(i16x8.sub(splat16(1), v128.andnot(axial, none)), 1));
}

/** Eight blocks at a time. */
function chooseFiltersSimd(
  choices: usize,
  upper: usize,
  lower: usize,
  count: i32,
  scale: i32,
  depth: i32,
  set: LumaFilterSet,
): void {
  const filters = i32x4.splat(i32(set.filters));
  const firstClasses = v128.load(set.map);
  const lastClasses = v128.load(set.map, 16);
  const activities = v128.load(ACTIVITY_CLASSES);
  const factor = splat16(scale << (10 - depth));
  // From here on the activity is at its highest, and below it the product fits.
  const busiest = splat16(lowBits(depth + 2));
  const end = choices + 4 * count;
  do {
    const blocks01 = windowSums(upper, lower);
    const blocks23 = windowSums(upper + 16, lower + 16);
    const blocks02 = settle(choices, zipLow16(blocks01, blocks23));
    const blocks13 = zipHigh16(blocks01, blocks23);
    const blocks45 = windowSums(upper + 32, lower + 32);
    const blocks67 = windowSums(upper + 48, lower + 48);
    const blocks46 = zipLow16(blocks45, blocks67);
    const blocks57 = zipHigh16(blocks45, blocks67);
    const vertical = zipLow64(zipLow16(blocks02, blocks13), zipLow16(blocks46, blocks57));
    const horizontal = zipHigh64(zipLow16(blocks02, blocks13), zipLow16(blocks46, blocks57));
    const falling = zipLow64(zipHigh16(blocks02, blocks13), zipHigh16(blocks46, blocks57));
    const rising = zipHigh64(zipHigh16(blocks02, blocks13), zipHigh16(blocks46, blocks57));
    const axisHigh = i16x8.max_u(vertical, horizontal);
    const diagonalHigh = i16x8.max_u(falling, rising);
    const direction = directions(
      axisHigh,
      i16x8.min_u(vertical, horizontal),
      diagonalHigh,
      i16x8.min_u(falling, rising),
    );
    const busy = i16x8.shr_u(i16x8.mul(i16x8.min_u(i16x8.add_sat_u(vertical, horizontal), busiest), factor), 9);
    const activity = i8x16.swizzle(activities, i16x8.min_u(busy, splat16(15)));
    const kind = i16x8.add(activity, i16x8.add(i16x8.shl(direction, 2), direction));
    const number = v128.or(
      i8x16.swizzle(firstClasses, kind),
      i8x16.swizzle(lastClasses, i8x16.sub(kind, i8x16.splat(16))),
    );
    const minusTurn = i16x8.add(i16x8.shl(i16x8.eq(diagonalHigh, rising), 1), i16x8.eq(axisHigh, horizontal));
    const offsets = i16x8.shl(i16x8.sub(i16x8.shr_u(i16x8.shl(number, 8), 6), minusTurn), ctz(i32(FILTER_BYTES)));
    v128.store(choices, i32x4.add(filters, i32x4.extend_low_i16x8_u(offsets)));
    v128.store(choices, i32x4.add(filters, i32x4.extend_high_i16x8_u(offsets)), 16);
    upper += 8 * CELL_BYTES;
    lower += 8 * CELL_BYTES;
    choices += 32;
  } while (choices < end);
}

/** Writes a filter's address for each block between two rows of cells. `scale` is 3 by a virtual boundary, else 2. */
/** @inline */
export function chooseFilters(
  choices: usize,
  upper: usize,
  lower: usize,
  count: i32,
  scale: i32,
  depth: i32,
  set: LumaFilterSet,
): void {
  if (SIMD) chooseFiltersSimd(choices, upper, lower, count, scale, depth, set);
  else chooseFiltersScalar(choices, upper, lower, count, scale, depth, set);
}
