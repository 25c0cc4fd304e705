// Blocks: the encoder's working copies of a CTU's samples. Each has the luma plane, then Cb and Cr side by side below
// it, all at one stride that kernels know.

export const MAX_LOG2_CTU: i32 = 6;
/** In samples. */
export const BLOCK_WIDTH: i32 = 1 << MAX_LOG2_CTU;
export const BLOCK_SAMPLES: i32 = (BLOCK_WIDTH * BLOCK_WIDTH * 3) / 2;

let depth: i32 = 8;

/** Each thread calls this before it touches samples. */
export function useBitDepth(bits: i32): void {
  if (DEEP) depth = bits;
}

/** @inline */
export function bitDepth(): i32 {
  return DEEP ? depth : 8;
}

/** Whether a sample takes two bytes. */
/** @inline */
export function isDeep(): bool {
  return DEEP && depth > 8;
}

/** @inline */
export function sampleBytes(count: i32): usize {
  return usize(count << i32(isDeep()));
}

/** In bytes. */
/** @inline */
export function blockStride(): i32 {
  return BLOCK_WIDTH << i32(isDeep());
}

/** Where a component's sample lies in a block. `x` and `y` count that component's samples from the CTU's corner. */
/** @inline */
export function blockOffset(cIdx: i32, x: i32, y: i32): usize {
  const plane = cIdx === 0 ? 0 : BLOCK_WIDTH * BLOCK_WIDTH + (cIdx - 1) * (BLOCK_WIDTH / 2);
  return sampleBytes(plane + y * BLOCK_WIDTH + x);
}
