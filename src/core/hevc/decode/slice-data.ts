// Puts the slices of a picture through the scheduler in order, and conceals the CTUs that no slice brings.

import { PictureFlags } from "../../abi/picture";
import { damaged } from "../../base/errors";
import { Picture } from "../../base/picture";
import { awaitRuns, offerRun } from "../../base/schedule/runs";
import {
  currentSlice,
  emptySliceQueue,
  queuedSlices,
  queueSlice,
  takeNextSlice,
} from "../../base/schedule/slice-queue";
import { workerAt } from "../../base/schedule/workers";
import { SEGMENT_BYTES, Segment } from "../syntax/segment";
import { Stream } from "./stream";

/** The place in decoding order of a raster address, which may be the one past the last. */
export function orderOf(stream: Stream, address: i32): i32 {
  const tiles = stream.tiles;
  if (address === tiles.columns * tiles.rows) return address;
  tiles.find(address % tiles.columns, address / tiles.columns, stream.foundTile);
  return tiles.order(address % tiles.columns, address / tiles.columns, stream.foundTile);
}

function reportLoss(stream: Stream): void {
  const picture = stream.picture;
  if (picture === null || !(stream.isSliceMissing || stream.isSliceDamaged)) return;
  picture.flags |= PictureFlags.Concealed;
  stream.entry.noteLoss(picture.poc);
  const pattern = stream.isSliceDamaged
    ? ascii("the picture with order count %d is damaged or cut short")
    : ascii("a slice of the picture with order count %d is missing");
  damaged(pattern, picture.poc);
  stream.isSliceMissing = stream.isSliceDamaged = false;
}

/** Conceals the CTUs that no slice has covered, up to a place in decoding order. */
export function concealUpTo(stream: Stream, order: i32): void {
  if (orderOf(stream, stream.nextAddress) >= order) return;
  stream.handover.address = stream.nextAddress;
  stream.handover.gapEnd = order;
  offerRun(workerAt(0));
  awaitRuns();
  reportLoss(stream);
}

/** Offers a segment's first run, once all before it are parsed. One that is out of place is dropped. */
function offerSegment(stream: Stream, segment: Segment): void {
  const order = orderOf(stream, segment.slice_segment_address);
  const expected = orderOf(stream, stream.nextAddress);
  // Had it not been queued, it would have come after its picture's end, and been ignored.
  if (THREADS && expected === stream.tiles.columns * stream.tiles.rows) return;
  if (segment.dependent_slice_segment_flag ? order !== expected : order < expected) {
    damaged(
      ascii("a slice of the picture with order count %d is out of place"),
      changetype<Picture>(stream.picture).poc,
    );
    stream.handover.isLost = true;
    return;
  }
  concealUpTo(stream, order);
  stream.handover.startSegment(segment);
  offerRun(workerAt(0));
}

/** Gives the segment just read to the threads, behind any that they have already. */
export function startSliceData(stream: Stream): void {
  const segment = THREADS ? stream.queued(queuedSlices()) : stream.segment;
  if (THREADS) memory.copy(changetype<usize>(segment), changetype<usize>(stream.segment), SEGMENT_BYTES);
  if (queueSlice()) offerSegment(stream, segment);
}

/** Returns once every segment given to the threads is parsed, and says whether a dependent one can go on from the last. */
export function finishSliceData(stream: Stream): bool {
  while (true) {
    awaitRuns();
    reportLoss(stream);
    if (!THREADS || !takeNextSlice()) break;
    offerSegment(stream, stream.queued(currentSlice()));
  }
  emptySliceQueue();
  return !stream.handover.isLost;
}
