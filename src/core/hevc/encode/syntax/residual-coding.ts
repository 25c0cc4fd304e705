// residual_coding() (7.3.8.11)
import { encodeBypassBins } from "../../../base/cabac-writer";
import { floorLog2 } from "../../../base/math";
import { Writing } from "../../../encode/syntax/sink";
import { Ctx } from "../../syntax/context-variables";
import { SCANS_4X4, subBlockScan } from "../../syntax/scans";
import {
  codedNeighbours,
  codedSubBlockContext,
  dcContext,
  FLAGGED_LEVELS,
  GROUP_BYTES,
  Levels,
  levelContextSet,
  nextRiceParameter,
  significanceBase,
  significancePattern,
  significantLevels,
  writeLastPosition,
} from "../transform-block";
import { codeExpGolomb, writeBin, writeBinInline } from "./bins";

/** coeff_abs_level_remaining (9.3.3.11) */
function writeRemainder(value: i32, rice: i32): void {
  const prefix = value >> rice;
  if (prefix < 4) {
    encodeBypassBins((((2 << prefix) - 2) << rice) | (value & ((1 << rice) - 1)), prefix + 1 + rice);
  } else {
    encodeBypassBins(15, 4);
    codeExpGolomb<Writing>(value - (4 << rice), rice + 1);
  }
}

/** Writes what follows the significance flags of a sub-block. Returns whether it flagged a level above 1. */
function writeLevels(group: usize, significant: i32, contextSet: i32): bool {
  let greater1Ctx = 1;
  let firstLarge = 0;
  let signs = 0;
  let count = 0;
  for (let left = significant; left !== 0; count++) {
    const n = floorLog2(left);
    const level = i32(load<i16>(group + usize(n << 1)));
    left ^= 1 << n;
    signs = (signs << 1) | (level >>> 31);
    if (count >= FLAGGED_LEVELS) continue;
    const isLarge = abs(level) > 1;
    writeBinInline(Ctx.Greater1 + 4 * contextSet + greater1Ctx, i32(isLarge));
    if (isLarge && firstLarge === 0) firstLarge = abs(level);
    greater1Ctx = firstLarge !== 0 ? 0 : min(greater1Ctx + 1, 3);
  }
  if (firstLarge !== 0) writeBin(Ctx.Greater2 + contextSet, i32(firstLarge > 2));
  encodeBypassBins(signs, count);
  if (firstLarge === 0 && count <= FLAGGED_LEVELS) return false;

  let rice = 0;
  let flaggedBase = 3;
  for (let left = significant, index = 0; left !== 0; index++) {
    const n = floorLog2(left);
    const level = abs(i32(load<i16>(group + usize(n << 1))));
    const base = index < FLAGGED_LEVELS ? flaggedBase : 1;
    left ^= 1 << n;
    if (level > 1) flaggedBase = 2;
    if (level < base) continue;
    writeRemainder(level - base, rice);
    rice = nextRiceParameter(rice, level);
  }
  return firstLarge !== 0;
}

export function writeResidual(levels: Levels): void {
  const log2Size = i32(levels.log2Size);
  const scan = i32(levels.scan);
  const isChroma = levels.cIdx > 0;
  const positions = subBlockScan(log2Size, scan);
  const lastGroup = levels.lastGroup;
  let group = levels.end;
  let codedMap: u64 = 0;
  let followsLarge: bool = false;
  for (let index = lastGroup; index >= 0; index--) {
    const position = i32(load<u8>(positions + usize(index)));
    const prevCsbf = codedNeighbours(codedMap, position);
    const isCoded = levels.has(index);
    const isFlagged = index > 0 && index < lastGroup;
    if (isFlagged) writeBin(codedSubBlockContext(isChroma, prevCsbf), i32(isCoded));
    if (isFlagged && !isCoded) continue;
    if (isCoded) group -= GROUP_BYTES;
    codedMap |= u64(1) << u64(position);

    const significant = isCoded ? significantLevels(group) : 0;
    const end = index === lastGroup ? floorLog2(significant) : 16;
    if (index === lastGroup) writeLastPosition(levels, position, i32(load<u8>(SCANS_4X4 + usize(16 * scan + end))));
    const pattern = significancePattern(log2Size, scan, prevCsbf);
    const base = significanceBase(log2Size, isChroma, scan, index);
    for (let n = end - 1; n > 0; n--) writeBinInline(base + i32(load<u8>(pattern + usize(n))), (significant >> n) & 1);
    const isInferred = end === 0 || (isFlagged && significant === 1);
    if (!isInferred) writeBin(index === 0 ? dcContext(isChroma) : base + i32(load<u8>(pattern)), significant & 1);
    if (isCoded) followsLarge = writeLevels(group, significant, levelContextSet(isChroma, index, followsLarge));
  }
}
