// Bi-prediction that the decoder refines from the reference samples, in subblocks: DMVR (8.5.3) and BDOF (8.5.6.5).

import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import { clip3 } from "../../base/math";
import { applyBdof } from "../kernels/bdof";
import { centreCost, fillCentre, fillSearchArea, SEARCH_RANGE, SEARCH_SIDE, searchCosts } from "../kernels/dmvr";
import { INTERMEDIATE_BYTES, TILE_SIZE } from "../kernels/intermediate";
import { storeCollocated } from "../motion/collocated";
import { mvX, mvY, packMv, withMv } from "../motion/motion";
import { Context } from "../syntax/context";
import { CodingUnit, CuFlag } from "../syntax/record";
import { CB_TO_CR, CHROMA_STRIDE, canvasAt, LUMA_STRIDE } from "./canvas";
import { compensateChroma, compensateLuma, referenceOf } from "./compensate";
import { windowOf, windowStride } from "./reference-window";
import { predictPlainChroma, predictPlainLuma } from "./translation";
import { weighLists } from "./weighting";
import { intermediateBlock, searchArea, smallBuffer } from "./workspace";

const SUBBLOCK_SIZE: i32 = 16;
const CENTRE: i32 = SEARCH_RANGE * SEARCH_SIDE + SEARCH_RANGE;
const MV_LIMIT: i32 = 1 << 17;

/** What is decided for a subblock. */
@unmanaged
class Refinement {
  /** The change to list 0's vector, in 1/16 samples. List 1's is the opposite. */
  dx: i8;
  dy: i8;
  withFlow: bool;
}

const REFINEMENT_BYTES: usize = (offsetof<Refinement>() + 3) & ~3;

/** The decisions for a tile follow the costs of a search in the small buffer. */
/** @inline */
function refinementAt(ctx: Context, index: i32): Refinement {
  return changetype<Refinement>(smallBuffer(ctx) + 128 + usize(index) * REFINEMENT_BYTES);
}

/** @inline */
function prepareCentre<Sample>(ctx: Context, list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(ctx, list, motion);
  const src = windowOf<Sample>(ctx, reference, 0, x + (mvX(motion) >> 4), y + (mvY(motion) >> 4), width + 1, height);
  const stride = windowStride<Sample>(ctx, reference, 0, src);
  fillCentre<Sample>(searchArea(ctx, list), src, stride, width, height, mvX(motion) & 15, mvY(motion) & 15);
}

/** @inline */
function prepareSearch<Sample>(ctx: Context, list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): void {
  const left = x + (mvX(motion) >> 4) - SEARCH_RANGE;
  const top = y + (mvY(motion) >> 4) - SEARCH_RANGE;
  const reference = referenceOf(ctx, list, motion);
  const src = windowOf<Sample>(ctx, reference, 0, left, top, width + SEARCH_SIDE, height + SEARCH_SIDE);
  const stride = windowStride<Sample>(ctx, reference, 0, src);
  fillSearchArea<Sample>(searchArea(ctx, list), src, stride, width, height, mvX(motion) & 15, mvY(motion) & 15);
}

/** The lowest point of a parabola through the least cost and its two neighbours, in 1/16 samples (8.5.3.5). */
function fractionAt(least: usize, step: usize): i32 {
  const before = load<i32>(least - step) - load<i32>(least);
  const after = load<i32>(least + step) - load<i32>(least);
  return before + after === 0 ? 0 : (8 * (before - after)) / (before + after);
}

/** Searches round the two vectors (8.5.3.1, 8.5.3.4). Sets the change to them, and returns the least cost. */
function search<Sample>(
  ctx: Context,
  refinement: Refinement,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
): i32 {
  prepareCentre<Sample>(ctx, 0, l0, x, y, width, height);
  prepareCentre<Sample>(ctx, 1, l1, x, y, width, height);
  let least = centreCost(searchArea(ctx, 0), searchArea(ctx, 1), width, height);
  least -= least >> 2;
  if (least < width * height) return least;

  const costs = smallBuffer(ctx);
  prepareSearch<Sample>(ctx, 0, l0, x, y, width, height);
  prepareSearch<Sample>(ctx, 1, l1, x, y, width, height);
  searchCosts(costs, searchArea(ctx, 0), searchArea(ctx, 1), width, height);
  store<i32>(costs + usize(4 * CENTRE), least);
  // Each cost carries its place in the low bits. The centre has 0 there, and so wins a tie; then the earliest does.
  let ranked = least << 5;
  for (let i = 0; i < SEARCH_SIDE * SEARCH_SIDE; i++)
    ranked = min(ranked, (load<i32>(costs + usize(4 * i)) << 5) | (i + 1));
  const best = ranked & 31 ? (ranked & 31) - 1 : CENTRE;
  const wholeX = (best % SEARCH_SIDE) - SEARCH_RANGE;
  const wholeY = best / SEARCH_SIDE - SEARCH_RANGE;
  const isInner = abs(wholeX) < SEARCH_RANGE && abs(wholeY) < SEARCH_RANGE;
  refinement.dx = i8(16 * wholeX + (isInner ? fractionAt(costs + usize(4 * best), 4) : 0));
  refinement.dy = i8(16 * wholeY + (isInner ? fractionAt(costs + usize(4 * best), usize(4 * SEARCH_SIDE)) : 0));
  return ranked >> 5;
}

/** @inline */
function moved(motion: i64, dx: i32, dy: i32): i64 {
  const x = clip3(-MV_LIMIT, MV_LIMIT - 1, mvX(motion) + dx);
  return withMv(motion, packMv(x, clip3(-MV_LIMIT, MV_LIMIT - 1, mvY(motion) + dy)));
}

function predictLuma<Sample>(
  ctx: Context,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
  cu: CodingUnit,
  withFlow: bool,
): void {
  const dst = canvasAt(ctx, 0, x, y);
  if (!withFlow && ctx.bitDepth !== 9) {
    predictPlainLuma<Sample>(ctx, dst, LUMA_STRIDE, x, y, width, height, l0, l1, cu.l0, cu.l1);
    return;
  }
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
    cu.l0,
    i32(withFlow),
  );
  compensateLuma<Sample>(
    ctx,
    Sink.Keep,
    intermediateBlock(ctx, 1),
    INTERMEDIATE_STRIDE,
    referenceOf(ctx, 1, l1),
    x,
    y,
    width,
    height,
    l1,
    cu.l1,
    i32(withFlow),
  );
  if (withFlow)
    applyBdof(dst, LUMA_STRIDE, intermediateBlock(ctx, 0), intermediateBlock(ctx, 1), width, height, ctx.bitDepth);
  else weighLists(ctx, dst, LUMA_STRIDE, 0, width, height, l0, l1);
}

function predictChroma<Sample>(
  ctx: Context,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
  cu: CodingUnit,
): void {
  if (ctx.planeCount === 1) return;
  const dst = canvasAt(ctx, 1, x, y);
  if (ctx.bitDepth !== 9) {
    predictPlainChroma<Sample>(ctx, dst, CB_TO_CR, CHROMA_STRIDE, x, y, width, height, l0, l1, cu.l0, cu.l1);
    return;
  }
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
    cu.l0,
  );
  compensateChroma<Sample>(
    ctx,
    Sink.Keep,
    intermediateBlock(ctx, 1),
    INTERMEDIATE_BYTES,
    INTERMEDIATE_STRIDE,
    referenceOf(ctx, 1, l1),
    x,
    y,
    width,
    height,
    l1,
    cu.l1,
  );
  weighLists(ctx, dst, CHROMA_STRIDE, 1, width >> ctx.shiftX(1), height >> ctx.shiftY(1), l0, l1);
  weighLists(ctx, dst + CB_TO_CR, CHROMA_STRIDE, 2, width >> ctx.shiftX(1), height >> ctx.shiftY(1), l0, l1);
}

const enum Found {
  Change = 1,
  Flow = 2,
}

/** Decides for each subblock of a tile, and returns what any of them needs. */
function refineTile<Sample>(
  ctx: Context,
  cu: CodingUnit,
  x: i32,
  y: i32,
  right: i32,
  bottom: i32,
  width: i32,
  height: i32,
): i32 {
  let found = 0;
  for (let top = y, index = 0; top < bottom; top += height) {
    for (let left = x; left < right; left += width) {
      const refinement = refinementAt(ctx, index++);
      refinement.dx = 0;
      refinement.dy = 0;
      const isPoor =
        !cu.has(CuFlag.Dmvr) ||
        search<Sample>(ctx, refinement, left, top, width, height, cu.l0, cu.l1) >= 2 * width * height;
      refinement.withFlow = isPoor && cu.has(CuFlag.Bdof);
      found |= (refinement.dx | refinement.dy ? Found.Change : 0) | (refinement.withFlow ? Found.Flow : 0);
    }
  }
  return found;
}

/** Predicts one tile of a unit with DMVR, BDOF or both: whole, if no subblock is refined. (x, y) is in the picture. */
export function predictRefined<Sample>(ctx: Context, cu: CodingUnit, x: i32, y: i32): void {
  const tileWidth = min(cu.width, TILE_SIZE);
  const tileHeight = min(cu.height, TILE_SIZE);
  const width = min(tileWidth, SUBBLOCK_SIZE);
  const height = min(tileHeight, SUBBLOCK_SIZE);
  const found = refineTile<Sample>(ctx, cu, x, y, x + tileWidth, y + tileHeight, width, height);
  if (!found) predictLuma<Sample>(ctx, x, y, tileWidth, tileHeight, cu.l0, cu.l1, cu, false);
  if (!(found & Found.Change)) {
    predictChroma<Sample>(ctx, x, y, tileWidth, tileHeight, cu.l0, cu.l1, cu);
    if (cu.has(CuFlag.Dmvr)) storeCollocated(ctx, x, y, tileWidth, tileHeight, cu.l0, cu.l1);
  }
  for (let top = y, index = 0; found && top < y + tileHeight; top += height) {
    for (let left = x; left < x + tileWidth; left += width) {
      const refinement = refinementAt(ctx, index++);
      const l0 = moved(cu.l0, refinement.dx, refinement.dy);
      const l1 = moved(cu.l1, -i32(refinement.dx), -i32(refinement.dy));
      predictLuma<Sample>(ctx, left, top, width, height, l0, l1, cu, refinement.withFlow);
      if (!(found & Found.Change)) continue;
      predictChroma<Sample>(ctx, left, top, width, height, l0, l1, cu);
      storeCollocated(ctx, left, top, width, height, l0, l1);
    }
  }
}
