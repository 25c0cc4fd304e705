// Puts the slices of a picture through the scheduler in order, and conceals the CTUs that no slice brings.

import { PictureFlags } from "../../abi/picture";
import { damaged } from "../../base/errors";
import { awaitRuns, decodeRuns, offerRun } from "../../base/schedule/runs";
import { workerAt } from "../../base/schedule/workers";
import { Stream } from "./stream";

/** The place in decoding order of a raster address, which may be the one past the last. */
export function orderOf(stream: Stream, address: i32): i32 {
  const tiles = stream.tiles;
  if (address === tiles.columns * tiles.rows) return address;
  tiles.find(address % tiles.columns, address / tiles.columns, stream.foundTile);
  return tiles.order(address % tiles.columns, address / tiles.columns, stream.foundTile);
}

function reportLoss(stream: Stream, pattern: usize): void {
  const picture = stream.picture;
  if (picture === null) return;
  picture.flags |= PictureFlags.Concealed;
  stream.entry.noteLoss(picture.poc);
  damaged(pattern, picture.poc);
}

/** Conceals the CTUs that no slice has covered, up to a place in decoding order. */
export function concealUpTo(stream: Stream, order: i32): void {
  if (orderOf(stream, stream.nextAddress) >= order) return;
  stream.handover.address = stream.nextAddress;
  stream.handover.gapEnd = order;
  decodeRuns();
  reportLoss(stream, ascii("a slice of the picture with order count %d is missing"));
}

/** Puts the current segment's first run on offer. */
export function startSliceData(stream: Stream): void {
  const handover = stream.handover;
  handover.address = stream.segment.slice_segment_address;
  handover.data = stream.segment.data;
  handover.substream = handover.gapEnd = 0;
  handover.isLost = stream.isSliceDamaged = false;
  handover.startsSegment = true;
  offerRun(workerAt(0));
}

/** Returns once the segment is parsed, and says whether a dependent one can go on from it. */
export function finishSliceData(stream: Stream): bool {
  awaitRuns();
  if (stream.isSliceDamaged) reportLoss(stream, ascii("the picture with order count %d is damaged or cut short"));
  return !stream.handover.isLost;
}
