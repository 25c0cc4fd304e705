// The parts of video usability information that both standards take from H.273.
import { Sequence } from "../abi/picture";
import { readBits } from "./bit-reader";

/** The aspect_ratio_idc that a width and a height follow. */
export const EXTENDED_SAR: i32 = 255;
/** Of colour primaries, transfer characteristics and matrix coefficients. */
export const UNSPECIFIED_COLOUR: i32 = 2;

const ASPECT_WIDTHS = memory.data<u8>([0, 1, 12, 10, 16, 40, 24, 20, 32, 80, 18, 15, 64, 160, 4, 3, 2]);
const ASPECT_HEIGHTS = memory.data<u8>([0, 1, 11, 11, 11, 33, 11, 11, 11, 33, 11, 11, 33, 99, 3, 2, 1]);

export function readAspectRatio(sequence: Sequence): void {
  const aspect_ratio_idc = readBits(8);
  if (aspect_ratio_idc === EXTENDED_SAR) {
    sequence.sampleAspectWidth = readBits(16);
    sequence.sampleAspectHeight = readBits(16);
  } else if (aspect_ratio_idc <= 16) {
    sequence.sampleAspectWidth = i32(load<u8>(ASPECT_WIDTHS + usize(aspect_ratio_idc)));
    sequence.sampleAspectHeight = i32(load<u8>(ASPECT_HEIGHTS + usize(aspect_ratio_idc)));
  }
}

export function readColourDescription(sequence: Sequence): void {
  sequence.colourPrimaries = readBits(8);
  sequence.transfer = readBits(8);
  sequence.matrix = readBits(8);
}
