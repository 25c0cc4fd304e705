// Affine prediction, from the vectors of a unit's 4x4 subblocks (8.5.5.9, 8.5.6.3).

import { INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { clip3 } from "../../base/math";
import { FLOW_BYTES, predictChromaSubblock, predictLumaSubblock } from "../kernels/affine";
import { AFFINE_TAPS, CHROMA_PHASE_BYTES, CHROMA_TAPS, LUMA_PHASE_BYTES } from "../kernels/filter-taps";
import { INTERMEDIATE_BYTES, TILE_SIZE } from "../kernels/intermediate";
import { MOTION_BYTES, mvX, mvY, packMv, roundShift } from "../motion/motion";
import { Context } from "../syntax/context";
import { AffineGradient, CodingUnit } from "../syntax/record";
import { canvasAt, canvasStride } from "./canvas";
import { chromaPhase, referenceOf } from "./compensate";
import { windowOf, windowStride } from "./reference-window";
import { predictScaled } from "./scaled-reference";
import { weighLists } from "./weighting";
import { intermediateBlock, smallBuffer } from "./workspace";

/** One component of diffMv: how each sample's vector differs from its subblock's, in 1/32 samples. */
function deriveFlow(flow: usize, perColumn: i32, perRow: i32): void {
  for (let y = -6; y <= 6; y += 4) {
    for (let x = -6; x <= 6; x += 4, flow += 2)
      store<i16>(flow, clip3(-31, 31, roundShift(x * perColumn + y * perRow, 8)));
  }
}

/** The address of diffMv, or 0 without PROF. */
function flowOf(ctx: Context, gradient: AffineGradient): usize {
  if (!gradient.prof) return 0;
  deriveFlow(smallBuffer(ctx), gradient.xPerColumn, gradient.xPerRow);
  deriveFlow(smallBuffer(ctx) + FLOW_BYTES / 2, gradient.yPerColumn, gradient.yPerRow);
  return smallBuffer(ctx);
}

/** The address of a list's motion in the subblock at the picture position (x, y). */
/** @inline */
function fieldAt(cu: CodingUnit, list: i32, x: i32, y: i32): usize {
  return changetype<usize>(cu.motionAt(x - i32(cu.x), y - i32(cu.y))) + usize(8 * list);
}

function keepLuma<Sample>(ctx: Context, cu: CodingUnit, list: i32, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(ctx, list, load<i64>(fieldAt(cu, list, x, y)));
  const flow = flowOf(ctx, cu.gradient(list));
  for (let top = y; top < y + height; top += 4) {
    let field = fieldAt(cu, list, x, top);
    let dst = intermediateBlock(ctx, list) + usize(top - y) * INTERMEDIATE_STRIDE;
    for (let left = x; left < x + width; left += 4, dst += 8, field += MOTION_BYTES) {
      const motion = load<i64>(field);
      if (reference.isScaled) {
        predictScaled<Sample>(ctx, dst, reference, 0, motion, left, top, left, top, 4, 4, true, false);
        continue;
      }
      const phaseX = usize(mvX(motion) & 15);
      const phaseY = usize(mvY(motion) & 15);
      const src = windowOf<Sample>(
        ctx,
        reference,
        0,
        left + (mvX(motion) >> 4) - 2,
        top + (mvY(motion) >> 4) - 2,
        9,
        9,
      );
      const stride = windowStride<Sample>(ctx, reference, 0, src);
      const nearest = src + (2 + (phaseY >> 3)) * stride + (2 + (phaseX >> 3)) * sizeof<Sample>();
      const taps = AFFINE_TAPS + 2;
      predictLumaSubblock<Sample>(
        dst,
        src,
        stride,
        taps + phaseX * LUMA_PHASE_BYTES,
        taps + phaseY * LUMA_PHASE_BYTES,
        flow,
        nearest,
      );
    }
  }
}

/** A chroma subblock has 4x4 samples too, and the mean vector of the first and last luma subblocks that it covers. */
function keepChroma<Sample>(ctx: Context, cu: CodingUnit, list: i32, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(ctx, list, load<i64>(fieldAt(cu, list, x, y)));
  const stepX = 4 << ctx.shiftX(1);
  const stepY = 4 << ctx.shiftY(1);
  const toLast = fieldAt(cu, list, x + stepX - 4, y + stepY - 4) - fieldAt(cu, list, x, y);
  for (let top = y; top < y + height; top += stepY) {
    let field = fieldAt(cu, list, x, top);
    let dst = intermediateBlock(ctx, list) + usize((top - y) >> ctx.shiftY(1)) * INTERMEDIATE_STRIDE;
    for (let left = x; left < x + width; left += stepX, dst += 8, field += usize(MOTION_BYTES << ctx.shiftX(1))) {
      const meanX = roundShift(mvX(load<i64>(field)) + mvX(load<i64>(field + toLast)), 1);
      const meanY = roundShift(mvY(load<i64>(field)) + mvY(load<i64>(field + toLast)), 1);
      if (reference.isScaled) {
        predictScaled<Sample>(
          ctx,
          dst,
          reference,
          1,
          packMv(meanX, meanY),
          left,
          top,
          left,
          top,
          stepX,
          stepY,
          true,
          false,
        );
        predictScaled<Sample>(
          ctx,
          dst + INTERMEDIATE_BYTES,
          reference,
          2,
          packMv(meanX, meanY),
          left,
          top,
          left,
          top,
          stepX,
          stepY,
          true,
          false,
        );
        continue;
      }
      const fromX = (left >> ctx.shiftX(1)) + (meanX >> (4 + ctx.shiftX(1))) - 1;
      const fromY = (top >> ctx.shiftY(1)) + (meanY >> (4 + ctx.shiftY(1))) - 1;
      const tapsX = CHROMA_TAPS + usize(chromaPhase(meanX, ctx.shiftX(1))) * CHROMA_PHASE_BYTES;
      const tapsY = CHROMA_TAPS + usize(chromaPhase(meanY, ctx.shiftY(1))) * CHROMA_PHASE_BYTES;
      const cb = windowOf<Sample>(ctx, reference, 1, fromX, fromY, 7, 7);
      const stride = windowStride<Sample>(ctx, reference, 1, cb);
      predictChromaSubblock<Sample>(dst, cb, stride, tapsX, tapsY);
      const cr = windowOf<Sample>(ctx, reference, 2, fromX, fromY, 7, 7);
      predictChromaSubblock<Sample>(dst + INTERMEDIATE_BYTES, cr, stride, tapsX, tapsY);
    }
  }
}

/** Predicts one tile of an affine unit. (x, y) is in the picture. */
export function predictAffine<Sample>(ctx: Context, cu: CodingUnit, x: i32, y: i32): void {
  const width = min(cu.width, TILE_SIZE);
  const height = min(cu.height, TILE_SIZE);
  const motion = cu.motionAt(0, 0);
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    for (let list = 0; list < 2; list++) {
      if (!motion.of(list)) continue;
      if (cIdx === 0) keepLuma<Sample>(ctx, cu, list, x, y, width, height);
      else if (cIdx === 1) keepChroma<Sample>(ctx, cu, list, x, y, width, height);
    }
    weighLists(
      ctx,
      canvasAt(ctx, cIdx, x, y),
      canvasStride(cIdx),
      cIdx,
      width >> ctx.shiftX(cIdx),
      height >> ctx.shiftY(cIdx),
      motion.l0,
      motion.l1,
    );
  }
}
