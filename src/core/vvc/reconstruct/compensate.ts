// Motion compensation of a block from one list (8.5.6.3). Positions and sizes are in luma samples, at most a tile.

import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import { fetchRing } from "../kernels/bdof";
import {
  CHROMA_PHASE_BYTES,
  CHROMA_TAPS,
  LUMA_PHASE_BYTES,
  LUMA_TAPS,
  SWITCHED_LUMA_TAPS,
} from "../kernels/filter-taps";
import { INTERMEDIATE_BYTES } from "../kernels/intermediate";
import { interpolateChroma, interpolateLuma } from "../kernels/interpolate";
import { mvX, mvY, refIdxOf } from "../motion/motion";
import { Context } from "../syntax/context";
import { Reference } from "../syntax/references";
import { copyFencedWindow, innerWindow, isInner, windowStride } from "./reference-window";
import { targetAt, targetStride } from "./target";
import { intermediateBlock } from "./workspace";

/** Sets hpelIfIdx for the blocks that follow. */
/** @inline */
export function useSif(ctx: Context, isUsed: bool): void {
  ctx.lumaTaps = isUsed ? SWITCHED_LUMA_TAPS : LUMA_TAPS;
}

/** @inline */
export function usesSif(ctx: Context): bool {
  return ctx.lumaTaps !== LUMA_TAPS;
}

/** @inline */
export function referenceOf(ctx: Context, list: i32, motion: i64): Reference {
  return ctx.sh.reference(list, refIdxOf(motion));
}

/** Whether `count` samples from `start` lie among the `room` from `fence`. */
/** @inline */
function isWithin(start: i32, count: i32, fence: i32, room: i32): bool {
  return u32(start - fence) <= u32(room - count);
}

/**
 * From an unscaled reference to the target, or for `Sink.Keep` to the intermediate block of `slot`. `Sink.Average`
 * takes that of slot 0. `ring` is 1 to fetch the ring for optical flow too.
 *
 * After DMVR, `motion` is fenced in: it reads only what all taps of the `unrefined` vector would.
 */
// biome-ignore format: long lists
export function compensateLuma(
  ctx: Context, sink: Sink, slot: i32, reference: Reference, motion: i64, unrefined: i64,
  x: i32, y: i32, width: i32, height: i32, ring: i32,
): void {
  const phaseX = mvX(motion) & 15;
  const phaseY = mvY(motion) & 15;
  const leadX = phaseX ? 3 : ring;
  const leadY = phaseY ? 3 : ring;
  const left = x + (mvX(motion) >> 4) - leadX;
  const top = y + (mvY(motion) >> 4) - leadY;
  const columns = width + (phaseX ? 7 : 2 * ring);
  const rows = height + (phaseY ? 7 : 2 * ring);
  const fenceX = x + (mvX(unrefined) >> 4) - 3;
  const fenceY = y + (mvY(unrefined) >> 4) - 3;
  const isFree = isWithin(left, columns, fenceX, width + 7) && isWithin(top, rows, fenceY, height + 7);
  const window = isFree && isInner(ctx, 0, left, top, columns, rows)
    ? innerWindow(ctx, reference, 0, left, top, columns, rows)
    : copyFencedWindow(ctx, reference, 0, left, top, columns, rows, fenceX, fenceY, fenceX + width + 6, fenceY + height + 6);
  const srcStride = windowStride(ctx, reference, 0, window);
  const src = window + usize(phaseY ? 0 : ring) * srcStride + ctx.sampleBytes(phaseX ? 0 : ring);
  const tapsX = phaseX ? ctx.lumaTaps + usize(phaseX) * LUMA_PHASE_BYTES : 0;
  const tapsY = phaseY ? ctx.lumaTaps + usize(phaseY) * LUMA_PHASE_BYTES : 0;
  const dst = sink === Sink.Keep ? intermediateBlock(ctx, slot) : targetAt(ctx, 0, x, y);
  const stride = sink === Sink.Keep ? INTERMEDIATE_STRIDE : targetStride(ctx, 0);
  const first = intermediateBlock(ctx, 0);
  if (ctx.isDeep) interpolateLuma<u16>(sink, dst, stride, first, src, srcStride, width, height, tapsX, tapsY);
  else interpolateLuma<u8>(sink, dst, stride, first, src, srcStride, width, height, tapsX, tapsY);
  if (!ring) return;
  const nearest = window + usize(leadY + (phaseY >> 3)) * srcStride + ctx.sampleBytes(leadX + (phaseX >> 3));
  if (ctx.isDeep) fetchRing<u16>(dst, nearest, srcStride, width, height);
  else fetchRing<u8>(dst, nearest, srcStride, width, height);
}

/** The phase of a vector's component in 1/32 chroma samples. */
/** @inline */
export function chromaPhase(mv: i32, shift: i32): i32 {
  return (mv << (1 - shift)) & 31;
}

/** As `compensateLuma`, for Cb and Cr. */
// biome-ignore format: long lists
export function compensateChroma(
  ctx: Context, sink: Sink, slot: i32, reference: Reference, motion: i64, unrefined: i64,
  x: i32, y: i32, width: i32, height: i32,
): void {
  let dst = sink === Sink.Keep ? intermediateBlock(ctx, slot) : targetAt(ctx, 1, x, y);
  const stride = sink === Sink.Keep ? INTERMEDIATE_STRIDE : targetStride(ctx, 1);
  x >>= ctx.shiftX(1);
  y >>= ctx.shiftY(1);
  width >>= ctx.shiftX(1);
  height >>= ctx.shiftY(1);
  const phaseX = chromaPhase(mvX(motion), ctx.shiftX(1));
  const phaseY = chromaPhase(mvY(motion), ctx.shiftY(1));
  const left = x + (mvX(motion) >> (4 + ctx.shiftX(1))) - i32(phaseX !== 0);
  const top = y + (mvY(motion) >> (4 + ctx.shiftY(1))) - i32(phaseY !== 0);
  const columns = width + (phaseX ? 3 : 0);
  const rows = height + (phaseY ? 3 : 0);
  const fenceX = x + (mvX(unrefined) >> (4 + ctx.shiftX(1))) - 1;
  const fenceY = y + (mvY(unrefined) >> (4 + ctx.shiftY(1))) - 1;
  const isFree = isWithin(left, columns, fenceX, width + 3) && isWithin(top, rows, fenceY, height + 3);
  const needsCopy = !isFree || !isInner(ctx, 1, left, top, columns, rows);
  const tapsX = phaseX ? CHROMA_TAPS + usize(phaseX) * CHROMA_PHASE_BYTES : 0;
  const tapsY = phaseY ? CHROMA_TAPS + usize(phaseY) * CHROMA_PHASE_BYTES : 0;
  let first = intermediateBlock(ctx, 0);
  let cIdx = 1;
  do {
    const src = needsCopy
      ? copyFencedWindow(ctx, reference, cIdx, left, top, columns, rows, fenceX, fenceY, fenceX + width + 2, fenceY + height + 2)
      : innerWindow(ctx, reference, cIdx, left, top, columns, rows);
    const srcStride = windowStride(ctx, reference, 1, src);
    if (ctx.isDeep) interpolateChroma<u16>(sink, dst, stride, first, src, srcStride, width, height, tapsX, tapsY);
    else interpolateChroma<u8>(sink, dst, stride, first, src, srcStride, width, height, tapsX, tapsY);
    dst += sink === Sink.Keep ? INTERMEDIATE_BYTES : ctx.target.cr - ctx.target.cb;
    first += INTERMEDIATE_BYTES;
  } while (++cIdx < 3);
}
