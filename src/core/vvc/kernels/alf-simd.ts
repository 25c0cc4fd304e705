// ALF's diamond filters, eight samples at a time. In luma the left four and the right four each have a filter.

import { clamp16, splat16, storeWide, zipHigh16, zipHigh32, zipLow16, zipLow32 } from "../../base/kernels/vector";
import { lowBits } from "../../base/math";
import { ROW } from "./alf-patch";
import {
  AlfPass,
  FILTER_CENTRE,
  FILTER_LIMITS,
  MID,
  T0,
  T1,
  T2,
  T3,
  T4,
  T5,
  T6,
  T7,
  T8,
  T9,
  T10,
  T11,
} from "./alf-taps";
import { settle, storeFour } from "./lanes";

/** The scratch holds a vector of limits for each tap, and then this spare one. */
const SPARE = 12 * 16;

/** @inline */
function clamped(a: v128, b: v128, centre: v128, limit: v128): v128 {
  const low = i16x8.sub(centre, limit);
  const high = i16x8.add(centre, limit);
  return i16x8.add(clamp16(a, low, high), clamp16(b, low, high));
}

/** @inline */
function weigh(sum: v128, taps: v128, weights: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(taps, weights));
}

/** @inline */
function plainLumaChange(at: usize, a: usize, b: usize, centre: v128, offset: v128, scratch: usize): v128 {
  let left = i32x4.dot_i16x8_s(zipLow16(centre, offset), v128.load32_splat(a, FILTER_CENTRE));
  let right = i32x4.dot_i16x8_s(zipHigh16(centre, offset), v128.load32_splat(b, FILTER_CENTRE));
  let first = i16x8.add(v128.load(at, MID + T0), v128.load(at, MID - T0));
  let second = i16x8.add(v128.load(at, MID + T1), v128.load(at, MID - T1));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(a, 0));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 0));
  first = i16x8.add(v128.load(at, MID + T2), v128.load(at, MID - T2));
  second = i16x8.add(v128.load(at, MID + T3), v128.load(at, MID - T3));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(a, 4)));
  right = settle(scratch + SPARE, weigh(right, zipHigh16(first, second), v128.load32_splat(b, 4)));
  first = i16x8.add(v128.load(at, MID + T4), v128.load(at, MID - T4));
  second = i16x8.add(v128.load(at, MID + T5), v128.load(at, MID - T5));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(a, 8));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 8));
  first = i16x8.add(v128.load(at, MID + T6), v128.load(at, MID - T6));
  second = i16x8.add(v128.load(at, MID + T7), v128.load(at, MID - T7));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(a, 12)));
  right = settle(scratch + SPARE, weigh(right, zipHigh16(first, second), v128.load32_splat(b, 12)));
  first = i16x8.add(v128.load(at, MID + T8), v128.load(at, MID - T8));
  second = i16x8.add(v128.load(at, MID + T9), v128.load(at, MID - T9));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(a, 16));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 16));
  first = i16x8.add(v128.load(at, MID + T10), v128.load(at, MID - T10));
  second = i16x8.add(v128.load(at, MID + T11), v128.load(at, MID - T11));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(a, 20));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 20));
  return i16x8.narrow_i32x4_s(i32x4.shr_s(left, 7), i32x4.shr_s(right, 7));
}

/** @inline */
function clippedLumaChange(at: usize, a: usize, b: usize, centre: v128, offset: v128, scratch: usize): v128 {
  let left = i32x4.dot_i16x8_s(zipLow16(centre, offset), v128.load32_splat(a, FILTER_CENTRE));
  let right = i32x4.dot_i16x8_s(zipHigh16(centre, offset), v128.load32_splat(b, FILTER_CENTRE));
  let first = clamped(v128.load(at, MID + T0), v128.load(at, MID - T0), centre, v128.load(scratch, 0));
  let second = clamped(v128.load(at, MID + T1), v128.load(at, MID - T1), centre, v128.load(scratch, 16));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(a, 0)));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 0));
  first = clamped(v128.load(at, MID + T2), v128.load(at, MID - T2), centre, v128.load(scratch, 32));
  second = clamped(v128.load(at, MID + T3), v128.load(at, MID - T3), centre, v128.load(scratch, 48));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(a, 4));
  right = settle(scratch + SPARE, weigh(right, zipHigh16(first, second), v128.load32_splat(b, 4)));
  first = clamped(v128.load(at, MID + T4), v128.load(at, MID - T4), centre, v128.load(scratch, 64));
  second = clamped(v128.load(at, MID + T5), v128.load(at, MID - T5), centre, v128.load(scratch, 80));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(a, 8)));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 8));
  first = clamped(v128.load(at, MID + T6), v128.load(at, MID - T6), centre, v128.load(scratch, 96));
  second = clamped(v128.load(at, MID + T7), v128.load(at, MID - T7), centre, v128.load(scratch, 112));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(a, 12));
  right = settle(scratch + SPARE, weigh(right, zipHigh16(first, second), v128.load32_splat(b, 12)));
  first = clamped(v128.load(at, MID + T8), v128.load(at, MID - T8), centre, v128.load(scratch, 128));
  second = clamped(v128.load(at, MID + T9), v128.load(at, MID - T9), centre, v128.load(scratch, 144));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(a, 16)));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 16));
  first = clamped(v128.load(at, MID + T10), v128.load(at, MID - T10), centre, v128.load(scratch, 160));
  second = clamped(v128.load(at, MID + T11), v128.load(at, MID - T11), centre, v128.load(scratch, 176));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(a, 20));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(b, 20));
  return i16x8.narrow_i32x4_s(i32x4.shr_s(left, 7), i32x4.shr_s(right, 7));
}

/** @inline */
function plainChromaChange(at: usize, filter: usize, centre: v128, offset: v128, scratch: usize): v128 {
  let left = i32x4.dot_i16x8_s(zipLow16(centre, offset), v128.load32_splat(filter, FILTER_CENTRE));
  let right = i32x4.dot_i16x8_s(zipHigh16(centre, offset), v128.load32_splat(filter, FILTER_CENTRE));
  let first = i16x8.add(v128.load(at, MID + T2), v128.load(at, MID - T2));
  let second = i16x8.add(v128.load(at, MID + T5), v128.load(at, MID - T5));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(filter, 0));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(filter, 0));
  first = i16x8.add(v128.load(at, MID + T6), v128.load(at, MID - T6));
  second = i16x8.add(v128.load(at, MID + T7), v128.load(at, MID - T7));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(filter, 4)));
  right = settle(scratch + SPARE, weigh(right, zipHigh16(first, second), v128.load32_splat(filter, 4)));
  first = i16x8.add(v128.load(at, MID + T10), v128.load(at, MID - T10));
  second = i16x8.add(v128.load(at, MID + T11), v128.load(at, MID - T11));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(filter, 8));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(filter, 8));
  return i16x8.narrow_i32x4_s(i32x4.shr_s(left, 7), i32x4.shr_s(right, 7));
}

/** @inline */
function clippedChromaChange(at: usize, filter: usize, centre: v128, offset: v128, scratch: usize): v128 {
  let left = i32x4.dot_i16x8_s(zipLow16(centre, offset), v128.load32_splat(filter, FILTER_CENTRE));
  let right = i32x4.dot_i16x8_s(zipHigh16(centre, offset), v128.load32_splat(filter, FILTER_CENTRE));
  let first = clamped(v128.load(at, MID + T2), v128.load(at, MID - T2), centre, v128.load(scratch, 0));
  let second = clamped(v128.load(at, MID + T5), v128.load(at, MID - T5), centre, v128.load(scratch, 16));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(filter, 0)));
  right = settle(scratch + SPARE, weigh(right, zipHigh16(first, second), v128.load32_splat(filter, 0)));
  first = clamped(v128.load(at, MID + T6), v128.load(at, MID - T6), centre, v128.load(scratch, 32));
  second = clamped(v128.load(at, MID + T7), v128.load(at, MID - T7), centre, v128.load(scratch, 48));
  left = settle(scratch + SPARE, weigh(left, zipLow16(first, second), v128.load32_splat(filter, 4)));
  right = settle(scratch + SPARE, weigh(right, zipHigh16(first, second), v128.load32_splat(filter, 4)));
  first = clamped(v128.load(at, MID + T10), v128.load(at, MID - T10), centre, v128.load(scratch, 64));
  second = clamped(v128.load(at, MID + T11), v128.load(at, MID - T11), centre, v128.load(scratch, 80));
  left = weigh(left, zipLow16(first, second), v128.load32_splat(filter, 8));
  right = weigh(right, zipHigh16(first, second), v128.load32_splat(filter, 8));
  return i16x8.narrow_i32x4_s(i32x4.shr_s(left, 7), i32x4.shr_s(right, 7));
}

/** `both` holds the limits of four taps, those of the two filters in turn. */
/** @inline */
function spreadFourLimits(to: usize, both: v128, narrowing: i32): void {
  const limits = i16x8.shr_u(both, narrowing);
  const low = zipLow16(limits, limits);
  const high = zipHigh16(limits, limits);
  v128.store(to, zipLow32(low, low));
  v128.store(to, zipHigh32(low, low), 16);
  v128.store(to, zipLow32(high, high), 32);
  v128.store(to, zipHigh32(high, high), 48);
}

/** @inline */
function spreadLimits(scratch: usize, a: usize, b: usize, narrowing: i32): void {
  const firstA = v128.load(a, FILTER_LIMITS);
  const firstB = v128.load(b, FILTER_LIMITS);
  spreadFourLimits(scratch, zipLow16(firstA, firstB), narrowing);
  spreadFourLimits(scratch + 64, zipHigh16(firstA, firstB), narrowing);
  spreadFourLimits(
    scratch + 128,
    zipLow16(v128.load(a, FILTER_LIMITS + 16), v128.load(b, FILTER_LIMITS + 16)),
    narrowing,
  );
}

/** @inline */
function changed(centre: v128, change: v128, damped: bool, peak: v128): v128 {
  if (damped) change = i16x8.shr_s(change, 3);
  return clamp16(i16x8.add(centre, change), i16x8.splat(0), peak);
}

/** @inline */
function storeEight(isDeep: bool, to: usize, samples: v128): void {
  if (isDeep) storeWide<u16>(to, samples);
  else storeWide<u8>(to, samples);
}

export function alfLumaSimd(to: usize, from: usize, width: i32, rows: i32, filters: usize, pass: AlfPass): void {
  const peak = splat16(lowBits(pass.bitDepth));
  const isDeep: bool = DEEP && pass.bitDepth > 8;
  const damped = pass.damped;
  const offset = i16x8.splat(damped ? 512 : 64);
  const scratch = pass.scratch;
  const stride = pass.stride;
  const last = filters + width;
  do {
    const a = load<usize>(filters);
    const b = load<usize>(filters, 4);
    let out = to;
    let at = from - MID;
    const end = at + rows * ROW;
    if (pass.clipped) {
      spreadLimits(scratch, a, b, 10 - pass.bitDepth);
      do {
        const centre = v128.load(at, MID);
        storeEight(isDeep, out, changed(centre, clippedLumaChange(at, a, b, centre, offset, scratch), damped, peak));
        out += stride;
        at += ROW;
      } while (at < end);
    } else {
      do {
        const centre = v128.load(at, MID);
        storeEight(isDeep, out, changed(centre, plainLumaChange(at, a, b, centre, offset, scratch), damped, peak));
        out += stride;
        at += ROW;
      } while (at < end);
    }
    to += isDeep ? 16 : 8;
    from += 16;
    filters += 8;
  } while (filters < last);
}

export function alfChromaSimd(to: usize, from: usize, width: i32, rows: i32, filter: usize, pass: AlfPass): void {
  const peak = splat16(lowBits(pass.bitDepth));
  const isDeep: bool = DEEP && pass.bitDepth > 8;
  const damped = pass.damped;
  const clipped = pass.clipped;
  const offset = i16x8.splat(damped ? 512 : 64);
  const scratch = pass.scratch;
  if (clipped) spreadLimits(scratch, filter, filter, 10 - pass.bitDepth);
  do {
    let out = to;
    let at = from - MID;
    let left = width;
    do {
      const centre = v128.load(at, MID);
      const change = clipped
        ? clippedChromaChange(at, filter, centre, offset, scratch)
        : plainChromaChange(at, filter, centre, offset, scratch);
      const filtered = changed(centre, change, damped, peak);
      if (left >= 8) storeEight(isDeep, out, filtered);
      else if (isDeep) storeFour<u16>(out, filtered);
      else storeFour<u8>(out, filtered);
      out += isDeep ? 16 : 8;
      at += 16;
      left -= 8;
    } while (left > 0);
    to += pass.stride;
    from += ROW;
  } while (--rows);
}
