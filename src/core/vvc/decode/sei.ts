// The SEI messages that the decoder acts on: the SIF declaration, field information, the alternative transfer and the
// picture hash.

import { PictureFlags } from "../../abi/picture";
import { ALTERNATIVE_TRANSFER } from "../../base/alternative-transfer";
import { hashScratch, options } from "../../base/decoder-state";
import { DECODED_PICTURE_HASH, verifyPicture } from "../../base/picture-hash";
import { readSeiMessages } from "../../base/sei";
import { hasSifUuid, sifLimitOf, USER_DATA_UNREGISTERED } from "../syntax/sif-declaration";
import { completePicture, finishPicture } from "./pictures";
import { Phase, Stream } from "./stream";

const FRAME_FIELD_INFO = 168;

function checkHash(stream: Stream, payload: usize, size: i32): void {
  if (!options().verify || size < 2 || stream.phase < Phase.Decoding) return;
  if (stream.phase === Phase.Decoding) completePicture(stream);
  const picture = stream.picture;
  if (!stream.isRecovering && !(picture.flags & PictureFlags.Concealed)) {
    verifyPicture(picture, load<u8>(payload), payload + 2, size - 2, hashScratch());
  }
  finishPicture(stream);
}

function readMessage(stream: Stream, type: i32, payload: usize, size: i32, isPrefix: bool): void {
  if (!isPrefix) {
    if (type === DECODED_PICTURE_HASH) checkHash(stream, payload, size);
  } else if (type === USER_DATA_UNREGISTERED && hasSifUuid(payload, size)) {
    stream.declaredSifLimit = sifLimitOf(payload, size);
    stream.hasSifDeclaration = true;
  } else if (type === ALTERNATIVE_TRANSFER && size > 0) {
    stream.transfer.announce(load<u8>(payload));
  } else if (type === FRAME_FIELD_INFO && size > 0 && load<u8>(payload) & 0x80) {
    stream.fieldFlag = load<u8>(payload) & 0x40 ? PictureFlags.BottomField : PictureFlags.TopField;
  }
}

export function readSei(stream: Stream, rbsp: usize, size: i32, isPrefix: bool): void {
  readSeiMessages<Stream>(stream, rbsp, size, isPrefix, readMessage);
}
