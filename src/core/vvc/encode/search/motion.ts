// The search for coded motion: one vector or two, at each precision.

import { clipToI16 } from "../../../base/math";
import { BLOCK_WIDTH, blockOffset } from "../../../encode/block";
import { Coder } from "../../../encode/coder";
import { SATD_SCRATCH_BYTES } from "../../../encode/kernels/hadamard";
import { BIT } from "../../../encode/scales";
import { MotionSearch, vectorX as quartersX, vectorY as quartersY, vectorOf } from "../../../encode/search/motion";
import { MAX_REFERENCES, plan, task } from "../../../encode/state";
import { Counting } from "../../../encode/syntax/sink";
import { mvX, mvY, packMv, refIdxOf, roundMv, scaleMv } from "../../motion/motion";
import { predictMv } from "../../motion/predictors";
import { towards } from "../../motion/temporal";
import { canvasAt, LUMA_STRIDE } from "../../reconstruct/canvas";
import { Node } from "../../syntax/partition";
import { CodingUnit, CuFlag, PredMode } from "../../syntax/record";
import { effort } from "../effort";
import { mirrorSamples } from "../kernels/wide";
import { Level, searcher } from "../searcher";
import { mayUseSif } from "../sif-limit";
import { WIDE_STRIDE } from "../sizes";
import { codeDifference, codeInterPrediction, mayBeAffine, Precision } from "../syntax/inter-unit";
import { Choice, choiceOf, NO_COST } from "../units";
import { searchAffine } from "./affine";
import { lumaDistance, roughCountedCost, roughLambda, sourceAt } from "./costs";
import { differenceOf, predictLuma, shortlistTranslation, staysClean, tryShortlist } from "./inter";
import { beginUnit } from "./trial";

// In the scratch, after the room of the SATD.
const WHOLE_SEARCH = SATD_SCRATCH_BYTES;
const TARGET = WHOLE_SEARCH + ((offsetof<MotionSearch>() + 63) & ~63);
const WINDOW = TARGET + BLOCK_WIDTH * WIDE_STRIDE;

// The vector being refined, which is list 0's.
let target: usize = 0;
/** What a difference from the target does to the prediction: half as much when there are two. */
let errorShare: f32 = 1;
let reference: i64 = 0;
let firstPredictor: i64 = 0;
let secondPredictor: i64 = 0;
let bestVector: i64 = 0;
let bestCost: f32 = 0;

export function forgetVectors(): void {
  memory.fill(searcher.foundVectors, 0, 128);
}

function toQuarters(mv: i64): i32 {
  return vectorOf(clipToI16(mvX(mv) >> 2), clipToI16(mvY(mv) >> 2));
}

function fromQuarters(quarters: i32): i64 {
  return packMv(quartersX(quarters) << 2, quartersY(quarters) << 2);
}

/** @inline */
function lengthOf(difference: i64): i32 {
  return 64 - clz(abs(mvX(difference))) - clz(abs(mvY(difference)));
}

/** Gives list 0 a vector, from the nearer predictor. */
function setVector(choice: Choice, mv: i64): void {
  const first = differenceOf(mv, firstPredictor, choice.shift);
  const second = differenceOf(mv, secondPredictor, choice.shift);
  const takesSecond = lengthOf(second) < lengthOf(first);
  choice.l0 = reference | mv;
  choice.mvp_l0_flag = u8(takesSecond);
  choice.setDifference(0, takesSecond ? second : first);
}

/** Starts on a vector towards a reference, at a precision. */
function aim(cu: CodingUnit, refIdx: i32, shift: Precision): void {
  choiceOf(cu).shift = u8(shift);
  choiceOf(cu).flags = shift === Precision.Half ? CuFlag.Sif : 0;
  reference = towards(searcher, 0, refIdx);
  firstPredictor = predictMv(searcher, cu, 0, refIdx, shift, 0);
  secondPredictor = predictMv(searcher, cu, 0, refIdx, shift, 1);
  bestCost = NO_COST;
}

function tryVector(cu: CodingUnit, mv: i64): f32 {
  const choice = choiceOf(cu);
  setVector(choice, mv);
  // With no difference there is no flag for the precision, which is then a quarter.
  if (choice.shift !== Precision.Quarter && !choice.difference(0)) return NO_COST;
  if (max(abs(mvX(mv)), abs(mvY(mv))) > plan().searchRange << 4) return NO_COST;
  predictLuma(cu, choice.l0, 0, choice.flags);
  codeDifference<Counting>(choice.difference(0));
  const cost = roughCountedCost() + lumaDistance(cu, target) * errorShare;
  if (cost < bestCost) {
    bestCost = cost;
    bestVector = mv;
  }
  return cost;
}

/** Tries the four neighbours of the best vector and the corner between the better two, for as long as it moves. */
function refine(cu: CodingUnit, rounds: i32): void {
  const step = 1 << i32(choiceOf(cu).shift);
  for (let centre = ~bestVector; rounds > 0 && centre !== bestVector && bestCost < NO_COST; rounds--) {
    centre = bestVector;
    const x = mvX(centre);
    const y = mvY(centre);
    const dx = tryVector(cu, packMv(x - step, y)) < tryVector(cu, packMv(x + step, y)) ? -step : step;
    const dy = tryVector(cu, packMv(x, y - step)) < tryVector(cu, packMv(x, y + step)) ? -step : step;
    if (centre !== bestVector) tryVector(cu, packMv(x + dx, y + dy));
  }
}

/** Offers the shortlist the best vector, if there is one. */
function shortlistVector(cu: CodingUnit): void {
  if (bestCost >= NO_COST) return;
  const choice = choiceOf(cu);
  setVector(choice, bestVector);
  if (choice.l1) {
    shortlistTranslation(cu);
    return;
  }
  codeDifference<Counting>(choice.difference(0));
  const error = bestCost - roughCountedCost();
  codeInterPrediction<Counting>(cu);
  choice.roughCost = error + roughCountedCost();
  if (staysClean(cu)) searcher.shortlist.offer(choice);
}

function searchWholeSamples(level: Level, cu: CodingUnit, refIdx: i32, coder: Coder): MotionSearch {
  const search = changetype<MotionSearch>(searcher.scratch + WHOLE_SEARCH);
  search.source = coder.source + blockOffset(0, i32(cu.x) - coder.x, i32(cu.y) - coder.y);
  search.reference = task().reference(refIdx);
  search.x = cu.x;
  search.y = cu.y;
  search.width = cu.width;
  search.height = cu.height;
  search.predictor = toQuarters(firstPredictor);
  search.lambda = i32(roughLambda * f32(BIT * 16));
  search.scratch = searcher.scratch + WINDOW;
  search.start(searcher.pps.wraparoundOffset);
  search.trySeed(search.predictor);
  search.trySeed(toQuarters(secondPredictor));
  search.trySeed(toQuarters(level.hint(refIdx)));
  if (refIdx === 0) search.trySeed(0);
  else {
    const distance = searcher.poc - search.reference.poc;
    search.trySeed(toQuarters(scaleMv(level.hint(0), 1, distance)));
  }
  const isPoor = f32(search.cost) > roughLambda * f32((cu.width * cu.height * BIT) >> (2 + effort().refinements));
  if (isPoor && i32(cu.log2Width + cu.log2Height) >= 10 - effort().refinements && refIdx <= effort().refinements) {
    search.scatter(min(cu.width + cu.height, 16 << effort().refinements));
  }
  return search;
}

/** Finds a vector in each reference, and leaves it as the level's hint. */
function searchReferences(level: Level, cu: CodingUnit, coder: Coder): void {
  const shape = 4 * (i32(cu.log2Height) - 3) + i32(cu.log2Width) - 3;
  const place = (i32(cu.y) & 56) + ((i32(cu.x) & 56) >> 3);
  const flags = searcher.foundVectors + 8 * shape;
  const found = searcher.foundVectors + 128 + (64 * shape + place) * 4 * MAX_REFERENCES;
  const isKnown = ((load<u64>(flags) >> u64(place)) & 1) !== 0;
  let leastWhole = i32.MAX_VALUE;
  for (let refIdx = 0; refIdx < searcher.sh.referencesL0; refIdx++) {
    aim(cu, refIdx, Precision.Quarter);
    let start = fromQuarters(load<i32>(found + 4 * refIdx));
    let rounds = 0;
    if (!isKnown) {
      const search = searchWholeSamples(level, cu, refIdx, coder);
      start = fromQuarters(search.descend());
      leastWhole = min(leastWhole, search.cost);
      rounds = effort().refinements;
      if (search.cost - leastWhole > (leastWhole >> 4) * rounds) {
        level.setHint(refIdx, start);
        store<i32>(found + 4 * refIdx, toQuarters(start));
        continue;
      }
    }
    bestVector = start;
    tryVector(cu, start);
    if (rounds && firstPredictor !== start) tryVector(cu, firstPredictor);
    if (bestCost < searcher.shortlist.leastCost * 1.15) refine(cu, rounds);
    level.setHint(refIdx, bestVector);
    store<i32>(found + 4 * refIdx, toQuarters(bestVector));
    shortlistVector(cu);
  }
  store<u64>(flags, load<u64>(flags) | (u64(1) << u64(place)));
}

/** AMVR. Half samples bring the smoother filter with them, so they are looked at more closely. */
function searchPrecisions(cu: CodingUnit, best: i64): void {
  for (let shift: i32 = Precision.Half; shift <= Precision.Four; shift += shift - 2) {
    if (shift === Precision.Half && !mayUseSif(cu)) continue;
    aim(cu, refIdxOf(best), shift);
    const rounded = roundMv(best, shift);
    if (shift === Precision.Four && rounded !== roundMv(best, Precision.Whole)) break;
    if (shift === Precision.Whole && !effort().pairs && rounded !== roundMv(best, Precision.Half)) break;
    tryVector(cu, rounded);
    if (shift === Precision.Half && effort().refinements > 1 && bestCost < searcher.shortlist.leastCost * 1.1)
      refine(cu, 1);
    shortlistVector(cu);
  }
}

/** Makes the target what the other prediction should be, given this one. */
function aimBeside(cu: CodingUnit, motion: i64, flags: i32): void {
  predictLuma(cu, motion, 0, flags);
  target = searcher.scratch + TARGET;
  mirrorSamples(target, sourceAt(0, cu.x, cu.y), canvasAt(searcher, 0, cu.x, cu.y), LUMA_STRIDE, cu.width, cu.height);
}

/** List 1 has no difference, so it takes the predictor that goes best with the best single vector. */
function chooseSecondList(cu: CodingUnit, best: i64): void {
  const choice = choiceOf(cu);
  let least = NO_COST;
  aimBeside(cu, best, 0);
  for (let option = 0, last: i64 = 0; option < 2 * searcher.sh.referencesL1; option++) {
    const refIdx = option >> 1;
    const motion = towards(searcher, 1, refIdx) | predictMv(searcher, cu, 1, refIdx, Precision.Quarter, option & 1);
    if (motion === last) continue;
    last = motion;
    predictLuma(cu, motion, 0, 0);
    const cost = lumaDistance(cu, target) / 2 + roughLambda * f32(refIdx * BIT);
    if (cost >= least) continue;
    least = cost;
    choice.l1 = motion;
    choice.mvp_l1_flag = u8(option & 1);
  }
}

function searchPair(level: Level, cu: CodingUnit, best: i64): void {
  chooseSecondList(cu, best);
  aimBeside(cu, choiceOf(cu).l1, 0);
  errorShare = 0.5;
  let bestRefIdx = refIdxOf(best);
  let least = NO_COST;
  for (let refIdx = 0; refIdx < searcher.sh.referencesL0 && effort().refinements > 1; refIdx++) {
    aim(cu, refIdx, Precision.Quarter);
    const cost = tryVector(cu, level.hint(refIdx)) + roughLambda * f32(refIdx * BIT);
    if (cost < least) bestRefIdx = refIdx;
    least = min(least, cost);
  }
  aim(cu, bestRefIdx, Precision.Quarter);
  tryVector(cu, level.hint(bestRefIdx));
  refine(cu, effort().refinements);
  shortlistVector(cu);
}

export function searchMotion(level: Level, node: Node, coder: Coder): void {
  const cu = beginUnit(level, node, PredMode.Inter);
  const shortlist = searcher.shortlist;
  target = sourceAt(0, cu.x, cu.y);
  errorShare = 1;
  level.isOnCanvas = false;
  shortlist.open(effort().mergeTrials);
  searchReferences(level, cu, coder);
  if (!shortlist.count) return;
  const best = shortlist.at(0).l0;
  if (shortlist.leastCost < level.roughCost * (effort().pairs ? f32(1.15) : f32(1.03))) {
    searchPrecisions(cu, best);
    if (effort().pairs) searchPair(level, cu, best);
    if (effort().subblocks > 1 && mayBeAffine(cu) && node.mttDepth < 2) searchAffine(cu, best);
  }
  tryShortlist(level, node);
}
