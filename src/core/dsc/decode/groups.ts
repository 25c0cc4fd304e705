// Decodes the groups of one line of a slice (4.5, 7.2 to 7.6).
import { Flatness } from "../kernels/compare";
import { WINDOWS } from "../kernels/group";
import { INDEX_BITS, lookUpPixels } from "../kernels/history-entries";
import { validIndices } from "../kernels/history-search";
import { laneAt } from "../kernels/lanes";
import { predictMidpoint } from "../kernels/predict";
import { Quantizer } from "../kernels/quantizer";
import { dropIndices, readUnits } from "../kernels/read-units";
import { reconstruct, reconstructMedian } from "../kernels/residual";
import { expectSizes, measureResiduals } from "../kernels/sizes";
import { link } from "../link";
import { Coding } from "../slice/coding";
import { HISTORY_GROUP_BITS, offerNeighbours, promotePixels, RECENT_ENTRIES, rememberPixels } from "../slice/history";
import { allowsHistory, longestLumaPrefix, lumaPrefixCut, predictGroup, previousPixel } from "../slice/line";
import { controlRate, HISTORY_GROUP } from "../slice/rate-control";
import { Fault, NOT_FLAT, Slice } from "../slice/slice";
import { GROUP_PIXELS } from "../syntax/pps";
import { fetchGroup } from "./demultiplex";

/** @inline */
function windowOf(slice: Slice, component: i32): u32 {
  return laneAt(slice.group + WINDOWS, component);
}

/** Reads what the group says about flatness from luma's window. Returns the bits that took. */
/** @inline */
function readFlatness(slice: Slice, coding: Coding, quantizer: Quantizer): i32 {
  const phase = slice.groupCount & 3;
  if (phase === 3) {
    const count = i32(quantizer.signalsFlatness);
    slice.nextFlatGroup = select(0, NOT_FLAT, count & (windowOf(slice, 0) >> 31));
    return count;
  }
  if (phase !== 0) return 0;
  slice.flatGroup = NOT_FLAT;
  if (slice.nextFlatGroup === NOT_FLAT) return 0;
  const hasType = i32(slice.qp >= coding.flatnessTypeQp);
  slice.flatness = select(Flatness.Very, Flatness.Somewhat, hasType & (windowOf(slice, 0) >> 31));
  slice.flatGroup = (windowOf(slice, 0) << hasType) >> 30;
  return hasType + 2;
}

/** `skipped` is the bits that luma's substream has spent on flatness and the escape. */
/** @inline */
function decodeHistoryGroup(slice: Slice, coding: Coding, x: i32, skipped: i32): void {
  const first = (coding.components === 4 ? windowOf(slice, 3) : windowOf(slice, 0) << skipped) >> (32 - INDEX_BITS);
  const second = windowOf(slice, 1) >> (32 - INDEX_BITS);
  const third = windowOf(slice, 2) >> (32 - INDEX_BITS);
  dropIndices(slice.group, skipped, coding.indexLanes);
  if (slice.historyCount < slice.historyCapacity) {
    const used = (1 << first) | (1 << second) | (1 << third);
    const empty = used & ~validIndices(slice.historyCount, slice.historyCapacity);
    // The indices of pixels past the end of the line mean nothing.
    if (empty !== 0 && x + GROUP_PIXELS <= coding.width) slice.fail(Fault.EmptyHistoryEntry);
  }
  const pixels = slice.pixels + (x << 3);
  const union = i32(first | second | third);
  if (union >= RECENT_ENTRIES) offerNeighbours(slice, coding, x);
  lookUpPixels(slice.history, first, second, third, pixels);
  // In a flat area all three are at the front already.
  if (union === 0) return;
  if (x < coding.lastGroup) promotePixels(slice, pixels);
}

/** For a group in which median prediction is not all. */
/** @noinline */
function reconstructOtherwise(slice: Slice, x: i32, vector: i32, quantizer: Quantizer, midpoints: i32): void {
  predictGroup(slice, x, vector, quantizer);
  if (midpoints) predictMidpoint(slice.group, quantizer, previousPixel(slice, x), midpoints);
  reconstruct(slice.group, slice.pixels + (x << 3));
}

/** Leaves the line in `slice.pixels`, unless the slice comes to a fault. */
export function decodeGroups(slice: Slice): void {
  const coding = link().coding;
  fetchGroup(slice, coding);
  for (let x = 0, vector = slice.vectors; x < coding.width; x += GROUP_PIXELS, vector++) {
    if (slice.fault !== Fault.None) return;
    const quantizer = coding.quantizer(slice.qp);
    expectSizes(slice.group, quantizer);
    let skipped = readFlatness(slice, coding, quantizer);

    // The escape to the colour history is luma's shortest prefix after another such group, and otherwise its longest.
    let lumaSlack = 0;
    let escapeBits = 0;
    let isEscape = false;
    if (!allowsHistory(slice, quantizer)) {
      lumaSlack = -lumaPrefixCut(slice, quantizer);
    } else if (slice.wasHistory) {
      isEscape = i32(windowOf(slice, 0) << skipped++) < 0;
    } else {
      escapeBits = longestLumaPrefix(slice, quantizer) + 1;
      isEscape = i32(clz(windowOf(slice, 0) << skipped)) >= escapeBits;
      lumaSlack = 1;
    }

    let codedBits: i32;
    let idealBits = HISTORY_GROUP_BITS + 1;
    let midpoints = HISTORY_GROUP;
    slice.wasHistory = isEscape;
    if (isEscape) {
      decodeHistoryGroup(slice, coding, x, skipped + escapeBits);
      codedBits = skipped + escapeBits + HISTORY_GROUP_BITS;
    } else {
      const units = readUnits(slice.group, quantizer, skipped, lumaSlack);
      codedBits = skipped + (units >> 4);
      midpoints = units & 0b1111;
      const pixels = slice.pixels + (x << 3);
      if ((midpoints | load<u8>(vector)) === 0)
        reconstructMedian(slice.group, pixels, slice.above + (x << 3), quantizer);
      else reconstructOtherwise(slice, x, load<u8>(vector), quantizer, midpoints);
      if (x < coding.lastGroup) rememberPixels(slice, pixels);
      idealBits = GROUP_PIXELS * measureResiduals(slice.group, quantizer, midpoints, true) + coding.components;
    }
    if (x < coding.lastGroup) fetchGroup(slice, coding);
    controlRate(slice, x, codedBits, idealBits, midpoints);
  }
}
