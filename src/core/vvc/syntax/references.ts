// Reference picture lists: as they are coded, and once their entries are matched with pictures.

import { MAX_LAYERS } from "../../abi/limits";

export const MAX_LIST_ENTRIES = 29;

export const enum EntryKind {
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
    return load<i32>(changetype<usize>(this) + (index << 2), ENTRIES) & 3;
  }

  /** DeltaPocValSt of a short-term entry; the POC's low bits for a long-term one. */
  value(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2), ENTRIES) >> 2;
  }

  setEntry(index: i32, kind: EntryKind, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), (value << 2) | kind, ENTRIES);
  }
}
const ENTRIES = i32(offsetof<ListStructure>() + 3) & ~3;
export const LIST_STRUCTURE_BYTES = ENTRIES + 4 * MAX_LIST_ENTRIES;

/** One of the two lists of ref_pic_lists (7.3.9), before its entries are matched with pictures. */
@unmanaged
export class ListSyntax {
  /** rpl_idx, or -1 for a structure coded in the header. */
  index: i32;
  /** Bit i: entry i is long-term and has a delta_poc_msb_cycle_lt. */
  msbPresent: i32;

  get structure(): ListStructure {
    return changetype<ListStructure>(changetype<usize>(this) + STRUCTURE);
  }

  /** DeltaPocMsbCycleLt. */
  msbCycle(entry: i32): i32 {
    return load<i32>(changetype<usize>(this) + (entry << 2), MSB_CYCLES);
  }

  setMsbCycle(entry: i32, cycle: i32): void {
    store<i32>(changetype<usize>(this) + (entry << 2), cycle, MSB_CYCLES);
  }
}
const STRUCTURE = i32(offsetof<ListSyntax>());
const MSB_CYCLES = STRUCTURE + LIST_STRUCTURE_BYTES;
export const LIST_SYNTAX_BYTES = MSB_CYCLES + 4 * MAX_LIST_ENTRIES;

export const MAX_ACTIVE_REFERENCES = 15;
/** What a table by refIdx has for each list: the next power of two. */
export const LIST_SLOTS = 16;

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

  /** @inline */
  stride(cIdx: i32): usize {
    return usize(cIdx === 0 ? this.lumaStride : this.chromaStride);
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

/** An id names a reference picture throughout the current one, whatever slice or list has it. */
export const MAX_REFERENCE_IDS = 64;

/** Rounded up so that finding one takes a shift. */
export const REFERENCE_BYTES = i32(offsetof<Reference>() + 63) & ~63;

/** The ids from 1 to this stand for the current picture's reference layers. */
export const LAYER_IDS: i32 = LAYERS ? MAX_LAYERS - 1 : 0;

/** Whether two ids are of pictures with one order count, as those of all other layers are. */
/** @inline */
export function isOfSameMoment(a: i32, b: i32): bool {
  return a === b || (LAYERS && max(u32(a - 1), u32(b - 1)) < u32(LAYER_IDS));
}
