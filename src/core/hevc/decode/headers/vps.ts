// Reads a video parameter set (7.3.2.1).

import { bitPosition, readBits, readFlag, readUe, skipBits } from "../../../base/bit-reader";
import { hasFailed } from "../../../base/errors";
import { VPS_BYTES } from "../../syntax/vps";
import { Stream } from "../stream";
import { skipProfileTierLevel } from "./profile";
import { readVpsExtension, skipVpsTiming } from "./vps-extension";
import { skipUes } from "./vui";

/** Keeps the timing, and with LAYERS the layers. It leaves an error pending if the VPS is damaged. */
export function readVps(stream: Stream): void {
  const timing = stream.vpsTiming(readBits(4));
  const vps_base_layer_internal_flag = readFlag();
  skipBits(1); // vps_base_layer_available_flag
  const layerCount = readBits(6) + 1;
  const maxSubLayersMinus1 = readBits(3);
  skipBits(17);
  skipProfileTierLevel(true, maxSubLayersMinus1);
  skipUes(readFlag() ? 3 * (maxSubLayersMinus1 + 1) : 3);
  const idCount = readBits(6) + 1;
  const layerSets = readUe(1023, ascii("vps_num_layer_sets_minus1")) + 1;
  const layerSetsAt = bitPosition();
  skipBits(idCount * (layerSets - 1));
  const isTimed = readFlag();
  timing.num_units_in_tick = isTimed ? readBits(32) : 0;
  timing.time_scale = isTimed ? readBits(32) : 0;
  if (hasFailed()) timing.num_units_in_tick = timing.time_scale = 0;
  if (!LAYERS) return;

  const vps = stream.spareVps;
  memory.fill(changetype<usize>(vps), 0, VPS_BYTES);
  vps.maxSubLayersMinus1 = maxSubLayersMinus1;
  if (layerCount > 1 && vps_base_layer_internal_flag) {
    vps.layerCount = layerCount;
    if (isTimed) skipVpsTiming(maxSubLayersMinus1);
    readVpsExtension(vps, layerSetsAt, layerSets, idCount);
  }
  if (!hasFailed()) memory.copy(changetype<usize>(stream.vps), changetype<usize>(vps), VPS_BYTES);
}
