// What an encoder's threads share: the settings, the plan of the sequence and the picture at hand.

import { Preset, Settings } from "../abi/encoder";
import { Sequence } from "../abi/picture";
import { firstRegion } from "../base/arena";
import { Picture } from "../base/picture";

export const MAX_REFERENCES: i32 = 4;

/** How a picture is cut into jobs, which threads take in order. */
export const enum Partition {
  /** Each tile column is a job, and starts a slice. With one tile, one thread does all. */
  Tiles,
  /** Each CTU row is a job and a substream of the picture's one slice. */
  Wavefronts,
  /** Each CTU row is a job, and starts a slice. */
  RowSlices,
}

/** What follows from the settings and the limits, and holds for the whole stream. */
@unmanaged
export class Plan {
  log2CtuSize: i32;
  /** In CTUs. */
  columns: i32;
  rows: i32;
  /** Tile columns of uniform spacing, closed to filtering. */
  tiles: i32;
  partition: Partition;
  references: i32;
  /** The longest motion vector to search for, in luma samples. */
  searchRange: i32;
  /** The line buffers have room for the row that SAO's edge offsets need. */
  hasSaoRow: bool;

  /** The first CTU column of a tile, as uniform spacing puts it in H.265. */
  tileStart(tile: i32): i32 {
    return (tile * this.columns) / this.tiles;
  }
}

/** The picture being coded. */
@unmanaged
export class Task {
  /** The source frame: planar, at its own size, with no gaps. */
  frame: usize;
  /** Where the reconstruction goes. */
  picture!: Picture;
  /** An IDR picture, which starts the order count again. */
  isKey: bool;
  /** SliceQpY of all its slices. */
  qp: i32;
  /** The QP that rate control asks for, which may pass the largest that is legal. */
  wantedQp: i32;
  referenceCount: i32;
  /** The bytes of each substream, when they are wavefronts. */
  substreamSizes: usize;

  /** The nearest in time comes first. */
  /** @inline */
  reference(index: i32): Picture {
    return load<Picture>(changetype<usize>(this) + offsetof<Task>() + usize(index << 2));
  }

  setReference(index: i32, picture: Picture): void {
    store<Picture>(changetype<usize>(this) + offsetof<Task>() + usize(index << 2), picture);
  }
}

const RECORD_BYTES: usize = 128;

/** The records that lie one after another in the first region. Those after Task belong to other files. */
export const enum Record {
  Settings,
  Sequence,
  Plan,
  Task,
  Memory,
  Crew,
  Rate,
  Ledger,
  Count,
}

export const STATE_BYTES: i32 = Record.Count * i32(RECORD_BYTES);

/** @inline */
export function recordAt(record: Record): usize {
  return firstRegion() + usize(record) * RECORD_BYTES;
}

/** @inline */
export function settings(): Settings {
  return changetype<Settings>(recordAt(Record.Settings));
}

/** @inline */
export function sequence(): Sequence {
  return changetype<Sequence>(recordAt(Record.Sequence));
}

/** @inline */
export function plan(): Plan {
  return changetype<Plan>(recordAt(Record.Plan));
}

/** @inline */
export function task(): Task {
  return changetype<Task>(recordAt(Record.Task));
}

/** @inline */
export function byPreset(fast: i32, balanced: i32, best: i32): i32 {
  const preset = settings().preset;
  return select(fast, select(balanced, best, preset === Preset.Balanced), preset === Preset.Fast);
}
