import {
  bytesPerSample,
  copyPlane,
  createFrame,
  type Frame,
  frameBytes,
  type Plane,
  planeShifts,
  planeSizes,
  type Shape,
  samplesOf,
} from "../frame";
import { Scratch } from "../io/scratch";

/** A rectangle of this size whose centre lies this far from the picture's: a clean aperture. */
export interface Crop {
  kind: "crop";
  width: number;
  height: number;
  offsetX: number;
  offsetY: number;
}

/** Swaps rows and columns if asked, and then mirrors the result. Every rotation is one of these. */
export interface Turn {
  kind: "turn";
  transpose: boolean;
  flipX: boolean;
  flipY: boolean;
}

export type Transform = Crop | Turn;

/** A clockwise rotation by a multiple of 90 degrees. */
export function rotation(degrees: number): Turn {
  const quarters = (degrees / 90) & 3;
  return {
    kind: "turn",
    transpose: (quarters & 1) === 1,
    flipX: quarters === 1 || quarters === 2,
    flipY: quarters >= 2,
  };
}

export function isIdentity(transform: Transform): boolean {
  return transform.kind === "turn" && !transform.transpose && !transform.flipX && !transform.flipY;
}

/** A view of the part of a frame from (x, y) on. */
export function subframe<Source extends Frame>(
  frame: Source,
  x: number,
  y: number,
  width: number,
  height: number,
): Source {
  const planes = planeSizes({ ...frame, width, height }).map((size, index): Plane => {
    const { data, stride } = frame.planes[index];
    const [shiftX, shiftY] = planeShifts(frame.chromaFormat, index);
    return { ...size, stride, data: data.subarray((y >> shiftY) * stride + (x >> shiftX) * bytesPerSample(frame)) };
  });
  return { ...frame, width, height, planes };
}

/** Undefined for an aperture that does not lie within the picture, which players ignore. */
export function cropOrigin(
  picture: { width: number; height: number },
  { width, height, offsetX, offsetY }: Crop,
): { x: number; y: number } | undefined {
  const x = Math.floor((picture.width - width) / 2 + offsetX);
  const y = Math.floor((picture.height - height) / 2 + offsetY);
  const fits =
    width > 0 && height > 0 && x >= 0 && y >= 0 && x + width <= picture.width && y + height <= picture.height;
  return fits ? { x, y } : undefined;
}

function crop<Source extends Frame>(frame: Source, aperture: Crop): Source {
  const origin = cropOrigin(frame, aperture);
  return origin ? subframe(frame, origin.x, origin.y, aperture.width, aperture.height) : frame;
}

export function transformedSize({ width, height, sampleAspect: aspect }: Shape, step: Transform): Shape {
  if (step.kind === "crop" && cropOrigin({ width, height }, step))
    return { width: step.width, height: step.height, sampleAspect: aspect };
  if (step.kind === "crop" || !step.transpose) return { width, height, sampleAspect: aspect };
  return {
    width: height,
    height: width,
    sampleAspect: aspect && { numerator: aspect.denominator, denominator: aspect.numerator },
  };
}

type Samples = Uint8Array | Uint16Array;

function gather(source: Samples, from: number, step: number, target: Samples, start: number, end: number): void {
  for (let at = start; at < end; at++, from += step) target[at] = source[from];
}

/** `shiftY` repeats each of the source's columns, which have become rows. */
function turnPlane(
  from: Plane,
  to: Plane,
  sampleBytes: number,
  { transpose, flipX, flipY }: Turn,
  shiftY: number,
): void {
  const source = samplesOf(from, sampleBytes);
  const target = samplesOf(to, sampleBytes);
  const [stepX, stepY] = transpose ? [source.pitch, 1] : [1, source.pitch];
  const step = flipX ? -stepX : stepX;
  for (let y = 0; y < to.height; y++) {
    const first = ((flipY ? to.height - 1 - y : y) >> shiftY) * stepY + (flipX ? (to.width - 1) * stepX : 0);
    gather(source.samples, first, step, target.samples, y * target.pitch, y * target.pitch + to.width);
  }
}

/** 4:2:2 has no transposed form, so it becomes 4:4:4. */
function turn<Source extends Frame>(frame: Source, how: Turn, scratch: Scratch): Source {
  const widens = how.transpose && frame.chromaFormat === 2;
  const format = { ...frame, ...transformedSize(frame, how), chromaFormat: widens ? 3 : frame.chromaFormat };
  const turned = createFrame(format, scratch.take(frameBytes(format))) as Source;
  for (const [index, plane] of turned.planes.entries()) {
    turnPlane(frame.planes[index], plane, bytesPerSample(frame), how, widens && index > 0 ? 1 : 0);
  }
  return turned;
}

/** Gives a function that applies the transforms in order. Each of its results is good until the next. */
export function transformer(transforms: Transform[]): <Source extends Frame>(frame: Source) => Source {
  const [own, ofAlpha] = [0, 1].map(() => transforms.map(() => new Scratch()));
  const apply = <Source extends Frame>(frame: Source, scratches: Scratch[]): Source =>
    transforms.reduce(
      (result, step, index) => (step.kind === "crop" ? crop(result, step) : turn(result, step, scratches[index])),
      frame,
    );
  return (frame) => (frame.alpha ? { ...apply(frame, own), alpha: apply(frame.alpha, ofAlpha) } : apply(frame, own));
}

/** Copies as much of `tile` as fits into `frame` at (x, y), which may lie outside it. */
export function paste(tile: Frame, frame: Frame, x: number, y: number): void {
  const rest = (whole: Frame, left: number, top: number): Plane[] =>
    subframe(whole, left, top, whole.width - left, whole.height - top).planes;
  if (x >= frame.width || y >= frame.height || -x >= tile.width || -y >= tile.height) return;
  const from = rest(tile, Math.max(0, -x), Math.max(0, -y));
  for (const [index, plane] of rest(frame, Math.max(0, x), Math.max(0, y)).entries())
    copyPlane(from[index], plane, bytesPerSample(frame));
}
