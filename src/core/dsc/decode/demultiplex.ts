// The substream demultiplexer (7.1): gives each substream its mux words as it runs low.
import { FULLNESS } from "../kernels/group";
import { laneAt } from "../kernels/lanes";
import { claimWords, openWindows, peek, shifterOf, takeWord } from "../kernels/shifters";
import { link } from "../link";
import { Coding } from "../slice/coding";
import { Fault, Slice } from "../slice/slice";

/** After this, the next group lies wholly in the shifters, and the windows show its start. */
/** @inline */
export function fetchGroup(slice: Slice, coding: Coding): void {
  const wordBytes = coding.muxWordBytes;
  for (let lanes = claimWords(slice.group); lanes !== 0; lanes &= lanes - 1) {
    const start = slice.start;
    if (start + wordBytes > slice.end - slice.withheld) {
      slice.fail(Fault.OutOfData);
      break;
    }
    takeWord(shifterOf(slice.group, ctz(lanes)), slice.buffer + start, wordBytes);
    slice.start = start + wordBytes;
  }
  openWindows(slice.group);
}

/** Only zeros follow a slice's last group (4.2.2). Damage that broke no other rule mostly shows here. */
export function checkPadding(slice: Slice): void {
  let left: u32 = 0;
  for (let lane = 0; lane < link().coding.components; lane++) {
    for (let bit = laneAt(slice.group + FULLNESS, lane); bit > 0; bit--) left |= peek(slice.group, lane, bit) >> 31;
  }
  for (let at = slice.start; at < slice.end; at++) left |= load<u8>(slice.buffer + at);
  if (left !== 0) slice.fail(Fault.Padding);
}
