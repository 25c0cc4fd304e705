// The search of the line above for a block prediction vector (6.4.4.1).
import { distance16, leastOfEight, sampleAt, sampleOf } from "./lanes";

const LONGEST_VECTOR: i32 = 10;
const SHORTEST_VECTOR: i32 = 3;
const LARGEST_GROUP_SAD: i32 = 511;
/** Differences are scaled up, to be shifted down by this in every lane alike. */
export const SCALE_SHIFT: i32 = 9;
/** The SADs of the last two groups: for each, 16-bit values for vectors 10 down to 1. */
const SADS_BYTES: i32 = 32;
export const BLOCK_SEARCH_BYTES: i32 = 2 * SADS_BYTES;

function hasEdgeScalar(pixels: usize, limits: u64): bool {
  for (let lane = 0; lane < 4; lane++) {
    for (let i = 0; i < 3; i++) {
      if (abs(sampleAt(pixels, i, lane) - sampleAt(pixels, i - 1, lane)) > sampleOf(limits, lane)) return true;
    }
  }
  return false;
}

/** @inline */
function hasEdgeSimd(pixels: usize, limits: u64): bool {
  const middle = v128.load(pixels);
  const rise = i16x8.max_u(distance16(middle, v128.load(pixels - 8)), distance16(middle, v128.load(pixels, 8)));
  return v128.any_true(i16x8.sub_sat_u(rise, i64x2.splat(limits)));
}

/** Whether any of three pixels differs from the one before by more than its lane's limit. */
/** @inline */
export function hasEdge(pixels: usize, limits: u64): bool {
  return SIMD ? hasEdgeSimd(pixels, limits) : hasEdgeScalar(pixels, limits);
}

/** Adds one group's SAD to the two before it, and moves the window on. */
/** @inline */
function slideSad(sads: usize, vector: i32, sad: i32): i32 {
  const at = sads + ((LONGEST_VECTOR - vector) << 1);
  const latest = min(sad, LARGEST_GROUP_SAD);
  const previous = i32(load<u16>(at));
  const total = latest + previous + i32(load<u16>(at, SADS_BYTES));
  store<u16>(at, latest);
  store<u16>(at, previous, SADS_BYTES);
  return total >> 3;
}

function groupSadScalar(pixels: usize, vector: i32, caps: u64, scales: u64): i32 {
  let sad = 0;
  for (let lane = 0; lane < 4 && sampleOf(scales, lane) !== 0; lane++) {
    const cap = sampleOf(caps, lane);
    const scale = sampleOf(scales, lane);
    for (let i = 0; i < 3; i++) {
      sad += (min(abs(sampleAt(pixels, i, lane) - sampleAt(pixels, i - vector, lane)), cap) * scale) >> SCALE_SHIFT;
    }
  }
  return sad;
}

function bestVectorScalar(sads: usize, pixels: usize, caps: u64, scales: u64): i32 {
  let best = 0;
  let bestSad = slideSad(sads, 1, groupSadScalar(pixels, 1, caps, scales));
  for (let vector = SHORTEST_VECTOR; vector <= LONGEST_VECTOR; vector++) {
    const sad = slideSad(sads, vector, groupSadScalar(pixels, vector, caps, scales));
    if (sad < bestSad) {
      bestSad = sad;
      best = vector;
    }
  }
  return best;
}

/** @inline */
function scaledDistance(references: usize, pixel: v128, cap: v128, scale: v128): v128 {
  return i16x8.shr_u(i16x8.mul(i16x8.min_u(distance16(v128.load(references), pixel), cap), scale), SCALE_SHIFT);
}

/** The SADs for two neighbouring vectors, each still in two halves. */
/** @inline */
function pairSads(references: usize, pixel0: v128, pixel1: v128, pixel2: v128, cap: v128, scale: v128): v128 {
  const sum = i16x8.add(
    scaledDistance(references, pixel0, cap, scale),
    scaledDistance(references + 8, pixel1, cap, scale),
  );
  return i32x4.extadd_pairwise_i16x8_s(i16x8.add(sum, scaledDistance(references + 16, pixel2, cap, scale)));
}

/** @inline */
function joinHalves(a: v128, b: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_s(i16x8.narrow_i32x4_s(a, b));
}

/** @inline */
function bestVectorSimd(sads: usize, pixels: usize, caps: u64, scales: u64): i32 {
  const cap = i64x2.splat(caps);
  const scale = i64x2.splat(scales);
  const a = v128.load64_splat(pixels);
  const b = v128.load64_splat(pixels, 8);
  const c = v128.load64_splat(pixels, 16);
  const longer = joinHalves(pairSads(pixels - 80, a, b, c, cap, scale), pairSads(pixels - 64, a, b, c, cap, scale));
  const shorter = joinHalves(pairSads(pixels - 48, a, b, c, cap, scale), pairSads(pixels - 32, a, b, c, cap, scale));
  const nearest = pairSads(pixels - 16, a, b, c, cap, scale);
  const leftSad = slideSad(sads, 1, i32x4.extract_lane(nearest, 2) + i32x4.extract_lane(nearest, 3));

  const latest = i16x8.min_u(i16x8.narrow_i32x4_s(longer, shorter), i16x8.splat(i16(LARGEST_GROUP_SAD)));
  const previous = v128.load(sads);
  const totals = i16x8.shr_u(i16x8.add(i16x8.add(latest, previous), v128.load(sads, SADS_BYTES)), 3);
  v128.store(sads, latest);
  v128.store(sads, previous, SADS_BYTES);
  const ranked = v128.or(i16x8.shl(totals, 4), i16x8(10, 9, 8, 7, 6, 5, 4, 3));
  const best = i32(i16x8.extract_lane_u(leastOfEight(ranked), 0));
  return select(best & 15, 0, best >> 4 < leftSad);
}

/**
 * How far back the best match is for the nine pixels that end with this group, or 0 when the pixel to the left is as
 * good. `sads` carries the two groups before. A difference counts as `min(difference, cap) * scale >> SCALE_SHIFT`.
 */
/** @inline */
export function bestVector(sads: usize, pixels: usize, caps: u64, scales: u64): i32 {
  return SIMD ? bestVectorSimd(sads, pixels, caps, scales) : bestVectorScalar(sads, pixels, caps, scales);
}
