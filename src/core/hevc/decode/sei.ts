// The two SEI messages that a decoder acts on (D.2): picture timing, for field parity, and the picture hash.

import { hashScratch, options } from "../../base/decoder-state";
import { DECODED_PICTURE_HASH, verifyPicture } from "../../base/picture-hash";
import { nextSeiMessage, seiPayload, seiSize, seiType, startSei } from "../../base/sei";
import { finishPicture } from "./pictures";
import { Stream } from "./stream";

const PICTURE_TIMING: i32 = 1;

function checkHash(stream: Stream, payload: usize, size: i32): void {
  const picture = stream.picture;
  if (picture === null || !stream.isComplete || options().verify === 0) return;
  verifyPicture(picture, i32(load<u8>(payload)), payload + 1, size - 1, hashScratch());
  finishPicture(stream);
}

export function readSei(stream: Stream, rbsp: usize, size: i32, isPrefix: bool): void {
  startSei(rbsp, size);
  while (nextSeiMessage()) {
    if (seiSize === 0) continue;
    if (isPrefix && seiType === PICTURE_TIMING) stream.picStruct = i32(load<u8>(seiPayload)) >> 4;
    if (!isPrefix && seiType === DECODED_PICTURE_HASH) checkHash(stream, seiPayload, seiSize);
  }
}
