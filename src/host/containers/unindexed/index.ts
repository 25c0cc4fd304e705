import type { ByteReader } from "../../io/byte-reader";
import { NAL_SYNTAX, nextNal } from "../../stream/nal";
import type { Packet } from "../../stream/unit-splitter";
import { rateOfSteps } from "../frame-rate";
import type { Video, Warn } from "../video";
import { type Mark, microseconds, packetsFrom, type Recording } from "./recording";
import { Search } from "./search";

export type { Piece, Recording } from "./recording";

/** Drops the end of the picture before the one that was sought. */
function fromPictureStart({ codec }: Pick<Video, "codec">, data: Uint8Array): Uint8Array {
  const syntax = NAL_SYNTAX[codec];
  let at = nextNal(data, 0);
  while (at >= 0 && at + 2 <= data.length && !syntax.prefixTypes.includes(syntax.type(data, at)))
    at = nextNal(data, at);
  return at < 0 ? data : data.subarray(at - 3);
}

/** The video of a recording that starts at the reader's position. */
export async function readRecording<State>(
  recording: Recording<State>,
  reader: ByteReader,
  state: State,
  warn: Warn,
  about: Pick<Video, "container" | "otherTracks" | "programme">,
): Promise<Video> {
  const { codec, clock } = recording;
  let from: Mark<State> = { position: reader.position, state };
  const search = new Search(recording, reader, from);
  const first = await search.firstMark(from);

  async function* packets(): AsyncGenerator<Packet> {
    const sets = from.moment && recording.parameterSets?.(from.state);
    if (sets) yield { data: sets };
    let isAtEntry = from.moment !== undefined && !sets;
    let lastDecoded: number | undefined;
    for await (const { data, ends, timing } of packetsFrom(recording, reader, from, warn)) {
      if (timing) video.origin ??= microseconds(clock, timing.mark.moment.stamps.shown);
      if (timing && !video.estimatedRate) {
        const { decoded } = timing.mark.moment;
        video.estimatedRate = rateOfSteps([decoded - (lastDecoded ?? decoded)], clock.rate);
        lastDecoded = decoded;
      }
      yield {
        data: isAtEntry ? fromPictureStart(recording, data) : data,
        ends,
        timing: timing && { timestamp: timing.timestamp },
      };
      isAtEntry &&= !timing;
    }
  }

  const video: Video = {
    ...about,
    codec,
    packets: packets(),
    origin: first && microseconds(clock, first.moment.stamps.shown),
    estimatedRate: await search.frameRate(),
    async seek(timestamp: number): Promise<void> {
      if (reader.size !== undefined) from = (await search.entryBefore(timestamp)) ?? from;
    },
    duration: async () => (reader.size === undefined ? undefined : search.duration(video.estimatedRate)),
  };
  return video;
}
