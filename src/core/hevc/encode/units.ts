// What the search decides for a coding unit, and all that writing it needs.
//
// A unit is one run of bytes: this header, then the levels of its coded transform blocks. A CTU's record is its units
// in decoding order. The transform tree is at most one level deep.

import { BLOCK_SAMPLES } from "../../encode/block";
import { Motion } from "../motion/motion";
import { BlockFlags } from "../syntax/record";
import { LEVELS_HEADER_BYTES, Levels } from "./transform-block";

export const enum Mode {
  Skip,
  Inter,
  Intra,
}

/** PartMode */
export const enum Shape {
  Whole,
  /** PART_2NxN */
  Stacked,
  /** PART_Nx2N */
  SideBySide,
  /** PART_NxN, for intra units of 8x8. */
  Quarters,
}

export const LOG2_MIN_UNIT: i32 = 3;
export const LOG2_MAX_TRANSFORM: i32 = 5;
export const PROBABLE_MODES: i32 = 3;
export const NOT_MERGED: i32 = -1;
/** intra_chroma_pred_mode that takes the luma mode. */
export const DERIVED_CHROMA: i32 = 4;

@unmanaged
export class PredictionUnit extends Motion {
  mvdL0: i32;
  mvdL1: i32;
  mergeIdx: i32;
  mvp_l0_flag: u8;
  mvp_l1_flag: u8;
}

export const PREDICTION_UNIT_BYTES: usize = (offsetof<PredictionUnit>() + 15) & ~15;
const PREDICTIONS: usize = (offsetof<CodingUnit>() + 15) & ~15;
const BLOCK_OFFSETS: usize = PREDICTIONS + 2 * PREDICTION_UNIT_BYTES;
const BLOCKS_PER_UNIT: i32 = 12;
const UNIT_HEADER_BYTES: i32 = (i32(BLOCK_OFFSETS) + 2 * BLOCKS_PER_UNIT + 15) & ~15;

@unmanaged
export class CodingUnit {
  /** In luma samples from the CTU's corner. */
  x: i32;
  y: i32;
  log2Size: i32;
  bytes: i32;
  /** IntraPredModeY of each part, a byte each. */
  lumaModes: i32;
  /** The `lumaModeCode` of each part, a byte each. */
  lumaModeCodes: i32;
  /** The blocks that have levels: see `isCoded`. An unsplit tree, and 4x4 chroma, have only part 0. */
  coded: u16;
  mode: u8;
  shape: u8;
  /** ctxInc of cu_skip_flag. */
  skipContext: u8;
  intra_chroma_pred_mode: u8;
  /** The transform tree has four leaves. */
  isSplit: bool;

  /** @inline */
  get size(): i32 {
    return 1 << this.log2Size;
  }

  /** @inline */
  get blockFlags(): i32 {
    return this.mode === Mode.Intra ? BlockFlags.Intra : this.mode === Mode.Skip ? BlockFlags.Skipped : 0;
  }

  /** It has no motion and no residual. */
  get isStill(): bool {
    return this.mode !== Mode.Intra && this.coded === 0 && (this.prediction(0).mvL0 | this.prediction(0).mvL1) === 0;
  }

  /** @inline */
  get next(): CodingUnit {
    return changetype<CodingUnit>(changetype<usize>(this) + usize(this.bytes));
  }

  /** @inline */
  prediction(partIdx: i32): PredictionUnit {
    return changetype<PredictionUnit>(changetype<usize>(this) + PREDICTIONS + usize(partIdx) * PREDICTION_UNIT_BYTES);
  }

  /** @inline */
  get parts(): i32 {
    return this.shape === Shape.Quarters ? 4 : this.shape === Shape.Whole ? 1 : 2;
  }

  /** The size of each prediction block, and where one of them lies in the CTU. */
  /** @inline */
  get partWidth(): i32 {
    return this.size >> (i32(this.shape) >> 1);
  }

  /** @inline */
  get partHeight(): i32 {
    return this.size >> (i32(this.shape) & 1);
  }

  /** @inline */
  partX(part: i32): i32 {
    return this.x + (part & 1) * (this.size - this.partWidth);
  }

  /** @inline */
  partY(part: i32): i32 {
    return this.y + (this.shape === Shape.Quarters ? part >> 1 : part) * (this.size - this.partHeight);
  }

  /** @inline */
  lumaMode(part: i32): i32 {
    return (this.lumaModes >> (part << 3)) & 255;
  }

  /** The mode's place among all modes, with the `PROBABLE_MODES` of candModeList first. */
  /** @inline */
  lumaModeCode(part: i32): i32 {
    return (this.lumaModeCodes >> (part << 3)) & 255;
  }

  /** @inline */
  isCoded(cIdx: i32, part: i32): bool {
    return ((i32(this.coded) >> (4 * cIdx + part)) & 1) !== 0;
  }

  /** @inline */
  hasResidual(cIdx: i32): bool {
    return ((i32(this.coded) >> (4 * cIdx)) & 15) !== 0;
  }

  /** Whether a component's transform tree has four leaves. Chroma is never cut below 4x4. */
  /** @inline */
  splits(cIdx: i32): bool {
    return this.isSplit && (cIdx === 0 || this.log2Size > 3);
  }

  /** @inline */
  levels(cIdx: i32, part: i32): Levels {
    const offset = load<u16>(changetype<usize>(this) + usize((4 * cIdx + part) << 1), BLOCK_OFFSETS);
    return changetype<Levels>(changetype<usize>(this) + usize(offset));
  }

  /** Where the next block's levels go. They count once they are kept. */
  /** @inline */
  get spareLevels(): Levels {
    return changetype<Levels>(this.next);
  }

  /** @inline */
  setLevels(cIdx: i32, part: i32, levels: Levels): void {
    const offset = changetype<usize>(levels) - changetype<usize>(this);
    store<u16>(changetype<usize>(this) + usize((4 * cIdx + part) << 1), u16(offset), BLOCK_OFFSETS);
  }

  keepLevels(cIdx: i32, part: i32): void {
    this.setLevels(cIdx, part, this.spareLevels);
    this.coded |= u16(i32(1) << (4 * cIdx + part));
    this.bytes = i32(this.spareLevels.end - changetype<usize>(this));
  }

  dropResidual(): void {
    this.coded = 0;
    this.bytes = UNIT_HEADER_BYTES;
  }
}

/** A unit below 64x64 may hold the levels of two transform trees, of which only the second counts. */
const LEVEL_HEADERS_BYTES: i32 = 16 * i32(LEVELS_HEADER_BYTES);
export const MAX_UNIT_BYTES: i32 = UNIT_HEADER_BYTES + LEVEL_HEADERS_BYTES + 2 * BLOCK_SAMPLES;
export const MAX_CTU_BYTES: i32 = 64 * (UNIT_HEADER_BYTES + LEVEL_HEADERS_BYTES) + 4 * BLOCK_SAMPLES;
