// Writes the SPS (7.3.2.4), the PPS (7.3.2.5) and the SIF declaration.

import { SifPolicy } from "../../../abi/limits";
import { activeLimits } from "../../../base/arena";
import { writeBits, writeFlag, writeSe, writeTrailingBits, writeUe, writeZerosToByte } from "../../../base/bit-writer";
import { ceilShift, floorLog2 } from "../../../base/math";
import { startNalUnit } from "../../../base/nal-writer";
import { ANCHOR_PERIOD, referenceDistance } from "../../../encode/references";
import { plan, sequence, settings, task } from "../../../encode/state";
import {
  hasAspectRatio,
  pocLsbBits,
  writeAspectRatio,
  writeColourDescription,
  writePictureCounts,
  writePictureSize,
  writeReferenceSteps,
  writeTick,
} from "../../../encode/syntax/headers";
import { NalType } from "../../syntax/nal";
import { Pps } from "../../syntax/pps";
import {
  SIF_DECLARATION_BYTES,
  SIF_DECLARATION_VERSION,
  SIF_UUID,
  USER_DATA_UNREGISTERED,
} from "../../syntax/sif-declaration";
import { Sps, TreeKind } from "../../syntax/sps";
import { limitedSifEdges } from "../sif-limit";
import { CHROMA_KNEE, CHROMA_RISE, CHROMA_RUN, stream } from "../stream";

const MAIN_10 = 1;
/** From this order count on, the references repeat with the anchors' period. */
const STEADY_POC = 3 * ANCHOR_PERIOD;

export function startUnit(type: NalType, hasLongCode: bool): void {
  startNalUnit((type << 3) | (task().layer + 1), hasLongCode);
}

export function startSeiUnit(isSuffix: bool): void {
  startUnit(isSuffix ? NalType.SuffixSei : NalType.PrefixSei, false);
}

/** general_level_idc (A.4.1) */
export function levelIdc(major: i32, minor: i32): i32 {
  return 16 * major + 3 * minor;
}

/** Writes a flag and returns it, for the syntax that it governs. */
export function writeSwitch(flag: bool): bool {
  writeFlag(flag);
  return flag;
}

/** ref_pic_list_struct (7.3.10), for the first `count` references of the picture with that order count. */
function writeListStructure(poc: i32, count: i32): void {
  writeUe(count);
  writeReferenceSteps(poc, count);
}

function writeFormat(sps: Sps): void {
  const coded = sequence();
  writeBits(0, 8); // the two ids
  writeBits(plan().layers - 1, 3);
  writeBits(sps.chromaFormat, 2);
  writeBits(sps.log2CtbSize - 5, 2);
  writeFlag(true); // sps_ptl_dpb_hrd_params_present_flag
  writeBits(MAIN_10, 7);
  writeBits(coded.tier, 1);
  writeBits(coded.level, 8);
  writeBits(0x80, 8); // frames only, one layer and no constraints
  if (plan().layers > 1) writeBits(0, 8); // no sub-layer has a level of its own
  writeBits(0, 8); // ptl_num_sub_profiles
  writeFlag(settings().refreshPeriod > 0); // sps_gdr_enabled_flag
  writeFlag(false); // sps_ref_pic_resampling_enabled_flag
  writePictureSize();
  writeFlag(false); // sps_subpic_info_present_flag
  writeUe(sps.bitDepth - 8);
  writeFlag(sps.entropy_coding_sync_enabled_flag);
  writeFlag(true); // sps_entry_point_offsets_present_flag
  writeBits(pocLsbBits() - 4, 4);
  writeBits(0, 5); // no POC MSB cycle, no extra header bytes
  if (plan().layers > 1) writeFlag(false); // sps_sublayer_dpb_params_flag
  writePictureCounts();
}

function writeSplitLimits(kind: TreeKind): void {
  const limits = stream.ph.splitLimits(kind);
  writeUe(limits.log2MinQtSize - stream.sps.log2MinCbSize);
  writeUe(limits.maxMttDepth);
  writeUe(limits.log2MaxBtSize - limits.log2MinQtSize);
  writeUe(limits.log2MaxTtSize - limits.log2MinQtSize);
}

function writeBlockTools(sps: Sps): void {
  writeUe(sps.log2MinCbSize - 2);
  writeFlag(false); // sps_partition_constraints_override_enabled_flag
  writeSplitLimits(TreeKind.IntraLuma);
  if (writeSwitch(sps.qtbtt_dual_tree_intra_flag)) writeSplitLimits(TreeKind.IntraChroma);
  writeSplitLimits(TreeKind.Inter);
  if (sps.log2CtbSize > 5) writeFlag(true); // sps_max_luma_transform_size_64_flag
  writeFlag(false); // sps_transform_skip_enabled_flag
  if (writeSwitch(sps.mts_enabled_flag)) writeBits(0, 2); // only implicit
  writeFlag(sps.lfnst_enabled_flag);
  writeFlag(sps.joint_cbcr_enabled_flag);
  writeFlag(true); // sps_same_qp_table_for_chroma_flag
  writeSe(CHROMA_KNEE - 26);
  writeUe(0);
  writeUe(CHROMA_RUN - 1);
  writeUe((CHROMA_RUN - 1) ^ CHROMA_RISE);
  writeFlag(sps.sao_enabled_flag);
  if (writeSwitch(sps.alf_enabled_flag)) writeFlag(sps.ccalf_enabled_flag);
  writeFlag(false); // sps_lmcs_enabled_flag
}

/** One list serves while the references are the nearest pictures; anchors take one for each place in their period. */
export function steadyListCount(): i32 {
  const last = plan().references - 1;
  return last < 0 || !plan().hasFixedLists ? 0 : referenceDistance(STEADY_POC, last) === last + 1 ? 1 : ANCHOR_PERIOD;
}

function writeInterTools(sps: Sps): void {
  writeBits(0, 2); // no weights
  writeFlag(settings().longTerm !== 0); // sps_long_term_ref_pics_flag
  writeFlag(false); // sps_idr_rpl_present_flag
  writeFlag(true); // sps_rpl1_same_as_rpl0_flag
  writeUe(steadyListCount());
  for (let phase = 0; phase < steadyListCount(); phase++) writeListStructure(STEADY_POC + phase, plan().references);
  writeFlag(stream.pps.wraparoundOffset !== 0);
  if (writeSwitch(sps.temporal_mvp_enabled_flag)) writeFlag(sps.sbtmvp_enabled_flag);
  writeFlag(sps.amvr_enabled_flag);
  writeBits(0, 3); // BDOF, symmetric MVD and DMVR need a future picture.
  if (writeSwitch(sps.mmvd_enabled_flag)) writeFlag(false); // sps_mmvd_fullpel_only_enabled_flag
  writeUe(6 - sps.maxNumMergeCand);
  writeFlag(sps.sbt_enabled_flag);
  if (writeSwitch(sps.affine_enabled_flag)) {
    writeUe(5 - stream.ph.maxNumSubblockMergeCand);
    writeFlag(sps.six_param_affine_enabled_flag);
    writeBits(0b010, 3); // no affine AMVR; PROF, always
  }
  writeFlag(false); // sps_bcw_enabled_flag
  writeFlag(sps.ciip_enabled_flag);
  if (writeSwitch(sps.gpm_enabled_flag)) writeUe(sps.maxNumMergeCand - sps.maxNumGpmMergeCand);
  writeUe(sps.log2ParMrgLevel - 2);
}

function writeOtherTools(sps: Sps): void {
  writeFlag(false); // sps_isp_enabled_flag
  writeFlag(sps.mrl_enabled_flag);
  writeFlag(sps.mip_enabled_flag);
  writeFlag(sps.cclm_enabled_flag);
  writeFlag(sps.chroma_horizontal_collocated_flag);
  writeFlag(sps.chroma_vertical_collocated_flag);
  writeBits(0, 4); // no palette, IBC, luma-adaptive deblocking or scaling lists
  writeFlag(sps.dep_quant_enabled_flag);
  writeBits(0, 2); // no sign hiding, no virtual boundaries
}

/** general_timing_hrd_parameters and ols_timing_hrd_parameters (7.3.5.1, 7.3.5.2) */
function writeTiming(): void {
  writeTick();
  writeBits(0, 2); // no HRD
  if (plan().layers > 1) writeFlag(false); // sps_sublayer_cpb_params_present_flag
  writeFlag(true); // fixed_pic_rate_general_flag
  writeUe(0); // elemental_duration_in_tc_minus1
}

/** vui_payload (7.3.2.21), with the vui_parameters of H.274 7.2 */
function writeVui(): void {
  const coded = sequence();
  const hasAspect = hasAspectRatio();
  const bits = 34 + (hasAspect ? 41 : 0) + 2 * floorLog2(coded.chromaLocation + 1);
  writeUe(ceilShift(bits, 3) - 1);
  writeZerosToByte();
  writeBits(0b1000, 4); // progressive
  if (writeSwitch(hasAspect)) {
    writeFlag(true); // vui_aspect_ratio_constant_flag
    writeAspectRatio();
  }
  writeBits(0b01, 2); // no overscan; a colour description
  writeColourDescription();
  writeBits(coded.fullRange, 1);
  writeFlag(true); // vui_chroma_loc_info_present_flag
  writeUe(coded.chromaLocation);
  if (bits & 7) writeTrailingBits();
}

/** seq_parameter_set_rbsp (7.3.2.4) */
export function writeSps(): void {
  const sps = stream.sps;
  startUnit(NalType.Sps, true);
  writeFormat(sps);
  writeBlockTools(sps);
  writeInterTools(sps);
  writeOtherTools(sps);
  writeFlag(true); // sps_timing_hrd_params_present_flag
  writeTiming();
  writeBits(0b01, 2); // no fields; a VUI
  writeVui();
  writeFlag(false); // sps_extension_flag
  writeTrailingBits();
}

/** One row of tiles. Each is a slice, or each of its CTU rows is. */
function writePartition(pps: Pps): void {
  const tiles = plan().tiles;
  const rows = plan().rows;
  const cutsTiles = pps.sliceCount > tiles;
  writeBits(plan().log2CtuSize - 5, 2);
  writeUe(tiles - 1);
  writeUe(0);
  for (let tile = 0; tile < tiles; tile++) writeUe(plan().tileStart(tile + 1) - plan().tileStart(tile) - 1);
  writeUe(rows - 1);
  if (tiles > 1) writeBits(0b01, 2); // no filtering across tiles; rectangular slices
  writeFlag(false); // pps_single_slice_per_subpic_flag
  writeUe(pps.sliceCount - 1);
  if (pps.sliceCount > 2) writeFlag(false); // pps_tile_idx_delta_present_flag
  for (let tile = 0; tile < tiles - i32(!cutsTiles); tile++) {
    if (tile < tiles - 1) writeUe(0); // pps_slice_width_in_tiles_minus1
    if (rows > 1) writeUe(i32(cutsTiles)); // pps_num_exp_slices_in_tile
    if (cutsTiles) writeUe(0); // pps_exp_slice_height_in_ctus_minus1
  }
  writeFlag(true); // pps_loop_filter_across_slices_enabled_flag
}

/** pic_parameter_set_rbsp (7.3.2.5) */
export function writePps(): void {
  const pps = stream.pps;
  const isPartitioned = pps.sliceCount > 1;
  startUnit(NalType.Pps, true);
  writeBits(stream.ppsId, 6);
  writeBits(0, 5); // pps_seq_parameter_set_id and pps_mixed_nalu_types_in_pic_flag
  writeUe(pps.width);
  writeUe(pps.height);
  writeBits(0, 3); // no windows of its own, no output flag
  writeFlag(!isPartitioned);
  writeFlag(false); // pps_subpic_id_mapping_present_flag
  if (isPartitioned) writePartition(pps);
  writeFlag(false); // pps_cabac_init_present_flag
  for (let list = 0; list < 2; list++) writeUe(max(plan().references - 1, 0));
  writeBits(0, 3); // no index for list 1, no weights
  if (writeSwitch(pps.wraparoundOffset !== 0)) writeUe((pps.width - pps.wraparoundOffset) >> stream.sps.log2MinCbSize);
  writeSe(pps.initQp - 26);
  writeFlag(pps.cu_qp_delta_enabled_flag);
  writeBits(0, 2); // no chroma offsets, no deblocking controls
  if (isPartitioned) writeBits(0, 4); // lists, SAO, ALF and QP are in the slice headers
  writeBits(0, 3); // no extensions
  writeTrailingBits();
}

/** A stream with no declaration is free. */
export function writeSifDeclaration(): void {
  if (activeLimits().sifPolicy === SifPolicy.Free) return;
  startUnit(NalType.PrefixSei, false);
  writeBits(USER_DATA_UNREGISTERED, 8);
  writeBits(SIF_DECLARATION_BYTES, 8);
  for (let index = 0; index < 16; index++) writeBits(i32(load<u8>(SIF_UUID + index)), 8);
  writeBits(SIF_DECLARATION_VERSION, 8);
  writeBits(activeLimits().sifPolicy, 8);
  writeBits(limitedSifEdges(), 8);
  writeTrailingBits();
}
