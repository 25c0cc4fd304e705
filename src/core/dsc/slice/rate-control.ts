// Rate control (6.8), which the encoder and the decoder run alike after each group.

import { Flatness } from "../kernels/compare";
import { Format } from "../kernels/format";
import { PREDICTED_SIZES } from "../kernels/group";
import { clamp, laneAt } from "../kernels/lanes";
import { link } from "../link";
import { Field, GROUP_PIXELS, OFFSET_FRACTION, RATE_FRACTION, readField } from "../syntax/pps";
import { Coding } from "./coding";
import { Fault, NOT_FLAT, Slice } from "./slice";

const UNIT_SCALE: i32 = 8;
export const SOMEWHAT_FLAT_QP_DROP: i32 = 4;
/** In place of a mask of midpoint-predicted units: the group came from the colour history. */
export const HISTORY_GROUP: i32 = -1;

export function startRateControl(slice: Slice, pps: usize): void {
  slice.offset = readField(pps, Field.initial_offset) + readField(pps, Field.second_line_offset_adj);
  slice.scale = readField(pps, Field.initial_scale_value);
  slice.scaleCounter = 1;
}

/** The first two lines borrow bits that the other lines pay back. */
export function budgetLine(slice: Slice, pps: usize): void {
  const first =
    slice.line === 0
      ? -readField(pps, Field.first_line_bpg_offset) << OFFSET_FRACTION
      : readField(pps, Field.nfl_bpg_offset);
  const second =
    slice.line === 1
      ? -readField(pps, Field.second_line_bpg_offset) << OFFSET_FRACTION
      : readField(pps, Field.nsl_bpg_offset);
  const always = readField(pps, Field.slice_bpg_offset);
  slice.offsetIncrement = first + second + always;
  slice.targetOffset = -(first >> OFFSET_FRACTION) - (second >> OFFSET_FRACTION) - (always >> OFFSET_FRACTION);
  if (slice.line === 1) slice.offset -= readField(pps, Field.second_line_offset_adj);
}

/** @inline */
function transmit(slice: Slice, coding: Coding, pixels: i32): void {
  const sent = slice.rateFraction + pixels * coding.bitsPerPixel;
  slice.rateFraction = sent & 15;
  slice.fullness -= sent >> RATE_FRACTION;
  slice.chunkBits += sent >> RATE_FRACTION;
  slice.chunkPixels += pixels;
}

/** Takes one pixel time's bits from the buffer model, and rounds a chunk that this ends up to whole bytes. */
export function transmitPixel(slice: Slice, coding: Coding): void {
  transmit(slice, coding, 1);
  if (slice.chunkPixels < coding.width) return;
  const bits = slice.chunkBits - slice.clampedBits;
  const bytes = coding.isVariableRate ? (bits + 7) / 8 : coding.chunkBytes;
  if (link().isEncoding) store<u16>(slice.chunkSize(slice.chunkCount), max(bytes, 0));
  slice.fullness -= bytes * 8 - bits;
  slice.chunkCount++;
  slice.rateFraction = 0;
  slice.chunkBits = 0;
  slice.chunkPixels = 0;
  slice.clampedBits = 0;
}

/** @inline */
function drainBuffer(slice: Slice, coding: Coding, pixels: i32): void {
  if (slice.pixelCount >= coding.transmitDelay && slice.chunkPixels + pixels < coding.width) {
    slice.pixelCount += pixels;
    transmit(slice, coding, pixels);
  } else {
    for (let i = 0; i < pixels; i++) if (++slice.pixelCount >= coding.transmitDelay) transmitPixel(slice, coding);
  }
}

/** @inline */
function updateScale(slice: Slice, coding: Coding): void {
  if (slice.line === 0) {
    if (slice.groupCount > 0 && slice.scale > UNIT_SCALE && ++slice.scaleCounter >= coding.scaleDecrementInterval) {
      slice.scaleCounter = 0;
      slice.scale--;
    }
  } else if (slice.isScaleRising) {
    if (++slice.scaleCounter >= coding.scaleIncrementInterval) {
      slice.scaleCounter = 0;
      slice.scale++;
    }
  } else if (slice.offset > 0 && slice.pixelCount >= coding.transmitDelay && coding.scaleIncrementInterval !== 0) {
    slice.isScaleRising = true;
    slice.scaleCounter = 0;
    slice.scale = UNIT_SCALE + 1;
  }
}

/** @inline */
function updateOffset(slice: Slice, coding: Coding): void {
  let fraction = slice.offsetFraction + slice.offsetIncrement;
  const delayLeft = coding.transmitDelay - slice.pixelCount;
  if (delayLeft > 0) {
    const pixels = slice.pixelCount === 0 ? GROUP_PIXELS : slice.pixelCount - slice.previousPixelCount;
    fraction -= (coding.bitsPerPixel * min(pixels, delayLeft)) << (OFFSET_FRACTION - RATE_FRACTION);
    slice.previousPixelCount = slice.pixelCount;
  }
  const offset = slice.offset + (fraction >> OFFSET_FRACTION);
  slice.offsetFraction = fraction & ((1 << OFFSET_FRACTION) - 1);
  if (offset < coding.finalOffset) slice.isOffsetClamped = true;
  slice.offset = slice.isOffsetClamped ? min(offset, coding.finalOffset) : offset;
}

/** Lowers the QP for a flat group and, in version 1.2, for the start of the next line (6.8.5.2). */
function lowerQpForFlatness(slice: Slice, coding: Coding): void {
  if (slice.qp >= coding.topQp) return;
  const isVeryFlat = slice.flatness === Flatness.Very && slice.qp >= coding.flatnessTypeQp;
  slice.nextQp = isVeryFlat ? coding.veryFlatQp : max(slice.nextQp - SOMEWHAT_FLAT_QP_DROP, 0);
  if (coding.isVersion12) slice.qp = isVeryFlat ? coding.veryFlatQp : max(slice.qp - SOMEWHAT_FLAT_QP_DROP, 0);
}

function predictedActivity(slice: Slice, coding: Coding): i32 {
  const size0 = laneAt(slice.group + PREDICTED_SIZES, 0);
  const size1 = laneAt(slice.group + PREDICTED_SIZES, 1);
  const size2 = laneAt(slice.group + PREDICTED_SIZES, 2);
  if (coding.format === Format.Native420) return slice.qp + max(size0, size1) + size2;
  if (coding.format !== Format.Native422) return slice.qp + size0 + max(size1, size2);
  return slice.qp + ((size0 + size1 + size2 + laneAt(slice.group + PREDICTED_SIZES, 3)) >> 1);
}

/** @inline */
function updateBitSaveMode(slice: Slice, coding: Coding, midpoints: i32): void {
  if (slice.line > 0 && slice.flatGroup === NOT_FLAT) {
    if (midpoints === HISTORY_GROUP) {
      slice.bitSaveMode = max(slice.bitSaveMode, 1);
      return;
    }
    if (popcnt(midpoints) >= 3) {
      if (++slice.midpointRun >= 2) slice.bitSaveMode = 2;
      return;
    }
    if (slice.bitSaveMode | slice.midpointRun && predictedActivity(slice, coding) >= coding.bitSaveThreshold) return;
  }
  slice.bitSaveMode = 0;
  slice.midpointRun = 0;
}

/** Figure 6-18. */
/** @inline */
function mayRaiseQp(slice: Slice, coding: Coding, qp: i32, idealBits: i32): bool {
  const isSteady = i32(idealBits * 2 < slice.previousIdealBits * coding.edgeFactor);
  const whileRising = isSteady & (i32(qp === slice.qp) | i32(qp < coding.incrementLimit0));
  return select(i32(qp < coding.incrementLimit1), whileRising, qp < slice.qp) !== 0;
}

/** Figure 6-17. */
/** @inline */
function chooseQp(slice: Slice, coding: Coding, pixels: i32, codedBits: i32, idealBits: i32): i32 {
  const range = coding.range(slice.range);
  const minQp = i32(range.minQp);
  const maxQp = i32(range.maxQp);
  const latest = slice.nextQp;
  const isVersion12 = coding.isVersion12;
  if (isVersion12 && slice.fullness < 192) return min(minQp, maxQp);
  if (slice.bitSaveMode) return clamp(latest + (slice.bitSaveMode & 2), minQp, min(maxQp + 1, 2 * coding.depth - 1));
  if (idealBits === coding.components) {
    return isVersion12 ? clamp(latest - 1, max(minQp - 4, 0), maxQp) : max(latest - 1, minQp >> 1);
  }
  const nominal = (coding.bitsPerPixel * pixels + 8) >> RATE_FRACTION;
  const target = max(nominal + i32(range.bpgOffset) + slice.targetOffset, 0);
  const floored = max(latest, minQp);
  const raised = select(
    min(floored + ((codedBits - target) >> 1), maxQp),
    floored,
    mayRaiseQp(slice, coding, floored, idealBits),
  );
  const isOver = i32(codedBits > target + coding.targetAbove) & i32(slice.fullness >= 64);
  const isUnder = (isVersion12 ? idealBits : max(idealBits, codedBits)) < target - coding.targetBelow;
  const qp = select(max(latest - 1, minQp), select(raised, latest, isOver), isUnder);
  return isVersion12 ? clamp(qp, minQp, maxQp) : qp;
}

/**
 * Accounts for a group of `pixels` that took `codedBits`, and would have taken `idealBits` had its sizes been predicted
 * perfectly. `midpoints` has a bit for each unit that took midpoint prediction.
 */
export function controlRate(
  slice: Slice,
  pixels: i32,
  codedBits: i32,
  idealBits: i32,
  midpoints: i32,
  endsLine: bool,
): void {
  const coding = slice.coding;
  slice.fullness += codedBits;
  if (slice.fullness > coding.bufferBits) slice.fail(Fault.Overflow);
  if (endsLine && coding.isVersion12) {
    slice.flatness = Flatness.Very;
    lowerQpForFlatness(slice, coding);
  } else if ((slice.groupCount & 3) === slice.flatGroup) {
    lowerQpForFlatness(slice, coding);
  }
  updateScale(slice, coding);
  updateOffset(slice, coding);
  drainBuffer(slice, coding, pixels);
  if (coding.isVersion12) updateBitSaveMode(slice, coding, midpoints);

  const headroom = coding.modelSize - slice.fullness - slice.offset;
  const modelFullness = (slice.scale * -headroom) >> 3;
  const qp = headroom < coding.overflowMargin ? coding.topQp : chooseQp(slice, coding, pixels, codedBits, idealBits);
  slice.qp = slice.nextQp;
  slice.nextQp = qp;
  slice.range = coding.rangeAt(modelFullness);
  slice.previousIdealBits = idealBits;
  slice.groupCount++;
  if (modelFullness > 0) slice.fail(Fault.Overflow);
  if (slice.fullness < 0) {
    if (!coding.isVariableRate) slice.fail(Fault.Underflow);
    slice.clampedBits -= slice.fullness;
    slice.fullness = 0;
  }
}

/** Whether the next group must take midpoint prediction, whose known size keeps the buffer from running dry. */
/** @inline */
export function risksUnderflow(slice: Slice, coding: Coding): bool {
  const groupBits = (GROUP_PIXELS * coding.bitsPerPixel + 15) >> RATE_FRACTION;
  const spare = slice.fullness - groupBits + coding.components;
  if (spare >= 8) return false;
  const hasFraction = ((coding.bitsPerPixel * coding.width) & 15) !== 0;
  const mayEndChunk = slice.chunkBits + groupBits + 8 + i32(hasFraction) > coding.chunkBytes * 8;
  return mayEndChunk || (spare < 0 && !coding.isVariableRate && slice.pixelCount >= coding.transmitDelay);
}
