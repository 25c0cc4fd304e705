// Intra prediction of a block from gathered references, in any of the planar, DC and angular modes (8.4.5.2.6).

import { sampleAt, setSample } from "../../base/kernels/samples";
import { floorLog2 } from "../../base/math";
import { blendSide, projectRows, transpose } from "../kernels/angular";
import { CHROMA_TAPS, GAUSSIAN_TAPS, LINEAR_TAPS } from "../kernels/filter-taps";
import { blendEdges, predictDc, predictPlanar } from "../kernels/planar";
import { Context } from "../syntax/context";
import { IntraMode } from "../syntax/record";
import { aboveReference, leftReference } from "./intra-references";
import { SPARE_STRIDE, spareBlock } from "./workspace";

/** The first mode that predicts from above. */
export const DIAGONAL_MODE: i32 = 34;

/** What a block is, as far as its filters care. */
export const enum IntraKind {
  Luma,
  Chroma,
  Subpartition,
  /** A BDPCM block of any component. */
  Differential,
}

/** intraPredAngle (Table 24) and invAngle, by distance from the horizontal or vertical mode. */
// biome-ignore format: a table
const ANGLES: usize = memory.data<u16>([
  0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26, 29, 32, 35, 39, 45, 51, 57, 64, 73, 86, 102, 128, 171, 256, 341, 512,
]);
// biome-ignore format: a table
const INVERSE_ANGLES: usize = memory.data<u16>([
  0, 16384, 8192, 5461, 4096, 2731, 2048, 1638, 1365, 1170, 1024, 910, 819, 712, 630, 565,
  512, 468, 420, 364, 321, 287, 256, 224, 191, 161, 128, 96, 64, 48, 32,
]);
/** intraHorVerDistThres (Table 23), by nTbS. */
const SMOOTHING_DISTANCES: usize = memory.data<u8>([24, 24, 24, 14, 2, 0, 0]);

/** An oblong block trades the modes along its short side for wider ones along its long side (8.4.5.2.7). */
export function widenMode(mode: i32, log2Width: i32, log2Height: i32): i32 {
  const ratio = abs(log2Width - log2Height);
  const traded = ratio > 1 ? 6 + 2 * ratio : 6;
  if (log2Width > log2Height && mode >= 2 && mode < 2 + traded) return mode + 65;
  if (log2Height > log2Width && mode > 66 - traded && mode <= 66) return mode - 67;
  return mode;
}

/** How many modes an angular one lies from horizontal or vertical; negative towards the corner. */
/** @inline */
export function slantOf(mode: i32): i32 {
  if (mode >= DIAGONAL_MODE) return mode - IntraMode.Vertical;
  return IntraMode.Horizontal - (mode < 0 ? mode + 2 : mode);
}

/** Whether a widened mode reads the smoothed references. */
/** @inline */
export function usesSmoothing(mode: i32, width: i32, height: i32, kind: IntraKind, line: i32): bool {
  if (kind !== IntraKind.Luma || line !== 0 || width * height <= 32 || mode === IntraMode.Dc) return false;
  if (mode === IntraMode.Planar) return true;
  const slant = abs(slantOf(mode));
  return slant !== 0 && (sampleAt(ANGLES, slant) & 31) === 0;
}

/** @inline */
function tapsFor(slant: i32, width: i32, height: i32, kind: IntraKind, line: i32): usize {
  if (kind === IntraKind.Chroma) return LINEAR_TAPS;
  if (kind !== IntraKind.Luma || line !== 0) return CHROMA_TAPS;
  return slant > i32(load<u8>(SMOOTHING_DISTANCES + usize(floorLog2(width * height) >> 1)))
    ? GAUSSIAN_TAPS
    : CHROMA_TAPS;
}

/** nScale (8.4.5.2.15) at a positive slant, for a side of `size` samples. Negative for no filter. */
/** @inline */
export function sideScale(slant: i32, size: i32): i32 {
  return min(2, floorLog2(size) - floorLog2(3 * sampleAt(INVERSE_ANGLES, slant) - 2) + 8);
}

/** The angular modes (8.4.5.2.13), down from `main`. For those that predict from the left, all comes transposed. */
function predictAngular(
  ctx: Context,
  dst: usize,
  stride: usize,
  main: usize,
  side: usize,
  width: i32,
  height: i32,
  slant: i32,
  kind: IntraKind,
  line: i32,
): void {
  const steepness = sampleAt(ANGLES, abs(slant));
  const inverseAngle = sampleAt(INVERSE_ANGLES, abs(slant));
  const taps = steepness & 31 ? tapsFor(abs(slant), width, height, kind, line) : 0;
  if (slant < 0) {
    // The side is projected onto the main line, before its corner.
    const count = min((((height + line) * steepness + 31) >> 5) - line, height);
    for (let i = 1; i <= count; i++) {
      setSample(main, -1 - line - i, sampleAt(side, -1 - line + min((i * inverseAngle + 256) >> 9, height)));
    }
  }
  projectRows(dst, stride, main, width, height, slant < 0 ? -steepness : steepness, line, taps, ctx.peak);
  if (slant < 0 || line !== 0 || min(width, height) < 4 || kind === IntraKind.Differential) return;
  const scale = slant === 0 ? (floorLog2(width * height) - 2) >> 2 : sideScale(slant, height);
  if (scale >= 0) blendSide(dst, stride, side, width, height, inverseAngle, scale, ctx.peak);
}

/**
 * Predicts 16-bit samples in a widened mode, and may write rows up to eight wide. The references must be gathered,
 * and smoothed if the mode `usesSmoothing`; they stay good for other modes.
 */
export function predictIntraMode(
  ctx: Context,
  dst: usize,
  stride: usize,
  width: i32,
  height: i32,
  mode: i32,
  kind: IntraKind,
  line: i32,
): void {
  const smoothed = usesSmoothing(mode, width, height, kind, line);
  const above = aboveReference(ctx, smoothed);
  const left = leftReference(ctx, smoothed);
  if (mode === IntraMode.Planar || mode === IntraMode.Dc) {
    if (mode === IntraMode.Planar) predictPlanar(dst, stride, above, left, width, height);
    else predictDc(dst, stride, above, left, width, height);
    if (line === 0 && min(width, height) >= 4) blendEdges(dst, stride, above, left, width, height);
  } else if (mode >= DIAGONAL_MODE) {
    predictAngular(ctx, dst, stride, above, left, width, height, slantOf(mode), kind, line);
  } else {
    predictAngular(ctx, spareBlock(ctx), SPARE_STRIDE, left, above, height, width, slantOf(mode), kind, line);
    transpose(dst, stride, spareBlock(ctx), SPARE_STRIDE, width, height);
  }
}
