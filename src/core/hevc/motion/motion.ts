// A prediction block's motion, and arithmetic on packed vectors.
import { clip3, clipToI16 } from "../../base/math";

export const MOTION_BYTES: usize = offsetof<Motion>();
/** `Motion.references` of an intra block. */
const NO_REFERENCES: i32 = -1;

/** How a prediction block is predicted. Vectors are as `packMv` makes them; an unused one is 0. */
@unmanaged
export class Motion {
  mvL0: i32;
  mvL1: i32;
  /** -1 for an unused list. */
  refIdxL0: i8;
  refIdxL1: i8;
  /** Where those two pictures lie in the pool, or -1. */
  slotL0: i8;
  slotL1: i8;
  /** IntraPredModeY as neighbours see it: DC for an inter block. */
  intraMode: i32;

  /** Both indices and both slots, to compare or to set at once. */
  /** @inline */
  get references(): i32 {
    return load<i32>(changetype<usize>(this), offsetof<Motion>("refIdxL0"));
  }

  /** @inline */
  set references(references: i32) {
    store<i32>(changetype<usize>(this), references, offsetof<Motion>("refIdxL0"));
  }

  /** Both slots, to compare at once. */
  /** @inline */
  get slots(): u16 {
    return load<u16>(changetype<usize>(this), offsetof<Motion>("slotL0"));
  }

  /** @inline */
  get isInter(): bool {
    return this.references !== NO_REFERENCES;
  }

  /** @inline */
  mv(list: i32): i32 {
    return load<i32>(changetype<usize>(this) + usize(list << 2));
  }

  /** @inline */
  refIdx(list: i32): i32 {
    return i32(load<i8>(changetype<usize>(this) + usize(list), offsetof<Motion>("refIdxL0")));
  }

  /** @inline */
  slot(list: i32): i32 {
    return i32(load<i8>(changetype<usize>(this) + usize(list), offsetof<Motion>("slotL0")));
  }

  /** Makes it an intra block's, or with DC an inter block's that has no list yet. */
  /** @inline */
  reset(intraMode: i32): void {
    store<u64>(changetype<usize>(this), 0);
    this.references = NO_REFERENCES;
    this.intraMode = intraMode;
  }

  /** @inline */
  setList(list: i32, mv: i32, refIdx: i32, slot: i32): void {
    store<i32>(changetype<usize>(this) + usize(list << 2), mv);
    const shift = list << 3;
    this.references = (this.references & ~(0xff00ff << shift)) | (((refIdx & 255) | ((slot & 255) << 16)) << shift);
  }

  /** @inline */
  equals(other: Motion): bool {
    // Inter blocks all have one intraMode.
    if (SIMD && !ARM)
      return !v128.any_true(v128.xor(v128.load(changetype<usize>(this)), v128.load(changetype<usize>(other))));
    const vectors = load<u64>(changetype<usize>(this)) ^ load<u64>(changetype<usize>(other));
    return (vectors | u64(u32(this.references ^ other.references))) === 0;
  }
}

/** @inline */
export function copyMotion(to: Motion, from: Motion): void {
  if (offsetof<Motion>() > 16) ERROR("Motion has outgrown its slot");
  if (SIMD) {
    v128.store(changetype<usize>(to), v128.load(changetype<usize>(from)));
  } else {
    store<u64>(changetype<usize>(to), load<u64>(changetype<usize>(from)));
    store<u64>(changetype<usize>(to), load<u64>(changetype<usize>(from), 8), 8);
  }
}

/** @inline */
export function packMv(x: i32, y: i32): i32 {
  return (x & 0xffff) | (y << 16);
}

/** @inline */
export function mvX(mv: i32): i32 {
  return i32(i16(mv));
}

/** @inline */
export function mvY(mv: i32): i32 {
  return mv >> 16;
}

/** @inline */
function scaleComponent(value: i32, factor: i32): i32 {
  const product = value * factor;
  return clipToI16((product + 127 + i32(product < 0)) >> 8);
}

/** Stretches a vector that spans `from` in order count to span `to` (8.5.3.2.7). */
export function scaleMv(mv: i32, from: i32, to: i32): i32 {
  if (from === to || from === 0) return mv;
  const td = clip3(-128, 127, from);
  const tx = (16384 + (abs(td) >> 1)) / td;
  const distScaleFactor = clip3(-4096, 4095, (clip3(-128, 127, to) * tx + 32) >> 6);
  return packMv(scaleComponent(mvX(mv), distScaleFactor), scaleComponent(mvY(mv), distScaleFactor));
}
