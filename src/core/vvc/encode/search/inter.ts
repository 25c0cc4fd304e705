// From the Choice of an inter unit to its motion, as a decoder derives it, and to its rough and its full cost.

import { rightmostVector } from "../../../encode/refresh";
import { BIT } from "../../../encode/scales";
import { Counting } from "../../../encode/syntax/sink";
import { takeAffineCandidate, takeAffinePredictor } from "../../motion/affine-candidates";
import { commitModel, currentModel } from "../../motion/affine-model";
import { setGeometricMotion } from "../../motion/geometric";
import { buildMergeList, ciipWeightOf, mergeNeighbour } from "../../motion/merge";
import { addMvd, MOTION_BYTES, mvX, mvY, packMv, refIdxOf } from "../../motion/motion";
import { fillSubblockField, findSubblockCentre, subblockDisplacement } from "../../motion/temporal";
import { useSif } from "../../reconstruct/compensate";
import { predictInter } from "../../reconstruct/inter";
import { predictPlain } from "../../reconstruct/translation";
import { AFFINE_MODEL_BYTES, Position } from "../../syntax/neighbours";
import { Node } from "../../syntax/partition";
import {
  AFFINE_GRADIENT_BYTES,
  CODING_UNIT_BYTES,
  CodingUnit,
  CuFlag,
  PredMode,
  TransformUnit,
} from "../../syntax/record";
import { effort } from "../effort";
import { Level, searcher } from "../searcher";
import { codeUnit } from "../syntax/coding-unit";
import { codeInterPrediction, Precision, pointCount } from "../syntax/inter-unit";
import {
  addTransformUnit,
  Choice,
  choiceOf,
  copyCells,
  copyChoice,
  finishUnit,
  MergeKind,
  modelOf,
  NO_COST,
  reserve,
  rewindUnits,
} from "../units";
import { countedCost, errorOf, lambda, roughCountedCost, roughError, unitError } from "./costs";
import { codeResidual } from "./residual";
import { beginUnit } from "./trial";

/** @inline */
export function differenceOf(mv: i64, predictor: i64, shift: i32): i64 {
  return packMv((mvX(mv) - mvX(predictor)) >> shift, (mvY(mv) - mvY(predictor)) >> shift);
}

function beginAffine(cu: CodingUnit): void {
  cu.flags |= CuFlag.Affine;
  reserve(2 * AFFINE_GRADIENT_BYTES + AFFINE_MODEL_BYTES);
  cu.field = reserve(cu.width * cu.height);
}

/** The model leaves the neighbours' pool again, until the unit is committed. */
function finishAffine(cu: CodingUnit): void {
  commitModel(searcher, cu);
  searcher.nextAffineModel -= AFFINE_MODEL_BYTES;
  copyCells(modelOf(cu), searcher.nextAffineModel, AFFINE_MODEL_BYTES);
}

function deriveSubblockMerge(cu: CodingUnit, choice: Choice): void {
  let index = i32(choice.index);
  if (searcher.temporalMotion) {
    const displacement = subblockDisplacement(searcher, mergeNeighbour(searcher, cu, Position.A1));
    if (findSubblockCentre(searcher, cu, displacement) && index-- === 0) {
      cu.flags |= CuFlag.SbTmvp;
      cu.field = reserve((cu.width * cu.height) >> 2);
      fillSubblockField(searcher, cu, displacement);
      return;
    }
  }
  beginAffine(cu);
  takeAffineCandidate(searcher, cu, index);
  finishAffine(cu);
}

function deriveAffineMotion(cu: CodingUnit, choice: Choice): void {
  const model = currentModel(searcher);
  beginAffine(cu);
  model.l1 = 0;
  for (let list = 0; list < 2 && choice.of(list); list++) {
    const predictor = i32(list ? choice.mvp_l1_flag : choice.mvp_l0_flag);
    takeAffinePredictor(searcher, cu, list, refIdxOf(choice.of(list)), Precision.Quarter, predictor);
  }
  for (let point = 0; point < pointCount(choice.flags); point++) {
    const moved = addMvd(model.point(point).l0, choice.difference(0), Precision.Quarter);
    model.point(point).l0 = point ? addMvd(moved, choice.difference(point), Precision.Quarter) : moved;
  }
  finishAffine(cu);
}

function deriveGeometricMotion(cu: CodingUnit, choice: Choice): void {
  cu.gpmPartition = choice.partition;
  reserve(MOTION_BYTES);
  cu.field = reserve(cu.width * cu.height);
  buildMergeList(searcher, cu, i32(max(choice.index, choice.secondIndex)) + 1);
  setGeometricMotion(searcher, cu, choice.index, choice.secondIndex);
}

/** The unit must be the last of the record. It loses any residual. */
export function deriveMotion(cu: CodingUnit): void {
  const choice = choiceOf(cu);
  rewindUnits(changetype<usize>(cu) + CODING_UNIT_BYTES);
  cu.flags = choice.flags;
  cu.field = 0;
  cu.motion.copyFrom(choice);
  if (choice.kind === MergeKind.Subblock) deriveSubblockMerge(cu, choice);
  else if (choice.kind === MergeKind.Geometric) deriveGeometricMotion(cu, choice);
  else if (choice.kind === MergeKind.Combined) cu.ciipWeight = u8(ciipWeightOf(searcher, cu));
  else if (cu.has(CuFlag.Affine)) deriveAffineMotion(cu, choice);
}

/** Puts a luma prediction of the unit's block on the canvas. */
export function predictLuma(cu: CodingUnit, l0: i64, l1: i64, flags: i32): void {
  const second = (l0 ^ l1) & ~0xff ? l1 : 0;
  useSif(searcher, (flags & CuFlag.Sif) !== 0);
  predictPlain(searcher, false, cu.x, cu.y, cu.width, cu.height, l0, second, l0, second);
}

/** Gives the unit's choice the rough cost of the prediction on the canvas, and returns that. */
export function rateOnCanvas(cu: CodingUnit): f32 {
  codeInterPrediction<Counting>(cu);
  choiceOf(cu).roughCost = roughCountedCost() + roughError(cu, 0);
  return choiceOf(cu).roughCost;
}

/** Whether intra refresh lets the unit have its choice's vectors, which are in sixteenths of a sample. */
export function staysClean(cu: CodingUnit): bool {
  const choice = choiceOf(cu);
  return (max(mvX(choice.l0), mvX(choice.l1)) + 3) >> 2 <= rightmostVector(cu.x, cu.width);
}

/** Offers the shortlist a choice whose block moves as a whole. Returns its rough cost. */
export function shortlistTranslation(cu: CodingUnit): f32 {
  const choice = choiceOf(cu);
  if (!staysClean(cu)) return NO_COST;
  predictLuma(cu, choice.l0, choice.l1, choice.flags);
  rateOnCanvas(cu);
  searcher.shortlist.offer(choice);
  return choice.roughCost;
}

/** The same for any choice. */
export function shortlistChoice(cu: CodingUnit): void {
  deriveMotion(cu);
  predictInter(searcher, cu);
  rateOnCanvas(cu);
  searcher.shortlist.offer(choiceOf(cu));
}

function beginTrial(level: Level, node: Node, choice: Choice): CodingUnit {
  const cu = beginUnit(level, node, PredMode.Inter);
  copyChoice(choiceOf(cu), choice);
  deriveMotion(cu);
  return cu;
}

/** `cost` is all but that of the unit's own syntax. */
export function offerUnit(level: Level, node: Node, cu: CodingUnit, cost: f32): bool {
  codeUnit<Counting>(cu, node);
  choiceOf(cu).splits = level.splits;
  finishUnit(cu);
  return level.offer(cost + countedCost());
}

/** A transform unit that is the first or the last `1 / (1 << shrink)` of its coding unit. */
function placeSubblock(cu: CodingUnit, tu: TransformUnit, flags: i32, shrink: i32): void {
  const isHorizontal = (flags & CuFlag.SbtHorizontal) !== 0;
  const isSecond = (flags & CuFlag.SbtSecond) !== 0;
  tu.log2Width = cu.log2Width - u8(isHorizontal ? 0 : shrink);
  tu.log2Height = cu.log2Height - u8(isHorizontal ? shrink : 0);
  tu.x = cu.x + u16(isSecond ? cu.width - (1 << i32(tu.log2Width)) : 0);
  tu.y = cu.y + u16(isSecond ? cu.height - (1 << i32(tu.log2Height)) : 0);
}

function partError(tu: TransformUnit, cIdx: i32): f32 {
  return errorOf(cIdx, tu.x, tu.y, 1 << i32(tu.log2Width), 1 << i32(tu.log2Height));
}

/** Codes only the half or quarter that has most of the luma error beyond its share, if that is much. */
function trySubblockTransform(level: Level, node: Node, choice: Choice, lumaError: f32, error: f32): void {
  const cu = beginTrial(level, node, choice);
  const tu = addTransformUnit(cu);
  let most = lumaError * 0.15;
  let best = -1;
  for (let option = 0; option < 8; option++) {
    placeSubblock(cu, tu, (option & 3) * CuFlag.SbtHorizontal, 1 + (option >> 2));
    if (min(tu.log2Width, tu.log2Height) < 3) continue;
    const excess = partError(tu, 0) - lumaError / f32(i32(2) << (option >> 2));
    if (excess > most) best = option;
    most = max(most, excess);
  }
  if (best < 0) return;
  cu.flags |= CuFlag.Sbt | ((best & 3) * CuFlag.SbtHorizontal);
  placeSubblock(cu, tu, cu.flags, 1 + (best >> 2));
  let cost = error;
  for (let cIdx = 0; cIdx < 3; cIdx++) cost += codeResidual(cu, cIdx, partError(tu, cIdx));
  if (tu.coded) offerUnit(level, node, cu, cost);
}

export function isBusyCtu(node: Node, error: f32): bool {
  return node.log2Width + node.log2Height === 12 && error > lambda * f32(effort().busyForCtu << 12);
}

/** Offers the level a choice with no residual, and with one. */
function tryInterChoice(level: Level, node: Node, choice: Choice): void {
  let cu = beginTrial(level, node, choice);
  predictInter(searcher, cu);
  const luma = unitError(cu, 0);
  const cb = unitError(cu, 1);
  const cr = unitError(cu, 2);
  const error = luma + cb + cr;
  const isCombined = cu.has(CuFlag.Ciip);
  if (!isCombined) {
    if (cu.has(CuFlag.Merge)) cu.flags |= CuFlag.Skip;
    level.isOnCanvas = offerUnit(level, node, cu, error);
    if (isBusyCtu(node, error)) return;
    cu = beginTrial(level, node, choice);
  } else level.isOnCanvas = false;
  const tu = addTransformUnit(cu);
  const cost = error + codeResidual(cu, 0, luma) + codeResidual(cu, 1, cb) + codeResidual(cu, 2, cr);
  if (tu.coded && offerUnit(level, node, cu, cost)) level.isOnCanvas = true;
  const isClose = cost < level.cost * 1.05 && luma > lambda * f32(BIT * 40);
  if (searcher.sps.sbt_enabled_flag && !isCombined && isClose) {
    const before = level.cost;
    trySubblockTransform(level, node, choice, luma, error);
    if (level.cost < before) level.isOnCanvas = true;
  }
}

/** Tries those of the shortlist that are not far behind the best prediction so far. */
export function tryShortlist(level: Level, node: Node): void {
  const shortlist = searcher.shortlist;
  level.roughCost = min(level.roughCost, shortlist.leastCost);
  shortlist.trim(level.roughCost * 1.07);
  for (let index = 0; index < shortlist.count; index++) tryInterChoice(level, node, shortlist.at(index));
}
