// Explicit weighted prediction (8.5.3.3.4.3), from held predictions.

import { BIAS, INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { clipWide, dot, splat16, storeSome, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { LIFT } from "../../base/kernels/words";
import { clip3, lowBits } from "../../base/math";
import { narrowHeldOffset } from "./interpolate-narrow";
import { heldOffset } from "./interpolate-scalar";
import { Interpolation } from "./interpolation";

/** The largest shift that one-byte samples have. */
const BYTE_SHIFT: i32 = 14;

function weighScalar<Sample>(job: Interpolation, first: usize, w0: i32, w1: i32, addend: i32, shift: i32): void {
  const peak = lowBits(job.depth);
  for (let y: usize = 0; y < usize(job.height); y++) {
    for (let x: usize = 0; x < usize(job.width); x++) {
      const at = ARM ? narrowHeldOffset<Sample>(x, y) : y * INTERMEDIATE_STRIDE + heldOffset<Sample>(x);
      const sum = i32(load<u16>(first + at)) * w0 + i32(load<u16>(job.held + at)) * w1 + addend;
      store<Sample>(job.to + y * job.toStride + (x << alignof<Sample>()), clip3(0, peak, sum >> shift));
    }
  }
}

function weighSimd<Sample>(job: Interpolation, first: usize, w0: i32, w1: i32, addend: i32, shift: i32): void {
  const peak = splat16(lowBits(job.depth));
  if (sizeof<Sample>() === 1) {
    // A shift by a constant is much the cheaper. Legal weights still fit 16 bits when they are scaled to suit it.
    w0 <<= BYTE_SHIFT - shift;
    w1 <<= BYTE_SHIFT - shift;
    addend <<= BYTE_SHIFT - shift;
    shift = BYTE_SHIFT;
  }
  const weights = i32x4.splat((w1 << 16) | (w0 & 0xffff));
  const addends = i32x4.splat(addend);
  const stride = job.toStride;
  const toSecond = job.held - first;
  for (let x = 0; x < job.width; x += 8) {
    const count = job.width - x;
    let to = job.to + (usize(x) << alignof<Sample>());
    let at = first + usize(2 * x);
    const end = at + usize(job.height) * INTERMEDIATE_STRIDE;
    do {
      const a = v128.load(at);
      const b = v128.load(at + toSecond);
      const low = i32x4.shr_s(i32x4.add(dot(zipLow16(a, b), weights), addends), shift);
      const high = i32x4.shr_s(i32x4.add(dot(zipHigh16(a, b), weights), addends), shift);
      storeSome<Sample>(to, clipWide<Sample>(i16x8.narrow_i32x4_s(low, high), peak), count);
      to += stride;
      at += INTERMEDIATE_STRIDE;
    } while (at !== end);
  }
}

/** Writes `(first * w0 + job.held * w1 + rounding) >> shift` to the job's samples. */
export function weigh<Sample>(job: Interpolation, first: usize, w0: i32, w1: i32, rounding: i32, shift: i32): void {
  if (SIMD) weighSimd<Sample>(job, first, w0, w1, rounding + BIAS * (w0 + w1), shift);
  else weighScalar<Sample>(job, first, w0, w1, rounding - LIFT * (w0 + w1), shift);
}
