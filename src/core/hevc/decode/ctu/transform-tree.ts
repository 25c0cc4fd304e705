// transform_tree() and transform_unit() (7.3.8.8, 7.3.8.10 to 7.3.8.15).

import { chromaShiftX, chromaShiftY } from "../../../base/sequence";
import { markTransformEdges } from "../../filter/edges";
import { findIntraAvailability } from "../../reconstruct/intra-references";
import { CommandKind, IntraCommand } from "../../syntax/commands";
import { Ctx } from "../../syntax/context-variables";
import { readBin, readBinFlag } from "../bins";
import { modeOfPart, Parser, PartMode } from "../parser";
import { readChromaQpOffset, readQpDelta } from "./qp";
import { addEmptyResidual, readTransformBlock } from "./transform-block";

/** The chroma cbf flags of a node: two bits for Cb, then two for Cr. The second of each is the lower block of 4:2:2. */
const CB_FLAGS: i32 = 3;
const CR_SHIFT: i32 = 2;

/** cross_comp_pred() (7.3.8.12). Returns ResScaleVal. */
function readResScale(parser: Parser, c: i32): i32 {
  let log2_res_scale_abs_plus1 = 0;
  while (log2_res_scale_abs_plus1 < 4 && readBinFlag(parser, Ctx.ResScale + 4 * c + log2_res_scale_abs_plus1)) {
    log2_res_scale_abs_plus1++;
  }
  if (log2_res_scale_abs_plus1 === 0) return 0;
  return (1 - 2 * readBin(parser, Ctx.ResScaleSign + c)) << (log2_res_scale_abs_plus1 - 1);
}

function addIntraPrediction(parser: Parser, cIdx: i32, x: i32, y: i32, log2Size: i32, mode: i32): void {
  const command = changetype<IntraCommand>(parser.cursor);
  command.start(CommandKind.Intra, cIdx, x, y);
  command.log2Size = u8(log2Size);
  command.mode = u8(mode);
  command.isLossless = parser.cu_transquant_bypass_flag;
  command.availability = findIntraAvailability(parser, cIdx, x, y, log2Size);
  parser.cursor += offsetof<IntraCommand>();
}

/** The position and size are those of the luma that the chroma blocks cover. */
function readChromaBlocks(
  parser: Parser,
  xL: i32,
  yL: i32,
  log2SizeL: i32,
  part: i32,
  cbfChroma: i32,
  cbfLuma: bool,
): void {
  const format = parser.sps.chromaArrayType;
  const x = xL >> chromaShiftX(format);
  const log2Size = log2SizeL - chromaShiftX(format);
  const mode = modeOfPart(parser.chromaModes, part);
  const mayCross = FULL_CHROMA && parser.pps.cross_component_prediction_enabled_flag && cbfLuma;
  const crosses = mayCross && (!parser.isIntra || ((parser.derivedChromaModes >> part) & 1) !== 0);
  for (let cIdx = 1; cIdx < 3; cIdx++, cbfChroma >>= CR_SHIFT) {
    const resScaleVal = FULL_CHROMA && crosses ? readResScale(parser, cIdx - 1) : 0;
    for (let block = 0; block <= i32(format === 2); block++) {
      const y = (yL >> chromaShiftY(format)) + (block << log2Size);
      if (parser.isIntra) addIntraPrediction(parser, cIdx, x, y, log2Size, mode);
      if (((cbfChroma >> block) & 1) !== 0) readTransformBlock(parser, cIdx, x, y, log2Size, mode, resScaleVal);
      else if (resScaleVal !== 0) addEmptyResidual(parser, cIdx, x, y, log2Size, resScaleVal);
    }
  }
}

/** transform_unit() (7.3.8.10) */
function readTransformUnit(
  parser: Parser,
  x: i32,
  y: i32,
  log2Size: i32,
  part: i32,
  cbfChroma: i32,
  cbfLuma: bool,
): void {
  if ((cbfLuma || cbfChroma !== 0) && parser.pps.cu_qp_delta_enabled_flag && !parser.isCuQpDeltaCoded)
    readQpDelta(parser);
  if (FULL_CHROMA && parser.sh.cu_chroma_qp_offset_enabled_flag && cbfChroma !== 0) {
    if (!parser.cu_transquant_bypass_flag && !parser.isCuChromaQpOffsetCoded) readChromaQpOffset(parser);
  }
  const mode = modeOfPart(parser.lumaModes, part);
  if (parser.isIntra || cbfLuma) markTransformEdges(parser.ctu, x, y, 1 << log2Size);
  if (parser.isIntra) addIntraPrediction(parser, 0, x, y, log2Size, mode);
  if (cbfLuma) readTransformBlock(parser, 0, x, y, log2Size, mode, 0);

  const format = parser.sps.chromaArrayType;
  if (format === 0 || (!parser.isIntra && cbfChroma === 0 && format !== 3)) return;
  if (log2Size > 2 || format === 3) readChromaBlocks(parser, x, y, log2Size, part, cbfChroma, cbfLuma);
  // Subsampled chroma is never below 4x4, so four such luma blocks share theirs, after the last.
  else if ((x & y & 4) !== 0) readChromaBlocks(parser, x - 4, y - 4, 3, part, cbfChroma, cbfLuma);
}

function readChromaCbfs(parser: Parser, depth: i32, parent: i32, hasTwoBlocks: bool): i32 {
  let flags = 0;
  for (let shift = 0; shift <= CR_SHIFT; shift += CR_SHIFT) {
    if (((parent >> shift) & CB_FLAGS) === 0) continue;
    flags |= readBin(parser, Ctx.CbfChroma + depth) << shift;
    if (hasTwoBlocks) flags |= readBin(parser, Ctx.CbfChroma + depth) << (shift + 1);
  }
  return flags;
}

/** transform_tree() (7.3.8.8). `part` is the prediction block that an intra node lies in. */
function readNode(parser: Parser, x: i32, y: i32, log2Size: i32, depth: i32, part: i32, cbfChroma: i32): void {
  const sps = parser.sps;
  // IntraSplitFlag or interSplitFlag
  const followsParts =
    depth === 0 && parser.partMode !== PartMode.Part2Nx2N && (parser.isIntra || parser.maxTrafoDepth === 0);
  let isSplit = log2Size > sps.log2MaxTbSize || followsParts;
  if (!isSplit && log2Size > sps.log2MinTbSize && depth < parser.maxTrafoDepth) {
    isSplit = readBinFlag(parser, Ctx.SplitTransform + 5 - log2Size);
  }
  const format = sps.chromaArrayType;
  if (log2Size > 2 || format === 3)
    cbfChroma = readChromaCbfs(parser, depth, cbfChroma, format === 2 && (!isSplit || log2Size === 3));
  if (!isSplit) {
    const isImplied = !parser.isIntra && depth === 0 && cbfChroma === 0;
    const cbfLuma = isImplied || readBinFlag(parser, Ctx.CbfLuma + i32(depth === 0));
    readTransformUnit(parser, x, y, log2Size, part, cbfChroma, cbfLuma);
    return;
  }
  const half = 1 << (log2Size - 1);
  for (let child = 0; child < 4; child++) {
    readNode(
      parser,
      x + (child & 1) * half,
      y + (child >> 1) * half,
      log2Size - 1,
      depth + 1,
      depth === 0 ? child : part,
      cbfChroma,
    );
  }
}

export function readTransformTree(parser: Parser, x: i32, y: i32, log2Size: i32): void {
  readNode(parser, x, y, log2Size, 0, 0, parser.sps.chromaArrayType === 0 ? 0 : CB_FLAGS | (CB_FLAGS << CR_SHIFT));
}
