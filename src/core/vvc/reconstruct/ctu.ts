// Sample reconstruction: from the record of a CTU to its unfiltered samples in the picture.

import { Context } from "../syntax/context";
import { CtuRecord, PredMode } from "../syntax/record";
import { SliceType } from "../syntax/slice-header";
import { keepForBlockCopy, ringBytes } from "./block-copy";
import { CANVAS_BYTES, closeCanvas, lineBufferBytes, openCanvas, storePrediction } from "./canvas";
import { forgetChromaScale, scalesChroma } from "./chroma-scale";
import { reconstructUnit } from "./coding-unit";
import { predictFromReferences } from "./inter";
import { useMotionBounds } from "./reference-window";
import { ctx, useWorkspace, WORKSPACE_BYTES } from "./workspace";

/** The bytes of one thread's `Context.predictScratch`. */
export function predictScratchBytes(chromaFormat: i32): i32 {
  return i32(WORKSPACE_BYTES + CANVAS_BYTES) + ringBytes(chromaFormat);
}

/** The bytes of `Context.predictLines`. */
export function predictLineBytes(width: i32, _height: i32, _sampleBytes: i32, chromaFormat: i32): i32 {
  return lineBufferBytes(width, chromaFormat);
}

/** Readies this thread to predict the blocks of a CTU. One thread does all the CTUs of a row of a tile, in order. */
export function startCtu(current: Context, ctu: CtuRecord): void {
  useWorkspace(current);
  useMotionBounds();
  forgetChromaScale();
  openCanvas(ctu, ctu.hasIntra || scalesChroma());
}

/** Puts the CTU in the picture, ready for the loop filters. */
export function finishCtu(): void {
  if (ctx.sps.ibc_enabled_flag) keepForBlockCopy();
  closeCanvas();
}

/** The part of reconstruction that needs no neighbour, and so can be done early and by any thread. */
export function predictCtu(current: Context, ctu: CtuRecord): void {
  if (current.sh.slice_type === SliceType.I) return;
  useWorkspace(current);
  useMotionBounds();
  openCanvas(ctu, false);
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) if (cu.predMode === PredMode.Inter) predictFromReferences(cu);
  storePrediction();
}

/** `isPredicted` says that `predictCtu` has run. */
export function reconstructCtu(current: Context, ctu: CtuRecord, isPredicted: bool): void {
  startCtu(current, ctu);
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) reconstructUnit(cu, isPredicted);
  finishCtu();
}
