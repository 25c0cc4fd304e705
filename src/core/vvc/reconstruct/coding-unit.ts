// Reconstruction of a coding unit on the canvas: its prediction, plus the residuals of its transform units (8.7.5).

import { fillBlock } from "../kernels/blocks";
import { addResidual, convertColours, deriveJointResidual, RESIDUAL_STRIDE, scaleResidual } from "../kernels/residual";
import { CodingUnit, Components, CuFlag, PredMode, TransformUnit } from "../syntax/record";
import { paintPalette, predictBlockCopy } from "./block-copy";
import { CHROMA_STRIDE, canvasAt, LUMA_STRIDE } from "./canvas";
import { chromaScaleOf, scalesChroma } from "./chroma-scale";
import { predictInter } from "./inter";
import { predictIntraChroma, predictIntraLuma } from "./intra";
import { deriveResidual } from "./residual";
import { bitDepth, ctx, peak, residualBlock, shiftX, shiftY } from "./workspace";

const CHROMA_BITS: i32 = 6;

/** Returns a bit for each chroma component that has a residual. */
function deriveChromaResiduals(cu: CodingUnit, tu: TransformUnit, width: i32, height: i32): i32 {
  const coded = i32(tu.coded) & CHROMA_BITS;
  if (tu.jointMode === 0) {
    if (coded & 2) deriveResidual(residualBlock(1), cu, tu, 1);
    if (coded & 4) deriveResidual(residualBlock(2), cu, tu, 2);
    return coded;
  }
  const source = tu.jointMode === 3 ? 2 : 1;
  deriveResidual(residualBlock(source), cu, tu, source);
  deriveJointResidual(
    residualBlock(3 - source),
    residualBlock(source),
    width,
    height,
    ctx.ph.joint_cbcr_sign_flag,
    tu.jointMode !== 2,
  );
  return CHROMA_BITS;
}

function addChromaResiduals(cu: CodingUnit, tu: TransformUnit, present: i32, width: i32, height: i32): void {
  const isScaled = scalesChroma() && width * height > 4;
  for (let cIdx = 1; cIdx <= 2; cIdx++) {
    if (!(present & (1 << cIdx))) continue;
    if (isScaled) scaleResidual(residualBlock(cIdx), width, height, chromaScaleOf(cu), peak);
    addResidual(canvasAt(cIdx, tu.x, tu.y), CHROMA_STRIDE, residualBlock(cIdx), width, height, peak);
  }
}

/** @inline */
function addLumaResidual(tu: TransformUnit): void {
  addResidual(
    canvasAt(0, tu.x, tu.y),
    LUMA_STRIDE,
    residualBlock(0),
    1 << i32(tu.log2Width),
    1 << i32(tu.log2Height),
    peak,
  );
}

/** Under the adaptive colour transform, each component's residual depends on all three that were coded. */
function addConvertedResiduals(cu: CodingUnit, tu: TransformUnit): void {
  const width = 1 << i32(tu.log2Width);
  const height = 1 << i32(tu.log2Height);
  if (tu.coded & 1) deriveResidual(residualBlock(0), cu, tu, 0);
  const present = deriveChromaResiduals(cu, tu, width, height) | (i32(tu.coded) & 1);
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    if (!(present & (1 << cIdx))) fillBlock(residualBlock(cIdx), RESIDUAL_STRIDE, width, height, 0);
  }
  convertColours(residualBlock(0), width, height, bitDepth);
  addLumaResidual(tu);
  addChromaResiduals(cu, tu, CHROMA_BITS, width, height);
}

function reconstructTransformUnit(cu: CodingUnit, tu: TransformUnit): void {
  const isIntra = cu.predMode === PredMode.Intra;
  const isConverted = FULL_CHROMA && cu.has(CuFlag.Act);
  if (tu.components & Components.Luma) {
    if (isIntra) predictIntraLuma(cu, tu);
    if (tu.coded & 1 && !isConverted) {
      deriveResidual(residualBlock(0), cu, tu, 0);
      addLumaResidual(tu);
    }
  }
  if (!(tu.components & Components.Chroma)) return;
  if (isIntra) predictIntraChroma(cu, tu);
  if (isConverted) {
    if (tu.coded) addConvertedResiduals(cu, tu);
  } else if (tu.coded & CHROMA_BITS) {
    const width = 1 << (i32(tu.log2Width) - shiftX(1));
    const height = 1 << (i32(tu.log2Height) - shiftY(1));
    addChromaResiduals(cu, tu, deriveChromaResiduals(cu, tu, width, height), width, height);
  }
}

export function reconstructUnit(cu: CodingUnit, isPredicted: bool = false): void {
  if (cu.predMode === PredMode.Inter) predictInter(cu, isPredicted);
  else if (cu.predMode === PredMode.Ibc) predictBlockCopy(cu);
  else if (FULL_CHROMA && cu.predMode === PredMode.Palette) paintPalette(cu);
  for (let count = i32(cu.unitCount), tu = cu.units; count > 0; count--, tu = tu.next) reconstructTransformUnit(cu, tu);
}
