// What an encoder's threads share: the settings, the plan of the sequence and the picture at hand.

import { FrameReport, Preset, Settings, Source } from "../abi/encoder";
import { Input } from "../abi/limits";
import { Sequence } from "../abi/picture";
import { activeLimits, firstRegion } from "../base/arena";
import { ceilShift } from "../base/math";
import { Picture } from "../base/picture";
import { PicturePool } from "../base/picture-pool";
import { RATE_BYTES, Rate } from "./rate/state";

export const MAX_REFERENCES: i32 = 4;
export const BLOCK_MEMORY_BYTES: i32 = 6;
/** The maps of QP offsets and of motion have a byte for each block of this size. */
export const LOG2_MAP_BLOCK: i32 = 4;
export const MAX_MASKS: i32 = 16;
export const MAX_LAYERS: i32 = 4;
export const LONG_TERM_PICTURES: i32 = 2;
export const MAX_KEPT_PICTURES: i32 = MAX_LAYERS - 1 + LONG_TERM_PICTURES;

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
  /** What the line buffers demand. A slice cap may take more, picture by picture. */
  leastTiles: i32;
  partition: Partition;
  /** The most pictures that one predicts from, the most short-term ones, and the most that are kept beside it. */
  references: i32;
  shortTermPictures: i32;
  keptPictures: i32;
  layers: i32;
  /** What the signalled level allows a picture. */
  maxSlices: i32;
  maxTiles: i32;
  /** The longest motion vector to search for, in luma samples. */
  searchRange: i32;
  /** No vector reaches further up, or as far down. */
  verticalRange: i32;
  /** Each picture is reconstructed over its reference: see in-place.ts. */
  isInPlace: bool;
  /** The references repeat with a period, so the SPS lists them. Otherwise each slice header does. */
  hasFixedLists: bool;
  /** The line buffers have room for the row that SAO's edge offsets need. */
  hasSaoRow: bool;

  get ctus(): i32 {
    return this.columns * this.rows;
  }

  /** The first CTU column of a tile, as uniform spacing puts it in H.265. */
  tileStart(tile: i32): i32 {
    return (tile * this.columns) / this.tiles;
  }
}

/** The picture being coded. */
@unmanaged
export class Task {
  /** The source's samples, from luma line `sourceTop` on. */
  source!: Source;
  sourceTop: i32;
  /** Where the reconstruction goes. */
  picture!: Picture;
  /** An IDR picture, which starts the order count again. */
  isKey: bool;
  /** It is a key picture or recovers from a loss: it may rely on nothing that the pictures since its reference sent. */
  isRestart: bool;
  /** If it comes out too large it can be coded again, because its source and its references are still there. */
  canRepeat: bool;
  /** The columns of intra refresh, and whether a period of it starts here: see refresh.ts. Both are 0 for none. */
  bandStart: i32;
  bandEnd: i32;
  startsRefresh: bool;
  /** The caller's SEI messages, of which the last `keySeiBytes` go only where decoding can start. */
  seiBytes: i32;
  keySeiBytes: i32;
  /** TemporalId */
  layer: i32;
  /** SliceQpY of all its slices. */
  qp: i32;
  /** The QP that rate control asks for, which may pass the largest that is legal. */
  wantedQp: i32;
  /** The first references are predicted from, and the rest only kept. */
  referenceCount: i32;
  keptCount: i32;
  /** The bytes of each substream, when they are wavefronts. */
  substreamSizes: usize;

  /** Among those predicted from, and among the rest, the short-term ones come first, the nearest in time leading. */
  /** @inline */
  reference(index: i32): Picture {
    return load<Picture>(changetype<usize>(this) + offsetof<Task>() + usize(index << 2));
  }

  setReference(index: i32, picture: Picture): void {
    store<Picture>(changetype<usize>(this) + offsetof<Task>() + usize(index << 2), picture);
  }
}

/** What the pictures so far leave to the next. */
@unmanaged
export class History {
  /** The next frame's number, and its order count: 0 makes it a key picture. */
  number: i32;
  poc: i32;
  /** Of a frame that comes in rows; 0 between frames. */
  nextRow: i32;
  /** The last picture that was coded. A picture's `tag` is its frame's number. */
  latest!: Picture;
  /** The order count of the last key or recovery picture, from which short-term references and layers start again. */
  restartPoc: i32;
  /** The long-term pictures: one that the far end has, and a later one that it has not acknowledged yet. */
  confirmed!: Picture | null;
  pending!: Picture | null;
  wantsRecovery: bool;
  /** No picture to come depends on the frames from `forgottenFrom` up to `restartNumber`, or before `keyNumber`. */
  forgottenFrom: i32;
  restartNumber: i32;
  keyNumber: i32;
  /** The tiles that the last key picture and the last other one needed for their slice cap. */
  keyTiles: i32;
  interTiles: i32;
}

/** In luma samples of the coded picture, all even. */
@unmanaged
export class Mask {
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;
}

/** What the caller asks for parts of the picture. Its masks follow it. */
@unmanaged
export class Areas {
  hasQpMap: bool;
  maskCount: i32;

  mask(index: i32): Mask {
    return changetype<Mask>(changetype<usize>(this) + offsetof<Areas>() + usize(index) * offsetof<Mask>());
  }
}

/** Where the regions lie. */
@unmanaged
export class EncoderMemory {
  /** A frame, or a row of CTUs. */
  input: usize;
  output: usize;
  pool!: PicturePool;
  /** What pictures smaller than the largest leave of the pool. */
  spare: usize;
  spareBytes: usize;
  bases: usize;
  ctuRates: usize;
  /** What search/changes.ts remembers of each 16x16 block. */
  blockMemories: usize;
  qpMap: usize;
  motionMap: usize;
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
const MEMORY: usize = (TASK + offsetof<Task>() + usize(4 * MAX_KEPT_PICTURES) + 7) & ~7;
const HISTORY: usize = (MEMORY + offsetof<EncoderMemory>() + 7) & ~7;
const FRAME_SOURCE: usize = (HISTORY + offsetof<History>() + 7) & ~7;
const ROW_SOURCE: usize = FRAME_SOURCE + offsetof<Source>();
const REPORT: usize = ROW_SOURCE + offsetof<Source>();
const AREAS: usize = REPORT + offsetof<FrameReport>();
const RATE: usize = AREAS + offsetof<Areas>() + usize(MAX_MASKS) * offsetof<Mask>();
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
export function history(): History {
  return changetype<History>(firstRegion() + HISTORY);
}

/** @inline */
export function frameSource(): Source {
  return changetype<Source>(firstRegion() + FRAME_SOURCE);
}

/** @inline */
export function rowSource(): Source {
  return changetype<Source>(firstRegion() + ROW_SOURCE);
}

/** @inline */
export function report(): FrameReport {
  return changetype<FrameReport>(firstRegion() + REPORT);
}

/** @inline */
export function areas(): Areas {
  return changetype<Areas>(firstRegion() + AREAS);
}

/** @inline */
export function mapColumns(): i32 {
  return ceilShift(sequence().width, LOG2_MAP_BLOCK);
}

/** @inline */
export function mapRows(): i32 {
  return ceilShift(sequence().height, LOG2_MAP_BLOCK);
}

/** @inline */
export function takesRows(): bool {
  return ROWS || activeLimits().input === Input.Rows;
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
