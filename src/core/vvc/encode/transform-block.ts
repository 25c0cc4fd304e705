// The transform block at hand, as the quantisers and the writer of levels see it. Its sides are at least 4, so its
// subblocks, here called groups, are 4x4.

import { lowBits } from "../../base/math";
import { clearCell, diagonalTable } from "../syntax/coefficient-contexts";
import { Ctx } from "../syntax/context-variables";
import { CodingUnit, CuFlag } from "../syntax/record";
import { nextSubblock, placeOf, subblockScan } from "../syntax/scans";
import { searcher } from "./searcher";
import { stream } from "./stream";

export function prepareGroupScans(scans: usize): void {
  for (let shape = 0; shape < 16; shape++) {
    const lastColumn = lowBits(shape & 3);
    const lastRow = lowBits(shape >> 2);
    for (let index = 0, group = 0; index < (lastColumn + 1) * (lastRow + 1); index++) {
      store<u8>(scans + 64 * shape + index, group);
      group = nextSubblock(group, lastColumn, lastRow);
    }
  }
  memory.copy(scans + 16 * 64, scans + 10 * 64, 16);
}

export let blockIsChroma: bool = false;
export let blockLog2Width = 0;
export let blockLog2Height = 0;
/** The part that may hold coefficients. */
export let log2CodedWidth = 0;
export let log2CodedHeight = 0;
export let groupScan: usize = 0;
/** A group's places, in the form of `placeOf`. */
export let placeScan: usize = 0;
export let diagonals: usize = 0;

export function describeBlock(cu: CodingUnit, cIdx: i32): void {
  blockIsChroma = cIdx > 0;
  blockLog2Width = i32(cu.units.log2Width) - i32(blockIsChroma);
  blockLog2Height = i32(cu.units.log2Height) - i32(blockIsChroma);
  const keepsHalf = cu.has(CuFlag.Sbt) && !blockIsChroma && max(blockLog2Width, blockLog2Height) <= 5;
  log2CodedWidth = min(blockLog2Width, keepsHalf ? 4 : 5);
  log2CodedHeight = min(blockLog2Height, keepsHalf ? 4 : 5);
  groupScan = stream.groupScans + 64 * (log2CodedWidth - 2 + 4 * (log2CodedHeight - 2));
  placeScan = subblockScan(2, 2);
  diagonals = diagonalTable(blockIsChroma);
}

/** The place of the first coefficient of a group, which is given as x + 8 * y. */
/** @inline */
export function originOf(group: i32): i32 {
  return placeOf((group & 7) << 2, (group >> 3) << 2);
}

/** The variable of a group's sb_coded_flag. `coded` has a bit for each group that is. */
/** @inline */
export function groupContext(coded: u64, group: i32): i32 {
  return Ctx.SbCoded + 2 * i32(blockIsChroma) + i32(((coded >> u64(group)) & 0x102) !== 0);
}

/** Leaves the grid of contexts empty after the levels listed between two addresses. */
export function clearGrid(first: usize, end: usize): void {
  for (let entry = first; entry < end; entry += 4) clearCell(searcher.grid + load<u16>(entry));
}

/** AbsLevelPass1. */
/** @inline */
export function firstPassLevel(level: i32): i32 {
  return min(level, 4 + (level & 1));
}
