// What happens to residual blocks, which hold 16-bit values at a fixed stride (8.7.2, 8.7.4.6, 8.7.5).

import { clamp16, splat16 } from "../../base/kernels/vector";
import { each16 } from "../../base/kernels/words";
import { clip3, clipToI16 } from "../../base/math";
import { clipLanes } from "./lanes";

export const RESIDUAL_STRIDE: usize = 128;
export const RESIDUAL_BYTES: usize = 64 * RESIDUAL_STRIDE;

function addEach(dst: usize, stride: usize, residual: usize, width: i32, height: i32, peak: i32): void {
  for (let y = 0; y < height; y++, dst += stride, residual += RESIDUAL_STRIDE) {
    for (let x: usize = 0; x < usize(2 * width); x += 2) {
      store<u16>(dst + x, clip3(0, peak, i32(load<u16>(dst + x)) + i32(load<i16>(residual + x))));
    }
  }
}

function addResidualScalar(dst: usize, stride: usize, residual: usize, width: i32, height: i32, peak: i32): void {
  do {
    let x: usize = 0;
    do {
      // Four sums modulo 2^16, which are right unless one needs clipping.
      const values = load<u64>(residual + x);
      const sums = (load<u64>(dst + x) + (values & each16(0x7fff))) ^ (values & each16(0x8000));
      if (sums & ~each16(peak)) addEach(dst + x, 0, residual + x, 4, 1, peak);
      else store<u64>(dst + x, sums);
      x += 8;
    } while (x < usize(2 * width));
    dst += stride;
    residual += RESIDUAL_STRIDE;
  } while (--height);
}

function addResidualSimd(dst: usize, stride: usize, residual: usize, width: i32, height: i32, peak: i32): void {
  const peaks = splat16(peak);
  if (width === 4) {
    do {
      v128.store64_lane(dst, clipLanes(i16x8.add_sat_s(v128.load64_zero(dst), v128.load64_zero(residual)), peaks), 0);
      dst += stride;
      residual += RESIDUAL_STRIDE;
    } while (--height);
    return;
  }
  do {
    let row = dst;
    let from = residual;
    do {
      v128.store(row, clipLanes(i16x8.add_sat_s(v128.load(row), v128.load(from)), peaks));
      row += stride;
      from += RESIDUAL_STRIDE;
    } while (from !== residual + usize(height) * RESIDUAL_STRIDE);
    dst += 16;
    residual += 16;
    width -= 8;
  } while (width > 0);
}

/** Adds to 16-bit samples, and touches none outside the block. */
/** @inline */
export function addResidual(dst: usize, stride: usize, residual: usize, width: i32, height: i32, peak: i32): void {
  if (width < 4) addEach(dst, stride, residual, width, height, peak);
  else if (SIMD) addResidualSimd(dst, stride, residual, width, height, peak);
  else addResidualScalar(dst, stride, residual, width, height, peak);
}

function scaleResidualScalar(residual: usize, width: i32, height: i32, scale: i32, peak: i32): void {
  for (let y = 0; y < height; y++, residual += RESIDUAL_STRIDE) {
    for (let x: usize = 0; x < usize(2 * width); x += 2) {
      const value = clip3(~peak, peak, i32(load<i16>(residual + x)));
      // Rounds halves away from zero.
      store<i16>(residual + x, (value * scale + 1024 + (value >> 31)) >> 11);
    }
  }
}

function scaleResidualSimd(residual: usize, width: i32, height: i32, scale: i32, peak: i32): void {
  const scales = splat16(scale);
  const high = splat16(peak);
  const low = v128.not(high);
  do {
    let x: usize = 0;
    do {
      const values = clamp16(v128.load(residual + x), low, high);
      const signs = i16x8.shr_s(values, 15);
      const sizes = i16x8.q15mulr_sat_s(i16x8.shl(i16x8.abs(values), 4), scales);
      v128.store(residual + x, i16x8.sub(v128.xor(sizes, signs), signs));
      x += 16;
    } while (x < usize(2 * width));
    residual += RESIDUAL_STRIDE;
  } while (--height);
}

/** Luma-dependent chroma residual scaling, by `scale` 2048ths, which is at most 8. */
/** @inline */
export function scaleResidual(residual: usize, width: i32, height: i32, scale: i32, peak: i32): void {
  if (SIMD) scaleResidualSimd(residual, width, height, scale, peak);
  else scaleResidualScalar(residual, width, height, scale, peak);
}

function deriveJointResidualScalar(dst: usize, src: usize, width: i32, height: i32, negated: bool, halved: bool): void {
  for (let y = 0; y < height; y++, dst += RESIDUAL_STRIDE, src += RESIDUAL_STRIDE) {
    for (let x: usize = 0; x < usize(2 * width); x += 2) {
      const value = i32(load<i16>(src + x));
      store<i16>(dst + x, (negated ? clipToI16(-value) : value) >> i32(halved));
    }
  }
}

function deriveJointResidualSimd(dst: usize, src: usize, width: i32, height: i32, negated: bool, halved: bool): void {
  for (let y = 0; y < height; y++, dst += RESIDUAL_STRIDE, src += RESIDUAL_STRIDE) {
    for (let x: usize = 0; x < usize(2 * width); x += 16) {
      let values = v128.load(src + x);
      if (negated) values = i16x8.sub_sat_s(splat16(0), values);
      v128.store(dst + x, halved ? i16x8.shr_s(values, 1) : values);
    }
  }
}

/** The residual of the other chroma component, under joint coding. */
/** @inline */
export function deriveJointResidual(
  dst: usize,
  src: usize,
  width: i32,
  height: i32,
  negated: bool,
  halved: bool,
): void {
  if (SIMD) deriveJointResidualSimd(dst, src, width, height, negated, halved);
  else deriveJointResidualScalar(dst, src, width, height, negated, halved);
}

function convertColoursScalar(luma: usize, width: i32, height: i32, limit: i32): void {
  for (let y = 0; y < height; y++, luma += RESIDUAL_STRIDE) {
    for (let at = luma; at < luma + usize(2 * width); at += 2) {
      const cg = clip3(~limit, limit, i32(load<i16>(at, RESIDUAL_BYTES)));
      const co = clip3(~limit, limit, i32(load<i16>(at, 2 * RESIDUAL_BYTES)));
      const base = clip3(~limit, limit, i32(load<i16>(at))) - (cg >> 1);
      store<i16>(at, base + cg);
      store<i16>(at, base - (co >> 1), RESIDUAL_BYTES);
      store<i16>(at, base - (co >> 1) + co, 2 * RESIDUAL_BYTES);
    }
  }
}

function convertColoursSimd(luma: usize, width: i32, height: i32, limit: i32): void {
  const high = splat16(limit);
  const low = v128.not(high);
  for (let y = 0; y < height; y++, luma += RESIDUAL_STRIDE) {
    for (let at = luma; at < luma + usize(2 * width); at += 16) {
      const cg = clamp16(v128.load(at, RESIDUAL_BYTES), low, high);
      const co = clamp16(v128.load(at, 2 * RESIDUAL_BYTES), low, high);
      const base = i16x8.sub(clamp16(v128.load(at), low, high), i16x8.shr_s(cg, 1));
      const cb = i16x8.sub(base, i16x8.shr_s(co, 1));
      v128.store(at, i16x8.add(base, cg));
      v128.store(at, cb, RESIDUAL_BYTES);
      v128.store(at, i16x8.add(cb, co), 2 * RESIDUAL_BYTES);
    }
  }
}

/** The inverse adaptive colour transform, on three residual blocks that follow one another. */
/** @inline */
export function convertColours(residuals: usize, width: i32, height: i32, depth: i32): void {
  if (SIMD) convertColoursSimd(residuals, width, height, (2 << depth) - 1);
  else convertColoursScalar(residuals, width, height, (2 << depth) - 1);
}
