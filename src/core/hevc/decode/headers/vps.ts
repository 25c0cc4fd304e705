// Reads a video parameter set (7.3.2.1).

import { readBits, readFlag, readUe, skipBits } from "../../../base/bit-reader";
import { takeError } from "../../../base/errors";
import { SPS_COUNT, Stream } from "../stream";
import { readProfileTierLevel } from "./sps";
import { skipUes } from "./vui";

/** The base layer needs only the timing, and no picture depends on that, so a damaged VPS goes unreported. */
export function readVps(stream: Stream): void {
  const timing = stream.vpsTiming(readBits(4));
  skipBits(8);
  const maxSubLayersMinus1 = readBits(3);
  skipBits(17);
  readProfileTierLevel(stream.storedSps(SPS_COUNT + 1), maxSubLayersMinus1);
  skipUes(readFlag() ? 3 * (maxSubLayersMinus1 + 1) : 3);
  const layers = readBits(6) + 1;
  skipBits(layers * readUe(1023, ascii("vps_num_layer_sets_minus1")));
  const isTimed = readFlag();
  timing.num_units_in_tick = isTimed ? readBits(32) : 0;
  timing.time_scale = isTimed ? readBits(32) : 0;
  if (takeError() !== 0) timing.num_units_in_tick = timing.time_scale = 0;
}
