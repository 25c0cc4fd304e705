import { predictChromaSubblock, predictLumaSubblock } from "../../../../src/core/vvc/kernels/affine";
import { fetchRing } from "../../../../src/core/vvc/kernels/bdof";
import { loadSamples, meanOfBlocks } from "../../../../src/core/vvc/kernels/blocks";
import { fillSearchArea } from "../../../../src/core/vvc/kernels/dmvr";
import {
  AFFINE_TAPS,
  CHROMA_TAPS,
  GAUSSIAN_TAPS,
  LINEAR_TAPS,
  LUMA_TAPS,
  SWITCHED_LUMA_TAPS,
} from "../../../../src/core/vvc/kernels/filter-taps";
import { interpolateChroma, interpolateLuma } from "../../../../src/core/vvc/kernels/interpolate";
import { resample } from "../../../../src/core/vvc/kernels/resample";

export { blendSide, projectRows, transpose } from "../../../../src/core/vvc/kernels/angular";
export { applyBdof } from "../../../../src/core/vvc/kernels/bdof";
export { narrowSamples } from "../../../../src/core/vvc/kernels/blocks";
export { applyLinearModel, downsampleLuma } from "../../../../src/core/vvc/kernels/cclm";
export { averageBlocks, blendAlongRamp, mixSamples, weighBlocks } from "../../../../src/core/vvc/kernels/combine";
export { centreCost, searchCosts } from "../../../../src/core/vvc/kernels/dmvr";
export { inverseLfnst } from "../../../../src/core/vvc/kernels/lfnst";
export { predictMatrix } from "../../../../src/core/vvc/kernels/mip";
export { blendEdges, predictDc, predictPlanar, smoothReference } from "../../../../src/core/vvc/kernels/planar";
export {
  addResidual,
  convertColours,
  deriveJointResidual,
  scaleResidual,
} from "../../../../src/core/vvc/kernels/residual";
export { useKernelScratch } from "../../../../src/core/vvc/kernels/scratch";
export { coefficientAt, inverseTransform } from "../../../../src/core/vvc/kernels/transform";
export { buildTransformMatrices, matrixEntry } from "../../../../src/core/vvc/kernels/transform-matrices";

/** Luma, switched luma, affine, chroma, Gaussian or linear. */
export function taps(table: i32): usize {
  if (table < 3) return table === 0 ? LUMA_TAPS : table === 1 ? SWITCHED_LUMA_TAPS : AFFINE_TAPS;
  return table === 3 ? CHROMA_TAPS : table === 4 ? GAUSSIAN_TAPS : LINEAR_TAPS;
}

export function luma(
  deep: bool,
  sink: i32,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  tapsX: usize,
  tapsY: usize,
): void {
  if (deep) interpolateLuma<u16>(sink, dst, dstStride, first, src, stride, width, height, tapsX, tapsY);
  else interpolateLuma<u8>(sink, dst, dstStride, first, src, stride, width, height, tapsX, tapsY);
}

export function chroma(
  deep: bool,
  sink: i32,
  dst: usize,
  dstStride: usize,
  first: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  tapsX: usize,
  tapsY: usize,
): void {
  if (deep) interpolateChroma<u16>(sink, dst, dstStride, first, src, stride, width, height, tapsX, tapsY);
  else interpolateChroma<u8>(sink, dst, dstStride, first, src, stride, width, height, tapsX, tapsY);
}

export function lumaSubblock(
  deep: bool,
  dst: usize,
  src: usize,
  stride: usize,
  tapsX: usize,
  tapsY: usize,
  flow: usize,
  nearest: usize,
): void {
  if (deep) predictLumaSubblock<u16>(dst, src, stride, tapsX, tapsY, flow, nearest);
  else predictLumaSubblock<u8>(dst, src, stride, tapsX, tapsY, flow, nearest);
}

export function chromaSubblock(deep: bool, dst: usize, src: usize, stride: usize, tapsX: usize, tapsY: usize): void {
  if (deep) predictChromaSubblock<u16>(dst, src, stride, tapsX, tapsY);
  else predictChromaSubblock<u8>(dst, src, stride, tapsX, tapsY);
}

export function ring(deep: bool, block: usize, nearest: usize, stride: usize, width: i32, height: i32): void {
  if (deep) fetchRing<u16>(block, nearest, stride, width, height);
  else fetchRing<u8>(block, nearest, stride, width, height);
}

export function searchArea(
  deep: bool,
  area: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
): void {
  if (deep) fillSearchArea<u16>(area, src, stride, width, height, phaseX, phaseY);
  else fillSearchArea<u8>(area, src, stride, width, height, phaseX, phaseY);
}

export function mean(
  deep: bool,
  dst: usize,
  dstStride: usize,
  a: usize,
  b: usize,
  stride: usize,
  width: i32,
  height: i32,
): void {
  if (deep) meanOfBlocks<u16>(dst, dstStride, a, b, stride, width, height);
  else meanOfBlocks<u8>(dst, dstStride, a, b, stride, width, height);
}

export function scaled(
  deep: bool,
  dst: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  x: i32,
  y: i32,
  stepX: i32,
  stepY: i32,
  table: usize,
  count: i32,
): void {
  if (deep) resample<u16>(dst, src, stride, width, height, x, y, stepX, stepY, table, table, count);
  else resample<u8>(dst, src, stride, width, height, x, y, stepX, stepY, table, table, count);
}

export function fromPicture(
  deep: bool,
  dst: usize,
  dstStride: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
): void {
  if (deep) loadSamples<u16>(dst, dstStride, src, stride, width, height);
  else loadSamples<u8>(dst, dstStride, src, stride, width, height);
}
