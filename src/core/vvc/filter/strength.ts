// From what is known of the blocks on the two sides of an edge to the rule for its filter (8.8.3.5 and 8.8.3.6).

import { clip3 } from "../../base/math";
import { KEEP_P, KEEP_Q, segmentRule } from "../kernels/deblock-segments";
import { DeblockingControls } from "../syntax/pps";
import { CodingUnit, CuFlag, PredMode } from "../syntax/record";

// A block's facts are one word for luma and one for chroma. The low bytes hold QPs plus QP_BIAS: QpY, or Cb's and Cr's.
export const QP_BIAS = 64;
export const enum BlockFlag {
  /** Intra or CIIP. */
  Intra = 1 << 16,
  Bdpcm = 1 << 17,
  Palette = 1 << 18,
  /** Has coefficients: in luma, or in Cb. */
  Coded = 1 << 19,
  CodedCr = 1 << 20,
}
/** Above the flags: the most samples that the filter may change in this block, across the edges at hand. */
export const REACH_SHIFT = 24;

// Table 43. beta is 0 below 16, rises by 1 to 18 at 28, and by 2 from there.
// biome-ignore format: sixteen to a row
const TC: usize = memory.data<u16>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
  0, 0, 3, 4, 4, 4, 4, 5, 5, 5, 5, 7, 7, 8, 9, 10,
  10, 11, 13, 14, 15, 17, 19, 21, 24, 25, 29, 33, 36, 41, 45, 51,
  57, 64, 71, 80, 89, 100, 112, 125, 141, 157, 177, 198, 222, 250, 280, 314,
  352, 395,
]);

/** A rule's tc and beta, from their indices in the table; 0 when tc is. */
export function thresholds(tcIndex: i32, betaIndex: i32, bitDepth: i32): u32 {
  const narrowing = 10 - bitDepth;
  const tc = (i32(load<u16>(TC + 2 * clip3(0, 65, tcIndex))) + ((1 << narrowing) >> 1)) >> narrowing;
  const q = min(betaIndex, 63);
  const beta = q < 16 ? 0 : max(q - 10, 2 * q - 38);
  return tc ? segmentRule(tc, beta << (bitDepth - 8), 0, 0) : 0;
}

/** The flags that all of a coding unit's blocks of one kind share. */
export function modeFlags(cu: CodingUnit, bdpcm: CuFlag): u32 {
  if (cu.predMode === PredMode.Palette) return BlockFlag.Palette;
  if (cu.predMode !== PredMode.Intra && !cu.has(CuFlag.Ciip)) return 0;
  return BlockFlag.Intra | (cu.has(bdpcm) ? BlockFlag.Bdpcm : 0);
}

/** 8.8.3.3: `size` is the transform block's, across the edge. */
/** @inline */
export function lumaReach(size: i32, hasSubblocks: bool): u32 {
  return (size <= 4 ? 1 : size < 32 ? 3 : hasSubblocks ? 5 : 7) << REACH_SHIFT;
}

/** bS of a transform edge, as far as it does not depend on motion. */
/** @inline */
export function blockStrength(p: u32, q: u32, coded: BlockFlag): i32 {
  if ((p | q) & BlockFlag.Intra) return p & q & BlockFlag.Bdpcm ? 0 : 2;
  return i32(((p | q) & coded) !== 0);
}

// Once refIdx and bcwIdx are masked away, each 32 bits of a Motion are a vector's component above a picture's id or 0.
// So the difference of two is a whole number below 8 only for one picture and vectors less than half a sample apart.
const NOT_INDICES: i64 = ~0xff;
const NOT_SMALL: i32 = ~(7 << 8);

/** @inline */
function listsDiffer(a: i64, b: i64): bool {
  return ((abs((i32(a) & ~0xff) - (i32(b) & ~0xff)) | abs(i32(a >> 32) - i32(b >> 32))) & NOT_SMALL) !== 0;
}

/** Whether two Motions make bS 1 (8.8.3.5): they match neither list by list nor crosswise. */
/** @inline */
export function motionDiffers(p: usize, q: usize): bool {
  if (SIMD) {
    const a = v128.and(v128.load(p), i64x2.splat(NOT_INDICES));
    const b = v128.and(v128.load(q), i64x2.splat(NOT_INDICES));
    const large = i32x4.splat(NOT_SMALL);
    if (!v128.any_true(v128.and(i32x4.abs(i32x4.sub(a, b)), large))) return false;
    return v128.any_true(v128.and(i32x4.abs(i32x4.sub(a, v128.shuffle<u64>(b, b, 1, 0))), large));
  }
  const p0 = load<i64>(p);
  const p1 = load<i64>(p, 8);
  const q0 = load<i64>(q);
  const q1 = load<i64>(q, 8);
  return (listsDiffer(p0, q0) || listsDiffer(p1, q1)) && (listsDiffer(p0, q1) || listsDiffer(p1, q0));
}

/** @inline */
function keptSides(p: u32, q: u32): u32 {
  return FULL_CHROMA ? (p & BlockFlag.Palette ? KEEP_P : 0) | (q & BlockFlag.Palette ? KEEP_Q : 0) : 0;
}

/** @inline */
function meanQp(p: u32, q: u32): i32 {
  return i32(((p & 0xff) + (q & 0xff) + 1) >> 1) - QP_BIAS;
}

/** What a slice's rules depend on. */
@unmanaged
export class RuleMaker {
  controls: DeblockingControls;
  bitDepth: i32;
  /** The luma level moves the QP, so a luma rule holds the two indices plus QP_BIAS until its samples are ready. */
  levelAdaptive: bool;

  /** 0 when the filter would change nothing. */
  luma(p: u32, q: u32, strength: i32, atCtuTop: bool): u32 {
    const qp = meanQp(p, q);
    const tcIndex = qp + 2 * (strength - 1) + this.controls.tcOffset(0);
    const betaIndex = qp + this.controls.betaOffset(0);
    const limits = this.levelAdaptive
      ? segmentRule(tcIndex + QP_BIAS, betaIndex + QP_BIAS, 0, 0)
      : thresholds(tcIndex, betaIndex, this.bitDepth);
    if (!limits) return 0;
    const reachP = p >> REACH_SHIFT;
    const reachQ = q >> REACH_SHIFT;
    const lengths =
      min(reachP, reachQ) === 1
        ? segmentRule(0, 0, 1, 1)
        : segmentRule(0, 0, atCtuTop ? min(reachP, 3) : reachP, reachQ);
    return limits | lengths | keptSides(p, q);
  }

  /** The length of the Q side says whether the strong filter may be used; that of the P side, how far it may read. */
  chroma(cIdx: i32, p: u32, q: u32, atCtuTop: bool): u32 {
    const strength = blockStrength(p, q, BlockFlag.Coded << (cIdx - 1));
    const reach = (p & q) >> REACH_SHIFT;
    if (strength < (reach === 3 ? 1 : 2)) return 0;
    const byte = 8 * (cIdx - 1);
    const qp = meanQp(p >> byte, q >> byte);
    const tcIndex = qp + 2 * (strength - 1) + this.controls.tcOffset(cIdx);
    const limits = thresholds(tcIndex, qp + this.controls.betaOffset(cIdx), this.bitDepth);
    return limits ? limits | segmentRule(0, 0, atCtuTop ? 1 : 3, reach) | keptSides(p, q) : 0;
  }
}
