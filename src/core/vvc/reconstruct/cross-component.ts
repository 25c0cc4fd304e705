// Cross-component prediction of chroma from the luma on the canvas (8.4.5.2.14).

import { sampleAt, setSample } from "../../base/kernels/samples";
import { floorLog2 } from "../../base/math";
import { copyRowChunks, fillBlock } from "../kernels/blocks";
import { applyLinearModel, downsampleAt, downsampleLuma, LumaFilter } from "../kernels/cclm";
import { Context } from "../syntax/context";
import { IntraMode } from "../syntax/record";
import { CB_TO_CR, CHROMA_STRIDE, canvasAt, LUMA_STRIDE } from "./canvas";
import { SPARE_STRIDE, smallBuffer, spareBlock } from "./workspace";

/** divSigTable, with its leading bit. */
const RECIPROCALS: usize = memory.data<u8>([8, 15, 14, 13, 13, 12, 12, 11, 11, 10, 10, 9, 9, 9, 9, 8]);

// A point is a neighbour's luma, Cb and Cr in 16 bits each, so that one addition sums all three.

/** @inline */
function componentOf(point: u64, cIdx: i32): i32 {
  return i32(point >> u64(16 * cIdx)) & 0xffff;
}

function lumaFilter(ctx: Context): LumaFilter {
  if (ctx.shiftY(1) === 0) return ctx.shiftX(1) === 0 ? LumaFilter.None : LumaFilter.OneRow;
  return ctx.sps.chroma_vertical_collocated_flag ? LumaFilter.Cross : LumaFilter.TwoRows;
}

/** Repeats the block's outer luma samples in place of unavailable ones, which lie in the canvas's border. */
function padLuma(luma: usize, width: i32, height: i32, hasAbove: bool, hasLeft: bool, atCtuTop: bool): void {
  if (!hasLeft) {
    for (let y = atCtuTop ? -1 : -2; y < height; y++) {
      const row = luma + usize(y) * LUMA_STRIDE;
      setSample(row, -1, sampleAt(row, 0));
    }
  }
  if (!hasAbove) copyRowChunks(luma - LUMA_STRIDE - 16, luma - 16, usize(2 * width + 16));
}

/** Stores `wanted` points, or all if there are fewer, spread over `count` neighbours. Returns the end of the list. */
function pickPoints(
  points: usize,
  wanted: i32,
  count: i32,
  luma: usize,
  lumaStep: usize,
  cb: usize,
  cbStep: usize,
  filter: LumaFilter,
): usize {
  const step = max(1, count >> (wanted >> 1));
  for (let i = min(count, wanted), place = count >> (1 + (wanted >> 1)); i > 0; i--, place += step, points += 8) {
    const chroma = cb + usize(place) * cbStep;
    const y = downsampleAt(luma + usize(place) * lumaStep, LUMA_STRIDE, filter);
    store<u64>(points, u64(y | (sampleAt(chroma, 0) << 16)) | (u64(sampleAt(chroma + CB_TO_CR, 0)) << 32));
  }
  return points;
}

/** Replaces the first two of four points with the sums of the two darker and of the two brighter ones. */
function splitByLuma(points: usize): void {
  const p0 = load<u64>(points);
  const p1 = load<u64>(points, 8);
  const p2 = load<u64>(points, 16);
  const p3 = load<u64>(points, 24);
  const evenLow = u16(p0) > u16(p2) ? p2 : p0;
  const evenHigh = p0 + p2 - evenLow;
  const oddLow = u16(p1) > u16(p3) ? p3 : p1;
  const oddHigh = p1 + p3 - oddLow;
  const dark = u16(evenLow) > u16(oddHigh) ? p1 + p3 : evenLow + (u16(evenHigh) > u16(oddLow) ? oddLow : evenHigh);
  store<u64>(points, dark);
  store<u64>(points, p0 + p1 + p2 + p3 - dark, 8);
}

/** Fits a line through the two sums of points, and runs the downsampled luma through it. */
function applyModel(ctx: Context, dst: usize, stride: usize, width: i32, height: i32, points: usize, cIdx: i32): void {
  const darkY = (componentOf(load<u64>(points), 0) + 1) >> 1;
  const darkC = (componentOf(load<u64>(points), cIdx) + 1) >> 1;
  const run = ((componentOf(load<u64>(points, 8), 0) + 1) >> 1) - darkY;
  const rise = ((componentOf(load<u64>(points, 8), cIdx) + 1) >> 1) - darkC;
  let a = 0;
  let k = 0;
  if (run > 0) {
    const fraction = ((run << 4) >> floorLog2(run)) & 15;
    const riseBits = 32 - clz(abs(rise));
    a = (rise * i32(load<u8>(RECIPROCALS + usize(fraction))) + ((1 << riseBits) >> 1)) >> riseBits;
    k = 3 + floorLog2(run) + i32(fraction !== 0) - riseBits;
    if (k < 1) {
      a = a > 0 ? 15 : a < 0 ? -15 : 0;
      k = 1;
    }
  }
  applyLinearModel(
    dst,
    stride,
    spareBlock(ctx),
    SPARE_STRIDE,
    width,
    height,
    a,
    k,
    darkC - ((a * darkY) >> k),
    ctx.peak,
  );
}

/**
 * Predicts Cb and Cr of the block at the luma position (x, y). The other sizes are in chroma samples; the counts say
 * how many neighbours are available.
 */
export function predictCrossComponent(
  ctx: Context,
  cbDst: usize,
  crDst: usize,
  stride: usize,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  aboveCount: i32,
  leftCount: i32,
  mode: i32,
): void {
  const ctu = ctx.canvasCtu;
  const luma = canvasAt(ctx, 0, x, y);
  const cb = canvasAt(ctx, 1, x, y);
  const filter = lumaFilter(ctx);
  const extra = mode === IntraMode.CclmLeftTop ? 0 : min(width, height);
  const aboveUsed = mode === IntraMode.CclmLeft ? 0 : min(aboveCount, width + extra);
  const leftUsed = mode === IntraMode.CclmTop ? 0 : min(leftCount, height + extra);
  if (aboveUsed + leftUsed === 0) {
    fillBlock(cbDst, stride, width, height, (ctx.peak + 1) >> 1);
    fillBlock(crDst, stride, width, height, (ctx.peak + 1) >> 1);
    return;
  }
  padLuma(luma, width << ctx.shiftX(1), height << ctx.shiftY(1), aboveCount > 0, leftCount > 0, y === ctu.y);

  const points = smallBuffer(ctx);
  const wanted = aboveUsed > 0 && leftUsed > 0 ? 2 : 4;
  const lumaStep = usize(2 << ctx.shiftX(1));
  // Only one luma row is kept above a CTU.
  const aboveFilter = y === ctu.y && filter < LumaFilter.OneRow ? LumaFilter.OneRow : filter;
  const aboveRow = luma - (aboveFilter < LumaFilter.OneRow ? 2 * LUMA_STRIDE : LUMA_STRIDE);
  let end = pickPoints(points, wanted, aboveUsed, aboveRow, lumaStep, cb - CHROMA_STRIDE, 2, aboveFilter);
  end = pickPoints(end, wanted, leftUsed, luma - lumaStep, LUMA_STRIDE << ctx.shiftY(1), cb - 2, CHROMA_STRIDE, filter);
  if (end === points + 16) {
    store<u64>(points, load<u64>(points), 24);
    store<u64>(points, load<u64>(points, 8), 16);
    store<u64>(points, load<u64>(points, 16));
    store<u64>(points, load<u64>(points, 24), 8);
  }
  splitByLuma(points);
  downsampleLuma(spareBlock(ctx), SPARE_STRIDE, luma, LUMA_STRIDE, width, height, filter);
  applyModel(ctx, cbDst, stride, width, height, points, 1);
  applyModel(ctx, crDst, stride, width, height, points, 2);
}
