// The loop filters (8.8.1), in place in the picture, one CTU at a time. Each stage trails the one before it, and
// none needs a CTU other than those to the left and above. The CTUs at the picture's right and bottom finish it.

import { Side } from "../../base/kernels/sides";
import { Context } from "../syntax/context";
import { CtuFilters, FILTER_RECORD_BYTES, filtersOf } from "../syntax/ctu-filters";
import { CtuRecord } from "../syntax/record";
import { ALF_SCRATCH_BYTES, applyAlf } from "./alf";
import { DEBLOCKING_SCRATCH_BYTES, deblockEdges } from "./deblock";
import { Line, lineAt } from "./line-buffers";
import { applySao, SAO_SCRATCH_BYTES } from "./sao";
import { WINDOW_BYTES, Window } from "./window";

// The scratch starts with the parser's last CtuFilters. The stages take turns with its last part.
const WINDOW: usize = FILTER_RECORD_BYTES;
const WORK: usize = WINDOW + WINDOW_BYTES;

export function filterScratchBytes(): i32 {
  return i32(WORK + max(DEBLOCKING_SCRATCH_BYTES, max(SAO_SCRATCH_BYTES, ALF_SCRATCH_BYTES)));
}

/** @inline */
export function filterWork(ctx: Context): usize {
  return ctx.filterScratch + WORK;
}

/** Brings the parameters of the four CTUs together, and leaves the current one's for those that follow. */
function openWindow(ctx: Context, ctu: CtuRecord, isPlaced: bool): Window {
  const log2CtbSize = ctx.sps.log2CtbSize;
  const inColumn = changetype<CtuFilters>(
    lineAt(ctx, Line.FilteredAbove) + (ctu.x >> log2CtbSize) * FILTER_RECORD_BYTES,
  );
  const overRow = changetype<CtuFilters>(
    lineAt(ctx, Line.FilteredLeft) + 2 * (ctu.y >> log2CtbSize) * FILTER_RECORD_BYTES,
  );
  const inRow = changetype<CtuFilters>(changetype<usize>(overRow) + FILTER_RECORD_BYTES);
  const window = changetype<Window>(ctx.filterScratch + WINDOW);
  const current = window.filters(3);
  window.ctx = ctx;
  window.ctu = ctu;
  window.filters(0).copyFrom(overRow);
  window.filters(1).copyFrom(inColumn);
  window.filters(2).copyFrom(inRow);
  current.copyFrom(filtersOf(ctu));
  if (!EDGE_STAGES || !isPlaced) current.setPlace(ctx, ctu);
  current.closedLeft = u8(
    (current.sees(inRow, ctx) ? 0 : Side.Left) | (current.sees(overRow, ctx) ? 0 : Side.AboveLeft),
  );
  overRow.copyFrom(inColumn);
  inColumn.copyFrom(current);
  inRow.copyFrom(current);
  return window;
}

/** Call it for the vertical edges once a CTU's samples are in the picture, and then for the horizontal ones. */
export function deblockCtu(ctx: Context, ctu: CtuRecord, vertical: bool): void {
  deblockEdges(ctx, ctu, filterWork(ctx), vertical);
}

function filterWindow<Sample>(window: Window): void {
  const ctx = window.ctx;
  if (ctx.sps.sao_enabled_flag) applySao<Sample>(window, filterWork(ctx));
  if (ctx.sps.alf_enabled_flag) applyAlf<Sample>(window, filterWork(ctx));
}

/**
 * Applies SAO and ALF, once a CTU is deblocked. Only ALF reads the APS store. If the record's filters hold its place
 * already, no slice header is read.
 */
export function finishFilters(ctx: Context, ctu: CtuRecord, isPlaced: bool = false): void {
  const window = openWindow(ctx, ctu, isPlaced);
  if (DEEP && ctx.sps.bitDepth > 8) filterWindow<u16>(window);
  else filterWindow<u8>(window);
}
