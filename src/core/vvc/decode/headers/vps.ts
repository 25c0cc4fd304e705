// Reads a video parameter set (7.3.2.3), as far as it takes to choose an output layer set and to size its pictures.

import { checkRange, readAnyUe, readBits, readFlag, readUe, skipBits, skipToByte } from "../../../base/bit-reader";
import { hasFailed, unsupported } from "../../../base/errors";
import { withReferenceLayers } from "../../../base/layers";
import { lowBits } from "../../../base/math";
import { checkPictureSize, MAX_DPB_SIZE } from "../../../base/sequence";
import { MAX_VPS_LAYERS, VPS_BYTES, Vps } from "../../syntax/vps";
import { skipProfileTierLevel } from "./profile";

/** vps_ols_mode_idc */
const enum OlsMode {
  HighestIsOutput,
  AllAreOutput,
  Explicit,
}

function readLayers(vps: Vps, areIndependent: bool): void {
  for (let index = 0, lowest = 0; index < vps.layerCount; index++) {
    const id = checkRange(readBits(6), lowest, 55, ascii("vps_layer_id"));
    store<u8>(vps.layerIds + index, id);
    lowest = id + 1;
    if (index === 0 || areIndependent || readFlag()) continue;
    const vps_max_tid_ref_present_flag = readFlag();
    let flags = 0;
    for (let other = 0; other < index; other++) {
      if (!readFlag()) continue;
      flags |= 1 << other;
      if (vps_max_tid_ref_present_flag) skipBits(3); // vps_max_tid_il_ref_pics_plus1
    }
    store<i32>(vps.dependencies + 4 * index, flags);
  }
}

/** The layers of each output layer set, and those that it outputs (7.4.3.3). */
function readOutputLayerSets(vps: Vps, eachLayerIsOne: bool, areIndependent: bool): void {
  const mode = eachLayerIsOne || areIndependent ? OlsMode.Explicit : checkRange(readBits(2), 0, 2, ascii("its mode"));
  const isListed = !eachLayerIsOne && mode === OlsMode.Explicit;
  vps.olsCount = isListed ? readBits(8) + 2 : vps.layerCount;
  for (let index = 0; index < vps.olsCount; index++) {
    const set = vps.outputLayerSet(index);
    if (isListed && index > 0) {
      for (let layer = 0; layer < vps.layerCount; layer++) set.output |= readBits(1) << layer;
    } else {
      set.output = mode === OlsMode.AllAreOutput ? lowBits(index + 1) : 1 << index;
    }
    set.layers = mode === OlsMode.Explicit ? withReferenceLayers(set.output, vps.dependencies) : lowBits(index + 1);
  }
}

function skipProfiles(vps: Vps, maxSublayers: i32, isTidDefault: bool): void {
  const count = readBits(8) + 1;
  // Each one's sub-layers, negated if it leaves its profile out.
  const shapes = vps.scratch;
  for (let index = 0; index < count; index++) {
    const sign = index === 0 || readFlag() ? 1 : -1;
    store<i8>(shapes + index, sign * (isTidDefault ? maxSublayers : readBits(3) + 1));
  }
  skipToByte();
  for (let index = 0; index < count; index++) {
    const shape = i32(load<i8>(shapes + index));
    skipProfileTierLevel(shape > 0, abs(shape));
  }
  if (count > 1 && count !== vps.olsCount) skipBits(8 * vps.olsCount); // vps_ols_ptl_idx
}

/** The dpb_parameters(), and the formats of the sets that have several layers. */
function readPictureBuffers(vps: Vps, maxSublayers: i32, isTidDefault: bool): void {
  let multiLayerSets = 0;
  for (let index = 0; index < vps.olsCount; index++)
    multiLayerSets += i32(popcnt(vps.outputLayerSet(index).layers) > 1);
  const count = readUe(max(multiLayerSets - 1, 0), ascii("vps_num_dpb_params_minus1")) + 1;
  const hasEachSublayer = maxSublayers > 1 && readFlag();
  // Each one's pictures, then its reordering.
  const sizes = vps.scratch;
  for (let index = 0; index < count; index++) {
    const sublayers = isTidDefault ? maxSublayers : readBits(3) + 1;
    for (let left = hasEachSublayer ? sublayers : 1; left > 0; left--) {
      store<u8>(sizes + 2 * index, min(readUe(0xffff, ascii("dpb_max_dec_pic_buffering_minus1")) + 1, MAX_DPB_SIZE));
      store<u8>(sizes + 2 * index, min(readUe(0xffff, ascii("dpb_max_num_reorder_pics")), MAX_DPB_SIZE - 1), 1);
      readAnyUe(); // dpb_max_latency_increase_plus1
    }
  }
  for (let index = 0, ordinal = 0; index < vps.olsCount; index++) {
    const set = vps.outputLayerSet(index);
    if (popcnt(set.layers) < 2) continue;
    set.width = readAnyUe();
    set.height = readAnyUe();
    checkPictureSize(set.width, set.height);
    set.chromaFormat = readBits(2);
    set.bitDepth = readUe(8, ascii("vps_ols_dpb_bitdepth_minus8")) + 8;
    let chosen = min(ordinal++, count - 1);
    if (count > 1 && count !== multiLayerSets) chosen = readUe(count - 1, ascii("vps_ols_dpb_params_idx"));
    set.reorder = load<u8>(sizes + 2 * chosen, 1);
    set.pictures = max(i32(load<u8>(sizes + 2 * chosen)), set.reorder + 1);
  }
}

/** Returns false, with an error pending, when the VPS cannot be used. */
export function readVps(vps: Vps): bool {
  memory.fill(changetype<usize>(vps), 0, VPS_BYTES);
  skipBits(4); // vps_video_parameter_set_id
  vps.layerCount = readBits(6) + 1;
  if (vps.layerCount > MAX_VPS_LAYERS) return unsupported(ascii("more than 30 layers"));
  const isLayered = vps.layerCount > 1;
  const maxSublayers = checkRange(readBits(3), 0, 6, ascii("vps_max_sublayers_minus1")) + 1;
  const isTidDefault = !isLayered || maxSublayers === 1 || readFlag();
  const vps_all_independent_layers_flag = !isLayered || readFlag();
  readLayers(vps, vps_all_independent_layers_flag);
  const vps_each_layer_is_an_ols_flag = !isLayered || (vps_all_independent_layers_flag && readFlag());
  readOutputLayerSets(vps, vps_each_layer_is_an_ols_flag, vps_all_independent_layers_flag);
  if (vps_each_layer_is_an_ols_flag) return !hasFailed();
  skipProfiles(vps, maxSublayers, isTidDefault);
  readPictureBuffers(vps, maxSublayers, isTidDefault);
  return !hasFailed();
}
