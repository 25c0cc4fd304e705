// The control points that a unit can take from its neighbours: by merging (8.5.5.2), or as predictors (8.5.5.7).
// Each function leaves its result in the current model.

import { Neighbour, Neighbourhood, neighbourAt, Position, unavailable } from "../syntax/neighbours";
import { CodingUnit, CuFlag } from "../syntax/record";
import { SliceType } from "../syntax/slice-header";
import { AffineModel, currentModel, inheritList } from "./affine-model";
import { mergeNeighbour } from "./merge";
import { clippedMv, Motion, mvX, mvY, refIdxOf, roundMv, roundShift, withMv } from "./motion";
import { listTowards, motionTowards } from "./predictors";
import { temporalCorner, temporalMv, towards } from "./temporal";

// Positions in the order in which they are tried.
const END = -1;
const LEFT_GROUP = memory.data<i32>([Position.A0, Position.A1, END]);
const ABOVE_GROUP = memory.data<i32>([Position.B0, Position.B1, Position.B2, END]);
const TOP_LEFT = memory.data<i32>([Position.B2, Position.B3, Position.A2, END]);
const TOP_RIGHT = memory.data<i32>([Position.B1, Position.B0, END]);
const BOTTOM_LEFT = memory.data<i32>([Position.A1, Position.A0, END]);

/** The corners that a candidate is constructed from, as bits. Bit k stands for `ctx.candidate(k)`. */
const enum Corner {
  TopLeft = 1,
  TopRight = 2,
  BottomLeft = 4,
  BottomRight = 8,
  All = 15,
}

/** The first neighbour of a sequence that merging may use and that has all of `flags`. */
function firstMergeable(ctx: Neighbourhood, cu: CodingUnit, positions: usize, flags: i32): Neighbour {
  for (let at = positions; load<i32>(at) !== END; at += 4) {
    const neighbour = mergeNeighbour(ctx, cu, load<i32>(at));
    if (neighbour !== unavailable() && (i32(neighbour.flags) & flags) === flags) return neighbour;
  }
  return unavailable();
}

/** The fourth corner of a parallelogram, opposite `opposite`, with the references of `first`. */
function completeCorner(first: i64, second: i64, opposite: i64): i64 {
  const x = mvX(first) + mvX(second) - mvX(opposite);
  return withMv(first, clippedMv(x, mvY(first) + mvY(second) - mvY(opposite)));
}

/** The top-right point of a four-parameter model that is given by its two left corners. */
function topRightFromLeft(cu: CodingUnit, top: i64, bottom: i64): i64 {
  const shift = 7 + i32(cu.log2Width) - i32(cu.log2Height);
  const x = (mvX(top) << 7) + ((mvY(bottom) - mvY(top)) << shift);
  const y = (mvY(top) << 7) - ((mvX(bottom) - mvX(top)) << shift);
  return clippedMv(roundShift(x, 7), roundShift(y, 7));
}

/** One list of a constructed candidate. */
function constructList(ctx: Neighbourhood, cu: CodingUnit, corners: i32, list: i32): bool {
  const model = currentModel(ctx);
  const refIdx = refIdxOf(ctx.candidate(ctz(corners)).of(list));
  model.set(list, 0);
  if (refIdx < 0) return false;
  for (let rest = corners & (corners - 1); rest; rest &= rest - 1) {
    if (refIdxOf(ctx.candidate(ctz(rest)).of(list)) !== refIdx) return false;
  }
  let topLeft = ctx.candidate(0).of(list);
  let topRight = ctx.candidate(1).of(list);
  let bottomLeft = ctx.candidate(2).of(list);
  const bottomRight = ctx.candidate(3).of(list);
  if (corners === Corner.All - Corner.BottomLeft) bottomLeft = completeCorner(topLeft, bottomRight, topRight);
  else if (corners === Corner.All - Corner.TopRight) topRight = completeCorner(topLeft, bottomRight, bottomLeft);
  else if (corners === Corner.All - Corner.TopLeft) topLeft = completeCorner(topRight, bottomLeft, bottomRight);
  else if (corners === Corner.TopLeft + Corner.BottomLeft) topRight = topRightFromLeft(cu, topLeft, bottomLeft);
  model.set(list, topLeft);
  model.point(1).set(list, topRight);
  model.point(2).set(list, bottomLeft);
  return true;
}

/** The corners of each constructed candidate in turn. The first four have six parameters. */
const CONSTRUCTIONS = memory.data<i32>([
  Corner.All - Corner.BottomRight,
  Corner.All - Corner.BottomLeft,
  Corner.All - Corner.TopRight,
  Corner.All - Corner.TopLeft,
  Corner.TopLeft + Corner.TopRight,
  Corner.TopLeft + Corner.BottomLeft,
]);

/** Constructed merge candidate `index` (8.5.5.6). False if there are not so many. */
function constructCandidate(ctx: Neighbourhood, cu: CodingUnit, index: i32): bool {
  ctx.candidate(0).copyFrom(firstMergeable(ctx, cu, TOP_LEFT, 0));
  ctx.candidate(1).copyFrom(firstMergeable(ctx, cu, TOP_RIGHT, 0));
  ctx.candidate(2).copyFrom(firstMergeable(ctx, cu, BOTTOM_LEFT, 0));
  const sixParameters = ctx.sps.six_param_affine_enabled_flag;
  ctx.candidate(3).l0 = temporalCorner(ctx, cu, 0, 0);
  ctx.candidate(3).l1 = ctx.sh.slice_type === SliceType.B ? temporalCorner(ctx, cu, 1, 0) : 0;
  let toSkip = index;
  for (let construction = sixParameters ? 0 : 4; construction < 6; construction++) {
    const corners = load<i32>(CONSTRUCTIONS + 4 * construction);
    const hasFirst = constructList(ctx, cu, corners, 0);
    const hasSecond = constructList(ctx, cu, corners, 1);
    if ((hasFirst || hasSecond) && toSkip-- === 0) {
      if (!hasSecond) currentModel(ctx).dropBcw();
      if (popcnt(corners) === 3) cu.flags |= CuFlag.SixParameter;
      return true;
    }
  }
  return false;
}

/** Takes affine merge candidate `index` (8.5.5.2), counted after the temporal one, and sets SixParameter. */
export function takeAffineCandidate(ctx: Neighbourhood, cu: CodingUnit, index: i32): void {
  let toSkip = index;
  if (ctx.sps.affine_enabled_flag) {
    for (let side = 0; side < 2; side++) {
      const neighbour = firstMergeable(ctx, cu, side ? ABOVE_GROUP : LEFT_GROUP, CuFlag.Affine);
      if (neighbour === unavailable() || toSkip-- > 0) continue;
      for (let list = 0; list < 2; list++) {
        inheritList(ctx, cu, list, changetype<AffineModel>(neighbour.affineModel), list);
      }
      cu.flags |= neighbour.flags & CuFlag.SixParameter;
      return;
    }
    if (constructCandidate(ctx, cu, toSkip)) return;
  }
  setTranslation(ctx, 0, towards(ctx, 0, 0));
  setTranslation(ctx, 1, ctx.sh.slice_type === SliceType.B ? towards(ctx, 1, 0) : 0);
}

function setTranslation(ctx: Neighbourhood, list: i32, motion: i64): void {
  for (let point = 0; point < 3; point++) currentModel(ctx).point(point).set(list, motion);
}

function inheritPredictor(ctx: Neighbourhood, cu: CodingUnit, positions: usize, list: i32, id: i32): bool {
  for (let at = positions; load<i32>(at) !== END; at += 4) {
    const neighbour = neighbourAt(ctx, cu, load<i32>(at));
    const sourceList = neighbour.flags & CuFlag.Affine ? listTowards(neighbour, list, id) : -1;
    if (sourceList < 0) continue;
    inheritList(ctx, cu, list, changetype<AffineModel>(neighbour.affineModel), sourceList);
    return true;
  }
  return false;
}

/** One corner of the constructed predictor (8.5.5.8), or 0. */
function cornerPredictor(ctx: Neighbourhood, cu: CodingUnit, positions: usize, list: i32, id: i32): i64 {
  let motion: i64 = 0;
  for (let at = positions; load<i32>(at) !== END && !motion; at += 4) {
    motion = motionTowards(neighbourAt(ctx, cu, load<i32>(at)), list, id);
  }
  return motion;
}

/** cpMvpListLX[index] (8.5.5.7), before rounding. */
function findAffinePredictor(ctx: Neighbourhood, cu: CodingUnit, list: i32, refIdx: i32, index: i32): void {
  const model: AffineModel = currentModel(ctx);
  const id = i32(ctx.sh.reference(list, refIdx).id);
  let toSkip = index;
  if (inheritPredictor(ctx, cu, LEFT_GROUP, list, id) && toSkip-- === 0) return;
  if (inheritPredictor(ctx, cu, ABOVE_GROUP, list, id) && toSkip-- === 0) return;
  const topLeft = cornerPredictor(ctx, cu, TOP_LEFT, list, id);
  const topRight = cornerPredictor(ctx, cu, TOP_RIGHT, list, id);
  const bottomLeft = cornerPredictor(ctx, cu, BOTTOM_LEFT, list, id);
  model.set(list, topLeft);
  model.point(1).set(list, topRight);
  model.point(2).set(list, bottomLeft);
  if (topLeft && topRight && (bottomLeft || !cu.has(CuFlag.SixParameter)) && toSkip-- === 0) return;
  for (let point = 2; point >= 0; point--) {
    const motion = model.point(point).of(list);
    if (motion && toSkip-- === 0) {
      setTranslation(ctx, list, motion);
      return;
    }
  }
  setTranslation(ctx, list, toSkip ? 0 : temporalMv(ctx, cu, list, refIdx));
}

/** Gives one list the control points of predictor `index`, rounded to the precision `shift`, towards `refIdx`. */
export function takeAffinePredictor(
  ctx: Neighbourhood,
  cu: CodingUnit,
  list: i32,
  refIdx: i32,
  shift: i32,
  index: i32,
): void {
  findAffinePredictor(ctx, cu, list, refIdx, index);
  for (let point = 0; point < 3; point++) {
    const motion: Motion = currentModel(ctx).point(point);
    motion.set(list, towards(ctx, list, refIdx) | roundMv(motion.of(list), shift));
  }
}
