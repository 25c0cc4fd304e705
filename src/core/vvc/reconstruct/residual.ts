// From the levels of a transform block to its residual (8.7.2 to 8.7.4).

import { clip3, clipToI16 } from "../../base/math";
import { dequantise, levelScale } from "../../base/quantisation";
import { fillBlock } from "../kernels/blocks";
import { inverseLfnst } from "../kernels/lfnst";
import { RESIDUAL_STRIDE } from "../kernels/residual";
import { coefficientAt, inverseTransform } from "../kernels/transform";
import { Transform } from "../kernels/transform-matrices";
import { scalingLists } from "../syntax/aps";
import { Context } from "../syntax/context";
import {
  CodingUnit,
  Components,
  CuFlag,
  IntraMode,
  IspSplit,
  PredMode,
  TransformBlock,
  TransformUnit,
} from "../syntax/record";
import { FIRST_MATRIX_WITH_DC } from "../syntax/scaling-lists";
import { widenMode } from "./intra-block";
import { coefficientBlock } from "./workspace";

const FLAT_FACTOR_LOG2: i32 = 4;

/** qP, before the floor for transform skip. */
export function quantiserOf(ctx: Context, cu: CodingUnit, tu: TransformUnit, cIdx: i32): i32 {
  const isJoint = cIdx !== 0 && tu.jointMode === 2;
  let qp = i32(cIdx === 0 ? cu.qpY : isJoint ? cu.qpJoint : cIdx === 1 ? cu.qpCb : cu.qpCr);
  if (FULL_CHROMA && cu.has(CuFlag.Act)) qp += cIdx === 0 ? -5 : cIdx === 1 ? 1 : 3;
  const offset = ctx.sps.qpBdOffset;
  return clip3(0, 63 + offset, qp + offset);
}

/** The id of the scaling list that applies (Table 38), or -1 for flat scaling. */
function scalingListOf(ctx: Context, cu: CodingUnit, cIdx: i32, log2Size: i32, hasLfnst: bool): i32 {
  const sps = ctx.sps;
  if (hasLfnst && sps.scaling_matrix_for_lfnst_disabled_flag) return -1;
  if (
    sps.scaling_matrix_for_alternative_colour_space_disabled_flag &&
    sps.scaling_matrix_designated_colour_space_flag === cu.has(CuFlag.Act)
  )
    return -1;
  const isInter = i32(cu.predMode !== PredMode.Intra);
  if (log2Size === 1) return i32(cIdx === 2);
  if (log2Size === 6 && cIdx === 0) return 26 + isInter;
  return 6 * min(log2Size, 5) - 10 + 3 * isInter + cIdx;
}

/** m[x][y] */
function scalingFactor(ctx: Context, id: i32, x: i32, y: i32, log2Width: i32, log2Height: i32): i32 {
  const lists = scalingLists(ctx.apsStore, ctx.ph.scaling_list_aps_id);
  if (id >= FIRST_MATRIX_WITH_DC && (x | y) === 0) return lists.dc(id);
  const log2Side = id < 2 ? 1 : id < 8 ? 2 : 3;
  return load<u8>(
    lists.matrix(id) + usize((((y << log2Side) >> log2Height) << log2Side) + ((x << log2Side) >> log2Width)),
  );
}

/** The scaling process (8.7.3), into the coefficient block. `listId` is -1 for flat scaling. */
function scaleLevels(ctx: Context, block: TransformBlock, log2Width: i32, log2Height: i32, qp: i32, listId: i32): void {
  const coefficients = coefficientBlock(ctx);
  const isDependent = i32(ctx.sh.dep_quant_used_flag);
  const log2Area = log2Width + log2Height;
  const scale = i64(levelScale(qp + isDependent, log2Area & 1));
  const shift = ctx.bitDepth + ((log2Area + 1) >> 1) - 5 + isDependent;
  for (let at = block.coefficients, end = at + 4 * usize(block.count); at < end; at += 4) {
    const entry = load<i32>(at);
    const x = entry & 31;
    const y = (entry >> 8) & 31;
    const factor =
      listId < 0 ? scale << FLAT_FACTOR_LOG2 : scale * i64(scalingFactor(ctx, listId, x, y, log2Width, log2Height));
    store<i16>(coefficientAt(coefficients, x, y), dequantise(entry >> 16, factor, shift));
  }
}

/** BDPCM: sums the levels along the direction of prediction, and scales the sums. */
function accumulateLevels(residual: usize, width: i32, height: i32, isVertical: bool, scale: i64): void {
  const along: usize = isVertical ? RESIDUAL_STRIDE : 2;
  const across: usize = isVertical ? 2 : RESIDUAL_STRIDE;
  for (let line = isVertical ? width : height; line > 0; line--, residual += across) {
    for (let i = isVertical ? height : width, at = residual, sum = 0; i > 0; i--, at += along) {
      sum = clipToI16(sum + i32(load<i16>(at)));
      store<i16>(at, dequantise(sum, scale, 6));
    }
  }
}

function skipTransform(
  ctx: Context,
  residual: usize,
  cu: CodingUnit,
  block: TransformBlock,
  cIdx: i32,
  width: i32,
  height: i32,
  qp: i32,
): void {
  const isDifferential = cu.has(cIdx === 0 ? CuFlag.BdpcmLuma : CuFlag.BdpcmChroma);
  const scale = i64(levelScale(max(qp, ctx.sps.minTsQp), 0));
  fillBlock(residual, RESIDUAL_STRIDE, width, height, 0);
  for (let at = block.coefficients, end = at + 4 * usize(block.count); at < end; at += 4) {
    const entry = load<i32>(at);
    const value = isDifferential ? entry >> 16 : dequantise(entry >> 16, scale, 6);
    store<i16>(residual + usize((entry >> 8) & 31) * RESIDUAL_STRIDE + usize(2 * (entry & 31)), value);
  }
  if (!isDifferential) return;
  accumulateLevels(residual, width, height, (cIdx === 0 ? cu.lumaMode : cu.chromaMode) === IntraMode.Vertical, scale);
}

/** The widened intra mode that picks the LFNST set. */
function lfnstModeOf(cu: CodingUnit, cIdx: i32, log2Width: i32, log2Height: i32): i32 {
  if (cIdx !== 0) {
    return widenMode(
      i32(cu.chromaMode) >= IntraMode.CclmLeftTop ? cu.centreLumaMode : cu.chromaMode,
      log2Width,
      log2Height,
    );
  }
  if (cu.has(CuFlag.Mip)) return IntraMode.Planar;
  if (cu.ispSplit !== IspSplit.None) return widenMode(cu.lumaMode, cu.log2Width, cu.log2Height);
  return widenMode(cu.lumaMode, log2Width, log2Height);
}

/** trTypeHor or trTypeVer of a luma block (8.7.4.1). `log2Size` is its size that way. */
export function transformOf(ctx: Context, cu: CodingUnit, isVertical: bool, log2Size: i32, log2Longer: i32): Transform {
  const sps = ctx.sps;
  if (!sps.mts_enabled_flag || cu.lfnstIdx !== 0) return Transform.Dct2;
  if (cu.has(CuFlag.Sbt)) {
    if (log2Longer > 5) return Transform.Dct2;
    return cu.has(CuFlag.SbtHorizontal) === isVertical && !cu.has(CuFlag.SbtSecond) ? Transform.Dct8 : Transform.Dst7;
  }
  if (
    cu.ispSplit !== IspSplit.None ||
    (!sps.explicit_mts_intra_enabled_flag && cu.predMode === PredMode.Intra && !cu.has(CuFlag.Mip))
  ) {
    return log2Size >= 2 && log2Size <= 4 ? Transform.Dst7 : Transform.Dct2;
  }
  if (cu.mtsIdx === 0) return Transform.Dct2;
  return (i32(cu.mtsIdx) - 1) & (isVertical ? 2 : 1) ? Transform.Dct8 : Transform.Dst7;
}

/** Stores the residual of one coded component of a transform unit (8.7.2), at RESIDUAL_STRIDE. */
export function deriveResidual(ctx: Context, residual: usize, cu: CodingUnit, tu: TransformUnit, cIdx: i32): void {
  const block = tu.block(cIdx);
  const log2Width = i32(tu.log2Width) - ctx.shiftX(cIdx);
  const log2Height = i32(tu.log2Height) - ctx.shiftY(cIdx);
  const width = 1 << log2Width;
  const height = 1 << log2Height;
  const qp = quantiserOf(ctx, cu, tu, cIdx);
  if (i32(tu.transformSkip) & (1 << cIdx)) {
    skipTransform(ctx, residual, cu, block, cIdx, width, height, qp);
    return;
  }
  const log2Longer = max(log2Width, log2Height);
  const hasLfnst = cu.lfnstIdx !== 0 && (cIdx === 0 || cu.components === Components.Chroma);
  const listId = ctx.sh.explicit_scaling_list_used_flag ? scalingListOf(ctx, cu, cIdx, log2Longer, hasLfnst) : -1;
  scaleLevels(ctx, block, log2Width, log2Height, qp, listId);
  let columns = min(i32(block.maxX) + 1, 32);
  let rows = min(i32(block.maxY) + 1, 32);
  if (hasLfnst) {
    const side = inverseLfnst(
      coefficientBlock(ctx),
      width,
      height,
      lfnstModeOf(cu, cIdx, log2Width, log2Height),
      cu.lfnstIdx,
    );
    columns = max(columns, side);
    rows = max(rows, side);
  }
  const across = cIdx === 0 ? transformOf(ctx, cu, false, log2Width, log2Longer) : Transform.Dct2;
  const down = cIdx === 0 ? transformOf(ctx, cu, true, log2Height, log2Longer) : Transform.Dct2;
  inverseTransform(residual, coefficientBlock(ctx), columns, rows, width, height, across, down, ctx.bitDepth);
}
