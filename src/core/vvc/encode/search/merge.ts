// The search among the modes that inherit their motion.

import { isUnchanged } from "../../../encode/search/changes";
import { addMergeOffset, buildMergeList } from "../../motion/merge";
import { MV_BITS, packMv, refIdxOf } from "../../motion/motion";
import { predictInter } from "../../reconstruct/inter";
import { Node } from "../../syntax/partition";
import { CodingUnit, CuFlag, PredMode } from "../../syntax/record";
import { effort } from "../effort";
import { Level, searcher } from "../searcher";
import { mayInherit } from "../sif-limit";
import { mayPartition } from "../syntax/inter-unit";
import { Choice, choiceOf, MergeKind, NO_COST } from "../units";
import { lambda, unitError } from "./costs";
import { deriveMotion, offerUnit, rateOnCanvas, shortlistChoice, shortlistTranslation, tryShortlist } from "./inter";
import { listPartitions } from "./partitions";
import { beginUnit } from "./trial";

function sifOf(index: i32): i32 {
  return ((searcher.candidateSif >> index) & 1) * CuFlag.Sif;
}

function isRepeat(cu: CodingUnit, index: i32): bool {
  for (let earlier = 0; earlier < index; earlier++) {
    const isSame = searcher.candidate(earlier).equals(searcher.candidate(index)) && sifOf(earlier) === sifOf(index);
    if (isSame && mayInherit(cu, earlier)) return true;
  }
  return false;
}

function inherit(choice: Choice, kind: MergeKind, index: i32): void {
  choice.copyFrom(searcher.candidate(index));
  choice.flags = CuFlag.Merge | sifOf(index);
  choice.kind = u8(kind);
  choice.index = u8(index);
}

/** Returns the best candidate, or -1 if the SIF limit bars them all. */
function listRegular(cu: CodingUnit): i32 {
  for (let index = 0, left = effort().mergeCandidates; index < searcher.sps.maxNumMergeCand && left > 0; index++) {
    if (!mayInherit(cu, index) || isRepeat(cu, index)) continue;
    left--;
    inherit(choiceOf(cu), MergeKind.Regular, index);
    shortlistTranslation(cu);
  }
  return searcher.shortlist.count ? i32(searcher.shortlist.at(0).index) : -1;
}

/** MMVD. Each direction is followed for as long as it gains, and the second base only if it is the best candidate. */
function listOffsets(cu: CodingUnit, bestIndex: i32): void {
  const choice = choiceOf(cu);
  for (let base = 0; base < 2; base++) {
    if (!mayInherit(cu, base) || (effort().offsetDistances < 3 && base !== i32(bestIndex === 1))) continue;
    for (let direction = 0; direction < 4; direction++) {
      for (let distance = 0, last = NO_COST; distance < effort().offsetDistances; distance++) {
        const step = (direction & 1 ? -4 : 4) << distance;
        inherit(choice, MergeKind.Offset, base);
        choice.mmvd_distance_idx = u8(distance);
        choice.mmvd_direction_idx = u8(direction);
        addMergeOffset(searcher, choice, direction & 2 ? packMv(0, step) : packMv(step, 0));
        const cost = shortlistTranslation(cu);
        if (cost > min(last, searcher.shortlist.leastCost * 1.15)) break;
        last = cost;
      }
    }
  }
}

function listCombined(cu: CodingUnit, index: i32): void {
  inherit(choiceOf(cu), MergeKind.Combined, index);
  choiceOf(cu).flags |= CuFlag.Ciip;
  shortlistChoice(cu);
}

function listSubblocks(cu: CodingUnit): void {
  const choice = choiceOf(cu);
  choice.kind = u8(MergeKind.Subblock);
  choice.flags = CuFlag.Merge;
  const count = cu.log2Width + cu.log2Height < 8 ? 2 : effort().subblocks > 1 ? searcher.ph.maxNumSubblockMergeCand : 3;
  for (let index = 0; index < count; index++) {
    choice.index = u8(index);
    deriveMotion(cu);
    // The list ends in candidates that stand still, and one that moves as a whole is better had by a regular merge.
    if (cu.has(CuFlag.Affine) && !cu.gradient(0).prof && !cu.gradient(1).prof) continue;
    predictInter(searcher, cu);
    rateOnCanvas(cu);
    searcher.shortlist.offer(choice);
  }
}

/** Whether the best unit so far has no residual, and costs less than `calm` 256ths of a bit for each sample. */
export function isCalm(level: Level, node: Node, calm: i32): bool {
  if (level.end === level.start || level.first.unitCount) return false;
  return level.cost < lambda * f32(calm << (node.log2Width + node.log2Height));
}

/** @inline */
function isStill(motion: i64): bool {
  return !(motion & MV_BITS) && refIdxOf(motion) <= 0;
}

/** Skips a block that has not changed, if one of its first two merge candidates stands still. */
export function takeStill(level: Level, node: Node): bool {
  const mask = searcher.ctbMask;
  if (!isUnchanged(searcher.changes, node.x & mask, node.y & mask, 1 << node.log2Width, 1 << node.log2Height))
    return false;
  const cu = beginUnit(level, node, PredMode.Inter);
  buildMergeList(searcher, cu, searcher.sps.maxNumMergeCand);
  for (let index = 0; index < 2; index++) {
    if (!mayInherit(cu, index) || !isStill(searcher.candidate(index).l0) || !isStill(searcher.candidate(index).l1))
      continue;
    inherit(choiceOf(cu), MergeKind.Regular, index);
    deriveMotion(cu);
    predictInter(searcher, cu);
    cu.flags |= CuFlag.Skip;
    level.isOnCanvas = offerUnit(level, node, cu, unitError(cu, 0) + unitError(cu, 1) + unitError(cu, 2));
    return true;
  }
  return false;
}

/** Returns whether the block is calm enough to look no further. */
export function searchMerge(level: Level, node: Node): bool {
  const tools = effort();
  let cu = beginUnit(level, node, PredMode.Inter);
  buildMergeList(searcher, cu, searcher.sps.maxNumMergeCand);
  searcher.shortlist.open(tools.mergeTrials);
  const bestIndex = listRegular(cu);
  tryShortlist(level, node);
  if (isCalm(level, node, tools.calmForMotion)) return true;
  if (!tools.offsetDistances && !tools.ciip && !tools.subblocks) return false;

  cu = beginUnit(level, node, PredMode.Inter);
  searcher.shortlist.open(tools.mergeTrials);
  if (tools.offsetDistances) listOffsets(cu, bestIndex);
  if (tools.ciip && bestIndex >= 0) listCombined(cu, bestIndex);
  if (mayPartition(cu) && cu.log2Width + cu.log2Height > 6 && node.mttDepth < 2) listPartitions(cu);
  if (tools.subblocks && cu.log2Width + cu.log2Height > 6) listSubblocks(cu);
  level.isOnCanvas = false;
  tryShortlist(level, node);
  return false;
}
