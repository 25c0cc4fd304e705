// Rows as display controllers take them: NV12, and P010, whose samples lie in the high bits of 16.

/** @inline */
function loadEight(row: usize, x: i32, isWide: bool, shift: i32): v128 {
  return i16x8.shl(isWide ? v128.load(row + usize(2 * x)) : v128.load8x8_u(row + usize(x)), shift);
}

/** @inline */
function loadOne(row: usize, x: i32, isWide: bool, shift: i32): i32 {
  return (isWide ? i32(load<u16>(row + usize(2 * x))) : i32(load<u8>(row + usize(x)))) << shift;
}

export function interleaveBytes(to: usize, cb: usize, cr: usize, count: i32): void {
  let x = 0;
  if (SIMD) {
    for (; x + 8 <= count; x += 8)
      v128.store(to + usize(2 * x), v128.or(loadEight(cb, x, false, 0), loadEight(cr, x, false, 8)));
  }
  for (; x < count; x++) store<u16>(to + usize(2 * x), loadOne(cb, x, false, 0) | loadOne(cr, x, false, 8));
}

/** The source has two bytes a sample if it `isWide`. */
export function shiftWords(to: usize, from: usize, count: i32, isWide: bool, shift: i32): void {
  let x = 0;
  if (SIMD) {
    for (; x + 8 <= count; x += 8) v128.store(to + usize(2 * x), loadEight(from, x, isWide, shift));
  }
  for (; x < count; x++) store<u16>(to + usize(2 * x), loadOne(from, x, isWide, shift));
}

export function interleaveWords(to: usize, cb: usize, cr: usize, count: i32, isWide: bool, shift: i32): void {
  let x = 0;
  if (SIMD) {
    for (; x + 8 <= count; x += 8) {
      const first = loadEight(cb, x, isWide, shift);
      const second = loadEight(cr, x, isWide, shift);
      v128.store(to + usize(4 * x), v128.shuffle<u16>(first, second, 0, 8, 1, 9, 2, 10, 3, 11));
      v128.store(to + usize(4 * x), v128.shuffle<u16>(first, second, 4, 12, 5, 13, 6, 14, 7, 15), 16);
    }
  }
  for (; x < count; x++)
    store<u32>(to + usize(4 * x), loadOne(cb, x, isWide, shift) | (loadOne(cr, x, isWide, shift) << 16));
}
