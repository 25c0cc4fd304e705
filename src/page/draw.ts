// Puts a frame on a canvas as its container says, with the overlay on top.

import { OverlayFlags } from "../host/abi";
import type { Ratio } from "../host/frame";
import { cropOrigin, type Transform } from "../host/pictures/transform";
import type { Layer, View } from "./messages";
import { blocksWith, ctuGrid, type Patch } from "./overlay";

type Context = OffscreenCanvasRenderingContext2D;

/** Where a frame's samples go on a canvas of this size. */
interface Placement {
  matrix: DOMMatrix;
  width: number;
  height: number;
}

const HATCH_PIXELS = 5;

function newContext(width: number, height: number): Context {
  return new OffscreenCanvas(Math.max(1, Math.round(width)), Math.max(1, Math.round(height))).getContext(
    "2d",
  ) as Context;
}

function transformed(placement: Placement, step: Transform): Placement {
  const { matrix } = placement;
  if (step.kind === "crop") {
    const origin = cropOrigin(placement, step);
    if (!origin) return placement;
    return { ...step, matrix: new DOMMatrix().translate(-origin.x, -origin.y).multiply(matrix) };
  }
  const { transpose, flipX, flipY } = step;
  const [width, height] = transpose ? [placement.height, placement.width] : [placement.width, placement.height];
  const flip = new DOMMatrix([flipX ? -1 : 1, 0, 0, flipY ? -1 : 1, flipX ? width : 0, flipY ? height : 0]);
  return {
    matrix: flip.multiply(transpose ? new DOMMatrix([0, 1, 1, 0, 0, 0]) : undefined).multiply(matrix),
    width,
    height,
  };
}

function scaled({ matrix, width, height }: Placement, across: number, down: number): Placement {
  return { matrix: new DOMMatrix().scale(across, down).multiply(matrix), width: width * across, height: height * down };
}

function place({ width, height }: ImageBitmap, transforms: Transform[], aspect?: Ratio): Placement {
  const turned = transforms.reduce(transformed, { matrix: new DOMMatrix(), width, height });
  const stretch = aspect ? Math.min(Math.max(aspect.numerator / aspect.denominator, 1 / 8), 8) : 1;
  return turned.matrix.a === 0 ? scaled(turned, 1, stretch) : scaled(turned, stretch, 1);
}

function hatch(context: Context, unit: number): CanvasPattern {
  const side = Math.round(HATCH_PIXELS * unit);
  const tile = Object.assign(newContext(side, side), { strokeStyle: "#00d9ff", lineWidth: 1.5 * unit });
  tile.stroke(new Path2D([0, 1, 2].map((at) => `M${(at + 1) * side} ${-side} l${-3 * side} ${3 * side}`).join("")));
  return context.createPattern(tile.canvas, "repeat") as CanvasPattern;
}

/** A tint, a hatch, thin lines and then thicker ones: each layer leaves those below it to be seen. */
function drawOverlay(context: Context, matrix: DOMMatrix, patches: Patch[], { layers, pixelRatio }: View): void {
  const shape = (layer: Layer, of: (patch: Patch) => Path2D): Path2D => {
    const path = new Path2D();
    for (const patch of layers.includes(layer) ? patches : []) path.addPath(of(patch), matrix.multiply(patch.matrix));
    return path;
  };
  context.fillStyle = "#ff2020a0";
  context.fill(shape("borders", (patch) => blocksWith(patch, OverlayFlags.BorderSplit)));
  context.fillStyle = hatch(context, pixelRatio);
  context.fill(shape("sif", (patch) => blocksWith(patch, OverlayFlags.AlternativeFilter)));
  // Lines thin out as the blocks shrink, or they would be all that there is to see.
  const unit = Math.min(pixelRatio, 1.5 * Math.hypot(matrix.a, matrix.b));
  Object.assign(context, { strokeStyle: "#ffffffb0", lineWidth: 0.8 * unit });
  context.stroke(shape("blocks", (patch) => blocksWith(patch, 0)));
  Object.assign(context, { strokeStyle: "#ffd400", lineWidth: 1.6 * unit });
  context.stroke(shape("ctus", ctuGrid));
}

/** With an overlay, the result has the screen's own pixels, so that no line is lost to scaling. */
export function compose(
  image: ImageBitmap,
  transforms: Transform[],
  aspect: Ratio | undefined,
  view: View,
  patches: Patch[],
): ImageBitmap {
  const natural = place(image, transforms, aspect);
  const fit = view.pixelRatio * Math.min(view.width / natural.width, view.height / natural.height);
  const { matrix, width, height } = patches.length > 0 ? scaled(natural, fit, fit) : natural;
  const context = newContext(width, height);
  context.setTransform(matrix);
  context.drawImage(image, 0, 0);
  context.resetTransform();
  if (patches.length > 0) drawOverlay(context, matrix, patches, view);
  return context.canvas.transferToImageBitmap();
}
