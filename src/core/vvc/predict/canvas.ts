// The canvas: the CTU being reconstructed, as 16-bit samples at any depth, bordered by its unfiltered neighbours.
//
// It keeps intra and residual kernels to one sample type, and frees the loop filters to work in place in the picture.
// What lies right of a block is always coded later, so a prediction may overrun into it.

import { lmcsTables } from "../filter/aps";
import { copyRowChunks, storeSamples } from "../kernels/blocks";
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

/** Moves the canvas to a CTU. If that has a left neighbour, it must be the one that this thread closed last. */
export function openCanvas(current: Ctu, needsBorders: bool): void {
  ctu = current;
  const first = context.predictScratch + WORKSPACE_BYTES + LEFT_MARGIN;
  lumaOrigin = first + usize(1 - current.y) * LUMA_STRIDE - usize(current.x << 1);
  cbOrigin =
    first + LUMA_BYTES + usize(1 - (current.y >> shiftY(1))) * CHROMA_STRIDE - usize((current.x >> shiftX(1)) << 1);
  if (!needsBorders) return;
  const size = 1 << context.sps.ctbLog2;
  for (let component = 0; component < componentCount(); component++) {
    const stride = canvasStride(component);
    const start = canvasAt(component, current.x, current.y);
    if (current.hasAbove) {
      copyRowChunks(
        start - stride,
        lineAt(component, current.x),
        usize(((size + min(size, 64)) >> shiftX(component)) << 1),
      );
    }
    if (!current.hasLeft) continue;
    const rowBytes = usize((size >> shiftX(component)) << 1);
    for (let y = current.height >> shiftY(component), margin = start - 8; y > 0; y--, margin += stride) {
      store<u64>(margin, load<u64>(margin + rowBytes));
    }
  }
}

function storeInPicture<Sample>(component: i32, src: usize, width: i32, height: i32): void {
  const picture = context.picture;
  const stride = usize(component === 0 ? picture.lumaStride : picture.chromaStride);
  const dst =
    picture.plane(component) +
    usize(ctu.y >> shiftY(component)) * stride +
    usize(ctu.x >> shiftX(component)) * sizeof<Sample>();
  if (component === 0 && context.sh.lmcsUsed) {
    mapSamples<Sample>(dst, stride, src, LUMA_STRIDE, width, height, lmcsTables(context.apsStore).inverse);
  } else {
    storeSamples<Sample>(dst, stride, src, canvasStride(component), width, height);
  }
}

/** Copies the CTU into the picture, undoing the luma mapping, and keeps what later CTUs predict from. */
export function closeCanvas(): void {
  for (let component = 0; component < componentCount(); component++) {
    const stride = canvasStride(component);
    const start = canvasAt(component, ctu.x, ctu.y);
    const width = ctu.width >> shiftX(component);
    const height = ctu.height >> shiftY(component);
    const line = lineAt(component, ctu.x);
    // The next CTU's corner, which is about to leave the line buffer.
    store<u64>(start - stride - 8, load<u64>(line + usize(2 * width) - 8));
    storeSamples<u16>(line, 0, start + usize(height - 1) * stride, 0, width, 1);
    if (DEEP && bitDepth > 8) storeInPicture<u16>(component, start, width, height);
    else storeInPicture<u8>(component, start, width, height);
  }
}
