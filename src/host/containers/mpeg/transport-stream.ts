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

/** The video's data from one stamped PES packet on. */
interface Gathered {
  parts: Uint8Array[];
  start?: Piece<Tuning>["start"];
}

/** One piece for each stamped PES packet, or for as much of it as has been read. */
async function* pieces(
  reader: ByteReader,
  follower: ProgrammeFollower,
  codec: Codec,
  warn: Warn = () => {},
): AsyncGenerator<Piece<Tuning>> {
  const [walker, scratch] = [new PacketWalker(reader.position), new Scratch()];
  const stream = new ElementaryStream(codec, warn);
  const gathered: Gathered[] = [];
  const continuity = new Continuity(warn, (payload: Payload): void => {
    const fragment = stream.add(payload, follower.listing?.codec);
    if (!fragment) return;
    if (fragment.start) gathered.push({ parts: [], start: { ...fragment.start, state: follower.tuning } });
    gathered[gathered.length - 1].parts.push(fragment.data);
  });
  const take = (payload: Payload): void => {
    if (payload.pid !== follower.tuning.pid) for (const held of follower.addOther(payload)) continuity.add(held);
    else {
      if (payload.startsUnit) follower.notePicture();
      continuity.add(payload);
    }
  };
  for (let isLast = false; ; isLast = !(await reader.readMore())) {
    gathered.push({ parts: [] });
    walker.walk(reader.buffered, reader.position, isLast, take);
    if (isLast) for (const held of follower.finish()) continuity.add(held);
    for (let next = gathered.shift(); next; next = gathered.shift()) {
      const ends = gathered.length === 0 && reader.size === undefined ? "pause" : undefined;
      yield { data: concatenate(next.parts, scratch), start: next.start, ends };
    }
    if (walker.isCut) warn(new ThimbleError("damaged", "the transport stream is cut short, inside a packet"));
    if (isLast) return;
    continuity.keep();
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
