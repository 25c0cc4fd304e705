// Puts the slices of a picture through the scheduler in order, and conceals the CTUs that no slice brings.

import { PictureFlags } from "../../abi/picture";
import { damaged, hasFailed } from "../../base/errors";
import { awaitRuns, offerRun } from "../../base/schedule/runs";
import { currentSlice, queuedSlices, queueSlice, retireSlice, takeNextSlice } from "../../base/schedule/slice-queue";
import { workerAt } from "../../base/schedule/workers";
import { Fault, SEGMENT_BYTES, Segment } from "../syntax/segment";
import { Stream } from "./stream";

/** The place in decoding order of a raster address, which may be the one past the last. */
export function orderOf(stream: Stream, address: i32): i32 {
  const tiles = stream.tiles;
  if (address === tiles.columns * tiles.rows) return address;
  tiles.find(address % tiles.columns, address / tiles.columns, stream.foundTile);
  return tiles.order(address % tiles.columns, address / tiles.columns, stream.foundTile);
}

export function reportFault(stream: Stream, fault: Fault): void {
  const picture = stream.picture;
  if (picture === null || fault === Fault.None) return;
  if (fault === Fault.OutOfPlace) {
    damaged(ascii("a slice of the picture with order count %d is out of place"), picture.poc);
    return;
  }
  picture.flags |= PictureFlags.Concealed;
  stream.entry.noteLoss(picture.poc);
  const pattern =
    fault === Fault.Damaged
      ? ascii("the picture with order count %d is damaged or cut short")
      : ascii("a slice of the picture with order count %d is missing");
  damaged(pattern, picture.poc);
}

/** Conceals the CTUs that no slice has covered, up to a place in decoding order. Returns whether there were any. */
export function concealUpTo(stream: Stream, order: i32): bool {
  if (orderOf(stream, stream.nextAddress) >= order) return false;
  stream.handover.address = stream.nextAddress;
  stream.handover.gapEnd = order;
  offerRun(workerAt(0));
  awaitRuns();
  return true;
}

/** Offers a segment's first run, once all before it are parsed. One that is out of place is dropped. */
function offerSegment(stream: Stream, segment: Segment): void {
  const order = orderOf(stream, segment.slice_segment_address);
  const expected = orderOf(stream, stream.nextAddress);
  // Had it not been queued, it would have come after its picture's end, and been ignored.
  if (THREADS && expected === stream.tiles.columns * stream.tiles.rows) return;
  if (segment.dependent_slice_segment_flag ? order !== expected : order < expected) {
    segment.fault = Fault.OutOfPlace;
    stream.handover.isLost = true;
    return;
  }
  if (concealUpTo(stream, order)) segment.fault = Fault.FollowsGap;
  stream.handover.startSegment(segment);
  offerRun(workerAt(0));
}

/** Gives the segment just read to the threads, behind any that they have already. */
export function startSliceData(stream: Stream): void {
  const segment = THREADS ? stream.queued(queuedSlices()) : stream.segment;
  if (THREADS) memory.copy(changetype<usize>(segment), changetype<usize>(stream.segment), SEGMENT_BYTES);
  segment.fault = Fault.None;
  if (queueSlice()) offerSegment(stream, segment);
}

/** Has every queued segment parsed, and retires them as far as the first with a fault. */
export function finishSliceData(stream: Stream): void {
  for (awaitRuns(); takeNextSlice(); awaitRuns()) offerSegment(stream, stream.queued(currentSlice()));
  do reportFault(stream, (THREADS ? stream.queued(retireSlice()) : stream.segment).fault);
  while (queuedSlices() > 0 && !hasFailed());
}
