// Reads a picture header (7.3.2.8).

import { readBits, readFlag, readSe, readUe, skipBits } from "../../../base/bit-reader";
import { PICTURE_HEADER_BYTES, PictureHeader } from "../../syntax/picture-header";
import { DEBLOCKING_CONTROLS_BYTES, Pps } from "../../syntax/pps";
import { SplitLimits, Sps, TreeKind, VIRTUAL_BOUNDARIES_BYTES } from "../../syntax/sps";
import { readAlfControls, readDeblockingOverride, readSaoControls, skipExtension } from "./controls";
import { readReferenceLists } from "./references";
import { readSplitLimits, readVirtualBoundaries } from "./shared";
import { readWeightTable } from "./weights";

/** Reads as far as the id of the PPS, which the rest needs. */
export function readPictureHeaderStart(ph: PictureHeader): void {
  memory.fill(changetype<usize>(ph), 0, PICTURE_HEADER_BYTES);
  ph.gdr_or_irap_pic_flag = readFlag();
  ph.non_ref_pic_flag = readFlag();
  ph.gdr_pic_flag = ph.gdr_or_irap_pic_flag && readFlag();
  ph.inter_slice_allowed_flag = readFlag();
  ph.intra_slice_allowed_flag = !ph.inter_slice_allowed_flag || readFlag();
  ph.pic_parameter_set_id = readUe(63, ascii("ph_pic_parameter_set_id"));
}

function readSubdivision(sps: Sps, limits: SplitLimits): i32 {
  return readUe(
    2 * (sps.log2CtbSize - limits.log2MinQtSize + limits.maxMttDepth),
    ascii("a quantisation group's size"),
  );
}

function readIntraPart(sps: Sps, pps: Pps, ph: PictureHeader, overridesSplits: bool): void {
  const limits = ph.splitLimits(TreeKind.IntraLuma);
  if (overridesSplits) {
    readSplitLimits(sps, limits, TreeKind.IntraLuma);
    if (sps.qtbtt_dual_tree_intra_flag)
      readSplitLimits(sps, ph.splitLimits(TreeKind.IntraChroma), TreeKind.IntraChroma);
  }
  if (pps.cu_qp_delta_enabled_flag) ph.qpSubdivIntra = readSubdivision(sps, limits);
  if (pps.chromaQpOffsetCount) ph.chromaOffsetSubdivIntra = readSubdivision(sps, limits);
}

function readCollocatedPicture(ph: PictureHeader): void {
  ph.collocated_from_l0_flag = ph.controls.list(1).structure.entryCount === 0 || readFlag();
  const entries = ph.controls.list(i32(!ph.collocated_from_l0_flag)).structure.entryCount;
  if (entries > 1) ph.collocated_ref_idx = readUe(entries - 1, ascii("ph_collocated_ref_idx"));
}

function readInterPart(sps: Sps, pps: Pps, ph: PictureHeader, overridesSplits: bool): void {
  const limits = ph.splitLimits(TreeKind.Inter);
  if (overridesSplits) readSplitLimits(sps, limits, TreeKind.Inter);
  if (pps.cu_qp_delta_enabled_flag) ph.qpSubdivInter = readSubdivision(sps, limits);
  if (pps.chromaQpOffsetCount) ph.chromaOffsetSubdivInter = readSubdivision(sps, limits);
  ph.temporal_mvp_enabled_flag = sps.temporal_mvp_enabled_flag && readFlag();
  if (ph.temporal_mvp_enabled_flag && pps.rpl_info_in_ph_flag) readCollocatedPicture(ph);
  const hasSubblockTemporal = sps.sbtmvp_enabled_flag && ph.temporal_mvp_enabled_flag;
  ph.maxNumSubblockMergeCand = sps.affine_enabled_flag ? sps.maxNumAffineMergeCand : i32(hasSubblockTemporal);
  ph.mmvd_fullpel_only_flag = sps.mmvd_fullpel_only_enabled_flag && readFlag();
  const mayUseTwoLists = !pps.rpl_info_in_ph_flag || ph.controls.list(1).structure.entryCount > 0;
  ph.mvd_l1_zero_flag = !mayUseTwoLists || readFlag();
  ph.bdof_disabled_flag = sps.bdof_control_present_in_ph_flag ? !mayUseTwoLists || readFlag() : !sps.bdof_enabled_flag;
  ph.dmvr_disabled_flag = sps.dmvr_control_present_in_ph_flag ? !mayUseTwoLists || readFlag() : !sps.dmvr_enabled_flag;
  ph.prof_disabled_flag = sps.prof_control_present_in_ph_flag ? readFlag() : !sps.affine_prof_enabled_flag;
  if (pps.wp_info_in_ph_flag) readWeightTable(sps, pps, ph.controls, 0, 0);
}

function readTools(sps: Sps, pps: Pps, ph: PictureHeader): void {
  if (sps.alf_enabled_flag && pps.alf_info_in_ph_flag) readAlfControls(sps, ph.controls.alf);
  ph.lmcs_enabled_flag = sps.lmcs_enabled_flag && readFlag();
  if (ph.lmcs_enabled_flag) {
    ph.lmcs_aps_id = readBits(2);
    ph.chroma_residual_scale_flag = sps.chromaFormat !== 0 && readFlag();
  }
  ph.explicit_scaling_list_enabled_flag = sps.explicit_scaling_list_enabled_flag && readFlag();
  if (ph.explicit_scaling_list_enabled_flag) ph.scaling_list_aps_id = readBits(3);
  if (sps.virtual_boundaries_enabled_flag && !sps.virtual_boundaries_present_flag && readFlag()) {
    readVirtualBoundaries(ph.virtualBoundaries, pps.width, pps.height);
  }
}

function inheritDefaults(sps: Sps, pps: Pps, ph: PictureHeader): void {
  const limitsBytes = 3 * offsetof<SplitLimits>();
  memory.copy(changetype<usize>(ph.splitLimits(0)), changetype<usize>(sps.splitLimits(0)), limitsBytes);
  const boundaries = changetype<usize>(sps.virtualBoundaries);
  memory.copy(changetype<usize>(ph.virtualBoundaries), boundaries, VIRTUAL_BOUNDARIES_BYTES);
  memory.copy(changetype<usize>(ph.controls.deblocking), changetype<usize>(pps.deblocking), DEBLOCKING_CONTROLS_BYTES);
  ph.collocated_from_l0_flag = true;
}

export function readPictureHeaderRest(sps: Sps, pps: Pps, ph: PictureHeader): void {
  inheritDefaults(sps, pps, ph);
  const controls = ph.controls;
  ph.pic_order_cnt_lsb = readBits(sps.log2MaxPocLsb);
  if (ph.gdr_pic_flag) ph.recovery_poc_cnt = readUe(1 << sps.log2MaxPocLsb, ascii("ph_recovery_poc_cnt"));
  skipBits(sps.extraPictureHeaderBits);
  ph.pocMsbCycle = sps.pocMsbCycleBits && readFlag() ? readBits(sps.pocMsbCycleBits) : -1;
  readTools(sps, pps, ph);
  ph.pic_output_flag = !pps.output_flag_present_flag || ph.non_ref_pic_flag || readFlag();
  if (pps.rpl_info_in_ph_flag) readReferenceLists(sps, pps, controls);
  const overridesSplits = sps.partition_constraints_override_enabled_flag && readFlag();
  if (ph.intra_slice_allowed_flag) readIntraPart(sps, pps, ph, overridesSplits);
  if (ph.inter_slice_allowed_flag) readInterPart(sps, pps, ph, overridesSplits);
  if (pps.qp_delta_info_in_ph_flag) controls.qp_delta = readSe(-128, 127, ascii("ph_qp_delta"));
  ph.joint_cbcr_sign_flag = sps.joint_cbcr_enabled_flag && readFlag();
  if (sps.sao_enabled_flag && pps.sao_info_in_ph_flag) readSaoControls(sps, controls);
  if (pps.dbf_info_in_ph_flag) readDeblockingOverride(pps, controls.deblocking);
  if (pps.picture_header_extension_present_flag) skipExtension();
}
