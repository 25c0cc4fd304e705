// What each preset tries. A tool that a preset never tries is off in its SPS, so that it costs no flags.

import { settings } from "../../encode/state";

@unmanaged
export class Effort {
  /** MaxMttDepth. Borders need at least 1 to split in two. */
  interDepth: i32;
  intraDepth: i32;
  /** Key pictures have separate chroma trees, and luma blocks down to 4x4. */
  dualTree: i32;
  /** The Splits that are tried inside the picture. */
  splits: i32;
  /** How many candidates go on from their rough cost to a full one. */
  mergeTrials: i32;
  intraTrials: i32;
  /** Matrix prediction and the farther reference lines. */
  wideIntra: i32;
  /** Dependent quantisation. */
  trellis: i32;
  subblockTransform: i32;
  /** Subblock temporal and affine merge; at 2, the search for affine motion too. */
  subblocks: i32;
  /** How many geometric partitions are predicted in full. */
  geometric: i32;
  ciip: i32;
  /** How many of MMVD's distances are tried. */
  offsetDistances: i32;
  /** The most rounds of refining a vector by fractions. */
  refinements: i32;
  /** SAO looks at every such row. */
  saoRowStep: i32;
  /** ALF learns from every such block; 0 turns it off. */
  alfStep: i32;
  // A skipped block is left at that while its cost for each sample is under these, in 256ths of a bit.
  calmForMotion: i32;
  calmForQuad: i32;
  calmForMultitype: i32;
  /** A block that costs fewer bits than this is not split. */
  leastSplitBits: i32;
  k0: i32;
  k1: i32;
  k2: i32;
  k3: i32;
  k4: i32;
  k5: i32;
  k6: i32;
  k7: i32;
}

// biome-ignore format: one preset to a row
const EFFORTS = memory.data<i32>([
  1, 1, 0, 1, 1, 2, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 60, 60, 200, 30, 7777,0,0,0,0,0,0,0,
  1, 2, 1, 11, 2, 2, 0, 1, 0, 1, 0, 1, 2, 2, 1, 2, 30, 30, 100, 24, 0,0,0,0,0,0,0,0,
  3, 3, 1, 31, 3, 3, 1, 1, 1, 2, 3, 1, 4, 3, 1, 1, 10, 15, 50, 20, 0,0,0,0,0,0,0,0,
]);

/** @inline */
export function effort(): Effort {
  return changetype<Effort>(EFFORTS + usize(settings().preset) * offsetof<Effort>());
}
