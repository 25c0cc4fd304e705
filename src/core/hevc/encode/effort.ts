// How hard each preset searches.

import { Preset } from "../../abi/encoder";
import { byPreset, MAX_REFERENCES } from "../../encode/state";

@unmanaged
export class Effort {
  /** The search is that of realtime/, which has its own thresholds in place of most of those below. */
  /** @inline */
  get isRealtime(): bool {
    return byPreset(1, 0, 0, 0) !== 0;
  }

  /** @inline */
  get hasSao(): bool {
    return this.saoRowStep > 0;
  }

  /** A large block is not transformed if the cells of its error promise no level. */
  /** @inline */
  get surveysErrors(): bool {
    return byPreset(1, 1, 1, 0) !== 0;
  }

  /** MaxNumMergeCand */
  /** @inline */
  get mergeCandidates(): i32 {
    return byPreset(4, 2, 5, 5);
  }

  /** How many of the best ranked are tried in full. */
  /** @inline */
  get mergeTrials(): i32 {
    return byPreset(1, 1, 2, 3);
  }

  /** A merge whose SATD is above this many sixteenths of a step a sample waits for the search, which may beat it. */
  /** @inline */
  get mergeGate(): i32 {
    return byPreset(6, 6, 99, 99);
  }

  /** max_transform_hierarchy_depth_inter */
  /** @inline */
  get interTransformDepth(): i32 {
    return byPreset(1, 0, 0, 1);
  }

  /** Motion is searched for units up to this size. */
  /** @inline */
  get log2LargestSearch(): i32 {
    return byPreset(5, 5, 6, 6);
  }

  /** How far the search for whole samples looks around its best start. */
  /** @inline */
  get scatterReach(): i32 {
    return byPreset(0, 0, 8, 32);
  }

  /** How many times the search looks around its best vector for quarter samples. */
  /** @inline */
  get refinements(): i32 {
    return byPreset(0, 0, 2, 3);
  }

  /** The gap between the intra angles that are tried first. */
  /** @inline */
  get intraStep(): i32 {
    return byPreset(8, 8, 4, 2);
  }

  /** How many intra modes are tried in full. */
  /** @inline */
  get intraTrials(): i32 {
    return byPreset(1, 1, 2, 4);
  }

  /** Intra is tried against inter with no residual when its SATD is above this many sixteenths of a step a sample. */
  /** @inline */
  get intraGate(): i32 {
    return byPreset(6, 6, 1, 0);
  }

  /** An 8x8 intra unit is tried as four when it has more levels than this. */
  /** @inline */
  get quartersGate(): i32 {
    return byPreset(44, 44, 3, 0);
  }

  /** See `Quantiser.gate`. */
  /** @inline */
  get levelGate(): i32 {
    return byPreset(180, 180, 150, 128);
  }

  /** A skipped unit is not split when it costs less than this many BIT-ths of a bit a sample. */
  /** @inline */
  get skipStop(): i32 {
    return byPreset(9999, 9999, 140, 10);
  }

  /** Nor is a 16x16 inter unit whose quarters' errors differ by less than this many bits are worth. */
  /** @inline */
  get smallSpread(): i32 {
    return byPreset(500, 500, 20, 0);
  }

  /** The same for a 32x32 one. */
  /** @inline */
  get largeSpread(): i32 {
    return byPreset(200, 200, 10, 0);
  }

  /** Nor is an intra unit with fewer levels than this. */
  /** @inline */
  get intraStop(): i32 {
    return byPreset(36, 36, 2, 0);
  }

  /** SAO's statistics come from one row in so many. With 0, the stream has no SAO. */
  /** @inline */
  get saoRowStep(): i32 {
    return byPreset(0, 3, 1, 1);
  }

  /** Slices are B slices, with the same pictures in both lists. */
  /** @inline */
  get triesBiPrediction(): bool {
    return byPreset(0, 0, 0, 1) !== 0;
  }

  /** Units from 16x16 up are also tried as two halves. */
  /** @inline */
  get triesHalves(): bool {
    return byPreset(0, 0, 0, 1) !== 0;
  }

  /** It tries the chroma intra modes, SAO's bands, SAO where there is no residual, and modes that rank a little behind. */
  /** @inline */
  get isThorough(): bool {
    return byPreset(0, 0, 1, 1) !== 0;
  }
}

/** It has no fields, and so no address. */
/** @inline */
export function effort(): Effort {
  return changetype<Effort>(0);
}

/** How many past pictures a preset predicts from, where the device has room. */
export function referencesFor(preset: Preset): i32 {
  return preset === Preset.Best ? MAX_REFERENCES : preset === Preset.Balanced ? 2 : 1;
}
