// The prediction of an inter or IBC coding unit (7.3.11.5, 7.3.11.8).

import { decodeBypassUnary } from "../../../base/cabac-reader";
import { takeAffinePredictor } from "../../motion/affine-candidates";
import { commitModel, currentModel } from "../../motion/affine-model";
import { updateHistory, updateIbcHistory } from "../../motion/history";
import { chooseRefinements, isWeighted } from "../../motion/merge";
import { addMvd, mvX, mvY, packBcwIdx, packMv, refIdxOf, roundMv } from "../../motion/motion";
import { BLOCK_VECTOR, blockVectorCandidate, predictMv } from "../../motion/predictors";
import { mayNotHaveSif } from "../../motion/sif";
import { towards } from "../../motion/temporal";
import { Ctx } from "../../syntax/context-variables";
import { neighboursWith } from "../../syntax/increments";
import { Node } from "../../syntax/partition";
import { CodingUnit, CuFlag } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { readBin, readBypassFlag, readIndex, readLimitedExpGolomb } from "../bins";
import { Parser } from "../parser";
import { readMerge, startAffine } from "./merge-unit";

const BOTH_LISTS = 3;
/** AmvrShift for quarter, half and whole samples. */
const QUARTER_SAMPLE = 2;
const HALF_SAMPLE = 3;
const WHOLE_SAMPLE = 4;

function readMvdComponent(isNonzero: i32, exceedsOne: i32): i32 {
  if (!isNonzero) return 0;
  const size = exceedsOne ? 2 + readLimitedExpGolomb(1, 15, 17) : 1;
  return readBypassFlag() ? -size : size;
}

/** mvd_coding() (7.3.11.8) */
function readMvd(parser: Parser): i64 {
  const hasX = readBin(parser, Ctx.AbsMvdGreater0);
  const hasY = readBin(parser, Ctx.AbsMvdGreater0);
  const largeX = hasX ? readBin(parser, Ctx.AbsMvdGreater1) : 0;
  const largeY = hasY ? readBin(parser, Ctx.AbsMvdGreater1) : 0;
  const x = readMvdComponent(hasX, largeX);
  return packMv(x, readMvdComponent(hasY, largeY));
}

/** inter_pred_idc, as a bit for each list. */
function readLists(parser: Parser, cu: CodingUnit): i32 {
  if (parser.sh.slice_type !== SliceType.B) return 1;
  const log2Area = i32(cu.log2Width) + i32(cu.log2Height);
  if (log2Area > 5 && readBin(parser, Ctx.InterPredIdc + 7 - ((1 + log2Area) >> 1))) return BOTH_LISTS;
  return 1 + readBin(parser, Ctx.InterPredIdc + 5);
}

function readRefIdx(parser: Parser, count: i32): i32 {
  if (count <= 1 || !readBin(parser, Ctx.RefIdx)) return 0;
  return 1 + readIndex(parser, Ctx.RefIdx + 1, count - 2);
}

/** How many vectors each list has: 1, or the control points of an affine unit. */
function readModel(parser: Parser, cu: CodingUnit): i32 {
  if (!parser.sps.affine_enabled_flag || min(cu.log2Width, cu.log2Height) < 4) return 1;
  if (!readBin(parser, Ctx.InterAffine + neighboursWith(parser, cu, CuFlag.Affine | CuFlag.SbTmvp))) return 1;
  startAffine(parser, cu);
  if (!parser.sps.six_param_affine_enabled_flag || !readBin(parser, Ctx.CuAffineType)) return 2;
  cu.flags |= CuFlag.SixParameter;
  return 3;
}

function readPrecision(parser: Parser, isAffine: bool): i32 {
  const isEnabled = isAffine ? parser.sps.affine_amvr_enabled_flag : parser.sps.amvr_enabled_flag;
  if (!isEnabled || !readBin(parser, Ctx.Amvr + i32(isAffine))) return QUARTER_SAMPLE;
  if (isAffine) return WHOLE_SAMPLE * readBin(parser, Ctx.AmvrPrecisionIdx + 2);
  return readBin(parser, Ctx.AmvrPrecisionIdx) ? readCoarsePrecision(parser) : HALF_SAMPLE;
}

/** One sample or four. */
function readCoarsePrecision(parser: Parser): i32 {
  return WHOLE_SAMPLE + 2 * readBin(parser, Ctx.AmvrPrecisionIdx + 1);
}

/** bcw_idx, in its place in list 0's motion. */
function readBcw(parser: Parser, cu: CodingUnit): i64 {
  if (!parser.sps.bcw_enabled_flag || !cu.motion.isBi || cu.log2Width + cu.log2Height < 8) return 0;
  if (isWeighted(parser, cu.motion) || !readBin(parser, Ctx.BcwIdx)) return 0;
  return packBcwIdx(decodeBypassUnary(1, parser.sh.noBackwardPrediction ? 4 : 2));
}

/** The differences of the second and third control points are coded on top of the first's. */
function addAffineDifferences(parser: Parser, list: i32, points: i32, shift: i32): void {
  const first = load<i64>(parser.difference(list, 0));
  for (let point = 0; point < points; point++) {
    const motion = currentModel(parser).point(point);
    const own = point ? load<i64>(parser.difference(list, point)) : 0;
    motion.set(list, addMvd(addMvd(motion.of(list), first, shift), own, shift));
  }
}

/**
 * Adds the differences to their predictors (8.5.2.1). `predictors` has each list's mvp flag; `cu.motion` names the
 * references.
 */
function deriveCodedMotion(parser: Parser, cu: CodingUnit, points: i32, predictors: i32, shift: i32): void {
  for (let list = 0; list < 2; list++) {
    const target = cu.motion.of(list);
    const predictor = (predictors >> list) & 1;
    if (points > 1) {
      currentModel(parser).set(list, 0);
      if (!target) continue;
      takeAffinePredictor(parser, cu, list, refIdxOf(target), shift, predictor);
      addAffineDifferences(parser, list, points, shift);
    } else if (target) {
      const predicted = predictMv(parser, cu, list, refIdxOf(target), shift, predictor);
      cu.motion.set(list, addMvd(target | predicted, load<i64>(parser.difference(list, 0)), shift));
    }
  }
}

/** Reads one list's reference and differences. Returns a value that is 0 only if all the differences are. */
function readList(parser: Parser, cu: CodingUnit, list: i32, points: i32, isSymmetric: bool): i64 {
  const sh = parser.sh;
  const symmetricRefIdx = list ? sh.symmetricRefIdx1 : sh.symmetricRefIdx0;
  cu.motion.set(
    list,
    towards(parser, list, isSymmetric ? symmetricRefIdx : readRefIdx(parser, sh.referenceCount(list))),
  );
  if (list && isSymmetric) {
    const mirrored = load<i64>(parser.difference(0, 0));
    store<i64>(parser.difference(1, 0), packMv(-mvX(mirrored), -mvY(mirrored)));
    return 0;
  }
  const isZero = list !== 0 && cu.l0 !== 0 && parser.ph.mvd_l1_zero_flag;
  let any: i64 = 0;
  for (let point = 0; point < points; point++) {
    const difference = isZero ? 0 : readMvd(parser);
    store<i64>(parser.difference(list, point), difference);
    any |= difference;
  }
  return any;
}

function readCodedMotion(parser: Parser, cu: CodingUnit): void {
  const lists = readLists(parser, cu);
  const points = readModel(parser, cu);
  const mayMirror = lists === BOTH_LISTS && points === 1 && parser.sh.symmetricRefIdx0 >= 0;
  const isSymmetric = mayMirror && readBin(parser, Ctx.SymMvd) !== 0;
  let anyDifference: i64 = 0;
  let predictors = 0;
  for (let list = 0; list < 2; list++) {
    if (!((lists >> list) & 1)) continue;
    anyDifference |= readList(parser, cu, list, points, isSymmetric);
    predictors |= readBin(parser, Ctx.Mvp) << list;
  }
  const shift = anyDifference ? readPrecision(parser, points > 1) : QUARTER_SAMPLE;
  const bcw = readBcw(parser, cu);
  deriveCodedMotion(parser, cu, points, predictors, shift);
  if (points > 1) {
    currentModel(parser).l0 |= bcw;
    commitModel(parser, cu);
    return;
  }
  cu.l0 |= bcw;
  if (shift === HALF_SAMPLE) cu.flags |= CuFlag.Sif;
  if (!isSymmetric) chooseRefinements(parser, cu, CuFlag.Bdof);
}

function readMergeFlag(parser: Parser, cu: CodingUnit): bool {
  if (!cu.has(CuFlag.Skip) && !readBin(parser, Ctx.GeneralMerge)) return false;
  cu.flags |= CuFlag.Merge;
  return true;
}

export function readInterPrediction(parser: Parser, cu: CodingUnit): void {
  if (readMergeFlag(parser, cu)) readMerge(parser, cu);
  else readCodedMotion(parser, cu);
  if (cu.field) return;
  updateHistory(parser, cu);
  if (!cu.has(CuFlag.Sif)) return;
  parser.sifBlocks++;
  if (mayNotHaveSif(parser, cu, parser.sifPolicy, parser.sifPolicyEdges)) parser.sifViolations++;
}

/** Whether a block vector points at decoded samples that the IBC buffer holds (8.6.2.1). `leaf` is the unit's node. */
function isValidBlockVector(parser: Parser, cu: CodingUnit, leaf: Node): bool {
  const ctu = parser.ctu;
  // Positions wrap around the buffer, of which the half to the left of the CTU is kept.
  const kept = (128 * 128) >> parser.sps.log2CtbSize;
  const left = ctu.x - kept + ((i32(cu.x) - ctu.x + kept + (mvX(cu.l0) >> 4)) & (2 * kept - 1));
  const right = left + cu.width - 1;
  const bottom = ctu.y + ((i32(cu.y) + (mvY(cu.l0) >> 4)) & parser.ctbMask) + cu.height - 1;
  if (left < parser.run.left << parser.sps.log2CtbSize) return false;
  for (let node = parser.root; changetype<usize>(node) <= changetype<usize>(leaf); node = node.child) {
    if ((bottom < node.y && right < node.aboveEnd) || (right < node.x && bottom < node.leftEnd)) return true;
  }
  return false;
}

export function readBlockVector(parser: Parser, cu: CodingUnit, node: Node): void {
  const lastCandidate = parser.sps.maxNumIbcMergeCand - 1;
  if (readMergeFlag(parser, cu))
    cu.l0 = blockVectorCandidate(parser, cu, readIndex(parser, Ctx.MergeIdx, lastCandidate));
  else {
    const difference = readMvd(parser);
    const predicted = blockVectorCandidate(parser, cu, lastCandidate ? readBin(parser, Ctx.Mvp) : 0);
    const shift = parser.sps.amvr_enabled_flag && difference ? readCoarsePrecision(parser) : WHOLE_SAMPLE;
    cu.l0 = addMvd(BLOCK_VECTOR | roundMv(predicted, shift), difference, shift);
  }
  if (!isValidBlockVector(parser, cu, node)) parser.isDamaged = true;
  updateIbcHistory(parser, cu);
}
