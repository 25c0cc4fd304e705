// The format of a coded video sequence, and the bounds that both standards' levels set on it.
import { Status } from "../abi/status";
import { fail } from "./errors";

/** log2 of SubWidthC */
/** @inline */
export function chromaShiftX(chromaFormat: i32): i32 {
  return FULL_CHROMA ? i32(chromaFormat === 1 || chromaFormat === 2) : i32(chromaFormat !== 0);
}

/** log2 of SubHeightC */
/** @inline */
export function chromaShiftY(chromaFormat: i32): i32 {
  return i32(chromaFormat === 1);
}

/** MaxLumaPs of level 6.2 in both standards, and the longest side that it allows. */
const MAX_AREA: i32 = 35651584;
const MAX_SIDE: i32 = 16888;
export const MAX_DPB_SIZE: i32 = 16;

export function checkPictureSize(width: i32, height: i32): bool {
  if (u32(width) <= u32(MAX_SIDE) && u32(height) <= u32(MAX_SIDE) && width * height <= MAX_AREA) return true;
  return fail(Status.Unsupported, ascii("a picture of %dx%d is larger than level 6.2 allows"), width, height);
}

/** `maxDpbPicBuf` is the count that the level allows at its largest size: 6 in HEVC and 8 in VVC (A.4.2). */
export function checkPictureCount(pictures: i32, area: i32, maxDpbPicBuf: i32): bool {
  let allowed = maxDpbPicBuf;
  if (area <= MAX_AREA >> 2) allowed = MAX_DPB_SIZE;
  else if (area <= MAX_AREA >> 1) allowed = maxDpbPicBuf * 2;
  else if (maxDpbPicBuf === 6 && area <= (MAX_AREA >> 2) * 3) allowed = 8;
  else if (maxDpbPicBuf === 8 && area <= (MAX_AREA / 3) * 2) allowed = 12;
  if (u32(pictures) <= u32(allowed)) return true;
  return fail(Status.Unsupported, ascii("the stream keeps %d pictures, and level 6.2 allows %d"), pictures, allowed);
}
