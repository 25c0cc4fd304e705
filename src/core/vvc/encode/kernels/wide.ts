// Small operations on blocks of 16-bit samples, at the stride of the encoder's blocks.

import { splat16 } from "../../../base/kernels/vector";
import { clip3, lowBits } from "../../../base/math";
import { BLOCK_WIDTH, bitDepth, isDeep } from "../../../encode/block";

/** Makes `count` samples 16 bits wide. The count is a multiple of 8. */
export function widenSamples(to: usize, from: usize, count: i32): void {
  if (isDeep()) memory.copy(to, from, 2 * count);
  else if (SIMD) for (let n = 0; n < count; n += 8) v128.store(to + 2 * n, v128.load8x8_u(from + n));
  else for (let n = 0; n < count; n++) store<u16>(to + 2 * n, load<u8>(from + n));
}

/** What a second prediction should be, for its mean with `first` to be the source. The width is a multiple of 8. */
export function mirrorSamples(to: usize, source: usize, first: usize, stride: usize, width: i32, height: i32): void {
  const peak = lowBits(bitDepth());
  for (; height > 0; height--, to += 2 * BLOCK_WIDTH, source += 2 * BLOCK_WIDTH, first += stride) {
    for (let at = 0; at < 2 * width; at += SIMD ? 16 : 2) {
      if (SIMD) {
        const mirrored = i16x8.sub_sat_u(i16x8.shl(v128.load(source + at), 1), v128.load(first + at));
        v128.store(to + at, i16x8.min_u(mirrored, splat16(peak)));
      } else store<u16>(to + at, clip3(0, peak, 2 * i32(load<u16>(source + at)) - i32(load<u16>(first + at))));
    }
  }
}
