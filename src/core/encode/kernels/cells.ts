// What the real-time search knows of a difference without transforming it, for each cell of 8x8 samples.
// `source` lies in a block, `other` anywhere; strides are in bytes.
import { dot, loadWide, sumLanes, zipHigh32, zipHigh64, zipLow32, zipLow64 } from "../../base/kernels/vector";
import { BLOCK_WIDTH, isDeep } from "../block";

export const CELL_BYTES: usize = 16;
/** The cells of a block, laid out as its samples are. */
export const CELL_ROW_BYTES: usize = 8 * CELL_BYTES;
export const CELL_GRID_BYTES: usize = 12 * CELL_ROW_BYTES;

@unmanaged
export class Cell {
  /** The sum of the squared differences. */
  energy: i32;
  /** The sum of the squared sums of its four 4x4 quarters. */
  quarterSquares: i32;
  sum: i32;

  /** The energy in the lowest quarter of the frequencies each way. Noise puts only a sixteenth of its own there. */
  /** @inline */
  get lowEnergy(): i32 {
    return this.quarterSquares >> 4;
  }
}

/** `x` and `y` count the component's samples from the CTU's corner. */
/** @inline */
export function cellAt(grid: usize, cIdx: i32, x: i32, y: i32): Cell {
  const plane = cIdx === 0 ? 0 : 60 + 4 * cIdx;
  return changetype<Cell>(grid + usize(plane + (y & 56) + (x >> 3)) * CELL_BYTES);
}

/** Adds up the field at `offset` in the two by two cells from `first` on. */
/** @inline */
export function fieldOfFour(first: Cell, offset: usize): i32 {
  const at = changetype<usize>(first) + offset;
  return (
    load<i32>(at) +
    load<i32>(at, CELL_BYTES) +
    load<i32>(at, CELL_ROW_BYTES) +
    load<i32>(at, CELL_ROW_BYTES + CELL_BYTES)
  );
}

/** @inline */
function rowBytes<Sample>(): usize {
  return usize(BLOCK_WIDTH) * sizeof<Sample>();
}

/** @inline */
function difference<Sample>(source: usize, other: usize, x: usize): i32 {
  return i32(load<Sample>(source + x * sizeof<Sample>())) - i32(load<Sample>(other + x * sizeof<Sample>()));
}

/** @inline */
function differences<Sample>(source: usize, other: usize): v128 {
  return i16x8.sub(loadWide<Sample>(source), loadWide<Sample>(other));
}

/** @inline */
function pairSums(lanes: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_s(lanes);
}

/** @inline */
function joinPairSums(first: v128, second: v128): v128 {
  return i16x8.narrow_i32x4_s(pairSums(first), pairSums(second));
}

function cellScalar<Sample>(cell: Cell, source: usize, other: usize, stride: usize): void {
  let energy = 0;
  let quarterSquares = 0;
  let sum = 0;
  const end = source + 8 * rowBytes<Sample>();
  do {
    const middle = source + 4 * rowBytes<Sample>();
    let left = 0;
    let right = 0;
    do {
      const a = difference<Sample>(source, other, 0);
      const b = difference<Sample>(source, other, 1);
      const c = difference<Sample>(source, other, 2);
      const d = difference<Sample>(source, other, 3);
      left += a + b + c + d;
      energy += a * a + b * b + c * c + d * d;
      const e = difference<Sample>(source, other, 4);
      const f = difference<Sample>(source, other, 5);
      const g = difference<Sample>(source, other, 6);
      const h = difference<Sample>(source, other, 7);
      right += e + f + g + h;
      energy += e * e + f * f + g * g + h * h;
      other += stride;
      source += rowBytes<Sample>();
    } while (source < middle);
    quarterSquares += left * left + right * right;
    sum += left + right;
  } while (source < end);
  cell.energy = energy;
  cell.quarterSquares = quarterSquares;
  cell.sum = sum;
}

/** @inline */
function squaresOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return i32x4.add(i32x4.add(dot(a, a), dot(b, b)), i32x4.add(dot(c, c), dot(d, d)));
}

/** @inline */
function sumOfFour(a: v128, b: v128, c: v128, d: v128): v128 {
  return i16x8.add(i16x8.add(a, b), i16x8.add(c, d));
}

/** Stores the sums of the lanes of three vectors, one after another, and a word more. */
/** @inline */
function storeTotals(to: usize, first: v128, second: v128, third: v128): void {
  const both = i32x4.add(zipLow32(first, second), zipHigh32(first, second));
  const last = i32x4.add(zipLow32(third, third), zipHigh32(third, third));
  v128.store(to, i32x4.add(zipLow64(both, last), zipHigh64(both, last)));
}

/** @inline */
function cellSimd<Sample>(cell: Cell, source: usize, other: usize, stride: usize): void {
  const step = rowBytes<Sample>();
  const a = differences<Sample>(source, other);
  other += stride;
  const b = differences<Sample>(source + step, other);
  other += stride;
  const c = differences<Sample>(source + 2 * step, other);
  other += stride;
  const d = differences<Sample>(source + 3 * step, other);
  other += stride;
  const upper = sumOfFour(a, b, c, d);
  const squares = squaresOfFour(a, b, c, d);
  const e = differences<Sample>(source + 4 * step, other);
  other += stride;
  const f = differences<Sample>(source + 5 * step, other);
  other += stride;
  const g = differences<Sample>(source + 6 * step, other);
  const h = differences<Sample>(source + 7 * step, other + stride);
  const quarters = pairSums(joinPairSums(upper, sumOfFour(e, f, g, h)));
  const energy = i32x4.add(squares, squaresOfFour(e, f, g, h));
  storeTotals(changetype<usize>(cell), energy, i32x4.mul(quarters, quarters), quarters);
}

function cellsOf<Sample>(first: usize, source: usize, other: usize, stride: usize, width: i32, height: i32): void {
  const end = usize(width) * sizeof<Sample>();
  for (; height > 0; height -= 8, first += CELL_ROW_BYTES, source += 8 * rowBytes<Sample>(), other += 8 * stride) {
    for (let at: usize = 0, cell = first; at < end; at += 8 * sizeof<Sample>(), cell += CELL_BYTES) {
      if (SIMD) cellSimd<Sample>(changetype<Cell>(cell), source + at, other + at, stride);
      else cellScalar<Sample>(changetype<Cell>(cell), source + at, other + at, stride);
    }
  }
}

/** Fills a grid's cells from `first` on. The sides are multiples of 8. */
export function measureCells(first: Cell, source: usize, other: usize, stride: i32, width: i32, height: i32): void {
  if (isDeep()) cellsOf<u16>(changetype<usize>(first), source, other, stride, width, height);
  else cellsOf<u8>(changetype<usize>(first), source, other, stride, width, height);
}

/** The same for two-byte samples at any depth. */
export function measureWideCells(first: Cell, source: usize, other: usize, stride: i32, width: i32, height: i32): void {
  cellsOf<u16>(changetype<usize>(first), source, other, stride, width, height);
}

function partCell<Sample>(cell: Cell, source: usize, other: usize, stride: usize, width: i32, height: i32): void {
  cell.energy = cell.quarterSquares = cell.sum = 0;
  for (let y = 0; y < height; y += 4) {
    for (let x = 0; x < width; x += 4) {
      let sum = 0;
      for (let row = usize(y); row < usize(min(y + 4, height)); row++) {
        for (let column = usize(x); column < usize(min(x + 4, width)); column++) {
          const error = difference<Sample>(source + row * rowBytes<Sample>(), other + row * stride, column);
          sum += error;
          cell.energy += error * error;
        }
      }
      cell.quarterSquares += sum * sum;
      cell.sum += sum;
    }
  }
}

/** For a cell of which only some samples count, or none. */
export function measurePartCell(cell: Cell, source: usize, other: usize, stride: i32, width: i32, height: i32): void {
  if (isDeep()) partCell<u16>(cell, source, other, stride, width, height);
  else partCell<u8>(cell, source, other, stride, width, height);
}

/** A change of brightness is cheap to code, so all but this share of its energy is forgiven. */
const MEAN_SHARE: f32 = 0.08;

/** @inline */
function discounted(energy: i32, sum: i32): f32 {
  return 2 * (f32(energy) - f32(sum) * f32(sum) * ((1 - MEAN_SHARE) / 128));
}

function mismatchScalar<Sample>(source: usize, other: usize, stride: usize): f32 {
  const end = source + 16 * rowBytes<Sample>();
  let energy = 0;
  let sum = 0;
  // Each row starts a sample further on than the one above, or a sample further back.
  let sidestep = sizeof<Sample>();
  do {
    const a = difference<Sample>(source, other, 0);
    const b = difference<Sample>(source, other, 2);
    const c = difference<Sample>(source, other, 4);
    const d = difference<Sample>(source, other, 6);
    const e = difference<Sample>(source, other, 8);
    const f = difference<Sample>(source, other, 10);
    const g = difference<Sample>(source, other, 12);
    const h = difference<Sample>(source, other, 14);
    sum += a + b + c + d + e + f + g + h;
    energy += a * a + b * b + c * c + d * d + e * e + f * f + g * g + h * h;
    other += stride + sidestep;
    source += rowBytes<Sample>() + sidestep;
    sidestep = -sidestep;
  } while (source < end);
  return discounted(energy, sum);
}

/** The differences of the even or the odd samples among sixteen. */
/** @inline */
function alternateDifferences<Sample>(source: usize, other: usize, isOdd: bool): v128 {
  if (sizeof<Sample>() === 2) {
    const left = differences<Sample>(source, other);
    const right = differences<Sample>(source + 16, other + 16);
    if (isOdd) return v128.shuffle<i16>(left, right, 1, 3, 5, 7, 9, 11, 13, 15);
    return v128.shuffle<i16>(left, right, 0, 2, 4, 6, 8, 10, 12, 14);
  }
  if (isOdd) return i16x8.sub(i16x8.shr_u(v128.load(source), 8), i16x8.shr_u(v128.load(other), 8));
  return i16x8.sub(v128.and(v128.load(source), i16x8.splat(255)), v128.and(v128.load(other), i16x8.splat(255)));
}

function mismatchSimd<Sample>(source: usize, other: usize, stride: usize): f32 {
  const step = rowBytes<Sample>();
  const end = source + 16 * step;
  let energy = i32x4.splat(0);
  let sum = i16x8.splat(0);
  do {
    const a = alternateDifferences<Sample>(source, other, false);
    other += stride;
    const b = alternateDifferences<Sample>(source + step, other, true);
    other += stride;
    const c = alternateDifferences<Sample>(source + 2 * step, other, false);
    other += stride;
    const d = alternateDifferences<Sample>(source + 3 * step, other, true);
    other += stride;
    sum = i16x8.add(sum, sumOfFour(a, b, c, d));
    energy = i32x4.add(energy, squaresOfFour(a, b, c, d));
    source += 4 * step;
  } while (source < end);
  return discounted(sumLanes(energy), sumLanes(pairSums(sum)));
}

/** The squared error of 16x16 samples, judged from half of them in a chequered pattern, with little weight on their mean. */
/** @inline */
export function mismatch(source: usize, other: usize, stride: i32): f32 {
  if (SIMD) return isDeep() ? mismatchSimd<u16>(source, other, stride) : mismatchSimd<u8>(source, other, stride);
  return isDeep() ? mismatchScalar<u16>(source, other, stride) : mismatchScalar<u8>(source, other, stride);
}

/** What `mismatch` gives for a square of luma, from cells that have been measured. */
export function mismatchOfCells(grid: usize, left: i32, top: i32, size: i32): f32 {
  let error: f32 = 0;
  for (let y = top; y < top + size; y += 16) {
    for (let x = left; x < left + size; x += 16) {
      const first = cellAt(grid, 0, x, y);
      error += discounted(
        fieldOfFour(first, offsetof<Cell>("energy")) >> 1,
        fieldOfFour(first, offsetof<Cell>("sum")) >> 1,
      );
    }
  }
  return error;
}

/** @inline */
function sumOfPair<Sample>(source: usize, other: usize, x: usize): i32 {
  return difference<Sample>(source, other, x) + difference<Sample>(source, other, x + 1);
}

function shrinkScalar<Sample>(to: usize, source: usize, other: usize, stride: usize, size: i32, factor: i32): void {
  const step = rowBytes<Sample>();
  const width = usize(size) * sizeof<Sample>();
  for (let rows = size; rows > 0; rows -= factor, source += usize(factor) * step, other += usize(factor) * stride) {
    for (let at: usize = 0; at < width; at += 4 * sizeof<Sample>()) {
      const from = source + at;
      const upper = other + at;
      const lower = upper + stride;
      const left = sumOfPair<Sample>(from, upper, 0) + sumOfPair<Sample>(from + step, lower, 0);
      const right = sumOfPair<Sample>(from, upper, 2) + sumOfPair<Sample>(from + step, lower, 2);
      if (factor === 2) {
        store<i16>(to, left);
        store<i16>(to, right, 2);
        to += 4;
        continue;
      }
      const third = lower + stride;
      const fourth = third + stride;
      const thirdSum = sumOfPair<Sample>(from + 2 * step, third, 0) + sumOfPair<Sample>(from + 2 * step, third, 2);
      const fourthSum = sumOfPair<Sample>(from + 3 * step, fourth, 0) + sumOfPair<Sample>(from + 3 * step, fourth, 2);
      store<i16>(to, left + right + thirdSum + fourthSum);
      to += 2;
    }
  }
}

/** The sums of the eight squares of 2x2 in two rows. */
/** @inline */
function sumsOfSquares<Sample>(source: usize, other: usize, stride: usize): v128 {
  const below = source + rowBytes<Sample>();
  const half = 8 * sizeof<Sample>();
  const lower = other + stride;
  return joinPairSums(
    i16x8.add(differences<Sample>(source, other), differences<Sample>(below, lower)),
    i16x8.add(differences<Sample>(source + half, other + half), differences<Sample>(below + half, lower + half)),
  );
}

function shrinkSimd<Sample>(to: usize, source: usize, other: usize, stride: usize, size: i32, factor: i32): void {
  const step = rowBytes<Sample>();
  const width = usize(size) * sizeof<Sample>();
  for (let rows = size; rows > 0; rows -= factor, source += usize(factor) * step, other += usize(factor) * stride) {
    for (let at: usize = 0; at < width; at += 16 * sizeof<Sample>()) {
      const upper = sumsOfSquares<Sample>(source + at, other + at, stride);
      if (factor === 2) {
        v128.store(to, upper);
        to += 16;
        continue;
      }
      const both = i16x8.add(upper, sumsOfSquares<Sample>(source + at + 2 * step, other + at + 2 * stride, stride));
      v128.store64_lane(to, joinPairSums(both, both), 0);
      to += 8;
    }
  }
}

/** As `subtract`, but sums each square of `factor`, 2 or 4, by `factor` differences. `size` is at least 16. */
export function subtractShrunk(to: usize, source: usize, other: usize, stride: i32, size: i32, factor: i32): void {
  if (SIMD && isDeep()) shrinkSimd<u16>(to, source, other, stride, size, factor);
  else if (SIMD) shrinkSimd<u8>(to, source, other, stride, size, factor);
  else if (isDeep()) shrinkScalar<u16>(to, source, other, stride, size, factor);
  else shrinkScalar<u8>(to, source, other, stride, size, factor);
}

/** The structure tensor of a cell, from the differences along its two diagonals. It fits in the place of a Cell. */
@unmanaged
export class Slopes {
  /** The sum of the squared differences down to the right. */
  falling: i32;
  /** The same for up to the right. */
  rising: i32;
  products: i32;
}

function slopesScalar<Sample>(slopes: Slopes, source: usize): void {
  let falling = 0;
  let rising = 0;
  let products = 0;
  for (const end = source + 8 * rowBytes<Sample>(); source < end; source += rowBytes<Sample>()) {
    for (let at = source; at < source + 8 * sizeof<Sample>(); at += 2 * sizeof<Sample>()) {
      const below = at + rowBytes<Sample>();
      const fall = difference<Sample>(below + sizeof<Sample>(), at, 0);
      const rise = difference<Sample>(at + sizeof<Sample>(), below, 0);
      const nextFall = difference<Sample>(below + sizeof<Sample>(), at, 1);
      const nextRise = difference<Sample>(at + sizeof<Sample>(), below, 1);
      falling += fall * fall + nextFall * nextFall;
      rising += rise * rise + nextRise * nextRise;
      products += fall * rise + nextFall * nextRise;
    }
  }
  slopes.falling = falling;
  slopes.rising = rising;
  slopes.products = products;
}

function slopesSimd<Sample>(slopes: Slopes, source: usize): void {
  let falling = i32x4.splat(0);
  let rising = falling;
  let products = falling;
  const end = source + 8 * rowBytes<Sample>();
  do {
    const fall = differences<Sample>(source + (rowBytes<Sample>() + sizeof<Sample>()), source);
    const rise = differences<Sample>(source + sizeof<Sample>(), source + rowBytes<Sample>());
    falling = i32x4.add(falling, dot(fall, fall));
    rising = i32x4.add(rising, dot(rise, rise));
    products = i32x4.add(products, dot(fall, rise));
    source += rowBytes<Sample>();
  } while (source < end);
  storeTotals(changetype<usize>(slopes), falling, rising, products);
}

/** Reads 9x9 samples. */
export function measureSlopes(slopes: Slopes, source: usize): void {
  if (SIMD && isDeep()) slopesSimd<u16>(slopes, source);
  else if (SIMD) slopesSimd<u8>(slopes, source);
  else if (isDeep()) slopesScalar<u16>(slopes, source);
  else slopesScalar<u8>(slopes, source);
}
