// The prediction of an inter unit (7.3.11.5, 7.3.11.7, 7.3.11.8).

import { codeBypass } from "../../../encode/syntax/sink";
import { mvX, mvY, refIdxOf } from "../../motion/motion";
import { Ctx } from "../../syntax/context-variables";
import { neighboursWith } from "../../syntax/increments";
import { CodingUnit, CuFlag } from "../../syntax/record";
import { searcher } from "../searcher";
import { Choice, choiceOf, MergeKind } from "../units";
import { codeExpGolomb, codeFlag, codeIndex } from "./bins";

/** AmvrShift. */
export enum Precision {
  Quarter = 2,
  Half = 3,
  Whole = 4,
  Four = 6,
}

export function mayPartition(cu: CodingUnit): bool {
  return searcher.sps.gpm_enabled_flag && abs(i32(cu.log2Width) - i32(cu.log2Height)) < 3;
}

/** merge_data (7.3.11.7) */
function codeMerge<Sink>(cu: CodingUnit, choice: Choice): void {
  const sps = searcher.sps;
  const kind = i32(choice.kind);
  const index = i32(choice.index);
  if (sps.affine_enabled_flag) {
    const context = Ctx.MergeSubblock + neighboursWith(searcher, cu, CuFlag.Affine | CuFlag.SbTmvp);
    if (codeFlag<Sink>(context, kind === MergeKind.Subblock)) {
      codeIndex<Sink>(Ctx.MergeSubblockIdx, index, searcher.ph.maxNumSubblockMergeCand - 1);
      return;
    }
  }
  const isCoded = !cu.has(CuFlag.Skip);
  const mayCombine = sps.ciip_enabled_flag && isCoded;
  if (mayCombine || mayPartition(cu)) codeFlag<Sink>(Ctx.RegularMerge + i32(isCoded), kind <= MergeKind.Offset);
  if (kind > MergeKind.Offset) {
    if (mayCombine && mayPartition(cu)) codeFlag<Sink>(Ctx.Ciip, kind === MergeKind.Combined);
  } else if (sps.mmvd_enabled_flag) codeFlag<Sink>(Ctx.MmvdMerge, kind === MergeKind.Offset);

  if (kind === MergeKind.Offset) {
    codeFlag<Sink>(Ctx.MmvdCand, index > 0);
    codeIndex<Sink>(Ctx.MmvdDistanceIdx, choice.mmvd_distance_idx, 7);
    codeBypass<Sink>(choice.mmvd_direction_idx, 2);
  } else if (kind === MergeKind.Geometric) {
    const second = i32(choice.secondIndex);
    codeBypass<Sink>(choice.partition, 6);
    codeIndex<Sink>(Ctx.MergeIdx, index, sps.maxNumGpmMergeCand - 1);
    codeIndex<Sink>(Ctx.MergeIdx, second - i32(second > index), sps.maxNumGpmMergeCand - 2);
  } else codeIndex<Sink>(Ctx.MergeIdx, index, sps.maxNumMergeCand - 1);
}

function codeDifferenceComponent<Sink>(cIdx: i32): void {
  if (abs(cIdx) > 1) codeExpGolomb<Sink>(abs(cIdx) - 2, 1, 15, 17);
  if (cIdx) codeBypass<Sink>(i32(cIdx < 0), 1);
}

/** mvd_coding (7.3.11.8) */
export function codeDifference<Sink>(difference: i64): void {
  const x = mvX(difference);
  const y = mvY(difference);
  codeFlag<Sink>(Ctx.AbsMvdGreater0, x !== 0);
  codeFlag<Sink>(Ctx.AbsMvdGreater0, y !== 0);
  if (x) codeFlag<Sink>(Ctx.AbsMvdGreater1, abs(x) > 1);
  if (y) codeFlag<Sink>(Ctx.AbsMvdGreater1, abs(y) > 1);
  codeDifferenceComponent<Sink>(x);
  codeDifferenceComponent<Sink>(y);
}

function codeRefIdx<Sink>(motion: i64): void {
  const count = searcher.sh.referencesL0;
  const refIdx = refIdxOf(motion);
  if (count > 1 && codeFlag<Sink>(Ctx.RefIdx, refIdx > 0)) codeIndex<Sink>(Ctx.RefIdx + 1, refIdx - 1, count - 2);
}

function codePrecision<Sink>(shift: Precision): void {
  if (!codeFlag<Sink>(Ctx.Amvr, shift !== Precision.Quarter)) return;
  if (!codeFlag<Sink>(Ctx.AmvrPrecisionIdx, shift !== Precision.Half)) return;
  codeFlag<Sink>(Ctx.AmvrPrecisionIdx + 1, shift === Precision.Four);
}

export function mayBeAffine(cu: CodingUnit): bool {
  return searcher.sps.affine_enabled_flag && min(cu.log2Width, cu.log2Height) >= 4;
}

/** How many vectors each list has. */
export function pointCount(flags: i32): i32 {
  return flags & CuFlag.SixParameter ? 3 : flags & CuFlag.Affine ? 2 : 1;
}

/** A unit with one list uses list 0. */
function codeMotion<Sink>(cu: CodingUnit, choice: Choice): void {
  const log2Area = i32(cu.log2Width) + i32(cu.log2Height);
  const points = pointCount(choice.flags);
  if (!codeFlag<Sink>(Ctx.InterPredIdc + 7 - ((1 + log2Area) >> 1), choice.l1 !== 0)) {
    codeFlag<Sink>(Ctx.InterPredIdc + 5, false);
  }
  if (mayBeAffine(cu)) {
    const context = Ctx.InterAffine + neighboursWith(searcher, cu, CuFlag.Affine | CuFlag.SbTmvp);
    if (codeFlag<Sink>(context, points > 1)) codeFlag<Sink>(Ctx.CuAffineType, points > 2);
  }
  codeRefIdx<Sink>(choice.l0);
  for (let point = 0; point < points; point++) codeDifference<Sink>(choice.difference(point));
  codeFlag<Sink>(Ctx.Mvp, choice.mvp_l0_flag !== 0);
  if (choice.l1) {
    codeRefIdx<Sink>(choice.l1);
    codeFlag<Sink>(Ctx.Mvp, choice.mvp_l1_flag !== 0);
  }
  if (points === 1 && choice.difference(0)) codePrecision<Sink>(choice.shift);
}

export function codeInterPrediction<Sink>(cu: CodingUnit): void {
  const choice = choiceOf(cu);
  const isMerged = (choice.flags & CuFlag.Merge) !== 0;
  if (!cu.has(CuFlag.Skip)) codeFlag<Sink>(Ctx.GeneralMerge, isMerged);
  if (isMerged) codeMerge<Sink>(cu, choice);
  else codeMotion<Sink>(cu, choice);
}
