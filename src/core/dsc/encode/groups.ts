// Encodes the groups of one line of a slice (6.4 to 6.6). The standard fixes every decision.
import { Flatness, worstError } from "../kernels/compare";
import { RESIDUALS, SPREAD } from "../kernels/group";
import { INDEX_BITS, NO_MATCH, searchHistory } from "../kernels/history-search";
import { bitLength, laneAt, sampleOf } from "../kernels/lanes";
import { quantize, quantizeMidpoint, reconstruct } from "../kernels/residual";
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
  predictSize,
  residualSize,
  Workspace,
} from "../slice/line";
import { controlRate, HISTORY_GROUP, risksUnderflow } from "../slice/rate-control";
import { Fault, Slice } from "../slice/slice";
import { Format, GROUP_PIXELS } from "../syntax/pps";
import { flatnessAfter, signalFlatness } from "./flatness";
import { putBits, reserveMuxWords } from "./multiplex";

/** The bits that one more bit of error is worth (6.5.3.2). */
const LAMBDA: i32 = 4;

/** A unit's syntax element, ready to be written unless the colour history wins. */
@unmanaged
class Unit {
  code: u64;
  bits: i32;
  nextSize: i32;
}

// What the units of the group in hand add up to. Globals are the thread's own.
let unitBits: i32 = 0;
let idealBits: i32 = 0;

/** @inline */
function unitOf(work: Workspace, component: i32): Unit {
  return changetype<Unit>(work.units + (component << 4));
}

/** Delta-size unit variable-length coding (6.6.1). `extraZeros` and `isTerminated` say how luma's prefix differs. */
/** @inline */
function codeUnit(
  work: Workspace,
  component: i32,
  quantizer: Quantizer,
  expected: i32,
  isMidpoint: bool,
  extraZeros: i32,
  isTerminated: bool,
): void {
  const level = quantizer.level(component);
  const first = laneAt(work.group + RESIDUALS, component) >> level;
  const second = laneAt(work.group + RESIDUALS + 16, component) >> level;
  const third = laneAt(work.group + RESIDUALS + 32, component) >> level;
  const needed = select(
    quantizer.largestSize(component),
    bitLength(laneAt(work.group + SPREAD, component) >> level),
    isMidpoint,
  );
  const size = max(needed, expected);
  const mask = (1 << size) - 1;
  const head = (i32(isTerminated) << size) | (first & mask);
  const unit = unitOf(work, component);
  unit.code = (((u64(head) << size) | u64(second & mask)) << size) | u64(third & mask);
  unit.bits = size - expected + extraZeros + i32(isTerminated) + 3 * size;
  unit.nextSize = select(size, predictSize(residualSize(first), residualSize(second), residualSize(third)), isMidpoint);
  unitBits += unit.bits;
  idealBits += 3 * needed + 1;
}

/** @inline */
function codeLumaUnit(
  slice: Slice,
  work: Workspace,
  quantizer: Quantizer,
  expected: i32,
  isMidpoint: bool,
  mayEscape: bool,
): void {
  const largest = quantizer.largestSize(0);
  let extraZeros = i32(mayEscape & slice.wasHistory);
  if (!mayEscape && cutsPrefixShort(largest, expected)) extraZeros = LONGEST_16_BIT_PREFIX - (largest - expected);
  const isTerminated = !isMidpoint || (mayEscape && !slice.wasHistory);
  codeUnit(work, 0, quantizer, expected, isMidpoint, extraZeros, isTerminated);
}

/** @inline */
function codeOtherUnit(slice: Slice, work: Workspace, component: i32, quantizer: Quantizer, midpoints: i32): void {
  const isMidpoint = ((midpoints >> component) & 1) !== 0;
  codeUnit(work, component, quantizer, expectedSize(slice, component, quantizer), isMidpoint, 0, !isMidpoint);
}

/** The sum over components of the length of the largest error, at 8-bit precision. Version 1.1 counts luma twice. */
/** @inline */
function errorBits(coding: Coding, source: usize, pixels: usize, count: i32): i32 {
  const errors = worstError(source, pixels, count);
  const shift = coding.depth - 8;
  const luma = bitLength(sampleOf(errors, 0) >> shift) << i32(!coding.isVersion12);
  const chroma = bitLength(sampleOf(errors, 1) >> shift) + bitLength(sampleOf(errors, 2) >> shift);
  return luma + chroma + bitLength(sampleOf(errors, 3) >> shift);
}

/** The indices for the group at `x` if the history beats the prediction in `work.pixels`, or else `NO_MATCH`. */
/** @inline */
function tryHistory(slice: Slice, work: Workspace, x: i32, count: i32, escapeBits: i32): i32 {
  const coding = slice.coding;
  const source = work.source + (x << 3);
  const predictedError = errorBits(coding, source, work.pixels + (x << 3), count);
  const errorAllowance = unitBits + LAMBDA * predictedError - escapeBits - HISTORY_GROUP_BITS;
  if (errorAllowance <= 0) return NO_MATCH;

  offerNeighbours(slice, coding, x);
  const steps = coding.quantizer(min(slice.qp + 2, 2 * coding.depth - 1)).steps;
  const lumaWeight = coding.format === Format.Native420 ? 1 : 2;
  const indices = searchHistory(work.search, slice.history, validIndices(slice), source, count, steps, lumaWeight);
  if (indices === NO_MATCH) return NO_MATCH;
  lookUpPixels(slice, indices, work.candidate);
  const error = errorBits(coding, source, work.candidate, count);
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

/** @inline */
function writeUnits(slice: Slice, work: Workspace, components: i32): void {
  for (let component = 0; component < components; component++) {
    const unit = unitOf(work, component);
    const substream = slice.substream(component);
    putBits(slice, substream, unit.code, unit.bits);
    substream.predictedSize = unit.nextSize;
  }
}

/** Codes the group at `x`, and returns what rate control wants to know of its midpoint prediction. */
/** @inline */
function encodeGroup(slice: Slice, work: Workspace, x: i32, count: i32, quantizer: Quantizer): i32 {
  const coding = slice.coding;
  const source = work.source + (x << 3);
  const pixels = work.pixels + (x << 3);
  const expected = expectedSize(slice, 0, quantizer);
  const mayEscape = allowsHistory(coding, quantizer, expected);
  const isForced = risksUnderflow(slice, coding);
  let midpoints = quantize(work.group, source, count, quantizer.steps);
  if (isForced) midpoints = (1 << coding.components) - 1;
  if (!mayEscape && cutsPrefixShort(quantizer.largestSize(0), expected)) midpoints |= 1;
  if (midpoints) quantizeMidpoint(work.group, source, count, quantizer.steps, slice.previous, midpoints);
  reconstruct(work.group, pixels, quantizer.steps, slice.previous, midpoints);

  unitBits = 0;
  idealBits = 0;
  codeLumaUnit(slice, work, quantizer, expected, (midpoints & 1) !== 0, mayEscape);
  codeOtherUnit(slice, work, 1, quantizer, midpoints);
  codeOtherUnit(slice, work, 2, quantizer, midpoints);
  if (coding.components === 4) codeOtherUnit(slice, work, 3, quantizer, midpoints);

  const escapeBits = select(1, quantizer.largestSize(0) + 1 - expected, slice.wasHistory);
  const indices = mayEscape && !isForced ? tryHistory(slice, work, x, count, escapeBits) : NO_MATCH;
  if (indices === NO_MATCH) {
    writeUnits(slice, work, coding.components);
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
