// The picture parameter set (7.3.2.5), with the tile and slice layout that follows from it (6.5.1).

import { MAX_SUBPICTURES } from "./sps";

export const MAX_TILES_ACROSS = 512;
export const MAX_SLICES = 1000;

/** The deblocking controls of a PPS, picture header or slice header. Offsets are doubled already. */
@unmanaged
export class DeblockingControls {
  disabled: bool;

  betaOffset(cIdx: i32): i32 {
    return load<i8>(changetype<usize>(this) + (cIdx << 1), OFFSETS);
  }

  tcOffset(cIdx: i32): i32 {
    return load<i8>(changetype<usize>(this) + (cIdx << 1), OFFSETS + 1);
  }

  setOffsets(cIdx: i32, beta: i32, tc: i32): void {
    store<i8>(changetype<usize>(this) + (cIdx << 1), beta, OFFSETS);
    store<i8>(changetype<usize>(this) + (cIdx << 1), tc, OFFSETS + 1);
  }
}
/** A pair for each component. */
const OFFSETS = i32(offsetof<DeblockingControls>());
export const DEBLOCKING_CONTROLS_BYTES = (OFFSETS + 3 * 2 + 3) & ~3;

/** A rectangular slice, in CTUs: whole tiles, or whole CTU rows of one tile. */
@unmanaged
export class SliceArea {
  x: u16;
  y: u16;
  width: u16;
  height: u16;
}

// The tables that follow a Pps's fields in memory.
const DEBLOCKING = i32(offsetof<Pps>() + 3) & ~3;
const CHROMA_QP_OFFSET_LISTS = DEBLOCKING + DEBLOCKING_CONTROLS_BYTES;
const TILE_COLUMNS = CHROMA_QP_OFFSET_LISTS + 6 * 4;
const TILE_ROWS = TILE_COLUMNS + 2 * (MAX_TILES_ACROSS + 4);
const SUBPICTURE_IDS = TILE_ROWS + 2 * (MAX_TILES_ACROSS + 4);
const SLICES = SUBPICTURE_IDS + 2 * MAX_SUBPICTURES;
export const PPS_BYTES = SLICES + MAX_SLICES * i32(offsetof<SliceArea>());

@unmanaged
export class Pps {
  id: i32;
  width: i32;
  height: i32;
  widthInCtus: i32;
  heightInCtus: i32;
  /** The conformance window and the scaling window, in luma samples. */
  cropLeft: i32;
  cropRight: i32;
  cropTop: i32;
  cropBottom: i32;
  scalingLeft: i32;
  scalingRight: i32;
  scalingTop: i32;
  scalingBottom: i32;
  /** In luma samples; 0 when wraparound is off. */
  wraparoundOffset: i32;

  tileColumns: i32;
  tileRows: i32;
  sliceCount: i32;
  defaultReferencesL0: i32;
  defaultReferencesL1: i32;
  initQp: i32;
  cb_qp_offset: i32;
  cr_qp_offset: i32;
  joint_cbcr_qp_offset_value: i32;
  chromaQpOffsetCount: i32;

  mixed_nalu_types_in_pic_flag: bool;
  output_flag_present_flag: bool;
  no_pic_partition_flag: bool;
  loop_filter_across_tiles_enabled_flag: bool;
  loop_filter_across_slices_enabled_flag: bool;
  rect_slice_flag: bool;
  cabac_init_present_flag: bool;
  rpl1_idx_present_flag: bool;
  weighted_pred_flag: bool;
  weighted_bipred_flag: bool;
  cu_qp_delta_enabled_flag: bool;
  chroma_tool_offsets_present_flag: bool;
  slice_chroma_qp_offsets_present_flag: bool;
  deblocking_filter_override_enabled_flag: bool;
  dbf_info_in_ph_flag: bool;
  rpl_info_in_ph_flag: bool;
  sao_info_in_ph_flag: bool;
  alf_info_in_ph_flag: bool;
  wp_info_in_ph_flag: bool;
  qp_delta_info_in_ph_flag: bool;
  picture_header_extension_present_flag: bool;
  slice_header_extension_present_flag: bool;

  get deblocking(): DeblockingControls {
    return changetype<DeblockingControls>(changetype<usize>(this) + DEBLOCKING);
  }

  /** The address of three signed bytes: the Cb, Cr and joint offsets of one cu_chroma_qp_offset_idx. */
  chromaQpOffsets(index: i32): usize {
    return changetype<usize>(this) + CHROMA_QP_OFFSET_LISTS + (index << 2);
  }

  /** The address of the u16 CTU positions at which tile columns or rows start, ended by the picture's size. */
  tileStarts(ofRows: bool): usize {
    return changetype<usize>(this) + (ofRows ? TILE_ROWS : TILE_COLUMNS);
  }

  tileColumnStart(column: i32): i32 {
    return load<u16>(changetype<usize>(this) + (column << 1), TILE_COLUMNS);
  }

  tileRowStart(row: i32): i32 {
    return load<u16>(changetype<usize>(this) + (row << 1), TILE_ROWS);
  }

  /** SubpicIdVal. */
  subpictureId(index: i32): i32 {
    return load<u16>(changetype<usize>(this) + (index << 1), SUBPICTURE_IDS);
  }

  setSubpictureId(index: i32, id: i32): void {
    store<u16>(changetype<usize>(this) + (index << 1), id, SUBPICTURE_IDS);
  }

  sliceArea(index: i32): SliceArea {
    return changetype<SliceArea>(changetype<usize>(this) + SLICES + index * i32(offsetof<SliceArea>()));
  }
}
