// Moving blocks of samples. memory.copy is a call into the engine, which costs more than these short rows do.
import { clip3 } from "../math";

/** The bytes that one load and store move. */
export const CHUNK_BYTES: usize = SIMD ? 16 : 8;

/** @inline */
export function copyChunk(to: usize, from: usize): void {
  if (SIMD) v128.store(to, v128.load(from));
  else store<u64>(to, load<u64>(from));
}

/** @inline */
export function clearChunk(at: usize): void {
  if (SIMD) v128.store(at, i64x2.splat(0));
  else store<u64>(at, 0);
}

/** Copies exactly `bytes` bytes, between places that do not overlap. */
/** @inline */
export function copyRow(to: usize, from: usize, bytes: usize): void {
  if (bytes >= CHUNK_BYTES) {
    const last = bytes - CHUNK_BYTES;
    let at: usize = 0;
    do {
      copyChunk(to + at, from + at);
      at += CHUNK_BYTES;
    } while (at < last);
    copyChunk(to + last, from + last);
  } else if (SIMD && bytes >= 8) {
    store<u64>(to, load<u64>(from));
    store<u64>(to + bytes - 8, load<u64>(from + bytes - 8));
  } else if (bytes >= 4) {
    store<u32>(to, load<u32>(from));
    store<u32>(to + bytes - 4, load<u32>(from + bytes - 4));
  } else {
    for (let at: usize = 0; at < bytes; at++) store<u8>(to + at, load<u8>(from + at));
  }
}

export function copyBytes(to: usize, from: usize, bytes: usize): void {
  copyRow(to, from, bytes);
}

/** @inline */
function copySixteen(to: usize, from: usize): void {
  copyChunk(to, from);
  if (!SIMD) copyChunk(to + 8, from + 8);
}

export function copyBlock(to: usize, toStride: usize, from: usize, fromStride: usize, bytes: usize, rows: i32): void {
  if (rows <= 0) return;
  if (bytes === 16) {
    do {
      copySixteen(to, from);
      to += toStride;
      from += fromStride;
    } while (--rows);
  } else if (bytes === 32 || bytes === 64) {
    do {
      copySixteen(to, from);
      copySixteen(to + 16, from + 16);
      if (bytes === 64) {
        copySixteen(to + 32, from + 32);
        copySixteen(to + 48, from + 48);
      }
      to += toStride;
      from += fromStride;
    } while (--rows);
  } else if (bytes === 8 || bytes === 4) {
    do {
      if (bytes === 8) store<u64>(to, load<u64>(from));
      else store<u32>(to, load<u32>(from));
      to += toStride;
      from += fromStride;
    } while (--rows);
  } else {
    do {
      copyRow(to, from, bytes);
      to += toStride;
      from += fromStride;
    } while (--rows);
  }
}

/** Copies `rows` samples, one from each row. */
/** @noinline */
export function copyColumn<Sample>(to: usize, toStride: usize, from: usize, fromStride: usize, rows: i32): void {
  if (rows <= 0) return;
  do {
    store<Sample>(to, load<Sample>(from));
    to += toStride;
    from += fromStride;
  } while (--rows);
}

/** @inline */
function repeatSample<Sample>(to: usize, sample: u64, bytes: usize): void {
  const pattern = sample * (sizeof<Sample>() === 1 ? 0x0101010101010101 : 0x0001000100010001);
  const end = to + bytes;
  do {
    store<u64>(to, pattern);
    to += 8;
  } while (to < end);
}

/**
 * Copies the `width` by `height` block at (`x`, `y`) of a plane, taking the nearest sample for those outside it. This
 * stands in for padded borders. It may write 7 bytes past each row.
 */
export function copyClamped<Sample>(
  to: usize,
  toStride: usize,
  plane: usize,
  stride: i32,
  planeWidth: i32,
  planeHeight: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): void {
  const before = usize(clip3(0, width, -x)) << alignof<Sample>();
  const after = usize(clip3(0, width, x + width - planeWidth)) << alignof<Sample>();
  const inside = (usize(width) << alignof<Sample>()) - before - after;
  const first = usize(clip3(0, planeWidth - 1, x)) << alignof<Sample>();
  const last = usize(planeWidth - 1) << alignof<Sample>();
  const end = y + height;
  do {
    const row = plane + usize(clip3(0, planeHeight - 1, y) * stride);
    if (before !== 0) repeatSample<Sample>(to, u64(load<Sample>(row)), before);
    copyRow(to + before, row + first, inside);
    if (after !== 0) repeatSample<Sample>(to + before + inside, u64(load<Sample>(row + last)), after);
    to += toStride;
  } while (++y < end);
}
