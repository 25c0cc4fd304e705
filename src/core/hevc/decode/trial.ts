// Parses the start of a slice beside the end of the one before.
//
// Nothing says where an HEVC slice ends, but the next one's address shows where it should. So the next slice's first run
// is parsed on trial, until the run above has ended. A damaged slice may go on instead. The trial is then undone, so
// that the picture is the one that a single thread gives.

import { Schedule } from "../../abi/limits";
import { counters } from "../../base/decoder-state";
import { discardBatch, idleUntil } from "../../base/schedule/batch";
import { offerRun } from "../../base/schedule/runs";
import { currentSlice, hasNextSlice } from "../../base/schedule/slice-queue";
import { scheduler, Worker } from "../../base/schedule/workers";
import { setSignal } from "../../base/threads";
import { MOTION_BYTES } from "../motion/motion";
import { CONTEXT_VARIABLES_BYTES } from "../syntax/context-variables";
import { SAO_CTU_BYTES } from "../syntax/record";
import { Trial } from "./handover";
import { Parser } from "./parser";

const enum Verdict {
  Pending,
  Stands,
  Undone,
}

/** What one CTU overwrites. Each column's copy lies in the thread's ring, from the end down. */
const UNDO_BYTES: i32 = 16 * i32(MOTION_BYTES) + 32 + 4 + i32(SAO_CTU_BYTES) + CONTEXT_VARIABLES_BYTES;

/** @inline */
function verdict(parser: Parser): usize {
  return changetype<usize>(parser.stream.trial) + offsetof<Trial>("verdict");
}

/** @inline */
function undoEntry(worker: Worker, column: i32): usize {
  return worker.ring + usize(scheduler.ringBytes - (column + 1) * UNDO_BYTES);
}

/** Offers the next slice's first run, if it starts at `nextRun`. The parser's run then owes it a verdict. */
export function offerTrial(worker: Worker, parser: Parser, nextRun: i32): bool {
  const stream = parser.stream;
  if (OVERLAY || scheduler.schedule !== Schedule.Wavefront || !hasNextSlice()) return false;
  const next = stream.queued(currentSlice() + 1);
  // A picture that is concealed from itself would show what a trial had predicted.
  if (next.slice_segment_address !== nextRun || stream.concealmentSource === stream.picture) return false;
  if (parser.pps.tileColumns > 1 || parser.tile.right < 3) return false;
  stream.trial.startSegment(next);
  stream.trial.verdict = Verdict.Pending;
  stream.trial.isOnOffer = true;
  counters().overlappedSlices++;
  offerRun(worker);
  return true;
}

/** The thread of the trial takes over what the handover holds, unless the trial `stands` for it. */
export function giveVerdict(parser: Parser, stands: bool): void {
  setSignal(verdict(parser), stands ? Verdict.Stands : Verdict.Undone);
}

/** Returns where the next copy lies. */
function copyPart(copy: usize, line: usize, index: i32, bytes: i32, restores: bool): usize {
  const part = line + usize(index * bytes);
  memory.copy(restores ? part : copy, restores ? copy : part, bytes);
  return copy + usize(bytes);
}

/** Keeps what the row above left in one column of the line buffers, or `restores` it. */
export function copyLines(worker: Worker, parser: Parser, column: i32, restores: bool): void {
  const lines = parser.lines;
  const size = parser.sps.ctuSize;
  let copy = copyPart(undoEntry(worker, column), lines.motion, column, (size >> 2) * i32(MOTION_BYTES), restores);
  copy = copyPart(copy, lines.blocks, column, size >> 1, restores);
  copy = copyPart(copy, lines.edges, column, 4, restores);
  copy = copyPart(copy, lines.saoCtus, column, i32(SAO_CTU_BYTES), restores);
  if (column === 0) copyPart(copy, parser.stream.wavefrontContexts, 0, CONTEXT_VARIABLES_BYTES, restores);
}

/** Whether a later CTU can be parsed on trial: it must neither wait for the end of the row above, nor need room in the ring. */
export function fitsTrial(worker: Worker, parser: Parser, column: i32): bool {
  const recordEnd = worker.tail + usize(scheduler.stepBytes);
  return column + 2 < parser.tile.right && recordEnd <= undoEntry(worker, column);
}

/** Waits for the verdict on a trial that has parsed `columns` CTUs, and undoes them unless it stands. */
export function endTrial(worker: Worker, parser: Parser, columns: i32): bool {
  if (idleUntil(worker, verdict(parser), Verdict.Stands) === Verdict.Stands) return true;
  discardBatch(worker);
  for (let column = 0; column < columns; column++) copyLines(worker, parser, column, true);
  return false;
}
