// What every video decoder keeps, whatever its codec.
import { firstRegion } from "./arena";
import { Limits } from "./limits";
import { NalWindow } from "./nal-window";
import { HASH_SCRATCH_BYTES } from "./picture-hash";
import { PICTURE_TABLE_BYTES, PicturePool } from "./picture-pool";
import { Sequence } from "./sequence";

/** In the order of `thimble_set`. */
@unmanaged
export class Options {
  verify: i32;
  keyframesOnly: i32;
  maxTemporalId: i32;
  headersOnly: i32;
  lengthSize: i32;
  tag: i32;
  sifCheck: i32;
}

export const enum ParallelTools {
  Wavefronts = 1,
  Tiles = 2,
  Slices = 4,
}

/** In the order of `thimble_get`. */
@unmanaged
export class Counters {
  codedPictures: i32;
  schedule: i32;
  workers: i32;
  upperLayerUnits: i32;
  parallelTools: i32;
  sifLean: i32;
  sifDeclared: i32;
  sifBlocks: i32;
  sifViolations: i32;
}

const OPTIONS: usize = 0;
const COUNTERS: usize = OPTIONS + offsetof<Options>();
const SEQUENCE: usize = COUNTERS + offsetof<Counters>();
const DESCRIBED: usize = SEQUENCE + offsetof<Sequence>();
const NEEDS: usize = DESCRIBED + offsetof<Sequence>();
const PICTURE_TABLE: usize = NEEDS + offsetof<Limits>();
const HASH_SCRATCH: usize = PICTURE_TABLE + PICTURE_TABLE_BYTES;
const POOL: usize = HASH_SCRATCH + HASH_SCRATCH_BYTES;
const INPUT: usize = (POOL + offsetof<PicturePool>() + 3) & ~3;
export const DECODER_STATE_BYTES: usize = INPUT + offsetof<NalWindow>();

/** @inline */
export function options(): Options {
  return changetype<Options>(firstRegion() + OPTIONS);
}

/** @inline */
export function counters(): Counters {
  return changetype<Counters>(firstRegion() + COUNTERS);
}

/** The format that the pool is cut for. */
/** @inline */
export function activeSequence(): Sequence {
  return changetype<Sequence>(firstRegion() + SEQUENCE);
}

/** The active format, or the one just refused. */
/** @inline */
export function describedSequence(): Sequence {
  return changetype<Sequence>(firstRegion() + DESCRIBED);
}

/** @inline */
export function neededLimits(): Limits {
  return changetype<Limits>(firstRegion() + NEEDS);
}

/** @inline */
export function pictureTable(): usize {
  return firstRegion() + PICTURE_TABLE;
}

/** @inline */
export function hashScratch(): usize {
  return firstRegion() + HASH_SCRATCH;
}

/** @inline */
export function pool(): PicturePool {
  return changetype<PicturePool>(firstRegion() + POOL);
}

/** @inline */
export function input(): NalWindow {
  return changetype<NalWindow>(firstRegion() + INPUT);
}
