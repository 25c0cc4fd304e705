// Tells an input's format by its content, also behind junk or a vendor's header.
import { ThimbleError } from "../errors";
import type { ByteReader } from "../io/byte-reader";
import { indexOfText, textAt } from "../io/bytes";
import { type Codec, startsWithStartCode } from "../stream/nal";
import { findSequenceHeader } from "./annex-b";
import { findProgramStream } from "./mpeg/packs";
import { findTransportStream, SIGNATURE_BYTES } from "./mpeg/transport-packets";
import { ownCodec } from "./tracks";

export type Format = "isobmff" | "matroska" | "flv" | "dhav" | "transport" | "program" | Codec;

/** Formats that people may bring and that we do not read, by how they start. */
const FOREIGN: [RegExp, string][] = [
  [/^YUV4MPEG2/, "uncompressed Y4M video"],
  [/^\x89PNG/, "a PNG picture"],
  [/^P[1-6]\s+[\d#]/, "a PPM picture"],
  [/^\xff\xd8\xff/, "a JPEG picture"],
  [/^GIF8/, "a GIF picture"],
  [/^RIFF....WEBP/s, "a WebP picture"],
  [/^RIFF....AVI /s, "an AVI file"],
  [/^RIFF....WAVE/s, "a WAV sound"],
  [/^DKIF....VP80/s, "VP8 video"],
  [/^DKIF....VP90/s, "VP9 video"],
  [/^DKIF....AV01/s, "AV1 video"],
  [/^DKIF/, "an IVF file"],
  [/^OggS/, "an Ogg file"],
  [/^0&\xb2u\x8ef\xcf/, "an ASF file"],
  [/^\xb7\xd8\0 7I\xda/, "a WTV file"],
  [/^..\+4.{4}\r/s, "an MXF file"],
  [/^nut\/multimedia/, "a NUT file"],
  [/^\.RMF/, "a RealMedia file"],
  [/^#EXTM3U/, "a playlist, which only names its video's files"],
  [/^(#!rtpplay|\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|M<\xb2\xa1|\n\r\r\n)/, "a capture of network packets"],
  [/^(PK..[^\0]\0.{2}[\0\b]\0|7z\xbc\xaf|Rar!)/s, "an archive"],
];

const HEAD_BYTES = 16;
/** A delimiter and a video parameter set fit in this. */
const CLEAN_START_BYTES = 128;
const MATROSKA_MAGIC = "\x1a\x45\xdf\xa3";
/** The containers that say at their start what they are. */
const HEADS: [pattern: RegExp, format: Format, name: string][] = [
  [/^.{4}(ftyp|moov|mdat|free|skip|wide|styp|moof|sidx|emsg|prft|pnot|uuid|junk)/s, "isobmff", "an MP4 or HEIF file"],
  [new RegExp(`^${MATROSKA_MAGIC}`), "matroska", "a Matroska file"],
  [/^FLV..\0\0\0\t/s, "flv", "an FLV file"],
  [/^\0\0[^\0]\xba/, "program", "a program stream"],
];
/** A live stream that is joined late has its first parameter sets well within this. */
const MAX_SEARCH_BYTES = 64 << 20;
/** What comes before the first sequence parameter set is kept for the decoder up to this size. */
const MAX_KEPT_BYTES = 1 << 20;
/** More than any signature spans, a program stream's longest packet included. */
const OVERLAP_BYTES = 1 << 17;
/** Four given bytes come by chance once in 4 GB, so a stretch with this many is a pattern, and no container. */
const MAX_FALSE_MAGICS = 64;

function findMatch(bytes: Uint8Array, from: number, magic: string, pattern: RegExp): number {
  for (let at = indexOfText(bytes, magic, from), tries = 0; at >= 0 && tries < MAX_FALSE_MAGICS; tries++) {
    if (pattern.test(textAt(bytes, at, 3 * HEAD_BYTES))) return at;
    at = indexOfText(bytes, magic, at + 1);
  }
  return -1;
}

/** Each gives the position at which its container starts, or -1. */
const FINDERS: [Format, (bytes: Uint8Array, from: number) => number][] = [
  ["transport", findTransportStream],
  ["program", findProgramStream],
  ["flv", (bytes, from) => findMatch(bytes, from, "FLV\x01", /^.{5}\0\0\0\t/s)],
  ["dhav", (bytes, from) => findMatch(bytes, from, "DHAV", /^.{4}[\xf0-\xff].{10}\0/s)],
  ["matroska", (bytes, from) => findMatch(bytes, from, MATROSKA_MAGIC, /matroska|webm/)],
  ["isobmff", (bytes, from) => Math.max(-1, findMatch(bytes, from + 4, "ftyp", /^ftyp[ -~]{4}/) - 4)],
];

/** Whether the input starts with a 4-byte length and then a parameter set or a delimiter. */
function isLengthPrefixed(head: Uint8Array): boolean {
  const length = (head[2] << 8) | head[3];
  const isHevc = [0x40, 0x42, 0x46].includes(head[4]) && head[5] === 0x01;
  const isVvc = head[4] === 0 && [0x71, 0x79, 0xa1].includes(head[5]);
  return head[0] === 0 && head[1] === 0 && length > 1 && (isHevc || isVvc);
}

function formatByHead(bytes: Uint8Array): Format | undefined {
  const head = textAt(bytes, 0, HEAD_BYTES);
  if (head === "") throw new ThimbleError("damaged", "the input is empty");
  const container = HEADS.find(([pattern]) => pattern.test(head));
  if (container) return container[1];
  const foreign = FOREIGN.find(([pattern]) => pattern.test(head));
  if (foreign) throw new ThimbleError("unsupported", `the input is ${foreign[1]}; Thimble decodes HEVC, VVC and DSC`);
  if (!isLengthPrefixed(bytes)) return undefined;
  throw new ThimbleError(
    "unsupported",
    "the input's NAL units have length prefixes; outside a container they need Annex B start codes",
  );
}

/** What an input is, if its first bytes say so beyond doubt. The reader does not move. */
export async function nameByHead(reader: ByteReader): Promise<string | undefined> {
  const bytes = await reader.peek(HEAD_BYTES);
  const head = textAt(bytes, 0, HEAD_BYTES);
  const container = HEADS.find(([pattern]) => pattern.test(head));
  if (container) return container[2];
  if (/^DSCF/.test(head)) return "a DSC picture";
  const start = reader.buffered.subarray(0, 2 * SIGNATURE_BYTES);
  if (findTransportStream(start, 0) >= 0) return "a transport stream";
  if (startsWithStartCode(bytes) && findSequenceHeader(start.subarray(0, CLEAN_START_BYTES), 0, false))
    return "coded video";
  return FOREIGN.find(([pattern]) => pattern.test(head))?.[1];
}

function firstContainer(bytes: Uint8Array, from: number): { format: Format; at: number } | undefined {
  const found = FINDERS.map(([format, find]) => ({ format, at: find(bytes, from) })).filter(({ at }) => at >= 0);
  return found.sort((a, b) => a.at - b.at)[0];
}

/** Leaves the reader at the container's start, or for packets and bare streams somewhere before it. */
export async function identify(reader: ByteReader): Promise<Format> {
  const head = await reader.peek(HEAD_BYTES);
  const named = formatByHead(head);
  if (named) return named;
  // A PES packet starts with a start code too, and Blu-ray's time code can look like one.
  const startsWithUnit = startsWithStartCode(head) && head[head.indexOf(1) + 1] < 0x80 && textAt(head, 4, 1) !== "G";
  for (let from = 0, isLast = false; !isLast && reader.position < MAX_SEARCH_BYTES; ) {
    const sequence = findSequenceHeader(reader.buffered, from, false);
    // A live feed that starts cleanly is not kept waiting.
    const startsCleanly = startsWithUnit && sequence !== undefined && sequence.at < CLEAN_START_BYTES;
    if (sequence && !startsCleanly) await reader.peek(sequence.at + (reader.size ? OVERLAP_BYTES : SIGNATURE_BYTES));
    const container = firstContainer(reader.buffered, Math.max(0, from - OVERLAP_BYTES));
    // Packets may follow the header that one of them holds; a file's first box or tag may not.
    const isPacked = container?.format === "transport" || container?.format === "program";
    if (container && (!sequence || container.at < sequence.at || (isPacked && !startsCleanly))) {
      if (!isPacked) reader.take(container.at);
      return container.format;
    }
    if (sequence) return ownCodec(sequence.codec);
    if (reader.buffered.length > MAX_KEPT_BYTES) reader.take(reader.buffered.length - MAX_KEPT_BYTES / 2);
    const searched = reader.buffered.length;
    from = Math.max(0, searched - HEAD_BYTES);
    // The overlap must not be searched again for every few bytes; but a live feed must not be kept waiting for long.
    const step = reader.size === undefined ? searched >> 4 : searched;
    isLast = (await reader.peek(searched + 1 + step)).length === searched;
  }
  throw new ThimbleError(
    "unsupported",
    "the input is not HEVC, VVC or DSC: it is in no known container, and holds no sequence parameter set",
  );
}
