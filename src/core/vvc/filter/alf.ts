// ALF and cross-component ALF over a window (8.8.5). Nothing is read across a virtual boundary, and windows end
// at one, so ALF carries no rows to the next row of CTUs: only a few columns to the next window.

import { Side } from "../../base/kernels/sides";
import { clip3 } from "../../base/math";
import { CELL_ROW_BYTES, chooseFilters, sumGradients } from "../kernels/alf-classify";
import { alfCross } from "../kernels/alf-cross";
import { alfChroma, alfLuma } from "../kernels/alf-filter";
import { copyFour, copyPatchRow, copyToPatch, HALO, PATCH_MARGIN, PATCH_WIDTH, ROW } from "../kernels/alf-patch";
import { AlfPass, LumaFilterSet } from "../kernels/alf-taps";
import { chromaFilter, crossFilter, isClipped, lumaFilterSet } from "../syntax/alf-aps";
import { Context } from "../syntax/context";
import { AlfPart, alfFilterOf } from "../syntax/ctu-filters";
import { alfColumnCount, Line, lineAt } from "./line-buffers";
import { Part, Rectangle, sampleAddress, strideOf, TRAILING_ROWS, Window } from "./window";

/** SAO's sixteen columns, and as many again so that chroma's parts stay whole vectors wide. */
const TRAILING_COLUMNS = 32;

const PATCH_BYTES: usize = (128 + 2 * HALO) * ROW;
/** Where a patch's first sample lies. */
const ORIGIN: usize = HALO * ROW + 2 * PATCH_MARGIN;

const PASS: usize = 0;
const BAND: usize = (PASS + offsetof<AlfPass>() + 3) & ~3;
const AREA: usize = BAND + offsetof<Rectangle>();
const KERNEL_SCRATCH: usize = (AREA + offsetof<Rectangle>() + 15) & ~15;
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
function keepsColumns(window: Window, column: i32, cIdx: i32): bool {
  const withinCtu = 1 << window.ctx.sps.log2CtbSize > TRAILING_COLUMNS;
  return !withinCtu || (window.filters(column).alf(cIdx) | window.filters(2 + column).alf(cIdx)) !== 0;
}

/** Copies rows `top` to `bottom` of a band into a patch, with the columns on both sides as they were before ALF. */
function gather<Sample>(window: Window, cIdx: i32, band: Rectangle, top: i32, bottom: i32, patch: usize): void {
  const ctx = window.ctx;
  const from = sampleAddress<Sample>(ctx, cIdx, band.left, top);
  const first = patch + (top - band.top) * ROW;
  let stride = strideOf(ctx, cIdx);
  copyToPatch<Sample>(first, from, stride, band.width + HALO, bottom - top);
  if (band.left) {
    let columnsEnd = from;
    if (keepsColumns(window, 0, cIdx)) {
      stride = alfColumnCount(cIdx) * sizeof<Sample>();
      columnsEnd = lineAt(ctx, Line.AlfColumns + cIdx) + (top + 1) * stride;
    }
    for (let row = first; row < first + (bottom - top) * ROW; row += ROW, columnsEnd += stride) {
      copyFour<Sample>(row - 2 * HALO, columnsEnd - HALO * sizeof<Sample>());
    }
  }
  // At a virtual boundary the classifier repeats the last row.
  if (top === band.top) copyPatchRow(patch - ROW, patch, band.width);
  if (bottom === band.bottom) copyPatchRow(patch + band.height * ROW, patch + (band.height - 1) * ROW, band.width);
}

function saveColumns<Sample>(ctx: Context, cIdx: i32, band: Rectangle): void {
  const columns = alfColumnCount(cIdx);
  const bytes = columns * sizeof<Sample>();
  const stride = strideOf(ctx, cIdx);
  let from = sampleAddress<Sample>(ctx, cIdx, band.right - columns, band.top);
  let to = lineAt(ctx, Line.AlfColumns + cIdx) + band.top * bytes;
  for (const end = to + band.height * bytes; to < end; to += bytes, from += stride) {
    if (bytes === 8) store<u64>(to, load<u64>(from));
    else if (bytes === 4) store<u32>(to, load<u32>(from));
    else store<u16>(to, load<u16>(from));
  }
}

/** The samples of an area in a patch (8.8.5.6); or a copy of them, whose closed sides repeat the nearest ones. */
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

/** Luma's classification and filter (8.8.5.2, 8.8.5.3). */
function filterLuma<Sample>(ctx: Context, work: usize, part: Part, from: usize, set: LumaFilterSet): void {
  const pass = changetype<AlfPass>(work + PASS);
  const ctbSize = 1 << ctx.sps.log2CtbSize;
  const width = part.width;
  const blocks = width >> 2;
  let upper = work + CELLS;
  let lower = upper + CELL_ROW_BYTES;
  let to = sampleAddress<Sample>(ctx, 0, part.left, part.top);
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

/** Chroma's filter (8.8.5.4). */
function filterChroma<Sample>(ctx: Context, work: usize, area: Rectangle, to: usize, from: usize, filter: usize): void {
  const pass = changetype<AlfPass>(work + PASS);
  const ctbHeight = 1 << (ctx.sps.log2CtbSize - ctx.sps.chromaShiftY);
  pass.clipped = isClipped(filter);
  for (let y = area.top, rows = 0; y < area.bottom; y += rows, from += rows * ROW, to += rows * pass.stride) {
    const reach = rowsToBoundary(y, ctbHeight, 2);
    rows = reach < 2 ? 1 : min(area.bottom, (y | (ctbHeight - 1)) - 3) - y;
    pass.damped = !reach;
    alfChroma<Sample>(to, reach < 2 ? folded(work, from, area.width, reach, 2) : from, area.width, rows, filter, pass);
  }
}

/** Cross-component ALF (8.8.5.7). `luma` is the first sample of `part`, and `area` its chroma. */
function correctChroma<Sample>(ctx: Context, cIdx: i32, part: Part, area: Rectangle, luma: usize): void {
  const sps = ctx.sps;
  const filter = crossFilter(ctx.apsStore, cIdx, alfFilterOf(part.filters.alf(AlfPart.CrossCb + cIdx - 1)));
  let to = sampleAddress<Sample>(ctx, cIdx, area.left, area.top);
  // Without vertical subsampling, the two rows between luma's virtual boundary and chroma's get no correction.
  for (let y = area.top; y < part.bottom >> sps.chromaShiftY; y++, to += ctx.picture.chromaStride) {
    const lumaY = y << sps.chromaShiftY;
    const reach = min(rowsToBoundary(lumaY, 1 << sps.log2CtbSize, TRAILING_ROWS), 2);
    alfCross<Sample>(to, luma + (lumaY - part.top) * ROW, area.width, reach, sps.chromaShiftX, filter, sps.bitDepth);
  }
}

/** @inline */
function corrects(part: Part): bool {
  return (part.filters.alf(AlfPart.CrossCb) | part.filters.alf(AlfPart.CrossCr)) !== 0;
}

/** Gathers the rows that some part will read, and saves the columns that the next window will. */
function prepare<Sample>(window: Window, work: usize, cIdx: i32, patch: usize): void {
  const ctx = window.ctx;
  const band = changetype<Rectangle>(work + BAND);
  const area = changetype<Rectangle>(work + AREA);
  band.cover(window, cIdx, ctx);
  let top = band.bottom;
  let bottom = band.top;
  for (let part = window.first; part !== window.end; part = part.next) {
    if (!part.filters.alf(cIdx) && (cIdx || !corrects(part))) continue;
    area.cover(part, cIdx, ctx);
    top = min(top, max(area.top - HALO, band.top));
    bottom = max(bottom, min(area.bottom + HALO, band.bottom));
  }
  if (top < bottom) gather<Sample>(window, cIdx, band, top, bottom, patch);
  if (keepsColumns(window, 1, cIdx)) saveColumns<Sample>(ctx, cIdx, band);
}

function filterBand<Sample>(window: Window, work: usize): void {
  const ctx = window.ctx;
  const pass = changetype<AlfPass>(work + PASS);
  const band = changetype<Rectangle>(work + BAND);
  const area = changetype<Rectangle>(work + AREA);
  const lumaPatch = work + LUMA_PATCH + ORIGIN;
  const chromaPatch = work + CHROMA_PATCH + ORIGIN;
  window.cut();
  pass.scratch = work + KERNEL_SCRATCH;
  pass.bitDepth = ctx.sps.bitDepth;
  pass.stride = ctx.picture.chromaStride;
  for (let cIdx = 1; cIdx < 3 && ctx.sps.chromaFormat; cIdx++) {
    prepare<Sample>(window, work, cIdx, chromaPatch);
    for (let part = window.first; part !== window.end; part = part.next) {
      const choice = part.filters.alf(cIdx);
      if (!choice) continue;
      area.cover(part, cIdx, ctx);
      const to = sampleAddress<Sample>(ctx, cIdx, area.left, area.top);
      const from = padded(work, chromaPatch, band, area, part.closed);
      filterChroma<Sample>(ctx, work, area, to, from, chromaFilter(ctx.apsStore, alfFilterOf(choice)));
    }
  }

  pass.stride = ctx.picture.lumaStride;
  prepare<Sample>(window, work, 0, lumaPatch);
  for (let part = window.first; part !== window.end; part = part.next) {
    const choice = part.filters.alf(AlfPart.Luma);
    if (!choice && !corrects(part)) continue;
    const from = padded(work, lumaPatch, window, part, part.closed);
    if (choice) filterLuma<Sample>(ctx, work, part, from, lumaFilterSet(ctx.apsStore, alfFilterOf(choice)));
    area.cover(part, 1, ctx);
    if (part.filters.alf(AlfPart.CrossCb)) correctChroma<Sample>(ctx, 1, part, area, from);
    if (part.filters.alf(AlfPart.CrossCr)) correctChroma<Sample>(ctx, 2, part, area, from);
  }
}

export function applyAlf<Sample>(window: Window, work: usize): void {
  window.trail(TRAILING_COLUMNS);
  if (window.width <= 0 || (!window.usesAlf && !keepsColumns(window, 1, 0))) return;
  // In the last row of CTUs the window may go on past the virtual boundary.
  const bottom = window.bottom;
  const boundary = window.ctu.y + (1 << window.ctx.sps.log2CtbSize) - TRAILING_ROWS;
  for (window.bottom = min(bottom, boundary); window.top < bottom; window.bottom = bottom) {
    filterBand<Sample>(window, work);
    window.top = window.bottom;
  }
}
