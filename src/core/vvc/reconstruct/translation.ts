// Inter prediction of blocks that move as a whole. Positions and sizes are in luma samples.

import { Sink } from "../../base/kernels/prediction";
import { meanOfBlocks } from "../kernels/blocks";
import { TILE_SIZE } from "../kernels/intermediate";
import { mvX, mvY } from "../motion/motion";
import { Context } from "../syntax/context";
import { Reference } from "../syntax/references";
import { compensateChroma, compensateLuma, referenceOf, usesSif } from "./compensate";
import { innerWindow, isInner, isPacked } from "./reference-window";
import { predictScaled } from "./scaled-reference";
import { targetAt, targetStride } from "./target";
import { intermediateOf, isWeighted, weighLists } from "./weighting";

/** Everything of a list's motion but its reference index, which two lists may give differently for one picture. */
const PICTURE_AND_VECTOR: i64 = ~0xff;

// biome-ignore format: long lists
/** @inline */
function compensate(
  ctx: Context, isChroma: bool, sink: Sink, slot: i32, reference: Reference, motion: i64, unrefined: i64,
  x: i32, y: i32, width: i32, height: i32,
): void {
  if (isChroma) compensateChroma(ctx, sink, slot, reference, motion, unrefined, x, y, width, height);
  else compensateLuma(ctx, sink, slot, reference, motion, unrefined, x, y, width, height, 0);
}

/** Fills `slot`'s intermediate blocks with the luma, or Cb and Cr, of the tile at (`tileX`, `tileY`) of a block. */
// biome-ignore format: long lists
export function keepTile(
  ctx: Context, slot: i32, isChroma: bool, reference: Reference, motion: i64,
  x: i32, y: i32, tileX: i32, tileY: i32, width: i32, height: i32,
): void {
  if (!reference.isScaled) {
    compensate(ctx, isChroma, Sink.Keep, slot, reference, motion, motion, tileX, tileY, width, height);
    return;
  }
  for (let cIdx = i32(isChroma); cIdx <= 2 * i32(isChroma); cIdx++) {
    const dst = intermediateOf(ctx, slot, cIdx);
    predictScaled(ctx, dst, reference, cIdx, motion, x, y, tileX, tileY, width, height, false, usesSif(ctx));
  }
}

/** The way for any motion: each list to its intermediate block, then the weighting. */
// biome-ignore format: long lists
function predictTileInSteps(
  ctx: Context, x: i32, y: i32, tileX: i32, tileY: i32, width: i32, height: i32, l0: i64, l1: i64,
): void {
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    if (cIdx < 2 && l0) keepTile(ctx, 0, cIdx === 1, referenceOf(ctx, 0, l0), l0, x, y, tileX, tileY, width, height);
    if (cIdx < 2 && l1) keepTile(ctx, 1, cIdx === 1, referenceOf(ctx, 1, l1), l1, x, y, tileX, tileY, width, height);
    weighLists(ctx, cIdx, tileX, tileY, width, height, l0, l1);
  }
}

/** @inline */
export function isAtWholeSamples(ctx: Context, cIdx: i32, motion: i64): bool {
  return !((mvX(motion) & ((16 << ctx.shiftX(cIdx)) - 1)) | (mvY(motion) & ((16 << ctx.shiftY(cIdx)) - 1)));
}

/** The block of a reference that a vector at whole samples points at, or 0 if it cannot be read in place. */
// biome-ignore format: long lists
function wholeBlock(
  ctx: Context, reference: Reference, cIdx: i32, motion: i64, x: i32, y: i32, columns: i32, rows: i32,
): usize {
  const left = (x + (mvX(motion) >> 4)) >> ctx.shiftX(cIdx);
  const top = (y + (mvY(motion) >> 4)) >> ctx.shiftY(cIdx);
  return isInner(ctx, cIdx, left, top, columns, rows) ? innerWindow(ctx, reference, cIdx, left, top, columns, rows) : 0;
}

/** Needs no filter and no intermediate block. One list alone is averaged with itself. Returns whether it could. */
function predictUnfiltered(ctx: Context, cIdx: i32, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64): bool {
  const first = l0 ? referenceOf(ctx, 0, l0) : referenceOf(ctx, 1, l1);
  const second = l1 ? referenceOf(ctx, 1, l1) : first;
  const columns = width >> ctx.shiftX(cIdx);
  const rows = height >> ctx.shiftY(cIdx);
  const a = wholeBlock(ctx, first, cIdx, l0 ? l0 : l1, x, y, columns, rows);
  const b = wholeBlock(ctx, second, cIdx, l1 ? l1 : l0, x, y, columns, rows);
  const stride = first.stride(cIdx);
  if (!a || !b || stride !== second.stride(cIdx)) return false;
  const dst = targetAt(ctx, cIdx, x, y);
  if (ctx.isDeep) meanOfBlocks<u16>(dst, targetStride(ctx, cIdx), a, b, stride, columns, rows);
  else meanOfBlocks<u8>(dst, targetStride(ctx, cIdx), a, b, stride, columns, rows);
  return cIdx !== 1 || predictUnfiltered(ctx, 2, x, y, width, height, l0, l1);
}

/** The default weighting of a tile's unscaled luma, or Cb and Cr. `u0` and `u1` are the motion before any refinement. */
// biome-ignore format: long lists
export function predictPlain(
  ctx: Context, isChroma: bool, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64, u0: i64, u1: i64,
): void {
  const isWhole = isAtWholeSamples(ctx, i32(isChroma), l0 | l1) && l0 === u0 && l1 === u1 && !isPacked(ctx);
  if (isWhole && predictUnfiltered(ctx, i32(isChroma), x, y, width, height, l0, l1)) return;
  // The filters round only to 8 and 10 bits.
  const weighsApart = DEEP && ctx.bitDepth === 9;
  const lastSink = weighsApart ? Sink.Keep : l0 && l1 ? Sink.Average : Sink.Round;
  if (l0) compensate(ctx, isChroma, l1 ? Sink.Keep : lastSink, 0, referenceOf(ctx, 0, l0), l0, u0, x, y, width, height);
  if (l1) compensate(ctx, isChroma, lastSink, 1, referenceOf(ctx, 1, l1), l1, u1, x, y, width, height);
  if (!weighsApart) return;
  for (let cIdx = i32(isChroma); cIdx <= 2 * i32(isChroma); cIdx++) weighLists(ctx, cIdx, x, y, width, height, l0, l1);
}

/** @inline */
export function isScaled(ctx: Context, l0: i64, l1: i64): bool {
  return (l0 !== 0 && referenceOf(ctx, 0, l0).isScaled) || (l1 !== 0 && referenceOf(ctx, 1, l1).isScaled);
}

/** Predicts every component of a block. */
export function predictTranslation(ctx: Context, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64): void {
  const isPlain = !isWeighted(ctx, l0, l1) && !isScaled(ctx, l0, l1);
  if (isPlain && ((l0 ^ l1) & PICTURE_AND_VECTOR) === 0) l1 = 0;
  const tileWidth = min(width, TILE_SIZE);
  const tileHeight = min(height, TILE_SIZE);
  for (let top = y; top < y + height; top += TILE_SIZE) {
    for (let left = x; left < x + width; left += TILE_SIZE) {
      if (isPlain) {
        predictPlain(ctx, false, left, top, tileWidth, tileHeight, l0, l1, l0, l1);
        if (ctx.planeCount > 1) predictPlain(ctx, true, left, top, tileWidth, tileHeight, l0, l1, l0, l1);
      } else {
        predictTileInSteps(ctx, x, y, left, top, tileWidth, tileHeight, l0, l1);
      }
    }
  }
}
