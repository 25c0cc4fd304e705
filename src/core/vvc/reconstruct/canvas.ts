// The canvas: the CTU being reconstructed, as 16-bit samples at any depth, bordered by its unfiltered neighbours.
//
// It keeps intra and residual kernels to one sample type, and frees the loop filters to work in place in the picture.
// What lies right of a block is always coded later, so a prediction may overrun into it.

import { copyRowChunks, loadSamples, storeSamples } from "../kernels/blocks";
import { mapSamples } from "../kernels/luma-mapping";
import { lmcsTables } from "../syntax/aps";
import { Context } from "../syntax/context";
import { CtuRecord } from "../syntax/record";
import { WORKSPACE_BYTES } from "./workspace";

const LEFT_MARGIN: usize = 16;
/** A row has room for the samples above and right of the CTU. */
export const LUMA_STRIDE: usize = LEFT_MARGIN + 2 * (128 + 64);
export const CHROMA_STRIDE: usize = FULL_CHROMA ? LUMA_STRIDE : LEFT_MARGIN + 2 * (64 + 32);
const LUMA_BYTES: usize = 129 * LUMA_STRIDE;
/** How far a Cr sample lies from its Cb sample. */
export const CB_TO_CR: usize = (FULL_CHROMA ? 129 : 65) * CHROMA_STRIDE;
export const CANVAS_BYTES: usize = LUMA_BYTES + 2 * CB_TO_CR;

/** @inline */
export function canvasStride(cIdx: i32): usize {
  return cIdx === 0 ? LUMA_STRIDE : CHROMA_STRIDE;
}

/** The address of the sample that covers the luma position (x, y) of the picture. */
/** @inline */
export function canvasAt(ctx: Context, cIdx: i32, x: i32, y: i32): usize {
  if (cIdx === 0) return ctx.lumaOrigin + usize(y) * LUMA_STRIDE + usize(x << 1);
  return (
    ctx.cbOrigin +
    usize(cIdx - 1) * CB_TO_CR +
    usize(y >> ctx.shiftY(1)) * CHROMA_STRIDE +
    usize((x >> ctx.shiftX(1)) << 1)
  );
}

/** The bytes of the line buffer, which holds the bottom row of the last CTU in each column. */
export function lineBufferBytes(width: i32, chromaFormat: i32): i32 {
  return 2 * width * (chromaFormat === 0 ? 1 : chromaFormat === 3 ? 3 : 2) + 144;
}

/** @inline */
function lineAt(ctx: Context, cIdx: i32, x: i32): usize {
  const width = ctx.areaRight - ctx.areaLeft;
  const start = cIdx === 0 ? 0 : width + (cIdx - 1) * (width >> ctx.shiftX(1));
  return ctx.predictLines + usize((start + ((x - ctx.areaLeft) >> ctx.shiftX(cIdx))) << 1);
}

/** Moves the canvas to a CTU. Its left border is the right side of the CTU that this thread closed last. */
export function openCanvas(ctx: Context, ctu: CtuRecord, needsRowAbove: bool): void {
  ctx.canvasCtu = ctu;
  const first = ctx.predictScratch + WORKSPACE_BYTES + LEFT_MARGIN;
  ctx.lumaOrigin = first + usize(1 - ctu.y) * LUMA_STRIDE - usize(ctu.x << 1);
  ctx.cbOrigin =
    first + LUMA_BYTES + usize(1 - (ctu.y >> ctx.shiftY(1))) * CHROMA_STRIDE - usize((ctu.x >> ctx.shiftX(1)) << 1);
  if (!needsRowAbove || !ctu.hasAbove) return;
  const size = 1 << ctx.sps.log2CtbSize;
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    const above = canvasAt(ctx, cIdx, ctu.x, ctu.y) - canvasStride(cIdx);
    copyRowChunks(above, lineAt(ctx, cIdx, ctu.x), usize(((size + min(size, 64)) >> ctx.shiftX(cIdx)) << 1));
  }
}

/** @inline */
function pictureStride(ctx: Context, cIdx: i32): usize {
  return usize(cIdx === 0 ? ctx.picture.lumaStride : ctx.picture.chromaStride);
}

/** @inline */
function pictureAt<Sample>(ctx: Context, cIdx: i32, x: i32, y: i32): usize {
  const row = ctx.picture.plane(cIdx) + usize(y >> ctx.shiftY(cIdx)) * pictureStride(ctx, cIdx);
  return row + usize(x >> ctx.shiftX(cIdx)) * sizeof<Sample>();
}

function storeComponent<Sample>(ctx: Context, cIdx: i32, undoesMapping: bool): void {
  const ctu = ctx.canvasCtu;
  const dst = pictureAt<Sample>(ctx, cIdx, ctu.x, ctu.y);
  const stride = pictureStride(ctx, cIdx);
  const src = canvasAt(ctx, cIdx, ctu.x, ctu.y);
  const width = ctu.width >> ctx.shiftX(cIdx);
  const height = ctu.height >> ctx.shiftY(cIdx);
  if (cIdx === 0 && undoesMapping) {
    mapSamples<Sample>(dst, stride, src, LUMA_STRIDE, width, height, lmcsTables(ctx.apsStore).inverse);
  } else {
    storeSamples<Sample>(dst, stride, src, canvasStride(cIdx), width, height);
  }
}

function storeInPicture(ctx: Context, undoesMapping: bool): void {
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    if (DEEP && ctx.bitDepth > 8) storeComponent<u16>(ctx, cIdx, undoesMapping);
    else storeComponent<u8>(ctx, cIdx, undoesMapping);
  }
}

/** Leaves the samples in the CTU's place in the picture, for any thread to go on from. The borders stay as they are. */
export function storePrediction(ctx: Context): void {
  storeInPicture(ctx, false);
}

/** Brings a block of what `storePrediction` left back onto the canvas. */
export function loadPrediction(ctx: Context, x: i32, y: i32, width: i32, height: i32): void {
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    const dst = canvasAt(ctx, cIdx, x, y);
    const dstStride = canvasStride(cIdx);
    const stride = pictureStride(ctx, cIdx);
    const columns = width >> ctx.shiftX(cIdx);
    const rows = height >> ctx.shiftY(cIdx);
    if (DEEP && ctx.bitDepth > 8)
      loadSamples<u16>(dst, dstStride, pictureAt<u16>(ctx, cIdx, x, y), stride, columns, rows);
    else loadSamples<u8>(dst, dstStride, pictureAt<u8>(ctx, cIdx, x, y), stride, columns, rows);
  }
}

/** Copies the CTU into the picture, undoing the luma mapping, and keeps what later CTUs predict from. */
export function closeCanvas(ctx: Context): void {
  const ctu = ctx.canvasCtu;
  storeInPicture(ctx, ctx.sh.lmcs_used_flag);
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    const stride = canvasStride(cIdx);
    const start = canvasAt(ctx, cIdx, ctu.x, ctu.y);
    const width = ctu.width >> ctx.shiftX(cIdx);
    const height = ctu.height >> ctx.shiftY(cIdx);
    const line = lineAt(ctx, cIdx, ctu.x);
    // The next CTU's corner, which is about to leave the line buffer, and its left border.
    store<u64>(start - stride - 8, load<u64>(line + usize(2 * width) - 8));
    for (let y = height, margin = start - 8; y > 0; y--, margin += stride) {
      store<u64>(margin, load<u64>(margin + usize(2 * width)));
    }
    storeSamples<u16>(line, 0, start + usize(height - 1) * stride, 0, width, 1);
  }
}
