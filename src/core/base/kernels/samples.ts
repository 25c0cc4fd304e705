// Single samples. `Sample` is u8 or u16.

/** @inline */
export function loadSample<Sample>(at: usize): i32 {
  return sizeof<Sample>() === 1 ? i32(load<u8>(at)) : i32(load<u16>(at));
}

/** @inline */
export function storeSample<Sample>(at: usize, value: i32): void {
  if (sizeof<Sample>() === 1) store<u8>(at, value);
  else store<u16>(at, value);
}

/** Element `index` of an array of 16-bit samples. The index may be negative. */
/** @inline */
export function sampleAt(samples: usize, index: i32): i32 {
  return i32(load<u16>(samples + usize(index << 1)));
}

/** @inline */
export function setSample(samples: usize, index: i32, value: i32): void {
  store<u16>(samples + usize(index << 1), value);
}
