import { Picture } from "../../base/picture";
import { MAX_REFERENCES } from "./references";

export const enum SliceType {
  B,
  P,
  I,
}

/** A slice header (7.3.6) and what derives from it: all that the CTUs of a slice need, so that a thread can copy it. */
@unmanaged
export class SliceHeader {
  /** SliceAddrRs, as a place in decoding order. */
  firstCtu: i32;
  slice_type: SliceType;
  /** num_ref_idx_active, for each list. */
  referencesL0: i32;
  referencesL1: i32;
  /** A bit for each long-term entry, with list 1 in the upper half. */
  longTermEntries: i32;
  /** Likewise, the entries whose luma or chroma has weights of its own. */
  weightedLuma: i32;
  weightedChroma: i32;
  luma_log2_weight_denom: i32;
  chromaLog2WeightDenom: i32;
  /** Null without temporal motion vector prediction. */
  collocated: Picture | null;
  collocated_ref_idx: i32;
  maxNumMergeCand: i32;
  sliceQp: i32;
  cb_qp_offset: i32;
  cr_qp_offset: i32;
  beta_offset_div2: i32;
  tc_offset_div2: i32;
  temporal_mvp_enabled_flag: bool;
  sao_luma_flag: bool;
  sao_chroma_flag: bool;
  mvd_l1_zero_flag: bool;
  cabac_init_flag: bool;
  collocated_from_l0_flag: bool;
  /** NoBackwardPredFlag: no reference follows this picture in output order. */
  noBackwardPrediction: bool;
  cu_chroma_qp_offset_enabled_flag: bool;
  deblocking_filter_disabled_flag: bool;
  loop_filter_across_slices_enabled_flag: bool;

  /** initType (9.3.2.2) */
  get initType(): i32 {
    if (this.slice_type === SliceType.I) return 0;
    return (this.slice_type === SliceType.P) === this.cabac_init_flag ? 2 : 1;
  }

  /** @inline */
  referenceCount(list: i32): i32 {
    return list === 0 ? this.referencesL0 : this.referencesL1;
  }

  /** @inline */
  reference(entry: i32): Picture {
    return load<Picture>(changetype<usize>(this) + usize(entry << 2), PICTURES);
  }

  /** The current order count less the entry's. */
  /** @inline */
  distance(entry: i32): i32 {
    return load<i32>(changetype<usize>(this) + usize(entry << 2), DISTANCES);
  }

  /** @inline */
  isLongTerm(entry: i32): bool {
    return ((this.longTermEntries >> entry) & 1) !== 0;
  }

  setReference(entry: i32, picture: Picture, distance: i32, isLongTerm: bool): void {
    store<Picture>(changetype<usize>(this) + usize(entry << 2), picture, PICTURES);
    store<i32>(changetype<usize>(this) + usize(entry << 2), distance, DISTANCES);
    this.longTermEntries = (this.longTermEntries & ~(1 << entry)) | (i32(isLongTerm) << entry);
  }

  /** @inline */
  weight(entry: i32, cIdx: i32): Weight {
    return changetype<Weight>(changetype<usize>(this) + WEIGHTS + usize(entry * 3 + cIdx) * offsetof<Weight>());
  }
}

@unmanaged
export class Weight {
  factor: i16;
  /** In samples of the picture's depth. */
  offset: i16;
}

/** Both reference lists are kept as one, with list 1 after list 0. */
/** @inline */
export function listEntry(list: i32, refIdx: i32): i32 {
  return list * MAX_REFERENCES + refIdx;
}

const PICTURES: usize = (offsetof<SliceHeader>() + 3) & ~3;
const DISTANCES: usize = PICTURES + 2 * MAX_REFERENCES * 4;
const WEIGHTS: usize = DISTANCES + 2 * MAX_REFERENCES * 4;
export const SLICE_HEADER_BYTES: usize = (WEIGHTS + 2 * MAX_REFERENCES * 3 * offsetof<Weight>() + 15) & ~15;
