// The SEI messages that the decoder acts on (D.2): picture timing, for field parity, recovery points, the alternative
// transfer and the picture hash.

import { ALTERNATIVE_TRANSFER } from "../../base/alternative-transfer";
import { readFlag, readSe, startReading } from "../../base/bit-reader";
import { hashScratch, options } from "../../base/decoder-state";
import { hasFailed, takeError } from "../../base/errors";
import { DECODED_PICTURE_HASH, verifyPicture } from "../../base/picture-hash";
import { readSeiMessages } from "../../base/sei";
import { finishPicture } from "./pictures";
import { Stream } from "./stream";

const PICTURE_TIMING: i32 = 1;
const RECOVERY_POINT: i32 = 6;

function readRecoveryPoint(stream: Stream, payload: usize, size: i32): void {
  if (hasFailed()) return;
  startReading(payload, size, ascii("recovery point"));
  const recovery_poc_cnt = readSe(-32768, 32767, ascii("recovery_poc_cnt"));
  const exact_match_flag = readFlag();
  if (takeError() === 0) stream.entry.noteRecoveryPoint(recovery_poc_cnt, exact_match_flag);
}

function checkHash(stream: Stream, payload: usize, size: i32): void {
  const picture = stream.picture;
  if (picture === null || !stream.isComplete || options().verify === 0) return;
  verifyPicture(picture, i32(load<u8>(payload)), payload + 1, size - 1, hashScratch());
  finishPicture(stream);
}

function readMessage(stream: Stream, type: i32, payload: usize, size: i32, isPrefix: bool): void {
  if (size === 0) return;
  if (isPrefix && type === PICTURE_TIMING) stream.picStruct = i32(load<u8>(payload)) >> 4;
  if (isPrefix && type === RECOVERY_POINT) readRecoveryPoint(stream, payload, size);
  if (isPrefix && type === ALTERNATIVE_TRANSFER) stream.transfer.announce(load<u8>(payload));
  if (!isPrefix && type === DECODED_PICTURE_HASH) checkHash(stream, payload, size);
}

export function readSei(stream: Stream, rbsp: usize, size: i32, isPrefix: bool): void {
  readSeiMessages<Stream>(stream, rbsp, size, isPrefix, readMessage);
}
