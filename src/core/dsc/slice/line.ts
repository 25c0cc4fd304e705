// What the encoder and the decoder both do around a line, and to predict each group in it.
import { BLOCK_SEARCH_BYTES, bestVector, hasEdge } from "../kernels/block-search";
import { GROUP_BYTES, HAS_ABOVE, MAXIMUM, RESIDUALS } from "../kernels/group";
import { HISTORY_SEARCH_BYTES } from "../kernels/history-search";
import { bitLength, clamp, fillPixels, LANES, PIXEL_BYTES, sampleOf, setLane } from "../kernels/lanes";
import { storeLine } from "../kernels/line-store";
import { predictBlock, predictMedian } from "../kernels/predict";
import { ceilDivide, Format, GROUP_PIXELS } from "../syntax/pps";
import { Coding, Quantizer } from "./coding";
import { RECENT_ENTRIES, rewindHistory } from "./history";
import { budgetLine, startRateControl } from "./rate-control";
import { COLUMN_FIELDS_BYTES, HISTORY_ENTRIES, NOT_FLAT, SLICE_BYTES, Slice } from "./slice";

/** Pixels on each side of a line. */
export const MARGIN: i32 = 8;

export function lineBytes(width: i32): i32 {
  return (((width + 1) & ~1) + 2 * MARGIN) * PIXEL_BYTES;
}

// What follows the fields of `Workspace`.
const GROUP: i32 = 16;
const CANDIDATE: i32 = GROUP + GROUP_BYTES;
const UNITS: i32 = CANDIDATE + 32;
const SEARCH: i32 = UNITS + 64;
const VECTORS: i32 = SEARCH + HISTORY_SEARCH_BYTES + BLOCK_SEARCH_BYTES;

/** A slice's scratch for the line in hand. */
@unmanaged
export class Workspace {
  pixels: usize;
  source: usize;
  /** A byte for each group: how far back block prediction looks, or 0. */
  vectors: usize;

  @inline get group(): usize {
    return changetype<usize>(this) + GROUP;
  }

  /** Three pixels that the colour history offers. */
  @inline get candidate(): usize {
    return changetype<usize>(this) + CANDIDATE;
  }

  /** The encoder's four syntax elements, 16 bytes each. */
  @inline get units(): usize {
    return changetype<usize>(this) + UNITS;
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
  let searched = 0;
  let run = 0;
  let vector = 0;
  fillPixels(above - MARGIN * PIXEL_BYTES, MARGIN, coding.midpoint);
  for (let group = 5; group < groups; group++) {
    if (!hasEdge(above + group * groupBytes, coding.edgeLimits)) continue;
    for (searched = max(searched, group - 4); searched <= group; searched++) {
      vector = bestVector(work.search, above + searched * groupBytes, coding.searchCaps, coding.searchScales);
      run = select(run + 1, 0, vector);
    }
    store<u8>(work.vectors + group, select(vector, 0, run >= 3));
  }
}

export function startLine(slice: Slice, work: Workspace): void {
  const coding = slice.coding;
  const chromaHasAbove = slice.line > i32(coding.format === Format.Native420);
  for (let lane = 0; lane < LANES; lane++) {
    const hasAbove = lane < coding.components && (lane === 2 ? chromaHasAbove : slice.line > 0);
    setLane(work.group + MAXIMUM, lane, sampleOf(coding.maximum, lane));
    setLane(work.group + HAS_ABOVE, lane, -i32(hasAbove));
    if (lane < GROUP_PIXELS) setLane(work.group + RESIDUALS + (lane << 4), LANES - 1, 0);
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
  predictMedian(work.group, pixels, slice.above + (x << 3), quantizer.steps, x === 0);
  if (vector)
    predictBlock(work.group, pixels - (vector << 3), slice.coding.format === Format.Native420 ? 0b11 : 0b1111);
}

/** The size that a unit's residuals are expected to have, allowing for a change of QP (6.6.1). */
/** @inline */
export function expectedSize(slice: Slice, component: i32, quantizer: Quantizer): i32 {
  const change = slice.previousQuantizer.level(component) - quantizer.level(component);
  return clamp(slice.substream(component).predictedSize + change, 0, quantizer.largestSize(component) - 1);
}

/** The bits that a residual takes in two's complement; none for 0. */
/** @inline */
export function residualSize(residual: i32): i32 {
  return bitLength(residual ^ (residual << 1));
}

/** @inline */
export function predictSize(size0: i32, size1: i32, size2: i32): i32 {
  return (size0 + size1 + 2 * size2 + 2) >> 2;
}

/** At 16 bits and the finest quantisers, luma's longest code would outgrow a mux word, so the escape goes (Table 4-10). */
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
