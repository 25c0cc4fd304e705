// Short names for what SIMD kernels do all the time. `Sample` is u8 or u16; a wide vector holds eight 16-bit samples.

/** @inline */
export function loadWide<Sample>(from: usize): v128 {
  return sizeof<Sample>() === 1 ? v128.load8x8_u(from) : v128.load(from);
}

/** Stores eight samples. One-byte samples are clipped on the way; two-byte ones must be in range. */
/** @inline */
export function storeWide<Sample>(to: usize, samples: v128): void {
  if (sizeof<Sample>() === 1) v128.store64_lane(to, i8x16.narrow_i16x8_u(samples, samples), 0);
  else v128.store(to, samples);
}

/** Stores the first `count` bytes, an even number below 16. */
/** @inline */
export function storeBytes(to: usize, bytes: v128, count: i32): void {
  if ((count & 8) !== 0) {
    v128.store64_lane(to, bytes, 0);
    bytes = zipHigh64(bytes, bytes);
    to += 8;
  }
  if ((count & 4) !== 0) {
    v128.store32_lane(to, bytes, 0);
    bytes = i64x2.shr_u(bytes, 32);
    to += 4;
  }
  if ((count & 2) !== 0) v128.store16_lane(to, bytes, 0);
}

/** As `storeWide`, but for at most `count` samples, an even number. */
/** @inline */
export function storeSome<Sample>(to: usize, samples: v128, count: i32): void {
  if (count >= 8) storeWide<Sample>(to, samples);
  else if (sizeof<Sample>() === 1) storeBytes(to, i8x16.narrow_i16x8_u(samples, samples), count & 6);
  else storeBytes(to, samples, count << 1);
}

/** Clips to 0..`peak` where `storeWide` would not. */
/** @inline */
export function clipWide<Sample>(samples: v128, peak: v128): v128 {
  return sizeof<Sample>() === 1 ? samples : clamp16(samples, i16x8.splat(0), peak);
}

/** @inline */
export function clamp16(value: v128, low: v128, high: v128): v128 {
  return i16x8.min_s(i16x8.max_s(value, low), high);
}

/** Clamps to -`limit`..`limit`. */
/** @inline */
export function within(value: v128, limit: v128): v128 {
  return clamp16(value, i16x8.neg(limit), limit);
}

/** The absolute differences of 16-bit lanes. */
/** @inline */
export function gap(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}

/** @inline */
export function splat16(value: i32): v128 {
  return i16x8.splat(i16(value));
}

/** @inline */
export function zipLow8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** @inline */
export function zipHigh8(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** @inline */
export function zipLow16(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

/** @inline */
export function zipHigh16(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** @inline */
export function zipLow32(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 0, 4, 1, 5);
}

/** @inline */
export function zipHigh32(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 2, 6, 3, 7);
}

/** @inline */
export function zipLow64(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 0, 2);
}

/** @inline */
export function zipHigh64(a: v128, b: v128): v128 {
  return i64x2.shuffle(a, b, 1, 3);
}

/** @inline */
export function dot(a: v128, b: v128): v128 {
  return i32x4.dot_i16x8_s(a, b);
}

/** The even lanes of `even` and the odd lanes of `odd`, each staying in its place. */
/** @inline */
export function checker(even: v128, odd: v128): v128 {
  return v128.shuffle<u16>(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** Puts 16 bits of each 32-bit lane of `even` and `odd` side by side, from bit `shift` up. */
/** @inline */
export function weave(even: v128, odd: v128, shift: i32): v128 {
  const low = shift === 0 ? even : i32x4.shr_s(even, shift);
  return checker(low, i32x4.shl(odd, 16 - shift));
}

/** @inline */
export function sumLanes(a: v128): i32 {
  const halves = i32x4.add(a, v128.shuffle<u32>(a, a, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** Four samples from each of two places. */
/** @inline */
export function loadHalves<Sample>(low: usize, high: usize): v128 {
  if (sizeof<Sample>() === 1) return i16x8.extend_low_i8x16_u(v128.load32_lane(high, v128.load32_zero(low), 1));
  return v128.load64_lane(high, v128.load64_zero(low), 1);
}

/** @inline */
export function storeHalves<Sample>(low: usize, high: usize, lanes: v128): void {
  if (sizeof<Sample>() === 1) {
    const bytes = i8x16.narrow_i16x8_u(lanes, lanes);
    v128.store32_lane(low, bytes, 0);
    v128.store32_lane(high, bytes, 1);
  } else {
    v128.store64_lane(low, lanes, 0);
    v128.store64_lane(high, lanes, 1);
  }
}

/** @inline */
function storeByteRows<To>(to: usize, stride: usize, both: v128): void {
  if (sizeof<To>() === 1) {
    v128.store64_lane(to, both, 0);
    v128.store64_lane(to + stride, both, 1);
  } else {
    v128.store(to, i16x8.extend_low_i8x16_u(both));
    v128.store(to + stride, i16x8.extend_high_i8x16_u(both));
  }
}

/** Turns 8x8 samples over as bytes, which takes half the shuffles. Each side is two sets of four rows. */
/** @inline */
export function transposeBytes<From, To>(
  toA: usize,
  toB: usize,
  toStride: usize,
  a: usize,
  b: usize,
  stride: usize,
): void {
  let rows01: v128;
  let rows23: v128;
  let rows45: v128;
  let rows67: v128;
  if (sizeof<From>() === 1) {
    rows01 = zipLow8(v128.load64_zero(a), v128.load64_zero(a + stride));
    rows23 = zipLow8(v128.load64_zero(a + 2 * stride), v128.load64_zero(a + 3 * stride));
    rows45 = zipLow8(v128.load64_zero(b), v128.load64_zero(b + stride));
    rows67 = zipLow8(v128.load64_zero(b + 2 * stride), v128.load64_zero(b + 3 * stride));
  } else {
    const evenA = i8x16.narrow_i16x8_u(v128.load(a), v128.load(a + 2 * stride));
    const oddA = i8x16.narrow_i16x8_u(v128.load(a + stride), v128.load(a + 3 * stride));
    const evenB = i8x16.narrow_i16x8_u(v128.load(b), v128.load(b + 2 * stride));
    const oddB = i8x16.narrow_i16x8_u(v128.load(b + stride), v128.load(b + 3 * stride));
    rows01 = zipLow8(evenA, oddA);
    rows23 = zipHigh8(evenA, oddA);
    rows45 = zipLow8(evenB, oddB);
    rows67 = zipHigh8(evenB, oddB);
  }
  const leftA = zipLow16(rows01, rows23);
  const leftB = zipLow16(rows45, rows67);
  const rightA = zipHigh16(rows01, rows23);
  const rightB = zipHigh16(rows45, rows67);
  storeByteRows<To>(toA, toStride, zipLow32(leftA, leftB));
  storeByteRows<To>(toA + 2 * toStride, toStride, zipHigh32(leftA, leftB));
  storeByteRows<To>(toB, toStride, zipLow32(rightA, rightB));
  storeByteRows<To>(toB + 2 * toStride, toStride, zipHigh32(rightA, rightB));
}

/** @inline */
function storeTwoRows(to: usize, stride: usize, first: v128, second: v128): void {
  v128.store(to, first);
  v128.store(to + stride, second);
}

/** Copies 8x8 samples, turning rows into columns. Strides are in bytes. */
export function transpose8x8<From, To>(to: usize, toStride: usize, from: usize, fromStride: usize): void {
  if (sizeof<From>() === 1 || sizeof<To>() === 1) {
    transposeBytes<From, To>(to, to + 4 * toStride, toStride, from, from + 4 * fromStride, fromStride);
    return;
  }
  const r0 = loadWide<From>(from);
  const r1 = loadWide<From>(from + fromStride);
  from += 2 * fromStride;
  const r2 = loadWide<From>(from);
  const r3 = loadWide<From>(from + fromStride);
  const top01 = zipLow32(zipLow16(r0, r1), zipLow16(r2, r3));
  const top23 = zipHigh32(zipLow16(r0, r1), zipLow16(r2, r3));
  const top45 = zipLow32(zipHigh16(r0, r1), zipHigh16(r2, r3));
  const top67 = zipHigh32(zipHigh16(r0, r1), zipHigh16(r2, r3));
  from += 2 * fromStride;
  const r4 = loadWide<From>(from);
  const r5 = loadWide<From>(from + fromStride);
  from += 2 * fromStride;
  const r6 = loadWide<From>(from);
  const r7 = loadWide<From>(from + fromStride);
  const bottom01 = zipLow32(zipLow16(r4, r5), zipLow16(r6, r7));
  const bottom23 = zipHigh32(zipLow16(r4, r5), zipLow16(r6, r7));
  const bottom45 = zipLow32(zipHigh16(r4, r5), zipHigh16(r6, r7));
  const bottom67 = zipHigh32(zipHigh16(r4, r5), zipHigh16(r6, r7));
  storeTwoRows(to, toStride, zipLow64(top01, bottom01), zipHigh64(top01, bottom01));
  storeTwoRows(to + 2 * toStride, toStride, zipLow64(top23, bottom23), zipHigh64(top23, bottom23));
  storeTwoRows(to + 4 * toStride, toStride, zipLow64(top45, bottom45), zipHigh64(top45, bottom45));
  storeTwoRows(to + 6 * toStride, toStride, zipLow64(top67, bottom67), zipHigh64(top67, bottom67));
}
