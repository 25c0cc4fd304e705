// The control points that a unit can take from its neighbours: by merging (8.5.5.2), or as predictors (8.5.5.7).
// Each function leaves its result in the current model.

import { SliceType } from "../syntax/headers";
import { Neighbour, Neighbourhood, neighbourAt, Position, unavailable } from "../syntax/neighbourhood";
import { CodingUnit, CuFlag } from "../syntax/record";
import { AffineModel, currentModel, inheritList } from "./affine-model";
import { mergeNeighbour } from "./merge";
import { clippedVector, Motion, refIdxOf, roundShift, roundVector, vectorX, vectorY, withVector } from "./motion";
import { listTowards, motionTowards } from "./predictors";
import { temporalCorner, temporalMotion, towards } from "./temporal";

// Sequences of up to three positions, first in the lowest four bits, each stored plus one.
const LEFT_GROUP = (Position.A0 + 1) | ((Position.A1 + 1) << 4);
const ABOVE_GROUP = (Position.B0 + 1) | ((Position.B1 + 1) << 4) | ((Position.B2 + 1) << 8);
const TOP_LEFT = (Position.B2 + 1) | ((Position.B3 + 1) << 4) | ((Position.A2 + 1) << 8);
const TOP_RIGHT = (Position.B1 + 1) | ((Position.B0 + 1) << 4);
const BOTTOM_LEFT = (Position.A1 + 1) | ((Position.A0 + 1) << 4);

/** The first neighbour of a sequence that merging may use and that has all of `flags`. */
function firstMergeable(around: Neighbourhood, cu: CodingUnit, positions: i32, flags: i32): Neighbour {
  for (let rest = positions; rest; rest >>= 4) {
    const neighbour = mergeNeighbour(around, cu, (rest & 15) - 1);
    if (neighbour !== unavailable() && (i32(neighbour.flags) & flags) === flags) return neighbour;
  }
  return unavailable();
}

/** The fourth corner of a parallelogram, opposite `opposite`, with the references of `first`. */
function completeCorner(first: i64, second: i64, opposite: i64): i64 {
  const x = vectorX(first) + vectorX(second) - vectorX(opposite);
  return withVector(first, clippedVector(x, vectorY(first) + vectorY(second) - vectorY(opposite)));
}

/** The top-right point of a four-parameter model that is given by its two left corners. */
function topRightFromLeft(cu: CodingUnit, top: i64, bottom: i64): i64 {
  const shift = 7 + i32(cu.log2Width) - i32(cu.log2Height);
  const x = (vectorX(top) << 7) + ((vectorY(bottom) - vectorY(top)) << shift);
  const y = (vectorY(top) << 7) - ((vectorX(bottom) - vectorX(top)) << shift);
  return clippedVector(roundShift(x, 7), roundShift(y, 7));
}

/** One list of a constructed candidate. Bit k of `corners` says that it uses `around.candidate(k)`. */
function constructList(around: Neighbourhood, cu: CodingUnit, corners: i32, list: i32): bool {
  const model = currentModel(around);
  const refIdx = refIdxOf(around.candidate(ctz(corners)).of(list));
  model.set(list, 0);
  if (refIdx < 0) return false;
  for (let rest = corners & (corners - 1); rest; rest &= rest - 1) {
    if (refIdxOf(around.candidate(ctz(rest)).of(list)) !== refIdx) return false;
  }
  let topLeft = around.candidate(0).of(list);
  let topRight = around.candidate(1).of(list);
  let bottomLeft = around.candidate(2).of(list);
  const bottomRight = around.candidate(3).of(list);
  if (corners === 0b1011) bottomLeft = completeCorner(topLeft, bottomRight, topRight);
  else if (corners === 0b1101) topRight = completeCorner(topLeft, bottomRight, bottomLeft);
  else if (corners === 0b1110) topLeft = completeCorner(topRight, bottomLeft, bottomRight);
  else if (corners === 0b0101) topRight = topRightFromLeft(cu, topLeft, bottomLeft);
  model.set(list, topLeft);
  model.point(1).set(list, topRight);
  model.point(2).set(list, bottomLeft);
  return true;
}

/** The corners of each constructed candidate in turn, four bits apiece; the first four have six parameters. */
const CONSTRUCTIONS = 0x53edb7;

function constructCandidate(around: Neighbourhood, cu: CodingUnit, index: i32): bool {
  around.candidate(0).copyFrom(firstMergeable(around, cu, TOP_LEFT, 0));
  around.candidate(1).copyFrom(firstMergeable(around, cu, TOP_RIGHT, 0));
  around.candidate(2).copyFrom(firstMergeable(around, cu, BOTTOM_LEFT, 0));
  const sixParameters = around.sps.sixParameterAffineEnabled;
  around.candidate(3).l0 = temporalCorner(around, cu, 0, 0);
  around.candidate(3).l1 = around.sh.type === SliceType.B ? temporalCorner(around, cu, 1, 0) : 0;
  let toSkip = index;
  for (let rest = sixParameters ? CONSTRUCTIONS : CONSTRUCTIONS >> 16; rest; rest >>= 4) {
    const hasFirst = constructList(around, cu, rest & 15, 0);
    const hasSecond = constructList(around, cu, rest & 15, 1);
    if ((hasFirst || hasSecond) && toSkip-- === 0) {
      if (!hasSecond) currentModel(around).dropBcw();
      if (popcnt(rest & 15) === 3) cu.flags |= CuFlag.SixParameter;
      return true;
    }
  }
  return false;
}

/** Takes affine merge candidate `index`, counted after the subblock temporal one, and sets the SixParameter flag. */
export function takeAffineCandidate(around: Neighbourhood, cu: CodingUnit, index: i32): void {
  let toSkip = index;
  if (around.sps.affineEnabled) {
    for (let side = 0; side < 2; side++) {
      const neighbour = firstMergeable(around, cu, side ? ABOVE_GROUP : LEFT_GROUP, CuFlag.Affine);
      if (neighbour === unavailable() || toSkip-- > 0) continue;
      for (let list = 0; list < 2; list++) {
        inheritList(around, cu, list, changetype<AffineModel>(neighbour.affineModel), list);
      }
      cu.flags |= neighbour.flags & CuFlag.SixParameter;
      return;
    }
    if (constructCandidate(around, cu, toSkip)) return;
  }
  setTranslation(around, 0, towards(around, 0, 0));
  setTranslation(around, 1, around.sh.type === SliceType.B ? towards(around, 1, 0) : 0);
}

function setTranslation(around: Neighbourhood, list: i32, motion: i64): void {
  for (let point = 0; point < 3; point++) currentModel(around).point(point).set(list, motion);
}

function inheritPredictor(around: Neighbourhood, cu: CodingUnit, positions: i32, list: i32, id: i32): bool {
  for (let rest = positions; rest; rest >>= 4) {
    const neighbour = neighbourAt(around, cu, (rest & 15) - 1);
    const sourceList = neighbour.flags & CuFlag.Affine ? listTowards(neighbour, list, id) : -1;
    if (sourceList < 0) continue;
    inheritList(around, cu, list, changetype<AffineModel>(neighbour.affineModel), sourceList);
    return true;
  }
  return false;
}

function cornerPredictor(around: Neighbourhood, cu: CodingUnit, positions: i32, list: i32, id: i32): i64 {
  let motion: i64 = 0;
  for (let rest = positions; rest && !motion; rest >>= 4) {
    motion = motionTowards(neighbourAt(around, cu, (rest & 15) - 1), list, id);
  }
  return motion;
}

function findAffinePredictor(around: Neighbourhood, cu: CodingUnit, list: i32, refIdx: i32, index: i32): void {
  const model: AffineModel = currentModel(around);
  const id = i32(around.sh.reference(list, refIdx).id);
  let toSkip = index;
  if (inheritPredictor(around, cu, LEFT_GROUP, list, id) && toSkip-- === 0) return;
  if (inheritPredictor(around, cu, ABOVE_GROUP, list, id) && toSkip-- === 0) return;
  const topLeft = cornerPredictor(around, cu, TOP_LEFT, list, id);
  const topRight = cornerPredictor(around, cu, TOP_RIGHT, list, id);
  const bottomLeft = cornerPredictor(around, cu, BOTTOM_LEFT, list, id);
  model.set(list, topLeft);
  model.point(1).set(list, topRight);
  model.point(2).set(list, bottomLeft);
  if (topLeft && topRight && (bottomLeft || !cu.has(CuFlag.SixParameter)) && toSkip-- === 0) return;
  for (let point = 2; point >= 0; point--) {
    const motion = model.point(point).of(list);
    if (motion && toSkip-- === 0) {
      setTranslation(around, list, motion);
      return;
    }
  }
  setTranslation(around, list, toSkip ? 0 : temporalMotion(around, cu, list, refIdx));
}

/** Gives one list the control points of predictor `index`, rounded to the precision `shift`, towards `refIdx`. */
export function takeAffinePredictor(
  around: Neighbourhood,
  cu: CodingUnit,
  list: i32,
  refIdx: i32,
  shift: i32,
  index: i32,
): void {
  findAffinePredictor(around, cu, list, refIdx, index);
  for (let point = 0; point < 3; point++) {
    const motion: Motion = currentModel(around).point(point);
    motion.set(list, towards(around, list, refIdx) | roundVector(motion.of(list), shift));
  }
}
