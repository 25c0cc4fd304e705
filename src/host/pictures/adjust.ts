// What `scale` and `sdr` do to frames.
import { type Frame, type FrameFormat, type Ratio, ratio } from "../frame";
import { BT709, effectiveColour, effectiveMatrix, exceedsSdr, SRGB_COLOUR } from "./colour-space";
import { checkPictureSize } from "./raw";
import { Reformatter } from "./reformat";

export interface Size {
  width: number;
  height: number;
}

export interface Adjustments {
  /** A size, also as in `"1280x720"`. With one side left out, as in `"x720"`, the picture keeps its shape. */
  scale?: Partial<Size> | string;
  /** Tone-maps HDR and wide colour to 8-bit BT.709. Other frames stay as they are. */
  sdr?: boolean;
}

/** Undefined unless it has a side, and each side is a positive whole number. */
export function parseScale(scale: NonNullable<Adjustments["scale"]>): Partial<Size> | undefined {
  const texts = typeof scale === "string" ? (/^(\d+)?x(\d+)?$/i.exec(scale)?.slice(1) ?? []) : undefined;
  const [width, height] = texts?.map((text) => text && Number(text)) ?? [Object(scale).width, Object(scale).height];
  const sides = [width, height].filter((side) => side !== undefined);
  return sides.length > 0 && sides.every((side) => Number.isInteger(side) && side > 0) ? { width, height } : undefined;
}

/** Throws a `TypeError` that names a wrong field. */
export function checkAdjustments({ scale, sdr }: Adjustments): void {
  if (scale !== undefined && !parseScale(scale)) throw new TypeError("scale must have a width, a height or both");
  if (sdr !== undefined && typeof sdr !== "boolean") throw new TypeError("sdr must be true or false");
}

const SQUARE: Ratio = { numerator: 1, denominator: 1 };

function shapeOf({ width, height, sampleAspect = SQUARE }: FrameFormat): number {
  return (width * sampleAspect.numerator) / (height * sampleAspect.denominator);
}

/** A side that is left out is even, as encoders need it, and makes the samples square. */
function sizeFor(format: FrameFormat, { width, height }: Partial<Size>): Size {
  const even = (side: number): number => Math.max(2, 2 * Math.round(side / 2));
  return {
    width: width ?? even((height as number) * shapeOf(format)),
    height: height ?? even((width as number) / shapeOf(format)),
  };
}

/** The aspect of samples that keeps a picture's shape at another size. What rounding a side explains is square. */
function aspectAt(format: FrameFormat, { width, height }: Size): Ratio | undefined {
  const shape = shapeOf(format);
  if (Math.min(Math.abs(height * shape - width), Math.abs(width / shape - height)) <= 1)
    return format.sampleAspect && SQUARE;
  const { numerator, denominator } = format.sampleAspect ?? SQUARE;
  return ratio(numerator * format.width * height, denominator * format.height * width);
}

/** The format of a frame that is scaled to this size, and still looks the same. */
export function scaledFormat<Format extends FrameFormat>(format: Format, { width, height }: Size): Format {
  if (width === format.width && height === format.height) return format;
  checkPictureSize(width, height, "scaling");
  const fieldOrder = height === format.height ? format.fieldOrder : undefined;
  const scaled = { ...format, width, height, fieldOrder, sampleAspect: aspectAt(format, { width, height }) };
  const matrix = effectiveMatrix(format);
  return matrix === effectiveMatrix(scaled) ? scaled : { ...scaled, colour: { ...format.colour, matrix } };
}

function sdrFormat(format: FrameFormat, asRgb: boolean): FrameFormat {
  const plain = {
    ...format,
    lumaDepth: 8,
    chromaDepth: 8,
    iccProfile: undefined,
    masteringDisplay: undefined,
    lightLevel: undefined,
  };
  if (asRgb || format.rgb) return { ...plain, chromaFormat: 3, rgb: true, colour: SRGB_COLOUR };
  return { ...plain, colour: { ...format.colour, primaries: BT709, transfer: BT709, matrix: BT709, fullRange: false } };
}

/**
 * Gives a function that adjusts the frames of one stream. They all get the size that the first one does. Each result
 * is good until the next. `asRgb` makes what is tone-mapped sRGB, for a file of pixels.
 */
export function adjuster(
  { scale, sdr }: Adjustments,
  asRgb: boolean = false,
): <Source extends Frame>(frame: Source) => Source {
  const [scaler, toneMapper, asked] = [new Reformatter(), new Reformatter(), scale && parseScale(scale)];
  const alphaScaler = new Reformatter();
  let size: Size | undefined;
  return <Source extends Frame>(given: Source): Source => {
    let frame: Frame = given;
    if (asked) {
      size ??= sizeFor(frame, asked);
      frame = scaler.resample(frame, scaledFormat(frame, size));
      if (given.alpha)
        frame.alpha = { ...given.alpha, ...alphaScaler.resample(given.alpha, { ...given.alpha, ...size }) };
    }
    if (sdr && exceedsSdr(frame)) {
      frame = toneMapper.recolour({ ...frame, colour: effectiveColour(frame) }, sdrFormat(frame, asRgb));
    }
    return frame as Source;
  };
}
