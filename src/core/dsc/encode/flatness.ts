// The encoder's search for flat groups (6.8.5.1), and their signalling (6.6.3).
import { Flatness, flatnessOf } from "../kernels/compare";
import { Quantizer } from "../kernels/quantizer";
import { putLumaBits } from "../kernels/shifters";
import { link } from "../link";
import { Coding } from "../slice/coding";
import { SOMEWHAT_FLAT_QP_DROP } from "../slice/rate-control";
import { NOT_FLAT, Slice } from "../slice/slice";
import { GROUP_PIXELS } from "../syntax/pps";

/** How flat the source is just after the group at `x`. */
export function flatnessAfter(slice: Slice, x: i32): Flatness {
  const coding = link().coding;
  const next = x + GROUP_PIXELS;
  if (next >= coding.width) return Flatness.None;
  const veryFlat = 2 << (coding.depth - 8);
  const quantizer = coding.quantizer(max(slice.qp - SOMEWHAT_FLAT_QP_DROP, 0));
  const flatness = flatnessOf(slice.source + ((next - 1) << 3), 4, veryFlat, quantizer);
  if (flatness !== Flatness.None || next + 1 >= coding.width) return flatness;
  return flatnessOf(slice.source + (next << 3), 6, veryFlat, quantizer);
}

/** Finds the first group of the next supergroup that is flat when the one before it is not. */
function findFlatGroup(slice: Slice, x: i32): void {
  let wasFlat = slice.flatGroup !== NOT_FLAT;
  for (let group = 0; group < 4; group++) {
    const flatness = flatnessAfter(slice, x + (group + 1) * GROUP_PIXELS);
    if (flatness !== Flatness.None && !wasFlat) {
      slice.nextFlatGroup = group;
      slice.nextFlatness = flatness;
      return;
    }
    wasFlat = flatness !== Flatness.None;
  }
}

/** Writes what the group at `x` says about flatness. Returns the bits that took. */
/** @inline */
export function signalFlatness(slice: Slice, coding: Coding, quantizer: Quantizer, x: i32): i32 {
  const phase = slice.groupCount & 3;
  let value = 0;
  let count = 0;
  if (phase === 3) {
    slice.nextFlatGroup = NOT_FLAT;
    if (quantizer.signalsFlatness) {
      findFlatGroup(slice, x);
      value = i32(slice.nextFlatGroup !== NOT_FLAT);
      count = 1;
    }
  } else if (phase === 0) {
    slice.flatGroup = slice.nextFlatGroup;
    if (slice.flatGroup !== NOT_FLAT) {
      const hasType = slice.qp >= coding.flatnessTypeQp;
      slice.flatness = hasType ? slice.nextFlatness : Flatness.Somewhat;
      value = (i32(slice.flatness === Flatness.Very) << 2) | slice.flatGroup;
      count = 2 + i32(hasType);
    }
  }
  if (count) putLumaBits(slice.group, value, count);
  return count;
}
