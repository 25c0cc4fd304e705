// Reads a group from the substreams (6.6). A unit is a prefix of zeros, which says by how much its size exceeds the
// expected one, and three residuals of that size. The prefix ends in a one unless it is the longest possible.
// The windows must be open, and `skipped` is what the caller has read of luma's.
import { dot } from "../../base/kernels/vector";
import { EXPECTED_SIZES, FULLNESS, RESIDUALS, WINDOWS } from "./group";
import { INDEX_BITS, INDEX_LENGTHS } from "./history-entries";
import { anyAbove, inFirstLane, laneAt, laneMask, ONES, powersOfTwo, setLane, sumOfLanes } from "./lanes";
import { LARGEST_SIZES, LEVELS, MIDPOINT_SIZES, Quantizer, SHORT_SIZES, STEPS, UPPER_STEPS } from "./quantizer";
import { bitsAbove, peekLanes, windowEnds } from "./shifters";

/** The exponent that a window has as a float when it starts with a one. */
const TOP_EXPONENT: usize = memory.data<i32>([150, 150, 150, 150], 16);
const ALL_BUT_ONE: usize = memory.data<i32>([-2, -2, -2, -2], 16);

/** @noinline */
function readUnitsScalar(group: usize, quantizer: Quantizer, skipped: i32, lumaSlack: i32): i32 {
  let result = 0;
  for (let lane = 0; lane < 4; lane++, skipped = lumaSlack = 0) {
    const midpointSize = quantizer.lane(MIDPOINT_SIZES, lane);
    if (midpointSize === 0) {
      // The format has no fourth component.
      for (let i = 0; i < 3; i++) setLane(group + RESIDUALS + (i << 4), lane, 0);
      break;
    }
    const expected = laneAt(group + EXPECTED_SIZES, lane);
    const longest = midpointSize - expected + lumaSlack;
    const fullness = laneAt(group + FULLNESS, lane) - skipped;
    const zeros = i32(clz(laneAt(group + WINDOWS, lane) << skipped));
    const size = select(expected + zeros, midpointSize, zeros < longest);
    const length = min(zeros + 1, longest) + 3 * size;
    setLane(group + FULLNESS, lane, fullness - length);
    const bits = i64(bitsAbove(group, lane, fullness - length)) & -i64(size !== 0);
    const level = quantizer.lane(LEVELS, lane);
    const down = i64(64 - size);
    setLane(group + RESIDUALS, lane, i32((bits << (64 - 3 * size)) >> down) << level);
    setLane(group + RESIDUALS + 16, lane, i32((bits << (64 - 2 * size)) >> down) << level);
    setLane(group + RESIDUALS + 32, lane, i32((bits << down) >> down) << level);
    result += (length << 4) + (i32(size === midpointSize) << lane);
  }
  return result;
}

/** Scales the residual at the top of each lane. `span` is 2 to the power of its size and level, in the upper half. */
/** @inline */
function residualAtTop(bits: v128, span: v128, step: v128): v128 {
  return v128.and(i32x4.shr_s(dot(bits, span), 16), v128.not(step));
}

/** @inline */
function readUnitsSimd(group: usize, quantizer: Quantizer, skipped: i32, lumaSlack: i32): i32 {
  const expected = v128.load(group, EXPECTED_SIZES);
  const longest = i32x4.sub(i32x4.add(quantizer.lanes(MIDPOINT_SIZES), inFirstLane(lumaSlack)), expected);
  const fullness = i32x4.sub(v128.load(group, FULLNESS), inFirstLane(skipped));
  const windows = i32x4.replace_lane(v128.load(group, WINDOWS), 0, laneAt(group + WINDOWS, 0) << skipped);
  const window = f32x4.convert_i32x4_s(i32x4.shr_u(windows, 8));
  const zeros = i32x4.sub(v128.load(TOP_EXPONENT), i32x4.shr_u(window, 23));
  const sizes = i32x4.add(expected, i32x4.min_s(zeros, longest));
  if (anyAbove(sizes, quantizer.lanes(SHORT_SIZES))) return readUnitsScalar(group, quantizer, skipped, lumaSlack);

  const prefixes = i32x4.min_s(i32x4.add(zeros, v128.load(ONES)), longest);
  const lengths = i32x4.add(i32x4.add(prefixes, sizes), i32x4.add(sizes, sizes));
  let bits = i32x4.mul(windows, powersOfTwo(prefixes));
  // Few units run past the end of their window. The residuals then get one of their own.
  if (anyAbove(windowEnds(group), i32x4.sub(fullness, lengths))) bits = peekLanes(group, i32x4.sub(fullness, prefixes));
  v128.store(group, i32x4.sub(fullness, lengths), FULLNESS);
  const shift = powersOfTwo(sizes);
  // A size of 0 gets a span of 0.
  const span = i32x4.mul(v128.and(shift, v128.load(ALL_BUT_ONE)), quantizer.lanes(UPPER_STEPS));
  const step = quantizer.lanes(STEPS);
  v128.store(group, residualAtTop(bits, span, step), RESIDUALS);
  v128.store(group, residualAtTop(i32x4.mul(bits, shift), span, step), RESIDUALS + 16);
  v128.store(group, residualAtTop(i32x4.mul(bits, dot(shift, shift)), span, step), RESIDUALS + 32);
  return (sumOfLanes(lengths) << 4) | i32x4.bitmask(i32x4.gt_s(sizes, quantizer.lanes(LARGEST_SIZES)));
}

/**
 * Reads a unit from each substream. Luma's longest prefix is `lumaSlack` zeros longer than its sizes call for. Returns
 * the bits that they took, and below that four bits, each set for a unit that takes midpoint prediction.
 */
/** @inline */
export function readUnits(group: usize, quantizer: Quantizer, skipped: i32, lumaSlack: i32): i32 {
  return SIMD
    ? readUnitsSimd(group, quantizer, skipped, lumaSlack)
    : readUnitsScalar(group, quantizer, skipped, lumaSlack);
}

/** Drops an index into the colour history from each substream that has a bit in `lanes`. */
/** @inline */
export function dropIndices(group: usize, skipped: i32, lanes: i32): void {
  if (SIMD) {
    const lengths = i32x4.add(v128.and(v128.load(INDEX_LENGTHS), laneMask(lanes)), inFirstLane(skipped));
    v128.store(group, i32x4.sub(v128.load(group, FULLNESS), lengths), FULLNESS);
  } else {
    for (let lane = 0; lane < 4; lane++, skipped = 0)
      setLane(group + FULLNESS, lane, laneAt(group + FULLNESS, lane) - skipped - ((lanes >> lane) & 1) * INDEX_BITS);
  }
}
