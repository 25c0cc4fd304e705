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
  /** How many distinct merge candidates are rated. */
  mergeCandidates: i32;
  /** Two coded vectors are searched for. */
  pairs: i32;
  /** A split is given up once its first blocks cost this many hundredths of the bound more than their share. */
  splitSlack: i32;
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
  /** A whole CTU whose prediction misses by more than this, in the same unit as the calm, is split without more ado. */
  busyForCtu: i32;
}

// biome-ignore format: one preset to a row
const EFFORTS = memory.data<i32>([
  1, 1, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 3, 0, 35, 0, 4, 0, 180, 240, 400, 120, 150,
  1, 1, 0, 11, 1, 2, 0, 0, 0, 1, 0, 1, 2, 5, 1, 40, 1, 2, 1, 50, 50, 150, 40, 600,
  2, 2, 1, 31, 2, 3, 1, 1, 1, 2, 2, 1, 3, 6, 1, 45, 2, 1, 1, 20, 25, 70, 28, 3000,
]);

/** @inline */
export function effort(): Effort {
  return changetype<Effort>(EFFORTS + usize(settings().preset) * offsetof<Effort>());
}
