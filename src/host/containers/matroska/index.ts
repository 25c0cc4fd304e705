// Matroska. Mediabunny reads the file's clock, and how its video is to be shown.
import { BufferSource, Input, type InputVideoTrack, MATROSKA, WEBM } from "mediabunny";
import { messageOf, ThimbleError } from "../../errors";
import { ratio } from "../../frame";
import type { ByteReader } from "../../io/byte-reader";
import { isIdentity, rotation, type Transform } from "../../pictures/transform";
import { concatenate } from "../../stream/nal";
import { parseConfiguration } from "../isobmff/configuration";
import { frameRateOf, type Presentation, type Video, type Warn } from "../video";
import { packets, type Track } from "./blocks";
import { childOf, type Element, Elements, elementOf, Id } from "./elements";
import { findVideoEntry, type TrackEntry } from "./track-entry";

const MAX_HEAD_ELEMENT_BYTES = 16 << 20;

/** The elements that describe a file, each whole, or empty if the file lacks it. */
interface Head {
  ebml: Uint8Array;
  info: Uint8Array;
  tracks: Uint8Array;
  firstCluster?: Element;
}

/** Leaves the elements at the first cluster. */
async function readHead(elements: Elements): Promise<Head> {
  const found = new Map<number, Uint8Array>([Id.Ebml, Id.Info, Id.Tracks].map((id) => [id, new Uint8Array()]));
  const isMissing = (id: number): boolean => found.get(id)?.length === 0;
  let firstCluster: Element | undefined;
  for (let element = await elements.next(); element; element = await elements.next()) {
    if (isMissing(element.id)) found.set(element.id, (await elements.load(element, MAX_HEAD_ELEMENT_BYTES)).slice());
    if (element.id !== Id.Cluster) continue;
    firstCluster ??= element;
    if (!isMissing(Id.Tracks)) break;
    // An editor that makes the tracks' element longer may move it behind the clusters.
    await elements.reader.spool();
  }
  const [ebml, info, tracks] = found.values();
  return { ebml, info, tracks, firstCluster: firstCluster && (await elements.goTo(firstCluster.position)) };
}

/** A file with this one track and no blocks. Mediabunny would print warnings of others, such as compressed subtitles. */
function fileOf({ ebml, info }: Head, entry: TrackEntry): Uint8Array {
  const tracks = elementOf(Id.Tracks, elementOf(Id.TrackEntry, entry.content));
  return concatenate([ebml, elementOf(Id.Segment, concatenate([info, tracks]))]);
}

async function trackOf(track: InputVideoTrack, entry: TrackEntry): Promise<Track> {
  const { number, codec, codecPrivate, strippedHeader } = entry;
  return {
    number,
    configuration: codecPrivate?.length
      ? parseConfiguration(codec, codecPrivate)
      : { lengthSize: 4, parameterSets: new Uint8Array() },
    microsecondsPerTick: 1e6 / (await track.getTimeResolution()),
    strippedHeader,
  };
}

async function presentationOf(track: InputVideoTrack, entry: TrackEntry): Promise<Presentation> {
  const { frameNanoseconds, colour, cropping } = entry;
  const { num, den } = await track.getPixelAspectRatio();
  const flip: Transform = { ...rotation(0), flipX: await track.getFlip() };
  const turns = [rotation(await track.getRotation()), flip].filter((step) => !isIdentity(step));
  const wholeAspect = num === den ? undefined : ratio(num, den);
  return {
    frameRate: frameRateOf(frameNanoseconds, 1e9),
    sampleAspect: cropping ? cropping.sampleAspect : wholeAspect,
    colour,
    transforms: cropping ? [cropping.crop, ...turns] : turns,
  };
}

export async function readMatroska(reader: ByteReader, warn: Warn): Promise<Video> {
  const elements = new Elements(reader, warn);
  const head = await readHead(elements);
  const entry = findVideoEntry(childOf(head.tracks, Id.Tracks));
  const input = new Input({ source: new BufferSource(fileOf(head, entry)), formats: [MATROSKA, WEBM] });
  try {
    const [track] = await input.getVideoTracks();
    if (!track) throw new Error("its video track has no number or no size");
    const blocks = packets(elements, head.firstCluster, await trackOf(track, entry), warn);
    return { container: "Matroska", codec: entry.codec, packets: blocks, ...(await presentationOf(track, entry)) };
  } catch (cause) {
    if (cause instanceof ThimbleError) throw cause;
    throw new ThimbleError("damaged", `the Matroska file is damaged: ${messageOf(cause)}`, { cause });
  } finally {
    input.dispose();
  }
}
