// The decoded picture buffer: fixed memory, cut into pictures for each sequence, and their output order (C.5.2).

import { HAS_DISPLAY } from "../abi/limits";
import { Sequence } from "../abi/picture";
import { GROUP_BYTES, packedOffset, packedStride } from "./kernels/packing";
import { toCacheLines } from "./math";
import { Delivery, Marking, overlayBytes, Picture } from "./picture";
import { isPictureKept, overlapsKeptPicture } from "./screen";
import { chromaShiftX, chromaShiftY } from "./sequence";

export const MAX_PICTURES: i32 = 20;
export const PICTURE_TABLE_BYTES: i32 = MAX_PICTURES * offsetof<Picture>();
/** What the stand-in of a lost picture keeps, since no slice gives it a tag. */
const NO_TAG: i32 = -1;

/** Above the rows that motion reaches, a picture that is decoded over its reference has a CTU row and the taps' reach. */
const MARGIN_BEYOND_RANGE: i32 = 64 + 8;

function lumaBytes(area: i32, bytesPerSample: i32): i32 {
  return toCacheLines(PACKED && bytesPerSample === 2 ? i32(packedOffset(area)) : area * bytesPerSample);
}

/** A packed row of chroma may end with half a group, which is filled up. */
function chromaBytes(area: i32, rows: i32, chromaFormat: i32, bytesPerSample: i32): i32 {
  if (chromaFormat === 0) return 0;
  const filling = PACKED && bytesPerSample === 2 ? (rows >> chromaShiftY(chromaFormat)) * (GROUP_BYTES / 2) : 0;
  return lumaBytes(area >> (3 - chromaFormat), bytesPerSample) + toCacheLines(filling);
}

/** The bytes that one picture takes in the pool. Its `rows` count only if it is packed. */
export function pictureBytes(area: i32, chromaFormat: i32, bytesPerSample: i32, motionBytes: i32, rows: i32 = 0): i32 {
  const planes = lumaBytes(area, bytesPerSample) + 2 * chromaBytes(area, rows, chromaFormat, bytesPerSample);
  return planes + toCacheLines(motionBytes) + toCacheLines(overlayBytes(area));
}

function isIdle(picture: Picture): bool {
  return picture.marking === Marking.Unused && picture.delivery === Delivery.None;
}

function isUnderKeptPicture(picture: Picture): bool {
  const sequence = picture.sequence;
  return overlapsKeptPicture(
    picture.lumaPlane,
    picture.overlay + usize(overlayBytes(sequence.codedWidth * sequence.codedHeight)),
  );
}

/** How many rows above its reference a picture lies, in a device with this `verticalRange`. */
export function marginFor(verticalRange: i32): i32 {
  return (MARGIN_BEYOND_RANGE + verticalRange + 7) & ~7;
}

@unmanaged
export class PicturePool {
  table: usize;
  samples: usize;
  bytes: u32;
  /** How many pictures of the current sequence fit. */
  count: i32;
  queueTail: i32;
  /** The order count of the last picture to be queued since the buffer was emptied, if `hasOutput`. */
  lastOutputPoc: i32;
  hasOutput: bool;
  /** Its pictures have no samples and are never delivered. They are there to be counted. */
  isHollow: bool;
  /** The slot that was acquired last. */
  newestSlot: i32;
  /** If its two pictures overlap, the rows by which the older lies below the newest. Otherwise 0. */
  margin: i32;

  // Only for LAYERS builds.
  /** Its layer is decoded for others to predict from, and is not output. */
  isHidden: bool;
  firstSlot: i32;
  /** A bit for each slot whose picture another layer is reading. */
  lent: i32;
  /** With several layers, their pools take turns in one region, so that all can grow at its end. Otherwise 0. */
  slotStep: i32;
  /** A layer predicts from another's picture of its own size in place, so all have rows of at least this width. */
  rowWidth: i32;

  /** @inline */
  at(slot: i32): Picture {
    return changetype<Picture>(this.table + usize(slot) * offsetof<Picture>());
  }

  /** Cuts as many more pictures of `sequence` as fit. Those there already stay as they are. */
  carve(sequence: Sequence, motionBytes: i32): void {
    const width = LAYERS ? max(sequence.codedWidth, this.rowWidth) : sequence.codedWidth;
    const area = width * sequence.codedHeight;
    let each = pictureBytes(area, sequence.chromaFormat, sequence.bytesPerSample, motionBytes, sequence.codedHeight);
    if (LAYERS && this.slotStep > 0) each = this.slotStep;
    while (this.count < i32(min(this.bytes / u32(each), u32(MAX_PICTURES)))) {
      const start = this.samples + usize(this.count) * usize(each);
      const picture = this.add(sequence, start, width, sequence.codedHeight);
      picture.overlay = picture.motion + usize(toCacheLines(motionBytes));
    }
  }

  /** Cuts two pictures that have their own motion, and share planes which are `margin` rows taller than they are. */
  carveOverlapping(sequence: Sequence, motionBytes: i32, margin: i32): void {
    const step = usize(toCacheLines(motionBytes));
    for (let slot: usize = 0; slot < 2; slot++) {
      const picture = this.add(sequence, this.samples, sequence.codedWidth, sequence.codedHeight + margin);
      picture.overlay = picture.motion + 2 * step;
      picture.motion += slot * step;
    }
    this.margin = margin;
    this.newestSlot = 0;
    this.placePlanes(this.at(1), margin);
  }

  carveHollow(sequence: Sequence): void {
    while (this.count < MAX_PICTURES) this.add(sequence, 0, 0, 0);
    this.isHollow = true;
  }

  /** Forgets how the memory was cut. */
  clear(): void {
    this.count = this.margin = 0;
    this.isHollow = false;
  }

  private add(sequence: Sequence, start: usize, width: i32, rows: i32): Picture {
    const slot = this.count++;
    const picture = this.at(slot);
    const bytesPerSample = sequence.bytesPerSample;
    const chromaWidth = width >> chromaShiftX(sequence.chromaFormat);
    const chromaStep = usize(chromaBytes(width * rows, rows, sequence.chromaFormat, bytesPerSample));
    const isPacked: bool = PACKED && bytesPerSample === 2;
    memory.fill(changetype<usize>(picture), 0, offsetof<Picture>());
    picture.slot = LAYERS ? this.firstSlot + slot : slot;
    picture.sequence = sequence;
    picture.bytesPerSample = bytesPerSample;
    if (isPacked) picture.isPacked = 1;
    picture.lumaStride = isPacked ? packedStride(width) : width * bytesPerSample;
    picture.chromaStride = isPacked ? packedStride(chromaWidth) : chromaWidth * bytesPerSample;
    picture.lumaPlane = start;
    picture.cbPlane = start + usize(lumaBytes(width * rows, bytesPerSample));
    picture.crPlane = picture.cbPlane + chromaStep;
    picture.motion = picture.crPlane + chromaStep;
    return picture;
  }

  /** Points a picture's planes `rows` further down. */
  private placePlanes(picture: Picture, rows: i32): void {
    const chromaStep = usize((rows >> chromaShiftY(picture.sequence.chromaFormat)) * picture.chromaStride);
    picture.lumaPlane += usize(rows * picture.lumaStride);
    picture.cbPlane += chromaStep;
    picture.crPlane += chromaStep;
  }

  /** Moves the newest picture down by the margin, and gives its place to the other, whose samples are long gone. */
  private overlap(): Picture | null {
    this.bumpWhileOver(0, 0, 0);
    if (this.isDelivering || isPictureKept()) return null;
    const older = this.at(this.newestSlot);
    const picture = this.at(this.newestSlot ^ 1);
    this.placePlanes(picture, -this.margin);
    this.placePlanes(older, this.margin);
    older.imitate(picture);
    return picture;
  }

  /** How many pictures are references or wait for their turn to be output. */
  get keptCount(): i32 {
    let kept = 0;
    for (let slot = 0; slot < this.count; slot++) kept += i32(this.at(slot).isKept);
    return kept;
  }

  /** Whether the next picture needs none but the newest, and that only to predict from. */
  get keepsOnlyNewest(): bool {
    const newest = this.at(this.newestSlot);
    return this.keptCount === i32(newest.isKept) && newest.delivery !== Delivery.Waiting;
  }

  countOf(delivery: Delivery): i32 {
    let found = 0;
    for (let slot = 0; slot < this.count; slot++) found += i32(this.at(slot).delivery === delivery);
    return found;
  }

  /** Whether the caller has pictures to pull or to release, or another layer has some to give back. */
  get isDelivering(): bool {
    return (LAYERS && this.lent !== 0) || this.countOf(Delivery.Queued) + this.countOf(Delivery.Held) > 0;
  }

  /**
   * A free picture of the sequence's size, marked as a short-term reference. Null means that the caller has to release
   * one first. A stream that keeps more than there is room for has its pictures output early, then loses the reference
   * farthest from `poc` among those whose slots are not in the mask `inUse`.
   */
  acquire(poc: i32, inUse: i32): Picture | null {
    const overlaps: bool = ONE_PICTURE && this.margin > 0;
    let picture = overlaps ? this.overlap() : this.findFree();
    while (picture === null && !overlaps && !this.isDelivering && !this.isBlocked) {
      if (!this.bump()) this.dropFarthest(poc, inUse);
      picture = this.findFree();
    }
    if (picture === null) return null;
    this.newestSlot = LAYERS ? picture.slot - this.firstSlot : picture.slot;
    picture.poc = poc;
    picture.flags = 0;
    picture.tag = NO_TAG;
    if (HAS_DISPLAY) picture.seiBytes = 0;
    picture.marking = Marking.ShortTerm;
    picture.codedWidth = picture.sequence.codedWidth;
    picture.codedHeight = picture.sequence.codedHeight;
    if (OVERLAY && !this.isHollow) store<i32>(picture.overlay, 0);
    return picture;
  }

  /** Whether there would be a free picture, if the caller let go of the one on screen. */
  private get isBlocked(): bool {
    for (let slot = 0; HAS_DISPLAY && slot < this.count; slot++) {
      if (isIdle(this.at(slot)) && isUnderKeptPicture(this.at(slot))) return true;
    }
    return false;
  }

  private findFree(): Picture | null {
    for (let slot = 0; slot < this.count; slot++) {
      const picture = this.at(slot);
      if (LAYERS && (this.lent >> slot) & 1) continue;
      if (isIdle(picture) && !isUnderKeptPicture(picture)) return picture;
    }
    return null;
  }

  private dropFarthest(poc: i32, inUse: i32): void {
    let farthest = 0;
    let greatest: i64 = -1;
    for (let slot = 0; slot < this.count; slot++) {
      const distance = abs(i64(this.at(slot).poc) - i64(poc)) + (i64(~(inUse >> slot) & 1) << 33);
      if (distance <= greatest) continue;
      greatest = distance;
      farthest = slot;
    }
    this.at(farthest).marking = Marking.Unused;
  }

  /** Unmarks every picture whose slot is not in the mask `kept`. */
  keepReferences(kept: i32): void {
    for (let slot = 0; slot < this.count; slot++)
      if (((kept >> slot) & 1) === 0) this.at(slot).marking = Marking.Unused;
  }

  /** The reference picture nearest to `poc`, to conceal a loss from. */
  nearestReference(poc: i32): Picture | null {
    let nearest: Picture | null = null;
    for (let slot = 0; slot < this.count; slot++) {
      const picture = this.at(slot);
      if (picture.marking === Marking.Unused) continue;
      if (nearest === null || abs(picture.poc - poc) < abs(nearest.poc - poc)) nearest = picture;
    }
    return nearest;
  }

  /** Whether it is too late to output a picture with this order count. */
  hasPassed(poc: i32): bool {
    return this.hasOutput && poc <= this.lastOutputPoc;
  }

  /** Marks a finished picture as needed for output (C.5.2.3). */
  awaitOutput(finished: Picture): void {
    if (LAYERS && this.isHidden) return;
    for (let slot = 0; slot < this.count; slot++) {
      const picture = this.at(slot);
      if (picture.delivery === Delivery.Waiting && picture.poc > finished.poc) picture.age++;
    }
    finished.delivery = Delivery.Waiting;
    finished.age = 0;
  }

  /** Queues the waiting picture that comes first in output order, if there is one. */
  bump(): bool {
    let first: Picture | null = null;
    for (let slot = 0; slot < this.count; slot++) {
      const picture = this.at(slot);
      if (picture.delivery === Delivery.Waiting && (first === null || picture.poc < first.poc)) first = picture;
    }
    if (first === null) return false;
    first.delivery = this.isHollow ? Delivery.None : Delivery.Queued;
    first.age = this.queueTail++;
    this.lastOutputPoc = first.poc;
    this.hasOutput = true;
    return true;
  }

  /**
   * Bumps while more than `reorder` pictures wait, one has waited for `maxLatency` (0: no limit), or more than
   * `maxKept` wait or are references.
   */
  bumpWhileOver(reorder: i32, maxLatency: i32, maxKept: i32): void {
    let isOver: bool;
    do {
      isOver = this.countOf(Delivery.Waiting) > reorder || this.keptCount > maxKept;
      for (let slot = 0; slot < this.count; slot++) {
        const picture = this.at(slot);
        if (picture.delivery === Delivery.Waiting && maxLatency > 0 && picture.age >= maxLatency) isOver = true;
      }
    } while (isOver && this.bump());
  }

  /** Takes a picture that is not decoded through a hollow pool, as far as C.5.2 would take it. */
  passHollow(poc: i32, isOutput: bool, reorder: i32, maxLatency: i32, maxKept: i32): void {
    this.bumpWhileOver(reorder, maxLatency, maxKept);
    const picture = changetype<Picture>(this.acquire(poc, 0));
    if (isOutput) this.awaitOutput(picture);
    this.bumpWhileOver(reorder, maxLatency, MAX_PICTURES);
  }

  /** Ends a sequence: no picture stays a reference, and those that wait are queued or, if not `output`, dropped. */
  empty(output: bool): void {
    if (output) this.bumpWhileOver(0, 0, 0);
    for (let slot = 0; slot < this.count; slot++) {
      const picture = this.at(slot);
      picture.marking = Marking.Unused;
      if (picture.delivery === Delivery.Waiting) picture.delivery = Delivery.None;
    }
    this.hasOutput = false;
  }

  firstQueued(): Picture | null {
    let first: Picture | null = null;
    for (let slot = 0; slot < this.count; slot++) {
      const picture = this.at(slot);
      if (picture.delivery === Delivery.Queued && (first === null || picture.age - first.age < 0)) first = picture;
    }
    return first;
  }

  pull(): Picture | null {
    const first = this.firstQueued();
    if (first !== null) first.delivery = Delivery.Held;
    return first;
  }

  release(address: usize): void {
    for (let slot = 0; slot < this.count; slot++) {
      const picture = this.at(slot);
      if (changetype<usize>(picture) === address && picture.delivery === Delivery.Held)
        picture.delivery = Delivery.None;
    }
  }

  /** Forgets every picture, held ones too. */
  reset(): void {
    this.empty(false);
    for (let slot = 0; slot < this.count; slot++) this.at(slot).delivery = Delivery.None;
  }
}
