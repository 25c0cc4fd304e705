// Finds the reference samples of a block. Pictures have no margins, so a block that crosses an edge reads a copy in
// which the edge is repeated, or wrapped around (8.5.6.3.2). A packed picture is always read through a copy.

import { packedSample, unpackBlock } from "../../base/kernels/packing";
import { clip3 } from "../../base/math";
import { copyBlockChunks, repeatColumn } from "../kernels/blocks";
import { Context } from "../syntax/context";
import { Reference } from "../syntax/references";
import { unpackedBuffer, WINDOW_STRIDE, windowBuffer } from "./workspace";

const FAR: i32 = 1 << 28;

/** Takes the bounds of motion from the current slice. */
export function useMotionBounds(ctx: Context): void {
  const sh = ctx.sh;
  ctx.inPlaceLeft = sh.motionLeft;
  ctx.inPlaceTop = sh.motionTop;
  // Nine-bit samples are always copied, to double them.
  ctx.inPlaceRight = ctx.bitDepth === 9 ? -FAR : sh.motionRight;
  ctx.inPlaceBottom = sh.motionBottom;
}

/** @inline */
export function isPacked(ctx: Context): bool {
  return PACKED && ctx.isDeep;
}

/** Whether a rectangle of an unscaled reference crosses no edge. */
/** @inline */
export function isInner(ctx: Context, cIdx: i32, x: i32, y: i32, width: i32, height: i32): bool {
  const across = (x - (ctx.inPlaceLeft >> ctx.shiftX(cIdx))) | ((ctx.inPlaceRight >> ctx.shiftX(cIdx)) - x - width);
  const down = (y - (ctx.inPlaceTop >> ctx.shiftY(cIdx))) | ((ctx.inPlaceBottom >> ctx.shiftY(cIdx)) - y - height);
  return (across | down) >= 0;
}

function repeatEdge(ctx: Context, dst: usize, src: usize, stride: usize, count: i32, rows: i32): void {
  if (ctx.isDeep) repeatColumn<u16>(dst, WINDOW_STRIDE, src, stride, count, rows);
  else repeatColumn<u8>(dst, WINDOW_STRIDE, src, stride, count, rows);
}

/** Copies columns `x` onwards of the rows at `src`, holding each column within `first` and `last`. */
// biome-ignore format: a long list
/** @inline */
function copyHeldColumns(
  ctx: Context, dst: usize, src: usize, stride: usize, x: i32, width: i32, rows: i32, first: i32, last: i32,
): void {
  const start = clip3(0, width, first - x);
  const end = clip3(0, width, last + 1 - x);
  // From left to right, as each part may overrun into the next.
  if (start > 0) repeatEdge(ctx, dst, src + ctx.sampleBytes(first), stride, start, rows);
  if (end > start) {
    const from = src + ctx.sampleBytes(x + start);
    copyBlockChunks(dst + ctx.sampleBytes(start), WINDOW_STRIDE, from, stride, ctx.sampleBytes(end - start), rows);
  }
  if (end < width) repeatEdge(ctx, dst + ctx.sampleBytes(end), src + ctx.sampleBytes(last), stride, width - end, rows);
}

/** Copies column `x`, to the depth that inter kernels take. */
function copyColumn(ctx: Context, dst: usize, src: usize, stride: usize, x: i32, rows: i32): void {
  do {
    if (ctx.isDeep)
      store<u16>(dst, (PACKED ? packedSample(src, x) : i32(load<u16>(src + 2 * x))) << (10 - ctx.bitDepth));
    else store<u8>(dst, load<u8>(src + x));
    dst += WINDOW_STRIDE;
    src += stride;
  } while (--rows);
}

/**
 * Copies a rectangle of at most 72x72 samples. Positions are first held within the fence, whose edges are inclusive,
 * then wrapped, then held within the picture or subpicture.
 */
export function copyFencedWindow(
  ctx: Context,
  reference: Reference,
  cIdx: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  fenceLeft: i32,
  fenceTop: i32,
  fenceRight: i32,
  fenceBottom: i32,
): usize {
  // Only pictures without subpictures change size.
  const sh = ctx.sh;
  const isWhole = reference.isScaled;
  const left = isWhole ? 0 : sh.motionLeft >> ctx.shiftX(cIdx);
  const top = isWhole ? 0 : sh.motionTop >> ctx.shiftY(cIdx);
  const right = ((isWhole ? reference.width : sh.motionRight) >> ctx.shiftX(cIdx)) - 1;
  const bottom = ((isWhole ? reference.height : sh.motionBottom) >> ctx.shiftY(cIdx)) - 1;
  const firstRow = clip3(top, bottom, clip3(fenceTop, fenceBottom, y));
  const lastRow = clip3(top, bottom, clip3(fenceTop, fenceBottom, y + height - 1));
  const rows = lastRow + 1 - firstRow;
  const above = clip3(0, height - rows, firstRow - y);
  const stride = reference.stride(cIdx);
  const src = reference.plane(cIdx) + usize(firstRow) * stride;
  const dst = windowBuffer(ctx) + usize(above) * WINDOW_STRIDE;

  const planeWidth = reference.width >> ctx.shiftX(cIdx);
  const wraps = (x < 0 || x + width > planeWidth) && !reference.isScaled;
  const wrap = wraps ? ctx.pps.wraparoundOffset >> ctx.shiftX(cIdx) : 0;
  if (wrap === 0 && ctx.bitDepth !== 9) {
    const first = clip3(left, right, fenceLeft);
    const last = clip3(left, right, fenceRight);
    if (isPacked(ctx)) {
      const start = clip3(first, last, x);
      const columns = clip3(first, last, x + width - 1) + 1 - start;
      const unpacked = unpackBlock(unpackedBuffer(ctx), WINDOW_STRIDE, src, stride, start, columns, rows);
      copyHeldColumns(ctx, dst, unpacked - ctx.sampleBytes(start), WINDOW_STRIDE, x, width, rows, first, last);
    } else copyHeldColumns(ctx, dst, src, stride, x, width, rows, first, last);
  } else {
    for (let i = 0; i < width; i++) {
      const fenced = clip3(fenceLeft, fenceRight, x + i);
      const wrapped = fenced < 0 ? fenced + wrap : fenced >= planeWidth ? fenced - wrap : fenced;
      copyColumn(ctx, dst + ctx.sampleBytes(i), src, stride, clip3(left, right, wrapped), rows);
    }
  }

  const end = dst + usize(rows) * WINDOW_STRIDE;
  if (above > 0) copyBlockChunks(windowBuffer(ctx), WINDOW_STRIDE, dst, 0, ctx.sampleBytes(width), above);
  if (above + rows < height)
    copyBlockChunks(end, WINDOW_STRIDE, end - WINDOW_STRIDE, 0, ctx.sampleBytes(width), height - above - rows);

  return windowBuffer(ctx);
}

export function copyWindow(
  ctx: Context,
  reference: Reference,
  cIdx: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): usize {
  return copyFencedWindow(ctx, reference, cIdx, x, y, width, height, -FAR, -FAR, FAR, FAR);
}

/** The address of a rectangle that `isInner`. */
/** @inline */
export function innerWindow(
  ctx: Context,
  reference: Reference,
  cIdx: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): usize {
  const stride = reference.stride(cIdx);
  const row = reference.plane(cIdx) + usize(y) * stride;
  if (isPacked(ctx)) return unpackBlock(windowBuffer(ctx), WINDOW_STRIDE, row, stride, x, width, height);
  return row + ctx.sampleBytes(x);
}

/** The address of any rectangle of an unscaled reference, in the component's samples. */
/** @inline */
export function windowOf(
  ctx: Context,
  reference: Reference,
  cIdx: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): usize {
  if (isInner(ctx, cIdx, x, y, width, height)) return innerWindow(ctx, reference, cIdx, x, y, width, height);
  return copyWindow(ctx, reference, cIdx, x, y, width, height);
}

/** The stride of a window, which is either a copy or a part of the reference. */
/** @inline */
export function windowStride(ctx: Context, reference: Reference, cIdx: i32, window: usize): usize {
  return isPacked(ctx) || window === windowBuffer(ctx) ? WINDOW_STRIDE : reference.stride(cIdx);
}
