// Puts the slices of a picture through the scheduler in order, and conceals the CTUs that no slice brings.

import { damaged } from "../../base/errors";
import { Marking } from "../../base/picture";
import { awaitCtus } from "../../base/schedule/batch";
import { awaitRuns, offerRun } from "../../base/schedule/runs";
import { workerAt } from "../../base/schedule/workers";
import { SLICE_HEADER_BYTES, SliceHeader, SliceType } from "../syntax/slice-header";
import { setSliceArea } from "../syntax/tiles";
import { RunStart } from "./handover";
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
  stream.handover.standInMotion = 0;
  if (source === null) return;
  const poc = source.poc === stream.poc ? stream.poc - 1 : source.poc;
  if (!describeReference(stream, sh.reference(0, 0), source, poc, false)) return;
  sh.slice_type = SliceType.P;
  sh.referencesL0 = 1;
  sh.noBackwardPrediction = true;
  // The source may have given its place to the current picture, whose samples then stay as they are.
  const continuesMotion = source.marking !== Marking.Unused && source !== stream.picture && extrasOf(source).hasMotion;
  if (continuesMotion && !sh.reference(0, 0).isScaled) stream.handover.standInMotion = extrasOf(source).motion;
}

/** Offers the first run of a slice's data, or of CTUs to conceal if `rbsp` is 0. */
function schedule(stream: Stream, sh: SliceHeader, rbsp: usize, data: usize, end: usize): void {
  const handover = stream.handover;
  const run = stream.runCursor;
  run.start(sh, stream.pps);
  do {
    store<u16>(stream.parsedColumns + 2 * run.row, run.right);
    stream.ctusLeft -= run.right - run.left;
  } while (run.advance(stream.pps));
  handover.header = sh;
  handover.serial++;
  handover.rbsp = rbsp;
  handover.rbspEnd = end;
  handover.substream = data;
  handover.substreamIndex = 0;
  handover.start = RunStart.Fresh;
  handover.isLost = !rbsp;
  handover.isDamaged = false;
  handover.run.start(sh, stream.pps);
  offerRun(workerAt(0));
}

/** Returns once what is on offer is parsed. */
export function finishSliceData(stream: Stream): void {
  awaitRuns();
  if (!stream.handover.isDamaged) return;
  extrasOf(stream.picture).isInexact = true;
  stream.isRefreshing = false;
  const pattern = stream.handover.rbsp
    ? ascii("the picture with order count %d is damaged or cut short")
    : ascii("part of the picture with order count %d is missing");
  damaged(pattern, stream.poc);
}

/** Conceals what is missing left of `column` in those CTU rows. */
export function concealUpTo(stream: Stream, column: i32, top: i32, bottom: i32): void {
  for (let row = top; row < bottom; ) {
    const left = parsedIn(stream, row);
    const first = row++;
    if (left >= column) continue;
    while (row < bottom && parsedIn(stream, row) === left) row++;
    setSliceArea(stream.standIn, stream.pps, left, first, column, row);
    schedule(stream, stream.standIn, 0, 0, 0);
    finishSliceData(stream);
  }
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

/** Every CTU above and to the left of a slice comes before it, so any that has not is lost. */
export function startSliceData(stream: Stream, sh: SliceHeader, rbsp: usize, data: usize, end: usize): void {
  const run = stream.runCursor;
  run.start(sh, stream.pps);
  const left = run.left;
  const top = run.top;
  const bottom = stream.pps.rect_slice_flag ? sh.areaBottom : run.bottom;
  concealUpTo(stream, sh.areaRight, 0, top);
  concealUpTo(stream, left, top, bottom);
  sh.index = stream.sliceCount++;
  schedule(stream, sh, rbsp, data, end);
}

/** Returns when every CTU parsed so far has passed all its stages. */
export function awaitParsedCtus(stream: Stream): void {
  for (let row = 0; row < stream.pps.heightInCtus; row++) awaitCtus(parsedIn(stream, row), row + 1);
}
