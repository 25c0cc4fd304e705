// Reads the syntax that names a picture's references.

import { checkRange, readBits, readFlag, readUe } from "../../../base/bit-reader";
import { layerIndex, layers } from "../../../base/decoder-state";
import { currentLayer } from "../../../base/layers";
import { ceilLog2, nthSetBit } from "../../../base/math";
import { isIdr } from "../../syntax/nal";
import { MAX_REFERENCES, REFERENCE_SET_BYTES, ReferenceSet, referenceSetAt } from "../../syntax/references";
import { Segment } from "../../syntax/segment";
import { listEntry, SliceHeader } from "../../syntax/slice-header";
import { Sps } from "../../syntax/sps";
import { Vps } from "../../syntax/vps";

function addReference(set: ReferenceSet, deltaPoc: i32, isUsed: bool): void {
  set.count = checkRange(set.count, 0, MAX_REFERENCES - 1, ascii("the number of reference pictures"));
  set.add(deltaPoc, isUsed);
}

function readExplicitSet(set: ReferenceSet): void {
  const negatives = readUe(MAX_REFERENCES, ascii("num_negative_pics"));
  const count = negatives + readUe(MAX_REFERENCES - negatives, ascii("num_positive_pics"));
  for (let index = 0, distance = 0; index < count; index++) {
    if (index === negatives) distance = 0;
    distance += readUe(32767, ascii("delta_poc_minus1")) + 1;
    addReference(set, index < negatives ? -distance : distance, readFlag());
  }
}

function readPredictedSet(set: ReferenceSet, source: ReferenceSet): void {
  const sign = readFlag() ? -1 : 1;
  const deltaRps = sign * (readUe(32767, ascii("abs_delta_rps_minus1")) + 1);
  let used = 0;
  let kept = 0;
  for (let index = 0; index <= source.count; index++) {
    const used_by_curr_pic_flag = readFlag();
    used |= i32(used_by_curr_pic_flag) << index;
    kept |= i32(used_by_curr_pic_flag || readFlag()) << index;
  }
  // The source's entries in falling, then rising, order. Its own picture has rank 0 and the index `count`.
  const positives = source.count - source.negatives;
  for (let side = -1; side <= 1; side += 2) {
    for (let step = 0; step <= source.count; step++) {
      const rank = side < 0 ? positives - step : step - source.negatives;
      const index = rank === 0 ? source.count : rank < 0 ? -rank - 1 : source.negatives + rank - 1;
      const deltaPoc = deltaRps + (rank === 0 ? 0 : source.deltaPoc(index));
      if (deltaPoc * side > 0 && ((kept >> index) & 1) !== 0) addReference(set, deltaPoc, ((used >> index) & 1) !== 0);
    }
  }
}

/** st_ref_pic_set() (7.3.7), which may be predicted from the `index` sets at `sets`. */
export function readReferenceSet(set: ReferenceSet, sets: usize, index: i32, isInSliceHeader: bool): void {
  set.clear();
  if (index === 0 || !readFlag()) {
    readExplicitSet(set);
    return;
  }
  const delta_idx_minus1 = isInSliceHeader ? readUe(index - 1, ascii("delta_idx_minus1")) : 0;
  readPredictedSet(set, referenceSetAt(sets, index - 1 - delta_idx_minus1));
}

/** u(v), as an index into `count` things. */
export function readIndex(count: i32, name: usize): i32 {
  return checkRange(readBits(ceilLog2(count)), 0, count - 1, name);
}

function readLongTermReferences(segment: Segment, sps: Sps): void {
  const room = MAX_REFERENCES - segment.shortTerm.count;
  const candidates = sps.num_long_term_ref_pics_sps;
  const num_long_term_sps = candidates > 0 ? readUe(min(candidates, room), ascii("num_long_term_sps")) : 0;
  segment.longTermCount = num_long_term_sps + readUe(room - num_long_term_sps, ascii("num_long_term_pics"));
  for (let index = 0, cycles = 0; index < segment.longTermCount; index++) {
    const reference = segment.longTerm(index);
    if (index < num_long_term_sps) {
      const lt_idx_sps = readIndex(candidates, ascii("lt_idx_sps"));
      reference.pocLsb = i32(load<u16>(sps.longTermLsbs + usize(2 * lt_idx_sps)));
      reference.isUsed = (sps.usedLongTerm >> lt_idx_sps) & 1;
    } else {
      reference.pocLsb = readBits(sps.log2MaxPocLsb);
      reference.isUsed = readBits(1);
    }
    if (index === num_long_term_sps) cycles = 0;
    const delta_poc_msb_present_flag = readFlag();
    if (delta_poc_msb_present_flag) cycles += readUe(1 << 26, ascii("delta_poc_msb_cycle_lt"));
    reference.msbCycles = delta_poc_msb_present_flag ? cycles : -1;
    segment.usedReferences += reference.isUsed;
  }
}

export function readReferencePictures(segment: Segment, sh: SliceHeader, sps: Sps, vps: Vps): void {
  segment.pic_order_cnt_lsb = segment.longTermCount = segment.usedReferences = 0;
  segment.shortTerm.clear();
  const alwaysHasLsb = LAYERS && layerIndex() > 0 && !vps.layer(currentLayer().vpsIndex).poc_lsb_not_present_flag;
  if (alwaysHasLsb || !isIdr(segment.nal_unit_type)) segment.pic_order_cnt_lsb = readBits(sps.log2MaxPocLsb);
  if (isIdr(segment.nal_unit_type)) return;
  if (readFlag()) {
    const index = readIndex(sps.num_short_term_ref_pic_sets, ascii("short_term_ref_pic_set_idx"));
    const chosen = changetype<usize>(referenceSetAt(sps.referenceSets, index));
    memory.copy(changetype<usize>(segment.shortTerm), chosen, REFERENCE_SET_BYTES);
  } else {
    readReferenceSet(segment.shortTerm, sps.referenceSets, sps.num_short_term_ref_pic_sets, true);
  }
  segment.usedReferences = popcnt(segment.shortTerm.used);
  if (sps.long_term_ref_pics_present_flag) readLongTermReferences(segment, sps);
  sh.temporal_mvp_enabled_flag = sps.temporal_mvp_enabled_flag && readFlag();
}

/** ref_pic_lists_modification() (7.3.6.2) */
export function readListModification(segment: Segment, sh: SliceHeader): void {
  for (let list = 0; list < 2; list++) {
    if (sh.referenceCount(list) === 0 || !readFlag()) continue;
    segment.modifiedLists |= 1 << list;
    for (let refIdx = 0; refIdx < sh.referenceCount(list); refIdx++) {
      store<u8>(
        segment.listEntries + usize(listEntry(list, refIdx)),
        readIndex(segment.usedReferences, ascii("list_entry")),
      );
    }
  }
}

/** The direct reference layers whose pictures a picture of this sub-layer may use (F.7.4.7.1), as bits of the choice. */
function usableLayers(vps: Vps, temporalId: i32): i32 {
  const own = vps.layer(currentLayer().vpsIndex);
  let usable = 0;
  for (let left = currentLayer().referenceLayers; left !== 0; left &= left - 1) {
    const vpsIndex = layers().choice.at(ctz(left)).vpsIndex;
    const limit = (own.interLayerTidLimits >> (4 * vpsIndex)) & 7;
    const hasSubLayer = vps.layer(vpsIndex).sub_layers_vps_max_minus1 >= temporalId;
    if (hasSubLayer && (temporalId === 0 || limit > temporalId)) usable |= left & -left;
  }
  return usable;
}

/** Which of its direct reference layers a slice predicts from (F.7.3.6.1). */
export function readActiveLayers(segment: Segment, vps: Vps): void {
  const direct = currentLayer().referenceLayers;
  const count = popcnt(direct);
  let active = vps.default_ref_layers_active_flag ? usableLayers(vps, segment.temporalId) : 0;
  if (!vps.default_ref_layers_active_flag && count > 0 && readFlag()) {
    const activeCount = vps.max_one_active_ref_layer_flag ? 1 : readIndex(count, ascii("num_inter_layer_ref_pics")) + 1;
    if (activeCount === count) active = direct;
    for (let left = activeCount % count; left > 0; left--) {
      active |= 1 << nthSetBit(direct, readIndex(count, ascii("inter_layer_pred_layer_idc")));
    }
  }
  segment.activeLayers = u8(active);
  segment.usedReferences += popcnt(active);
}
