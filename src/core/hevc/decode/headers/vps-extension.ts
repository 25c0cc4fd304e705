// Reads the part of a VPS that describes its layers (F.7.3.2.1.1).

import {
  bitPosition,
  checkRange,
  readAnyUe,
  readBits,
  readFlag,
  readUe,
  rewindTo,
  skipBits,
  skipToByte,
} from "../../../base/bit-reader";
import { hasFailed, takeError, unsupported } from "../../../base/errors";
import { withReferenceLayers } from "../../../base/layers";
import { ceilLog2, lowBits } from "../../../base/math";
import { checkPictureSize, MAX_DPB_SIZE } from "../../../base/sequence";
import { MAX_LAYER_SETS, MAX_REP_FORMATS, MAX_VPS_LAYERS, RepFormat, Scalability, Vps } from "../../syntax/vps";
import { skipProfileTierLevel } from "./profile";
import { skipHrdParameters } from "./vui";

const NUH_LAYER_ID_BITS: i32 = 6;
/** The default of max_tid_il_ref_pics_plus1, for all layers. */
const NO_TID_LIMITS: i32 = 0x77777777;

/** The layer ids, and what each layer is: a view, an auxiliary picture or a refinement. */
function readDimensions(vps: Vps): void {
  const splitting_flag = readFlag();
  const scalabilityMask = readBits(16);
  const types = popcnt(scalabilityMask);
  // Three bits for each type, which are 1 less than the bits of its id.
  let lengths: u64 = 0;
  let bitsLeft = NUH_LAYER_ID_BITS;
  for (let type = 0; type < types; type++) {
    const isInferred = splitting_flag && type === types - 1;
    const length = isInferred ? checkRange(bitsLeft, 1, 6, ascii("dimension_id_len_minus1")) : readBits(3) + 1;
    lengths |= u64(length - 1) << u64(3 * type);
    bitsLeft -= length;
  }
  const vps_nuh_layer_id_present_flag = readFlag();
  for (let index = 1; index < vps.layerCount; index++) {
    const layer = vps.layer(index);
    const id = vps_nuh_layer_id_present_flag ? readBits(NUH_LAYER_ID_BITS) : index;
    layer.layer_id_in_nuh = checkRange(id, vps.layer(index - 1).layer_id_in_nuh + 1, 63, ascii("layer_id_in_nuh"));
    for (let kind = 0, type = 0, shift = 0; kind < 16; kind++) {
      if (((scalabilityMask >> (15 - kind)) & 1) === 0) continue;
      const length = (i32(lengths >> u64(3 * type++)) & 7) + 1;
      const dimension_id = splitting_flag ? (id >> shift) & lowBits(length) : readBits(length);
      shift += length;
      if (kind === Scalability.Multiview) layer.viewOrderIdx = dimension_id;
      else if (kind === Scalability.Auxiliary) layer.auxId = dimension_id;
      else layer.otherIds += dimension_id;
    }
  }
}

/** A view_id_val comes for each view, at the first of its layers. */
function readViewIds(vps: Vps): void {
  const view_id_len = readBits(4);
  for (let index = 0; index < vps.layerCount; index++) {
    const layer = vps.layer(index);
    let first = 0;
    while (vps.layer(first).viewOrderIdx !== layer.viewOrderIdx) first++;
    layer.viewId = first === index ? readBits(view_id_len) : vps.layer(first).viewId;
  }
}

function readDependencies(vps: Vps): void {
  for (let index = 1; index < vps.layerCount; index++) {
    let flags = 0;
    for (let other = 0; other < index; other++) flags |= readBits(1) << other;
    store<i32>(vps.dependencies + 4 * index, flags);
  }
}

/** layer_id_included_flag, which comes before the layers' ids are known. */
function readLayerSets(vps: Vps, position: i32, count: i32, idCount: i32): void {
  const resume = bitPosition();
  rewindTo(position);
  vps.outputLayerSet(0).layers = 1;
  for (let set = 1; set < count; set++) {
    for (let id = 0; id < idCount; id++) vps.outputLayerSet(set).layers |= readBits(1) << vps.indexOf(id);
  }
  rewindTo(resume);
}

/** An independent layer and those that depend on it: a tree partition. */
function partitionOf(vps: Vps, root: i32): i32 {
  let members = 0;
  for (let index = root; index < vps.layerCount; index++) {
    members |= ((withReferenceLayers(1 << index, vps.dependencies) >> root) & 1) << index;
  }
  return members;
}

/** The layer sets without the base layer. Returns the count of all. */
function readAdditionalLayerSets(vps: Vps, count: i32): i32 {
  let roots = 0;
  for (let index = 1; index < vps.layerCount; index++) roots |= i32(vps.referenceLayers(index) === 0) << index;
  const end = roots === 0 ? count : count + readUe(MAX_LAYER_SETS - count, ascii("num_add_layer_sets"));
  for (let set = count; set < end; set++) {
    let taken = partitionOf(vps, 0);
    for (let left = roots; left !== 0; left &= left - 1) {
      let members = partitionOf(vps, ctz(left)) & ~taken;
      taken |= members;
      for (let highest = readBits(ceilLog2(popcnt(members) + 1)); highest > 0; highest--, members &= members - 1) {
        vps.outputLayerSet(set).layers |= members & -members;
      }
    }
  }
  return end;
}

function readSubLayerLimits(vps: Vps): void {
  const vps_sub_layers_max_minus1_present_flag = readFlag();
  for (let index = 0; index < vps.layerCount; index++) {
    const layer = vps.layer(index);
    layer.sub_layers_vps_max_minus1 = vps_sub_layers_max_minus1_present_flag ? readBits(3) : vps.maxSubLayersMinus1;
    layer.interLayerTidLimits = NO_TID_LIMITS;
  }
  if (!readFlag()) return;
  for (let reference = 0; reference < vps.layerCount; reference++) {
    for (let index = reference + 1; index < vps.layerCount; index++) {
      if ((vps.referenceLayers(index) >> reference) & 1) {
        vps.layer(index).interLayerTidLimits ^= (readBits(3) ^ 7) << (4 * reference);
      }
    }
  }
}

/** Returns their count. `signalledSets` of the `layerSets` came before the extension. */
function readOutputLayerSets(vps: Vps, signalledSets: i32, layerSets: i32, profileCount: i32): i32 {
  if (layerSets < 2) return layerSets;
  const count = layerSets + readUe(MAX_LAYER_SETS - layerSets, ascii("num_add_olss"));
  const default_output_layer_idc = readBits(2);
  for (let index = 1; index < count; index++) {
    const set = vps.outputLayerSet(index);
    if (index >= layerSets) {
      const source = readBits(ceilLog2(layerSets - 1)) + 1;
      set.layers = vps.outputLayerSet(checkRange(source, 1, layerSets - 1, ascii("layer_set_idx_for_ols"))).layers;
    }
    let output = default_output_layer_idc === 0 ? set.layers : set.layers & (1 << (31 - clz(set.layers)));
    if (index >= signalledSets || default_output_layer_idc >= 2) {
      output = 0;
      for (let left = set.layers; left !== 0; left &= left - 1) output |= readBits(1) << ctz(left);
    }
    set.necessary = withReferenceLayers(output, vps.dependencies) & set.layers;
    skipBits(popcnt(set.necessary) * ceilLog2(profileCount)); // profile_tier_level_idx
    if (popcnt(output) === 1 && vps.referenceLayers(ctz(output)) !== 0) skipBits(1); // alt_output_layer_flag
  }
  return count;
}

/** rep_format() (F.7.3.2.1.2). It starts as a copy of the one before. */
function readRepFormat(format: RepFormat): void {
  format.width = format.codedWidth = readBits(16);
  format.height = format.codedHeight = readBits(16);
  format.cropLeft = format.cropTop = 0;
  checkPictureSize(format.codedWidth, format.codedHeight);
  if (readFlag()) {
    format.chromaFormat = readBits(2);
    if (format.chromaFormat === 3) checkRange(readBits(1), 0, 0, ascii("separate_colour_plane_vps_flag"));
    format.lumaDepth = readBits(4) + 8;
    format.chromaDepth = readBits(4) + 8;
  }
  checkRange(format.lumaDepth, 8, 16, ascii("bit_depth_vps_luma_minus8"));
  if (readFlag()) {
    const shiftX = i32(format.chromaFormat === 1 || format.chromaFormat === 2);
    const shiftY = i32(format.chromaFormat === 1);
    const name = ascii("its conformance window");
    format.cropLeft = readUe(format.codedWidth, name) << shiftX;
    format.width -= format.cropLeft + (readUe(format.codedWidth, name) << shiftX);
    format.cropTop = readUe(format.codedHeight, name) << shiftY;
    format.height -= format.cropTop + (readUe(format.codedHeight, name) << shiftY);
  }
  checkRange(min(format.width, format.height), 1, 0xffff, ascii("a picture size"));
}

function readRepFormats(vps: Vps): void {
  const count = readUe(MAX_REP_FORMATS - 1, ascii("vps_num_rep_formats_minus1")) + 1;
  for (let index = 0; index < count; index++) {
    const before = changetype<usize>(vps.repFormat(max(index - 1, 0)));
    memory.copy(changetype<usize>(vps.repFormat(index)), before, offsetof<RepFormat>());
    readRepFormat(vps.repFormat(index));
  }
  const rep_format_idx_present_flag = count > 1 && readFlag();
  for (let index = 1; index < vps.layerCount; index++) {
    const chosen = rep_format_idx_present_flag ? readBits(ceilLog2(count)) : min(index, count - 1);
    vps.layer(index).vps_rep_format_idx = checkRange(chosen, 0, count - 1, ascii("vps_rep_format_idx"));
  }
  vps.repFormatCount = count;
}

/** dpb_size() (F.7.3.2.1.3) */
function readDpbSizes(vps: Vps, outputLayerSets: i32): void {
  for (let index = 1; index < outputLayerSets; index++) {
    const set = vps.outputLayerSet(index);
    let highest = 0;
    for (let left = set.layers; left !== 0; left &= left - 1) {
      highest = max(highest, vps.layer(ctz(left)).sub_layers_vps_max_minus1);
    }
    const sub_layer_flag_info_present_flag = readFlag();
    for (let subLayer = 0; subLayer <= highest; subLayer++) {
      if (subLayer > 0 && !(sub_layer_flag_info_present_flag && readFlag())) continue;
      for (let count = popcnt(set.necessary); count > 0; count--) {
        vps.pictures = max(vps.pictures, readUe(MAX_DPB_SIZE - 1, ascii("max_vps_dec_pic_buffering_minus1")) + 1);
      }
      vps.reorder = max(vps.reorder, readUe(MAX_DPB_SIZE - 1, ascii("max_vps_num_reorder_pics")));
      readAnyUe(); // max_vps_latency_increase_plus1
    }
  }
}

/** From after the dependencies. */
function readLayerDetails(vps: Vps, signalledSets: i32): void {
  const layerSets = readAdditionalLayerSets(vps, signalledSets);
  readSubLayerLimits(vps);
  vps.default_ref_layers_active_flag = readFlag();
  const profileCount = readUe(63, ascii("vps_num_profile_tier_level_minus1")) + 1;
  for (let index = 2; index < profileCount; index++) skipProfileTierLevel(readFlag(), vps.maxSubLayersMinus1);
  const outputLayerSets = readOutputLayerSets(vps, signalledSets, layerSets, profileCount);
  readRepFormats(vps);
  vps.max_one_active_ref_layer_flag = readFlag();
  skipBits(1); // vps_poc_lsb_aligned_flag
  for (let index = 1; index < vps.layerCount; index++) {
    if (vps.referenceLayers(index) === 0) vps.layer(index).poc_lsb_not_present_flag = readBits(1);
  }
  readDpbSizes(vps, outputLayerSets);
}

/** What follows the tick and the time scale. */
export function skipVpsTiming(maxSubLayersMinus1: i32): void {
  if (readFlag()) readAnyUe(); // vps_num_ticks_poc_diff_one_minus1
  const count = readUe(MAX_LAYER_SETS, ascii("vps_num_hrd_parameters"));
  for (let index = 0; index < count; index++) {
    readAnyUe(); // hrd_layer_set_idx
    if (index > 0 && !readFlag()) unsupported(ascii("layers that share their buffering parameters"));
    skipHrdParameters(maxSubLayersMinus1);
  }
}

/**
 * From vps_extension_flag on, with `layerCount` and `maxSubLayersMinus1` set. The flags of its `layerSets` lie at the
 * bit position `layerSetsAt`, `idCount` for each. It leaves an error pending if the layers cannot be decoded.
 */
export function readVpsExtension(vps: Vps, layerSetsAt: i32, layerSets: i32, idCount: i32): void {
  checkRange(vps.layerCount, 2, MAX_VPS_LAYERS, ascii("vps_max_layers_minus1"));
  checkRange(layerSets, 1, MAX_LAYER_SETS, ascii("vps_num_layer_sets_minus1"));
  checkRange(readBits(1), 1, 1, ascii("vps_extension_flag"));
  if (hasFailed()) return;
  skipToByte();
  skipProfileTierLevel(false, vps.maxSubLayersMinus1);
  readDimensions(vps);
  readViewIds(vps);
  readDependencies(vps);
  if (hasFailed()) return;
  readLayerSets(vps, layerSetsAt, layerSets, idCount);
  readLayerDetails(vps, layerSets);
  if (!hasFailed() || vps.layerCount > 2 || vps.referenceLayers(1) !== 0) return;
  // Apple's encoders write the rest in a draft's form. Their alpha layer is coded as a base layer is, and needs none.
  takeError();
  vps.repFormatCount = vps.pictures = vps.reorder = 0;
  vps.layer(1).poc_lsb_not_present_flag = 1;
}
