// The scalar passes of the forward DCT for its two commonest squares, written out. Each transforms the columns of `from`
// and writes them as the rows of `to`.

/** @inline */
function dot4(a: i32, b: i32, c: i32, d: i32, wa: i32, wb: i32, wc: i32, wd: i32): i32 {
  return a * wa + b * wb + c * wc + d * wd;
}

/** An 8-point transform. Its frequencies go `step` bytes apart, and no sum of valid residuals needs clipping. */
/** @inline */
function butterflies8(
  to: usize,
  step: usize,
  shift: i32,
  x0: i32,
  x1: i32,
  x2: i32,
  x3: i32,
  x4: i32,
  x5: i32,
  x6: i32,
  x7: i32,
): void {
  const rounding = (1 << shift) >> 1;
  const a = x0 - x7;
  const b = x1 - x6;
  const c = x2 - x5;
  const d = x3 - x4;
  store<i16>(to + step, (rounding + dot4(a, b, c, d, 89, 75, 50, 18)) >> shift);
  store<i16>(to + 3 * step, (rounding + dot4(a, b, c, d, 75, -18, -89, -50)) >> shift);
  store<i16>(to + 5 * step, (rounding + dot4(a, b, c, d, 50, -89, 18, 75)) >> shift);
  store<i16>(to + 7 * step, (rounding + dot4(a, b, c, d, 18, -50, 75, -89)) >> shift);
  const first = x0 + x7;
  const second = x1 + x6;
  const third = x2 + x5;
  const fourth = x3 + x4;
  store<i16>(to, (rounding + ((first + fourth + second + third) << 6)) >> shift);
  store<i16>(to + 4 * step, (rounding + ((first + fourth - second - third) << 6)) >> shift);
  store<i16>(to + 2 * step, (rounding + (first - fourth) * 83 + (second - third) * 36) >> shift);
  store<i16>(to + 6 * step, (rounding + (first - fourth) * 36 - (second - third) * 83) >> shift);
}

/** Row `index` of a column of a square of `size`, a constant. */
/** @inline */
function entry(column: usize, size: usize, index: usize): i32 {
  return i32(load<i16>(column + 2 * size * index));
}

export function pass8Scalar(to: usize, from: usize, shift: i32): void {
  const end = from + 16;
  do {
    // biome-ignore format: the column's samples
    butterflies8(to, 2, shift,
      entry(from, 8, 0), entry(from, 8, 1), entry(from, 8, 2), entry(from, 8, 3),
      entry(from, 8, 4), entry(from, 8, 5), entry(from, 8, 6), entry(from, 8, 7));
    to += 16;
    from += 2;
  } while (from < end);
}

/** @inline */
function foldedSum(column: usize, index: usize): i32 {
  return entry(column, 16, index) + entry(column, 16, 15 - index);
}

/** @inline */
function foldedDifference(column: usize, index: usize): i32 {
  return entry(column, 16, index) - entry(column, 16, 15 - index);
}

/** The even frequencies are the 8-point transform of the folded sums. */
export function pass16Scalar(to: usize, from: usize, shift: i32): void {
  const rounding = (1 << shift) >> 1;
  const end = from + 32;
  do {
    // biome-ignore format: the column's samples
    butterflies8(to, 4, shift,
      foldedSum(from, 0), foldedSum(from, 1), foldedSum(from, 2), foldedSum(from, 3),
      foldedSum(from, 4), foldedSum(from, 5), foldedSum(from, 6), foldedSum(from, 7));
    const a = foldedDifference(from, 0);
    const b = foldedDifference(from, 1);
    const c = foldedDifference(from, 2);
    const d = foldedDifference(from, 3);
    const e = foldedDifference(from, 4);
    const f = foldedDifference(from, 5);
    const g = foldedDifference(from, 6);
    const h = foldedDifference(from, 7);
    store<i16>(to, (rounding + dot4(a, b, c, d, 90, 87, 80, 70) + dot4(e, f, g, h, 57, 43, 25, 9)) >> shift, 2);
    store<i16>(to, (rounding + dot4(a, b, c, d, 87, 57, 9, -43) + dot4(e, f, g, h, -80, -90, -70, -25)) >> shift, 6);
    store<i16>(to, (rounding + dot4(a, b, c, d, 80, 9, -70, -87) + dot4(e, f, g, h, -25, 57, 90, 43)) >> shift, 10);
    store<i16>(to, (rounding + dot4(a, b, c, d, 70, -43, -87, 9) + dot4(e, f, g, h, 90, 25, -80, -57)) >> shift, 14);
    store<i16>(to, (rounding + dot4(a, b, c, d, 57, -80, -25, 90) + dot4(e, f, g, h, -9, -87, 43, 70)) >> shift, 18);
    store<i16>(to, (rounding + dot4(a, b, c, d, 43, -90, 57, 25) + dot4(e, f, g, h, -87, 70, 9, -80)) >> shift, 22);
    store<i16>(to, (rounding + dot4(a, b, c, d, 25, -70, 90, -80) + dot4(e, f, g, h, 43, 9, -57, 87)) >> shift, 26);
    store<i16>(to, (rounding + dot4(a, b, c, d, 9, -25, 43, -57) + dot4(e, f, g, h, 70, -80, 87, -90)) >> shift, 30);
    to += 32;
    from += 2;
  } while (from < end);
}
