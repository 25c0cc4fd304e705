// coding_unit() (7.3.8.5): the choice of prediction mode, and what a unit leaves behind for later ones.

import { OverlayFlags } from "../../../abi/decoder";
import { decodeTerminate } from "../../../base/cabac-reader";
import { Ctx } from "../../syntax/context-variables";
import { skipContext } from "../../syntax/increments";
import { storeBlock } from "../../syntax/neighbours";
import { BlockFlags, SaoNeighbour } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { readBinFlag, readBypassBin } from "../bins";
import { Parser, PartMode } from "../parser";
import { readPredictionUnits, readSkippedUnit } from "./inter-unit";
import { readIntraModes, readPcmSamples } from "./intra-unit";
import { readTransformTree } from "./transform-tree";

/** part_mode (9.3.3.7) of an inter coding unit. */
function readInterPartMode(parser: Parser, log2Size: i32): PartMode {
  if (readBinFlag(parser, Ctx.PartMode)) return PartMode.Part2Nx2N;
  const isStacked = readBinFlag(parser, Ctx.PartMode + 1);
  if (log2Size === parser.sps.log2MinCbSize) {
    if (isStacked) return PartMode.Part2NxN;
    return log2Size === 3 || readBinFlag(parser, Ctx.PartMode + 2) ? PartMode.PartNx2N : PartMode.PartNxN;
  }
  if (!parser.sps.amp_enabled_flag || readBinFlag(parser, Ctx.PartMode + 3)) {
    return isStacked ? PartMode.Part2NxN : PartMode.PartNx2N;
  }
  return (isStacked ? PartMode.Part2NxnU : PartMode.PartnLx2N) + readBypassBin();
}

/** Returns the block's flags. */
function readIntraUnit(parser: Parser, x: i32, y: i32, log2Size: i32): BlockFlags {
  const sps = parser.sps;
  const isSplit = log2Size === sps.log2MinCbSize && !readBinFlag(parser, Ctx.PartMode);
  parser.partMode = isSplit ? PartMode.PartNxN : PartMode.Part2Nx2N;
  if (!isSplit && log2Size <= sps.log2MaxPcmSize && log2Size >= sps.log2MinPcmSize && decodeTerminate()) {
    readPcmSamples(parser, x, y, log2Size);
    return sps.pcm_loop_filter_disabled_flag ? BlockFlags.Intra | BlockFlags.Unfiltered : BlockFlags.Intra;
  }
  // Its own transform blocks are intra neighbours of each other.
  if (parser.pps.constrained_intra_pred_flag) storeBlock(parser, x, y, log2Size, parser.qpY, BlockFlags.Intra);
  readIntraModes(parser, x, y, log2Size);
  parser.maxTrafoDepth = sps.max_transform_hierarchy_depth_intra + i32(isSplit);
  readTransformTree(parser, x, y, log2Size);
  return BlockFlags.Intra;
}

function readInterUnit(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  parser.partMode = readInterPartMode(parser, log2Size);
  const isWholeMerge = readPredictionUnits(parser, x, y, log2Size);
  if (!isWholeMerge && !readBinFlag(parser, Ctx.RootCbf)) return;
  parser.maxTrafoDepth = parser.sps.max_transform_hierarchy_depth_inter;
  readTransformTree(parser, x, y, log2Size);
}

function addToOverlay(parser: Parser, x: i32, y: i32, size: i32): void {
  const ctu = parser.ctu;
  const parentRight = (x | size) + size;
  const parentBottom = (y | size) + size;
  const isForced = size < parser.sps.ctuSize && (parentRight > ctu.width || parentBottom > ctu.height);
  const flags = (parser.isIntra ? OverlayFlags.Intra : 0) | (isForced ? OverlayFlags.BorderSplit : 0);
  parser.picture.addOverlayBlock(ctu.x + x, ctu.y + y, size, size, flags);
}

/** coding_unit() (7.3.8.5) */
export function readCodingUnit(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  const isLossless = parser.pps.transquant_bypass_enabled_flag && readBinFlag(parser, Ctx.TransquantBypass);
  parser.cu_transquant_bypass_flag = isLossless;
  let flags = isLossless ? BlockFlags.Unfiltered : 0;
  const isIntraSlice = parser.sh.slice_type === SliceType.I;
  if (!isIntraSlice && readBinFlag(parser, Ctx.Skip + skipContext(parser, x, y))) {
    parser.isIntra = false;
    readSkippedUnit(parser, x, y, 1 << log2Size);
    flags |= BlockFlags.Skipped;
  } else {
    parser.isIntra = isIntraSlice || readBinFlag(parser, Ctx.PredMode);
    if (parser.isIntra) flags |= readIntraUnit(parser, x, y, log2Size);
    else readInterUnit(parser, x, y, log2Size);
  }
  storeBlock(parser, x, y, log2Size, parser.qpY, flags);
  if ((flags & BlockFlags.Unfiltered) !== 0) parser.ctu.sao(SaoNeighbour.Current).markUnfiltered(x, y, 1 << log2Size);
  if (OVERLAY) addToOverlay(parser, x, y, 1 << log2Size);
}
