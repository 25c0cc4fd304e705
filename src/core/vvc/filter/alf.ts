// H.266 8.8.5: ALF and cross-component ALF over a window. Nothing is read across a virtual boundary, and windows end
// at one, so ALF carries no rows to the next row of CTUs: only a few columns to the next window.

import { Side } from "../../base/kernels/sides";
import { clip3 } from "../../base/math";
import { CELL_ROW_BYTES, chooseFilters, sumGradients } from "../kernels/alf-classify";
import { alfCross } from "../kernels/alf-cross";
import { alfChroma, alfLuma } from "../kernels/alf-filter";
import { copyFour, copyPatchRow, copyToPatch, HALO, PATCH_MARGIN, PATCH_WIDTH, ROW } from "../kernels/alf-patch";
import { AlfPass, LumaFilterSet } from "../kernels/alf-taps";
import { Context } from "../syntax/context";
import { chromaFilter, crossFilter, isClipped, lumaFilterSet } from "./alf-aps";
import { AlfPart } from "./ctu-filters";
import { alfColumnCount, Line, lineAt } from "./lines";
import { Part, Rectangle, sampleAddress, strideOf, TRAILING_ROWS, Window } from "./window";

/** SAO's sixteen columns, and as many again so that chroma's parts stay whole vectors wide. */
const TRAILING_COLUMNS = 32;

const PATCH_BYTES: usize = (128 + 2 * HALO) * ROW;
/** Where a patch's first sample lies. */
const ORIGIN: usize = HALO * ROW + 2 * PATCH_MARGIN;

const PASS: usize = 0;
const BAND: usize = 16;
const AREA: usize = 32;
const KERNEL_SCRATCH: usize = 48;
const BLOCK_FILTERS: usize = KERNEL_SCRATCH + 256;
const CELLS: usize = BLOCK_FILTERS + PATCH_WIDTH;
const FOLDED: usize = CELLS + 2 * CELL_ROW_BYTES;
const LUMA_PATCH: usize = FOLDED + 2 * HALO * ROW;
const CHROMA_PATCH: usize = LUMA_PATCH + PATCH_BYTES;
const PADDED_PATCH: usize = CHROMA_PATCH + PATCH_BYTES;
export const ALF_SCRATCH_BYTES: usize = PADDED_PATCH + PATCH_BYTES + ROW;

/** @inline */
function fillFour(at: usize, from: usize): void {
  store<u64>(at, u64(load<u16>(from)) * 0x0001000100010001);
}

/** Whether the columns at the end of a window are kept for the next. `column` is 1 for this window, 0 for the last. */
function keepsColumns(window: Window, column: i32, component: i32): bool {
  const withinCtu = 1 << window.context.sps.ctbLog2 > TRAILING_COLUMNS;
  return !withinCtu || (window.filters(column).alf(component) | window.filters(2 + column).alf(component)) !== 0;
}

/** Copies rows `top` to `bottom` of a band into a patch, with the columns on both sides as they were before ALF. */
function gather<Sample>(window: Window, component: i32, band: Rectangle, top: i32, bottom: i32, patch: usize): void {
  const context = window.context;
  const from = sampleAddress<Sample>(context, component, band.left, top);
  const first = patch + (top - band.top) * ROW;
  let stride = strideOf(context, component);
  copyToPatch<Sample>(first, from, stride, band.width + HALO, bottom - top);
  if (band.left) {
    let columnsEnd = from;
    if (keepsColumns(window, 0, component)) {
      stride = alfColumnCount(component) * sizeof<Sample>();
      columnsEnd = lineAt(context, Line.AlfColumns + component) + (top + 1) * stride;
    }
    for (let row = first; row < first + (bottom - top) * ROW; row += ROW, columnsEnd += stride) {
      copyFour<Sample>(row - 2 * HALO, columnsEnd - HALO * sizeof<Sample>());
    }
  }
  // At a virtual boundary the classifier repeats the last row.
  if (top === band.top) copyPatchRow(patch - ROW, patch, band.width);
  if (bottom === band.bottom) copyPatchRow(patch + band.height * ROW, patch + (band.height - 1) * ROW, band.width);
}

function saveColumns<Sample>(context: Context, component: i32, band: Rectangle): void {
  const columns = alfColumnCount(component);
  const bytes = columns * sizeof<Sample>();
  const stride = strideOf(context, component);
  let from = sampleAddress<Sample>(context, component, band.right - columns, band.top);
  let to = lineAt(context, Line.AlfColumns + component) + band.top * bytes;
  for (const end = to + band.height * bytes; to < end; to += bytes, from += stride) {
    if (bytes === 8) store<u64>(to, load<u64>(from));
    else if (bytes === 4) store<u32>(to, load<u32>(from));
    else store<u16>(to, load<u16>(from));
  }
}

/** 8.8.5.6: the samples of an area in a patch; or a copy of them, whose closed sides repeat the nearest ones. */
function padded(work: usize, patch: usize, band: Rectangle, area: Rectangle, closed: i32): usize {
  const from = patch + (area.top - band.top) * ROW + 2 * (area.left - band.left);
  if (!(closed & ~(Side.AboveRight | Side.BelowLeft))) return from;
  const to = work + PADDED_PATCH + ORIGIN;
  const width = area.width;
  const height = area.height;
  for (let y = 1 - HALO; y < height + HALO - 1; y++) {
    const source = y < 0 && closed & Side.Above ? 0 : y >= height && closed & Side.Below ? height - 1 : y;
    const row = to + y * ROW;
    copyPatchRow(row, from + source * ROW, width);
    if (closed & (source < 0 ? Side.Left | Side.AboveLeft : Side.Left)) fillFour(row - 2 * HALO, row);
    if (closed & (source >= height ? Side.Right | Side.BelowRight : Side.Right)) {
      fillFour(row + 2 * width, row + 2 * width - 2);
    }
  }
  return to;
}

/** How many rows lie between row `y` and the nearest virtual boundary, which is `trailing` rows above a CTU's end. */
/** @inline */
function rowsToBoundary(y: i32, ctbHeight: i32, trailing: i32): i32 {
  const below = (y + trailing) & (ctbHeight - 1);
  return min(below, ctbHeight - 1 - below);
}

/** A copy of a row and the `taps` rows on each side, in which those more than `reach` away repeat the last allowed. */
function folded(work: usize, from: usize, width: i32, reach: i32, taps: i32): usize {
  const to = work + FOLDED + ORIGIN;
  for (let dy = -taps; dy <= taps; dy++) copyPatchRow(to + dy * ROW, from + clip3(-reach, reach, dy) * ROW, width);
  return to;
}

function filterLuma<Sample>(context: Context, work: usize, part: Part, from: usize, set: LumaFilterSet): void {
  const pass = changetype<AlfPass>(work + PASS);
  const ctbSize = 1 << context.sps.ctbLog2;
  const width = part.width;
  const blocks = width >> 2;
  let upper = work + CELLS;
  let lower = upper + CELL_ROW_BYTES;
  let to = sampleAddress<Sample>(context, 0, part.left, part.top);
  pass.clipped = set.clipped;
  for (let y = part.top; y < part.bottom; y += 4, from += 4 * ROW, to += 4 * pass.stride) {
    const boundaryAbove = !rowsToBoundary(y, ctbSize, TRAILING_ROWS);
    const boundaryBelow = !rowsToBoundary(y + 3, ctbSize, TRAILING_ROWS);
    const byBoundary = boundaryAbove || boundaryBelow;
    if (y === part.top) {
      sumGradients(upper, from - 4 - (boundaryAbove ? 0 : 2 * ROW), blocks + 1, boundaryAbove ? 1 : 2);
    }
    sumGradients(lower, from - 4 + 2 * ROW, blocks + 1, boundaryBelow ? 1 : 2);
    chooseFilters(work + BLOCK_FILTERS, upper, lower, blocks, byBoundary ? 3 : 2, pass.bitDepth, set);
    const spent = upper;
    upper = lower;
    lower = spent;

    const rowsAtOnce = byBoundary ? 1 : 4;
    for (let row = 0; row < 4; row += rowsAtOnce) {
      const reach = boundaryAbove ? row : boundaryBelow ? 3 - row : 3;
      const source = reach < 3 ? folded(work, from + row * ROW, width, reach, 3) : from + row * ROW;
      pass.damped = !reach;
      alfLuma<Sample>(to + row * pass.stride, source, width, rowsAtOnce, work + BLOCK_FILTERS, pass);
    }
  }
}

function filterChroma<Sample>(
  context: Context,
  work: usize,
  area: Rectangle,
  to: usize,
  from: usize,
  filter: usize,
): void {
  const pass = changetype<AlfPass>(work + PASS);
  const ctbHeight = 1 << (context.sps.ctbLog2 - context.sps.chromaShiftY);
  pass.clipped = isClipped(filter);
  for (let y = area.top, rows = 0; y < area.bottom; y += rows, from += rows * ROW, to += rows * pass.stride) {
    const reach = rowsToBoundary(y, ctbHeight, 2);
    rows = reach < 2 ? 1 : min(area.bottom, (y | (ctbHeight - 1)) - 3) - y;
    pass.damped = !reach;
    alfChroma<Sample>(to, reach < 2 ? folded(work, from, area.width, reach, 2) : from, area.width, rows, filter, pass);
  }
}

/** `luma` is the first sample of `part`, and `area` its chroma. */
function correctChroma<Sample>(context: Context, component: i32, part: Part, area: Rectangle, luma: usize): void {
  const sps = context.sps;
  const filter = crossFilter(context.apsStore, component, part.filters.alf(AlfPart.CrossCb + component - 1) - 1);
  let to = sampleAddress<Sample>(context, component, area.left, area.top);
  // Without vertical subsampling, the two rows between luma's virtual boundary and chroma's get no correction.
  for (let y = area.top; y < part.bottom >> sps.chromaShiftY; y++, to += context.picture.chromaStride) {
    const lumaY = y << sps.chromaShiftY;
    const reach = min(rowsToBoundary(lumaY, 1 << sps.ctbLog2, TRAILING_ROWS), 2);
    alfCross<Sample>(to, luma + (lumaY - part.top) * ROW, area.width, reach, sps.chromaShiftX, filter, sps.bitDepth);
  }
}

/** @inline */
function corrects(part: Part): bool {
  return (part.filters.alf(AlfPart.CrossCb) | part.filters.alf(AlfPart.CrossCr)) !== 0;
}

/** Gathers the rows that some part will read, and saves the columns that the next window will. */
function prepare<Sample>(window: Window, work: usize, component: i32, patch: usize): void {
  const context = window.context;
  const band = changetype<Rectangle>(work + BAND);
  const area = changetype<Rectangle>(work + AREA);
  band.cover(window, component, context);
  let top = band.bottom;
  let bottom = band.top;
  for (let part = window.first; part !== window.end; part = part.next) {
    if (!part.filters.alf(component) && (component || !corrects(part))) continue;
    area.cover(part, component, context);
    top = min(top, max(area.top - HALO, band.top));
    bottom = max(bottom, min(area.bottom + HALO, band.bottom));
  }
  if (top < bottom) gather<Sample>(window, component, band, top, bottom, patch);
  if (keepsColumns(window, 1, component)) saveColumns<Sample>(context, component, band);
}

function filterBand<Sample>(window: Window, work: usize): void {
  const context = window.context;
  const pass = changetype<AlfPass>(work + PASS);
  const band = changetype<Rectangle>(work + BAND);
  const area = changetype<Rectangle>(work + AREA);
  const lumaPatch = work + LUMA_PATCH + ORIGIN;
  const chromaPatch = work + CHROMA_PATCH + ORIGIN;
  window.cut();
  pass.scratch = work + KERNEL_SCRATCH;
  pass.bitDepth = context.sps.bitDepth;
  pass.stride = context.picture.chromaStride;
  for (let component = 1; component < 3 && context.sps.chromaFormat; component++) {
    prepare<Sample>(window, work, component, chromaPatch);
    for (let part = window.first; part !== window.end; part = part.next) {
      const choice = part.filters.alf(component);
      if (!choice) continue;
      area.cover(part, component, context);
      const to = sampleAddress<Sample>(context, component, area.left, area.top);
      const from = padded(work, chromaPatch, band, area, part.closed);
      filterChroma<Sample>(context, work, area, to, from, chromaFilter(context.apsStore, choice - 1));
    }
  }

  pass.stride = context.picture.lumaStride;
  prepare<Sample>(window, work, 0, lumaPatch);
  for (let part = window.first; part !== window.end; part = part.next) {
    const choice = part.filters.alf(AlfPart.Luma);
    if (!choice && !corrects(part)) continue;
    const from = padded(work, lumaPatch, window, part, part.closed);
    if (choice) filterLuma<Sample>(context, work, part, from, lumaFilterSet(context.apsStore, choice - 1));
    area.cover(part, 1, context);
    if (part.filters.alf(AlfPart.CrossCb)) correctChroma<Sample>(context, 1, part, area, from);
    if (part.filters.alf(AlfPart.CrossCr)) correctChroma<Sample>(context, 2, part, area, from);
  }
}

export function applyAlf<Sample>(window: Window, work: usize): void {
  window.trail(TRAILING_COLUMNS);
  if (window.width <= 0 || (!window.usesAlf && !keepsColumns(window, 1, 0))) return;
  // In the last row of CTUs the window may go on past the virtual boundary.
  const bottom = window.bottom;
  const boundary = window.ctu.y + (1 << window.context.sps.ctbLog2) - TRAILING_ROWS;
  for (window.bottom = min(bottom, boundary); window.top < bottom; window.bottom = bottom) {
    filterBand<Sample>(window, work);
    window.top = window.bottom;
  }
}
