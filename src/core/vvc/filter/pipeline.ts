// H.266 8.8.1: the loop filters, in place in the picture, one CTU at a time. Each stage trails the one before it, and
// none needs a CTU other than those to the left and above. The CTUs at the picture's right and bottom finish it.

import { Side } from "../../base/kernels/sides";
import { Context } from "../syntax/context";
import { Ctu } from "../syntax/record";
import { ALF_SCRATCH_BYTES, applyAlf } from "./alf";
import { CtuFilters, FILTER_RECORD_BYTES, filtersOf } from "./ctu-filters";
import { DEBLOCKING_SCRATCH_BYTES, deblockEdges } from "./deblocking";
import { Line, lineAt } from "./lines";
import { applySao, SAO_SCRATCH_BYTES } from "./sao";
import { WINDOW_BYTES, Window } from "./window";

// The scratch starts with the parser's last CtuFilters. The stages take turns with its last part.
const WINDOW: usize = FILTER_RECORD_BYTES;
const WORK: usize = WINDOW + WINDOW_BYTES;

export function filterScratchBytes(): i32 {
  return i32(WORK + max(DEBLOCKING_SCRATCH_BYTES, max(SAO_SCRATCH_BYTES, ALF_SCRATCH_BYTES)));
}

/** Brings the parameters of the four CTUs together, and leaves the current one's for those that follow. */
function openWindow(context: Context, ctu: Ctu): Window {
  const ctbLog2 = context.sps.ctbLog2;
  const inColumn = changetype<CtuFilters>(
    lineAt(context, Line.FilteredAbove) + (ctu.x >> ctbLog2) * FILTER_RECORD_BYTES,
  );
  const overRow = changetype<CtuFilters>(
    lineAt(context, Line.FilteredLeft) + 2 * (ctu.y >> ctbLog2) * FILTER_RECORD_BYTES,
  );
  const inRow = changetype<CtuFilters>(changetype<usize>(overRow) + FILTER_RECORD_BYTES);
  const window = changetype<Window>(context.filterScratch + WINDOW);
  const current = window.filters(3);
  window.context = context;
  window.ctu = ctu;
  window.filters(0).copyFrom(overRow);
  window.filters(1).copyFrom(inColumn);
  window.filters(2).copyFrom(inRow);
  current.copyFrom(filtersOf(ctu));
  current.setPlace(context, ctu);
  current.closedLeft = u8(
    (current.sees(inRow, context) ? 0 : Side.Left) | (current.sees(overRow, context) ? 0 : Side.AboveLeft),
  );
  overRow.copyFrom(inColumn);
  inColumn.copyFrom(current);
  inRow.copyFrom(current);
  return window;
}

/** Call it for the vertical edges once a CTU's samples are in the picture, and then for the horizontal ones. */
export function deblockCtu(context: Context, ctu: Ctu, vertical: bool): void {
  deblockEdges(context, ctu, context.filterScratch + WORK, vertical);
}

function filterWindow<Sample>(window: Window): void {
  const context = window.context;
  if (context.sps.saoEnabled) applySao<Sample>(window, context.filterScratch + WORK);
  if (context.sps.alfEnabled) applyAlf<Sample>(window, context.filterScratch + WORK);
}

/** Applies SAO and ALF, once a CTU is deblocked. Only ALF reads the APS store. */
export function finishFilters(context: Context, ctu: Ctu): void {
  const window = openWindow(context, ctu);
  if (DEEP && context.sps.bitDepth > 8) filterWindow<u16>(window);
  else filterWindow<u8>(window);
}
