// Bi-prediction that the decoder refines from the reference samples, in subblocks: DMVR (8.5.3) and BDOF (8.5.6.5).

import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import { clip3 } from "../../base/math";
import { applyBdof } from "../kernels/bdof";
import { centreCost, fillCentre, fillSearchArea, SEARCH_RANGE, SEARCH_SIDE, searchCosts } from "../kernels/dmvr";
import { INTERMEDIATE_BYTES, TILE_SIZE } from "../kernels/intermediate";
import { storeCollocated } from "../motion/collocated";
import { mvX, mvY, packMv, withMv } from "../motion/motion";
import { CodingUnit, CuFlag } from "../syntax/record";
import { CB_TO_CR, CHROMA_STRIDE, canvasAt, LUMA_STRIDE, planeCount } from "./canvas";
import { compensateChroma, compensateLuma, referenceOf } from "./compensate";
import { windowOf, windowStride } from "./reference-window";
import { predictPlainChroma, predictPlainLuma } from "./translation";
import { weighLists } from "./weighting";
import { bitDepth, ctx, intermediateBlock, searchArea, shiftX, shiftY, smallBuffer } from "./workspace";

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

/** The decisions for a tile follow the costs of a search in the small buffer. */
/** @inline */
function refinementAt(index: i32): Refinement {
  return changetype<Refinement>(smallBuffer() + 128 + usize(4 * index));
}

/** @inline */
function prepareCentre<Sample>(list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): void {
  const src = windowOf<Sample>(
    referenceOf(list, motion),
    0,
    x + (mvX(motion) >> 4),
    y + (mvY(motion) >> 4),
    width + 1,
    height,
  );
  fillCentre<Sample>(searchArea(list), src, windowStride, width, height, mvX(motion) & 15, mvY(motion) & 15);
}

/** @inline */
function prepareSearch<Sample>(list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): void {
  const left = x + (mvX(motion) >> 4) - SEARCH_RANGE;
  const top = y + (mvY(motion) >> 4) - SEARCH_RANGE;
  const src = windowOf<Sample>(referenceOf(list, motion), 0, left, top, width + SEARCH_SIDE, height + SEARCH_SIDE);
  fillSearchArea<Sample>(searchArea(list), src, windowStride, width, height, mvX(motion) & 15, mvY(motion) & 15);
}

/** The lowest point of a parabola through the least cost and its two neighbours, in 1/16 samples (8.5.3.5). */
function fractionAt(least: usize, step: usize): i32 {
  const before = load<i32>(least - step) - load<i32>(least);
  const after = load<i32>(least + step) - load<i32>(least);
  return before + after === 0 ? 0 : (8 * (before - after)) / (before + after);
}

/** Sets the change to the vectors, and returns the least cost. */
function search<Sample>(refinement: Refinement, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64): i32 {
  prepareCentre<Sample>(0, l0, x, y, width, height);
  prepareCentre<Sample>(1, l1, x, y, width, height);
  let least = centreCost(searchArea(0), searchArea(1), width, height);
  least -= least >> 2;
  if (least < width * height) return least;

  const costs = smallBuffer();
  prepareSearch<Sample>(0, l0, x, y, width, height);
  prepareSearch<Sample>(1, l1, x, y, width, height);
  searchCosts(costs, searchArea(0), searchArea(1), width, height);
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
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  l0: i64,
  l1: i64,
  cu: CodingUnit,
  withFlow: bool,
): void {
  const dst = canvasAt(0, x, y);
  if (!withFlow && bitDepth !== 9) {
    predictPlainLuma<Sample>(dst, LUMA_STRIDE, x, y, width, height, l0, l1, cu.l0, cu.l1);
    return;
  }
  compensateLuma<Sample>(
    Sink.Keep,
    intermediateBlock(0),
    INTERMEDIATE_STRIDE,
    referenceOf(0, l0),
    x,
    y,
    width,
    height,
    l0,
    cu.l0,
    i32(withFlow),
  );
  compensateLuma<Sample>(
    Sink.Keep,
    intermediateBlock(1),
    INTERMEDIATE_STRIDE,
    referenceOf(1, l1),
    x,
    y,
    width,
    height,
    l1,
    cu.l1,
    i32(withFlow),
  );
  if (withFlow) applyBdof(dst, LUMA_STRIDE, intermediateBlock(0), intermediateBlock(1), width, height, bitDepth);
  else weighLists(dst, LUMA_STRIDE, 0, width, height, l0, l1);
}

function predictChroma<Sample>(x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64, cu: CodingUnit): void {
  if (planeCount() === 1) return;
  const dst = canvasAt(1, x, y);
  if (bitDepth !== 9) {
    predictPlainChroma<Sample>(dst, CB_TO_CR, CHROMA_STRIDE, x, y, width, height, l0, l1, cu.l0, cu.l1);
    return;
  }
  compensateChroma<Sample>(
    Sink.Keep,
    intermediateBlock(0),
    INTERMEDIATE_BYTES,
    INTERMEDIATE_STRIDE,
    referenceOf(0, l0),
    x,
    y,
    width,
    height,
    l0,
    cu.l0,
  );
  compensateChroma<Sample>(
    Sink.Keep,
    intermediateBlock(1),
    INTERMEDIATE_BYTES,
    INTERMEDIATE_STRIDE,
    referenceOf(1, l1),
    x,
    y,
    width,
    height,
    l1,
    cu.l1,
  );
  weighLists(dst, CHROMA_STRIDE, 1, width >> shiftX(1), height >> shiftY(1), l0, l1);
  weighLists(dst + CB_TO_CR, CHROMA_STRIDE, 2, width >> shiftX(1), height >> shiftY(1), l0, l1);
}

const enum Found {
  Change = 1,
  Flow = 2,
}

/** Decides for each subblock of a tile, and returns what any of them needs. */
function refineTile<Sample>(cu: CodingUnit, x: i32, y: i32, right: i32, bottom: i32, width: i32, height: i32): i32 {
  let found = 0;
  for (let top = y, index = 0; top < bottom; top += height) {
    for (let left = x; left < right; left += width) {
      const refinement = refinementAt(index++);
      refinement.dx = 0;
      refinement.dy = 0;
      const isPoor =
        !cu.has(CuFlag.Dmvr) ||
        search<Sample>(refinement, left, top, width, height, cu.l0, cu.l1) >= 2 * width * height;
      refinement.withFlow = isPoor && cu.has(CuFlag.Bdof);
      found |= (refinement.dx | refinement.dy ? Found.Change : 0) | (refinement.withFlow ? Found.Flow : 0);
    }
  }
  return found;
}

/** Predicts one tile of a unit with DMVR, BDOF or both: whole, if no subblock is refined. (x, y) is in the picture. */
export function predictRefined<Sample>(cu: CodingUnit, x: i32, y: i32): void {
  const tileWidth = min(cu.width, TILE_SIZE);
  const tileHeight = min(cu.height, TILE_SIZE);
  const width = min(tileWidth, SUBBLOCK_SIZE);
  const height = min(tileHeight, SUBBLOCK_SIZE);
  const found = refineTile<Sample>(cu, x, y, x + tileWidth, y + tileHeight, width, height);
  if (!found) predictLuma<Sample>(x, y, tileWidth, tileHeight, cu.l0, cu.l1, cu, false);
  if (!(found & Found.Change)) {
    predictChroma<Sample>(x, y, tileWidth, tileHeight, cu.l0, cu.l1, cu);
    if (cu.has(CuFlag.Dmvr)) storeCollocated(ctx, x, y, tileWidth, tileHeight, cu.l0, cu.l1);
  }
  for (let top = y, index = 0; found && top < y + tileHeight; top += height) {
    for (let left = x; left < x + tileWidth; left += width) {
      const refinement = refinementAt(index++);
      const l0 = moved(cu.l0, refinement.dx, refinement.dy);
      const l1 = moved(cu.l1, -i32(refinement.dx), -i32(refinement.dy));
      predictLuma<Sample>(left, top, width, height, l0, l1, cu, refinement.withFlow);
      if (!(found & Found.Change)) continue;
      predictChroma<Sample>(left, top, width, height, l0, l1, cu);
      storeCollocated(ctx, left, top, width, height, l0, l1);
    }
  }
}
