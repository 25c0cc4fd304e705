// Intra block copy (8.6.3), and palette blocks.
//
// A block vector reaches the current CTU, which is on the canvas, and 128x128 luma samples' worth of CTUs to its left,
// which are kept in a ring.

import { copyBlockChunks, copyRowChunks } from "../kernels/blocks";
import { vectorX, vectorY } from "../motion/motion";
import { CodingUnit, Components } from "../syntax/record";
import { CANVAS_BYTES, canvasAt, canvasStride, componentCount, ctu } from "./canvas";
import { context, shiftX, shiftY, WORKSPACE_BYTES } from "./workspace";

const RING_AREA: i32 = 128 * 128;

export function ringBytes(chromaFormat: i32): i32 {
  return 2 * RING_AREA + (chromaFormat === 0 ? 0 : RING_AREA << (chromaFormat - 1)) + 16;
}

function ringOf(component: i32): usize {
  const before = component === 0 ? 0 : RING_AREA + (component - 1) * (RING_AREA >> (shiftX(1) + shiftY(1)));
  return context.predictScratch + WORKSPACE_BYTES + CANVAS_BYTES + usize(before << 1);
}

function ringWidth(component: i32): i32 {
  return RING_AREA >> (context.sps.ctbLog2 + shiftX(component));
}

/** Adds the finished CTU to the ring. */
export function keepForBlockCopy(): void {
  const size = 1 << context.sps.ctbLog2;
  for (let component = 0; component < componentCount(); component++) {
    const width = ringWidth(component);
    const dst = ringOf(component) + usize(((ctu.x >> shiftX(component)) & (width - 1)) << 1);
    const rowBytes = usize((size >> shiftX(component)) << 1);
    copyBlockChunks(
      dst,
      usize(2 * width),
      canvasAt(component, ctu.x, ctu.y),
      canvasStride(component),
      rowBytes,
      ctu.height >> shiftY(component),
    );
  }
}

function copyComponent(cu: CodingUnit, component: i32): void {
  const size = 1 << context.sps.ctbLog2;
  const ctuWidth = size >> shiftX(component);
  const ring = ringWidth(component);
  const stride = canvasStride(component);
  const width = cu.width >> shiftX(component);
  const height = cu.height >> shiftY(component);
  const sourceX = ((i32(cu.x) - ctu.x) >> shiftX(component)) + (vectorX(cu.l0) >> (4 + shiftX(component)));
  const sourceY = ((i32(cu.y) - ctu.y) >> shiftY(component)) + (vectorY(cu.l0) >> (4 + shiftY(component)));
  // Positions wrap as in the standard's buffer, which is twice as wide as the ring.
  for (let done = 0; done < width; ) {
    const x = (sourceX + done) & (2 * ring - 1);
    const isOnCanvas = x < ctuWidth;
    const ringX = ((ctu.x >> shiftX(component)) + x) & (ring - 1);
    const count = min(width - done, ctuWidth - (x & (ctuWidth - 1)));
    const src = isOnCanvas ? canvasAt(component, ctu.x, ctu.y) + usize(2 * x) : ringOf(component) + usize(2 * ringX);
    const srcStride = isOnCanvas ? stride : usize(2 * ring);
    let dst = canvasAt(component, cu.x, cu.y) + usize(2 * done);
    for (let y = 0; y < height; y++, dst += stride) {
      copyRowChunks(dst, src + usize((sourceY + y) & ((size >> shiftY(component)) - 1)) * srcStride, usize(2 * count));
    }
    done += count;
  }
}

export function predictBlockCopy(cu: CodingUnit): void {
  const count = cu.components & Components.Chroma ? 3 : 1;
  for (let component = 0; component < count; component++) copyComponent(cu, component);
}

/** The parser has looked the samples up already. */
export function paintPalette(cu: CodingUnit): void {
  let src = cu.field;
  const end = cu.components & Components.Chroma ? 3 : 1;
  for (let component = cu.components & Components.Luma ? 0 : 1; component < end; component++) {
    const rowBytes = usize((cu.width >> shiftX(component)) << 1);
    const height = cu.height >> shiftY(component);
    copyBlockChunks(canvasAt(component, cu.x, cu.y), canvasStride(component), src, rowBytes, rowBytes, height);
    src += rowBytes * usize(height);
  }
}
