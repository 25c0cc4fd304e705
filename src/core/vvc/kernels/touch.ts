// Brings a block of memory into the cache.
//
// WebAssembly has no prefetch instruction. But a loop that does nothing except load one byte of each cache line has
// dozens of misses in flight at once, where a filter has only a few.

const LINE_BYTES: usize = 64;

/** The caller must store the result somewhere, or the loads are optimised away. */
/** @inline */
export function touch(at: usize, stride: usize, bytes: usize, rows: i32): i32 {
  let sum = 0;
  do {
    let offset: usize = 0;
    do {
      sum += i32(load<u8>(at + offset));
      offset += LINE_BYTES;
    } while (offset < bytes);
    sum += i32(load<u8>(at + bytes));
    at += stride;
  } while (--rows);
  return sum;
}
