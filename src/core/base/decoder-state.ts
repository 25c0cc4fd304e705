// What every video decoder keeps, whatever its codec.

import { Counters, Options } from "../abi/decoder";
import { Limits } from "../abi/limits";
import { Sequence } from "../abi/picture";
import { firstRegion } from "./arena";
import { BAND_BYTES, Band } from "./band";
import { LAYER_SET_BYTES, LayerSet } from "./layer-set";
import { NalWindow } from "./nal-window";
import { HASH_SCRATCH_BYTES } from "./picture-hash";
import { PICTURE_TABLE_BYTES, PicturePool } from "./picture-pool";
import { KEPT_RECORD_BYTES } from "./screen";
import { TAG_QUEUE_BYTES, TagQueue } from "./tag-queue";

const OPTIONS: usize = 0;
const COUNTERS: usize = OPTIONS + offsetof<Options>();
const SEQUENCE: usize = COUNTERS + offsetof<Counters>();
const DESCRIBED: usize = SEQUENCE + offsetof<Sequence>();
const NEEDS: usize = DESCRIBED + offsetof<Sequence>();
const PICTURE_TABLE: usize = NEEDS + offsetof<Limits>();
const HASH_SCRATCH: usize = PICTURE_TABLE + PICTURE_TABLE_BYTES;
const BAND: usize = HASH_SCRATCH + HASH_SCRATCH_BYTES;
const POOL: usize = BAND + BAND_BYTES;
const INPUT: usize = (POOL + offsetof<PicturePool>() + 3) & ~3;
const LAYER_SET: usize = (INPUT + offsetof<NalWindow>() + 3) & ~3;
const TAGS: usize = (LAYER_SET + LAYER_SET_BYTES + 3) & ~3;
const KEPT_RECORD: usize = TAGS + TAG_QUEUE_BYTES;
const WAITING_SEI: usize = KEPT_RECORD + KEPT_RECORD_BYTES;

export function decoderStateBytes(limits: Limits): i32 {
  return i32(WAITING_SEI) + limits.seiRoom;
}

/** Each layer has a sequence and a pool of its own. The rest of the first layer's state serves them all. */
let selectedLayer: i32 = 0;

/** @inline */
export function layers(): LayerSet {
  return changetype<LayerSet>(firstRegion() + LAYER_SET);
}

export function selectLayer(index: i32): void {
  selectedLayer = index;
}

/** The index of the layer at hand. */
/** @inline */
export function layerIndex(): i32 {
  return LAYERS ? selectedLayer : 0;
}

/** How far the regions of a layer lie from those of the first. */
/** @inline */
export function layerOffset(index: i32): usize {
  return LAYERS ? usize(index) * layers().step : 0;
}

/** @inline */
function layerRegion(): usize {
  return firstRegion() + layerOffset(layerIndex());
}

export function poolOf(index: i32): PicturePool {
  return changetype<PicturePool>(firstRegion() + layerOffset(index) + POOL);
}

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
  return changetype<Sequence>(layerRegion() + SEQUENCE);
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
  return layerRegion() + PICTURE_TABLE;
}

/** @inline */
export function hashScratch(): usize {
  return firstRegion() + HASH_SCRATCH;
}

/** @inline */
export function pool(): PicturePool {
  return changetype<PicturePool>(layerRegion() + POOL);
}

/** @inline */
export function input(): NalWindow {
  return changetype<NalWindow>(firstRegion() + INPUT);
}

/** @inline */
export function tags(): TagQueue {
  return changetype<TagQueue>(firstRegion() + TAGS);
}

/** @inline */
export function keptRecord(): usize {
  return firstRegion() + KEPT_RECORD;
}

/** @inline */
export function waitingSei(): usize {
  return firstRegion() + WAITING_SEI;
}

/** Only for PACKED builds. */
/** @inline */
export function band(): Band {
  return changetype<Band>(firstRegion() + BAND);
}
