// From what is known of the blocks on the two sides of an edge to the strength of its filter (8.7.2.4, 8.7.2.5).
import { zipHigh32, zipHigh64, zipLow32, zipLow64 } from "../../base/kernels/vector";
import { clip3 } from "../../base/math";
import { Motion, mvX, mvY } from "../motion/motion";

/** β′ and tC′ (Table 8-12) */
const BETAS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 22, 24, 26, 28,
  30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64,
]);
const TCS = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5,
  5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
]);

/** @inline */
export function betaFor(q: i32, depth: i32): i32 {
  return i32(load<u8>(usize(clip3(0, 51, q)), BETAS)) << (depth - 8);
}

/** @inline */
export function tcFor(q: i32, depth: i32): i32 {
  return i32(load<u8>(usize(clip3(0, 53, q)), TCS)) << (depth - 8);
}

/** Whether two vectors are a whole sample or more apart. */
/** @inline */
function areApart(a: i32, b: i32): bool {
  return max(u32(mvX(a) - mvX(b) + 3), u32(mvY(a) - mvY(b) + 3)) > 6;
}

/** Whether the motion on the two sides of an edge makes bS 1 (8.7.2.4). */
/** @inline */
export function motionDiffers(p: Motion, q: Motion): bool {
  const slotsP = p.slots;
  const slotsQ = q.slots;
  if (slotsP === slotsQ && !areApart(p.mvL0, q.mvL0) && !areApart(p.mvL1, q.mvL1)) return false;
  return slotsP !== bswap<u16>(slotsQ) || areApart(p.mvL0, q.mvL1) || areApart(p.mvL1, q.mvL0);
}

/** The lanes in which two vectors are less than a whole sample from `ownL0` and `ownL1`, and the slots are the same. */
/** @inline */
function matches(mvL0: v128, mvL1: v128, slots: v128, ownL0: v128, ownL1: v128, ownSlots: v128): v128 {
  const gaps = v128.or(i16x8.abs(i16x8.sub_sat_s(mvL0, ownL0)), i16x8.abs(i16x8.sub_sat_s(mvL1, ownL1)));
  return i32x4.eq(v128.or(i16x8.shr_u(gaps, 2), v128.xor(slots, ownSlots)), i32x4.splat(0));
}

/**
 * As `motionDiffers`, for `count` neighbours that lie `step` apart, four at a time and without a branch. Returns a bit
 * for each. The higher bits mean nothing.
 */
/** @inline */
export function differingNeighbours(first: usize, step: usize, count: i32, q: Motion): i32 {
  const ownL0 = i32x4.splat(q.mvL0);
  const ownL1 = i32x4.splat(q.mvL1);
  const ownSlots = i32x4.splat(q.slots);
  const swappedSlots = v128.or(i16x8.shl(ownSlots, 8), i16x8.shr_u(ownSlots, 8));
  let matching = 0;
  let index = 0;
  do {
    const a = v128.load(first);
    const b = v128.load(first + step);
    first += 2 * step;
    const c = v128.load(first);
    const d = v128.load(first + step);
    first += 2 * step;
    const mvL0 = zipLow64(zipLow32(a, b), zipLow32(c, d));
    const mvL1 = zipHigh64(zipLow32(a, b), zipLow32(c, d));
    const slots = i32x4.shr_u(zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 16);
    const straight = matches(mvL0, mvL1, slots, ownL0, ownL1, ownSlots);
    matching |= i32x4.bitmask(v128.or(straight, matches(mvL0, mvL1, slots, ownL1, ownL0, swappedSlots))) << index;
    index += 4;
  } while (index < count);
  return ~matching;
}
