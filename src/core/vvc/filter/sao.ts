// SAO over a window (8.8.4). Edge offsets read a copy of the window, ringed with samples from before SAO: those
// to the left and above from line buffers, the others from the picture.

import { copyBlock, copyBytes, copyColumn } from "../../base/kernels/block";
import { loadSample, storeSample } from "../../base/kernels/samples";
import { saoBand, saoEdge } from "../../base/kernels/sao";
import { restoreRim } from "../../base/kernels/sao-rim";
import { SaoParameters, SaoType } from "../../base/sao";
import { Context } from "../syntax/context";
import { Line, lineAt } from "./line-buffers";
import { RECTANGLE_BYTES, Rectangle, sampleAddress, strideOf, Window } from "./window";

/** Deblocking's eight columns and one that SAO reads, rounded up to whole vectors of chroma. */
const TRAILING_COLUMNS = 16;

const COPY_STRIDE: usize = 2 * (128 + TRAILING_COLUMNS) + 32;
const BOUNDS: usize = 0;
const AREA: usize = RECTANGLE_BYTES;
/** Where the window's first sample lies in the copy. */
const COPY: usize = 2 * RECTANGLE_BYTES + COPY_STRIDE + 16;
export const SAO_SCRATCH_BYTES: usize = COPY + 136 * COPY_STRIDE;

/** `column` is 0 for the two CTUs on the left, 1 for those on the right. */
function usesSao(window: Window, column: i32, cIdx: i32): bool {
  return (window.filters(column).sao.type(cIdx) | window.filters(2 + column).sao.type(cIdx)) !== SaoType.Off;
}

/** The row above a window, with one sample more at its right end. */
/** @inline */
function savedRow<Sample>(window: Window, cIdx: i32, bounds: Rectangle): usize {
  const column = window.ctu.x >> window.ctx.sps.log2CtbSize;
  return lineAt(window.ctx, Line.SaoRows + cIdx) + (bounds.left + column) * sizeof<Sample>();
}

/** The samples at a window's top left and bottom left corners; then the column between, if SAO may have changed it. */
/** @inline */
function savedColumn<Sample>(window: Window, cIdx: i32, bounds: Rectangle): usize {
  const row = window.ctu.y >> window.ctx.sps.log2CtbSize;
  return lineAt(window.ctx, Line.SaoColumns + cIdx) + (bounds.top + 2 * row) * sizeof<Sample>();
}

/** `height` and `rowBytes` take in the samples below the window and right of it, where the picture has them. */
function gather<Sample>(window: Window, cIdx: i32, bounds: Rectangle, rowBytes: usize, height: i32, copy: usize): void {
  const stride = strideOf(window.ctx, cIdx);
  const from = sampleAddress<Sample>(window.ctx, cIdx, bounds.left, bounds.top);
  const column = savedColumn<Sample>(window, cIdx, bounds);
  copyBytes(copy - COPY_STRIDE, savedRow<Sample>(window, cIdx, bounds), rowBytes);
  const left = copy - sizeof<Sample>();
  if (usesSao(window, 0, cIdx)) {
    copyColumn<Sample>(left, COPY_STRIDE, column + 2 * sizeof<Sample>(), sizeof<Sample>(), bounds.height);
  } else if (bounds.left) {
    copyColumn<Sample>(left, COPY_STRIDE, from - sizeof<Sample>(), stride, bounds.height);
  }
  storeSample<Sample>(left - COPY_STRIDE, loadSample<Sample>(column));
  storeSample<Sample>(left + bounds.height * COPY_STRIDE, loadSample<Sample>(column + sizeof<Sample>()));
  copyBlock(copy, COPY_STRIDE, from, stride, rowBytes, height);
}

function saveBorders<Sample>(window: Window, cIdx: i32, bounds: Rectangle, rowBytes: usize, height: i32): void {
  const ctx = window.ctx;
  const stride = strideOf(ctx, cIdx);
  const row = savedRow<Sample>(window, cIdx, bounds);
  const column = savedColumn<Sample>(window, cIdx, bounds);
  const from = sampleAddress<Sample>(ctx, cIdx, bounds.right - 1, bounds.top);
  storeSample<Sample>(column, loadSample<Sample>(row + (bounds.width - 1) * sizeof<Sample>()));
  storeSample<Sample>(column + sizeof<Sample>(), loadSample<Sample>(from + (height - 1) * stride));
  if (usesSao(window, 1, cIdx)) {
    copyColumn<Sample>(column + 2 * sizeof<Sample>(), sizeof<Sample>(), from, stride, bounds.height);
  }
  copyBytes(row, sampleAddress<Sample>(ctx, cIdx, bounds.left, bounds.bottom - 1), rowBytes);
}

/** The CTB modification process (8.8.4.2), for the part of a window that lies in one CTU. */
function offsetArea<Sample>(
  ctx: Context,
  cIdx: i32,
  area: Rectangle,
  from: usize,
  sao: SaoParameters,
  closed: i32,
): void {
  const to = sampleAddress<Sample>(ctx, cIdx, area.left, area.top);
  const stride = strideOf(ctx, cIdx);
  const bitDepth = ctx.sps.bitDepth;
  const offsets = sao.offsets(cIdx);
  const variant = sao.variant(cIdx);
  if (sao.type(cIdx) === SaoType.Band) {
    saoBand<Sample>(to, stride, to, stride, area.width, area.height, offsets, variant, bitDepth);
    return;
  }
  saoEdge<Sample>(to, stride, from, COPY_STRIDE, area.width, area.height, offsets, variant, bitDepth);
  if (closed) restoreRim<Sample>(to, stride, from, COPY_STRIDE, area.width, area.height, variant, closed);
}

export function applySao<Sample>(window: Window, work: usize): void {
  const ctx = window.ctx;
  const bounds = changetype<Rectangle>(work + BOUNDS);
  const area = changetype<Rectangle>(work + AREA);
  window.trail(TRAILING_COLUMNS);
  const hasLines = lineAt(ctx, Line.SaoRows) !== lineAt(ctx, Line.SaoColumns);
  let isCut = false;
  for (let cIdx = 0; cIdx < (ctx.sps.chromaFormat ? 3 : 1); cIdx++) {
    bounds.cover(window, cIdx, ctx);
    const rowBytes = (bounds.width + i32(window.right < ctx.areaRight)) * sizeof<Sample>();
    const height = bounds.height + i32(window.bottom < ctx.areaBottom);
    let comparesNeighbours = false;
    for (let index = 0; index < 4; index++) {
      if (window.filters(index).sao.type(cIdx) === SaoType.Edge) comparesNeighbours = true;
    }
    if (comparesNeighbours) gather<Sample>(window, cIdx, bounds, rowBytes, height, work + COPY);
    if (hasLines) saveBorders<Sample>(window, cIdx, bounds, rowBytes, height);
    if (!usesSao(window, 0, cIdx) && !usesSao(window, 1, cIdx)) continue;
    if (!isCut) window.cut();
    isCut = true;
    for (let part = window.first; part !== window.end; part = part.next) {
      const sao = part.filters.sao;
      if (sao.type(cIdx) === SaoType.Off) continue;
      area.cover(part, cIdx, ctx);
      const from = work + COPY + (area.top - bounds.top) * COPY_STRIDE + (area.left - bounds.left) * sizeof<Sample>();
      offsetArea<Sample>(ctx, cIdx, area, from, sao, part.closed);
    }
  }
}
