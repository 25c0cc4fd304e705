// The part of a video decoder that no codec changes: it feeds the codec NAL units and reports statuses.

import { LayerSetChoice } from "../abi/decoder";
import { HAS_DISPLAY, Limits } from "../abi/limits";
import { Sequence } from "../abi/picture";
import { Status } from "../abi/status";
import { activeLimits, claim, fitsMemory, isPlacing, place, useLayout } from "./arena";
import {
  activeSequence,
  counters,
  decoderStateBytes,
  describedSequence,
  input,
  layerIndex,
  layers,
  neededLimits,
  options,
  pictureTable,
  pool,
  poolOf,
  selectLayer,
  tags,
} from "./decoder-state";
import { damaged, fail, hasFailed, takeError } from "./errors";
import { hasOutput } from "./layer-output";
import { LOG2_SLOTS_PER_LAYER } from "./layer-set";
import { awaitKeptSlices, endLayers, enterLayer, settleLayers } from "./layers";
import { requestedLimits } from "./limits";
import { toCacheLines } from "./math";
import { FRAMING_BYTES } from "./nal-window";
import { marginFor, pictureBytes } from "./picture-pool";
import { areSlicesLeft, asksAhead, joinSlices, joinSlicesFirst, putsOutputOff } from "./run-ahead";
import { awaitTrailingPicture } from "./schedule/trailing";
import { isPictureKept } from "./screen";
import { disownSei, dropWaitingSei } from "./sei-store";
import { checkLineWidth, checkNeeds, checkOverlap, checkRoom, describeNeeds } from "./sequence-limits";
import { layOutSurface } from "./surface";

let layOutCodec = changetype<(limits: Limits) => void>(0);
let motionBytesOf = changetype<(width: i32, height: i32, area: i32) => i32>(0);
let decodeUnit = changetype<(unit: usize, size: i32) => bool>(0);
let endStream = changetype<() => void>(0);

let isOpen: bool = false;
let isFlushing: bool = false;
let hasInput: bool = false;
let isSequenceNew: bool = false;
/** The unit at hand was over a limit, and is skipped unless the limits change. */
let isUnitRefused: bool = false;
let inputBuffer: usize = 0;

/**
 * Plugs a codec in.
 * - `layOut` claims its regions: first those whose size is fixed, which start as zeros and survive a resize.
 * - `motionBytes` gives the most that it keeps with a picture of at most that width, height and area.
 * - `unit` decodes an unescaped NAL unit. It returns false to be given the same unit again, after `openSequence`
 *   returned false or `acquire` null.
 * - `end` finishes the picture at hand, concealing what is missing, and waits for a random access point.
 */
export function useCodec(
  layOut: (limits: Limits) => void,
  motionBytes: (width: i32, height: i32, area: i32) => i32,
  unit: (unit: usize, size: i32) => bool,
  end: () => void,
): void {
  layOutCodec = layOut;
  motionBytesOf = motionBytes;
  decodeUnit = unit;
  endStream = end;
  useLayout(layOutDecoder);
}

function motionBytesFor(limits: Limits): i32 {
  return motionBytesOf(limits.width, limits.height, limits.area) + limits.seiRoom;
}

function bytesOfPicture(limits: Limits): i32 {
  return pictureBytes(
    limits.area,
    limits.chromaFormat,
    limits.bitDepth > 8 ? 2 : 1,
    motionBytesFor(limits),
    limits.height,
  );
}

function poolBytesFor(limits: Limits): i64 {
  if (!ONE_PICTURE || limits.pictures > 1)
    return i64(limits.pictures * limits.layerCount) * i64(bytesOfPicture(limits));
  const margin = marginFor(limits.verticalRange);
  const area = limits.area + margin * limits.width;
  const motionBytes = 2 * toCacheLines(motionBytesFor(limits));
  return pictureBytes(area, limits.chromaFormat, limits.bitDepth > 8 ? 2 : 1, motionBytes, limits.height + margin);
}

function layOutUpperLayers(limits: Limits, firstState: usize): void {
  for (let index = 1; index < limits.layerCount; index++) {
    const state = claim(ascii("decoder state"), decoderStateBytes(limits));
    if (isPlacing()) layers().step = (state - firstState) / usize(index);
    if (isPlacing()) selectLayer(index);
    layOutCodec(limits);
  }
}

/** Shares the pictures' region out, and gives each upper layer room for a slice that threads work on. */
function layOutLayerPools(limits: Limits, samples: usize): void {
  const count = limits.layerCount;
  const unitBytes = limits.workers > 1 ? toCacheLines(limits.nalBytes + FRAMING_BYTES) : 0;
  const units = count > 1 && unitBytes > 0 ? claim(ascii("slices of upper layers"), i64(count - 1) * unitBytes) : 0;
  for (let index = count - 1; index >= 0 && isPlacing(); index--) {
    enterLayer(index);
    pool().table = pictureTable();
    pool().samples = samples + usize(index * bytesOfPicture(limits));
    pool().bytes = u32(limits.pictures * count * bytesOfPicture(limits));
    pool().slotStep = count > 1 ? count * bytesOfPicture(limits) : 0;
    pool().firstSlot = index << LOG2_SLOTS_PER_LAYER;
    layers().progress(index).unit = units + usize((index - 1) * unitBytes);
  }
}

function layOutDecoder(limits: Limits): void {
  const state = claim(ascii("decoder state"), decoderStateBytes(limits));
  layOutCodec(limits);
  if (LAYERS) layOutUpperLayers(limits, state);
  if (HAS_DISPLAY && limits.surfaceBytes > 0) layOutSurface(limits);
  const poolBytes = poolBytesFor(limits);
  const samples = claim(ascii("pictures"), poolBytes);
  inputBuffer = claim(ascii("input"), i64(limits.nalBytes) + FRAMING_BYTES);
  if (LAYERS) layOutLayerPools(limits, samples);
  if (!isPlacing()) return;
  pool().table = pictureTable();
  pool().samples = samples;
  pool().bytes = u32(poolBytes);
  input().buffer = inputBuffer;
  input().nalBytes = limits.nalBytes;
}

export function openDecoder(): Status {
  if (isOpen) fail(Status.Misuse, ascii("the decoder is open already"));
  else if (place(requestedLimits())) {
    isOpen = true;
    options().maxTemporalId = 7;
    options().sifCheck = counters().sifDeclared = -1;
    if (LAYERS) options().views = 1;
    if (LAYERS) options().outputLayerSet = LayerSetChoice.BaseLayer;
  }
  return takeError();
}

/** The pool and the input come last, so they can grow and leave all else in place. */
function movesRegions(a: Limits, b: Limits): bool {
  for (let at: usize = 0; at < offsetof<Limits>(); at += 4) {
    const isSame = load<i32>(changetype<usize>(a) + at) === load<i32>(changetype<usize>(b) + at);
    if (!isSame && at !== offsetof<Limits>("nalBytes") && at !== offsetof<Limits>("pictures")) return true;
  }
  return a.pictures < b.pictures;
}

export function resizeDecoder(): Status {
  const limits = requestedLimits();
  const window = input();
  const movesPictures = movesRegions(limits, activeLimits());
  if (!isOpen || (movesPictures && activeSequence().codedWidth !== 0)) {
    fail(Status.Misuse, ascii("only nalBytes and pictures can grow in the middle of a sequence"));
  } else if (LAYERS && movesPictures && max(limits.layerCount, activeLimits().layerCount) > 1) {
    fail(Status.Misuse, ascii("with several layers, only nalBytes and pictures can grow"));
  } else if (HAS_DISPLAY && (limits.seiRoom !== activeLimits().seiRoom || (movesPictures && isPictureKept()))) {
    fail(Status.Misuse, ascii("a resize cannot change seiBytes, or move a picture that is kept"));
  } else if (limits.nalBytes < window.nalBytes || limits.workers < activeLimits().workers) {
    fail(Status.Misuse, ascii("a resize cannot lower nalBytes or threads"));
  } else if (fitsMemory(limits)) {
    if (LAYERS) awaitKeptSlices();
    // Any damage that this finds is for `decode` to report.
    if (THREADS) joinSlices();
    memory.copy(inputBuffer, window.buffer, usize(window.end));
    place(limits);
    isUnitRefused = false;
    return 0;
  }
  return takeError();
}

function picturesThatFit(needs: Limits): i32 {
  return LAYERS && pool().slotStep > 0 ? activeLimits().pictures : i32(pool().bytes / u32(bytesOfPicture(needs)));
}

function forgetLayerSequence(): void {
  const progress = layers().progress(layerIndex());
  progress.picture = null;
  progress.isStale = false;
  pool().rowWidth = layers().choice.width;
}

/**
 * Makes `sequence` the active format, at the first picture of a coded video sequence. False means that the unit must
 * wait: for the caller to give the old pictures back, to hear of the new format, or to raise the limits.
 */
export function openSequence(sequence: Sequence): bool {
  const active = changetype<usize>(activeSequence());
  const isSame = memory.compare(active, changetype<usize>(sequence), offsetof<Sequence>()) === 0;
  const isDecoded = options().headersOnly === 0;
  if (isSame && isDecoded !== pool().isHollow && !(LAYERS && layers().progress(layerIndex()).isStale)) return true;
  pool().empty(true);
  if (pool().isDelivering) return false;

  memory.fill(active, 0, offsetof<Sequence>());
  pool().clear();
  counters().picturesUsed = counters().lineWidthUsed = counters().verticalRange = 0;
  disownSei();
  if (LAYERS) forgetLayerSequence();
  memory.copy(changetype<usize>(describedSequence()), changetype<usize>(sequence), offsetof<Sequence>());
  const needs = neededLimits();
  describeNeeds(sequence, needs);
  // Layers read each other's pictures, so theirs must have room for all that they declare.
  const firstPictures = LAYERS && needs.layers > 1 ? needs.pictures : 1;
  if (isDecoded && !(checkNeeds(sequence, needs) && checkRoom(firstPictures, picturesThatFit(needs)))) return false;
  memory.copy(active, changetype<usize>(sequence), offsetof<Sequence>());
  if (!isDecoded) pool().carveHollow(activeSequence());
  else if (ONE_PICTURE && picturesThatFit(needs) < 2 && activeLimits().pictures === 1) {
    pool().carveOverlapping(activeSequence(), motionBytesFor(needs), marginFor(activeLimits().verticalRange));
  } else pool().carve(activeSequence(), motionBytesFor(needs));
  isSequenceNew = true;
  return false;
}

/** Whether pictures are only counted. */
export function readsHeadersOnly(): bool {
  return options().headersOnly !== 0 || pool().isHollow;
}

/**
 * Makes sure of room for a picture that has marked its references, and for the stand-ins of those that are `missing`.
 * `verticalRange` is the bound that it states on its motion, or 0. False means that the unit must wait.
 */
export function reservePictures(references: i32, missing: i32, verticalRange: i32): bool {
  // Beyond the declared count, pictures are output early. But some encoders declare fewer than they predict from.
  const count = max(min(pool().keptCount + missing + 1, activeSequence().pictures), references + 1);
  if (count > 2 || !pool().keepsOnlyNewest) verticalRange = 0;
  const used = counters();
  used.picturesUsed = max(used.picturesUsed, count);
  if (count > 1 && used.verticalRange >= 0)
    used.verticalRange = verticalRange > 0 ? max(used.verticalRange, verticalRange) : -1;
  const needs = neededLimits();
  needs.pictures = max(needs.pictures, count);
  if (ONE_PICTURE && pool().margin > 0) return checkOverlap(count, verticalRange);
  if (count > pool().count && !pool().isHollow) pool().carve(activeSequence(), motionBytesFor(needs));
  return checkRoom(count, pool().count);
}

/** Makes sure of line buffers for a picture whose lines are `width` long. False means that the unit must wait. */
export function reserveLines(width: i32, isOfTile: bool): bool {
  counters().lineWidthUsed = max(counters().lineWidthUsed, width);
  return !TILE_LINES || pool().isHollow || checkLineWidth(width, isOfTile);
}

export function pushInput(count: i32): void {
  const end = input().end;
  input().push(count);
  if (input().end > end) tags().push(count, options().tag);
  hasInput = hasInput || count > 0;
}

export function flushDecoder(): void {
  input().isAtBoundary = true;
  isFlushing = true;
}

export function resetDecoder(): void {
  if (THREADS) joinSlices();
  if (LAYERS && isOpen) endLayers();
  else endStream();
  takeError();
  pool().reset();
  tags().moveTo(0);
  dropWaitingSei();
  disownSei();
  for (let index = 1; LAYERS && index < activeLimits().layerCount; index++) poolOf(index).reset();
  input().clear();
  isFlushing = hasInput = isSequenceNew = isUnitRefused = false;
}

/** No picture will come between key pictures, so none of them has to wait for its turn. */
function queueWaitingPictures(): void {
  for (let index = 0; index < activeLimits().layerCount; index++) while (poolOf(index).bump()) {}
}

/** One step of ending the stream. Returns true when all is delivered. */
function finishStream(): bool {
  if (LAYERS) endLayers();
  else endStream();
  pool().empty(true);
  if (hasInput && counters().codedPictures === 0)
    damaged(ascii("the input holds no picture that decoding can start at"));
  hasInput = false;
  if (hasFailed() || hasOutput()) return false;
  input().clear();
  isFlushing = false;
  return true;
}

function decodeUntilNews(): Status {
  const window = input();
  if (isUnitRefused) window.consume();
  isUnitRefused = false;
  tags().startDecoding(options().tag);
  let mustWait = false;
  while (true) {
    if (hasFailed()) {
      const status = takeError();
      isUnitRefused = status === Status.OverLimit;
      return status;
    }
    if (isSequenceNew) {
      isSequenceNew = false;
      return Status.Sequence;
    }
    if (LAYERS && mustWait) {
      // What the unit waits for may be a layer that other threads work on.
      mustWait = !settleLayers();
      layers().isUrgent = mustWait;
      if (!mustWait) continue;
    }
    if (options().keyframesOnly !== 0) queueWaitingPictures();
    if (mustWait || (hasOutput() && !(THREADS && putsOutputOff()))) return Status.Output;
    if (window.findUnit()) {
      tags().moveTo(window.end - window.start);
      mustWait = window.unitSize >= 2 && !decodeUnit(window.unit, window.unitSize);
      if (LAYERS) enterLayer(0);
      if (!mustWait) window.consume();
    } else if (THREADS && !hasFailed() && (hasOutput() || (areSlicesLeft() && (isFlushing || !asksAhead())))) {
      mustWait = !areSlicesLeft() || !joinSlicesFirst();
    } else if (!hasFailed()) {
      tags().awaitRest(window.end - window.start - window.lengthSize);
      if (!isFlushing) return Status.NeedInput;
      if (finishStream()) return Status.Ended;
    }
  }
}

/** Decodes until there is something to tell the caller. */
export function decode(): Status {
  if (!isOpen) {
    fail(Status.Misuse, ascii("the decoder is not open"));
    return takeError();
  }
  const status = decodeUntilNews();
  awaitTrailingPicture();
  return status;
}
