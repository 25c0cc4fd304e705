// The scale of chroma residuals under LMCS, which follows the luma beside each 64x64 area (8.7.5.3).

import { sampleAt } from "../../base/kernels/samples";
import { floorLog2 } from "../../base/math";
import { lmcsTables } from "../filter/lmcs";
import { CodingUnit } from "../syntax/record";
import { canvasAt, ctu, LUMA_STRIDE } from "./canvas";
import { ctx, peak } from "./workspace";

/** The first sample of the area whose scale is known, or 0. */
let knownArea: usize = 0;
let knownScale: i32 = 0;

/** @inline */
export function scalesChroma(): bool {
  return ctx.sh.lmcs_used_flag && ctx.ph.chroma_residual_scale_flag;
}

/** For when the canvas moves, or the luma beside an area changes. */
export function forgetChromaScale(): void {
  knownArea = 0;
}

/** Sums `count` samples. Past the `inside` that the picture holds, the last one stands for the rest. */
function sumAlong(at: usize, step: usize, count: i32, inside: i32): i32 {
  let sum = 0;
  for (let i = min(count, inside); i > 0; i--, at += step) sum += sampleAt(at, 0);
  return sum + max(count - inside, 0) * sampleAt(at - step, 0);
}

export function chromaScaleOf(cu: CodingUnit): i32 {
  const size = min(1 << ctx.sps.log2CtbSize, 64);
  const x = i32(cu.x) & -size;
  const y = i32(cu.y) & -size;
  const area = canvasAt(0, x, y);
  if (area === knownArea) return knownScale;
  const hasLeft = x > ctu.x || ctu.hasLeft;
  const hasAbove = y > ctu.y || ctu.hasAbove;
  const count = size * (i32(hasLeft) + i32(hasAbove));
  let sum = count >> 1;
  if (hasLeft) sum += sumAlong(area - 2, LUMA_STRIDE, size, ctu.y + ctu.height - y);
  if (hasAbove) sum += sumAlong(area - LUMA_STRIDE, 2, size, ctu.x + ctu.width - x);
  knownArea = area;
  knownScale = lmcsTables(ctx.apsStore).chromaScale(count > 0 ? sum >> floorLog2(count) : (peak + 1) >> 1);
  return knownScale;
}
