// Reads a picture parameter set (7.3.2.3). One may come before its SPS, so what depends on that is checked later.

import { checkRange, readBits, readFlag, readSe, readUe } from "../../../base/bit-reader";
import { layerIndex } from "../../../base/decoder-state";
import { damaged, hasFailed, takeError } from "../../../base/errors";
import { MAX_CHROMA_QP_OFFSETS, MAX_TILES, PPS_BYTES, Pps } from "../../syntax/pps";
import { Sps } from "../../syntax/sps";
import { PPS_COUNT, SPS_COUNT, Stream } from "../stream";
import { readScalingLists } from "./scaling-lists";

export function readChromaQpOffset(): i32 {
  return readSe(-12, 12, ascii("a chroma QP offset"));
}

export function readDeblockingOffset(): i32 {
  return readSe(-6, 6, ascii("a deblocking offset"));
}

export function readReferenceCount(): i32 {
  return readUe(14, ascii("num_ref_idx_active_minus1")) + 1;
}

function readTileSizes(sizes: usize, count: i32): void {
  for (let index = 0; index < count - 1; index++)
    store<u16>(sizes + usize(2 * index), readUe(2047, ascii("a tile size")) + 1);
}

function readTiles(pps: Pps): void {
  pps.tileColumns = readUe(MAX_TILES - 1, ascii("num_tile_columns_minus1")) + 1;
  pps.tileRows = readUe(MAX_TILES - 1, ascii("num_tile_rows_minus1")) + 1;
  pps.uniform_spacing_flag = readFlag();
  if (!pps.uniform_spacing_flag) {
    readTileSizes(pps.columnWidths, pps.tileColumns);
    readTileSizes(pps.rowHeights, pps.tileRows);
  }
  pps.loop_filter_across_tiles_enabled_flag = readFlag();
}

function readDeblockingControl(pps: Pps): void {
  pps.deblocking_filter_override_enabled_flag = readFlag();
  pps.deblocking_filter_disabled_flag = readFlag();
  if (pps.deblocking_filter_disabled_flag) return;
  pps.beta_offset_div2 = readDeblockingOffset();
  pps.tc_offset_div2 = readDeblockingOffset();
}

/** pps_range_extension() (7.3.2.3.2) */
function readRangeExtension(pps: Pps): void {
  if (pps.transform_skip_enabled_flag) {
    pps.log2_max_transform_skip_block_size_minus2 = readUe(3, ascii("log2_max_transform_skip_block_size_minus2"));
  }
  pps.cross_component_prediction_enabled_flag = readFlag();
  if (readFlag()) {
    pps.diff_cu_chroma_qp_offset_depth = readUe(3, ascii("diff_cu_chroma_qp_offset_depth"));
    pps.chromaQpOffsetCount = readUe(MAX_CHROMA_QP_OFFSETS - 1, ascii("chroma_qp_offset_list_len_minus1")) + 1;
    for (let at = 0; at < 2 * pps.chromaQpOffsetCount; at++)
      store<i8>(pps.chromaQpOffsets + usize(at), readChromaQpOffset());
  }
  pps.log2_sao_offset_scale_luma = readUe(2, ascii("log2_sao_offset_scale"));
  pps.log2_sao_offset_scale_chroma = readUe(2, ascii("log2_sao_offset_scale"));
  const scales = pps.log2_sao_offset_scale_luma | pps.log2_sao_offset_scale_chroma;
  pps.hasRangeExtension = (pps.log2_max_transform_skip_block_size_minus2 | pps.chromaQpOffsetCount | scales) !== 0;
}

/** pps_multilayer_extension() (F.7.3.2.3.4). What follows these is for resampling and colour mapping. */
function readMultilayerExtension(pps: Pps): void {
  pps.poc_reset_info_present_flag = readFlag();
  pps.infer_scaling_list_flag = readFlag();
  if (pps.infer_scaling_list_flag) pps.scaling_list_ref_layer_id = u8(readBits(6));
}

/** pic_parameter_set_rbsp() (7.3.2.3). Stores the PPS if it is whole. Otherwise the one that had its id stays. */
export function readPps(stream: Stream): void {
  const pps = stream.storedPps(PPS_COUNT + 1);
  memory.fill(changetype<usize>(pps), 0, PPS_BYTES);
  const id = readUe(PPS_COUNT - 1, ascii("pps_pic_parameter_set_id"));
  pps.seq_parameter_set_id = readUe(SPS_COUNT - 1, ascii("pps_seq_parameter_set_id"));
  pps.dependent_slice_segments_enabled_flag = readFlag();
  pps.output_flag_present_flag = readFlag();
  pps.num_extra_slice_header_bits = readBits(3);
  pps.sign_data_hiding_enabled_flag = readFlag();
  pps.cabac_init_present_flag = readFlag();
  pps.defaultReferencesL0 = readReferenceCount();
  pps.defaultReferencesL1 = readReferenceCount();
  pps.initQp = 26 + readSe(-74, 25, ascii("init_qp_minus26"));
  pps.constrained_intra_pred_flag = readFlag();
  pps.transform_skip_enabled_flag = readFlag();
  pps.cu_qp_delta_enabled_flag = readFlag();
  if (pps.cu_qp_delta_enabled_flag) pps.diff_cu_qp_delta_depth = readUe(3, ascii("diff_cu_qp_delta_depth"));
  pps.cb_qp_offset = readChromaQpOffset();
  pps.cr_qp_offset = readChromaQpOffset();
  pps.slice_chroma_qp_offsets_present_flag = readFlag();
  pps.weighted_pred_flag = readFlag();
  pps.weighted_bipred_flag = readFlag();
  pps.transquant_bypass_enabled_flag = readFlag();
  pps.tiles_enabled_flag = readFlag();
  pps.entropy_coding_sync_enabled_flag = readFlag();
  pps.tileColumns = pps.tileRows = 1;
  if (pps.tiles_enabled_flag) readTiles(pps);
  pps.loop_filter_across_slices_enabled_flag = readFlag();
  if (readFlag()) readDeblockingControl(pps);
  pps.scaling_list_data_present_flag = readFlag();
  if (pps.scaling_list_data_present_flag) readScalingLists(pps.scalingLists);
  pps.lists_modification_present_flag = readFlag();
  pps.log2ParMrgLevel = readUe(4, ascii("log2_parallel_merge_level_minus2")) + 2;
  pps.slice_segment_header_extension_present_flag = readFlag();
  if (hasFailed()) return;

  const extensions = readFlag() ? readBits(8) : 0;
  if ((extensions & 0x80) !== 0) readRangeExtension(pps);
  if (LAYERS && layerIndex() > 0 && (extensions & 0x40) !== 0) readMultilayerExtension(pps);
  pps.hasDamagedExtension = takeError() !== 0;
  pps.isValid = true;
  memory.copy(changetype<usize>(stream.storedPps(id)), changetype<usize>(pps), PPS_BYTES);
}

/** Fits the copy of a PPS that is about to be used to its SPS. */
export function reconcilePps(pps: Pps, sps: Sps): void {
  if (sps.ignoresExtensions) pps.dropExtensions();
  if (pps.hasDamagedExtension) damaged(ascii("the PPS has a damaged range extension"));
  if (sps.chromaFormat !== 3) pps.cross_component_prediction_enabled_flag = false;
  checkRange(pps.diff_cu_qp_delta_depth, 0, sps.log2CtbSize - 3, ascii("a PPS with diff_cu_qp_delta_depth"));
}
