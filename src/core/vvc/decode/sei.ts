// The SEI messages that the decoder acts on: the SIF declaration, field information and the picture hash.

import { PictureFlags } from "../../abi/picture";
import { hashScratch, options } from "../../base/decoder-state";
import { DECODED_PICTURE_HASH, verifyPicture } from "../../base/picture-hash";
import { nextSeiMessage, seiPayload, seiSize, seiType, startSei } from "../../base/sei";
import { hasSifUuid, readSifDeclaration, USER_DATA_UNREGISTERED } from "../syntax/sif-declaration";
import { completePicture, finishPicture } from "./pictures";
import { Phase, stream } from "./stream";

const FRAME_FIELD_INFO = 168;

function checkHash(payload: usize, size: i32): void {
  if (!options().verify || size < 2 || stream.phase < Phase.Decoding) return;
  if (stream.phase === Phase.Decoding) completePicture();
  const picture = stream.picture;
  if (!stream.isRecovering && !(picture.flags & PictureFlags.Concealed)) {
    verifyPicture(picture, load<u8>(payload), payload + 2, size - 2, hashScratch());
  }
  finishPicture();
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

export function readSei(rbsp: usize, size: i32, isPrefix: bool): void {
  startSei(rbsp, size);
  while (nextSeiMessage()) readMessage(seiType, seiPayload, seiSize, isPrefix);
}
