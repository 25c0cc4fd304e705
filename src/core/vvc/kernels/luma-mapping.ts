// H.266 8.7.5.2 and 8.8.2.2: LMCS takes each luma sample through a curve of straight pieces.

import { storeWide, zipHigh8, zipLow8 } from "../../base/kernels/vector";
import { clip3 } from "../../base/math";
import { putSample, storeFour } from "./filter-lanes";

// The scalar kernel looks every sample up. The vector kernel finds each sample's piece instead: the range is cut into
// 32 buckets, and the standard lets at most one piece start inside each. Its tables hold bytes, for `swizzle`.
const PEAK: usize = 0;
const BUCKET_SHIFT: usize = 4;
/** For each bucket, the piece of its first sample, and the last place in the bucket that still has that piece. */
const FIRST_PIECE: usize = 16;
const LAST_PLACE: usize = 48;
/** For each piece, the low and then the high bytes of where it starts, where it takes that sample, and its slope. */
const STARTS: usize = 80;
const IMAGES: usize = 112;
const SLOPES: usize = 144;
const LOOKUP: usize = 176;
export const CURVE_BYTES: usize = LOOKUP + 2 * 1024;

function storeSplit(at: usize, value: i32): void {
  store<u8>(at, value);
  store<u8>(at, value >> 8, 16);
}

/**
 * Gives the samples from `start` up to `end` to one of 16 pieces. Its `slope` is in 1/2048 and below 16.
 * Set the pieces in rising order.
 */
export function setCurvePiece(
  curve: usize,
  depth: i32,
  piece: i32,
  start: i32,
  end: i32,
  image: i32,
  slope: i32,
): void {
  const peak = (1 << depth) - 1;
  const shift = depth - 5;
  store<i32>(curve, peak, PEAK);
  store<i32>(curve, shift, BUCKET_SHIFT);
  storeSplit(curve + STARTS + piece, start);
  storeSplit(curve + IMAGES + piece, image);
  storeSplit(curve + SLOPES + piece, slope);
  for (let sample = start; sample < end; sample++) {
    if (!SIMD) {
      store<u16>(curve + 2 * sample, clip3(0, peak, image + ((slope * (sample - start) + 1024) >> 11)), LOOKUP);
      continue;
    }
    const bucket = curve + (sample >> shift);
    const place = sample & ((1 << shift) - 1);
    if (place === 0) store<u8>(bucket, piece, FIRST_PIECE);
    if (i32(load<u8>(bucket, FIRST_PIECE)) === piece) store<u8>(bucket, place, LAST_PLACE);
  }
}

export function mapSamplesScalar<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  curve: usize,
): void {
  for (let y = 0; y < height; y++, to += toStride, from += fromStride) {
    for (let at = from, out = to; at < from + 2 * width; at += 8, out += 4 * sizeof<Sample>()) {
      putSample<Sample>(out, lookUp(curve, at));
      putSample<Sample>(out + sizeof<Sample>(), lookUp(curve, at + 2));
      putSample<Sample>(out + 2 * sizeof<Sample>(), lookUp(curve, at + 4));
      putSample<Sample>(out + 3 * sizeof<Sample>(), lookUp(curve, at + 6));
    }
  }
}

/** @inline */
function lookUp(curve: usize, at: usize): i32 {
  return load<u16>(curve + 2 * (i32(load<u16>(at)) & 1023), LOOKUP);
}

/** @inline */
function lookUpBuckets(table: usize, buckets: v128, upperBuckets: v128): v128 {
  return v128.or(i8x16.swizzle(v128.load(table), buckets), i8x16.swizzle(v128.load(table, 16), upperBuckets));
}

/** @inline */
function alongPiece(samples: v128, start: v128, image: v128, slope: v128, peak: v128): v128 {
  return i16x8.min_u(i16x8.add(image, i16x8.q15mulr_sat_s(i16x8.shl(i16x8.sub(samples, start), 4), slope)), peak);
}

export function mapSamplesSimd<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  curve: usize,
): void {
  const peak = v128.load16_splat(curve, PEAK);
  const shift = load<i32>(curve, BUCKET_SHIFT);
  const placeMask = i16x8.shr_u(peak, 5);
  const sixteen = i8x16.splat(16);
  // Sixteen samples go at a time: eight from each of two rows.
  let y = 0;
  do {
    const fromNext = y + 1 < height ? fromStride : 0;
    const toNext = y + 1 < height ? toStride : 0;
    let x = 0;
    do {
      const upper = v128.load(from + 2 * x);
      const lower = v128.load(from + fromNext + 2 * x);
      const buckets = i8x16.narrow_i16x8_u(i16x8.shr_u(upper, shift), i16x8.shr_u(lower, shift));
      const places = i8x16.narrow_i16x8_u(v128.and(upper, placeMask), v128.and(lower, placeMask));
      const upperBuckets = i8x16.sub(buckets, sixteen);
      const beyond = i8x16.gt_s(places, lookUpBuckets(curve + LAST_PLACE, buckets, upperBuckets));
      const pieces = i8x16.sub(lookUpBuckets(curve + FIRST_PIECE, buckets, upperBuckets), beyond);
      const startLow = i8x16.swizzle(v128.load(curve, STARTS), pieces);
      const startHigh = i8x16.swizzle(v128.load(curve, STARTS + 16), pieces);
      const imageLow = i8x16.swizzle(v128.load(curve, IMAGES), pieces);
      const imageHigh = i8x16.swizzle(v128.load(curve, IMAGES + 16), pieces);
      const slopeLow = i8x16.swizzle(v128.load(curve, SLOPES), pieces);
      const slopeHigh = i8x16.swizzle(v128.load(curve, SLOPES + 16), pieces);
      const first = alongPiece(
        upper,
        zipLow8(startLow, startHigh),
        zipLow8(imageLow, imageHigh),
        zipLow8(slopeLow, slopeHigh),
        peak,
      );
      const second = alongPiece(
        lower,
        zipHigh8(startLow, startHigh),
        zipHigh8(imageLow, imageHigh),
        zipHigh8(slopeLow, slopeHigh),
        peak,
      );
      const out = to + x * sizeof<Sample>();
      if (x + 8 <= width) {
        storeWide<Sample>(out, first);
        storeWide<Sample>(out + toNext, second);
      } else {
        storeFour<Sample>(out, first);
        storeFour<Sample>(out + toNext, second);
      }
      x += 8;
    } while (x < width);
    to += 2 * toStride;
    from += 2 * fromStride;
    y += 2;
  } while (y < height);
}

/** From 16-bit samples, in place if need be. Strides are in bytes, and `width` is a multiple of 4. */
/** @inline */
export function mapSamples<Sample>(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: i32,
  height: i32,
  curve: usize,
): void {
  if (SIMD) mapSamplesSimd<Sample>(to, toStride, from, fromStride, width, height, curve);
  else mapSamplesScalar<Sample>(to, toStride, from, fromStride, width, height, curve);
}
