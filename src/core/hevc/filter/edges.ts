// Finds the segments whose boundary strength is above 0 (8.7.2.4). Whether it is 2 follows later from the blocks.
import { lowBits } from "../../base/math";
import { MOTION_BYTES, Motion } from "../motion/motion";
import { Context, MOTION_ROW_BYTES } from "../syntax/context";
import { CtuRecord, LAGGED_SEGMENTS } from "../syntax/record";
import { differingNeighbours, motionDiffers } from "./strength";

/** @inline */
function segmentBits(start: i32, length: i32): i32 {
  return lowBits(length >> 2) << ((start >> 2) + LAGGED_SEGMENTS);
}

/** @inline */
function markLine(ctu: CtuRecord, isVertical: bool, position: i32, segments: i32): void {
  const line = ctu.edgeLine(isVertical, position >> 3);
  store<i32>(line, load<i32>(line) | ((position & 7) === 0 ? segments : 0));
}

/** Marks all four sides of a transform block that is intra or has luma coefficients, so no neighbour need ask. */
export function markTransformEdges(ctu: CtuRecord, x: i32, y: i32, size: i32): void {
  markLine(ctu, true, x, segmentBits(y, size));
  markLine(ctu, true, x + size, segmentBits(y, size));
  markLine(ctu, false, y, segmentBits(x, size));
  markLine(ctu, false, y + size, segmentBits(x, size));
}

/** `first` is the neighbour of the edge's first segment, and the others follow `step` apart. */
function markDifferences(line: usize, start: i32, length: i32, first: usize, step: usize, motion: Motion): void {
  let marked = load<i32>(line);
  const segments = segmentBits(start, length);
  if ((segments & ~marked) === 0) return;
  if (SIMD) {
    const differing = differingNeighbours(first, step, length >> 2, motion);
    store<i32>(line, marked | (segments & (differing << ((start >> 2) + LAGGED_SEGMENTS))));
    return;
  }
  // Most neighbours have the motion of the one before, and so its verdict.
  let known = motion;
  let verdict = 0;
  let bit = segments & -segments;
  do {
    const neighbour = changetype<Motion>(first);
    if (!neighbour.equals(known)) {
      known = neighbour;
      verdict = -i32(motionDiffers(neighbour, motion));
    }
    marked |= bit & verdict;
    first += step;
    bit <<= 1;
  } while (bit & segments);
  store<i32>(line, marked);
}

/** Marks the left and top of an inter prediction block where its motion differs from its neighbours'. */
export function markMotionEdges(ctx: Context, x: i32, y: i32, width: i32, height: i32, motion: Motion): void {
  const ctu = ctx.ctu;
  const left = changetype<usize>(ctx.motionAt(x - 1, y));
  const above = changetype<usize>(ctx.motionAt(x, y - 1));
  if ((x & 7) === 0) markDifferences(ctu.edgeLine(true, x >> 3), y, height, left, MOTION_ROW_BYTES, motion);
  if ((y & 7) === 0) markDifferences(ctu.edgeLine(false, y >> 3), x, width, above, MOTION_BYTES, motion);
}
