// How residual_coding() (7.3.8.11) says that a block is coded, and the scaling of its levels (8.6.2, 8.6.3).

import { floorLog2 } from "../../../base/math";
import { dequantise, levelScale } from "../../../base/quantisation";
import { scaleCoefficients } from "../../kernels/residual";
import { CommandKind, Rdpcm, ResidualCommand, ResidualMethod } from "../../syntax/commands";
import { Ctx } from "../../syntax/context-variables";
import { chromaQp } from "../../syntax/quantisation";
import { INTRA_HORIZONTAL, INTRA_VERTICAL } from "../../syntax/record";
import { scalingFactor, scalingList } from "../../syntax/scaling-lists";
import { Scan, scanForIntraMode } from "../../syntax/scans";
import { RangeTools } from "../../syntax/sps";
import { readBin, readBinFlag } from "../bins";
import { Parser } from "../parser";
import { readResidual } from "./residual";

const FLAT_FACTOR: i32 = 16;

function startCommand(parser: Parser, cIdx: i32, x: i32, y: i32, log2Size: i32, resScaleVal: i32): ResidualCommand {
  const command = changetype<ResidualCommand>(parser.cursor);
  command.start(CommandKind.Residual, cIdx, x, y);
  command.log2Size = u8(log2Size);
  if (FULL_CHROMA) {
    command.resScaleVal = i8(resScaleVal);
    command.rdpcm = u8(Rdpcm.Off);
    command.isRotated = false;
  }
  return command;
}

/** For a chroma block that has only what it takes from luma. */
export function addEmptyResidual(parser: Parser, cIdx: i32, x: i32, y: i32, log2Size: i32, resScaleVal: i32): void {
  const command = startCommand(parser, cIdx, x, y, log2Size, resScaleVal);
  command.method = u8(ResidualMethod.Bypass);
  command.count = 0;
  parser.cursor = command.coefficients;
}

/** For a block that has no transform. */
function readRdpcm(parser: Parser, cIdx: i32, intraMode: i32): Rdpcm {
  if (parser.isIntra) {
    if (!parser.sps.uses(RangeTools.ImplicitRdpcm)) return Rdpcm.Off;
    if (intraMode === INTRA_HORIZONTAL) return Rdpcm.Horizontal;
    return intraMode === INTRA_VERTICAL ? Rdpcm.Vertical : Rdpcm.Off;
  }
  if (!parser.sps.uses(RangeTools.ExplicitRdpcm) || !readBinFlag(parser, Ctx.ExplicitRdpcm + i32(cIdx !== 0)))
    return Rdpcm.Off;
  return Rdpcm.Horizontal + readBin(parser, Ctx.ExplicitRdpcmDirection + i32(cIdx !== 0));
}

/** qP (8.6.2) */
function blockQp(parser: Parser, cIdx: i32): i32 {
  if (cIdx === 0) return parser.qpY + parser.sps.qpBdOffset(0);
  const sh = parser.sh;
  let offset = cIdx === 1 ? parser.pps.cb_qp_offset + sh.cb_qp_offset : parser.pps.cr_qp_offset + sh.cr_qp_offset;
  if (FULL_CHROMA && sh.cu_chroma_qp_offset_enabled_flag)
    offset += cIdx === 1 ? parser.cuQpOffsetCb : parser.cuQpOffsetCr;
  return chromaQp(parser.sps, parser.qpY, offset);
}

/** The scaling process (8.6.3), on the list of levels. */
function scaleLevels(parser: Parser, command: ResidualCommand, cIdx: i32, log2Size: i32, isSkipped: bool): void {
  const sps = parser.sps;
  const scale = levelScale(blockQp(parser, cIdx));
  const bdShift = sps.depth(cIdx) + log2Size - 5;
  const end = parser.cursor;
  const isFlat = !sps.scaling_list_enabled_flag || (isSkipped && log2Size > 2);
  if (isFlat && scale <= 32767) {
    // The flat factor is a power of two, and so comes off the shift.
    scaleCoefficients(command.coefficients, end, scale, bdShift - floorLog2(FLAT_FACTOR));
    return;
  }
  const lists = parser.pps.scaling_list_data_present_flag ? parser.pps.scalingLists : sps.scalingLists;
  const list = scalingList(lists, log2Size - 2, (parser.isIntra ? 0 : 3) + cIdx);
  let at = command.coefficients;
  do {
    const factor = select(FLAT_FACTOR, scalingFactor(list, log2Size, i32(load<u16>(at))), isFlat);
    store<i16>(at, dequantise(i32(load<i16>(at, 2)), scale * factor, bdShift), 2);
    at += 4;
  } while (at < end);
}

export function readTransformBlock(
  parser: Parser,
  cIdx: i32,
  x: i32,
  y: i32,
  log2Size: i32,
  intraMode: i32,
  resScaleVal: i32,
): void {
  const pps = parser.pps;
  const command = startCommand(parser, cIdx, x, y, log2Size, resScaleVal);
  const isLossless = parser.cu_transquant_bypass_flag;
  const maySkip =
    pps.transform_skip_enabled_flag && !isLossless && log2Size <= pps.log2_max_transform_skip_block_size_minus2 + 2;
  const transform_skip_flag = maySkip && readBinFlag(parser, Ctx.TransformSkip + i32(cIdx !== 0));
  const isUntransformed = isLossless || transform_skip_flag;
  let hidesSigns = pps.sign_data_hiding_enabled_flag && !isLossless;
  if (FULL_CHROMA && isUntransformed) {
    command.rdpcm = u8(readRdpcm(parser, cIdx, intraMode));
    command.isRotated = log2Size === 2 && parser.isIntra && parser.sps.uses(RangeTools.TransformSkipRotation);
    hidesSigns = hidesSigns && command.rdpcm === 0;
  }
  const scansByMode = log2Size === 2 || (log2Size === 3 && (cIdx === 0 || parser.sps.chromaArrayType === 3));
  const scan = parser.isIntra && scansByMode ? scanForIntraMode(intraMode) : Scan.Diagonal;
  readResidual(parser, command, scan, hidesSigns, isUntransformed);
  if (!isLossless) scaleLevels(parser, command, cIdx, log2Size, transform_skip_flag);

  let method = ResidualMethod.Dct;
  if (isUntransformed) method = isLossless ? ResidualMethod.Bypass : ResidualMethod.TransformSkip;
  else if (parser.isIntra && cIdx === 0 && log2Size === 2) method = ResidualMethod.Dst;
  else if (load<u16>(command.coefficients) === 0 && !pps.cross_component_prediction_enabled_flag)
    method = ResidualMethod.DcOnly;
  command.method = u8(method);
}
