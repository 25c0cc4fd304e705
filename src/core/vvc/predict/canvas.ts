// The canvas: the CTU being reconstructed, as 16-bit samples at any depth, bordered by its unfiltered neighbours.
//
// It keeps intra and residual kernels to one sample type, and frees the loop filters to work in place in the picture.
// What lies right of a block is always coded later, so a prediction may overrun into it.

import { lmcsTables } from "../filter/aps";
import { copyRowChunks, loadSamples, storeSamples } from "../kernels/blocks";
import { mapSamples } from "../kernels/luma-mapping";
import { Ctu } from "../syntax/record";
import { bitDepth, context, shiftX, shiftY, WORKSPACE_BYTES } from "./workspace";

const LEFT_MARGIN: usize = 16;
/** A row has room for the samples above and right of the CTU. */
export const LUMA_STRIDE: usize = LEFT_MARGIN + 2 * (128 + 64);
export const CHROMA_STRIDE: usize = FULL_CHROMA ? LUMA_STRIDE : LEFT_MARGIN + 2 * (64 + 32);
const LUMA_BYTES: usize = 129 * LUMA_STRIDE;
/** How far a Cr sample lies from its Cb sample. */
export const CB_TO_CR: usize = (FULL_CHROMA ? 129 : 65) * CHROMA_STRIDE;
export const CANVAS_BYTES: usize = LUMA_BYTES + 2 * CB_TO_CR;

/** Where the sample at (0, 0) of the picture would be, modulo the address space. */
let lumaOrigin: usize = 0;
let cbOrigin: usize = 0;

export let ctu: Ctu = changetype<Ctu>(0);

/** @inline */
export function canvasStride(component: i32): usize {
  return component === 0 ? LUMA_STRIDE : CHROMA_STRIDE;
}

/** The address of the sample that covers the luma position (x, y) of the picture. */
/** @inline */
export function canvasAt(component: i32, x: i32, y: i32): usize {
  if (component === 0) return lumaOrigin + usize(y) * LUMA_STRIDE + usize(x << 1);
  return (
    cbOrigin + usize(component - 1) * CB_TO_CR + usize(y >> shiftY(1)) * CHROMA_STRIDE + usize((x >> shiftX(1)) << 1)
  );
}

/** @inline */
export function componentCount(): i32 {
  return context.sps.chromaFormat === 0 ? 1 : 3;
}

/** The bytes of the line buffer, which holds the bottom row of the last CTU in each column. */
export function lineBufferBytes(width: i32, chromaFormat: i32): i32 {
  return 2 * width * (chromaFormat === 0 ? 1 : chromaFormat === 3 ? 3 : 2) + 144;
}

/** @inline */
function lineAt(component: i32, x: i32): usize {
  const width = context.picture.width;
  const start = component === 0 ? 0 : width + (component - 1) * (width >> shiftX(1));
  return context.predictLines + usize((start + (x >> shiftX(component))) << 1);
}

/** Moves the canvas to a CTU. Its left border is the right side of the CTU that this thread closed last. */
export function openCanvas(current: Ctu, needsRowAbove: bool): void {
  ctu = current;
  const first = context.predictScratch + WORKSPACE_BYTES + LEFT_MARGIN;
  lumaOrigin = first + usize(1 - current.y) * LUMA_STRIDE - usize(current.x << 1);
  cbOrigin =
    first + LUMA_BYTES + usize(1 - (current.y >> shiftY(1))) * CHROMA_STRIDE - usize((current.x >> shiftX(1)) << 1);
  if (!needsRowAbove || !current.hasAbove) return;
  const size = 1 << context.sps.ctbLog2;
  for (let component = 0; component < componentCount(); component++) {
    const above = canvasAt(component, current.x, current.y) - canvasStride(component);
    copyRowChunks(above, lineAt(component, current.x), usize(((size + min(size, 64)) >> shiftX(component)) << 1));
  }
}

/** @inline */
function pictureStride(component: i32): usize {
  return usize(component === 0 ? context.picture.lumaStride : context.picture.chromaStride);
}

/** @inline */
function pictureAt<Sample>(component: i32, x: i32, y: i32): usize {
  const row = context.picture.plane(component) + usize(y >> shiftY(component)) * pictureStride(component);
  return row + usize(x >> shiftX(component)) * sizeof<Sample>();
}

function storeComponent<Sample>(component: i32, undoesMapping: bool): void {
  const dst = pictureAt<Sample>(component, ctu.x, ctu.y);
  const stride = pictureStride(component);
  const src = canvasAt(component, ctu.x, ctu.y);
  const width = ctu.width >> shiftX(component);
  const height = ctu.height >> shiftY(component);
  if (component === 0 && undoesMapping) {
    mapSamples<Sample>(dst, stride, src, LUMA_STRIDE, width, height, lmcsTables(context.apsStore).inverse);
  } else {
    storeSamples<Sample>(dst, stride, src, canvasStride(component), width, height);
  }
}

function storeInPicture(undoesMapping: bool): void {
  for (let component = 0; component < componentCount(); component++) {
    if (DEEP && bitDepth > 8) storeComponent<u16>(component, undoesMapping);
    else storeComponent<u8>(component, undoesMapping);
  }
}

/** Leaves the samples in the CTU's place in the picture, for any thread to go on from. The borders stay as they are. */
export function parkCanvas(): void {
  storeInPicture(false);
}

/** Brings a block of parked samples back onto the canvas. */
export function takeParked(x: i32, y: i32, width: i32, height: i32): void {
  for (let component = 0; component < componentCount(); component++) {
    const dst = canvasAt(component, x, y);
    const dstStride = canvasStride(component);
    const stride = pictureStride(component);
    const columns = width >> shiftX(component);
    const rows = height >> shiftY(component);
    if (DEEP && bitDepth > 8) loadSamples<u16>(dst, dstStride, pictureAt<u16>(component, x, y), stride, columns, rows);
    else loadSamples<u8>(dst, dstStride, pictureAt<u8>(component, x, y), stride, columns, rows);
  }
}

/** Copies the CTU into the picture, undoing the luma mapping, and keeps what later CTUs predict from. */
export function closeCanvas(): void {
  storeInPicture(context.sh.lmcsUsed);
  for (let component = 0; component < componentCount(); component++) {
    const stride = canvasStride(component);
    const start = canvasAt(component, ctu.x, ctu.y);
    const width = ctu.width >> shiftX(component);
    const height = ctu.height >> shiftY(component);
    const line = lineAt(component, ctu.x);
    // The next CTU's corner, which is about to leave the line buffer, and its left border.
    store<u64>(start - stride - 8, load<u64>(line + usize(2 * width) - 8));
    for (let y = height, margin = start - 8; y > 0; y--, margin += stride) {
      store<u64>(margin, load<u64>(margin + usize(2 * width)));
    }
    storeSamples<u16>(line, 0, start + usize(height - 1) * stride, 0, width, 1);
  }
}
