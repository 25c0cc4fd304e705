// A CTU's sample adaptive offsets, whose meaning and syntax are the same in both standards.
import { lowBits } from "./math";

/** SaoTypeIdx */
export const enum SaoType {
  Off,
  Band,
  Edge,
}

/** All zeros is SAO off. */
@unmanaged
export class SaoParameters {
  lumaOffsets: i32;
  cbOffsets: i32;
  crOffsets: i32;
  lumaType: u8;
  lumaVariant: u8;
  cbType: u8;
  cbVariant: u8;
  crType: u8;
  crVariant: u8;

  /** SaoOffsetVal[1] to [4] as signed bytes, the first lowest. */
  /** @inline */
  offsets(cIdx: i32): i32 {
    return load<i32>(changetype<usize>(this) + usize(cIdx << 2), offsetof<SaoParameters>("lumaOffsets"));
  }

  /** @inline */
  offset(cIdx: i32, index: i32): i32 {
    return i32(i8(this.offsets(cIdx) >> (index << 3)));
  }

  /** @inline */
  type(cIdx: i32): SaoType {
    return i32(load<u8>(changetype<usize>(this) + usize(cIdx << 1), offsetof<SaoParameters>("lumaType")));
  }

  /** The band position or the edge class. */
  /** @inline */
  variant(cIdx: i32): i32 {
    return i32(load<u8>(changetype<usize>(this) + usize(cIdx << 1), offsetof<SaoParameters>("lumaVariant")));
  }

  set(cIdx: i32, type: SaoType, variant: i32, offsets: i32): void {
    store<i32>(changetype<usize>(this) + usize(cIdx << 2), offsets, offsetof<SaoParameters>("lumaOffsets"));
    store<u16>(changetype<usize>(this) + usize(cIdx << 1), type | (variant << 8), offsetof<SaoParameters>("lumaType"));
  }

  /** @inline */
  turnOff(): void {
    this.lumaType = this.lumaVariant = this.cbType = this.cbVariant = this.crType = this.crVariant = 0;
  }

  /** Takes the components from `first` to `last` from another CTU. */
  merge(other: SaoParameters, first: i32 = 0, last: i32 = 2): void {
    for (let cIdx = first; cIdx <= last; cIdx++)
      this.set(cIdx, other.type(cIdx), other.variant(cIdx), other.offsets(cIdx));
  }
}

/** @inline */
export function saoOff(): SaoParameters {
  return changetype<SaoParameters>(memory.data(offsetof<SaoParameters>(), 4));
}

/** @inline */
export function maxSaoOffset(depth: i32): i32 {
  return lowBits(min(depth, 10) - 5);
}
