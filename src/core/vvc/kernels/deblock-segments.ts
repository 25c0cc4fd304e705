// The deblocking kernels work through lists of segments. No edge reads what another edge of its direction writes, so
// the order is free, and any two segments can share a vector.

/** Four lines of luma across an edge. */
@unmanaged
export class LumaSegment {
  /** The address of q0 in the first line. */
  at: usize;
  /** See `segmentRule`. */
  rule: u32;
}
export const LUMA_SEGMENT_BYTES: usize = offsetof<LumaSegment>();

/** Four lines of Cb and the same four of Cr. Each pair of lines has a rule; one whose tc is 0 changes nothing. */
@unmanaged
export class ChromaSegment {
  /** The address of q0 in the first line of Cb. */
  at: usize;
  cbFirst: u32;
  cbSecond: u32;
  crFirst: u32;
  crSecond: u32;
}
export const CHROMA_SEGMENT_BYTES: usize = offsetof<ChromaSegment>();

// A rule has two halves of one shape: tc and the P side below, beta and the Q side above.
const THRESHOLD_MASK: u32 = 0x1ff;
export const LENGTH_SHIFT: u32 = 9;
/** The side is palette-coded, and keeps its samples. */
export const KEEP_P: u32 = 0x8000;
export const KEEP_Q: u32 = 0x80000000;
export const THRESHOLDS: u32 = 0x01ff01ff;

/** The lengths are the most samples that the filter may change on each side. */
/** @inline */
export function segmentRule(tc: u32, beta: u32, lengthP: u32, lengthQ: u32): u32 {
  return tc | (lengthP << LENGTH_SHIFT) | ((beta | (lengthQ << LENGTH_SHIFT)) << 16);
}

/** @inline */
export function withLengths(rule: u32, lengthP: u32, lengthQ: u32): u32 {
  return (rule & ~segmentRule(0, 0, 7, 7)) | segmentRule(0, 0, lengthP, lengthQ);
}

/** @inline */
export function tcOf(rule: u32): i32 {
  return rule & THRESHOLD_MASK;
}

/** @inline */
export function betaOf(rule: u32): i32 {
  return (rule >> 16) & THRESHOLD_MASK;
}

/** @inline */
export function lengthPOf(rule: u32): i32 {
  return (rule >> LENGTH_SHIFT) & 7;
}

/** @inline */
export function lengthQOf(rule: u32): i32 {
  return (rule >> (16 + LENGTH_SHIFT)) & 7;
}

/** What the segments of one list have in common. */
@unmanaged
export class EdgePass {
  stride: usize;
  /** From a sample of Cb to the same sample of Cr. */
  cbToCr: usize;
  /** 256 bytes in which the vector kernels hold their lines. They are free until the kernels run. */
  scratch: usize;
  /** The largest sample value. */
  peak: i32;
  vertical: bool;
  /** Chroma is subsampled along the edge, so each pair of lines decides for itself. */
  pairedLines: bool;
}

// H.266 8.8.3.6.8: for lengths 3, 5 and 7, in rows of sixteen, each sample's weight and its limit in halves of tc.
// biome-ignore format: one row for each length
const LONG_TAPS: usize = memory.data<u16>([
  53, 6, 32, 4, 11, 2,  0, 0,  0, 0,  0, 0, 0, 0, 0, 0,
  58, 6, 45, 5, 32, 4, 19, 3,  6, 2,  0, 0, 0, 0, 0, 0,
  59, 6, 50, 5, 41, 4, 32, 3, 23, 2, 14, 1, 5, 1, 0, 0,
]);

/** @inline */
export function longTaps(length: i32): usize {
  return LONG_TAPS + usize((length - 3) << 4);
}
