// What each preset tries. A tool that a preset never tries is off in its SPS, so that it costs no flags.

import { Preset } from "../../abi/encoder";
import { byPreset, MAX_REFERENCES, settings } from "../../encode/state";
import { Split } from "../syntax/partition";

/** Intra refresh does without the tools that it cannot keep to the clean part, and without filters sent earlier. */
/** @inline */
function unlessRefreshing(value: i32): i32 {
  return settings().refreshPeriod > 0 ? 0 : value;
}

@unmanaged
class Effort {
  /** MaxMttDepth. Borders need at least 1 to split in two. */
  @inline get interDepth(): i32 {
    return byPreset(1, 1, 1, 2);
  }
  @inline get intraDepth(): i32 {
    return byPreset(1, 1, 1, 2);
  }
  /** Key pictures have separate chroma trees, and luma blocks down to 4x4. */
  @inline get dualTree(): bool {
    return byPreset(0, 0, 0, 1) !== 0;
  }
  /** The Splits that are tried inside the picture. */
  @inline get splits(): Split {
    return byPreset(Split.Quad, Split.Quad, Split.Quad | Split.Binary, Split.Quad | Split.Multitype);
  }
  /** How many candidates go on from their rough cost to a full one. */
  @inline get mergeTrials(): i32 {
    return byPreset(1, 1, 1, 2);
  }
  @inline get intraTrials(): i32 {
    return byPreset(1, 1, 2, 3);
  }
  /** Matrix prediction and the farther reference lines. */
  @inline get wideIntra(): bool {
    return byPreset(0, 0, 0, 1) !== 0;
  }
  /** Dependent quantisation. */
  @inline get trellis(): bool {
    return byPreset(0, 0, 0, 1) !== 0;
  }
  @inline get subblockTransform(): bool {
    return byPreset(0, 0, 0, 1) !== 0;
  }
  /** Subblock temporal and affine merge; at 2, the search for affine motion too. */
  @inline get subblocks(): i32 {
    return unlessRefreshing(byPreset(0, 0, 1, 2));
  }
  /** How many geometric partitions are predicted in full. */
  @inline get geometric(): i32 {
    return unlessRefreshing(byPreset(0, 0, 0, 2));
  }
  @inline get ciip(): bool {
    return unlessRefreshing(byPreset(0, 0, 1, 1)) !== 0;
  }
  /** How many of MMVD's distances are tried. */
  @inline get offsetDistances(): i32 {
    return byPreset(0, 0, 2, 3);
  }
  /** How many distinct merge candidates are rated. */
  @inline get mergeCandidates(): i32 {
    return byPreset(2, 3, 5, 6);
  }
  /** Two coded vectors are searched for. */
  @inline get pairs(): bool {
    return byPreset(0, 0, 1, 1) !== 0;
  }
  /** A split is given up once its first blocks cost this many hundredths of the bound more than their share. */
  @inline get splitSlack(): i32 {
    return byPreset(35, 35, 40, 45);
  }
  /** The most rounds of refining a vector by fractions. */
  @inline get refinements(): i32 {
    return byPreset(0, 0, 1, 2);
  }
  /** SAO looks at every such row. */
  @inline get saoRowStep(): i32 {
    return byPreset(8, 4, 2, 1);
  }
  /** A large block is not transformed if the cells of its error promise no level. */
  @inline get surveysErrors(): bool {
    return byPreset(1, 1, 1, 0) !== 0;
  }
  @inline get alf(): bool {
    return unlessRefreshing(byPreset(0, 0, 1, 1)) !== 0;
  }
  // A skipped block is left at that while its cost for each sample is under these, in 256ths of a bit.
  @inline get calmForMotion(): i32 {
    return byPreset(100, 90, 50, 20);
  }
  @inline get calmForQuad(): i32 {
    return byPreset(100, 120, 50, 25);
  }
  @inline get calmForMultitype(): i32 {
    return byPreset(300, 300, 150, 70);
  }
  /** A block that costs fewer bits than this is not split. */
  @inline get leastSplitBits(): i32 {
    return byPreset(180, 90, 40, 28);
  }
  /** A whole CTU whose prediction misses by more than this, in the same unit as the calm, is split without more ado. */
  @inline get busyForCtu(): i32 {
    return byPreset(210, 210, 600, 3000);
  }
}

/** @inline */
export function effort(): Effort {
  return changetype<Effort>(0);
}

/** How many past pictures a preset predicts from, where the device has room. */
export function referencesFor(preset: Preset): i32 {
  return preset === Preset.Best ? MAX_REFERENCES : preset === Preset.Realtime ? 1 : 2;
}
