// The record that the search builds. It is the decoder's, so that the decoder's code reconstructs and filters it, with
// each coding unit preceded by the Choice that its syntax is written from.
//
// Rivals for a block lie one after the other: the best so far, then the one on trial, which moves down if it wins.

import { lowBits } from "../../base/math";
import { Motion } from "../motion/motion";
import { Split } from "../syntax/partition";
import {
  AFFINE_GRADIENT_BYTES,
  CODING_UNIT_BYTES,
  CodingUnit,
  TRANSFORM_UNIT_BYTES,
  TransformUnit,
} from "../syntax/record";

export const NO_COST: f32 = 1e30;

/** The splits that lead from a CTU's root to a block. `withSplit` and `splitAt` write and read it. */
export type SplitPath = u32;
const SPLIT_BITS = 3;

/** @inline */
export function withSplit(path: SplitPath, depth: i32, split: Split): SplitPath {
  return path | ((ctz(split) + 1) << (SPLIT_BITS * depth));
}

/** @inline */
export function splitAt(path: SplitPath, depth: i32): Split {
  return (1 << ((path >> (SPLIT_BITS * depth)) & lowBits(SPLIT_BITS))) >> 1;
}

export enum MergeKind {
  Regular,
  Offset,
  Subblock,
  Combined,
  Geometric,
}

@unmanaged
export class Choice extends Motion {
  /** The CuFlags of its prediction. */
  flags: i32;
  roughCost: f32;
  splits: SplitPath;
  /** A MergeKind. */
  kind: u8;
  /** Of the merge candidate. For an intra unit, intra_chroma_pred_mode. */
  index: u8;
  /** GPM's second candidate. */
  secondIndex: u8;
  partition: u8;
  mmvd_distance_idx: u8;
  mmvd_direction_idx: u8;
  mvp_l0_flag: u8;
  mvp_l1_flag: u8;
  /** AmvrShift. */
  shift: u8;
  /** Of an intra unit, as in CodingUnit. */
  lumaMode: u8;
  refLine: u8;

  /** List 0's vector difference at a control point. List 1 has none. */
  difference(point: i32): i64 {
    return load<i64>(changetype<usize>(this) + (point << 3), DIFFERENCES);
  }
  setDifference(point: i32, difference: i64): void {
    store<i64>(changetype<usize>(this) + (point << 3), difference, DIFFERENCES);
  }
}

const DIFFERENCES = (offsetof<Choice>() + 7) & ~7;
const CONTROL_POINTS = 3;
export const CHOICE_BYTES = (DIFFERENCES + 8 * CONTROL_POINTS + 15) & ~15;

/** @inline */
export function choiceOf(cu: CodingUnit): Choice {
  return changetype<Choice>(changetype<usize>(cu) - CHOICE_BYTES);
}

/** The unit whose Choice starts at an address. */
/** @inline */
export function unitAt(address: usize): CodingUnit {
  return changetype<CodingUnit>(address + CHOICE_BYTES);
}

/** An affine unit keeps its control points, to give them to its neighbours again. */
export function modelOf(cu: CodingUnit): usize {
  return changetype<usize>(cu) + CODING_UNIT_BYTES + 2 * AFFINE_GRADIENT_BYTES;
}

export let unitsEnd: usize = 0;

export function rewindUnits(to: usize): void {
  unitsEnd = to;
}

/** @inline */
export function reserve(bytes: i32): usize {
  unitsEnd += bytes;
  return unitsEnd - bytes;
}

/** Copies a few 16-byte cells, downwards if they overlap. memory.copy is a call into the engine. */
export function copyCells(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += SIMD ? 16 : 8) {
    if (SIMD) v128.store(to + at, v128.load(from + at));
    else store<u64>(to + at, load<u64>(from + at));
  }
}

export function copyChoice(to: Choice, from: Choice): void {
  copyCells(changetype<usize>(to), changetype<usize>(from), CHOICE_BYTES);
}

/** No unit is larger than the largest transform, so each has at most one transform unit. */
export function addTransformUnit(cu: CodingUnit): TransformUnit {
  const tu = changetype<TransformUnit>(reserve(TRANSFORM_UNIT_BYTES));
  cu.unitCount = 1;
  cu.units = tu;
  tu.x = cu.x;
  tu.y = cu.y;
  tu.log2Width = cu.log2Width;
  tu.log2Height = cu.log2Height;
  tu.components = cu.components;
  tu.coded = tu.transformSkip = tu.jointMode = 0;
  tu.aboveEnd = cu.aboveEnd;
  tu.leftEnd = cu.leftEnd;
  return tu;
}

export function finishUnit(cu: CodingUnit): void {
  unitsEnd = (unitsEnd + 15) & ~15;
  cu.next = unitAt(unitsEnd);
}

function moveUnits(to: usize, from: usize, bytes: usize): void {
  const distance = from - to;
  copyCells(to, from, bytes);
  for (let cu = unitAt(to); cu !== unitAt(to + bytes); cu = cu.next) {
    cu.next = changetype<CodingUnit>(changetype<usize>(cu.next) - distance);
    if (cu.field) cu.field -= distance;
    if (!cu.unitCount) continue;
    cu.units = changetype<TransformUnit>(changetype<usize>(cu.units) - distance);
    for (let cIdx = 0; cIdx < 3; cIdx++) cu.units.block(cIdx).coefficients -= distance;
  }
}

/** The best units so far for one block, and their cost: squared error plus lambda times bits. */
@unmanaged
export class BestUnits {
  start: usize;
  end: usize;
  cost: f32;

  open(): void {
    this.start = this.end = unitsEnd;
    this.cost = NO_COST;
  }

  get first(): CodingUnit {
    return unitAt(this.start);
  }

  /** Judges the finished units that follow the best ones. Returns whether they won. */
  offer(cost: f32): bool {
    const wins = cost < this.cost;
    if (wins) {
      const bytes = unitsEnd - this.end;
      if (this.end !== this.start) moveUnits(this.start, this.end, bytes);
      this.end = this.start + bytes;
      this.cost = cost;
    }
    unitsEnd = this.end;
    return wins;
  }
}
