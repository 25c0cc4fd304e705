// transform_tree and transform_unit (7.3.11.9, 7.3.11.10), with the coding unit's syntax before and after them.

import { Ctx } from "../../syntax/context-variables";
import {
  CodingUnit,
  Components,
  CuFlag,
  IspSplit,
  PredMode,
  TRANSFORM_UNIT_BYTES,
  TransformUnit,
} from "../../syntax/record";
import { readBin } from "../bins";
import { Parser } from "../parser";
import { readChromaQpOffset, readQpDelta } from "./qp";
import { Spread } from "./residual";
import { readTransformBlock } from "./transform-block";

const CB = 2;
const CR = 4;

/** Appends an uncoded transform unit that covers the coding unit. */
export function addUnit(parser: Parser, cu: CodingUnit): TransformUnit {
  const unit = changetype<TransformUnit>(parser.reserve(TRANSFORM_UNIT_BYTES));
  if (cu.unitCount++ === 0) cu.units = unit;
  unit.x = cu.x;
  unit.y = cu.y;
  unit.log2Width = cu.log2Width;
  unit.log2Height = cu.log2Height;
  unit.components = cu.components;
  unit.coded = 0;
  unit.transformSkip = 0;
  unit.jointMode = 0;
  unit.aboveEnd = cu.aboveEnd;
  unit.leftEnd = cu.leftEnd;
  return unit;
}

/** Appends a strip across the coding unit, `offset` samples in and `1 << log2Size` thick. */
function addStrip(parser: Parser, cu: CodingUnit, isHorizontal: bool, offset: i32, log2Size: i32): TransformUnit {
  const unit = addUnit(parser, cu);
  if (isHorizontal) {
    unit.y += u16(offset);
    unit.log2Height = u8(log2Size);
    if (offset) unit.aboveEnd = cu.x + u16(cu.width);
  } else {
    unit.x += u16(offset);
    unit.log2Width = u8(log2Size);
    if (offset) unit.leftEnd = cu.y + u16(cu.height);
  }
  return unit;
}

/** Halves a block until it fits the largest transform. */
function addTiles(
  parser: Parser,
  cu: CodingUnit,
  x: i32,
  y: i32,
  log2Width: i32,
  log2Height: i32,
  aboveEnd: i32,
  leftEnd: i32,
): void {
  if (max(log2Width, log2Height) <= parser.sps.log2MaxTbSize) {
    const unit = addUnit(parser, cu);
    unit.x = u16(x);
    unit.y = u16(y);
    unit.log2Width = u8(log2Width);
    unit.log2Height = u8(log2Height);
    unit.aboveEnd = u16(aboveEnd);
    unit.leftEnd = u16(leftEnd);
  } else if (log2Width > log2Height) {
    addTiles(parser, cu, x, y, log2Width - 1, log2Height, aboveEnd, leftEnd);
    addTiles(parser, cu, x + (1 << (log2Width - 1)), y, log2Width - 1, log2Height, aboveEnd, y + (1 << log2Height));
  } else {
    addTiles(parser, cu, x, y, log2Width, log2Height - 1, aboveEnd, leftEnd);
    addTiles(parser, cu, x, y + (1 << (log2Height - 1)), log2Width, log2Height - 1, x + (1 << log2Width), leftEnd);
  }
}

function readChromaFlags(parser: Parser, cu: CodingUnit): i32 {
  const usesBdpcm = cu.has(CuFlag.BdpcmChroma);
  const cb = readBin(parser, Ctx.TuCbCoded + i32(usesBdpcm));
  return CB * cb + CR * readBin(parser, Ctx.TuCrCoded + (usesBdpcm ? 2 : cb));
}

/** What follows the coded flags of a transform unit. `luma` and `chroma` differ only for intra subpartitions. */
function readUnitData(parser: Parser, cu: CodingUnit, luma: TransformUnit, chroma: TransformUnit, coded: i32): Spread {
  const isHuge = max(cu.log2Width, cu.log2Height) > 6;
  const codedChroma = coded & (CB | CR);
  if (parser.awaitsQpDelta && (coded || isHuge) && cu.components & Components.Luma) readQpDelta(parser);
  if (parser.awaitsChromaOffsets && (codedChroma || isHuge) && cu.components & Components.Chroma) {
    readChromaQpOffset(parser);
  }
  if (
    codedChroma &&
    parser.sps.joint_cbcr_enabled_flag &&
    (cu.predMode === PredMode.Intra || codedChroma === (CB | CR))
  ) {
    const increment = (coded & CB) + (coded >> 2) - 1;
    if (readBin(parser, Ctx.TuJointCbcrResidual + increment)) chroma.jointMode = u8(increment ? increment : 3);
  }
  luma.coded = u8(coded & 1);
  chroma.coded |= u8(codedChroma);
  let spread = coded & 1 ? readTransformBlock(parser, cu, luma, 0) : 0;
  if (coded & CB) spread |= readTransformBlock(parser, cu, chroma, 1);
  if (coded & CR && chroma.jointMode !== 2) spread |= readTransformBlock(parser, cu, chroma, 2);
  return spread;
}

/** transform_unit() (7.3.11.10) */
function readTransformUnit(parser: Parser, cu: CodingUnit, unit: TransformUnit): Spread {
  let coded = cu.components & Components.Chroma ? readChromaFlags(parser, cu) : 0;
  if (cu.components & Components.Luma) {
    const isPlainIntra = cu.predMode === PredMode.Intra && !cu.has(CuFlag.Act);
    const hasFlag = coded !== 0 || isPlainIntra || i32(max(cu.log2Width, cu.log2Height)) > parser.sps.log2MaxTbSize;
    coded |= hasFlag ? readBin(parser, Ctx.TuYCoded + i32(cu.has(CuFlag.BdpcmLuma))) : 1;
  }
  return readUnitData(parser, cu, unit, unit, coded);
}

function readSubpartitions(parser: Parser, cu: CodingUnit): Spread {
  const isHorizontal = cu.ispSplit === IspSplit.Horizontal;
  const log2Count = cu.log2Width + cu.log2Height === 5 ? 1 : 2;
  const log2Size = i32(isHorizontal ? cu.log2Height : cu.log2Width) - log2Count;
  const last = (1 << log2Count) - 1;
  for (let part = 0; part <= last; part++) {
    addStrip(parser, cu, isHorizontal, part << log2Size, log2Size).components = u8(Components.Luma);
  }
  const hasChroma = cu.components === Components.Both;
  if (hasChroma) addUnit(parser, cu).components = u8(Components.Chroma);

  let spread = Spread.AllowsLfnst | Spread.BarsMts;
  let unit = cu.units;
  if (min(unit.log2Width, unit.log2Height) < 2) spread |= Spread.BarsLfnst;
  let history = 0;
  for (let part = 0; part <= last; part++, unit = unit.next) {
    const chromaFlags = hasChroma && part === last ? readChromaFlags(parser, cu) : 0;
    const lumaFlag = part < last || history ? readBin(parser, Ctx.TuYCoded + 2 + (history & 1)) : 1;
    history = (history << 1) | lumaFlag;
    spread |= readUnitData(parser, cu, unit, chromaFlags ? unit.next : unit, chromaFlags | lumaFlag);
  }
  return spread;
}

function readSubblockTransform(parser: Parser, cu: CodingUnit): void {
  const isQuarter = max(cu.log2Width, cu.log2Height) >= 4 && readBin(parser, Ctx.CuSbtQuad) !== 0;
  const shrink = isQuarter ? 2 : 1;
  let isHorizontal = i32(cu.log2Height) - shrink >= 2;
  if (isHorizontal && i32(cu.log2Width) - shrink >= 2) {
    const increment = cu.log2Width === cu.log2Height ? 0 : cu.log2Width < cu.log2Height ? 1 : 2;
    isHorizontal = readBin(parser, Ctx.CuSbtHorizontal + increment) !== 0;
  }
  const isSecond = readBin(parser, Ctx.CuSbtPos) !== 0;
  cu.flags |= CuFlag.Sbt | (isHorizontal ? CuFlag.SbtHorizontal : 0) | (isSecond ? CuFlag.SbtSecond : 0);
  const log2Whole = i32(isHorizontal ? cu.log2Height : cu.log2Width);
  const offset = isSecond ? (1 << log2Whole) - (1 << (log2Whole - shrink)) : 0;
  addStrip(parser, cu, isHorizontal, offset, log2Whole - shrink);
}

function mayUseSubblockTransform(parser: Parser, cu: CodingUnit): bool {
  if (cu.predMode !== PredMode.Inter || !parser.sps.sbt_enabled_flag || cu.has(CuFlag.Ciip)) return false;
  return i32(max(cu.log2Width, cu.log2Height)) <= parser.sps.log2MaxTbSize;
}

function mayUseLfnst(parser: Parser, cu: CodingUnit): bool {
  const sps = parser.sps;
  if (!sps.lfnst_enabled_flag || cu.predMode !== PredMode.Intra) return false;
  if (i32(max(cu.log2Width, cu.log2Height)) > sps.log2MaxTbSize) return false;
  if (cu.components !== Components.Chroma) return !cu.has(CuFlag.Mip) || min(cu.log2Width, cu.log2Height) >= 4;
  return min(i32(cu.log2Width) - sps.chromaShiftX, i32(cu.log2Height) - sps.chromaShiftY) >= 2;
}

function mayUseMts(parser: Parser, cu: CodingUnit): bool {
  if (cu.lfnstIdx || cu.has(CuFlag.Sbt) || max(cu.log2Width, cu.log2Height) > 5) return false;
  if (cu.predMode === PredMode.Intra) return parser.sps.explicit_mts_intra_enabled_flag;
  return cu.predMode === PredMode.Inter && parser.sps.explicit_mts_inter_enabled_flag;
}

function readTransformChoices(parser: Parser, cu: CodingUnit, spread: Spread): void {
  if ((spread & (Spread.AllowsLfnst | Spread.BarsLfnst)) === Spread.AllowsLfnst && mayUseLfnst(parser, cu)) {
    const isSeparateTree = cu.components !== Components.Both && parser.sps.chromaFormat !== 0;
    if (readBin(parser, Ctx.LfnstIdx + i32(isSeparateTree))) cu.lfnstIdx = u8(1 + readBin(parser, Ctx.LfnstIdx + 2));
  }
  if ((spread & (Spread.AllowsMts | Spread.BarsMts)) === Spread.AllowsMts && mayUseMts(parser, cu)) {
    while (cu.mtsIdx < 4 && readBin(parser, Ctx.MtsIdx + i32(cu.mtsIdx))) cu.mtsIdx++;
  }
}

/** transform_tree() (7.3.11.9), and all else that a coding unit with cu_coded_flag 1 has after its prediction. */
export function readTransformTree(parser: Parser, cu: CodingUnit): void {
  if (mayUseSubblockTransform(parser, cu) && readBin(parser, Ctx.CuSbt + i32(cu.log2Width + cu.log2Height <= 8))) {
    readSubblockTransform(parser, cu);
  } else if (!cu.ispSplit) addTiles(parser, cu, cu.x, cu.y, cu.log2Width, cu.log2Height, cu.aboveEnd, cu.leftEnd);
  if (
    FULL_CHROMA &&
    parser.sps.act_enabled_flag &&
    cu.predMode !== PredMode.Intra &&
    cu.components === Components.Both
  ) {
    cu.flags |= CuFlag.Act * readBin(parser, Ctx.CuActEnabled);
  }
  let spread = 0;
  if (cu.ispSplit) spread = readSubpartitions(parser, cu);
  else {
    let unit = cu.units;
    for (let count = i32(cu.unitCount); count > 0; count--, unit = unit.next)
      spread |= readTransformUnit(parser, cu, unit);
  }
  readTransformChoices(parser, cu, spread);
}
