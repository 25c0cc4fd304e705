// Still images that are put together from coded pictures: ISO/IEC 23008-12, 6.6.
import { ThimbleError } from "../errors";
import { bytesPerSample, createFrame, describeFormat, type Frame, type FrameFormat, samplesOf } from "../frame";
import { BT709, effectiveMatrix, SRGB } from "./colour-space";
import { Reformatter } from "./reformat";
import { frameFromPixels } from "./rgb";
import { paste, type Transform, transformer } from "./transform";

/** Tiles in raster order. */
export interface Grid {
  width: number;
  height: number;
  columns: number;
  rows: number;
}

/** Images laid on a canvas, the first at the bottom. */
export interface Overlay {
  width: number;
  height: number;
  /** R, G and B, from 0 to 1. */
  fill: number[];
  offsets: { x: number; y: number }[];
}

interface Composite {
  layout: Grid | Overlay;
  inputs: SourceImage[];
}

/** A coded picture by its place in decoding order, or a composite; then the transforms. */
export type SourceImage = ({ picture: number } | Composite) & { transforms: Transform[] };

export interface DerivedImage extends Composite {
  /** What its file's data can account for. The pictures may have this many samples, and so may the canvases. */
  maxSamples: number;
}

/** The planes' values for a colour. */
function codesOf(fill: number[], format: FrameFormat): number[] {
  const pixel = frameFromPixels(
    Uint16Array.from(fill, (part) => Math.round(part * 65535)),
    1,
    1,
    3,
    16,
  );
  const colour = { ...format.colour, matrix: effectiveMatrix(format), primaries: BT709, transfer: SRGB };
  const { planes } = new Reformatter().recolour(pixel, { ...format, width: 1, height: 1, colour });
  return planes.map((plane) => samplesOf(plane, bytesPerSample(format)).samples[0]);
}

function lastPicture(image: SourceImage): number {
  return "picture" in image ? image.picture : lastPicture(image.inputs[image.inputs.length - 1]);
}

/** One composite, as its pictures come. */
class Canvas {
  private frame?: Frame;
  private inputFormat: string = "";
  /** The input at hand, and its own canvas if it is a composite. */
  private index: number = 0;
  private inner?: Canvas;

  constructor(
    private readonly image: Composite,
    private readonly spend: (samples: number) => void,
  ) {}

  add(picture: Frame, number: number): void {
    const { inputs } = this.image;
    while (this.index < inputs.length - 1 && lastPicture(inputs[this.index]) < number) {
      this.closeInner();
      this.index++;
    }
    const input = inputs[this.index];
    if ("layout" in input) {
      this.inner ??= new Canvas(input, this.spend);
      this.inner.add(picture, number);
    } else if (input.picture === number) this.place(picture);
  }

  finish(): Frame | undefined {
    this.closeInner();
    return this.frame;
  }

  private closeInner(): void {
    const frame = this.inner?.finish();
    this.inner = undefined;
    if (frame) this.place(frame);
  }

  private place(source: Frame): void {
    const { layout, inputs } = this.image;
    const input = transformer(inputs[this.index].transforms)(source);
    const { width, height } = layout;
    const format = describeFormat("rows" in layout ? input : { ...input, width, height });
    this.inputFormat ||= format;
    if ("rows" in layout) {
      if (format !== this.inputFormat || input.width * layout.columns < width || input.height * layout.rows < height)
        throw new ThimbleError(
          "damaged",
          `the image's tiles differ in format or do not cover its ${width}x${height} samples`,
        );
      const [column, row] = [this.index % layout.columns, Math.floor(this.index / layout.columns)];
      paste(input, this.canvasLike(input), column * input.width, row * input.height);
    } else {
      if (format !== this.inputFormat)
        throw new ThimbleError("unsupported", "the image overlays pictures of different formats");
      paste(input, this.canvasLike(input), layout.offsets[this.index].x, layout.offsets[this.index].y);
    }
  }

  private canvasLike(input: Frame): Frame {
    if (this.frame) return this.frame;
    const { layout } = this.image;
    this.spend(layout.width * layout.height);
    const frame = createFrame({ ...input, width: layout.width, height: layout.height });
    const codes = "fill" in layout ? codesOf(layout.fill, frame) : [];
    for (const [index, plane] of frame.planes.entries())
      if (codes[index]) samplesOf(plane, bytesPerSample(frame)).samples.fill(codes[index]);
    this.frame = frame;
    return frame;
  }
}

function sampleCounter(limit: number): (samples: number) => void {
  let total = 0;
  return (samples: number): void => {
    total += samples;
    if (total > limit)
      throw new ThimbleError(
        "over-limit",
        `the image has more samples than its data can account for, which is ${limit}`,
      );
  };
}

/** Puts a derived image together. A picture that is lost leaves its own place empty. */
export class ImageAssembler {
  private readonly canvas: Canvas;
  private readonly spend: (samples: number) => void;
  private missing: number;

  constructor(image: DerivedImage) {
    [this.canvas, this.spend] = [new Canvas(image, sampleCounter(image.maxSamples)), sampleCounter(image.maxSamples)];
    this.missing = 1 + lastPicture({ ...image, transforms: [] });
  }

  get isWhole(): boolean {
    return this.missing <= 0;
  }

  /** `number` is the picture's place in decoding order. */
  add(picture: Frame, number: number): void {
    this.spend(picture.width * picture.height);
    this.missing--;
    this.canvas.add(picture, number);
  }

  finish(): Frame | undefined {
    return this.canvas.finish();
  }
}
