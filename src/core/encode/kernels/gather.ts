// The first step of quantisation: it sets aside the 4x4 groups of coefficients that are too small to be coded, which
// are most of them, and puts the others in scan order.
import { sumLanes } from "../../base/kernels/vector";

function gatherScalar(
  to: usize,
  from: usize,
  stride: usize,
  groupScan: usize,
  count: i32,
  scan: usize,
  threshold: i32,
  dropped: usize,
): u64 {
  let kept: u64 = 0;
  let energy: u32 = 0;
  for (let index = 0; index < count; index++) {
    const position = usize(load<u8>(groupScan + usize(index)));
    const group = from + (position >> 3) * 4 * stride + (position & 7) * 8;
    let peak = 0;
    let squares = 0;
    for (let row = group; row < group + 4 * stride; row += stride) {
      const a = i32(load<i16>(row)) * i32(load<i16>(row));
      const b = i32(load<i16>(row, 2)) * i32(load<i16>(row, 2));
      const c = i32(load<i16>(row, 4)) * i32(load<i16>(row, 4));
      const d = i32(load<i16>(row, 6)) * i32(load<i16>(row, 6));
      peak = max(peak, max(max(a, b), max(c, d)));
      squares += a + b + c + d;
    }
    if (peak <= threshold * threshold) {
      energy += u32(squares);
      continue;
    }
    kept |= u64(1) << u64(index);
    for (let n: usize = 0; n < 16; n++, to += 2) {
      const inside = usize(load<u8>(scan + n));
      store<i16>(to, load<i16>(group + (inside >> 3) * stride + (inside & 7) * 2));
    }
  }
  store<u32>(dropped, energy);
  return kept;
}

/** For eight positions of a scan, the bytes to take from a group's 32. */
/** @inline */
function byteOrder(scan: usize): v128 {
  const positions = v128.load8x8_u(scan);
  const lanes = i16x8.sub(positions, i16x8.shl(i16x8.shr_u(positions, 3), 2));
  return i16x8.add(i16x8.mul(lanes, i16x8.splat(0x0202)), i16x8.splat(0x0100));
}

/** @inline */
function pick(upper: v128, lower: v128, order: v128): v128 {
  return v128.or(i8x16.swizzle(upper, order), i8x16.swizzle(lower, i8x16.sub(order, i8x16.splat(16))));
}

function gatherSimd(
  to: usize,
  from: usize,
  stride: usize,
  groupScan: usize,
  count: i32,
  scan: usize,
  threshold: i32,
  dropped: usize,
): u64 {
  const bound = i16x8.splat(i16(threshold));
  const early = byteOrder(scan);
  const late = byteOrder(scan + 8);
  let kept: u64 = 0;
  let energy = i32x4.splat(0);
  let index = 0;
  do {
    const position = usize(load<u8>(groupScan + usize(index)));
    const group = from + (position >> 3) * 4 * stride + (position & 7) * 8;
    const upper = v128.load64_lane(group + stride, v128.load64_zero(group), 1);
    const lower = v128.load64_lane(group + 3 * stride, v128.load64_zero(group + 2 * stride), 1);
    if (v128.any_true(i16x8.sub_sat_u(i16x8.max_u(i16x8.abs(upper), i16x8.abs(lower)), bound))) {
      kept |= u64(1) << u64(index);
      v128.store(to, pick(upper, lower, early));
      v128.store(to, pick(upper, lower, late), 16);
      to += 32;
    } else {
      energy = i32x4.add(energy, i32x4.add(i32x4.dot_i16x8_s(upper, upper), i32x4.dot_i16x8_s(lower, lower)));
    }
  } while (++index < count);
  store<u32>(dropped, sumLanes(energy));
  return kept;
}

/**
 * Copies to `to` each of `count` groups that has a coefficient above `threshold`, and returns a bit for each that does.
 * `groupScan` and `scan` list the groups, and the places in a group, as `y * 8 + x`. `stride` is in bytes. The sum of the
 * squares of the other groups goes to `dropped`.
 */
/** @inline */
export function gatherGroups(
  to: usize,
  from: usize,
  stride: usize,
  groupScan: usize,
  count: i32,
  scan: usize,
  threshold: i32,
  dropped: usize,
): u64 {
  if (SIMD) return gatherSimd(to, from, stride, groupScan, count, scan, threshold, dropped);
  return gatherScalar(to, from, stride, groupScan, count, scan, threshold, dropped);
}

/**
 * Moves a gathered group to `to` and leaves zeros. Returns a bit for each coefficient above `threshold`, and adds the
 * squares of the others to the sum at `dropped`.
 */
/** @inline */
export function takeLarge(to: usize, group: usize, threshold: i32, dropped: usize): i32 {
  if (SIMD) {
    const bound = i16x8.splat(i16(threshold));
    const early = v128.load(group);
    const late = v128.load(group, 16);
    const earlySmall = i16x8.le_u(i16x8.abs(early), bound);
    const lateSmall = i16x8.le_u(i16x8.abs(late), bound);
    v128.store(to, early);
    v128.store(to, late, 16);
    v128.store(group, i16x8.splat(0));
    v128.store(group, i16x8.splat(0), 16);
    const squares = i32x4.add(
      i32x4.dot_i16x8_s(v128.and(early, earlySmall), early),
      i32x4.dot_i16x8_s(v128.and(late, lateSmall), late),
    );
    store<i32>(dropped, load<i32>(dropped) + sumLanes(squares));
    return i8x16.bitmask(i8x16.narrow_i16x8_s(earlySmall, lateSmall)) ^ 0xffff;
  } else {
    let large = 0;
    let energy = load<u32>(dropped);
    for (let n = 0; n < 16; n++) {
      const coefficient = i32(load<i16>(group + usize(n << 1)));
      const isLarge = abs(coefficient) > threshold;
      store<i16>(to + usize(n << 1), coefficient);
      store<i16>(group + usize(n << 1), 0);
      large |= i32(isLarge) << n;
      energy += isLarge ? 0 : u32(coefficient * coefficient);
    }
    store<u32>(dropped, energy);
    return large;
  }
}

/** @inline */
function isOutside(at: usize, threshold: i32, width: u32): i32 {
  return i32(u32(i32(load<i16>(at)) + threshold) > width);
}

/** For a 4x4 group in place: bit `y * 4 + x` says that that coefficient is above `threshold`, which fits 15 bits. */
/** @inline */
export function largeInGroup(group: usize, stride: usize, threshold: i32): i32 {
  if (SIMD) {
    const bound = i16x8.splat(i16(threshold));
    const upper = v128.load64_lane(group + stride, v128.load64_zero(group), 1);
    const lower = v128.load64_lane(group + 3 * stride, v128.load64_zero(group + 2 * stride), 1);
    return i8x16.bitmask(
      i8x16.narrow_i16x8_s(i16x8.gt_u(i16x8.abs(upper), bound), i16x8.gt_u(i16x8.abs(lower), bound)),
    );
  } else {
    const width = u32(2 * threshold);
    let large = 0;
    for (let shift = 0; shift < 16; shift += 4, group += stride) {
      const left = isOutside(group, threshold, width) | (isOutside(group + 2, threshold, width) << 1);
      const right = isOutside(group + 4, threshold, width) | (isOutside(group + 6, threshold, width) << 1);
      large |= (left | (right << 2)) << shift;
    }
    return large;
  }
}
