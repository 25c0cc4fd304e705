// The tags of an FLV file, in Adobe's form and in the enhanced one (Veovera's "Enhanced RTMP", version 2).
import type { ByteReader } from "../../io/byte-reader";
import { unsigned } from "../../io/bytes";

export const TagType = { Audio: 8, Video: 9, Script: 18 } as const;
const TAG_TYPES: number[] = Object.values(TagType);
const [HEADER_BYTES, FILE_HEADER_BYTES, SIZE_BYTES] = [11, 9, 4];
const IS_ENCRYPTED = 0x20;

export interface Tag {
  position: number;
  type: number;
  isEncrypted: boolean;
  /** In milliseconds. */
  time: number;
  data: Uint8Array;
}

function startsTag(bytes: Uint8Array, at: number): boolean {
  const isStreamZero = bytes[at + 8] === 0 && bytes[at + 9] === 0 && bytes[at + 10] === 0;
  return isStreamZero && TAG_TYPES.includes(bytes[at] & ~IS_ENCRYPTED);
}

/** Moves to the next tag whose size is repeated behind it. Returns whether there is one. */
async function findTag(reader: ByteReader): Promise<boolean> {
  for (reader.take(1); (await reader.peek(HEADER_BYTES)).length === HEADER_BYTES; ) {
    const bytes = reader.buffered;
    let at = 0;
    while (at + HEADER_BYTES <= bytes.length && !startsTag(bytes, at)) at++;
    reader.take(at);
    if (at + HEADER_BYTES > bytes.length) continue;
    const size = HEADER_BYTES + unsigned(reader.buffered.subarray(1, 4));
    if (unsigned((await reader.peek(size + SIZE_BYTES)).subarray(size)) === size) return true;
    reader.take(1);
  }
  return false;
}

/** Each tag is good until the next is asked for. `onDamage` is told what was wrong. */
export async function* tags(reader: ByteReader, onDamage: (message: string) => void): AsyncGenerator<Tag> {
  for (let head = await reader.peek(HEADER_BYTES); head.length > 0; head = await reader.peek(HEADER_BYTES)) {
    // A recorder that connects again writes another file header.
    if (String.fromCharCode(...head.subarray(0, 3)) === "FLV") await reader.read(FILE_HEADER_BYTES + SIZE_BYTES);
    else if (head.length < HEADER_BYTES) return onDamage("the FLV file is cut short");
    else if (!startsTag(head, 0)) {
      if (!(await findTag(reader))) return;
      onDamage("part of the FLV file is damaged, and was skipped");
    } else {
      const { position } = reader;
      const size = HEADER_BYTES + unsigned(head.subarray(1, 4));
      const bytes = await reader.peek(size);
      // A size that is repeated otherwise, with no tag after it, is damaged.
      const after = reader.buffered.subarray(size, size + SIZE_BYTES + HEADER_BYTES);
      const isWrong =
        after.length === SIZE_BYTES + HEADER_BYTES &&
        unsigned(after.subarray(0, SIZE_BYTES)) !== size &&
        !startsTag(after, SIZE_BYTES);
      if (bytes.length < size || isWrong) {
        const hasMore = await findTag(reader);
        onDamage(hasMore ? "part of the FLV file is damaged, and was skipped" : "the FLV file is cut short");
        if (hasMore) continue;
        return;
      }
      const time = bytes[7] * 2 ** 24 + unsigned(bytes.subarray(4, 7));
      const [type, isEncrypted] = [bytes[0] & ~IS_ENCRYPTED, (bytes[0] & IS_ENCRYPTED) !== 0];
      yield { position, type, isEncrypted, time, data: reader.take(size).subarray(HEADER_BYTES) };
      await reader.read(SIZE_BYTES);
    }
  }
}

/** What a video tag holds for one track. */
export interface VideoPart {
  id: number;
  codec: string;
  content: "configuration" | "frame" | "other";
  /** From decoding to showing, in milliseconds. */
  delay: number;
  data: Uint8Array;
}

const PacketType = { SequenceStart: 0, CodedFrames: 1, CodedFramesX: 3, Multitrack: 6, ModEx: 7 } as const;
const Multitrack = { OneTrack: 0, ManyCodecs: 2 } as const;
const IS_ENHANCED = 0x80;
const COMMAND_FRAME = 5;
/** Those from 12 on are a convention among streaming services and camera makers. */
const CODEC_IDS: Record<number, string> = {
  2: "H.263",
  4: "VP6",
  5: "VP6",
  7: "H.264 (AVC)",
  12: "hevc",
  13: "AV1",
  14: "vvc",
};
const FOUR_CCS: Map<string, string> = new Map(
  Object.entries({ hvc1: "hevc", vvc1: "vvc", avc1: "H.264 (AVC)", av01: "AV1", vp08: "VP8", vp09: "VP9" }),
);
const SOUND_FORMATS: Record<number, string> = {
  0: "PCM",
  2: "MPEG audio",
  3: "PCM",
  7: "G.711",
  8: "G.711",
  10: "AAC",
  11: "Speex",
};
const ENHANCED_SOUND = 9;

function codecAt(data: Uint8Array, at: number): string {
  const name = String.fromCharCode(...data.subarray(at, at + 4));
  return FOUR_CCS.get(name) ?? `of type ${JSON.stringify(name)}`;
}

export function soundCodec(data: Uint8Array): string {
  return data[0] >> 4 === ENHANCED_SOUND
    ? codecAt(data, 1)
    : (SOUND_FORMATS[data[0] >> 4] ?? `sound format ${data[0] >> 4}`);
}

function partOf(id: number, codec: string, packetType: number, data: Uint8Array, hasDelay: boolean): VideoPart {
  const isFrame = packetType === PacketType.CodedFrames || packetType === PacketType.CodedFramesX;
  const content = isFrame ? "frame" : packetType === PacketType.SequenceStart ? "configuration" : "other";
  const delay = hasDelay ? (unsigned(data.subarray(0, 3)) << 8) >> 8 : 0;
  return { id, codec, content, delay, data: data.subarray(hasDelay ? 3 : 0) };
}

export function* videoParts(data: Uint8Array): Generator<VideoPart> {
  if (data.length < 2 || ((data[0] >> 4) & 7) === COMMAND_FRAME) return;
  if (!(data[0] & IS_ENHANCED)) {
    yield partOf(0, CODEC_IDS[data[0] & 15] ?? `of FLV codec ${data[0] & 15}`, data[1], data.subarray(2), true);
    return;
  }
  let [packetType, at] = [data[0] & 15, 1];
  while (packetType === PacketType.ModEx && at < data.length) {
    at += data[at] === 0xff ? 4 + unsigned(data.subarray(at + 1, at + 3)) : 2 + data[at];
    packetType = data[at++] & 15;
  }
  if (packetType !== PacketType.Multitrack) {
    yield partOf(0, codecAt(data, at), packetType, data.subarray(at + 4), packetType === PacketType.CodedFrames);
    return;
  }
  const [layout, innerType] = [data[at] >> 4, data[at++] & 15];
  for (let codec = ""; at < data.length; ) {
    if (codec === "" || layout === Multitrack.ManyCodecs) [codec, at] = [codecAt(data, at), at + 4];
    const id = data[at++];
    const [start, size] =
      layout === Multitrack.OneTrack ? [at, data.length] : [at + 3, unsigned(data.subarray(at, at + 3))];
    at = start + size;
    yield partOf(id, codec, innerType, data.subarray(start, at), innerType === PacketType.CodedFrames);
  }
}
