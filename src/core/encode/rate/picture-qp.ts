// Chooses each picture's QP, with no look ahead.
//
// The controller steers a base QP, at which the last few pictures would have hit the rate, less a share of the debt.
// Under a cap it never goes below the QP that was asked for.

import { maxQp } from "../codec";
import { highestCodedQp } from "../plan";
import { clamp, exp2, log2 } from "../scales";
import { byPreset, plan, rate, sequence, settings, task } from "../state";
import { bitsPerPicture, bufferBits, hasBuffer, resizeBuffer } from "./buffer";
import { QP_PER_HALVING, RECENT_PICTURES, STARVED_QP } from "./state";

/** A key picture is coded more finely, since the pictures after it keep much of it. */
const KEY_OFFSET: f32 = -3;
/** A picture that heads for this many times its share gives back what its QP has lately fallen by. */
const BURST: f32 = 1.7;

function lowestQp(): f32 {
  const asked = settings();
  return f32(asked.bitrate > 0 ? asked.minQp : max(asked.minQp, min(asked.qp, highestCodedQp())));
}

function setBaseQp(qp: f32): void {
  rate().baseQp = clamp(lowestQp(), f32(STARVED_QP), qp);
}

/** A first guess from the bits that each sample gets, which the first pictures correct. */
function guessQp(): f32 {
  const bitsPerSample = bitsPerPicture() / f32(sequence().codedWidth * sequence().codedHeight);
  const usual: f32 = settings().keyInterval === 1 ? 0.6 : f32(byPreset(8, 7, 5, 5)) / 100;
  return clamp(4, 48, 30 - QP_PER_HALVING * log2(bitsPerSample / usual));
}

export function startRateControl(): void {
  const state = rate();
  state.fullness = state.debt = state.keyComplexity = 0;
  state.seen = 0;
  resizeBuffer();
  setBaseQp(settings().bitrate > 0 ? guessQp() : 0);
  state.recentQp = state.baseQp;
}

/** Carries the buffer, and what has been learned about the pictures, over from the rate that held until now. */
export function followNewRate(oldRate: i32): void {
  const state = rate();
  if (oldRate === 0 || !hasBuffer()) {
    startRateControl();
    return;
  }
  resizeBuffer();
  state.debt = max(state.debt, -bufferBits());
  // A quality that the old cap did not touch says nothing of the new one.
  const isHeld = settings().bitrate > 0 || state.baseQp > lowestQp();
  const shift = isHeld ? QP_PER_HALVING * log2(f32(oldRate) / f32(settings().linkRate)) : 0;
  state.recentQp += shift;
  setBaseQp(state.baseQp + shift);
}

/** The QP for the task's picture, which should stay under `ceiling` bits. It may pass the largest that is legal. */
export function planQp(ceiling: f32): f32 {
  const asked = settings();
  const state = rate();
  const isOccasionalKey = task().isKey && asked.keyInterval !== 1;
  const isSteered = hasBuffer() && !task().isRestart && (asked.bitrate > 0 || state.baseQp > lowestQp());
  state.gentleCeiling = BURST * bitsPerPicture();
  state.gentleRaise = isSteered ? i32(max(state.recentQp - state.baseQp, 0)) + 2 : 0;
  if (!isOccasionalKey) return state.baseQp;
  const qp = max(nearest<f32>(state.baseQp) + (asked.flatQp === 0 ? KEY_OFFSET : 0), f32(asked.minQp));
  if (!hasBuffer() || state.keyComplexity === 0) return qp;
  return max(qp, min(QP_PER_HALVING * log2(state.keyComplexity / ceiling), f32(maxQp)));
}

function targetBits(): f32 {
  const state = rate();
  const each = bitsPerPicture();
  const horizon = clamp(2, max(settings().frameRate, 2), (bufferBits() / each) * 0.75);
  const owed =
    settings().bitrate > 0
      ? max(state.debt, state.fullness - bufferBits() * 0.4)
      : state.fullness - bufferBits() * 0.25;
  return clamp(each * 0.35, each * 1.3, each - owed / horizon);
}

/**
 * Where noise is about to be coded, bits rise far more steeply than the model says, and before that hardly at all. So
 * the QP falls slowly, and never after a picture that took enough.
 */
function steer(lastBits: f32): void {
  const state = rate();
  const target = targetBits();
  const isSettled = state.seen >= RECENT_PICTURES;
  // The mean alone would answer too late.
  const expected = (state.meanComplexity / exp2(state.baseQp / QP_PER_HALVING) + min(lastBits, target * 4)) / 2;
  // A picture's bits follow its reference's QP as much as its own, so a full step would overshoot.
  const step = QP_PER_HALVING * log2(expected / target) * (isSettled ? 0.15 : 0.5);
  const fall: f32 = lastBits >= target ? 0 : !isSettled || state.baseQp > f32(highestCodedQp()) ? 2 : 0.5;
  const rise: f32 = lastBits <= target ? 0 : 4;
  state.recentQp += (state.baseQp - state.recentQp) / 4;
  setBaseQp(min(state.baseQp + clamp(-fall, rise, step), f32(state.highestQp + 1)));
}

/** Learns from a picture that would have taken `bits` had all of it been coded at `qp`. */
export function learnFromPicture(qp: f32, bits: f32): void {
  if (!hasBuffer()) return;
  const state = rate();
  const interval = settings().keyInterval;
  if (task().isKey) state.keyComplexity = bits * exp2(qp / QP_PER_HALVING);
  if (task().isRestart && (interval === 0 || interval > RECENT_PICTURES)) return;
  let complexity = bits * exp2(max(state.baseQp, qp) / QP_PER_HALVING);
  // A scene cut is dear once, and says little about the pictures after it.
  if (state.seen >= RECENT_PICTURES)
    complexity = min(complexity, 2 * max(state.complexity(state.seen % RECENT_PICTURES), 2 * state.meanComplexity));
  state.remember(complexity);
  // Frequent key pictures and the lower layers are large by design, and only the mean says how they do.
  const isUneven = plan().layers > 1 || (interval > 1 && interval <= RECENT_PICTURES);
  steer(isUneven ? state.meanComplexity / exp2(state.baseQp / QP_PER_HALVING) : bits);
}
