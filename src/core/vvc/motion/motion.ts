// Motion, packed so that one list's is a single 64-bit value and a block's a single vector register.
//
// One list's motion is a vector in 1/16 luma samples, with its reference and bcwIdx in the bits that the vector leaves
// free. It is 0 when the list is unused. The functions here put the parts in and take them out.

export const MOTION_BYTES = i32(offsetof<Motion>());
export const MV_BITS: i64 = ~0x000000ff000000ff;
const BCW_SHIFT = 5;
export const BCW_BITS: i64 = 7 << BCW_SHIFT;

/** @inline */
export function packMv(x: i32, y: i32): i64 {
  return i64(u32(x << 8)) | (i64(y) << 40);
}

/** @inline */
export function mvX(motion: i64): i32 {
  return i32(motion) >> 8;
}

/** @inline */
export function mvY(motion: i64): i32 {
  return i32(motion >> 40);
}

/** -1 when the list is unused. */
/** @inline */
export function refIdxOf(motion: i64): i32 {
  return (i32(motion) & 31) - 1;
}

/** Reference.id, or 0 when the list is unused. */
/** @inline */
export function referenceIdOf(motion: i64): i32 {
  return i32(motion >> 32) & 255;
}

/** bcwIdx, which only list 0's motion has. */
/** @inline */
export function bcwIdxOf(motion: i64): i32 {
  return (i32(motion) >> BCW_SHIFT) & 7;
}

/** What to add to list 0's motion to give it that bcwIdx. */
/** @inline */
export function packBcwIdx(bcwIdx: i32): i64 {
  return i64(bcwIdx << BCW_SHIFT);
}

/** One list's motion with a zero vector. */
/** @inline */
export function packReference(refIdx: i32, id: i32): i64 {
  return i64(refIdx + 1) | (i64(id) << 32);
}

/** @inline */
export function withMv(motion: i64, mv: i64): i64 {
  return (motion & ~MV_BITS) | (mv & MV_BITS);
}

@unmanaged
export class Motion {
  l0: i64;
  l1: i64;

  /** @inline */
  of(list: i32): i64 {
    return load<i64>(changetype<usize>(this) + (list << 3));
  }

  /** @inline */
  set(list: i32, motion: i64): void {
    store<i64>(changetype<usize>(this) + (list << 3), motion);
  }

  /** @inline */
  get isBi(): bool {
    return this.l0 !== 0 && this.l1 !== 0;
  }

  /** @inline */
  get bcwIdx(): i32 {
    return bcwIdxOf(this.l0);
  }

  /** @inline */
  dropBcw(): void {
    this.l0 &= ~BCW_BITS;
  }

  /** @inline */
  copyFrom(other: Motion): void {
    this.l0 = other.l0;
    this.l1 = other.l1;
  }

  /** The same vectors and reference indices. No comparison in VVC looks at bcwIdx. */
  /** @inline */
  equals(other: Motion): bool {
    return (((this.l0 ^ other.l0) & ~BCW_BITS) | (this.l1 ^ other.l1)) === 0;
  }
}

/** @inline */
function clipComponent(component: i32): i32 {
  return min(max(component, -0x20000), 0x1ffff);
}

/** @inline */
export function clippedMv(x: i32, y: i32): i64 {
  return packMv(clipComponent(x), clipComponent(y));
}

/** A predictor plus a difference in steps of 1 << shift, modulo 18 bits. */
export function addMvd(motion: i64, difference: i64, shift: i32): i64 {
  const x = mvX(motion) + (mvX(difference) << shift);
  const y = mvY(motion) + (mvY(difference) << shift);
  return withMv(motion, packMv((x << 14) >> 14, (y << 14) >> 14));
}

/** A shift to the right that rounds halves towards zero (8.5.2.14). The shift is at least 1. */
/** @inline */
export function roundShift(component: i32, shift: i32): i32 {
  return (component + (1 << (shift - 1)) - i32(component >= 0)) >> shift;
}

/** The nearest vector whose components are multiples of 1 << shift. */
export function roundMv(mv: i64, shift: i32): i64 {
  if (!shift) return mv & MV_BITS;
  return packMv(roundShift(mvX(mv), shift) << shift, roundShift(mvY(mv), shift) << shift);
}

/** Stretches a vector that spans the POC distance `from`, which is not 0, to span `to` (8.5.2.12). */
export function scaleMv(mv: i64, from: i32, to: i32): i64 {
  const td = min(max(from, -128), 127);
  const tb = min(max(to, -128), 127);
  const factor = min(max((tb * ((16384 + (abs(td) >> 1)) / td) + 32) >> 6, -4096), 4095);
  return clippedMv(roundShift(factor * mvX(mv), 8), roundShift(factor * mvY(mv), 8));
}
