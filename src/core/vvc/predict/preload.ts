// Brings the reference samples of a block into the cache before they are needed.
//
// WebAssembly has no prefetch instruction. But a loop that does nothing except load one byte of each cache line has
// dozens of misses in flight at once, where a filter has only a few.

import { vectorX, vectorY } from "../motion/motion";
import { componentCount } from "./canvas";
import { referenceOf } from "./compensate";
import { shiftX, shiftY, smallBuffer } from "./workspace";

const LINE_BYTES: usize = 64;

/** @inline */
function touch(at: usize, stride: usize, bytes: usize, rows: i32): i32 {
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

/** Touches the luma and chroma that one list's motion points at, as far as they lie in the picture. */
export function preload<Sample>(list: i32, motion: i64, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(list, motion);
  const left = max(x + (vectorX(motion) >> 4) - 3, 0);
  const top = max(y + (vectorY(motion) >> 4) - 3, 0);
  const columns = min(width + 7, reference.width - left);
  const rows = min(height + 7, reference.height - top);
  if (columns < 2 || rows < 2) return;
  const step = sizeof<Sample>();
  const lumaStride = usize(reference.lumaStride);
  let sum = touch(
    reference.y + usize(top) * lumaStride + usize(left) * step,
    lumaStride,
    usize(columns - 1) * step,
    rows,
  );
  if (componentCount() > 1) {
    const stride = usize(reference.chromaStride);
    const offset = usize(top >> shiftY(1)) * stride + usize(left >> shiftX(1)) * step;
    sum += touch(reference.cb + offset, stride, usize((columns - 1) >> shiftX(1)) * step, rows >> shiftY(1));
    sum += touch(reference.cr + offset, stride, usize((columns - 1) >> shiftX(1)) * step, rows >> shiftY(1));
  }
  // Nothing reads this, but without it the loads would be optimised away.
  store<i32>(smallBuffer(), sum);
}
