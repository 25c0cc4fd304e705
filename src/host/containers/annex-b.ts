import type { ByteReader } from "../io/byte-reader";
import { type Codec, nextNal } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";
import { changeOfCodec } from "./tracks";
import type { Video, Warn } from "./video";

const AVC_PROFILES = [44, 66, 77, 88, 100, 110, 122, 244];
const AVC_DELIMITER = 9;
/** By the start codes of their sequence headers, and then of headers that each of their pictures has. */
const OLDER_SEQUENCES: Record<number, string> = { 179: "MPEG-2", 176: "MPEG-4 part 2" };
const OLDER_PICTURES: Record<number, string> = { ...OLDER_SEQUENCES, 181: "MPEG-2", 182: "MPEG-4 part 2" };

/** The codec whose sequence header starts at `at`. Their first bytes cannot be taken for each other. */
function codecAt(bytes: Uint8Array, at: number, isVideo: boolean): string | undefined {
  const [first, second, third] = [bytes[at], bytes[at + 1], bytes[at + 2]];
  if (first === 0x42 && second === 0x01) return "hevc";
  if (first < 56 && second === 0x79) return "vvc";
  if ((first & 0x9f) === 7 && AVC_PROFILES.includes(second) && (third & 3) === 0) return "H.264 (AVC)";
  if (isVideo) return first === AVC_DELIMITER && (second & 0x1f) === 0x10 ? "H.264 (AVC)" : OLDER_PICTURES[first];
  return at <= 4 ? OLDER_SEQUENCES[first] : undefined;
}

/**
 * The first sequence header that starts at or after `from`: its codec, ours or another's name, and its position.
 * With `isVideo`, the bytes are known to be a video's, so less is needed to tell its codec.
 */
export function findSequenceHeader(
  bytes: Uint8Array,
  from: number,
  isVideo: boolean,
): { codec: string; at: number } | undefined {
  for (let at = nextNal(bytes, from); at >= 0 && at + 3 <= bytes.length; at = nextNal(bytes, at)) {
    const codec = codecAt(bytes, at, isVideo);
    if (codec) return { codec, at };
  }
  return undefined;
}

/** The codec of a piece of video, if the piece shows it. */
export function codecIn(video: Uint8Array): string | undefined {
  return findSequenceHeader(video, 0, true)?.codec;
}

/** Tells which pieces of a video that may change its codec are still ours. */
export class CodecWatch {
  isOurs: boolean = true;

  constructor(
    private readonly codec: Codec,
    private readonly warn: Warn,
  ) {}

  /** Takes a piece in which a sequence may start. */
  check(piece: Uint8Array): boolean {
    const found = codecIn(piece);
    if (found && found !== this.codec && this.isOurs) this.warn(changeOfCodec(found));
    if (found) this.isOurs = found === this.codec;
    return this.isOurs;
  }
}

function otherCodecIn(bytes: Uint8Array, codec: Codec): string | undefined {
  let found = findSequenceHeader(bytes, 5, false);
  while (found?.codec === codec) found = findSequenceHeader(bytes, found.at, false);
  return found?.codec;
}

async function* packets(reader: ByteReader, codec: Codec, warn: Warn): AsyncGenerator<Packet> {
  let other: string | undefined;
  for await (const data of reader.chunks()) {
    yield { data, ends: reader.size === undefined ? "pause" : undefined };
    if (other) continue;
    // Its units can pass for those of an upper layer, which the decoder skips.
    other = otherCodecIn(data, codec);
    if (other) warn(changeOfCodec(other));
  }
}

export function readAnnexB(reader: ByteReader, codec: Codec, warn: Warn): Video {
  return { container: "Annex B", codec, packets: packets(reader, codec, warn), otherTracks: [] };
}
