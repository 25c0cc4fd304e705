// residual_coding (7.3.11.11), from a list of levels that runs against the scan.

import { encodeBypassBins } from "../../../base/cabac-writer";
import { floorLog2, lowBits } from "../../../base/math";
import { codeBypass, codeBypassUnary, Writing } from "../../../encode/syntax/sink";
import {
  addFirstPassLevel,
  diagonalOf,
  lastLevelIncrement,
  lastPrefixOffset,
  lastPrefixShift,
  levelIncrement,
  nextState,
  riceParameter,
  STATE_TRANSITIONS,
  setLevel,
  significanceContext,
  summaryAt,
} from "../../syntax/coefficient-contexts";
import { Ctx } from "../../syntax/context-variables";
import { TransformBlock } from "../../syntax/record";
import { previousSubblock, scanIndex } from "../../syntax/scans";
import { searcher } from "../searcher";
import {
  blockIsChroma,
  blockLog2Height,
  blockLog2Width,
  clearGrid,
  diagonals,
  firstPassLevel,
  groupContext,
  log2CodedHeight,
  log2CodedWidth,
  originOf,
  placeScan,
} from "../transform-block";
import { codeExpGolomb, codeFlag, writeBin } from "./bins";

const RICE_PREFIX = 6;

let transitions = 0;
let state = 0;
/** remBinsPass1. */
let budget = 0;
/** The next entry to write, and the end of the list. */
let entry: usize = 0;
let listEnd: usize = 0;

/** abs_remainder or dec_abs_level (9.3.3.11). */
function codeRemainder<Sink>(value: i32, rice: i32): void {
  const prefix = min(value >> rice, RICE_PREFIX);
  codeBypassUnary<Sink>(prefix, RICE_PREFIX);
  if (prefix < RICE_PREFIX) codeBypass<Sink>(value & lowBits(rice), rice);
  else codeExpGolomb<Sink>(value - (RICE_PREFIX << rice), rice + 1, 11, 15);
}

/** @inline */
function lastPrefixOf(position: i32): i32 {
  if (position < 4) return position;
  const bits = floorLog2(position);
  return 2 * bits + ((position >> (bits - 1)) & 1);
}

function codeLastPrefix<Sink>(first: i32, prefix: i32, log2Size: i32, log2Coded: i32): void {
  const context = first + lastPrefixOffset(log2Size, blockIsChroma);
  const shift = lastPrefixShift(log2Size, blockIsChroma);
  for (let bin = 0; bin < prefix; bin++) codeFlag<Sink>(context + (bin >> shift), true);
  if (prefix < 2 * log2Coded - 1) codeFlag<Sink>(context + (prefix >> shift), false);
}

/** @inline */
function codeLastSuffix<Sink>(position: i32): void {
  if (position > 3) codeBypass<Sink>(position & lowBits(floorLog2(position) - 1), floorLog2(position) - 1);
}

export function codeLastPosition<Sink>(place: i32): void {
  const x = place & 255;
  const y = (place >> 8) & 255;
  codeLastPrefix<Sink>(Ctx.LastSigCoeffXPrefix, lastPrefixOf(x), blockLog2Width, log2CodedWidth);
  codeLastPrefix<Sink>(Ctx.LastSigCoeffYPrefix, lastPrefixOf(y), blockLog2Height, log2CodedHeight);
  codeLastSuffix<Sink>(x);
  codeLastSuffix<Sink>(y);
}

/** @inline */
function levelOf(at: usize): i32 {
  const size = abs(i32(load<i16>(at, 2)));
  return transitions ? (size + 1) >> 1 : size;
}

/** The level at a place, which takes it off the list. */
/** @inline */
function takeLevel(place: i32): i32 {
  if (entry === listEnd || i32(load<u16>(entry)) !== (place & 0xffff)) return 0;
  entry += 4;
  return levelOf(entry - 4);
}

function writeFirstPassLevel(place: i32, level: i32, increment: i32): void {
  writeBin(Ctx.AbsLevelGtx + increment, i32(level > 1));
  budget--;
  if (level > 1) {
    writeBin(Ctx.ParLevel + increment, level & 1);
    writeBin(Ctx.AbsLevelGtx + 32 + increment, i32(level > 3));
    budget -= 2;
  }
  addFirstPassLevel(searcher.grid + (place & 0xffff), firstPassLevel(level));
}

/** If `entry` is still `emptyAt` at the last place, that one needs no flag. Returns where the budget ran out, or -1. */
function writeFirstPass(origin: i32, start: i32, emptyAt: usize): i32 {
  let index = start;
  for (; index >= 0 && budget >= 4; index--) {
    const place = origin + load<i32>(placeScan + 4 * index);
    const summary = summaryAt(searcher.grid + (place & 0xffff));
    const diagonal = diagonalOf(diagonals, place);
    const hasFlag = index !== 0 || entry !== emptyAt;
    const level = takeLevel(place);
    if (hasFlag) writeBin(significanceContext(diagonal, summary, state, blockIsChroma ? 8 : 12), i32(level > 0));
    budget -= i32(hasFlag);
    if (level) writeFirstPassLevel(place, level, levelIncrement(diagonal, summary));
    state = nextState(transitions, state, level);
  }
  return index;
}

function writeRemainders(first: usize): void {
  for (let at = first; at < entry; at += 4) {
    const level = levelOf(at);
    if (level < 4) continue;
    const cell = searcher.grid + load<u16>(at);
    codeRemainder<Writing>((level - 4) >> 1, riceParameter(cell, 4));
    setLevel(cell, level);
  }
}

function writeBypassLevels(origin: i32, start: i32): void {
  for (let index = start; index >= 0; index--) {
    const place = origin + load<i32>(placeScan + 4 * index);
    const cell = searcher.grid + (place & 0xffff);
    const level = takeLevel(place);
    const rice = riceParameter(cell, 0);
    const zero = (1 + (state >> 1)) << rice;
    codeRemainder<Writing>(level ? level - i32(level <= zero) : zero, rice);
    setLevel(cell, level);
    state = nextState(transitions, state, level);
  }
}

function writeSigns(first: usize): void {
  let signs = 0;
  for (let at = first; at < entry; at += 4) signs = (signs << 1) | i32(load<i32>(at) < 0);
  encodeBypassBins(signs, i32(entry - first) >> 2);
}

/** The group of the next entry, or -1. */
function nextGroup(): i32 {
  return entry === listEnd ? -1 : (i32(load<u8>(entry)) >> 2) + 8 * (i32(load<u8>(entry, 1)) >> 2);
}

function writeGroupFlag(coded: u64, group: i32): bool {
  return codeFlag<Writing>(groupContext(coded, group), group === nextGroup());
}

/** For the block last described. */
export function writeLevels(block: TransformBlock): void {
  entry = block.coefficients;
  listEnd = entry + 4 * usize(block.count);
  transitions = searcher.sh.dep_quant_used_flag ? STATE_TRANSITIONS : 0;
  budget = (7 << (log2CodedWidth + log2CodedHeight)) >> 2;
  const last = i32(load<u16>(entry));
  let group = nextGroup();
  let start = scanIndex(placeScan, last & 3, (last >> 8) & 3) - 1;
  let first = entry;
  let emptyAt: usize = 0;
  let coded: u64 = 0;
  const lastLevel = takeLevel(last);
  codeLastPosition<Writing>(last);
  writeFirstPassLevel(last, lastLevel, lastLevelIncrement(blockIsChroma));
  state = nextState(transitions, 0, lastLevel);
  while (true) {
    coded |= u64(1) << u64(group);
    const rest = writeFirstPass(originOf(group), start, emptyAt);
    writeRemainders(first);
    writeBypassLevels(originOf(group), rest);
    writeSigns(first);
    if (!group) break;
    do group = previousSubblock(group, lowBits(log2CodedWidth - 2), lowBits(log2CodedHeight - 2));
    while (group && !writeGroupFlag(coded, group));
    first = entry;
    emptyAt = group ? first : 0;
    start = 15;
  }
  clearGrid(block.coefficients, listEnd);
}
