// Encodes one slice's share of a batch from the container's rows.

import { gatherPixels } from "../kernels/components";
import { Format } from "../kernels/format";
import { fillPixels, PIXEL_BYTES } from "../kernels/lanes";
import { link } from "../link";
import { transmitPixel } from "../slice/buffer-model";
import { finishLine, MARGIN, startLine } from "../slice/line";
import { Fault, Slice } from "../slice/slice";
import { encodeGroups } from "./groups";
import { flushMuxWords, shiftPlaces, startMultiplex } from "./multiplex";

/** Pads the line as 6.2 says. In native 4:2:2, both luma components repeat the very last luma sample. */
function fetchSource(slice: Slice, y: i32): void {
  const source = slice.source;
  const state = link();
  const coding = link().coding;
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
  while (slice.chunkCount < link().coding.height - 1) transmitPixel(slice, link().coding);
}

export function encodeColumn(slice: Slice): void {
  if (slice.line === 0) startMultiplex(slice);
  shiftPlaces(slice);
  slice.dropConsumedBytes();
  while (slice.line < link().batchEnd) {
    fetchSource(slice, link().top + slice.line);
    startLine(slice);
    encodeGroups(slice);
    finishLine(slice);
  }
  flushMuxWords(slice);
  if (slice.line === link().coding.height && slice.fault === Fault.None) finishSlice(slice);
}
