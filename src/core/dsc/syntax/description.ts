// A picture's header: the magic number and PPS of Annex A, after our wrapper when the picture is packed.

import { DscDescription, Packing } from "../../abi/dsc";
import { Status } from "../../abi/status";
import { damaged, fail } from "../../base/errors";
import { Format } from "../kernels/format";
import { containerHeight, containerWidth, LAST_PACKING } from "../packing/packing";
import { checkPps, checkSize } from "./check-pps";
import { chromaFormatOf, Field, formatOf, PPS_BYTES, readDepth, readField } from "./pps";

/** "DSCF" and "DSCW", as little-endian words. */
const FILE_MAGIC: u32 = 0x46435344;
const WRAPPER_MAGIC: u32 = 0x57435344;
export const MAGIC_BYTES: i32 = 4;
const WRAPPER_BYTES: i32 = 12;
const WRAPPER_VERSION: i32 = 1;

export const DESCRIPTION_BYTES: i32 = 160;

/** Fills in the fields from the checked PPS that follows them. `width` and `height` count only with a packing. */
export function describePicture(picture: DscDescription, packing: Packing, width: i32, height: i32): bool {
  const format = formatOf(picture.pps);
  picture.width = readField(picture.pps, Field.pic_width);
  picture.height = readField(picture.pps, Field.pic_height);
  picture.chromaFormat = chromaFormatOf(format);
  picture.depth = readDepth(picture.pps, Field.bits_per_component);
  picture.isRgb = i32(format === Format.Rgb);
  picture.packing = packing;
  if (packing === Packing.Native) return true;
  if (format !== Format.Ycbcr444) return damaged(ascii("a packing needs a PPS for YCbCr 4:4:4"));
  const wide = containerWidth(packing, width);
  const high = containerHeight(packing, height);
  if (wide !== picture.width || high !== picture.height) {
    const pattern = ascii("the packed picture is %dx%d, and the PPS is for %dx%d");
    return fail(Status.Damaged, pattern, wide, high, picture.width, picture.height);
  }
  picture.width = width;
  picture.height = height;
  picture.chromaFormat = 1;
  return checkSize(ascii("picture"), width, height, format);
}

/** The size of the header that starts with these four bytes. */
export function headerBytes(header: usize): i32 {
  return (load<u32>(header) === WRAPPER_MAGIC ? WRAPPER_BYTES : 0) + MAGIC_BYTES + PPS_BYTES;
}

export function readHeader(picture: DscDescription, header: usize): bool {
  let packing = Packing.Native;
  let file = header;
  if (load<u32>(header) === WRAPPER_MAGIC) {
    const version = i32(load<u8>(header, 4));
    packing = i32(load<u8>(header, 5));
    if (version !== WRAPPER_VERSION)
      return fail(Status.Unsupported, ascii("the wrapper is of version %d, and Thimble reads 1"), version);
    if (packing === Packing.Native || packing > LAST_PACKING) return damaged(ascii("there is no packing %d"), packing);
    file += WRAPPER_BYTES;
  }
  if (load<u32>(file) !== FILE_MAGIC) return damaged(ascii("a DSC picture must start with DSCF"));
  memory.copy(picture.pps, file + MAGIC_BYTES, PPS_BYTES);
  const size = bswap<u32>(load<u32>(header, 8));
  return checkPps(picture.pps) && describePicture(picture, packing, i32(size >> 16), i32(size & 0xffff));
}

/** Returns the header's size. */
export function writeHeader(picture: DscDescription, header: usize, isBare: bool): i32 {
  let file = header;
  if (picture.packing !== Packing.Native && !isBare) {
    store<u32>(header, WRAPPER_MAGIC);
    store<u32>(header, WRAPPER_VERSION | (picture.packing << 8), 4);
    store<u32>(header, bswap<u32>((picture.width << 16) | picture.height), 8);
    file += WRAPPER_BYTES;
  }
  store<u32>(file, FILE_MAGIC);
  memory.copy(file + MAGIC_BYTES, picture.pps, PPS_BYTES);
  return headerBytes(header);
}
