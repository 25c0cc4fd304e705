// Bi-directional optical flow (8.5.6.5) on a subblock of 8 or 16 samples each way.

import { BIAS, INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { loadWide, splat16 } from "../../base/kernels/vector";
import { each16, flipLift, LIFT, loadFour } from "../../base/kernels/words";
import { applyBdofScalar } from "./bdof-scalar";
import { applyBdofSimd } from "./bdof-simd";
import { depthOf } from "./intermediate";

/** @inline */
function copyScaled<Sample>(dst: usize, src: usize): void {
  store<i16>(dst, (i32(load<Sample>(src)) << (14 - depthOf<Sample>())) - BIAS);
}

/** Copies eight samples with SIMD, and four without. */
/** @inline */
function copySeveralScaled<Sample>(dst: usize, src: usize): void {
  if (SIMD) v128.store(dst, i16x8.sub(i16x8.shl(loadWide<Sample>(src), 14 - depthOf<Sample>()), splat16(BIAS)));
  else store<u64>(dst, flipLift((loadFour<Sample>(src) << 4) + each16(LIFT)));
}

/** Rings an intermediate block with whole reference samples. `nearest` is the one closest to its first sample. */
export function fetchRing<Sample>(block: usize, nearest: usize, stride: usize, width: i32, height: i32): void {
  const step = sizeof<Sample>();
  const blockBelow = block + usize(height) * INTERMEDIATE_STRIDE;
  const below = nearest + usize(height) * stride;
  let x: usize = 0;
  do {
    copySeveralScaled<Sample>(block - INTERMEDIATE_STRIDE + 2 * x, nearest - stride + x * step);
    copySeveralScaled<Sample>(blockBelow + 2 * x, below + x * step);
    x += SIMD ? 8 : 4;
  } while (x < usize(width));
  do {
    copyScaled<Sample>(block - 2, nearest - step);
    copyScaled<Sample>(block + 2 * usize(width), nearest + usize(width) * step);
    block += INTERMEDIATE_STRIDE;
    nearest += stride;
  } while (block !== blockBelow);
}

/** Combines two intermediate blocks, each with its ring, into samples. */
/** @inline */
export function applyBdof(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  depth: i32,
): void {
  if (SIMD) applyBdofSimd(dst, stride, first, second, width, height, depth);
  else applyBdofScalar(dst, stride, first, second, width, height, depth);
}
