// Writes a group to the substreams (6.6). read-units.ts says what a unit is. `endings` has a bit for each unit whose
// prefix ends in a one.
import { dot } from "../../base/kernels/vector";
import { CODED_SIZES, EXPECTED_SIZES, LENGTHS, RESIDUALS } from "./group";
import { INDEX_BITS, INDEX_LENGTHS, indexOfPixel } from "./history-entries";
import { anyAbove, inFirstLane, laneAt, laneMask, ONES, powersOfTwo, setLane, sumOfLanes } from "./lanes";
import { INVERSE_STEPS, LEVELS, Quantizer, SHORT_SIZES } from "./quantizer";
import { putBits, putLanes } from "./shifters";

/** Takes the index that each lane carries to its top. */
const INDEX_SHIFTS: usize = memory.data<i32>([1 << 17, 1 << 22, 1 << 27, 1 << 17], 16);

function measureUnitsScalar(group: usize, endings: i32, extraZeros: i32): i32 {
  let sum = 0;
  for (let lane = 0; lane < 4; lane++, extraZeros = 0) {
    const size = laneAt(group + CODED_SIZES, lane);
    const length = 4 * size - laneAt(group + EXPECTED_SIZES, lane) + extraZeros + ((endings >> lane) & 1);
    setLane(group + LENGTHS, lane, length);
    sum += length;
  }
  return sum;
}

/** @inline */
function measureUnitsSimd(group: usize, endings: i32, extraZeros: i32): i32 {
  const bare = i32x4.sub(i32x4.shl(v128.load(group, CODED_SIZES), 2), v128.load(group, EXPECTED_SIZES));
  const lengths = i32x4.add(bare, i32x4.sub(inFirstLane(extraZeros), laneMask(endings)));
  v128.store(group, lengths, LENGTHS);
  return sumOfLanes(lengths);
}

/** Finds the units' lengths, with `extraZeros` in luma's prefix, and returns their sum. */
/** @inline */
export function measureUnits(group: usize, endings: i32, extraZeros: i32): i32 {
  return SIMD ? measureUnitsSimd(group, endings, extraZeros) : measureUnitsScalar(group, endings, extraZeros);
}

/** @noinline */
function writeUnitsScalar(group: usize, quantizer: Quantizer, endings: i32): void {
  for (let lane = 0; lane < 4; lane++) {
    const length = laneAt(group + LENGTHS, lane);
    if (length === 0) break;
    const level = quantizer.lane(LEVELS, lane);
    const size = laneAt(group + CODED_SIZES, lane);
    const mask = (1 << size) - 1;
    const first = (laneAt(group + RESIDUALS, lane) >> level) & mask;
    const second = (laneAt(group + RESIDUALS + 16, lane) >> level) & mask;
    const third = (laneAt(group + RESIDUALS + 32, lane) >> level) & mask;
    const ending = (endings >> lane) & 1;
    putBits(group, lane, (((u64((ending << size) | first) << size) | u64(second)) << size) | u64(third), length);
  }
}

/** @inline */
function residualCode(residual: v128, inverseStep: v128, mask: v128): v128 {
  return v128.and(i32x4.shr_u(dot(residual, inverseStep), 14), mask);
}

/** @inline */
function writeUnitsSimd(group: usize, quantizer: Quantizer, endings: i32): void {
  const sizes = v128.load(group, CODED_SIZES);
  if (anyAbove(sizes, quantizer.lanes(SHORT_SIZES))) {
    writeUnitsScalar(group, quantizer, endings);
    return;
  }
  const shift = powersOfTwo(sizes);
  const mask = i32x4.sub(shift, v128.load(ONES));
  const inverseStep = quantizer.lanes(INVERSE_STEPS);
  let code = v128.or(v128.and(shift, laneMask(endings)), residualCode(v128.load(group, RESIDUALS), inverseStep, mask));
  code = v128.or(dot(code, shift), residualCode(v128.load(group, RESIDUALS + 16), inverseStep, mask));
  code = v128.or(i32x4.mul(code, shift), residualCode(v128.load(group, RESIDUALS + 32), inverseStep, mask));
  putLanes(group, code, v128.load(group, LENGTHS));
}

/** Writes the units that `measureUnits` has measured. */
/** @inline */
export function writeUnits(group: usize, quantizer: Quantizer, endings: i32): void {
  if (SIMD) writeUnitsSimd(group, quantizer, endings);
  else writeUnitsScalar(group, quantizer, endings);
}

/**
 * Writes a group from the colour history: luma's escape, whose value is 0 or 1, and an index to each substream that has
 * a bit in `lanes`. The first of the three packed `indices` goes to the first lane or the fourth.
 */
/** @inline */
export function writeIndices(group: usize, escapeValue: i32, escapeBits: i32, indices: i32, lanes: i32): void {
  if (SIMD) {
    const lumaStart = escapeValue << ((lanes & 1) * INDEX_BITS);
    const chosen = laneMask(lanes);
    const values = i32x4.shr_u(i32x4.mul(i32x4.splat(indices), v128.load(INDEX_SHIFTS)), 32 - INDEX_BITS);
    const lengths = i32x4.add(v128.and(v128.load(INDEX_LENGTHS), chosen), inFirstLane(escapeBits));
    putLanes(group, v128.or(v128.and(values, chosen), inFirstLane(lumaStart)), lengths);
  } else {
    putBits(group, 0, escapeValue, escapeBits);
    putBits(group, lanes & 1 ? 0 : 3, indexOfPixel(indices, 0), INDEX_BITS);
    putBits(group, 1, indexOfPixel(indices, 1), INDEX_BITS);
    putBits(group, 2, indexOfPixel(indices, 2), INDEX_BITS);
  }
}
