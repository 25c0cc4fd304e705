// The picture parameter set (7.3.2.5), with the tile and slice layout that follows from it (6.5.1).

import { MAX_SUBPICTURES } from "./sps";

export const MAX_TILES_ACROSS = 512;
export const MAX_SLICES = 1000;

/** The deblocking controls of a PPS, picture header or slice header. Offsets are doubled already. */
@unmanaged
export class DeblockingControls {
  disabled: bool;

  betaOffset(component: i32): i32 {
    return load<i8>(changetype<usize>(this) + (component << 1), 2);
  }

  tcOffset(component: i32): i32 {
    return load<i8>(changetype<usize>(this) + (component << 1), 3);
  }

  setOffsets(component: i32, beta: i32, tc: i32): void {
    store<i8>(changetype<usize>(this) + (component << 1), beta, 2);
    store<i8>(changetype<usize>(this) + (component << 1), tc, 3);
  }
}
export const DEBLOCKING_CONTROLS_BYTES = 8;

/** A rectangular slice, in CTUs: whole tiles, or whole CTU rows of one tile. */
@unmanaged
export class SliceArea {
  x: u16;
  y: u16;
  width: u16;
  height: u16;
}

// The tables that follow a Pps's fields in memory.
const DEBLOCKING = 160;
const CHROMA_QP_OFFSET_LISTS = DEBLOCKING + DEBLOCKING_CONTROLS_BYTES;
const TILE_COLUMNS = CHROMA_QP_OFFSET_LISTS + 6 * 4;
const TILE_ROWS = TILE_COLUMNS + 2 * (MAX_TILES_ACROSS + 4);
const SUBPICTURE_IDS = TILE_ROWS + 2 * (MAX_TILES_ACROSS + 4);
const SLICES = SUBPICTURE_IDS + 2 * MAX_SUBPICTURES;
export const PPS_BYTES = SLICES + 8 * MAX_SLICES;

@unmanaged
export class Pps {
  id: i32;
  width: i32;
  height: i32;
  widthInCtbs: i32;
  heightInCtbs: i32;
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

  tileColumnCount: i32;
  tileRowCount: i32;
  sliceCount: i32;
  defaultActiveCount0: i32;
  defaultActiveCount1: i32;
  initQp: i32;
  cbQpOffset: i32;
  crQpOffset: i32;
  jointQpOffset: i32;
  chromaQpOffsetListLength: i32;

  mixedNalTypes: bool;
  outputFlagPresent: bool;
  noPicturePartition: bool;
  loopFilterAcrossTiles: bool;
  loopFilterAcrossSlices: bool;
  rectangularSlices: bool;
  cabacInitPresent: bool;
  rpl1IndexPresent: bool;
  weightedPred: bool;
  weightedBipred: bool;
  cuQpDeltaEnabled: bool;
  chromaToolOffsetsPresent: bool;
  sliceChromaQpOffsetsPresent: bool;
  deblockingOverrideEnabled: bool;
  deblockingInPh: bool;
  rplInPh: bool;
  saoInPh: bool;
  alfInPh: bool;
  weightsInPh: bool;
  qpDeltaInPh: bool;
  pictureHeaderExtensionPresent: bool;
  sliceHeaderExtensionPresent: bool;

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
    return changetype<SliceArea>(changetype<usize>(this) + SLICES + (index << 3));
  }
}
