// Writes the VPS, the SPS and the PPS (7.3.2).

import { writeBits, writeFlag, writeSe, writeTrailingBits, writeUe } from "../../../base/bit-writer";
import { floorLog2 } from "../../../base/math";
import { startNalUnit } from "../../../base/nal-writer";
import { UNSPECIFIED_COLOUR } from "../../../base/vui";
import { ANCHOR_PERIOD } from "../../../encode/references";
import { writeRecoveryPoint } from "../../../encode/refresh";
import { Partition, plan, sequence, settings, task } from "../../../encode/state";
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
import { effort } from "../effort";

const MAIN: i32 = 1;
const MAIN_10: i32 = 2;
export const INIT_QP: i32 = 30;

export function startUnit(type: NalType, hasLongCode: bool): void {
  startNalUnit((type << 9) | (task().layer + 1), hasLongCode);
}

export function startSeiUnit(isSuffix: bool): void {
  startUnit(isSuffix ? NalType.SuffixSei : NalType.PrefixSei, false);
}

/** general_level_idc (A.4.1) */
export function levelIdc(major: i32, minor: i32): i32 {
  return 30 * major + 3 * minor;
}

/** profile_tier_level() (7.3.3) */
function writeProfileTierLevel(): void {
  const isDeep = sequence().lumaDepth > 8;
  writeBits(sequence().tier, 3); // general_profile_space, general_tier_flag
  writeBits(isDeep ? MAIN_10 : MAIN, 5);
  writeBits(isDeep ? 0x20000000 : 0x60000000, 32); // general_profile_compatibility_flag
  writeBits(0b1001 << 28, 32); // progressive, not interlaced, no promise on packing, frames only
  writeBits(0, 16);
  writeBits(sequence().level, 8);
  if (plan().layers > 1) writeBits(0, 16); // no sub-layer has a profile or a level of its own
}

function writeOrderingInfo(): void {
  writeFlag(plan().layers === 1); // sub_layer_ordering_info_present_flag
  writePictureCounts();
}

function writeTiming(): void {
  writeFlag(true); // timing_info_present_flag
  writeTick();
  writeFlag(false); // poc_proportional_to_timing_flag
}

/** video_parameter_set_rbsp() (7.3.2.1) */
function writeVps(): void {
  startUnit(NalType.Vps, true);
  writeBits(0x0c0, 12); // number 0: one internal base layer
  writeBits(plan().layers - 1, 3);
  writeBits(0x1ffff, 17); // vps_temporal_id_nesting_flag, and reserved bits
  writeProfileTierLevel();
  writeOrderingInfo();
  writeBits(0, 6); // vps_max_layer_id
  writeUe(0); // vps_num_layer_sets_minus1
  writeTiming();
  writeUe(0); // vps_num_hrd_parameters
  writeFlag(false); // vps_extension_flag
  writeTrailingBits();
}

/** The bound on vertical motion lets a decoder reconstruct over the reference too. */
function writeRestrictions(): void {
  writeBits(0b011, 3); // no promise on tiles; motion over the picture's borders; the same lists in all slices
  for (let field = 0; field < 3; field++) writeUe(0); // no promise on segments, or on the bytes of pictures and units
  writeUe(15); // log2_max_mv_length_horizontal
  writeUe(floorLog2(4 * plan().verticalRange)); // log2_max_mv_length_vertical
}

/** vui_parameters() (E.2.1) */
function writeVui(): void {
  const coded = sequence();
  const hasColour =
    coded.colourPrimaries !== UNSPECIFIED_COLOUR ||
    coded.transfer !== UNSPECIFIED_COLOUR ||
    coded.matrix !== UNSPECIFIED_COLOUR;
  writeFlag(hasAspectRatio());
  if (hasAspectRatio()) writeAspectRatio();
  writeFlag(false); // overscan_info_present_flag
  writeFlag(true); // video_signal_type_present_flag
  writeBits(5, 3); // video_format: unspecified
  writeBits(coded.fullRange, 1);
  writeFlag(hasColour);
  if (hasColour) writeColourDescription();
  writeFlag(coded.chromaLocation !== 0);
  for (let field = 0; field < 2 && coded.chromaLocation !== 0; field++) writeUe(coded.chromaLocation);
  writeBits(0, 4); // no neutral chroma, fields, frame-field information or display window
  writeTiming();
  writeFlag(false); // vui_hrd_parameters_present_flag
  writeFlag(plan().isInPlace); // bitstream_restriction_flag
  if (plan().isInPlace) writeRestrictions();
}

/** st_ref_pic_set() (7.3.7), with the first `count` references of the picture with order count `poc`. */
function writeReferenceSet(stRpsIdx: i32, poc: i32, count: i32): void {
  if (stRpsIdx > 0) writeFlag(false); // inter_ref_pic_set_prediction_flag
  writeUe(count);
  writeUe(0); // num_positive_pics
  writeReferenceSteps(poc, count);
}

/** The SPS lists the sets that recur once every reference exists: one for each place between two anchors. */
export function referenceSetCount(): i32 {
  if (!plan().hasFixedLists) return 0;
  return plan().references > 1 ? ANCHOR_PERIOD : min(plan().references, 1);
}

/** seq_parameter_set_rbsp() (7.3.2.2) */
function writeSps(): void {
  const coded = sequence();
  startUnit(NalType.Sps, true);
  writeBits(0, 4); // sps_video_parameter_set_id
  writeBits(plan().layers - 1, 3);
  writeFlag(true); // sps_temporal_id_nesting_flag
  writeProfileTierLevel();
  writeUe(0); // sps_seq_parameter_set_id
  writeUe(coded.chromaFormat);
  writePictureSize();
  writeUe(coded.lumaDepth - 8);
  writeUe(coded.chromaDepth - 8);
  writeUe(pocLsbBits() - 4);
  writeOrderingInfo();
  writeUe(0); // coding blocks from 8x8
  writeUe(plan().log2CtuSize - 3);
  writeUe(0); // transform blocks from 4x4 to 32x32
  writeUe(3);
  writeUe(effort().interTransformDepth);
  writeUe(0); // max_transform_hierarchy_depth_intra
  writeBits(i32(effort().hasSao) << 1, 4); // no scaling lists or AMP; sample_adaptive_offset_enabled_flag; no PCM
  writeUe(referenceSetCount());
  for (let index = 0; index < referenceSetCount(); index++) writeReferenceSet(index, index, plan().references);
  writeFlag(settings().longTerm !== 0); // long_term_ref_pics_present_flag
  if (settings().longTerm !== 0) writeUe(0); // num_long_term_ref_pics_sps
  writeBits(0b111, 3); // temporal motion prediction, strong intra smoothing and VUI
  writeVui();
  writeFlag(false); // sps_extension_present_flag
  writeTrailingBits();
}

/** pic_parameter_set_rbsp() (7.3.2.3) */
function writePps(): void {
  const hasTiles = plan().tiles > 1;
  startUnit(NalType.Pps, true);
  writeUe(0); // pps_pic_parameter_set_id
  writeUe(0); // pps_seq_parameter_set_id
  writeBits(0, 7); // no dependent slices, output flag, extra header bits, sign hiding or cabac_init_flag
  for (let list = 0; list < 2; list++) writeUe(max(plan().references, 1) - 1);
  writeSe(INIT_QP - 26);
  writeBits(0b001, 3); // no constrained intra prediction or transform skip; cu_qp_delta_enabled_flag
  writeUe(0); // diff_cu_qp_delta_depth
  writeSe(0); // pps_cb_qp_offset
  writeSe(0); // pps_cr_qp_offset
  writeBits(0, 4); // no slice chroma offsets, weighted prediction or lossless blocks
  writeFlag(hasTiles);
  writeFlag(plan().partition === Partition.Wavefronts);
  if (hasTiles) {
    writeUe(plan().tiles - 1);
    writeUe(0); // num_tile_rows_minus1
    writeBits(0b10, 2); // uniform spacing, closed to filtering
  }
  writeFlag(true); // pps_loop_filter_across_slices_enabled_flag
  writeBits(0, 3); // no deblocking control, scaling lists or list modification
  writeUe(0); // log2_parallel_merge_level_minus2
  writeBits(0, 2); // no header extension or PPS extension
  writeTrailingBits();
}

export function writeParameterSets(): void {
  writeVps();
  writeSps();
  writePps();
  if (task().startsRefresh) writeRecoveryPoint();
}
