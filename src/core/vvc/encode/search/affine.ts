// The search for affine motion. The gradients of a prediction say how to move its control points to lessen its error.

import { SATD_SCRATCH_BYTES } from "../../../encode/kernels/hadamard";
import { plan } from "../../../encode/state";
import { takeAffinePredictor } from "../../motion/affine-candidates";
import { currentModel } from "../../motion/affine-model";
import { addMvd, mvX, mvY, packMv, refIdxOf, roundMv } from "../../motion/motion";
import { towards } from "../../motion/temporal";
import { canvasAt, LUMA_STRIDE } from "../../reconstruct/canvas";
import { predictInter } from "../../reconstruct/inter";
import { CodingUnit, CuFlag } from "../../syntax/record";
import { searcher } from "../searcher";
import { WIDE_STRIDE } from "../sizes";
import { solve } from "../solve";
import { Precision, pointCount } from "../syntax/inter-unit";
import { choiceOf, copyChoice, NO_COST } from "../units";
import { sourceAt } from "./costs";
import { deriveMotion, differenceOf, rateOnCanvas } from "./inter";

// In the scratch, after the room of the SATD.
const EQUATIONS = SATD_SCRATCH_BYTES;
const SLOPES = EQUATIONS + 8 * 28;
const SOLUTION = SLOPES + 8 * 12;
const SOLVER = SOLUTION + 8 * 6;
const ROUNDS = 3;

/** For each unknown, how far the samples of a cell move across and down. An unknown is one component of a point. */
function setSlopes(cu: CodingUnit, x: i32, y: i32, points: i32): void {
  const slopes = searcher.scratch + SLOPES;
  const u = f32(x) / f32(cu.width);
  const v = points === 3 ? f32(y) / f32(cu.height) : 0;
  const turn = points === 3 ? f32(0) : f32(y) / f32(cu.width);
  for (let point = 0; point < points; point++) {
    const weight = point === 0 ? f32(1) - u - v : point === 1 ? u : v;
    const cross = point ? turn : -turn;
    store<f32>(slopes + 16 * point, weight);
    store<f32>(slopes + 16 * point, cross, 4);
    store<f32>(slopes + 16 * point, -cross, 8);
    store<f32>(slopes + 16 * point, weight, 12);
  }
}

/** Adds the 4x4 cell at (`x`, `y`) of the unit. Gradients are taken at the corners between its samples. */
function addCell(cu: CodingUnit, x: i32, y: i32, count: i32): void {
  let xx = 0;
  let xy = 0;
  let yy = 0;
  let xe = 0;
  let ye = 0;
  for (let corner = 0; corner < 4; corner++) {
    const left = i32(cu.x) + x + 2 * (corner & 1);
    const top = i32(cu.y) + y + (corner & 2);
    const block = canvasAt(searcher, 0, left, top);
    const source = sourceAt(0, left, top);
    const falling = i32(load<u16>(block, LUMA_STRIDE + 2)) - i32(load<u16>(block));
    const rising = i32(load<u16>(block, 2)) - i32(load<u16>(block, LUMA_STRIDE));
    const pairs = load<u32>(source) + load<u32>(source, WIDE_STRIDE);
    const predicted = load<u32>(block) + load<u32>(block, LUMA_STRIDE);
    const error = i32((pairs & 0xffff) + (pairs >> 16) - (predicted & 0xffff) - (predicted >> 16));
    const gx = falling + rising;
    const gy = falling - rising;
    xx += gx * gx;
    xy += gx * gy;
    yy += gy * gy;
    xe += gx * error;
    ye += gy * error;
  }
  const slopes = searcher.scratch + SLOPES;
  for (let row = 0, at = searcher.scratch + EQUATIONS; row <= count; row++) {
    const across = load<f32>(slopes + 8 * row);
    const down = load<f32>(slopes + 8 * row, 4);
    const withX = row < count ? f32(xx) * across + f32(xy) * down : f32(xe);
    const withY = row < count ? f32(xy) * across + f32(yy) * down : f32(ye);
    for (let column = 0; column <= min(row, count - 1); column++, at += 8) {
      const product = withX * load<f32>(slopes + 8 * column) + withY * load<f32>(slopes + 8 * column, 4);
      store<f64>(at, load<f64>(at) + f64(product));
    }
  }
}

/** The solution is in half samples. Returns it in quarters, for a list that makes up `1 / lists` of the prediction. */
function stepOf(unknown: i32, lists: i32): i32 {
  return i32(nearest(max(min(load<f64>(searcher.scratch + SOLUTION + 8 * unknown) * f64(2 * lists), 32), -32)));
}

/** Moves list 0's points by the prediction on the canvas. Returns whether any moved. */
function movePoints(cu: CodingUnit): bool {
  const choice = choiceOf(cu);
  const points = pointCount(choice.flags);
  const lists = choice.l1 ? 2 : 1;
  memory.fill(searcher.scratch + EQUATIONS, 0, 8 * 28);
  const step = cu.width * cu.height > 512 ? 8 : 4;
  for (let y = 0; y < cu.height; y += 4) {
    for (let x = y & (step - 4); x < cu.width; x += step) {
      setSlopes(cu, x + 2, y + 2, points);
      addCell(cu, x, y, 2 * points);
    }
  }
  solve(searcher.scratch + SOLUTION, searcher.scratch + EQUATIONS, 2 * points, searcher.scratch + SOLVER);
  let moved = 0;
  for (let point = 0; point < points; point++) {
    const dx = stepOf(2 * point, lists) - (point ? stepOf(0, lists) : 0);
    const dy = stepOf(2 * point + 1, lists) - (point ? stepOf(1, lists) : 0);
    choice.setDifference(point, addMvd(choice.difference(point), packMv(dx, dy), 0));
    moved |= dx | dy;
  }
  return moved !== 0;
}

/** Rates the unit's choice, and keeps it as the shortlist's spare if it is the best so far. */
function tryModel(cu: CodingUnit): bool {
  const best = searcher.shortlist.spare;
  deriveMotion(cu);
  if (max(abs(mvX(cu.l0)), abs(mvY(cu.l0))) > plan().searchRange << 4) return false;
  predictInter(searcher, cu);
  if (rateOnCanvas(cu) >= best.roughCost) return false;
  copyChoice(best, choiceOf(cu));
  return true;
}

/** Goes on from the best model, and offers the shortlist the result. */
function descend(cu: CodingUnit): void {
  const best = searcher.shortlist.spare;
  if (best.roughCost >= NO_COST) return;
  copyChoice(choiceOf(cu), best);
  deriveMotion(cu);
  predictInter(searcher, cu);
  for (let round = 0; round < ROUNDS && movePoints(cu) && tryModel(cu); ) round++;
  searcher.shortlist.offer(best);
}

/** Starts from each predictor as it is, and from the vector of the whole block. */
function searchFourParameters(cu: CodingUnit, motion: i64): void {
  const choice = choiceOf(cu);
  const model = currentModel(searcher);
  choice.l0 = motion;
  choice.l1 = 0;
  choice.flags = CuFlag.Affine;
  for (let point = 0; point < 3; point++) choice.setDifference(point, 0);
  for (let predictor = 1; predictor >= 0; predictor--) {
    choice.mvp_l0_flag = u8(predictor);
    choice.mvp_l1_flag = 0;
    tryModel(cu);
  }
  choice.setDifference(0, differenceOf(motion, model.l0, Precision.Quarter));
  choice.setDifference(1, differenceOf(model.l0, model.point(1).l0, Precision.Quarter));
  tryModel(cu);
  descend(cu);
}

/** Gives the best model a third point where its own turn and zoom put it. */
function searchSixParameters(cu: CodingUnit): void {
  const choice = choiceOf(cu);
  const model = currentModel(searcher);
  copyChoice(choice, searcher.shortlist.spare);
  deriveMotion(cu);
  const first = model.l0;
  const second = model.point(1).l0;
  const dx = (cu.gradient(0).xPerRow * cu.height) >> 7;
  const third = roundMv(packMv(mvX(first) + dx, mvY(first) + ((cu.gradient(0).yPerRow * cu.height) >> 7)), 2);
  cu.flags = choice.flags = CuFlag.Affine | CuFlag.SixParameter;
  takeAffinePredictor(searcher, cu, 0, refIdxOf(first), Precision.Quarter, choice.mvp_l0_flag);
  const shared = differenceOf(first, model.l0, Precision.Quarter);
  choice.setDifference(0, shared);
  choice.setDifference(1, differenceOf(differenceOf(second, model.point(1).l0, Precision.Quarter), shared, 0));
  choice.setDifference(2, differenceOf(differenceOf(third, model.point(2).l0, Precision.Quarter), shared, 0));
  restart(cu);
  descend(cu);
}

function restart(cu: CodingUnit): void {
  searcher.shortlist.spare.roughCost = NO_COST;
  tryModel(cu);
}

/** Adds the best of list 1's predictors to the best model. */
function searchSecondList(cu: CodingUnit): void {
  const choice = choiceOf(cu);
  copyChoice(choice, searcher.shortlist.spare);
  searcher.shortlist.spare.roughCost = NO_COST;
  for (let option = 0; option < 2 * min(searcher.sh.referencesL1, 2); option++) {
    choice.l1 = towards(searcher, 1, option >> 1);
    choice.mvp_l1_flag = u8(option & 1);
    tryModel(cu);
  }
  descend(cu);
}

/** `motion` is the best for the block as a whole. */
export function searchAffine(cu: CodingUnit, motion: i64): void {
  const shortlist = searcher.shortlist;
  shortlist.spare.roughCost = NO_COST;
  searchFourParameters(cu, motion);
  if (shortlist.spare.roughCost <= shortlist.leastCost) searchSixParameters(cu);
  if (shortlist.spare.roughCost <= shortlist.leastCost * 1.04) searchSecondList(cu);
}
