// The decoded picture buffer: fixed memory, cut into pictures for each sequence, and their output order (C.5.2).
import { HAS_DISPLAY } from "../abi/limits";
import { Sequence } from "../abi/picture";
import { toCacheLines } from "./math";
import { Delivery, Marking, overlayBytes, Picture } from "./picture";
import { overlapsKeptPicture } from "./screen";
import { chromaShiftX } from "./sequence";

export const MAX_PICTURES: i32 = 20;
export const PICTURE_TABLE_BYTES: i32 = MAX_PICTURES * offsetof<Picture>();
/** What the stand-in of a lost picture keeps, since no slice gives it a tag. */
const NO_TAG: i32 = -1;

function chromaArea(area: i32, chromaFormat: i32): i32 {
  return chromaFormat === 0 ? 0 : area >> (3 - chromaFormat);
}

/** The bytes that one picture takes in the pool. */
export function pictureBytes(area: i32, chromaFormat: i32, bytesPerSample: i32, motionBytes: i32): i32 {
  const planes =
    toCacheLines(area * bytesPerSample) + 2 * toCacheLines(chromaArea(area, chromaFormat) * bytesPerSample);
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
    const bytesPerSample = sequence.bytesPerSample;
    let each = pictureBytes(area, sequence.chromaFormat, bytesPerSample, motionBytes);
    if (LAYERS && this.slotStep > 0) each = this.slotStep;
    const chromaBytes = usize(toCacheLines(chromaArea(area, sequence.chromaFormat) * bytesPerSample));
    while (this.count < i32(min(this.bytes / u32(each), u32(MAX_PICTURES)))) {
      const slot = this.count++;
      const picture = this.at(slot);
      memory.fill(changetype<usize>(picture), 0, offsetof<Picture>());
      picture.slot = LAYERS ? this.firstSlot + slot : slot;
      picture.sequence = sequence;
      picture.bytesPerSample = bytesPerSample;
      picture.lumaStride = width * bytesPerSample;
      picture.chromaStride = picture.lumaStride >> chromaShiftX(sequence.chromaFormat);
      picture.lumaPlane = this.samples + usize(slot) * usize(each);
      picture.cbPlane = picture.lumaPlane + usize(toCacheLines(area * bytesPerSample));
      picture.crPlane = picture.cbPlane + chromaBytes;
      picture.motion = picture.crPlane + chromaBytes;
      picture.overlay = picture.motion + usize(toCacheLines(motionBytes));
    }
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
    let picture = this.findFree();
    while (picture === null && !this.isDelivering && !this.isBlocked) {
      if (!this.bump()) this.dropFarthest(poc, inUse);
      picture = this.findFree();
    }
    if (picture === null) return null;
    picture.poc = poc;
    picture.flags = 0;
    picture.tag = NO_TAG;
    if (HAS_DISPLAY) picture.seiBytes = 0;
    picture.marking = Marking.ShortTerm;
    picture.codedWidth = picture.sequence.codedWidth;
    picture.codedHeight = picture.sequence.codedHeight;
    if (OVERLAY) store<i32>(picture.overlay, 0);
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
    first.delivery = Delivery.Queued;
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
      let kept = 0;
      isOver = this.countOf(Delivery.Waiting) > reorder;
      for (let slot = 0; slot < this.count; slot++) {
        const picture = this.at(slot);
        const isWaiting = picture.delivery === Delivery.Waiting;
        if (isWaiting || picture.marking !== Marking.Unused) kept++;
        if (kept > maxKept || (isWaiting && maxLatency > 0 && picture.age >= maxLatency)) isOver = true;
      }
    } while (isOver && this.bump());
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
