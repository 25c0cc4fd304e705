// The search of the line above for block prediction vectors (6.4.4.1). A group takes block prediction when the group
// above holds an edge, and it and the two before it each found a vector. Each of those three judges by its own pixels
// and the two groups before, so only the five groups up to an edge need a search.
import { splat16, transpose8x8 } from "../../base/kernels/vector";
import { distance16, SAMPLE_ONES, sampleAt, sampleOf } from "./lanes";

const LONGEST_VECTOR: i32 = 10;
const SHORTEST_VECTOR: i32 = 3;
/** Vectors count from the fourth group of a line, and it takes three in a row. */
const FIRST_BLOCK_GROUP: i32 = 5;
const GROUPS_BEFORE_EDGE: i32 = 4;
const GROUP_STEP: i32 = 24;
const LARGEST_GROUP_SAD: i32 = 511;
/** Samples are scaled to 16 bits. A difference then counts by what is left of it after this shift, up to a limit. */
const SCALE_SHIFT: i32 = 9;
const LARGEST_DIFFERENCE: i32 = 63;
const DIFFERENCE_LIMITS: usize = memory.data<u16>([63, 63, 63, 63, 63, 63, 63, 63], 16);
const SAD_LIMITS: usize = memory.data<u16>([511, 511, 511, 511, 511, 511, 511, 511], 16);

// The vector search has eight groups in its lanes. Its scratch holds their samples as they come from the line, then a
// plane for each pixel and component, and then each vector's SADs and the last result. A plane starts with the eight
// groups before.
const PLANES: usize = 192;
const PLANE_BYTES: usize = 32;
const SADS: usize = PLANES + 12 * PLANE_BYTES;
/** In the place of a vector of 2, which there is not. */
const FOUND: usize = SADS + 16;
export const BLOCK_SEARCH_BYTES: i32 = i32(SADS) + 16 * LONGEST_VECTOR;
/** `vectors` has this many zeros after those of the line's whole groups. */
export const VECTORS_MARGIN: i32 = 8;

function hasEdgeScalar(pixels: usize, limits: u64): bool {
  for (let lane = 0; lane < 4; lane++) {
    for (let i = 0; i < 3; i++) {
      if (abs(sampleAt(pixels, i, lane) - sampleAt(pixels, i - 1, lane)) > sampleOf(limits, lane)) return true;
    }
  }
  return false;
}

/** Adds one group's SAD to the two before it, and moves the window on. */
/** @inline */
function slideSad(sads: usize, vector: i32, sad: i32): i32 {
  const at = sads + (vector << 2);
  const latest = min(sad, LARGEST_GROUP_SAD);
  const previous = i32(load<u16>(at));
  const total = latest + previous + i32(load<u16>(at, 2));
  store<u16>(at, latest);
  store<u16>(at, previous, 2);
  return total >> 3;
}

function groupSadScalar(pixels: usize, vector: i32, scales: u64): i32 {
  let sad = 0;
  for (let lane = 0; lane < 4 && sampleOf(scales, lane) !== 0; lane++) {
    const scale = sampleOf(scales, lane);
    for (let i = 0; i < 3; i++) {
      const difference = abs(sampleAt(pixels, i, lane) - sampleAt(pixels, i - vector, lane));
      sad += min((difference * scale) >> SCALE_SHIFT, LARGEST_DIFFERENCE);
    }
  }
  return sad;
}

/** How far back the best match is for the nine pixels that end with this group, or 0 when the left one is as good. */
function bestVectorScalar(sads: usize, pixels: usize, scales: u64): i32 {
  let best = 0;
  let bestSad = slideSad(sads, 1, groupSadScalar(pixels, 1, scales));
  for (let vector = SHORTEST_VECTOR; vector <= LONGEST_VECTOR; vector++) {
    const sad = slideSad(sads, vector, groupSadScalar(pixels, vector, scales));
    if (sad < bestSad) {
      bestSad = sad;
      best = vector;
    }
  }
  return best;
}

function findVectorsScalar(sads: usize, vectors: usize, line: usize, groups: i32, limits: u64, scales: u64): void {
  let searched = 0;
  let run = 0;
  let vector = 0;
  for (let group = FIRST_BLOCK_GROUP; group < groups; group++) {
    if (!hasEdgeScalar(line + group * GROUP_STEP, limits)) continue;
    for (searched = max(searched, group - GROUPS_BEFORE_EDGE); searched <= group; searched++) {
      vector = bestVectorScalar(sads, line + searched * GROUP_STEP, scales);
      run = select(run + 1, 0, vector);
    }
    store<u8>(vectors + group, select(vector, 0, run >= 3));
  }
}

/** Sets the byte of each group with an edge to 1. */
/** @inline */
function markEdges(vectors: usize, line: usize, groups: i32, limits: u64): void {
  const limit = i64x2.splat(limits);
  let before = line + FIRST_BLOCK_GROUP * GROUP_STEP - 8;
  for (let at = vectors + FIRST_BLOCK_GROUP; at < vectors + groups; at++, before += GROUP_STEP) {
    const middle = v128.load(before, 8);
    const rise = i16x8.max_u(distance16(middle, v128.load(before)), distance16(middle, v128.load(before, 16)));
    store<bool>(at, v128.any_true(i16x8.sub_sat_u(rise, limit)));
  }
}

/** Makes the samples signed, so that a saturating difference tells as much as a true one. */
/** @inline */
function appendToPlane(plane: usize, samples: v128, scale: v128): void {
  v128.store(plane, v128.load(plane, 16));
  v128.store(plane, v128.xor(i16x8.mul(samples, scale), splat16(0x8000)), 16);
}

/** Moves the planes on to the eight groups at `pixels`. */
function loadPlanes(scratch: usize, pixels: usize, scales: u64): void {
  transpose8x8<u16, u16>(scratch, 16, pixels, GROUP_STEP);
  transpose8x8<u16, u16>(scratch + 64, 16, pixels + 8, GROUP_STEP);
  let samples = scratch;
  let planes = scratch + PLANES;
  do {
    const scale = splat16(i32(scales));
    appendToPlane(planes, v128.load(samples), scale);
    appendToPlane(planes + PLANE_BYTES, v128.load(samples, 64), scale);
    appendToPlane(planes + 2 * PLANE_BYTES, v128.load(samples, 128), scale);
    samples += 16;
    planes += 3 * PLANE_BYTES;
    scales >>= 16;
  } while (scales !== 0);
}

/** One component of the pixel that is `offset`, from -12 to 2, after the first of each group. */
/** @inline */
function samplesAt(planes: usize, offset: i32): v128 {
  return v128.load(planes + ((offset + 12) % 3) * PLANE_BYTES + 8 + 2 * ((offset + 12) / 3));
}

/** @inline */
function pixelSads(planes: usize, pixel: i32, vector: i32, limit: v128): v128 {
  const difference = i16x8.abs(i16x8.sub_sat_s(samplesAt(planes, pixel), samplesAt(planes, pixel - vector)));
  return i16x8.min_u(i16x8.shr_u(difference, SCALE_SHIFT), limit);
}

/** @inline */
function addSads(sads: v128, planes: usize, vector: i32, limit: v128): v128 {
  const firstTwo = i16x8.add(pixelSads(planes, 0, vector, limit), pixelSads(planes, 1, vector, limit));
  return i16x8.add(i16x8.add(sads, firstTwo), pixelSads(planes, 2, vector, limit));
}

/** Each group's value plus those of the two groups before. `earlier` keeps the values for the next eight groups. */
/** @inline */
function sumOfThree(earlier: usize, values: v128): v128 {
  const before = v128.load(earlier);
  v128.store(earlier, values);
  const oneBack = i16x8.shuffle(before, values, 7, 8, 9, 10, 11, 12, 13, 14);
  return i16x8.add(i16x8.add(values, oneBack), i16x8.shuffle(before, values, 6, 7, 8, 9, 10, 11, 12, 13));
}

/**
 * The better of a vector and the best of those that are longer. A rank is a total SAD above four low bits, which say how
 * much longer than `vector` the best is.
 */
/** @inline */
function rank(scratch: usize, longer: v128, vector: i32, sads: v128): v128 {
  const totals = sumOfThree(scratch + SADS + 16 * (vector - 1), i16x8.min_u(sads, v128.load(SAD_LIMITS)));
  return i16x8.min_u(longer, i16x8.shl(i16x8.shr_u(totals, 3), 4));
}

/** The vectors of the eight groups in the planes, where they and the two before have one. */
/** @inline */
function searchPlanes(scratch: usize, scales: u64): v128 {
  const limit = v128.load(DIFFERENCE_LIMITS);
  let sads1 = i16x8.splat(0);
  let sads3 = sads1;
  let sads4 = sads1;
  let sads5 = sads1;
  let sads6 = sads1;
  let sads7 = sads1;
  let sads8 = sads1;
  let sads9 = sads1;
  let sads10 = sads1;
  let planes = scratch + PLANES;
  do {
    sads1 = addSads(sads1, planes, 1, limit);
    sads3 = addSads(sads3, planes, 3, limit);
    sads4 = addSads(sads4, planes, 4, limit);
    sads5 = addSads(sads5, planes, 5, limit);
    sads6 = addSads(sads6, planes, 6, limit);
    sads7 = addSads(sads7, planes, 7, limit);
    sads8 = addSads(sads8, planes, 8, limit);
    sads9 = addSads(sads9, planes, 9, limit);
    sads10 = addSads(sads10, planes, 10, limit);
    planes += 3 * PLANE_BYTES;
    scales >>= 16;
  } while (scales !== 0);

  const one = v128.load(SAMPLE_ONES);
  let best = rank(scratch, splat16(-1), 10, sads10);
  best = rank(scratch, i16x8.add(best, one), 9, sads9);
  best = rank(scratch, i16x8.add(best, one), 8, sads8);
  best = rank(scratch, i16x8.add(best, one), 7, sads7);
  best = rank(scratch, i16x8.add(best, one), 6, sads6);
  best = rank(scratch, i16x8.add(best, one), 5, sads5);
  best = rank(scratch, i16x8.add(best, one), 4, sads4);
  best = rank(scratch, i16x8.add(best, one), 3, sads3);
  // The pixel to the left stands for a vector of 0.
  const vectors = v128.and(rank(scratch, i16x8.add(best, splat16(SHORTEST_VECTOR)), 1, sads1), splat16(15));
  const misses = sumOfThree(scratch + FOUND, i16x8.eq(vectors, i16x8.splat(0)));
  return v128.and(vectors, i16x8.eq(misses, i16x8.splat(0)));
}

function findVectorsSimd(scratch: usize, vectors: usize, line: usize, groups: i32, limits: u64, scales: u64): void {
  markEdges(vectors, line, groups, limits);
  let searched = 0;
  for (let group = 0; group < groups; ) {
    const edges = load<u64>(vectors + group);
    group += i32(ctz(edges)) >> 3;
    if (edges === 0) continue;
    if (searched < group - GROUPS_BEFORE_EDGE) {
      searched = group - GROUPS_BEFORE_EDGE;
      loadPlanes(scratch, line + (searched - 8) * GROUP_STEP, scales);
    }
    loadPlanes(scratch, line + searched * GROUP_STEP, scales);
    const found = i16x8.mul(searchPlanes(scratch, scales), v128.load8x8_u(vectors + searched));
    v128.store64_lane(vectors + searched, i8x16.narrow_i16x8_u(found, found), 0);
    searched += 8;
    group = searched;
  }
}

/**
 * Sets the byte, which was 0, of each of a line's whole `groups` that takes block prediction: to how far back that looks.
 * An edge is a difference between neighbours above its lane of `limits`. `scales` takes the first few lanes to 16 bits,
 * and is 0 for the others. The vector form reads up to 24 pixels beyond each end of the line, and ignores what it need not.
 */
export function findVectors(scratch: usize, vectors: usize, line: usize, groups: i32, limits: u64, scales: u64): void {
  if (SIMD) findVectorsSimd(scratch, vectors, line, groups, limits, scales);
  else findVectorsScalar(scratch, vectors, line, groups, limits, scales);
}
