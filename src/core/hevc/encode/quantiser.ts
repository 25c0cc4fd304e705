// Rate-distortion optimised quantisation, in one pass from the highest frequency down.
//
// Two paths compete: the one on which nothing is coded yet, whose cost is 0 by definition, and the best on which the
// last position has been passed. At each coefficient the second goes on with its cheapest level, or starts afresh there.
// Costs are in BIT-ths of a bit, with distortion converted at lambda.
import { floorLog2 } from "../../base/math";
import { bitDepth } from "../../encode/block";
import { droppedEnergy, gatherGroups } from "../../encode/kernels/gather";
import { BIT } from "../../encode/scales";
import { Ctx } from "../syntax/contexts";
import { levelScale } from "../syntax/quantisation";
import { SCANS_4X4, subBlockScan } from "../syntax/scans";
import { binCost, Counting, costsOf, takeCount } from "./bins";
import {
  codedNeighbours,
  codedSubBlockContext,
  codeLastPosition,
  dcContext,
  FLAGGED_LEVELS,
  GROUP_BYTES,
  Levels,
  levelContextSet,
  nextRiceParameter,
  significanceBase,
  significancePattern,
} from "./levels";

/** A coefficient is measured in this fraction of a quantiser step. */
const LOG2_STEP: i32 = 8;
const STEP: i32 = 1 << LOG2_STEP;
const NOT_STARTED: i64 = 1 << 60;

/** What follows from a component's QP and lambda. */
@unmanaged
export class Quantiser {
  /** `levelScale[qP % 6] << (qP / 6)`, which is 64 steps. */
  scale: i32;
  /** 2^32 divided by `scale`. */
  reciprocal: i32;
  /** The cost of a squared error of one step. */
  stepCost: i32;
  /** The squared error of one step. */
  stepEnergy: f32;
  lambda: f32;
  /** A sub-block with nothing above this many STEP-ths of a step is not looked at. */
  gate: i32;

  prepare(qP: i32, lambda: f32, gate: i32): void {
    this.scale = levelScale(qP);
    this.reciprocal = i32(0xffffffff / u32(this.scale));
    this.stepEnergy = (f32(this.scale) * f32(this.scale)) / 4096;
    this.stepCost = i32(this.stepEnergy / lambda);
    this.lambda = lambda;
    this.gate = gate;
  }
}

export const QUANTISER_BYTES: usize = 24;

/** About how many BIT-ths of a bit the levels last chosen take. */
export let chosenBits: i32 = 0;

// How far a sub-block's levels have come, packed in one word: their count, then what decides the next one's bins.
const COUNT_MASK: i32 = 31;
const HAS_LARGE: i32 = 32;
const RICE_SHIFT: i32 = 6;

/** @inline */
function remainderCost(value: i32, rice: i32): i32 {
  const prefix = value >> rice;
  return (rice + (prefix < 4 ? prefix + 1 : 2 * floorLog2(prefix - 2) + 4)) * BIT;
}

/** The cost of a level above 0 and of its sign, but not of its significance. */
/** @inline */
function levelCost(level: i32, progress: i32, contextSet: i32): i32 {
  const count = progress & COUNT_MASK;
  const rice = progress >> RICE_SHIFT;
  if (count >= FLAGGED_LEVELS) return BIT + remainderCost(level - 1, rice);
  const hasLarge = (progress & HAS_LARGE) !== 0;
  const cost = BIT + binCost(Ctx.Greater1 + 4 * contextSet + (hasLarge ? 0 : min(count + 1, 3)), i32(level > 1));
  if (level === 1) return cost;
  if (hasLarge) return cost + remainderCost(level - 2, rice);
  return (
    cost +
    (level === 2
      ? binCost(Ctx.Greater2 + contextSet, 0)
      : binCost(Ctx.Greater2 + contextSet, 1) + remainderCost(level - 3, rice))
  );
}

/** @inline */
function advance(progress: i32, level: i32): i32 {
  if (level === 1) return progress + 1;
  const large = (progress & COUNT_MASK) < FLAGGED_LEVELS ? HAS_LARGE : 0;
  return (
    ((progress + 1) & (COUNT_MASK | HAS_LARGE)) |
    large |
    (nextRiceParameter(progress >> RICE_SHIFT, level) << RICE_SHIFT)
  );
}

/** What coding `size` as `level` saves in distortion, against coding it as 0. */
/** @inline */
function gainOf(size: i32, level: i32, stepCost: i64): i64 {
  return (i64(level) * i64(2 * size - level * STEP) * stepCost) >> i64(LOG2_STEP);
}

/** Closes the gaps that emptied sub-blocks left among the `gathered` ones. */
function compact(levels: Levels, gathered: u64): void {
  let to = levels.first;
  for (let from = to, left = levels.groups; left !== 0; gathered &= gathered - 1, from += GROUP_BYTES) {
    if ((left & gathered & -gathered) === 0) continue;
    if (to !== from) for (let at: usize = 0; at < GROUP_BYTES; at += 8) store<u64>(to + at, load<u64>(from + at));
    to += GROUP_BYTES;
    left &= left - 1;
  }
}

/** The cost of the first sub-block when it is empty, which it has to say flag by flag. */
function emptyFirstGroupCost(pattern: usize, base: i32, isChroma: bool): i32 {
  let cost = binCost(dcContext(isChroma), 0);
  for (let n: usize = 1; n < 16; n++) cost += binCost(base + i32(load<u8>(pattern + n)), 0);
  return cost;
}

/**
 * Chooses the levels of `coefficients`, for a block whose size, component and scan are set. Returns their cost as a
 * squared error, with the distortion left, unless it leaves `levels.groups` at 0.
 */
export function quantise(levels: Levels, coefficients: usize, quantiser: Quantiser): f32 {
  const log2Size = i32(levels.log2Size);
  const scan = i32(levels.scan);
  const isChroma = levels.cIdx > 0;
  const positions = subBlockScan(log2Size, scan);
  const places = SCANS_4X4 + usize(scan << 4);
  const transformShift = 15 - bitDepth() - log2Size;
  const threshold = i32((i64(quantiser.scale * quantiser.gate) << i64(transformShift)) >> i64(6 + LOG2_STEP));
  const gathered = gatherGroups(
    levels.first,
    coefficients,
    usize(2) << usize(log2Size),
    positions,
    1 << (2 * log2Size - 4),
    places,
    threshold,
  );
  levels.groups = gathered;
  if (gathered === 0) return 0;

  const reciprocal = i64(quantiser.reciprocal);
  const sizeShift = i64(32 - 6 - LOG2_STEP + transformShift);
  const stepCost = i64(quantiser.stepCost);
  let group = levels.end;
  let cost = NOT_STARTED;
  let energy: i64 = 0;
  let coded: u64 = 0;
  let codedMap: u64 = 0;
  let followsLarge = false;
  let last = group;
  let count = 0;
  for (let index = levels.lastGroup; index >= 0; index--) {
    const position = i32(load<u8>(positions + usize(index)));
    const prevCsbf = codedNeighbours(codedMap, position);
    const flagContext = codedSubBlockContext(isChroma, prevCsbf);
    if (index > 0 && !levels.has(index)) {
      cost += i64(binCost(flagContext, 0));
      continue;
    }
    const pattern = significancePattern(log2Size, scan, prevCsbf);
    const base = significanceBase(log2Size, isChroma, scan, index);
    if (!levels.has(index)) {
      cost += i64(emptyFirstGroupCost(pattern, base, isChroma));
      break;
    }
    group -= GROUP_BYTES;
    const emptyCost = index > 0 ? cost + i64(binCost(flagContext, 0)) : NOT_STARTED << 1;
    const flagCosts = costsOf(base);
    const freshSet = levelContextSet(isChroma, index, false);
    let contextSet = freshSet + i32(followsLarge);
    let progress = 0;
    let newLast: usize = 0;
    if (index > 0) cost += i64(binCost(flagContext, 1));
    let n = 15;
    do {
      const at = group + usize(n << 1);
      const coefficient = i32(load<i16>(at));
      const size = i32((i64(abs(coefficient)) * reciprocal) >> sizeShift);
      const flags =
        (n | index) === 0 ? costsOf(dcContext(isChroma)) : flagCosts + (usize(load<u8>(pattern + usize(n))) << 2);
      const before = cost;
      energy += i64(size) * i64(size);
      cost += i64(load<u16>(flags));
      store<i16>(at, 0);
      if (size < STEP / 2) continue;

      const nearest = min((size + STEP / 2) >> LOG2_STEP, 32767);
      const flagged = before + i64(load<u16>(flags, 2));
      const gain = gainOf(size, nearest, stepCost);
      let level = 0;
      const costOfNearest = flagged + i64(levelCost(nearest, progress, contextSet)) - gain;
      if (costOfNearest < cost) {
        cost = costOfNearest;
        level = nearest;
      }
      if (nearest > 1 && size < nearest * STEP) {
        const costOfLower =
          flagged + i64(levelCost(nearest - 1, progress, contextSet)) - gainOf(size, nearest - 1, stepCost);
        if (costOfLower < cost) {
          cost = costOfLower;
          level = nearest - 1;
        }
      }
      if (2 * BIT - gain < cost) {
        const fresh = max(level, 1);
        codeLastPosition<Counting>(levels, position, i32(load<u8>(places + usize(n))));
        const costOfFresh = i64(takeCount() + levelCost(fresh, 0, freshSet)) - gainOf(size, fresh, stepCost);
        if (costOfFresh < cost) {
          cost = costOfFresh;
          level = fresh;
          newLast = at;
          contextSet = freshSet;
          progress = 0;
        }
      }
      if (level === 0) continue;
      store<i16>(at, coefficient < 0 ? -level : level);
      progress = advance(progress, level);
    } while (--n >= 0);

    if (progress === 0 || emptyCost <= cost) {
      cost = min(cost, emptyCost);
      continue;
    }
    if (newLast !== 0) {
      last = newLast;
      coded = codedMap = 0;
      count = 0;
    }
    count += progress & COUNT_MASK;
    coded |= u64(1) << u64(index);
    codedMap |= u64(1) << u64(position);
    followsLarge = (progress & HAS_LARGE) !== 0;
  }

  levels.groups = cost < 0 ? coded : 0;
  if (levels.groups === 0) return 0;
  for (let at = last + 2; ((at - levels.first) & (GROUP_BYTES - 1)) !== 0; at += 2) store<i16>(at, 0);
  compact(levels, gathered);
  chosenBits = count * 6 * BIT;
  const distortion = (f64(energy) * f64(stepCost)) / f64(STEP * STEP);
  return f32(distortion + f64(cost)) * quantiser.lambda + f32(droppedEnergy) / f32(i32(1) << (2 * transformShift));
}
