// Reference picture sets, stand-ins for lost references, and reference lists (8.3.2 to 8.3.4).

import { PictureFlags } from "../../abi/picture";
import { pool } from "../../base/decoder-state";
import { damaged } from "../../base/errors";
import { latestPictureOf } from "../../base/layers";
import { lowBits, nthSetBit } from "../../base/math";
import { Marking, Picture } from "../../base/picture";
import { awaitTrailingPicture } from "../../base/schedule/trailing";
import { collocatedBytes } from "../motion/collocated";
import { isIrap } from "../syntax/nal";
import { listEntry } from "../syntax/slice-header";
import { Stream } from "./stream";

/** One entry of the reference picture set. Short-term ones come first, then long-term ones. */
function entryPoc(stream: Stream, index: i32, poc: i32): i32 {
  const segment = stream.segment;
  if (index < segment.shortTerm.count) return poc + segment.shortTerm.deltaPoc(index);
  const reference = segment.longTerm(index - segment.shortTerm.count);
  if (reference.msbCycles < 0) return reference.pocLsb;
  const log2MaxPocLsb = stream.sps.log2MaxPocLsb;
  return (poc & ~lowBits(log2MaxPocLsb)) - (reference.msbCycles << log2MaxPocLsb) + reference.pocLsb;
}

function isEntryUsed(stream: Stream, index: i32): bool {
  if (isIrap(stream.segment.nal_unit_type)) return false;
  const shortTerm = stream.segment.shortTerm;
  return index < shortTerm.count
    ? shortTerm.isUsed(index)
    : stream.segment.longTerm(index - shortTerm.count).isUsed !== 0;
}

function entryCount(stream: Stream): i32 {
  return stream.segment.shortTerm.count + stream.segment.longTermCount;
}

function findEntry(stream: Stream, index: i32, poc: i32): Picture | null {
  const longTermIndex = index - stream.segment.shortTerm.count;
  const isLsbOnly = longTermIndex >= 0 && stream.segment.longTerm(longTermIndex).msbCycles < 0;
  const mask = isLsbOnly ? lowBits(stream.sps.log2MaxPocLsb) : -1;
  const wanted = entryPoc(stream, index, poc);
  for (let slot = 0; slot < pool().count; slot++) {
    const picture = pool().at(slot);
    const isCandidate = longTermIndex >= 0 ? picture.marking !== Marking.Unused : picture.marking === Marking.ShortTerm;
    if (isCandidate && (picture.poc & mask) === wanted) return picture;
  }
  return null;
}

export function countMissingReferences(stream: Stream, poc: i32): i32 {
  let missing = 0;
  for (let index = 0; index < entryCount(stream); index++) {
    if (isEntryUsed(stream, index) && findEntry(stream, index, poc) === null) missing++;
  }
  return missing;
}

/** Marks the pictures by the reference picture set (8.3.2). Returns the slots of those that the picture uses. */
export function markReferences(stream: Stream, poc: i32): i32 {
  let kept = 0;
  let used = 0;
  for (let index = entryCount(stream) - 1; index >= 0; index--) {
    const picture = findEntry(stream, index, poc);
    if (picture === null) continue;
    if (index >= stream.segment.shortTerm.count) picture.marking = Marking.LongTerm;
    kept |= 1 << picture.slot;
    used |= i32(isEntryUsed(stream, index)) << picture.slot;
  }
  pool().keepReferences(kept);
  return used;
}

/** The picture nearest to `poc` whose samples are still there. */
export function nearestPicture(stream: Stream, poc: i32): Picture | null {
  const reference = pool().nearestReference(poc);
  const previous = stream.previous;
  if (reference === null || previous === null) return reference === null ? previous : reference;
  return abs(previous.poc - poc) < abs(reference.poc - poc) ? previous : reference;
}

/** Makes a stand-in for a lost reference (8.3.3), and shows it if its turn is to come. Null if no picture is free. */
function addStandIn(stream: Stream, poc: i32, isLongTerm: bool, inUse: i32): Picture | null {
  const source = nearestPicture(stream, poc);
  const picture = pool().acquire(poc, inUse);
  if (picture === null) return null;
  const sps = stream.sps;
  awaitTrailingPicture();
  picture.imitate(source);
  picture.crop(sps.cropLeft, sps.cropTop, sps.width, sps.height);
  picture.flags = PictureFlags.Concealed;
  stream.entry.noteLoss(poc);
  memory.fill(picture.motion, 0, collocatedBytes(sps.codedWidth, sps.codedHeight, sps.codedWidth * sps.codedHeight));
  if (isLongTerm) picture.marking = Marking.LongTerm;
  else if (poc > stream.startPoc && !pool().hasPassed(poc)) pool().awaitOutput(picture);
  damaged(ascii("the reference picture with order count %d is missing"), poc);
  return picture;
}

/** Lists the pictures that the current one uses. Returns their slots, or -1 if a stand-in must wait. */
export function collectReferences(stream: Stream, poc: i32, inUse: i32): i32 {
  const shortTerm = stream.segment.shortTerm;
  stream.referenceCount = stream.referencesBefore = stream.shortTermReferences = 0;
  for (let index = 0; index < entryCount(stream); index++) {
    if (!isEntryUsed(stream, index)) continue;
    let picture = findEntry(stream, index, poc);
    if (picture === null) picture = addStandIn(stream, entryPoc(stream, index, poc), index >= shortTerm.count, inUse);
    if (picture === null) return -1;
    inUse |= 1 << picture.slot;
    store<Picture>(stream.referenceAt(stream.referenceCount++), picture);
    if (index < shortTerm.negatives) stream.referencesBefore++;
    if (index < shortTerm.count) stream.shortTermReferences++;
  }
  return inUse;
}

/** An entry of RefPicListTemp (8.3.4). List 1 starts with the pictures that follow. */
function ownCandidate(stream: Stream, list: i32, index: i32): Picture {
  const isTurned = list === 1 && index < stream.shortTermReferences;
  return load<Picture>(
    stream.referenceAt(isTurned ? (index + stream.referencesBefore) % stream.shortTermReferences : index),
  );
}

/** The same with other layers' pictures (F.8.3.4): one of their sets follows the list's first part, and one ends it. */
function layeredCandidate(stream: Stream, list: i32, index: i32): Picture {
  const active = i32(stream.segment.activeLayers);
  const early = list === 0 ? i32(stream.baseSideLayers) : active & ~i32(stream.baseSideLayers);
  const firstPart = list === 0 ? stream.referencesBefore : stream.shortTermReferences - stream.referencesBefore;
  if (index < firstPart) return ownCandidate(stream, list, index);
  const own = index - popcnt(early);
  if (own >= firstPart && own < stream.referenceCount) return ownCandidate(stream, list, own);
  const layer =
    own < firstPart ? nthSetBit(early, index - firstPart) : nthSetBit(active & ~early, own - stream.referenceCount);
  return changetype<Picture>(latestPictureOf(layer));
}

/** Another layer's picture counts as long-term. */
function isOwnShortTerm(stream: Stream, picture: Picture): bool {
  let index = 0;
  while (index < stream.shortTermReferences && load<Picture>(stream.referenceAt(index)) !== picture) index++;
  return index < stream.shortTermReferences;
}

/** Fills the slice's lists (8.3.4). The picture must have a reference. */
export function buildReferenceLists(stream: Stream, poc: i32): void {
  const sh = stream.sh;
  const segment = stream.segment;
  sh.noBackwardPrediction = true;
  for (let list = 0; list < 2; list++) {
    for (let refIdx = 0; refIdx < sh.referenceCount(list); refIdx++) {
      const entry = listEntry(list, refIdx);
      const isModified = ((segment.modifiedLists >> list) & 1) !== 0;
      const total = stream.referenceCount + (LAYERS ? popcnt<i32>(segment.activeLayers) : 0);
      const index = (isModified ? i32(load<u8>(segment.listEntries + usize(entry))) : refIdx) % total;
      const picture = LAYERS ? layeredCandidate(stream, list, index) : ownCandidate(stream, list, index);
      const isLongTerm = LAYERS ? !isOwnShortTerm(stream, picture) : index >= stream.shortTermReferences;
      sh.setReference(entry, picture, poc - picture.poc, isLongTerm);
      if (picture.poc > poc) sh.noBackwardPrediction = false;
    }
  }
  if (!sh.temporal_mvp_enabled_flag) return;
  sh.collocated = sh.reference(listEntry(i32(!sh.collocated_from_l0_flag), sh.collocated_ref_idx));
}
