// Matroska. Mediabunny reads what the file says of its tracks.
import { BufferSource, Input, type InputVideoTrack, MATROSKA, WEBM } from "mediabunny";
import { messageOf, ThimbleError } from "../../errors";
import { ratio } from "../../frame";
import type { ByteReader } from "../../io/byte-reader";
import { colourOf } from "../../pictures/colour-space";
import { isIdentity, rotation, type Transform } from "../../pictures/transform";
import { type Codec, concatenate } from "../../stream/nal";
import { parseConfiguration } from "../isobmff/configuration";
import { frameRateOf, otherCodec, type Presentation, type Video, type Warn } from "../video";
import { packets, type Track } from "./blocks";
import { type Element, Elements, Id } from "./elements";

const CODEC_IDS: Record<string, Codec> = { "V_MPEGH/ISO/HEVC": "hevc", "V_MPEGI/ISO/VVC": "vvc" };
const OTHER_IDS: Record<string, string> = { "V_MPEG4/ISO/AVC": "H.264 (AVC)", V_MPEG2: "MPEG-2" };
const MAX_HEAD_ELEMENT_BYTES = 16 << 20;
const SEGMENT_OF_UNKNOWN_SIZE = Uint8Array.of(0x18, 0x53, 0x80, 0x67, 0xff);

/** What Mediabunny has read of a track and does not publish, or not for a codec that it does not know. */
interface TrackEntry {
  /** TrackNumber. The public `id` is the place in the list. */
  id?: number;
  codecPrivate?: Uint8Array | null;
  defaultDurationNs?: number | null;
  decodingInstructions?: { data: { settings?: Uint8Array | null } }[];
  info?: { colorSpace?: VideoColorSpaceInit | null };
}

function entryOf(track: InputVideoTrack): TrackEntry {
  return (track as unknown as { _backing?: { internalTrack?: TrackEntry } })._backing?.internalTrack ?? {};
}

/** Gathers the elements that describe the file into a file of their own, and moves to the first cluster. */
async function readHead(elements: Elements): Promise<{ head: Uint8Array; firstCluster?: Element }> {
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
  const [ebml, ...inSegment] = found.values();
  return {
    head: concatenate([ebml, SEGMENT_OF_UNKNOWN_SIZE, ...inSegment]),
    firstCluster: firstCluster && (await elements.goTo(firstCluster.position)),
  };
}

async function trackOf(track: InputVideoTrack, codec: Codec): Promise<Track> {
  const { id = track.id, codecPrivate, decodingInstructions = [] } = entryOf(track);
  return {
    number: id,
    configuration: codecPrivate
      ? parseConfiguration(codec, codecPrivate)
      : { lengthSize: 4, parameterSets: new Uint8Array() },
    microsecondsPerTick: 1e6 / (await track.getTimeResolution()),
    strippedHeader: concatenate(decodingInstructions.flatMap(({ data }) => data.settings ?? []).reverse()),
  };
}

async function presentationOf(track: InputVideoTrack): Promise<Presentation> {
  const { defaultDurationNs, info } = entryOf(track);
  const { num, den } = await track.getPixelAspectRatio();
  const flip: Transform = { ...rotation(0), flipX: await track.getFlip() };
  return {
    frameRate: frameRateOf(defaultDurationNs ?? 0, 1e9),
    sampleAspect: num === den ? undefined : ratio(num, den),
    colour: colourOf(info?.colorSpace ?? {}),
    transforms: [rotation(await track.getRotation()), flip].filter((step) => !isIdentity(step)),
  };
}

async function findTrack(input: Input): Promise<[InputVideoTrack, Codec]> {
  const tracks = await input.getVideoTracks();
  const ids = (await Promise.all(tracks.map((track) => track.getInternalCodecId()))).map(String);
  const index = ids.findIndex((id) => Object.hasOwn(CODEC_IDS, id));
  if (index >= 0) return [tracks[index], CODEC_IDS[ids[index]]];
  if (ids.length > 0) throw otherCodec(OTHER_IDS[ids[0]] ?? ids[0].replace(/^V_/, ""));
  throw new ThimbleError("unsupported", "the Matroska file has no video track");
}

export async function readMatroska(reader: ByteReader, warn: Warn): Promise<Video> {
  const elements = new Elements(reader, warn);
  const { head, firstCluster } = await readHead(elements);
  const input = new Input({ source: new BufferSource(head), formats: [MATROSKA, WEBM] });
  try {
    const [track, codec] = await findTrack(input);
    const blocks = packets(elements, firstCluster, await trackOf(track, codec), warn);
    return { container: "Matroska", codec, packets: blocks, ...(await presentationOf(track)) };
  } catch (cause) {
    if (cause instanceof ThimbleError) throw cause;
    throw new ThimbleError("damaged", `the Matroska file is damaged: ${messageOf(cause)}`, { cause });
  } finally {
    input.dispose();
  }
}
