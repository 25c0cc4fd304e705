// ALF reads from a patch: a copy of the samples at 16 bits each, with a margin all round. The patch's stride is
// constant, so that every tap lies a constant distance from one pointer.

import { loadWide } from "../../base/kernels/vector";

/** The widest area that is filtered in one go, in samples. */
export const PATCH_WIDTH = 160;
/** Samples to the left of the area. Sixteen lie to its right. */
export const PATCH_MARGIN = 8;
/** How far the filters and the classifier read, rounded up. */
export const HALO = 4;
/** Bytes from one row to the next. */
export const ROW: usize = 2 * (PATCH_MARGIN + PATCH_WIDTH + 16);

/** @inline */
function copyEight<Sample>(to: usize, from: usize): void {
  if (SIMD) {
    v128.store(to, loadWide<Sample>(from));
  } else {
    copyFour<Sample>(to, from);
    copyFour<Sample>(to + 8, from + 4 * sizeof<Sample>());
  }
}

/** @inline */
export function copyFour<Sample>(to: usize, from: usize): void {
  if (sizeof<Sample>() === 2) {
    store<u64>(to, load<u64>(from));
  } else {
    const bytes = u64(load<u32>(from));
    const pairs = (bytes | (bytes << 16)) & 0x0000ffff0000ffff;
    store<u64>(to, (pairs | (pairs << 8)) & 0x00ff00ff00ff00ff);
  }
}

/** Copies `width` samples of each row, rounded up to 16: the reads may pass a row's end. */
export function copyToPatch<Sample>(patch: usize, from: usize, stride: usize, width: i32, height: i32): void {
  do {
    let to = patch;
    let at = from;
    do {
      copyEight<Sample>(to, at);
      copyEight<Sample>(to + 16, at + 8 * sizeof<Sample>());
      to += 32;
      at += 16 * sizeof<Sample>();
    } while (to < patch + 2 * width);
    patch += ROW;
    from += stride;
  } while (--height);
}

/** From one patch to another, with the halo on both sides. */
/** @inline */
export function copyPatchRow(to: usize, from: usize, width: i32): void {
  copyToPatch<u16>(to - 2 * HALO, from - 2 * HALO, 0, width + 2 * HALO, 1);
}
