// Copies a file's sound. Mediabunny reads it and repacks it as MP4 fragments, whose samples then join our video.
import {
  EncodedAudioPacketSource,
  type EncodedPacket,
  EncodedPacketSink,
  FilePathSource,
  Input,
  type InputAudioTrack,
  MATROSKA,
  MP4,
  MPEG_TS,
  Mp4OutputFormat,
  NullTarget,
  Output,
  QTFF,
  WEBM,
} from "mediabunny";
import { messageOf } from "../errors";
import { ByteReader } from "../io/byte-reader";
import { Box } from "./isobmff/box";
import { box } from "./isobmff/box-writer";
import type { TrackDescription } from "./isobmff/movie-writer";
import { checkSampleCount } from "./isobmff/sample-count";
import type { Mp4Writer, SoundSample } from "./mp4-writer";
import type { Track } from "./video";

/** A decoder needs the packets before the first that is heard. Opus needs the most. */
const PRE_ROLL_SECONDS = 0.08;
/** Matroska rounds its times to milliseconds. Every packet of these codecs is a multiple of this many ticks. */
const GRANULES: Record<string, number> = { aac: 1024, mp3: 576, ac3: 1536, eac3: 256, opus: 120, vorbis: 64 };
const SLACK_SECONDS = 0.0015;
/** A longer silence is taken for a jump of the source's clock. */
const MAX_GAP_SECONDS = 10;
const DESCRIPTION_BYTES = 8;

function topBox(bytes: Uint8Array): Box {
  return new Box("", bytes.slice()).children()[0];
}

function samplesIn(moof: Box, mdat: Box): SoundSample[] {
  const traf = moof.get("traf");
  const [header, run] = [traf.field("tfhd"), traf.field("trun")];
  let [start, offset] = [traf.field("tfdt").baseMediaDecodeTime, 0];
  return Array.from({ length: run.sample_count }, (_, index: number): SoundSample => {
    const size = run.sample_size[index] ?? header.default_sample_size;
    const duration = run.sample_duration[index] ?? header.default_sample_duration;
    [start, offset] = [start + duration, offset + size];
    return { data: mdat.body.subarray(offset - size, offset), start: start - duration, duration };
  });
}

/** The packets from `first` on, with times that start at 0 and rise. */
async function* retimed(track: InputAudioTrack, first: EncodedPacket): AsyncGenerator<EncodedPacket> {
  const granule = (GRANULES[(await track.getCodec()) ?? ""] ?? 1) / (await track.getSampleRate());
  let [origin, timestamp, duration] = [first.timestamp, 0, 0];
  for await (const packet of new EncodedPacketSink(track).packets(first)) {
    const step = packet.timestamp - origin - timestamp;
    const whole = Math.round(step / granule) * granule;
    if (step < -SLACK_SECONDS || step > MAX_GAP_SECONDS) {
      timestamp += duration;
      origin = packet.timestamp - timestamp;
    } else timestamp += Math.max(0, Math.abs(whole - step) <= SLACK_SECONDS ? whole : step);
    duration = packet.duration;
    yield packet.clone({ timestamp, type: "key" });
  }
}

/** A track's samples as an MP4 holds them. `onMovie` gets the description of the track before the first. */
async function* repacked(
  track: InputAudioTrack,
  first: EncodedPacket,
  onMovie: (moov: Box) => void,
): AsyncGenerator<SoundSample> {
  const samples: SoundSample[] = [];
  let moof: Box;
  const format = new Mp4OutputFormat({
    fastStart: "fragmented",
    onMoov: (bytes) => onMovie(topBox(bytes)),
    onMoof: (bytes) => (moof = topBox(bytes)),
    onMdat: (bytes) => samples.push(...samplesIn(moof, topBox(bytes))),
  });
  const [codec, decoderConfig] = [await track.getCodec(), await track.getDecoderConfig()];
  if (!codec || !decoderConfig || !format.getSupportedAudioCodecs().includes(codec))
    throw new Error("Thimble cannot put that codec in an MP4");
  const [output, source] = [new Output({ format, target: new NullTarget() }), new EncodedAudioPacketSource(codec)];
  output.addAudioTrack(source);
  await output.start();
  for await (const packet of retimed(track, first)) {
    await source.add(packet, { decoderConfig });
    yield* samples.splice(0);
  }
  await output.finalize();
  yield* samples;
}

interface SoundTrack {
  listed: Track;
  description: TrackDescription;
  next?: SoundSample;
  rest: AsyncGenerator<SoundSample>;
}

async function openTrack(track: InputAudioTrack, from: number): Promise<Omit<SoundTrack, "listed">> {
  const packets = new EncodedPacketSink(track);
  const first = (await packets.getPacket(from - PRE_ROLL_SECONDS)) ?? (await packets.getFirstPacket());
  let mdia: Box | undefined;
  const rest = first && repacked(track, first, (moov) => (mdia = moov.get("trak/mdia")));
  const next = (await rest?.next())?.value;
  if (!first || !rest || !mdia || !next) throw new Error("it is empty");
  const [, bits] = /^pcm-\w(\d+)/.exec((await track.getCodec()) ?? "") ?? [];
  const entries = mdia.get("minf/stbl/stsd").children(DESCRIPTION_BYTES);
  const description: TrackDescription = {
    timescale: mdia.field("mdhd").timescale,
    entries: entries.map(({ type, body }) => box(type, body)),
    language: await track.getLanguageCode(),
    delay: first.timestamp - from,
    tickBytes: bits ? (Number(bits) / 8) * (await track.getNumberOfChannels()) : undefined,
  };
  return { description, next, rest };
}

/** Mediabunny has its own numbers for tracks, and skips those that it cannot read, so then their codecs must tell. */
async function pair(listed: Track[], found: InputAudioTrack[]): Promise<(InputAudioTrack | undefined)[]> {
  if (found.length === listed.length) return found;
  const codecs: (string | null)[] = await Promise.all(found.map((track) => track.getCodec()));
  return listed.map(({ codec }) => {
    const index = codecs.indexOf(codec.startsWith("MP") ? "mp3" : codec.replaceAll("-", "").toLowerCase());
    if (index >= 0) codecs[index] = null;
    return found[index];
  });
}

async function checkIndex(path: string): Promise<void> {
  const reader = await ByteReader.open(path);
  await checkSampleCount(reader).finally(() => reader.close());
}

/** The sound tracks of an MP4, MOV, Matroska or MPEG-TS file, on their way into an MP4. */
export class SoundCopier {
  private readonly path: string;
  private readonly input: Input;
  private readonly onLoss: (track: Track, reason: string) => void;
  private readonly tracks: SoundTrack[] = [];

  /** `onLoss` is told of all that is not copied. */
  constructor(path: string, onLoss: (track: Track, reason: string) => void) {
    this.input = new Input({ source: new FilePathSource(path), formats: [MP4, QTFF, MATROSKA, WEBM, MPEG_TS] });
    this.path = path;
    this.onLoss = onLoss;
  }

  /** `from` is the time of the first frame on the file's own clock, in seconds. */
  async open(listed: Track[], from: number): Promise<void> {
    const pairing = checkIndex(this.path).then(async () => pair(listed, await this.input.getAudioTracks()));
    for (const [index, track] of listed.entries()) {
      try {
        const found = (await pairing)[index];
        if (!found) throw new Error("Thimble cannot read it");
        this.tracks.push({ listed: track, ...(await openTrack(found, from)) });
      } catch (cause) {
        this.onLoss(track, `is left out: ${messageOf(cause)}`);
      }
    }
  }

  get descriptions(): TrackDescription[] {
    return this.tracks.map(({ description }) => description);
  }

  /** Gives the writer the samples that start before this time in its movie. */
  async copyUntil(seconds: number, writer: Mp4Writer): Promise<void> {
    for (const [index, track] of this.tracks.entries()) {
      const { timescale, delay = 0 } = track.description;
      while (track.next && track.next.start / timescale + delay < seconds) {
        writer.writeSound(index, track.next);
        track.next = await track.rest.next().then(
          ({ value }) => value,
          (cause) => this.onLoss(track.listed, `ends early: ${messageOf(cause)}`),
        );
      }
    }
  }

  close(): void {
    this.input.dispose();
  }
}
