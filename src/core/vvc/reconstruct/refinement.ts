// Bi-prediction that the decoder refines from the reference samples, in subblocks: DMVR (8.5.3) and BDOF (8.5.6.5).

import { Sink } from "../../base/kernels/prediction";
import { clip3 } from "../../base/math";
import { applyBdof } from "../kernels/bdof";
import { AREA_STRIDE, centreCost, fillSearchArea, SEARCH_RANGE, SEARCH_SIDE, searchCosts } from "../kernels/dmvr";
import { TILE_SIZE } from "../kernels/intermediate";
import { storeCollocated } from "../motion/collocated";
import { mvX, mvY, packMv, withMv } from "../motion/motion";
import { Context } from "../syntax/context";
import { CodingUnit, CuFlag } from "../syntax/record";
import { compensateLuma, referenceOf } from "./compensate";
import { innerWindow, isInner, isPacked, windowOf, windowStride } from "./reference-window";
import { targetAt, targetStride } from "./target";
import { isAtWholeSamples, predictPlain } from "./translation";
import { intermediateBlock, smallBuffer } from "./workspace";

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

  /** @inline */
  get changesNothing(): bool {
    return !(this.dx | this.dy) && !this.withFlow;
  }
}

const REFINEMENT_BYTES: usize = (offsetof<Refinement>() + 3) & ~3;

/** Where the searches of a tile read the two lists. */
@unmanaged
class SearchAreas {
  first: usize;
  second: usize;
  stride: usize;
}

/** These, and then the decisions for a tile, follow the costs of a search in the small buffer. */
/** @inline */
function searchAreas(ctx: Context): SearchAreas {
  return changetype<SearchAreas>(smallBuffer(ctx) + 112);
}

/** @inline */
function refinementAt(ctx: Context, index: i32): Refinement {
  return changetype<Refinement>(smallBuffer(ctx) + 128 + usize(index) * REFINEMENT_BYTES);
}

/** Interpolates what the searches of a whole tile read from one list. It takes the room of the intermediate blocks. */
function filledArea(ctx: Context, list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): usize {
  const left = x + (mvX(motion) >> 4) - SEARCH_RANGE;
  const top = y + (mvY(motion) >> 4) - SEARCH_RANGE;
  const reference = referenceOf(ctx, list, motion);
  const src = windowOf(ctx, reference, 0, left, top, width + SEARCH_SIDE, height + SEARCH_SIDE);
  const stride = windowStride(ctx, reference, 0, src);
  const area = intermediateBlock(ctx, list);
  if (ctx.isDeep) fillSearchArea<u16>(area, src, stride, width, height, mvX(motion) & 15, mvY(motion) & 15);
  else fillSearchArea<u8>(area, src, stride, width, height, mvX(motion) & 15, mvY(motion) & 15);
  return area;
}

/** The same area where it lies in a 10-bit reference, or 0 if it crosses an edge. The vector is at whole samples. */
function areaInPlace(ctx: Context, list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): usize {
  const left = x + (mvX(motion) >> 4) - SEARCH_RANGE;
  const top = y + (mvY(motion) >> 4) - SEARCH_RANGE;
  if (!isInner(ctx, 0, left, top, width + SEARCH_SIDE, height + SEARCH_SIDE)) return 0;
  return innerWindow(ctx, referenceOf(ctx, list, motion), 0, left, top, width + SEARCH_SIDE, height + SEARCH_SIDE);
}

function prepareSearch(ctx: Context, cu: CodingUnit, x: i32, y: i32, width: i32, height: i32): void {
  const areas = searchAreas(ctx);
  if (ctx.isDeep && !isPacked(ctx) && isAtWholeSamples(ctx, 0, cu.l0 | cu.l1)) {
    areas.first = areaInPlace(ctx, 0, cu.l0, x, y, width, height);
    areas.second = areaInPlace(ctx, 1, cu.l1, x, y, width, height);
    areas.stride = referenceOf(ctx, 0, cu.l0).stride(0);
    if (areas.first && areas.second && areas.stride === referenceOf(ctx, 1, cu.l1).stride(0)) return;
  }
  areas.first = filledArea(ctx, 0, cu.l0, x, y, width, height);
  areas.second = filledArea(ctx, 1, cu.l1, x, y, width, height);
  areas.stride = AREA_STRIDE;
}

/** The lowest point of a parabola through the least cost and its two neighbours, in 1/16 samples (8.5.3.5). */
function fractionAt(least: usize, step: usize): i32 {
  const before = load<i32>(least - step) - load<i32>(least);
  const after = load<i32>(least + step) - load<i32>(least);
  return before + after === 0 ? 0 : (8 * (before - after)) / (before + after);
}

/**
 * Searches round the two vectors (8.5.3.1, 8.5.3.4) of the subblock at (x, y) of the tile. Sets the change to them, and
 * returns the least cost.
 */
function search(ctx: Context, refinement: Refinement, x: i32, y: i32, width: i32, height: i32): i32 {
  const areas = searchAreas(ctx);
  const stride = DEEP ? areas.stride : AREA_STRIDE;
  const offset = usize(y) * stride + usize(2 * x);
  const first = areas.first + offset;
  const second = areas.second + offset;
  let least = centreCost(first, second, stride, width, height);
  least -= least >> 2;
  if (least < width * height) return least;

  const costs = smallBuffer(ctx);
  searchCosts(costs, first, second, stride, width, height);
  store<i32>(costs + usize(4 * CENTRE), least);
  // Each cost carries its place in the low bits. The centre has 0 there, and so wins a tie; then the earliest does.
  let ranked = least << 5;
  for (let i = 0; i < SEARCH_SIDE * SEARCH_SIDE; i++)
    ranked = min(ranked, (load<i32>(costs + usize(4 * i)) << 5) | (i + 1));
  const best = ranked & 31 ? (ranked & 31) - 1 : CENTRE;
  const wholeX = (best % SEARCH_SIDE) - SEARCH_RANGE;
  const wholeY = best / SEARCH_SIDE - SEARCH_RANGE;
  const hasNeighbours = abs(wholeX) < SEARCH_RANGE && abs(wholeY) < SEARCH_RANGE;
  refinement.dx = i8(16 * wholeX + (hasNeighbours ? fractionAt(costs + usize(4 * best), 4) : 0));
  refinement.dy = i8(16 * wholeY + (hasNeighbours ? fractionAt(costs + usize(4 * best), usize(4 * SEARCH_SIDE)) : 0));
  return ranked >> 5;
}

/** @inline */
function moved(motion: i64, dx: i32, dy: i32): i64 {
  const x = clip3(-MV_LIMIT, MV_LIMIT - 1, mvX(motion) + dx);
  return withMv(motion, packMv(x, clip3(-MV_LIMIT, MV_LIMIT - 1, mvY(motion) + dy)));
}

function predictWithFlow(
  ctx: Context,
  cu: CodingUnit,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
): void {
  compensateLuma(ctx, Sink.Keep, 0, referenceOf(ctx, 0, l0), l0, cu.l0, x, y, width, height, 1);
  compensateLuma(ctx, Sink.Keep, 1, referenceOf(ctx, 1, l1), l1, cu.l1, x, y, width, height, 1);
  const first = intermediateBlock(ctx, 0);
  const second = intermediateBlock(ctx, 1);
  applyBdof(targetAt(ctx, 0, x, y), targetStride(ctx, 0), first, second, width, height, ctx.bitDepth);
}

/** What follows from the vectors alone: chroma, and the motion that later pictures take. */
function finishBlock(ctx: Context, cu: CodingUnit, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64): void {
  if (ctx.planeCount > 1) predictPlain(ctx, true, x, y, width, height, l0, l1, cu.l0, cu.l1);
  if (cu.has(CuFlag.Dmvr)) storeCollocated(ctx, x, y, width, height, l0, l1);
}

const enum Found {
  Change = 1,
  Flow = 2,
}

/** Decides for each subblock of a tile, column by column, and returns what any of them needs. */
function refineTile(ctx: Context, cu: CodingUnit, tileWidth: i32, tileHeight: i32): i32 {
  const width = min(tileWidth, SUBBLOCK_SIZE);
  const height = min(tileHeight, SUBBLOCK_SIZE);
  let found = 0;
  for (let left = 0, index = 0; left < tileWidth; left += width) {
    for (let top = 0; top < tileHeight; top += height) {
      const refinement = refinementAt(ctx, index++);
      refinement.dx = 0;
      refinement.dy = 0;
      const isPoor = !cu.has(CuFlag.Dmvr) || search(ctx, refinement, left, top, width, height) >= 2 * width * height;
      refinement.withFlow = isPoor && cu.has(CuFlag.Bdof);
      found |= (refinement.dx | refinement.dy ? Found.Change : 0) | (refinement.withFlow ? Found.Flow : 0);
    }
  }
  return found;
}

/** Predicts one tile of a unit with DMVR, BDOF or both. (x, y) is in the picture. */
export function predictRefined(ctx: Context, cu: CodingUnit, x: i32, y: i32): void {
  const tileWidth = min(cu.width, TILE_SIZE);
  const tileHeight = min(cu.height, TILE_SIZE);
  if (cu.has(CuFlag.Dmvr)) prepareSearch(ctx, cu, x, y, tileWidth, tileHeight);
  const found = refineTile(ctx, cu, tileWidth, tileHeight);
  if (!found) predictPlain(ctx, false, x, y, tileWidth, tileHeight, cu.l0, cu.l1, cu.l0, cu.l1);
  if (!(found & Found.Change)) finishBlock(ctx, cu, x, y, tileWidth, tileHeight, cu.l0, cu.l1);
  if (!found) return;
  const width = min(tileWidth, SUBBLOCK_SIZE);
  const bottom = y + tileHeight;
  for (let left = x, index = 0; left < x + tileWidth; left += width) {
    for (let top = y, height = 0; top < bottom; top += height) {
      const refinement = refinementAt(ctx, index++);
      height = min(tileHeight, SUBBLOCK_SIZE);
      // Subblocks that stay as they were go as one, and share the rows that the filter reads.
      for (; refinement.changesNothing && top + height < bottom && refinementAt(ctx, index).changesNothing; index++)
        height += SUBBLOCK_SIZE;
      const l0 = moved(cu.l0, refinement.dx, refinement.dy);
      const l1 = moved(cu.l1, -i32(refinement.dx), -i32(refinement.dy));
      if (refinement.withFlow) predictWithFlow(ctx, cu, left, top, width, height, l0, l1);
      else predictPlain(ctx, false, left, top, width, height, l0, l1, cu.l0, cu.l1);
      if (found & Found.Change) finishBlock(ctx, cu, left, top, width, height, l0, l1);
    }
  }
}
