// What the encoder and the decoder both do around a line, and to predict each group in it.

import { BLOCK_SEARCH_BYTES, bestVector, hasEdge } from "../kernels/block-search";
import { Format } from "../kernels/format";
import { EXPECTED_SIZES, HAS_ABOVE, MAXIMUM } from "../kernels/group";
import { HISTORY_SEARCH_BYTES } from "../kernels/history-search";
import { fillPixels, LANES, laneAt, PIXEL_BYTES, sampleOf, setLane } from "../kernels/lanes";
import { storeLine } from "../kernels/line-store";
import { predictBlock, predictMedian } from "../kernels/predict";
import { ceilDivide, GROUP_PIXELS } from "../syntax/pps";
import { Coding, Quantizer } from "./coding";
import { RECENT_ENTRIES, rewindHistory } from "./history";
import { budgetLine, startRateControl } from "./rate-control";
import { COLUMN_FIELDS_BYTES, HISTORY_ENTRIES, NOT_FLAT, SLICE_BYTES, Slice } from "./slice";

/** Pixels on each side of a line. */
export const MARGIN: i32 = 8;

/** Vectors count from the fourth group of a line, and it takes three in a row. */
const FIRST_BLOCK_GROUP: i32 = 5;

export function lineBytes(width: i32): i32 {
  return (((width + 1) & ~1) + 2 * MARGIN) * PIXEL_BYTES;
}

// What follows the fields of `Workspace`.
const CANDIDATE: i32 = 16;
const SEARCH: i32 = CANDIDATE + 32;
const VECTORS: i32 = SEARCH + HISTORY_SEARCH_BYTES + BLOCK_SEARCH_BYTES;

/** A slice's scratch for the line in hand. */
@unmanaged
export class Workspace {
  pixels: usize;
  source: usize;
  /** A byte for each group: how far back block prediction looks, or 0. */
  vectors: usize;

  /** Three pixels that the colour history offers. */
  @inline get candidate(): usize {
    return changetype<usize>(this) + CANDIDATE;
  }

  @inline get search(): usize {
    return changetype<usize>(this) + SEARCH;
  }
}

export function workspaceBytes(width: i32): i32 {
  return (VECTORS + ceilDivide(width, GROUP_PIXELS) + 15) & ~15;
}

/** `pixels` is the first pixel of two lines, each with its margins. */
export function setUpWorkspace(work: Workspace, pixels: usize, width: i32): void {
  work.pixels = pixels;
  work.source = pixels + lineBytes(width);
  work.vectors = changetype<usize>(work) + VECTORS;
}

export function startSlice(slice: Slice): void {
  const coding = slice.coding;
  memory.fill(changetype<usize>(slice) + COLUMN_FIELDS_BYTES, 0, SLICE_BYTES - COLUMN_FIELDS_BYTES);
  slice.previousQuantizer = coding.quantizer(0);
  slice.flatGroup = NOT_FLAT;
  slice.nextFlatGroup = NOT_FLAT;
  for (let component = 0; component < coding.components; component++) {
    const isWide = component === 0 || coding.format === Format.Rgb;
    slice.substream(component).largestElement = min(4 * (coding.depth + i32(isWide)), 64);
  }
  rewindHistory(slice);
  startRateControl(slice, coding.pps);
  // Only concealment looks above the first line, and finds grey.
  const waiting = coding.format === Format.Native420 ? (coding.midpoint >> 32) << 48 : 0;
  fillPixels(slice.above, coding.width, coding.midpoint | waiting);
}

/**
 * A group takes block prediction when the group above holds an edge, and it and the two before it each found a vector
 * (6.4.4.1). So only the five groups up to an edge need a search.
 */
function findVectors(slice: Slice, coding: Coding, work: Workspace): void {
  const groups = coding.width / GROUP_PIXELS;
  const groupBytes = GROUP_PIXELS * PIXEL_BYTES;
  const above = slice.above;
  const edgeLimits = coding.edgeLimits;
  const caps = coding.searchCaps;
  const scales = coding.searchScales;
  let searched = 0;
  let run = 0;
  let vector = 0;
  let group = FIRST_BLOCK_GROUP;
  if (groups <= group) return;
  fillPixels(above - MARGIN * PIXEL_BYTES, MARGIN, coding.midpoint);
  // Engines hoist the kernels' constants out of `do` loops only.
  do {
    if (!hasEdge(above + group * groupBytes, edgeLimits)) continue;
    searched = max(searched, group - 4);
    do {
      vector = bestVector(work.search, above + searched * groupBytes, caps, scales);
      run = select(run + 1, 0, vector);
    } while (++searched <= group);
    store<u8>(work.vectors + group, select(vector, 0, run >= 3));
  } while (++group < groups);
}

export function startLine(slice: Slice, work: Workspace): void {
  const coding = slice.coding;
  const chromaHasAbove = slice.line > i32(coding.format === Format.Native420);
  for (let lane = 0; lane < LANES; lane++) {
    const hasAbove = lane < coding.components && (lane === 2 ? chromaHasAbove : slice.line > 0);
    setLane(slice.group + MAXIMUM, lane, sampleOf(coding.maximum, lane));
    setLane(slice.group + HAS_ABOVE, lane, -i32(hasAbove));
  }
  store<u64>(work.pixels - PIXEL_BYTES, coding.midpoint);
  memory.fill(work.vectors, 0, ceilDivide(coding.width, GROUP_PIXELS));
  if (coding.usesBlockPrediction && slice.line > 0) findVectors(slice, coding, work);
  const end = slice.above + coding.width * PIXEL_BYTES;
  fillPixels(slice.above - MARGIN * PIXEL_BYTES, MARGIN, load<u64>(slice.above));
  fillPixels(end, MARGIN, load<u64>(end - PIXEL_BYTES));
  slice.historyCapacity = chromaHasAbove ? RECENT_ENTRIES : HISTORY_ENTRIES;
  slice.historyCount = coding.keepsHistory ? min(slice.historyCount, slice.historyCapacity) : 0;
  budgetLine(slice, coding.pps);
}

export function finishLine(slice: Slice, pixels: usize): void {
  const coding = slice.coding;
  const count = (coding.width + 1) & ~1;
  storeLine(slice.above, pixels, count, coding.lineRounding, coding.lineBits, coding.format === Format.Native420);
  slice.line++;
}

/** @inline */
export function predictGroup(slice: Slice, work: Workspace, x: i32, vector: i32, quantizer: Quantizer): void {
  const pixels = work.pixels + (x << 3);
  predictMedian(slice.group, pixels, slice.above + (x << 3), quantizer.steps, x === 0);
  if (vector)
    predictBlock(slice.group, pixels - (vector << 3), slice.coding.format === Format.Native420 ? 0b11 : 0b1111);
}

/** @inline */
export function expectedSize(slice: Slice, component: i32): i32 {
  return laneAt(slice.group + EXPECTED_SIZES, component);
}

/** At 16 bits and the finest quantisers, luma's longest code would outgrow a mux word, so no escape (Table 4-10). */
/** @inline */
export function allowsHistory(coding: Coding, quantizer: Quantizer, expected: i32): bool {
  return coding.depth < 16 || 3 * quantizer.level(0) + expected > 3;
}

/** There, a prefix of this many zeros stands for midpoint prediction. */
export const LONGEST_16_BIT_PREFIX: i32 = 13;

/** @inline */
export function cutsPrefixShort(largestSize: i32, expected: i32): bool {
  return largestSize === 16 && largestSize - expected > LONGEST_16_BIT_PREFIX;
}

export function workspaceOf(slice: Slice): Workspace {
  return changetype<Workspace>(changetype<usize>(slice) + SLICE_BYTES);
}
