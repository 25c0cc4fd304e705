// Reads profile_tier_level() (7.3.3).

import { readBits, skipBits } from "../../../base/bit-reader";
import { Sps } from "../../syntax/sps";

const PROFILE_BITS: i32 = 88;
const LEVEL_BITS: i32 = 8;

function skipSubLayers(maxSubLayersMinus1: i32): void {
  const presentFlags = maxSubLayersMinus1 > 0 ? readBits(16) >> (16 - 2 * maxSubLayersMinus1) : 0;
  skipBits(PROFILE_BITS * popcnt(presentFlags & 0xaaaa) + LEVEL_BITS * popcnt(presentFlags & 0x5555));
}

export function readProfileTierLevel(sps: Sps, maxSubLayersMinus1: i32): void {
  skipBits(2);
  sps.tier = readBits(1);
  sps.profile = readBits(5);
  skipBits(PROFILE_BITS - 8);
  sps.level = readBits(LEVEL_BITS);
  skipSubLayers(maxSubLayersMinus1);
}

export function skipProfileTierLevel(hasProfile: bool, maxSubLayersMinus1: i32): void {
  skipBits((hasProfile ? PROFILE_BITS : 0) + LEVEL_BITS);
  skipSubLayers(maxSubLayersMinus1);
}
