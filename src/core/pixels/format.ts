// The two formats of a job, and where their samples lie.
import { PixelFormat, PixelLayout } from "../abi/pixels";
import { Status } from "../abi/status";
import { fail } from "../base/errors";
import { ceilShift } from "../base/math";
import { source, target } from "./records";

const MAX_SIDE: i32 = 65535;

export function isPacked(format: PixelFormat): bool {
  return format.layout >= PixelLayout.Rgb;
}

export function planeCount(format: PixelFormat): i32 {
  return isPacked(format) || format.chromaFormat === 0 ? 1 : 3;
}

export function depthOf(format: PixelFormat, plane: i32): i32 {
  return plane === 0 || planeCount(format) === 1 ? format.lumaDepth : format.chromaDepth;
}

export function hasTwoBytes(format: PixelFormat): bool {
  return DEEP && max(depthOf(format, 0), depthOf(format, 1)) > 8;
}

export function shiftX(format: PixelFormat, plane: i32): i32 {
  return i32(plane > 0 && format.chromaFormat < 3);
}

export function shiftY(format: PixelFormat, plane: i32): i32 {
  return i32(plane > 0 && format.chromaFormat === 1);
}

export function planeWidth(format: PixelFormat, plane: i32): i32 {
  return ceilShift(format.width, shiftX(format, plane));
}

export function planeHeight(format: PixelFormat, plane: i32): i32 {
  return ceilShift(format.height, shiftY(format, plane));
}

export function rowBytes(format: PixelFormat, plane: i32): i32 {
  const channels = format.layout === PixelLayout.Rgb ? 3 : isPacked(format) ? 4 : 1;
  return (planeWidth(format, plane) * channels) << i32(hasTwoBytes(format));
}

/** How far a plane's first sample lies right of the first luma sample, in halves of a luma sample (H.273, 8.7). */
export function sitingX(format: PixelFormat, plane: i32): i32 {
  return shiftX(format, plane) & format.chromaLocation;
}

/** The same, downwards. */
export function sitingY(format: PixelFormat, plane: i32): i32 {
  const row = format.chromaLocation >> 1;
  return shiftY(format, plane) * (row === 1 ? 0 : row === 2 ? 2 : 1);
}

function isWithin(value: i32, least: i32, most: i32): bool {
  return value >= least && value <= most;
}

export function isValid(format: PixelFormat): bool {
  const deepest = DEEP ? 16 : 8;
  return (
    isWithin(format.width, 1, MAX_SIDE) &&
    isWithin(format.height, 1, MAX_SIDE) &&
    isWithin(format.layout, PixelLayout.Planes, PixelLayout.Bgra) &&
    isWithin(format.chromaFormat, format.layout === PixelLayout.Planes ? 0 : 3, 3) &&
    isWithin(depthOf(format, 0), 8, deepest) &&
    isWithin(depthOf(format, 1), 8, deepest)
  );
}

export function checkFormats(): bool {
  if (isValid(source()) && isValid(target()) && !isPacked(source())) return true;
  const name = isValid(target()) ? ascii("source") : ascii("target");
  return fail(Status.Misuse, ascii("the %s's size, layout, chroma format or depth is out of range"), i32(name));
}
