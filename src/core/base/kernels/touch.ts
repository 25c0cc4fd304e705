// WebAssembly has no prefetch, and a kernel that walks down a block waits for its rows almost one by one. A loop that
// does nothing but load has many cache lines on their way at once.

/** Whether that pays: a small processor that stops at each missed load only loses by it. */
export const FETCHES_AHEAD: bool = SIMD && !ARM;
/** Four cache lines. */
export const TOUCH_BYTES: i32 = 256;

/**
 * Loads a byte from each cache line of `rows` rows of `bytes`, a multiple of TOUCH_BYTES. The caller must store the
 * result somewhere, or the loads may be optimised away.
 */
export function touchRows(from: usize, stride: usize, bytes: usize, rows: i32): i32 {
  let bits = 0;
  do {
    let at = from;
    do {
      bits |= load<u8>(at) | load<u8>(at, 64) | load<u8>(at, 128) | load<u8>(at, 192);
      at += usize(TOUCH_BYTES);
    } while (at !== from + bytes);
    from += stride;
  } while (--rows);
  return bits;
}
