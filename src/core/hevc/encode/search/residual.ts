// A candidate's residual, one transform block at a time: choosing its levels, and adding them to the picture.

import { copyBlock } from "../../../base/kernels/block";
import { floorLog2 } from "../../../base/math";
import { dequantise } from "../../../base/quantisation";
import { bitDepth, blockStride, isDeep, sampleBytes } from "../../../encode/block";
import { cellAt, measureCells } from "../../../encode/kernels/cells";
import { sse } from "../../../encode/kernels/distortion";
import { forwardDct, forwardDst4x4, subtract } from "../../../encode/kernels/forward-transform";
import { toleratedEnergy } from "../../../encode/search/changes";
import { addFlatResidual, addResidual } from "../../kernels/residual";
import { clearCoefficients, coefficientOffset, inverseDcOnly, inverseDct, inverseDst } from "../../kernels/transform";
import { Ctx } from "../../syntax/context-variables";
import { SCANS_4X4, Scan, subBlockScan } from "../../syntax/scans";
import { effort } from "../effort";
import { Candidate, Searcher } from "../searcher";
import { binCost } from "../syntax/bins";
import { GROUP_BYTES, Levels, significantLevels } from "../transform-block";
import { CodingUnit, Mode } from "../units";
import { quantise } from "./quantiser";

/** About the squared error, in squared steps, that quantisation leaves in each sample of a block that it codes. */
const ROUNDING_ENERGY: f32 = 0.03;

/** The size of a component's transform blocks, and where one of them lies in that component's samples of the CTU. */
/** @inline */
export function log2BlockSize(unit: CodingUnit, cIdx: i32): i32 {
  return unit.log2Size - i32(cIdx !== 0) - i32(unit.splits(cIdx));
}

/** @inline */
export function blockX(unit: CodingUnit, cIdx: i32, part: i32): i32 {
  return (unit.x + ((part & 1) << (unit.log2Size - 1))) >> i32(cIdx !== 0);
}

/** @inline */
export function blockY(unit: CodingUnit, cIdx: i32, part: i32): i32 {
  return (unit.y + ((part >> 1) << (unit.log2Size - 1))) >> i32(cIdx !== 0);
}

/** @inline */
function usesDst(unit: CodingUnit, levels: Levels): bool {
  return unit.mode === Mode.Intra && levels.log2Size === 2 && levels.cIdx === 0;
}

/**
 * Chooses the levels of one of the trial's blocks, whose prediction is made, and keeps them if they pay. Returns the
 * block's cost but for its cbf, and adds its prediction's error to the trial's.
 */
export function codeBlock(ctx: Searcher, cIdx: i32, part: i32, scan: Scan): f32 {
  const trial = ctx.trial;
  const unit = trial.unit;
  const log2Size = log2BlockSize(unit, cIdx);
  const size = 1 << log2Size;
  const x = blockX(unit, cIdx, part);
  const y = blockY(unit, cIdx, part);
  const source = ctx.sourceAt(cIdx, x, y);
  const prediction = trial.predictionAt(cIdx, x, y);
  const quantiser = ctx.quantiser(cIdx);
  const width = ctx.shownColumns(cIdx, x, size);
  const height = ctx.shownRows(cIdx, y, size);
  const padding = size * size - width * height;
  const error = sse(source, prediction, blockStride(), width, height);
  const uncodedCost = error * quantiser.weight;
  trial.error += uncodedCost;
  // The bound is on the whole block: in a fade all of a small error for each sample gathers in one coefficient.
  if (error < quantiser.stepEnergy) return uncodedCost;
  if (size > 8 && effort().surveysErrors && error < toleratedEnergy(ctx.coder) * f32((size * size) >> 4)) {
    measureCells(cellAt(ctx.cells, 0, 0, 0), source, prediction, blockStride(), size, size);
    const tolerated = toleratedEnergy(ctx.coder) / quantiser.weight;
    if (ctx.survey.take(cellAt(ctx.cells, 0, 0, 0), size, size, tolerated).isQuiet) return uncodedCost;
  }

  const levels = unit.spareLevels;
  levels.log2Size = u8(log2Size);
  levels.cIdx = u8(cIdx);
  levels.scan = u8(scan);
  subtract(ctx.residual(0), source, prediction, blockStride(), size, size);
  if (usesDst(unit, levels)) forwardDst4x4(ctx.spectrum, ctx.residual(0), ctx.scratch);
  else forwardDct(ctx.spectrum, ctx.residual(0), log2Size, log2Size, ctx.scratch);
  let cost = quantise(levels, ctx.spectrum, quantiser);
  if (levels.groups === 0) return uncodedCost;
  if (padding > 0) {
    const paddingError = sse(source, prediction, blockStride(), size, size) - error;
    cost -= min(paddingError, f32(padding) * quantiser.stepEnergy * ROUNDING_ENERGY);
  }
  const cbf = cIdx === 0 ? Ctx.CbfLuma + i32(!unit.isSplit) : Ctx.CbfChroma + i32(unit.splits(cIdx));
  if (cost + f32(binCost(cbf, 1) - binCost(cbf, 0)) * quantiser.lambda >= error) return uncodedCost;
  unit.keepLevels(cIdx, part);
  trial.levelCount += i32(levels.count);
  return cost * quantiser.weight;
}

/** Scales the levels into the context's coefficients. Returns their furthest row times 8, plus their furthest column, in fours. */
function placeCoefficients(ctx: Searcher, levels: Levels): i32 {
  const positions = subBlockScan(levels.log2Size, levels.scan);
  const places = SCANS_4X4 + (usize(levels.scan) << 4);
  const scale = ctx.quantiser(levels.cIdx).scale << 4;
  const bdShift = bitDepth() + i32(levels.log2Size) - 5;
  let column = 0;
  let row = 0;
  let group = levels.first;
  for (let groups = levels.groups; groups !== 0; groups &= groups - 1, group += GROUP_BYTES) {
    const position = i32(load<u8>(positions + usize(ctz<u64>(groups))));
    const corner = ctx.coefficients + coefficientOffset((position & 7) << 2, (position >> 3) << 2);
    column = max(column, position & 7);
    row = max(row, position & 56);
    for (let left = significantLevels(group); left !== 0; left &= left - 1) {
      const n = usize(ctz(left));
      const place = i32(load<u8>(places + n));
      store<i16>(
        corner + coefficientOffset(place & 7, place >> 3),
        dequantise(i32(load<i16>(group + 2 * n)), scale, bdShift),
      );
    }
  }
  return row | column;
}

function addLevelsOf<Sample>(ctx: Searcher, to: usize, stride: usize, levels: Levels, isDst: bool): void {
  const extent = placeCoefficients(ctx, levels);
  const columns = ((extent & 7) + 1) << 2;
  const rows = ((extent >> 3) + 1) << 2;
  const size = 1 << i32(levels.log2Size);
  const residual = ctx.residual(0);
  if (!isDst && extent === 0 && floorLog2(significantLevels(levels.first)) === 0) {
    store<i16>(residual, inverseDcOnly(i32(load<i16>(ctx.coefficients)), bitDepth()));
    addFlatResidual<Sample>(to, stride, residual, size, bitDepth());
  } else {
    if (isDst) inverseDst(residual, ctx.coefficients, bitDepth(), ctx.scratch);
    else inverseDct(residual, ctx.coefficients, levels.log2Size, columns, rows, bitDepth(), ctx.scratch);
    addResidual<Sample>(to, stride, residual, size, bitDepth());
  }
  clearCoefficients(ctx.coefficients, columns, rows);
}

/** Adds a block's residual to its prediction. */
export function addLevels(ctx: Searcher, to: usize, stride: usize, levels: Levels, isDst: bool): void {
  if (isDeep()) addLevelsOf<u16>(ctx, to, stride, levels, isDst);
  else addLevelsOf<u8>(ctx, to, stride, levels, isDst);
}

/** Puts one of a candidate's blocks in the picture, as a decoder will. */
export function reconstructBlock(ctx: Searcher, candidate: Candidate, cIdx: i32, part: i32): void {
  const unit = candidate.unit;
  const size = 1 << log2BlockSize(unit, cIdx);
  const x = blockX(unit, cIdx, part);
  const y = blockY(unit, cIdx, part);
  const to = ctx.pictureAt(cIdx, x, y);
  const stride = usize(ctx.picture.stride(cIdx));
  copyBlock(to, stride, candidate.predictionAt(cIdx, x, y), blockStride(), sampleBytes(size), size);
  if (!unit.isCoded(cIdx, part)) return;
  const levels = unit.levels(cIdx, part);
  addLevels(ctx, to, stride, levels, usesDst(unit, levels));
}
