// What an encoder's threads share: the settings, the plan of the sequence and the picture at hand.

import { Preset, Settings } from "../abi/encoder";
import { Sequence } from "../abi/picture";
import { firstRegion } from "../base/arena";
import { Picture } from "../base/picture";
import { PicturePool } from "../base/picture-pool";
import { RATE_BYTES, Rate } from "./rate-state";

export const MAX_REFERENCES: i32 = 4;
export const BLOCK_MEMORY_BYTES: i32 = 6;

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
  /** The bits that the picture should stay under. */
  bitCeiling: f32;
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

/** Where the regions lie. */
@unmanaged
export class EncoderMemory {
  frame: usize;
  output: usize;
  pool!: PicturePool;
  bases: usize;
  ctuRates: usize;
  /** What search/changes.ts remembers of each 16x16 block. */
  blockMemories: usize;
  substreamSizes: usize;
  rowSignals: usize;
  /** The entropy states that even and odd rows leave to the wavefronts below them. */
  inherited: usize;
  lines: usize;
  /** Sets of line buffers: one for each tile that is coded at the same time. */
  lineSets: i32;
  lineSetBytes: i32;
  hasSaoRow: bool;
  coders: usize;
  coderBytes: i32;
  stagingBytes: i32;
  headerBytes: i32;
}

/** The jobs of the picture at hand. Each signal is followed by the count of those asleep on it. */
@unmanaged
export class JobQueue {
  jobsLeft: i32;
  jobsLeftSleepers: i32;
  /** How many jobs have put their bytes in the output. */
  gathered: i32;
  gatheredSleepers: i32;
  /** Counts the times that the threads were stopped, so that one slow to notice does not join the next ones. */
  generation: i32;
  cursor: usize;
  /** A job's bytes did not fit where they waited. */
  hasSpilled: bool;
}

// These lie one after another in the first region. The queue has a cache line to itself.
const JOB_QUEUE: usize = 0;
const SETTINGS: usize = (JOB_QUEUE + offsetof<JobQueue>() + 63) & ~63;
const SEQUENCE: usize = (SETTINGS + offsetof<Settings>() + 7) & ~7;
const PLAN: usize = (SEQUENCE + offsetof<Sequence>() + 7) & ~7;
const TASK: usize = (PLAN + offsetof<Plan>() + 7) & ~7;
const MEMORY: usize = (TASK + offsetof<Task>() + usize(4 * MAX_REFERENCES) + 7) & ~7;
const RATE: usize = (MEMORY + offsetof<EncoderMemory>() + 7) & ~7;
export const STATE_BYTES: i32 = i32(RATE + RATE_BYTES);

/** @inline */
export function jobQueue(): JobQueue {
  return changetype<JobQueue>(firstRegion() + JOB_QUEUE);
}

/** @inline */
export function settings(): Settings {
  return changetype<Settings>(firstRegion() + SETTINGS);
}

/** @inline */
export function sequence(): Sequence {
  return changetype<Sequence>(firstRegion() + SEQUENCE);
}

/** @inline */
export function plan(): Plan {
  return changetype<Plan>(firstRegion() + PLAN);
}

/** @inline */
export function task(): Task {
  return changetype<Task>(firstRegion() + TASK);
}

/** @inline */
export function encoderMemory(): EncoderMemory {
  return changetype<EncoderMemory>(firstRegion() + MEMORY);
}

/** @inline */
export function rate(): Rate {
  return changetype<Rate>(firstRegion() + RATE);
}

/** How many of a block's `width` luma columns from `x` on lie in the conformance window. The rest are padding. */
/** @inline */
export function shownWidth(x: i32, width: i32): i32 {
  return max(min(sequence().width - x, width), 0);
}

/** @inline */
export function shownHeight(y: i32, height: i32): i32 {
  return max(min(sequence().height - y, height), 0);
}

/** The value for the preset in use. Those of presets that the build leaves out vanish, with the code that only they reach. */
/** @inline */
export function byPreset(realtime: i32, fast: i32, balanced: i32, best: i32): i32 {
  if (WITHOUT_FAST) return realtime;
  const preset = settings().preset;
  const thorough = WITHOUT_BEST ? balanced : select(balanced, best, preset === Preset.Balanced);
  const searching = WITHOUT_BALANCED ? fast : select(fast, thorough, preset === Preset.Fast);
  return select(realtime, searching, preset === Preset.Realtime);
}
