// MPEG program streams, as camera recorders save them.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import type { Codec } from "../../stream/nal";
import { CodecWatch } from "../annex-b";
import { chooseVideo, isChosen, isOwnCodec, OtherTracks, UNKNOWN_CODEC } from "../tracks";
import { type Piece, type Recording, readRecording } from "../unindexed";
import type { Reading, Track, Video, Warn } from "../video";
import { MAX_SEARCH_BYTES } from "./choose-programme";
import { type PesPacket, pesPackets } from "./packs";
import { isVideoId, parsePackedHeader, SYSTEM_CLOCK } from "./pes";
import { Sighting } from "./sighting";
import { listingOf } from "./stream-types";

const STREAM_MAP = 0xbc;
/** GB/T 28181's types, which surveillance recorders use. */
const RECORDER_AUDIO: Record<number, string> = { 144: "G.711", 145: "G.711", 146: "G.722", 147: "G.723", 153: "G.729" };

/** The streams that a program stream map lists: H.222.0, 2.5.4. */
function* mappedTracks(map: Uint8Array): Generator<Track> {
  const lengthAt = (at: number): number => (map[at] << 8) | map[at + 1];
  const first = 12 + lengthAt(8);
  const end = Math.min(map.length, first + lengthAt(first - 2));
  for (let at = first; at + 4 <= end; at += 4 + lengthAt(at + 2)) {
    const [type, id] = [map[at], map[at + 1]];
    yield RECORDER_AUDIO[type]
      ? { id, kind: "audio", codec: RECORDER_AUDIO[type] }
      : { id, ...listingOf(type, new Uint8Array()) };
  }
}

/** Keeps the list of streams. */
class Streams {
  private readonly mapped: Map<number, Track> = new Map();
  private readonly sightings: Map<number, Sighting> = new Map();
  private readonly sounds: Set<number> = new Set();

  add({ streamId, bytes }: PesPacket): void {
    if (streamId === STREAM_MAP) for (const track of mappedTracks(bytes)) this.mapped.set(track.id, track);
    if (streamId >> 5 === 6) this.sounds.add(streamId);
    if (!isVideoId(streamId)) return;
    if (!this.sightings.has(streamId)) this.sightings.set(streamId, new Sighting());
    const header = parsePackedHeader(bytes);
    this.sightings.get(streamId)?.add(bytes.subarray(header?.bytes), header?.isScrambled);
  }

  isKnown({ id }: Track): boolean {
    return this.sightings.get(id)?.isKnown === true;
  }

  get videos(): Track[] {
    return [...this.sightings].map(([id, seen]) => ({
      id,
      kind: "video",
      codec: seen.name(this.mapped.get(id)?.codec),
    }));
  }

  get audio(): Track[] {
    return [...this.sounds].map((id) => ({ id, kind: "audio", codec: this.mapped.get(id)?.codec ?? UNKNOWN_CODEC }));
  }
}

/** The reader does not move. */
async function searchStreams(reader: ByteReader, choice: Reading): Promise<Streams> {
  const streams = new Streams();
  for await (const packet of pesPackets(reader.lookAhead(MAX_SEARCH_BYTES))) {
    streams.add(packet);
    const isFound = (video: Track): boolean =>
      isChosen(video, choice) && streams.isKnown(video) && isOwnCodec(video.codec);
    if (isVideoId(packet.streamId) && streams.videos.some(isFound)) break;
  }
  return streams;
}

async function* pieces(
  reader: ByteReader,
  { id, codec }: { id: number; codec: Codec },
  warn: Warn = () => {},
  others?: OtherTracks,
): AsyncGenerator<Piece<undefined>> {
  const streams = new Streams();
  const ends = reader.size === undefined ? "pause" : undefined;
  const watch = new CodecWatch(codec, warn);
  for await (const packet of pesPackets(reader)) {
    const { streamId, bytes, position, isCut } = packet;
    if (streamId !== id) {
      streams.add(packet);
      for (const track of [...streams.videos, ...streams.audio]) others?.leaveOut(track);
      continue;
    }
    if (isCut) warn(new ThimbleError("damaged", "a packet of the program stream is cut short"));
    const header = parsePackedHeader(bytes);
    if (header?.isScrambled) warn(new ThimbleError("unsupported", "part of the video is scrambled, and is left out"));
    if (!header || header.isScrambled) continue;
    const data = bytes.subarray(header.bytes);
    if (watch.check(data))
      yield { data, ends, start: header.stamps && { position, state: undefined, stamps: header.stamps } };
  }
}

export async function readProgramStream(reader: ByteReader, reading: Reading): Promise<Video> {
  const streams = await searchStreams(reader, reading);
  const video = chooseVideo(streams.videos, reading, "the program stream");
  const others = new OtherTracks(reading);
  const recording: Recording<undefined> = {
    codec: video.codec,
    clock: SYSTEM_CLOCK,
    startsAnywhere: true,
    pieces: (from: ByteReader, _: undefined, warn?: Warn) => pieces(from, video, warn, others),
  };
  return readRecording(recording, reader, undefined, reading.warn, { container: "MPEG-PS", otherTracks: others.list });
}
