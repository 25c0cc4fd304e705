// H.266 8.8.5.2 and 8.8.5.4: the diamond filters of ALF, from a patch into the picture.
//
// A tap adds the clipped differences between two samples and the centre. These kernels clamp the samples to a range
// round the centre instead, and take the centre away once, through a thirteenth coefficient.

import { lowBits } from "../../base/math";
import { ROW } from "./alf-patch";
import { clampLanes, clampTo, putSample, storeEight, storeFour, zipHigh16, zipLow16, zipLow64 } from "./filter-lanes";

// A filter is an array of 16-bit values: 12 coefficients (chroma uses 6), the centre's, a 1 that multiplies the
// rounding offset, and then the clipping limits as they are for 10-bit samples.
export const FILTER_CENTRE: usize = 24;
export const FILTER_LIMITS: usize = 32;
export const FILTER_BYTES: usize = 64;

/** What the rows of one call have in common. */
@unmanaged
export class AlfPass {
  stride: usize;
  bitDepth: i32;
  /** 7, or 10 in the two rows that touch a virtual boundary. */
  shift: i32;
  /** Some tap has a limit that samples can reach. */
  clipped: bool;
}

// The kernels point at the sample three rows up and three columns left, since offsets may not be negative.
const CENTRE: usize = 3 * ROW + 6;

/** @inline */
function pairAt(at: usize, distance: usize): i32 {
  return i32(load<u16>(at + (CENTRE + distance))) + i32(load<u16>(at + (CENTRE - distance)));
}

/** @inline */
function plainTap(at: usize, distance: usize, filter: usize, tap: usize): i32 {
  return pairAt(at, distance) * i32(load<i16>(filter + 2 * tap));
}

/** @inline */
function clippedTap(at: usize, distance: usize, filter: usize, tap: usize, centre: i32, narrowing: i32): i32 {
  const limit = i32(load<i16>(filter + 2 * tap, FILTER_LIMITS)) >> narrowing;
  const low = centre - limit;
  const high = centre + limit;
  const after = clampTo(load<u16>(at + (CENTRE + distance)), low, high);
  return (after + clampTo(load<u16>(at + (CENTRE - distance)), low, high)) * i32(load<i16>(filter + 2 * tap));
}

/** @inline */
function plainLumaSum(at: usize, filter: usize): i32 {
  let sum = plainTap(at, 3 * ROW, filter, 0) + plainTap(at, 2 * ROW + 2, filter, 1);
  sum += plainTap(at, 2 * ROW, filter, 2) + plainTap(at, 2 * ROW - 2, filter, 3);
  sum += plainTap(at, ROW + 4, filter, 4) + plainTap(at, ROW + 2, filter, 5);
  sum += plainTap(at, ROW, filter, 6) + plainTap(at, ROW - 2, filter, 7);
  sum += plainTap(at, ROW - 4, filter, 8) + plainTap(at, 6, filter, 9);
  return sum + plainTap(at, 4, filter, 10) + plainTap(at, 2, filter, 11);
}

/** @inline */
function clippedLumaSum(at: usize, filter: usize, c: i32, n: i32): i32 {
  let sum = clippedTap(at, 3 * ROW, filter, 0, c, n) + clippedTap(at, 2 * ROW + 2, filter, 1, c, n);
  sum += clippedTap(at, 2 * ROW, filter, 2, c, n) + clippedTap(at, 2 * ROW - 2, filter, 3, c, n);
  sum += clippedTap(at, ROW + 4, filter, 4, c, n) + clippedTap(at, ROW + 2, filter, 5, c, n);
  sum += clippedTap(at, ROW, filter, 6, c, n) + clippedTap(at, ROW - 2, filter, 7, c, n);
  sum += clippedTap(at, ROW - 4, filter, 8, c, n) + clippedTap(at, 6, filter, 9, c, n);
  return sum + clippedTap(at, 4, filter, 10, c, n) + clippedTap(at, 2, filter, 11, c, n);
}

/** @inline */
function finishSample<Sample>(to: usize, sum: i32, centre: i32, filter: usize, shift: i32, peak: i32): void {
  const change = (sum + centre * i32(load<i16>(filter, FILTER_CENTRE)) + (1 << (shift - 1))) >> shift;
  putSample<Sample>(to, clampTo(centre + change, 0, peak));
}

export function alfLumaScalar<Sample>(
  to: usize,
  from: usize,
  width: i32,
  rows: i32,
  filters: usize,
  pass: AlfPass,
): void {
  const narrowing = 10 - pass.bitDepth;
  const peak = (1 << pass.bitDepth) - 1;
  const shift = pass.shift;
  const clipped = pass.clipped;
  for (let y = 0; y < rows; y++, to += pass.stride, from += ROW) {
    for (let x: usize = 0; x < usize(width); x++) {
      const filter = load<usize>(filters + (x & ~3));
      const at = from - CENTRE + 2 * x;
      const centre = i32(load<u16>(at, CENTRE));
      const sum = clipped ? clippedLumaSum(at, filter, centre, narrowing) : plainLumaSum(at, filter);
      finishSample<Sample>(to + x * sizeof<Sample>(), sum, centre, filter, shift, peak);
    }
  }
}

export function alfChromaScalar<Sample>(
  to: usize,
  from: usize,
  width: i32,
  rows: i32,
  filter: usize,
  pass: AlfPass,
): void {
  const n = 10 - pass.bitDepth;
  const peak = (1 << pass.bitDepth) - 1;
  const shift = pass.shift;
  const clipped = pass.clipped;
  for (let y = 0; y < rows; y++, to += pass.stride, from += ROW) {
    for (let x: usize = 0; x < usize(width); x++) {
      const at = from - CENTRE + 2 * x;
      const c = i32(load<u16>(at, CENTRE));
      let sum: i32;
      if (clipped) {
        sum = clippedTap(at, 2 * ROW, filter, 0, c, n) + clippedTap(at, ROW + 2, filter, 1, c, n);
        sum += clippedTap(at, ROW, filter, 2, c, n) + clippedTap(at, ROW - 2, filter, 3, c, n);
        sum += clippedTap(at, 4, filter, 4, c, n) + clippedTap(at, 2, filter, 5, c, n);
      } else {
        sum = plainTap(at, 2 * ROW, filter, 0) + plainTap(at, ROW + 2, filter, 1) + plainTap(at, ROW, filter, 2);
        sum += plainTap(at, ROW - 2, filter, 3) + plainTap(at, 4, filter, 4) + plainTap(at, 2, filter, 5);
      }
      finishSample<Sample>(to + x * sizeof<Sample>(), sum, c, filter, shift, peak);
    }
  }
}

/** @inline */
function plainPairs(at: usize, distance: usize): v128 {
  return i16x8.add(v128.load(at + (CENTRE + distance)), v128.load(at + (CENTRE - distance)));
}

/** @inline */
function clippedPairs(at: usize, distance: usize, centre: v128, limit: v128): v128 {
  const low = i16x8.sub(centre, limit);
  const high = i16x8.add(centre, limit);
  const after = clampLanes(v128.load(at + (CENTRE + distance)), low, high);
  return i16x8.add(after, clampLanes(v128.load(at + (CENTRE - distance)), low, high));
}

/** Adds two taps of the left four samples, with the coefficients at `offset` in the filter. */
/** @inline */
function addLeft(sum: v128, first: v128, second: v128, filter: usize, offset: usize): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(zipLow16(first, second), v128.load32_splat(filter + offset)));
}

/** @inline */
function addRight(sum: v128, first: v128, second: v128, filter: usize, offset: usize): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(zipHigh16(first, second), v128.load32_splat(filter + offset)));
}

/** @inline */
function finishLanes(left: v128, right: v128, centre: v128, shift: i32, peak: v128): v128 {
  const change = i16x8.narrow_i32x4_s(i32x4.shr_s(left, shift), i32x4.shr_s(right, shift));
  return clampLanes(i16x8.add_sat_s(centre, change), i16x8.splat(0), peak);
}

/** The limit of one tap, for the block on the left in the low lanes and the one on the right in the high lanes. */
/** @inline */
function limitOf(left: usize, right: usize, tap: usize, narrowing: i32): v128 {
  const low = v128.load16_splat(left + 2 * tap, FILTER_LIMITS);
  return i16x8.shr_u(zipLow64(low, v128.load16_splat(right + 2 * tap, FILTER_LIMITS)), narrowing);
}

function plainLumaSimd<Sample>(to: usize, from: usize, width: i32, rows: i32, filters: usize, pass: AlfPass): void {
  const peak = i16x8.splat(i16(lowBits(pass.bitDepth)));
  const offset = i16x8.splat(i16(i32(1) << (pass.shift - 1)));
  for (let x: usize = 0; x < usize(width); x += 8) {
    const a = load<usize>(filters + x);
    const b = load<usize>(filters + x, 4);
    let out = to + x * sizeof<Sample>();
    for (let at = from - CENTRE + 2 * x, end = at + rows * ROW; at < end; at += ROW, out += pass.stride) {
      const centre = v128.load(at, CENTRE);
      let left = addLeft(i32x4.splat(0), centre, offset, a, FILTER_CENTRE);
      let right = addRight(i32x4.splat(0), centre, offset, b, FILTER_CENTRE);
      let first = plainPairs(at, 3 * ROW);
      let second = plainPairs(at, 2 * ROW + 2);
      left = addLeft(left, first, second, a, 0);
      right = addRight(right, first, second, b, 0);
      first = plainPairs(at, 2 * ROW);
      second = plainPairs(at, 2 * ROW - 2);
      left = addLeft(left, first, second, a, 4);
      right = addRight(right, first, second, b, 4);
      first = plainPairs(at, ROW + 4);
      second = plainPairs(at, ROW + 2);
      left = addLeft(left, first, second, a, 8);
      right = addRight(right, first, second, b, 8);
      first = plainPairs(at, ROW);
      second = plainPairs(at, ROW - 2);
      left = addLeft(left, first, second, a, 12);
      right = addRight(right, first, second, b, 12);
      first = plainPairs(at, ROW - 4);
      second = plainPairs(at, 6);
      left = addLeft(left, first, second, a, 16);
      right = addRight(right, first, second, b, 16);
      first = plainPairs(at, 4);
      second = plainPairs(at, 2);
      left = addLeft(left, first, second, a, 20);
      right = addRight(right, first, second, b, 20);
      storeEight<Sample>(out, finishLanes(left, right, centre, pass.shift, peak));
    }
  }
}

function clippedLumaSimd<Sample>(to: usize, from: usize, width: i32, rows: i32, filters: usize, pass: AlfPass): void {
  const narrowing = 10 - pass.bitDepth;
  const peak = i16x8.splat(i16(lowBits(pass.bitDepth)));
  const offset = i16x8.splat(i16(i32(1) << (pass.shift - 1)));
  for (let x: usize = 0; x < usize(width); x += 8) {
    const a = load<usize>(filters + x);
    const b = load<usize>(filters + x, 4);
    const limit0 = limitOf(a, b, 0, narrowing);
    const limit1 = limitOf(a, b, 1, narrowing);
    const limit2 = limitOf(a, b, 2, narrowing);
    const limit3 = limitOf(a, b, 3, narrowing);
    const limit4 = limitOf(a, b, 4, narrowing);
    const limit5 = limitOf(a, b, 5, narrowing);
    const limit6 = limitOf(a, b, 6, narrowing);
    const limit7 = limitOf(a, b, 7, narrowing);
    const limit8 = limitOf(a, b, 8, narrowing);
    const limit9 = limitOf(a, b, 9, narrowing);
    const limit10 = limitOf(a, b, 10, narrowing);
    const limit11 = limitOf(a, b, 11, narrowing);
    let out = to + x * sizeof<Sample>();
    for (let at = from - CENTRE + 2 * x, end = at + rows * ROW; at < end; at += ROW, out += pass.stride) {
      const centre = v128.load(at, CENTRE);
      let left = addLeft(i32x4.splat(0), centre, offset, a, FILTER_CENTRE);
      let right = addRight(i32x4.splat(0), centre, offset, b, FILTER_CENTRE);
      let first = clippedPairs(at, 3 * ROW, centre, limit0);
      let second = clippedPairs(at, 2 * ROW + 2, centre, limit1);
      left = addLeft(left, first, second, a, 0);
      right = addRight(right, first, second, b, 0);
      first = clippedPairs(at, 2 * ROW, centre, limit2);
      second = clippedPairs(at, 2 * ROW - 2, centre, limit3);
      left = addLeft(left, first, second, a, 4);
      right = addRight(right, first, second, b, 4);
      first = clippedPairs(at, ROW + 4, centre, limit4);
      second = clippedPairs(at, ROW + 2, centre, limit5);
      left = addLeft(left, first, second, a, 8);
      right = addRight(right, first, second, b, 8);
      first = clippedPairs(at, ROW, centre, limit6);
      second = clippedPairs(at, ROW - 2, centre, limit7);
      left = addLeft(left, first, second, a, 12);
      right = addRight(right, first, second, b, 12);
      first = clippedPairs(at, ROW - 4, centre, limit8);
      second = clippedPairs(at, 6, centre, limit9);
      left = addLeft(left, first, second, a, 16);
      right = addRight(right, first, second, b, 16);
      first = clippedPairs(at, 4, centre, limit10);
      second = clippedPairs(at, 2, centre, limit11);
      left = addLeft(left, first, second, a, 20);
      right = addRight(right, first, second, b, 20);
      storeEight<Sample>(out, finishLanes(left, right, centre, pass.shift, peak));
    }
  }
}

export function alfChromaSimd<Sample>(
  to: usize,
  from: usize,
  width: i32,
  rows: i32,
  filter: usize,
  pass: AlfPass,
): void {
  const narrowing = 10 - pass.bitDepth;
  const peak = i16x8.splat(i16(lowBits(pass.bitDepth)));
  const offset = i16x8.splat(i16(i32(1) << (pass.shift - 1)));
  const limit0 = limitOf(filter, filter, 0, narrowing);
  const limit1 = limitOf(filter, filter, 1, narrowing);
  const limit2 = limitOf(filter, filter, 2, narrowing);
  const limit3 = limitOf(filter, filter, 3, narrowing);
  const limit4 = limitOf(filter, filter, 4, narrowing);
  const limit5 = limitOf(filter, filter, 5, narrowing);
  for (let y = 0; y < rows; y++, to += pass.stride, from += ROW) {
    for (let x = 0; x < width; x += 8) {
      const at = from - CENTRE + 2 * x;
      const centre = v128.load(at, CENTRE);
      let left = addLeft(i32x4.splat(0), centre, offset, filter, FILTER_CENTRE);
      let right = addRight(i32x4.splat(0), centre, offset, filter, FILTER_CENTRE);
      if (pass.clipped) {
        let first = clippedPairs(at, 2 * ROW, centre, limit0);
        let second = clippedPairs(at, ROW + 2, centre, limit1);
        left = addLeft(left, first, second, filter, 0);
        right = addRight(right, first, second, filter, 0);
        first = clippedPairs(at, ROW, centre, limit2);
        second = clippedPairs(at, ROW - 2, centre, limit3);
        left = addLeft(left, first, second, filter, 4);
        right = addRight(right, first, second, filter, 4);
        first = clippedPairs(at, 4, centre, limit4);
        second = clippedPairs(at, 2, centre, limit5);
        left = addLeft(left, first, second, filter, 8);
        right = addRight(right, first, second, filter, 8);
      } else {
        let first = plainPairs(at, 2 * ROW);
        let second = plainPairs(at, ROW + 2);
        left = addLeft(left, first, second, filter, 0);
        right = addRight(right, first, second, filter, 0);
        first = plainPairs(at, ROW);
        second = plainPairs(at, ROW - 2);
        left = addLeft(left, first, second, filter, 4);
        right = addRight(right, first, second, filter, 4);
        first = plainPairs(at, 4);
        second = plainPairs(at, 2);
        left = addLeft(left, first, second, filter, 8);
        right = addRight(right, first, second, filter, 8);
      }
      const filtered = finishLanes(left, right, centre, pass.shift, peak);
      if (x + 8 <= width) storeEight<Sample>(to + x * sizeof<Sample>(), filtered);
      else storeFour<Sample>(to + x * sizeof<Sample>(), filtered);
    }
  }
}

/** Up to four rows. `filters` holds the address of a filter for every four columns; `width` is a multiple of 8. */
/** @inline */
export function alfLuma<Sample>(to: usize, from: usize, width: i32, rows: i32, filters: usize, pass: AlfPass): void {
  if (!SIMD) alfLumaScalar<Sample>(to, from, width, rows, filters, pass);
  else if (pass.clipped) clippedLumaSimd<Sample>(to, from, width, rows, filters, pass);
  else plainLumaSimd<Sample>(to, from, width, rows, filters, pass);
}

/** `width` is a multiple of 4. */
/** @inline */
export function alfChroma<Sample>(to: usize, from: usize, width: i32, rows: i32, filter: usize, pass: AlfPass): void {
  if (SIMD) alfChromaSimd<Sample>(to, from, width, rows, filter, pass);
  else alfChromaScalar<Sample>(to, from, width, rows, filter, pass);
}
