// Matroska and WebM: RFC 9559.
import type { ByteReader } from "../../io/byte-reader";
import type { Packet } from "../../stream/unit-splitter";
import { configurationOrDefault } from "../isobmff/configuration";
import { chooseListed } from "../tracks";
import type { Reading, Video } from "../video";
import { type BlockTrack, packets } from "./blocks";
import { childOf, type Element, Elements, floatAt, Id, numberAt } from "./elements";
import { Timeline } from "./timeline";
import { codecPrivateOf, listTracks, presentationOf, strippedHeaderOf } from "./track-entry";

const MAX_HEAD_ELEMENT_BYTES = 16 << 20;
const InfoField = { TimestampScale: 0x2ad7b1, Duration: 0x4489 } as const;
const DEFAULT_TICK_NANOSECONDS = 1e6;

interface Head {
  /** The contents of the elements that describe the file. */
  contents: Map<number, Uint8Array | undefined>;
  /** Where the segment's content starts, from which the index counts. */
  origin: number;
  cuesPosition?: number;
  firstCluster?: Element;
}

async function readHead(elements: Elements): Promise<Head> {
  const head: Head = { contents: new Map(), origin: 0 };
  for (let element = await elements.next(); element; element = await elements.next()) {
    const { id, position, headerBytes } = element;
    if (id === Id.Segment) head.origin ||= position + headerBytes;
    if (id === Id.Cues) head.cuesPosition = position;
    if ((id === Id.Info || id === Id.Tracks || id === Id.SeekHead) && !head.contents.has(id))
      head.contents.set(id, childOf((await elements.load(element, MAX_HEAD_ELEMENT_BYTES)).slice(), id));
    if (id !== Id.Cluster) continue;
    head.firstCluster ??= element;
    if (head.contents.has(Id.Tracks)) break;
    // An editor that makes the tracks' element longer may move it behind the clusters.
    await elements.reader.spool();
  }
  return head;
}

export async function readMatroska(reader: ByteReader, reading: Reading): Promise<Video> {
  const elements = new Elements(reader, reading.warn);
  const { contents, origin, cuesPosition, firstCluster } = await readHead(elements);
  const info = contents.get(Id.Info);
  const [{ id, codec, entry }, otherTracks] = chooseListed(
    listTracks(contents.get(Id.Tracks)),
    reading,
    "the Matroska file",
  );
  const track: BlockTrack = {
    number: id,
    codec,
    strippedHeader: strippedHeaderOf(entry),
    configuration: configurationOrDefault(codec, codecPrivateOf(entry), reading.warn),
    microsecondsPerTick: (numberAt(info, InfoField.TimestampScale) || DEFAULT_TICK_NANOSECONDS) / 1000,
  };
  const presentation = presentationOf(entry);
  const first = firstCluster?.position;
  const timeline =
    first === undefined
      ? undefined
      : new Timeline(reader, track, { first, origin, cuesPosition, seekHead: contents.get(Id.SeekHead) });
  const estimatedRate = presentation.frameRate ? undefined : await timeline?.frameRate();
  const statedDuration = (floatAt(info, InfoField.Duration) ?? 0) * track.microsecondsPerTick;
  let start = first === undefined ? undefined : { cluster: first, block: first };

  async function* blocks(): AsyncGenerator<Packet> {
    if (start) yield* packets(elements, start, track, reading.warn);
  }
  return {
    ...presentation,
    container: "Matroska",
    codec,
    otherTracks,
    estimatedRate,
    packets: blocks(),
    async seek(timestamp: number): Promise<void> {
      if (reader.size !== undefined) start = (await timeline?.entryBefore(timestamp)) ?? start;
    },
    async duration(): Promise<number | undefined> {
      const measured =
        reader.size === undefined ? undefined : await timeline?.duration(presentation.frameRate ?? estimatedRate);
      return measured ?? (statedDuration > 0 && statedDuration < Infinity ? statedDuration : undefined);
    },
  };
}
