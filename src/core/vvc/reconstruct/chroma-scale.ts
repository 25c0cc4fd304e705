// The scale of chroma residuals under LMCS, which follows the luma beside each 64x64 area (8.7.5.3).

import { sampleAt } from "../../base/kernels/samples";
import { floorLog2 } from "../../base/math";
import { lmcsTables } from "../syntax/aps";
import { Context } from "../syntax/context";
import { CodingUnit } from "../syntax/record";
import { canvasAt, LUMA_STRIDE } from "./canvas";

/** @inline */
export function scalesChroma(ctx: Context): bool {
  return ctx.sh.lmcs_used_flag && ctx.ph.chroma_residual_scale_flag;
}

/** For when the canvas moves, or the luma beside an area changes. */
export function forgetChromaScale(ctx: Context): void {
  ctx.knownArea = 0;
}

/** Sums `count` samples. Past the `inside` that the picture holds, the last one stands for the rest. */
function sumAlong(at: usize, step: usize, count: i32, inside: i32): i32 {
  let sum = 0;
  for (let i = min(count, inside); i > 0; i--, at += step) sum += sampleAt(at, 0);
  return sum + max(count - inside, 0) * sampleAt(at - step, 0);
}

/** varScale (8.7.5.3) of the area that the unit lies in. */
export function chromaScaleOf(ctx: Context, cu: CodingUnit): i32 {
  const ctu = ctx.canvasCtu;
  const size = min(1 << ctx.sps.log2CtbSize, 64);
  const x = i32(cu.x) & -size;
  const y = i32(cu.y) & -size;
  const area = canvasAt(ctx, 0, x, y);
  if (area === ctx.knownArea) return ctx.knownScale;
  const hasLeft = x > ctu.x || ctu.hasLeft;
  const hasAbove = y > ctu.y || ctu.hasAbove;
  const count = size * (i32(hasLeft) + i32(hasAbove));
  let sum = count >> 1;
  if (hasLeft) sum += sumAlong(area - 2, LUMA_STRIDE, size, ctu.y + ctu.height - y);
  if (hasAbove) sum += sumAlong(area - LUMA_STRIDE, 2, size, ctu.x + ctu.width - x);
  ctx.knownArea = area;
  ctx.knownScale = lmcsTables(ctx.apsStore).chromaScale(count > 0 ? sum >> floorLog2(count) : (ctx.peak + 1) >> 1);
  return ctx.knownScale;
}
