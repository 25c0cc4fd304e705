// The canvas: the CTU being reconstructed, as 16-bit samples at any depth, bordered by its unfiltered neighbours.
//
// It keeps intra and residual kernels to one sample type, and frees the loop filters to work in place in the picture.
// What lies right of a block is always coded later, so a prediction may overrun into it.

import { copyBlock, copyBytes } from "../../base/kernels/block";
import { copyRowChunks, loadSamples, narrowSamples } from "../kernels/blocks";
import { mapSamples } from "../kernels/luma-mapping";
import { lmcsTables } from "../syntax/aps";
import { Context } from "../syntax/context";
import { Components, CtuRecord } from "../syntax/record";
import { aimAtCanvas } from "./target";
import { canvasPlanes, WORKSPACE_BYTES } from "./workspace";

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

function describeCanvas(ctx: Context): void {
  const planes = canvasPlanes(ctx);
  planes.y = ctx.lumaOrigin;
  planes.cb = ctx.cbOrigin;
  planes.cr = ctx.cbOrigin + CB_TO_CR;
  planes.lumaStride = i32(LUMA_STRIDE);
  planes.chromaStride = i32(CHROMA_STRIDE);
}

/** Moves the canvas to a CTU. Its left border is the right side of the CTU that this thread closed last. */
export function openCanvas(ctx: Context, ctu: CtuRecord, needsRowAbove: bool): void {
  ctx.canvasCtu = ctu;
  const first = ctx.predictScratch + WORKSPACE_BYTES + LEFT_MARGIN;
  ctx.lumaOrigin = first + usize(1 - ctu.y) * LUMA_STRIDE - usize(ctu.x << 1);
  ctx.cbOrigin =
    first + LUMA_BYTES + usize(1 - (ctu.y >> ctx.shiftY(1))) * CHROMA_STRIDE - usize((ctu.x >> ctx.shiftX(1)) << 1);
  describeCanvas(ctx);
  aimAtCanvas(ctx);
  if (!needsRowAbove || !ctu.hasAbove) return;
  const size = 1 << ctx.sps.log2CtbSize;
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    const above = canvasAt(ctx, cIdx, ctu.x, ctu.y) - canvasStride(cIdx);
    copyRowChunks(above, lineAt(ctx, cIdx, ctu.x), usize(((size + min(size, 64)) >> ctx.shiftX(cIdx)) << 1));
  }
}

/** @inline */
function pictureAt(ctx: Context, cIdx: i32, x: i32, y: i32): usize {
  const row = ctx.picture.plane(cIdx) + usize(y >> ctx.shiftY(cIdx)) * ctx.picture.stride(cIdx);
  return row + ctx.sampleBytes(x >> ctx.shiftX(cIdx));
}

/** Copies a block from the canvas into the picture. At 8 bits its chroma must be a multiple of 4 wide. */
export function storeBlock(
  ctx: Context,
  components: Components,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  undoesMapping: bool,
): void {
  const end = components & Components.Chroma ? ctx.planeCount : 1;
  for (let cIdx = components & Components.Luma ? 0 : 1; cIdx < end; cIdx++) {
    const dst = pictureAt(ctx, cIdx, x, y);
    const stride = ctx.picture.stride(cIdx);
    const src = canvasAt(ctx, cIdx, x, y);
    const columns = width >> ctx.shiftX(cIdx);
    const rows = height >> ctx.shiftY(cIdx);
    if (cIdx === 0 && undoesMapping) {
      const curve = lmcsTables(ctx.apsStore).inverse;
      if (ctx.isDeep) mapSamples<u16>(dst, stride, src, LUMA_STRIDE, columns, rows, curve);
      else mapSamples<u8>(dst, stride, src, LUMA_STRIDE, columns, rows, curve);
    } else if (ctx.isDeep) {
      copyBlock(dst, stride, src, canvasStride(cIdx), usize(2 * columns), rows);
    } else {
      narrowSamples(dst, stride, src, canvasStride(cIdx), columns, rows);
    }
  }
}

/** Copies a block from the picture onto the canvas. */
export function loadBlock(ctx: Context, x: i32, y: i32, width: i32, height: i32): void {
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    const dst = canvasAt(ctx, cIdx, x, y);
    const src = pictureAt(ctx, cIdx, x, y);
    const columns = width >> ctx.shiftX(cIdx);
    const rows = height >> ctx.shiftY(cIdx);
    if (ctx.isDeep) loadSamples<u16>(dst, canvasStride(cIdx), src, ctx.picture.stride(cIdx), columns, rows);
    else loadSamples<u8>(dst, canvasStride(cIdx), src, ctx.picture.stride(cIdx), columns, rows);
  }
}

/** Takes a block of the canvas through the luma mapping, if the slice has one. */
export function mapForward(ctx: Context, x: i32, y: i32, width: i32, height: i32): void {
  if (!ctx.sh.lmcs_used_flag) return;
  const luma = canvasAt(ctx, 0, x, y);
  mapSamples<u16>(luma, LUMA_STRIDE, luma, LUMA_STRIDE, width, height, lmcsTables(ctx.apsStore).forward);
}

/** Keeps what later CTUs predict from. */
export function closeCanvas(ctx: Context): void {
  const ctu = ctx.canvasCtu;
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    const stride = canvasStride(cIdx);
    const start = canvasAt(ctx, cIdx, ctu.x, ctu.y);
    const width = ctu.width >> ctx.shiftX(cIdx);
    const height = ctu.height >> ctx.shiftY(cIdx);
    const line = lineAt(ctx, cIdx, ctu.x);
    // The next CTU's corner, which is about to leave the line buffer, and its left border.
    store<u64>(start - stride - 8, load<u64>(line + usize(2 * width) - 8));
    for (let y = height, margin = start - 8; y > 0; y -= 2, margin += 2 * stride) {
      store<u64>(margin, load<u64>(margin + usize(2 * width)));
      store<u64>(margin + stride, load<u64>(margin + stride + usize(2 * width)));
    }
    copyBytes(line, start + usize(height - 1) * stride, usize(2 * width));
  }
}
