// residual_ts_coding (7.3.11.12): the levels of a block that has no transform.
//
// The coefficient grid here holds signed 16-bit levels, since contexts and predictions come from the left and above.

import { Ctx } from "../../syntax/context-variables";
import { TransformBlock } from "../../syntax/record";
import { nextSubblock, placeOf, subblockLog2Width, subblockScan } from "../../syntax/scans";
import { readBin, readBypassFlag } from "../bins";
import { Parser, SkippedBlock } from "../parser";
import { readRemainder } from "./residual";

/** From a cell's address. */
const ABOVE = 2;
const LEFT = 256;
const LEVEL = 258;

/** @inline */
function cellOf(parser: Parser, place: i32): usize {
  return parser.coefficientGrid + (place & 0xffff) + (place & 255);
}

/** The context of coeff_sign_flag (9.3.4.2.10). */
function signContext(state: SkippedBlock, left: i32, above: i32): i32 {
  const balance = i32(left > 0) - i32(left < 0) + i32(above > 0) - i32(above < 0);
  return Ctx.CoeffSign + (state.isBdpcm ? 3 : 0) + (balance === 0 ? 0 : balance > 0 ? 1 : 2);
}

/** Significance, sign, and the level up to 3. Returns how many places the budget covered. */
function readFirstPass(parser: Parser, origin: i32): i32 {
  const state = parser.skippedBlock;
  let isEmpty = true;
  let index = 0;
  for (; index < state.scanLength && state.budget >= 4; index++) {
    const cell = cellOf(parser, origin + load<i32>(state.scan + 4 * index));
    const left = i32(load<i16>(cell, LEFT));
    const above = i32(load<i16>(cell, ABOVE));
    const significant = i32(left !== 0) + i32(above !== 0);
    if (!isEmpty || index < state.scanLength - 1) {
      state.budget--;
      if (!readBin(parser, Ctx.SigCoeff + 60 + significant)) continue;
    }
    isEmpty = false;
    const isNegative = readBin(parser, signContext(state, left, above));
    let level = 1;
    state.budget -= 2;
    if (readBin(parser, Ctx.AbsLevelGtx + 64 + (state.isBdpcm ? 3 : significant))) {
      level = 2 + readBin(parser, Ctx.ParLevel + 32);
      state.budget--;
    }
    store<i16>(cell, isNegative ? -level : level, LEVEL);
  }
  return index;
}

/** The level up to 11. Returns how many places the budget covered. */
function readSecondPass(parser: Parser, origin: i32): i32 {
  const state = parser.skippedBlock;
  let index = 0;
  for (; index < state.scanLength && state.budget >= 4; index++) {
    const cell = cellOf(parser, origin + load<i32>(state.scan + 4 * index));
    let level = i32(load<i16>(cell, LEVEL));
    if (abs(level) < 2) continue;
    for (let flag = 0; flag < 4; flag++) {
      state.budget--;
      if (!readBin(parser, Ctx.AbsLevelGtx + 68 + flag)) break;
      level += level < 0 ? -2 : 2;
    }
    store<i16>(cell, level, LEVEL);
  }
  return index;
}

/** A coded 1 stands for the larger of the two neighbours' levels. */
function predictLevel(cell: usize, coded: i32): i32 {
  const predicted = max(abs(i32(load<i16>(cell, LEFT))), abs(i32(load<i16>(cell, ABOVE))));
  if (coded === 1 && predicted > 0) return predicted;
  return coded <= predicted ? coded - 1 : coded;
}

function readSubblock(parser: Parser, origin: i32): void {
  const state = parser.skippedBlock;
  const firstPassEnd = readFirstPass(parser, origin);
  const secondPassEnd = readSecondPass(parser, origin);
  for (let index = 0; index < state.scanLength; index++) {
    const place = origin + load<i32>(state.scan + 4 * index);
    const cell = cellOf(parser, place);
    let isNegative = load<i16>(cell, LEVEL) < 0;
    let level = abs(i32(load<i16>(cell, LEVEL)));
    if (index >= firstPassEnd) {
      level = readRemainder(1);
      isNegative = level > 0 && readBypassFlag() !== 0;
    } else if (level) {
      if (level >= (index < secondPassEnd ? 10 : 2)) level += 2 * readRemainder(1);
      if (!state.isBdpcm) level = predictLevel(cell, level);
    }
    if (!level) continue;
    if (isNegative) level = -level;
    store<i16>(cell, level, LEVEL);
    store<i32>(parser.reserve(4), (place & 0xffff) | (level << 16));
  }
}

function finishBlock(parser: Parser, block: TransformBlock): void {
  block.count = u16((parser.cursor - block.coefficients) >> 2);
  block.maxX = block.maxY = 0;
  for (let entry = block.coefficients; entry < parser.cursor; entry += 4) {
    block.maxX = max(block.maxX, load<u8>(entry));
    block.maxY = max(block.maxY, load<u8>(entry, 1));
    store<i16>(cellOf(parser, load<u16>(entry)), 0, LEVEL);
  }
}

export function readSkippedResidual(
  parser: Parser,
  block: TransformBlock,
  log2Width: i32,
  log2Height: i32,
  usesBdpcm: bool,
): void {
  const shiftX = subblockLog2Width(log2Width, log2Height);
  const shiftY = subblockLog2Width(log2Height, log2Width);
  const lastColumn = (1 << (log2Width - shiftX)) - 1;
  const lastRow = (1 << (log2Height - shiftY)) - 1;
  const state = parser.skippedBlock;
  state.scan = subblockScan(shiftX, shiftY);
  state.scanLength = 1 << (shiftX + shiftY);
  state.isBdpcm = usesBdpcm;
  state.budget = (7 << (log2Width + log2Height)) >> 2;
  block.coefficients = parser.cursor;
  let coded: u64 = 0;
  for (let subblock = 0; ; subblock = nextSubblock(subblock, lastColumn, lastRow)) {
    const isLast = subblock === lastColumn + 8 * lastRow;
    // At the grid's sides these shifts land on subblocks still to come, whose bits are 0.
    const codedBeside = i32((coded >> u64(subblock - 1)) & 1) + i32((coded >> u64(subblock - 8)) & 1);
    if ((isLast && !coded) || readBin(parser, Ctx.SbCoded + 4 + codedBeside)) {
      coded |= u64(1) << u64(subblock);
      readSubblock(parser, placeOf((subblock & 7) << shiftX, (subblock >> 3) << shiftY));
    }
    if (isLast) break;
  }
  finishBlock(parser, block);
}
