// Encodes the groups of one line of a slice (6.4 to 6.6). The standard fixes every decision.

import { errorBits, Flatness } from "../kernels/compare";
import { Format } from "../kernels/format";
import { CODED_SIZES, RESIDUALS } from "../kernels/group";
import { INDEX_BITS, NO_MATCH, searchHistory } from "../kernels/history-search";
import { laneAt } from "../kernels/lanes";
import { quantize, quantizeMidpoint, reconstruct } from "../kernels/residual";
import { countUnitBits, expectSizes, keepNextSizes, measureResiduals } from "../kernels/sizes";
import { Coding, Quantizer } from "../slice/coding";
import {
  HISTORY_GROUP_BITS,
  indexOfPixel,
  lookUpPixels,
  offerNeighbours,
  promotePixels,
  rememberPixels,
  validIndices,
} from "../slice/history";
import {
  allowsHistory,
  cutsPrefixShort,
  expectedSize,
  LONGEST_16_BIT_PREFIX,
  predictGroup,
  Workspace,
} from "../slice/line";
import { controlRate, HISTORY_GROUP, risksUnderflow } from "../slice/rate-control";
import { Fault, Slice } from "../slice/slice";
import { GROUP_PIXELS } from "../syntax/pps";
import { flatnessAfter, signalFlatness } from "./flatness";
import { putBits, reserveMuxWords } from "./multiplex";

/** The bits that one more bit of error is worth (6.5.3.2). */
const LAMBDA: i32 = 4;

// What the group in hand adds up to. Globals are the thread's own.
let unitBits: i32 = 0;
let idealBits: i32 = 0;

/** Delta-size unit variable-length coding (6.6.1). The prefix ends in a one unless it is the longest possible. */
/** @inline */
function writeUnit(slice: Slice, component: i32, quantizer: Quantizer, extraZeros: i32, endingOne: i32): void {
  const level = quantizer.level(component);
  const size = laneAt(slice.group + CODED_SIZES, component);
  const mask = (1 << size) - 1;
  const first = (laneAt(slice.group + RESIDUALS, component) >> level) & mask;
  const second = (laneAt(slice.group + RESIDUALS + 16, component) >> level) & mask;
  const third = (laneAt(slice.group + RESIDUALS + 32, component) >> level) & mask;
  const code = (((u64((endingOne << size) | first) << size) | u64(second)) << size) | u64(third);
  putBits(slice, slice.substream(component), code, 4 * size - expectedSize(slice, component) + extraZeros + endingOne);
}

/** Luma's prefix shares its codes with the escape to the colour history, and this is how much longer that makes it. */
/** @inline */
function extraLumaZeros(slice: Slice, quantizer: Quantizer, mayEscape: bool): i32 {
  if (mayEscape) return i32(slice.wasHistory);
  const longest = quantizer.largestSize(0) - expectedSize(slice, 0);
  return cutsPrefixShort(quantizer.largestSize(0), expectedSize(slice, 0)) ? LONGEST_16_BIT_PREFIX - longest : 0;
}

/** Version 1.1 counts luma's error twice. */
/** @inline */
function errorOf(coding: Coding, source: usize, pixels: usize, count: i32): i32 {
  return errorBits(source, pixels, count, coding.depth - 8, !coding.isVersion12);
}

/** The indices for the group at `x` if the history beats the prediction in `work.pixels`, or else `NO_MATCH`. */
/** @inline */
function tryHistory(slice: Slice, work: Workspace, x: i32, count: i32, escapeBits: i32): i32 {
  const coding = slice.coding;
  const source = work.source + (x << 3);
  const predictedError = errorOf(coding, source, work.pixels + (x << 3), count);
  const errorAllowance = unitBits + LAMBDA * predictedError - escapeBits - HISTORY_GROUP_BITS;
  if (errorAllowance <= 0) return NO_MATCH;

  offerNeighbours(slice, coding, x);
  const steps = coding.quantizer(min(slice.qp + 2, 2 * coding.depth - 1)).steps;
  const lumaWeight = coding.format === Format.Native420 ? 1 : 2;
  const indices = searchHistory(work.search, slice.history, validIndices(slice), source, count, steps, lumaWeight);
  if (indices === NO_MATCH) return NO_MATCH;
  lookUpPixels(slice, indices, work.candidate);
  const error = errorOf(coding, source, work.candidate, count);
  if (LAMBDA * error >= errorAllowance) return NO_MATCH;
  if (error <= predictedError) return indices;
  return coding.isVersion12 && flatnessAfter(slice, work.source, x) !== Flatness.Very ? indices : NO_MATCH;
}

/** @inline */
function writeHistoryGroup(slice: Slice, indices: i32, escapeBits: i32): void {
  putBits(slice, slice.substream(0), u64(slice.wasHistory), escapeBits);
  for (let pixel = 0; pixel < GROUP_PIXELS; pixel++) {
    const component = pixel === 0 && slice.coding.components === 4 ? 3 : pixel;
    putBits(slice, slice.substream(component), indexOfPixel(indices, pixel), INDEX_BITS);
  }
  unitBits = escapeBits + HISTORY_GROUP_BITS;
  idealBits = HISTORY_GROUP_BITS + 1;
}

/** Codes the group at `x`, and returns what rate control wants to know of its midpoint prediction. */
/** @inline */
function encodeGroup(slice: Slice, work: Workspace, x: i32, count: i32, quantizer: Quantizer): i32 {
  const coding = slice.coding;
  const source = work.source + (x << 3);
  const pixels = work.pixels + (x << 3);
  const allUnits = (1 << coding.components) - 1;
  const expected = expectedSize(slice, 0);
  const mayEscape = allowsHistory(coding, quantizer, expected);
  const isForced = risksUnderflow(slice, coding);
  let midpoints = quantize(slice.group, source, count, quantizer.steps);
  if (isForced) midpoints = allUnits;
  if (!mayEscape && cutsPrefixShort(quantizer.largestSize(0), expected)) midpoints |= 1;
  if (midpoints) quantizeMidpoint(slice.group, source, count, quantizer.steps, slice.previous, midpoints);
  reconstruct(slice.group, pixels, quantizer.steps, slice.previous, midpoints);

  const extraZeros = extraLumaZeros(slice, quantizer, mayEscape);
  // A bit for each unit whose prefix ends in a one.
  const endings = (allUnits & ~midpoints) | i32(mayEscape && !slice.wasHistory);
  idealBits = GROUP_PIXELS * measureResiduals(slice.group, quantizer.steps, midpoints) + coding.components;
  unitBits = countUnitBits(slice.group) + extraZeros + popcnt(endings);

  const escapeBits = select(1, quantizer.largestSize(0) + 1 - expected, slice.wasHistory);
  const indices = mayEscape && !isForced ? tryHistory(slice, work, x, count, escapeBits) : NO_MATCH;
  if (indices === NO_MATCH) {
    writeUnit(slice, 0, quantizer, extraZeros, endings & 1);
    writeUnit(slice, 1, quantizer, 0, (endings >> 1) & 1);
    writeUnit(slice, 2, quantizer, 0, (endings >> 2) & 1);
    if (coding.components === 4) writeUnit(slice, 3, quantizer, 0, endings >> 3);
    keepNextSizes(slice.group);
    return midpoints;
  }
  writeHistoryGroup(slice, indices, escapeBits);
  lookUpPixels(slice, indices, pixels);
  return HISTORY_GROUP;
}

/** Codes the line in `work.source`, and leaves what the decoder will see in `work.pixels`. */
export function encodeGroups(slice: Slice, work: Workspace): void {
  const coding = slice.coding;
  const width = coding.width;
  let vectors = work.vectors;
  for (let x = 0; x < width && slice.fault === Fault.None; x += GROUP_PIXELS, vectors++) {
    const pixels = work.pixels + (x << 3);
    const quantizer = coding.quantizer(slice.qp);
    const count = min(width - x, GROUP_PIXELS);
    const endsLine = x + GROUP_PIXELS >= width;
    reserveMuxWords(slice, coding.components);
    const flatnessBits = signalFlatness(slice, coding, work.source, x);
    expectSizes(slice.group, slice.previousQuantizer.steps, quantizer.steps);
    predictGroup(slice, work, x, load<u8>(vectors), quantizer);
    const midpoints = encodeGroup(slice, work, x, count, quantizer);
    slice.wasHistory = midpoints === HISTORY_GROUP;
    if (!endsLine) {
      if (slice.wasHistory) promotePixels(slice, pixels);
      else rememberPixels(slice, pixels);
    }
    slice.previous = load<u64>(pixels + ((count - 1) << 3));
    slice.previousQuantizer = quantizer;
    controlRate(slice, count, flatnessBits + unitBits, idealBits, midpoints, endsLine);
  }
}
