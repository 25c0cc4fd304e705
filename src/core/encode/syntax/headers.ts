// The pieces of parameter sets and slice headers that both standards write alike.

import { writeBits, writeFlag, writeUe } from "../../base/bit-writer";
import { ceilLog2, lowBits } from "../../base/math";
import { Picture } from "../../base/picture";
import { EXTENDED_SAR } from "../../base/vui";
import { referenceDistance } from "../references";
import { plan, sequence, settings, task } from "../state";

/** The coded size, then the conformance window. */
export function writePictureSize(): void {
  const coded = sequence();
  const isCropped = coded.width < coded.codedWidth || coded.height < coded.codedHeight;
  writeUe(coded.codedWidth);
  writeUe(coded.codedHeight);
  writeFlag(isCropped);
  if (!isCropped) return;
  writeUe(0);
  writeUe((coded.codedWidth - coded.width) >> 1);
  writeUe(0);
  writeUe((coded.codedHeight - coded.height) >> 1);
}

export function writePictureCounts(): void {
  writeUe(plan().keptPictures); // max_dec_pic_buffering_minus1
  writeUe(0); // max_num_reorder_pics
  writeUe(0); // max_latency_increase_plus1
}

/** Enough to tell the oldest reference from the picture at hand, however many pictures were lost between them. */
export function pocLsbBits(): i32 {
  return settings().longTerm !== 0 ? 16 : max(ceilLog2(settings().refreshPeriod), 6);
}

export function writePocLsb(picture: Picture): void {
  writeBits(picture.poc & lowBits(pocLsbBits()), pocLsbBits());
}

export function writeTick(): void {
  writeBits(sequence().ticksPerPicture, 32);
  writeBits(sequence().timeScale, 32);
}

export function hasAspectRatio(): bool {
  return sequence().sampleAspectWidth > 0 && sequence().sampleAspectHeight > 0;
}

export function writeAspectRatio(): void {
  writeBits(EXTENDED_SAR, 8);
  writeBits((sequence().sampleAspectWidth << 16) | sequence().sampleAspectHeight, 32);
}

export function writeColourDescription(): void {
  writeBits((sequence().colourPrimaries << 16) | (sequence().transfer << 8) | sequence().matrix, 24);
}

/** The steps back to the first `count` references of the picture with order count `poc`. */
export function writeReferenceSteps(poc: i32, count: i32): void {
  for (let index = 0, last = 0; index < count; index++) {
    const distance = referenceDistance(poc, index);
    writeUe(distance - last - 1);
    writeFlag(true); // used_by_curr_pic_s0_flag, or strp_entry_sign_flag
    last = distance;
  }
}

function substreamBytes(row: i32): i32 {
  return load<i32>(task().substreamSizes + usize(row << 2));
}

/** The offsets' length, then an offset for each CTU row after the first. */
export function writeEntryPoints(): void {
  const count = plan().rows - 1;
  let length = 1;
  for (let row = 0; row < count; row++) length = max(length, ceilLog2(substreamBytes(row)));
  writeUe(length - 1);
  for (let row = 0; row < count; row++) writeBits(substreamBytes(row) - 1, length);
}
