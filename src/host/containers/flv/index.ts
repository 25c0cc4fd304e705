// FLV, as live streams are recorded.
import { ThimbleError } from "../../errors";
import type { ByteReader } from "../../io/byte-reader";
import { Scratch } from "../../io/scratch";
import type { Codec } from "../../stream/nal";
import { type Configuration, configurationOrDefault } from "../isobmff/configuration";
import { changeOfCodec, chooseVideo, isChosen, isOwnCodec, OtherTracks } from "../tracks";
import { type Piece, type Recording, readRecording } from "../unindexed";
import { type Reading, sampleToAnnexB, type Track, type Video, type Warn } from "../video";
import { soundCodec, TagType, tags, videoParts } from "./tags";

const MAX_SEARCH_BYTES = 16 << 20;
/** Every track has had a tag by then. */
const SEARCHED_TAGS = 64;

/** The reader does not move. */
async function searchVideos(reader: ByteReader, choice: Reading): Promise<Track[]> {
  const videos = new Map<number, Track>();
  let count = 0;
  for await (const { type, isEncrypted, data } of tags(reader.lookAhead(MAX_SEARCH_BYTES), () => {})) {
    if (type !== TagType.Video) continue;
    for (const { id, codec } of videoParts(data)) {
      const video: Track = { id, kind: "video", codec: isEncrypted ? "encrypted" : codec };
      if (!videos.has(id) || isOwnCodec(video.codec)) videos.set(id, video);
      if (isOwnCodec(video.codec) && isChosen(video, choice)) return [...videos.values()];
    }
    if (++count === SEARCHED_TAGS) break;
  }
  return [...videos.values()];
}

async function* pieces(
  reader: ByteReader,
  video: { id: number; codec: Codec },
  first: Configuration,
  others: OtherTracks,
  warn: Warn = () => {},
): AsyncGenerator<Piece<Configuration>> {
  const scratch = new Scratch();
  let [configuration, lastCodec]: [Configuration, string] = [first, video.codec];
  for await (const tag of tags(reader, (message) => warn(new ThimbleError("damaged", message)))) {
    if (tag.type === TagType.Audio && tag.data.length > 0)
      others.leaveOut({ id: 0, kind: "audio", codec: soundCodec(tag.data) });
    if (tag.type !== TagType.Video) continue;
    for (const { id, codec, content, delay, data } of videoParts(tag.data)) {
      if (id !== video.id) {
        others.leaveOut({ id, kind: "video", codec });
        continue;
      }
      if (codec !== video.codec && codec !== lastCodec) warn(changeOfCodec(codec));
      lastCodec = codec;
      if (codec !== video.codec) continue;
      if (content === "configuration") {
        configuration = configurationOrDefault(video.codec, data, warn);
        yield { data: configuration.parameterSets };
      } else if (content === "frame") {
        const start = {
          position: tag.position,
          state: configuration,
          stamps: { shown: tag.time + delay, decoded: tag.time },
        };
        yield { data: sampleToAnnexB(data, configuration.lengthSize, warn, scratch), start, ends: "unit" };
      }
    }
  }
}

export async function readFlv(reader: ByteReader, reading: Reading): Promise<Video> {
  const video = chooseVideo(await searchVideos(reader, reading), reading, "the FLV file");
  const others = new OtherTracks(reading);
  const recording: Recording<Configuration> = {
    codec: video.codec,
    clock: { rate: 1000, wrap: 2 ** 32 },
    startsAnywhere: false,
    pieces: (from: ByteReader, state: Configuration, warn?: Warn) => pieces(from, video, state, others, warn),
    parameterSets: ({ parameterSets }: Configuration) => parameterSets,
  };
  const first = configurationOrDefault(video.codec, undefined, reading.warn);
  return readRecording(recording, reader, first, reading.warn, { container: "FLV", otherTracks: others.list });
}
