// The limits of Tables 4-1 to 4-3. Each refusal names the limit.

import { Status } from "../../abi/status";
import { damaged, fail } from "../../base/errors";
import { Format } from "../kernels/format";
import { containerShift, Field, formatOf, largestQp, ofRange, RANGES, readDepth, readField } from "./pps";

/** 6 bits for each pixel of the container, in sixteenths. */
export const LEAST_RATE: i32 = 96;
export const MOST_RATE: i32 = 1023;

export function checkDepths(minor: i32, depth: i32, lineDepth: i32): bool {
  if (depth < 8 || depth > 16 || depth & 1)
    return damaged(ascii("bits_per_component is %d, and DSC has 8, 10, 12, 14 and 16"), depth);
  if (minor === 1 && depth > 12) return damaged(ascii("bits_per_component is %d, and DSC 1.1 allows up to 12"), depth);
  const deepest = minor === 1 ? 13 : 16;
  if (lineDepth >= 8 && lineDepth <= deepest) return true;
  return damaged(ascii("linebuf_depth is %d, and must be from 8 to %d"), lineDepth, deepest);
}

function checkFormat(pps: usize, minor: i32): bool {
  const native = readField(pps, Field.native_420) + readField(pps, Field.native_422);
  if (minor === 1 && native > 0) return damaged(ascii("native 4:2:2 and 4:2:0 need DSC 1.2, and the version is 1.1"));
  if (native + readField(pps, Field.simple_422) + readField(pps, Field.convert_rgb) <= 1) return true;
  return damaged(ascii("only one of convert_rgb, simple_422, native_422 and native_420 may be set"));
}

/** `what` is "picture" or "slice". */
export function checkSize(what: usize, width: i32, height: i32, format: Format): bool {
  let rule: usize = 0;
  if (u32(width - 1) >= 0xffff || u32(height - 1) >= 0xffff) rule = ascii("each side must be from 1 to 65535");
  else if (format === Format.Native420 && (width | height) & 1)
    rule = ascii("native 4:2:0 needs an even width and height");
  else if (format >= Format.Simple422 && width & 1) rule = ascii("4:2:2 needs an even width");
  return rule === 0 || fail(Status.Damaged, ascii("the %s is %dx%d, and %s"), i32(what), width, height, i32(rule));
}

export function chunkBytesFor(containerWidth: i32, rate: i32): i32 {
  return (containerWidth * rate + 127) >> 7;
}

function checkRate(pps: usize, format: Format): bool {
  const rate = readField(pps, Field.bits_per_pixel);
  if (rate < LEAST_RATE) return damaged(ascii("bits_per_pixel is %d/16, and must be at least 6"), rate);
  const chunkBytes = chunkBytesFor(readField(pps, Field.slice_width) >> containerShift(format), rate);
  if (readField(pps, Field.chunk_size) !== chunkBytes) {
    return damaged(
      ascii("chunk_size is %d, and the rate and slice width make it %d"),
      readField(pps, Field.chunk_size),
      chunkBytes,
    );
  }
  const modelSize = readField(pps, Field.rc_model_size);
  const offset = max(readField(pps, Field.initial_offset), readField(pps, Field.final_offset));
  if (offset < modelSize) return true;
  return damaged(ascii("initial_offset or final_offset is %d, and must be below rc_model_size, %d"), offset, modelSize);
}

function checkQps(pps: usize, largest: i32): bool {
  for (let range = 0; range < RANGES; range++) {
    const qp = max(
      readField(pps, ofRange(Field.range_min_qp, range)),
      readField(pps, ofRange(Field.range_max_qp, range)),
    );
    if (qp > largest) return damaged(ascii("a range has a QP of %d, and this format allows up to %d"), qp, largest);
  }
  return true;
}

export function checkPps(pps: usize): bool {
  const major = readField(pps, Field.dsc_version_major);
  const minor = readField(pps, Field.dsc_version_minor);
  if (major !== 1 || minor < 1 || minor > 2) {
    return fail(Status.Unsupported, ascii("the PPS is of DSC %d.%d, and Thimble has 1.1 and 1.2"), major, minor);
  }
  const format = formatOf(pps);
  const depth = readDepth(pps, Field.bits_per_component);
  return (
    checkDepths(minor, depth, readDepth(pps, Field.linebuf_depth)) &&
    checkFormat(pps, minor) &&
    checkSize(ascii("picture"), readField(pps, Field.pic_width), readField(pps, Field.pic_height), format) &&
    checkSize(ascii("slice"), readField(pps, Field.slice_width), readField(pps, Field.slice_height), format) &&
    checkRate(pps, format) &&
    checkQps(pps, largestQp(format, depth, minor))
  );
}
