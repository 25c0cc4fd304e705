// Brings a block of a picture into the cache.
//
// WebAssembly has no prefetch instruction. But a loop that does nothing except load one byte of each cache line has
// many misses in flight at once, where a filter has only a few. Going down the columns keeps that loop long and bare.

const LINE_BYTES: usize = 64;

/**
 * Loads from bytes 0 to `last` of `rows` rows, an even number. The caller must store the result somewhere, or the loads
 * are optimised away.
 */
/** @inline */
export function touch(at: usize, stride: usize, last: usize, rows: i32): i32 {
  const lastLine = (at + last) | (LINE_BYTES - 1);
  let bits = 0;
  do {
    let from = at;
    const end = at + usize(rows) * stride;
    do {
      bits |= i32(load<u8>(from)) | i32(load<u8>(from + stride));
      from += 2 * stride;
    } while (from !== end);
    at += LINE_BYTES;
  } while (at <= lastLine);
  return bits;
}
