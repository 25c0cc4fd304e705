// The messages of an SEI NAL unit, which both standards frame alike (H.265 7.3.5, H.266 7.3.6).
import { HAS_DISPLAY } from "../abi/limits";
import { DECODED_PICTURE_HASH } from "./picture-hash";
import { keepSeiMessage } from "./sei-store";

/** payloadType or payloadSize: bytes of 255 add up until a smaller one ends them. */
function byteSumAt(from: usize, end: usize): i32 {
  let sum = 0;
  for (let byte = 255; byte === 255 && from < end && sum < 1 << 30; sum += byte) byte = i32(load<u8>(from++));
  return sum;
}

/** @inline */
function bytesOfSum(sum: i32): usize {
  return usize(sum / 255 + 1);
}

/** Gives each whole message to `read`. No picture depends on SEI, so one that is cut short is no error. */
export function readSeiMessages<Stream>(
  stream: Stream,
  rbsp: usize,
  rbspSize: i32,
  isPrefix: bool,
  read: (stream: Stream, type: i32, payload: usize, size: i32, isPrefix: bool) => void,
): void {
  const end = rbsp + usize(rbspSize);
  for (let at = rbsp; at + 2 < end; ) {
    const type = byteSumAt(at, end);
    at += bytesOfSum(type);
    const size = byteSumAt(at, end);
    at += bytesOfSum(size);
    if (at > end || usize(size) > end - at) return;
    if (HAS_DISPLAY && type !== DECODED_PICTURE_HASH) keepSeiMessage(type, at, size, isPrefix);
    read(stream, type, at, size, isPrefix);
    at += usize(size);
  }
}
