// The record of one CTU: what the parser hands to reconstruction and the loop filters.
//
// It is a CtuRecord, the loop filters' part, then a list of the coding units in decoding order, each followed by its own
// motion, transform units and coefficients. Positions and sizes are in luma samples of the picture, in every tree.

import { ScheduledCtu } from "../../base/schedule/batch";
import { MOTION_BYTES, Motion } from "../motion/motion";
import { SliceHeader } from "./slice-header";

export const enum PredMode {
  Inter,
  Intra,
  Ibc,
  Palette,
}

/** Which components a unit covers. A unit of a single tree has both bits, except in 4:0:0. */
export const enum Components {
  Luma = 1,
  Chroma = 2,
  Both = 3,
}

export const enum IntraMode {
  Planar = 0,
  Dc = 1,
  Horizontal = 18,
  Vertical = 50,
  CclmLeftTop = 81,
  CclmLeft = 82,
  CclmTop = 83,
}

export const enum IspSplit {
  None,
  Horizontal,
  Vertical,
}

export const enum CuFlag {
  Skip = 1 << 0,
  Merge = 1 << 1,
  /** Has a 4x4 motion field and an AffineGradient for each list. */
  Affine = 1 << 2,
  /** Subblock temporal merge: has an 8x8 motion field. */
  SbTmvp = 1 << 3,
  /** Predicts from `motion` and `secondMotion`, one list each. Its 4x4 field is only for storage and deblocking. */
  Gpm = 1 << 4,
  Ciip = 1 << 5,
  /** hpelIfIdx: the alternative half-sample filter. */
  Sif = 1 << 6,
  /** dmvrFlag and bdofFlag of 8.5.1 and 8.5.6.1, with every condition applied that needs no samples. */
  Dmvr = 1 << 7,
  Bdof = 1 << 8,
  Mip = 1 << 9,
  MipTransposed = 1 << 10,
  /** A 4:4:4 single-tree unit whose chroma follows its MIP luma. */
  MipChroma = 1 << 11,
  /** BDPCM runs in the direction of the intra mode, Horizontal or Vertical. */
  BdpcmLuma = 1 << 12,
  BdpcmChroma = 1 << 13,
  Act = 1 << 14,
  /** An affine unit with three control points. */
  SixParameter = 1 << 15,
  /** Has one transform unit: its coded part. */
  Sbt = 1 << 16,
  SbtHorizontal = 1 << 17,
  /** cu_sbt_pos_flag. */
  SbtSecond = 1 << 18,
}

/** How one list's affine motion changes per luma sample, in 1/2048 samples (8.5.5.9). */
@unmanaged
export class AffineGradient {
  /** dHorX and dVerX: the change of the vector's x and y along a row. */
  xPerColumn: i32;
  yPerColumn: i32;
  /** dHorY and dVerY: their change down a column. */
  xPerRow: i32;
  yPerRow: i32;
  /** cbProfFlagLX, with every condition applied. */
  prof: bool;
}
export const AFFINE_GRADIENT_BYTES = i32(offsetof<AffineGradient>() + 7) & ~7;

/** One component of a transform unit. Its fields mean something only when the unit says that it is coded. */
@unmanaged
export class TransformBlock {
  /** `count` entries of four bytes: x (u8), y (u8), TransCoeffLevel (i16, never 0). In no particular order. */
  coefficients: usize;
  count: u16;
  /** The largest x and y among them. */
  maxX: u8;
  maxY: u8;
}

@unmanaged
export class TransformUnit {
  x: u16;
  y: u16;
  log2Width: u8;
  log2Height: u8;
  /** Intra subpartitions are luma only; the chroma of such a coding unit comes last, as a unit of its own. */
  components: u8;
  /** Bit c: tu_y_coded_flag, tu_cb_coded_flag, tu_cr_coded_flag. */
  coded: u8;
  /** Bit c: transform_skip_flag, coded or inferred. */
  transformSkip: u8;
  /** TuCResMode. The one coded block is Cb's in modes 1 and 2, and Cr's in mode 3. */
  jointMode: u8;
  /**
   * Availability (6.4.4). The row above is available from x up to `aboveEnd`, and not at all when that is 0; likewise
   * the column to the left, from y down to `leftEnd`. The corner is available when both are. Both stop at the picture.
   */
  aboveEnd: u16;
  leftEnd: u16;

  /** @inline */
  block(cIdx: i32): TransformBlock {
    return changetype<TransformBlock>(changetype<usize>(this) + BLOCKS + cIdx * i32(offsetof<TransformBlock>()));
  }

  /** A coding unit's transform units lie side by side. */
  /** @inline */
  get next(): TransformUnit {
    return changetype<TransformUnit>(changetype<usize>(this) + TRANSFORM_UNIT_BYTES);
  }
}
const BLOCKS = i32(offsetof<TransformUnit>() + 3) & ~3;
export const TRANSFORM_UNIT_BYTES = BLOCKS + 3 * i32(offsetof<TransformBlock>());

export const CODING_UNIT_BYTES = i32(offsetof<CodingUnit>() + 63) & ~63;

@unmanaged
export class CodingUnit {
  /** The motion of a unit without a field; for IBC, l0 is the block vector. Read it through `motion`. */
  l0: i64;
  l1: i64;
  x: u16;
  y: u16;
  log2Width: u8;
  log2Height: u8;
  components: u8;
  predMode: u8;
  flags: i32;
  /** The next coding unit of the CTU, or the record's `end`. */
  next: CodingUnit;
  units: TransformUnit;
  /**
   * The motion field, row by row. For a palette unit, its finished samples instead: a block of u16 for each of its
   * components, one after the other.
   */
  field: usize;
  /** As in TransformUnit. */
  aboveEnd: u16;
  leftEnd: u16;
  /** 0 for a unit with no transform tree; its transform blocks are then uncoded tiles of the largest size. */
  unitCount: u8;
  /** IntraPredModeY before wide-angle mapping, or intra_mip_mode. */
  lumaMode: u8;
  /** IntraPredModeC before wide-angle mapping, after the 4:2:2 mapping; intra_mip_mode under MipChroma. */
  chromaMode: u8;
  /** The luma mode that picks the LFNST set of a CCLM block: that of the centre luma block, Planar for MIP. */
  centreLumaMode: u8;
  /** IntraLumaRefLineIdx: 0, 1 or 2 lines further out. */
  refLine: u8;
  ispSplit: u8;
  lfnstIdx: u8;
  mtsIdx: u8;
  /** merge_gpm_partition_idx. */
  gpmPartition: u8;
  /** The weight of intra prediction in CIIP, 1 to 3 quarters. */
  ciipWeight: u8;
  /** QpY, then Qp'Cb, Qp'Cr and Qp'CbCr less QpBdOffset; before ACT offsets and the transform-skip floor. */
  qpY: i8;
  qpCb: i8;
  qpCr: i8;
  qpJoint: i8;
  qtDepth: u8;
  /** Of an affine unit: each subblock's motion is known to be within half a sample of its neighbours'. */
  hasSmoothField: bool;

  /** @inline */
  has(flags: i32): bool {
    return (this.flags & flags) !== 0;
  }

  /** @inline */
  get width(): i32 {
    return 1 << i32(this.log2Width);
  }

  /** @inline */
  get height(): i32 {
    return 1 << i32(this.log2Height);
  }

  /** @inline */
  get motion(): Motion {
    return changetype<Motion>(this);
  }

  /** The second partition of a GPM unit. */
  /** @inline */
  get secondMotion(): Motion {
    return changetype<Motion>(changetype<usize>(this) + CODING_UNIT_BYTES);
  }

  /** @inline */
  gradient(list: i32): AffineGradient {
    return changetype<AffineGradient>(changetype<usize>(this) + CODING_UNIT_BYTES + list * AFFINE_GRADIENT_BYTES);
  }

  /** The stored motion of an inter or IBC unit, `dx` and `dy` luma samples from its top-left corner. */
  /** @inline */
  motionAt(dx: i32, dy: i32): Motion {
    if (!this.field) return this.motion;
    const log2CellSize = this.has(CuFlag.SbTmvp) ? 3 : 2;
    const cell = ((dy >> log2CellSize) << (i32(this.log2Width) - log2CellSize)) + (dx >> log2CellSize);
    return changetype<Motion>(this.field + cell * MOTION_BYTES);
  }
}

export const CTU_BYTES = i32(offsetof<CtuRecord>() + 15) & ~15;

@unmanaged
export class CtuRecord extends ScheduledCtu {
  /** The header of its slice, which may no longer be the one that its thread is parsing. */
  sh: SliceHeader;
  x: i32;
  y: i32;
  /** The part inside the picture. */
  width: i32;
  height: i32;
  first: CodingUnit;
  end: CodingUnit;
  tileIndex: i32;
  /** Whether that neighbouring CTU is in the same slice and tile. The one above-left is when both of these are. */
  hasLeft: bool;
  hasAbove: bool;
  /** Whether any coding unit is intra, CIIP, IBC or palette. */
  hasIntra: bool;

  /** The loop filters' part of the record, which they lay out themselves. Aligned to 16 bytes. */
  /** @inline */
  get filters(): usize {
    return changetype<usize>(this) + CTU_BYTES;
  }
}
