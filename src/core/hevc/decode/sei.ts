// The two SEI messages that a decoder acts on (D.2): picture timing, for field parity, and the picture hash.

import { hashScratch, options } from "../../base/decoder-state";
import { DECODED_PICTURE_HASH, verifyPicture } from "../../base/picture-hash";
import { readSeiMessages } from "../../base/sei";
import { finishPicture } from "./pictures";
import { Stream } from "./stream";

const PICTURE_TIMING: i32 = 1;

function checkHash(stream: Stream, payload: usize, size: i32): void {
  const picture = stream.picture;
  if (picture === null || !stream.isComplete || options().verify === 0) return;
  verifyPicture(picture, i32(load<u8>(payload)), payload + 1, size - 1, hashScratch());
  finishPicture(stream);
}

function readMessage(stream: Stream, type: i32, payload: usize, size: i32, isPrefix: bool): void {
  if (size === 0) return;
  if (isPrefix && type === PICTURE_TIMING) stream.picStruct = i32(load<u8>(payload)) >> 4;
  if (!isPrefix && type === DECODED_PICTURE_HASH) checkHash(stream, payload, size);
}

export function readSei(stream: Stream, rbsp: usize, size: i32, isPrefix: bool): void {
  readSeiMessages<Stream>(stream, rbsp, size, isPrefix, readMessage);
}
