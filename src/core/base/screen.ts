// The picture that the caller keeps on screen. Its record is a copy, and its samples stay where they are in the pool.
import { HAS_DISPLAY } from "../abi/limits";
import { OutputPicture, Sequence } from "../abi/picture";
import { Picture } from "./picture";

export const KEPT_RECORD_BYTES: usize = HAS_DISPLAY ? offsetof<Picture>() + offsetof<Sequence>() : 0;

/** The bytes of its samples; none while no picture is kept. Only the caller's thread takes places in the pool. */
let keptStart: usize = 0;
let keptEnd: usize = 0;

export function isPictureKept(): bool {
  return HAS_DISPLAY && keptEnd !== 0;
}

export function overlapsKeptPicture(start: usize, end: usize): bool {
  return HAS_DISPLAY && start < keptEnd && end > keptStart;
}

export function dropKeptPicture(): void {
  keptStart = keptEnd = 0;
}

/** Returns the copy, which lies at `record`. */
export function keepPicture(picture: Picture, record: usize): OutputPicture {
  const kept = changetype<Picture>(record);
  const sequence = record + offsetof<Picture>();
  memory.copy(sequence, changetype<usize>(picture.sequence), offsetof<Sequence>());
  memory.copy(record, changetype<usize>(picture), offsetof<Picture>());
  kept.sequence = changetype<Sequence>(sequence);
  kept.seiBytes = 0;
  keptStart = picture.lumaPlane;
  keptEnd = picture.motion;
  return kept;
}
