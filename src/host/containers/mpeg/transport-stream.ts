// MPEG-2 transport streams (ITU-T H.222.0). Mediabunny's reader drops VVC's stream type, so this one is our own.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { Scratch } from "../../io/scratch";
import { type Codec, concatenate } from "../../stream/nal";
import { chooseVideo, OtherTracks } from "../tracks";
import { type Piece, type Recording, readRecording } from "../unindexed";
import type { Reading, Track, Video, Warn } from "../video";
import { searchProgrammes } from "./choose-programme";
import { Continuity } from "./continuity";
import { ElementaryStream } from "./elementary-stream";
import { ProgrammeFollower, type Tuning } from "./follow-programme";
import { SYSTEM_CLOCK } from "./pes";
import { PacketWalker, type Payload } from "./transport-packets";

function* videoPayloads(
  payloads: Iterable<Payload>,
  follower: ProgrammeFollower,
  continuity: Continuity,
  isLast: boolean,
): Generator<Payload> {
  const check = (payload: Payload): Payload[] => continuity.add(payload);
  for (const payload of payloads) {
    if (payload.pid !== follower.tuning.pid) yield* follower.addOther(payload).flatMap(check);
    else {
      if (payload.startsUnit) follower.notePicture();
      yield* check(payload);
    }
  }
  if (isLast) yield* follower.finish().flatMap(check);
  continuity.keep();
}

/** One piece for each stamped PES packet, or for as much of it as has been read. */
async function* pieces(
  reader: ByteReader,
  follower: ProgrammeFollower,
  codec: Codec,
  warn: Warn = () => {},
): AsyncGenerator<Piece<Tuning>> {
  const [walker, scratch] = [new PacketWalker(reader.position), new Scratch()];
  const [continuity, stream] = [new Continuity(warn), new ElementaryStream(codec, warn)];
  for (let isLast = false; ; isLast = !(await reader.readMore())) {
    let parts: Uint8Array[] = [];
    let start: Piece<Tuning>["start"];
    const payloads = walker.walk(reader.buffered, reader.position, isLast);
    for (const payload of videoPayloads(payloads, follower, continuity, isLast)) {
      const fragment = stream.add(payload, follower.listing?.codec);
      if (fragment?.start) {
        if (parts.length > 0) yield { data: concatenate(parts, scratch), start };
        [parts, start] = [[], { ...fragment.start, state: follower.tuning }];
      }
      if (fragment) parts.push(fragment.data);
    }
    yield { data: concatenate(parts, scratch), start, ends: reader.size === undefined ? "pause" : undefined };
    if (isLast) return;
    reader.take(walker.position - reader.position);
  }
}

export async function readTransportStream(reader: ByteReader, reading: Reading): Promise<Video> {
  const { videos, listed, together } = await searchProgrammes(reader, reading);
  if (videos.length === 0) throw new ThimbleError("unsupported", "the transport stream holds no HEVC or VVC video");
  const { id: pid, programme, codec } = chooseVideo(videos, reading, "the transport stream");
  const others = new OtherTracks(reading);
  // Video that is listed only later, or beside ours, may be where ours moves to.
  const isApart = (track: Track): boolean =>
    track.id !== pid && track.programme !== programme && together.has(track.programme);
  for (const track of listed) if (track.id !== pid && (track.kind !== "video" || isApart(track))) others.add(track);
  if (together.has(programme)) for (const video of videos.filter(isApart)) others.leaveOut(video);
  const recording: Recording<Tuning> = {
    codec,
    clock: SYSTEM_CLOCK,
    startsAnywhere: true,
    pieces: (from: ByteReader, tuning: Tuning, warn?: Warn) =>
      pieces(from, new ProgrammeFollower(tuning, codec, reading, warn && others), codec, warn),
  };
  return readRecording(recording, reader, { pid, programme }, reading.warn, {
    container: "MPEG-TS",
    programme,
    otherTracks: others.list,
  });
}
