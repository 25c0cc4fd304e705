// Puts one row of the 4:4:4 container back into a 4:2:0 picture's lines, which have room for its padding.
import { Packing } from "../../abi/dsc";
import { readSample, writeSample } from "../kernels/components";
import { Rows } from "../rows";
import { halvesPixels } from "./packing";
import { collectField, expand, firstOfPair, secondOfPair } from "./samples";

function unpackPairs(container: Rows, y: i32, firsts: usize, seconds: usize, step: i32, isTransformed: bool): void {
  const depth = container.depth;
  const channel0 = container.row(0, y);
  const channel1 = container.row(1, y);
  for (let x = 0; x < container.width; x++) {
    let first = readSample(channel0, x, depth);
    let second = readSample(channel1, x, depth);
    if (isTransformed) {
      const difference = expand(second, depth);
      second = secondOfPair(first, difference, depth);
      first = firstOfPair(first, difference, depth);
    }
    writeSample(firsts, x * step, depth, first);
    writeSample(seconds, x * step, depth, second);
  }
}

function unpackHalved(packing: Packing, picture: Rows, container: Rows, y: i32): void {
  const sampleShift = i32(picture.depth > 8);
  const chromaBytes = picture.chromaWidth << sampleShift;
  const channel2 = container.row(2, y);
  if (packing <= Packing.Rows) {
    unpackPairs(container, y, picture.row(0, 2 * y), picture.row(0, 2 * y + 1), 1, packing === Packing.Vertical);
    memory.copy(picture.row(1, y), channel2, chromaBytes);
    memory.copy(picture.row(2, y), channel2 + chromaBytes, chromaBytes);
  } else {
    const luma = picture.row(0, y);
    unpackPairs(container, y, luma, luma + (1 << sampleShift), 2, packing === Packing.Horizontal);
    memory.copy(picture.row(1 + (y & 1), y >> 1), channel2, chromaBytes);
  }
}

function takeEveryOther(to: usize, channel: usize, first: i32, count: i32, depth: i32): void {
  for (let x = 0; x < count; x++) writeSample(to, x, depth, readSample(channel, first + 2 * x, depth));
}

function unpackChromaPlane(packing: Packing, picture: Rows, container: Rows, plane: i32, y: i32): void {
  const depth = picture.depth;
  const channel = container.row(plane, y);
  const chroma = picture.row(plane, y >> 1);
  if (packing === Packing.Spread) {
    for (let x = 0; x < container.width; x += 4) {
      let sample = 0;
      for (let field = 0; field < 4; field++)
        sample |= collectField(readSample(channel, x + field, depth), field, depth);
      writeSample(chroma, (x >> 1) + (y & 1), depth, sample);
    }
  } else if ((y & (packing === Packing.Gather ? 3 : 1)) === 0) {
    takeEveryOther(chroma, channel, 0, picture.chromaWidth, depth);
    if (packing === Packing.Gather)
      takeEveryOther(picture.row(plane, (y >> 1) + 1), channel, 1, picture.chromaWidth, depth);
  }
}

export function unpackRow(packing: Packing, picture: Rows, container: Rows, y: i32): void {
  if (halvesPixels(packing)) {
    unpackHalved(packing, picture, container, y);
    return;
  }
  memory.copy(picture.row(0, y), container.row(0, y), container.width << i32(picture.depth > 8));
  unpackChromaPlane(packing, picture, container, 1, y);
  unpackChromaPlane(packing, picture, container, 2, y);
}
