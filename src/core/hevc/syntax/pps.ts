import { SCALING_LISTS_BYTES } from "./scaling-lists";

/** In each direction. Level 6.2 allows 20 columns and 22 rows. */
export const MAX_TILES: i32 = 64;
export const MAX_CHROMA_QP_OFFSETS: i32 = 6;

/** A picture parameter set (7.3.2.3). */
@unmanaged
export class Pps {
  seq_parameter_set_id: i32;
  num_extra_slice_header_bits: i32;
  defaultReferencesL0: i32;
  defaultReferencesL1: i32;
  initQp: i32;
  diff_cu_qp_delta_depth: i32;
  cb_qp_offset: i32;
  cr_qp_offset: i32;
  tileColumns: i32;
  tileRows: i32;
  beta_offset_div2: i32;
  tc_offset_div2: i32;
  log2ParMrgLevel: i32;
  isValid: bool;
  dependent_slice_segments_enabled_flag: bool;
  output_flag_present_flag: bool;
  sign_data_hiding_enabled_flag: bool;
  cabac_init_present_flag: bool;
  constrained_intra_pred_flag: bool;
  transform_skip_enabled_flag: bool;
  cu_qp_delta_enabled_flag: bool;
  slice_chroma_qp_offsets_present_flag: bool;
  weighted_pred_flag: bool;
  weighted_bipred_flag: bool;
  transquant_bypass_enabled_flag: bool;
  tiles_enabled_flag: bool;
  entropy_coding_sync_enabled_flag: bool;
  uniform_spacing_flag: bool;
  loop_filter_across_tiles_enabled_flag: bool;
  loop_filter_across_slices_enabled_flag: bool;
  deblocking_filter_override_enabled_flag: bool;
  deblocking_filter_disabled_flag: bool;
  scaling_list_data_present_flag: bool;
  lists_modification_present_flag: bool;
  slice_segment_header_extension_present_flag: bool;

  // The extensions. They stay last, so that `dropExtensions` finds them.
  log2_max_transform_skip_block_size_minus2: i32;
  diff_cu_chroma_qp_offset_depth: i32;
  /** 0 when there is no list. */
  chromaQpOffsetCount: i32;
  log2_sao_offset_scale_luma: i32;
  log2_sao_offset_scale_chroma: i32;
  cross_component_prediction_enabled_flag: bool;
  hasRangeExtension: bool;
  hasDamagedExtension: bool;
  poc_reset_info_present_flag: bool;
  infer_scaling_list_flag: bool;
  scaling_list_ref_layer_id: u8;

  dropExtensions(): void {
    const first = offsetof<Pps>("log2_max_transform_skip_block_size_minus2");
    memory.fill(changetype<usize>(this) + first, 0, offsetof<Pps>() - first);
  }

  /** The widths of all tile columns but the last, in CTUs, 16 bits each. */
  get columnWidths(): usize {
    return changetype<usize>(this) + COLUMN_WIDTHS;
  }

  get rowHeights(): usize {
    return changetype<usize>(this) + ROW_HEIGHTS;
  }

  /** Pairs of cb_qp_offset_list and cr_qp_offset_list, 8 bits each. */
  get chromaQpOffsets(): usize {
    return changetype<usize>(this) + CHROMA_QP_OFFSETS;
  }

  get scalingLists(): usize {
    return changetype<usize>(this) + SCALING_LISTS;
  }
}

const COLUMN_WIDTHS: usize = (offsetof<Pps>() + 3) & ~3;
const ROW_HEIGHTS: usize = COLUMN_WIDTHS + 2 * MAX_TILES;
const CHROMA_QP_OFFSETS: usize = ROW_HEIGHTS + 2 * MAX_TILES;
const SCALING_LISTS: usize = CHROMA_QP_OFFSETS + 2 * MAX_CHROMA_QP_OFFSETS;
export const PPS_BYTES: usize = (SCALING_LISTS + SCALING_LISTS_BYTES + 15) & ~15;
