// H.266 8.7.5.2 and 8.8.2.2: LMCS takes each luma sample through a curve of 16 straight pieces.

import { storeSample } from "../../base/kernels/samples";
import { storeWide, zipHigh8, zipLow8 } from "../../base/kernels/vector";
import { clip3, lowBits } from "../../base/math";

// A curve is a table of every sample's image. The forward one's pieces are of equal width, and it also holds each
// as `(base + rise * sample) >> log2 of that width`, in 16 bits: the low bytes of all pieces, then the high bytes.
const EVEN_PIECE_LOG2: usize = 0;
const BASES: usize = 16;
const RISES: usize = 48;
const IMAGES: usize = 80;
export const CURVE_BYTES: usize = IMAGES + 2 * 1024;

/** Takes `start` to `image`, and the samples up to `end` on from there. `slope` is in 1/2048. */
export function setCurvePiece(curve: usize, depth: i32, start: i32, end: i32, image: i32, slope: i32): void {
  for (let sample = start; sample < end; sample++) {
    store<u16>(curve + 2 * sample, clip3(0, lowBits(depth), image + ((slope * (sample - start) + 1024) >> 11)), IMAGES);
  }
}

function storeSplit(at: usize, value: i32): void {
  store<u8>(at, value);
  store<u8>(at, value >> 8, 16);
}

/** For a curve whose pieces are all of one width. This one rises from `image` by `rise`, and stays within the range. */
export function setEvenPiece(curve: usize, depth: i32, piece: i32, image: i32, rise: i32): void {
  const log2 = depth - 4;
  setCurvePiece(curve, depth, piece << log2, (piece + 1) << log2, image, rise << (11 - log2));
  store<i32>(curve, log2, EVEN_PIECE_LOG2);
  storeSplit(curve + BASES + piece, ((image - rise * piece) << log2) + (1 << (log2 - 1)));
  storeSplit(curve + RISES + piece, rise);
}

/** @inline */
function imageOf(curve: usize, sample: u32): i32 {
  return load<u16>(curve + 2 * sample, IMAGES);
}

function mapSamplesScalar<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  curve: usize,
): void {
  do {
    let out = to;
    let at = from;
    do {
      storeSample<Sample>(out, imageOf(curve, load<u16>(at)));
      storeSample<Sample>(out + sizeof<Sample>(), imageOf(curve, load<u16>(at, 2)));
      storeSample<Sample>(out + 2 * sizeof<Sample>(), imageOf(curve, load<u16>(at, 4)));
      storeSample<Sample>(out + 3 * sizeof<Sample>(), imageOf(curve, load<u16>(at, 6)));
      out += 4 * sizeof<Sample>();
      at += 8;
    } while (at < from + 2 * width);
    to += toStride;
    from += fromStride;
  } while (--height);
}

/** Eight wide. Finding each sample's piece takes as long as looking it up, so this only saves on stores. */
function lookUpSimd<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  curve: usize,
): void {
  const images = curve + IMAGES;
  do {
    let out = to;
    let at = from;
    do {
      let lanes = v128.load32_zero(images + 2 * u32(load<u16>(at)));
      lanes = v128.load16_lane(images + 2 * u32(load<u16>(at, 2)), lanes, 1);
      lanes = v128.load16_lane(images + 2 * u32(load<u16>(at, 4)), lanes, 2);
      lanes = v128.load16_lane(images + 2 * u32(load<u16>(at, 6)), lanes, 3);
      lanes = v128.load16_lane(images + 2 * u32(load<u16>(at, 8)), lanes, 4);
      lanes = v128.load16_lane(images + 2 * u32(load<u16>(at, 10)), lanes, 5);
      lanes = v128.load16_lane(images + 2 * u32(load<u16>(at, 12)), lanes, 6);
      storeWide<Sample>(out, v128.load16_lane(images + 2 * u32(load<u16>(at, 14)), lanes, 7));
      out += 8 * sizeof<Sample>();
      at += 16;
    } while (at < from + 2 * width);
    to += toStride;
    from += fromStride;
  } while (--height);
}

/** Sixteen samples go at a time: eight from each of two rows. */
function mapEvenlySimd<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  curve: usize,
): void {
  const log2 = load<i32>(curve, EVEN_PIECE_LOG2);
  const baseLow = v128.load(curve, BASES);
  const baseHigh = v128.load(curve, BASES + 16);
  const riseLow = v128.load(curve, RISES);
  const riseHigh = v128.load(curve, RISES + 16);
  do {
    let x = 0;
    do {
      const upper = v128.load(from + 2 * x);
      const lower = v128.load(from + fromStride + 2 * x);
      const pieces = i8x16.narrow_i16x8_u(i16x8.shr_u(upper, log2), i16x8.shr_u(lower, log2));
      const b0 = i8x16.swizzle(baseLow, pieces);
      const b1 = i8x16.swizzle(baseHigh, pieces);
      const r0 = i8x16.swizzle(riseLow, pieces);
      const r1 = i8x16.swizzle(riseHigh, pieces);
      const out = to + x * sizeof<Sample>();
      storeWide<Sample>(out, i16x8.shr_u(i16x8.add(zipLow8(b0, b1), i16x8.mul(zipLow8(r0, r1), upper)), log2));
      storeWide<Sample>(
        out + toStride,
        i16x8.shr_u(i16x8.add(zipHigh8(b0, b1), i16x8.mul(zipHigh8(r0, r1), lower)), log2),
      );
      x += 8;
    } while (x < width);
    to += 2 * toStride;
    from += 2 * fromStride;
    height -= 2;
  } while (height > 0);
}

/** From 16-bit samples, in place if need be. Strides are in bytes; `width` is a multiple of 4 and `height` of 2. */
export function mapSamples<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  curve: usize,
): void {
  if (!SIMD || width & 4) mapSamplesScalar<Sample>(to, toStride, from, fromStride, width, height, curve);
  else if (load<i32>(curve, EVEN_PIECE_LOG2))
    mapEvenlySimd<Sample>(to, toStride, from, fromStride, width, height, curve);
  else lookUpSimd<Sample>(to, toStride, from, fromStride, width, height, curve);
}
