// Copying and filling in whole chunks, for buffers with room to spare: a row may overrun to the end of its last chunk.

import { CHUNK_BYTES, copyChunk } from "../../base/kernels/block";
import { loadWide } from "../../base/kernels/vector";
import { each16, loadFour, shiftLanes } from "../../base/kernels/words";

/** @inline */
export function copyRowChunks(dst: usize, src: usize, bytes: usize): void {
  let offset: usize = 0;
  do {
    copyChunk(dst + offset, src + offset);
    offset += CHUNK_BYTES;
  } while (offset < bytes);
}

/** @inline */
function copyRowInFours(dst: usize, src: usize, bytes: usize): void {
  const end = src + bytes;
  do {
    copyChunk(dst, src);
    copyChunk(dst + CHUNK_BYTES, src + CHUNK_BYTES);
    copyChunk(dst + 2 * CHUNK_BYTES, src + 2 * CHUNK_BYTES);
    copyChunk(dst + 3 * CHUNK_BYTES, src + 3 * CHUNK_BYTES);
    dst += 4 * CHUNK_BYTES;
    src += 4 * CHUNK_BYTES;
  } while (src !== end);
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
    } else if (bytes & (4 * CHUNK_BYTES - 1)) {
      copyRowChunks(dst, src, bytes);
    } else {
      copyRowInFours(dst, src, bytes);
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

/** Copies 16-bit samples into an 8-bit picture, with no overrun. `width` is a multiple of 4. */
export function narrowSamples(
  dst: usize,
  dstStride: usize,
  src: usize,
  srcStride: usize,
  width: i32,
  height: i32,
): void {
  do {
    let to = dst;
    let from = src;
    const end = dst + usize(width);
    if (SIMD && (width & 15) === 0) {
      do {
        v128.store(to, i8x16.narrow_i16x8_u(v128.load(from), v128.load(from, 16)));
        from += 32;
        to += 16;
      } while (to !== end);
    } else {
      do {
        const pairs = load<u64>(from) | (load<u64>(from) >> 8);
        store<u32>(to, (u32(pairs) & 0xffff) | (u32(pairs >> 16) & 0xffff0000));
        from += 8;
        to += 4;
      } while (to !== end);
    }
    dst += dstStride;
    src += srcStride;
  } while (--height);
}

/** The rounded mean of four samples of each block without SIMD, and of eight with. */
/** @inline */
function storeMean<Sample>(dst: usize, a: usize, b: usize): void {
  if (SIMD) v128.store(dst, i16x8.avgr_u(loadWide<Sample>(a), loadWide<Sample>(b)));
  else store<u64>(dst, shiftLanes(samplesOf<Sample>(a) + samplesOf<Sample>(b) + each16(1), 1));
}

/** @inline */
function samplesOf<Sample>(at: usize): u64 {
  return sizeof<Sample>() === 1 ? loadFour<Sample>(at) >> 2 : loadFour<Sample>(at);
}

/** The rounded mean of two blocks of pictures, as 16 bits each. */
export function meanOfBlocks<Sample>(
  dst: usize,
  dstStride: usize,
  a: usize,
  b: usize,
  srcStride: usize,
  width: i32,
  height: i32,
): void {
  const step = (CHUNK_BYTES / 2) * sizeof<Sample>();
  const end = dst + usize(height) * dstStride;
  const rowBytes = usize(width) * sizeof<Sample>();
  do {
    let to = dst;
    let x: usize = 0;
    if (rowBytes & (4 * step - 1)) {
      do {
        storeMean<Sample>(to, a + x, b + x);
        to += CHUNK_BYTES;
        x += step;
      } while (x < rowBytes);
    } else {
      do {
        storeMean<Sample>(to, a + x, b + x);
        storeMean<Sample>(to + CHUNK_BYTES, a + x + step, b + x + step);
        storeMean<Sample>(to + 2 * CHUNK_BYTES, a + x + 2 * step, b + x + 2 * step);
        storeMean<Sample>(to + 3 * CHUNK_BYTES, a + x + 3 * step, b + x + 3 * step);
        to += 4 * CHUNK_BYTES;
        x += 4 * step;
      } while (x < rowBytes);
    }
    dst += dstStride;
    a += srcStride;
    b += srcStride;
  } while (dst !== end);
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
    let to = dst;
    let from = src;
    const end = dst + usize(height) * dstStride;
    do {
      if (SIMD) v128.store(to, loadWide<Sample>(from));
      else store<u64>(to, samplesOf<Sample>(from));
      to += dstStride;
      from += srcStride;
    } while (to !== end);
    dst += CHUNK_BYTES;
    src += (CHUNK_BYTES / 2) * sizeof<Sample>();
    width -= i32(CHUNK_BYTES / 2);
  } while (width > 0);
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
