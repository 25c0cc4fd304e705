// Pictures of any even size: how far they are padded, and with what. Padding is made as each CTU is loaded.

import { Source, SourceLayout } from "../abi/encoder";
import { Fill, Padding } from "../abi/limits";
import { copyBlock, copyRow } from "../base/kernels/block";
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

/** Brings two-byte samples down from the high bits by `shift`, and clips the values that their depth does not allow. */
function normaliseRow(row: usize, count: i32, shift: i32): void {
  const peak = (1 << bitDepth()) - 1;
  const end = row + usize(count << 1);
  if (SIMD) {
    for (; row < end; row += 16)
      v128.store(row, i16x8.min_u(i16x8.shr_u(v128.load(row), shift), i16x8.splat(i16(peak))));
  } else for (; row < end; row += 2) store<u16>(row, min(i32(load<u16>(row)) >> shift, peak));
}

/** Copies every second sample. */
function pickSamples<Sample>(to: usize, from: usize, count: i32): void {
  const end = to + (usize(count) << alignof<Sample>());
  if (SIMD && sizeof<Sample>() === 1) {
    for (; to + 16 < end; to += 16, from += 32) {
      const low = i16x8.splat(255);
      v128.store(to, i8x16.narrow_i16x8_u(v128.and(v128.load(from), low), v128.and(v128.load(from, 16), low)));
    }
  }
  for (; to < end; to += sizeof<Sample>(), from += 2 * sizeof<Sample>()) store<Sample>(to, load<Sample>(from));
}

/** `line` is a line of the plane, with `width` samples that are `step` apart, and `x` is where `row` starts in it. */
function padRow(row: usize, from: i32, to: i32, line: usize, width: i32, step: i32, x: i32, fill: Fill): void {
  for (let index = from; index < to; index++) {
    const at = line + sampleBytes(step * (fill === Fill.Wrap ? (x + index) % width : width - 1));
    if (isDeep()) store<u16>(row + usize(index << 1), load<u16>(at));
    else store<u8>(row + usize(index), load<u8>(at));
  }
}

export function fillGrey(row: usize, from: i32, to: i32): void {
  for (let index = from; index < to; index++) {
    if (isDeep()) store<u16>(row + usize(index << 1), i32(1) << (bitDepth() - 1));
    else store<u8>(row + usize(index), 128);
  }
}

/**
 * Loads the `width` by `height` luma samples at (`x`, `y`), and their chroma, into a block. The source has
 * `sourceWidth` by `sourceHeight` of them, and the rest is padding.
 */
export function loadCtu(
  block: usize,
  source: Source,
  sourceWidth: i32,
  sourceHeight: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  fill: Fill,
): void {
  const isInterleaved = source.layout === SourceLayout.Interleaved;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const shift = i32(cIdx > 0);
    const step = isInterleaved ? 1 << shift : 1;
    const plane =
      cIdx === 0 ? source.y : cIdx === 1 ? source.cb : isInterleaved ? source.cb + sampleBytes(1) : source.cr;
    const stride = cIdx === 0 ? source.lumaStride : source.chromaStride;
    const planeWidth = sourceWidth >> shift;
    const planeHeight = sourceHeight >> shift;
    const left = x >> shift;
    const count = width >> shift;
    const inside = min(count, planeWidth - left);
    let row = block + blockOffset(cIdx, 0, 0);
    if (step === 1 && !isDeep() && inside === count && y + height <= sourceHeight) {
      copyBlock(row, blockStride(), plane + usize((y >> shift) * stride + left), stride, count, height >> shift);
      continue;
    }
    for (let at = y >> shift; at < (y + height) >> shift; at++, row += usize(blockStride())) {
      const line = plane + usize(min(at, planeHeight - 1) * stride);
      if (step === 1) copyRow(row, line + sampleBytes(left), sampleBytes(inside));
      else if (isDeep()) pickSamples<u16>(row, line + sampleBytes(2 * left), inside);
      else pickSamples<u8>(row, line + sampleBytes(2 * left), inside);
      if (inside < count) padRow(row, inside, count, line, planeWidth, step, left, fill);
      if (isDeep()) normaliseRow(row, count, isInterleaved ? 16 - bitDepth() : 0);
      if (fill === Fill.Constant) fillGrey(row, at < planeHeight ? inside : 0, count);
    }
  }
}

/** Points `source` at planar samples that start at `address`, with no gaps. */
export function describePlanes(source: Source, address: usize, width: i32, height: i32): void {
  source.layout = SourceLayout.Planar;
  source.y = address;
  source.cb = address + sampleBytes(width * height);
  source.cr = source.cb + sampleBytes((width * height) >> 2);
  source.lumaStride = i32(sampleBytes(width));
  source.chromaStride = source.lumaStride >> 1;
}
