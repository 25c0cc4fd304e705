// Turns the intermediate blocks of one or two lists into samples (8.5.6.6).

import { averageBlocks, weighBlocks } from "../kernels/combine";
import { INTERMEDIATE_BYTES } from "../kernels/intermediate";
import { BCW_BITS, bcwIdxOf, refIdxOf } from "../motion/motion";
import { Context } from "../syntax/context";
import { Weights } from "../syntax/controls";
import { targetAt, targetStride } from "./target";
import { intermediateBlock } from "./workspace";

/** bcwWLut: the eighths that list 1 weighs. The last entry stands for an index that is to be ignored. */
const BCW_WEIGHTS: usize = memory.data<i8>([4, 5, 3, 10, -2, 4, 4, 4]);

/** @inline */
function weightsOf(ctx: Context, list: i32, motion: i64): Weights {
  return ctx.sh.controls.weights(list, refIdxOf(motion));
}

/** @inline */
function hasWeights(ctx: Context, list: i32, motion: i64): bool {
  return motion !== 0 && (weightsOf(ctx, list, motion).lumaWeighted || weightsOf(ctx, list, motion).chromaWeighted);
}

/** Whether the motion has weights other than the default ones. */
/** @inline */
export function isWeighted(ctx: Context, l0: i64, l1: i64): bool {
  return (l0 & BCW_BITS) !== 0 || (ctx.sh.isWeighted && (hasWeights(ctx, 0, l0) || hasWeights(ctx, 1, l1)));
}

/** @inline */
export function intermediateOf(ctx: Context, list: i32, cIdx: i32): usize {
  return intermediateBlock(ctx, list) + (cIdx === 2 ? INTERMEDIATE_BYTES : 0);
}

/** Each list in use has its prediction in its own intermediate block. The place and size are in luma samples. */
export function weighLists(ctx: Context, cIdx: i32, x: i32, y: i32, width: i32, height: i32, l0: i64, l1: i64): void {
  const dst = targetAt(ctx, cIdx, x, y);
  const stride = targetStride(ctx, cIdx);
  width >>= ctx.shiftX(cIdx);
  height >>= ctx.shiftY(cIdx);
  const isBi = l0 !== 0 && l1 !== 0;
  const first = intermediateOf(ctx, l0 ? 0 : 1, cIdx);
  const second = intermediateOf(ctx, l1 ? 1 : 0, cIdx);
  const bcwIdx = bcwIdxOf(l0);
  if (bcwIdx !== 0 && isBi) {
    const weight = i32(load<i8>(BCW_WEIGHTS + usize(bcwIdx)));
    weighBlocks(
      dst,
      stride,
      first,
      second,
      width,
      height,
      8 - weight,
      weight,
      1 << (16 - ctx.bitDepth),
      17 - ctx.bitDepth,
      ctx.bitDepth,
    );
  } else if (ctx.sh.isWeighted) {
    const controls = ctx.sh.controls;
    const shift = (cIdx === 0 ? controls.luma_log2_weight_denom : controls.chromaLog2WeightDenom) + 14 - ctx.bitDepth;
    // A single prediction weighed with itself gives just what the standard's formula for one does.
    const a = l0 ? weightsOf(ctx, 0, l0) : weightsOf(ctx, 1, l1);
    const b = l1 ? weightsOf(ctx, 1, l1) : a;
    const offset = (((a.offset(cIdx) + b.offset(cIdx)) << (ctx.bitDepth - 8)) + 1) << shift;
    weighBlocks(
      dst,
      stride,
      first,
      second,
      width,
      height,
      a.weight(cIdx),
      b.weight(cIdx),
      offset,
      shift + 1,
      ctx.bitDepth,
    );
  } else {
    averageBlocks(dst, stride, first, second, width, height, ctx.bitDepth);
  }
}
