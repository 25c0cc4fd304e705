// Codes the residual of a unit whose prediction is in the picture. The cells of its error say which blocks could get a
// level, and up to which frequency, and only that much is transformed.

import { cellAt, subtractShrunk } from "../../../encode/kernels/cells";
import { forwardDct, subtract } from "../../../encode/kernels/forward-transform";
import { measureShown, Survey } from "../../../encode/search/survey";
import { Scan } from "../../syntax/scans";
import { addLevels, blockX, blockY, log2BlockSize } from "../search/residual";
import { Searcher } from "../searcher";
import { CodingUnit, Mode } from "../units";
import { quantiseQuickly } from "./quantiser";

// Energies are in squared steps.
/** The upper half of the frequencies can give a level if the high energy of some cell passes this. */
const FULL_GATE: f32 = 7;
/** Past this, a 32x32 unit has four transform blocks. */
const SPLIT_GATE: f32 = 12;
/** An inter unit has four if one quarter has this share of the error. */
const LOPSIDED: f32 = 0.5;
/** The bits of a coded block's flag and last position, and those that a unit's first residual brings. */
const BLOCK_BITS: f32 = 3;
const UNIT_BITS: f32 = 11;

/** Sums up a square of `size` samples, at least 8. */
export function survey(ctx: Searcher, cells: usize, cIdx: i32, x: i32, y: i32, size: i32): Survey {
  return ctx.survey.take(cellAt(cells, cIdx, x, y), size, size, ctx.coder.squaredStep / ctx.quantiser(cIdx).weight);
}

/** Fills the searcher's cells with the error of a square in the picture. */
export function measureError(ctx: Searcher, cIdx: i32, x: i32, y: i32, size: i32): void {
  const first = cellAt(ctx.cells, cIdx, x, y);
  const source = ctx.sourceAt(cIdx, x, y);
  const width = ctx.shownColumns(cIdx, x, size);
  const height = ctx.shownRows(cIdx, y, size);
  measureShown(first, source, ctx.pictureAt(cIdx, x, y), ctx.picture.stride(cIdx), size, width, height);
}

/** How many times the band of frequencies worth transforming can be halved. */
function halvingsFor(error: Survey, log2Size: i32): i32 {
  if (log2Size < 4) return 0;
  if (error.isSmooth) return 2;
  return log2Size === 5 || error.highPeak < FULL_GATE ? 1 : 0;
}

/** Gives one of a unit's blocks levels if they pay, and adds them to the picture. A 4x4 block needs no `cells`. */
export function codeBlock(ctx: Searcher, unit: CodingUnit, cells: usize, cIdx: i32, part: i32, scan: Scan): void {
  const log2Size = log2BlockSize(unit, cIdx);
  const size = 1 << log2Size;
  const x = blockX(unit, cIdx, part);
  const y = blockY(unit, cIdx, part);
  let halvings = 0;
  if (log2Size > 2) {
    const error = survey(ctx, cells, cIdx, x, y, size);
    if (error.isQuiet) return;
    halvings = halvingsFor(error, log2Size);
  } else if (ctx.isHidden(x << 1, y << 1)) {
    return;
  }
  const source = ctx.sourceAt(cIdx, x, y);
  const block = ctx.pictureAt(cIdx, x, y);
  const stride = ctx.picture.stride(cIdx);
  const log2Band = log2Size - halvings;
  // The transform of a shrunken block is close to the low frequencies of the whole one's.
  if (halvings > 0) subtractShrunk(ctx.residual(0), source, block, stride, size, 1 << halvings);
  else subtract(ctx.residual(0), source, block, stride, size, size);
  forwardDct(ctx.spectrum, ctx.residual(0), log2Band, log2Band, ctx.scratch, 2 * halvings);

  const levels = unit.spareLevels;
  levels.log2Size = u8(log2Size);
  levels.cIdx = u8(cIdx);
  levels.scan = u8(scan);
  const overhead = BLOCK_BITS + (unit.coded === 0 && unit.mode !== Mode.Intra ? UNIT_BITS : 0);
  if (quantiseQuickly(levels, ctx.spectrum, log2Band, ctx.quantiser(cIdx)) <= overhead) return;
  unit.keepLevels(cIdx, part);
  addLevels(ctx, block, stride, levels, false);
}

function wantsFourBlocks(ctx: Searcher, unit: CodingUnit, cells: usize): bool {
  if (unit.log2Size === 3) return false;
  const whole = survey(ctx, cells, 0, unit.x, unit.y, unit.size);
  if (whole.isQuiet) return false;
  if (unit.log2Size === 5 && whole.highPeak > SPLIT_GATE) return true;
  const most = whole.energy * LOPSIDED;
  for (let part = 0; part < 4; part++) {
    if (survey(ctx, cells, 0, blockX(unit, 0, part), blockY(unit, 0, part), unit.size >> 1).energy > most) return true;
  }
  return false;
}

/** `cells` has the error of every component, but for chroma of 4x4. */
export function codeInterResidual(ctx: Searcher, unit: CodingUnit, cells: usize): void {
  unit.isSplit = wantsFourBlocks(ctx, unit, cells);
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const hasSmallBlocks = cIdx > 0 && unit.isSplit && unit.log2Size === 4;
    if (hasSmallBlocks && survey(ctx, cells, cIdx, unit.x >> 1, unit.y >> 1, 8).isQuiet) continue;
    for (let part = unit.splits(cIdx) ? 3 : 0; part >= 0; part--)
      codeBlock(ctx, unit, cells, cIdx, part, Scan.Diagonal);
  }
  if (unit.coded === 0) unit.isSplit = false;
}
