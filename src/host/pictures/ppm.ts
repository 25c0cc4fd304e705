import { ThimbleError } from "../errors";
import type { Frame } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { checkPictureSize } from "./raw";
import { frameFromPixels, writeRgb } from "./rgb";

const MAX_HEADER_BYTES = 4096;
const GAP = String.raw`(?:\s|#[^\n]*\n)+`;
const HEADER = new RegExp(String.raw`^\s*P([56])${GAP}(\d+)${GAP}(\d+)${GAP}(\d+)\s`);

/** PPM's two-byte samples are big-endian. */
function swapBytes(samples: Uint16Array): Uint16Array {
  for (let at = 0; at < samples.length; at++) samples[at] = (samples[at] << 8) | (samples[at] >> 8);
  return samples;
}

/** A frame as the header and the samples of a binary PPM, at the frame's own depth. */
export function encodePpm(frame: Frame): Uint8Array[] {
  const peak = 2 ** frame.lumaDepth - 1;
  const pixels = new (peak > 255 ? Uint16Array : Uint8Array)(frame.width * frame.height * 3);
  writeRgb(frame, pixels, 3, peak);
  if (pixels instanceof Uint16Array) swapBytes(pixels);
  return [new TextEncoder().encode(`P6\n${frame.width} ${frame.height}\n${peak}\n`), new Uint8Array(pixels.buffer)];
}

async function readOne(reader: ByteReader): Promise<Frame> {
  const header = HEADER.exec(String.fromCharCode(...(await reader.peek(MAX_HEADER_BYTES))));
  if (!header) throw new ThimbleError("damaged", "the PPM header is not that of a binary file (P5 or P6)");
  const [kind, width, height, peak] = header.slice(1).map(Number);
  checkPictureSize(width, height, "the PPM header");
  if (peak < 1 || peak > 65535) throw new ThimbleError("damaged", `the PPM header gives a largest value of ${peak}`);
  reader.take(header[0].length);
  const channels = kind === 6 ? 3 : 1;
  const bytes = new Uint8Array(width * height * channels * (peak > 255 ? 2 : 1));
  const count = await reader.readInto(bytes);
  if (count < bytes.length) {
    throw new ThimbleError("damaged", `the PPM picture is cut short: it has ${count} of ${bytes.length} bytes`);
  }
  const pixels = peak > 255 ? swapBytes(new Uint16Array(bytes.buffer)) : bytes;
  const depth = Math.max(8, 32 - Math.clz32(peak));
  const scale = (2 ** depth - 1) / peak;
  if (peak !== 255 && peak !== 65535) {
    for (let at = 0; at < pixels.length; at++) pixels[at] = Math.min(pixels[at], peak) * scale + 0.5;
  }
  return frameFromPixels(pixels, width, height, channels, depth);
}

/** The pictures of a binary PPM or PGM file, which may hold several. */
export async function* readPpm(reader: ByteReader): AsyncGenerator<Frame> {
  do yield await readOne(reader);
  while ((await reader.peek(MAX_HEADER_BYTES)).some((byte) => byte > 32));
}
