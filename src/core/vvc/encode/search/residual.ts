// Codes the difference between the source and the prediction on the canvas.
//
// The transforms keep energy, so what the levels gain is known without reconstructing the block.

import { levelScale } from "../../../base/quantisation";
import { bitDepth } from "../../../encode/block";
import { CELL_GRID_BYTES, Cell, measureWideCells } from "../../../encode/kernels/cells";
import { sseWide } from "../../../encode/kernels/distortion";
import { forwardDct, subtractWide } from "../../../encode/kernels/forward-transform";
import { gatherGroups } from "../../../encode/kernels/gather";
import { BIT } from "../../../encode/scales";
import { Survey } from "../../../encode/search/survey";
import { shownHeight, shownWidth } from "../../../encode/state";
import { Transform } from "../../kernels/transform-matrices";
import { canvasAt, canvasStride } from "../../reconstruct/canvas";
import { quantiserOf, transformOf } from "../../reconstruct/residual";
import { CodingUnit, PredMode, TransformBlock, TransformUnit } from "../../syntax/record";
import { effort } from "../effort";
import { forwardByMatrix } from "../kernels/forward-matrix";
import { searcher } from "../searcher";
import { stream } from "../stream";
import { binPrice } from "../syntax/bins";
import { codedFlagContext } from "../syntax/transform-unit";
import {
  blockLog2Height,
  blockLog2Width,
  describeBlock,
  groupScan,
  log2CodedHeight,
  log2CodedWidth,
} from "../transform-block";
import { rewindUnits, unitsEnd } from "../units";
import { chromaWeight, lambda, sourceAt, tolerated } from "./costs";
import { quantise } from "./quantiser";
import { quantiseDependently } from "./trellis";

const RESIDUAL = 0;
const COEFFICIENTS = RESIDUAL + 2 * 64 * 64;
const GROUPS = COEFFICIENTS + 2 * 32 * 32;
const WORK = GROUPS + 2 * 32 * 32;

/** A group is left out unless a coefficient passes this share of the distance between two of a quantiser's values. */
const GROUP_THRESHOLD: f32 = 0.66;
/** The error that quantisation leaves in each sample of a block that it codes is worth about this many bits. */
const ROUNDING_BITS: f32 = 0.33;
/** No block with a level takes fewer BIT-ths of a bit. */
const LEAST_PRICE: f32 = 4 * 256;

function transformBlock(cu: CodingUnit, cIdx: i32): void {
  const tu = cu.units;
  const scratch = searcher.scratch;
  const log2Width = blockLog2Width;
  const log2Height = blockLog2Height;
  const log2Longer = max(log2Width, log2Height);
  const source = sourceAt(cIdx, tu.x, tu.y);
  const prediction = canvasAt(searcher, cIdx, tu.x, tu.y);
  subtractWide(scratch + RESIDUAL, source, prediction, canvasStride(cIdx), 1 << log2Width, 1 << log2Height);
  const across = cIdx ? Transform.Dct2 : transformOf(searcher, cu, false, log2Width, log2Longer);
  const down = cIdx ? Transform.Dct2 : transformOf(searcher, cu, true, log2Height, log2Longer);
  if (log2Longer > 5 || (across === Transform.Dct2 && down === Transform.Dct2 && min(log2Width, log2Height) > 2)) {
    forwardDct(scratch + COEFFICIENTS, scratch + RESIDUAL, log2Width, log2Height, scratch + WORK);
  } else {
    forwardByMatrix(
      scratch + COEFFICIENTS,
      scratch + RESIDUAL,
      log2Width,
      log2Height,
      across,
      down,
      stream.matrices,
      scratch + WORK,
    );
  }
}

/** Appends the levels of the transformed block to the record, and returns their cost in squared error. */
function quantiseBlock(qp: i32, weight: f32): f32 {
  const groups = searcher.scratch + GROUPS;
  const log2Area = blockLog2Width + blockLog2Height;
  const dependent = i32(searcher.sh.dep_quant_used_flag);
  const shift = bitDepth() + ((log2Area + 1) >> 1) - 9 + dependent;
  const step = f32(levelScale(qp + dependent, log2Area & 1)) / f32(i32(1) << shift);
  const kept = gatherGroups(
    groups,
    searcher.scratch + COEFFICIENTS,
    2 << min(blockLog2Width, 5),
    groupScan,
    1 << (log2CodedWidth + log2CodedHeight - 4),
    stream.groupScans + 16 * 64,
    min(i32(step * f32(dependent + 1) * GROUP_THRESHOLD), 32767),
    searcher.scratch + WORK,
  );
  if (!kept) return 0;
  const end = groups + 32 * usize(popcnt(kept));
  const stepError = (weight * step * step * f32(i32(1) << log2Area)) / f32(i32(1) << (30 - 2 * bitDepth()));
  const bitCost = lambda / stepError;
  if (dependent) return quantiseDependently(end, kept, f32(1) / step, bitCost, searcher.scratch + WORK) * stepError;
  return quantise(end, kept, f32(1) / step, bitCost) * stepError;
}

function closeBlock(block: TransformBlock, first: usize): void {
  let maxX = 0;
  let maxY = 0;
  for (let at = first; at < unitsEnd; at += 4) {
    maxX = max(maxX, i32(load<u8>(at)));
    maxY = max(maxY, i32(load<u8>(at, 1)));
  }
  block.coefficients = first;
  block.count = u16((unitsEnd - first) >> 2);
  block.maxX = u8(maxX);
  block.maxY = u8(maxY);
}

/** Whether the cells of a block's error promise no level. Small blocks, and large errors, are not worth the look. */
function isQuiet(tu: TransformUnit, cIdx: i32, error: f32): bool {
  const width = 1 << blockLog2Width;
  const height = 1 << blockLog2Height;
  if (min(width, height) < 8 || width * height < 128 || error > tolerated * f32((width * height) >> 4)) return false;
  const cells = changetype<Cell>(searcher.scratch);
  const prediction = canvasAt(searcher, cIdx, tu.x, tu.y);
  measureWideCells(cells, sourceAt(cIdx, tu.x, tu.y), prediction, canvasStride(cIdx), width, height);
  const survey = changetype<Survey>(searcher.scratch + CELL_GRID_BYTES);
  return survey.take(cells, width, height, cIdx ? tolerated / chromaWeight : tolerated).isQuiet;
}

/** About how much of what a block's levels gain is in padding, where it is worth nothing. `error` is the rest's. */
function gainInPadding(tu: TransformUnit, cIdx: i32, error: f32): f32 {
  const width = 1 << i32(tu.log2Width);
  const height = 1 << i32(tu.log2Height);
  const padding = (width * height - shownWidth(tu.x, width) * shownHeight(tu.y, height)) >> (cIdx ? 2 : 0);
  if (!padding) return 0;
  const prediction = canvasAt(searcher, cIdx, tu.x, tu.y);
  const whole = sseWide(
    sourceAt(cIdx, tu.x, tu.y),
    prediction,
    canvasStride(cIdx),
    1 << blockLog2Width,
    1 << blockLog2Height,
  );
  return max(whole * (cIdx ? chromaWeight : 1) - error - f32(padding * BIT) * lambda * ROUNDING_BITS, 0);
}

/**
 * Gives a component of the unit's transform unit levels, if they pay. `error` is that of its prediction. Returns the
 * change in cost, which leaves out the coded flag.
 */
export function codeResidual(cu: CodingUnit, cIdx: i32, error: f32): f32 {
  const tu = cu.units;
  tu.coded &= u8(~(i32(1) << cIdx));
  if (error < lambda * LEAST_PRICE) return 0;
  describeBlock(cu, cIdx);
  if (effort().surveysErrors && isQuiet(tu, cIdx, error)) return 0;
  transformBlock(cu, cIdx);
  const first = unitsEnd;
  let change = quantiseBlock(quantiserOf(searcher, cu, tu, cIdx), cIdx ? chromaWeight : 1);
  if (change < 0) change += gainInPadding(tu, cIdx, error);
  const context = codedFlagContext(tu, cIdx);
  const hasFlag = cIdx > 0 || cu.predMode === PredMode.Intra;
  if (change >= 0 || (hasFlag && change + f32(binPrice(context, 1) - binPrice(context, 0)) * lambda >= 0)) {
    rewindUnits(first);
    return 0;
  }
  tu.coded |= u8(i32(1) << cIdx);
  closeBlock(tu.block(cIdx), first);
  return change;
}
