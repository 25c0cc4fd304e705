// A CTU's edges of one direction (8.8.3.3 to 8.8.3.5), as lists of segments for the kernels.
//
// Blocks come in decoding order, so the one beside an edge is always the last one seen in that row or column, and a
// line of EdgeSides is all the map that is needed. Within a direction, `across` and `along` stand for x and y.

import {
  CHROMA_SEGMENT_BYTES,
  ChromaSegment,
  EdgePass,
  LUMA_SEGMENT_BYTES,
  LumaSegment,
} from "../kernels/deblock-segments";
import { MOTION_BYTES } from "../motion/motion";
import { CodingUnit, CuFlag } from "../syntax/record";
import { EDGE_SIDE_BYTES, EdgeSide, HeldEdges } from "./line-buffers";
import { BlockFlag, blockStrength, lumaReach, motionDiffers, REACH_SHIFT, RuleMaker } from "./strength";

/** A CTU's own, and those that the CTU before it held back. */
const MOST_LUMA_SEGMENTS: usize = 32 * (32 + 2);
const MOST_CHROMA_SEGMENTS: usize = 16 * (32 + 2);

const SHORT_LIST: usize = (offsetof<Edges>() + 15) & ~15;
const LONG_LIST: usize = SHORT_LIST + MOST_LUMA_SEGMENTS * LUMA_SEGMENT_BYTES;
const CHROMA_LIST: usize = LONG_LIST + MOST_LUMA_SEGMENTS * LUMA_SEGMENT_BYTES;
export const EDGES_BYTES: usize = CHROMA_LIST + MOST_CHROMA_SEGMENTS * CHROMA_SEGMENT_BYTES;

const NO_MOTION: usize = memory.data(MOTION_BYTES, 16);
/** Set in a rule with a length above 3. */
const LONG_SIDES: u32 = 0x08000800;

/** @inline */
function log2CellSizeOf(cu: CodingUnit): i32 {
  return cu.has(CuFlag.SbTmvp) ? 3 : 2;
}

@unmanaged
export class Edges extends EdgePass {
  rules: RuleMaker;
  log2CtbSize: i32;
  /** The line of EdgeSides. */
  sides: usize;
  /** Bit n: the edge 4 * n samples into the CTU is not filtered. */
  closed: u32;
  /** Segments from this position along an edge are held back. */
  holdFrom: i32;
  held: HeldEdges;

  // The planes, and the bytes from a sample to the next in each direction.
  luma: usize;
  lumaAcross: usize;
  lumaAlong: usize;
  cb: usize;
  chromaAcross: usize;
  chromaAlong: usize;
  chromaShiftAcross: i32;

  /** The luma rule made last, and what it was made from. */
  lastKey: u64;
  lastRule: u32;

  shortEnd: usize;
  longEnd: usize;
  chromaEnd: usize;

  get shortList(): usize {
    return changetype<usize>(this) + SHORT_LIST;
  }

  get longList(): usize {
    return changetype<usize>(this) + LONG_LIST;
  }

  get chromaList(): usize {
    return changetype<usize>(this) + CHROMA_LIST;
  }

  /** @inline */
  listLuma(at: usize, rule: u32): void {
    let slot: usize;
    if (rule & LONG_SIDES) {
      slot = this.longEnd;
      this.longEnd = slot + LUMA_SEGMENT_BYTES;
    } else {
      slot = this.shortEnd;
      this.shortEnd = slot + LUMA_SEGMENT_BYTES;
    }
    changetype<LumaSegment>(slot).at = at;
    changetype<LumaSegment>(slot).rule = rule;
  }

  /** @inline */
  private addLuma(at: usize, rule: u32, along: i32): void {
    if (along < this.holdFrom) {
      this.listLuma(at, rule);
      return;
    }
    const segment = changetype<LumaSegment>(this.held.luma + LUMA_SEGMENT_BYTES * this.held.lumaCount++);
    segment.at = at;
    segment.rule = rule;
  }

  /** @inline */
  private newChromaSegment(along: i32): ChromaSegment {
    if (along >= this.holdFrom) {
      return changetype<ChromaSegment>(
        this.held.chroma(this.log2CtbSize) + CHROMA_SEGMENT_BYTES * this.held.chromaCount++,
      );
    }
    this.chromaEnd += CHROMA_SEGMENT_BYTES;
    return changetype<ChromaSegment>(this.chromaEnd - CHROMA_SEGMENT_BYTES);
  }

  /** @inline */
  private withinCtu(across: i32): i32 {
    return across & ((1 << this.log2CtbSize) - 1);
  }

  /** @inline */
  private isOpen(across: i32): bool {
    return !((this.closed >> (this.withinCtu(across) >> 2)) & 1);
  }

  /** @inline */
  private isCtuTop(across: i32): bool {
    return !this.vertical && !this.withinCtu(across);
  }

  /** @inline */
  private sideAt(along: i32): EdgeSide {
    return changetype<EdgeSide>(this.sides + usize(along >> 2) * EDGE_SIDE_BYTES);
  }

  /** @inline */
  private lumaRule(p: u32, q: u32, strength: i32, across: i32): u32 {
    // The two sides settle the strength, and luma facts leave bit 8 free.
    const key = (u64(p) << 32) | u64(q) | u64(this.isCtuTop(across) ? 1 << 8 : 0);
    if (key !== this.lastKey) {
      this.lastKey = key;
      this.lastRule = this.rules.luma(p, q, strength, this.isCtuTop(across));
    }
    return this.lastRule;
  }

  /** Four samples of the transform edge before a block. `near` is its motion there, or 0 not to compare motion. */
  /** @inline */
  private lumaSegment(side: EdgeSide, across: i32, along: i32, q: u32, near: usize): void {
    const p = side.luma;
    let strength = 1;
    if ((p | q) & (BlockFlag.Intra | BlockFlag.Coded)) strength = blockStrength(p, q, BlockFlag.Coded);
    else if (!near || !motionDiffers(changetype<usize>(side), near)) return;
    const rule = strength ? this.lumaRule(p, q, strength, across) : 0;
    if (rule) this.addLuma(this.lumaAt(across, along), rule, along);
  }

  /** @inline */
  private lumaAt(across: i32, along: i32): usize {
    return this.luma + across * this.lumaAcross + along * this.lumaAlong;
  }

  /** The edges of a luma transform block that is `size` across and `length` along. */
  /** @inline */
  lumaBlock(cu: CodingUnit, across: i32, along: i32, size: i32, length: i32, flags: u32): void {
    if (cu.field && !(flags & BlockFlag.Palette)) {
      this.lumaBlockWithField(cu, across, along, size, length, flags);
    } else {
      const motion = flags & BlockFlag.Palette ? NO_MOTION : changetype<usize>(cu.motion);
      this.lumaBlockWithMotion(across, along, length, flags | lumaReach(size, false), motion);
    }
  }

  private lumaBlockWithMotion(across: i32, along: i32, length: i32, q: u32, motion: usize): void {
    const open = this.isOpen(across);
    const end = along + length;
    let side = this.sideAt(along);
    do {
      if (open) this.lumaSegment(side, across, along, q, motion);
      side.setLuma(q, motion);
      side = side.next;
      along += 4;
    } while (along < end);
  }

  /** Bytes from one cell of a unit's motion field to the next, in x or in y. */
  /** @inline */
  private cellStep(cu: CodingUnit, inX: bool): i32 {
    return inX ? MOTION_BYTES : MOTION_BYTES << (i32(cu.log2Width) - log2CellSizeOf(cu));
  }

  private lumaBlockWithField(cu: CodingUnit, across: i32, along: i32, size: i32, length: i32, flags: u32): void {
    const hasSubblocks = cu.has(CuFlag.Affine | CuFlag.SbTmvp);
    const log2CellSize = log2CellSizeOf(cu);
    const cellAlong = this.cellStep(cu, !this.vertical);
    const offset = across - i32(this.vertical ? cu.x : cu.y);
    const start = i32(this.vertical ? cu.y : cu.x);
    const near = (offset >> log2CellSize) * this.cellStep(cu, this.vertical);
    const far = ((offset + size - 4) >> log2CellSize) * this.cellStep(cu, this.vertical);
    const isMotionEdge = hasSubblocks ? !(offset & 7) : !offset;
    const open = this.isOpen(across);
    const q = flags | lumaReach(size, hasSubblocks);
    let side = this.sideAt(along);
    let place = along;
    do {
      const line = cu.field + ((place - start) >> log2CellSize) * cellAlong;
      if (open) this.lumaSegment(side, across, place, q, isMotionEdge ? line + near : 0);
      side.setLuma(q, line + far);
      side = side.next;
      place += 4;
    } while (place < along + length);
    if (hasSubblocks) this.subblockEdges(cu, across, along, size, length, flags);
  }

  /** The edges inside a transform block, every eight samples of its unit (8.8.3.4). Those near its own are shorter. */
  /** @inline */
  private subblockEdges(cu: CodingUnit, across: i32, along: i32, size: i32, length: i32, flags: u32): void {
    const log2CellSize = log2CellSizeOf(cu);
    const cellAcross = this.cellStep(cu, this.vertical);
    const cellAlong = this.cellStep(cu, !this.vertical);
    const offset = across - i32(this.vertical ? cu.x : cu.y);
    const start = i32(this.vertical ? cu.y : cu.x);
    for (let inside = 8 - (offset & 7); inside < size; inside += 8) {
      if (!this.isOpen(across + inside)) continue;
      const both = flags | (min(min(inside, size - inside) >> 2, 3) << REACH_SHIFT);
      const first = cu.field + ((offset + inside) >> log2CellSize) * cellAcross;
      let place = along;
      do {
        const cell = first + ((place - start) >> log2CellSize) * cellAlong;
        const rule = motionDiffers(cell - cellAcross, cell) ? this.lumaRule(both, both, 1, across + inside) : 0;
        if (rule) this.addLuma(this.lumaAt(across + inside, place), rule, place);
        place += 4;
      } while (place < along + length);
    }
  }

  /** The edge before a chroma transform block. Its place and size are in luma samples. */
  chromaBlock(across: i32, along: i32, size: i32, length: i32, flags: u32): void {
    const shift = this.chromaShiftAcross;
    const q = flags | ((size >> shift >= 8 ? 3 : 1) << REACH_SHIFT);
    const open = !((across >> shift) & 7) && this.isOpen(across);
    const paired = !FULL_CHROMA || this.pairedLines;
    let side = this.sideAt(along);
    let ruleFlags: u32 = 0;
    let cbRule: u32 = 0;
    let crRule: u32 = 0;
    let segment = changetype<ChromaSegment>(0);
    for (const end = along + length; along < end; along += 4) {
      const p = side.chroma;
      side.chroma = q;
      side = side.next;
      if (!open || !((p | q) & (BlockFlag.Intra | BlockFlag.Coded | BlockFlag.CodedCr))) continue;
      if (p !== ruleFlags) {
        cbRule = this.rules.chroma(1, p, q, this.isCtuTop(across));
        crRule = this.rules.chroma(2, p, q, this.isCtuTop(across));
        ruleFlags = p;
      }
      if (!(cbRule | crRule)) continue;
      // With subsampling, four samples of luma are only half a segment.
      const at =
        this.cb + (across >> shift) * this.chromaAcross + (paired ? (along >> 1) & ~3 : along) * this.chromaAlong;
      const isSecondHalf = paired && (along & 4) !== 0;
      if (!isSecondHalf || !changetype<usize>(segment) || segment.at !== at) {
        segment = this.newChromaSegment(along);
        segment.at = at;
        segment.cbFirst = isSecondHalf ? 0 : cbRule;
        segment.crFirst = isSecondHalf ? 0 : crRule;
      }
      segment.cbSecond = isSecondHalf || !paired ? cbRule : 0;
      segment.crSecond = isSecondHalf || !paired ? crRule : 0;
    }
  }
}
