// What the loop filters' kernels share: samples of either size, seen as integers or as 16-bit lanes.

/** @inline */
export function sampleAt<Sample>(at: usize): i32 {
  return sizeof<Sample>() === 1 ? i32(load<u8>(at)) : i32(load<u16>(at));
}

/** @inline */
export function putSample<Sample>(at: usize, value: i32): void {
  if (sizeof<Sample>() === 1) store<u8>(at, value);
  else store<u16>(at, value);
}

/** @inline */
export function storeFour<Sample>(at: usize, lanes: v128): void {
  if (sizeof<Sample>() === 1) v128.store32_lane(at, i8x16.narrow_i16x8_u(lanes, lanes), 0);
  else v128.store64_lane(at, lanes, 0);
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

/** The even lanes of `even` and the odd lanes of `odd`, each staying in its place. */
/** @inline */
export function checker(even: v128, odd: v128): v128 {
  return v128.shuffle<u16>(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
}
