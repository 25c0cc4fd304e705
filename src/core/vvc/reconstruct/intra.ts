// Intra prediction of the blocks of a coding unit, onto the canvas (8.4.5.1, 8.5.6.7).

import { mixSamples } from "../kernels/combine";
import { predictMatrix } from "../kernels/mip";
import { Context } from "../syntax/context";
import { CodingUnit, Components, CuFlag, IntraMode, IspSplit, TransformUnit } from "../syntax/record";
import { CB_TO_CR, CHROMA_STRIDE, canvasAt, canvasStride, LUMA_STRIDE } from "./canvas";
import { predictCrossComponent } from "./cross-component";
import {
  DIAGONAL_MODE,
  IntraKind,
  predictIntraMode,
  sideScale,
  slantOf,
  usesSmoothing,
  widenMode,
} from "./intra-block";
import { aboveReference, gatherReferences, leftReference, smoothReferences } from "./intra-references";
import { SPARE_STRIDE, spareBlock } from "./workspace";

/** How many samples are available from `start`, given the record's `end`. */
/** @inline */
function countTo(end: i32, start: i32, shift: i32): i32 {
  return max(end - start, 0) >> shift;
}

/** Gathers no more references than the mode reads, and predicts. `reachX` and `reachY` are refW and refH. */
function predictBlock(
  ctx: Context,
  dst: usize,
  dstStride: usize,
  block: usize,
  stride: usize,
  width: i32,
  height: i32,
  reachX: i32,
  reachY: i32,
  aboveCount: i32,
  leftCount: i32,
  mode: i32,
  kind: IntraKind,
  line: i32,
): void {
  const slant = mode === IntraMode.Planar || mode === IntraMode.Dc ? 0 : slantOf(mode);
  // Only a positive slant reads far: along the side that it predicts from, and along the other for its filter.
  const isVertical = mode >= DIAGONAL_MODE;
  const aboveSize = slant > 0 && (isVertical || sideScale(slant, width) >= 0) ? reachX : width + 2;
  const leftSize = slant > 0 && (!isVertical || sideScale(slant, height) >= 0) ? reachY : height + 2;
  gatherReferences(ctx, block, stride, aboveSize, leftSize, aboveCount, leftCount, line);
  if (usesSmoothing(mode, width, height, kind, line)) smoothReferences(ctx, aboveSize, leftSize);
  predictIntraMode(ctx, dst, dstStride, width, height, mode, kind, line);
}

/** Matrix-based intra prediction (8.4.5.2.2). */
function predictByMatrix(
  ctx: Context,
  cu: CodingUnit,
  block: usize,
  stride: usize,
  width: i32,
  height: i32,
  aboveCount: i32,
  leftCount: i32,
): void {
  gatherReferences(ctx, block, stride, width, height, aboveCount, leftCount, 0);
  predictMatrix(
    block,
    stride,
    aboveReference(ctx, false),
    leftReference(ctx, false),
    width,
    height,
    cu.lumaMode,
    cu.has(CuFlag.MipTransposed),
    ctx.bitDepth,
  );
}

export function predictIntraLuma(ctx: Context, cu: CodingUnit, tu: TransformUnit): void {
  const block = canvasAt(ctx, 0, tu.x, tu.y);
  const width = 1 << i32(tu.log2Width);
  const height = 1 << i32(tu.log2Height);
  const aboveCount = countTo(tu.aboveEnd, tu.x, 0);
  const leftCount = countTo(tu.leftEnd, tu.y, 0);
  if (cu.has(CuFlag.Mip)) {
    predictByMatrix(ctx, cu, block, LUMA_STRIDE, width, height, aboveCount, leftCount);
  } else if (cu.ispSplit === IspSplit.None) {
    const mode = widenMode(cu.lumaMode, tu.log2Width, tu.log2Height);
    const kind = cu.has(CuFlag.BdpcmLuma) ? IntraKind.Differential : IntraKind.Luma;
    predictBlock(
      ctx,
      block,
      LUMA_STRIDE,
      block,
      LUMA_STRIDE,
      width,
      height,
      2 * width,
      2 * height,
      aboveCount,
      leftCount,
      mode,
      kind,
      cu.refLine,
    );
  } else if ((tu.x & 3) === 0) {
    // Narrow subpartitions are predicted four columns at a time.
    const joined = max(width, 4);
    const mode = widenMode(cu.lumaMode, cu.log2Width, cu.log2Height);
    predictBlock(
      ctx,
      block,
      LUMA_STRIDE,
      block,
      LUMA_STRIDE,
      joined,
      height,
      cu.width + joined,
      cu.height + height,
      aboveCount,
      leftCount,
      mode,
      IntraKind.Subpartition,
      0,
    );
  }
}

export function predictIntraChroma(ctx: Context, cu: CodingUnit, tu: TransformUnit): void {
  const cb = canvasAt(ctx, 1, tu.x, tu.y);
  const log2Width = i32(tu.log2Width) - ctx.shiftX(1);
  const log2Height = i32(tu.log2Height) - ctx.shiftY(1);
  const width = 1 << log2Width;
  const height = 1 << log2Height;
  const aboveCount = countTo(tu.aboveEnd, tu.x, ctx.shiftX(1));
  const leftCount = countTo(tu.leftEnd, tu.y, ctx.shiftY(1));
  if (i32(cu.chromaMode) >= IntraMode.CclmLeftTop) {
    predictCrossComponent(
      ctx,
      cb,
      cb + CB_TO_CR,
      CHROMA_STRIDE,
      tu.x,
      tu.y,
      width,
      height,
      aboveCount,
      leftCount,
      cu.chromaMode,
    );
    return;
  }
  const mode = widenMode(cu.chromaMode, log2Width, log2Height);
  const kind = cu.has(CuFlag.BdpcmChroma) ? IntraKind.Differential : IntraKind.Chroma;
  for (let block = cb; block <= cb + CB_TO_CR; block += CB_TO_CR) {
    if (FULL_CHROMA && cu.has(CuFlag.MipChroma))
      predictByMatrix(ctx, cu, block, CHROMA_STRIDE, width, height, aboveCount, leftCount);
    else
      predictBlock(
        ctx,
        block,
        CHROMA_STRIDE,
        block,
        CHROMA_STRIDE,
        width,
        height,
        2 * width,
        2 * height,
        aboveCount,
        leftCount,
        mode,
        kind,
        0,
      );
  }
}

/** CIIP (8.5.6.7): mixes a planar prediction into the inter prediction on the canvas. */
export function mixInPlanar(ctx: Context, cu: CodingUnit): void {
  const count = cu.components & Components.Chroma && cu.width >> ctx.shiftX(1) > 2 ? 3 : 1;
  for (let cIdx = 0; cIdx < count; cIdx++) {
    const block = canvasAt(ctx, cIdx, cu.x, cu.y);
    const stride = canvasStride(cIdx);
    const width = cu.width >> ctx.shiftX(cIdx);
    const height = cu.height >> ctx.shiftY(cIdx);
    const aboveCount = countTo(cu.aboveEnd, cu.x, ctx.shiftX(cIdx));
    const leftCount = countTo(cu.leftEnd, cu.y, ctx.shiftY(cIdx));
    const kind = cIdx === 0 ? IntraKind.Luma : IntraKind.Chroma;
    predictBlock(
      ctx,
      spareBlock(ctx),
      SPARE_STRIDE,
      block,
      stride,
      width,
      height,
      0,
      0,
      aboveCount,
      leftCount,
      IntraMode.Planar,
      kind,
      0,
    );
    mixSamples(block, stride, spareBlock(ctx), SPARE_STRIDE, width, height, cu.ciipWeight);
  }
}
