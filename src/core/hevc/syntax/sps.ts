import { Sequence } from "../../abi/picture";
import { ceilShift } from "../../base/math";
import { chromaShiftX, chromaShiftY } from "../../base/sequence";
import { REFERENCE_SET_BYTES } from "./references";
import { SCALING_LISTS_BYTES } from "./scaling-lists";

export const MAX_LONG_TERM_CANDIDATES: i32 = 32;
export const MAX_REFERENCE_SETS: i32 = 64;

/** The flags of sps_range_extension(), as the nine bits come. */
export const enum RangeTools {
  TransformSkipRotation = 256,
  TransformSkipContext = 128,
  ImplicitRdpcm = 64,
  ExplicitRdpcm = 32,
  ExtendedPrecision = 16,
  IntraSmoothingDisabled = 8,
  HighPrecisionOffsets = 4,
  PersistentRiceAdaptation = 2,
  BypassAlignment = 1,
}

/** A sequence parameter set (7.3.2.2), which starts with the format that callers see. */
@unmanaged
export class Sps extends Sequence {
  video_parameter_set_id: i32;
  cropLeft: i32;
  cropTop: i32;
  log2MaxPocLsb: i32;
  /** SpsMaxLatencyPictures, or 0 for no limit. */
  maxLatency: i32;
  log2MinCbSize: i32;
  log2CtbSize: i32;
  log2MinTbSize: i32;
  log2MaxTbSize: i32;
  max_transform_hierarchy_depth_inter: i32;
  max_transform_hierarchy_depth_intra: i32;
  pcmLumaDepth: i32;
  pcmChromaDepth: i32;
  log2MinPcmSize: i32;
  /** 0 without PCM. */
  log2MaxPcmSize: i32;
  num_short_term_ref_pic_sets: i32;
  num_long_term_ref_pics_sps: i32;
  /** used_by_curr_pic_lt_sps_flag, a bit each. */
  usedLongTerm: i32;
  rangeTools: i32;
  /** The name of a tool in use that we lack, or 0. */
  missingTool: usize;
  isValid: bool;
  temporal_id_nesting_flag: bool;
  scaling_list_enabled_flag: bool;
  amp_enabled_flag: bool;
  sao_enabled_flag: bool;
  pcm_loop_filter_disabled_flag: bool;
  long_term_ref_pics_present_flag: bool;
  temporal_mvp_enabled_flag: bool;
  strong_intra_smoothing_enabled_flag: bool;
  frame_field_info_present_flag: bool;
  /** The luma rows that the VUI lets motion reach, up or down; 0 if it sets no bound. */
  verticalRange: u16;
  infer_scaling_list_flag: bool;
  scaling_list_ref_layer_id: u8;

  /** @inline */
  uses(tool: RangeTools): bool {
    return FULL_CHROMA && (this.rangeTools & tool) !== 0;
  }

  /** ChromaArrayType, as far as this build goes. */
  /** @inline */
  get chromaArrayType(): i32 {
    return FULL_CHROMA ? this.chromaFormat : i32(this.chromaFormat !== 0);
  }

  /** log2 of how many luma samples across a sample of the plane stands for. The plane must exist. */
  /** @inline */
  shiftX(cIdx: i32): i32 {
    return i32(cIdx !== 0) & (FULL_CHROMA ? chromaShiftX(this.chromaFormat) : 1);
  }

  /** @inline */
  shiftY(cIdx: i32): i32 {
    return i32(cIdx !== 0) & (FULL_CHROMA ? chromaShiftY(this.chromaFormat) : 1);
  }

  /** @inline */
  depth(cIdx: i32): i32 {
    if (!DEEP) return 8;
    return cIdx === 0 ? this.lumaDepth : this.chromaDepth;
  }

  /** @inline */
  qpBdOffset(cIdx: i32): i32 {
    return 6 * (this.depth(cIdx) - 8);
  }

  /** Whether the profile is one of the first edition, whose decoders skip all extensions. */
  get ignoresExtensions(): bool {
    return this.profile >= 1 && this.profile <= 3;
  }

  get widthInCtus(): i32 {
    return ceilShift(this.codedWidth, this.log2CtbSize);
  }

  get heightInCtus(): i32 {
    return ceilShift(this.codedHeight, this.log2CtbSize);
  }

  /** lt_ref_pic_poc_lsb_sps, 16 bits each. */
  get longTermLsbs(): usize {
    return changetype<usize>(this) + LONG_TERM_LSBS;
  }

  get referenceSets(): usize {
    return changetype<usize>(this) + REFERENCE_SETS;
  }

  get scalingLists(): usize {
    return changetype<usize>(this) + SCALING_LISTS;
  }
}

const LONG_TERM_LSBS: usize = (offsetof<Sps>() + 3) & ~3;
const REFERENCE_SETS: usize = LONG_TERM_LSBS + 2 * MAX_LONG_TERM_CANDIDATES;
const SCALING_LISTS: usize = REFERENCE_SETS + MAX_REFERENCE_SETS * REFERENCE_SET_BYTES;
export const SPS_BYTES: usize = (SCALING_LISTS + SCALING_LISTS_BYTES + 15) & ~15;
