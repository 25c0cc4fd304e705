import {
  CustomSource,
  EncodedPacketSink,
  Input,
  type InputVideoTrack,
  MATROSKA,
  ReadableStreamSource,
  type Source,
  WEBM,
} from "mediabunny";
import { messageOf, ThimbleError } from "../errors";
import { ratio } from "../frame";
import type { ByteReader } from "../io/byte-reader";
import { Scratch } from "../io/scratch";
import { colourOf } from "../pictures/colour-space";
import { isIdentity, rotation, type Transform } from "../pictures/transform";
import type { Codec } from "../stream/nal";
import type { Packet } from "../stream/unit-splitter";
import { type Configuration, parseConfiguration } from "./isobmff/configuration";
import { frameRateOf, otherCodec, sampleToAnnexB, type Video, type Warn } from "./video";

const CODEC_IDS: Record<string, Codec> = { "V_MPEGH/ISO/HEVC": "hevc", "V_MPEGI/ISO/VVC": "vvc" };
const OTHER_IDS: Record<string, string> = { "V_MPEG4/ISO/AVC": "H.264 (AVC)", V_MPEG2: "MPEG-2" };
/** A pipe cannot go back, so its cache must hold a whole cluster. */
const PIPE_CACHE_BYTES = 8 << 20;
const FILE_CACHE_BYTES = 1 << 20;

/** What Mediabunny has read of a track and does not publish for a codec that it does not know. */
interface TrackEntry {
  codecPrivate?: Uint8Array | null;
  defaultDurationNs?: number | null;
  info?: { colorSpace?: VideoColorSpaceInit | null };
}

function entryOf(track: InputVideoTrack): TrackEntry {
  return (track as unknown as { _backing?: { internalTrack?: TrackEntry } })._backing?.internalTrack ?? {};
}

function sourceOf(reader: ByteReader): Source {
  const { size } = reader;
  if (size !== undefined) {
    const read = (start: number, end: number): Promise<Uint8Array> => reader.readAt(start, end - start);
    return new CustomSource({
      getSize: () => size,
      read,
      maxCacheSize: FILE_CACHE_BYTES,
      prefetchProfile: "fileSystem",
    });
  }
  const chunks = reader.chunks();
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { done, value } = await chunks.next();
    if (done) controller.close();
    else controller.enqueue(value.slice());
  };
  return new ReadableStreamSource(new ReadableStream({ pull }, { highWaterMark: 0 }), {
    maxCacheSize: PIPE_CACHE_BYTES,
  });
}

function damaged(cause: unknown): unknown {
  if (cause instanceof ThimbleError || cause instanceof DOMException) return cause;
  return new ThimbleError("damaged", `the Matroska file is damaged: ${messageOf(cause)}`, { cause });
}

async function* packets(track: InputVideoTrack, configuration: Configuration, warn: Warn): AsyncGenerator<Packet> {
  try {
    yield { data: configuration.parameterSets };
    const [sink, scratch] = [new EncodedPacketSink(track), new Scratch()];
    for (let packet = await sink.getFirstPacket(); packet; packet = await sink.getNextPacket(packet)) {
      const timing = { timestamp: packet.timestamp * 1e6, duration: packet.duration * 1e6 || undefined };
      yield { data: sampleToAnnexB(packet.data, configuration.lengthSize, warn, scratch), timing, ends: "unit" };
    }
  } catch (error) {
    throw damaged(error);
  } finally {
    track.input.dispose();
  }
}

async function describe(track: InputVideoTrack, codec: Codec, warn: Warn): Promise<Video> {
  const { codecPrivate, defaultDurationNs, info } = entryOf(track);
  const configuration = codecPrivate
    ? parseConfiguration(codec, codecPrivate)
    : { lengthSize: 4, parameterSets: new Uint8Array() };
  const { num, den } = await track.getPixelAspectRatio();
  const flip: Transform = { ...rotation(0), flipX: await track.getFlip() };
  return {
    container: "Matroska",
    codec,
    packets: packets(track, configuration, warn),
    frameRate: frameRateOf(defaultDurationNs ?? 0, 1e9),
    sampleAspect: num === den ? undefined : ratio(num, den),
    colour: colourOf(info?.colorSpace ?? {}),
    transforms: [rotation(await track.getRotation()), flip].filter((step) => !isIdentity(step)),
  };
}

export async function readMatroska(reader: ByteReader, warn: Warn): Promise<Video> {
  const input = new Input({ source: sourceOf(reader), formats: [MATROSKA, WEBM] });
  try {
    const tracks = await input.getVideoTracks();
    const ids = (await Promise.all(tracks.map((track) => track.getInternalCodecId()))).map(String);
    const index = ids.findIndex((id) => Object.hasOwn(CODEC_IDS, id));
    if (index >= 0) return await describe(tracks[index], CODEC_IDS[ids[index]], warn);
    if (ids.length > 0) throw otherCodec(OTHER_IDS[ids[0]] ?? ids[0].replace(/^V_/, ""));
    throw new ThimbleError("unsupported", "the Matroska file has no video track");
  } catch (error) {
    input.dispose();
    throw damaged(error);
  }
}
