// What every video decoder keeps, whatever its codec.
import { Counters, Options } from "../abi/decoder";
import { Limits } from "../abi/limits";
import { Sequence } from "../abi/picture";
import { firstRegion } from "./arena";
import { NalWindow } from "./nal-window";
import { HASH_SCRATCH_BYTES } from "./picture-hash";
import { PICTURE_TABLE_BYTES, PicturePool } from "./picture-pool";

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
