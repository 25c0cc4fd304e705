// Finds the 16x16 blocks of a CTU that have changed since the reference, before any search.
//
// A still block differs from its reference by the sensor's noise and by what quantisation left out, and both vary over
// the picture. So each block remembers how much it differed when a search last found nothing to code in it, and counts
// as changed only when it differs by clearly more. The reference is what a decoder has, so slow changes add up until
// they count. Differences are measured in squared quantiser steps, so a lower QP looks at the block afresh.
import { ceilShift } from "../../base/math";
import { bitDepth, blockOffset, sampleBytes } from "../block";
import { Coder } from "../coder";
import { CELL_BYTES, CELL_GRID_BYTES, CELL_ROW_BYTES, Cell, cellAt, fieldOfFour } from "../kernels/cells";
import {
  BLOCK_MEMORY_BYTES,
  byPreset,
  encoderMemory,
  LOG2_MAP_BLOCK,
  mapColumns,
  sequence,
  shownHeight,
  shownWidth,
  task,
} from "../state";
import { measureShown } from "./survey";

/** Scores count in this fraction of a squared step. */
const SCORE_SCALE: i32 = 16;
/** What the energy of the high frequencies, where noise lies, counts for beside that of the low ones. */
const HIGH_WEIGHT: f32 = 0.1;
/** By how many squared steps a cell may pass what its block remembers. */
const MARGIN: f32 = 1.3;
/** The same for the map of motion, whatever the preset. */
const ALARM: f32 = 4;
/** The energy, in squared steps, at which the mean of 16x16 samples, or of a quarter of the CTU, counts as a change. */
const BLOCK_DRIFT: f32 = 1.5;
const QUARTER_DRIFT: f32 = 2;
const LUMA_CELLS: usize = 4;
const BLOCK_SCORES: usize = 8;

/** Sets of blocks have bit `4 * row + column` for each. */
@unmanaged
export class Changes {
  /** The blocks whose detail has changed. */
  moved: i32;
  /** Those among them that have changed by too much for noise or quantisation. */
  stirred: i32;
  /** The moved, and the blocks whose brightness or colour has. */
  changed: i32;
  /** The blocks in which the search has found something to code. */
  recoded: i32;

  /** The difference from the reference, with no motion. */
  /** @inline */
  get cells(): usize {
    return changetype<usize>(this) + 16;
  }

  /** A byte for each of a block's four luma cells, then for Cb and Cr. */
  /** @inline */
  scores(block: i32): usize {
    return this.cells + CELL_GRID_BYTES + usize(block) * BLOCK_SCORES;
  }
}

export const CHANGES_BYTES: usize = 16 + CELL_GRID_BYTES + 16 * BLOCK_SCORES;

/** The blocks that a rectangle of the CTU touches. */
export function blocksOf(x: i32, y: i32, width: i32, height: i32): i32 {
  const columns = (1 << ((x + width + 15) >> 4)) - (1 << (x >> 4));
  const rows = (1 << (((y + height + 15) >> 4) << 2)) - (1 << ((y >> 4) << 2));
  return (columns * 0x1111) & rows;
}

/** @inline */
function memoryOf(coder: Coder, block: i32): usize {
  const index = ((coder.y >> 4) + (block >> 2)) * ceilShift(sequence().codedWidth, 4) + (coder.x >> 4) + (block & 3);
  return encoderMemory().blockMemories + usize(index * BLOCK_MEMORY_BYTES);
}

function measure(coder: Coder, cells: usize): void {
  const reference = task().reference(0);
  const size = sequence().ctuSize;
  const width = shownWidth(coder.x, size);
  const height = shownHeight(coder.y, size);
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const shift = i32(cIdx > 0);
    const stride = reference.stride(cIdx);
    const from = reference.plane(cIdx) + usize((coder.y >> shift) * stride) + sampleBytes(coder.x >> shift);
    const source = coder.source + blockOffset(cIdx, 0, 0);
    measureShown(cellAt(cells, cIdx, 0, 0), source, from, stride, size >> shift, width >> shift, height >> shift);
  }
}

/** The sum of the differences of the two by two cells from `first` on. */
/** @inline */
function sumOfFour(first: Cell): i32 {
  return fieldOfFour(first, offsetof<Cell>("sum"));
}

/** Scores a cell, but for a `mean` that it shares with others. */
/** @inline */
function scoreOf(cell: Cell, mean: f32, scale: f32): i32 {
  const low = f32(cell.lowEnergy);
  const score = low + (f32(cell.energy) - low) * HIGH_WEIGHT + mean * (64 * mean - 2 * f32(cell.sum));
  return i32(score * scale);
}

/** Keeps a score, and returns how far it passes the remembered one. */
/** @inline */
function noteScore(scores: usize, remembered: usize, index: usize, score: i32): i32 {
  store<u8>(scores + index, min(score, 255));
  return score - i32(load<u8>(remembered + index));
}

/** @inline */
function lumaExcess(first: Cell, mean: f32, scale: f32, scores: usize, remembered: usize, index: usize): i32 {
  const cell = changetype<Cell>(changetype<usize>(first) + (index & 1) * CELL_BYTES + (index >> 1) * CELL_ROW_BYTES);
  return noteScore(scores, remembered, index, scoreOf(cell, mean, scale));
}

function judgeBlock(changes: Changes, block: i32, remembered: usize, squaredStep: f32, alarm: i32): void {
  const margin = i32(MARGIN * f32(SCORE_SCALE));
  const x = (block & 3) << 3;
  const y = (block >> 2) << 3;
  const first = cellAt(changes.cells, 0, 2 * x, 2 * y);
  const scores = changes.scores(block);
  const scale = f32(SCORE_SCALE) / squaredStep;
  const mean = f32(sumOfFour(first)) / 256;
  const upper = max(
    lumaExcess(first, mean, scale, scores, remembered, 0),
    lumaExcess(first, mean, scale, scores, remembered, 1),
  );
  const lower = max(
    lumaExcess(first, mean, scale, scores, remembered, 2),
    lumaExcess(first, mean, scale, scores, remembered, 3),
  );
  const cb = noteScore(scores, remembered, LUMA_CELLS, scoreOf(cellAt(changes.cells, 1, x, y), 0, scale));
  const cr = noteScore(scores, remembered, LUMA_CELLS + 1, scoreOf(cellAt(changes.cells, 2, x, y), 0, scale));
  if (max(upper, lower) > margin) changes.moved |= 1 << block;
  if (max(upper, lower) > alarm) changes.stirred |= 1 << block;
  if (max(cb, cr) > margin || mean * mean * 256 > BLOCK_DRIFT * squaredStep) changes.changed |= 1 << block;
}

/** Whether the brightness or colour of 32x32 luma samples has drifted. Left alone, that would show as a patch. */
function hasDrifted(cells: usize, x: i32, y: i32, squaredStep: f32): bool {
  const upper = sumOfFour(cellAt(cells, 0, x, y)) + sumOfFour(cellAt(cells, 0, x + 16, y));
  const lower = sumOfFour(cellAt(cells, 0, x, y + 16)) + sumOfFour(cellAt(cells, 0, x + 16, y + 16));
  const cb = abs(sumOfFour(cellAt(cells, 1, x >> 1, y >> 1)));
  const cr = abs(sumOfFour(cellAt(cells, 2, x >> 1, y >> 1)));
  const coefficient = f32(max(abs(upper + lower), 2 * max(cb, cr))) / 32;
  return coefficient * coefficient > QUARTER_DRIFT * squaredStep;
}

/** What the early exits take for a squared step. A slower preset lets less pass. */
/** @inline */
export function toleratedEnergy(coder: Coder): f32 {
  return coder.squaredStep * (f32(byPreset(16, 12, 5, 2)) / 16);
}

/** Whether a rectangle of the CTU may be taken from the reference with no search. */
export function isUnchanged(changes: Changes, x: i32, y: i32, width: i32, height: i32): bool {
  return byPreset(1, 1, 1, 0) !== 0 && (changes.changed & blocksOf(x, y, width, height)) === 0;
}

export function findChanges(coder: Coder, changes: Changes): void {
  const inside = blocksOf(0, 0, coder.width, coder.height);
  changes.moved = changes.stirred = changes.changed = changes.recoded = 0;
  if (task().isKey) {
    changes.moved = changes.changed = changes.recoded = inside;
    return;
  }
  measure(coder, changes.cells);
  const squaredStep = toleratedEnergy(coder);
  const alarm = i32((ALARM * f32(SCORE_SCALE) * coder.squaredStep) / squaredStep);
  for (let left = inside; left !== 0; left &= left - 1) {
    judgeBlock(changes, ctz(left), memoryOf(coder, ctz(left)), squaredStep, alarm);
  }
  for (let y = 0; y < coder.height; y += 32) {
    for (let x = 0; x < coder.width; x += 32) {
      if (hasDrifted(changes.cells, x, y, squaredStep)) changes.changed |= blocksOf(x, y, 32, 32) & inside;
    }
  }
  changes.changed |= changes.moved;
}

/** Puts the blocks that stirred, and for which the search found a vector or a residual, in the map of motion. */
function mapMotion(coder: Coder, changes: Changes): void {
  const columns = ceilShift(shownWidth(coder.x, coder.width), LOG2_MAP_BLOCK);
  const rows = ceilShift(shownHeight(coder.y, coder.height), LOG2_MAP_BLOCK);
  const moved = changes.stirred & changes.recoded;
  let line =
    encoderMemory().motionMap + usize((coder.y >> LOG2_MAP_BLOCK) * mapColumns() + (coder.x >> LOG2_MAP_BLOCK));
  for (let row = 0; row < rows; row++, line += usize(mapColumns())) {
    for (let column = 0; column < columns; column++) {
      let levels = 0;
      if (((moved >> (4 * row + column)) & 1) !== 0) {
        const energy = fieldOfFour(cellAt(changes.cells, 0, column << 4, row << 4), offsetof<Cell>("energy"));
        levels = max(i32(sqrt<f32>(f32(energy))) >> (bitDepth() - 4), 1);
      }
      store<u8>(line + usize(column), levels);
    }
  }
}

/** Call this once the CTU's decisions are final, and `recoded` is filled in. */
export function rememberChanges(coder: Coder, changes: Changes): void {
  // A key picture is compared with nothing, and leaves the map as it was.
  if (!task().isKey) mapMotion(coder, changes);
  // One block in four takes its turn to forget a little, so that a memory follows a scene that grows quieter.
  const fading = 0x1111 << (task().picture.poc & 3);
  const inside = blocksOf(0, 0, coder.width, coder.height);
  for (let left = (changes.changed | fading) & inside; left !== 0; left &= left - 1) {
    const bit = left & -left;
    const remembered = memoryOf(coder, ctz(left));
    const scores = changes.scores(ctz(left));
    if ((changes.changed & ~changes.recoded & bit) !== 0) {
      store<u32>(remembered, load<u32>(scores));
      store<u16>(remembered, load<u16>(scores, LUMA_CELLS), LUMA_CELLS);
    } else if ((changes.moved & bit) !== 0) {
      store<u32>(remembered, 0);
      store<u16>(remembered, 0, LUMA_CELLS);
    } else {
      for (let index: usize = 0; index < LUMA_CELLS + 2; index++) {
        const old = i32(load<u8>(remembered + index));
        store<u8>(remembered + index, old + (min(i32(load<u8>(scores + index)) - old + 1, 0) >> 2));
      }
    }
  }
}
