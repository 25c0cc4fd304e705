// Puts the slices of a picture through the scheduler in order, and conceals the CTUs that no slice brings.

import { damaged, hasFailed } from "../../base/errors";
import { Marking } from "../../base/picture";
import { awaitCtus } from "../../base/schedule/batch";
import { awaitRuns, offerRun } from "../../base/schedule/runs";
import { currentSlice, queuedSlices, queueSlice, retireSlice, takeNextSlice } from "../../base/schedule/slice-queue";
import { workerAt } from "../../base/schedule/workers";
import { SLICE_HEADER_BYTES, SliceHeader, SliceType } from "../syntax/slice-header";
import { setSliceArea } from "../syntax/tiles";
import { describeReference, extrasOf } from "./references";
import { Stream } from "./stream";

const STAND_IN_INDEX = 0xffff;

function parsedIn(stream: Stream, row: i32): i32 {
  return load<u16>(stream.parsedColumns + 2 * row);
}

/** Sets up the header under which the current picture's lost CTUs predict from the concealment source, unfiltered. */
export function prepareConcealment(stream: Stream): void {
  const sh = stream.standIn;
  const source = stream.concealmentSource;
  memory.fill(changetype<usize>(sh), 0, SLICE_HEADER_BYTES);
  sh.index = STAND_IN_INDEX;
  sh.motionRight = stream.pps.width;
  sh.motionBottom = stream.pps.height;
  sh.sliceQp = stream.sh.sliceQp;
  sh.controls.deblocking.disabled = true;
  sh.slice_type = SliceType.I;
  stream.handover.standIn = sh;
  if (source === null) return;
  const poc = source.poc === stream.poc ? stream.poc - 1 : source.poc;
  if (!describeReference(stream, sh.reference(0, 0), source, poc, false)) return;
  sh.slice_type = SliceType.P;
  sh.referencesL0 = 1;
  sh.noBackwardPrediction = true;
  // The source may have given its place to the current picture, whose samples then stay as they are.
  const continuesMotion = source.marking !== Marking.Unused && source !== stream.picture && extrasOf(source).hasMotion;
  if (continuesMotion && !sh.reference(0, 0).isScaled) sh.temporalMotion = extrasOf(source).motion;
}

function offerSlice(stream: Stream, sh: SliceHeader): void {
  stream.handover.startSlice(sh, stream.pps);
  offerRun(workerAt(0));
}

/** Gives a slice to the threads, behind any that they have already. */
function schedule(stream: Stream, sh: SliceHeader): void {
  const run = stream.runCursor;
  run.start(sh, stream.pps);
  do {
    store<u16>(stream.parsedColumns + 2 * run.row, run.right);
    stream.ctusLeft -= run.right - run.left;
  } while (run.advance(stream.pps));
  sh.isDamaged = false;
  const queued = THREADS ? stream.handover.queued(queuedSlices()) : sh;
  if (THREADS) memory.copy(changetype<usize>(queued), changetype<usize>(sh), SLICE_HEADER_BYTES);
  if (queueSlice()) offerSlice(stream, queued);
}

function reportDamage(stream: Stream, sh: SliceHeader): void {
  if (!sh.isDamaged) return;
  extrasOf(stream.picture).isInexact = true;
  stream.isRefreshing = false;
  const pattern = sh.rbsp
    ? ascii("the picture with order count %d is damaged or cut short")
    : ascii("part of the picture with order count %d is missing");
  damaged(pattern, stream.poc);
}

/** Has every queued slice parsed, and retires them as far as the first that is damaged. */
export function finishSliceData(stream: Stream): void {
  const handover = stream.handover;
  for (awaitRuns(); takeNextSlice(); awaitRuns()) offerSlice(stream, handover.queued(currentSlice()));
  do reportDamage(stream, THREADS ? handover.queued(retireSlice()) : handover.header);
  while (queuedSlices() > 0 && !hasFailed());
}

/** Conceals what is missing left of `column` in those CTU rows. False if that must wait for the queued slices. */
export function concealUpTo(stream: Stream, column: i32, top: i32, bottom: i32): bool {
  for (let row = top; row < bottom; ) {
    const left = parsedIn(stream, row);
    const first = row++;
    if (left >= column) continue;
    while (row < bottom && parsedIn(stream, row) === left) row++;
    if (queuedSlices() > 0) return false;
    setSliceArea(stream.standIn, stream.pps, left, first, column, row);
    schedule(stream, stream.standIn);
    finishSliceData(stream);
  }
  return true;
}

/** Whether some CTU of the slice has been decoded or concealed already. */
export function overlapsEarlierSlice(stream: Stream, sh: SliceHeader): bool {
  const run = stream.runCursor;
  run.start(sh, stream.pps);
  do {
    if (parsedIn(stream, run.row) > run.left) return true;
  } while (run.advance(stream.pps));
  return false;
}

/** Every CTU above and to the left of a slice comes before it, so any that has not is lost. False as for `concealUpTo`. */
export function startSliceData(stream: Stream, sh: SliceHeader): bool {
  const run = stream.runCursor;
  run.start(sh, stream.pps);
  const left = run.left;
  const top = run.top;
  const bottom = stream.pps.rect_slice_flag ? sh.areaBottom : run.bottom;
  if (!concealUpTo(stream, sh.areaRight, 0, top) || !concealUpTo(stream, left, top, bottom)) return false;
  sh.index = stream.sliceCount++;
  schedule(stream, sh);
  return true;
}

/** Returns when every CTU parsed so far has passed all its stages. */
export function awaitParsedCtus(stream: Stream): void {
  for (let row = 0; row < stream.pps.heightInCtus; row++) awaitCtus(parsedIn(stream, row), row + 1);
}
