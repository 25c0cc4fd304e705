// One thread's buffers for reconstruction, which lie in its `predictScratch`.

import { INTERMEDIATE_BYTES, INTERMEDIATE_ORIGIN } from "../kernels/intermediate";
import { RESIDUAL_BYTES } from "../kernels/residual";
import { KERNEL_SCRATCH_BYTES, useKernelScratch } from "../kernels/scratch";
import { COEFFICIENT_BYTES } from "../kernels/transform";
import { buildTransformMatrices } from "../kernels/transform-matrices";
import { Context } from "../syntax/context";
import { Planes } from "../syntax/references";

/** A line of intra references has this many samples before its first, and 256 from there on. */
const LINE_LEAD: usize = 72;
const LINE_BYTES: usize = 2 * (LINE_LEAD + 256);
/** The largest piece of a reference picture that a block reads: 72 rows of 72 samples, and room to overrun. */
export const WINDOW_STRIDE: usize = 176;

const WINDOW_BYTES: usize = 72 * WINDOW_STRIDE;

const IS_READY: usize = 0;
const CANVAS_PLANES: usize = 4;
const SMALL: usize = (CANVAS_PLANES + offsetof<Planes>() + 15) & ~15;
const LINES: usize = SMALL + 256;
const COEFFICIENTS: usize = LINES + 4 * LINE_BYTES;
const KERNELS: usize = COEFFICIENTS + COEFFICIENT_BYTES;
const WINDOW: usize = KERNELS + KERNEL_SCRATCH_BYTES;
/** Intermediate, residual and spare blocks share this space: no two kinds are in use at once. */
const BLOCKS: usize = WINDOW + (PACKED ? 2 : 1) * WINDOW_BYTES;
export const WORKSPACE_BYTES: usize = BLOCKS + 4 * INTERMEDIATE_BYTES + 16;

/** Readies this thread's kernels. The workspace must be all zeros the first time. */
export function startWorkspace(ctx: Context): void {
  useKernelScratch(ctx.predictScratch + KERNELS);
  if (!load<bool>(ctx.predictScratch, IS_READY)) buildTransformMatrices();
  store<bool>(ctx.predictScratch, true, IS_READY);
}

/** The canvas as if it were a picture. */
/** @inline */
export function canvasPlanes(ctx: Context): Planes {
  return changetype<Planes>(ctx.predictScratch + CANVAS_PLANES);
}

/** 256 bytes for a short list that one block needs. */
/** @inline */
export function smallBuffer(ctx: Context): usize {
  return ctx.predictScratch + SMALL;
}

/** The first sample of one of four lines of intra references. */
/** @inline */
export function referenceLine(ctx: Context, index: i32): usize {
  return ctx.predictScratch + LINES + usize(index) * LINE_BYTES + 2 * LINE_LEAD;
}

/** @inline */
export function coefficientBlock(ctx: Context): usize {
  return ctx.predictScratch + COEFFICIENTS;
}

/** @inline */
export function windowBuffer(ctx: Context): usize {
  return ctx.predictScratch + WINDOW;
}

/** For the part of a packed reference that a window is copied from. */
/** @inline */
export function unpackedBuffer(ctx: Context): usize {
  return windowBuffer(ctx) + WINDOW_BYTES;
}

/** A list's intermediate block for luma or Cb. That of Cr is INTERMEDIATE_BYTES further. */
/** @inline */
export function intermediateBlock(ctx: Context, list: i32): usize {
  return ctx.predictScratch + BLOCKS + usize(2 * list) * INTERMEDIATE_BYTES + INTERMEDIATE_ORIGIN;
}

/** @inline */
export function residualBlock(ctx: Context, cIdx: i32): usize {
  return ctx.predictScratch + BLOCKS + usize(cIdx) * RESIDUAL_BYTES;
}

export const SPARE_STRIDE: usize = 144;

/** Room for 64x64 samples on their way to a prediction. */
/** @inline */
export function spareBlock(ctx: Context): usize {
  return ctx.predictScratch + BLOCKS;
}
