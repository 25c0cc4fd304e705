// Reads profile_tier_level() (7.3.3.1).

import { readBits, readFlag, skipBits, skipToByte } from "../../../base/bit-reader";
import { Sps } from "../../syntax/sps";

const CONSTRAINT_BITS = 71;

/** From after general_level_idc. */
function skipDetails(hasProfile: bool, maxSublayers: i32): void {
  skipBits(2); // ptl_frame_only_constraint_flag, ptl_multilayer_enabled_flag
  if (hasProfile) {
    if (readFlag()) {
      skipBits(CONSTRAINT_BITS);
      skipBits(readBits(8));
    }
    skipToByte();
  }
  const sublayerLevels = popcnt(readBits(maxSublayers - 1));
  skipToByte();
  skipBits(8 * sublayerLevels);
  if (hasProfile) skipBits(32 * readBits(8)); // general_sub_profile_idc
}

export function readProfileTierLevel(sps: Sps): void {
  sps.sequence.profile = readBits(7);
  sps.sequence.tier = readBits(1);
  sps.sequence.level = readBits(8);
  skipDetails(true, sps.maxSublayers);
}

export function skipProfileTierLevel(hasProfile: bool, maxSublayers: i32): void {
  skipBits(hasProfile ? 16 : 8);
  skipDetails(hasProfile, maxSublayers);
}
