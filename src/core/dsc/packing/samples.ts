// The arithmetic of the packings, on single samples of `depth` bits.
import { clamp } from "../kernels/lanes";

/** Fits a difference, one bit too wide, into a sample: small ones exactly, larger ones in steps of 2 and 4. */
export function compand(difference: i32, depth: i32): i32 {
  const quarter = 1 << (depth - 2);
  const size = abs(difference);
  const code = min(size, min((quarter + size) >> 1, quarter + (size >> 2)));
  return 2 * quarter + (difference < 0 ? -code : code);
}

export function expand(sample: i32, depth: i32): i32 {
  const quarter = 1 << (depth - 2);
  const code = min(abs(sample - 2 * quarter), 2 * quarter - 1);
  const size = 2 * code < 3 * quarter ? max(code, 2 * code - quarter) : 4 * (code - quarter) + 2;
  return sample < 2 * quarter ? -size : size;
}

/** The inverse of the S-transform: the first of the pair whose mean, rounded down, and difference these are. */
export function firstOfPair(mean: i32, difference: i32, depth: i32): i32 {
  return clamp(mean + ((difference + 1) >> 1), 0, (1 << depth) - 1);
}

export function secondOfPair(mean: i32, difference: i32, depth: i32): i32 {
  return clamp(mean - (difference >> 1), 0, (1 << depth) - 1);
}

/** A sample is cut into four fields, the longer ones first. */
function fieldBits(index: i32, depth: i32): i32 {
  return (depth + 3 - index) >> 2;
}

function bitsAfterField(index: i32, depth: i32): i32 {
  return depth - (index + 1) * (depth >> 2) - min(index + 1, depth & 3);
}

/** One field of a sample, in the top bits, where quantisation does not reach. */
export function spreadField(sample: i32, index: i32, depth: i32): i32 {
  const bits = fieldBits(index, depth);
  return ((sample >> bitsAfterField(index, depth)) & ((1 << bits) - 1)) << (depth - bits);
}

/** What a decoded field adds to its sample. */
export function collectField(field: i32, index: i32, depth: i32): i32 {
  const bits = fieldBits(index, depth);
  return min((field + (1 << (depth - bits - 1))) >> (depth - bits), (1 << bits) - 1) << bitsAfterField(index, depth);
}
