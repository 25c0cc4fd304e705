// Explicit weighted prediction (8.5.3.3.4.3).

import { Sink } from "../../base/kernels/prediction";
import { weigh } from "../kernels/combine";
import { Motion } from "../motion/motion";
import { Context } from "../syntax/context";
import { listEntry, SliceHeader } from "../syntax/slice-header";
import { compensate } from "./compensate";

function weighPlane<Sample>(ctx: Context, sh: SliceHeader, cIdx: i32, x: i32, y: i32, motion: Motion): void {
  const job = ctx.interpolation;
  const log2Wd = (cIdx === 0 ? sh.luma_log2_weight_denom : sh.chromaLog2WeightDenom) + 14 - job.depth;
  let count = 0;
  let w0 = 0;
  let w1 = 0;
  let offsets = 0;
  for (let list = 0; list < 2; list++) {
    if (motion.refIdx(list) < 0) continue;
    const entry = listEntry(list, motion.refIdx(list));
    job.held = ctx.held(count++);
    compensate<Sample>(ctx, sh.reference(entry), cIdx, x, y, motion.mv(list), Sink.Keep);
    const weight = sh.weight(entry, cIdx);
    w0 = w1;
    w1 = i32(weight.factor);
    offsets += i32(weight.offset);
  }
  // One prediction is weighted as two equal ones would be.
  if (count === 1) {
    w0 = w1;
    offsets *= 2;
  }
  weigh<Sample>(job, ctx.held(0), w0, w1, (offsets + 1) << log2Wd, log2Wd + 1);
}

/** Cb and Cr have weights of their own, and each needs both held blocks, so they take turns. */
export function predictWeighted<Sample>(
  ctx: Context,
  sh: SliceHeader,
  cIdx: i32,
  x: i32,
  y: i32,
  motion: Motion,
): void {
  const job = ctx.interpolation;
  const toCr = job.toCr;
  job.toCr = 0;
  for (const last = cIdx + i32(toCr !== 0); cIdx <= last; cIdx++, job.to += toCr)
    weighPlane<Sample>(ctx, sh, cIdx, x, y, motion);
}
