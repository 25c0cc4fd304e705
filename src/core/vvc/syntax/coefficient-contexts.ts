// How residual coding chooses context variables and Rice parameters from earlier levels (9.3.4.2.4 to 9.3.4.2.9).
//
// A grid of bytes, 256 to a row, holds two things for each coefficient: its level, up to 255, and a summary of the five
// neighbours below and to the right, which each level adds itself to. The grid is all zeros between blocks.

import { Ctx } from "./context-variables";

/** From a cell's address: the grid's plus the low 16 bits of a place. Two rows and columns of margin come first. */
const SUMMARY = 514;
const LEVEL = SUMMARY + 128;
export const COEFFICIENT_GRID_BYTES = 36 * 256;

/** QStateTransTable, two bits for each state and parity. 0 keeps the state at 0, as without dependent quantisation. */
export const STATE_TRANSITIONS = 0x7d28;

/** @inline */
export function nextState(transitions: i32, state: i32, level: i32): i32 {
  return (transitions >> ((state << 2) + ((level & 1) << 1))) & 3;
}

/** locSumAbsPass1 and locNumSig (9.3.4.2.7), in one byte so that a level adds to both at once. */
/** @inline */
export function summaryAt(cell: usize): i32 {
  return load<u8>(cell, SUMMARY);
}

/** @inline */
export function levelAt(cell: usize): i32 {
  return load<u8>(cell, LEVEL);
}

/** @inline */
export function setLevel(cell: usize, level: i32): void {
  store<u8>(cell, min(level, 255), LEVEL);
}

/** Enters AbsLevelPass1, from 1 to 5. */
/** @inline */
export function addFirstPassLevel(cell: usize, level: i32): void {
  const step = 32 + level;
  store<u8>(cell, level, LEVEL);
  store<u8>(cell, i32(load<u8>(cell, SUMMARY - 1)) + step, SUMMARY - 1);
  store<u8>(cell, i32(load<u8>(cell, SUMMARY - 2)) + step, SUMMARY - 2);
  store<u8>(cell, i32(load<u8>(cell, SUMMARY - 256)) + step, SUMMARY - 256);
  store<u8>(cell, i32(load<u8>(cell, SUMMARY - 257)) + step, SUMMARY - 257);
  store<u8>(cell, i32(load<u8>(cell, SUMMARY - 512)) + step, SUMMARY - 512);
}

/** Takes a level, and the summaries that it touched, back to zero. */
/** @inline */
export function clearCell(cell: usize): void {
  store<u8>(cell, 0, LEVEL);
  store<u16>(cell, 0, SUMMARY - 2);
  store<u16>(cell, 0, SUMMARY - 257);
  store<u8>(cell, 0, SUMMARY - 512);
}

/** cRiceParam, where `baseLevel` is 4 for abs_remainder and 0 for dec_abs_level. */
/** @inline */
export function riceParameter(cell: usize, baseLevel: i32): i32 {
  const beside = levelAt(cell + 1) + levelAt(cell + 2);
  const sum = beside + levelAt(cell + 256) + levelAt(cell + 257) + levelAt(cell + 512) - 5 * baseLevel;
  return i32(sum >= 7) + i32(sum >= 14) + i32(sum >= 28);
}

// For each diagonal x + y: what it adds to ctxInc of sig_coeff_flag, then of abs_level_gtx_flag and par_level_flag.
// biome-ignore format: pairs
const LUMA_DIAGONALS = memory.data<u8>([8,16, 8,11, 4,11, 4,6, 4,6, 0,6, 0,6, 0,6, 0,6, 0,6, 0,1]);
// biome-ignore format: pairs
const CHROMA_DIAGONALS = memory.data<u8>([40,27, 40,22, 36,22, 36,22, 36,22, 36,22, 36,22, 36,22, 36,22, 36,22, 36,22]);

export function diagonalTable(isChroma: bool): usize {
  return isChroma ? CHROMA_DIAGONALS : LUMA_DIAGONALS;
}

/** The entry of a diagonal table for a place. */
/** @inline */
export function diagonalOf(table: usize, place: i32): usize {
  return table + 2 * min(place >> 16, 10);
}

/** `stateStep` is 12 for luma and 8 for chroma. */
/** @inline */
export function significanceContext(diagonal: usize, summary: i32, state: i32, stateStep: i32): i32 {
  return Ctx.SigCoeff + i32(load<u8>(diagonal)) + min(((summary & 31) + 1) >> 1, 3) + max(state - 1, 0) * stateStep;
}

/** ctxInc of the level flags of any coefficient but the last significant one. */
/** @inline */
export function levelIncrement(diagonal: usize, summary: i32): i32 {
  return i32(load<u8>(diagonal, 1)) + min((summary & 31) - (summary >> 5), 4);
}

export function lastLevelIncrement(isChroma: bool): i32 {
  return isChroma ? 21 : 0;
}

/** ctxOffset of a last_sig_coeff prefix, for a block side of that size. */
export function lastPrefixOffset(log2Size: i32, isChroma: bool): i32 {
  return isChroma ? 20 : (0xfa63000 >> (4 * log2Size)) & 15;
}

export function lastPrefixShift(log2Size: i32, isChroma: bool): i32 {
  return isChroma ? min(max(log2Size - 2, 0), 2) : (log2Size + 1) >> 2;
}
