// One thread's buffers for reconstruction, and the facts of the slice that every stage needs.

import { SEARCH_AREA_BYTES } from "../kernels/dmvr";
import { INTERMEDIATE_BYTES, INTERMEDIATE_ORIGIN } from "../kernels/intermediate";
import { RESIDUAL_BYTES } from "../kernels/residual";
import { KERNEL_SCRATCH_BYTES, useKernelScratch } from "../kernels/scratch";
import { COEFFICIENT_BYTES } from "../kernels/transform";
import { buildTransformMatrices } from "../kernels/transform-matrices";
import { Context } from "../syntax/context";

/** A line of intra references has this many samples before its first, and 256 from there on. */
const LINE_LEAD: usize = 72;
const LINE_BYTES: usize = 2 * (LINE_LEAD + 256);
/** The largest piece of a reference picture that a block reads: 72 rows of 72 samples, and room to overrun. */
export const WINDOW_STRIDE: usize = 176;

const IS_READY: usize = 0;
const SMALL: usize = 16;
const LINES: usize = SMALL + 256;
const SEARCH_AREAS: usize = LINES + 4 * LINE_BYTES;
const COEFFICIENTS: usize = SEARCH_AREAS + 2 * SEARCH_AREA_BYTES;
const KERNELS: usize = COEFFICIENTS + COEFFICIENT_BYTES;
const WINDOW: usize = KERNELS + KERNEL_SCRATCH_BYTES;
/** Intermediate, residual and spare blocks share this space: no two kinds are in use at once. */
const BLOCKS: usize = WINDOW + 72 * WINDOW_STRIDE;
export const WORKSPACE_BYTES: usize = BLOCKS + 4 * INTERMEDIATE_BYTES + 16;

let base: usize = 0;
let anyChromaShiftX: i32 = 1;
let anyChromaShiftY: i32 = 1;

export let ctx: Context = changetype<Context>(0);
export let bitDepth: i32 = 8;
/** The largest sample value. */
export let peak: i32 = 255;

/** Points this thread at a slice. Its `predictScratch` starts with the workspace, and was zero at first. */
export function useWorkspace(current: Context): void {
  ctx = current;
  base = current.predictScratch;
  bitDepth = current.sps.bitDepth;
  peak = (1 << bitDepth) - 1;
  anyChromaShiftX = current.sps.chromaShiftX;
  anyChromaShiftY = current.sps.chromaShiftY;
  useKernelScratch(base + KERNELS);
  if (!load<bool>(base, IS_READY)) buildTransformMatrices();
  store<bool>(base, true, IS_READY);
}

/** log2 of the luma samples to one of the component, across. */
/** @inline */
export function shiftX(cIdx: i32): i32 {
  return cIdx === 0 ? 0 : FULL_CHROMA ? anyChromaShiftX : 1;
}

/** @inline */
export function shiftY(cIdx: i32): i32 {
  return cIdx === 0 ? 0 : FULL_CHROMA ? anyChromaShiftY : 1;
}

/** 256 bytes for a short list that one block needs. */
/** @inline */
export function smallBuffer(): usize {
  return base + SMALL;
}

/** The first sample of one of four lines of intra references. */
/** @inline */
export function referenceLine(index: i32): usize {
  return base + LINES + usize(index) * LINE_BYTES + 2 * LINE_LEAD;
}

/** @inline */
export function searchArea(list: i32): usize {
  return base + SEARCH_AREAS + usize(list) * SEARCH_AREA_BYTES;
}

/** @inline */
export function coefficientBlock(): usize {
  return base + COEFFICIENTS;
}

/** @inline */
export function windowBuffer(): usize {
  return base + WINDOW;
}

/** A list's intermediate block for luma or Cb. That of Cr is INTERMEDIATE_BYTES further. */
/** @inline */
export function intermediateBlock(list: i32): usize {
  return base + BLOCKS + usize(2 * list) * INTERMEDIATE_BYTES + INTERMEDIATE_ORIGIN;
}

/** @inline */
export function residualBlock(cIdx: i32): usize {
  return base + BLOCKS + usize(cIdx) * RESIDUAL_BYTES;
}

export const SPARE_STRIDE: usize = 144;

/** Room for 64x64 samples on their way to a prediction. */
/** @inline */
export function spareBlock(): usize {
  return base + BLOCKS;
}
