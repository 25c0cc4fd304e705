// SATD: the sum of the absolute Hadamard coefficients of a difference, which foretells the bits of a residual better
// than its plain sum does. Tiles are 8x8 where both sides allow, and otherwise 4x4.
//
// The last butterfly is never done, since |a + b| + |a - b| = 2 max(|a|, |b|). That keeps 10-bit samples in 16-bit lanes.
import { loadHalves, loadWide, sumLanes, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { BLOCK_WIDTH, isDeep } from "../block";

/** The scalar form packs two columns in a `Word`, i64 or i32, where sums and differences do not mix them. */
/** @inline */
function packedPair<Sample, Word extends number>(source: usize, other: usize, x: usize): Word {
  const at = x * sizeof<Sample>();
  const first = i32(load<Sample>(source + at)) - i32(load<Sample>(other + at));
  const second = i32(load<Sample>(source + at, sizeof<Sample>())) - i32(load<Sample>(other + at, sizeof<Sample>()));
  return (sizeof<Word>() === 4 ? first + (second << 16) : i64(first) + (i64(second) << 32)) as Word;
}

/** @inline */
function largerHalf<Word extends number>(pair: Word): i32 {
  if (sizeof<Word>() === 4) return max(abs(i32(i16(pair))), abs((i32(pair) + 0x8000) >> 16));
  return max(abs(i32(pair)), abs(i32((i64(pair) + 0x80000000) >> 32)));
}

/** @inline */
function finishFour<Word extends number>(a: Word, b: Word, c: Word, d: Word): i32 {
  return largerHalf(a + b + c + d) + largerHalf(a + b - c - d) + largerHalf(a - b + c - d) + largerHalf(a - b - c + d);
}

function tile4Scalar<Sample, Word extends number>(source: usize, other: usize, stride: usize): i32 {
  const step = usize(BLOCK_WIDTH) * sizeof<Sample>();
  const a0 = packedPair<Sample, Word>(source, other, 0);
  const b0 = packedPair<Sample, Word>(source, other, 2);
  const a1 = packedPair<Sample, Word>(source + step, other + stride, 0);
  const b1 = packedPair<Sample, Word>(source + step, other + stride, 2);
  const a2 = packedPair<Sample, Word>(source + 2 * step, other + 2 * stride, 0);
  const b2 = packedPair<Sample, Word>(source + 2 * step, other + 2 * stride, 2);
  const a3 = packedPair<Sample, Word>(source + 3 * step, other + 3 * stride, 0);
  const b3 = packedPair<Sample, Word>(source + 3 * step, other + 3 * stride, 2);
  return finishFour(a0 + b0, a1 + b1, a2 + b2, a3 + b3) + finishFour(a0 - b0, a1 - b1, a2 - b2, a3 - b3);
}

/** `rows` has room for 32 words. */
function tile8Scalar<Sample, Word extends number>(source: usize, other: usize, stride: usize, rows: usize): i32 {
  for (let row = rows; row < rows + 256; row += 32, source += usize(BLOCK_WIDTH) * sizeof<Sample>(), other += stride) {
    const a = packedPair<Sample, Word>(source, other, 0);
    const b = packedPair<Sample, Word>(source, other, 2);
    const c = packedPair<Sample, Word>(source, other, 4);
    const d = packedPair<Sample, Word>(source, other, 6);
    store<Word>(row, a + b + (c + d));
    store<Word>(row, a + b - (c + d), 8);
    store<Word>(row, a - b + (c - d), 16);
    store<Word>(row, a - b - (c - d), 24);
  }
  let sum = 0;
  for (let at = rows; at < rows + 32; at += 8) {
    const r0 = load<Word>(at);
    const r1 = load<Word>(at, 32);
    const r2 = load<Word>(at, 64);
    const r3 = load<Word>(at, 96);
    const r4 = load<Word>(at, 128);
    const r5 = load<Word>(at, 160);
    const r6 = load<Word>(at, 192);
    const r7 = load<Word>(at, 224);
    sum += finishFour(r0 + r4, r1 + r5, r2 + r6, r3 + r7) + finishFour(r0 - r4, r1 - r5, r2 - r6, r3 - r7);
  }
  return sum;
}

function satdScalar<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32, scratch: usize): i32 {
  const tile = ((width | height) & 7) === 0 ? 8 : 4;
  let sum = 0;
  for (let y = 0; y < height; y += tile) {
    for (let x = 0; x < width; x += tile) {
      const a = source + usize(y * BLOCK_WIDTH + x) * sizeof<Sample>();
      const b = other + usize(y) * stride + usize(x) * sizeof<Sample>();
      if (ARM)
        sum += tile === 8 ? tile8Scalar<Sample, i32>(a, b, stride, scratch) : tile4Scalar<Sample, i32>(a, b, stride);
      else sum += tile === 8 ? tile8Scalar<Sample, i64>(a, b, stride, scratch) : tile4Scalar<Sample, i64>(a, b, stride);
    }
  }
  return tile === 8 ? sum >> 1 : sum;
}

/** Interleaves two vectors, which parts the columns that lie four apart, and adds or subtracts those. */
/** @inline */
function foldedSum(a: v128, b: v128): v128 {
  return i16x8.add(zipLow16(a, b), zipHigh16(a, b));
}

/** @inline */
function foldedDifference(a: v128, b: v128): v128 {
  return i16x8.sub(zipLow16(a, b), zipHigh16(a, b));
}

/** Folds once more, and then takes the larger of each pair that the last butterfly would join. */
/** @inline */
function foldTwice(a: v128, b: v128): v128 {
  const sum = i16x8.abs(foldedSum(a, b));
  const difference = i16x8.abs(foldedDifference(a, b));
  return i16x8.max_s(zipLow16(sum, difference), zipHigh16(sum, difference));
}

/** Transforms four rows along their eight columns. Each lane of the result is at most 2 * 32 * 1023. */
/** @inline */
function finishRows(a: v128, b: v128, c: v128, d: v128): v128 {
  const first = i16x8.add(
    foldTwice(foldedSum(a, b), foldedDifference(a, b)),
    foldTwice(foldedSum(c, d), foldedDifference(c, d)),
  );
  return i32x4.extadd_pairwise_i16x8_u(first);
}

/** @inline */
function rowOf<Sample>(source: usize, other: usize, row: usize): v128 {
  return i16x8.sub(loadWide<Sample>(source + row * usize(BLOCK_WIDTH) * sizeof<Sample>()), loadWide<Sample>(other));
}

/** @inline */
function finishHalf(a: v128, b: v128, c: v128, d: v128): v128 {
  const sumAb = i16x8.add(a, b);
  const sumCd = i16x8.add(c, d);
  const differenceAb = i16x8.sub(a, b);
  const differenceCd = i16x8.sub(c, d);
  return finishRows(
    i16x8.add(sumAb, sumCd),
    i16x8.sub(sumAb, sumCd),
    i16x8.add(differenceAb, differenceCd),
    i16x8.sub(differenceAb, differenceCd),
  );
}

function satd8Simd<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32): i32 {
  let sum = i32x4.splat(0);
  for (; height > 0; height -= 8, source += usize(8 * BLOCK_WIDTH) * sizeof<Sample>(), other += 8 * stride) {
    for (let at: usize = 0; at < usize(width) * sizeof<Sample>(); at += 8 * sizeof<Sample>()) {
      const a = source + at;
      const upper = other + at;
      const lower = upper + 4 * stride;
      const r0 = rowOf<Sample>(a, upper, 0);
      const r1 = rowOf<Sample>(a, upper + stride, 1);
      const r2 = rowOf<Sample>(a, upper + 2 * stride, 2);
      const r3 = rowOf<Sample>(a, upper + 3 * stride, 3);
      const r4 = rowOf<Sample>(a, lower, 4);
      const r5 = rowOf<Sample>(a, lower + stride, 5);
      const r6 = rowOf<Sample>(a, lower + 2 * stride, 6);
      const r7 = rowOf<Sample>(a, lower + 3 * stride, 7);
      sum = i32x4.add(sum, finishHalf(i16x8.add(r0, r4), i16x8.add(r1, r5), i16x8.add(r2, r6), i16x8.add(r3, r7)));
      sum = i32x4.add(sum, finishHalf(i16x8.sub(r0, r4), i16x8.sub(r1, r5), i16x8.sub(r2, r6), i16x8.sub(r3, r7)));
    }
  }
  return sumLanes(sum) >> 1;
}

function satd4Simd<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32): i32 {
  const step = usize(BLOCK_WIDTH) * sizeof<Sample>();
  let sum = i32x4.splat(0);
  for (; height > 0; height -= 4, source += 4 * step, other += 4 * stride) {
    for (let at: usize = 0; at < usize(width) * sizeof<Sample>(); at += 4 * sizeof<Sample>()) {
      const a = source + at;
      const b = other + at;
      const upper = i16x8.sub(loadHalves<Sample>(a, a + step), loadHalves<Sample>(b, b + stride));
      const lower = i16x8.sub(
        loadHalves<Sample>(a + 2 * step, a + 3 * step),
        loadHalves<Sample>(b + 2 * stride, b + 3 * stride),
      );
      const rows = i16x8.add(upper, lower);
      const others = i16x8.sub(upper, lower);
      const larger = foldTwice(foldedSum(rows, others), foldedDifference(rows, others));
      sum = i32x4.add(sum, i32x4.extadd_pairwise_i16x8_u(larger));
    }
  }
  return sumLanes(sum);
}

/** @inline */
function satdOf<Sample>(source: usize, other: usize, stride: usize, width: i32, height: i32, scratch: usize): i32 {
  if (!SIMD) return satdScalar<Sample>(source, other, stride, width, height, scratch);
  if (((width | height) & 7) === 0) return satd8Simd<Sample>(source, other, stride, width, height);
  return satd4Simd<Sample>(source, other, stride, width, height);
}

export const SATD_SCRATCH_BYTES: i32 = 256;

/** Rounds a side up to whole tiles. */
/** @inline */
export function wholeTiles(side: i32): i32 {
  return side <= 4 ? (side + 3) & ~3 : (side + 7) & ~7;
}

/** Takes what `sad` takes. For noise the result is about twice the SAD. */
export function satd(source: usize, other: usize, stride: i32, width: i32, height: i32, scratch: usize): i32 {
  if (isDeep()) return satdOf<u16>(source, other, stride, width, height, scratch);
  return satdOf<u8>(source, other, stride, width, height, scratch);
}

/** For two-byte samples at any depth. */
export function satdWide(source: usize, other: usize, stride: usize, width: i32, height: i32, scratch: usize): i32 {
  return satdOf<u16>(source, other, stride, width, height, scratch);
}
