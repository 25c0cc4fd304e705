/** `chroma_format_idc`: 4:0:0, 4:2:0, 4:2:2 and 4:4:4. */
export type ChromaFormat = 0 | 1 | 2 | 3;

export const CHROMA_NAMES: readonly string[] = ["4:0:0", "4:2:0", "4:2:2", "4:4:4"];

export interface Ratio {
  numerator: number;
  denominator: number;
}

/** Code points of ITU-T H.273, where 2 means unspecified. */
export interface Colour {
  primaries: number;
  transfer: number;
  /** With 0, the planes are G, B and R. */
  matrix: number;
  fullRange: boolean;
  /** 0 left, 1 centre, 2 top left, 3 top, 4 bottom left, 5 bottom. */
  chromaLocation: number;
}

export const UNKNOWN_COLOUR: Colour = { primaries: 2, transfer: 2, matrix: 2, fullRange: false, chromaLocation: 0 };

export interface Plane {
  /** Starts at the first sample. Two-byte samples are little-endian and in the low bits. */
  data: Uint8Array;
  /** Bytes from one row to the next. */
  stride: number;
  width: number;
  height: number;
}

export interface FrameFormat {
  width: number;
  height: number;
  chromaFormat: ChromaFormat;
  lumaDepth: number;
  chromaDepth: number;
  colour: Colour;
  /** A still image's ICC profile, which stands above `colour`'s primaries and transfer. */
  iccProfile?: Uint8Array;
  /** The planes are R, G and B, as from PNG, PPM and DSC. */
  rgb?: boolean;
  frameRate?: Ratio;
  sampleAspect?: Ratio;
  /** Set when the rows are those of two fields. */
  fieldOrder?: "top-first" | "bottom-first";
}

/** One picture: a plane for 4:0:0, otherwise three. */
export interface Frame extends FrameFormat {
  planes: Plane[];
  alpha?: Alpha;
  /** In microseconds. */
  timestamp?: number;
  /** In microseconds. */
  duration?: number;
}

/** A picture's opacity, as a 4:0:0 frame of its size. */
export interface Alpha extends Frame {
  /** The picture's colours have been multiplied by it. */
  premultiplied: boolean;
}

export type Shape = Pick<FrameFormat, "width" | "height" | "sampleAspect">;

/** The width with square pixels. */
export function displayWidthOf({ width, sampleAspect }: Shape): number {
  return sampleAspect ? Math.max(1, Math.round((width * sampleAspect.numerator) / sampleAspect.denominator)) : width;
}

export function bytesPerSample(format: FrameFormat): 1 | 2 {
  return format.lumaDepth > 8 || (format.chromaFormat !== 0 && format.chromaDepth > 8) ? 2 : 1;
}

/** How far a plane's columns and rows are subsampled, as shifts. */
export function planeShifts(chromaFormat: ChromaFormat, plane: number): [x: number, y: number] {
  return [plane > 0 && chromaFormat < 3 ? 1 : 0, plane > 0 && chromaFormat === 1 ? 1 : 0];
}

export function planeSizes(format: FrameFormat): { width: number; height: number }[] {
  return Array.from({ length: format.chromaFormat === 0 ? 1 : 3 }, (_, plane: number) => {
    const [x, y] = planeShifts(format.chromaFormat, plane);
    return { width: (format.width + x) >> x, height: (format.height + y) >> y };
  });
}

/** The bytes of a picture whose planes follow each other with no gaps. */
export function frameBytes(format: FrameFormat): number {
  return planeSizes(format).reduce((sum, { width, height }) => sum + width * height, 0) * bytesPerSample(format);
}

/** A frame over `bytes`, which hold its planes with no gaps. Without them, a new frame of zeros. */
export function createFrame(format: FrameFormat, bytes: Uint8Array = new Uint8Array(frameBytes(format))): Frame {
  let offset = 0;
  const planes = planeSizes(format).map(({ width, height }): Plane => {
    const stride = width * bytesPerSample(format);
    offset += stride * height;
    return { data: bytes.subarray(offset - stride * height, offset), stride, width, height };
  });
  return { ...format, planes };
}

/** Copies rows of bytes from one offset and stride to another. */
export function copyRows(
  from: Uint8Array,
  start: number,
  step: number,
  to: Uint8Array,
  offset: number,
  stride: number,
  rowBytes: number,
  rows: number,
): void {
  if (step === rowBytes && stride === rowBytes) to.set(from.subarray(start, start + rowBytes * rows), offset);
  else
    for (let y = 0; y < rows; y++, start += step) to.set(from.subarray(start, start + rowBytes), offset + y * stride);
}

/** Copies as many rows and columns as both planes have. */
export function copyPlane(from: Plane, to: Plane, sampleBytes: number): void {
  const rowBytes = Math.min(from.width, to.width) * sampleBytes;
  copyRows(from.data, 0, from.stride, to.data, 0, to.stride, rowBytes, Math.min(from.height, to.height));
}

/** A copy with no gaps between rows or planes, in `bytes` when they are given. */
export function copyFrame<Source extends Frame>(frame: Source, bytes?: Uint8Array): Source {
  const { planes } = createFrame(frame, bytes);
  for (const [index, plane] of planes.entries()) copyPlane(frame.planes[index], plane, bytesPerSample(frame));
  return { ...frame, planes, ...(frame.alpha && { alpha: copyFrame(frame.alpha) }) };
}

/** A plane's samples in place, and the samples from one row to the next. */
export function samplesOf(plane: Plane, sampleBytes: number): { samples: Uint8Array | Uint16Array; pitch: number } {
  const { data, stride } = plane;
  if (sampleBytes === 1) return { samples: data, pitch: stride };
  return { samples: new Uint16Array(data.buffer, data.byteOffset, data.length >> 1), pitch: stride >> 1 };
}

/** Such as `1920x1080 4:2:0 10-bit`. */
export function describeFormat(format: FrameFormat): string {
  const { width, height, chromaFormat, lumaDepth, chromaDepth } = format;
  const depth = chromaFormat === 0 || lumaDepth === chromaDepth ? lumaDepth : `${lumaDepth}/${chromaDepth}`;
  return `${width}x${height} ${format.rgb ? "RGB" : CHROMA_NAMES[chromaFormat]} ${depth}-bit`;
}

/** In lowest terms; undefined unless both parts are positive whole numbers. */
export function ratio(numerator: number, denominator: number): Ratio | undefined {
  if (![numerator, denominator].every((part) => Number.isSafeInteger(part) && part > 0)) return undefined;
  let [divisor, rest] = [numerator, denominator];
  while (rest > 0) [divisor, rest] = [rest, divisor % rest];
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}
