// The chunk of a PNG file that says what its samples mean.
import { deflateSync, gzipSync } from "node:zlib";
import type { FrameFormat } from "../frame";
import { BT709, BT2020, isHdr, SRGB, UNSPECIFIED } from "./colour-space";
import { isRgbProfile } from "./icc";

/** The signature and `IHDR`. */
const HEAD_BYTES = 33;
const RGB_MATRIX = 0;
const FULL_RANGE = 1;

/** Node has zlib's CRC-32 by name only from 20.15 on. Gzip's trailer starts with it. */
export function crc32(bytes: Uint8Array): number {
  const zipped = gzipSync(bytes, { level: 0 });
  return zipped.readUInt32LE(zipped.length - 8);
}

export function chunk(type: string, body: Uint8Array): Uint8Array {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), body, Buffer.alloc(4)]);
  bytes.writeUInt32BE(body.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** Undefined when the frame does not say. Readers put `cICP` above `iCCP`, so a profile goes alone. */
function colourChunk({ colour, iccProfile }: FrameFormat): Uint8Array | undefined {
  if (iccProfile && isRgbProfile(iccProfile) && !isHdr(colour)) {
    return chunk("iCCP", Buffer.concat([Buffer.from("ICC profile\0\0"), deflateSync(iccProfile)]));
  }
  const [primaries, transfer] = [colour.primaries, colour.transfer].map((code) => (code === UNSPECIFIED ? 0 : code));
  if (!primaries && !transfer) return undefined;
  const codes = [primaries || (isHdr(colour) ? BT2020 : BT709), transfer || SRGB, RGB_MATRIX, FULL_RANGE];
  return chunk("cICP", Uint8Array.from(codes));
}

export function withColourChunk(png: Uint8Array, format: FrameFormat): Uint8Array[] {
  const colour = colourChunk(format);
  return colour ? [png.subarray(0, HEAD_BYTES), colour, png.subarray(HEAD_BYTES)] : [png];
}
