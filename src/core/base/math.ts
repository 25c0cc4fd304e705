/** @inline */
export function clip3(low: i32, high: i32, value: i32): i32 {
  return min(max(value, low), high);
}

/** @inline */
export function clipToI16(value: i32): i32 {
  return min(max(value, -32768), 32767);
}

/** @inline */
export function floorLog2(value: i32): i32 {
  return 31 - clz(value);
}

/** @inline */
export function ceilLog2(value: i32): i32 {
  return value <= 1 ? 0 : 32 - clz(value - 1);
}

/** How many blocks of `1 << log2Size` cover `length`. */
/** @inline */
export function ceilShift(length: i32, log2Size: i32): i32 {
  return (length + (1 << log2Size) - 1) >> log2Size;
}

/** The `count` lowest bits, for a count below 32. */
/** @inline */
export function lowBits(count: i32): i32 {
  return (1 << count) - 1;
}

/** Rounds a size up to whole cache lines. */
export function toCacheLines(bytes: i32): i32 {
  return (bytes + 63) & ~63;
}

/** The place of a word's set bit that has `count` set bits below it; 32 if there is none. */
export function nthSetBit(bits: i32, count: i32): i32 {
  for (; count > 0; count--) bits &= bits - 1;
  return ctz(bits);
}
