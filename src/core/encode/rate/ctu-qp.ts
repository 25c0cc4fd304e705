// Keeps a picture under its ceiling while it is coded, by raising the QP of the CTUs still to come.
//
// A CTU learns only of those that it would wait for anyway, so the stream does not depend on how threads are timed.

import { Coder } from "../coder";
import { exp2, log2 } from "../scales";
import { encoderMemory, Partition, plan, rate, task } from "../state";
import { CtuRate, QP_PER_HALVING } from "./state";

const MAX_RAISE: i32 = 24;
/** Until this much of a picture has been seen, the forecast leans towards "it will fit". */
const TRUST: f32 = 0.04;

function rateAt(index: i32): CtuRate {
  return changetype<CtuRate>(encoderMemory().ctuRates + usize(index) * offsetof<CtuRate>());
}

export function ctuRate(column: i32, row: i32): CtuRate {
  return rateAt(row * plan().columns + column);
}

/** The bits that the last picture's CTUs would have taken with no raise. */
export function unraisedBits(): f32 {
  let sum: f32 = 0;
  for (let index = 0; index < plan().ctus; index++) sum += rateAt(index).weight;
  return sum;
}

/** The bits that they did take, with what they left unused of their slices. */
export function chargedBits(): f32 {
  let sum: f32 = 0;
  for (let tile = 0; tile < plan().tiles; tile++) sum += ctuRate(plan().tileStart(tile + 1) - 1, plan().rows - 1).bits;
  return sum;
}

/** Expects the bits to fall half evenly and half as in the last picture, or all evenly if there `isNoPrecedent`. */
export function startCtuRates(isNoPrecedent: bool): void {
  const even: f32 = 1 / f32(plan().ctus);
  const total = unraisedBits();
  for (let index = 0; index < plan().ctus; index++) {
    const own = rateAt(index);
    own.weight = isNoPrecedent ? even : (even + own.weight / total) / 2;
  }
}

/** The last CTU of the row above that a CTU in `column` knows of. */
function knownAbove(coder: Coder, column: i32): CtuRate {
  const last = coder.tileEnd - 1;
  return ctuRate(plan().partition === Partition.Tiles ? last : min(column + 1, last), coder.row - 1);
}

function addSums(sums: CtuRate, more: CtuRate, sign: f32): void {
  sums.bits += sign * more.bits;
  sums.unraisedBits += sign * more.unraisedBits;
  sums.share += sign * more.share;
}

/** A fraction of a QP is had by giving the next one to that share of the CTUs. */
export function unraisedQp(coder: Coder): i32 {
  return i32(rate().pictureQp + (f32(coder.row * plan().columns + coder.column) + 0.5) / f32(plan().ctus));
}

/** The raise that keeps a tile, which is `tileShare` of the picture, within its part of `ceiling`. */
function raiseFor(known: CtuRate, tileShare: f32, ceiling: f32): i32 {
  const shareLeft = max(tileShare - known.share, tileShare * TRUST);
  const forecast =
    ((known.unraisedBits + ceiling * TRUST * tileShare * 0.5) / (known.share + TRUST * tileShare)) * shareLeft;
  const left = max(ceiling * tileShare - known.bits, 1);
  return forecast <= left ? 0 : i32(ceil<f32>(QP_PER_HALVING * log2(forecast / left)));
}

/** How far to raise the QP of the coder's CTU. */
export function qpRaise(coder: Coder): i32 {
  const known = ctuRate(coder.column, coder.row);
  const hasLeft = coder.column > coder.tileStart;
  known.bits = known.unraisedBits = known.share = 0;
  if (hasLeft) addSums(known, ctuRate(coder.column - 1, coder.row), 1);
  if (coder.row > 0) addSums(known, knownAbove(coder, coder.column), 1);
  if (coder.row > 0 && hasLeft) addSums(known, knownAbove(coder, coder.column - 1), -1);

  const state = rate();
  const tileShare = f32(coder.tileEnd - coder.tileStart) / f32(plan().columns);
  const gentle = state.gentleRaise > 0 ? min(raiseFor(known, tileShare, state.gentleCeiling), state.gentleRaise) : 0;
  const raise = max(gentle, min(raiseFor(known, tileShare, state.ceiling), MAX_RAISE));
  return min(raise, max(state.highestQp - task().wantedQp, 0));
}

export function noteCtuBits(coder: Coder, bits: i32, raise: i32): void {
  const own = ctuRate(coder.column, coder.row);
  own.share += own.weight;
  own.weight = f32(max(bits, 1)) * exp2(f32(raise) / QP_PER_HALVING);
  own.bits += f32(bits);
  own.unraisedBits += own.weight;
}
