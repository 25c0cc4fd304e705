// coding_unit (7.3.11.5): the choice of prediction mode, and what a unit leaves behind for later ones.

import { OverlayFlags } from "../../../abi/decoder";
import { storeCollocated, storeCollocatedField } from "../../motion/collocated";
import { Ctx } from "../../syntax/context-variables";
import { besideIntra, ibcContext, neighboursWith } from "../../syntax/increments";
import { storeNeighbour } from "../../syntax/neighbours";
import { crossesBorder, ModeType, NODE_BYTES, Node, usesDualTree } from "../../syntax/partition";
import { CODING_UNIT_BYTES, CodingUnit, Components, CuFlag, PredMode } from "../../syntax/record";
import { SliceType } from "../../syntax/slice-header";
import { readBin } from "../bins";
import { Parser } from "../parser";
import { readBlockVector, readInterPrediction } from "./inter-unit";
import { readIntraModes } from "./intra-unit";
import { readPalette } from "./palette";
import { setQps } from "./qp";
import { readTransformTree } from "./transform-tree";

export function startUnit(parser: Parser, node: Node, components: Components): CodingUnit {
  const address = parser.reserve(CODING_UNIT_BYTES);
  if (offsetof<CodingUnit>() > 64) ERROR("CodingUnit has outgrown its slot");
  if (SIMD) {
    const zeros = i32x4.splat(0);
    v128.store(address, zeros);
    v128.store(address, zeros, 16);
    v128.store(address, zeros, 32);
    v128.store(address, zeros, 48);
  } else for (let offset = 0; offset < CODING_UNIT_BYTES; offset += 8) store<u64>(address + offset, 0);
  const cu = changetype<CodingUnit>(address);
  cu.x = u16(node.x);
  cu.y = u16(node.y);
  cu.log2Width = u8(node.log2Width);
  cu.log2Height = u8(node.log2Height);
  cu.components = u8(components);
  cu.aboveEnd = u16(node.aboveEnd);
  cu.leftEnd = u16(node.leftEnd);
  cu.qtDepth = u8(node.qtDepth);
  return cu;
}

export function finishUnit(parser: Parser, cu: CodingUnit): void {
  setQps(parser, cu);
  storeNeighbour(parser, cu);
  parser.cursor = (parser.cursor + 7) & ~7;
  parser.finishUntilRoom();
  cu.next = changetype<CodingUnit>(parser.cursor);
  if (cu.predMode !== PredMode.Inter) {
    parser.ctu.hasIntra = true;
    if (cu.components & Components.Luma) storeCollocated(parser, cu.x, cu.y, cu.width, cu.height, 0, 0);
  } else if (cu.field) storeCollocatedField(parser, cu);
  else if (!cu.has(CuFlag.Dmvr)) storeCollocated(parser, cu.x, cu.y, cu.width, cu.height, cu.l0, cu.l1);
}

function readPredMode(parser: Parser, cu: CodingUnit, node: Node): PredMode {
  if (cu.components === Components.Chroma) return PredMode.Intra;
  const mayBeInter =
    parser.sh.slice_type !== SliceType.I && node.modeType !== ModeType.Intra && node.log2Width + node.log2Height > 4;
  const mayBeIbc =
    parser.sps.ibc_enabled_flag && node.modeType !== ModeType.Inter && max(node.log2Width, node.log2Height) <= 6;
  if (!mayBeInter && !mayBeIbc) return PredMode.Intra;
  const isSkipped = readBin(parser, Ctx.CuSkip + neighboursWith(parser, cu, CuFlag.Skip)) !== 0;
  if (isSkipped) cu.flags = CuFlag.Skip;
  if (!mayBeInter) return isSkipped || readBin(parser, ibcContext(parser, cu)) ? PredMode.Ibc : PredMode.Intra;
  if (!isSkipped && node.modeType === ModeType.All && readBin(parser, Ctx.PredMode + besideIntra(parser, node))) {
    return PredMode.Intra;
  }
  return mayBeIbc && readBin(parser, ibcContext(parser, cu)) ? PredMode.Ibc : PredMode.Inter;
}

function mayUsePalette(parser: Parser, cu: CodingUnit): bool {
  const sps = parser.sps;
  if (!sps.palette_enabled_flag || max(cu.log2Width, cu.log2Height) > 6) return false;
  const log2Area = i32(cu.log2Width) + i32(cu.log2Height);
  if (cu.components !== Components.Chroma) return log2Area > 4;
  return usesDualTree(parser) && log2Area - sps.chromaShiftX - sps.chromaShiftY > 4;
}

function addToOverlay(parser: Parser, cu: CodingUnit, node: Node): void {
  const parent = changetype<Node>(changetype<usize>(node) - NODE_BYTES);
  let flags = cu.predMode === PredMode.Inter ? 0 : OverlayFlags.Intra;
  if (node !== parser.root && crossesBorder(parser, parent)) flags |= OverlayFlags.BorderSplit;
  if (cu.has(CuFlag.Sif)) flags |= OverlayFlags.AlternativeFilter;
  parser.current.output.addOverlayBlock(cu.x, cu.y, cu.width, cu.height, flags);
}

/** coding_unit() (7.3.11.5) */
export function readCodingUnit(parser: Parser, node: Node, components: Components): void {
  const cu = startUnit(parser, node, components);
  cu.predMode = u8(readPredMode(parser, cu, node));
  if (cu.predMode !== PredMode.Intra) {
    if (cu.predMode === PredMode.Inter) readInterPrediction(parser, cu);
    else readBlockVector(parser, cu, node);
    if (cu.has(CuFlag.Merge) ? !cu.has(CuFlag.Skip) : readBin(parser, Ctx.CuCoded) !== 0) readTransformTree(parser, cu);
  } else if (FULL_CHROMA && mayUsePalette(parser, cu) && readBin(parser, Ctx.PredModePlt)) {
    cu.predMode = u8(PredMode.Palette);
    readPalette(parser, cu, usesDualTree(parser));
  } else {
    readIntraModes(parser, cu, node.cclmAllowed);
    readTransformTree(parser, cu);
  }
  finishUnit(parser, cu);
  if (OVERLAY && components & Components.Luma) addToOverlay(parser, cu, node);
}
