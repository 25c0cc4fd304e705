// The sequence parameter set (7.3.2.4).
import { Sequence } from "../../abi/picture";
import { LIST_STRUCTURE_BYTES, ListStructure } from "./references";

export const MAX_SUBPICTURES = 600;
export const MAX_SPS_LISTS = 64;
/** Room for QPs from -QpBdOffset, at any legal bit depth, to 63. */
const CHROMA_QP_TABLE_BYTES = 112;
const CHROMA_QP_TABLE_ZERO = 48;

/** How far one kind of coding tree may split. Sizes are in luma samples. */
@unmanaged
export class SplitLimits {
  log2MinQtSize: i32;
  maxMttDepth: i32;
  log2MaxBtSize: i32;
  log2MaxTtSize: i32;
}

export const SPLIT_LIMITS_BYTES = i32(offsetof<SplitLimits>());

export const enum TreeKind {
  IntraLuma,
  IntraChroma,
  Inter,
}

/** Up to three vertical and three horizontal virtual boundaries, in luma samples. */
@unmanaged
export class VirtualBoundaries {
  columnCount: i32;
  rowCount: i32;

  column(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2), COLUMNS);
  }

  row(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2), ROWS);
  }

  setPosition(isRow: bool, index: i32, position: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2) + (isRow ? ROWS : COLUMNS), position);
  }
}
const COLUMNS = i32(offsetof<VirtualBoundaries>());
const ROWS = COLUMNS + 3 * 4;
export const VIRTUAL_BOUNDARIES_BYTES = ROWS + 3 * 4;

/** A subpicture's place, in CTUs. */
@unmanaged
export class Subpicture {
  x: u16;
  y: u16;
  width: u16;
  height: u16;
  id: u16;
  treated_as_pic_flag: bool;
  loop_filter_across_subpic_enabled_flag: bool;
}

// The tables that follow an Sps's fields in memory.
const SEQUENCE = (offsetof<Sps>() + 3) & ~3;
const SPLIT_LIMITS = SEQUENCE + offsetof<Sequence>();
const VIRTUAL_BOUNDARIES = SPLIT_LIMITS + 3 * SPLIT_LIMITS_BYTES;
const LADF_INTERVALS = VIRTUAL_BOUNDARIES + VIRTUAL_BOUNDARIES_BYTES;
const CHROMA_QP_TABLES = LADF_INTERVALS + 5 * 8;
const SUBPICTURES = CHROMA_QP_TABLES + 3 * CHROMA_QP_TABLE_BYTES;
const LISTS = SUBPICTURES + MAX_SUBPICTURES * i32(offsetof<Subpicture>());
export const SPS_BYTES = LISTS + 2 * MAX_SPS_LISTS * LIST_STRUCTURE_BYTES;

@unmanaged
export class Sps {
  id: i32;
  video_parameter_set_id: i32;
  maxSublayers: i32;
  /** As the VUI has it. An SEI message may put another in `sequence`. */
  transfer_characteristics: i32;

  chromaFormat: i32;
  /** log2 of SubWidthC and SubHeightC. */
  chromaShiftX: i32;
  chromaShiftY: i32;
  /** Of luma and chroma alike. Samples take two bytes when it is above 8. */
  bitDepth: i32;
  qpBdOffset: i32;
  maxWidth: i32;
  maxHeight: i32;
  /** The conformance window, in luma samples. */
  cropLeft: i32;
  cropRight: i32;
  cropTop: i32;
  cropBottom: i32;

  log2CtbSize: i32;
  log2MinCbSize: i32;
  log2MaxTbSize: i32;
  log2MaxTsSize: i32;
  /** QpPrimeTsMin. */
  minTsQp: i32;
  log2ParMrgLevel: i32;
  maxNumMergeCand: i32;
  maxNumGpmMergeCand: i32;
  maxNumAffineMergeCand: i32;
  maxNumIbcMergeCand: i32;
  /** 0 when luma-adaptive deblocking is off. */
  ladfIntervalCount: i32;

  subpictureCount: i32;
  subpictureIdBits: i32;
  log2MaxPocLsb: i32;
  /** 0 when picture headers carry no POC MSB cycle. */
  pocMsbCycleBits: i32;
  extraPictureHeaderBits: i32;
  extraSliceHeaderBits: i32;
  listCount0: i32;
  listCount1: i32;
  maxDecPicBuffering: i32;
  maxNumReorder: i32;
  maxLatencyIncreasePlus1: i32;

  field_seq_flag: bool;

  ref_pic_resampling_enabled_flag: bool;
  subpic_info_present_flag: bool;
  subpic_id_mapping_explicitly_signalled_flag: bool;
  entropy_coding_sync_enabled_flag: bool;
  entry_point_offsets_present_flag: bool;
  partition_constraints_override_enabled_flag: bool;
  qtbtt_dual_tree_intra_flag: bool;
  transform_skip_enabled_flag: bool;
  bdpcm_enabled_flag: bool;
  mts_enabled_flag: bool;
  explicit_mts_intra_enabled_flag: bool;
  explicit_mts_inter_enabled_flag: bool;
  lfnst_enabled_flag: bool;
  joint_cbcr_enabled_flag: bool;
  sao_enabled_flag: bool;
  alf_enabled_flag: bool;
  ccalf_enabled_flag: bool;
  lmcs_enabled_flag: bool;
  weighted_pred_flag: bool;
  weighted_bipred_flag: bool;
  long_term_ref_pics_flag: bool;
  inter_layer_prediction_enabled_flag: bool;
  idr_rpl_present_flag: bool;
  temporal_mvp_enabled_flag: bool;
  sbtmvp_enabled_flag: bool;
  amvr_enabled_flag: bool;
  bdof_enabled_flag: bool;
  bdof_control_present_in_ph_flag: bool;
  smvd_enabled_flag: bool;
  dmvr_enabled_flag: bool;
  dmvr_control_present_in_ph_flag: bool;
  mmvd_enabled_flag: bool;
  mmvd_fullpel_only_enabled_flag: bool;
  sbt_enabled_flag: bool;
  affine_enabled_flag: bool;
  six_param_affine_enabled_flag: bool;
  affine_amvr_enabled_flag: bool;
  affine_prof_enabled_flag: bool;
  prof_control_present_in_ph_flag: bool;
  bcw_enabled_flag: bool;
  ciip_enabled_flag: bool;
  gpm_enabled_flag: bool;
  isp_enabled_flag: bool;
  mrl_enabled_flag: bool;
  mip_enabled_flag: bool;
  cclm_enabled_flag: bool;
  chroma_horizontal_collocated_flag: bool;
  chroma_vertical_collocated_flag: bool;
  palette_enabled_flag: bool;
  act_enabled_flag: bool;
  ibc_enabled_flag: bool;
  explicit_scaling_list_enabled_flag: bool;
  scaling_matrix_for_lfnst_disabled_flag: bool;
  scaling_matrix_for_alternative_colour_space_disabled_flag: bool;
  scaling_matrix_designated_colour_space_flag: bool;
  dep_quant_enabled_flag: bool;
  sign_data_hiding_enabled_flag: bool;
  virtual_boundaries_enabled_flag: bool;
  virtual_boundaries_present_flag: bool;

  /** What describes the stream and does not steer its decoding is read straight into this. */
  get sequence(): Sequence {
    return changetype<Sequence>(changetype<usize>(this) + SEQUENCE);
  }

  splitLimits(kind: TreeKind): SplitLimits {
    return changetype<SplitLimits>(changetype<usize>(this) + SPLIT_LIMITS + kind * SPLIT_LIMITS_BYTES);
  }

  /** The picture header holds those in force. */
  get virtualBoundaries(): VirtualBoundaries {
    return changetype<VirtualBoundaries>(changetype<usize>(this) + VIRTUAL_BOUNDARIES);
  }

  /** SpsLadfIntervalLowerBound; 0 for interval 0. */
  ladfLowerBound(interval: i32): i32 {
    return load<i32>(changetype<usize>(this) + (interval << 3), LADF_INTERVALS);
  }

  /** Interval 0 has sps_ladf_lowest_interval_qp_offset. */
  ladfQpOffset(interval: i32): i32 {
    return load<i32>(changetype<usize>(this) + (interval << 3), LADF_INTERVALS + 4);
  }

  setLadfInterval(interval: i32, lowerBound: i32, qpOffset: i32): void {
    store<i32>(changetype<usize>(this) + (interval << 3), lowerBound, LADF_INTERVALS);
    store<i32>(changetype<usize>(this) + (interval << 3), qpOffset, LADF_INTERVALS + 4);
  }

  /** The address of entry 0 of ChromaQpTable[table] (Cb, Cr, joint), whose entries are signed bytes. */
  chromaQpTable(table: i32): usize {
    return changetype<usize>(this) + CHROMA_QP_TABLES + table * CHROMA_QP_TABLE_BYTES + CHROMA_QP_TABLE_ZERO;
  }

  subpicture(index: i32): Subpicture {
    return changetype<Subpicture>(changetype<usize>(this) + SUBPICTURES + index * i32(offsetof<Subpicture>()));
  }

  listCount(list: i32): i32 {
    return list ? this.listCount1 : this.listCount0;
  }

  listStructure(list: i32, index: i32): ListStructure {
    return changetype<ListStructure>(
      changetype<usize>(this) + LISTS + (list * MAX_SPS_LISTS + index) * LIST_STRUCTURE_BYTES,
    );
  }
}
