// The encoder's search of the 32 history entries (6.5.3). Those from `count` up to `capacity` are empty.
import { splat16, zipHigh64, zipLow64 } from "../../base/kernels/vector";
import { searchBytes, UNDECIDED } from "./history-bytes";
import { INDEX_BITS, NO_MATCH } from "./history-entries";
import { distance16, firstLanesOfFour, lastLanesOfFour, leastOfEight, sampleAt } from "./lanes";
import { Quantizer } from "./quantizer";

// The vector search turns each eight entries into a block: a vector for each lane, a mask, and room for their costs.
const ABSENT: usize = 64;
const COSTS: usize = 80;
const BLOCK_BYTES: i32 = 96;
export const HISTORY_SEARCH_BYTES: i32 = 4 * BLOCK_BYTES;

/** The fourth lane, where there is one, is luma like the first, and has the same step and weight. */
function nearestScalar(entries: usize, valid: i32, pixel: usize, limits: Quantizer): i32 {
  const lumaWeight = 1 + i32(limits.doublesLuma);
  const lumaLimit = limits.halfStep(0);
  const limit1 = limits.halfStep(1);
  const limit2 = limits.halfStep(2);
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
function indicesWithCost(blocks: usize, cost: v128): i32 {
  const first = i16x8.eq(v128.load(blocks, COSTS), cost);
  const second = i16x8.eq(v128.load(blocks + BLOCK_BYTES, COSTS), cost);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, second));
}

/** @inline */
function nearestSimd(blocks: usize, entries: usize, valid: i32, pixel: usize, limits: Quantizer): i32 {
  const doubled = splat16(-i32(limits.doublesLuma));
  const lumaLimit = splat16(limits.halfStep(0));
  const limit1 = splat16(limits.halfStep(1));
  const limit2 = splat16(limits.halfStep(2));
  const sample0 = v128.load16_splat(pixel);
  const sample1 = v128.load16_splat(pixel, 2);
  const sample2 = v128.load16_splat(pixel, 4);
  const hasFourth = limits.hasFourth;
  let leastExcess = i16x8.splat(-1);
  let leastCost = leastExcess;
  for (let block = blocks; block < blocks + HISTORY_SEARCH_BYTES; block += BLOCK_BYTES) {
    const absent = v128.load(block, ABSENT);
    const distance0 = v128.or(distance16(v128.load(block), sample0), absent);
    const distance1 = distance16(v128.load(block, 16), sample1);
    const distance2 = distance16(v128.load(block, 32), sample2);
    let lumaExcess = i16x8.sub_sat_u(distance0, lumaLimit);
    let luma = distance0;
    if (hasFourth) {
      const distance3 = distance16(v128.load(block, 48), v128.load16_splat(pixel, 6));
      lumaExcess = v128.or(lumaExcess, i16x8.sub_sat_u(distance3, lumaLimit));
      luma = i16x8.add_sat_u(luma, distance3);
    }
    const excess = v128.or(lumaExcess, v128.or(i16x8.sub_sat_u(distance1, limit1), i16x8.sub_sat_u(distance2, limit2)));
    const cost = i16x8.add_sat_u(i16x8.add_sat_u(luma, v128.and(luma, doubled)), i16x8.add_sat_u(distance1, distance2));
    v128.store(block, cost, COSTS);
    leastExcess = i16x8.min_u(leastExcess, excess);
    leastCost = i16x8.min_u(leastCost, cost);
  }
  if (i16x8.all_true(leastExcess)) return NO_MATCH;
  leastCost = leastOfEight(leastCost);
  // Only 16-bit samples at the coarsest quantisers can saturate the best cost.
  if (i16x8.extract_lane_u(leastCost, 0) === 0xffff) return nearestScalar(entries, valid, pixel, limits);
  return ctz(indicesWithCost(blocks, leastCost) | (indicesWithCost(blocks + 2 * BLOCK_BYTES, leastCost) << 16));
}

/** A bit for each entry that holds a pixel. */
/** @inline */
export function validIndices(count: i32, capacity: i32): i32 {
  return i32((u64(1) << u64(count)) - 1) | i32(u64(-1) << u64(capacity));
}

function searchSamples(scratch: usize, entries: usize, valid: i32, source: usize, limits: Quantizer): i32 {
  if (SIMD) transposeEntries(scratch, entries, valid);
  let indices = 0;
  let index = 0;
  for (let i = 0; i < 3; i++) {
    const pixel = source + (i << 3);
    if (i === 0 || load<u64>(pixel) !== load<u64>(pixel - 8)) {
      index = SIMD ? nearestSimd(scratch, entries, valid, pixel, limits) : nearestScalar(entries, valid, pixel, limits);
      if (index === NO_MATCH) return NO_MATCH;
    }
    indices = (indices << INDEX_BITS) | index;
  }
  return indices;
}

/**
 * The nearest entry to each of a group's pixels, as packed indices. `NO_MATCH` when some pixel has no entry within half
 * a step of `limits`.
 */
/** @inline */
export function searchHistory(
  scratch: usize,
  entries: usize,
  count: i32,
  capacity: i32,
  source: usize,
  limits: Quantizer,
): i32 {
  if (SIMD && limits.hasSmallSteps) {
    const indices = searchBytes(scratch, entries, count, capacity, source, limits);
    if (indices !== UNDECIDED) return indices;
  }
  return searchSamples(scratch, entries, validIndices(count, capacity), source, limits);
}
