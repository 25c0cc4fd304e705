// Motion compensation of a block from one list (8.5.3.3.3). Positions are in its plane, from the picture's top left.

import { copyClamped } from "../../base/kernels/block";
import { unpackBlock } from "../../base/kernels/packing";
import { Sink } from "../../base/kernels/prediction";
import { clip3, lowBits } from "../../base/math";
import { Picture } from "../../base/picture";
import { interpolate } from "../kernels/interpolate";
import { HELD_BYTES } from "../kernels/interpolation";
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

/** `fraction` is in quarters of a luma sample, or eighths of a chroma one. */
/** @inline */
function filterFor(cIdx: i32, fraction: i32): usize {
  const filter =
    select<usize>(LUMA_FILTERS - 16, CHROMA_FILTERS - 8, cIdx === 0) + usize(fraction * select(16, 8, cIdx === 0));
  return select<usize>(filter, 0, fraction !== 0);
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
  job.toCr = 0;
}

/**
 * Unpacks what lies inside the picture of a block of a packed plane. Returns where a plane of `BLOCK_COPY_STRIDE` would
 * start that had those samples in their places.
 */
/** @inline */
function unpackReached(ctx: Context, reference: Picture, cIdx: i32, x: i32, y: i32, width: i32, height: i32): usize {
  const planeWidth = reference.codedWidth >> ctx.sps.shiftX(cIdx);
  const planeHeight = reference.codedHeight >> ctx.sps.shiftY(cIdx);
  const left = clip3(0, planeWidth - 1, x);
  const top = clip3(0, planeHeight - 1, y);
  const columns = clip3(1, planeWidth, x + width) - left;
  const rows = clip3(1, planeHeight, y + height) - top;
  const stride = reference.stride(cIdx);
  const from = reference.plane(cIdx) + usize(top * stride);
  const first = unpackBlock(ctx.unpackedBlock, BLOCK_COPY_STRIDE, from, stride, left, columns, rows);
  return first - usize(top) * BLOCK_COPY_STRIDE - usize(2 * left);
}

/** Copies a block that crosses the picture's border to `blockCopy`, and returns that. */
/** @noinline */
function copyAcrossBorder<Sample>(
  ctx: Context,
  reference: Picture,
  cIdx: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): usize {
  const isPacked = PACKED && sizeof<Sample>() === 2;
  copyClamped<Sample>(
    ctx.blockCopy,
    BLOCK_COPY_STRIDE,
    isPacked ? unpackReached(ctx, reference, cIdx, x, y, width, height) : reference.plane(cIdx),
    isPacked ? i32(BLOCK_COPY_STRIDE) : reference.stride(cIdx),
    reference.codedWidth >> ctx.sps.shiftX(cIdx),
    reference.codedHeight >> ctx.sps.shiftY(cIdx),
    x,
    y,
    width,
    height,
  );
  return ctx.blockCopy;
}

/** Predicts from one picture, moved by `mv` (8.5.3.3.3). With `toCr` it does Cr too, whose held block follows Cb's. */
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
  const shiftX = ctx.sps.shiftX(cIdx);
  const shiftY = ctx.sps.shiftY(cIdx);
  const fractionBits = 2 + i32(cIdx !== 0);
  const moveX = FULL_CHROMA ? mvX(mv) << (fractionBits - 2 - shiftX) : mvX(mv);
  const moveY = FULL_CHROMA ? mvY(mv) << (fractionBits - 2 - shiftY) : mvY(mv);
  const across = filterFor(cIdx, moveX & lowBits(fractionBits));
  const down = filterFor(cIdx, moveY & lowBits(fractionBits));

  // The block that the taps reach. It has one sample less before the predicted block than after it.
  const extraX = select(job.taps - 1, 0, across !== 0);
  const extraY = select(job.taps - 1, 0, down !== 0);
  x += (moveX >> fractionBits) - (extraX >> 1);
  y += (moveY >> fractionBits) - (extraY >> 1);
  const width = job.width + extraX;
  const height = job.height + extraY;
  const roomX = (reference.codedWidth >> shiftX) - x - width;
  const roomY = (reference.codedHeight >> shiftY) - y - height;
  const isInside = (x | y | roomX | roomY) >= 0;

  const planeStride = usize(reference.stride(cIdx));
  const isPacked = PACKED && sizeof<Sample>() === 2;
  const stride = isInside && !isPacked ? planeStride : BLOCK_COPY_STRIDE;
  const lead = usize(extraY >> 1) * stride + usize(extraX >> 1) * sizeof<Sample>();
  // Whole groups that are only copied are unpacked to where they go.
  const unpacksInPlace = isPacked && isInside && sink === Sink.Round && (extraX | extraY | (x & 3) | (width & 7)) === 0;
  const to = job.to;
  const held = job.held;
  const last = cIdx + i32(job.toCr !== 0);
  do {
    let from = reference.plane(cIdx) + usize(y) * planeStride;
    if (!isInside) from = copyAcrossBorder<Sample>(ctx, reference, cIdx, x, y, width, height);
    else if (unpacksInPlace) unpackBlock(job.to, job.toStride, from, planeStride, x, width, height);
    else if (isPacked) from = unpackBlock(ctx.blockCopy, stride, from, planeStride, x, width, height);
    else from += usize(x) * sizeof<Sample>();
    if (!unpacksInPlace) interpolate<Sample>(job, from + lead, stride, across, down);
    job.to = to + job.toCr;
    job.held = held + usize(HELD_BYTES);
  } while (++cIdx <= last);
  job.to = to;
  job.held = held;
}
