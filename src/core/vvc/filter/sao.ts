// H.266 8.8.4: SAO over a window. Edge offsets read a copy of the window, ringed with samples from before SAO: those
// to the left and above from line buffers, the others from the picture.

import { copyBlock, copyBytes, copyColumn } from "../../base/kernels/block";
import { loadSample, storeSample } from "../../base/kernels/samples";
import { saoBand, saoEdge } from "../../base/kernels/sao";
import { restoreRim } from "../../base/kernels/sao-rim";
import { SaoParameters, SaoType } from "../../base/sao";
import { Context } from "../syntax/context";
import { Line, lineAt } from "./lines";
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
function usesSao(window: Window, column: i32, component: i32): bool {
  return (window.filters(column).sao.type(component) | window.filters(2 + column).sao.type(component)) !== SaoType.Off;
}

/** The row above a window, with one sample more at its right end. */
/** @inline */
function savedRow<Sample>(window: Window, component: i32, bounds: Rectangle): usize {
  const column = window.ctu.x >> window.context.sps.ctbLog2;
  return lineAt(window.context, Line.SaoRows + component) + (bounds.left + column) * sizeof<Sample>();
}

/** The samples at a window's top left and bottom left corners; then the column between, if SAO may have changed it. */
/** @inline */
function savedColumn<Sample>(window: Window, component: i32, bounds: Rectangle): usize {
  const row = window.ctu.y >> window.context.sps.ctbLog2;
  return lineAt(window.context, Line.SaoColumns + component) + (bounds.top + 2 * row) * sizeof<Sample>();
}

/** `height` and `rowBytes` take in the samples below the window and right of it, where the picture has them. */
function gather<Sample>(
  window: Window,
  component: i32,
  bounds: Rectangle,
  rowBytes: usize,
  height: i32,
  copy: usize,
): void {
  const stride = strideOf(window.context, component);
  const from = sampleAddress<Sample>(window.context, component, bounds.left, bounds.top);
  const column = savedColumn<Sample>(window, component, bounds);
  copyBytes(copy - COPY_STRIDE, savedRow<Sample>(window, component, bounds), rowBytes);
  const left = copy - sizeof<Sample>();
  if (usesSao(window, 0, component)) {
    copyColumn<Sample>(left, COPY_STRIDE, column + 2 * sizeof<Sample>(), sizeof<Sample>(), bounds.height);
  } else if (bounds.left) {
    copyColumn<Sample>(left, COPY_STRIDE, from - sizeof<Sample>(), stride, bounds.height);
  }
  storeSample<Sample>(left - COPY_STRIDE, loadSample<Sample>(column));
  storeSample<Sample>(left + bounds.height * COPY_STRIDE, loadSample<Sample>(column + sizeof<Sample>()));
  copyBlock(copy, COPY_STRIDE, from, stride, rowBytes, height);
}

function saveBorders<Sample>(window: Window, component: i32, bounds: Rectangle, rowBytes: usize, height: i32): void {
  const context = window.context;
  const stride = strideOf(context, component);
  const row = savedRow<Sample>(window, component, bounds);
  const column = savedColumn<Sample>(window, component, bounds);
  const from = sampleAddress<Sample>(context, component, bounds.right - 1, bounds.top);
  storeSample<Sample>(column, loadSample<Sample>(row + (bounds.width - 1) * sizeof<Sample>()));
  storeSample<Sample>(column + sizeof<Sample>(), loadSample<Sample>(from + (height - 1) * stride));
  if (usesSao(window, 1, component)) {
    copyColumn<Sample>(column + 2 * sizeof<Sample>(), sizeof<Sample>(), from, stride, bounds.height);
  }
  copyBytes(row, sampleAddress<Sample>(context, component, bounds.left, bounds.bottom - 1), rowBytes);
}

function offsetArea<Sample>(
  context: Context,
  component: i32,
  area: Rectangle,
  from: usize,
  sao: SaoParameters,
  closed: i32,
): void {
  const to = sampleAddress<Sample>(context, component, area.left, area.top);
  const stride = strideOf(context, component);
  const bitDepth = context.sps.bitDepth;
  const offsets = sao.offsets(component);
  const variant = sao.variant(component);
  if (sao.type(component) === SaoType.Band) {
    saoBand<Sample>(to, stride, to, stride, area.width, area.height, offsets, variant, bitDepth);
    return;
  }
  saoEdge<Sample>(to, stride, from, COPY_STRIDE, area.width, area.height, offsets, variant, bitDepth);
  if (closed) restoreRim<Sample>(to, stride, from, COPY_STRIDE, area.width, area.height, variant, closed);
}

export function applySao<Sample>(window: Window, work: usize): void {
  const context = window.context;
  const bounds = changetype<Rectangle>(work + BOUNDS);
  const area = changetype<Rectangle>(work + AREA);
  window.trail(TRAILING_COLUMNS);
  const hasLines = lineAt(context, Line.SaoRows) !== lineAt(context, Line.SaoColumns);
  let isCut = false;
  for (let component = 0; component < (context.sps.chromaFormat ? 3 : 1); component++) {
    bounds.cover(window, component, context);
    const rowBytes = (bounds.width + i32(window.right < context.picture.width)) * sizeof<Sample>();
    const height = bounds.height + i32(window.bottom < context.picture.height);
    let comparesNeighbours = false;
    for (let index = 0; index < 4; index++) {
      if (window.filters(index).sao.type(component) === SaoType.Edge) comparesNeighbours = true;
    }
    if (comparesNeighbours) gather<Sample>(window, component, bounds, rowBytes, height, work + COPY);
    if (hasLines) saveBorders<Sample>(window, component, bounds, rowBytes, height);
    if (!usesSao(window, 0, component) && !usesSao(window, 1, component)) continue;
    if (!isCut) window.cut();
    isCut = true;
    for (let part = window.first; part !== window.end; part = part.next) {
      const sao = part.filters.sao;
      if (sao.type(component) === SaoType.Off) continue;
      area.cover(part, component, context);
      const from = work + COPY + (area.top - bounds.top) * COPY_STRIDE + (area.left - bounds.left) * sizeof<Sample>();
      offsetArea<Sample>(context, component, area, from, sao, part.closed);
    }
  }
}
