import { convertIndexedToRgb, type DecodedPng, decode, encode } from "fast-png";
import { messageOf, ThimbleError } from "../errors";
import { bytesPerSample, type Frame } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { checkPictureSize } from "./raw";
import { frameFromPixels, writeRgb } from "./rgb";

const HEADER_BYTES = 24;
/** Above the largest picture, stored without compression at 16 bits with alpha. */
const MAX_FILE_BYTES = 300 << 20;

/** A frame as an RGB PNG, of 16 bits when the frame is deeper than 8. */
export function encodePng(frame: Frame): Uint8Array {
  const { width, height } = frame;
  const depth = bytesPerSample(frame) === 2 ? 16 : 8;
  const data = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * 3);
  writeRgb(frame, data, 3, 2 ** depth - 1);
  return encode({ width, height, data, depth, channels: 3 });
}

/** Grey of 1, 2 or 4 bits, several pixels to a byte, as bytes. */
function widenGrey({ data, width, height, depth }: DecodedPng): Uint8Array {
  const rowBytes = Math.ceil((width * depth) / 8);
  const peak = (1 << depth) - 1;
  return Uint8Array.from({ length: width * height }, (_, at: number) => {
    const bit = (at % width) * depth;
    return (((data[Math.floor(at / width) * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & peak) * 255) / peak;
  });
}

function toFrame(png: DecodedPng): Frame {
  const { width, height, palette, channels, depth } = png;
  if (palette && channels === 1) return frameFromPixels(convertIndexedToRgb(png), width, height, palette[0].length, 8);
  if (depth < 8) return frameFromPixels(widenGrey(png), width, height, 1, 8);
  return frameFromPixels(png.data, width, height, channels, depth);
}

export async function* readPng(reader: ByteReader): AsyncGenerator<Frame> {
  const head = await reader.peek(HEADER_BYTES);
  if (head.length < HEADER_BYTES) throw new ThimbleError("damaged", "the PNG header is cut short");
  const header = new DataView(head.buffer, head.byteOffset);
  checkPictureSize(header.getUint32(16), header.getUint32(20), "the PNG header");
  const bytes = await reader.read(MAX_FILE_BYTES);
  let frame: Frame;
  try {
    frame = toFrame(decode(bytes, { checkCrc: true }));
  } catch (cause) {
    throw new ThimbleError("damaged", `the PNG file is damaged: ${messageOf(cause)}`, { cause });
  }
  yield frame;
}
