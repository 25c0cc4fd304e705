// A frame as one of WebCodecs' own.
import { ThimbleError } from "../errors";
import type { Frame } from "../frame";
import { colourSpaceOf, effectiveColour, effectiveMatrix, exceedsSdr, isRgb } from "../pictures/colour-space";
import { FrameCopy, formatName } from "./frame-copy";

/** `VideoFrame` where the project's types have one. */
export type NativeVideoFrame = typeof globalThis extends { VideoFrame: { prototype: infer Native } } ? Native : unknown;

type ShownFrame = Frame & { timestamp: number; displayWidth: number; displayHeight: number };

function create(frame: ShownFrame, format: string, colorSpace?: VideoColorSpaceInit): VideoFrame {
  const copy = new FrameCopy(frame, { format, colorSpace: "srgb" });
  const bytes = new Uint8Array(copy.bytes);
  copy.writeTo(bytes);
  const { width: codedWidth, height: codedHeight, displayWidth, displayHeight, timestamp, duration } = frame;
  const init = { format, codedWidth, codedHeight, displayWidth, displayHeight, timestamp, duration, colorSpace };
  return new VideoFrame(bytes, { ...init, transfer: [bytes.buffer] } as VideoFrameBufferInit);
}

/** The samples as they are, where the browser has their format and colours. Otherwise sRGB pixels. */
export function videoFrameOf(frame: ShownFrame, sdr: boolean): VideoFrame {
  if (typeof VideoFrame === "undefined")
    throw new ThimbleError("unsupported", "there is no VideoFrame here; use toRgba");
  // A browser ignores a colour space that lacks a part.
  const {
    primaries = "bt709",
    transfer = "bt709",
    matrix,
    fullRange,
  } = colourSpaceOf({ ...effectiveColour(frame), matrix: effectiveMatrix(frame) });
  const isPlain =
    !frame.alpha && matrix && !isRgb(frame) && frame.chromaFormat !== 0 && frame.lumaDepth === frame.chromaDepth;
  try {
    if (isPlain && !(sdr && exceedsSdr(frame)))
      return create(frame, formatName(frame), { primaries, transfer, matrix, fullRange });
  } catch (error) {
    // Browsers differ in the formats that they take, and have no way to ask.
    if (!(error instanceof TypeError || error instanceof DOMException)) throw error;
  }
  return create(frame, frame.alpha ? "RGBA" : "RGBX");
}
