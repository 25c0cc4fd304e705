// H.266 8.8.5.3: the class and the orientation of each 4 by 4 block, from the gradients of the 8 by 8 samples round it.
// That window is four cells of 4 by 4, and each cell serves four blocks, so gradients are summed by rows of cells.

import { checker } from "../../base/kernels/vector";
import { PATCH_WIDTH, ROW } from "./alf-patch";
import { FILTER_BYTES, LumaFilterSet } from "./alf-taps";

/** A row of cells is four arrays of 32-bit sums, one for each direction. */
const CELLS_PER_ROW: usize = PATCH_WIDTH / 4 + 8;
const VERTICAL: usize = 0;
const HORIZONTAL: usize = 4 * CELLS_PER_ROW;
const FALLING: usize = 8 * CELLS_PER_ROW;
const RISING: usize = 12 * CELLS_PER_ROW;
export const CELL_ROW_BYTES: usize = 16 * CELLS_PER_ROW;

const ACTIVITY_CLASSES: usize = memory.data<u8>([0, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4], 16);

/** The second difference across the sample one row below and one column right of `corner`. */
/** @inline */
function laplacian(corner: usize, doubled: i32, before: usize, after: usize): i32 {
  return abs(doubled - i32(load<u16>(corner + before)) - i32(load<u16>(corner + after)));
}

function sumGradientsScalar(cells: usize, from: usize, count: i32, rowPairs: i32): void {
  for (let cell = 0; cell < count; cell++, cells += 4, from += 8) {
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
    store<i32>(cells, vertical, VERTICAL);
    store<i32>(cells, horizontal, HORIZONTAL);
    store<i32>(cells, falling, FALLING);
    store<i32>(cells, rising, RISING);
  }
}

/** @inline */
function laplacians(doubled: v128, before: v128, after: v128): v128 {
  return i16x8.abs(i16x8.sub(i16x8.add(before, after), doubled));
}

/** Stores the sums of two cells in two directions. */
/** @inline */
function storeCells(first: usize, second: usize, firstLanes: v128, secondLanes: v128, ones: v128): void {
  const pairs = i16x8.narrow_i32x4_s(i32x4.dot_i16x8_s(firstLanes, ones), i32x4.dot_i16x8_s(secondLanes, ones));
  const sums = i32x4.dot_i16x8_s(pairs, ones);
  v128.store64_lane(first, sums, 0);
  v128.store64_lane(second, sums, 1);
}

function sumGradientsSimd(cells: usize, from: usize, count: i32, rowPairs: i32): void {
  const ones = i16x8.splat(1);
  do {
    let vertical = i16x8.splat(0);
    let horizontal = vertical;
    let falling = vertical;
    let rising = vertical;
    let at = from - ROW - 2;
    let pairs = rowPairs;
    do {
      // Even lanes come from the pair's upper row, and odd lanes from its lower one.
      const upper = v128.load(at, ROW + 2);
      const lower = v128.load(at, 2 * ROW + 2);
      const centre = checker(upper, lower);
      const doubled = i16x8.add(centre, centre);
      const above = checker(v128.load(at, 2), upper);
      vertical = i16x8.add(vertical, laplacians(doubled, above, checker(lower, v128.load(at, 3 * ROW + 2))));
      const upperLeft = v128.load(at, ROW);
      const lowerLeft = v128.load(at, 2 * ROW);
      const upperRight = v128.load(at, ROW + 4);
      const lowerRight = v128.load(at, 2 * ROW + 4);
      const left = checker(upperLeft, lowerLeft);
      horizontal = i16x8.add(horizontal, laplacians(doubled, left, checker(upperRight, lowerRight)));
      const aboveLeft = checker(v128.load(at), upperLeft);
      falling = i16x8.add(falling, laplacians(doubled, aboveLeft, checker(lowerRight, v128.load(at, 3 * ROW + 4))));
      const aboveRight = checker(v128.load(at, 4), upperRight);
      rising = i16x8.add(rising, laplacians(doubled, aboveRight, checker(lowerLeft, v128.load(at, 3 * ROW))));
      at += 2 * ROW;
    } while (--pairs);
    storeCells(cells + VERTICAL, cells + HORIZONTAL, vertical, horizontal, ones);
    storeCells(cells + FALLING, cells + RISING, falling, rising, ones);
    cells += 8;
    from += 16;
    count -= 2;
  } while (count > 0);
}

/** Sums a row of `count` cells, starting at `from` in a patch, over one or two pairs of rows. */
/** @inline */
export function sumGradients(cells: usize, from: usize, count: i32, rowPairs: i32): void {
  if (SIMD) sumGradientsSimd(cells, from, count, rowPairs);
  else sumGradientsScalar(cells, from, count, rowPairs);
}

/** @inline */
function windowSum(upper: usize, lower: usize): u32 {
  return load<u32>(upper) + load<u32>(upper, 4) + load<u32>(lower) + load<u32>(lower, 4);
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
  for (let block = 0; block < count; block++, upper += 4, lower += 4) {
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

/** @inline */
function windowSums(upper: usize, lower: usize): v128 {
  const left = i32x4.add(v128.load(upper), v128.load(lower));
  return i32x4.add(left, i32x4.add(v128.load(upper, 4), v128.load(lower, 4)));
}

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
  const factor = i32x4.splat(scale << (10 - depth));
  let block = 0;
  do {
    const vertical = windowSums(upper + VERTICAL, lower + VERTICAL);
    const horizontal = windowSums(upper + HORIZONTAL, lower + HORIZONTAL);
    const falling = windowSums(upper + FALLING, lower + FALLING);
    const rising = windowSums(upper + RISING, lower + RISING);
    const axisHigh = i32x4.max_s(vertical, horizontal);
    const axisLow = i32x4.min_s(vertical, horizontal);
    const diagonalHigh = i32x4.max_s(falling, rising);
    const diagonalLow = i32x4.min_s(falling, rising);
    const axial = i32x4.le_u(i32x4.mul(diagonalHigh, axisLow), i32x4.mul(axisHigh, diagonalLow));
    const high = v128.bitselect(axisHigh, diagonalHigh, axial);
    const low = v128.bitselect(axisLow, diagonalLow, axial);
    // Comparisons give -1 for true, so the sums below are negative.
    const weak = i32x4.gt_s(high, i32x4.add(low, low));
    const strong = i32x4.gt_s(i32x4.add(high, high), i32x4.add(i32x4.shl(low, 3), low));
    const direction = i32x4.add(i32x4.add(weak, strong), i32x4.shl(v128.and(axial, weak), 1));
    const turn = i32x4.add(i32x4.shl(i32x4.eq(diagonalHigh, rising), 1), i32x4.eq(axisHigh, horizontal));
    const busy = i32x4.shr_u(i32x4.mul(i32x4.add(vertical, horizontal), factor), 9);
    const activity = i8x16.swizzle(activities, i32x4.min_s(busy, i32x4.splat(15)));
    const kind = i32x4.sub(activity, i32x4.add(i32x4.shl(direction, 2), direction));
    const number = v128.or(
      i8x16.swizzle(firstClasses, kind),
      i8x16.swizzle(lastClasses, i8x16.sub(kind, i8x16.splat(16))),
    );
    const index = i32x4.sub(i32x4.shr_u(i32x4.shl(number, 24), 22), turn);
    v128.store(choices + 4 * block, i32x4.add(filters, i32x4.shl(index, ctz(i32(FILTER_BYTES)))));
    upper += 16;
    lower += 16;
    block += 4;
  } while (block < count);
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
