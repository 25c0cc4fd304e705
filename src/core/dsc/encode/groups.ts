// Encodes the groups of one line of a slice (6.4 to 6.6). The standard fixes every decision.

import { errorBits, Flatness } from "../kernels/compare";
import { indexOfPixel, lookUpPixels, NO_MATCH } from "../kernels/history-entries";
import { searchHistory } from "../kernels/history-search";
import { predictExactly, predictMidpoint } from "../kernels/predict";
import { Quantizer } from "../kernels/quantizer";
import { quantize, quantizeMidpoint, reconstruct } from "../kernels/residual";
import { expectSizes, keepNextSizes, measureResiduals } from "../kernels/sizes";
import { measureUnits, writeIndices, writeUnits } from "../kernels/write-units";
import { link } from "../link";
import { risksUnderflow } from "../slice/buffer-model";
import { Coding } from "../slice/coding";
import { HISTORY_GROUP_BITS, offerNeighbours, promotePixels, rememberPixels } from "../slice/history";
import { allowsHistory, longestLumaPrefix, lumaPrefixCut, predictGroup, previousPixel } from "../slice/line";
import { controlRate, HISTORY_GROUP } from "../slice/rate-control";
import { Fault, Slice } from "../slice/slice";
import { GROUP_PIXELS } from "../syntax/pps";
import { flatnessAfter, signalFlatness } from "./flatness";
import { reserveMuxWords } from "./multiplex";

/** The bits that one more bit of error is worth (6.5.3.2). */
const LAMBDA: i32 = 4;
/** The length of an escape that is not allowed: more than any group could save. */
const NO_ESCAPE: i32 = 1 << 10;

/** Makes the pixels past the end of a line count for nothing: they repeat its last one, and are predicted exactly. */
/** @noinline */
function padLastGroup(slice: Slice, coding: Coding): void {
  const source = slice.source + (coding.lastGroup << 3);
  for (let pixel = coding.width - coding.lastGroup; pixel < GROUP_PIXELS; pixel++) {
    store<u64>(source + (pixel << 3), load<u64>(source + ((pixel - 1) << 3)));
    predictExactly(slice.group, source, pixel);
  }
}

/** Codes the lanes that have a bit in `midpoints` over again. */
function takeMidpoints(slice: Slice, coding: Coding, x: i32, quantizer: Quantizer, midpoints: i32): void {
  predictMidpoint(slice.group, quantizer, previousPixel(slice, x), midpoints);
  if (x === coding.lastGroup) padLastGroup(slice, coding);
  quantizeMidpoint(slice.group, slice.source + (x << 3), quantizer, midpoints);
  reconstruct(slice.group, slice.pixels + (x << 3));
}

/** @inline */
function lookUp(slice: Slice, indices: i32, pixels: usize): void {
  lookUpPixels(slice.history, indexOfPixel(indices, 0), indexOfPixel(indices, 1), indexOfPixel(indices, 2), pixels);
}

/** The indices for the group at `x` if the history, which saves `savedBits`, beats the prediction; or else `NO_MATCH`. */
/** @inline */
function tryHistory(slice: Slice, coding: Coding, x: i32, quantizer: Quantizer, savedBits: i32): i32 {
  const source = slice.source + (x << 3);
  const predictedError = errorBits(slice.group, source, slice.pixels + (x << 3));
  const errorAllowance = savedBits + LAMBDA * predictedError;
  if (errorAllowance <= 0) return NO_MATCH;

  offerNeighbours(slice, coding, x);
  const limits = quantizer.historyQuantizer;
  const indices = searchHistory(
    slice.historySearch,
    slice.history,
    slice.historyCount,
    slice.historyCapacity,
    source,
    limits,
  );
  if (indices === NO_MATCH) return NO_MATCH;
  lookUp(slice, indices, slice.candidate);
  const error = errorBits(slice.group, source, slice.candidate);
  if (LAMBDA * error >= errorAllowance) return NO_MATCH;
  if (error <= predictedError) return indices;
  return coding.isVersion12 && flatnessAfter(slice, x) !== Flatness.Very ? indices : NO_MATCH;
}

/** @inline */
function encodeGroup(slice: Slice, coding: Coding, x: i32, vector: usize): void {
  reserveMuxWords(slice, coding);
  const quantizer = coding.quantizer(slice.qp);
  const flatnessBits = signalFlatness(slice, coding, quantizer, x);
  const pixels = slice.pixels + (x << 3);
  predictGroup(slice, x, load<u8>(vector), quantizer);
  if (x === coding.lastGroup) padLastGroup(slice, coding);
  let midpoints = quantize(slice.group, slice.source + (x << 3), pixels, quantizer);
  expectSizes(slice.group, quantizer);

  // The escape to the colour history is luma's shortest prefix after another such group, and otherwise its longest.
  const wasHistory = i32(slice.wasHistory);
  let escapeBits = select(1, longestLumaPrefix(slice, quantizer) + 1, wasHistory);
  let extraZeros = wasHistory;
  let lumaEnding = wasHistory ^ 1;
  if (!allowsHistory(slice, quantizer)) {
    escapeBits = NO_ESCAPE;
    extraZeros = -lumaPrefixCut(slice, quantizer);
    lumaEnding = 0;
    midpoints |= i32(extraZeros < 0);
  }
  if (risksUnderflow(slice, coding)) {
    escapeBits = NO_ESCAPE;
    midpoints = coding.allLanes;
  }
  if (midpoints) takeMidpoints(slice, coding, x, quantizer, midpoints);
  let idealBits = GROUP_PIXELS * measureResiduals(slice.group, quantizer, midpoints, false) + coding.components;
  const endings = (coding.allLanes ^ midpoints) | lumaEnding;
  let unitBits = measureUnits(slice.group, endings, extraZeros);

  const indices = tryHistory(slice, coding, x, quantizer, unitBits - escapeBits - HISTORY_GROUP_BITS);
  if (indices === NO_MATCH) {
    writeUnits(slice.group, quantizer, endings);
    keepNextSizes(slice.group);
    if (x < coding.lastGroup) rememberPixels(slice, pixels);
  } else {
    writeIndices(slice.group, i32(slice.wasHistory), escapeBits, indices, coding.indexLanes);
    lookUp(slice, indices, pixels);
    if (indices !== 0 && x < coding.lastGroup) promotePixels(slice, pixels);
    unitBits = escapeBits + HISTORY_GROUP_BITS;
    idealBits = HISTORY_GROUP_BITS + 1;
    midpoints = HISTORY_GROUP;
  }
  slice.wasHistory = indices !== NO_MATCH;
  controlRate(slice, x, flatnessBits + unitBits, idealBits, midpoints);
}

/** Codes the line in `slice.source`, and leaves what the decoder will see in `slice.pixels`. */
export function encodeGroups(slice: Slice): void {
  const coding = link().coding;
  for (let x = 0, vector = slice.vectors; x < coding.width; x += GROUP_PIXELS, vector++) {
    if (slice.fault !== Fault.None) return;
    encodeGroup(slice, coding, x, vector);
  }
}
