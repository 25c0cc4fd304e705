// The encoder's search of the 32 history entries (6.5.3). `valid` has a bit for each entry that holds a pixel.
import { zipHigh64, zipLow64 } from "../../base/kernels/vector";
import { distance16, firstLanesOfFour, laneAt, lastLanesOfFour, leastOfEight, sampleAt } from "./lanes";

export const NO_MATCH: i32 = -1;
export const INDEX_BITS: i32 = 5;

// The vector search turns each eight entries into a block: a vector for each lane, a mask, and room for their costs.
const ABSENT: usize = 64;
const COSTS: usize = 80;
const BLOCK_BYTES: i32 = 96;
export const HISTORY_SEARCH_BYTES: i32 = 4 * BLOCK_BYTES;

/** @inline */
function halfStepOf(steps: usize, lane: i32): i32 {
  return (laneAt(steps, lane) + 1) >> 1;
}

/** The fourth lane, where there is one, is luma like the first, and has the same step and weight. */
function nearestScalar(entries: usize, valid: i32, pixel: usize, steps: usize, lumaWeight: i32): i32 {
  const lumaLimit = halfStepOf(steps, 0);
  const limit1 = halfStepOf(steps, 1);
  const limit2 = halfStepOf(steps, 2);
  const sample0 = sampleAt(pixel, 0, 0);
  let best = 0;
  // No entry that is close enough costs this much, so no dearer one can be the answer.
  let bestCost = 2 * lumaLimit * lumaWeight + limit1 + limit2 + 1;
  let isCloseEnough = false;
  for (let left = valid; left !== 0; left &= left - 1) {
    const index = ctz(left);
    const distance0 = abs(sampleAt(entries, index, 0) - sample0);
    if (distance0 * lumaWeight >= bestCost && (isCloseEnough || distance0 > lumaLimit)) continue;
    const distance1 = abs(sampleAt(entries, index, 1) - sampleAt(pixel, 0, 1));
    const distance2 = abs(sampleAt(entries, index, 2) - sampleAt(pixel, 0, 2));
    const distance3 = abs(sampleAt(entries, index, 3) - sampleAt(pixel, 0, 3));
    const cost = (distance0 + distance3) * lumaWeight + distance1 + distance2;
    if (((lumaLimit - max(distance0, distance3)) | (limit1 - distance1) | (limit2 - distance2)) >= 0)
      isCloseEnough = true;
    best = select(index, best, cost < bestCost);
    bestCost = min(cost, bestCost);
  }
  return isCloseEnough ? best : NO_MATCH;
}

/** @inline */
function transposeEntries(blocks: usize, entries: usize, valid: i32): void {
  for (let i = 0; i < 4; i++) {
    const from = entries + (i << 6);
    const block = blocks + i * BLOCK_BYTES;
    const firstA = firstLanesOfFour(from);
    const lastA = lastLanesOfFour(from);
    const firstB = firstLanesOfFour(from + 32);
    const lastB = lastLanesOfFour(from + 32);
    const present = v128.and(i16x8.splat(i16(valid >> (i << 3))), i16x8(1, 2, 4, 8, 16, 32, 64, 128));
    v128.store(block, zipLow64(firstA, firstB));
    v128.store(block, zipHigh64(firstA, firstB), 16);
    v128.store(block, zipLow64(lastA, lastB), 32);
    v128.store(block, zipHigh64(lastA, lastB), 48);
    v128.store(block, i16x8.eq(present, i16x8.splat(0)), ABSENT);
  }
}

/** @inline */
function halfStep(steps: usize, lane: i32): v128 {
  return i16x8.splat(i16(halfStepOf(steps, lane)));
}

/** @inline */
function indicesWithCost(blocks: usize, cost: v128): i32 {
  const first = i16x8.eq(v128.load(blocks, COSTS), cost);
  const second = i16x8.eq(v128.load(blocks + BLOCK_BYTES, COSTS), cost);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, second));
}

/** @inline */
function nearestSimd(blocks: usize, entries: usize, valid: i32, pixel: usize, steps: usize, lumaWeight: i32): i32 {
  const doubled = i16x8.splat(i16(1 - lumaWeight));
  const lumaLimit = halfStep(steps, 0);
  const limit1 = halfStep(steps, 1);
  const limit2 = halfStep(steps, 2);
  const sample0 = v128.load16_splat(pixel);
  const sample1 = v128.load16_splat(pixel, 2);
  const sample2 = v128.load16_splat(pixel, 4);
  const sample3 = v128.load16_splat(pixel, 6);
  let leastExcess = i16x8.splat(-1);
  let leastCost = leastExcess;
  for (let block = blocks; block < blocks + HISTORY_SEARCH_BYTES; block += BLOCK_BYTES) {
    const absent = v128.load(block, ABSENT);
    const distance0 = v128.or(distance16(v128.load(block), sample0), absent);
    const distance1 = distance16(v128.load(block, 16), sample1);
    const distance2 = distance16(v128.load(block, 32), sample2);
    const distance3 = distance16(v128.load(block, 48), sample3);
    const lumaExcess = i16x8.sub_sat_u(i16x8.max_u(distance0, distance3), lumaLimit);
    const excess = v128.or(lumaExcess, v128.or(i16x8.sub_sat_u(distance1, limit1), i16x8.sub_sat_u(distance2, limit2)));
    const luma = i16x8.add_sat_u(distance0, distance3);
    const cost = i16x8.add_sat_u(i16x8.add_sat_u(luma, v128.and(luma, doubled)), i16x8.add_sat_u(distance1, distance2));
    v128.store(block, cost, COSTS);
    leastExcess = i16x8.min_u(leastExcess, excess);
    leastCost = i16x8.min_u(leastCost, cost);
  }
  if (i16x8.all_true(leastExcess)) return NO_MATCH;
  leastCost = leastOfEight(leastCost);
  // Only 16-bit samples at the coarsest quantisers can saturate the best cost.
  if (i16x8.extract_lane_u(leastCost, 0) === 0xffff) return nearestScalar(entries, valid, pixel, steps, lumaWeight);
  return ctz(indicesWithCost(blocks, leastCost) | (indicesWithCost(blocks + 2 * BLOCK_BYTES, leastCost) << 16));
}

/**
 * The nearest entry to each of a group's pixels, as three packed indices with the first pixel's on top; the last of
 * fewer than three pixels is repeated. `NO_MATCH` when some pixel has no entry within half of `steps`.
 */
export function searchHistory(
  scratch: usize,
  entries: usize,
  valid: i32,
  source: usize,
  count: i32,
  steps: usize,
  lumaWeight: i32,
): i32 {
  if (SIMD) transposeEntries(scratch, entries, valid);
  let indices = 0;
  let index = 0;
  for (let i = 0; i < 3; i++) {
    const pixel = source + (i << 3);
    if (i === 0 || (i < count && load<u64>(pixel) !== load<u64>(pixel - 8))) {
      index = SIMD
        ? nearestSimd(scratch, entries, valid, pixel, steps, lumaWeight)
        : nearestScalar(entries, valid, pixel, steps, lumaWeight);
      if (index === NO_MATCH) return NO_MATCH;
    }
    indices = (indices << INDEX_BITS) | index;
  }
  return indices;
}
