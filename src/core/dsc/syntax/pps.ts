// The picture parameter set (4.1): 128 bytes, read and written in place.
import { Format } from "../kernels/format";

export const PPS_BYTES: i32 = 128;
export const RANGES: i32 = 15;
export const GROUP_PIXELS: i32 = 3;
/** Rates have four fractional bits, and offsets per group have eleven. */
export const RATE_FRACTION: i32 = 4;
export const OFFSET_FRACTION: i32 = 11;

/** Each syntax element as 0xBBSN: the byte it ends in, the bits after it in that byte, and its size less one. */
export const enum Field {
  dsc_version_major = 0x0043,
  dsc_version_minor = 0x0003,
  bits_per_component = 0x0343,
  linebuf_depth = 0x0303,
  block_pred_enable = 0x0450,
  convert_rgb = 0x0440,
  simple_422 = 0x0430,
  vbr_enable = 0x0420,
  bits_per_pixel = 0x0509,
  pic_height = 0x070f,
  pic_width = 0x090f,
  slice_height = 0x0b0f,
  slice_width = 0x0d0f,
  chunk_size = 0x0f0f,
  initial_xmit_delay = 0x1109,
  initial_dec_delay = 0x130f,
  initial_scale_value = 0x1505,
  scale_increment_interval = 0x170f,
  scale_decrement_interval = 0x190b,
  first_line_bpg_offset = 0x1b04,
  nfl_bpg_offset = 0x1d0f,
  slice_bpg_offset = 0x1f0f,
  initial_offset = 0x210f,
  final_offset = 0x230f,
  flatness_min_qp = 0x2404,
  flatness_max_qp = 0x2504,
  rc_model_size = 0x270f,
  rc_edge_factor = 0x2803,
  rc_quant_incr_limit0 = 0x2904,
  rc_quant_incr_limit1 = 0x2a04,
  rc_tgt_offset_hi = 0x2b43,
  rc_tgt_offset_lo = 0x2b03,
  rc_buf_thresh = 0x2c07,
  range_min_qp = 0x3a34,
  range_max_qp = 0x3b64,
  range_bpg_offset = 0x3b05,
  native_420 = 0x5810,
  native_422 = 0x5800,
  second_line_bpg_offset = 0x5904,
  nsl_bpg_offset = 0x5b0f,
  second_line_offset_adj = 0x5d0f,
}

export function readField(pps: usize, field: Field): i32 {
  const last = pps + (field >> 8);
  const pair = (field >> 8 > 0 ? i32(load<u8>(last - 1)) << 8 : 0) | i32(load<u8>(last));
  return (pair >> ((field >> 4) & 15)) & ((2 << (field & 15)) - 1);
}

/** Sets a field that is still zero to the low bits of `value`. */
export function writeField(pps: usize, field: Field, value: i32): void {
  const last = pps + (field >> 8);
  const pair = (value & ((2 << (field & 15)) - 1)) << ((field >> 4) & 15);
  store<u8>(last, i32(load<u8>(last)) | pair);
  if (pair > 255) store<u8>(last - 1, i32(load<u8>(last - 1)) | (pair >> 8));
}

/** One of the three `range_` fields, for a given range. */
export function ofRange(field: Field, range: i32): Field {
  return field + (range << 9);
}

export function thresholdField(index: i32): Field {
  return Field.rc_buf_thresh + (index << 8);
}

/** `bits_per_component` or `linebuf_depth`, which code 16 as 0. */
export function readDepth(pps: usize, field: Field): i32 {
  const depth = readField(pps, field);
  return depth === 0 ? 16 : depth;
}

export function formatOf(pps: usize): Format {
  if (readField(pps, Field.native_420)) return Format.Native420;
  if (readField(pps, Field.native_422)) return Format.Native422;
  if (readField(pps, Field.simple_422)) return Format.Simple422;
  return readField(pps, Field.convert_rgb) ? Format.Rgb : Format.Ycbcr444;
}

/** The native modes code two pixels as one of a half-width container. */
export function containerShift(format: Format): i32 {
  return i32(format >= Format.Native422);
}

export function chromaFormatOf(format: Format): i32 {
  if (format === Format.Native420) return 1;
  return format >= Format.Simple422 ? 2 : 3;
}

export function componentsOf(format: Format): i32 {
  return format === Format.Native422 ? 4 : 3;
}

export function isChroma(format: Format, component: i32): bool {
  return component === 2 || (component === 1 && format !== Format.Native420);
}

/** Co and Cg have a bit more than Y, except at 16 bits. */
export function componentDepth(format: Format, depth: i32, component: i32): i32 {
  return format === Format.Rgb && component > 0 ? min(depth + 1, 16) : depth;
}

/** Table 6-2, with the lower chroma levels that version 1.2 gives to components as deep as luma. */
export function quantLevel(format: Format, depth: i32, minor: i32, component: i32, qp: i32): i32 {
  const top = 2 * depth - 1;
  if (!isChroma(format, component)) return qp === top - 2 ? depth - 3 : max(qp - 1, 0) >> 1;
  const level = qp >= top - 2 ? depth : min(qp, (qp + 2) >> 1);
  return minor === 2 && componentDepth(format, depth, component) === depth ? max(level - 1, 0) : level;
}

/** Version 1.1 would leave YCbCr's chroma with no bits at all above this (Table 4-3). */
export function largestQp(format: Format, depth: i32, minor: i32): i32 {
  return 2 * depth - (minor === 1 && format !== Format.Rgb ? 4 : 1);
}

export function muxWordBits(depth: i32): i32 {
  return depth <= 10 ? 48 : 64;
}

export function ceilDivide(dividend: i32, divisor: i32): i32 {
  return (dividend + divisor - 1) / divisor;
}
