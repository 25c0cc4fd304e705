// Samples of 10 bits, four in five bytes: a row is one little-endian string of bits, with its first sample lowest.
// Rows go in groups of eight samples, and start at any multiple of four.

export const GROUP_SAMPLES: i32 = 8;
export const GROUP_BYTES: i32 = 10;

const LOW_HALVES: u64 = 0x000003ff000003ff;
const HIGH_HALVES: u64 = 0x000ffc00000ffc00;
const PAIR: u64 = 0xfffff;

/** The bytes before sample `x` of a row. It must be a multiple of 4. */
/** @inline */
export function packedOffset(x: i32): usize {
  return usize(x + (x >> 2));
}

/** @inline */
export function packedSample(row: usize, x: i32): i32 {
  return (i32(load<u16>(row + usize(x + (x >> 2)))) >> ((x & 3) << 1)) & 1023;
}

export function packedStride(width: i32): i32 {
  return ((width + GROUP_SAMPLES - 1) / GROUP_SAMPLES) * GROUP_BYTES;
}

export function fillPacked(to: usize, bytes: usize, sample: i32): void {
  const four = u64(sample) * 0x40100401;
  for (let at: usize = 0; at < bytes; at++) store<u8>(to + at, u8(four >> (8 * u64(at % 5))));
}

/** @inline */
function spreadFour(bits: u64): u64 {
  const pairs = (bits & PAIR) | ((bits << 12) & (PAIR << 32));
  return (pairs & LOW_HALVES) | ((pairs & HIGH_HALVES) << 6);
}

/** @inline */
function joinFour(samples: u64): u64 {
  const pairs = (samples & LOW_HALVES) | ((samples >> 6) & HIGH_HALVES);
  return (pairs & PAIR) | ((pairs >> 32) << 20);
}

/** Gives 16-bit samples, `width` rounded up to whole groups in each of `rows` rows. It reads six bytes past them. */
/** @noinline */
export function unpackRows(to: usize, toStride: usize, from: usize, fromStride: usize, width: i32, rows: i32): void {
  const bytes = usize(width << 1);
  do {
    let source = from;
    let at = to;
    const end = to + bytes;
    do {
      if (SIMD) {
        // Each lane takes the two bytes that hold its sample, moves the sample to their top, and then down.
        // V8 would build a shuffle's mask anew each time, and keeps a swizzle's in a register.
        const lanes = i8x16.swizzle(v128.load(source), i8x16(0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 6, 7, 7, 8, 8, 9));
        v128.store(at, i16x8.shr_u(i16x8.mul(lanes, i16x8(64, 16, 4, 1, 64, 16, 4, 1)), 6));
      } else {
        store<u64>(at, spreadFour(load<u64>(source)));
        store<u64>(at, spreadFour(load<u64>(source, 5)), 8);
      }
      source += GROUP_BYTES;
      at += 2 * GROUP_SAMPLES;
    } while (at < end);
    to += toStride;
    from += fromStride;
  } while (--rows);
}

/** The ten bytes of a group, and zeros after them. */
/** @inline */
function packedGroup(samples: v128): v128 {
  // Every second pair starts in the middle of a byte.
  const pairs = i32x4.dot_i16x8_s(samples, i16x8(1, 1024, 16, 16384, 1, 1024, 16, 16384));
  const even = i8x16.swizzle(pairs, i8x16(0, 1, 2, -1, -1, 8, 9, 10, -1, -1, -1, -1, -1, -1, -1, -1));
  const odd = i8x16.swizzle(pairs, i8x16(-1, -1, 4, 5, 6, -1, -1, 12, 13, 14, -1, -1, -1, -1, -1, -1));
  return v128.or(even, odd);
}

/** The inverse, which writes nothing past the last group. A sample of more than 10 bits spoils only its own four. */
/** @noinline */
export function packRows(to: usize, toStride: usize, from: usize, fromStride: usize, width: i32, rows: i32): void {
  const bytes = usize(width << 1);
  do {
    let source = from;
    let at = to;
    const end = from + bytes;
    if (SIMD) {
      // What a whole vector writes past its group, the next group replaces.
      let bits: v128;
      while (true) {
        bits = packedGroup(v128.load(source));
        source += 2 * GROUP_SAMPLES;
        if (source >= end) break;
        v128.store(at, bits);
        at += GROUP_BYTES;
      }
      v128.store64_lane(at, bits, 0);
      v128.store16_lane(at + 8, bits, 4);
    } else {
      do {
        const second = joinFour(load<u64>(source, 8));
        store<u64>(at, joinFour(load<u64>(source)) | (second << 40));
        store<u16>(at, u16(second >> 24), 8);
        source += 2 * GROUP_SAMPLES;
        at += GROUP_BYTES;
      } while (source < end);
    }
    to += toStride;
    from += fromStride;
  } while (--rows);
}

/**
 * Unpacks the `width` by `rows` block at column `x` of the rows at `from`. Returns the address of its first sample,
 * which is up to three after `to`.
 */
/** @inline */
export function unpackBlock(
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  x: i32,
  width: i32,
  rows: i32,
): usize {
  unpackRows(to, toStride, from + packedOffset(x & ~3), stride, width + (x & 3), rows);
  return to + usize((x & 3) << 1);
}
