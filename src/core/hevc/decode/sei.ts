// The two SEI messages that a decoder acts on (D.2): picture timing, for field parity, and the picture hash.
import { hashScratch, options } from "../../base/decoder-state";
import { verifyPicture } from "../../base/picture-hash";
import { finishPicture } from "./pictures";
import { Stream } from "./stream";

const PICTURE_TIMING: i32 = 1;
const DECODED_PICTURE_HASH: i32 = 132;

let cursor: usize = 0;

/** payloadType or payloadSize. */
function readByteSum(end: usize): i32 {
  let sum = 0;
  for (let byte = 255; byte === 255 && cursor < end && sum < 1 << 30; sum += byte) byte = i32(load<u8>(cursor++));
  return sum;
}

function checkHash(stream: Stream, payload: usize, size: i32): void {
  const picture = stream.picture;
  if (picture === null || !stream.isComplete || options().verify === 0) return;
  verifyPicture(picture, i32(load<u8>(payload)), payload + 1, size - 1, hashScratch());
  finishPicture(stream);
}

/** No picture depends on SEI, so a message that is unknown or cut short is passed over. */
export function readSei(stream: Stream, isSuffix: bool, data: usize, bytes: i32): void {
  const end = data + usize(bytes);
  for (cursor = data; cursor + 2 < end; ) {
    const type = readByteSum(end);
    const size = readByteSum(end);
    if (usize(size) > end - cursor) return;
    if (size > 0 && !isSuffix && type === PICTURE_TIMING) stream.picStruct = i32(load<u8>(cursor)) >> 4;
    if (size > 0 && isSuffix && type === DECODED_PICTURE_HASH) checkHash(stream, cursor, size);
    cursor += usize(size);
  }
}
