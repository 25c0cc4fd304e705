// Keeps a picture under its ceiling while it is coded, by raising the QP of the CTUs still to come.
//
// A CTU learns only of those that it would wait for anyway, so the stream does not depend on how threads are timed.

import { Coder } from "./coder";
import { QP_PER_HALVING } from "./rate-control";
import { CtuRate } from "./rate-state";
import { exp2, log2 } from "./scales";
import { encoderMemory, Partition, plan, task } from "./state";

const MAX_RAISE: i32 = 24;
/** Until this much of a picture has been seen, the forecast leans towards "it will fit". */
const TRUST: f32 = 0.04;

function entryAt(index: i32): CtuRate {
  return changetype<CtuRate>(encoderMemory().ctuRates + usize(index) * offsetof<CtuRate>());
}

function entryOf(column: i32, row: i32): CtuRate {
  return entryAt(row * plan().columns + column);
}

/** The bits that the last picture's CTUs would have taken with no raise. */
export function unraisedBits(): f32 {
  let sum: f32 = 0;
  for (let index = 0; index < plan().columns * plan().rows; index++) sum += entryAt(index).weight;
  return sum;
}

/** Expects the bits to fall half evenly and half as in the last picture, or all evenly if there `isNoPrecedent`. */
export function startCtuRates(ceiling: f32, isNoPrecedent: bool): void {
  const count = plan().columns * plan().rows;
  const even: f32 = 1 / f32(count);
  const total = unraisedBits();
  for (let index = 0; index < count; index++) {
    const entry = entryAt(index);
    entry.weight = isNoPrecedent ? even : (even + entry.weight / total) / 2;
  }
  task().bitCeiling = ceiling;
}

/** The entry of the row above that a CTU in `column` knows of. */
function knownAbove(coder: Coder, column: i32): CtuRate {
  const last = coder.tileEnd - 1;
  return entryOf(plan().partition === Partition.Tiles ? last : min(column + 1, last), coder.row - 1);
}

function addEntry(sum: CtuRate, entry: CtuRate, sign: f32): void {
  sum.bits += sign * entry.bits;
  sum.unraisedBits += sign * entry.unraisedBits;
  sum.share += sign * entry.share;
}

/** How far to raise the QP of the coder's CTU. */
export function qpRaise(coder: Coder): i32 {
  const entry = entryOf(coder.column, coder.row);
  const hasLeft = coder.column > coder.tileStart;
  entry.bits = entry.unraisedBits = entry.share = 0;
  if (hasLeft) addEntry(entry, entryOf(coder.column - 1, coder.row), 1);
  if (coder.row > 0) addEntry(entry, knownAbove(coder, coder.column), 1);
  if (coder.row > 0 && hasLeft) addEntry(entry, knownAbove(coder, coder.column - 1), -1);

  const tileShare = f32(coder.tileEnd - coder.tileStart) / f32(plan().columns);
  const ceiling = task().bitCeiling;
  const shareLeft = max(tileShare - entry.share, tileShare * TRUST);
  const forecast =
    ((entry.unraisedBits + ceiling * TRUST * tileShare * 0.5) / (entry.share + TRUST * tileShare)) * shareLeft;
  const left = max(ceiling * tileShare - entry.bits, 1);
  return forecast <= left ? 0 : min(i32(ceil<f32>(QP_PER_HALVING * log2(forecast / left))), MAX_RAISE);
}

export function noteCtuBits(coder: Coder, bits: i32, raise: i32): void {
  const entry = entryOf(coder.column, coder.row);
  entry.share += entry.weight;
  entry.weight = f32(max(bits, 1)) * exp2(f32(raise) / QP_PER_HALVING);
  entry.bits += f32(bits);
  entry.unraisedBits += entry.weight;
}
