// Copies a picture, or a band of it, to the caller's NV12 or P010 surface.
import { Surface, SurfaceFormat } from "../abi/decoder";
import { Limits } from "../abi/limits";
import { OutputPicture } from "../abi/picture";
import { Status } from "../abi/status";
import { activeLimits, claim, isPlacing } from "./arena";
import { band } from "./decoder-state";
import { fail } from "./errors";
import { interleaveBytes, interleaveWords, shiftWords } from "./kernels/semi-planar";
import { Picture } from "./picture";

/** The record, and after it the room that the limits set aside for surfaces. */
let region: usize = 0;
const RECORD_BYTES: usize = (offsetof<Surface>() + 63) & ~63;

export function layOutSurface(limits: Limits): void {
  const claimed = claim(ascii("surface"), i64(RECORD_BYTES) + max(limits.surfaceBytes, 0));
  if (isPlacing()) region = claimed;
}

export function surface(): Surface {
  return changetype<Surface>(region);
}

export function surfaceRoom(): usize {
  return region + RECORD_BYTES;
}

function holdsRows(start: usize, stride: i32, rowBytes: i32, rows: i32): bool {
  const end = i64(start) + i64(stride) * i64(rows - 1) + i64(rowBytes);
  return stride >= rowBytes && start >= surfaceRoom() && end <= i64(surfaceRoom()) + i64(activeLimits().surfaceBytes);
}

function checkCopy(picture: OutputPicture, to: Surface, top: i32, rows: i32): bool {
  const isP010 = to.format === SurfaceFormat.P010;
  if (picture.sequence.chromaFormat !== 1 || (!isP010 && picture.bytesPerSample > 1))
    return fail(Status.Unsupported, ascii("a surface takes 4:2:0 pictures, and NV12 only those of 8 bits"));
  if (((top | rows) & 1) !== 0 || top < 0 || rows <= 0 || rows > picture.height - top)
    return fail(
      Status.Misuse,
      ascii("%d rows from row %d are not whole pairs of the picture's %d"),
      rows,
      top,
      picture.height,
    );
  const rowBytes = picture.width << i32(isP010);
  if (holdsRows(to.luma, to.lumaStride, rowBytes, rows) && holdsRows(to.chroma, to.chromaStride, rowBytes, rows >> 1))
    return true;
  return fail(
    Status.Misuse,
    ascii("the surface must have %d rows of %d bytes, and their chroma, within surfaceBytes"),
    rows,
    rowBytes,
  );
}

export function copyToSurface(picture: Picture, top: i32, rows: i32): void {
  const to = surface();
  if (!checkCopy(picture, to, top, rows)) return;
  const isP010 = to.format === SurfaceFormat.P010;
  const isWide: bool = DEEP && picture.bytesPerSample > 1;
  for (let row = 0; row < rows; row++) {
    const luma = picture.outputRow(0, top + row, PACKED ? band().row : 0);
    const lumaTo = to.luma + usize(row * to.lumaStride);
    if (isP010) shiftWords(lumaTo, luma, picture.width, isWide, 16 - picture.sequence.lumaDepth);
    else memory.copy(lumaTo, luma, usize(picture.width));
    if ((row & 1) !== 0) continue;
    const cb = picture.outputRow(1, (top + row) >> 1, PACKED ? band().row : 0);
    const cr = picture.outputRow(2, (top + row) >> 1, PACKED ? band().secondRow : 0);
    const chromaTo = to.chroma + usize((row >> 1) * to.chromaStride);
    const count = picture.width >> 1;
    if (isP010) interleaveWords(chromaTo, cb, cr, count, isWide, 16 - picture.sequence.chromaDepth);
    else interleaveBytes(chromaTo, cb, cr, count);
  }
}
