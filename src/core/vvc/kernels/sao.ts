// H.266 8.8.4.2: sample adaptive offsets. `offsets` is four signed bytes.

import { clampTo, putSample, sampleAt } from "./filter-lanes";

export function saoBand<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  position: i32,
  offsets: usize,
  bitDepth: i32,
): void {
  for (let y = 0; y < height; y++, to += toStride, from += fromStride) {
    for (let x: usize = 0; x < usize(width) * sizeof<Sample>(); x += sizeof<Sample>()) {
      const sample = sampleAt<Sample>(from + x);
      const band = ((sample >> (bitDepth - 5)) - position) & 31;
      putSample<Sample>(to + x, band < 4 ? clampTo(sample + load<i8>(offsets + band), 0, (1 << bitDepth) - 1) : sample);
    }
  }
}

export function saoEdge<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  edgeClass: i32,
  offsets: usize,
  bitDepth: i32,
): void {
  const step = (edgeClass ? fromStride : 0) + (edgeClass === 1 ? 0 : edgeClass === 3 ? -1 : 1) * sizeof<Sample>();
  for (let y = 0; y < height; y++, to += toStride, from += fromStride) {
    for (let x: usize = 0; x < usize(width) * sizeof<Sample>(); x += sizeof<Sample>()) {
      const sample = sampleAt<Sample>(from + x);
      const shape =
        clampTo(sample - sampleAt<Sample>(from + x - step), -1, 1) +
        clampTo(sample - sampleAt<Sample>(from + x + step), -1, 1);
      const offset = shape ? i32(load<i8>(offsets + shape + (shape < 0 ? 2 : 1))) : 0;
      putSample<Sample>(to + x, clampTo(sample + offset, 0, (1 << bitDepth) - 1));
    }
  }
}
