// Reconstruction of a coding unit: its prediction, plus the residuals of its transform units (8.7.5).

import { fillBlock } from "../kernels/blocks";
import { addResidual, convertColours, deriveJointResidual, RESIDUAL_STRIDE, scaleResidual } from "../kernels/residual";
import { Context } from "../syntax/context";
import { CodingUnit, Components, CuFlag, PredMode, TransformUnit } from "../syntax/record";
import { paintPalette, predictBlockCopy } from "./block-copy";
import { chromaScaleOf, scalesChroma } from "./chroma-scale";
import { predictInter } from "./inter";
import { predictIntraChroma, predictIntraLuma } from "./intra";
import { deriveResidual } from "./residual";
import { targetAt, targetStride } from "./target";
import { residualBlock } from "./workspace";

const CHROMA_BITS: i32 = 6;

/** Returns a bit for each chroma component that has a residual. */
function deriveChromaResiduals(ctx: Context, cu: CodingUnit, tu: TransformUnit, width: i32, height: i32): i32 {
  const coded = i32(tu.coded) & CHROMA_BITS;
  if (tu.jointMode === 0) {
    if (coded & 2) deriveResidual(ctx, residualBlock(ctx, 1), cu, tu, 1);
    if (coded & 4) deriveResidual(ctx, residualBlock(ctx, 2), cu, tu, 2);
    return coded;
  }
  const source = tu.jointMode === 3 ? 2 : 1;
  deriveResidual(ctx, residualBlock(ctx, source), cu, tu, source);
  deriveJointResidual(
    residualBlock(ctx, 3 - source),
    residualBlock(ctx, source),
    width,
    height,
    ctx.ph.joint_cbcr_sign_flag,
    tu.jointMode !== 2,
  );
  return CHROMA_BITS;
}

function addChromaResiduals(
  ctx: Context,
  cu: CodingUnit,
  tu: TransformUnit,
  present: i32,
  width: i32,
  height: i32,
): void {
  const isScaled = scalesChroma(ctx) && width * height > 4;
  for (let cIdx = 1; cIdx <= 2; cIdx++) {
    if (!(present & (1 << cIdx))) continue;
    if (isScaled) scaleResidual(residualBlock(ctx, cIdx), width, height, chromaScaleOf(ctx, cu), ctx.peak);
    const dst = targetAt(ctx, cIdx, tu.x, tu.y);
    addResidual(dst, targetStride(ctx, cIdx), residualBlock(ctx, cIdx), width, height, ctx.peak);
  }
}

/** @inline */
function addLumaResidual(ctx: Context, tu: TransformUnit): void {
  addResidual(
    targetAt(ctx, 0, tu.x, tu.y),
    targetStride(ctx, 0),
    residualBlock(ctx, 0),
    1 << i32(tu.log2Width),
    1 << i32(tu.log2Height),
    ctx.peak,
  );
}

/** Under the adaptive colour transform, each component's residual depends on all three that were coded. */
function addConvertedResiduals(ctx: Context, cu: CodingUnit, tu: TransformUnit): void {
  const width = 1 << i32(tu.log2Width);
  const height = 1 << i32(tu.log2Height);
  if (tu.coded & 1) deriveResidual(ctx, residualBlock(ctx, 0), cu, tu, 0);
  const present = deriveChromaResiduals(ctx, cu, tu, width, height) | (i32(tu.coded) & 1);
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    if (!(present & (1 << cIdx))) fillBlock(residualBlock(ctx, cIdx), RESIDUAL_STRIDE, width, height, 0);
  }
  convertColours(residualBlock(ctx, 0), width, height, ctx.bitDepth);
  addLumaResidual(ctx, tu);
  addChromaResiduals(ctx, cu, tu, CHROMA_BITS, width, height);
}

function reconstructTransformUnit(ctx: Context, cu: CodingUnit, tu: TransformUnit): void {
  const isIntra = cu.predMode === PredMode.Intra;
  const isConverted = FULL_CHROMA && cu.has(CuFlag.Act);
  if (tu.components & Components.Luma) {
    if (isIntra) predictIntraLuma(ctx, cu, tu);
    if (tu.coded & 1 && !isConverted) {
      deriveResidual(ctx, residualBlock(ctx, 0), cu, tu, 0);
      addLumaResidual(ctx, tu);
    }
  }
  if (!(tu.components & Components.Chroma)) return;
  if (isIntra) predictIntraChroma(ctx, cu, tu);
  if (isConverted) {
    if (tu.coded) addConvertedResiduals(ctx, cu, tu);
  } else if (tu.coded & CHROMA_BITS) {
    const width = 1 << (i32(tu.log2Width) - ctx.shiftX(1));
    const height = 1 << (i32(tu.log2Height) - ctx.shiftY(1));
    addChromaResiduals(ctx, cu, tu, deriveChromaResiduals(ctx, cu, tu, width, height), width, height);
  }
}

/** Adds the residuals. An intra unit is also predicted here, a transform unit at a time. */
export function reconstructTransformUnits(ctx: Context, cu: CodingUnit): void {
  for (let count = i32(cu.unitCount), tu = cu.units; count > 0; count--, tu = tu.next)
    reconstructTransformUnit(ctx, cu, tu);
}

export function reconstructUnit(ctx: Context, cu: CodingUnit, isPredicted: bool = false): void {
  if (cu.predMode === PredMode.Inter) predictInter(ctx, cu, isPredicted);
  else if (cu.predMode === PredMode.Ibc) predictBlockCopy(ctx, cu);
  else if (FULL_CHROMA && cu.predMode === PredMode.Palette) paintPalette(ctx, cu);
  reconstructTransformUnits(ctx, cu);
}
