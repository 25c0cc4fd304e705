// Reference picture lists (8.3.2), marking (8.3.3), and stand-ins for pictures that are missing (8.3.4).

import { PictureFlags } from "../../abi/picture";
import { pool } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { latestPictureOf } from "../../base/layers";
import { clipToI16 } from "../../base/math";
import { Marking, Picture } from "../../base/picture";
import { awaitTrailingPicture } from "../../base/schedule/trailing";
import { collocatedBytes, distanceAt } from "../motion/collocated";
import { EntryKind, LAYER_IDS, ListSyntax, MAX_REFERENCE_IDS, Planes, Reference } from "../syntax/references";
import { SliceHeader, SliceType } from "../syntax/slice-header";
import { referenceLayer } from "./layers";
import { Stream } from "./stream";

const EXTRAS_BYTES = i32(offsetof<PictureExtras>() + 15) & ~15;

/** What the decoder keeps with a picture besides its samples. Its collocated motion follows. */
@unmanaged
export class PictureExtras {
  scalingLeft: i32;
  scalingTop: i32;
  scalingWidth: i32;
  scalingHeight: i32;
  hasMotion: bool;
  /** Pictures that predict from it are not exact. */
  isInexact: bool;

  get motion(): usize {
    return changetype<usize>(this) + EXTRAS_BYTES;
  }
}

export function extrasOf(picture: Picture): PictureExtras {
  return changetype<PictureExtras>(picture.motion);
}

export function motionBytes(_width: i32, _height: i32, area: i32): i32 {
  return EXTRAS_BYTES + collocatedBytes(area);
}

/** Gives a picture the size and the windows of the PPS in force. */
export function shapePicture(stream: Stream, picture: Picture): void {
  const pps = stream.pps;
  picture.codedWidth = pps.width;
  picture.codedHeight = pps.height;
  const width = pps.width - pps.cropLeft - pps.cropRight;
  picture.crop(pps.cropLeft, pps.cropTop, width, pps.height - pps.cropTop - pps.cropBottom);
  const extras = extrasOf(picture);
  extras.scalingLeft = pps.scalingLeft;
  extras.scalingTop = pps.scalingTop;
  extras.scalingWidth = pps.width - pps.scalingLeft - pps.scalingRight;
  extras.scalingHeight = pps.height - pps.scalingTop - pps.scalingBottom;
  extras.hasMotion = extras.isInexact = false;
}

export function describePlanes(planes: Planes, picture: Picture): void {
  planes.y = picture.lumaPlane;
  planes.cb = picture.cbPlane;
  planes.cr = picture.crPlane;
  planes.lumaStride = picture.lumaStride;
  planes.chromaStride = picture.chromaStride;
  planes.width = picture.codedWidth;
  planes.height = picture.codedHeight;
}

/** The bits of the order count that an entry gives. */
function pocMaskOf(stream: Stream, list: ListSyntax, entry: i32): i32 {
  const givesAll = list.structure.kind(entry) !== EntryKind.LongTerm || (list.msbPresent >> entry) & 1;
  return givesAll ? -1 : (1 << stream.sps.log2MaxPocLsb) - 1;
}

function pocOf(stream: Stream, list: ListSyntax, entry: i32): i32 {
  const structure = list.structure;
  const lsbBits = stream.sps.log2MaxPocLsb;
  if (structure.kind(entry) === EntryKind.LongTerm) {
    const msb = ((stream.poc >> lsbBits) - list.msbCycle(entry)) << lsbBits;
    return (msb + structure.value(entry)) & pocMaskOf(stream, list, entry);
  }
  let poc = stream.poc;
  for (let index = 0; index <= entry; index++) {
    if (structure.kind(index) === EntryKind.ShortTerm) poc += structure.value(index);
  }
  return poc;
}

function findPicture(stream: Stream, list: ListSyntax, entry: i32, except: Picture | null): Picture | null {
  if (list.structure.kind(entry) === EntryKind.InterLayer) return null;
  const poc = pocOf(stream, list, entry);
  const mask = pocMaskOf(stream, list, entry);
  for (let slot = 0; slot < pool().count; slot++) {
    const picture = pool().at(slot);
    if (picture !== except && picture.marking !== Marking.Unused && (picture.poc & mask) === poc) return picture;
  }
  return null;
}

/** Unmarks the pictures that a first slice's lists do not name (8.3.3). Returns the others' slots, as bits. */
export function markReferences(stream: Stream, sh: SliceHeader): i32 {
  let kept = 0;
  for (let side = 0; side < 2; side++) {
    const list = sh.controls.list(side);
    for (let entry = 0; entry < list.structure.entryCount; entry++) {
      const picture = findPicture(stream, list, entry, null);
      if (picture !== null) kept |= 1 << picture.slot;
    }
  }
  pool().keepReferences(kept);
  return kept;
}

/** How many stand-ins the slice needs at most: a picture that both lists name may count twice. */
export function countMissingReferences(stream: Stream, sh: SliceHeader): i32 {
  let missing = 0;
  for (let side = 0; side < 2; side++) {
    const list = sh.controls.list(side);
    for (let entry = 0; entry < sh.referenceCount(side); entry++) {
      if (list.structure.kind(entry) !== EntryKind.InterLayer && findPicture(stream, list, entry, null) === null)
        missing++;
    }
  }
  return missing;
}

/** Makes a stand-in for a missing reference (8.3.4). Null if no picture is free. */
function addStandIn(stream: Stream, poc: i32, isShortTerm: bool, kept: i32): Picture | null {
  const picture = pool().acquire(poc, kept);
  if (picture === null) return null;
  awaitTrailingPicture();
  picture.imitate(stream.concealmentSource);
  shapePicture(stream, picture);
  if (stream.isRecovering) return picture;
  picture.flags = PictureFlags.Concealed;
  extrasOf(picture).isInexact = true;
  stream.isRefreshing = false;
  if (isShortTerm && !pool().hasPassed(poc)) pool().awaitOutput(picture);
  damaged(ascii("the picture with order count %d is missing"), poc);
  return picture;
}

/**
 * Makes stand-ins for the missing pictures that the slice predicts from. Returns `kept` with their slots added, or -1
 * when the caller has to release a picture first.
 */
export function addStandIns(stream: Stream, sh: SliceHeader, kept: i32): i32 {
  let inUse = kept;
  for (let side = 0; side < 2; side++) {
    const list = sh.controls.list(side);
    for (let entry = 0; entry < sh.referenceCount(side); entry++) {
      const kind = list.structure.kind(entry);
      // A list that names more pictures than there is room for must not push its own out.
      if (kind === EntryKind.InterLayer || popcnt(inUse) + 1 >= pool().count) continue;
      if (findPicture(stream, list, entry, null) !== null || pocOf(stream, list, entry) === stream.poc) continue;
      const picture = addStandIn(stream, pocOf(stream, list, entry), kind === EntryKind.ShortTerm, inUse);
      if (picture === null) return -1;
      inUse |= 1 << picture.slot;
    }
  }
  return inUse;
}

export function resetReferenceIds(stream: Stream): void {
  stream.referenceIdCount = LAYER_IDS;
  for (let id = 1; id <= LAYER_IDS; id++) distanceAt(stream.referenceDistances, id).set(0, true);
}

/** Ids stand for order counts. Returns 0 when there are too many. */
function referenceIdFor(stream: Stream, reference: Reference): i32 {
  const distance = clipToI16(stream.poc - reference.poc);
  let id = 1;
  while (id <= stream.referenceIdCount && !distanceAt(stream.referenceDistances, id).is(distance, reference.isLongTerm))
    id++;
  if (id === MAX_REFERENCE_IDS) return 0;
  stream.referenceIdCount = max(stream.referenceIdCount, id);
  distanceAt(stream.referenceDistances, id).set(distance, reference.isLongTerm);
  return id;
}

/** Returns 0 for a ratio that the standard forbids. */
function scaleOf(referenceSize: i32, size: i32): i32 {
  if (referenceSize > 2 * size || size > 8 * referenceSize) return 0;
  return i32(((i64(referenceSize) << 14) + (size >> 1)) / size);
}

function isOfSameKind(a: Picture, b: Picture): bool {
  const isOfDepth = a.sequence.lumaDepth === b.sequence.lumaDepth;
  return isOfDepth && a.sequence.chromaFormat === b.sequence.chromaFormat && a.lumaStride === b.lumaStride;
}

/** Returns false when the current picture cannot predict from `picture`. `layer` is -1 for one of its own. */
export function describeReference(
  stream: Stream,
  reference: Reference,
  picture: Picture,
  poc: i32,
  isLongTerm: bool,
  layer: i32 = -1,
): bool {
  const extras = extrasOf(picture);
  const own = extrasOf(stream.picture);
  describePlanes(reference, picture);
  reference.poc = poc;
  reference.isLongTerm = isLongTerm;
  reference.scalingLeft = extras.scalingLeft;
  reference.scalingTop = extras.scalingTop;
  reference.scaleX = scaleOf(extras.scalingWidth, own.scalingWidth);
  reference.scaleY = scaleOf(extras.scalingHeight, own.scalingHeight);
  reference.isScaled =
    picture.codedWidth !== stream.pps.width ||
    picture.codedHeight !== stream.pps.height ||
    memory.compare(changetype<usize>(extras), changetype<usize>(own), offsetof<PictureExtras>("hasMotion")) !== 0;
  if (LAYERS && layer >= 0) reference.id = u8(isOfSameKind(picture, stream.picture) ? 1 + layer : 0);
  else reference.id = u8(poc === stream.poc ? 0 : referenceIdFor(stream, reference));
  return reference.id !== 0 && reference.scaleX !== 0 && reference.scaleY !== 0;
}

function setReference(stream: Stream, sh: SliceHeader, side: i32, entry: i32): bool {
  const list = sh.controls.list(side);
  const reference = sh.reference(side, entry);
  const kind = list.structure.kind(entry);
  const layer = LAYERS && kind === EntryKind.InterLayer ? referenceLayer(list.structure.value(entry)) : -1;
  const picture = LAYERS && layer >= 0 ? latestPictureOf(layer) : findPicture(stream, list, entry, stream.picture);
  if (picture === null) return damaged(ascii("a slice predicts from a picture that is missing"));
  if (
    !describeReference(
      stream,
      reference,
      picture,
      layer < 0 ? picture.poc : stream.poc,
      kind !== EntryKind.ShortTerm,
      layer,
    )
  ) {
    return damaged(ascii("a slice has a reference picture that it cannot predict from"));
  }
  const extras = extrasOf(picture);
  if (extras.isInexact) extrasOf(stream.picture).isInexact = true;
  if (LAYERS && layer >= 0 && picture.poc !== stream.poc) {
    // That layer's latest picture stands in.
    extrasOf(stream.picture).isInexact = true;
    damaged(ascii("another layer's picture with order count %d is missing"), stream.poc);
  }
  if (reference.poc > stream.poc) sh.noBackwardPrediction = false;
  const isCollocated =
    stream.ph.temporal_mvp_enabled_flag && side !== i32(sh.collocated_from_l0_flag) && entry === sh.collocated_ref_idx;
  if (isCollocated && extras.hasMotion && !reference.isScaled) sh.temporalMotion = extras.motion;
  return true;
}

/** The nearest short-term reference of a list on one side of the picture (1 before, -1 after), or -1. */
function nearestOnSide(stream: Stream, sh: SliceHeader, list: i32, side: i32): i32 {
  let nearest = -1;
  let least = i32.MAX_VALUE;
  for (let refIdx = 0; refIdx < sh.referenceCount(list); refIdx++) {
    const distance = side * (stream.poc - sh.reference(list, refIdx).poc);
    if (sh.reference(list, refIdx).isLongTerm || distance <= 0 || distance >= least) continue;
    least = distance;
    nearest = refIdx;
  }
  return nearest;
}

/** RefIdxSymL0 and RefIdxSymL1 (8.3.5). */
function findSymmetricPair(stream: Stream, sh: SliceHeader): void {
  if (sh.slice_type === SliceType.B && stream.sps.smvd_enabled_flag && !stream.ph.mvd_l1_zero_flag) {
    for (let side = 1; side >= -1; side -= 2) {
      sh.symmetricRefIdx0 = nearestOnSide(stream, sh, 0, side);
      sh.symmetricRefIdx1 = nearestOnSide(stream, sh, 1, -side);
      if (sh.symmetricRefIdx0 >= 0 && sh.symmetricRefIdx1 >= 0) return;
    }
  }
  sh.symmetricRefIdx0 = sh.symmetricRefIdx1 = -1;
}

/** Fills the slice's lists (8.3.2). Returns false, with an error pending, if an entry cannot be used. */
export function buildReferenceLists(stream: Stream, sh: SliceHeader): bool {
  sh.noBackwardPrediction = true;
  sh.temporalMotion = 0;
  for (let side = 0; side < 2; side++) {
    for (let entry = 0; entry < sh.referenceCount(side); entry++)
      if (!setReference(stream, sh, side, entry)) return false;
  }
  findSymmetricPair(stream, sh);
  return true;
}
