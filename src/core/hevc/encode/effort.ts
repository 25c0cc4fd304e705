// How hard each preset searches.
import { settings } from "../../encode/state";

@unmanaged
export class Effort {
  /** MaxNumMergeCand, and how many of them are tried in full. */
  mergeCandidates: i32;
  mergeTrials: i32;
  /** max_transform_hierarchy_depth_inter */
  interTransformDepth: i32;
  /** Motion is searched for units up to this size. */
  log2LargestSearch: i32;
  /** Units from this size up, which is at least 16x16, are also tried as two halves. */
  log2SmallestHalved: i32;
  /** How far the search for whole samples looks around its best start. */
  scatterReach: i32;
  /** How many times the search looks around its best vector for quarter samples. */
  refinements: i32;
  /** The gap between the intra angles that are tried first, and how many modes are tried in full. */
  intraStep: i32;
  intraTrials: i32;
  /** Intra is tried when the best inter prediction's SATD is above this many sixteenths of a quantiser step a sample. */
  intraGate: i32;
  /** A block is not transformed when its mean squared error is below this many 256ths of a squared step. */
  transformGate: i32;
  /** See `Quantiser.gate`. */
  levelGate: i32;
  /** A skipped unit is not split when it costs less than this many BIT-ths of a bit a sample. */
  skipStop: i32;
  /** Nor is an inter unit whose quarters' errors differ by less than this many bits are worth: of 16x16, and larger. */
  smallSpread: i32;
  largeSpread: i32;
  /** Nor is an intra unit with fewer levels than this. */
  intraStop: i32;
  /** An 8x8 intra unit is tried as four when it has more levels than this. */
  quartersGate: i32;
  /** A merge whose SATD is above this many sixteenths of a step a sample waits for the search, which may beat it. */
  mergeGate: i32;
  saoRowStep: i32;
  private tools: i32;

  /** @inline */
  get triesBiPrediction(): bool {
    return (this.tools & Tools.BiPrediction) !== 0;
  }

  /** @inline */
  get triesChromaModes(): bool {
    return (this.tools & Tools.ChromaModes) !== 0;
  }

  /** @inline */
  get triesBands(): bool {
    return (this.tools & Tools.SaoBands) !== 0;
  }

  /** Modes that rank a little behind the best are tried in full too, and SAO where there is no residual. */
  /** @inline */
  get isThorough(): bool {
    return (this.tools & Tools.Thorough) !== 0;
  }
}

const enum Tools {
  BiPrediction = 1,
  ChromaModes = 2,
  SaoBands = 4,
  Thorough = 8,
  All = 15,
}

// biome-ignore format: a row for each preset
export const EFFORTS = memory.data<i32>([
  // merge  depth  sizes     search  intra     gates   skip  spreads   intra     merge  SAO
  2, 1,     0,     5, 7,      0, 0,  8, 1, 2,  2, 180, 9999, 250, 150,  25,  33,  6,    2, 0,
  5, 2,     0,     6, 7,      8, 2,  4, 2, 1,  1, 150,  100,  20,  10,   2,   3, 99,    1, Tools.ChromaModes | Tools.SaoBands | Tools.Thorough,
  5, 3,     1,     6, 4,     32, 3,  2, 4, 0,  0, 128,   10,   0,   0,   0,   0, 99,    1, Tools.All,
]);

/** @inline */
export function effort(): Effort {
  return changetype<Effort>(EFFORTS + usize(settings().preset) * offsetof<Effort>());
}
