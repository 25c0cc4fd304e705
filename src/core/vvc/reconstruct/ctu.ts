// Sample reconstruction: from the record of a CTU to its unfiltered samples in the picture.

import { Context } from "../syntax/context";
import { Components, CtuRecord, PredMode } from "../syntax/record";
import { SliceType } from "../syntax/slice-header";
import { keepForBlockCopy, ringBytes } from "./block-copy";
import { CANVAS_BYTES, closeCanvas, lineBufferBytes, openCanvas, storeBlock } from "./canvas";
import { forgetChromaScale, scalesChroma } from "./chroma-scale";
import { reconstructUnit } from "./coding-unit";
import { predictInPicture, reconstructInPicture, suitsPicture } from "./in-picture";
import { useMotionBounds } from "./reference-window";
import { canvasPlanes, startWorkspace, WORKSPACE_BYTES } from "./workspace";

/** The bytes of one thread's `Context.predictScratch`. */
export function predictScratchBytes(chromaFormat: i32): i32 {
  return i32(WORKSPACE_BYTES + CANVAS_BYTES) + ringBytes(chromaFormat);
}

/** The bytes of `Context.predictLines`. */
export function predictLineBytes(width: i32, _height: i32, _sampleBytes: i32, chromaFormat: i32): i32 {
  return lineBufferBytes(width, chromaFormat);
}

function startSlice(ctx: Context): void {
  ctx.bitDepth = ctx.sps.bitDepth;
  ctx.sampleShift = i32(ctx.bitDepth > 8);
  ctx.peak = (1 << ctx.bitDepth) - 1;
  startWorkspace(ctx);
  useMotionBounds(ctx);
}

/** Readies this thread to predict the blocks of a CTU. One thread does all the CTUs of a row of a tile, in order. */
export function startCtu(ctx: Context, ctu: CtuRecord): void {
  startSlice(ctx);
  forgetChromaScale(ctx);
  openCanvas(ctx, ctu, ctu.hasIntra || scalesChroma(ctx));
}

/** Puts the canvas in the picture, ready for the loop filters. */
export function finishCtu(ctx: Context): void {
  const ctu = ctx.canvasCtu;
  if (ctx.sps.ibc_enabled_flag) keepForBlockCopy(ctx, canvasPlanes(ctx));
  storeBlock(ctx, Components.Both, ctu.x, ctu.y, ctu.width, ctu.height, ctx.sh.lmcs_used_flag);
  closeCanvas(ctx);
}

/** The part of reconstruction that needs no neighbour, and so can be done early and by any thread. */
export function predictCtu(ctx: Context, ctu: CtuRecord): void {
  if (ctx.sh.slice_type === SliceType.I) return;
  startSlice(ctx);
  openCanvas(ctx, ctu, false);
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) if (cu.predMode === PredMode.Inter) predictInPicture(ctx, cu);
  if (!ctx.isDeep) storeBlock(ctx, Components.Both, ctu.x, ctu.y, ctu.width, ctu.height, false);
}

/** `isPredicted` says that `predictCtu` has run. */
export function reconstructCtu(ctx: Context, ctu: CtuRecord, isPredicted: bool): void {
  startCtu(ctx, ctu);
  if (suitsPicture(ctx, ctu)) {
    reconstructInPicture(ctx, ctu, isPredicted);
    if (ctx.sps.ibc_enabled_flag) keepForBlockCopy(ctx, ctx.picture);
    closeCanvas(ctx);
  } else {
    for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) reconstructUnit(ctx, cu, isPredicted);
    finishCtu(ctx);
  }
}
