// Rate-distortion optimised quantisation, in one pass from the highest frequency down.
//
// Two paths compete: the one on which nothing is coded yet, whose cost is 0 by definition, and the best on which the
// last position has been passed. At each coefficient the second goes on with its cheapest level, or starts afresh there.
// Costs are in BIT-ths of a bit, with distortion converted at lambda.

import { clip3, floorLog2 } from "../../../base/math";
import { levelScale } from "../../../base/quantisation";
import { bitDepth } from "../../../encode/block";
import { gatherGroups, takeLarge } from "../../../encode/kernels/gather";
import { BIT } from "../../../encode/scales";
import { Ctx } from "../../syntax/context-variables";
import { SCANS_4X4, subBlockScan } from "../../syntax/scans";
import { binCost, costsOf } from "../syntax/bins";
import {
  codedNeighbours,
  codedSubBlockContext,
  dcContext,
  FLAGGED_LEVELS,
  GROUP_BYTES,
  Levels,
  lastPositionCost,
  levelContextSet,
  nextRiceParameter,
  significanceBase,
  significancePattern,
} from "../transform-block";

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
  /** What the component's squared errors count for beside luma's. Lambda is in its own. */
  weight: f32;
  lambda: f32;
  /** A sub-block with nothing above this many STEP-ths of a step is not looked at. At least half a step. */
  gate: i32;
  /** The squares of the coefficients, in the block at hand, that are too small to be looked at. */
  droppedEnergy: u32;

  prepare(qP: i32, lumaLambda: f32, weight: f32, gate: i32): void {
    this.scale = levelScale(qP);
    this.reciprocal = i32(0xffffffff / u32(this.scale));
    this.stepEnergy = (f32(this.scale) * f32(this.scale)) / 4096;
    this.weight = weight;
    this.lambda = lumaLambda / weight;
    this.stepCost = i32(this.stepEnergy / this.lambda);
    this.gate = gate;
  }
}

export const QUANTISER_BYTES: usize = (offsetof<Quantiser>() + 15) & ~15;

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
  if (level <= 1) return progress + level;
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

/** Sums the costs of a sub-block's significance flags when all are 0: entry n of `sums` is that of those below n. */
/** @inline */
function sumEmptyFlags(sums: usize, flagCosts: usize, pattern: usize, firstCost: i32): void {
  if (SIMD) {
    // The cost of a 0 is the low half of each context's word. Only a 4x4 block has the ninth context.
    const words = v128.shuffle<i16>(v128.load(flagCosts), v128.load(flagCosts, 16), 0, 2, 4, 6, 8, 10, 12, 14);
    const ninth = v128.load16_splat(flagCosts, 32);
    const early = runningSums(i16x8.replace_lane(costsAt(v128.load8x8_u(pattern), words, ninth), 0, i16(firstCost)));
    const late = runningSums(costsAt(v128.load8x8_u(pattern, 8), words, ninth));
    v128.store(sums, early, 2);
    v128.store(sums, i16x8.add(late, v128.shuffle<i16>(early, early, 7, 7, 7, 7, 7, 7, 7, 7)), 18);
  } else {
    for (let n: usize = 1, sum = usize(firstCost); n <= 16; n++) {
      store<u16>(sums + 2 * n, u16(sum));
      sum += usize(load<u16>(flagCosts + (usize(load<u8>(pattern + (n & 15))) << 2)));
    }
  }
  store<u16>(sums, 0);
}

/** @inline */
function costsAt(contexts: v128, firstEight: v128, ninth: v128): v128 {
  const bytes = i16x8.add(i16x8.mul(contexts, i16x8.splat(0x0202)), i16x8.splat(0x0100));
  return v128.or(i8x16.swizzle(firstEight, bytes), v128.and(ninth, i16x8.eq(contexts, i16x8.splat(8))));
}

/** @inline */
function runningSums(values: v128): v128 {
  const pairs = i16x8.add(values, i64x2.shl(values, 16));
  const fours = i16x8.add(pairs, i64x2.shl(pairs, 32));
  return i16x8.add(fours, i8x16.swizzle(fours, i16x8(-1, -1, -1, -1, 0x0706, 0x0706, 0x0706, 0x0706)));
}

/** @inline */
function sumAt(sums: usize, n: i32): i32 {
  return i32(load<u16>(sums + usize(n << 1)));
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
  const step = i64(quantiser.scale) << i64(transformShift);
  const threshold = i32((step * i64(quantiser.gate)) >> i64(6 + LOG2_STEP));
  const stride = usize(2) << usize(log2Size);
  const dropped = changetype<usize>(quantiser) + offsetof<Quantiser>("droppedEnergy");
  const gathered = gatherGroups(
    levels.first,
    coefficients,
    stride,
    positions,
    1 << (2 * log2Size - 4),
    places,
    threshold,
    dropped,
  );
  levels.groups = gathered;
  if (gathered === 0) return 0;

  // The coefficients have been copied, so their place serves as scratch.
  const sums = coefficients;
  const large = coefficients + 64;
  const halfStep = i32(step >> 7);
  const reciprocal = i64(quantiser.reciprocal);
  const sizeShift = i64(32 - 6 - LOG2_STEP + transformShift);
  const stepCost = i64(quantiser.stepCost);
  let group = levels.end;
  let cost = NOT_STARTED;
  let energy: i64 = 0;
  let coded: u64 = 0;
  let codedMap: u64 = 0;
  let followsLarge = false;

  let count = 0;
  for (let index = levels.lastGroup; index >= 0; index--) {
    const position = i32(load<u8>(positions + usize(index)));
    const prevCsbf = codedNeighbours(codedMap, position);
    const flagContext = codedSubBlockContext(isChroma, prevCsbf);
    const isGathered = ((gathered >> u64(index)) & 1) !== 0;
    if (index > 0 && !isGathered) {
      cost += i64(binCost(flagContext, 0));
      continue;
    }
    const pattern = significancePattern(log2Size, scan, prevCsbf);
    const flagCosts = costsOf(significanceBase(log2Size, isChroma, scan, index));
    const firstCosts = index === 0 ? costsOf(dcContext(isChroma)) : flagCosts + (usize(load<u8>(pattern)) << 2);
    sumEmptyFlags(sums, flagCosts, pattern, i32(load<u16>(firstCosts)));
    if (!isGathered) {
      cost += i64(sumAt(sums, 16));
      break;
    }
    group -= GROUP_BYTES;
    const emptyCost = index > 0 ? cost + i64(binCost(flagContext, 0)) : NOT_STARTED << 1;
    const freshSet = levelContextSet(isChroma, index, false);
    let contextSet = freshSet + i32(followsLarge);
    let progress = 0;
    let newLast: usize = 0;
    let left = takeLarge(large, group, halfStep, dropped);
    // From here on, the cost takes every flag still to come as a 0.
    cost += i64(sumAt(sums, 16) + (index > 0 ? binCost(flagContext, 1) : 0));
    do {
      const n = floorLog2(left);
      const coefficient = i32(load<i16>(large + usize(n << 1)));
      const size = i32((i64(abs(coefficient)) * reciprocal) >> sizeShift);
      const flags = n === 0 ? firstCosts : flagCosts + (usize(load<u8>(pattern + usize(n))) << 2);
      const flagged = cost + i64(i32(load<u16>(flags, 2)) - i32(load<u16>(flags)));
      const nearest = clip3(1, 32767, (size + STEP / 2) >> LOG2_STEP);
      const gain = gainOf(size, nearest, stepCost);
      const costOfNearest = flagged + i64(levelCost(nearest, progress, contextSet)) - gain;
      let level = costOfNearest < cost ? nearest : 0;
      cost = min(cost, costOfNearest);
      left ^= 1 << n;
      energy += i64(size) * i64(size);
      if (nearest > 1 && size < nearest * STEP - STEP / 4) {
        const costOfLower =
          flagged + i64(levelCost(nearest - 1, progress, contextSet)) - gainOf(size, nearest - 1, stepCost);
        level = costOfLower < cost ? nearest - 1 : level;
        cost = min(cost, costOfLower);
      }
      if (i64(2 * BIT + sumAt(sums, n)) - gain < cost) {
        const fresh = max(level, 1);
        const bits =
          lastPositionCost(levels, position, i32(load<u8>(places + usize(n)))) + levelCost(fresh, 0, freshSet);
        const costOfFresh = i64(bits + sumAt(sums, n)) - gainOf(size, fresh, stepCost);
        if (costOfFresh < cost) {
          cost = costOfFresh;
          level = fresh;
          newLast = group + usize(n << 1);
          contextSet = freshSet;
          progress = 0;
        }
      }
      store<i16>(group + usize(n << 1), coefficient < 0 ? -level : level);
      progress = advance(progress, level);
    } while (left !== 0);

    if (progress === 0 || emptyCost <= cost) {
      cost = index > 0 ? emptyCost : cost;
      continue;
    }
    if (newLast !== 0) {
      for (let at = newLast + 2; at < group + GROUP_BYTES; at += 2) store<i16>(at, 0);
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

  compact(levels, gathered);
  levels.count = u16(count);
  const distortion = (f64(energy) * f64(stepCost)) / f64(STEP * STEP);
  return (
    f32(distortion + f64(cost)) * quantiser.lambda + f32(quantiser.droppedEnergy) / f32(i32(1) << (2 * transformShift))
  );
}
