// The loop filters' kernels, for both sample sizes, with their passes built from plain arguments.

import { CELL_ROW_BYTES, chooseFilters, sumGradients } from "../../../../src/core/vvc/kernels/alf-classify";
import { alfCross, CrossFilter } from "../../../../src/core/vvc/kernels/alf-cross";
import { alfChroma, alfLuma } from "../../../../src/core/vvc/kernels/alf-filter";
import { copyToPatch, ROW } from "../../../../src/core/vvc/kernels/alf-patch";
import { AlfPass, LumaFilterSet } from "../../../../src/core/vvc/kernels/alf-taps";
import { deblockChroma, deblockLongLuma, deblockShortLuma } from "../../../../src/core/vvc/kernels/deblock";
import {
  EdgePass,
  LUMA_SEGMENT_BYTES,
  LumaSegment,
  lengthPOf,
  lengthQOf,
} from "../../../../src/core/vvc/kernels/deblock-segments";
import {
  decideChroma,
  decideLongLuma,
  decideShortLuma,
  filterChroma,
  filterLongLuma,
  filterShortLuma,
} from "../../../../src/core/vvc/kernels/deblock-stages";
import { mapSamples } from "../../../../src/core/vvc/kernels/luma-mapping";

export {
  findKeptRun,
  mapThereAndBack,
  setCurvePiece,
  setEvenPiece,
} from "../../../../src/core/vvc/kernels/luma-mapping";

const edgePass = changetype<EdgePass>(memory.data(32, 16));
const alfPass = changetype<AlfPass>(memory.data(32, 16));
const filterSet = changetype<LumaFilterSet>(memory.data(16, 16));
const SCRATCH = memory.data(2048, 16);
let depth = 8;
let isStaged = false;

/** From now on, deblocking decides on all its segments before it filters any. */
export function useStages(staged: bool): void {
  isStaged = staged;
}

function lumaStages<Sample>(long: usize, longEnd: usize, short: usize, shortEnd: usize): void {
  decideLongLuma<Sample>(long, longEnd, edgePass);
  let keptEnd = long;
  for (let at = long; at < longEnd; at += LUMA_SEGMENT_BYTES) {
    const rule = changetype<LumaSegment>(at).rule;
    const isLong = max(lengthPOf(rule), lengthQOf(rule)) > 3;
    store<u64>(isLong ? keptEnd : shortEnd, load<u64>(at));
    if (isLong) keptEnd += LUMA_SEGMENT_BYTES;
    else shortEnd += LUMA_SEGMENT_BYTES;
  }
  decideShortLuma<Sample>(short, shortEnd, edgePass);
  filterLongLuma<Sample>(long, keptEnd, edgePass);
  filterShortLuma<Sample>(short, shortEnd, edgePass);
}

function chromaStages<Sample>(list: usize, end: usize): void {
  decideChroma<Sample>(list, end, edgePass);
  filterChroma<Sample>(list, end, edgePass);
}

export function patchStride(): usize {
  return ROW;
}

export function usePicture(stride: usize, bitDepth: i32): void {
  depth = bitDepth;
  edgePass.stride = stride;
  edgePass.scratch = SCRATCH;
  edgePass.peak = (1 << bitDepth) - 1;
  alfPass.stride = stride;
  alfPass.scratch = SCRATCH;
  alfPass.bitDepth = bitDepth;
}

export function lumaEdges(long: usize, longEnd: usize, short: usize, shortEnd: usize, vertical: bool): void {
  edgePass.vertical = vertical;
  if (isStaged && depth > 8) lumaStages<u16>(long, longEnd, short, shortEnd);
  else if (isStaged) lumaStages<u8>(long, longEnd, short, shortEnd);
  else if (depth > 8) deblockShortLuma<u16>(short, deblockLongLuma<u16>(long, longEnd, shortEnd, edgePass), edgePass);
  else deblockShortLuma<u8>(short, deblockLongLuma<u8>(long, longEnd, shortEnd, edgePass), edgePass);
}

export function chromaEdges(list: usize, end: usize, cbToCr: usize, vertical: bool, pairedLines: bool): void {
  edgePass.vertical = vertical;
  edgePass.pairedLines = pairedLines;
  edgePass.cbToCr = cbToCr;
  if (isStaged && depth > 8) chromaStages<u16>(list, end);
  else if (isStaged) chromaStages<u8>(list, end);
  else if (depth > 8) deblockChroma<u16>(list, end, edgePass);
  else deblockChroma<u8>(list, end, edgePass);
}

export function toPatch(patch: usize, from: usize, width: i32, height: i32): void {
  if (depth > 8) copyToPatch<u16>(patch, from, alfPass.stride, width, height);
  else copyToPatch<u8>(patch, from, alfPass.stride, width, height);
}

export function classes(to: usize, from: usize, blocks: i32, lowerPairs: i32, map: usize): void {
  filterSet.map = map;
  sumGradients(SCRATCH, from - 4 - 2 * ROW, blocks + 1, 2);
  sumGradients(SCRATCH + CELL_ROW_BYTES, from - 4 + 2 * ROW, blocks + 1, lowerPairs);
  chooseFilters(to, SCRATCH, SCRATCH + CELL_ROW_BYTES, blocks, 4 - lowerPairs, depth, filterSet);
}

export function lumaAlf(to: usize, from: usize, width: i32, rows: i32, filters: usize, damped: bool, clip: bool): void {
  alfPass.damped = damped;
  alfPass.clipped = clip;
  if (depth > 8) alfLuma<u16>(to, from, width, rows, filters, alfPass);
  else alfLuma<u8>(to, from, width, rows, filters, alfPass);
}

export function chromaAlf(
  to: usize,
  from: usize,
  width: i32,
  rows: i32,
  filter: usize,
  damped: bool,
  clip: bool,
): void {
  alfPass.damped = damped;
  alfPass.clipped = clip;
  if (depth > 8) alfChroma<u16>(to, from, width, rows, filter, alfPass);
  else alfChroma<u8>(to, from, width, rows, filter, alfPass);
}

export function crossAlf(to: usize, luma: usize, width: i32, reach: i32, shiftX: i32, filter: usize): void {
  if (depth > 8) alfCross<u16>(to, luma, width, reach, shiftX, changetype<CrossFilter>(filter), depth);
  else alfCross<u8>(to, luma, width, reach, shiftX, changetype<CrossFilter>(filter), depth);
}

export function mapLuma(to: usize, from: usize, width: i32, height: i32, curve: usize): void {
  if (depth > 8) mapSamples<u16>(to, alfPass.stride, from, ROW, width, height, curve);
  else mapSamples<u8>(to, alfPass.stride, from, ROW, width, height, curve);
}
