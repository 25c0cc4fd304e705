import { ThimbleError } from "../errors";
import type { FrameFormat } from "../frame";
import { DEFAULT_RATE } from "../pictures/y4m";
import { type Codec, concatenate, NAL_SYNTAX, nalUnits } from "../stream/nal";
import { box, fullBox, integers, text, u32, u64, zeros } from "./isobmff/box-writer";
import { durationsOf, movieBox, type SampleIndex, TRACK_ID, type Track } from "./isobmff/movie-writer";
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

/** The types that the sample entry holds, which `hvc1` and `vvc1` forbid in samples. */
const ENTRY_TYPES: Record<Codec, number[]> = { hevc: [32, 33, 34], vvc: [14, 15, 16] };
/** A fragment's header takes about 110 bytes, so small frames share one, for this long at most. */
const FRAGMENT_BYTES = 16 << 10;
const FRAGMENT_SECONDS = 0.5;
const KEY_FLAGS = 0x2000000;
const DELTA_FLAGS = 0x1010000;
const BASE_IS_MOOF = 0x20000;
const HAS_OFFSET_DURATIONS_SIZES_AND_FLAGS = 0x701;
const FILE_TYPE: Uint8Array = box("ftyp", text("isom"), u32(0x200), text("isomiso6mp41"));

/**
 * Writes a stream without reordering as MP4. The file grows in fragments, so it plays wherever it stops, and can go
 * down a pipe. Where the sink can go back, `finish` makes it a plain MP4: it adds a full index, and turns the box
 * that was left free before the fragments into one media box that spans them all.
 */
export class Mp4Writer {
  private readonly sink: ByteSink;
  private readonly track: Track;
  private readonly index: SampleIndex = { sizes: [], starts: [], keys: [], chunks: [] };
  private pending: { data: Uint8Array; isKey: boolean; start: number }[] = [];
  private size: number = 0;
  private fragments: number = 0;

  constructor(sink: ByteSink, codec: Codec, format: FrameFormat) {
    this.sink = sink;
    const { width, height, chromaFormat, lumaDepth, chromaDepth, colour, sampleAspect } = format;
    const kept = { width, height, chromaFormat, lumaDepth, chromaDepth, colour, sampleAspect };
    this.track = { codec, format: kept, clock: new TrackClock(format.frameRate ?? DEFAULT_RATE), parameterSets: [] };
  }

  /** Takes one access unit in Annex B. The first must hold the parameter sets, and later ones may repeat them. */
  write(accessUnit: Uint8Array, time?: FrameTime): void {
    const { codec, clock } = this.track;
    const { type, randomAccessTypes } = NAL_SYNTAX[codec];
    const units = [...nalUnits(accessUnit)].filter((nal) => !this.takeParameterSet(nal));
    const isKey = units.some((nal) => randomAccessTypes.includes(type(nal, 0)));
    if (this.size === 0) this.append(concatenate([FILE_TYPE, box("free", zeros(8)), movieBox(this.track)]));
    const start = clock.place(time);
    if (isKey) this.writeFragment(start);
    this.pending.push({ data: concatenate(units.flatMap((nal) => [u32(nal.length), nal])), isKey, start });
    const bytes = this.pending.reduce((sum, { data }) => sum + data.length, 0);
    const seconds = (clock.end - this.pending[0].start) / clock.timescale;
    if (!this.sink.isSeekable || bytes >= FRAGMENT_BYTES || seconds >= FRAGMENT_SECONDS) this.writeFragment();
  }

  finish(): void {
    this.writeFragment();
    if (!this.sink.isSeekable || this.size === 0) return;
    const mediaBytes = this.size - FILE_TYPE.length;
    this.append(movieBox(this.track, this.index));
    this.sink.write(concatenate([u32(1), text("mdat"), u64(mediaBytes)]), FILE_TYPE.length);
    this.sink.markWhole?.();
  }

  private takeParameterSet(nal: Uint8Array): boolean {
    const { codec, parameterSets } = this.track;
    if (!ENTRY_TYPES[codec].includes(NAL_SYNTAX[codec].type(nal, 0))) return false;
    if (parameterSets.some((known) => known.join() === nal.join())) return true;
    if (this.size > 0)
      throw new ThimbleError("unsupported", "the parameter sets change, which this MP4 track cannot hold");
    parameterSets.push(Uint8Array.from(nal));
    return true;
  }

  private fragmentBox(end: number, dataOffset: number): Uint8Array {
    const starts = this.pending.map(({ start }) => start);
    const durations = durationsOf(starts, end);
    const rows = this.pending.flatMap(({ data, isKey }, at) => [
      durations[at],
      data.length,
      isKey ? KEY_FLAGS : DELTA_FLAGS,
    ]);
    const traf = box(
      "traf",
      fullBox("tfhd", 0, BASE_IS_MOOF, u32(TRACK_ID)),
      fullBox("tfdt", 1, 0, u64(starts[0])),
      fullBox("trun", 0, HAS_OFFSET_DURATIONS_SIZES_AND_FLAGS, u32(this.pending.length, dataOffset), integers(4, rows)),
    );
    return box("moof", fullBox("mfhd", 0, 0, u32(this.fragments + 1)), traf);
  }

  private writeFragment(end: number = this.track.clock.end): void {
    const { pending, index } = this;
    if (pending.length === 0) return;
    const dataOffset = this.fragmentBox(end, 0).length + 8;
    const offset = this.size + dataOffset;
    this.append(concatenate([this.fragmentBox(end, dataOffset), box("mdat", ...pending.map(({ data }) => data))]));
    this.sink.markWhole?.();
    this.fragments++;
    this.pending = [];
    if (!this.sink.isSeekable) return;
    index.chunks.push({ offset, samples: pending.length });
    for (const { data, isKey, start } of pending) {
      index.starts.push(start);
      index.sizes.push(data.length);
      if (isKey) index.keys.push(index.sizes.length);
    }
  }

  private append(bytes: Uint8Array): void {
    this.sink.write(bytes);
    this.size += bytes.length;
  }
}
