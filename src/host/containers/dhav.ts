// The `.dav` files of Dahua's recorders: each frame in Annex B, between a header and a trailer.
import { ThimbleError } from "../errors";
import type { ByteReader } from "../io/byte-reader";
import { indexOfText, viewOf } from "../io/bytes";
import { type Codec, MAX_UNIT_BYTES } from "../stream/nal";
import { CodecWatch, codecIn } from "./annex-b";
import { chooseVideo, isChosen, OtherTracks, UNKNOWN_CODEC } from "./tracks";
import { type Piece, type Recording, readRecording } from "./unindexed";
import type { Reading, Track, Video, Warn } from "./video";

const MAGIC = "DHAV";
const [HEADER_BYTES, TRAILER_BYTES] = [24, 8];
const FrameType = { Audio: 0xf0, Bidirectional: 0xfe, Predicted: 0xfc, Key: 0xfd } as const;
const VIDEO_TYPES: number[] = [FrameType.Key, FrameType.Predicted, FrameType.Bidirectional];
const MAX_SEARCH_BYTES = 16 << 20;

interface DhavFrame {
  position: number;
  type: number;
  channel: number;
  /** In milliseconds. */
  time: number;
  data: Uint8Array;
}

/** Where a frame's header starts, at or after `from`; or -1. */
function findDhav(bytes: Uint8Array, from: number): number {
  let at = indexOfText(bytes, MAGIC, from);
  while (at >= 0 && !(bytes[at + 4] >= FrameType.Audio && bytes[at + 15] < MAX_UNIT_BYTES >> 24))
    at = indexOfText(bytes, MAGIC, at + 1);
  return at;
}

async function* frames(reader: ByteReader, warn: Warn): AsyncGenerator<DhavFrame> {
  while ((await reader.peek(HEADER_BYTES)).length === HEADER_BYTES) {
    const at = findDhav(reader.buffered, 0);
    if (at !== 0) {
      reader.take(at > 0 ? at : reader.buffered.length - HEADER_BYTES + 1);
      continue;
    }
    const size = viewOf(reader.buffered).getUint32(12, true);
    const bytes = await reader.peek(Math.max(size, HEADER_BYTES));
    const isWhole = bytes.length === size && indexOfText(bytes.subarray(-TRAILER_BYTES), "dhav", 0) === 0;
    if (!isWhole) {
      warn(new ThimbleError("damaged", "a frame of the DHAV file is damaged or cut short, and was skipped"));
      reader.take(MAGIC.length);
      continue;
    }
    const [type, channel, time] = [bytes[4], bytes[6], viewOf(bytes).getUint16(20, true)];
    yield {
      position: reader.position,
      type,
      channel,
      time,
      data: reader.take(size).subarray(HEADER_BYTES + bytes[22], -TRAILER_BYTES),
    };
  }
}

/** The reader does not move. */
async function searchVideos(reader: ByteReader, choice: Reading): Promise<Track[]> {
  const videos = new Map<number, Track>();
  for await (const { type, channel, data } of frames(reader.lookAhead(MAX_SEARCH_BYTES), () => {})) {
    const codec = type === FrameType.Key && codecIn(data);
    if (!codec) continue;
    const video: Track = { id: channel, kind: "video", codec };
    videos.set(channel, video);
    if (isChosen(video, choice)) break;
  }
  return [...videos.values()];
}

async function* pieces(
  reader: ByteReader,
  { id, codec }: { id: number; codec: Codec },
  others: OtherTracks,
  warn: Warn = () => {},
): AsyncGenerator<Piece<undefined>> {
  const watch = new CodecWatch(codec, warn);
  for await (const { position, type, channel, time, data } of frames(reader, warn)) {
    if (type === FrameType.Audio) others.leaveOut({ id: channel, kind: "audio", codec: UNKNOWN_CODEC });
    if (!VIDEO_TYPES.includes(type)) continue;
    if (channel !== id) {
      const found = type === FrameType.Key && codecIn(data);
      if (found) others.leaveOut({ id: channel, kind: "video", codec: found });
      continue;
    }
    if (type === FrameType.Key) watch.check(data);
    if (watch.isOurs) yield { data, start: { position, state: undefined, stamps: { shown: time } }, ends: "unit" };
  }
}

export async function readDhav(reader: ByteReader, reading: Reading): Promise<Video> {
  const video = chooseVideo(await searchVideos(reader, reading), reading, "the DHAV file");
  const others = new OtherTracks(reading);
  const recording: Recording<undefined> = {
    codec: video.codec,
    clock: { rate: 1000, wrap: 2 ** 16 },
    // Its clock wraps every minute.
    startsAnywhere: false,
    pieces: (from: ByteReader, _: undefined, warn?: Warn) => pieces(from, video, others, warn),
  };
  return readRecording(recording, reader, undefined, reading.warn, { container: "DHAV", otherTracks: others.list });
}
