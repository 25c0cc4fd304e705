// H.266 8.7.5.2 and 8.8.2.2: LMCS takes each luma sample through a curve of 16 straight pieces.

import { storeSample } from "../../base/kernels/samples";
import { splat16, storeWide, zipHigh8, zipLow8 } from "../../base/kernels/vector";
import { clip3, lowBits } from "../../base/math";

// A curve is a table of every sample's image. The forward one's pieces are of equal width, and it also holds each as
// `(base + rise * sample * scale) >> 6`, in 16 bits: the low bytes of all pieces, then the high bytes. The scale takes
// a sample to 10 bits, since engines compile a shift by a variable to several instructions.
const EVEN_SCALE: usize = 0;
/** The forward curve's longest run of samples that the inverse one gives back as they were: its first, and its end. */
const KEPT_FROM: usize = 4;
const KEPT_END: usize = 8;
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
  store<i32>(curve, 1 << (10 - depth), EVEN_SCALE);
  storeSplit(curve + BASES + piece, ((image - rise * piece) << 6) + 32);
  storeSplit(curve + RISES + piece, rise);
}

/** @inline */
function imageOf(curve: usize, sample: u32): i32 {
  return load<u16>(curve + 2 * sample, IMAGES);
}

/** For `mapThereAndBack`, once both curves are set. */
export function findKeptRun(forward: usize, inverse: usize, depth: i32): void {
  let longest = -1;
  for (let from = 0, end = 0; from < 1 << depth; from = ++end) {
    while (end < 1 << depth && imageOf(inverse, imageOf(forward, end)) === end) end++;
    if (end - from <= longest) continue;
    longest = end - from;
    store<i32>(forward, from, KEPT_FROM);
    store<i32>(forward, end, KEPT_END);
  }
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
  const scale = v128.load16_splat(curve, EVEN_SCALE);
  const baseLow = v128.load(curve, BASES);
  const baseHigh = v128.load(curve, BASES + 16);
  const riseLow = v128.load(curve, RISES);
  const riseHigh = v128.load(curve, RISES + 16);
  do {
    let x = 0;
    do {
      const upper = i16x8.mul(v128.load(from + 2 * x), scale);
      const lower = i16x8.mul(v128.load(from + fromStride + 2 * x), scale);
      const pieces = i8x16.narrow_i16x8_u(i16x8.shr_u(upper, 6), i16x8.shr_u(lower, 6));
      const b0 = i8x16.swizzle(baseLow, pieces);
      const b1 = i8x16.swizzle(baseHigh, pieces);
      const r0 = i8x16.swizzle(riseLow, pieces);
      const r1 = i8x16.swizzle(riseHigh, pieces);
      const out = to + x * sizeof<Sample>();
      storeWide<Sample>(out, i16x8.shr_u(i16x8.add(zipLow8(b0, b1), i16x8.mul(zipLow8(r0, r1), upper)), 6));
      storeWide<Sample>(
        out + toStride,
        i16x8.shr_u(i16x8.add(zipHigh8(b0, b1), i16x8.mul(zipHigh8(r0, r1), lower)), 6),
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
  else if (load<i32>(curve, EVEN_SCALE)) mapEvenlySimd<Sample>(to, toStride, from, fromStride, width, height, curve);
  else lookUpSimd<Sample>(to, toStride, from, fromStride, width, height, curve);
}

/** Whether all 16-bit samples of a block are from `low` to below `end`. `width` is a multiple of 16. */
function liesWithin(at: usize, stride: usize, width: i32, height: i32, low: i32, end: i32): bool {
  if (!SIMD) {
    for (; height > 0; height--, at += stride) {
      for (let x = 0; x < width; x++) if (u32(i32(load<u16>(at + 2 * x)) - low) >= u32(end - low)) return false;
    }
    return true;
  }
  let least = splat16(low);
  let most = splat16(end - 1);
  do {
    let from = at;
    do {
      least = i16x8.min_s(least, i16x8.min_s(v128.load(from), v128.load(from, 16)));
      most = i16x8.max_s(most, i16x8.max_s(v128.load(from), v128.load(from, 16)));
      from += 32;
    } while (from !== at + 2 * width);
    at += stride;
  } while (--height);
  return !v128.any_true(v128.or(v128.xor(least, splat16(low)), v128.xor(most, splat16(end - 1))));
}

/** Takes 16-bit samples through both curves, which mostly cancel. `width` is a multiple of 16 and `height` of 8. */
export function mapThereAndBack(
  at: usize,
  stride: usize,
  width: i32,
  height: i32,
  forward: usize,
  inverse: usize,
): void {
  const columns = min(width, 32);
  for (; height > 0; height -= 8, at += 8 * stride) {
    for (let part = at; part < at + 2 * width; part += 2 * columns) {
      if (liesWithin(part, stride, columns, 8, load<i32>(forward, KEPT_FROM), load<i32>(forward, KEPT_END))) continue;
      mapSamples<u16>(part, stride, part, stride, columns, 8, forward);
      mapSamples<u16>(part, stride, part, stride, columns, 8, inverse);
    }
  }
}
