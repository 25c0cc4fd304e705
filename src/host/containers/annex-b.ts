import { ThimbleError } from "../errors";
import type { ByteReader } from "../io/byte-reader";
import { type Codec, nextNal } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";
import { otherCodec, type Video } from "./video";

/** A live stream that is joined late has its first parameter sets well within this. */
const MAX_SEARCH_BYTES = 64 << 20;
/** What comes before the first sequence parameter set is kept for the decoder up to this size. */
const MAX_KEPT_BYTES = 1 << 20;
const SIGNATURE_BYTES = 6;
const AVC_PROFILES = [44, 66, 77, 88, 100, 110, 122, 244];

/** The codec whose sequence header starts at `at`. Their first bytes cannot be taken for each other. */
function codecAt(bytes: Uint8Array, at: number): string | undefined {
  const [first, second, third] = bytes.subarray(at);
  if (first === 0x42 && second === 0x01) return "hevc";
  if (first < 56 && second === 0x79) return "vvc";
  if ((first & 0x9f) === 7 && AVC_PROFILES.includes(second) && (third & 3) === 0) return "H.264 (AVC)";
  if (at > 4) return undefined;
  return { 179: "MPEG-2", 176: "MPEG-4 part 2" }[first];
}

/** Whether the input starts with a 4-byte length and then a parameter set or a delimiter. */
function isLengthPrefixed(head: Uint8Array): boolean {
  const length = (head[2] << 8) | head[3];
  const isHevc = [0x40, 0x42, 0x46].includes(head[4]) && head[5] === 0x01;
  const isVvc = head[4] === 0 && [0x71, 0x79, 0xa1].includes(head[5]);
  return head[0] === 0 && head[1] === 0 && length > 1 && (isHevc || isVvc);
}

/** The codec of the first sequence header that starts at or after `from`: one of ours, or another's name. */
export function codecIn(bytes: Uint8Array, from: number = 0): string | undefined {
  for (let at = nextNal(bytes, from); at >= 0 && at + 3 <= bytes.length; at = nextNal(bytes, at)) {
    const codec = codecAt(bytes, at);
    if (codec) return codec;
  }
  return undefined;
}

export function ownCodec(name: string): Codec {
  if (name === "hevc" || name === "vvc") return name;
  throw otherCodec(name);
}

async function findCodec(reader: ByteReader): Promise<Codec> {
  if (isLengthPrefixed(await reader.peek(SIGNATURE_BYTES))) {
    throw new ThimbleError(
      "unsupported",
      "the input's NAL units have length prefixes; outside a container they need Annex B start codes",
    );
  }
  let from = 0;
  do {
    if (from > MAX_KEPT_BYTES) from -= reader.take(from - MAX_KEPT_BYTES / 2).length;
    const codec = codecIn(reader.buffered, from);
    if (codec) return ownCodec(codec);
    from = Math.max(0, reader.buffered.length - SIGNATURE_BYTES);
  } while (reader.position < MAX_SEARCH_BYTES && (await reader.readMore()));
  throw new ThimbleError(
    "unsupported",
    "the input is not HEVC, VVC or DSC: it is in no known container, and holds no sequence parameter set",
  );
}

async function* packets(reader: ByteReader): AsyncGenerator<Packet> {
  for await (const data of reader.chunks()) yield { data, ends: reader.size === undefined ? "pause" : undefined };
}

export async function readAnnexB(reader: ByteReader): Promise<Video> {
  return { container: "Annex B", codec: await findCodec(reader), packets: packets(reader) };
}
