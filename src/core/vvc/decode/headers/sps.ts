// Reads a sequence parameter set (7.3.2.4).

import { checkRange, readAnyUe, readBits, readFlag, readSe, readUe, skipBits } from "../../../base/bit-reader";
import { damaged, hasFailed, unsupported } from "../../../base/errors";
import { ceilLog2, ceilShift, clip3 } from "../../../base/math";
import { checkPictureCount, checkPictureSize, MAX_DPB_SIZE } from "../../../base/sequence";
import { UNSPECIFIED_COLOUR } from "../../../base/vui";
import { LIST_STRUCTURE_BYTES } from "../../syntax/references";
import { MAX_SPS_LISTS, MAX_SUBPICTURES, SPS_BYTES, Sps, TreeKind } from "../../syntax/sps";
import { readProfileTierLevel } from "./profile";
import { readListStructure } from "./references";
import { readSplitLimits, readVirtualBoundaries, readWindow } from "./shared";
import { readTiming, readVui } from "./vui";

function readSubpictureLayout(sps: Sps, columns: i32, rows: i32): void {
  const last = sps.subpictureCount - 1;
  const independent = last === 0 || readFlag();
  const sameSize = last > 0 && readFlag();
  const first = sps.subpicture(0);
  for (let index = 0; index <= last && !hasFailed(); index++) {
    const subpicture = sps.subpicture(index);
    if (sameSize && index > 0) {
      const across = columns / i32(first.width);
      subpicture.x = u16((index % across) * i32(first.width));
      subpicture.y = u16(min((index / across) * i32(first.height), rows));
      subpicture.width = first.width;
      subpicture.height = first.height;
    } else {
      subpicture.x = u16(index ? readBits(ceilLog2(columns)) : 0);
      subpicture.y = u16(index ? readBits(ceilLog2(rows)) : 0);
      subpicture.width = u16(index < last ? readBits(ceilLog2(columns)) + 1 : columns - i32(subpicture.x));
      subpicture.height = u16(index < last ? readBits(ceilLog2(rows)) + 1 : rows - i32(subpicture.y));
    }
    checkRange(subpicture.width, 1, columns - i32(subpicture.x), ascii("a subpicture's width"));
    checkRange(subpicture.height, 1, rows - i32(subpicture.y), ascii("a subpicture's height"));
    subpicture.treated_as_pic_flag = independent || readFlag();
    subpicture.loop_filter_across_subpic_enabled_flag = !independent && readFlag();
    subpicture.id = u16(index);
  }
}

function readSubpictures(sps: Sps): void {
  sps.subpic_info_present_flag = readFlag();
  sps.subpictureCount = 1;
  if (sps.subpic_info_present_flag) sps.subpictureCount += readUe(MAX_SUBPICTURES - 1, ascii("sps_num_subpics_minus1"));
  readSubpictureLayout(sps, ceilShift(sps.maxWidth, sps.log2CtbSize), ceilShift(sps.maxHeight, sps.log2CtbSize));
  if (!sps.subpic_info_present_flag) return;
  sps.subpictureIdBits = readUe(15, ascii("sps_subpic_id_len_minus1")) + 1;
  sps.subpic_id_mapping_explicitly_signalled_flag = readFlag();
  if (!sps.subpic_id_mapping_explicitly_signalled_flag || !readFlag()) return;
  for (let index = 0; index < sps.subpictureCount; index++) {
    sps.subpicture(index).id = u16(readBits(sps.subpictureIdBits));
  }
}

function readFormat(sps: Sps): bool {
  skipBits(1); // sps_gdr_enabled_flag
  sps.ref_pic_resampling_enabled_flag = readFlag();
  if (sps.ref_pic_resampling_enabled_flag) skipBits(1); // sps_res_change_in_clvs_allowed_flag
  sps.maxWidth = checkRange(readAnyUe(), 8, i32.MAX_VALUE, ascii("the picture's width"));
  sps.maxHeight = checkRange(readAnyUe(), 8, i32.MAX_VALUE, ascii("the picture's height"));
  if (!checkPictureSize(sps.maxWidth, sps.maxHeight)) return false;
  if (readFlag()) readWindow(sps, changetype<usize>(sps) + offsetof<Sps>("cropLeft"), sps.maxWidth, sps.maxHeight);
  readSubpictures(sps);
  sps.bitDepth = readUe(8, ascii("sps_bitdepth_minus8")) + 8;
  sps.qpBdOffset = 6 * (sps.bitDepth - 8);
  return sps.bitDepth <= 10 || unsupported(ascii("VVC samples of more than 10 bits"));
}

function readOrdering(sps: Sps, hasDpbParameters: bool): void {
  sps.log2MaxPocLsb = checkRange(readBits(4), 0, 12, ascii("sps_log2_max_pic_order_cnt_lsb_minus4")) + 4;
  if (readFlag()) sps.pocMsbCycleBits = readUe(31 - sps.log2MaxPocLsb, ascii("sps_poc_msb_cycle_len_minus1")) + 1;
  sps.extraPictureHeaderBits = popcnt(readBits(8 * readBits(2)));
  sps.extraSliceHeaderBits = popcnt(readBits(8 * readBits(2)));
  sps.maxDecPicBuffering = MAX_DPB_SIZE;
  sps.maxNumReorder = MAX_DPB_SIZE - 1;
  if (!hasDpbParameters) return;
  for (let sublayers = sps.maxSublayers > 1 && readFlag() ? sps.maxSublayers : 1; sublayers > 0; sublayers--) {
    sps.maxDecPicBuffering = readUe(255, ascii("dpb_max_dec_pic_buffering_minus1")) + 1;
    sps.maxNumReorder = readUe(MAX_DPB_SIZE - 1, ascii("dpb_max_num_reorder_pics"));
    sps.maxLatencyIncreasePlus1 = i32(min(u32(readAnyUe()), 1 << 30));
  }
  sps.maxDecPicBuffering = max(sps.maxDecPicBuffering, sps.maxNumReorder + 1);
  checkPictureCount(sps.maxDecPicBuffering, sps.maxWidth * sps.maxHeight, 8);
}

export function checkSizeUnit(sps: Sps, width: i32, height: i32): bool {
  const unit = max(8, 1 << sps.log2MinCbSize);
  if (!((width | height) & (unit - 1))) return true;
  return damaged(ascii("a picture size of %dx%d is not a multiple of the smallest coding block"), width, height);
}

function readPartitioning(sps: Sps): void {
  sps.log2MinCbSize = readUe(min(sps.log2CtbSize, 6) - 2, ascii("sps_log2_min_luma_coding_block_size_minus2")) + 2;
  checkSizeUnit(sps, sps.maxWidth, sps.maxHeight);
  sps.partition_constraints_override_enabled_flag = readFlag();
  readSplitLimits(sps, sps.splitLimits(TreeKind.IntraLuma), TreeKind.IntraLuma);
  sps.qtbtt_dual_tree_intra_flag = sps.chromaFormat !== 0 && readFlag();
  if (sps.qtbtt_dual_tree_intra_flag) readSplitLimits(sps, sps.splitLimits(TreeKind.IntraChroma), TreeKind.IntraChroma);
  readSplitLimits(sps, sps.splitLimits(TreeKind.Inter), TreeKind.Inter);
  sps.log2MaxTbSize = sps.log2CtbSize > 5 && readFlag() ? 6 : 5;
}

/** ChromaQpTable: straight between the coded points, and of slope 1 outside them. */
function readChromaQpTable(sps: Sps, table: usize): void {
  const lowest = -sps.qpBdOffset;
  let qpIn = readSe(-26 + lowest, 36, ascii("sps_qp_table_start_minus26")) + 26;
  let qpOut = qpIn;
  for (let qp = lowest; qp <= qpIn; qp++) store<i8>(table + qp, qp);
  for (let points = readUe(62 - qpIn, ascii("sps_num_points_in_qp_table_minus1")) + 1; points > 0; points--) {
    const run = readUe(62 - qpIn, ascii("sps_delta_qp_in_val_minus1")) + 1;
    const rise = checkRange((run - 1) ^ readAnyUe(), 0, 63 - qpOut, ascii("sps_delta_qp_diff_val"));
    if (hasFailed()) return;
    for (let step = 1; step <= run; step++) store<i8>(table + qpIn + step, qpOut + (rise * step + (run >> 1)) / run);
    qpIn += run;
    qpOut += rise;
  }
  for (let qp = qpIn + 1; qp <= 63; qp++) store<i8>(table + qp, clip3(lowest, 63, qpOut + qp - qpIn));
}

function readTransformTools(sps: Sps): void {
  sps.transform_skip_enabled_flag = readFlag();
  if (sps.transform_skip_enabled_flag) {
    sps.log2MaxTsSize = readUe(3, ascii("sps_log2_transform_skip_max_size_minus2")) + 2;
    sps.bdpcm_enabled_flag = readFlag();
  }
  sps.mts_enabled_flag = readFlag();
  sps.explicit_mts_intra_enabled_flag = sps.mts_enabled_flag && readFlag();
  sps.explicit_mts_inter_enabled_flag = sps.mts_enabled_flag && readFlag();
  sps.lfnst_enabled_flag = readFlag();
  if (!sps.chromaFormat) return;
  sps.joint_cbcr_enabled_flag = readFlag();
  const tables = readFlag() ? 1 : sps.joint_cbcr_enabled_flag ? 3 : 2;
  const below = sps.qpBdOffset;
  for (let table = 0; table < 3; table++) {
    if (table < tables) readChromaQpTable(sps, sps.chromaQpTable(table));
    else memory.copy(sps.chromaQpTable(table) - below, sps.chromaQpTable(0) - below, 64 + below);
  }
}

function readListStructures(sps: Sps, list: i32): i32 {
  const count = readUe(MAX_SPS_LISTS, ascii("sps_num_ref_pic_lists"));
  for (let index = 0; index < count; index++) readListStructure(sps, sps.listStructure(list, index), true);
  return count;
}

function readReferenceTools(sps: Sps): void {
  sps.weighted_pred_flag = readFlag();
  sps.weighted_bipred_flag = readFlag();
  sps.long_term_ref_pics_flag = readFlag();
  sps.inter_layer_prediction_enabled_flag = sps.video_parameter_set_id > 0 && readFlag();
  sps.idr_rpl_present_flag = readFlag();
  const sameLists = readFlag();
  sps.listCount0 = readListStructures(sps, 0);
  sps.listCount1 = sameLists ? sps.listCount0 : readListStructures(sps, 1);
  if (sameLists) {
    const first = changetype<usize>(sps.listStructure(0, 0));
    memory.copy(changetype<usize>(sps.listStructure(1, 0)), first, sps.listCount0 * LIST_STRUCTURE_BYTES);
  }
  skipBits(1); // sps_ref_wraparound_enabled_flag
}

function readInterTools(sps: Sps): void {
  sps.temporal_mvp_enabled_flag = readFlag();
  sps.sbtmvp_enabled_flag = sps.temporal_mvp_enabled_flag && readFlag();
  sps.amvr_enabled_flag = readFlag();
  sps.bdof_enabled_flag = readFlag();
  sps.bdof_control_present_in_ph_flag = sps.bdof_enabled_flag && readFlag();
  sps.smvd_enabled_flag = readFlag();
  sps.dmvr_enabled_flag = readFlag();
  sps.dmvr_control_present_in_ph_flag = sps.dmvr_enabled_flag && readFlag();
  sps.mmvd_enabled_flag = readFlag();
  sps.mmvd_fullpel_only_enabled_flag = sps.mmvd_enabled_flag && readFlag();
  sps.maxNumMergeCand = 6 - readUe(5, ascii("sps_six_minus_max_num_merge_cand"));
  sps.sbt_enabled_flag = readFlag();
  sps.affine_enabled_flag = readFlag();
  if (sps.affine_enabled_flag) {
    sps.maxNumAffineMergeCand = 5 - readUe(5, ascii("sps_five_minus_max_num_subblock_merge_cand"));
    sps.six_param_affine_enabled_flag = readFlag();
    sps.affine_amvr_enabled_flag = sps.amvr_enabled_flag && readFlag();
    sps.affine_prof_enabled_flag = readFlag();
    sps.prof_control_present_in_ph_flag = sps.affine_prof_enabled_flag && readFlag();
  }
  sps.bcw_enabled_flag = readFlag();
  sps.ciip_enabled_flag = readFlag();
  sps.gpm_enabled_flag = sps.maxNumMergeCand >= 2 && readFlag();
  sps.maxNumGpmMergeCand = sps.gpm_enabled_flag ? sps.maxNumMergeCand : 0;
  if (sps.maxNumGpmMergeCand >= 3) {
    sps.maxNumGpmMergeCand -= readUe(sps.maxNumMergeCand - 2, ascii("the number of GPM candidates"));
  }
  sps.log2ParMrgLevel = readUe(sps.log2CtbSize - 2, ascii("sps_log2_parallel_merge_level_minus2")) + 2;
}

function readIntraTools(sps: Sps): void {
  sps.isp_enabled_flag = readFlag();
  sps.mrl_enabled_flag = readFlag();
  sps.mip_enabled_flag = readFlag();
  sps.cclm_enabled_flag = sps.chromaFormat !== 0 && readFlag();
  sps.chroma_horizontal_collocated_flag = sps.chromaFormat !== 1 || readFlag();
  sps.chroma_vertical_collocated_flag = sps.chromaFormat !== 1 || readFlag();
  sps.palette_enabled_flag = readFlag();
  sps.act_enabled_flag = sps.chromaFormat === 3 && sps.log2MaxTbSize < 6 && readFlag();
  sps.minTsQp = 4;
  if (sps.transform_skip_enabled_flag || sps.palette_enabled_flag)
    sps.minTsQp += 6 * readUe(8, ascii("sps_min_qp_prime_ts"));
  sps.ibc_enabled_flag = readFlag();
  if (sps.ibc_enabled_flag) sps.maxNumIbcMergeCand = 6 - readUe(5, ascii("sps_six_minus_max_num_ibc_merge_cand"));
}

function readLumaAdaptiveDeblocking(sps: Sps): void {
  sps.ladfIntervalCount = readBits(2) + 2;
  let bound = 0;
  for (let interval = 0; interval < sps.ladfIntervalCount; interval++) {
    const qpOffset = readSe(-63, 63, ascii("sps_ladf_qp_offset"));
    if (interval) bound += readUe((1 << sps.bitDepth) - 3, ascii("sps_ladf_delta_threshold_minus1")) + 1;
    sps.setLadfInterval(interval, bound, qpOffset);
  }
}

function readQuantisationTools(sps: Sps): void {
  sps.explicit_scaling_list_enabled_flag = readFlag();
  if (sps.explicit_scaling_list_enabled_flag) {
    sps.scaling_matrix_for_lfnst_disabled_flag = sps.lfnst_enabled_flag && readFlag();
    sps.scaling_matrix_for_alternative_colour_space_disabled_flag = sps.act_enabled_flag && readFlag();
    sps.scaling_matrix_designated_colour_space_flag =
      sps.scaling_matrix_for_alternative_colour_space_disabled_flag && readFlag();
  }
  sps.dep_quant_enabled_flag = readFlag();
  sps.sign_data_hiding_enabled_flag = readFlag();
}

function readExtension(sps: Sps): void {
  if (!readFlag() || !readFlag()) return;
  skipBits(7); // sps_extension_7bits
  if (readBits(sps.transform_skip_enabled_flag ? 5 : 4)) unsupported(ascii("VVC's range extension"));
}

/** seq_parameter_set_rbsp() (7.3.2.4). Returns false, with an error pending, when the SPS cannot be used. */
export function readSps(sps: Sps): bool {
  memory.fill(changetype<usize>(sps), 0, SPS_BYTES);
  sps.id = readBits(4);
  sps.video_parameter_set_id = readBits(4);
  sps.maxSublayers = checkRange(readBits(3), 0, 6, ascii("sps_max_sublayers_minus1")) + 1;
  sps.chromaFormat = readBits(2);
  sps.chromaShiftX = i32(sps.chromaFormat === 1 || sps.chromaFormat === 2);
  sps.chromaShiftY = i32(sps.chromaFormat === 1);
  sps.log2CtbSize = checkRange(readBits(2), 0, 2, ascii("sps_log2_ctu_size_minus5")) + 5;
  const hasProfileAndTiming = readFlag();
  if (hasProfileAndTiming) readProfileTierLevel(sps);
  if (!readFormat(sps)) return false;
  sps.entropy_coding_sync_enabled_flag = readFlag();
  sps.entry_point_offsets_present_flag = readFlag();
  readOrdering(sps, hasProfileAndTiming);
  readPartitioning(sps);
  readTransformTools(sps);
  sps.sao_enabled_flag = readFlag();
  sps.alf_enabled_flag = readFlag();
  sps.ccalf_enabled_flag = sps.alf_enabled_flag && sps.chromaFormat !== 0 && readFlag();
  sps.lmcs_enabled_flag = readFlag();
  readReferenceTools(sps);
  readInterTools(sps);
  readIntraTools(sps);
  if (readFlag()) readLumaAdaptiveDeblocking(sps);
  readQuantisationTools(sps);
  sps.virtual_boundaries_enabled_flag = readFlag();
  sps.virtual_boundaries_present_flag = sps.virtual_boundaries_enabled_flag && readFlag();
  if (sps.virtual_boundaries_present_flag) readVirtualBoundaries(sps.virtualBoundaries, sps.maxWidth, sps.maxHeight);
  if (hasProfileAndTiming && readFlag()) readTiming(sps);
  sps.field_seq_flag = readFlag();
  sps.sequence.colourPrimaries = sps.sequence.transfer = sps.sequence.matrix = UNSPECIFIED_COLOUR;
  if (readFlag()) readVui(sps.sequence);
  sps.transfer_characteristics = sps.sequence.transfer;
  readExtension(sps);
  return !hasFailed();
}
