// Moves the entries of the colour history (6.5.1). The vector forms store the same pairs of entries that its search loads.
import { zipLow64 } from "../../base/kernels/vector";
import { PIXEL_BYTES } from "./lanes";

export const INDEX_BITS: i32 = 5;
export const INDEX_LENGTHS: usize = memory.data<i32>([INDEX_BITS, INDEX_BITS, INDEX_BITS, INDEX_BITS], 16);
/** In place of a group's indices, which are packed with the first pixel's on top. */
export const NO_MATCH: i32 = -1;

// From two container pixels to the first of them, and the pair of luma samples that straddles both.
// biome-ignore format: a row for 4:2:2, and one for 4:2:0
const STRADDLING: usize = memory.data<i8>([
  0, 1, 2, 3, 4, 5,  6,  7,   6, 7, 10, 11, 12, 13,  8,  9,
  0, 1, 2, 3, 4, 5, -1, -1,   2, 3,  8,  9, 12, 13, -1, -1,
], 16);

/** @inline */
export function indexOfPixel(indices: i32, pixel: i32): i32 {
  return (indices >> (INDEX_BITS * (2 - pixel))) & ((1 << INDEX_BITS) - 1);
}

/** @inline */
export function copyPair(to: usize, from: usize): void {
  if (SIMD) {
    v128.store(to, v128.load(from));
  } else {
    store<u64>(to, load<u64>(from));
    store<u64>(to, load<u64>(from, 8), 8);
  }
}

/** Copies three entries to `pixels`. The vector form also writes the pixel after them. */
/** @inline */
export function lookUpPixels(entries: usize, first: i32, second: i32, third: i32, pixels: usize): void {
  if (SIMD) {
    v128.store(pixels, v128.load64_lane(entries + (second << 3), v128.load64_zero(entries + (first << 3)), 1));
    v128.store(pixels, v128.load64_zero(entries + (third << 3)), 16);
  } else {
    store<u64>(pixels, load<u64>(entries + (first << 3)));
    store<u64>(pixels, load<u64>(entries + (second << 3)), 8);
    store<u64>(pixels, load<u64>(entries + (third << 3)), 16);
  }
}

/** Puts three pixels in front of the entries, the last one first. `entries` is where they start then. */
/** @inline */
export function pushPixels(entries: usize, pixels: usize): void {
  if (SIMD) {
    const firstTwo = v128.load(pixels);
    v128.store(entries, zipLow64(firstTwo, v128.load(entries, 24)), 16);
    v128.store(entries, v128.shuffle<u16>(v128.load(pixels, 16), firstTwo, 0, 1, 2, 3, 12, 13, 14, 15));
  } else {
    store<u64>(entries, load<u64>(pixels, 16));
    store<u64>(entries, load<u64>(pixels, 8), 8);
    store<u64>(entries, load<u64>(pixels), 16);
  }
}

/** Stores the upper entry of a pair, and keeps the lower one. */
/** @inline */
function storeUpper(entry: usize, pair: v128): void {
  v128.store(entry - PIXEL_BYTES, v128.load64_lane(entry - PIXEL_BYTES, pair, 0));
}

/** Copies seven pixels. `memory.copy` would call into the engine, which costs more than the copy. */
/** @inline */
export function offerPixels(entries: usize, pixels: usize): void {
  if (SIMD) {
    storeUpper(entries, v128.load64_splat(pixels));
    v128.store(entries, v128.load(pixels, 8), 8);
    v128.store(entries, v128.load(pixels, 24), 24);
    v128.store(entries, v128.load(pixels, 40), 40);
  } else {
    for (let at = 0; at < 7 * PIXEL_BYTES; at += PIXEL_BYTES) store<u64>(entries + at, load<u64>(pixels + at));
  }
}

function offerPairsScalar(entries: usize, pixels: usize, is420: bool): void {
  const kept: u64 = is420 ? 0x0000ffffffffffff : u64.MAX_VALUE;
  const chroma: u64 = is420 ? 0x0000ffff00000000 : 0x0000ffffffff0000;
  const oddShift: u64 = is420 ? 16 : 48;
  for (let i = 0; i < 4; i++) {
    const before = load<u64>(pixels + (i << 3));
    const pixel = load<u64>(pixels + (i << 3), 8);
    store<u64>(entries + (i << 4), ((before >> oddShift) & 0xffff) | (pixel & chroma) | ((pixel & 0xffff) << oddShift));
    if (i < 3) store<u64>(entries + (i << 4), pixel & kept, 8);
  }
}

/** @inline */
function offerPairsSimd(entries: usize, pixels: usize, is420: bool): void {
  const straddling = v128.load(STRADDLING + (i32(is420) << 4));
  storeUpper(entries, v128.swizzle(v128.load(pixels), straddling));
  v128.store(entries, v128.swizzle(v128.load(pixels, 8), straddling), 8);
  v128.store(entries, v128.swizzle(v128.load(pixels, 16), straddling), 24);
  v128.store(entries, v128.swizzle(v128.load(pixels, 24), straddling), 40);
}

/** The native modes' seven entries: every pair of neighbouring luma samples, also across two container pixels. */
/** @inline */
export function offerPairs(entries: usize, pixels: usize, is420: bool): void {
  if (SIMD) offerPairsSimd(entries, pixels, is420);
  else offerPairsScalar(entries, pixels, is420);
}
