// The half of rate control that follows the clock: the link's drain on the buffer (6.8.1), and the offset and the scale
// by which its fullness is judged (6.8.2). Most groups are steady: they are whole, and no line, chunk or phase of the
// model ends in them. Those are counted out ahead, and take a short way.
import { clamp } from "../kernels/lanes";
import { link } from "../link";
import { Field, GROUP_PIXELS, OFFSET_FRACTION, RATE_FRACTION, readField } from "../syntax/pps";
import { Coding } from "./coding";
import { Slice } from "./slice";

const UNIT_SCALE: i32 = 8;

export function startBufferModel(slice: Slice, pps: usize): void {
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

/** Returns the whole bits that this takes from the buffer. */
/** @inline */
function transmit(slice: Slice, sixteenths: i32): i32 {
  const sent = slice.chunkSent;
  slice.chunkSent = sent + sixteenths;
  return ((sent + sixteenths) >> RATE_FRACTION) - (sent >> RATE_FRACTION);
}

/** Takes one pixel time's bits from the buffer model, and rounds a chunk that this ends up to whole bytes. */
export function transmitPixel(slice: Slice, coding: Coding): void {
  slice.fullness -= transmit(slice, coding.bitsPerPixel);
  if (slice.chunkSent < coding.width * coding.bitsPerPixel) return;
  const bits = (slice.chunkSent >> RATE_FRACTION) - slice.clampedBits;
  const bytes = coding.isVariableRate ? (bits + 7) / 8 : coding.chunkBytes;
  if (link().isEncoding) store<u16>(slice.chunkSize(slice.chunkCount), max(bytes, 0));
  slice.fullness -= bytes * 8 - bits;
  slice.chunkCount++;
  slice.chunkSent = 0;
  slice.clampedBits = 0;
}

function updateScale(slice: Slice, coding: Coding): void {
  if (slice.line === 0) {
    if (slice.pixelCount > 0 && slice.scale > UNIT_SCALE && ++slice.scaleCounter >= coding.scaleDecrementInterval) {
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

/** How many groups after the one at `x` are sure to be steady. */
function countSteadyGroups(slice: Slice, coding: Coding, x: i32): i32 {
  if (slice.line === 0 || slice.pixelCount < coding.transmitDelay || !slice.isOffsetClamped) return 0;
  const inLine = (coding.lastGroup - x) / GROUP_PIXELS - 1;
  const inChunk = (coding.width * coding.bitsPerPixel - 1 - slice.chunkSent) / coding.bitsPerGroup;
  let count = min(inLine, inChunk);
  if (slice.isScaleRising) {
    count = min(count, coding.scaleIncrementInterval - 1 - slice.scaleCounter);
  } else if (coding.scaleIncrementInterval !== 0) {
    // The scale starts to rise when the offset passes 0.
    count = min(count, (clamp(-slice.offset, 0, 0xffff) << OFFSET_FRACTION) / max(slice.offsetIncrement, 1));
  }
  return max(count, 0);
}

/** Moves the model on by the group at `x`, whatever happens in it. */
export function advanceModel(slice: Slice, coding: Coding, x: i32): void {
  const pixels = min(coding.width - x, GROUP_PIXELS);
  updateScale(slice, coding);
  updateOffset(slice, coding);
  for (let i = 0; i < pixels; i++) if (++slice.pixelCount >= coding.transmitDelay) transmitPixel(slice, coding);
  slice.target = ((coding.bitsPerPixel * pixels + 8) >> RATE_FRACTION) + slice.targetOffset;
  const steadyGroups = countSteadyGroups(slice, coding, x);
  slice.lastSteadyGroup = slice.groupCount + steadyGroups;
  if (slice.isScaleRising) slice.scaleCounter += steadyGroups;
}

/** What `advanceModel` comes to for a steady group. It leaves the buffer to the caller, and returns the bits sent. */
/** @inline */
export function advanceSteadily(slice: Slice, coding: Coding): i32 {
  const fraction = slice.offsetFraction + slice.offsetIncrement;
  slice.offsetFraction = fraction & ((1 << OFFSET_FRACTION) - 1);
  slice.offset = min(slice.offset + (fraction >> OFFSET_FRACTION), coding.finalOffset);
  return transmit(slice, coding.bitsPerGroup);
}

/** Whether the next group must take midpoint prediction, whose known size keeps the buffer from running dry. */
/** @inline */
export function risksUnderflow(slice: Slice, coding: Coding): bool {
  if (slice.fullness >= coding.safeFullness) return false;
  const groupBits = (coding.bitsPerGroup + 15) >> RATE_FRACTION;
  const hasFraction = ((coding.bitsPerPixel * coding.width) & 15) !== 0;
  const mayEndChunk = (slice.chunkSent >> RATE_FRACTION) + groupBits + 8 + i32(hasFraction) > coding.chunkBytes * 8;
  const runsDry = slice.fullness + coding.components < groupBits;
  return mayEndChunk || (runsDry && !coding.isVariableRate && slice.pixelCount >= coding.transmitDelay);
}
