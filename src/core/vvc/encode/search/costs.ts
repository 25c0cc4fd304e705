// How far the canvas is from the source, and what bits are worth against that.

import { BLOCK_WIDTH } from "../../../encode/block";
import { Coder } from "../../../encode/coder";
import { sseWide } from "../../../encode/kernels/distortion";
import { satdWide, wholeTiles } from "../../../encode/kernels/hadamard";
import { exp2 } from "../../../encode/scales";
import { toleratedEnergy } from "../../../encode/search/changes";
import { shownHeight, shownWidth } from "../../../encode/state";
import { takeCount } from "../../../encode/syntax/sink";
import { CHROMA_STRIDE, canvasAt, canvasStride, LUMA_STRIDE } from "../../reconstruct/canvas";
import { CodingUnit } from "../../syntax/record";
import { searcher } from "../searcher";
import { WIDE_STRIDE } from "../sizes";

/** The squared error that a BIT-th of a bit is worth, and the SATD. */
export let lambda: f32 = 0;
export let roughLambda: f32 = 0;
/** Chroma's errors weigh more where its QP is below luma's. */
export let chromaWeight: f32 = 1;
/** The `toleratedEnergy` of the CTU. */
export let tolerated: f32 = 0;

export function setLambda(coder: Coder): void {
  lambda = coder.lambda;
  roughLambda = coder.sadLambda;
  tolerated = toleratedEnergy(coder);
  chromaWeight = exp2(f32(coder.qp - i32(load<i8>(searcher.sps.chromaQpTable(0) + coder.qp))) / 3);
}

/** The source sample that covers a luma position of the picture. */
/** @inline */
export function sourceAt(cIdx: i32, x: i32, y: i32): usize {
  const left = x & searcher.ctbMask;
  const top = y & searcher.ctbMask;
  if (cIdx === 0) return searcher.source + top * WIDE_STRIDE + 2 * left;
  return searcher.source + (BLOCK_WIDTH + (top >> 1)) * WIDE_STRIDE + (cIdx - 1) * BLOCK_WIDTH + left;
}

/** The weighted squared error of one component of a block, which is given in luma samples. Padding does not count. */
export function errorOf(cIdx: i32, x: i32, y: i32, width: i32, height: i32): f32 {
  const shift = i32(cIdx > 0);
  const block = canvasAt(searcher, cIdx, x, y);
  const columns = shownWidth(x, width) >> shift;
  const rows = shownHeight(y, height) >> shift;
  const error = sseWide(sourceAt(cIdx, x, y), block, canvasStride(cIdx), columns, rows);
  return cIdx ? error * chromaWeight : error;
}

export function unitError(cu: CodingUnit, cIdx: i32): f32 {
  return errorOf(cIdx, cu.x, cu.y, cu.width, cu.height);
}

/** The SATD between a unit's luma on the canvas and a block of 16-bit samples. */
export function lumaDistance(cu: CodingUnit, target: usize): f32 {
  const width = wholeTiles(shownWidth(cu.x, cu.width));
  const height = wholeTiles(shownHeight(cu.y, cu.height));
  return f32(satdWide(target, canvasAt(searcher, 0, cu.x, cu.y), LUMA_STRIDE, width, height, searcher.scratch));
}

export function roughError(cu: CodingUnit, cIdx: i32): f32 {
  const source = sourceAt(cIdx, cu.x, cu.y);
  if (cIdx === 0) return lumaDistance(cu, source);
  const block = canvasAt(searcher, cIdx, cu.x, cu.y);
  return f32(satdWide(source, block, CHROMA_STRIDE, cu.width >> 1, cu.height >> 1, searcher.scratch));
}

/** The cost of the bins counted since the last call of either. */
/** @inline */
export function countedCost(): f32 {
  return f32(takeCount()) * lambda;
}

/** @inline */
export function roughCountedCost(): f32 {
  return f32(takeCount()) * roughLambda;
}
