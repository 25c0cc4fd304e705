// Reference picture lists: as they are coded, and once their entries are matched with pictures.

export const MAX_LIST_ENTRIES = 29;

export enum EntryKind {
  ShortTerm,
  LongTerm,
  InterLayer,
}

/** One ref_pic_list_struct (7.3.10). */
@unmanaged
export class ListStructure {
  entryCount: i32;
  ltrp_in_header_flag: bool;

  kind(index: i32): EntryKind {
    return load<i32>(changetype<usize>(this) + (index << 2), 8) & 3;
  }

  /** DeltaPocValSt of a short-term entry; the POC's low bits for a long-term one. */
  value(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2), 8) >> 2;
  }

  setEntry(index: i32, kind: EntryKind, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), (value << 2) | kind, 8);
  }
}
export const LIST_STRUCTURE_BYTES = 8 + 4 * MAX_LIST_ENTRIES;

/** One of the two lists of ref_pic_lists (7.3.9), before its entries are matched with pictures. */
@unmanaged
export class ListSyntax {
  /** rpl_idx, or -1 for a structure coded in the header. */
  index: i32;
  /** Bit i: entry i is long-term and has a delta_poc_msb_cycle_lt. */
  msbPresent: i32;

  get structure(): ListStructure {
    return changetype<ListStructure>(changetype<usize>(this) + 8);
  }

  /** DeltaPocMsbCycleLt. */
  msbCycle(entry: i32): i32 {
    return load<i32>(changetype<usize>(this) + (entry << 2), 8 + LIST_STRUCTURE_BYTES);
  }

  setMsbCycle(entry: i32, cycle: i32): void {
    store<i32>(changetype<usize>(this) + (entry << 2), cycle, 8 + LIST_STRUCTURE_BYTES);
  }
}
export const LIST_SYNTAX_BYTES = 8 + LIST_STRUCTURE_BYTES + 4 * MAX_LIST_ENTRIES;

export const MAX_ACTIVE_REFERENCES = 15;

/** A picture's planes. Strides are in bytes; there is no margin around the samples. */
@unmanaged
export class Planes {
  y: usize;
  cb: usize;
  cr: usize;
  lumaStride: i32;
  chromaStride: i32;
  width: i32;
  height: i32;

  plane(cIdx: i32): usize {
    return load<usize>(changetype<usize>(this) + (cIdx << 2));
  }
}

/** An active entry of a reference picture list. It always has samples: a missing picture gets a stand-in. */
@unmanaged
export class Reference extends Planes {
  poc: i32;
  /** RefPicScale: 1 << 14 at equal size. */
  scaleX: i32;
  scaleY: i32;
  /** The offsets of the picture's scaling window, in luma samples. */
  scalingLeft: i32;
  scalingTop: i32;
  /** Names the picture, the same in every slice of the current one. Never 0. */
  id: u8;
  isLongTerm: bool;
  /** RprConstraintsActiveFlag. */
  isScaled: bool;
}
