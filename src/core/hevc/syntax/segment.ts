// A slice segment: the part of a slice that one NAL unit holds.

import { NalType } from "./nal";
import { MAX_REFERENCES, REFERENCE_SET_BYTES, ReferenceSet } from "./references";
import { SLICE_HEADER_BYTES, SliceHeader } from "./slice-header";

@unmanaged
export class LongTermReference {
  pocLsb: i32;
  /** DeltaPocMsbCycleLt, or -1 when only the low bits identify the picture. */
  msbCycles: i32;
  isUsed: i32;
}

/** What decoding found wrong with a segment. */
export const enum Fault {
  None,
  OutOfPlace,
  FollowsGap,
  Damaged,
}

/** What no CTU needs of a slice segment header (7.3.6.1): the picture, its references, and where the data lies. */
@unmanaged
export class Segment {
  nal_unit_type: NalType;
  temporalId: i32;
  pic_parameter_set_id: i32;
  slice_segment_address: i32;
  pic_order_cnt_lsb: i32;
  longTermCount: i32;
  /** NumPicTotalCurr */
  usedReferences: i32;
  /** A bit for each list that has list_entry values. */
  modifiedLists: i32;
  entryPointCount: i32;
  entryPointBits: i32;
  /** The bit position of the first entry_point_offset_minus1. They are read as they are needed. */
  entryPointsAt: i32;
  unit: usize;
  data: usize;
  end: usize;
  fault: Fault;
  first_slice_segment_in_pic_flag: bool;
  no_output_of_prior_pics_flag: bool;
  dependent_slice_segment_flag: bool;
  pic_output_flag: bool;
  /** A bit for each layer that it predicts from, by its index among those that are decoded. */
  activeLayers: u8;

  /** From any thread. The first fault stands. */
  noteDamage(): void {
    if (this.fault === Fault.None) this.fault = Fault.Damaged;
  }

  get shortTerm(): ReferenceSet {
    return changetype<ReferenceSet>(changetype<usize>(this) + SHORT_TERM);
  }

  longTerm(index: i32): LongTermReference {
    return changetype<LongTermReference>(
      changetype<usize>(this) + LONG_TERM + usize(index) * offsetof<LongTermReference>(),
    );
  }

  /** The header of its slice. */
  get sh(): SliceHeader {
    return changetype<SliceHeader>(changetype<usize>(this) + SLICE);
  }

  /** list_entry_l0, then list_entry_l1, a byte each. */
  get listEntries(): usize {
    return changetype<usize>(this) + LIST_ENTRIES;
  }
}

const SHORT_TERM: usize = (offsetof<Segment>() + 3) & ~3;
const LONG_TERM: usize = SHORT_TERM + REFERENCE_SET_BYTES;
const LIST_ENTRIES: usize = LONG_TERM + MAX_REFERENCES * offsetof<LongTermReference>();
const SLICE: usize = (LIST_ENTRIES + 2 * MAX_REFERENCES + 15) & ~15;
export const SEGMENT_BYTES: usize = SLICE + SLICE_HEADER_BYTES;
