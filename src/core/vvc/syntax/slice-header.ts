// The slice header (7.3.7), with the reference pictures that its lists stand for.

import { CONTROLS_BYTES, Controls } from "./controls";
import { LIST_SLOTS, REFERENCE_BYTES, Reference } from "./references";

export const enum SliceType {
  B,
  P,
  I,
}

const SLICE_CONTROLS = i32(offsetof<SliceHeader>() + 15) & ~15;
const REFERENCES = SLICE_CONTROLS + CONTROLS_BYTES;
export const SLICE_HEADER_BYTES = REFERENCES + 2 * LIST_SLOTS * REFERENCE_BYTES;

@unmanaged
export class SliceHeader {
  slice_type: SliceType;
  /** Counts the slices of the picture in decoding order. */
  index: i32;
  subpictureIndex: i32;
  /** The slice is `tileCount` tiles from `firstTile` on, cut to this rectangle of CTUs. */
  areaLeft: i32;
  areaTop: i32;
  areaRight: i32;
  areaBottom: i32;
  firstTile: i32;
  tileCount: i32;
  /**
   * The part of the picture that motion may read, in luma samples: the subpicture if it is treated as a picture. The
   * right and bottom are the first positions outside it.
   */
  motionLeft: i32;
  motionTop: i32;
  motionRight: i32;
  motionBottom: i32;
  referencesL0: i32;
  referencesL1: i32;
  collocated_ref_idx: i32;
  /** RefIdxSymL0 and RefIdxSymL1; -1 when symmetric MVD has no pair. */
  symmetricRefIdx0: i32;
  symmetricRefIdx1: i32;
  sliceQp: i32;
  /** The PPS's offsets plus the slice's. */
  cbQpOffset: i32;
  crQpOffset: i32;
  jointQpOffset: i32;
  entryPointCount: i32;
  /** Where the entry point offsets lie in the header, in bits, and the length of each. */
  entryPointsAt: i32;
  entryPointBits: i32;
  /** The RBSP, where its slice data starts, and its end. They are 0 for CTUs that are lost. */
  rbsp: usize;
  data: usize;
  end: usize;
  /** The collocated picture's motion, or 0. */
  temporalMotion: usize;

  /** Some thread found its data broken. */
  isDamaged: bool;

  no_output_of_prior_pics_flag: bool;
  lmcs_used_flag: bool;
  explicit_scaling_list_used_flag: bool;
  cabac_init_flag: bool;
  collocated_from_l0_flag: bool;
  /** NoBackwardPredFlag: no reference follows the picture in output order. */
  noBackwardPrediction: bool;
  /** Explicit weighted prediction is on for this slice's type. */
  isWeighted: bool;
  cu_chroma_qp_offset_enabled_flag: bool;
  dep_quant_used_flag: bool;
  sign_data_hiding_used_flag: bool;
  ts_residual_coding_disabled_flag: bool;

  get controls(): Controls {
    return changetype<Controls>(changetype<usize>(this) + SLICE_CONTROLS);
  }

  referenceCount(list: i32): i32 {
    return list ? this.referencesL1 : this.referencesL0;
  }

  reference(list: i32, refIdx: i32): Reference {
    return changetype<Reference>(changetype<usize>(this) + REFERENCES + (list * LIST_SLOTS + refIdx) * REFERENCE_BYTES);
  }
}
