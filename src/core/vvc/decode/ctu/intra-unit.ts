// The prediction modes of an intra coding unit (7.3.11.5).

import { decodeBypassBins, decodeBypassUnary } from "../../../base/cabac-reader";
import { Ctx } from "../../syntax/contexts";
import { mipContext } from "../../syntax/increments";
import {
  chromaModeOf,
  DERIVED_CHROMA_MODE,
  modeOfRemainder,
  PROBABLE_MODES,
  probableMode,
  probableModes,
} from "../../syntax/intra-modes";
import { modeForChroma } from "../../syntax/neighbourhood";
import { CodingUnit, Components, CuFlag, IntraMode, IspSplit } from "../../syntax/record";
import { decodeBypassFlag, decodeFlag, decodeTruncatedBinary } from "../bins";
import { Parser } from "../parser";

const IMPROBABLE_MODES = 61;

function decodeBdpcmMode(context: i32): u8 {
  return u8(decodeFlag(context) ? IntraMode.Vertical : IntraMode.Horizontal);
}

function decodeMatrixMode(cu: CodingUnit): void {
  cu.flags |= CuFlag.Mip | (CuFlag.MipTransposed * decodeBypassFlag());
  const log2Area = cu.log2Width + cu.log2Height;
  const isSmall = min(cu.log2Width, cu.log2Height) === 2 || log2Area === 6;
  cu.lumaMode = u8(decodeTruncatedBinary(log2Area === 4 ? 16 : isSmall ? 8 : 6));
}

function decodeDirectionalMode(parser: Parser, cu: CodingUnit): i32 {
  if (!cu.refLine) {
    if (!decodeFlag(Ctx.IntraLumaMpm)) {
      return modeOfRemainder(probableModes(parser, cu), decodeTruncatedBinary(IMPROBABLE_MODES));
    }
    if (!decodeFlag(Ctx.IntraLumaNotPlanar + i32(!cu.ispSplit))) return IntraMode.Planar;
  }
  return probableMode(probableModes(parser, cu), decodeBypassUnary(0, PROBABLE_MODES - 1));
}

function decodeLumaMode(parser: Parser, cu: CodingUnit): void {
  const sps = parser.sps;
  const longer = i32(max(cu.log2Width, cu.log2Height));
  if (sps.bdpcmEnabled && longer <= sps.maxTsLog2 && decodeFlag(Ctx.IntraBdpcmLuma)) {
    cu.flags |= CuFlag.BdpcmLuma;
    cu.lumaMode = decodeBdpcmMode(Ctx.IntraBdpcmLumaDir);
  } else if (sps.mipEnabled && decodeFlag(mipContext(parser, cu))) decodeMatrixMode(cu);
  else {
    if (sps.mrlEnabled && i32(cu.y) & parser.ctbMask && decodeFlag(Ctx.IntraLumaRefIdx)) {
      cu.refLine = u8(1 + decodeFlag(Ctx.IntraLumaRefIdx + 1));
    }
    const maySplit = sps.ispEnabled && !cu.refLine && longer > 2 && longer <= sps.maxTbLog2 && !cu.has(CuFlag.Act);
    if (maySplit && decodeFlag(Ctx.IntraSubpartitionsMode)) {
      cu.ispSplit = u8(IspSplit.Horizontal + decodeFlag(Ctx.IntraSubpartitionsSplit));
    }
    cu.lumaMode = u8(decodeDirectionalMode(parser, cu));
  }
}

function setChromaMode(parser: Parser, cu: CodingUnit, choice: i32): void {
  const chromaFormat = parser.sps.chromaFormat;
  if (!FULL_CHROMA || chromaFormat !== 3 || !cu.has(CuFlag.Mip)) {
    cu.chromaMode = u8(chromaModeOf(choice, cu.centreLumaMode, chromaFormat));
  } else if (choice === DERIVED_CHROMA_MODE) {
    cu.flags |= CuFlag.MipChroma;
    cu.chromaMode = cu.lumaMode;
  } else cu.chromaMode = u8(chromaModeOf(choice, -1, chromaFormat));
}

function decodeChromaMode(parser: Parser, cu: CodingUnit, cclmAllowed: bool): void {
  const sps = parser.sps;
  const centre = parser.lumaSummary(i32(cu.x) + (cu.width >> 1), i32(cu.y) + (cu.height >> 1));
  cu.centreLumaMode = cu.components === Components.Both ? u8(modeForChroma(cu)) : centre.mode;
  const longer = max(i32(cu.log2Width) - sps.chromaShiftX, i32(cu.log2Height) - sps.chromaShiftY);
  if (cu.has(CuFlag.Act)) setChromaMode(parser, cu, DERIVED_CHROMA_MODE);
  else if (sps.bdpcmEnabled && longer <= sps.maxTsLog2 && decodeFlag(Ctx.IntraBdpcmChroma)) {
    cu.flags |= CuFlag.BdpcmChroma;
    cu.chromaMode = decodeBdpcmMode(Ctx.IntraBdpcmChromaDir);
  } else if (sps.cclmEnabled && cclmAllowed && decodeFlag(Ctx.CclmMode)) {
    cu.chromaMode = u8(decodeFlag(Ctx.CclmModeIdx) ? IntraMode.CclmLeft + decodeBypassFlag() : IntraMode.CclmLeftTop);
  } else setChromaMode(parser, cu, decodeFlag(Ctx.IntraChromaPredMode) ? decodeBypassBins(2) : DERIVED_CHROMA_MODE);
}

export function decodeIntraModes(parser: Parser, cu: CodingUnit, cclmAllowed: bool): void {
  if (FULL_CHROMA && parser.sps.actEnabled && cu.components === Components.Both) {
    cu.flags |= CuFlag.Act * decodeFlag(Ctx.CuActEnabled);
  }
  if (cu.components & Components.Luma) decodeLumaMode(parser, cu);
  if (cu.components & Components.Chroma) decodeChromaMode(parser, cu, cclmAllowed);
}
