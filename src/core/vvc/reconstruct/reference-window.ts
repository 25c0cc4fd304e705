// Finds the reference samples of a block. Pictures have no margins, so a block that crosses an edge reads a copy in
// which the edge is repeated, or wrapped around (8.5.6.3.2).

import { clip3 } from "../../base/math";
import { copyBlockChunks, repeatColumn } from "../kernels/blocks";
import { Reference } from "../syntax/references";
import { bitDepth, ctx, shiftX, shiftY, WINDOW_STRIDE, windowBuffer } from "./workspace";

const FAR: i32 = 1 << 28;

// The part of an unscaled reference that can be read in place, in luma samples.
let inPlaceLeft: i32 = 0;
let inPlaceTop: i32 = 0;
let inPlaceRight: i32 = 0;
let inPlaceBottom: i32 = 0;

/** The stride of the samples that `windowOf` or `copyWindow` returned last. */
export let windowStride: usize = 0;

/** Takes the bounds of motion from the current slice. */
export function useMotionBounds(): void {
  const sh = ctx.sh;
  inPlaceLeft = sh.motionLeft;
  inPlaceTop = sh.motionTop;
  // Nine-bit samples are always copied, to double them.
  inPlaceRight = bitDepth === 9 ? -FAR : sh.motionRight;
  inPlaceBottom = sh.motionBottom;
}

/** @inline */
function strideOf(reference: Reference, cIdx: i32): usize {
  return usize(cIdx === 0 ? reference.lumaStride : reference.chromaStride);
}

/** Whether a rectangle of an unscaled reference can be read in place. */
/** @inline */
function isInPlace(cIdx: i32, x: i32, y: i32, width: i32, height: i32): bool {
  const across = (x - (inPlaceLeft >> shiftX(cIdx))) | ((inPlaceRight >> shiftX(cIdx)) - x - width);
  const down = (y - (inPlaceTop >> shiftY(cIdx))) | ((inPlaceBottom >> shiftY(cIdx)) - y - height);
  return (across | down) >= 0;
}

/** Copies columns `x` onwards of the rows at `src`, holding each column within `first` and `last`. */
/** @inline */
function copyHeldColumns<Sample>(
  dst: usize,
  src: usize,
  stride: usize,
  x: i32,
  width: i32,
  rows: i32,
  first: i32,
  last: i32,
): void {
  const step = sizeof<Sample>();
  const start = clip3(0, width, first - x);
  const end = clip3(0, width, last + 1 - x);
  // From left to right, as each part may overrun into the next.
  if (start > 0) repeatColumn<Sample>(dst, WINDOW_STRIDE, src + usize(first) * step, stride, start, rows);
  if (end > start)
    copyBlockChunks(
      dst + usize(start) * step,
      WINDOW_STRIDE,
      src + usize(x + start) * step,
      stride,
      usize(end - start) * step,
      rows,
    );
  if (end < width)
    repeatColumn<Sample>(dst + usize(end) * step, WINDOW_STRIDE, src + usize(last) * step, stride, width - end, rows);
}

/** Copies one column, to the depth that inter kernels take. */
function copyColumn<Sample>(dst: usize, src: usize, stride: usize, rows: i32): void {
  do {
    if (sizeof<Sample>() === 1) store<u8>(dst, load<u8>(src));
    else store<u16>(dst, i32(load<u16>(src)) << (10 - bitDepth));
    dst += WINDOW_STRIDE;
    src += stride;
  } while (--rows);
}

/**
 * Copies a rectangle of at most 72x72 samples. Positions are first held within the fence, whose edges are inclusive,
 * then wrapped, then held within the picture or subpicture.
 */
export function copyFencedWindow<Sample>(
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
  const left = isWhole ? 0 : sh.motionLeft >> shiftX(cIdx);
  const top = isWhole ? 0 : sh.motionTop >> shiftY(cIdx);
  const right = ((isWhole ? reference.width : sh.motionRight) >> shiftX(cIdx)) - 1;
  const bottom = ((isWhole ? reference.height : sh.motionBottom) >> shiftY(cIdx)) - 1;
  const firstRow = clip3(top, bottom, clip3(fenceTop, fenceBottom, y));
  const lastRow = clip3(top, bottom, clip3(fenceTop, fenceBottom, y + height - 1));
  const rows = lastRow + 1 - firstRow;
  const above = clip3(0, height - rows, firstRow - y);
  const stride = strideOf(reference, cIdx);
  const src = reference.plane(cIdx) + usize(firstRow) * stride;
  const dst = windowBuffer() + usize(above) * WINDOW_STRIDE;
  const step = sizeof<Sample>();

  const planeWidth = reference.width >> shiftX(cIdx);
  const wraps = (x < 0 || x + width > planeWidth) && !reference.isScaled;
  const wrap = wraps ? ctx.pps.wraparoundOffset >> shiftX(cIdx) : 0;
  if (wrap === 0 && bitDepth !== 9) {
    copyHeldColumns<Sample>(
      dst,
      src,
      stride,
      x,
      width,
      rows,
      clip3(left, right, fenceLeft),
      clip3(left, right, fenceRight),
    );
  } else {
    for (let i = 0; i < width; i++) {
      const fenced = clip3(fenceLeft, fenceRight, x + i);
      const wrapped = fenced < 0 ? fenced + wrap : fenced >= planeWidth ? fenced - wrap : fenced;
      copyColumn<Sample>(dst + usize(i) * step, src + usize(clip3(left, right, wrapped)) * step, stride, rows);
    }
  }

  const end = dst + usize(rows) * WINDOW_STRIDE;
  if (above > 0) copyBlockChunks(windowBuffer(), WINDOW_STRIDE, dst, 0, usize(width) * step, above);
  if (above + rows < height)
    copyBlockChunks(end, WINDOW_STRIDE, end - WINDOW_STRIDE, 0, usize(width) * step, height - above - rows);
  windowStride = WINDOW_STRIDE;
  return windowBuffer();
}

export function copyWindow<Sample>(reference: Reference, cIdx: i32, x: i32, y: i32, width: i32, height: i32): usize {
  return copyFencedWindow<Sample>(reference, cIdx, x, y, width, height, -FAR, -FAR, FAR, FAR);
}

/** The address of a rectangle of an unscaled reference, in the component's samples. */
/** @inline */
export function windowOf<Sample>(reference: Reference, cIdx: i32, x: i32, y: i32, width: i32, height: i32): usize {
  if (!isInPlace(cIdx, x, y, width, height)) return copyWindow<Sample>(reference, cIdx, x, y, width, height);
  const stride = strideOf(reference, cIdx);
  windowStride = stride;
  return reference.plane(cIdx) + usize(y) * stride + usize(x) * sizeof<Sample>();
}
