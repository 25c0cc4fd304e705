// prediction_unit() and mvd_coding() (7.3.8.6, 7.3.8.9), and the motion that they give.

import { decodeExpGolomb } from "../../../base/cabac-reader";
import { markMotionEdges } from "../../filter/edges";
import { storeCollocated } from "../../motion/collocated";
import { Excluded, setReference } from "../../motion/merge";
import { copyMotion, MOTION_BYTES, Motion, mvX, mvY, packMv } from "../../motion/motion";
import { predictMv } from "../../motion/predictors";
import { BlockCommand, CommandKind } from "../../syntax/commands";
import { Ctx } from "../../syntax/context-variables";
import { storeMotion } from "../../syntax/neighbours";
import { INTRA_DC } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { readBin, readBinFlag, readBypassBin } from "../bins";
import { Parser, PartMode } from "../parser";
import { readMergedMotion } from "./merge-unit";

/** For each PartMode, where the block is cut across and down, in quarters. 4 is no cut. */
const CUTS = memory.data<u8>([4, 4, 4, 2, 2, 4, 2, 2, 4, 1, 4, 3, 1, 4, 3, 4]);

/** The lists that a block uses, as bits. */
const enum Lists {
  L0 = 1,
  L1 = 2,
  Both = 3,
}

function readRefIdx(parser: Parser, count: i32): i32 {
  let refIdx = 0;
  while (refIdx < count - 1 && (refIdx < 2 ? readBin(parser, Ctx.RefIdx + refIdx) : readBypassBin()) !== 0) refIdx++;
  return refIdx;
}

/** `magnitude` is 0, 1, or 2 for anything larger. */
function readMvdComponent(magnitude: i32): i32 {
  if (magnitude === 0) return 0;
  if (magnitude === 2) magnitude += decodeExpGolomb(1);
  return readBypassBin() !== 0 ? -magnitude : magnitude;
}

/** mvd_coding() (7.3.8.9) */
function readMvd(parser: Parser): i32 {
  let x = readBin(parser, Ctx.MvdGreater0);
  let y = readBin(parser, Ctx.MvdGreater0);
  if (x !== 0) x += readBin(parser, Ctx.MvdGreater1);
  if (y !== 0) y += readBin(parser, Ctx.MvdGreater1);
  x = readMvdComponent(x);
  return packMv(x, readMvdComponent(y));
}

/** inter_pred_idc */
function readLists(parser: Parser, isSmallest: bool, depth: i32): Lists {
  if (parser.sh.slice_type === SliceType.P) return Lists.L0;
  if (!isSmallest && readBinFlag(parser, Ctx.InterPredIdc + depth)) return Lists.Both;
  return Lists.L0 + readBin(parser, Ctx.InterPredIdc + 4);
}

/** The part of prediction_unit() that codes a difference, and the motion that it gives (8.5.3.2.1). */
function readExplicitMotion(parser: Parser, x: i32, y: i32, width: i32, height: i32, depth: i32): Motion {
  const sh = parser.sh;
  const motion = parser.candidate(0);
  const lists = readLists(parser, width + height === 12, depth);
  motion.reset(INTRA_DC);
  for (let list = 0; list < 2; list++) {
    if (((lists >> list) & 1) === 0) continue;
    const refIdx = readRefIdx(parser, sh.referenceCount(list));
    const mvd = list === 1 && lists === Lists.Both && sh.mvd_l1_zero_flag ? 0 : readMvd(parser);
    const mvp = predictMv(parser, x, y, width, height, list, refIdx, readBin(parser, Ctx.MvpFlag));
    setReference(motion, sh, list, refIdx, packMv(mvX(mvp) + mvX(mvd), mvY(mvp) + mvY(mvd)));
  }
  return motion;
}

function isInRange(mv: i32, verticalRange: i32): bool {
  return u32(mvY(mv) + 4 * verticalRange) < u32(8 * verticalRange);
}

/** A block that moves as the one before it, and makes a rectangle with it, is predicted with that one. */
/** @inline */
function addInterCommand(parser: Parser, x: i32, y: i32, width: i32, height: i32, motion: Motion): void {
  const last = changetype<BlockCommand>(parser.lastInter);
  if (parser.lastInter !== 0 && last.motion.equals(motion)) {
    const toLeft = x - i32(last.x);
    const toTop = y - i32(last.y);
    const isBeside = toTop === 0 && toLeft === i32(last.width) && height === i32(last.height);
    if (isBeside || (toLeft === 0 && toTop === i32(last.height) && width === i32(last.width))) {
      last.width = u16(toLeft + width);
      last.height = u16(toTop + height);
      return;
    }
  }
  const command = changetype<BlockCommand>(parser.cursor);
  command.start(CommandKind.Inter, 0, x, y);
  command.width = u16(width);
  command.height = u16(height);
  copyMotion(command.motion, motion);
  parser.lastInter = parser.cursor;
  parser.cursor += offsetof<BlockCommand>() + MOTION_BYTES;
}

function commitMotion(parser: Parser, x: i32, y: i32, width: i32, height: i32, motion: Motion): void {
  const range = ONE_PICTURE ? i32(parser.verticalRange) : 0;
  if (ONE_PICTURE && range > 0 && !(isInRange(motion.mv(0), range) && isInRange(motion.mv(1), range)))
    parser.isDamaged = true;
  addInterCommand(parser, x, y, width, height, motion);
  markMotionEdges(parser, x, y, width, height, motion);
  storeMotion(parser, x, y, width, height, motion);
  storeCollocated(parser, x, y, width, height, motion);
}

export function readSkippedUnit(parser: Parser, x: i32, y: i32, size: i32): void {
  commitMotion(parser, x, y, size, size, readMergedMotion(parser, x, y, size, size, Excluded.None));
}

/**
 * Each prediction_unit() (7.3.8.6) of a coding unit. Returns whether the coding unit is one merged block, whose
 * rqt_root_cbf is then implied.
 */
export function readPredictionUnits(parser: Parser, xCb: i32, yCb: i32, log2Size: i32): bool {
  const size = 1 << log2Size;
  const cutX = i32(load<u8>(CUTS + usize(2 * parser.partMode))) << (log2Size - 2);
  const cutY = i32(load<u8>(CUTS + usize(2 * parser.partMode), 1)) << (log2Size - 2);
  // singleMCLFlag
  const sharesList = log2Size === 3 && parser.pps.log2ParMrgLevel > 2;
  let merge_flag: bool = false;
  for (let top = 0, height = cutY; top < size; top += height, height = size - cutY) {
    for (let left = 0, width = cutX; left < size; left += width, width = size - cutX) {
      const x = xCb + left;
      const y = yCb + top;
      let motion: Motion;
      merge_flag = readBinFlag(parser, Ctx.MergeFlag);
      if (!merge_flag) {
        motion = readExplicitMotion(parser, x, y, width, height, parser.sps.log2CtbSize - log2Size);
      } else {
        let excluded = Excluded.None;
        if (parser.partMode !== PartMode.PartNxN && left + top > 0)
          excluded = left > 0 ? Excluded.Left : Excluded.Above;
        motion = sharesList
          ? readMergedMotion(parser, xCb, yCb, size, size, Excluded.None)
          : readMergedMotion(parser, x, y, width, height, excluded);
        if (width + height === 12 && motion.refIdx(0) >= 0) motion.setList(1, 0, -1, -1);
      }
      commitMotion(parser, x, y, width, height, motion);
    }
  }
  return merge_flag && parser.partMode === PartMode.Part2Nx2N;
}
