// How transform_unit() (7.3.11.10) says that one of its blocks is coded.

import { Ctx } from "../../syntax/context-variables";
import { CodingUnit, CuFlag, TransformUnit } from "../../syntax/record";
import { readBin } from "../bins";
import { Parser } from "../parser";
import { readResidual, Spread } from "./residual";
import { readSkippedResidual } from "./residual-skip";

export function readTransformBlock(parser: Parser, cu: CodingUnit, unit: TransformUnit, cIdx: i32): Spread {
  const sps = parser.sps;
  const isChroma = cIdx > 0;
  const log2Width = i32(unit.log2Width) - (isChroma ? sps.chromaShiftX : 0);
  const log2Height = i32(unit.log2Height) - (isChroma ? sps.chromaShiftY : 0);
  const longer = max(log2Width, log2Height);
  const usesBdpcm = cu.has(isChroma ? CuFlag.BdpcmChroma : CuFlag.BdpcmLuma);
  const maySkip = longer <= sps.log2MaxTsSize && !cu.has(CuFlag.Sbt) && (isChroma || !cu.ispSplit);
  const block = unit.block(cIdx);
  parser.finishUntilRoom();
  if (!usesBdpcm && !(maySkip && readBin(parser, Ctx.TransformSkip + i32(isChroma)))) {
    const keepsHalf = cu.has(CuFlag.Sbt) && sps.mts_enabled_flag && !isChroma && longer <= 5;
    return readResidual(parser, block, log2Width, log2Height, keepsHalf ? 4 : 5, isChroma);
  }
  unit.transformSkip |= u8(i32(1) << cIdx);
  if (parser.sh.ts_residual_coding_disabled_flag) readResidual(parser, block, log2Width, log2Height, 5, isChroma);
  else readSkippedResidual(parser, block, log2Width, log2Height, usesBdpcm);
  return isChroma ? Spread.BarsLfnst : Spread.BarsLfnst | Spread.BarsMts;
}
