// Puts SEI messages into streams.
import { NAL_SYNTAX } from "../../src/host/stream/nal";
import { splitUnits } from "./decoder-module";

const byteSum = (value) => [...Array(Math.floor(value / 255)).fill(255), value % 255];
const HEADERS = {
  hevc: [
    [39 << 1, 1],
    [40 << 1, 1],
  ],
  vvc: [
    [0, (23 << 3) | 1],
    [0, (24 << 3) | 1],
  ],
};

/** A NAL unit with its start code. Each message is `[type, bytes]`. */
export function seiUnit(codec, messages, isSuffix = false) {
  const escaped = [];
  for (const byte of [
    ...messages.flatMap(([type, bytes]) => [...byteSum(type), ...byteSum(bytes.length), ...bytes]),
    128,
  ]) {
    if (byte <= 3 && escaped.at(-1) === 0 && escaped.at(-2) === 0) escaped.push(3);
    escaped.push(byte);
  }
  return Buffer.from([0, 0, 1, ...HEADERS[codec][Number(isSuffix)], ...escaped]);
}

/** The access units of a stream of one slice a picture, each with `before(index)` and `after(index)` round its slice. */
export function unitsWith(codec, stream, before = () => [], after = () => []) {
  const { type, lastSliceType } = NAL_SYNTAX[codec];
  const units = [];
  let pieces = [];
  for (const unit of splitUnits(Buffer.from(stream))) {
    if (type(unit, 3) > lastSliceType) {
      pieces.push(unit);
      continue;
    }
    units.push(Buffer.concat([...pieces, ...before(units.length), unit, ...after(units.length)]));
    pieces = [];
  }
  return units;
}

export const captionOf = (index) => [4, [0xb5, 0, 0x31, ...Buffer.from("GA94"), 3, 0x41, 0xff, 0xfc, 0, index, 0xff]];
