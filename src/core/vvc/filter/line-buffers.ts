// What the loop filters carry from one CTU to those right of it and below it. In tile order the CTU to the right may
// come a whole tile later, so what goes right is kept for every row of the picture.

import { CHROMA_SEGMENT_BYTES, LUMA_SEGMENT_BYTES } from "../kernels/deblock-segments";
import { Context } from "../syntax/context";
import { CTU_PLACE_BYTES, FILTER_RECORD_BYTES } from "../syntax/ctu-filters";

export const enum Line {
  /** For each column of CTUs, the CtuFilters parsed last. */
  ParsedAbove,
  /** An EdgeSide for every four columns, and for every four rows: that of the block deblocked last. */
  SidesAbove,
  SidesLeft,
  /** A CtuPlace for each column of CTUs, and for each row: that of the CTU deblocked last. */
  PlacesAbove,
  PlacesLeft,
  /** For each column of CTUs, the CtuFilters filtered last. */
  FilteredAbove,
  /** For each row of CTUs, the CtuFilters filtered last, after those of the CTU above it. */
  FilteredLeft,
  /** HeldEdges for each row of CTUs. */
  Held,
  // Samples along the bottom and the right of a window, from before SAO or ALF. Each has a line for each component.
  SaoRows,
  SaoColumns = SaoRows + 3,
  AlfColumns = SaoColumns + 3,
  End = AlfColumns + 3,
}

/** What deblocking knows of the block beside four samples of an edge. */
@unmanaged
export class EdgeSide {
  l0: i64;
  l1: i64;
  /** The block's facts for luma, and in the upper half those for chroma. */
  facts: u64;

  /** @inline */
  get next(): EdgeSide {
    return changetype<EdgeSide>(changetype<usize>(this) + EDGE_SIDE_BYTES);
  }

  /** @inline */
  setMotion(motion: usize): void {
    if (SIMD) {
      v128.store(changetype<usize>(this), v128.load(motion));
    } else {
      this.l0 = load<i64>(motion);
      this.l1 = load<i64>(motion, 8);
    }
  }
}
export const EDGE_SIDE_BYTES: usize = offsetof<EdgeSide>();

/** Horizontal edges in a CTU's last eight columns wait for the vertical edge that follows them. */
@unmanaged
export class HeldEdges {
  lumaCount: u16;
  chromaCount: u16;

  get luma(): usize {
    return changetype<usize>(this) + offsetof<HeldEdges>();
  }

  chroma(log2CtbSize: i32): usize {
    return this.luma + (LUMA_SEGMENT_BYTES << (log2CtbSize - 1));
  }
}
export const HELD_COLUMNS = 8;

/** Two segments wait on each row of the grid: every 4 rows of luma and every 8 of chroma. */
function heldBytes(log2CtbSize: i32, shiftY: i32): i32 {
  return (
    i32(offsetof<HeldEdges>()) +
    i32(LUMA_SEGMENT_BYTES << (log2CtbSize - 1)) +
    i32(CHROMA_SEGMENT_BYTES << (log2CtbSize - 2 - shiftY))
  );
}

/** @inline */
export function alfColumnCount(cIdx: i32): i32 {
  return cIdx ? 2 : 4;
}

function bytesOf(line: Line, width: i32, height: i32, sampleBytes: i32, chromaFormat: i32, log2CtbSize: i32): i32 {
  const columns = ((width - 1) >> log2CtbSize) + 1;
  const rows = ((height - 1) >> log2CtbSize) + 1;
  if (line === Line.ParsedAbove || line === Line.FilteredAbove) return columns * FILTER_RECORD_BYTES;
  if (line <= Line.SidesLeft) return (((line === Line.SidesAbove ? width : height) + 3) >> 2) * i32(EDGE_SIDE_BYTES);
  if (line <= Line.PlacesLeft) return (line === Line.PlacesAbove ? columns : rows) * CTU_PLACE_BYTES;
  if (line === Line.FilteredLeft) return 2 * rows * FILTER_RECORD_BYTES;
  if (line === Line.Held) return rows * heldBytes(log2CtbSize, i32(chromaFormat < 2));
  const cIdx = (line - Line.SaoRows) % 3;
  if (cIdx && !chromaFormat) return 0;
  // SAO's lines also hold the corners of each window.
  if (line < Line.SaoColumns) return ((width >> i32(cIdx && chromaFormat < 3)) + columns) * sampleBytes;
  const planeHeight = height >> i32(cIdx && chromaFormat === 1);
  return (line < Line.AlfColumns ? planeHeight + 2 * rows : planeHeight * alfColumnCount(cIdx)) * sampleBytes;
}

/** Returns the bytes of all lines. They start with a table of their addresses, filled in unless `lines` is 0. */
function layOut(
  lines: usize,
  width: i32,
  height: i32,
  sampleBytes: i32,
  chromaFormat: i32,
  log2CtbSize: i32,
  hasSaoLines: bool,
): i32 {
  let bytes = 4 * (Line.End + 1);
  for (let line = 0; line <= Line.End; line++) {
    if (lines) store<usize>(lines + 4 * line, lines + bytes);
    if (line === Line.End || (!hasSaoLines && line >= Line.SaoRows && line < Line.AlfColumns)) continue;
    bytes += (bytesOf(line, width, height, sampleBytes, chromaFormat, log2CtbSize) + 7) & ~7;
  }
  return bytes;
}

/** An encoder that uses no edge offsets can do without SAO's lines. */
export function filterLineBytes(
  width: i32,
  height: i32,
  sampleBytes: i32,
  chromaFormat: i32,
  hasSaoLines: bool = true,
): i32 {
  let bytes = 0;
  for (let log2CtbSize = 5; log2CtbSize <= 7; log2CtbSize++) {
    bytes = max(bytes, layOut(0, width, height, sampleBytes, chromaFormat, log2CtbSize, hasSaoLines));
  }
  return bytes;
}

/** @inline */
export function lineAt(ctx: Context, line: Line): usize {
  return load<usize>(ctx.filterLines + 4 * line);
}

export function heldEdges(ctx: Context, row: i32): HeldEdges {
  const bytes = heldBytes(ctx.sps.log2CtbSize, i32(ctx.sps.chromaFormat < 2));
  return changetype<HeldEdges>(lineAt(ctx, Line.Held) + row * bytes);
}

/** Call it before a picture's first CTU is parsed. */
export function layOutFilterLines(ctx: Context, hasSaoLines: bool = true): void {
  const sps = ctx.sps;
  const width = TILE_LINES ? ctx.widestArea : ctx.pps.width;
  layOut(
    ctx.filterLines,
    width,
    ctx.pps.height,
    sps.bitDepth > 8 ? 2 : 1,
    sps.chromaFormat,
    sps.log2CtbSize,
    hasSaoLines,
  );
}

/** Call it before a picture's first CTU is filtered. It makes the lines safe to read when CTUs are lost. */
export function clearFilterLines(ctx: Context): void {
  const first = lineAt(ctx, Line.SidesAbove);
  memory.fill(first, 0, lineAt(ctx, Line.SaoRows) - first);
}

function moveLine(ctx: Context, line: Line, bytes: i32): void {
  store<usize>(ctx.filterLines + 4 * line, lineAt(ctx, line) - bytes);
}

/** Moves the lines that go by columns, so that the area's first column finds their start. */
export function moveFilterLines(ctx: Context): void {
  const left = ctx.areaLeft;
  const column = left >> ctx.sps.log2CtbSize;
  layOutFilterLines(ctx);
  moveLine(ctx, Line.SidesAbove, (left >> 2) * i32(EDGE_SIDE_BYTES));
  moveLine(ctx, Line.PlacesAbove, column * CTU_PLACE_BYTES);
  moveLine(ctx, Line.ParsedAbove, column * FILTER_RECORD_BYTES);
  moveLine(ctx, Line.FilteredAbove, column * FILTER_RECORD_BYTES);
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    moveLine(ctx, Line.SaoRows + cIdx, ((left >> ctx.shiftX(cIdx)) + column) << i32(ctx.sps.bitDepth > 8));
  }
}
