// The common conversion, from YCbCr with halved chroma to 8-bit RGBA, in 16-bit arithmetic. What chroma adds to red,
// green and blue is worked out at chroma's own resolution, and those three terms are then interpolated.
import { loadSample } from "../../base/kernels/samples";
import { loadWide, splat16, zipHigh8, zipHigh16, zipLow8, zipLow16 } from "../../base/kernels/vector";
import { clip3 } from "../../base/math";

/** The fractional bits of a term. Interpolation, by quarters, adds two. */
export const TERM_BITS: i32 = 4;
export const SUM_BITS: i32 = TERM_BITS + 2;

/** Gains have 15 fractional bits. They apply to luma of 15 bits, and to signed chroma of 16. */
@unmanaged
export class Gains {
  lumaShift: i32;
  chromaShift: i32;
  luma: i32;
  redByCr: i32;
  greenByCb: i32;
  greenByCr: i32;
  blueByCb: i32;
  /** Black's level, and the rounding. It is the same for the three. */
  offset: i32;
}

/** @inline */
function times(value: i32, gain: i32): i32 {
  return (value * gain + 0x4000) >> 15;
}

/** @inline */
function blend<Sample>(upper: usize, below: usize, upperWeight: i32, lowerWeight: i32): i32 {
  return i32(i16((loadSample<Sample>(upper) * upperWeight + loadSample<Sample>(upper + below) * lowerWeight) ^ 0x8000));
}

/** @inline */
function blendVectors<Sample>(upper: usize, below: usize, upperWeight: v128, lowerWeight: v128): v128 {
  const first = i16x8.mul(loadWide<Sample>(upper), upperWeight);
  const second = i16x8.mul(loadWide<Sample>(upper + below), lowerWeight);
  return v128.xor(i16x8.add(first, second), splat16(0x8000));
}

/**
 * Writes lines of red, green and blue terms, `pitch` bytes apart, for the chroma that lies `quarters` of the way to
 * the row `below` bytes on.
 */
export function chromaTerms<Sample>(
  terms: usize,
  pitch: usize,
  cb: usize,
  cr: usize,
  below: usize,
  quarters: i32,
  count: i32,
  gains: Gains,
): void {
  const upperWeight = (4 - quarters) << gains.chromaShift;
  const lowerWeight = quarters << gains.chromaShift;
  const end = terms + 2 * count;
  if (SIMD) {
    const upper = splat16(upperWeight);
    const lower = splat16(lowerWeight);
    const redByCr = splat16(gains.redByCr);
    const greenByCb = splat16(gains.greenByCb);
    const greenByCr = splat16(gains.greenByCr);
    const blueByCb = splat16(gains.blueByCb);
    const offset = splat16(gains.offset);
    do {
      const u = blendVectors<Sample>(cb, below, upper, lower);
      const v = blendVectors<Sample>(cr, below, upper, lower);
      const green = i16x8.add(i16x8.q15mulr_sat_s(u, greenByCb), i16x8.q15mulr_sat_s(v, greenByCr));
      v128.store(terms, i16x8.add(i16x8.q15mulr_sat_s(v, redByCr), offset));
      v128.store(terms + pitch, i16x8.add(green, offset));
      v128.store(terms + 2 * pitch, i16x8.add(i16x8.q15mulr_sat_s(u, blueByCb), offset));
      cb += 8 * sizeof<Sample>();
      cr += 8 * sizeof<Sample>();
      terms += 16;
    } while (terms < end);
    return;
  }
  for (; terms < end; terms += 2, cb += sizeof<Sample>(), cr += sizeof<Sample>()) {
    const u = blend<Sample>(cb, below, upperWeight, lowerWeight);
    const v = blend<Sample>(cr, below, upperWeight, lowerWeight);
    store<i16>(terms, times(v, gains.redByCr) + gains.offset);
    store<i16>(terms + pitch, times(u, gains.greenByCb) + times(v, gains.greenByCr) + gains.offset);
    store<i16>(terms + 2 * pitch, times(u, gains.blueByCb) + gains.offset);
  }
}

/** One colour of 16 pixels. */
/** @inline */
function colourVector(terms: usize, firstLuma: v128, secondLuma: v128, isCentred: bool): v128 {
  const here = v128.load(terms);
  const next = v128.load(terms, 2);
  const thrice = i16x8.add(i16x8.shl(here, 1), here);
  const even = isCentred ? i16x8.add(thrice, v128.load(terms - 2)) : i16x8.shl(here, 2);
  const odd = isCentred ? i16x8.add(thrice, next) : i16x8.shl(i16x8.add(here, next), 1);
  return i8x16.narrow_i16x8_u(
    i16x8.shr_s(i16x8.add_sat_s(firstLuma, zipLow16(even, odd)), SUM_BITS),
    i16x8.shr_s(i16x8.add_sat_s(secondLuma, zipHigh16(even, odd)), SUM_BITS),
  );
}

/** @inline */
function colour(terms: usize, neighbour: isize, quarters: i32, luma: i32): i32 {
  const term = i32(load<i16>(terms)) * (4 - quarters) + i32(load<i16>(terms + neighbour)) * quarters;
  return clip3(0, 255, (luma + term) >> SUM_BITS);
}

/** One-byte luma is precise enough with a gain of one byte, which a plain multiplication takes. */
/** @inline */
function lumaGain<Sample>(gains: Gains): i32 {
  return sizeof<Sample>() === 1 ? (gains.luma + 64) >> 7 : gains.luma;
}

/** @inline */
function lumaVector<Sample>(luma: usize, scale: v128, gain: v128): v128 {
  if (sizeof<Sample>() === 1) return i16x8.shr_u(i16x8.mul(loadWide<Sample>(luma), gain), 1);
  return i16x8.q15mulr_sat_s(i16x8.mul(loadWide<Sample>(luma), scale), gain);
}

/** @inline */
function addLumaVectors<Sample>(
  to: usize,
  luma: usize,
  terms: usize,
  pitch: isize,
  isCentred: bool,
  count: i32,
  gains: Gains,
): void {
  const end = to + 4 * count;
  const scale = splat16(1 << gains.lumaShift);
  const gain = splat16(lumaGain<Sample>(gains));
  const opaque = splat16(-1);
  do {
    const first = lumaVector<Sample>(luma, scale, gain);
    const second = lumaVector<Sample>(luma + 8 * sizeof<Sample>(), scale, gain);
    const red = colourVector(terms, first, second, isCentred);
    const green = colourVector(terms + pitch, first, second, isCentred);
    const blue = colourVector(terms + 2 * pitch, first, second, isCentred);
    const firstRedGreen = zipLow8(red, green);
    const firstBlueAlpha = zipLow8(blue, opaque);
    const secondRedGreen = zipHigh8(red, green);
    const secondBlueAlpha = zipHigh8(blue, opaque);
    v128.store(to, zipLow16(firstRedGreen, firstBlueAlpha));
    v128.store(to, zipHigh16(firstRedGreen, firstBlueAlpha), 16);
    v128.store(to, zipLow16(secondRedGreen, secondBlueAlpha), 32);
    v128.store(to, zipHigh16(secondRedGreen, secondBlueAlpha), 48);
    luma += 16 * sizeof<Sample>();
    terms += 16;
    to += 64;
  } while (to < end);
}

/**
 * Adds a row of luma to the lines of terms, each of which has its first and last term once more outside its ends.
 * `isCentred` says that chroma lies between two luma samples, rather than on the left one.
 */
export function addLuma<Sample>(
  to: usize,
  luma: usize,
  terms: usize,
  pitch: isize,
  isCentred: bool,
  count: i32,
  gains: Gains,
): void {
  if (SIMD) {
    if (isCentred) addLumaVectors<Sample>(to, luma, terms, pitch, true, count, gains);
    else addLumaVectors<Sample>(to, luma, terms, pitch, false, count, gains);
    return;
  }
  for (let x = 0; x < count; x++, luma += sizeof<Sample>(), to += 4) {
    const sample = loadSample<Sample>(luma);
    const gain = lumaGain<Sample>(gains);
    const level = sizeof<Sample>() === 1 ? (sample * gain) >> 1 : times(sample << gains.lumaShift, gain);
    const here = terms + (x & ~1);
    const neighbour = (x & 1) * 4 - 2;
    const quarters = isCentred ? 1 : (x & 1) * 2;
    const red = colour(here, neighbour, quarters, level);
    const green = colour(here + pitch, neighbour, quarters, level);
    const blue = colour(here + 2 * pitch, neighbour, quarters, level);
    store<u32>(to, red | (green << 8) | (blue << 16) | (0xff << 24));
  }
}
