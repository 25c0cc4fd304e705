import { DecodedFrame } from "../host/decode/decoded-frame";
import { BLOCK_WORDS, type Picture } from "../host/decode/records";
import { colourSpaceOf, effectiveMatrix } from "../host/pictures/colour-space";
import { cropOrigin, type Transform } from "../host/pictures/transform";
import type { Layer } from "./messages";

type Context = OffscreenCanvasRenderingContext2D;
type Overlay = NonNullable<Picture["overlay"]>;

const BORDER_SPLIT = 2;
const ALTERNATIVE_FILTER = 4;
/** Smaller pictures are enlarged, so that the overlay's lines stay thin. */
const LEAST_SIDE = 1280;

function newContext(width: number, height: number): Context {
  return new OffscreenCanvas(width, height).getContext("2d") as Context;
}

/** The browser's own conversion is far quicker, for the format that they all know. */
export function toBitmap(picture: Picture): Promise<ImageBitmap> {
  const frame = new DecodedFrame(picture);
  const { width, height } = frame;
  const { matrix, fullRange } = colourSpaceOf({ ...frame.colour, matrix: effectiveMatrix(frame) });
  if (frame.format !== "I420" || !matrix || typeof VideoFrame === "undefined")
    return createImageBitmap(new ImageData(frame.toRgba(), width, height));
  const bytes = new Uint8Array(frame.allocationSize());
  void frame.copyTo(bytes);
  const shown = { primaries: "bt709", transfer: "iec61966-2-1", matrix, fullRange } as const;
  const native = new VideoFrame(bytes, {
    format: "I420",
    codedWidth: width,
    codedHeight: height,
    timestamp: 0,
    colorSpace: shown,
  });
  return createImageBitmap(native).finally(() => native.close());
}

/** The outline of the blocks that have all of these flags. */
function blocksWith({ blocks }: Overlay, flags: number): Path2D {
  const path = new Path2D();
  for (let at = 0; at < blocks.length; at += BLOCK_WORDS) {
    if ((blocks[at + 4] & flags) === flags) path.rect(blocks[at], blocks[at + 1], blocks[at + 2], blocks[at + 3]);
  }
  return path;
}

function ctuGrid({ ctuSize }: Overlay, { width, height }: ImageBitmap): Path2D {
  const path = new Path2D();
  for (let y = 0; y < height; y += ctuSize) for (let x = 0; x < width; x += ctuSize) path.rect(x, y, ctuSize, ctuSize);
  return path;
}

function drawOverlay(context: Context, image: ImageBitmap, overlay: Overlay, layers: Layer[]): void {
  const unit = Math.max(image.width, image.height) / LEAST_SIDE;
  const paint = (layer: Layer, path: () => Path2D, line: string, width: number, fill: string = "transparent"): void => {
    if (!layers.includes(layer)) return;
    Object.assign(context, { strokeStyle: line, fillStyle: fill, lineWidth: width * unit });
    const shape = path();
    context.fill(shape);
    context.stroke(shape);
  };
  paint("blocks", () => blocksWith(overlay, 0), "#ffffff99", 0.8);
  paint("ctus", () => ctuGrid(overlay, image), "#ffd400", 1.4);
  paint("borders", () => blocksWith(overlay, BORDER_SPLIT), "#ff4d4d", 1.4, "#ff4d4d55");
  paint("sif", () => blocksWith(overlay, ALTERNATIVE_FILTER), "#00d9ff", 1.4, "#00d9ff66");
}

function transformed(source: OffscreenCanvas, step: Transform, scale: number): OffscreenCanvas {
  if (step.kind === "crop") {
    const origin = cropOrigin({ width: source.width / scale, height: source.height / scale }, step);
    if (!origin) return source;
    const context = newContext(step.width * scale, step.height * scale);
    context.drawImage(source, -origin.x * scale, -origin.y * scale);
    return context.canvas;
  }
  const { transpose, flipX, flipY } = step;
  const [width, height] = transpose ? [source.height, source.width] : [source.width, source.height];
  const context = newContext(width, height);
  context.transform(flipX ? -1 : 1, 0, 0, flipY ? -1 : 1, flipX ? width : 0, flipY ? height : 0);
  if (transpose) context.transform(0, 1, 1, 0, 0, 0);
  context.drawImage(source, 0, 0);
  return context.canvas;
}

/** A frame with its overlay, cropped and turned as its container says. */
export function compose(image: ImageBitmap, transforms: Transform[], layers: Layer[], overlay?: Overlay): ImageBitmap {
  const scale = overlay ? Math.ceil(LEAST_SIDE / Math.max(image.width, image.height)) : 1;
  const context = newContext(image.width * scale, image.height * scale);
  context.scale(scale, scale);
  context.drawImage(image, 0, 0);
  if (overlay) drawOverlay(context, image, overlay, layers);
  return transforms.reduce((canvas, step) => transformed(canvas, step, scale), context.canvas).transferToImageBitmap();
}
