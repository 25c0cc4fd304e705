// The canvas: the CTU being reconstructed, as 16-bit samples at any depth, bordered by its unfiltered neighbours.
//
// It keeps intra and residual kernels to one sample type, and frees the loop filters to work in place in the picture.
// What lies right of a block is always coded later, so a prediction may overrun into it.

import { lmcsTables } from "../filter/lmcs";
import { copyRowChunks, loadSamples, storeSamples } from "../kernels/blocks";
import { mapSamples } from "../kernels/luma-mapping";
import { CtuRecord } from "../syntax/record";
import { bitDepth, ctx, shiftX, shiftY, WORKSPACE_BYTES } from "./workspace";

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

export let ctu: CtuRecord = changetype<CtuRecord>(0);

/** @inline */
export function canvasStride(cIdx: i32): usize {
  return cIdx === 0 ? LUMA_STRIDE : CHROMA_STRIDE;
}

/** The address of the sample that covers the luma position (x, y) of the picture. */
/** @inline */
export function canvasAt(cIdx: i32, x: i32, y: i32): usize {
  if (cIdx === 0) return lumaOrigin + usize(y) * LUMA_STRIDE + usize(x << 1);
  return cbOrigin + usize(cIdx - 1) * CB_TO_CR + usize(y >> shiftY(1)) * CHROMA_STRIDE + usize((x >> shiftX(1)) << 1);
}

/** @inline */
export function planeCount(): i32 {
  return ctx.sps.chromaFormat === 0 ? 1 : 3;
}

/** The bytes of the line buffer, which holds the bottom row of the last CTU in each column. */
export function lineBufferBytes(width: i32, chromaFormat: i32): i32 {
  return 2 * width * (chromaFormat === 0 ? 1 : chromaFormat === 3 ? 3 : 2) + 144;
}

/** @inline */
function lineAt(cIdx: i32, x: i32): usize {
  const width = ctx.picture.width;
  const start = cIdx === 0 ? 0 : width + (cIdx - 1) * (width >> shiftX(1));
  return ctx.predictLines + usize((start + (x >> shiftX(cIdx))) << 1);
}

/** Moves the canvas to a CTU. Its left border is the right side of the CTU that this thread closed last. */
export function openCanvas(current: CtuRecord, needsRowAbove: bool): void {
  ctu = current;
  const first = ctx.predictScratch + WORKSPACE_BYTES + LEFT_MARGIN;
  lumaOrigin = first + usize(1 - current.y) * LUMA_STRIDE - usize(current.x << 1);
  cbOrigin =
    first + LUMA_BYTES + usize(1 - (current.y >> shiftY(1))) * CHROMA_STRIDE - usize((current.x >> shiftX(1)) << 1);
  if (!needsRowAbove || !current.hasAbove) return;
  const size = 1 << ctx.sps.log2CtbSize;
  for (let cIdx = 0; cIdx < planeCount(); cIdx++) {
    const above = canvasAt(cIdx, current.x, current.y) - canvasStride(cIdx);
    copyRowChunks(above, lineAt(cIdx, current.x), usize(((size + min(size, 64)) >> shiftX(cIdx)) << 1));
  }
}

/** @inline */
function pictureStride(cIdx: i32): usize {
  return usize(cIdx === 0 ? ctx.picture.lumaStride : ctx.picture.chromaStride);
}

/** @inline */
function pictureAt<Sample>(cIdx: i32, x: i32, y: i32): usize {
  const row = ctx.picture.plane(cIdx) + usize(y >> shiftY(cIdx)) * pictureStride(cIdx);
  return row + usize(x >> shiftX(cIdx)) * sizeof<Sample>();
}

function storeComponent<Sample>(cIdx: i32, undoesMapping: bool): void {
  const dst = pictureAt<Sample>(cIdx, ctu.x, ctu.y);
  const stride = pictureStride(cIdx);
  const src = canvasAt(cIdx, ctu.x, ctu.y);
  const width = ctu.width >> shiftX(cIdx);
  const height = ctu.height >> shiftY(cIdx);
  if (cIdx === 0 && undoesMapping) {
    mapSamples<Sample>(dst, stride, src, LUMA_STRIDE, width, height, lmcsTables(ctx.apsStore).inverse);
  } else {
    storeSamples<Sample>(dst, stride, src, canvasStride(cIdx), width, height);
  }
}

function storeInPicture(undoesMapping: bool): void {
  for (let cIdx = 0; cIdx < planeCount(); cIdx++) {
    if (DEEP && bitDepth > 8) storeComponent<u16>(cIdx, undoesMapping);
    else storeComponent<u8>(cIdx, undoesMapping);
  }
}

/** Leaves the samples in the CTU's place in the picture, for any thread to go on from. The borders stay as they are. */
export function storePrediction(): void {
  storeInPicture(false);
}

/** Brings a block of parked samples back onto the canvas. */
export function loadPrediction(x: i32, y: i32, width: i32, height: i32): void {
  for (let cIdx = 0; cIdx < planeCount(); cIdx++) {
    const dst = canvasAt(cIdx, x, y);
    const dstStride = canvasStride(cIdx);
    const stride = pictureStride(cIdx);
    const columns = width >> shiftX(cIdx);
    const rows = height >> shiftY(cIdx);
    if (DEEP && bitDepth > 8) loadSamples<u16>(dst, dstStride, pictureAt<u16>(cIdx, x, y), stride, columns, rows);
    else loadSamples<u8>(dst, dstStride, pictureAt<u8>(cIdx, x, y), stride, columns, rows);
  }
}

/** Copies the CTU into the picture, undoing the luma mapping, and keeps what later CTUs predict from. */
export function closeCanvas(): void {
  storeInPicture(ctx.sh.lmcs_used_flag);
  for (let cIdx = 0; cIdx < planeCount(); cIdx++) {
    const stride = canvasStride(cIdx);
    const start = canvasAt(cIdx, ctu.x, ctu.y);
    const width = ctu.width >> shiftX(cIdx);
    const height = ctu.height >> shiftY(cIdx);
    const line = lineAt(cIdx, ctu.x);
    // The next CTU's corner, which is about to leave the line buffer, and its left border.
    store<u64>(start - stride - 8, load<u64>(line + usize(2 * width) - 8));
    for (let y = height, margin = start - 8; y > 0; y--, margin += stride) {
      store<u64>(margin, load<u64>(margin + usize(2 * width)));
    }
    storeSamples<u16>(line, 0, start + usize(height - 1) * stride, 0, width, 1);
  }
}
