// The sequence parameter set (7.3.2.4). Fields take the standard's names without prefix and "_flag".
import { Sequence } from "../../abi/picture";

export const MAX_SUBPICTURES = 600;
export const MAX_LIST_ENTRIES = 29;
export const MAX_SPS_LISTS = 64;
/** Room for QPs from -QpBdOffset, at any legal bit depth, to 63. */
const CHROMA_QP_TABLE_BYTES = 112;
const CHROMA_QP_TABLE_ZERO = 48;

/** How far one kind of coding tree may split. Sizes are in luma samples. */
@unmanaged
export class SplitLimits {
  minQtLog2: i32;
  maxMttDepth: i32;
  maxBtLog2: i32;
  maxTtLog2: i32;
}

export enum TreeKind {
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
    return load<i32>(changetype<usize>(this) + (index << 2), 8);
  }

  row(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2), 20);
  }

  setPosition(isRow: bool, index: i32, position: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2) + (isRow ? 20 : 8), position);
  }
}
export const VIRTUAL_BOUNDARIES_BYTES = 32;

/** A subpicture's place, in CTUs. */
@unmanaged
export class Subpicture {
  x: u16;
  y: u16;
  width: u16;
  height: u16;
  id: u16;
  treatedAsPicture: bool;
  loopFilterAcross: bool;
}

export enum EntryKind {
  ShortTerm,
  LongTerm,
  InterLayer,
}

/** One ref_pic_list_struct (7.3.10). */
@unmanaged
export class ListStructure {
  entryCount: i32;
  ltrpInHeader: bool;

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

// The tables that follow an Sps's fields in memory.
const SEQUENCE = (offsetof<Sps>() + 3) & ~3;
const SPLIT_LIMITS = SEQUENCE + offsetof<Sequence>();
const VIRTUAL_BOUNDARIES = SPLIT_LIMITS + 3 * 16;
const LADF_INTERVALS = VIRTUAL_BOUNDARIES + VIRTUAL_BOUNDARIES_BYTES;
const CHROMA_QP_TABLES = LADF_INTERVALS + 5 * 8;
const SUBPICTURES = CHROMA_QP_TABLES + 3 * CHROMA_QP_TABLE_BYTES;
const LISTS = SUBPICTURES + MAX_SUBPICTURES * 12;
export const SPS_BYTES = LISTS + 2 * MAX_SPS_LISTS * LIST_STRUCTURE_BYTES;

@unmanaged
export class Sps {
  id: i32;
  vpsId: i32;
  maxSublayers: i32;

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

  ctbLog2: i32;
  minCbLog2: i32;
  maxTbLog2: i32;
  maxTsLog2: i32;
  /** QpPrimeTsMin. */
  minTsQp: i32;
  parallelMergeLog2: i32;
  maxMergeCandidates: i32;
  maxGpmCandidates: i32;
  maxAffineCandidates: i32;
  maxIbcCandidates: i32;
  /** 0 when luma-adaptive deblocking is off. */
  ladfIntervalCount: i32;

  subpictureCount: i32;
  subpictureIdBits: i32;
  pocLsbBits: i32;
  /** 0 when picture headers carry no POC MSB cycle. */
  pocMsbCycleBits: i32;
  extraPictureHeaderBits: i32;
  extraSliceHeaderBits: i32;
  listCount0: i32;
  listCount1: i32;
  maxDecPicBuffering: i32;
  maxNumReorder: i32;
  maxLatencyIncreasePlus1: i32;

  fieldSequence: bool;

  refPicResamplingEnabled: bool;
  subpictureInfoPresent: bool;
  subpictureIdsExplicit: bool;
  entropyCodingSyncEnabled: bool;
  entryPointOffsetsPresent: bool;
  partitionOverrideEnabled: bool;
  dualTreeIntra: bool;
  transformSkipEnabled: bool;
  bdpcmEnabled: bool;
  mtsEnabled: bool;
  explicitMtsIntraEnabled: bool;
  explicitMtsInterEnabled: bool;
  lfnstEnabled: bool;
  jointCbcrEnabled: bool;
  saoEnabled: bool;
  alfEnabled: bool;
  ccalfEnabled: bool;
  lmcsEnabled: bool;
  weightedPred: bool;
  weightedBipred: bool;
  longTermRefPics: bool;
  interLayerPredictionEnabled: bool;
  idrRplPresent: bool;
  temporalMvpEnabled: bool;
  sbtmvpEnabled: bool;
  amvrEnabled: bool;
  bdofEnabled: bool;
  bdofControlInPh: bool;
  smvdEnabled: bool;
  dmvrEnabled: bool;
  dmvrControlInPh: bool;
  mmvdEnabled: bool;
  mmvdFullpelOnlyEnabled: bool;
  sbtEnabled: bool;
  affineEnabled: bool;
  sixParameterAffineEnabled: bool;
  affineAmvrEnabled: bool;
  profEnabled: bool;
  profControlInPh: bool;
  bcwEnabled: bool;
  ciipEnabled: bool;
  gpmEnabled: bool;
  ispEnabled: bool;
  mrlEnabled: bool;
  mipEnabled: bool;
  cclmEnabled: bool;
  chromaHorizontalCollocated: bool;
  chromaVerticalCollocated: bool;
  paletteEnabled: bool;
  actEnabled: bool;
  ibcEnabled: bool;
  explicitScalingListEnabled: bool;
  scalingMatrixForLfnstDisabled: bool;
  scalingMatrixForAlternativeColourSpaceDisabled: bool;
  scalingMatrixDesignatedColourSpace: bool;
  depQuantEnabled: bool;
  signDataHidingEnabled: bool;
  virtualBoundariesEnabled: bool;
  virtualBoundariesPresent: bool;

  /** What describes the stream and does not steer its decoding is read straight into this. */
  get sequence(): Sequence {
    return changetype<Sequence>(changetype<usize>(this) + SEQUENCE);
  }

  splitLimits(kind: TreeKind): SplitLimits {
    return changetype<SplitLimits>(changetype<usize>(this) + SPLIT_LIMITS + (kind << 4));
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
    return changetype<Subpicture>(changetype<usize>(this) + SUBPICTURES + index * 12);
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
