// Motion compensation of a block from one list (8.5.3.3.3). Positions are in its plane, from the picture's top left.

import { copyClamped } from "../../base/kernels/block";
import { unpackBlock } from "../../base/kernels/packing";
import { Sink } from "../../base/kernels/prediction";
import { clip3, lowBits } from "../../base/math";
import { Picture } from "../../base/picture";
import { chromaShiftX, chromaShiftY } from "../../base/sequence";
import { interpolate } from "../kernels/interpolate";
import { mvX, mvY } from "../motion/motion";
import { BLOCK_COPY_STRIDE, Context } from "../syntax/context";

/** fL and fC, from the first fractional position on. */
const LUMA_FILTERS = memory.data<i16>(
  [-1, 4, -10, 58, 17, -5, 1, 0, -1, 4, -11, 40, 40, -11, 4, -1, 0, 1, -5, 17, 58, -10, 4, -1],
  16,
);
const CHROMA_FILTERS = memory.data<i16>(
  [-2, 58, 10, -2, -4, 54, 16, -2, -6, 46, 28, -4, -4, 36, 36, -4, -4, 28, 46, -6, -2, 16, 54, -4, -2, 10, 58, -2],
  8,
);

/** @inline */
function filterFor(cIdx: i32, fraction: i32): usize {
  if (fraction === 0) return 0;
  return cIdx === 0 ? LUMA_FILTERS + usize((fraction - 1) << 4) : CHROMA_FILTERS + usize((fraction - 1) << 3);
}

/** Sets the size and the destination of the predictions that follow. */
/** @inline */
export function aimPrediction(ctx: Context, cIdx: i32, to: usize, stride: usize, width: i32, height: i32): void {
  const job = ctx.interpolation;
  job.to = to;
  job.toStride = stride;
  job.width = width;
  job.height = height;
  job.depth = ctx.sps.depth(cIdx);
  job.taps = cIdx === 0 ? 8 : 4;
  job.held = ctx.held(0);
  job.scratch = ctx.scratch;
}

/** Predicts from one picture, moved by `mv` (8.5.3.3.3). */
export function compensate<Sample>(
  ctx: Context,
  reference: Picture,
  cIdx: i32,
  x: i32,
  y: i32,
  mv: i32,
  sink: Sink,
): void {
  const job = ctx.interpolation;
  job.sink = sink;
  const shiftX = cIdx === 0 ? 0 : chromaShiftX(ctx.sps.chromaArrayType);
  const shiftY = cIdx === 0 ? 0 : chromaShiftY(ctx.sps.chromaArrayType);
  const toEighths = i32(cIdx !== 0);
  const across = filterFor(cIdx, (mvX(mv) & lowBits(2 + shiftX)) << (toEighths - shiftX));
  const down = filterFor(cIdx, (mvY(mv) & lowBits(2 + shiftY)) << (toEighths - shiftY));
  x += mvX(mv) >> (2 + shiftX);
  y += mvY(mv) >> (2 + shiftY);

  const reachX = across === 0 ? 0 : job.taps >> 1;
  const reachY = down === 0 ? 0 : job.taps >> 1;
  const planeWidth = reference.codedWidth >> shiftX;
  const planeHeight = reference.codedHeight >> shiftY;
  let stride = reference.stride(cIdx);
  let plane = reference.plane(cIdx);
  if (PACKED && sizeof<Sample>() === 2) {
    // Only what the taps reach is unpacked. It lies where it would in a plane of its own, for the code below to find.
    const left = clip3(0, planeWidth - 1, x - max(reachX - 1, 0));
    const top = clip3(0, planeHeight - 1, y - max(reachY - 1, 0));
    const columns = clip3(1, planeWidth, x + job.width + reachX) - left;
    const rows = clip3(1, planeHeight, y + job.height + reachY) - top;
    const first = unpackBlock(
      ctx.unpackedBlock,
      BLOCK_COPY_STRIDE,
      plane + usize(top * stride),
      stride,
      left,
      columns,
      rows,
    );
    stride = i32(BLOCK_COPY_STRIDE);
    plane = first - usize(top * stride + 2 * left);
  }
  let from = plane + usize(y * stride + x * i32(sizeof<Sample>()));
  const marginsX = (x - reachX) | (planeWidth - x - job.width - reachX);
  const marginsY = (y - reachY) | (planeHeight - y - job.height - reachY);
  if ((marginsX | marginsY) < 0) {
    const width = job.width + 2 * reachX;
    const height = job.height + 2 * reachY;

    copyClamped<Sample>(
      ctx.blockCopy,
      BLOCK_COPY_STRIDE,
      plane,
      stride,
      planeWidth,
      planeHeight,
      x - reachX,
      y - reachY,
      width,
      height,
    );
    stride = i32(BLOCK_COPY_STRIDE);
    from = ctx.blockCopy + usize(reachY * stride + reachX * i32(sizeof<Sample>()));
  }
  interpolate<Sample>(job, from, usize(stride), across, down);
}
