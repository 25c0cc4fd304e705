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
import { MOTION_BYTES, packMv } from "../../motion/motion";
import { isSifBarred, setSif } from "../../motion/sif";
import { fillSubblockField, findSubblockCentre, subblockDisplacement } from "../../motion/temporal";
import { Ctx } from "../../syntax/context-variables";
import { neighboursWith } from "../../syntax/increments";
import { Position } from "../../syntax/neighbours";
import { AFFINE_GRADIENT_BYTES, CodingUnit, CuFlag } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { readBin, readIndex } from "../bins";
import { Parser } from "../parser";

/** Makes room for a Motion for each block of `1 << cellLog2` samples square. */
function reserveField(parser: Parser, cu: CodingUnit, log2CellSize: i32): void {
  cu.field = parser.reserve(MOTION_BYTES << (i32(cu.log2Width) + i32(cu.log2Height) - 2 * log2CellSize));
}

export function startAffine(parser: Parser, cu: CodingUnit): void {
  cu.flags |= CuFlag.Affine;
  parser.reserve(2 * AFFINE_GRADIENT_BYTES);
  reserveField(parser, cu, 2);
}

/** merge_subblock_idx, and the candidate that it selects (8.5.5.2). */
function readSubblockMerge(parser: Parser, cu: CodingUnit): void {
  let index = readIndex(parser, Ctx.MergeSubblockIdx, parser.ph.maxNumSubblockMergeCand - 1);
  if (parser.sps.sbtmvp_enabled_flag && parser.temporalMotion) {
    const displacement = subblockDisplacement(parser, mergeNeighbour(parser, cu, Position.A1));
    if (findSubblockCentre(parser, cu, displacement) && index-- === 0) {
      cu.flags |= CuFlag.SbTmvp;
      reserveField(parser, cu, 3);
      fillSubblockField(parser, cu, displacement);
      return;
    }
  }
  startAffine(parser, cu);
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

function readMergeIdx(parser: Parser): i32 {
  return readIndex(parser, Ctx.MergeIdx, parser.sps.maxNumMergeCand - 1);
}

function readMergeWithOffset(parser: Parser, cu: CodingUnit): void {
  takeCandidate(parser, cu, parser.sps.maxNumMergeCand > 1 ? readBin(parser, Ctx.MmvdCand) : 0);
  const distance = (parser.ph.mmvd_fullpel_only_flag ? 16 : 4) << readIndex(parser, Ctx.MmvdDistanceIdx, 7);
  const direction = decodeBypassBins(2);
  const step = direction & 1 ? -distance : distance;
  addMergeOffset(parser, cu.motion, direction & 2 ? packMv(0, step) : packMv(step, 0));
}

function readGeometric(parser: Parser, cu: CodingUnit): void {
  cu.flags |= CuFlag.Gpm;
  cu.gpmPartition = u8(decodeBypassBins(6));
  const first = readIndex(parser, Ctx.MergeIdx, parser.sps.maxNumGpmMergeCand - 1);
  let second = readIndex(parser, Ctx.MergeIdx, parser.sps.maxNumGpmMergeCand - 2);
  if (second >= first) second++;
  parser.reserve(MOTION_BYTES);
  reserveField(parser, cu, 2);
  buildMergeList(parser, cu, max(first, second) + 1);
  setGeometricMotion(parser, cu, first, second);
}

/** merge_data() (7.3.11.7) */
export function readMerge(parser: Parser, cu: CodingUnit): void {
  const sps = parser.sps;
  const shorter = i32(min(cu.log2Width, cu.log2Height));
  const longer = i32(max(cu.log2Width, cu.log2Height));
  if (parser.ph.maxNumSubblockMergeCand && shorter >= 3) {
    if (readBin(parser, Ctx.MergeSubblock + neighboursWith(parser, cu, CuFlag.Affine | CuFlag.SbTmvp))) {
      readSubblockMerge(parser, cu);
      return;
    }
  }
  const isCoded = !cu.has(CuFlag.Skip);
  const mayCombine = sps.ciip_enabled_flag && isCoded && shorter + longer >= 6 && longer < 7;
  const mayPartition =
    sps.gpm_enabled_flag && parser.sh.slice_type === SliceType.B && shorter >= 3 && longer < min(shorter + 3, 7);
  if (!(mayCombine || mayPartition) || readBin(parser, Ctx.RegularMerge + i32(isCoded))) {
    const hasOffset = sps.mmvd_enabled_flag && readBin(parser, Ctx.MmvdMerge) !== 0;
    if (hasOffset) readMergeWithOffset(parser, cu);
    else takeCandidate(parser, cu, readMergeIdx(parser));
    restrictBiPrediction(cu);
    chooseRefinements(parser, cu, hasOffset ? CuFlag.Bdof : CuFlag.Bdof | CuFlag.Dmvr);
  } else if (mayCombine && (!mayPartition || readBin(parser, Ctx.Ciip))) {
    cu.flags |= CuFlag.Ciip;
    cu.ciipWeight = u8(ciipWeightOf(parser, cu));
    takeCandidate(parser, cu, readMergeIdx(parser));
    parser.ctu.hasIntra = true;
  } else readGeometric(parser, cu);
}
