// Intra block copy (8.6.3), and palette blocks.
//
// A block vector reaches the current CTU, which is on the canvas, and 128x128 luma samples' worth of CTUs to its left,
// which are kept in a ring.

import { copyBlockChunks, copyRowChunks } from "../kernels/blocks";
import { mvX, mvY } from "../motion/motion";
import { Context } from "../syntax/context";
import { CodingUnit, Components } from "../syntax/record";
import { Planes } from "../syntax/references";
import { CANVAS_BYTES, canvasAt, canvasStride } from "./canvas";
import { WORKSPACE_BYTES } from "./workspace";

const RING_AREA: i32 = 128 * 128;

export function ringBytes(chromaFormat: i32): i32 {
  return 2 * RING_AREA + (chromaFormat === 0 ? 0 : RING_AREA << (chromaFormat - 1)) + 16;
}

function ringOf(ctx: Context, cIdx: i32): usize {
  const before = cIdx === 0 ? 0 : RING_AREA + (cIdx - 1) * (RING_AREA >> (ctx.shiftX(1) + ctx.shiftY(1)));
  return ctx.predictScratch + WORKSPACE_BYTES + CANVAS_BYTES + usize(before << 1);
}

function ringWidth(ctx: Context, cIdx: i32): i32 {
  return RING_AREA >> (ctx.sps.log2CtbSize + ctx.shiftX(cIdx));
}

/** Adds the finished CTU to the ring, from the 16-bit planes that hold it. */
export function keepForBlockCopy(ctx: Context, planes: Planes): void {
  const ctu = ctx.canvasCtu;
  for (let cIdx = 0; cIdx < ctx.planeCount; cIdx++) {
    const x = ctu.x >> ctx.shiftX(cIdx);
    const width = ringWidth(ctx, cIdx);
    const dst = ringOf(ctx, cIdx) + usize(2 * (x & (width - 1)));
    const src = planes.plane(cIdx) + usize(ctu.y >> ctx.shiftY(cIdx)) * planes.stride(cIdx) + usize(2 * x);
    const rowBytes = usize(2 * (ctu.width >> ctx.shiftX(cIdx)));
    copyBlockChunks(dst, usize(2 * width), src, planes.stride(cIdx), rowBytes, ctu.height >> ctx.shiftY(cIdx));
  }
}

function copyComponent(ctx: Context, cu: CodingUnit, cIdx: i32): void {
  const ctu = ctx.canvasCtu;
  const size = 1 << ctx.sps.log2CtbSize;
  const ctuWidth = size >> ctx.shiftX(cIdx);
  const ring = ringWidth(ctx, cIdx);
  const stride = canvasStride(cIdx);
  const width = cu.width >> ctx.shiftX(cIdx);
  const height = cu.height >> ctx.shiftY(cIdx);
  const sourceX = ((i32(cu.x) - ctu.x) >> ctx.shiftX(cIdx)) + (mvX(cu.l0) >> (4 + ctx.shiftX(cIdx)));
  const sourceY = ((i32(cu.y) - ctu.y) >> ctx.shiftY(cIdx)) + (mvY(cu.l0) >> (4 + ctx.shiftY(cIdx)));
  // Positions wrap as in the standard's buffer, which is twice as wide as the ring.
  for (let done = 0; done < width; ) {
    const x = (sourceX + done) & (2 * ring - 1);
    const isOnCanvas = x < ctuWidth;
    const ringX = ((ctu.x >> ctx.shiftX(cIdx)) + x) & (ring - 1);
    const count = min(width - done, ctuWidth - (x & (ctuWidth - 1)));
    const src = isOnCanvas ? canvasAt(ctx, cIdx, ctu.x, ctu.y) + usize(2 * x) : ringOf(ctx, cIdx) + usize(2 * ringX);
    const srcStride = isOnCanvas ? stride : usize(2 * ring);
    let dst = canvasAt(ctx, cIdx, cu.x, cu.y) + usize(2 * done);
    for (let y = 0; y < height; y++, dst += stride) {
      copyRowChunks(dst, src + usize((sourceY + y) & ((size >> ctx.shiftY(cIdx)) - 1)) * srcStride, usize(2 * count));
    }
    done += count;
  }
}

/** Intra block copy (8.6.3). */
export function predictBlockCopy(ctx: Context, cu: CodingUnit): void {
  const count = cu.components & Components.Chroma ? 3 : 1;
  for (let cIdx = 0; cIdx < count; cIdx++) copyComponent(ctx, cu, cIdx);
}

/** The parser has looked the samples up already. */
export function paintPalette(ctx: Context, cu: CodingUnit): void {
  let src = cu.field;
  const end = cu.components & Components.Chroma ? 3 : 1;
  for (let cIdx = cu.components & Components.Luma ? 0 : 1; cIdx < end; cIdx++) {
    const rowBytes = usize((cu.width >> ctx.shiftX(cIdx)) << 1);
    const height = cu.height >> ctx.shiftY(cIdx);
    copyBlockChunks(canvasAt(ctx, cIdx, cu.x, cu.y), canvasStride(cIdx), src, rowBytes, rowBytes, height);
    src += rowBytes * usize(height);
  }
}
