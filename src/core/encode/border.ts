// Pictures of any even size: how far they are padded, and with what. Padding is made as each CTU is loaded.

import { Fill, Padding } from "../abi/limits";
import { copyRow } from "../base/kernels/block";
import { ceilLog2 } from "../base/math";
import { bitDepth, blockOffset, blockStride, isDeep, sampleBytes } from "./block";

/** The smallest coding block, of which both coded sides are multiples. */
const UNIT: i32 = 8;

export function codedLength(length: i32, log2CtuSize: i32, padding: Padding): i32 {
  const rest = length & ((1 << log2CtuSize) - 1);
  if (rest === 0) return length;
  if (padding === Padding.Ctu) return length - rest + (1 << log2CtuSize);
  if (padding === Padding.Pow2) return length - rest + (1 << ceilLog2(max(rest, UNIT)));
  return (length + UNIT - 1) & -UNIT;
}

/** Two-byte input may hold values that its depth does not allow. */
function clipRow(row: usize, count: i32): void {
  const peak = (1 << bitDepth()) - 1;
  const end = row + usize(count << 1);
  if (SIMD) for (; row < end; row += 16) v128.store(row, i16x8.min_u(v128.load(row), i16x8.splat(i16(peak))));
  else for (; row < end; row += 2) store<u16>(row, min(i32(load<u16>(row)), peak));
}

/** Fills `row` from sample `from` up to `to`. `source` is the row of the plane, and `x` is where `row` starts in it. */
function padRow(row: usize, from: i32, to: i32, source: usize, sourceWidth: i32, x: i32, fill: Fill): void {
  for (let index = from; index < to; index++) {
    const at = source + sampleBytes(fill === Fill.Wrap ? (x + index) % sourceWidth : sourceWidth - 1);
    let value = isDeep() ? i32(load<u16>(at)) : i32(load<u8>(at));
    if (fill === Fill.Constant) value = 1 << (bitDepth() - 1);
    if (isDeep()) store<u16>(row + usize(index << 1), value);
    else store<u8>(row + usize(index), value);
  }
}

/**
 * Loads the `width` by `height` luma samples at (`x`, `y`) of the coded picture, and their chroma, into a block.
 * `frame` is planar 4:2:0 of `frameWidth` by `frameHeight`.
 */
export function loadCtu(
  block: usize,
  frame: usize,
  frameWidth: i32,
  frameHeight: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  fill: Fill,
): void {
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const shift = i32(cIdx > 0);
    const planeWidth = frameWidth >> shift;
    const planeHeight = frameHeight >> shift;
    const left = x >> shift;
    const count = width >> shift;
    let row = block + blockOffset(cIdx, 0, 0);
    for (let line = y >> shift; line < (y + height) >> shift; line++, row += usize(blockStride())) {
      const source = frame + sampleBytes(min(line, planeHeight - 1) * planeWidth);
      const inside = line >= planeHeight && fill === Fill.Constant ? 0 : min(count, planeWidth - left);
      copyRow(row, source + sampleBytes(left), sampleBytes(inside));
      if (inside < count) padRow(row, inside, count, source, planeWidth, left, fill);
      if (isDeep()) clipRow(row, count);
    }
    frame += sampleBytes(planeWidth * planeHeight);
  }
}
