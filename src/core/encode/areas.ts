// What the caller asks for parts of the picture: offsets to the QP, and masks that hide the source.

import { Fill } from "../abi/limits";
import { Status } from "../abi/status";
import { activeLimits } from "../base/arena";
import { fail } from "../base/errors";
import { ceilShift, clip3 } from "../base/math";
import { blockOffset, blockStride } from "./block";
import { fillGrey } from "./border";
import { Coder } from "./coder";
import { areas, encoderMemory, LOG2_MAP_BLOCK, MAX_MASKS, mapColumns, mapRows, sequence } from "./state";

export const MAX_QP_OFFSET: i32 = 51;

function checkRectangle(kind: usize, x: i32, y: i32, width: i32, height: i32): bool {
  if (min(width, height) <= 0) return fail(Status.Misuse, ascii("a %s of %dx%d is empty"), i32(kind), width, height);
  if (u32(x) < u32(sequence().width) && u32(y) < u32(sequence().height)) return true;
  return fail(Status.Misuse, ascii("a %s starts at %d,%d, outside the picture"), i32(kind), x, y);
}

/** The map of offsets, which counts from the first call on. */
export function openQpMap(): usize {
  if (!areas().hasQpMap) memory.fill(encoderMemory().qpMap, 0, usize(mapColumns() * mapRows()));
  areas().hasQpMap = true;
  return encoderMemory().qpMap;
}

export function addRegion(x: i32, y: i32, width: i32, height: i32, qpOffset: i32): void {
  if (!checkRectangle(ascii("region"), x, y, width, height)) return;
  if (qpOffset < -MAX_QP_OFFSET || qpOffset > MAX_QP_OFFSET) {
    fail(Status.Misuse, ascii("a region's QP offset is %d, and must be from -51 to 51"), qpOffset);
    return;
  }
  const left = x >> LOG2_MAP_BLOCK;
  const right = ceilShift(x + min(width, sequence().width - x), LOG2_MAP_BLOCK);
  const bottom = ceilShift(y + min(height, sequence().height - y), LOG2_MAP_BLOCK);
  for (let row = y >> LOG2_MAP_BLOCK; row < bottom; row++) {
    memory.fill(openQpMap() + usize(row * mapColumns() + left), u8(qpOffset), usize(right - left));
  }
}

/** A CTU has one QP. It is as fine as any of its blocks asks for, and otherwise follows their mean. */
export function regionOffset(coder: Coder): i32 {
  if (!areas().hasQpMap) return 0;
  const right = min(ceilShift(coder.x + coder.width, LOG2_MAP_BLOCK), mapColumns());
  const bottom = min(ceilShift(coder.y + coder.height, LOG2_MAP_BLOCK), mapRows());
  let lowest = 0;
  let sum = 0;
  let count = 0;
  for (let row = coder.y >> LOG2_MAP_BLOCK; row < bottom; row++) {
    for (let column = coder.x >> LOG2_MAP_BLOCK; column < right; column++, count++) {
      const offset = i32(load<i8>(encoderMemory().qpMap + usize(row * mapColumns() + column)));
      lowest = min(lowest, offset);
      sum += offset;
    }
  }
  return clip3(-MAX_QP_OFFSET, MAX_QP_OFFSET, lowest < 0 ? lowest : (sum + count - 1) / count);
}

/** It grows to whole chroma samples, and over any padding that would repeat its samples. */
export function addMask(x: i32, y: i32, width: i32, height: i32): void {
  if (!checkRectangle(ascii("mask"), x, y, width, height)) return;
  if (areas().maskCount === MAX_MASKS) {
    fail(Status.OverLimit, ascii("there can be at most %d masks"), MAX_MASKS);
    return;
  }
  const coded = sequence();
  const mask = areas().mask(areas().maskCount++);
  const right = (x + min(width, coded.width - x) + 1) & ~1;
  const bottom = (y + min(height, coded.height - y) + 1) & ~1;
  mask.left = x & ~1;
  mask.top = y & ~1;
  mask.right = right === coded.width ? coded.codedWidth : right;
  mask.bottom = bottom === coded.height ? coded.codedHeight : bottom;
}

/** Greys the part of a rectangle, given from the CTU's corner, that lies in it. */
function blank(coder: Coder, left: i32, top: i32, right: i32, bottom: i32): void {
  if (left >= coder.width || right <= 0) return;
  for (let cIdx = 0; cIdx < 3; cIdx++) {
    const shift = i32(cIdx > 0);
    const plane = coder.source + blockOffset(cIdx, 0, 0);
    for (let y = max(top, 0) >> shift; y < min(bottom, coder.height) >> shift; y++) {
      fillGrey(plane + usize(y * blockStride()), max(left, 0) >> shift, min(right, coder.width) >> shift);
    }
  }
}

/** Call this before anything reads the CTU's source. */
export function applyMasks(coder: Coder): void {
  // Padding that wraps round repeats the picture from its left edge, masks and all.
  const period = activeLimits().fill === Fill.Wrap ? sequence().width : sequence().codedWidth;
  for (let index = 0; index < areas().maskCount; index++) {
    const mask = areas().mask(index);
    for (let x = coder.x; x + coder.width > 0; x -= period) {
      blank(coder, mask.left - x, mask.top - coder.y, mask.right - x, mask.bottom - coder.y);
    }
  }
}
