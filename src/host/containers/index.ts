import { ThimbleError } from "../errors";
import type { ByteReader } from "../io/byte-reader";
import { readAnnexB } from "./annex-b";
import type { Video, Warn } from "./video";

export type { Video } from "./video";

/** Formats that people may bring and that we do not read, by how they start. */
const FOREIGN: [RegExp, string][] = [
  [/^YUV4MPEG2/, "uncompressed Y4M video"],
  [/^\x89PNG/, "a PNG picture"],
  [/^P[1-6]\s/, "a PPM picture"],
  [/^\xff\xd8\xff/, "a JPEG picture"],
  [/^GIF8/, "a GIF picture"],
  [/^RIFF....WEBP/s, "a WebP picture"],
  [/^RIFF....AVI /s, "an AVI file"],
  [/^RIFF....WAVE/s, "a WAV sound"],
  [/^DKIF....VP80/s, "VP8 video"],
  [/^DKIF....VP90/s, "VP9 video"],
  [/^DKIF....AV01/s, "AV1 video"],
  [/^FLV/, "an FLV file"],
  [/^OggS/, "an Ogg file"],
  [/^\0\0[^\0]\xba/, "an MPEG program stream"],
];

const HEAD_BYTES = 16;
const MATROSKA_MAGIC = "\x1a\x45\xdf\xa3";
const FIRST_BOXES = ["ftyp", "moov", "mdat", "free", "skip", "wide", "styp", "moof", "sidx"];

/** Finds the video in an input by its content. A container's library is loaded only when that container comes. */
export async function readVideo(reader: ByteReader, warn: Warn = () => {}): Promise<Video> {
  const head = String.fromCharCode(...(await reader.peek(HEAD_BYTES)));
  if (head === "") throw new ThimbleError("damaged", "the input is empty");
  if (FIRST_BOXES.includes(head.slice(4, 8))) return (await import("./isobmff")).readIsobmff(reader, warn);
  if (head.startsWith(MATROSKA_MAGIC)) return (await import("./matroska")).readMatroska(reader, warn);
  const foreign = FOREIGN.find(([pattern]) => pattern.test(head));
  if (foreign) throw new ThimbleError("unsupported", `the input is ${foreign[1]}; Thimble decodes HEVC, VVC and DSC`);
  if (!/^\0\0\0?[^\0]/.test(head) || head[4] === "G") {
    const transport = await (await import("./mpeg-ts")).readTransportStream(reader, warn);
    if (transport) return transport;
  }
  return readAnnexB(reader);
}
