// The prediction modes of an intra coding unit (7.3.11.5).

import { decodeBypassBins, decodeBypassUnary } from "../../../base/cabac-reader";
import { Ctx } from "../../syntax/context-variables";
import { mipContext } from "../../syntax/increments";
import {
  chromaModeOf,
  DERIVED_CHROMA_MODE,
  modeOfRemainder,
  PROBABLE_MODES,
  probableMode,
  probableModes,
} from "../../syntax/intra-modes";
import { modeForChroma } from "../../syntax/neighbours";
import { CodingUnit, Components, CuFlag, IntraMode, IspSplit } from "../../syntax/record";
import { readBin, readBypassFlag, readTruncatedBinary } from "../bins";
import { Parser } from "../parser";

const IMPROBABLE_MODES = 61;

function readBdpcmMode(parser: Parser, context: i32): u8 {
  return u8(readBin(parser, context) ? IntraMode.Vertical : IntraMode.Horizontal);
}

function readMatrixMode(cu: CodingUnit): void {
  cu.flags |= CuFlag.Mip | (CuFlag.MipTransposed * readBypassFlag());
  const log2Area = cu.log2Width + cu.log2Height;
  const isSmall = min(cu.log2Width, cu.log2Height) === 2 || log2Area === 6;
  cu.lumaMode = u8(readTruncatedBinary(log2Area === 4 ? 16 : isSmall ? 8 : 6));
}

function readDirectionalMode(parser: Parser, cu: CodingUnit): i32 {
  if (!cu.refLine) {
    if (!readBin(parser, Ctx.IntraLumaMpm)) {
      return modeOfRemainder(probableModes(parser, cu), readTruncatedBinary(IMPROBABLE_MODES));
    }
    if (!readBin(parser, Ctx.IntraLumaNotPlanar + i32(!cu.ispSplit))) return IntraMode.Planar;
  }
  return probableMode(probableModes(parser, cu), decodeBypassUnary(0, PROBABLE_MODES - 1));
}

function readLumaMode(parser: Parser, cu: CodingUnit): void {
  const sps = parser.sps;
  const longer = i32(max(cu.log2Width, cu.log2Height));
  if (sps.bdpcm_enabled_flag && longer <= sps.log2MaxTsSize && readBin(parser, Ctx.IntraBdpcmLuma)) {
    cu.flags |= CuFlag.BdpcmLuma;
    cu.lumaMode = readBdpcmMode(parser, Ctx.IntraBdpcmLumaDir);
  } else if (sps.mip_enabled_flag && readBin(parser, mipContext(parser, cu))) readMatrixMode(cu);
  else {
    if (sps.mrl_enabled_flag && i32(cu.y) & parser.ctbMask && readBin(parser, Ctx.IntraLumaRefIdx)) {
      cu.refLine = u8(1 + readBin(parser, Ctx.IntraLumaRefIdx + 1));
    }
    const maySplit =
      sps.isp_enabled_flag && !cu.refLine && longer > 2 && longer <= sps.log2MaxTbSize && !cu.has(CuFlag.Act);
    if (maySplit && readBin(parser, Ctx.IntraSubpartitionsMode)) {
      cu.ispSplit = u8(IspSplit.Horizontal + readBin(parser, Ctx.IntraSubpartitionsSplit));
    }
    cu.lumaMode = u8(readDirectionalMode(parser, cu));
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

function readChromaMode(parser: Parser, cu: CodingUnit, cclmAllowed: bool): void {
  const sps = parser.sps;
  const centre = parser.lumaSummary(i32(cu.x) + (cu.width >> 1), i32(cu.y) + (cu.height >> 1));
  cu.centreLumaMode = cu.components === Components.Both ? u8(modeForChroma(cu)) : centre.mode;
  const longer = max(i32(cu.log2Width) - sps.chromaShiftX, i32(cu.log2Height) - sps.chromaShiftY);
  if (cu.has(CuFlag.Act)) setChromaMode(parser, cu, DERIVED_CHROMA_MODE);
  else if (sps.bdpcm_enabled_flag && longer <= sps.log2MaxTsSize && readBin(parser, Ctx.IntraBdpcmChroma)) {
    cu.flags |= CuFlag.BdpcmChroma;
    cu.chromaMode = readBdpcmMode(parser, Ctx.IntraBdpcmChromaDir);
  } else if (sps.cclm_enabled_flag && cclmAllowed && readBin(parser, Ctx.CclmMode)) {
    cu.chromaMode = u8(
      readBin(parser, Ctx.CclmModeIdx) ? IntraMode.CclmLeft + readBypassFlag() : IntraMode.CclmLeftTop,
    );
  } else
    setChromaMode(parser, cu, readBin(parser, Ctx.IntraChromaPredMode) ? decodeBypassBins(2) : DERIVED_CHROMA_MODE);
}

export function readIntraModes(parser: Parser, cu: CodingUnit, cclmAllowed: bool): void {
  if (FULL_CHROMA && parser.sps.act_enabled_flag && cu.components === Components.Both) {
    cu.flags |= CuFlag.Act * readBin(parser, Ctx.CuActEnabled);
  }
  if (cu.components & Components.Luma) readLumaMode(parser, cu);
  if (cu.components & Components.Chroma) readChromaMode(parser, cu, cclmAllowed);
}
