// The steps of a picture, whether its source comes whole or in rows: plan it, attempt it, and keep or lose it.

import { PictureHash } from "../abi/encoder";
import { Status } from "../abi/status";
import { activeLimits } from "../base/arena";
import { writeBits, writeTrailingBits } from "../base/bit-writer";
import { fail, takeError } from "../base/errors";
import { outputCursor, startOutput } from "../base/nal-writer";
import { DECODED_PICTURE_HASH, hashBytes, hashPlane } from "../base/picture-hash";
import { CodecRules, codecHas, startPicture, startSeiUnit, writeParameterSets } from "./codec";
import { outputEnd } from "./jobs";
import { chooseLevel, SLICE_FILL } from "./level";
import { coderAt } from "./memory";
import { forcedSlices, highestCodedQp, useTiles } from "./plan";
import { leastPictureBits, startAllowances } from "./rate/allowance";
import { bitsPerPicture, bufferBits, bufferRoom, bufferRoomKeeping, fillBuffer, hasBuffer } from "./rate/buffer";
import { chargedBits, startCtuRates, unraisedBits } from "./rate/ctu-qp";
import { learnFromPicture, planQp } from "./rate/picture-qp";
import { QP_PER_HALVING, STARVED_QP, UNBOUNDED } from "./rate/state";
import { rememberPicture } from "./recovery";
import { takePicture } from "./references";
import { planRefresh } from "./refresh";
import { exp2 } from "./scales";
import { forgetSei, outputBytes, writeSei } from "./sei";
import { fullSliceBits, mayEndSlice } from "./slices";
import { encoderMemory, history, plan, rate, report, settings, takesRows, task } from "./state";
import { levelTiles, mostTiles, tilesFollowSliceCap } from "./tiles";

/** A key picture restarts the order count long before it could overflow. */
const MAX_DISTANCE: i32 = 1 << 30;
const PARAMETER_SET_BITS: f32 = 8 * 128;

/** decoded_picture_hash() (H.265 D.2.20, H.274 8.8.1) */
function writePictureHash(): void {
  const type = settings().hash - 1;
  const scratch = coderAt(0).source;
  const hasFlag = codecHas(CodecRules.HashHasComponentFlag);
  startSeiUnit(true);
  writeBits(DECODED_PICTURE_HASH, 8);
  writeBits(1 + i32(hasFlag) + 3 * hashBytes(type), 8);
  writeBits(type, 8);
  if (hasFlag) writeBits(0, 8); // dph_sei_single_component_flag and reserved bits
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    hashPlane(task().picture, cIdx, type, scratch);
    for (let index = 0; index < hashBytes(type); index++) writeBits(i32(load<u8>(scratch + usize(index))), 8);
  }
  writeTrailingBits();
}

/** The bits to leave free in the buffer for the next key picture, or for one on demand if the buffer can spare them. */
function keptForKey(): f32 {
  const interval = settings().keyInterval;
  const least = f32(leastPictureBits(true)) + PARAMETER_SET_BITS;
  if (least < bufferBits() / 4) return max(least - bitsPerPicture(), 0);
  return interval === 0 ? 0 : max(least - bitsPerPicture() * f32(interval - history().poc), 0);
}

/** What the level's slices hold. Where a slice can end at any CTU, this counts what those that do so leave unused. */
function sliceRoom(): f32 {
  if (settings().sliceBytes === 0 || plan().maxSlices >= plan().ctus) return UNBOUNDED;
  if (mayEndSlice()) {
    const rowEnds = task().canRepeat ? forcedSlices() >> 1 : forcedSlices() - 1;
    return f32(plan().maxSlices - rowEnds) * fullSliceBits();
  }
  const tiles = tilesFollowSliceCap() ? mostTiles() : plan().tiles;
  return hasBuffer() ? f32(tiles * plan().rows) * fullSliceBits() * SLICE_FILL : UNBOUNDED;
}

/** The bits that the picture's CTUs aim to stay under. */
export function pictureCeiling(): f32 {
  const output = takesRows() ? UNBOUNDED : f32(outputBytes()) * 8;
  return max(min(min(bufferRoomKeeping(keptForKey()) * 0.8, output * 0.95), sliceRoom() * 0.9), 1);
}

/** Whether frames may be dropped, and waiting would make more room. */
export function mayDropFrame(): bool {
  return settings().dropFrames !== 0 && rate().fullness > 0;
}

/** Whether the frame is known not to fit before it is looked at. */
function isHopeless(): bool {
  const isKey = history().poc === 0;
  const isPastBound = settings().maxQp > 0 && rate().baseQp > f32(settings().maxQp);
  if (isPastBound && rate().fullness > bufferBits() / 2) return true;
  return bufferRoom() < f32(leastPictureBits(isKey)) + (isKey ? PARAMETER_SET_BITS : 0);
}

export function dropFrame(): void {
  fillBuffer(0);
  forgetSei();
}

/** Chooses the next picture's type, references and QP. Returns false if its frame is dropped instead. */
export function planPicture(wantsKey: bool, isWhole: bool): bool {
  const past = history();
  const state = rate();
  if (wantsKey || past.poc === settings().keyInterval || past.poc === MAX_DISTANCE) past.poc = 0;
  task().canRepeat = isWhole && !plan().isInPlace;
  if (!task().canRepeat && mayDropFrame() && isHopeless()) {
    dropFrame();
    return false;
  }
  takePicture();
  planRefresh();
  const tiles = task().isKey ? (hasBuffer() ? 0 : past.keyTiles) : past.interTiles;
  useTiles(max(tilesFollowSliceCap() ? tiles : 0, plan().leastTiles));
  if (task().isKey) chooseLevel(0);
  if (tilesFollowSliceCap()) useTiles(min(plan().tiles, levelTiles()));
  const output = isWhole ? f32(outputBytes()) * 8 : UNBOUNDED;
  state.room = min(bufferRoom(), output);
  state.budget = min(bufferRoomKeeping(keptForKey()), output);
  state.highestQp = mayDropFrame() && settings().maxQp > 0 ? settings().maxQp : STARVED_QP;
  // A constant QP gives way only to a picture that proves too large, unless it would be too late by then.
  state.ceiling = hasBuffer() || !task().canRepeat ? pictureCeiling() : UNBOUNDED;
  state.plannedQp = planQp(state.ceiling);
  startCtuRates(task().isRestart);
  return true;
}

/** Starts the output, and writes all that comes before the picture's slices. */
export function startAttempt(qp: f32): void {
  const output = encoderMemory().output;
  rate().pictureQp = min(qp, f32(rate().highestQp));
  task().wantedQp = i32(nearest<f32>(rate().pictureQp));
  task().qp = min(task().wantedQp, highestCodedQp());
  for (let index = 0; index < activeLimits().workers; index++) coderAt(index).slices = coderAt(index).coarsenedCtus = 0;
  startOutput(output, outputEnd());
  if (task().isKey || task().startsRefresh) writeParameterSets();
  startPicture();
  writeSei();
  const forSlices = mayEndSlice() ? sliceRoom() : UNBOUNDED;
  if (!task().canRepeat) startAllowances(min(rate().budget - f32(outputCursor() - output) * 8, forSlices));
}

/** Writes all that follows them. */
export function finishAttempt(): void {
  if (settings().hash !== PictureHash.None) writePictureHash();
}

/** Accounts for the last attempt, which took `bits`, as sent. */
export function keepPicture(bits: f32): void {
  const state = rate();
  const sent = report();
  const raised = min(state.pictureQp - state.plannedQp, 24);
  const unraised = (bits * max(unraisedBits(), 1)) / max(chargedBits(), 1);
  const wanted = unraised * exp2(raised / QP_PER_HALVING);
  sent.number = history().number;
  sent.temporalLayer = task().layer;
  sent.qp = task().qp;
  sent.ctus = plan().ctus;
  sent.coarsenedCtus = 0;
  for (let index = 0; index < activeLimits().workers; index++) sent.coarsenedCtus += coderAt(index).coarsenedCtus;
  // At a constant QP, a level that allows too few slices coarsens the whole picture.
  if (!hasBuffer() && sliceRoom() < state.room && wanted > bits * 1.15) sent.coarsenedCtus = sent.ctus;
  fillBuffer(bits);
  learnFromPicture(state.plannedQp, wanted);
  rememberPicture();
  forgetSei();
}

/** Gives up a picture that took `bits` even in its cheapest form, and returns the error. */
export function refusePicture(bits: f32): Status {
  const pattern =
    rate().room < bufferRoom()
      ? ascii("this frame takes at least %d bytes, and the output holds %d")
      : ascii("the bit rate is too low: this frame takes at least %d bytes, and the buffer has room for %d");
  fail(Status.OverLimit, pattern, i32(bits / 8), i32(rate().room / 8));
  history().poc = 0;
  forgetSei();
  return takeError();
}
