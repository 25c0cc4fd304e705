import type { FrameFormat } from "../frame";
import { DEFAULT_RATE } from "../pictures/y4m";
import { type Codec, concatenate, NAL_SYNTAX } from "../stream/nal";
import { box, text, u32, u64, zeros } from "./isobmff/box-writer";
import { fragmentBox, fragmentedMovieBox, movieBox, Track, type TrackDescription } from "./isobmff/movie-writer";
import {
  areSameSets,
  type CodedFormat,
  splitParameterSets,
  visualSampleEntry,
  withLengths,
} from "./isobmff/sample-entry";
import { type FrameTime, TrackClock } from "./isobmff/track-clock";

/** Where a file goes. The command line's `OutputFile` is one. */
export interface ByteSink {
  /** Whether `write` takes a position. */
  readonly isSeekable: boolean;
  /** Appends, unless it is given a position. */
  write(bytes: Uint8Array, position?: number): void;
  /** Told when the file would play if it ended here. */
  markWhole?(): void;
}

/** One packet of coded sound, in its track's ticks. */
export interface SoundSample {
  data: Uint8Array;
  start: number;
  duration: number;
}

/** A fragment's header takes about 110 bytes, so small frames share one, for this long at most. */
const FRAGMENT_BYTES = 16 << 10;
const FRAGMENT_SECONDS = 0.5;
const FILE_TYPE_BYTES = 28;

/**
 * Writes a stream without reordering as MP4. The file grows in fragments, so it plays wherever it stops, and can go
 * down a pipe. Where the sink can go back, `finish` makes it a plain MP4: it adds a full index, and turns the box
 * that was left free before the fragments into one media box that spans them all.
 */
export class Mp4Writer {
  /** That of the pictures to come. It may change with the parameter sets. */
  format: FrameFormat;
  readonly codec: Codec;
  private readonly sink: ByteSink;
  private readonly clock: TrackClock;
  /** The video, and then the sound. */
  private readonly tracks: Track[];
  private readonly formats: CodedFormat[] = [];
  private size: number = 0;
  private fragments: number = 0;

  constructor(sink: ByteSink, codec: Codec, format: FrameFormat, sounds: TrackDescription[] = []) {
    this.sink = sink;
    this.codec = codec;
    this.format = format;
    this.clock = new TrackClock(format.frameRate ?? DEFAULT_RATE);
    const { numerator = 1, denominator = 1 } = format.sampleAspect ?? {};
    const display = { width: Math.round((format.width * numerator) / denominator), height: format.height };
    this.tracks = [{ timescale: this.clock.timescale, entries: [], display }, ...sounds].map((kind) => new Track(kind));
  }

  /** Where the last frame ends. */
  get seconds(): number {
    return this.clock.end / this.clock.timescale;
  }

  /** Takes one access unit in Annex B. The first must hold the parameter sets. */
  write(accessUnit: Uint8Array, time?: FrameTime): void {
    const { codec, clock, formats } = this;
    const [video] = this.tracks;
    const { type, randomAccessTypes } = NAL_SYNTAX[codec];
    const { sets, rest } = splitParameterSets(codec, accessUnit);
    const isKey = rest.some((nal) => randomAccessTypes.includes(type(nal, 0)));
    const last = formats.at(-1);
    const isNewFormat = !last || (sets.length > 0 && !areSameSets(sets, last.parameterSets));
    const start = clock.place(time);
    video.end = start;
    if (last && (isKey || isNewFormat)) this.writeFragment();
    if (isNewFormat) this.addFormat(sets);
    // The fragments' header has only the first sets, so later ones travel with the pictures too.
    video.pending.push({ data: withLengths(formats.length > 1 ? [...sets, ...rest] : rest), isKey, start });
    video.end = clock.end;
    const seconds = (clock.end - video.pending[0].start) / clock.timescale;
    if (!this.sink.isSeekable || video.pendingBytes >= FRAGMENT_BYTES || seconds >= FRAGMENT_SECONDS)
      this.writeFragment();
  }

  /** `index` is the track's place among the constructor's sounds. The sample goes out with the next fragment. */
  writeSound(index: number, { data, start, duration }: SoundSample): void {
    const track = this.tracks[1 + index];
    track.pending.push({ data, start, isKey: true });
    track.end = start + duration;
    if (start - track.pending[0].start >= 2 * FRAGMENT_SECONDS * track.description.timescale) this.writeFragment();
  }

  finish(): void {
    this.writeFragment();
    if (!this.sink.isSeekable || this.size === 0) return;
    const mediaBytes = this.size - FILE_TYPE_BYTES;
    this.append(movieBox(this.tracks));
    this.sink.write(concatenate([u32(1), text("mdat"), u64(mediaBytes)]), FILE_TYPE_BYTES);
    this.sink.markWhole?.();
  }

  private addFormat(parameterSets: Uint8Array[]): void {
    const { codec, format, formats, tracks } = this;
    formats.push({ codec, format, parameterSets });
    tracks[0].description.entries = formats.map((coded) => visualSampleEntry(coded, formats.length > 1));
    if (this.size > 0) return;
    const descriptions = tracks.map(({ description }) => description);
    const fileType = box("ftyp", text("isom"), u32(0x200), text("isomiso6mp41"));
    this.append(
      concatenate([fileType, box("free", zeros(8)), fragmentedMovieBox(descriptions, this.clock.frameTicks)]),
    );
  }

  private writeFragment(): void {
    const filled = this.tracks.filter(({ pending }) => pending.length > 0);
    if (filled.length === 0 || this.size === 0) return;
    const number = ++this.fragments;
    const dataOffset = fragmentBox(this.tracks, number, 0).length + 8;
    const data = filled.flatMap(({ pending }) => pending.map((sample) => sample.data));
    let offset = this.size + dataOffset;
    this.append(concatenate([fragmentBox(this.tracks, number, dataOffset), box("mdat", ...data)]));
    this.sink.markWhole?.();
    for (const track of filled) {
      if (this.sink.isSeekable) track.index(offset);
      offset += track.pendingBytes;
      track.pending = [];
    }
  }

  private append(bytes: Uint8Array): void {
    this.sink.write(bytes);
    this.size += bytes.length;
  }
}
