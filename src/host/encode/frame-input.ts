// The kinds of frame that `Encoder.encode` takes.
import { ThimbleError } from "../errors";
import { bytesPerSample, copyFrame, createFrame, type Frame, frameBytes, planeSizes, ratio } from "../frame";
import { asBytes } from "../io/byte-reader";
import { type Size, scaledFormat } from "../pictures/adjust";
import { colourOf, recoloured, SRGB_COLOUR } from "../pictures/colour-space";
import { Reformatter } from "../pictures/reformat";
import { frameFromPixels } from "../pictures/rgb";
import { checkNumber } from "./options";
import { type RawLayout, rawFormat, toPlanar } from "./raw-formats";

interface Description {
  /** In microseconds. */
  timestamp?: number;
  duration?: number | null;
  /** As in WebCodecs. Of RGB, only the primaries and the transfer count. */
  colorSpace?: Parameters<typeof colourOf>[0];
  /** The size with square pixels. */
  displayWidth?: number;
  displayHeight?: number;
}

/** The bytes of a frame, with no gaps between rows or planes. */
export interface PackedFrame extends Description {
  /** The default is the configured size. */
  width?: number;
  height?: number;
  /** `I420`, the default, or `I420P10`, `NV12`, `P010`, `RGBA`, `RGBX`, `BGRA` or `BGRX`. */
  format?: string | null;
  data: ArrayBufferLike | ArrayBufferView;
}

/** WebCodecs' `VideoFrame`, as far as it is read. */
interface CopyableFrame extends Description {
  format: string | null;
  visibleRect?: { width: number; height: number } | null;
  /** What a viewer turns it by, which `displayWidth` and `displayHeight` allow for. */
  rotation?: number;
  allocationSize(options?: { format?: "RGBX" }): number;
  copyTo(destination: Uint8Array<ArrayBuffer>, options?: { format?: "RGBX" }): unknown;
}

export type FrameInput = Frame | PackedFrame | CopyableFrame;

const YUV_LAYOUTS: Record<string, RawLayout> = { I420: "i420", I420P10: "i010", NV12: "nv12", P010: "p010" };
const MAX_SIDE = 65535;
const RGB_FORMATS = ["RGBA", "RGBX", "BGRA", "BGRX"];

function packedBytes(format: string, { width, height }: Size): number {
  if (RGB_FORMATS.includes(format)) return 4 * width * height;
  if (Object.hasOwn(YUV_LAYOUTS, format)) return frameBytes(rawFormat(YUV_LAYOUTS[format], width, height));
  throw new TypeError(`frame.format must be one of ${[...Object.keys(YUV_LAYOUTS), ...RGB_FORMATS].join(", ")}`);
}

function checkPlanes(frame: Frame): void {
  for (const [index, { width, height }] of planeSizes(frame).entries()) {
    const { data, stride } = frame.planes[index] ?? {};
    const rowBytes = width * bytesPerSample(frame);
    if (!(stride >= rowBytes && data?.length >= (height - 1) * stride + rowBytes)) {
      throw new TypeError(`frame.planes[${index}] must hold ${height} rows of ${rowBytes} bytes`);
    }
  }
}

function sizeOf(input: FrameInput, configured: Size): Size {
  const frame = Object(input);
  const { width = configured.width, height = configured.height } = frame.visibleRect ?? frame;
  return { width, height };
}

/** A browser converts a frame of any other format, such as one that lies on its GPU. */
function copyOptions({ format }: CopyableFrame): { format: "RGBX" } | undefined {
  const name = format === undefined ? "I420" : String(format);
  return RGB_FORMATS.includes(name) || Object.hasOwn(YUV_LAYOUTS, name) ? undefined : { format: "RGBX" };
}

/** Throws a `TypeError` unless the input is a whole frame. */
export function checkFrame(input: FrameInput, configured: Size): void {
  const [frame, size] = [Object(input), sizeOf(input, configured)];
  checkNumber("frame.width", size.width, 1, MAX_SIDE);
  checkNumber("frame.height", size.height, 1, MAX_SIDE);
  if (frame.planes) checkPlanes(frame);
  else if (frame.data) checkBytes(frame.data.byteLength, frame.format, size);
  else if (typeof frame.copyTo !== "function") throw new TypeError("frame must have planes, data or copyTo");
  else checkBytes(frame.allocationSize?.(copyOptions(frame)), copyOptions(frame)?.format ?? frame.format, size);
}

function checkBytes(has: number, format: PackedFrame["format"], size: Size): void {
  const needs = packedBytes(format ?? "I420", size);
  if (has !== needs) throw new TypeError(`the frame has ${has} bytes, and one of this size and format has ${needs}`);
}

function unpack(bytes: Uint8Array, format: string, { width, height }: Size): Frame {
  if (!RGB_FORMATS.includes(format)) {
    return toPlanar(createFrame(rawFormat(YUV_LAYOUTS[format], width, height), bytes), YUV_LAYOUTS[format]);
  }
  const frame = frameFromPixels(bytes, width, height, 4, 8);
  if (format.startsWith("BGR")) frame.planes.reverse();
  return frame;
}

/** What a frame says of itself. It is read at once, since closing a `VideoFrame` clears it. */
function describer(input: Description & { rotation?: number }): (samples: Frame) => Frame {
  const { timestamp, duration, colorSpace, displayWidth = 0, displayHeight = 0, rotation = 0 } = input;
  const stated = colorSpace ? colourOf(colorSpace) : {};
  const [across, down] = rotation % 180 ? [displayHeight, displayWidth] : [displayWidth, displayHeight];
  return (samples) => {
    const aspect = ratio(across * samples.height, down * samples.width);
    return {
      ...samples,
      ...recoloured(samples, samples.rgb ? { primaries: stated.primaries, transfer: stated.transfer } : stated),
      sampleAspect: aspect?.numerator === aspect?.denominator ? undefined : aspect,
      timestamp,
      duration: duration ?? undefined,
    };
  };
}

async function copyOf(input: FrameInput, size: Size): Promise<Frame> {
  if ("planes" in input) return { ...copyFrame(input), ...recoloured(input) };
  const [describe, format] = [describer(input), input.format ?? "I420"];
  if ("data" in input) return describe(unpack(new Uint8Array(asBytes(input.data)), format, size));
  const options = copyOptions(input);
  const bytes = new Uint8Array(input.allocationSize(options));
  try {
    await input.copyTo(bytes, options);
  } catch (cause) {
    throw new ThimbleError("io", "cannot copy the frame's samples", { cause });
  }
  const frame = describe(unpack(bytes, options?.format ?? format, size));
  return options ? { ...frame, colour: SRGB_COLOUR } : frame;
}

/** A copy of a checked frame, of the configured size. The copying starts before this returns. */
export async function takeFrame(input: FrameInput, configured: Size): Promise<Frame> {
  const frame = await copyOf(input, sizeOf(input, configured));
  return new Reformatter().resample(frame, scaledFormat(frame, configured));
}
