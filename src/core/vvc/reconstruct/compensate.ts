// Motion compensation of a block from one list (8.5.6.3). Positions and sizes are in luma samples, at most a tile.

import { Sink } from "../../base/kernels/prediction";
import { fetchRing } from "../kernels/bdof";
import {
  CHROMA_PHASE_BYTES,
  CHROMA_TAPS,
  LUMA_PHASE_BYTES,
  LUMA_TAPS,
  SWITCHED_LUMA_TAPS,
} from "../kernels/filter-taps";
import { INTERMEDIATE_BYTES } from "../kernels/intermediate";
import { interpolateChroma, interpolateLuma } from "../kernels/interpolate";
import { mvX, mvY, refIdxOf } from "../motion/motion";
import { Context } from "../syntax/context";
import { Reference } from "../syntax/references";
import { copyFencedWindow, windowOf, windowStride } from "./reference-window";
import { intermediateBlock } from "./workspace";

/** Sets hpelIfIdx for the blocks that follow. */
/** @inline */
export function useSif(ctx: Context, isUsed: bool): void {
  ctx.lumaTaps = isUsed ? SWITCHED_LUMA_TAPS : LUMA_TAPS;
}

/** @inline */
export function usesSif(ctx: Context): bool {
  return ctx.lumaTaps !== LUMA_TAPS;
}

/** @inline */
export function referenceOf(ctx: Context, list: i32, motion: i64): Reference {
  return ctx.sh.reference(list, refIdxOf(motion));
}

/** A refined vector reads only what all taps of the `unrefined` one would; `lead` of them come before a sample. */
/** @inline */
function fencedWindowOf<Sample>(
  ctx: Context,
  reference: Reference,
  cIdx: i32,
  left: i32,
  top: i32,
  columns: i32,
  rows: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  unrefined: i64,
  lead: i32,
): usize {
  const fenceLeft = x + (mvX(unrefined) >> (4 + ctx.shiftX(cIdx))) - lead;
  const fenceTop = y + (mvY(unrefined) >> (4 + ctx.shiftY(cIdx))) - lead;
  const fenceRight = fenceLeft + width + 2 * lead;
  const fenceBottom = fenceTop + height + 2 * lead;
  if (
    ((left - fenceLeft) | (top - fenceTop) | (fenceRight + 1 - left - columns) | (fenceBottom + 1 - top - rows)) >=
    0
  ) {
    return windowOf<Sample>(ctx, reference, cIdx, left, top, columns, rows);
  }
  return copyFencedWindow<Sample>(
    ctx,
    reference,
    cIdx,
    left,
    top,
    columns,
    rows,
    fenceLeft,
    fenceTop,
    fenceRight,
    fenceBottom,
  );
}

/**
 * From an unscaled reference. `unrefined` differs from `motion` only after DMVR. `Sink.Average` takes list 0's
 * intermediate block. `ring` is 1 to fetch the ring for optical flow too.
 */
export function compensateLuma<Sample>(
  ctx: Context,
  sink: Sink,
  dst: usize,
  stride: usize,
  reference: Reference,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  motion: i64,
  unrefined: i64,
  ring: i32,
): void {
  const phaseX = mvX(motion) & 15;
  const phaseY = mvY(motion) & 15;
  const leadX = phaseX ? 3 : ring;
  const leadY = phaseY ? 3 : ring;
  const left = x + (mvX(motion) >> 4) - leadX;
  const top = y + (mvY(motion) >> 4) - leadY;
  const columns = width + (phaseX ? 7 : 2 * ring);
  const rows = height + (phaseY ? 7 : 2 * ring);
  const window = fencedWindowOf<Sample>(ctx, reference, 0, left, top, columns, rows, x, y, width, height, unrefined, 3);
  const srcStride = windowStride<Sample>(ctx, reference, 0, window);
  const src = window + usize(phaseY ? 0 : ring) * srcStride + usize(phaseX ? 0 : ring) * sizeof<Sample>();
  const tapsX = phaseX ? ctx.lumaTaps + usize(phaseX) * LUMA_PHASE_BYTES : 0;
  const tapsY = phaseY ? ctx.lumaTaps + usize(phaseY) * LUMA_PHASE_BYTES : 0;
  interpolateLuma<Sample>(sink, dst, stride, intermediateBlock(ctx, 0), src, srcStride, width, height, tapsX, tapsY);
  if (ring) {
    const nearest = window + usize(leadY + (phaseY >> 3)) * srcStride + usize(leadX + (phaseX >> 3)) * sizeof<Sample>();
    fetchRing<Sample>(dst, nearest, srcStride, width, height);
  }
}

/** The phase of a vector's component in 1/32 chroma samples. */
/** @inline */
export function chromaPhase(mv: i32, shift: i32): i32 {
  return (mv << (1 - shift)) & 31;
}

/** As `compensateLuma`, for Cb at `dst` and Cr `toCr` bytes further. */
export function compensateChroma<Sample>(
  ctx: Context,
  sink: Sink,
  dst: usize,
  toCr: usize,
  stride: usize,
  reference: Reference,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  motion: i64,
  unrefined: i64,
): void {
  x >>= ctx.shiftX(1);
  y >>= ctx.shiftY(1);
  width >>= ctx.shiftX(1);
  height >>= ctx.shiftY(1);
  const phaseX = chromaPhase(mvX(motion), ctx.shiftX(1));
  const phaseY = chromaPhase(mvY(motion), ctx.shiftY(1));
  const left = x + (mvX(motion) >> (4 + ctx.shiftX(1))) - i32(phaseX !== 0);
  const top = y + (mvY(motion) >> (4 + ctx.shiftY(1))) - i32(phaseY !== 0);
  const columns = width + (phaseX ? 3 : 0);
  const rows = height + (phaseY ? 3 : 0);
  const tapsX = phaseX ? CHROMA_TAPS + usize(phaseX) * CHROMA_PHASE_BYTES : 0;
  const tapsY = phaseY ? CHROMA_TAPS + usize(phaseY) * CHROMA_PHASE_BYTES : 0;
  const first = intermediateBlock(ctx, 0);
  const cb = fencedWindowOf<Sample>(ctx, reference, 1, left, top, columns, rows, x, y, width, height, unrefined, 1);
  const srcStride = windowStride<Sample>(ctx, reference, 1, cb);
  interpolateChroma<Sample>(sink, dst, stride, first, cb, srcStride, width, height, tapsX, tapsY);
  const firstCr = first + INTERMEDIATE_BYTES;
  const cr = fencedWindowOf<Sample>(ctx, reference, 2, left, top, columns, rows, x, y, width, height, unrefined, 1);
  interpolateChroma<Sample>(sink, dst + toCr, stride, firstCr, cr, srcStride, width, height, tapsX, tapsY);
}
