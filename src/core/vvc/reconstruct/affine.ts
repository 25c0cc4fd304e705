// Affine prediction, from the vectors of a unit's 4x4 subblocks (8.5.5.9, 8.5.6.3).

import { INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { clip3 } from "../../base/math";
import { FLOW_BYTES, predictChromaSubblock, predictLumaSubblock } from "../kernels/affine";
import { AFFINE_TAPS, CHROMA_PHASE_BYTES, CHROMA_TAPS, LUMA_PHASE_BYTES } from "../kernels/filter-taps";
import { INTERMEDIATE_BYTES, TILE_SIZE } from "../kernels/intermediate";
import { MOTION_BYTES, mvX, mvY, packMv, roundShift } from "../motion/motion";
import { Context } from "../syntax/context";
import { AffineGradient, CodingUnit } from "../syntax/record";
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

/** Whether diffMv rounds to 0 even in the corners, which lie one and a half samples from the centre. */
/** @inline */
function isNegligible(perColumn: i32, perRow: i32): bool {
  return 6 * (abs(perColumn) + abs(perRow)) <= 128;
}

/** The address of diffMv, or 0 if PROF would change nothing. */
function flowOf(ctx: Context, gradient: AffineGradient): usize {
  if (!gradient.prof) return 0;
  if (isNegligible(gradient.xPerColumn, gradient.xPerRow) && isNegligible(gradient.yPerColumn, gradient.yPerRow))
    return 0;
  deriveFlow(smallBuffer(ctx), gradient.xPerColumn, gradient.xPerRow);
  deriveFlow(smallBuffer(ctx) + FLOW_BYTES / 2, gradient.yPerColumn, gradient.yPerRow);
  return smallBuffer(ctx);
}

/** The address of a list's motion in the subblock at the picture position (x, y). */
/** @inline */
function fieldAt(cu: CodingUnit, list: i32, x: i32, y: i32): usize {
  return changetype<usize>(cu.motionAt(x - i32(cu.x), y - i32(cu.y))) + usize(8 * list);
}

function keepScaledLuma(ctx: Context, cu: CodingUnit, list: i32, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(ctx, list, cu.motionAt(0, 0).of(list));
  for (let top = y; top < y + height; top += 4) {
    let dst = intermediateBlock(ctx, list) + usize(top - y) * INTERMEDIATE_STRIDE;
    for (let left = x; left < x + width; left += 4, dst += 8) {
      const motion = load<i64>(fieldAt(cu, list, left, top));
      predictScaled(ctx, dst, reference, 0, motion, left, top, left, top, 4, 4, true, false);
    }
  }
}

function keepLuma<Sample>(ctx: Context, cu: CodingUnit, list: i32, x: i32, y: i32, width: i32, height: i32): void {
  const reference = referenceOf(ctx, list, cu.motionAt(0, 0).of(list));
  const flow = flowOf(ctx, cu.gradient(list));
  let top = y;
  do {
    let field = fieldAt(cu, list, x, top);
    let dst = intermediateBlock(ctx, list) + usize(top - y) * INTERMEDIATE_STRIDE;
    let left = x;
    do {
      const motion = load<i64>(field);
      const phaseX = usize(mvX(motion) & 15);
      const phaseY = usize(mvY(motion) & 15);
      const src = windowOf(ctx, reference, 0, left + (mvX(motion) >> 4) - 2, top + (mvY(motion) >> 4) - 2, 9, 9);
      const stride = windowStride(ctx, reference, 0, src);
      const nearest = src + (2 + (phaseY >> 3)) * stride + (2 + (phaseX >> 3)) * sizeof<Sample>();
      const tapsX = AFFINE_TAPS + 2 + phaseX * LUMA_PHASE_BYTES;
      const tapsY = AFFINE_TAPS + 2 + phaseY * LUMA_PHASE_BYTES;
      predictLumaSubblock<Sample>(dst, src, stride, tapsX, tapsY, flow, nearest);
      dst += 8;
      field += MOTION_BYTES;
      left += 4;
    } while (left < x + width);
    top += 4;
  } while (top < y + height);
}

/** A chroma subblock has 4x4 samples too, and the mean vector of the first and last luma subblocks that it covers. */
function keepChroma(ctx: Context, cu: CodingUnit, list: i32, x: i32, y: i32, width: i32, height: i32): void {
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
      const fromX = (left >> ctx.shiftX(1)) + (meanX >> (4 + ctx.shiftX(1))) - 1;
      const fromY = (top >> ctx.shiftY(1)) + (meanY >> (4 + ctx.shiftY(1))) - 1;
      const tapsX = CHROMA_TAPS + usize(chromaPhase(meanX, ctx.shiftX(1))) * CHROMA_PHASE_BYTES;
      const tapsY = CHROMA_TAPS + usize(chromaPhase(meanY, ctx.shiftY(1))) * CHROMA_PHASE_BYTES;
      for (let cIdx = 1, to = dst; cIdx < 3; cIdx++, to += INTERMEDIATE_BYTES) {
        if (reference.isScaled) {
          predictScaled(
            ctx,
            to,
            reference,
            cIdx,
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
        const src = windowOf(ctx, reference, cIdx, fromX, fromY, 7, 7);
        const stride = windowStride(ctx, reference, 1, src);
        if (ctx.isDeep) predictChromaSubblock<u16>(to, src, stride, tapsX, tapsY);
        else predictChromaSubblock<u8>(to, src, stride, tapsX, tapsY);
      }
    }
  }
}

/** Predicts one tile of an affine unit. (x, y) is in the picture. */
export function predictAffine(ctx: Context, cu: CodingUnit, x: i32, y: i32): void {
  const width = min(cu.width, TILE_SIZE);
  const height = min(cu.height, TILE_SIZE);
  const motion = cu.motionAt(0, 0);
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    for (let list = 0; list < 2 && cIdx < 2; list++) {
      if (!motion.of(list)) continue;
      if (cIdx === 1) keepChroma(ctx, cu, list, x, y, width, height);
      else if (referenceOf(ctx, list, motion.of(list)).isScaled) keepScaledLuma(ctx, cu, list, x, y, width, height);
      else if (ctx.isDeep) keepLuma<u16>(ctx, cu, list, x, y, width, height);
      else keepLuma<u8>(ctx, cu, list, x, y, width, height);
    }
    weighLists(ctx, cIdx, x, y, width, height, motion.l0, motion.l1);
  }
}
