// Decodes one slice's share of a batch into the container's rows.

import { scatterPixels } from "../kernels/components";
import { link } from "../link";
import { finishLine, startLine } from "../slice/line";
import { Fault, Slice } from "../slice/slice";
import { admitChunks } from "./chunks";
import { checkPadding } from "./demultiplex";
import { decodeGroups } from "./groups";

export function decodeColumn(slice: Slice): void {
  const state = link();
  const coding = link().coding;
  while (slice.line < state.batchEnd) {
    const y = state.top + slice.line;
    const isVisible = y < state.container.height;
    admitChunks(slice);
    if (slice.fault === Fault.None) {
      startLine(slice);
      decodeGroups(slice);
    } else if (!isVisible) {
      slice.line = state.batchEnd;
      break;
    }
    // The rest of a damaged slice repeats its last good line (7.8).
    if (slice.fault !== Fault.None) memory.copy(slice.pixels, slice.above, coding.width << 3);
    if (isVisible) {
      const first = state.span(slice, 0, y);
      scatterPixels(
        slice.pixels,
        first,
        state.span(slice, 1, y),
        state.span(slice, 2, y),
        slice.visibleWidth,
        coding.format,
        coding.depth,
      );
    }
    finishLine(slice);
  }
  if (slice.line === coding.height) checkPadding(slice);
  slice.dropConsumedBytes();
}
