// Steps for the scalar kernels, which work on 64-bit words of four 16-bit lanes or two 32-bit ones. Lanes are kept
// positive, so that none borrows from the next.
import { BIAS } from "./prediction";

/** `value` in each 16-bit lane. */
/** @inline */
export function each16(value: i32): u64 {
  return u64(value) * 0x0001000100010001;
}

/** `value` in each 32-bit lane. */
/** @inline */
export function each32(value: i32): u64 {
  return u64(value) * 0x0000000100000001;
}

/** Lanes 0 and 2 of four, in 32 bits each. */
/** @inline */
export function evenLanes(word: u64): u64 {
  return word & each32(0xffff);
}

/** @inline */
export function oddLanes(word: u64): u64 {
  return (word >> 16) & each32(0xffff);
}

/** Undoes `evenLanes` and `oddLanes`, taking 16 bits from bit `shift` up. */
/** @inline */
export function joinLanes(even: u64, odd: u64, shift: i32): u64 {
  return evenLanes(even >> shift) | ((odd << (16 - shift)) & ~each32(0xffff));
}

/** Shifts 16-bit lanes right. */
/** @inline */
export function shiftLanes(word: u64, shift: i32): u64 {
  return (word >> shift) & each16(0xffff >> shift);
}

/** Multiplies 16-bit lanes one by one. The products must fit. */
/** @inline */
export function laneProducts(a: u64, b: u64): u64 {
  const low = (a & 0xffff) * (b & 0xffff) + (a & 0xffff0000) * ((b >> 16) & 0xffff);
  return low + (a & 0xffff00000000) * ((b >> 32) & 0xffff) + ((a >> 48) << 48) * (b >> 48);
}

/** The sum of 16-bit lanes. */
/** @inline */
export function sumWord(word: u64): i32 {
  const halves = evenLanes(word) + oddLanes(word);
  return i32(halves) + i32(halves >> 32);
}

/** Four samples, 10 bits deep. */
/** @inline */
export function loadFour<Sample>(at: usize): u64 {
  if (sizeof<Sample>() === 2) return load<u64>(at);
  const bytes = u64(load<u32>(at));
  const halves = (bytes | (bytes << 16)) & each32(0xffff);
  return ((halves | (halves << 8)) & each16(0xff)) << 2;
}

/** What `clipWord` expects on top of each value. */
export const CLIP_LIFT: i32 = 0x4000;

function clipStrays(word: u64, peaks: u64): u64 {
  const positive = (word >> 14) & each16(1);
  const values = word & (positive * 0x3fff);
  const over = ((values + (each16(0x3fff) ^ peaks)) >> 14) & each16(1);
  return (values | (over * 0x3fff)) & peaks;
}

/** Clips values of 15 signed bits to samples. `peaks` has the largest sample in each lane. */
/** @inline */
export function clipWord(word: u64, peaks: u64): u64 {
  const values = word ^ each16(CLIP_LIFT);
  return values & ~peaks ? clipStrays(word, peaks) : values;
}

/** What an inter prediction has on top of it while in a word. */
export const LIFT: i32 = 0x8000 - BIAS;

/** Flips between lifted predictions and those of an intermediate block. */
/** @inline */
export function flipLift(word: u64): u64 {
  return word ^ each16(0x8000);
}

/** Rounds lifted predictions to samples. */
/** @inline */
export function roundWord(word: u64, depth: i32): u64 {
  const shift = 14 - depth;
  const rounded = shiftLanes(word + each16(1 << (shift - 1)), shift);
  return clipWord(rounded + each16(CLIP_LIFT - (LIFT >> shift)), each16((1 << depth) - 1));
}

/** The mean of 16-bit lanes, rounded down. */
/** @inline */
export function meanWord(a: u64, b: u64): u64 {
  return (a & b) + shiftLanes(a ^ b, 1);
}

/** @inline */
export function tapAt(taps: usize, index: i32): u64 {
  return u64(i64(load<i16>(taps + usize(2 * index))));
}

/**
 * A quarter of the filtered sum of 10-bit samples, lifted. The sum has 17 bits, so the two middle taps, `near0` and
 * `near1`, bring their multiples of four only after the shift. `outer` is the sum for the other taps.
 */
/** @inline */
export function quarterSum(outer: u64, near0: u64, samples0: u64, near1: u64, samples1: u64): u64 {
  const small = outer + (near0 & 3) * samples0 + (near1 & 3) * samples1 + each16(0x6000);
  return shiftLanes(small, 2) + (near0 >> 2) * samples0 + (near1 >> 2) * samples1 + each16(LIFT - 0x1800);
}

/** Stores the first `count` bytes of a word, an even number, or all eight. */
/** @inline */
export function storeWordBytes(to: usize, word: u64, count: i32): void {
  if (count >= 8) {
    store<u64>(to, word);
    return;
  }
  if ((count & 4) !== 0) store<u32>(to, u32(word));
  if ((count & 2) !== 0) store<u16>(to + usize(count & 4), u16(word >> u64((count & 4) << 3)));
}
