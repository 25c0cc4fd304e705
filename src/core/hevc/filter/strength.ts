// From what is known of the blocks on the two sides of an edge to the strength of its filter (8.7.2.4, 8.7.2.5).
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
