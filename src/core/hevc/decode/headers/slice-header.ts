// Reads a slice segment header (7.3.6.1).

import {
  bitPosition,
  bytePointer,
  checkRange,
  readBits,
  readFlag,
  readSe,
  readUe,
  skipBits,
} from "../../../base/bit-reader";
import { unsupported } from "../../../base/errors";
import { isIrap } from "../../syntax/nal";
import { Pps } from "../../syntax/pps";
import { Segment } from "../../syntax/segment";
import { SliceHeader, SliceType } from "../../syntax/slice-header";
import { Sps } from "../../syntax/sps";
import { Vps } from "../../syntax/vps";
import { PPS_COUNT } from "../stream";
import { readChromaQpOffset, readDeblockingOffset, readReferenceCount } from "./pps";
import { readActiveLayers, readIndex, readListModification, readReferencePictures } from "./references";
import { readWeightTable } from "./weights";

function readInterPart(segment: Segment, sh: SliceHeader, sps: Sps, pps: Pps): void {
  const isB = sh.slice_type === SliceType.B;
  const num_ref_idx_active_override_flag = readFlag();
  sh.referencesL0 = num_ref_idx_active_override_flag ? readReferenceCount() : pps.defaultReferencesL0;
  if (isB) sh.referencesL1 = num_ref_idx_active_override_flag ? readReferenceCount() : pps.defaultReferencesL1;
  segment.modifiedLists = 0;
  if (pps.lists_modification_present_flag && segment.usedReferences > 1) readListModification(segment, sh);
  sh.mvd_l1_zero_flag = isB && readFlag();
  sh.cabac_init_flag = pps.cabac_init_present_flag && readFlag();
  if (sh.temporal_mvp_enabled_flag) {
    sh.collocated_from_l0_flag = !isB || readFlag();
    const count = sh.referenceCount(i32(!sh.collocated_from_l0_flag));
    if (count > 1) sh.collocated_ref_idx = readUe(count - 1, ascii("collocated_ref_idx"));
  }
  if (isB ? pps.weighted_bipred_flag : pps.weighted_pred_flag) readWeightTable(sh, sps);
  sh.maxNumMergeCand = 5 - readUe(4, ascii("five_minus_max_num_merge_cand"));
}

function readQps(sh: SliceHeader, sps: Sps, pps: Pps): void {
  const lowest = -6 * (sps.lumaDepth - 8);
  sh.sliceQp = pps.initQp + readSe(lowest - pps.initQp, 51 - pps.initQp, ascii("slice_qp_delta"));
  if (pps.slice_chroma_qp_offsets_present_flag) {
    sh.cb_qp_offset = readChromaQpOffset();
    sh.cr_qp_offset = readChromaQpOffset();
  }
  sh.cu_chroma_qp_offset_enabled_flag = pps.chromaQpOffsetCount > 0 && readFlag();
}

function readFilterControl(sh: SliceHeader, pps: Pps): void {
  const isOverridden = pps.deblocking_filter_override_enabled_flag && readFlag();
  const isDisabled = isOverridden ? readFlag() : pps.deblocking_filter_disabled_flag;
  sh.deblocking_filter_disabled_flag = isDisabled;
  sh.beta_offset_div2 = isOverridden && !isDisabled ? readDeblockingOffset() : pps.beta_offset_div2;
  sh.tc_offset_div2 = isOverridden && !isDisabled ? readDeblockingOffset() : pps.tc_offset_div2;
  const isFiltered = !isDisabled || sh.sao_luma_flag || sh.sao_chroma_flag;
  sh.loop_filter_across_slices_enabled_flag = pps.loop_filter_across_slices_enabled_flag && (!isFiltered || readFlag());
}

function readSliceFields(segment: Segment, sh: SliceHeader, sps: Sps, pps: Pps, vps: Vps): void {
  memory.fill(changetype<usize>(sh), 0, offsetof<SliceHeader>());
  skipBits(pps.num_extra_slice_header_bits);
  sh.slice_type = readUe(2, ascii("slice_type"));
  segment.pic_output_flag = !pps.output_flag_present_flag || readFlag();
  readReferencePictures(segment, sh, sps, vps);
  if (LAYERS) readActiveLayers(segment, vps);
  if (sps.sao_enabled_flag) {
    sh.sao_luma_flag = readFlag();
    sh.sao_chroma_flag = sps.chromaFormat !== 0 && readFlag();
  }
  if (sh.slice_type !== SliceType.I) readInterPart(segment, sh, sps, pps);
  readQps(sh, sps, pps);
  readFilterControl(sh, pps);
}

function readExtension(pps: Pps): void {
  let bits = 8 * readUe(256, ascii("its extension's length"));
  if (LAYERS && pps.poc_reset_info_present_flag && bits > 0) {
    if (readBits(2) !== 0) unsupported(ascii("a reset of the order count across layers"));
    bits -= 2;
  }
  skipBits(bits);
}

/** As far as the id of the PPS, which the rest depends on. */
export function readSegmentStart(segment: Segment): void {
  segment.first_slice_segment_in_pic_flag = readFlag();
  segment.no_output_of_prior_pics_flag = isIrap(segment.nal_unit_type) && readFlag();
  segment.pic_parameter_set_id = readUe(PPS_COUNT - 1, ascii("slice_pic_parameter_set_id"));
}

/** The rest. A dependent segment leaves `sh` as it is. */
export function readSegmentHeader(segment: Segment, sh: SliceHeader, sps: Sps, pps: Pps, vps: Vps): void {
  const isFirst = segment.first_slice_segment_in_pic_flag;
  const ctus = sps.widthInCtus * sps.heightInCtus;
  segment.dependent_slice_segment_flag = !isFirst && pps.dependent_slice_segments_enabled_flag && readFlag();
  segment.slice_segment_address = isFirst ? 0 : readIndex(ctus, ascii("slice_segment_address"));
  if (!segment.dependent_slice_segment_flag) readSliceFields(segment, sh, sps, pps, vps);

  const hasSubstreams = pps.tiles_enabled_flag || pps.entropy_coding_sync_enabled_flag;
  segment.entryPointCount = hasSubstreams ? readUe(ctus - 1, ascii("num_entry_point_offsets")) : 0;
  if (segment.entryPointCount > 0) {
    segment.entryPointBits = readUe(31, ascii("offset_len_minus1")) + 1;
    segment.entryPointsAt = bitPosition();
    skipBits(segment.entryPointCount * segment.entryPointBits);
  }
  if (pps.slice_segment_header_extension_present_flag) readExtension(pps);
  checkRange(readBits(1), 1, 1, ascii("alignment_bit_equal_to_one"));
  segment.data = bytePointer();
}
