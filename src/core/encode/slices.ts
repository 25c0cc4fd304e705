// Starts and ends slices and substreams, and measures what a CTU would add to one.

import {
  encodeContinuation,
  encodedBits,
  finishEncoding,
  markEncoding,
  rewindEncoding,
  startEncoding,
} from "../base/cabac-writer";
import { insertOutput, markOutput, outputCursor, rewindOutput, startOutput } from "../base/nal-writer";
import { CodecRules, codecHas, entropyBytes, startSubstream, syncColumn, writeCtu, writeSliceHeader } from "./codec";
import { Coder } from "./coder";
import { UNBOUNDED } from "./rate/state";
import { encoderMemory, Partition, plan, settings } from "./state";

/** The most that a slice's header and a CTU's filter syntax, which comes after the trial, add to a slice. */
const SLICE_RESERVE: i32 = 64;
const START_CODE_BYTES: i32 = 4;

function inheritedEntropy(row: i32): usize {
  return encoderMemory().inherited + usize((row & 1) * entropyBytes);
}

/** Keeps the contexts for the wavefront below. */
export function bequeathEntropy(coder: Coder): void {
  memory.copy(inheritedEntropy(coder.row), coder.context, usize(entropyBytes));
}

/** @inline */
export function mayEndSlice(): bool {
  return codecHas(CodecRules.SlicesEndAnywhere);
}

/** @inline */
function hasWavefronts(): bool {
  return THREADS && plan().partition === Partition.Wavefronts;
}

/** Starts a slice with the coder's CTU, or a substream of the one slice that wavefronts make. */
export function startSlice(coder: Coder): void {
  const isInherited: bool = hasWavefronts() && coder.row > 0 && syncColumn < coder.tileEnd;
  coder.sliceColumn = coder.column;
  coder.sliceRow = hasWavefronts() ? 0 : coder.row;
  if (isInherited) memory.copy(coder.context, inheritedEntropy(coder.row - 1), usize(entropyBytes));
  startSubstream(coder, isInherited);
  coder.sliceStart = outputCursor();
  if (!hasWavefronts()) {
    writeSliceHeader(coder);
    coder.slices++;
  }
  coder.sliceData = outputCursor();
  coder.isSliceOpen = true;
  startEncoding();
}

export function finishSlice(coder: Coder): void {
  if (hasWavefronts() && mayEndSlice() && coder.row + 1 < plan().rows) encodeContinuation();
  finishEncoding();
  coder.isSliceOpen = false;
}

/** The header of a slice of wavefronts has their sizes, so it goes in front of their `data` afterwards. */
export function insertSliceHeader(coder: Coder, data: usize): void {
  coder.sliceColumn = coder.sliceRow = 0;
  markOutput(coder.headerMark);
  startOutput(coder.header, coder.header + usize(encoderMemory().headerBytes));
  writeSliceHeader(coder);
  const bytes = i32(outputCursor() - coder.header);
  rewindOutput(coder.headerMark);
  insertOutput(data, coder.header, bytes);
}

/** Writes the bin that says that the slice goes on, where the standard has one, and then the CTU. */
export function appendCtu(coder: Coder): void {
  if (mayEndSlice() && !coder.startsSlice && !(hasWavefronts() && coder.column === 0)) encodeContinuation();
  writeCtu(coder);
}

/** The bits that the CTU just decided would add, if the slice ended with it. */
export function trialBits(coder: Coder): i32 {
  const before = encodedBits();
  markEncoding(coder.trialMark);
  memory.copy(coder.savedEntropy, coder.context, usize(entropyBytes));
  coder.isOnTrial = true;
  appendCtu(coder);
  coder.isOnTrial = false;
  finishEncoding();
  const bits = (i32(outputCursor()) << 3) - before;
  memory.copy(coder.context, coder.savedEntropy, usize(entropyBytes));
  rewindEncoding(coder.trialMark);
  return bits;
}

function sliceBits(coder: Coder): i32 {
  return encodedBits() - (i32(coder.sliceData) << 3);
}

/** What a slice's CTUs may take under the cap. */
export function sliceDataBytes(): i32 {
  return settings().sliceBytes - SLICE_RESERVE;
}

/** What a full slice takes of the output. */
export function fullSliceBits(): f32 {
  return f32(settings().sliceBytes + START_CODE_BYTES) * 8;
}

/** What the slice leaves of that, if it ends now. */
export function unusedSliceBits(coder: Coder): i32 {
  return i32(min(fullSliceBits(), UNBOUNDED)) - sliceBits(coder);
}

/** Whether the slice keeps its cap with `bits` more. */
export function fitsSlice(coder: Coder, bits: i32): bool {
  if (settings().sliceBytes === 0) return true;
  const room = sliceDataBytes();
  // A slice that cannot end early keeps a quarter of their fair share for the CTUs still to come.
  const kept = mayEndSlice()
    ? 0
    : ((room >> 2) / (coder.tileEnd - coder.tileStart)) * (coder.tileEnd - coder.column - 1);
  return (sliceBits(coder) + bits) >> 3 <= room - kept;
}
