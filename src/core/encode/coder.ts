import { EncodingMark } from "../base/cabac-writer";
import { OutputMark } from "../base/nal-writer";
import { bitDepth } from "./block";
import { BIT, lambdaOf } from "./scales";

/** SATD runs above SAD, and rough costs mix the two. */
const SAD_WEIGHT: f32 = 1.25;
const BITS_PER_SQUARED_STEP: f32 = 11.14;

/** One thread's place in the picture, and its memory. */
@unmanaged
export class Coder {
  /** The codec's state and scratch space for this thread. It starts with the entropy state, and is never cleared. */
  context: usize;
  /** The codec's line buffers for this tile. Threads that work on one tile share them. */
  lines: usize;
  /** A block with the CTU's source samples, padded. */
  source: usize;

  /** The tile's first CTU column, and the first past it. */
  tileStart: i32;
  tileEnd: i32;
  tile: i32;
  /** The first CTU of the slice. */
  sliceColumn: i32;
  sliceRow: i32;

  column: i32;
  row: i32;
  /** The CTU's part inside the coded picture, in luma samples. */
  x: i32;
  y: i32;
  width: i32;
  height: i32;

  qp: i32;
  /** The squared error that a BIT-th of a bit is worth, and the absolute error that it is worth. */
  lambda: f32;
  sadLambda: f32;
  /** The squared error that a whole bit is worth, and the square of the quantiser step that goes with that. */
  bitCost: f32;
  squaredStep: f32;
  /** The CTU is written only to learn its size, before it has been filtered. Its filter syntax should say "off". */
  isOnTrial: bool;

  /** Where the slice's NAL unit and its data start in the output, while `isSliceOpen`. */
  sliceStart: usize;
  sliceData: usize;
  isSliceOpen: bool;
  /** Of this thread's part of the picture: its slices, and the CTUs that were coarsened to fit one. */
  slices: i32;
  coarsenedCtus: i32;
  /** The bits that its CTUs to come may take beyond their least: see rate/allowance.ts. */
  credit: i32;
  /** Where a job's bytes wait for their turn, when threads share the picture. */
  staging: usize;
  header: usize;
  savedEntropy: usize;
  trialMark!: EncodingMark;
  headerMark!: OutputMark;

  /** Whether the CTU that lies `dx` and `dy` CTUs away, and comes earlier, is in the same slice and tile. */
  hasNeighbour(dx: i32, dy: i32): bool {
    const column = this.column + dx;
    const row = this.row + dy;
    if (column < this.tileStart || column >= this.tileEnd) return false;
    return row > this.sliceRow || (row === this.sliceRow && column >= this.sliceColumn);
  }

  get startsSlice(): bool {
    return this.column === this.sliceColumn && this.row === this.sliceRow;
  }

  /** Past `maxQp` only lambda goes on rising, until mode decision spends next to no bits. */
  setQp(qp: i32, maxQp: i32): void {
    this.qp = min(qp, maxQp);
    this.lambda = lambdaOf(qp, bitDepth());
    this.bitCost = this.lambda * f32(BIT);
    this.squaredStep = this.bitCost * BITS_PER_SQUARED_STEP;
    this.sadLambda = sqrt<f32>(this.lambda / f32(BIT)) * SAD_WEIGHT;
  }
}
