// Frames for a module that takes rows.
import { type EncoderExports, Source } from "../abi";
import { bytesPerSample, copyFrame, copyPlane, type Frame, frameBytes, type Plane } from "../frame";
import type { ModuleInstance } from "../module/instance";
import { y4mHeader } from "../pictures/y4m";
import { concatenate } from "../stream/nal";

const BAND_LINES = 16;

/** The part of a 4:2:0 frame from luma line `top` on, with at most `lines` of them. */
function bandOf(frame: Frame, top: number, lines: number): Frame {
  const height = Math.min(lines, frame.height - top);
  const planes = frame.planes.map((plane, index): Plane => {
    const shift = index > 0 ? 1 : 0;
    return { ...plane, data: plane.data.subarray((top >> shift) * plane.stride), height: height >> shift };
  });
  return { ...frame, height, planes };
}

/** Gives the module a frame row by row, and returns all the bytes that came back. */
export function encodeByRows(instance: ModuleInstance<EncoderExports>, frame: Frame, key: boolean): Uint8Array {
  const { exports } = instance;
  const { y, cb, cr, lumaStride, chromaStride, rowHeight, rows } = instance.read(Source, exports.thimble_row_source());
  const pieces: Uint8Array[] = [];
  for (let row = 0; row < rows; row++) {
    for (const [index, plane] of bandOf(frame, row * rowHeight, rowHeight).planes.entries()) {
      const stride = index === 0 ? lumaStride : chromaStride;
      const data = instance.bytes([y, cb, cr][index], plane.height * stride);
      copyPlane(plane, { ...plane, data, stride }, bytesPerSample(frame));
    }
    const bytes = instance.check(exports.thimble_encode_row(row, key ? 1 : 0));
    pieces.push(instance.bytes(exports.thimble_output(), bytes).slice());
  }
  return concatenate(pieces);
}

/** Y4M as the module's command can take it from a pipe: each frame is a run of bands, each with its own three planes. */
export function* bandedY4m(frame: Frame, isFirst: boolean): Generator<Uint8Array> {
  yield new TextEncoder().encode(`${isFirst ? y4mHeader(frame).replace("\n", " XBANDS=1\n") : ""}FRAME\n`);
  for (let top = 0; top < frame.height; top += BAND_LINES) {
    const band = bandOf(frame, top, BAND_LINES);
    const bytes = new Uint8Array(frameBytes(band));
    copyFrame(band, bytes);
    yield bytes;
  }
}
