// merge_data (7.3.11.7), and the motion that it selects.

import { SifPolicy } from "../../../abi/limits";
import { decodeBypassBins } from "../../../base/cabac-reader";
import { takeAffineCandidate } from "../../motion/affine-candidates";
import { commitModel } from "../../motion/affine-model";
import { setGeometricMotion } from "../../motion/geometric";
import {
  addMergeOffset,
  buildMergeList,
  chooseRefinements,
  ciipWeightOf,
  mergeNeighbour,
  restrictBiPrediction,
} from "../../motion/merge";
import { MOTION_BYTES, vector } from "../../motion/motion";
import { isSifBarred, setSif } from "../../motion/sif";
import { fillSubblockField, findSubblockCentre, subblockDisplacement } from "../../motion/temporal";
import { Ctx } from "../../syntax/contexts";
import { SliceType } from "../../syntax/headers";
import { neighboursWith } from "../../syntax/increments";
import { Position } from "../../syntax/neighbourhood";
import { AFFINE_GRADIENT_BYTES, CodingUnit, CuFlag } from "../../syntax/record";
import { decodeFlag, decodeIndex } from "../bins";
import { Parser } from "../parser";

/** Makes room for a Motion for each block of `1 << cellLog2` samples square. */
function reserveField(parser: Parser, cu: CodingUnit, cellLog2: i32): void {
  cu.field = parser.reserve(MOTION_BYTES << (i32(cu.log2Width) + i32(cu.log2Height) - 2 * cellLog2));
}

export function beginAffine(parser: Parser, cu: CodingUnit): void {
  cu.flags |= CuFlag.Affine;
  parser.reserve(2 * AFFINE_GRADIENT_BYTES);
  reserveField(parser, cu, 2);
}

function decodeSubblockMerge(parser: Parser, cu: CodingUnit): void {
  let index = decodeIndex(Ctx.MergeSubblockIdx, parser.ph.maxSubblockCandidates - 1);
  if (parser.sps.sbtmvpEnabled && parser.temporalMotion) {
    const displacement = subblockDisplacement(parser, mergeNeighbour(parser, cu, Position.A1));
    if (findSubblockCentre(parser, cu, displacement) && index-- === 0) {
      cu.flags |= CuFlag.SbTmvp;
      reserveField(parser, cu, 3);
      fillSubblockField(parser, cu, displacement);
      return;
    }
  }
  beginAffine(parser, cu);
  takeAffineCandidate(parser, cu, index);
  commitModel(parser, cu);
}

function takeCandidate(parser: Parser, cu: CodingUnit, index: i32): void {
  buildMergeList(parser, cu, index + 1);
  cu.motion.copyFrom(parser.candidate(index));
  if (!parser.candidateSif) return;
  setSif(cu, ((parser.droppedSifEdges ? parser.candidateLeanSif : parser.candidateSif) >> index) & 1);
  if (parser.sifPolicy === SifPolicy.Strict && !parser.droppedSifEdges && isSifBarred(parser, index)) {
    parser.sifViolations++;
  }
}

function decodeMergeIndex(parser: Parser): i32 {
  return decodeIndex(Ctx.MergeIdx, parser.sps.maxMergeCandidates - 1);
}

function decodeMergeWithOffset(parser: Parser, cu: CodingUnit): void {
  takeCandidate(parser, cu, parser.sps.maxMergeCandidates > 1 ? decodeFlag(Ctx.MmvdCand) : 0);
  const distance = (parser.ph.mmvdFullpelOnly ? 16 : 4) << decodeIndex(Ctx.MmvdDistanceIdx, 7);
  const direction = decodeBypassBins(2);
  const step = direction & 1 ? -distance : distance;
  addMergeOffset(parser, cu.motion, direction & 2 ? vector(0, step) : vector(step, 0));
}

function decodeGeometric(parser: Parser, cu: CodingUnit): void {
  cu.flags |= CuFlag.Gpm;
  cu.gpmPartition = u8(decodeBypassBins(6));
  const first = decodeIndex(Ctx.MergeIdx, parser.sps.maxGpmCandidates - 1);
  let second = decodeIndex(Ctx.MergeIdx, parser.sps.maxGpmCandidates - 2);
  if (second >= first) second++;
  parser.reserve(MOTION_BYTES);
  reserveField(parser, cu, 2);
  buildMergeList(parser, cu, max(first, second) + 1);
  setGeometricMotion(parser, cu, first, second);
}

export function decodeMerge(parser: Parser, cu: CodingUnit): void {
  const sps = parser.sps;
  const shorter = i32(min(cu.log2Width, cu.log2Height));
  const longer = i32(max(cu.log2Width, cu.log2Height));
  if (parser.ph.maxSubblockCandidates && shorter >= 3) {
    if (decodeFlag(Ctx.MergeSubblock + neighboursWith(parser, cu, CuFlag.Affine | CuFlag.SbTmvp))) {
      decodeSubblockMerge(parser, cu);
      return;
    }
  }
  const isCoded = !cu.has(CuFlag.Skip);
  const mayCombine = sps.ciipEnabled && isCoded && shorter + longer >= 6 && longer < 7;
  const mayPartition = sps.gpmEnabled && parser.sh.type === SliceType.B && shorter >= 3 && longer < min(shorter + 3, 7);
  if (!(mayCombine || mayPartition) || decodeFlag(Ctx.RegularMerge + i32(isCoded))) {
    const hasOffset = sps.mmvdEnabled && decodeFlag(Ctx.MmvdMerge) !== 0;
    if (hasOffset) decodeMergeWithOffset(parser, cu);
    else takeCandidate(parser, cu, decodeMergeIndex(parser));
    restrictBiPrediction(cu);
    chooseRefinements(parser, cu, hasOffset ? CuFlag.Bdof : CuFlag.Bdof | CuFlag.Dmvr);
  } else if (mayCombine && (!mayPartition || decodeFlag(Ctx.Ciip))) {
    cu.flags |= CuFlag.Ciip;
    cu.ciipWeight = u8(ciipWeightOf(parser, cu));
    takeCandidate(parser, cu, decodeMergeIndex(parser));
    parser.ctu.hasIntra = true;
  } else decodeGeometric(parser, cu);
}
