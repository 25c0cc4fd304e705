// Finds the reference samples of a block. Pictures have no margins, so a block that crosses an edge reads a copy in
// which the edge is repeated, or wrapped around (8.5.6.3.2).

import { clip3 } from "../../base/math";
import { copyRow, fillRow } from "../kernels/blocks";
import { Reference } from "../syntax/headers";
import { bitDepth, context, shiftX, shiftY, WINDOW_STRIDE, windowBuffer } from "./workspace";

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
  const sh = context.sh;
  inPlaceLeft = sh.motionLeft;
  inPlaceTop = sh.motionTop;
  // Nine-bit samples are always copied, to double them.
  inPlaceRight = bitDepth === 9 ? -FAR : sh.motionRight;
  inPlaceBottom = sh.motionBottom;
}

/** @inline */
export function strideOf(reference: Reference, component: i32): usize {
  return usize(component === 0 ? reference.lumaStride : reference.chromaStride);
}

/** Whether a rectangle of an unscaled reference can be read in place. */
/** @inline */
export function isInPlace(component: i32, x: i32, y: i32, width: i32, height: i32): bool {
  const across = (x - (inPlaceLeft >> shiftX(component))) | ((inPlaceRight >> shiftX(component)) - x - width);
  const down = (y - (inPlaceTop >> shiftY(component))) | ((inPlaceBottom >> shiftY(component)) - y - height);
  return (across | down) >= 0;
}

/**
 * Copies a rectangle of at most 72x72 samples. Positions are first held within the fence, whose edges are inclusive,
 * then wrapped, then held within the picture or subpicture.
 */
export function copyFencedWindow<Sample>(
  reference: Reference,
  component: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  fenceLeft: i32,
  fenceTop: i32,
  fenceRight: i32,
  fenceBottom: i32,
): usize {
  const sh = context.sh;
  const isWhole = reference.isScaled;
  const left = isWhole ? 0 : sh.motionLeft >> shiftX(component);
  const top = isWhole ? 0 : sh.motionTop >> shiftY(component);
  const right = ((isWhole ? reference.width : sh.motionRight) >> shiftX(component)) - 1;
  const bottom = ((isWhole ? reference.height : sh.motionBottom) >> shiftY(component)) - 1;
  const planeWidth = reference.width >> shiftX(component);
  const wrap = x < 0 || x + width > planeWidth ? context.pps.wraparoundOffset >> shiftX(component) : 0;
  const isPlain = wrap === 0 && bitDepth !== 9;

  const step = sizeof<Sample>();
  const first = clip3(left, right, fenceLeft);
  const last = clip3(left, right, fenceRight);
  const before = clip3(0, width, first - x);
  const upToAfter = clip3(0, width, last + 1 - x);
  const firstRow = clip3(top, bottom, fenceTop);
  const lastRow = clip3(top, bottom, fenceBottom);
  const plane = reference.plane(component);
  const stride = strideOf(reference, component);
  for (let row = y, dst = windowBuffer(); row < y + height; row++, dst += WINDOW_STRIDE) {
    const src = plane + usize(clip3(firstRow, lastRow, row)) * stride;
    if (isPlain) {
      if (before > 0) fillRow<Sample>(dst, i32(load<Sample>(src + usize(first) * step)), before);
      if (upToAfter > before)
        copyRow(dst + usize(before) * step, src + usize(x + before) * step, usize(upToAfter - before) * step);
      if (upToAfter < width)
        fillRow<Sample>(dst + usize(upToAfter) * step, i32(load<Sample>(src + usize(last) * step)), width - upToAfter);
      continue;
    }
    for (let i = 0; i < width; i++) {
      const fenced = clip3(fenceLeft, fenceRight, x + i);
      const wrapped = fenced < 0 ? fenced + wrap : fenced >= planeWidth ? fenced - wrap : fenced;
      const sample = i32(load<Sample>(src + usize(clip3(left, right, wrapped)) * step));
      if (step === 1) store<u8>(dst + usize(i), sample);
      else store<u16>(dst + usize(2 * i), sample << (10 - bitDepth));
    }
  }
  windowStride = WINDOW_STRIDE;
  return windowBuffer();
}

export function copyWindow<Sample>(
  reference: Reference,
  component: i32,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
): usize {
  return copyFencedWindow<Sample>(reference, component, x, y, width, height, -FAR, -FAR, FAR, FAR);
}

/** The address of a rectangle of an unscaled reference, in the component's samples. */
/** @inline */
export function windowOf<Sample>(reference: Reference, component: i32, x: i32, y: i32, width: i32, height: i32): usize {
  if (!isInPlace(component, x, y, width, height)) return copyWindow<Sample>(reference, component, x, y, width, height);
  const stride = strideOf(reference, component);
  windowStride = stride;
  return reference.plane(component) + usize(y) * stride + usize(x) * sizeof<Sample>();
}
