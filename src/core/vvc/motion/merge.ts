// The merge candidate list (8.5.2.2), and the modes that build on it.

import { SifEdges } from "../../abi/limits";
import { SliceType } from "../syntax/headers";
import { columnOf, Neighbour, Neighbourhood, neighbourAt, Position, rowOf, unavailable } from "../syntax/neighbourhood";
import { CodingUnit, CuFlag, PredMode } from "../syntax/record";
import {
  BCW_BITS,
  clippedVector,
  Motion,
  refIdxOf,
  roundShift,
  scaleVector,
  vector,
  vectorX,
  vectorY,
  withVector,
} from "./motion";
import { temporalMotion, towards } from "./temporal";

/** The neighbour if it is inter and outside the unit's merge estimation region; otherwise the unavailable one. */
/** @inline */
export function mergeNeighbour(around: Neighbourhood, cu: CodingUnit, position: Position): Neighbour {
  const neighbour = neighbourAt(around, cu, position);
  const apart = (columnOf(cu, position) ^ i32(cu.x)) | (rowOf(cu, position) ^ i32(cu.y));
  return neighbour.predMode === PredMode.Inter && apart >> around.sps.parallelMergeLog2 ? neighbour : unavailable();
}

/** @inline */
function add(around: Neighbourhood, count: i32, motion: Motion, sif: i32, across: i32): i32 {
  around.candidate(count).copyFrom(motion);
  around.candidateSif |= sif << count;
  around.candidateLeanSif |= (across ? 0 : sif) << count;
  return count + 1;
}

/** @inline */
function average(first: i64, second: i64): i64 {
  if (!first || !second) return (first | second) & ~BCW_BITS;
  const mv = vector(roundShift(vectorX(first) + vectorX(second), 1), roundShift(vectorY(first) + vectorY(second), 1));
  return withVector(first & ~BCW_BITS, mv);
}

function addPairwise(around: Neighbourhood, count: i32): void {
  const pair = around.candidate(count);
  pair.l0 = average(around.candidate(0).l0, around.candidate(1).l0);
  pair.l1 = average(around.candidate(0).l1, around.candidate(1).l1);
  around.candidateSif |= i32((around.candidateSif & 3) === 3) << count;
  around.candidateLeanSif |= i32((around.candidateLeanSif & 3) === 3) << count;
}

/** The candidates that follow the spatial ones, which are `count` in number. */
function completeList(around: Neighbourhood, cu: CodingUnit, start: i32, wanted: i32, a1: Motion, b1: Motion): void {
  const sh = around.sh;
  const isB = sh.type === SliceType.B;
  let count = start;
  const temporal = around.candidate(count);
  temporal.l0 = temporalMotion(around, cu, 0, 0);
  temporal.l1 = isB ? temporalMotion(around, cu, 1, 0) : 0;
  if (temporal.l0 | temporal.l1) count++;

  const room = min(around.sps.maxMergeCandidates - 1, wanted);
  for (let age = 1; age <= around.historyCount && count < room; age++) {
    const index = around.historyCount - age;
    const entry = around.history(index);
    if (age > 2 || !(entry.equals(a1) || entry.equals(b1))) {
      count = add(around, count, entry, (around.historySif >> index) & 1, 0);
    }
  }
  if (count > 1 && count < wanted) addPairwise(around, count++);

  const references = isB ? min(sh.activeCount0, sh.activeCount1) : sh.activeCount0;
  for (let zero = 0; count < wanted; zero++, count++) {
    const refIdx = zero < references ? zero : 0;
    around.candidate(count).l0 = towards(around, 0, refIdx);
    around.candidate(count).l1 = isB ? towards(around, 1, refIdx) : 0;
  }
}

/** Builds the first `wanted` merge candidates, with their hpelIfIdx, in `around`. */
export function buildMergeList(around: Neighbourhood, cu: CodingUnit, wanted: i32): void {
  const x = i32(cu.x);
  const y = i32(cu.y);
  const ctuX = x & ~around.ctbMask;
  const acrossTop = y & around.ctbMask ? 0 : around.sifEdges & SifEdges.Top;
  const acrossLeft = x === ctuX ? around.sifEdges & SifEdges.Left : 0;
  const none = unavailable();
  around.candidateSif = 0;
  around.candidateLeanSif = 0;
  let count = 0;

  const b1 = mergeNeighbour(around, cu, Position.B1);
  if (b1 !== none) count = add(around, count, b1, around.sifAboveAt(x + cu.width - 1, ctuX), acrossTop);
  if (count === wanted) return;
  const a1 = mergeNeighbour(around, cu, Position.A1);
  if (a1 !== none && !a1.equals(b1)) count = add(around, count, a1, around.sifLeftAt(y + cu.height - 1), acrossLeft);
  if (count === wanted) return;
  const b0 = mergeNeighbour(around, cu, Position.B0);
  if (b0 !== none && !b0.equals(b1)) count = add(around, count, b0, around.sifAboveAt(x + cu.width, ctuX), acrossTop);
  if (count === wanted) return;
  const a0 = mergeNeighbour(around, cu, Position.A0);
  if (a0 !== none && !a0.equals(a1)) count = add(around, count, a0, around.sifLeftAt(y + cu.height), acrossLeft);
  if (count === wanted) return;
  const b2 = mergeNeighbour(around, cu, Position.B2);
  if (count < 4 && b2 !== none && !b2.equals(a1) && !b2.equals(b1)) {
    count = add(around, count, b2, i32((b2.flags & CuFlag.Sif) !== 0), acrossTop | acrossLeft);
  }
  if (count < wanted) completeList(around, cu, count, wanted, a1, b1);
}

/** @inline */
function displaced(motion: i64, offset: i64): i64 {
  return withVector(motion, clippedVector(vectorX(motion) + vectorX(offset), vectorY(motion) + vectorY(offset)));
}

/** Adds MmvdOffset: as it is to the list with the farther reference, and scaled or mirrored to the other (8.5.2.7). */
export function addMergeOffset(around: Neighbourhood, motion: Motion, offset: i64): void {
  if (!motion.isBi) {
    const list = i32(!motion.l0);
    motion.set(list, displaced(motion.of(list), offset));
    return;
  }
  const reference0 = around.sh.reference(0, refIdxOf(motion.l0));
  const reference1 = around.sh.reference(1, refIdxOf(motion.l1));
  const farther = i32(abs(around.poc - reference0.poc) < abs(around.poc - reference1.poc));
  const far = around.poc - (farther ? reference1 : reference0).poc;
  const near = around.poc - (farther ? reference0 : reference1).poc;
  let other = offset;
  if (reference0.isLongTerm || reference1.isLongTerm) {
    if ((far ^ near) < 0) other = vector(-vectorX(offset), -vectorY(offset));
  } else if (far !== near) other = scaleVector(offset, far, near);
  motion.set(farther, displaced(motion.of(farther), offset));
  motion.set(farther ^ 1, displaced(motion.of(farther ^ 1), other));
}

/** 8x4 and 4x8 units never predict from two pictures. */
export function restrictBiPrediction(cu: CodingUnit): void {
  if (cu.log2Width + cu.log2Height !== 5 || !cu.motion.isBi) return;
  cu.l0 &= ~BCW_BITS;
  cu.l1 = 0;
}

/** Sets the Dmvr and Bdof flags of a unit with a single motion, where its mode and its references allow them. */
export function chooseRefinements(around: Neighbourhood, cu: CodingUnit, allowedByMode: i32): void {
  if (!cu.motion.isBi || cu.motion.bcwIdx) return;
  if (cu.log2Width < 3 || cu.log2Height < 3 || cu.log2Width + cu.log2Height < 7) return;
  const sh = around.sh;
  const before = sh.reference(0, refIdxOf(cu.l0));
  const after = sh.reference(1, refIdxOf(cu.l1));
  if (around.poc - before.poc !== after.poc - around.poc) return;
  if (before.isLongTerm || after.isLongTerm || before.isScaled || after.isScaled || isWeighted(around, cu.motion))
    return;
  if (!around.ph.dmvrDisabled) cu.flags |= allowedByMode & CuFlag.Dmvr;
  if (!around.ph.bdofDisabled) cu.flags |= allowedByMode & CuFlag.Bdof;
}

/** Whether either reference of a bi-predicted unit has explicit weights. */
export function isWeighted(around: Neighbourhood, motion: Motion): bool {
  if (!around.sh.weighted) return false;
  const first = around.sh.controls.weights(0, refIdxOf(motion.l0));
  const second = around.sh.controls.weights(1, refIdxOf(motion.l1));
  return first.lumaWeighted || first.chromaWeighted || second.lumaWeighted || second.chromaWeighted;
}

export function ciipWeightOf(around: Neighbourhood, cu: CodingUnit): i32 {
  const left = neighbourAt(around, cu, Position.A1).predMode === PredMode.Intra;
  return 1 + i32(left) + i32(neighbourAt(around, cu, Position.B1).predMode === PredMode.Intra);
}
