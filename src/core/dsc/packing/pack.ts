// Makes one row of the 4:4:4 container from a 4:2:0 picture's lines, which are padded on the right.
import { Packing } from "../../abi/dsc";
import { readSample, writeSample } from "../kernels/components";
import { Rows } from "../rows";
import { halvesPixels } from "./packing";
import { compand, spreadField } from "./samples";

/** Two luma samples go to the first two channels, as they are or as their mean and difference. */
function packPairs(container: Rows, y: i32, firsts: usize, seconds: usize, step: i32, isTransformed: bool): void {
  const depth = container.depth;
  const channel0 = container.row(0, y);
  const channel1 = container.row(1, y);
  for (let x = 0; x < container.width; x++) {
    const first = readSample(firsts, x * step, depth);
    const second = readSample(seconds, x * step, depth);
    writeSample(channel0, x, depth, isTransformed ? (first + second) >> 1 : first);
    writeSample(channel1, x, depth, isTransformed ? compand(first - second, depth) : second);
  }
}

function packHalved(packing: Packing, picture: Rows, container: Rows, y: i32): void {
  const sampleShift = i32(picture.depth > 8);
  const chromaBytes = picture.chromaWidth << sampleShift;
  const channel2 = container.row(2, y);
  if (packing <= Packing.Rows) {
    packPairs(container, y, picture.row(0, 2 * y), picture.clampedRow(0, 2 * y + 1), 1, packing === Packing.Vertical);
    memory.copy(channel2, picture.row(1, y), chromaBytes);
    memory.copy(channel2 + chromaBytes, picture.row(2, y), chromaBytes);
  } else {
    const luma = picture.clampedRow(0, y);
    packPairs(container, y, luma, luma + (1 << sampleShift), 2, packing === Packing.Horizontal);
    memory.copy(channel2, picture.row(1 + (y & 1), y >> 1), chromaBytes);
  }
}

function meanOfRows(upper: usize, lower: usize, x: i32, depth: i32): i32 {
  return (readSample(upper, x, depth) + readSample(lower, x, depth)) >> 1;
}

function packChromaPlane(packing: Packing, picture: Rows, container: Rows, plane: i32, y: i32): void {
  const depth = picture.depth;
  const channel = container.row(plane, y);
  const isGathered = packing === Packing.Gather;
  const upper = picture.clampedRow(plane, isGathered ? (y >> 1) & ~1 : y >> 1);
  const lower = picture.clampedRow(plane, isGathered ? (y >> 1) | 1 : (y + 1) >> 1);
  for (let x = 0; x < container.width; x++) {
    let sample: i32;
    if (isGathered) sample = readSample(x & 1 ? lower : upper, x >> 1, depth);
    else if (packing === Packing.Spread)
      sample = spreadField(readSample(upper, 2 * (x >> 2) + (y & 1), depth), x & 3, depth);
    else sample = (meanOfRows(upper, lower, x >> 1, depth) + meanOfRows(upper, lower, (x + 1) >> 1, depth)) >> 1;
    writeSample(channel, x, depth, sample);
  }
}

export function packRow(packing: Packing, picture: Rows, container: Rows, y: i32): void {
  if (halvesPixels(packing)) {
    packHalved(packing, picture, container, y);
    return;
  }
  memory.copy(container.row(0, y), picture.clampedRow(0, y), container.width << i32(picture.depth > 8));
  packChromaPlane(packing, picture, container, 1, y);
  packChromaPlane(packing, picture, container, 2, y);
}
