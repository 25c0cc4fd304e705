// Encodes one slice's share of a batch from the container's rows.

import { gatherPixels } from "../kernels/components";
import { Format } from "../kernels/format";
import { fillPixels, PIXEL_BYTES } from "../kernels/lanes";
import { link } from "../link";
import { finishLine, MARGIN, startLine, workspaceOf } from "../slice/line";
import { transmitPixel } from "../slice/rate-control";
import { Fault, Slice } from "../slice/slice";
import { encodeGroups } from "./groups";
import { flushMuxWords, shiftPlaces } from "./multiplex";

/** Pads the line as 6.2 says. In native 4:2:2, both luma components repeat the very last luma sample. */
function fetchSource(slice: Slice, source: usize, y: i32): void {
  const state = link();
  const coding = slice.coding;
  if (y >= state.container.height) {
    fillPixels(source, coding.width + MARGIN, coding.midpoint);
    return;
  }
  const count = slice.visibleWidth;
  gatherPixels(
    source,
    state.span(slice, 0, y),
    state.span(slice, 1, y),
    state.span(slice, 2, y),
    count,
    coding.format,
    coding.depth,
  );
  let last = load<u64>(source + (count - 1) * PIXEL_BYTES);
  if (coding.format === Format.Native422) last = ((last >> 16) << 16) | (last >> 48);
  fillPixels(source + count * PIXEL_BYTES, coding.width + MARGIN - count, last);
}

/** The link goes on taking bits after the last group, and that sizes the remaining chunks. */
function finishSlice(slice: Slice): void {
  flushMuxWords(slice);
  while (slice.chunkCount < slice.coding.height - 1) transmitPixel(slice, slice.coding);
}

export function encodeColumn(slice: Slice): void {
  const work = workspaceOf(slice);
  shiftPlaces(slice);
  slice.dropConsumedBytes();
  while (slice.line < link().batchEnd) {
    fetchSource(slice, work.source, link().top + slice.line);
    startLine(slice, work);
    encodeGroups(slice, work);
    finishLine(slice, work.pixels);
  }
  if (slice.line === slice.coding.height && slice.fault === Fault.None) finishSlice(slice);
}
