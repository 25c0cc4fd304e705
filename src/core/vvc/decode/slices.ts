// Puts the slices of a picture through the scheduler in order, and conceals the CTUs that no slice brings.

import { damaged } from "../../base/errors";
import { Marking } from "../../base/picture";
import { awaitCtus } from "../../base/schedule/batch";
import { decodeRuns } from "../../base/schedule/runs";
import { SLICE_HEADER_BYTES, SliceHeader, SliceType } from "../syntax/headers";
import { setSliceArea } from "../syntax/runs";
import { describeReference, factsOf } from "./references";
import { RunStart } from "./slice-work";
import { stream } from "./stream";

const STAND_IN_INDEX = 0xffff;

function parsedIn(row: i32): i32 {
  return load<u16>(stream.parsedColumns + 2 * row);
}

/** Sets up the header under which the current picture's lost CTUs predict from the concealment source, unfiltered. */
export function prepareConcealment(): void {
  const sh = stream.standIn;
  const source = stream.concealmentSource;
  memory.fill(changetype<usize>(sh), 0, SLICE_HEADER_BYTES);
  sh.index = STAND_IN_INDEX;
  sh.motionRight = stream.pps.width;
  sh.motionBottom = stream.pps.height;
  sh.qp = stream.sh.qp;
  sh.controls.deblocking.disabled = true;
  sh.type = SliceType.I;
  stream.slices.standIn = sh;
  stream.slices.standInMotion = 0;
  if (source === null) return;
  const poc = source.poc === stream.poc ? stream.poc - 1 : source.poc;
  if (!describeReference(sh.reference(0, 0), source, poc, false)) return;
  sh.type = SliceType.P;
  sh.activeCount0 = 1;
  sh.noBackwardPrediction = true;
  // The source may have given its place to the current picture, whose samples then stay as they are.
  const continuesMotion = source.marking !== Marking.Unused && source !== stream.picture && factsOf(source).hasMotion;
  if (continuesMotion && !sh.reference(0, 0).isScaled) stream.slices.standInMotion = factsOf(source).motion;
}

/** Parses a slice's data, or conceals its CTUs if `rbsp` is 0. */
function schedule(sh: SliceHeader, rbsp: usize, data: usize, end: usize): void {
  const slices = stream.slices;
  const scout = stream.scout;
  scout.start(sh, stream.pps);
  do {
    store<u16>(stream.parsedColumns + 2 * scout.row, scout.right);
    stream.ctusLeft -= scout.right - scout.left;
  } while (scout.advance(stream.pps));
  slices.header = sh;
  slices.serial++;
  slices.rbsp = rbsp;
  slices.rbspEnd = end;
  slices.substream = data;
  slices.substreamIndex = 0;
  slices.start = RunStart.Fresh;
  slices.isLost = !rbsp;
  slices.isDamaged = false;
  slices.run.start(sh, stream.pps);
  decodeRuns();
  if (!slices.isDamaged) return;
  factsOf(stream.picture).isTainted = true;
  stream.isRefreshing = false;
  const pattern = rbsp
    ? ascii("a slice of the picture with order count %d is broken")
    : ascii("part of the picture with order count %d is missing");
  damaged(pattern, stream.poc);
}

/** Conceals what is missing left of `column` in those CTU rows. */
export function concealUpTo(column: i32, top: i32, bottom: i32): void {
  for (let row = top; row < bottom; ) {
    const left = parsedIn(row);
    const first = row++;
    if (left >= column) continue;
    while (row < bottom && parsedIn(row) === left) row++;
    setSliceArea(stream.standIn, stream.pps, left, first, column, row);
    schedule(stream.standIn, 0, 0, 0);
  }
}

/** Whether some CTU of the slice has been decoded or concealed already. */
export function overlapsEarlierSlice(sh: SliceHeader): bool {
  const scout = stream.scout;
  scout.start(sh, stream.pps);
  do {
    if (parsedIn(scout.row) > scout.left) return true;
  } while (scout.advance(stream.pps));
  return false;
}

/** Every CTU above and to the left of a slice comes before it, so any that has not is lost. */
export function decodeSliceData(sh: SliceHeader, rbsp: usize, data: usize, end: usize): void {
  const scout = stream.scout;
  scout.start(sh, stream.pps);
  const left = scout.left;
  const top = scout.top;
  const bottom = stream.pps.rectangularSlices ? sh.areaBottom : scout.bottom;
  concealUpTo(sh.areaRight, 0, top);
  concealUpTo(left, top, bottom);
  sh.index = stream.sliceCount++;
  schedule(sh, rbsp, data, end);
}

/** Returns when every CTU parsed so far has passed all its stages. */
export function awaitParsedCtus(): void {
  for (let row = 0; row < stream.pps.heightInCtbs; row++) awaitCtus(parsedIn(row), row + 1);
}
