// Rate-aware quantisation: against the scan, each level is the cheaper of the two nearest, given those chosen before.
//
// Costs are in squared steps, and relative to a block with no levels. Groups of coefficients come from `gatherGroups`.

import { floorLog2 } from "../../../base/math";
import { BIT } from "../../../encode/scales";
import { Counting, takeCount } from "../../../encode/syntax/sink";
import {
  addFirstPassLevel,
  diagonalOf,
  levelIncrement,
  riceParameter,
  setLevel,
  significanceContext,
  summaryAt,
} from "../../syntax/coefficient-contexts";
import { Ctx } from "../../syntax/context-variables";
import { searcher } from "../searcher";
import { binPrice } from "../syntax/bins";
import { codeLastPosition } from "../syntax/residual-coding";
import { clearGrid, diagonals, firstPassLevel, groupContext, groupScan, originOf, placeScan } from "../transform-block";
import { NO_COST, reserve, rewindUnits, unitsEnd } from "../units";

/** Stands for the first group when it was set aside, since that one is coded all the same. */
export const EMPTY_GROUP = memory.data(32, 16);

/** The flags, remainder and sign of a level, without its sig_coeff_flag. */
/** @inline */
export function levelPrice(level: i32, increment: i32, cell: usize): i32 {
  if (level === 1) return binPrice(Ctx.AbsLevelGtx + increment, 0) + BIT;
  const flags = binPrice(Ctx.AbsLevelGtx + increment, 1) + binPrice(Ctx.ParLevel + increment, level & 1) + BIT;
  if (level < 4) return flags + binPrice(Ctx.AbsLevelGtx + 32 + increment, 0);
  return flags + binPrice(Ctx.AbsLevelGtx + 32 + increment, 1) + remainderPrice(level, cell);
}

function remainderPrice(level: i32, cell: usize): i32 {
  const rice = riceParameter(cell, 4);
  const prefix = (level - 4) >> (rice + 1);
  return (rice + 1 + (prefix < 6 ? prefix : 4 + 2 * floorLog2(prefix - 4))) * BIT;
}

export function lastPositionPrice(place: i32): i32 {
  codeLastPosition<Counting>(place);
  return takeCount();
}

/** Appends to the record's list of levels. */
/** @inline */
export function listLevel(place: i32, size: i32, coefficient: i32): void {
  store<i32>(reserve(4), (place & 0xffff) | ((coefficient < 0 ? -size : size) << 16));
}

/** @inline */
export function enterLevel(cell: usize, level: i32): void {
  addFirstPassLevel(cell, firstPassLevel(level));
  if (level > 5) setLevel(cell, level);
}

/** Takes the listed levels from `first` on out of the grid and the list, and leaves the others' summaries right. */
function withdrawLevels(first: usize): void {
  for (let at = first; at < unitsEnd; at += 4) {
    const cell = searcher.grid + load<u16>(at);
    addFirstPassLevel(cell, -64 - firstPassLevel(abs(i32(load<i16>(at, 2)))));
    setLevel(cell, 0);
  }
  rewindUnits(first);
}

let total: f32 = 0;
/** The best entry to start the list with, and what starting there adds to the total. */
let bestStart: usize = 0;
let startCost: f32 = 0;
/** No level so far is large enough to be surely worth keeping. */
let mayStartLater: bool = false;

function quantiseGroup(coefficients: usize, origin: i32, perStep: f32, bitCost: f32, listStart: usize): void {
  const grid = searcher.grid;
  let sum = total;
  for (let index = 15; index >= 0; index--) {
    const coefficient = i32(load<i16>(coefficients + 2 * index));
    const value = f32(abs(coefficient)) * perStep;
    if (value < 0.5 && unitsEnd === listStart) continue;
    const place = origin + load<i32>(placeScan + 4 * index);
    const cell = grid + (place & 0xffff);
    const summary = summaryAt(cell);
    const diagonal = diagonalOf(diagonals, place);
    const context = significanceContext(diagonal, summary, 0, 0);
    const zeroCost = f32(binPrice(context, 0)) * bitCost;
    if (value < 0.5) {
      sum += zeroCost;
      continue;
    }
    const increment = levelIncrement(diagonal, summary);
    const flagCost = f32(binPrice(context, 1)) * bitCost;
    let level = min(i32(value + 0.5), 32767);
    let cost = f32(level) * (f32(level) - value * 2) + f32(levelPrice(level, increment, cell)) * bitCost;
    if (level > 1 && f32(level) > value) {
      const less = f32(level - 1);
      const lessCost = less * (less - value * 2) + f32(levelPrice(level - 1, increment, cell)) * bitCost;
      if (lessCost < cost) level--;
      cost = min(cost, lessCost);
    }
    if (cost + flagCost >= zeroCost) {
      sum += zeroCost;
      continue;
    }
    if (mayStartLater) {
      const asStart = f32(lastPositionPrice(place)) * bitCost - flagCost - sum;
      if (asStart < startCost) {
        startCost = asStart;
        bestStart = unitsEnd;
      }
      mayStartLater = level < 2;
    }
    sum += cost + flagCost;
    enterLevel(cell, level);
    listLevel(place, level, coefficient);
  }
  total = sum;
}

/**
 * Appends the levels to the record and returns their cost. `end` is that of the groups that `kept` has a bit for, and
 * `bitCost` the cost of a BIT-th of a bit.
 */
export function quantise(end: usize, kept: u64, perStep: f32, bitCost: f32): f32 {
  const listStart = unitsEnd;
  let coefficients = end;
  let coded: u64 = 0;
  total = 0;
  startCost = NO_COST;
  bestStart = listStart;
  mayStartLater = true;
  for (let index = 63 - i32(clz(kept)); index >= 0; index--) {
    const group = i32(load<u8>(groupScan + index));
    const context = groupContext(coded, group);
    const uncoded = total + f32(binPrice(context, 0)) * bitCost;
    const isKept = ((kept >> u64(index)) & 1) !== 0;
    if (index && !isKept) {
      total = uncoded;
      continue;
    }
    const first = unitsEnd;
    const startBefore = bestStart;
    const costBefore = startCost;
    if (index) total += f32(binPrice(context, 1)) * bitCost;
    if (isKept) coefficients -= 32;
    quantiseGroup(isKept ? coefficients : EMPTY_GROUP, originOf(group), perStep, bitCost, listStart);
    if (!index) break;
    if (unitsEnd !== first && (total < uncoded || (!mayStartLater && first === listStart))) {
      coded |= u64(1) << u64(group);
      continue;
    }
    withdrawLevels(first);
    total = uncoded;
    if (bestStart >= first) mayStartLater = true;
    bestStart = startBefore;
    startCost = costBefore;
  }
  clearGrid(listStart, unitsEnd);
  if (bestStart !== listStart) memory.copy(listStart, bestStart, unitsEnd - bestStart);
  rewindUnits(unitsEnd - (bestStart - listStart));
  return total + startCost;
}
