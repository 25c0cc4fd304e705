// Where a track's samples lie and when they are shown: ISO/IEC 14496-12, 8.6 to 8.8.
import { unsigned, viewOf } from "../../io/bytes";
import type { Run } from "../frame-rate";
import { type Box, damagedBox, type Parsed } from "./box";

export interface Sample {
  offset: number;
  size: number;
  /** The composition time, in the track's time scale. */
  time: number;
  duration: number;
  /** Which sample entry describes it, from 1. */
  entry: number;
  isSync: boolean;
}

/** The samples of a movie box or of a fragment, in decoding order. */
export interface SampleList {
  samples(): Generator<Sample>;
  /** The decoding time of a fragment's first sample, if it has any. */
  start?: number;
  /** The decoding time at which the next list starts, unless that says otherwise. */
  end: number;
}

/** Enough of a table of durations to tell the rate by. */
const MAX_RATE_ROWS = 1 << 16;

/** A box's table of 32-bit words, read in place so that a long film costs no objects. */
export class Table {
  readonly rows: number;
  private readonly view: DataView;
  private readonly columns: number;

  /** The row count lies `countAt` bytes into the box, and the rows `gap` bytes after it. */
  constructor(box: Box | undefined, columns: number, countAt: number = 4, gap: number = 0) {
    const body = box?.body.subarray(countAt) ?? new Uint8Array(4);
    this.columns = columns;
    this.rows = unsigned(body.subarray(0, 4));
    this.view = viewOf(body.subarray(4 + gap));
    if (4 + gap + 4 * columns * this.rows > body.length) throw damagedBox(box?.type ?? "");
  }

  at(row: number, column: number = 0): number {
    return this.view.getUint32(4 * (row * this.columns + column));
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

/** Says of rising sample numbers whether a table lists them. Without a table, all are sync samples. */
function syncReader(box: Box | undefined): (number: number) => boolean {
  const table = new Table(box, 1);
  let row = 0;
  return (number: number): boolean => {
    while (row < table.rows && table.at(row) < number) row++;
    return !box || (row < table.rows && table.at(row) === number);
  };
}

interface Sizes {
  count: number;
  sizeOf(index: number): number;
}

function compactSizes(box: Box): Sizes {
  const [bits, count, fields] = [box.body[7], new Table(box, 0, 8).rows, box.body.subarray(12)];
  if (![4, 8, 16].includes(bits) || count * bits > 8 * fields.length) throw damagedBox("stz2");
  const sizeOf = (index: number): number =>
    bits === 4
      ? (fields[index >> 1] >> (index & 1 ? 0 : 4)) & 15
      : unsigned(fields.subarray((index * bits) / 8, ((index + 1) * bits) / 8));
  return { count, sizeOf };
}

function sampleSizes(stbl: Box): Sizes {
  const compact = stbl.find("stz2");
  if (compact) return compactSizes(compact);
  const box = stbl.get("stsz");
  const common = unsigned(box.body.subarray(4, 8));
  const table = new Table(box, common === 0 ? 1 : 0, 8);
  return { count: table.rows, sizeOf: (index: number) => common || table.at(index) };
}

export function durationRuns(stbl: Box): Run[] {
  const table = new Table(stbl.find("stts"), 2);
  return Array.from(
    { length: Math.min(table.rows, MAX_RATE_ROWS) },
    (_, row: number): Run => [table.at(row), table.at(row, 1)],
  );
}

/** The table's offsets count from `origin` in the file. */
export function tableSamples(stbl: Box, origin: number): SampleList {
  const { count, sizeOf } = sampleSizes(stbl);
  const wide = stbl.find("co64");
  const chunks = wide ? new Table(wide, 2) : new Table(stbl.find("stco"), 1);
  const [groups, durations] = [new Table(stbl.find("stsc"), 3), new Table(stbl.find("stts"), 2)];
  function* samples(): Generator<Sample> {
    const [nextDuration, nextDelay] = [runReader(durations), runReader(new Table(stbl.find("ctts"), 2))];
    const isSync = syncReader(stbl.find("stss"));
    let [index, time] = [0, 0];
    for (let chunk = 0, group = 0; chunk < chunks.rows && groups.rows > 0; chunk++) {
      while (group + 1 < groups.rows && groups.at(group + 1) <= chunk + 1) group++;
      let offset = origin + (wide ? chunks.at(chunk) * 2 ** 32 + chunks.at(chunk, 1) : chunks.at(chunk));
      for (const end = Math.min(count, index + groups.at(group, 1)); index < end; index++) {
        const [size, duration] = [sizeOf(index), nextDuration()];
        yield {
          offset,
          size,
          time: time + nextDelay(),
          duration,
          entry: groups.at(group, 2),
          isSync: isSync(index + 1),
        };
        offset += size;
        time += duration;
      }
    }
    if (index < count) throw damagedBox("stsc");
  }
  let end = 0;
  for (let row = 0; row < durations.rows && count > 0; row++) end += durations.at(row) * (durations.at(row, 1) | 0);
  return { samples, end };
}

const FragmentFlag = { HasBase: 1, HasSampleFlags: 0x20, BaseIsMoof: 0x20000 } as const;
const RunFlag = { Offset: 1, FirstFlags: 4, Duration: 0x100, Size: 0x200, Flags: 0x400, Delay: 0x800 } as const;
const RUN_COLUMNS = [RunFlag.Duration, RunFlag.Size, RunFlag.Flags, RunFlag.Delay];
const IS_NOT_SYNC = 0x10000;

/** A `trun` box, read in place: one with no fields for each sample can claim billions of them. */
class TrackRun {
  readonly count: number;
  readonly dataOffset?: number;
  private readonly firstFlags?: number;
  private readonly columns: number[];
  private readonly table: Table;

  /** `defaults` are by the flag of the column that they stand in for. */
  constructor(
    box: Box,
    private readonly defaults: Record<number, number>,
  ) {
    const flags = unsigned(box.body.subarray(1, 4));
    const [offsetBytes, firstBytes] = [flags & RunFlag.Offset ? 4 : 0, flags & RunFlag.FirstFlags ? 4 : 0];
    this.columns = RUN_COLUMNS.filter((flag) => flags & flag);
    this.table = new Table(box, this.columns.length, 4, offsetBytes + firstBytes);
    this.count = this.table.rows;
    if (offsetBytes) this.dataOffset = viewOf(box.body).getInt32(8);
    if (firstBytes) this.firstFlags = viewOf(box.body).getUint32(8 + offsetBytes);
  }

  field(flag: number, index: number): number {
    if (flag === RunFlag.Flags && index === 0 && this.firstFlags !== undefined) return this.firstFlags;
    return this.columns.includes(flag) ? this.table.at(index, this.columns.indexOf(flag)) : (this.defaults[flag] ?? 0);
  }

  total(flag: number): number {
    if (!this.columns.includes(flag)) return this.count * this.defaults[flag];
    let total = 0;
    for (let index = 0; index < this.count; index++) total += this.field(flag, index);
    return total;
  }
}

function defaultsOf(header: Parsed<"tfhd">, trex?: Parsed<"trex">): Record<number, number> {
  return {
    [RunFlag.Duration]: header.default_sample_duration || trex?.default_sample_duration || 0,
    [RunFlag.Size]: header.default_sample_size || trex?.default_sample_size || 0,
    [RunFlag.Flags]:
      header.flags & FragmentFlag.HasSampleFlags ? header.default_sample_flags : (trex?.default_sample_flags ?? 0),
  };
}

export interface FragmentContext {
  trackId: number;
  defaults: Map<number, Parsed<"trex">>;
  /** Where the file starts that the fragment belongs to, since files may have been joined end to end. */
  origin: number;
}

/** `position` is that of the `moof` box in the file, and `start` the decoding time if it states none. */
export function fragmentSamples(
  moof: Box,
  position: number,
  start: number,
  { trackId, defaults, origin }: FragmentContext,
): SampleList {
  const ours: { run: TrackRun; offset: number; time: number; entry: number }[] = [];
  let [offset, time] = [position, start];
  for (const traf of moof.all("traf")) {
    const header = traf.field("tfhd");
    const [isOurs, trex] = [header.track_id === trackId, defaults.get(header.track_id)];
    const entry = header.default_sample_description_index || trex?.default_sample_description_index || 1;
    const stated = header.base_data_offset + (position - header.base_data_offset > origin / 2 ? origin : 0);
    const base =
      header.flags & FragmentFlag.HasBase ? stated : header.flags & FragmentFlag.BaseIsMoof ? position : offset;
    if (isOurs) time = traf.find("tfdt")?.parse("tfdt").baseMediaDecodeTime ?? time;
    offset = base;
    for (const box of traf.all("trun")) {
      const run = new TrackRun(box, defaultsOf(header, trex));
      if (run.dataOffset !== undefined) offset = base + run.dataOffset;
      if (isOurs) ours.push({ run, offset, time, entry });
      if (isOurs) time += run.total(RunFlag.Duration);
      offset += run.total(RunFlag.Size);
    }
  }
  function* samples(): Generator<Sample> {
    for (let { run, offset, time, entry } of ours) {
      for (let index = 0; index < run.count; index++) {
        const [size, duration] = [run.field(RunFlag.Size, index), run.field(RunFlag.Duration, index)];
        const isSync = (run.field(RunFlag.Flags, index) & IS_NOT_SYNC) === 0;
        yield { offset, size, time: time + (run.field(RunFlag.Delay, index) | 0), duration, entry, isSync };
        offset += size;
        time += duration;
      }
    }
  }
  return { samples, start: ours[0]?.time, end: time };
}
