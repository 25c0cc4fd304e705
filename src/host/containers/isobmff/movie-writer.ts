// The boxes that describe a movie and its fragments: ISO/IEC 14496-12.
import { box, fullBox, integers, text, u16, u32, u64, zeros } from "./box-writer";

const FIXED_ONE = 0x10000;
const FULL_VOLUME = 0x100;
const UNIT_MATRIX: number[] = [FIXED_ONE, 0, 0, 0, FIXED_ONE, 0, 0, 0, 0x40000000];
const KEY_FLAGS = 0x2000000;
const DELTA_FLAGS = 0x1010000;
const BASE_IS_MOOF = 0x20000;
const HAS_OFFSET_DURATIONS_SIZES_AND_FLAGS = 0x701;
const ENABLED = 1;
const IN_MOVIE = 2;

export interface TrackDescription {
  timescale: number;
  /** Whole sample entry boxes. */
  entries: Uint8Array[];
  /** The size on screen. A track without one is sound. */
  display?: { width: number; height: number };
  /** Three letters, of ISO 639-2. */
  language?: string;
  /** The movie's time, in seconds, at the track's time 0. When it is negative, the track's start is not played. */
  delay?: number;
  /** PCM: the bytes of one tick, which the index counts as a sample. */
  tickBytes?: number;
}

export interface Sample {
  data: Uint8Array;
  /** In the track's ticks. */
  start: number;
  isKey: boolean;
}

/** A track as it grows. */
export class Track {
  readonly description: TrackDescription;
  /** The samples of the next fragment. */
  pending: Sample[] = [];
  /** Where the last sample ends. */
  end: number = 0;
  readonly sizes: number[] = [];
  readonly starts: number[] = [];
  /** The numbers of the key frames, from 1. */
  readonly keys: number[] = [];
  /** A chunk is a run of samples with nothing between them. */
  readonly chunks: { offset: number; samples: number; entry: number }[] = [];

  constructor(description: TrackDescription) {
    this.description = description;
  }

  get pendingBytes(): number {
    return this.pending.reduce((sum, { data }) => sum + data.length, 0);
  }

  /** Puts the pending samples in the index, as a chunk at this place in the file. */
  index(offset: number): void {
    const { entries, tickBytes } = this.description;
    const samples = tickBytes ? this.pendingBytes / tickBytes : this.pending.length;
    this.chunks.push({ offset, samples, entry: entries.length });
    if (tickBytes) return;
    for (const { data, isKey, start } of this.pending) {
      this.starts.push(start);
      this.sizes.push(data.length);
      if (isKey) this.keys.push(this.sizes.length);
    }
  }
}

/** Each sample lasts until the next one starts. */
function durationsOf(starts: number[], end: number): number[] {
  return starts.map((start, index) => (starts[index + 1] ?? end) - start);
}

function runsOf(values: number[]): [count: number, value: number][] {
  const runs: [number, number][] = [];
  for (const value of values) {
    const last = runs.at(-1);
    if (last?.[1] === value) last[0]++;
    else runs.push([1, value]);
  }
  return runs;
}

function table(type: string, rows: (number | number[])[], size: number = 4): Uint8Array {
  return fullBox(type, 0, 0, u32(rows.length), integers(size, rows.flat()));
}

function sampleTable({ description, end, sizes, starts, keys, chunks }: Track): Uint8Array {
  const { entries, tickBytes = 0 } = description;
  const count = chunks.reduce((sum, { samples }) => sum + samples, 0);
  const groups = chunks.flatMap(({ samples, entry }, index) =>
    samples === chunks[index - 1]?.samples && entry === chunks[index - 1].entry ? [] : [[index + 1, samples, entry]],
  );
  const offsets = chunks.map(({ offset }) => offset);
  return box(
    "stbl",
    fullBox("stsd", 0, 0, u32(entries.length), ...entries),
    table("stts", tickBytes && count > 0 ? [[count, 1]] : runsOf(durationsOf(starts, end))),
    ...(keys.length < sizes.length ? [table("stss", keys)] : []),
    table("stsc", groups),
    fullBox("stsz", 0, 0, u32(tickBytes, count), integers(4, sizes)),
    offsets.some((offset) => offset >= 2 ** 32) ? table("co64", offsets, 8) : table("stco", offsets),
  );
}

function mediaBox(track: Track): Uint8Array {
  const { timescale, display, language = "und" } = track.description;
  const languageCode = [...language].reduce((code, letter) => code * 32 + (letter.charCodeAt(0) & 31), 0);
  return box(
    "mdia",
    fullBox("mdhd", 1, 0, zeros(16), u32(timescale), u64(track.end), u16(languageCode, 0)),
    fullBox("hdlr", 0, 0, zeros(4), text(display ? "vide" : "soun"), zeros(12), text(display ? "Video\0" : "Sound\0")),
    box(
      "minf",
      display ? fullBox("vmhd", 0, 1, zeros(8)) : fullBox("smhd", 0, 0, zeros(4)),
      box("dinf", fullBox("dref", 0, 0, u32(1), fullBox("url ", 0, 1))),
      sampleTable(track),
    ),
  );
}

/** Where a track ends, in the movie's ticks; 0 while it has no samples. */
function endInMovie({ description: { timescale, delay = 0 }, end }: Track, movieScale: number): number {
  return end === 0 ? 0 : Math.max(0, Math.round((end / timescale + delay) * movieScale));
}

function editBoxes(track: Track, movieScale: number): Uint8Array[] {
  const { timescale, delay = 0 } = track.description;
  if (delay === 0) return [];
  const [wait, skipped] = [Math.max(0, Math.round(delay * movieScale)), Math.max(0, Math.round(-delay * timescale))];
  const empty = wait > 0 ? [u64(wait), u32(2 ** 32 - 1, 2 ** 32 - 1, FIXED_ONE)] : [];
  const played = [u64(Math.max(0, endInMovie(track, movieScale) - wait), skipped), u32(FIXED_ONE)];
  return [box("edts", fullBox("elst", 1, 0, u32(wait > 0 ? 2 : 1), ...empty, ...played))];
}

/** The video is track 1. The sound tracks are alternatives to each other, of which the first plays by default. */
function trackBox(track: Track, id: number, movieScale: number): Uint8Array {
  const { display } = track.description;
  const times = [zeros(16), u32(id, 0), u64(endInMovie(track, movieScale)), zeros(10)];
  const groupAndVolume = display ? zeros(6) : u16(1, FULL_VOLUME, 0);
  const size = u32(...UNIT_MATRIX, (display?.width ?? 0) * FIXED_ONE, (display?.height ?? 0) * FIXED_ONE);
  const header = fullBox("tkhd", 1, IN_MOVIE | (id <= 2 ? ENABLED : 0), ...times, groupAndVolume, size);
  return box("trak", header, ...editBoxes(track, movieScale), mediaBox(track));
}

/** The index of the tracks' samples. */
export function movieBox(tracks: Track[], ...extensions: Uint8Array[]): Uint8Array {
  const { timescale } = tracks[0].description;
  const times = [zeros(16), u32(timescale), u64(Math.max(...tracks.map((track) => endInMovie(track, timescale))))];
  const playing = [u32(FIXED_ONE), u16(FULL_VOLUME), zeros(10), u32(...UNIT_MATRIX)];
  return box(
    "moov",
    fullBox("mvhd", 1, 0, ...times, ...playing, zeros(24), u32(tracks.length + 1)),
    ...tracks.map((track, index) => trackBox(track, index + 1, timescale)),
    ...extensions,
  );
}

/** The head of a movie whose samples are to follow in fragments. `frameTicks` tells readers the video's rate. */
export function fragmentedMovieBox(descriptions: TrackDescription[], frameTicks: number): Uint8Array {
  const defaults = descriptions.map(({ display }, index) =>
    fullBox("trex", 0, 0, u32(index + 1, 1, display ? frameTicks : 0, 0, 0)),
  );
  const tracks = descriptions.map((description) => new Track(description));
  return movieBox(tracks, box("mvex", ...defaults));
}

/** Describes the tracks' pending samples, which lie one track after another from `dataOffset` on. */
export function fragmentBox(tracks: Track[], number: number, dataOffset: number): Uint8Array {
  let offset = dataOffset;
  const parts = tracks.flatMap(({ pending, pendingBytes, end }, index) => {
    if (pending.length === 0) return [];
    const starts = pending.map(({ start }) => start);
    const durations = durationsOf(starts, end);
    const rows = pending.flatMap(({ data, isKey }, at) => [
      durations[at],
      data.length,
      isKey ? KEY_FLAGS : DELTA_FLAGS,
    ]);
    const run = fullBox(
      "trun",
      0,
      HAS_OFFSET_DURATIONS_SIZES_AND_FLAGS,
      u32(pending.length, offset),
      integers(4, rows),
    );
    offset += pendingBytes;
    return box("traf", fullBox("tfhd", 0, BASE_IS_MOOF, u32(index + 1)), fullBox("tfdt", 1, 0, u64(starts[0])), run);
  });
  return box("moof", fullBox("mfhd", 0, 0, u32(number)), ...parts);
}
