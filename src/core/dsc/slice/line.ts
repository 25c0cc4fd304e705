// What the encoder and the decoder both do around a line, and to predict each group in it.

import { findVectors, VECTORS_MARGIN } from "../kernels/block-search";
import { Format } from "../kernels/format";
import { ERROR_SHIFTS, ERROR_WEIGHTS, EXPECTED_SIZES, MAXIMUM } from "../kernels/group";
import { fillPixels, laneAt, PIXEL_BYTES, sampleOf, setLane } from "../kernels/lanes";
import { storeLine } from "../kernels/line-store";
import { predictBlock, predictFromLeft, predictMedian } from "../kernels/predict";
import { MIDPOINT_SIZES, Quantizer } from "../kernels/quantizer";
import { setUpShifter } from "../kernels/shifters";
import { link } from "../link";
import { ceilDivide, GROUP_PIXELS } from "../syntax/pps";
import { budgetLine, startBufferModel } from "./buffer-model";
import { RECENT_ENTRIES, rewindHistory } from "./history";
import { COLUMN_FIELDS_BYTES, HISTORY_ENTRIES, NOT_FLAT, SLICE_BYTES, Slice } from "./slice";

/** Pixels on each side of a line. */
export const MARGIN: i32 = 8;

/** Beside a group's vector: it has no pixel to its left, or some component has no line above. */
const LACKS_NEIGHBOURS: i32 = 0x10;

export function lineBytes(width: i32): i32 {
  return (((width + 1) & ~1) + 2 * MARGIN) * PIXEL_BYTES;
}

export function vectorsBytes(width: i32): i32 {
  return (ceilDivide(width, GROUP_PIXELS) + VECTORS_MARGIN + 15) & ~15;
}

export function startSlice(slice: Slice): void {
  const coding = link().coding;
  memory.fill(changetype<usize>(slice) + COLUMN_FIELDS_BYTES, 0, SLICE_BYTES - COLUMN_FIELDS_BYTES);
  slice.range = coding.range(0);
  slice.flatGroup = NOT_FLAT;
  slice.nextFlatGroup = NOT_FLAT;
  for (let lane = 0; lane < 4; lane++) {
    const isWide = lane === 0 || coding.format === Format.Rgb;
    const largestElement = lane < coding.components ? min(4 * (coding.depth + i32(isWide)), 64) : 0;
    setUpShifter(slice.group, lane, coding.muxWordBytes, largestElement);
    setLane(slice.group + MAXIMUM, lane, sampleOf(coding.maximum, lane));
    setLane(slice.group + ERROR_SHIFTS, lane, coding.depth - 8);
    // Version 1.1 counts luma's error twice.
    setLane(slice.group + ERROR_WEIGHTS, lane, lane === 0 && !coding.isVersion12 ? 2 : 1);
  }
  rewindHistory(slice);
  startBufferModel(slice, coding.pps);
  // Only concealment looks above the first line, and finds grey.
  const waiting = coding.format === Format.Native420 ? (coding.midpoint >> 32) << 48 : 0;
  fillPixels(slice.above, coding.width, coding.midpoint | waiting);
}

export function startLine(slice: Slice): void {
  const coding = link().coding;
  const chromaHasAbove = slice.line > i32(coding.format === Format.Native420);
  slice.lanesWithoutAbove = slice.line === 0 ? 0b1111 : u8(!chromaHasAbove) << 2;
  store<u64>(slice.pixels - PIXEL_BYTES, coding.midpoint);
  memory.fill(slice.vectors, 0, vectorsBytes(coding.width));
  if (coding.usesBlockPrediction && slice.line > 0) {
    const groups = coding.width / GROUP_PIXELS;
    fillPixels(slice.above - MARGIN * PIXEL_BYTES, MARGIN, coding.midpoint);
    findVectors(slice.blockSearch, slice.vectors, slice.above, groups, coding.edgeLimits, coding.searchScales);
  }
  for (let group = slice.lanesWithoutAbove ? coding.lastGroup / GROUP_PIXELS : 0; group >= 0; group--)
    store<u8>(slice.vectors + group, load<u8>(slice.vectors + group) | LACKS_NEIGHBOURS);
  const end = slice.above + coding.width * PIXEL_BYTES;
  fillPixels(slice.above - MARGIN * PIXEL_BYTES, MARGIN, load<u64>(slice.above));
  fillPixels(end, MARGIN, load<u64>(end - PIXEL_BYTES));
  slice.historyCapacity = chromaHasAbove ? RECENT_ENTRIES : HISTORY_ENTRIES;
  slice.historyCount = coding.keepsHistory ? min(slice.historyCount, slice.historyCapacity) : 0;
  slice.maySaveBits = coding.isVersion12 && slice.line > 0;
  budgetLine(slice, coding.pps);
}

export function finishLine(slice: Slice): void {
  const coding = link().coding;
  const pixels = slice.pixels;
  const is420 = coding.format === Format.Native420;
  slice.lastPixel = load<u64>(pixels + (coding.width - 1) * PIXEL_BYTES);
  slice.line++;
  if (coding.lineRounding === 0 && !is420) {
    // The line is kept as it is, so the two change places.
    slice.pixels = slice.above;
    slice.above = pixels;
  } else {
    storeLine(slice.above, pixels, (coding.width + 1) & ~1, coding.lineRounding, coding.lineBits, is420);
  }
}

/** `vector` is the group's byte of `slice.vectors`. Where that is 0, median prediction is all there is to it. */
/** @inline */
export function predictGroup(slice: Slice, x: i32, vector: i32, quantizer: Quantizer): void {
  const pixels = slice.pixels + (x << 3);
  predictMedian(slice.group, pixels, slice.above + (x << 3), quantizer, x === 0);
  if (slice.lanesWithoutAbove) predictFromLeft(slice.group, pixels, slice.lanesWithoutAbove);
  const distance = vector & ~LACKS_NEIGHBOURS;
  if (distance)
    predictBlock(slice.group, pixels - (distance << 3), link().coding.format === Format.Native420 ? 0b11 : 0b1111);
}

/** The pixel that was coded before the group at `x`. */
/** @inline */
export function previousPixel(slice: Slice, x: i32): u64 {
  return x === 0 ? slice.lastPixel : load<u64>(slice.pixels + ((x - 1) << 3));
}

/** @inline */
export function allowsHistory(slice: Slice, quantizer: Quantizer): bool {
  return laneAt(slice.group + EXPECTED_SIZES, 0) >= quantizer.leastEscapeSize;
}

/** The zeros before a midpoint residual of luma, leaving the escape aside. */
/** @inline */
export function longestLumaPrefix(slice: Slice, quantizer: Quantizer): i32 {
  return quantizer.lane(MIDPOINT_SIZES, 0) - laneAt(slice.group + EXPECTED_SIZES, 0);
}

const LONGEST_16_BIT_PREFIX: i32 = 13;

/** Where there is no escape, so many zeros are left off the prefix of a 16-bit midpoint residual (Table 4-10). */
export function lumaPrefixCut(slice: Slice, quantizer: Quantizer): i32 {
  const excess = longestLumaPrefix(slice, quantizer) - LONGEST_16_BIT_PREFIX;
  return quantizer.lane(MIDPOINT_SIZES, 0) === 16 ? max(excess, 0) : 0;
}
