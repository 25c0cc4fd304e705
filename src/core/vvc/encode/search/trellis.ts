// Dependent quantisation: finds the cheapest path through the four states of 7.4.12.11, against the scan.
//
// Costs are as in quantiser.ts, with a step that is half the distance between one quantiser's values. Each path prices
// levels by its own neighbours within a group; beyond the group, all take those of the path that was then the best.

import {
  diagonalOf,
  lastLevelIncrement,
  levelIncrement,
  nextState,
  STATE_TRANSITIONS,
  significanceContext,
  summaryAt,
} from "../../syntax/coefficient-contexts";
import { subblockScan } from "../../syntax/scans";
import { searcher } from "../searcher";
import { GROUP_SCANS_BYTES } from "../sizes";
import { stream } from "../stream";
import { binPrice } from "../syntax/bins";
import {
  blockIsChroma,
  clearGrid,
  diagonals,
  firstPassLevel,
  groupContext,
  groupScan,
  originOf,
  placeScan,
} from "../transform-block";
import { NO_COST, rewindUnits, unitsEnd } from "../units";
import { EMPTY_GROUP, enterLevel, lastPositionPrice, levelPrice, listLevel } from "./quantiser";

/** For each place of a group, a byte of 1 for every place whose context it is part of. */
const REACH_BYTES = 16 * 16;
const PATH_BYTES = 32;
const STEP_BYTES = 16;

/** A step is a level times 8, plus the state before it or one of these. */
const STARTED = 4;
const SKIPPED_GROUP = 5;

@unmanaged
class Path {
  /** What its levels in this group add to the summaries of the group's places, a byte each. */
  low: u64;
  high: u64;
  cost: f32;
  /** At the start of the group. */
  costBefore: f32;
}

function reachOf(index: i32): usize {
  return stream.groupScans + GROUP_SCANS_BYTES - REACH_BYTES + 16 * index;
}

export function prepareTrellis(): void {
  const scan = subblockScan(2, 2);
  for (let pair = 0; pair < REACH_BYTES; pair++) {
    const dx = i32(load<u8>(scan + 4 * (pair >> 4))) - i32(load<u8>(scan + 4 * (pair & 15)));
    const dy = i32(load<u8>(scan + 4 * (pair >> 4), 1)) - i32(load<u8>(scan + 4 * (pair & 15), 1));
    store<u8>(reachOf(0) + pair, i32(dx >= 0 && dy >= 0 && dx + dy > 0 && dx + dy <= 2));
  }
}

let paths: usize = 0;
let nextPaths: usize = 0;
let bitCost: f32 = 0;

/** @inline */
function pathAt(table: usize, state: i32): Path {
  return changetype<Path>(table + state * PATH_BYTES);
}

/** @inline */
function offerStep(steps: usize, state: i32, level: i32, from: i32, cost: f32): void {
  const target = nextState(STATE_TRANSITIONS, state, level);
  if (cost >= pathAt(nextPaths, target).cost) return;
  pathAt(nextPaths, target).cost = cost;
  store<i32>(steps + 4 * target, (level << 3) | from);
}

/** The change in error from coding `size` steps. */
/** @inline */
function errorChange(size: i32, value: f32): f32 {
  return f32(size) * (f32(size) - value * 2);
}

function offerStarts(steps: usize, place: i32, value: f32): void {
  const cell = searcher.grid + (place & 0xffff);
  const position = lastPositionPrice(place);
  const below = i32(value) >> 1;
  for (let level = max(below, 1); level <= below + 1; level++) {
    const price = position + levelPrice(level, lastLevelIncrement(blockIsChroma), cell);
    offerStep(steps, 0, level, STARTED, errorChange(2 * level, value) + f32(price) * bitCost);
  }
}

/** @inline */
function offerLevels(steps: usize, state: i32, index: i32, cell: usize, diagonal: usize, value: f32): void {
  const path = pathAt(paths, state);
  const summary = summaryAt(cell) + i32(load<u8>(changetype<usize>(path) + index));
  const context = significanceContext(diagonal, summary, state, blockIsChroma ? 8 : 12);
  const odd = state >> 1;
  const below = (i32(value) + odd) >> 1;
  if (below < 2) offerStep(steps, state, 0, state, path.cost + f32(binPrice(context, 0)) * bitCost);
  // A level this far above the coefficient cannot pay, even as a way to a better state.
  if (value * 3 + f32(odd) < 2) return;
  const increment = levelIncrement(diagonal, summary);
  for (let level = max(below, 1); level <= below + 1; level++) {
    const price = binPrice(context, 1) + levelPrice(level, increment, cell);
    offerStep(steps, state, level, state, path.cost + errorChange(2 * level - odd, value) + f32(price) * bitCost);
  }
}

/** Extends the paths by one coefficient. */
function advance(steps: usize, index: i32, place: i32, value: f32, mayStart: bool): void {
  const cell = searcher.grid + (place & 0xffff);
  const diagonal = diagonalOf(diagonals, place);
  for (let state = 0; state < 4; state++) pathAt(nextPaths, state).cost = NO_COST;
  for (let state = 0; state < 4; state++) {
    if (pathAt(paths, state).cost < NO_COST) offerLevels(steps, state, index, cell, diagonal, value);
  }
  if (mayStart) offerStarts(steps, place, value);
  const low = load<u64>(reachOf(index));
  const high = load<u64>(reachOf(index), 8);
  for (let state = 0; state < 4; state++) {
    const step = load<i32>(steps + 4 * state);
    const from = pathAt(paths, step & 3);
    const path = pathAt(nextPaths, state);
    const added = u64(step >> 3 ? 32 + firstPassLevel(step >> 3) : 0);
    path.low = (step & STARTED ? 0 : from.low) + low * added;
    path.high = (step & STARTED ? 0 : from.high) + high * added;
  }
  for (let state = 0; state < 4; state++) pathAt(nextPaths, state).costBefore = pathAt(paths, state).costBefore;
  const spent = paths;
  paths = nextPaths;
  nextPaths = spent;
}

function cheapestState(): i32 {
  let best = 0;
  for (let state = 1; state < 4; state++) if (pathAt(paths, state).cost < pathAt(paths, best).cost) best = state;
  return best;
}

function openGroup(flagCost: f32): void {
  for (let state = 0; state < 4; state++) {
    const path = pathAt(paths, state);
    path.low = path.high = 0;
    path.costBefore = path.cost;
    path.cost += flagCost;
  }
}

/** Sixteen zeros lead back to the same state, so a path may as well have left the group out. */
function offerSkips(steps: usize, flagCost: f32, isForced: bool): void {
  for (let state = 0; state < 4; state++) {
    const path = pathAt(paths, state);
    if (!isForced && path.costBefore + flagCost >= path.cost) continue;
    path.cost = path.costBefore + flagCost;
    store<i32>(steps + 4 * state, SKIPPED_GROUP);
  }
}

/** Enters the best path's levels of a group in the grid, and lists them for clearing it. Returns whether it has any. */
function shareGroup(steps: usize, origin: i32): bool {
  const first = unitsEnd;
  let state = cheapestState();
  if (pathAt(paths, state).cost >= NO_COST) return false;
  for (let index = 0; index < 16 && state < STARTED; index++) {
    const step = load<i32>(steps + index * STEP_BYTES + 4 * state);
    state = step & 7;
    if (!(step >> 3)) continue;
    const place = origin + load<i32>(placeScan + 4 * index);
    enterLevel(searcher.grid + (place & 0xffff), step >> 3);
    listLevel(place, 0, 0);
  }
  return unitsEnd !== first;
}

/** Follows the best path from the first coefficient to the last, and lists its levels the other way round. */
function listPath(allSteps: usize, groups: usize, kept: u64): void {
  const first = unitsEnd;
  let coefficients = groups;
  for (let number = 0, state = cheapestState(); state !== STARTED; number++) {
    const origin = originOf(load<u8>(groupScan + number));
    const isKept = ((kept >> u64(number)) & 1) !== 0;
    for (let index = 0; index < 16 && state !== STARTED; index++) {
      const step = load<i32>(allSteps + (16 * number + index) * STEP_BYTES + 4 * state);
      if (step === SKIPPED_GROUP) break;
      state = step & 7;
      if (!(step >> 3)) continue;
      const coefficient = isKept ? i32(load<i16>(coefficients + 2 * index)) : 0;
      listLevel(origin + load<i32>(placeScan + 4 * index), 2 * (step >> 3) - ((state >> 1) & 1), coefficient);
    }
    if (isKept) coefficients += 32;
  }
  for (let near = first, far = unitsEnd - 4; near < far; near += 4, far -= 4) {
    const entry = load<i32>(near);
    store<i32>(near, load<i32>(far));
    store<i32>(far, entry);
  }
}

/** As `quantise`. */
export function quantiseDependently(end: usize, kept: u64, perStep: f32, costOfBit: f32, scratch: usize): f32 {
  const listStart = unitsEnd;
  const allSteps = scratch + 8 * PATH_BYTES;
  let coefficients = end;
  let coded: u64 = 0;
  let hasStarted: bool = false;
  paths = scratch;
  nextPaths = scratch + 4 * PATH_BYTES;
  bitCost = costOfBit;
  for (let state = 0; state < 4; state++) pathAt(paths, state).cost = NO_COST;
  for (let number = 63 - i32(clz(kept)); number >= 0; number--) {
    const group = i32(load<u8>(groupScan + number));
    const context = groupContext(coded, group);
    const steps = allSteps + 16 * number * STEP_BYTES;
    const isKept = ((kept >> u64(number)) & 1) !== 0;
    openGroup(number ? f32(binPrice(context, 1)) * bitCost : 0);
    if (isKept) coefficients -= 32;
    for (let index = isKept || !number ? 15 : -1; index >= 0; index--) {
      const size = abs(i32(load<i16>((isKept ? coefficients : EMPTY_GROUP) + 2 * index)));
      const value = min(f32(size) * perStep, 32764);
      const mayStart: bool = value > 1.3 && (!hasStarted || pathAt(paths, 0).cost > f32(-8));
      hasStarted = hasStarted || mayStart;
      if (hasStarted)
        advance(steps + index * STEP_BYTES, index, originOf(group) + load<i32>(placeScan + 4 * index), value, mayStart);
    }
    if (!number) break;
    offerSkips(steps, f32(binPrice(context, 0)) * bitCost, !isKept);
    if (isKept && shareGroup(steps, originOf(group))) coded |= u64(1) << u64(group);
  }
  clearGrid(listStart, unitsEnd);
  rewindUnits(listStart);
  const cost = pathAt(paths, cheapestState()).cost;
  if (cost < 0) listPath(allSteps, coefficients, kept);
  return cost;
}
