// The decoded picture hash SEI message, which is the same in both standards (H.265 D.3.20, H.274 8.8).

import { PictureFlags } from "../abi/picture";
import { damaged } from "./errors";
import { packedSample } from "./kernels/packing";
import { addMd5Byte, addMd5Bytes, finishMd5, MD5_STATE_BYTES, startMd5 } from "./md5";
import { Picture } from "./picture";

/** Its payloadType. */
export const DECODED_PICTURE_HASH: i32 = 132;

export const enum HashType {
  Md5,
  Crc,
  Checksum,
}

export const HASH_SCRATCH_BYTES: i32 = MD5_STATE_BYTES;

export function hashBytes(type: HashType): i32 {
  if (type === HashType.Md5) return 16;
  return type === HashType.Crc ? 2 : 4;
}

function addCrcByte(crc: u32, byte: u32): u32 {
  for (let bit: i32 = 7; bit >= 0; bit--) crc = (((crc << 1) + ((byte >> bit) & 1)) & 0xffff) ^ ((crc >> 15) * 0x1021);
  return crc;
}

/** @inline */
function byteOfSample(picture: Picture, row: usize, x: i32, byte: i32): u32 {
  if (PACKED && picture.isPacked) return u32(packedSample(row, x) >> (8 * byte)) & 255;
  return u32(load<u8>(row + usize(x * picture.bytesPerSample + byte)));
}

/** Leaves a plane's hash at the start of `scratch`, in the byte order of the SEI message. */
export function hashPlane(picture: Picture, cIdx: i32, type: HashType, scratch: usize): void {
  const width = picture.planeWidth(cIdx);
  const hashedBytes = picture.depth(cIdx) > 8 ? 2 : 1;
  let sum: u32 = type === HashType.Crc ? 0xffff : 0;
  startMd5(scratch);
  for (let y = 0; y < picture.planeHeight(cIdx); y++) {
    const row = picture.plane(cIdx) + usize(y * picture.stride(cIdx));
    if (type === HashType.Md5 && hashedBytes === picture.bytesPerSample && !(PACKED && picture.isPacked)) {
      addMd5Bytes(scratch, row, width * hashedBytes);
      continue;
    }
    for (let index = 0; index < width * hashedBytes; index++) {
      const x = index >> (hashedBytes - 1);
      const byte = byteOfSample(picture, row, x, index & (hashedBytes - 1));
      if (type === HashType.Md5) addMd5Byte(scratch, byte);
      else if (type === HashType.Crc) sum = addCrcByte(sum, byte);
      else sum += byte ^ u32((x & 255) ^ (y & 255) ^ (x >> 8) ^ (y >> 8));
    }
  }
  if (type === HashType.Md5) finishMd5(scratch);
  else store<u32>(scratch, bswap<u32>(type === HashType.Crc ? addCrcByte(addCrcByte(sum, 0), 0) << 16 : sum));
}

/** Checks a finished picture against the `size` bytes of hashes at `expected`, and flags it. */
export function verifyPicture(picture: Picture, type: i32, expected: usize, size: i32, scratch: usize): void {
  if (type > HashType.Checksum) return;
  const each = hashBytes(type);
  for (let cIdx = 0; cIdx < picture.planeCount && (cIdx + 1) * each <= size; cIdx++) {
    hashPlane(picture, cIdx, type, scratch);
    picture.flags |= PictureFlags.HashChecked;
    if (memory.compare(scratch, expected + usize(cIdx * each), usize(each)) === 0) continue;
    picture.flags |= PictureFlags.HashWrong;
    damaged(ascii("plane %d of the picture with order count %d does not match its hash"), cIdx, picture.poc);
  }
}
