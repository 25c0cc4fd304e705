// Intra prediction of one block from the context's gathered neighbours (8.4.4.2.3 to 8.4.4.2.6).

import { sampleAt } from "../../base/kernels/samples";
import { clip3, lowBits } from "../../base/math";
import { predictAngular, predictDc, predictPlanar, smoothLine, straightenLine } from "../kernels/intra";
import { Context } from "../syntax/context";
import { INTRA_DC, INTRA_HORIZONTAL, INTRA_PLANAR, INTRA_VERTICAL } from "../syntax/record";
import { RangeTools } from "../syntax/sps";

/** The size of intraPredAngle, by how many modes it is from horizontal or vertical, and likewise of invAngle. */
const ANGLES = memory.data<u8>([0, 2, 5, 9, 13, 17, 21, 26, 32]);
const INVERSE_ANGLES = memory.data<u16>([0, 4096, 1638, 910, 630, 482, 390, 315, 256]);
const FIRST_VERTICAL_MODE: i32 = 18;

/** filterFlag (8.4.4.2.3) */
/** @inline */
export function usesSmoothing(ctx: Context, cIdx: i32, log2Size: i32, mode: i32): bool {
  const sps = ctx.sps;
  if (mode === INTRA_DC || log2Size === 2 || (cIdx !== 0 && sps.chromaArrayType !== 3)) return false;
  const threshold = log2Size === 3 ? 7 : 5 - log2Size;
  const distance = min(abs(mode - INTRA_VERTICAL), abs(mode - INTRA_HORIZONTAL));
  return distance > threshold && !sps.uses(RangeTools.IntraSmoothingDisabled);
}

/** @inline */
function isStraight(line: usize, depth: i32): bool {
  return abs(sampleAt(line, 0) + sampleAt(line, 64) - 2 * sampleAt(line, 32)) < 1 << (depth - 5);
}

/** Makes the smoothed lines from the gathered ones (8.4.4.2.3). */
export function smoothReferences(ctx: Context, cIdx: i32, log2Size: i32): void {
  const above = ctx.intraLine(0);
  const left = ctx.intraLine(1);
  const depth = ctx.sps.depth(0);
  const mayBeStrong = log2Size === 5 && cIdx === 0 && ctx.sps.strong_intra_smoothing_enabled_flag;
  if (mayBeStrong && isStraight(above, depth) && isStraight(left, depth)) {
    straightenLine(ctx.intraLine(2), above);
    straightenLine(ctx.intraLine(3), left);
    return;
  }
  smoothLine(ctx.intraLine(2), above, 2 << log2Size);
  smoothLine(ctx.intraLine(3), left, 2 << log2Size);
  const corner = (sampleAt(left, 1) + 2 * sampleAt(above, 0) + sampleAt(above, 1) + 2) >> 2;
  store<u16>(ctx.intraLine(2), corner);
  store<u16>(ctx.intraLine(3), corner);
}

/** The angular modes (8.4.4.2.6). */
function predictDirection<Sample>(
  ctx: Context,
  to: usize,
  stride: usize,
  above: usize,
  left: usize,
  size: i32,
  mode: i32,
  filtersEdge: bool,
): void {
  const isVertical = mode >= FIRST_VERTICAL_MODE;
  const main = isVertical ? above : left;
  const side = isVertical ? left : above;
  const turn = isVertical ? mode - INTRA_VERTICAL : INTRA_HORIZONTAL - mode;
  let angle = i32(load<u8>(ANGLES + usize(abs(turn))));
  if (turn < 0) {
    angle = -angle;
    const invAngle = i32(load<u16>(INVERSE_ANGLES + usize(-2 * turn)));
    for (let index = 1; index < -((size * angle) >> 5); index++) {
      store<u16>(main - usize(2 * index), sampleAt(side, (index * invAngle + 128) >> 8));
    }
  }
  predictAngular<Sample>(to, stride, main, size, angle, isVertical, ctx.scratch);
  if (turn !== 0 || !filtersEdge) return;
  const peak = lowBits(ctx.sps.depth(0));
  for (let index = 1; index <= size; index++, to += isVertical ? stride : sizeof<Sample>()) {
    store<Sample>(to, clip3(0, peak, sampleAt(main, 1) + ((sampleAt(side, index) - sampleAt(side, 0)) >> 1)));
  }
}

/** `isSmoothed` picks the lines, by `usesSmoothing`. `isLossless` is cu_transquant_bypass_flag. */
export function predictIntra<Sample>(
  ctx: Context,
  to: usize,
  stride: usize,
  cIdx: i32,
  log2Size: i32,
  mode: i32,
  isSmoothed: bool,
  isLossless: bool,
): void {
  const above = ctx.intraLine(isSmoothed ? 2 : 0);
  const left = ctx.intraLine(isSmoothed ? 3 : 1);
  const filtersEdges = cIdx === 0 && log2Size < 5;
  if (mode === INTRA_PLANAR) {
    predictPlanar<Sample>(to, stride, above, left, log2Size, ctx.sps.depth(cIdx));
  } else if (mode === INTRA_DC) {
    predictDc<Sample>(to, stride, above, left, log2Size, filtersEdges);
  } else {
    const filtersEdge = filtersEdges && !(isLossless && ctx.sps.uses(RangeTools.ImplicitRdpcm));
    predictDirection<Sample>(ctx, to, stride, above, left, 1 << log2Size, mode, filtersEdge);
  }
}
