// coding_quadtree() and coding_unit() (7.3.8.4, 7.3.8.5).
import { OverlayFlags } from "../../abi/decoder";
import { decodeBypassBins, decodeTerminate } from "../../base/cabac-reader";
import { predictQp, skipContext, splitContext, storeBlock } from "../neighbours";
import { BlockFlags, SaoNeighbour } from "../record";
import { Ctx } from "../syntax/contexts";
import { SliceType } from "../syntax/slice";
import { readIntraModes, readPcmSamples } from "./intra-unit";
import { Parser, PartMode, readBin, readBinFlag } from "./parser";
import { readPredictionUnits, readSkippedUnit } from "./prediction-unit";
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
  return (isStacked ? PartMode.Part2NxnU : PartMode.PartnLx2N) + decodeBypassBins(1);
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
  const record = parser.record;
  const parentRight = (x | size) + size;
  const parentBottom = (y | size) + size;
  const isForced = size < parser.sps.ctuSize && (parentRight > record.width || parentBottom > record.height);
  const flags = (parser.isIntra ? OverlayFlags.Intra : 0) | (isForced ? OverlayFlags.BorderSplit : 0);
  parser.picture.addOverlayBlock(record.x0 + x, record.y0 + y, size, size, flags);
}

function readCodingUnit(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  const isLossless = parser.pps.transquant_bypass_enabled_flag && readBinFlag(parser, Ctx.TransquantBypass);
  parser.cu_transquant_bypass_flag = isLossless;
  let flags = isLossless ? BlockFlags.Unfiltered : 0;
  const isIntraSlice = parser.slice.slice_type === SliceType.I;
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
  if ((flags & BlockFlags.Unfiltered) !== 0)
    parser.record.sao(SaoNeighbour.Current).markUnfiltered(x, y, 1 << log2Size);
  if (OVERLAY) addToOverlay(parser, x, y, 1 << log2Size);
}

export function readCodingQuadtree(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  const record = parser.record;
  const pps = parser.pps;
  const size = 1 << log2Size;
  const depth = parser.sps.log2CtbSize - log2Size;
  // A block that crosses the picture's border is split without a flag.
  const crosses = x + size > record.width || y + size > record.height;
  const isSplit =
    log2Size > parser.sps.log2MinCbSize &&
    (crosses || readBin(parser, Ctx.SplitCu + splitContext(parser, x, y, depth)) !== 0);
  if (
    pps.cu_qp_delta_enabled_flag &&
    (isSplit ? depth === pps.diff_cu_qp_delta_depth : depth <= pps.diff_cu_qp_delta_depth)
  ) {
    parser.isCuQpDeltaCoded = false;
    parser.qpY = predictQp(record, x, y, parser.qpY);
  }
  if (FULL_CHROMA && depth <= pps.diff_cu_chroma_qp_offset_depth) parser.isCuChromaQpOffsetCoded = false;
  if (!isSplit) {
    readCodingUnit(parser, x, y, log2Size);
    return;
  }
  for (let child = 0; child < 4; child++) {
    const childX = x + (child & 1) * (size >> 1);
    const childY = y + (child >> 1) * (size >> 1);
    if (childX < record.width && childY < record.height) readCodingQuadtree(parser, childX, childY, log2Size - 1);
  }
}
