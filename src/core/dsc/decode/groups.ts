// Decodes the groups of one line of a slice (4.4, 4.5, 7.1 to 7.6).
import { Flatness } from "../kernels/compare";
import { RESIDUALS } from "../kernels/group";
import { INDEX_BITS } from "../kernels/history-search";
import { setLane } from "../kernels/lanes";
import { reconstruct } from "../kernels/residual";
import { expectSizes, keepNextSizes, measureResiduals } from "../kernels/sizes";
import { Coding, Quantizer } from "../slice/coding";
import {
  HISTORY_GROUP_BITS,
  indexOfPixel,
  lookUpPixels,
  offerNeighbours,
  promotePixels,
  RECENT_ENTRIES,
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
import { controlRate, HISTORY_GROUP } from "../slice/rate-control";
import { Fault, NOT_FLAT, Slice, Substream } from "../slice/slice";
import { GROUP_PIXELS } from "../syntax/pps";

/** In place of a luma residual size: the group comes from the colour history. */
const ESCAPE: i32 = -1;

// What the group in hand has added up to. Globals are the thread's own.
let codedBits: i32 = 0;
let midpoints: i32 = 0;

function takeMuxWord(slice: Slice, substream: Substream): void {
  const size = slice.coding.muxWordBits;
  const start = slice.start;
  let word: u64 = 0;
  if (start + (size >> 3) <= slice.end - slice.withheld) {
    word = bswap<u64>(load<u64>(slice.buffer + start)) & (u64(-1) << u64(64 - size));
    slice.start = start + (size >> 3);
  } else {
    slice.fail(Fault.OutOfData);
  }
  const held = u64(substream.fullness);
  substream.bits |= word >> held;
  substream.spill = (word << 1) << (63 - held);
  substream.fullness += size;
}

/** After this, the substream's next syntax element lies wholly in its `bits`. */
/** @inline */
function refill(slice: Slice, substream: Substream): void {
  if (substream.fullness < substream.largestElement) takeMuxWord(slice, substream);
}

/** Drops 1 to 64 bits. */
/** @inline */
function skip(substream: Substream, count: i32): void {
  const spill = substream.spill;
  substream.bits = ((substream.bits << 1) << u64(count - 1)) | (spill >> u64(64 - count));
  substream.spill = (spill << 1) << u64(count - 1);
  substream.fullness -= count;
  codedBits += count;
}

function readBits(substream: Substream, count: i32): i32 {
  const value = i32(substream.bits >> u64(64 - count));
  skip(substream, count);
  return value;
}

/** @inline */
function readFlatness(slice: Slice, coding: Coding, luma: Substream): void {
  const phase = slice.groupCount & 3;
  if (phase === 3) {
    slice.nextFlatGroup = coding.signalsFlatness(slice.qp) && readBits(luma, 1) ? 0 : NOT_FLAT;
  } else if (phase === 0) {
    slice.flatGroup = NOT_FLAT;
    if (slice.nextFlatGroup === NOT_FLAT) return;
    slice.flatness = slice.qp >= coding.flatnessTypeQp && readBits(luma, 1) ? Flatness.Very : Flatness.Somewhat;
    slice.flatGroup = readBits(luma, 2);
  }
}

/** Reads the three residuals of `size` bits that follow a prefix, and drops both. */
/** @inline */
function readResiduals(
  substream: Substream,
  group: usize,
  component: i32,
  quantizer: Quantizer,
  prefixBits: i32,
  size: i32,
): void {
  const bits = i64(substream.bits << u64(prefixBits)) & -i64(size !== 0);
  const down = i64(64 - size);
  const first = i32(bits >> down);
  const second = i32((bits << size) >> down);
  const third = i32((bits << (2 * size)) >> down);
  skip(substream, prefixBits + 3 * size);
  const level = quantizer.level(component);
  setLane(group + RESIDUALS, component, first << level);
  setLane(group + RESIDUALS + 16, component, second << level);
  setLane(group + RESIDUALS + 32, component, third << level);
  midpoints |= i32(size === quantizer.largestSize(component)) << component;
}

/** Reads luma's unit, or only its prefix when that is the escape to the colour history. Returns whether it is. */
/** @inline */
function readLumaUnit(slice: Slice, quantizer: Quantizer): bool {
  const luma = slice.substream(0);
  const expected = expectedSize(slice, 0);
  const largest = quantizer.largestSize(0);
  const mayEscape = allowsHistory(slice.coding, quantizer, expected);
  const isCutShort = !mayEscape && cutsPrefixShort(largest, expected);
  const longest = isCutShort ? LONGEST_16_BIT_PREFIX : largest + i32(mayEscape) - expected;
  const zeros = min(i32(clz(luma.bits)), longest);
  const prefixBits = zeros + i32(zeros < longest);
  let size = expected + zeros;
  if (!mayEscape) size = zeros === longest ? largest : size;
  else if (slice.wasHistory) size = zeros === 0 ? ESCAPE : size - 1;
  else if (zeros === longest) size = ESCAPE;
  if (size === ESCAPE) skip(luma, prefixBits);
  else readResiduals(luma, slice.group, 0, quantizer, prefixBits, size);
  return size === ESCAPE;
}

/** @inline */
function readUnit(slice: Slice, component: i32, quantizer: Quantizer): void {
  const substream = slice.substream(component);
  refill(slice, substream);
  const expected = expectedSize(slice, component);
  const longest = quantizer.largestSize(component) - expected;
  const zeros = min(i32(clz(substream.bits)), longest);
  readResiduals(substream, slice.group, component, quantizer, zeros + i32(zeros < longest), expected + zeros);
}

/** @inline */
function readIndex(slice: Slice, component: i32): i32 {
  const substream = slice.substream(component);
  if (component > 0) refill(slice, substream);
  const index = i32(substream.bits >> u64(64 - INDEX_BITS));
  skip(substream, INDEX_BITS);
  return index;
}

/** @inline */
function decodeHistoryGroup(slice: Slice, coding: Coding, x: i32, pixels: usize): void {
  let indices = readIndex(slice, 1) << INDEX_BITS;
  indices |= readIndex(slice, 2);
  indices |= (coding.components === 4 ? readIndex(slice, 3) : readIndex(slice, 0)) << (2 * INDEX_BITS);
  const used = (1 << indexOfPixel(indices, 0)) | (1 << indexOfPixel(indices, 1)) | (1 << indexOfPixel(indices, 2));
  // The indices of pixels past the end of the line mean nothing.
  if (used & ~validIndices(slice) && x + GROUP_PIXELS <= coding.width) slice.fail(Fault.EmptyHistoryEntry);
  if (used >>> RECENT_ENTRIES) offerNeighbours(slice, coding, x);
  lookUpPixels(slice, indices, pixels);
  midpoints = HISTORY_GROUP;
}

/** Leaves the line in `work.pixels`, unless the slice comes to a fault. */
export function decodeGroups(slice: Slice, work: Workspace): void {
  const coding = slice.coding;
  const width = coding.width;
  let vectors = work.vectors;
  for (let x = 0; x < width && slice.fault === Fault.None; x += GROUP_PIXELS, vectors++) {
    const pixels = work.pixels + (x << 3);
    const quantizer = coding.quantizer(slice.qp);
    const count = min(width - x, GROUP_PIXELS);
    const endsLine = x + GROUP_PIXELS >= width;
    codedBits = 0;
    midpoints = 0;
    expectSizes(slice.group, slice.previousQuantizer.steps, quantizer.steps);
    refill(slice, slice.substream(0));
    readFlatness(slice, coding, slice.substream(0));
    const isHistory = readLumaUnit(slice, quantizer);
    let idealBits = HISTORY_GROUP_BITS + 1;
    if (isHistory) {
      decodeHistoryGroup(slice, coding, x, pixels);
      if (!endsLine) promotePixels(slice, pixels);
    } else {
      readUnit(slice, 1, quantizer);
      readUnit(slice, 2, quantizer);
      if (coding.components === 4) readUnit(slice, 3, quantizer);
      idealBits = GROUP_PIXELS * measureResiduals(slice.group, quantizer.steps, midpoints) + coding.components;
      keepNextSizes(slice.group);
      predictGroup(slice, work, x, load<u8>(vectors), quantizer);
      reconstruct(slice.group, pixels, quantizer.steps, slice.previous, midpoints);
      if (!endsLine) rememberPixels(slice, pixels);
    }
    slice.previous = load<u64>(pixels + ((count - 1) << 3));
    slice.previousQuantizer = quantizer;
    slice.wasHistory = isHistory;
    controlRate(slice, count, codedBits, idealBits, midpoints, endsLine);
  }
}

/** Only zeros follow a slice's last group (4.2.2). Damage that broke no other rule mostly shows here. */
export function checkPadding(slice: Slice): void {
  let left: u64 = 0;
  for (let i = 0; i < slice.coding.components; i++) left |= slice.substream(i).bits | slice.substream(i).spill;
  for (let at = slice.start; at < slice.end; at++) left |= load<u8>(slice.buffer + at);
  if (left !== 0) slice.fail(Fault.Padding);
}
