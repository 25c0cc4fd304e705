// residual_coding (7.3.11.11): the levels of one transform block, written to the record as a list.

import { decodeBypassBins, peekBypassBins, takeBypassBins } from "../../../base/cabac-reader";
import {
  addFirstPassLevel,
  clearCell,
  diagonalOf,
  diagonalTable,
  lastLevelIncrement,
  lastPrefixOffset,
  lastPrefixShift,
  levelAt,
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
import { placeOf, previousSubblock, scanIndex, subblockLog2Width, subblockScan } from "../../syntax/scans";
import { contextAt, readBin, readBinWith } from "../bins";
import { Parser } from "../parser";

/** What a block's coefficients mean for the syntax of lfnst_idx and mts_idx. */
export const enum Spread {
  /** Not LfnstDcOnly. */
  AllowsLfnst = 1,
  /** Not LfnstZeroOutSigCoeffFlag. */
  BarsLfnst = 2,
  /** Not MtsDcOnly. */
  AllowsMts = 4,
  /** Not MtsZeroOutSigCoeffFlag. */
  BarsMts = 8,
}

/** The subblocks right of column 3 or below row 3. */
const BEYOND_MTS: u64 = 0xfffffffff0f0f0f0;
const LONGEST_PREFIX = 17;

// The block at hand. These stay globals, which are each thread's own, because the loops here read them for every bin:
// as fields of the parser they cost a dense intra picture 1.9% more instructions.
let grid: usize = 0;
let scan: usize = 0;
let diagonals: usize = 0;
let stateStep = 0;
let transitions = 0;
let state = 0;
/** remBinsPass1. */
let budget = 0;
/** The end of the list of coefficients. */
let listEnd: usize = 0;

/** abs_remainder or dec_abs_level (9.3.3.11). */
export function readRemainder(rice: i32): i32 {
  const bins = peekBypassBins(LONGEST_PREFIX);
  const prefix = clz(~(bins << (32 - LONGEST_PREFIX)));
  const escapes = max(prefix - 5, 0);
  const base = (min(prefix, 5) + (1 << escapes) - 1) << rice;
  const suffixBits = rice + escapes;
  const length = prefix + 1 + suffixBits;
  if (length <= LONGEST_PREFIX) {
    const code = bins >> (LONGEST_PREFIX - length);
    takeBypassBins(length, code);
    return base + (code & ((1 << suffixBits) - 1));
  }
  decodeBypassBins(min(prefix + 1, LONGEST_PREFIX));
  return base + decodeBypassBins(prefix === LONGEST_PREFIX ? 15 : suffixBits);
}

/** last_sig_coeff_x_prefix or last_sig_coeff_y_prefix (9.3.4.2.4) */
function readLastPrefix(parser: Parser, first: i32, log2Size: i32, log2Coded: i32, isChroma: bool): i32 {
  const variables = contextAt(parser, first + lastPrefixOffset(log2Size, isChroma));
  const shift = lastPrefixShift(log2Size, isChroma);
  let prefix = 0;
  while (prefix < 2 * log2Coded - 1 && readBinWith(variables + ((prefix >> shift) << 3))) prefix++;
  return prefix;
}

/** @inline */
function readLastSuffix(prefix: i32): i32 {
  if (prefix <= 3) return prefix;
  const bits = (prefix >> 1) - 1;
  return ((2 + (prefix & 1)) << bits) + decodeBypassBins(bits);
}

/** Appends a coefficient, still unsigned. Under dependent quantisation that is 2 * level, less 1 in two states. */
/** @inline */
function append(place: i32, level: i32): void {
  store<i32>(listEnd, (place & 0xffff) | (((transitions ? 2 * level : level) - (state >> 1)) << 16));
  listEnd += 4;
}

/** The flags that give AbsLevelPass1 of a significant coefficient. */
function readFirstPassLevel(parser: Parser, place: i32, increment: i32): void {
  const variable = contextAt(parser, increment);
  let level = 1;
  if (readBinWith(variable + 8 * Ctx.AbsLevelGtx)) {
    level = 2 + readBinWith(variable + 8 * Ctx.ParLevel);
    level += 2 * readBinWith(variable + 8 * (Ctx.AbsLevelGtx + 32));
    budget -= 2;
  }
  budget--;
  addFirstPassLevel(grid + (place & 0xffff), level);
  append(place, level);
  state = nextState(transitions, state, level);
}

/**
 * The first pass over a subblock, from index `start` down. If the list still ends at `emptyEnd` at the last place, that
 * one is significant without a flag. Returns the index at which the budget of bins ran out, or -1.
 */
/** @inline */
function readFirstPass(parser: Parser, origin: i32, start: i32, emptyEnd: usize): i32 {
  let index = start;
  for (; index >= 0 && budget >= 4; index--) {
    const place = origin + load<i32>(scan + 4 * index);
    const summary = summaryAt(grid + (place & 0xffff));
    const diagonal = diagonalOf(diagonals, place);
    if (index || listEnd !== emptyEnd) {
      budget--;
      if (!readBinWith(contextAt(parser, significanceContext(diagonal, summary, state, stateStep)))) {
        state = nextState(transitions, state, 0);
        continue;
      }
    }
    readFirstPassLevel(parser, place, levelIncrement(diagonal, summary));
  }
  return index;
}

/** @inline */
function readRemainders(first: usize): void {
  for (let entry = first; entry < listEnd; entry += 4) {
    const cell = grid + load<u16>(entry);
    const level = levelAt(cell);
    if (level < 4) continue;
    const extra = 2 * readRemainder(riceParameter(cell, 4));
    setLevel(cell, level + extra);
    store<i32>(entry, load<i32>(entry) + ((transitions ? 2 * extra : extra) << 16));
  }
}

function readBypassLevels(origin: i32, start: i32): void {
  for (let index = start; index >= 0; index--) {
    const place = origin + load<i32>(scan + 4 * index);
    const cell = grid + (place & 0xffff);
    const rice = riceParameter(cell, 0);
    const coded = readRemainder(rice);
    const zero = (1 + (state >> 1)) << rice;
    const level = coded === zero ? 0 : coded + i32(coded < zero);
    if (level) {
      setLevel(cell, level);
      append(place, level);
    }
    state = nextState(transitions, state, level);
  }
}

function indexOfEntry(entry: usize, origin: i32): i32 {
  const offset = i32(load<u16>(entry)) - (origin & 0xffff);
  return scanIndex(scan, offset & 255, offset >> 8);
}

/** The signs, first highest, when the last is hidden in the parity of the levels' sum. */
function readSignsWithHidden(first: usize, count: i32): i32 {
  let parity = 0;
  for (let entry = first; entry < listEnd; entry += 4) parity ^= load<u8>(entry, 2);
  return (decodeBypassBins(count - 1) << 1) | (parity & 1);
}

/** @inline */
function readSigns(first: usize, origin: i32, mayHide: bool): void {
  const count = i32(listEnd - first) >> 2;
  const hides = mayHide && count > 1 && indexOfEntry(first, origin) - indexOfEntry(listEnd - 4, origin) > 3;
  let signs = hides ? readSignsWithHidden(first, count) : decodeBypassBins(count);
  for (let entry = listEnd; entry > first; signs >>= 1) {
    entry -= 4;
    const negative = -(signs & 1);
    store<i16>(entry, (i32(load<i16>(entry, 2)) ^ negative) - negative, 2);
  }
}

/** Closes the list, finds its extent and leaves the grid empty. */
function finishBlock(parser: Parser, block: TransformBlock): void {
  const first = parser.cursor;
  let maxX = 0;
  let maxY = 0;
  for (let entry = first; entry < listEnd; entry += 4) {
    const place = i32(load<u16>(entry));
    maxX = max(maxX, place & 255);
    maxY = max(maxY, place >> 8);
    clearCell(grid + place);
  }
  block.coefficients = first;
  block.count = u16((listEnd - first) >> 2);
  block.maxX = u8(maxX);
  block.maxY = u8(maxY);
  parser.cursor = listEnd;
}

/** @inline */
function spreadOf(log2Width: i32, log2Height: i32, lastSubblock: i32, lastIndex: i32, isChroma: bool): Spread {
  let spread = !isChroma && (lastSubblock | lastIndex) !== 0 ? Spread.AllowsMts : 0;
  if (log2Width < 2 || log2Height < 2) return spread;
  if (lastSubblock || (lastIndex > 7 && log2Width === log2Height && log2Width <= 3)) spread |= Spread.BarsLfnst;
  return lastIndex ? spread | Spread.AllowsLfnst : spread;
}

/** @inline */
function startBlock(parser: Parser, log2Area: i32, isChroma: bool): void {
  grid = parser.coefficientGrid;
  diagonals = diagonalTable(isChroma);
  stateStep = isChroma ? 8 : 12;
  transitions = parser.sh.dep_quant_used_flag ? STATE_TRANSITIONS : 0;
  state = 0;
  budget = (7 << log2Area) >> 2;
  listEnd = parser.cursor;
}

/** residual_coding() (7.3.11.11). Only the first `1 << log2Limit` columns and rows can hold coefficients. */
export function readResidual(
  parser: Parser,
  block: TransformBlock,
  log2Width: i32,
  log2Height: i32,
  log2Limit: i32,
  isChroma: bool,
): Spread {
  const log2CodedWidth = min(log2Width, log2Limit);
  const log2CodedHeight = min(log2Height, log2Limit);
  const prefixX = readLastPrefix(parser, Ctx.LastSigCoeffXPrefix, log2Width, log2CodedWidth, isChroma);
  const prefixY = readLastPrefix(parser, Ctx.LastSigCoeffYPrefix, log2Height, log2CodedHeight, isChroma);
  const lastX = readLastSuffix(prefixX);
  const lastY = readLastSuffix(prefixY);

  const shiftX = subblockLog2Width(log2CodedWidth, log2CodedHeight);
  const shiftY = subblockLog2Width(log2CodedHeight, log2CodedWidth);
  startBlock(parser, log2CodedWidth + log2CodedHeight, isChroma);
  scan = subblockScan(shiftX, shiftY);
  let subblock = (lastX >> shiftX) + 8 * (lastY >> shiftY);
  let start = scanIndex(scan, lastX & ((1 << shiftX) - 1), lastY & ((1 << shiftY) - 1));
  const spread = spreadOf(log2CodedWidth, log2CodedHeight, subblock, start--, isChroma);

  let first = listEnd;
  let emptyEnd: usize = 0;
  let coded: u64 = 0;
  readFirstPassLevel(parser, placeOf(lastX, lastY), lastLevelIncrement(isChroma));
  while (true) {
    coded |= u64(1) << u64(subblock);
    const origin = placeOf((subblock & 7) << shiftX, (subblock >> 3) << shiftY);
    const rest = readFirstPass(parser, origin, start, emptyEnd);
    readRemainders(first);
    if (rest >= 0) readBypassLevels(origin, rest);
    readSigns(first, origin, parser.sh.sign_data_hiding_used_flag);
    if (!subblock) break;
    do {
      subblock = previousSubblock(
        subblock,
        (1 << (log2CodedWidth - shiftX)) - 1,
        (1 << (log2CodedHeight - shiftY)) - 1,
      );
    } while (
      subblock &&
      !readBin(parser, Ctx.SbCoded + 2 * i32(isChroma) + i32(((coded >> u64(subblock)) & 0x102) !== 0))
    );
    first = listEnd;
    emptyEnd = subblock ? first : 0;
    start = (1 << (shiftX + shiftY)) - 1;
  }
  finishBlock(parser, block);
  return !isChroma && coded & BEYOND_MTS ? spread | Spread.BarsMts : spread;
}
