import { copyClamped } from "../../../src/core/base/kernels/block";
import { saoBand, saoEdge } from "../../../src/core/base/kernels/sao";
import { weigh } from "../../../src/core/hevc/kernels/combine";
import { filterChromaEdge, filterLumaEdge } from "../../../src/core/hevc/kernels/deblock";
import { DecidedEdges } from "../../../src/core/hevc/kernels/deblock-segments";
import { decideLuma, filterDecidedLuma } from "../../../src/core/hevc/kernels/deblock-stages";
import { interpolate } from "../../../src/core/hevc/kernels/interpolate";
import { Interpolation } from "../../../src/core/hevc/kernels/interpolation";
import { predictAngular, predictDc, predictPlanar } from "../../../src/core/hevc/kernels/intra";
import { addFlatResidual, addResidual, scaleCoefficients } from "../../../src/core/hevc/kernels/residual";

export { smoothLine } from "../../../src/core/hevc/kernels/intra";
export { coefficientOffset, inverseDcOnly, inverseDct, inverseDst } from "../../../src/core/hevc/kernels/transform";

export function interpolateBlock(job: Interpolation, from: usize, stride: usize, across: usize, down: usize): void {
  if (job.depth > 8) interpolate<u16>(job, from, stride, across, down);
  else interpolate<u8>(job, from, stride, across, down);
}

export function weighBlock(job: Interpolation, first: usize, w0: i32, w1: i32, rounding: i32, shift: i32): void {
  if (job.depth > 8) weigh<u16>(job, first, w0, w1, rounding, shift);
  else weigh<u8>(job, first, w0, w1, rounding, shift);
}

export function add(depth: i32, isFlat: bool, to: usize, stride: usize, residual: usize, size: i32): void {
  if (isFlat && depth > 8) addFlatResidual<u16>(to, stride, residual, size, depth);
  else if (isFlat) addFlatResidual<u8>(to, stride, residual, size, depth);
  else if (depth > 8) addResidual<u16>(to, stride, residual, size, depth);
  else addResidual<u8>(to, stride, residual, size, depth);
}

function intraOf<Sample>(
  depth: i32,
  kind: i32,
  to: usize,
  stride: usize,
  above: usize,
  left: usize,
  log2Size: i32,
  angle: i32,
  scratch: usize,
): void {
  if (kind === 0) predictPlanar<Sample>(to, stride, above, left, log2Size, depth);
  else if (kind === 1) predictDc<Sample>(to, stride, above, left, log2Size, angle > 0);
  else predictAngular<Sample>(to, stride, above, 1 << log2Size, angle, kind === 2, scratch);
}

export function intra(
  depth: i32,
  kind: i32,
  to: usize,
  stride: usize,
  above: usize,
  left: usize,
  log2Size: i32,
  angle: i32,
  scratch: usize,
): void {
  if (depth > 8) intraOf<u16>(depth, kind, to, stride, above, left, log2Size, angle, scratch);
  else intraOf<u8>(depth, kind, to, stride, above, left, log2Size, angle, scratch);
}

export function lumaEdge(
  depth: i32,
  isVertical: bool,
  q0: usize,
  stride: usize,
  beta: i32,
  tc: i32,
  parts: i32,
  scratch: usize,
): void {
  if (depth > 8) filterLumaEdge<u16>(isVertical, q0, stride, beta, tc, parts, depth, scratch);
  else filterLumaEdge<u8>(isVertical, q0, stride, beta, tc, parts, depth, scratch);
}

const decided = changetype<DecidedEdges>(memory.data(16, 16));

/** As `lumaEdge`, in two halves. */
export function stagedLumaEdge(
  depth: i32,
  isVertical: bool,
  q0: usize,
  stride: usize,
  beta: i32,
  tc: i32,
  parts: i32,
  scratch: usize,
): void {
  const decisions =
    depth > 8
      ? decideLuma<u16>(isVertical, q0, stride, beta, tc, parts, scratch)
      : decideLuma<u8>(isVertical, q0, stride, beta, tc, parts, scratch);
  decided.end = decided.first;
  decided.addLuma(q0, tc, parts, decisions);
  if (decided.end === decided.first) return;
  if (depth > 8) filterDecidedLuma<u16>(isVertical, decided.first, stride, depth, scratch);
  else filterDecidedLuma<u8>(isVertical, decided.first, stride, depth, scratch);
}

export function chromaEdge(
  depth: i32,
  isVertical: bool,
  cb: usize,
  cr: usize,
  stride: usize,
  tcCb: i32,
  tcCr: i32,
  parts: i32,
): void {
  if (depth > 8) filterChromaEdge<u16>(isVertical, cb, cr, stride, tcCb, tcCr, parts, depth);
  else filterChromaEdge<u8>(isVertical, cb, cr, stride, tcCb, tcCr, parts, depth);
}

export function sao(
  depth: i32,
  isEdge: bool,
  to: usize,
  from: usize,
  stride: usize,
  width: i32,
  height: i32,
  offsets: i32,
  variant: i32,
): void {
  if (isEdge && depth > 8) saoEdge<u16>(to, stride, from, stride, width, height, offsets, variant, depth);
  else if (isEdge) saoEdge<u8>(to, stride, from, stride, width, height, offsets, variant, depth);
  else if (depth > 8) saoBand<u16>(to, stride, from, stride, width, height, offsets, variant, depth);
  else saoBand<u8>(to, stride, from, stride, width, height, offsets, variant, depth);
}

export function clamped(to: usize, plane: usize, x: i32, y: i32, width: i32, height: i32): void {
  copyClamped<u8>(to, 64, plane, 24, 24, 16, x, y, width, height);
}

export function scale(at: usize, end: usize, factor: i32, shift: i32): void {
  scaleCoefficients(at, end, factor, shift);
}
