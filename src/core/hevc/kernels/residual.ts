// Adding residuals to a prediction (8.6.7), and the range extensions' changes to them.
import {
  checker,
  clipWide,
  dot,
  loadWide,
  splat16,
  storeSome,
  storeWide,
  zipHigh64,
  zipLow16,
} from "../../base/kernels/vector";
import { clip3, clipToI16, lowBits } from "../../base/math";

/** @inline */
function addOne<Sample>(at: usize, residual: usize, index: usize, step: usize, peak: i32): void {
  const sum = i32(load<Sample>(at + index * sizeof<Sample>())) + i32(load<i16>(residual + index * step));
  store<Sample>(at + index * sizeof<Sample>(), clip3(0, peak, sum));
}

/** @inline */
function addScalar<Sample>(to: usize, stride: usize, residual: usize, step: usize, size: i32, depth: i32): void {
  const peak = sizeof<Sample>() === 1 ? 255 : lowBits(depth);
  for (let rows = size; rows > 0; rows--, to += stride) {
    const end = to + (usize(size) << alignof<Sample>());
    let at = to;
    do {
      addOne<Sample>(at, residual, 0, step, peak);
      addOne<Sample>(at, residual, 1, step, peak);
      addOne<Sample>(at, residual, 2, step, peak);
      addOne<Sample>(at, residual, 3, step, peak);
      at += 4 * sizeof<Sample>();
      residual += 4 * step;
    } while (at !== end);
  }
}

/** @inline */
function sum<Sample>(at: usize, residuals: v128, peak: v128): v128 {
  return clipWide<Sample>(i16x8.add_sat_s(loadWide<Sample>(at), residuals), peak);
}

/** @inline */
function addSimd<Sample>(isFlat: bool, to: usize, stride: usize, residual: usize, size: i32, depth: i32): void {
  const peak = splat16(lowBits(depth));
  const flat = v128.load16_splat(residual);
  if (size === 4) {
    for (let rows = 4; rows > 0; rows -= 2, to += 2 * stride, residual += 16) {
      const both = isFlat ? flat : v128.load(residual);
      storeSome<Sample>(to, sum<Sample>(to, both, peak), 4);
      storeSome<Sample>(to + stride, sum<Sample>(to + stride, zipHigh64(both, both), peak), 4);
    }
    return;
  }
  const rowBytes = usize(2 * size);
  for (let x: usize = 0; x < usize(size); x += 8) {
    let at = to + (x << alignof<Sample>());
    let from = residual + 2 * x;
    const end = at + usize(size) * stride;
    do {
      storeWide<Sample>(at, sum<Sample>(at, isFlat ? flat : v128.load(from), peak));
      at += stride;
      storeWide<Sample>(at, sum<Sample>(at, isFlat ? flat : v128.load(from + rowBytes), peak));
      at += stride;
      from += 2 * rowBytes;
    } while (at !== end);
  }
}

/** Adds a packed square of 16-bit residuals. */
export function addResidual<Sample>(to: usize, stride: usize, residual: usize, size: i32, depth: i32): void {
  if (SIMD) addSimd<Sample>(false, to, stride, residual, size, depth);
  else addScalar<Sample>(to, stride, residual, 2, size, depth);
}

/** Adds the one residual at `residual` to every sample. */
export function addFlatResidual<Sample>(to: usize, stride: usize, residual: usize, size: i32, depth: i32): void {
  if (SIMD) addSimd<Sample>(true, to, stride, residual, size, depth);
  else addScalar<Sample>(to, stride, residual, 0, size, depth);
}

/** Undoes residual DPCM (8.6.8): each residual gains the one above it, or to its left. */
export function accumulateResidual(residual: usize, size: i32, isVertical: bool): void {
  const distance = isVertical ? size : 1;
  for (let index = distance; index < size * size; index++) {
    if (!isVertical && (index & (size - 1)) === 0) continue;
    const at = residual + usize(2 * index);
    store<i16>(at, i32(load<i16>(at)) + i32(load<i16>(at - usize(2 * distance))));
  }
}

/** Cross-component prediction (8.6.6). */
export function addLumaResidual(
  chroma: usize,
  luma: usize,
  size: i32,
  scale: i32,
  lumaDepth: i32,
  chromaDepth: i32,
): void {
  for (let at: usize = 0; at < usize(2 * size * size); at += 2) {
    const predicted = (scale * ((i32(load<i16>(luma + at)) << chromaDepth) >> lumaDepth)) >> 3;
    store<i16>(chroma + at, clipToI16(i32(load<i16>(chroma + at)) + predicted));
  }
}

/**
 * Scales the levels of a list of coefficients, each 16 bits of position and 16 of level, by `scale >> shift` with rounding
 * (8.6.3). `scale` has 15 bits at most. It may change three entries past `end`.
 */
/** @inline */
export function scaleCoefficients(at: usize, end: usize, scale: i32, shift: i32): void {
  const rounding = 1 << (shift - 1);
  do {
    if (SIMD) {
      const entries = v128.load(at);
      const scaled = i32x4.shr_s(i32x4.add(dot(entries, i32x4.splat(scale << 16)), i32x4.splat(rounding)), shift);
      const levels = i16x8.narrow_i32x4_s(scaled, scaled);
      v128.store(at, checker(entries, zipLow16(levels, levels)));
    } else {
      store<i16>(at, clipToI16((i32(load<i16>(at, 2)) * scale + rounding) >> shift), 2);
    }
    at += SIMD ? 16 : 4;
  } while (at < end);
}
