// The picture header (7.3.2.8) and the slice header (7.3.7).

import { DEBLOCKING_CONTROLS_BYTES, DeblockingControls } from "./pps";
import {
  LIST_STRUCTURE_BYTES,
  ListStructure,
  MAX_LIST_ENTRIES,
  SplitLimits,
  TreeKind,
  VIRTUAL_BOUNDARIES_BYTES,
  VirtualBoundaries,
} from "./sps";

export const MAX_ACTIVE_REFERENCES = 15;

export enum SliceType {
  B,
  P,
  I,
}

/** Which adaptive loop filters are on, and the APSs that hold them. */
@unmanaged
export class AlfControls {
  lumaEnabled: bool;
  cbEnabled: bool;
  crEnabled: bool;
  crossCbEnabled: bool;
  crossCrEnabled: bool;
  chromaApsId: u8;
  crossCbApsId: u8;
  crossCrApsId: u8;
  lumaApsCount: i32;
  /** Three bits each. */
  lumaApsIds: i32;

  lumaApsId(index: i32): i32 {
    return (this.lumaApsIds >> (3 * index)) & 7;
  }
}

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
const LIST_SYNTAX_BYTES = 8 + LIST_STRUCTURE_BYTES + 4 * MAX_LIST_ENTRIES;

/** The explicit weights of one reference index; the defaults where none are coded. */
@unmanaged
export class Weights {
  lumaWeighted: bool;
  chromaWeighted: bool;

  weight(component: i32): i32 {
    return load<i16>(changetype<usize>(this) + (component << 2), 4);
  }

  /** As coded: not yet shifted up by bitDepth - 8. */
  offset(component: i32): i32 {
    return load<i16>(changetype<usize>(this) + (component << 2), 6);
  }

  set(component: i32, weight: i32, offset: i32): void {
    store<i16>(changetype<usize>(this) + (component << 2), weight, 4);
    store<i16>(changetype<usize>(this) + (component << 2), offset, 6);
  }
}

// The tables that follow the fields of Controls in memory.
const DEBLOCKING = 16;
const ALF = DEBLOCKING + DEBLOCKING_CONTROLS_BYTES;
const LISTS = ALF + 16;
const WEIGHTS = LISTS + 2 * LIST_SYNTAX_BYTES;
export const CONTROLS_BYTES = WEIGHTS + 2 * 16 * 16;

/** What the PPS lets either header carry. A slice starts from a copy of the picture's, and so holds those in force. */
@unmanaged
export class Controls {
  qpDelta: i32;
  lumaWeightLog2: i32;
  chromaWeightLog2: i32;
  saoLuma: bool;
  saoChroma: bool;

  get deblocking(): DeblockingControls {
    return changetype<DeblockingControls>(changetype<usize>(this) + DEBLOCKING);
  }

  get alf(): AlfControls {
    return changetype<AlfControls>(changetype<usize>(this) + ALF);
  }

  list(list: i32): ListSyntax {
    return changetype<ListSyntax>(changetype<usize>(this) + LISTS + list * LIST_SYNTAX_BYTES);
  }

  weights(list: i32, refIdx: i32): Weights {
    return changetype<Weights>(changetype<usize>(this) + WEIGHTS + (list << 8) + (refIdx << 4));
  }
}

const SPLIT_LIMITS = 96;
const VIRTUAL_BOUNDARIES = SPLIT_LIMITS + 3 * 16;
const PICTURE_CONTROLS = VIRTUAL_BOUNDARIES + VIRTUAL_BOUNDARIES_BYTES;
export const PICTURE_HEADER_BYTES = PICTURE_CONTROLS + CONTROLS_BYTES;

@unmanaged
export class PictureHeader {
  ppsId: i32;
  pocLsb: i32;
  /** -1 when absent. */
  pocMsbCycle: i32;
  recoveryPocCount: i32;
  lmcsApsId: i32;
  scalingListApsId: i32;
  qpSubdivIntra: i32;
  qpSubdivInter: i32;
  chromaOffsetSubdivIntra: i32;
  chromaOffsetSubdivInter: i32;
  collocatedRefIdx: i32;
  maxSubblockCandidates: i32;

  gdrOrIrap: bool;
  gdr: bool;
  nonReference: bool;
  interSliceAllowed: bool;
  intraSliceAllowed: bool;
  lmcsEnabled: bool;
  chromaResidualScale: bool;
  explicitScalingListEnabled: bool;
  output: bool;
  temporalMvpEnabled: bool;
  collocatedFromL0: bool;
  mmvdFullpelOnly: bool;
  mvdL1Zero: bool;
  bdofDisabled: bool;
  dmvrDisabled: bool;
  profDisabled: bool;
  jointCbcrSign: bool;

  splitLimits(kind: TreeKind): SplitLimits {
    return changetype<SplitLimits>(changetype<usize>(this) + SPLIT_LIMITS + (kind << 4));
  }

  /** Those in force, whether the SPS or this header coded them. */
  get virtualBoundaries(): VirtualBoundaries {
    return changetype<VirtualBoundaries>(changetype<usize>(this) + VIRTUAL_BOUNDARIES);
  }

  get controls(): Controls {
    return changetype<Controls>(changetype<usize>(this) + PICTURE_CONTROLS);
  }
}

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

  plane(component: i32): usize {
    return load<usize>(changetype<usize>(this) + (component << 2));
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

const SLICE_CONTROLS = 128;
const REFERENCES = SLICE_CONTROLS + CONTROLS_BYTES;
export const SLICE_HEADER_BYTES = REFERENCES + 2 * 16 * 64;

@unmanaged
export class SliceHeader {
  type: SliceType;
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
  activeCount0: i32;
  activeCount1: i32;
  collocatedRefIdx: i32;
  /** RefIdxSymL0 and RefIdxSymL1; -1 when symmetric MVD has no pair. */
  symmetricRefIdx0: i32;
  symmetricRefIdx1: i32;
  qp: i32;
  /** The PPS's offsets plus the slice's. */
  cbQpOffset: i32;
  crQpOffset: i32;
  jointQpOffset: i32;
  entryPointCount: i32;
  /** Where the entry point offsets lie in the header, in bits, and the length of each. */
  entryPointPosition: i32;
  entryPointBits: i32;

  noOutputOfPriorPictures: bool;
  lmcsUsed: bool;
  explicitScalingListUsed: bool;
  cabacInit: bool;
  collocatedFromL0: bool;
  /** NoBackwardPredFlag: no reference follows the picture in output order. */
  noBackwardPrediction: bool;
  /** Explicit weighted prediction is on for this slice's type. */
  weighted: bool;
  cuChromaQpOffsetEnabled: bool;
  depQuantUsed: bool;
  signDataHidingUsed: bool;
  tsResidualCodingDisabled: bool;

  get controls(): Controls {
    return changetype<Controls>(changetype<usize>(this) + SLICE_CONTROLS);
  }

  activeCount(list: i32): i32 {
    return list ? this.activeCount1 : this.activeCount0;
  }

  reference(list: i32, refIdx: i32): Reference {
    return changetype<Reference>(changetype<usize>(this) + REFERENCES + (list << 10) + (refIdx << 6));
  }
}
