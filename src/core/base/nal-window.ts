import { Status } from "../abi/status";
import { findZerosThen, unescapeUnit } from "./emulation-prevention";
import { damaged, fail } from "./errors";

/** Room beyond the largest NAL unit, for its framing and the start code that ends it. */
export const FRAMING_BYTES: i32 = 16;

/** Cuts bytes that arrive in any chunks into NAL units, in a fixed buffer. Positions are offsets into `buffer`. */
@unmanaged
export class NalWindow {
  buffer: usize;
  nalBytes: i32;
  /** 0 for Annex B, or the bytes of each length prefix. */
  lengthSize: i32;
  /** The first byte still needed, and the end of what has been pushed. */
  start: i32;
  end: i32;
  /** How many bytes after `start` are known to hold no start code. */
  searched: i32;
  /** The unit at `start`, once it is whole: its size unescaped and as sent. */
  unitSize: i32;
  sentSize: i32;
  /** What remains of a length-prefixed unit that is being dropped. */
  toDrop: u32;
  /** The size of the largest unit seen, or a guess above the limit when one did not fit. */
  largest: i32;
  hasUnit: bool;
  /** A start code lies just before `start`. */
  isInUnit: bool;
  /** The bytes pushed so far end a unit. */
  isAtBoundary: bool;
  hasSeenStartCode: bool;
  hasSkippedData: bool;
  /** Threads read units that lie before `start`, so nothing may move. */
  isPinned: bool;

  get unit(): usize {
    return this.buffer + usize(this.start);
  }

  /** Whether all that was pushed is used, and more fits behind it. */
  get canTakeMore(): bool {
    return this.start === this.end && this.end < this.nalBytes;
  }

  room(): i32 {
    const capacity = this.nalBytes + FRAMING_BYTES;
    if (!(THREADS && this.isPinned) && (this.start > capacity - this.end || this.start === this.end)) {
      memory.copy(this.buffer, this.unit, usize(this.end - this.start));
      this.end -= this.start;
      this.start = 0;
    }
    return capacity - this.end;
  }

  push(count: i32): void {
    if (u32(count) > u32(this.nalBytes + FRAMING_BYTES - this.end)) {
      fail(Status.Misuse, ascii("%d bytes were pushed, which is more than there was room for"), count);
    } else if (count > 0) {
      this.end += count;
      this.isAtBoundary = false;
    }
  }

  clear(): void {
    this.start = this.end = this.searched = this.toDrop = 0;
    this.hasUnit = this.isInUnit = this.isAtBoundary = this.hasSeenStartCode = this.hasSkippedData = false;
  }

  /** Whether a whole unit lies at `unit`. It stays there until `consume`. */
  findUnit(): bool {
    if (this.hasUnit) return true;
    const size = this.lengthSize === 0 ? this.findAnnexBUnit() : this.findPrefixedUnit();
    if (size < 0) return false;
    this.largest = max(this.largest, size);
    this.sentSize = size;
    this.unitSize = unescapeUnit(this.unit, size);
    this.hasUnit = true;
    return true;
  }

  /** Drops the current unit, or the one that was refused for its size. */
  consume(): void {
    if (this.hasUnit) this.start += this.sentSize;
    else if (this.lengthSize !== 0) this.toDrop = this.prefixedLength() + u32(this.lengthSize);
    this.hasUnit = this.isInUnit = false;
    this.searched = 0;
  }

  private refuse(size: i32, guess: i32): i32 {
    this.largest = max(this.largest, guess);
    fail(Status.OverLimit, ascii("a NAL unit has at least %d bytes, and the limit is %d"), size, this.nalBytes);
    return -1;
  }

  private skipToUnit(): bool {
    const end = this.buffer + usize(this.end);
    const code = findZerosThen(1, this.unit, end);
    if (code < end) {
      this.start = i32(code - this.buffer) + 3;
      this.isInUnit = this.hasSeenStartCode = true;
      return true;
    }
    // The last two bytes may be the beginning of a start code.
    const kept = this.isAtBoundary ? 0 : min(2, this.end - this.start);
    if (this.end - kept > this.start && !this.hasSeenStartCode) this.hasSkippedData = true;
    this.start = this.end - kept;
    if (this.isAtBoundary && this.hasSkippedData) {
      this.hasSkippedData = false;
      if (!this.hasSeenStartCode) damaged(ascii("the input has no start code: it is length-prefixed, or not video"));
    }
    return false;
  }

  private findAnnexBUnit(): i32 {
    if (!this.isInUnit && !this.skipToUnit()) return -1;
    const end = this.buffer + usize(this.end);
    let stop = findZerosThen(1, this.unit + usize(this.searched), end);
    if (stop === end && !this.isAtBoundary) {
      const size = this.end - this.start;
      this.searched = max(size - 2, 0);
      return size < this.nalBytes + FRAMING_BYTES / 2 ? -1 : this.refuse(size, size * 2);
    }
    while (stop > this.unit && load<u8>(stop - 1) === 0) stop--;
    const size = i32(stop - this.unit);
    return size <= this.nalBytes ? size : this.refuse(size, size);
  }

  private prefixedLength(): u32 {
    return bswap<u32>(load<u32>(this.unit)) >> u32(32 - 8 * this.lengthSize);
  }

  private findPrefixedUnit(): i32 {
    const dropped = min(this.toDrop, u32(this.end - this.start));
    this.start += i32(dropped);
    this.toDrop = this.isAtBoundary ? 0 : this.toDrop - dropped;
    const present = this.end - this.start - this.lengthSize;
    if (present >= 0) {
      const size = i32(min(this.prefixedLength(), u32(1 << 30)));
      if (size === 1) return this.dropAll(ascii("the input has a start code where a length should be: it is Annex B"));
      if (size > this.nalBytes && (size <= present || !this.isAtBoundary)) return this.refuse(size, size);
      if (size <= present) {
        this.start += this.lengthSize;
        return size;
      }
    }
    if (!this.isAtBoundary || this.start === this.end) return -1;
    return this.dropAll(ascii("a NAL unit is shorter than its length says: the input is cut short, or is Annex B"));
  }

  private dropAll(reason: usize): i32 {
    this.start = this.end;
    damaged(reason);
    return -1;
  }
}
