// Copying and filling in whole chunks, for buffers with room to spare: a row may overrun to the end of its last chunk.

import { CHUNK_BYTES, copyChunk } from "../../base/kernels/block";
import { loadWide } from "../../base/kernels/vector";

/** @inline */
export function copyRowChunks(dst: usize, src: usize, bytes: usize): void {
  let offset: usize = 0;
  do {
    copyChunk(dst + offset, src + offset);
    offset += CHUNK_BYTES;
  } while (offset < bytes);
}

/** @inline */
export function fillRow<Sample>(dst: usize, value: i32, count: i32): void {
  const end = dst + usize(count) * sizeof<Sample>();
  do {
    if (SIMD) v128.store(dst, sizeof<Sample>() === 1 ? i8x16.splat(i8(value)) : i16x8.splat(i16(value)));
    else store<u64>(dst, u64(value & 0xffff) * (sizeof<Sample>() === 1 ? 0x0101010101010101 : 0x0001000100010001));
    dst += CHUNK_BYTES;
  } while (dst < end);
}

export function copyBlockChunks(
  dst: usize,
  dstStride: usize,
  src: usize,
  srcStride: usize,
  bytes: usize,
  height: i32,
): void {
  // Most blocks are windows of a subblock, and need no inner loop.
  const isNarrow = bytes <= 3 * CHUNK_BYTES;
  do {
    if (isNarrow) {
      copyChunk(dst, src);
      if (bytes > CHUNK_BYTES) copyChunk(dst + CHUNK_BYTES, src + CHUNK_BYTES);
      if (bytes > 2 * CHUNK_BYTES) copyChunk(dst + 2 * CHUNK_BYTES, src + 2 * CHUNK_BYTES);
    } else {
      copyRowChunks(dst, src, bytes);
    }
    dst += dstStride;
    src += srcStride;
  } while (--height);
}

/** Fills a block of 16-bit values. */
export function fillBlock(dst: usize, stride: usize, width: i32, height: i32, value: i32): void {
  do {
    fillRow<u16>(dst, value, width);
    dst += stride;
  } while (--height);
}

/** @inline */
function storeSixteen<Sample>(dst: usize, src: usize): void {
  if (sizeof<Sample>() === 1) {
    v128.store(dst, i8x16.narrow_i16x8_u(v128.load(src), v128.load(src, 16)));
  } else {
    v128.store(dst, v128.load(src));
    v128.store(dst, v128.load(src, 16), 16);
  }
}

/** @inline */
function storeFourScalar<Sample>(dst: usize, four: u64): void {
  const pairs = four | (four >> 8);
  if (sizeof<Sample>() === 1) store<u32>(dst, (u32(pairs) & 0xffff) | (u32(pairs >> 16) & 0xffff0000));
  else store<u64>(dst, four);
}

/** Copies 16-bit samples into a picture, with no overrun. `width` is a multiple of 4. */
export function storeSamples<Sample>(
  dst: usize,
  dstStride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
): void {
  do {
    let x: usize = 0;
    if (SIMD && (width & 15) === 0) {
      do {
        storeSixteen<Sample>(dst + x * sizeof<Sample>(), src + 2 * x);
        x += 16;
      } while (x < usize(width));
    } else {
      do {
        storeFourScalar<Sample>(dst + x * sizeof<Sample>(), load<u64>(src + 2 * x));
        x += 4;
      } while (x < usize(width));
    }
    dst += dstStride;
    src += srcStride;
  } while (--height);
}

/** Copies samples out of a picture, as 16 bits each. */
export function loadSamples<Sample>(
  dst: usize,
  dstStride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
): void {
  do {
    let x: usize = 0;
    do {
      if (SIMD) v128.store(dst + 2 * x, loadWide<Sample>(src + x * sizeof<Sample>()));
      else store<u16>(dst + 2 * x, u16(load<Sample>(src + x * sizeof<Sample>())));
      x += SIMD ? 8 : 1;
    } while (x < usize(width));
    dst += dstStride;
    src += srcStride;
  } while (--height);
}

/** Fills `count` samples of each row of a block with the sample at the start of that row of `src`. */
export function repeatColumn<Sample>(
  dst: usize,
  dstStride: usize,
  src: usize,
  srcStride: usize,
  count: i32,
  height: i32,
): void {
  do {
    fillRow<Sample>(dst, i32(load<Sample>(src)), count);
    dst += dstStride;
    src += srcStride;
  } while (--height);
}
