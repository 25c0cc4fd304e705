import { encode } from "fast-png";
import { bytesPerSample, type Frame } from "../frame";
import { writeRgb } from "./rgb";

/** A frame as an RGB or RGBA PNG, of 16 bits when the frame is deeper than 8. */
export function encodePng(frame: Frame): Uint8Array {
  const { width, height } = frame;
  const depth = bytesPerSample(frame) === 2 ? 16 : 8;
  const channels = frame.alpha ? 4 : 3;
  const data = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  writeRgb(frame, data, channels, 2 ** depth - 1);
  return encode({ width, height, data, depth, channels });
}
