// The picture header (7.3.2.8).

import { CONTROLS_BYTES, Controls } from "./controls";
import { SPLIT_LIMITS_BYTES, SplitLimits, TreeKind, VIRTUAL_BOUNDARIES_BYTES, VirtualBoundaries } from "./sps";

const SPLIT_LIMITS = i32(offsetof<PictureHeader>() + 3) & ~3;
const VIRTUAL_BOUNDARIES = SPLIT_LIMITS + 3 * SPLIT_LIMITS_BYTES;
const PICTURE_CONTROLS = VIRTUAL_BOUNDARIES + VIRTUAL_BOUNDARIES_BYTES;
export const PICTURE_HEADER_BYTES = PICTURE_CONTROLS + CONTROLS_BYTES;

@unmanaged
export class PictureHeader {
  pic_parameter_set_id: i32;
  pic_order_cnt_lsb: i32;
  /** -1 when absent. */
  pocMsbCycle: i32;
  recovery_poc_cnt: i32;
  lmcs_aps_id: i32;
  scaling_list_aps_id: i32;
  qpSubdivIntra: i32;
  qpSubdivInter: i32;
  chromaOffsetSubdivIntra: i32;
  chromaOffsetSubdivInter: i32;
  collocated_ref_idx: i32;
  maxNumSubblockMergeCand: i32;

  gdr_or_irap_pic_flag: bool;
  gdr_pic_flag: bool;
  non_ref_pic_flag: bool;
  inter_slice_allowed_flag: bool;
  intra_slice_allowed_flag: bool;
  lmcs_enabled_flag: bool;
  chroma_residual_scale_flag: bool;
  explicit_scaling_list_enabled_flag: bool;
  pic_output_flag: bool;
  temporal_mvp_enabled_flag: bool;
  collocated_from_l0_flag: bool;
  mmvd_fullpel_only_flag: bool;
  mvd_l1_zero_flag: bool;
  bdof_disabled_flag: bool;
  dmvr_disabled_flag: bool;
  prof_disabled_flag: bool;
  joint_cbcr_sign_flag: bool;

  splitLimits(kind: TreeKind): SplitLimits {
    return changetype<SplitLimits>(changetype<usize>(this) + SPLIT_LIMITS + kind * SPLIT_LIMITS_BYTES);
  }

  /** Those in force, whether the SPS or this header coded them. */
  get virtualBoundaries(): VirtualBoundaries {
    return changetype<VirtualBoundaries>(changetype<usize>(this) + VIRTUAL_BOUNDARIES);
  }

  get controls(): Controls {
    return changetype<Controls>(changetype<usize>(this) + PICTURE_CONTROLS);
  }
}
