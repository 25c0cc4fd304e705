// Walks the CTUs of one job, and cuts them into slices and substreams.

import { activeLimits } from "../base/arena";
import {
  encodeContinuation,
  encodedBits,
  finishEncoding,
  markEncoding,
  rewindEncoding,
  startEncoding,
} from "../base/cabac-writer";
import { insertOutput, markOutput, outputCursor, rewindOutput, startOutput } from "../base/nal-writer";
import { awaitAtLeast, setSignal } from "../base/threads";
import { bitDepth, blockOffset, blockStride } from "./block";
import { loadCtu } from "./border";
import {
  CodecRules,
  codecHas,
  decideCtu,
  entropyBytes,
  filterCtu,
  maxQp,
  startSubstream,
  syncColumn,
  writeCtu,
  writeSliceHeader,
} from "./codec";
import { Coder } from "./coder";
import { noteCtuBits, qpRaise } from "./ctu-rate";
import { sad } from "./kernels/distortion";
import { ROW_SIGNAL_BYTES } from "./memory";
import { hasRowSlices } from "./plan";
import { STARVED_QP } from "./rate-control";
import { clamp, log2 } from "./scales";
import { encoderMemory, Partition, plan, sequence, settings, task } from "./state";

/** The most that a slice's header and a CTU's filter syntax, which come after the trial, add to a slice. */
const SLICE_RESERVE: i32 = 64;
const SQUEEZE_STEP: i32 = 4;
/** The mean difference between diagonal neighbours, in 8-bit levels, that leaves a CTU's QP as it is. */
const USUAL_ACTIVITY: f32 = 6;

function rowSignal(row: i32): usize {
  return encoderMemory().rowSignals + usize(row * ROW_SIGNAL_BYTES);
}

function inheritedEntropy(row: i32): usize {
  return encoderMemory().inherited + usize((row & 1) * entropyBytes);
}

/** @inline */
function mayEndSlice(): bool {
  return codecHas(CodecRules.SlicesEndAnywhere);
}

function startSlice(coder: Coder): void {
  const isWavefront: bool = THREADS && plan().partition === Partition.Wavefronts;
  const isInherited: bool = isWavefront && coder.row > 0 && syncColumn < coder.tileEnd;
  coder.sliceColumn = coder.column;
  coder.sliceRow = isWavefront ? 0 : coder.row;
  coder.sliceData = outputCursor();
  if (isInherited) memory.copy(coder.context, inheritedEntropy(coder.row - 1), usize(entropyBytes));
  startSubstream(coder, isInherited);
  startEncoding();
}

/** Puts the header of the coder's slice in front of its data, which ends at the output's cursor. */
export function insertSliceHeader(coder: Coder): void {
  markOutput(coder.headerMark);
  startOutput(coder.header, coder.header + usize(encoderMemory().headerBytes));
  writeSliceHeader(coder);
  const bytes = i32(outputCursor() - coder.header);
  rewindOutput(coder.headerMark);
  insertOutput(coder.sliceData, coder.header, bytes);
}

function finishSlice(coder: Coder): void {
  if (!THREADS || plan().partition !== Partition.Wavefronts) {
    finishEncoding();
    insertSliceHeader(coder);
    return;
  }
  if (mayEndSlice() && coder.row + 1 < plan().rows) encodeContinuation();
  finishEncoding();
}

/** Writes the bin that says that the slice goes on, where the standard has one, and then the CTU. */
function appendCtu(coder: Coder, isFirst: bool): void {
  if (mayEndSlice() && !isFirst) encodeContinuation();
  writeCtu(coder);
}

/** Whether the slice would keep its cap with the CTU just decided. */
function fitsSlice(coder: Coder): bool {
  markEncoding(coder.trialMark);
  memory.copy(coder.savedEntropy, coder.context, usize(entropyBytes));
  coder.isOnTrial = true;
  appendCtu(coder, coder.startsSlice);
  coder.isOnTrial = false;
  finishEncoding();
  const bytes = i32(outputCursor() - coder.sliceData);
  memory.copy(coder.context, coder.savedEntropy, usize(entropyBytes));
  rewindEncoding(coder.trialMark);
  const room = settings().sliceBytes - SLICE_RESERVE;
  // A slice that cannot end early keeps half of their fair share for the CTUs still to come.
  const kept = !mayEndSlice()
    ? ((room >> 1) / (coder.tileEnd - coder.tileStart)) * (coder.tileEnd - coder.column - 1)
    : 0;
  return bytes <= room - kept;
}

/** Starts a new slice with the CTU if it does not fit the current one, and coarsens it if it fits none. */
function keepSliceCap(coder: Coder, qp: i32): void {
  while (!fitsSlice(coder) && (qp < STARVED_QP || (mayEndSlice() && !coder.startsSlice))) {
    if (!mayEndSlice() || coder.startsSlice) {
      qp += SQUEEZE_STEP;
      coder.setQp(qp, maxQp);
    } else {
      finishSlice(coder);
      startSlice(coder);
    }
    decideCtu(coder);
  }
}

/** The eye forgives more noise among detail than on smooth areas. */
function activityOffset(coder: Coder): i32 {
  const width = coder.width - 4;
  const height = coder.height - 4;
  const sum = sad(coder.source, coder.source + blockOffset(0, 1, 1), blockStride(), width, height) >> (bitDepth() - 8);
  return i32(nearest<f32>(clamp(-4, 4, 2 * log2((f32(sum) / f32(width * height) + 1) / USUAL_ACTIVITY))));
}

function loadSource(coder: Coder): void {
  const coded = sequence();
  coder.x = coder.column << plan().log2CtuSize;
  coder.y = coder.row << plan().log2CtuSize;
  coder.width = min(coded.ctuSize, coded.codedWidth - coder.x);
  coder.height = min(coded.ctuSize, coded.codedHeight - coder.y);
  const fill = activeLimits().fill;
  loadCtu(coder.source, task().frame, coded.width, coded.height, coder.x, coder.y, coder.width, coder.height, fill);
}

function codeCtu(coder: Coder, isFirst: bool): void {
  loadSource(coder);
  const raise = qpRaise(coder);
  const qp = max(task().wantedQp + raise + (settings().adaptiveQp !== 0 ? activityOffset(coder) : 0), 0);
  coder.setQp(qp, maxQp);
  decideCtu(coder);
  if (settings().sliceBytes > 0) keepSliceCap(coder, qp);
  filterCtu(coder);
  const before = encodedBits();
  appendCtu(coder, isFirst || coder.startsSlice);
  noteCtuBits(coder, encodedBits() - before, raise);
}

/** Codes the CTU rows of the coder's tile from `firstRow` up to `endRow`, to the calling thread's output. */
export function codeRows(coder: Coder, firstRow: i32, endRow: i32): void {
  const isStaggered = THREADS && plan().partition !== Partition.Tiles;
  const endsWithRow = hasRowSlices();
  for (let row = firstRow; row < endRow; row++) {
    coder.row = row;
    for (let column = coder.tileStart; column < coder.tileEnd; column++) {
      coder.column = column;
      if (isStaggered && row > 0) awaitAtLeast(rowSignal(row - 1), min(column + 2, coder.tileEnd));
      const isFirst = column === coder.tileStart && (row === firstRow || endsWithRow);
      if (isFirst) startSlice(coder);
      codeCtu(coder, isFirst);
      if (!isStaggered) continue;
      if (column === syncColumn) memory.copy(inheritedEntropy(row), coder.context, usize(entropyBytes));
      setSignal(rowSignal(row), column + 1);
    }
    if (endsWithRow || row + 1 === endRow) finishSlice(coder);
  }
}
