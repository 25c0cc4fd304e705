// A CTU's edges of one direction (8.8.3.3 to 8.8.3.5), as lists of segments for the kernels.
//
// Blocks come in decoding order, so the one beside an edge is always the last one seen in that row or column, and a
// line of EdgeSides is all the map that is needed. Within a direction, `across` and `along` stand for x and y.

import { lowBits } from "../../base/math";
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

/** A transform edge beside such a block may be filtered whatever its motion. */
const FORCES_EDGE: u32 = BlockFlag.Intra | BlockFlag.Coded | BlockFlag.CodedCr;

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

  /** For two sides that force an edge, or whose motion differs. */
  /** @inline */
  private lumaRule(p: u32, q: u32, across: i32): u32 {
    // Luma facts leave bit 8 free.
    const key = (u64(p) << 32) | u64(q) | u64(this.isCtuTop(across) ? 1 << 8 : 0);
    if (key !== this.lastKey) {
      const strength = (p | q) & BlockFlag.Intra ? blockStrength(p, q, BlockFlag.Coded) : 1;
      this.lastKey = key;
      this.lastRule = strength ? this.rules.luma(p, q, strength, this.isCtuTop(across)) : 0;
    }
    return this.lastRule;
  }

  /** @inline */
  private lumaAt(across: i32, along: i32): usize {
    return this.luma + across * this.lumaAcross + along * this.lumaAlong;
  }

  /** Bytes from one cell of a unit's motion field to the next, in x or in y. */
  /** @inline */
  private cellStep(cu: CodingUnit, inX: bool): i32 {
    return inX ? MOTION_BYTES : MOTION_BYTES << (i32(cu.log2Width) - log2CellSizeOf(cu));
  }

  /**
   * Adds the edges of a transform block that is `size` across and `length` along. `luma` and `chroma` are its facts
   * but for their reach, or 0 for a component that it lacks.
   */
  /** @inline */
  addBlock(cu: CodingUnit, across: i32, along: i32, size: i32, length: i32, luma: u32, chroma: u32): void {
    const hasSubblocks = cu.has(CuFlag.Affine | CuFlag.SbTmvp);
    const qLuma = luma ? luma | lumaReach(size, hasSubblocks) : 0;
    const qChroma = chroma ? chroma | ((size >> this.chromaShiftAcross >= 8 ? 3 : 1) << REACH_SHIFT) : 0;
    const seen = this.passFacts(along, length, (u64(qChroma) << 32) | u64(qLuma));
    const isOpen = this.isOpen(across);
    if (luma) {
      // Neither side of a block that forces its edges is ever asked for its motion.
      const moved = luma & FORCES_EDGE ? 0 : this.passMotion(cu, across, along, size, length, luma);
      if (isOpen && moved | ((u32(seen) | luma) & FORCES_EDGE)) this.lumaEdge(across, along, length, qLuma, moved);
      if (hasSubblocks && !(cu.has(CuFlag.Affine) && cu.hasSmoothField)) {
        this.subblockEdges(cu, across, along, size, length, luma);
      }
    }
    if (chroma && isOpen && !((across >> this.chromaShiftAcross) & 7) && (u32(seen >> 32) | chroma) & FORCES_EDGE) {
      this.chromaEdge(across, along, length, qChroma);
    }
  }

  /** Leaves a block's facts in the line, and moves those of the blocks before it to `scratch`. Returns the union of those. */
  /** @inline */
  private passFacts(along: i32, length: i32, facts: u64): u64 {
    const kept: u64 = (u32(facts) ? 0 : 0xffffffff) | (facts >> 32 ? 0 : u64(0xffffffff) << 32);
    let side = this.sideAt(along);
    let before = this.scratch;
    let seen: u64 = 0;
    const end = before + usize(2 * length);
    do {
      const old = side.facts;
      side.facts = (old & kept) | facts;
      store<u64>(before, old);
      seen |= old;
      side = side.next;
      before += 8;
    } while (before < end);
    return seen;
  }

  /** Leaves the motion of a block's far side in the line. Returns a bit for each segment whose motion differs. */
  /** @inline */
  private passMotion(cu: CodingUnit, across: i32, along: i32, size: i32, length: i32, luma: u32): u32 {
    let near = luma & BlockFlag.Palette ? NO_MOTION : changetype<usize>(cu.motion);
    let toFar: usize = 0;
    // The bytes to the next segment's cell, and to the one after. A cell of 8 by 8 lasts for two.
    let step: usize = 0;
    let twoSteps: usize = 0;
    let bit: u32 = 1;
    if (cu.field && !(luma & BlockFlag.Palette)) {
      const log2CellSize = log2CellSizeOf(cu);
      const cellAcross = this.cellStep(cu, this.vertical);
      const cellAlong = this.cellStep(cu, !this.vertical);
      const offset = across - i32(this.vertical ? cu.x : cu.y);
      const first = along - i32(this.vertical ? cu.y : cu.x);
      near = cu.field + (offset >> log2CellSize) * cellAcross + (first >> log2CellSize) * cellAlong;
      toFar = (((offset + size - 4) >> log2CellSize) - (offset >> log2CellSize)) * cellAcross;
      step = log2CellSize === 2 || first & 4 ? cellAlong : 0;
      twoSteps = cellAlong << (3 - log2CellSize);
      // Motion counts only on the grid of subblocks, or else at the unit's own edge.
      if (cu.has(CuFlag.Affine | CuFlag.SbTmvp) ? offset & 7 : offset) bit = 0;
    }
    let side = this.sideAt(along);
    let moved: u32 = 0;
    const end = this.sideAt(along + length);
    do {
      moved |= bit & -u32(motionDiffers(changetype<usize>(side), near));
      side.setMotion(near + toFar);
      side = side.next;
      near += step;
      step = twoSteps - step;
      bit += bit;
    } while (side !== end);
    return moved;
  }

  /** The transform edge before a luma block, once `passFacts` has run. */
  private lumaEdge(across: i32, along: i32, length: i32, q: u32, moved: u32): void {
    const end = along + length;
    let before = this.scratch;
    let at = this.lumaAt(across, along);
    let ruleFacts: u32 = ~0;
    let rule: u32 = 0;
    do {
      const p = load<u32>(before);
      if (((p | q) & FORCES_EDGE) | (moved & 1)) {
        if (p !== ruleFacts) rule = this.lumaRule(p, q, across);
        ruleFacts = p;
        if (rule) this.addLuma(at, rule, along);
      }
      moved >>= 1;
      before += 8;
      at += 4 * this.lumaAlong;
      along += 4;
    } while (along < end);
  }

  /** The edges inside a transform block, every eight samples of its unit (8.8.3.4). Those near its own are shorter. */
  private subblockEdges(cu: CodingUnit, across: i32, along: i32, size: i32, length: i32, flags: u32): void {
    const log2CellSize = log2CellSizeOf(cu);
    const cellAcross = this.cellStep(cu, this.vertical);
    const cellAlong = this.cellStep(cu, !this.vertical);
    const offset = across - i32(this.vertical ? cu.x : cu.y);
    const first = along - i32(this.vertical ? cu.y : cu.x);
    const firstCell = cu.field + (first >> log2CellSize) * cellAlong;
    const segmentsInCell = 1 << (log2CellSize - 2);
    // The block may start in the middle of a cell.
    const skipped = (first >> 2) & (segmentsInCell - 1);
    const segments = u32(lowBits(length >> 2)) << skipped;
    for (let inside = 8 - (offset & 7); inside < size; inside += 8) {
      let cell = firstCell + ((offset + inside) >> log2CellSize) * cellAcross;
      let bits = u32(lowBits(segmentsInCell));
      let moved: u32 = 0;
      do {
        moved |= bits & -u32(motionDiffers(cell - cellAcross, cell));
        cell += cellAlong;
        bits <<= segmentsInCell;
      } while (bits & segments);
      moved = (moved & segments) >> skipped;
      if (!moved || !this.isOpen(across + inside)) continue;
      const both = flags | (min(min(inside, size - inside) >> 2, 3) << REACH_SHIFT);
      const rule = this.lumaRule(both, both, across + inside);
      for (; rule && moved; moved &= moved - 1) {
        const place = along + 4 * ctz(moved);
        this.addLuma(this.lumaAt(across + inside, place), rule, place);
      }
    }
  }

  /** The edge before a chroma block, once `passFacts` has run. Its place and length are in luma samples. */
  private chromaEdge(across: i32, along: i32, length: i32, q: u32): void {
    const shift = this.chromaShiftAcross;
    const paired = !FULL_CHROMA || this.pairedLines;
    let before = this.scratch;
    let ruleFlags: u32 = 0;
    let cbRule: u32 = 0;
    let crRule: u32 = 0;
    let segment = changetype<ChromaSegment>(0);
    for (const end = along + length; along < end; along += 4, before += 8) {
      const p = load<u32>(before, 4);
      if (!((p | q) & FORCES_EDGE)) continue;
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
