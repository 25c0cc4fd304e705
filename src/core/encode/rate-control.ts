// Chooses each picture's QP, with no look ahead.
//
// The buffer is a leaky bucket: each picture's bits go in at once, and one picture period of the bit rate drains out.
// The controller steers a base QP, at which the last few pictures would have hit the rate, less a share of the debt.

import { HISTORY } from "./rate-state";
import { clamp, exp2, log2 } from "./scales";
import { byPreset, rate, sequence, settings } from "./state";

/** The rise in QP that halves a picture's bits. */
export const QP_PER_HALVING: f32 = 5.5;
/** At this QP, which no stream can state, mode decision takes the cheapest way out everywhere. */
export const STARVED_QP: i32 = 100;
/** A key picture is coded more finely, since the pictures after it keep much of it. */
const KEY_OFFSET: i32 = -3;

export function bitsPerPicture(): f32 {
  return (f32(settings().bitrate) * 1000) / settings().frameRate;
}

/** A buffer smaller than a picture period could never pass the bit rate. */
export function bufferBits(): f32 {
  const asked = settings();
  if (asked.bufferSize > 0) return f32(asked.bufferSize) * 1000;
  return max(f32(asked.bitrate) * 500, 2 * bitsPerPicture());
}

/** The most bits that the next picture may take, less a margin for the rounding of the fullness. */
export function bufferRoom(): f32 {
  return settings().bitrate > 0 ? bufferBits() * 0.999 - rate().fullness : f32.MAX_VALUE;
}

/** A first guess from the bits that each sample gets, which the first pictures correct. */
export function startRateControl(): void {
  const state = rate();
  state.fullness = state.debt = 0;
  state.seen = 0;
  if (settings().bitrate === 0) return;
  const bitsPerSample = bitsPerPicture() / f32(sequence().codedWidth * sequence().codedHeight);
  const usual: f32 = settings().keyInterval === 1 ? 0.6 : f32(byPreset(8, 7, 5, 5)) / 100;
  state.baseQp = clamp(4, 48, 30 - QP_PER_HALVING * log2(bitsPerSample / usual));
}

/** Carries what has been learned about the pictures over to a new rate. A smaller buffer starts no fuller than the old. */
export function changeRate(qp: i32, bitrate: i32, bufferSize: i32): void {
  const asked = settings();
  const state = rate();
  const oldBitrate = asked.bitrate;
  const oldBuffer = bufferBits();
  asked.qp = qp;
  asked.bitrate = bitrate;
  asked.bufferSize = bufferSize;
  if (bitrate === 0 || oldBitrate === 0) {
    startRateControl();
    return;
  }
  const scale = min(bufferBits() / oldBuffer, 1);
  state.fullness *= scale;
  state.debt = max(state.debt, 0) * scale;
  state.baseQp = clamp(0, 60, state.baseQp + QP_PER_HALVING * log2(f32(oldBitrate) / f32(bitrate)));
}

/** The QP for the picture at `distance` from the key picture. Under a bit rate it may pass the largest that is legal. */
export function pictureQp(distance: i32, maxQp: i32): i32 {
  const offset = distance === 0 && settings().flatQp === 0 && settings().keyInterval !== 1 ? KEY_OFFSET : 0;
  if (settings().bitrate === 0) return min(max(settings().qp + offset, 0), maxQp);
  return max(i32(nearest<f32>(rate().baseQp)) + offset, 0);
}

function steer(): void {
  const state = rate();
  const each = bitsPerPicture();
  const horizon = clamp(2, max(settings().frameRate, 2), (bufferBits() / each) * 0.75);
  const owed = max(state.debt, state.fullness - bufferBits() * 0.4);
  const target = clamp(each * 0.25, each * 1.5, each - owed / horizon);
  const ideal = QP_PER_HALVING * log2(state.meanComplexity / target);
  // A picture's bits follow its reference's QP as much as its own, so a full step would overshoot.
  const step = (ideal - state.baseQp) * (state.seen < HISTORY ? 0.5 : 0.3);
  state.baseQp = clamp(-3, f32(STARVED_QP), state.baseQp + clamp(-2, 4, step));
}

/** Accounts for a picture of `bits`, which would have taken `plannedBits` had all of it been coded at `pictureQp`. */
export function finishRatePicture(distance: i32, bits: f32, plannedBits: f32): void {
  if (settings().bitrate === 0) return;
  const state = rate();
  const surplus = bits - bitsPerPicture();
  state.fullness = max(state.fullness + surplus, 0);
  state.debt = max(state.debt + surplus, -max(bufferBits(), f32(settings().bitrate) * 2000));
  const interval = settings().keyInterval;
  if (distance === 0 && (interval === 0 || interval > HISTORY)) return;
  let complexity = plannedBits * exp2(nearest<f32>(state.baseQp) / QP_PER_HALVING);
  // A scene cut is dear once, and says little about the pictures after it.
  if (state.seen >= HISTORY)
    complexity = min(complexity, 2 * max(state.complexity(state.seen % HISTORY), 2 * state.meanComplexity));
  state.remember(complexity);
  steer();
}
