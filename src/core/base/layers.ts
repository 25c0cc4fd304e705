// The controller of a stream's layers: it sends each NAL unit to its layer's decoder, and runs layers side by side.
//
// The caller's thread reads every header and keeps every pool. It leaves the data of an upper layer's slice to the other
// threads and goes on, so that one access unit's upper layers are decoded beside the next one's base layer. It comes
// back to that slice when its layer has another unit, or when a layer above needs its picture.

import { MAX_LAYERS } from "../abi/limits";
import { Sequence } from "../abi/picture";
import { Status } from "../abi/status";
import { activeLimits } from "./arena";
import { layerIndex, layers, pool, poolOf, selectLayer } from "./decoder-state";
import { fail, hasFailed } from "./errors";
import { ChosenLayer, LAYER_CHOICE_BYTES, LayerChoice } from "./layer-set";
import { Delivery, Picture } from "./picture";
import { finishBatch } from "./schedule/batch";
import { awaitRuns } from "./schedule/runs";
import { isShared, joinLayerScheduler, workerAt } from "./schedule/workers";
import { UNSPECIFIED_COLOUR } from "./vui";

let finishSlice = changetype<() => void>(0);
let finishPicture = changetype<() => void>(0);
let endStream = changetype<() => void>(0);

/** Plugs a codec in. The functions finish the postponed slice, the picture and the stream of the layer at hand. */
export function useLayers(slice: () => void, picture: () => void, end: () => void): void {
  finishSlice = slice;
  finishPicture = picture;
  endStream = end;
}

/** Makes one layer's decoder the one at hand. Between NAL units that is the first. */
export function enterLayer(index: i32): void {
  selectLayer(index);
  joinLayerScheduler(index);
}

/** How many layers have a decoder. */
export function decoderCount(): i32 {
  return activeLimits().layerCount;
}

/** What the VPS says of the layer at hand. */
export function currentLayer(): ChosenLayer {
  return layers().choice.at(layerIndex());
}

/** Gives an upper layer's sequence what it leaves unsaid and the first layer's says. */
export function inheritDescription(sequence: Sequence): void {
  const first = layerIndex() > 0 ? layers().progress(0).picture : null;
  if (first === null) return;
  const source = first.sequence;
  if (sequence.profile === 0) {
    sequence.profile = source.profile;
    sequence.tier = source.tier;
    sequence.level = source.level;
  }
  if (sequence.timeScale === 0) {
    sequence.timeScale = source.timeScale;
    sequence.ticksPerPicture = source.ticksPerPicture;
  }
  if (sequence.sampleAspectWidth === 0) {
    sequence.sampleAspectWidth = source.sampleAspectWidth;
    sequence.sampleAspectHeight = source.sampleAspectHeight;
  }
  if (sequence.matrix !== UNSPECIFIED_COLOUR || sequence.fullRange !== 0 || currentLayer().isAlpha) return;
  sequence.colourPrimaries = source.colourPrimaries;
  sequence.transfer = source.transfer;
  sequence.matrix = source.matrix;
  sequence.fullRange = source.fullRange;
}

/** Keeps every picture that a postponed slice predicts from in its place. */
function renewLoans(): void {
  const set = layers();
  for (let index = 0; index < decoderCount(); index++) {
    let isNeeded = false;
    for (let user = index + 1; user < decoderCount(); user++) {
      if (set.progress(user).isPostponed && (set.choice.at(user).referenceLayers >> index) & 1) isNeeded = true;
    }
    if (!isNeeded) poolOf(index).lent = 0;
  }
}

/** Returns when the layer at hand has no postponed slice. */
export function awaitLayer(): void {
  const progress = layers().progress(layerIndex());
  if (!progress.isPostponed) return;
  progress.isPostponed = false;
  finishSlice();
}

/** Finishes a layer's picture, once a slice of another layer has shown that no more of it will come. */
function finishLayer(index: i32): void {
  const before = layerIndex();
  enterLayer(index);
  awaitLayer();
  finishPicture();
  layers().progress(index).isOpen = false;
  enterLayer(before);
}

/** Enters a layer for a NAL unit; for a slice, once the pictures that it may predict from are done. False if it must wait. */
export function enterLayerFor(index: i32, isSlice: bool, awaitsSlice: bool): bool {
  const set = layers();
  for (let other = 0; isSlice && other < decoderCount(); other++) {
    const isNeeded = ((set.choice.at(index).referenceLayers >> other) & 1) !== 0;
    const progress = set.progress(other);
    if (other !== index && progress.isOpen && (isNeeded || !progress.isPostponed)) finishLayer(other);
  }
  enterLayer(index);
  if (awaitsSlice) awaitLayer();
  renewLoans();
  return !hasFailed();
}

function mayPostpone(): bool {
  return THREADS && layerIndex() > 0 && activeLimits().workers > 1;
}

/** Where a slice can be read from after the input has moved on, if it may be postponed. */
export function keepSlice(rbsp: usize, size: i32): usize {
  if (!mayPostpone()) return rbsp;
  const kept = layers().progress(layerIndex()).unit;
  memory.copy(kept, rbsp, size);
  return kept;
}

/** The picture that a layer started last. */
export function latestPictureOf(index: i32): Picture | null {
  return layers().progress(index).picture;
}

/** Leaves the slice whose first run is on offer to the other threads, if there are any. */
export function postponeSlice(): bool {
  if (!mayPostpone() || !isShared()) return false;
  // The others would wait for what this thread parsed of the slice before.
  finishBatch(workerAt(0));
  layers().progress(layerIndex()).isPostponed = true;
  for (let index = 0; index < layerIndex(); index++) {
    const picture = latestPictureOf(index);
    if (picture !== null && (currentLayer().referenceLayers >> index) & 1) poolOf(index).lent |= 1 << picture.slot;
  }
  return true;
}

/** Tells of a picture that the layer at hand has started. */
export function noteLayerPicture(picture: Picture): void {
  const set = layers();
  set.lastIndex = layerIndex();
  set.lastPoc = picture.poc;
  set.progress(set.lastIndex).picture = picture;
  set.progress(set.lastIndex).isOpen = true;
}

/** Finishes every postponed slice and its picture. Returns whether there was any. */
export function settleLayers(): bool {
  let hasSettled = false;
  for (let index = 1; index < decoderCount(); index++) {
    if (!layers().progress(index).isPostponed) continue;
    const before = layerIndex();
    enterLayer(index);
    awaitLayer();
    finishBatch(workerAt(0));
    enterLayer(before);
    // The layer that came last may have more slices to come.
    if (index !== layers().lastIndex) finishLayer(index);
    hasSettled = true;
  }
  renewLoans();
  return hasSettled;
}

/** Returns when no thread reads a kept slice any more. */
export function awaitKeptSlices(): void {
  for (let index = decoderCount() - 1; index >= 0; index--) {
    enterLayer(index);
    if (layers().progress(index).isPostponed) awaitRuns();
  }
}

/**
 * Before the first layer restarts its order count: queues every layer's pictures, since those of two sequences cannot
 * be put in order. False until the caller has pulled them.
 */
export function drainLayers(): bool {
  if (layerIndex() > 0 || decoderCount() === 1) return true;
  let queued = 0;
  for (let index = 0; index < decoderCount(); index++) {
    if (index > 0) finishLayer(index);
    poolOf(index).bumpWhileOver(0, 0, 0);
    queued += poolOf(index).countOf(Delivery.Queued);
  }
  renewLoans();
  layers().lastIndex = MAX_LAYERS;
  return queued === 0 && !hasFailed();
}

/** Ends the stream in every layer, and queues the pictures that wait. */
export function endLayers(): void {
  for (let index = decoderCount() - 1; index >= 0; index--) {
    enterLayer(index);
    awaitLayer();
    endStream();
    pool().empty(true);
    pool().lent = 0;
    layers().progress(index).picture = null;
    layers().progress(index).isOpen = false;
  }
  layers().lastIndex = MAX_LAYERS;
}

/** The chosen layers among those of a VPS, which are bits, as bits of their indices in the choice. */
function renumbered(bits: i32, chosen: i32): i32 {
  let result = 0;
  for (; bits !== 0; bits &= bits - 1) result |= 1 << popcnt(chosen & ((bits & -bits) - 1));
  return result;
}

/**
 * Starts the next choice with the layers of a VPS that are `output`, and those that they predict from. `references` is
 * the address of a word for each layer, with a bit for each of its direct reference layers. The codec fills in the rest.
 */
export function startChoice(output: i32, references: usize): LayerChoice {
  const choice = layers().nextChoice;
  memory.fill(changetype<usize>(choice), 0, LAYER_CHOICE_BYTES);
  const chosen = withReferenceLayers(output, references);
  if (popcnt(chosen) > MAX_LAYERS) {
    fail(Status.Unsupported, ascii("%d layers are needed, and Thimble decodes %d at once"), popcnt(chosen), MAX_LAYERS);
    return choice;
  }
  for (let left = chosen; left !== 0; left &= left - 1) {
    const layer = choice.at(choice.count++);
    layer.vpsIndex = ctz(left);
    layer.isOutput = (output >> layer.vpsIndex) & 1;
    layer.referenceLayers = renumbered(load<i32>(references + 4 * layer.vpsIndex), chosen);
  }
  return choice;
}

export function withReferenceLayers(bits: i32, references: usize): i32 {
  for (let index = 31 - clz(bits); index > 0; index--)
    if ((bits >> index) & 1) bits |= load<i32>(references + 4 * index);
  return bits;
}

/** Makes the next choice the one in force. If it differs, every layer waits for a random access point. */
export function adoptChoice(): void {
  const set = layers();
  const next = changetype<usize>(set.nextChoice);
  const lowest = set.nextChoice.at(0);
  if (set.nextChoice.count === 1 && lowest.vpsIndex === 0 && lowest.isOutput) memory.fill(next, 0, LAYER_CHOICE_BYTES);
  if (memory.compare(next, changetype<usize>(set.choice), LAYER_CHOICE_BYTES) === 0) return;
  endLayers();
  memory.copy(changetype<usize>(set.choice), next, LAYER_CHOICE_BYTES);
  for (let index = 0; index < decoderCount(); index++) {
    set.progress(index).isStale = true;
    poolOf(index).isHidden = index < set.choice.count && !set.choice.at(index).isOutput;
  }
}
