// Where a track's samples lie and when they are shown: ISO/IEC 14496-12, 8.6 to 8.8.
import { type Box, damagedBox, type Parsed, viewOf } from "./box";

export interface Sample {
  offset: number;
  size: number;
  /** The composition time, in the track's time scale. */
  time: number;
  duration: number;
  /** Which sample entry describes it, from 1. */
  entry: number;
}

/** A box's table of 32-bit words, read in place so that a long film costs no objects. */
class Table {
  readonly rows: number;
  private readonly view: DataView;
  private readonly columns: number;

  /** The row count lies `countAt` bytes into the box, and the rows follow it. */
  constructor(box: Box | undefined, columns: number, countAt: number = 4) {
    this.columns = columns;
    this.view = viewOf(box?.body.subarray(countAt) ?? new Uint8Array(4));
    this.rows = this.view.byteLength < 4 ? Infinity : this.view.getUint32(0);
    if (!(4 + 4 * columns * this.rows <= this.view.byteLength)) throw damagedBox(box?.type ?? "");
  }

  at(row: number, column: number = 0): number {
    return this.view.getUint32(4 + 4 * (row * this.columns + column));
  }
}

/** Gives the values of a run-length table one by one, and its last for ever after. */
function runReader(table: Table): () => number {
  let [row, left] = [-1, 0];
  return (): number => {
    while (left === 0 && row + 1 < table.rows) left = table.at(++row);
    left--;
    return row < 0 ? 0 : table.at(row, 1) | 0;
  };
}

function sampleSizes(stbl: Box): { count: number; sizeOf(index: number): number } {
  const compact = stbl.find("stz2")?.parse("stz2").sample_sizes;
  if (compact) return { count: compact.length, sizeOf: (index: number) => compact[index] };
  const box = stbl.get("stsz");
  if (box.body.length < 12) throw damagedBox("stsz");
  const common = viewOf(box.body).getUint32(4);
  const table = new Table(box, common === 0 ? 1 : 0, 8);
  return { count: table.rows, sizeOf: (index: number) => common || table.at(index) };
}

/** Hours of pictures. A run with no fields for each sample could otherwise claim billions. */
const MAX_RUN_SAMPLES = 1 << 22;

function parseRun(box: Box): Parsed<"trun"> {
  if (new Table(box, 0).rows > MAX_RUN_SAMPLES) throw damagedBox("trun");
  return box.parse("trun");
}

/** The duration that most of a track's samples have; 0 when they are all in fragments. */
export function commonDuration(stbl: Box): number {
  const table = new Table(stbl.find("stts"), 2);
  const counts = new Map<number, number>();
  for (let row = 0; row < table.rows; row++)
    counts.set(table.at(row, 1), (counts.get(table.at(row, 1)) ?? 0) + table.at(row));
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}

/** Reads a track's samples in decoding order: those of the movie box, then those of each fragment. */
export class SampleReader {
  private readonly trackId: number;
  private readonly defaults: Parsed<"trex">[];
  private decodeTime: number = 0;

  constructor(moov: Box, trackId: number) {
    this.trackId = trackId;
    this.defaults = (moov.find("mvex")?.all("trex") ?? []).map((box) => box.parse("trex"));
  }

  *ofTable(stbl: Box): Generator<Sample> {
    const { count, sizeOf } = sampleSizes(stbl);
    const wide = stbl.find("co64");
    const chunks = wide ? new Table(wide, 2) : new Table(stbl.find("stco"), 1);
    const groups = new Table(stbl.find("stsc"), 3);
    const nextDuration = runReader(new Table(stbl.find("stts"), 2));
    const nextDelay = runReader(new Table(stbl.find("ctts"), 2));
    let index = 0;
    for (let chunk = 0, group = 0; chunk < chunks.rows && groups.rows > 0; chunk++) {
      while (group + 1 < groups.rows && groups.at(group + 1) <= chunk + 1) group++;
      let offset = wide ? chunks.at(chunk) * 2 ** 32 + chunks.at(chunk, 1) : chunks.at(chunk);
      for (const end = Math.min(count, index + groups.at(group, 1)); index < end; offset += sizeOf(index++)) {
        yield this.next(offset, sizeOf(index), nextDuration(), nextDelay(), groups.at(group, 2));
      }
    }
    if (index < count) throw damagedBox("stsc");
  }

  /** `position` is that of the fragment's `moof` box in the file. */
  *ofFragment(moof: Box, position: number): Generator<Sample> {
    const [HAS_BASE, BASE_IS_MOOF, HAS_OFFSET] = [1, 0x20000, 1];
    let offset = position;
    for (const traf of moof.all("traf")) {
      const header = traf.field("tfhd");
      const isOurs = header.track_id === this.trackId;
      const trex = this.defaults.find(({ track_id }) => track_id === header.track_id);
      const base = header.flags & HAS_BASE ? header.base_data_offset : header.flags & BASE_IS_MOOF ? position : offset;
      const entry = header.default_sample_description_index || trex?.default_sample_description_index || 1;
      if (isOurs) this.decodeTime = traf.find("tfdt")?.parse("tfdt").baseMediaDecodeTime ?? this.decodeTime;
      offset = base;
      for (const run of traf.all("trun").map(parseRun)) {
        if (run.flags & HAS_OFFSET) offset = base + run.data_offset;
        for (let index = 0; index < run.sample_count; index++) {
          const size = run.sample_size[index] ?? (header.default_sample_size || trex?.default_sample_size || 0);
          const duration =
            run.sample_duration[index] ?? (header.default_sample_duration || trex?.default_sample_duration || 0);
          if (isOurs) yield this.next(offset, size, duration, run.sample_composition_time_offset[index] | 0, entry);
          offset += size;
        }
      }
    }
  }

  private next(offset: number, size: number, duration: number, delay: number, entry: number): Sample {
    const time = this.decodeTime + delay;
    this.decodeTime += duration;
    return { offset, size, time, duration, entry };
  }
}
