// The reference samples of intra prediction (8.4.5.2.8 to 8.4.5.2.10).
//
// They are two lines, above and left. Element 0 of each is level with the block's first sample, and the corner of the
// reference line `line` is element `-1 - line` of both.

import { sampleAt, setSample } from "../../base/kernels/samples";
import { copyRowChunks, fillRow } from "../kernels/blocks";
import { smoothReference } from "../kernels/planar";
import { Context } from "../syntax/context";
import { referenceLine } from "./workspace";

/** @inline */
export function aboveReference(ctx: Context, smoothed: bool): usize {
  return referenceLine(ctx, smoothed ? 2 : 0);
}

/** @inline */
export function leftReference(ctx: Context, smoothed: bool): usize {
  return referenceLine(ctx, smoothed ? 3 : 1);
}

/**
 * Reads `aboveSize` and `leftSize` references of the block at `block`, of which the first `aboveCount` and `leftCount`
 * are available. Each line goes on with its last sample as far as any angle reaches.
 */
export function gatherReferences(
  ctx: Context,
  block: usize,
  stride: usize,
  aboveSize: i32,
  leftSize: i32,
  aboveCount: i32,
  leftCount: i32,
  line: i32,
): void {
  const above = aboveReference(ctx, false);
  const left = leftReference(ctx, false);
  const row = block - usize(1 + line) * stride;
  const column = block - usize(2 + 2 * line);
  aboveCount = min(aboveCount, aboveSize);
  leftCount = min(leftCount, leftSize);
  if (aboveCount > 0) copyRowChunks(above, row, usize(2 * aboveCount));
  for (let to = left, from = column; to < left + usize(2 * leftCount); to += 4, from += 2 * stride) {
    store<u16>(to, load<u16>(from));
    store<u16>(to, load<u16>(from + stride), 2);
  }
  const hasCorner = aboveCount > 0 && leftCount > 0;
  const substitute = leftCount > 0 ? sampleAt(left, 0) : aboveCount > 0 ? sampleAt(above, 0) : (ctx.peak + 1) >> 1;
  for (let i = -1; i >= -1 - line; i--) {
    setSample(above, i, hasCorner ? sampleAt(row, i) : substitute);
    setSample(left, i, hasCorner ? sampleAt(column + usize(i) * stride, 0) : substitute);
  }
  const beyond = 2 + 16 * line;
  fillRow<u16>(above + usize(2 * aboveCount), sampleAt(above, aboveCount - 1), aboveSize + beyond - aboveCount);
  fillRow<u16>(left + usize(2 * leftCount), sampleAt(left, leftCount - 1), leftSize + beyond - leftCount);
}

/** Makes the smoothed lines from the gathered ones (8.4.5.2.10). */
export function smoothReferences(ctx: Context, aboveSize: i32, leftSize: i32): void {
  const above = aboveReference(ctx, false);
  const left = leftReference(ctx, false);
  const corner = (sampleAt(above, 0) + 2 * sampleAt(above, -1) + sampleAt(left, 0) + 2) >> 2;
  setSample(aboveReference(ctx, true), -1, corner);
  setSample(leftReference(ctx, true), -1, corner);
  smoothReference(aboveReference(ctx, true), above, aboveSize);
  smoothReference(leftReference(ctx, true), left, leftSize);
}
