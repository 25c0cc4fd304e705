// The SEI messages that the decoder acts on: the SIF declaration, field information and the picture hash.

import { hashScratch, options } from "../../base/decoder-state";
import { PictureFlags } from "../../base/picture";
import { verifyPicture } from "../../base/picture-hash";
import { hasSifUuid, readSifDeclaration, USER_DATA_UNREGISTERED } from "../syntax/sif-declaration";
import { completePicture, endPicture } from "./pictures";
import { Phase, stream } from "./stream";

const DECODED_PICTURE_HASH = 132;
const FRAME_FIELD_INFO = 168;

let cursor: usize = 0;

/** A payload's type or size: bytes of 255 add up until a smaller one ends them. */
function readSum(end: usize): i32 {
  let sum = 0;
  for (let byte = 255; byte === 255 && cursor < end && sum < 1 << 30; sum += byte) byte = load<u8>(cursor++);
  return sum;
}

function checkHash(payload: usize, size: i32): void {
  if (!options().verify || size < 2 || stream.phase < Phase.Decoding) return;
  if (stream.phase === Phase.Decoding) completePicture();
  const picture = stream.picture;
  if (!stream.isRecovering && !(picture.flags & PictureFlags.Concealed)) {
    verifyPicture(picture, load<u8>(payload), payload + 2, size - 2, hashScratch());
  }
  endPicture();
}

function readMessage(type: i32, payload: usize, size: i32, isPrefix: bool): void {
  if (!isPrefix) {
    if (type === DECODED_PICTURE_HASH) checkHash(payload, size);
  } else if (type === USER_DATA_UNREGISTERED && hasSifUuid(payload, size)) {
    stream.sifDeclarationPlus1 = readSifDeclaration(payload, size) + 1;
  } else if (type === FRAME_FIELD_INFO && size > 0 && load<u8>(payload) & 0x80) {
    stream.fieldFlag = load<u8>(payload) & 0x40 ? PictureFlags.BottomField : PictureFlags.TopField;
  }
}

/** No picture depends on an SEI message being whole, so one that is cut short is passed over in silence. */
export function readSei(rbsp: usize, size: i32, isPrefix: bool): void {
  const end = rbsp + size;
  for (cursor = rbsp; cursor + 2 < end; ) {
    const type = readSum(end);
    const length = readSum(end);
    if (length > i32(end - cursor)) return;
    readMessage(type, cursor, length, isPrefix);
    cursor += length;
  }
}
