// Coding in one picture of memory. Each plane has a margin of spare lines. The reference lies at the bottom, and the
// new picture starts at the top, so it covers only lines that no vector can reach any more.
import { Limits } from "../abi/limits";
import { activeLimits } from "../base/arena";
import { toCacheLines } from "../base/math";
import { Marking, Picture } from "../base/picture";
import { BLOCK_WIDTH } from "./block";
import { CodecRules, codecHas } from "./codec";
import { encoderMemory, sequence } from "./state";

/** Pictures up to 720x576 get the shorter range. */
const SMALL_AREA: i32 = 720 * 576;
/** The lines above a block that interpolation reads, rounded up. */
const FILTER_LINES: i32 = 8;

export function worksInPlace(limits: Limits): bool {
  return limits.pictures === 1 && codecHas(CodecRules.BoundsVectors);
}

/** In luma samples. It is a power of two, as the VUI states it. */
export function inPlaceRange(limits: Limits): i32 {
  return limits.area > SMALL_AREA ? 64 : 32;
}

/** Each thread has a CTU row in hand. */
export function marginLines(limits: Limits): i32 {
  return min(limits.workers * BLOCK_WIDTH + inPlaceRange(limits) + FILTER_LINES, (limits.height + 1) & ~1);
}

/** Makes the pool's first picture the one that is coded, and its second the reference. Each has its own motion. */
export function carveInPlace(motionBytes: i32): void {
  const pool = encoderMemory().pool;
  const margin = marginLines(activeLimits());
  pool.count = 0;
  sequence().codedHeight += margin;
  pool.carve(sequence(), 2 * toCacheLines(motionBytes));
  sequence().codedHeight -= margin;
  pool.count = 2;
  const reference = pool.at(1);
  memory.copy(changetype<usize>(reference), changetype<usize>(pool.at(0)), offsetof<Picture>());
  reference.slot = 1;
  reference.lumaPlane += usize(margin * reference.lumaStride);
  reference.cbPlane += usize((margin >> 1) * reference.chromaStride);
  reference.crPlane += usize((margin >> 1) * reference.chromaStride);
  reference.motion += usize(toCacheLines(motionBytes));
}

/** Moves the last picture down to where it serves as the reference, and frees its place. */
export function lowerPicture(): void {
  const last = encoderMemory().pool.at(0);
  const reference = encoderMemory().pool.at(1);
  const motion = last.motion;
  for (let cIdx = 0; cIdx < 3; cIdx++)
    memory.copy(reference.plane(cIdx), last.plane(cIdx), usize(last.stride(cIdx) * last.planeHeight(cIdx)));
  last.motion = reference.motion;
  last.marking = Marking.Unused;
  reference.motion = motion;
  reference.marking = Marking.ShortTerm;
  reference.poc = last.poc;
  reference.flags = last.flags;
  reference.codedWidth = last.codedWidth;
  reference.codedHeight = last.codedHeight;
}
