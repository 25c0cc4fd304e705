// Inter prediction of one block in one plane, or in Cb and Cr (8.5.3.3). Positions are in that plane, from the picture's top left.

import { Sink } from "../../base/kernels/prediction";
import { BLEND_BYTES } from "../kernels/interpolate";
import { Motion, packMv } from "../motion/motion";
import { Context } from "../syntax/context";
import { listEntry, SliceHeader } from "../syntax/slice-header";
import { compensate } from "./compensate";
import { predictWeighted } from "./weighting";

/** Predicts the block that `aimPrediction` described (8.5.3.3.1). */
export function predictInter<Sample>(ctx: Context, sh: SliceHeader, cIdx: i32, x: i32, y: i32, motion: Motion): void {
  const refIdxL0 = motion.refIdx(0);
  const refIdxL1 = motion.refIdx(1);
  const entryL1 = listEntry(1, refIdxL1);
  const entries = (refIdxL0 < 0 ? 0 : 1 << refIdxL0) | (refIdxL1 < 0 ? 0 : 1 << entryL1);
  if ((entries & (cIdx === 0 ? sh.weightedLuma : sh.weightedChroma)) !== 0) {
    predictWeighted<Sample>(ctx, sh, cIdx, x, y, motion);
  } else if (refIdxL0 < 0) {
    compensate<Sample>(ctx, sh.reference(entryL1), cIdx, x, y, motion.mvL1, Sink.Round);
  } else if (refIdxL1 < 0 || (motion.slot(0) === motion.slot(1) && motion.mvL0 === motion.mvL1)) {
    // The mean of two equal predictions is that prediction.
    compensate<Sample>(ctx, sh.reference(refIdxL0), cIdx, x, y, motion.mvL0, Sink.Round);
  } else {
    const fractions = (motion.mvL0 | motion.mvL1) & (cIdx === 0 ? packMv(3, 3) : packMv(7, 7));
    const blends = fractions === 0 && (ctx.interpolation.width << alignof<Sample>()) % BLEND_BYTES === 0;
    compensate<Sample>(ctx, sh.reference(refIdxL0), cIdx, x, y, motion.mvL0, blends ? Sink.Round : Sink.Keep);
    compensate<Sample>(ctx, sh.reference(entryL1), cIdx, x, y, motion.mvL1, blends ? Sink.Blend : Sink.Average);
  }
}
