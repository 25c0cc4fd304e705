// The kinds of frame that `Encoder.encode` takes.
import { ThimbleError } from "../errors";
import { bytesPerSample, copyFrame, createFrame, type Frame, frameBytes, planeSizes } from "../frame";
import { asBytes } from "../io/byte-reader";
import { frameFromPixels } from "../pictures/rgb";
import { type RawLayout, rawFormat, toPlanar } from "./raw-formats";

interface Timing {
  /** In microseconds. */
  timestamp?: number;
  duration?: number | null;
}

/** The bytes of a frame of the configured size, with no gaps between rows or planes. */
export interface PackedFrame extends Timing {
  /** `I420`, the default, or `I420P10`, `NV12`, `P010`, `RGBA`, `RGBX`, `BGRA` or `BGRX`. */
  format?: string | null;
  data: ArrayBufferLike | ArrayBufferView;
}

/** WebCodecs' `VideoFrame`, as far as it is read. */
interface CopyableFrame extends Timing {
  format: string | null;
  visibleRect?: { width: number; height: number } | null;
  allocationSize(): number;
  copyTo(destination: Uint8Array<ArrayBuffer>): unknown;
}

export type FrameInput = Frame | PackedFrame | CopyableFrame;

interface Size {
  width: number;
  height: number;
}

const YUV_LAYOUTS: Record<string, RawLayout> = { I420: "i420", I420P10: "i010", NV12: "nv12", P010: "p010" };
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

/** Throws a `TypeError` unless the input is a whole frame of this size. */
export function checkFrame(input: FrameInput, size: Size): void {
  const frame = Object(input);
  const { width = size.width, height = size.height } = frame.visibleRect ?? frame;
  if (width !== size.width || height !== size.height) {
    throw new TypeError(
      `the frame is ${width}x${height}, and the encoder is configured for ${size.width}x${size.height}`,
    );
  }
  if (frame.planes) checkPlanes(frame);
  else checkBytes(frame, size);
}

function checkBytes(frame: Partial<PackedFrame & CopyableFrame>, size: Size): void {
  if (!frame.data && typeof frame.copyTo !== "function") throw new TypeError("frame must have planes, data or copyTo");
  const [has, needs] = [frame.data?.byteLength ?? frame.allocationSize?.(), packedBytes(frame.format ?? "I420", size)];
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

/** A copy of a checked frame. The copying starts before this returns. */
export async function takeFrame(input: FrameInput, size: Size): Promise<Frame> {
  if ("planes" in input) return copyFrame(input);
  const [format, timing] = [
    input.format ?? "I420",
    { timestamp: input.timestamp, duration: input.duration ?? undefined },
  ];
  if ("data" in input) return { ...unpack(new Uint8Array(asBytes(input.data)), format, size), ...timing };
  const bytes = new Uint8Array(input.allocationSize());
  try {
    await input.copyTo(bytes);
  } catch (cause) {
    throw new ThimbleError("io", "cannot copy the frame's samples", { cause });
  }
  return { ...unpack(bytes, format, size), ...timing };
}
