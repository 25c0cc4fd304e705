// Inter prediction of blocks that move as a whole. Positions and sizes are in luma samples.

import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import { INTERMEDIATE_BYTES, TILE_SIZE } from "../kernels/intermediate";
import { Context } from "../syntax/context";
import { Reference } from "../syntax/references";
import { CB_TO_CR, CHROMA_STRIDE, canvasAt, canvasStride, LUMA_STRIDE } from "./canvas";
import { compensateChroma, compensateLuma, referenceOf, usesSif } from "./compensate";
import { predictScaled } from "./scaled-reference";
import { intermediateOf, isWeighted, weighLists } from "./weighting";
import { intermediateBlock } from "./workspace";

/** Everything of a list's motion but its reference index, which two lists may give differently for one picture. */
const PICTURE_AND_VECTOR: i64 = ~0xff;

/** Fills `slot`'s intermediate blocks with the luma, or Cb and Cr, of the tile at (`tileX`, `tileY`) of a block. */
export function keepTile<Sample>(
  ctx: Context,
  slot: i32,
  isChroma: bool,
  reference: Reference,
  motion: i64,
  x: i32,
  y: i32,
  tileX: i32,
  tileY: i32,
  width: i32,
  height: i32,
): void {
  const dst = intermediateBlock(ctx, slot);
  if (reference.isScaled) {
    for (let cIdx = i32(isChroma); cIdx <= 2 * i32(isChroma); cIdx++) {
      predictScaled<Sample>(
        ctx,
        intermediateOf(ctx, slot, cIdx),
        reference,
        cIdx,
        motion,
        x,
        y,
        tileX,
        tileY,
        width,
        height,
        false,
        usesSif(ctx),
      );
    }
  } else if (isChroma) {
    compensateChroma<Sample>(
      ctx,
      Sink.Keep,
      dst,
      INTERMEDIATE_BYTES,
      INTERMEDIATE_STRIDE,
      reference,
      tileX,
      tileY,
      width,
      height,
      motion,
      motion,
    );
  } else {
    compensateLuma<Sample>(
      ctx,
      Sink.Keep,
      dst,
      INTERMEDIATE_STRIDE,
      reference,
      tileX,
      tileY,
      width,
      height,
      motion,
      motion,
      0,
    );
  }
}

/** The way for any motion: each list to its intermediate block, then the weighting. */
function predictTileInSteps<Sample>(
  ctx: Context,
  x: i32,
  y: i32,
  tileX: i32,
  tileY: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
): void {
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    if (cIdx < 2 && l0)
      keepTile<Sample>(ctx, 0, cIdx === 1, referenceOf(ctx, 0, l0), l0, x, y, tileX, tileY, width, height);
    if (cIdx < 2 && l1)
      keepTile<Sample>(ctx, 1, cIdx === 1, referenceOf(ctx, 1, l1), l1, x, y, tileX, tileY, width, height);
    weighLists(
      ctx,
      canvasAt(ctx, cIdx, tileX, tileY),
      canvasStride(cIdx),
      cIdx,
      width >> ctx.shiftX(cIdx),
      height >> ctx.shiftY(cIdx),
      l0,
      l1,
    );
  }
}

/** The default weighting of unscaled luma, to any destination. `u0` and `u1` are the motion before any refinement. */
/** @inline */
export function predictPlainLuma<Sample>(
  ctx: Context,
  dst: usize,
  stride: usize,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
  u0: i64,
  u1: i64,
): void {
  if (!l1) {
    compensateLuma<Sample>(ctx, Sink.Round, dst, stride, referenceOf(ctx, 0, l0), x, y, width, height, l0, u0, 0);
    return;
  }
  if (l0)
    compensateLuma<Sample>(
      ctx,
      Sink.Keep,
      intermediateBlock(ctx, 0),
      INTERMEDIATE_STRIDE,
      referenceOf(ctx, 0, l0),
      x,
      y,
      width,
      height,
      l0,
      u0,
      0,
    );
  compensateLuma<Sample>(
    ctx,
    l0 ? Sink.Average : Sink.Round,
    dst,
    stride,
    referenceOf(ctx, 1, l1),
    x,
    y,
    width,
    height,
    l1,
    u1,
    0,
  );
}

/** As `predictPlainLuma`, with Cr `toCr` bytes after Cb. */
/** @inline */
export function predictPlainChroma<Sample>(
  ctx: Context,
  dst: usize,
  toCr: usize,
  stride: usize,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
  u0: i64,
  u1: i64,
): void {
  if (!l1) {
    compensateChroma<Sample>(ctx, Sink.Round, dst, toCr, stride, referenceOf(ctx, 0, l0), x, y, width, height, l0, u0);
    return;
  }
  if (l0)
    compensateChroma<Sample>(
      ctx,
      Sink.Keep,
      intermediateBlock(ctx, 0),
      INTERMEDIATE_BYTES,
      INTERMEDIATE_STRIDE,
      referenceOf(ctx, 0, l0),
      x,
      y,
      width,
      height,
      l0,
      u0,
    );
  compensateChroma<Sample>(
    ctx,
    l0 ? Sink.Average : Sink.Round,
    dst,
    toCr,
    stride,
    referenceOf(ctx, 1, l1),
    x,
    y,
    width,
    height,
    l1,
    u1,
  );
}

/** @inline */
export function isScaled(ctx: Context, l0: i64, l1: i64): bool {
  return (l0 !== 0 && referenceOf(ctx, 0, l0).isScaled) || (l1 !== 0 && referenceOf(ctx, 1, l1).isScaled);
}

/** Predicts every component of a block onto the canvas. */
export function predictTranslation<Sample>(
  ctx: Context,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
): void {
  const isPlain = !isWeighted(ctx, l0, l1) && !isScaled(ctx, l0, l1) && ctx.bitDepth !== 9;
  if (isPlain && ((l0 ^ l1) & PICTURE_AND_VECTOR) === 0) l1 = 0;
  const tileWidth = min(width, TILE_SIZE);
  const tileHeight = min(height, TILE_SIZE);
  for (let top = y; top < y + height; top += TILE_SIZE) {
    for (let left = x; left < x + width; left += TILE_SIZE) {
      if (!isPlain) {
        predictTileInSteps<Sample>(ctx, x, y, left, top, tileWidth, tileHeight, l0, l1);
        continue;
      }
      predictPlainLuma<Sample>(
        ctx,
        canvasAt(ctx, 0, left, top),
        LUMA_STRIDE,
        left,
        top,
        tileWidth,
        tileHeight,
        l0,
        l1,
        l0,
        l1,
      );
      if (ctx.planeCount === 1) continue;
      predictPlainChroma<Sample>(
        ctx,
        canvasAt(ctx, 1, left, top),
        CB_TO_CR,
        CHROMA_STRIDE,
        left,
        top,
        tileWidth,
        tileHeight,
        l0,
        l1,
        l0,
        l1,
      );
    }
  }
}
