// ALF reads from a patch: a copy of the samples at 16 bits each, with a margin all round. The patch's stride is
// constant, so that every tap lies a constant distance from one pointer.

import { loadWide } from "../../base/kernels/vector";
import { sampleAt } from "./filter-lanes";

/** The widest area that is filtered in one go, in samples. */
export const PATCH_WIDTH = 160;
/** Samples to the left of the area. As many lie to its right. */
export const PATCH_MARGIN = 8;
/** Bytes from one row to the next. */
export const ROW: usize = 2 * (PATCH_WIDTH + 2 * PATCH_MARGIN);

export function copyToPatchScalar<Sample>(patch: usize, from: usize, stride: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y++, patch += ROW, from += stride) {
    if (sizeof<Sample>() === 2) {
      for (let x: usize = 0; x < usize(2 * width); x += 8) store<u64>(patch + x, load<u64>(from + x));
    } else {
      for (let x: usize = 0; x < usize(width); x++) store<u16>(patch + 2 * x, sampleAt<Sample>(from + x));
    }
  }
}

export function copyToPatchSimd<Sample>(patch: usize, from: usize, stride: usize, width: i32, height: i32): void {
  if (width < 8) {
    copyToPatchScalar<Sample>(patch, from, stride, width, height);
    return;
  }
  const last = usize(width - 8);
  for (let y = 0; y < height; y++, patch += ROW, from += stride) {
    for (let x: usize = 0; x < last; x += 8) v128.store(patch + 2 * x, loadWide<Sample>(from + x * sizeof<Sample>()));
    v128.store(patch + 2 * last, loadWide<Sample>(from + last * sizeof<Sample>()));
  }
}

/** `width` is a multiple of 4. */
/** @inline */
export function copyToPatch<Sample>(patch: usize, from: usize, stride: usize, width: i32, height: i32): void {
  if (SIMD) copyToPatchSimd<Sample>(patch, from, stride, width, height);
  else copyToPatchScalar<Sample>(patch, from, stride, width, height);
}
