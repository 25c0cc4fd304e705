// Any conversion, on lines of floats. A pixel's three components lie `pitch` bytes apart.
import { loadSample, storeSample } from "../../base/kernels/samples";
import { storeWide, zipHigh8, zipHigh16, zipHigh32, zipLow8, zipLow16, zipLow32 } from "../../base/kernels/vector";
import { Matrix } from "./matrix";

/** Adding this to a float leaves the nearest whole number in its low bits. */
const ROUNDER: f32 = 8388608;

/** @inline */
function loadFour<Sample>(from: usize): v128 {
  const narrow = sizeof<Sample>() === 1 ? i16x8.extend_low_i8x16_u(v128.load32_zero(from)) : v128.load64_zero(from);
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(narrow));
}

/** Reads the row that lies `quarters` of the way to the one `below` bytes on. */
export function loadLine<Sample>(to: usize, from: usize, below: usize, quarters: i32, count: i32): void {
  const end = to + 4 * count;
  const weight = f32(quarters) * 0.25;
  if (SIMD) {
    const weights = f32x4.splat(weight);
    do {
      let samples = loadFour<Sample>(from);
      if (quarters !== 0) samples = betweenVectors(samples, loadFour<Sample>(from + below), weights);
      v128.store(to, samples);
      from += 4 * sizeof<Sample>();
      to += 16;
    } while (to < end);
    return;
  }
  for (; to < end; to += 4, from += sizeof<Sample>()) {
    store<f32>(to, between(f32(loadSample<Sample>(from)), f32(loadSample<Sample>(from + below)), weight));
  }
}

/** @inline */
function between(a: f32, b: f32, weight: f32): f32 {
  return a + (b - a) * weight;
}

/** @inline */
function betweenVectors(a: v128, b: v128, weight: v128): v128 {
  return f32x4.add(a, f32x4.mul(f32x4.sub(b, a), weight));
}

/** Interpolates `count` chroma samples to twice as many. */
export function doubleLine(to: usize, from: usize, isCentred: bool, count: i32): void {
  const end = from + 4 * count;
  store<f32>(from - 4, load<f32>(from));
  store<f32>(end, load<f32>(end - 4));
  const left: f32 = isCentred ? 0.25 : 0;
  const right: f32 = isCentred ? 0.25 : 0.5;
  if (SIMD) {
    do {
      const even = betweenVectors(v128.load(from), v128.load(from - 4), f32x4.splat(left));
      const odd = betweenVectors(v128.load(from), v128.load(from, 4), f32x4.splat(right));
      v128.store(to, zipLow32(even, odd));
      v128.store(to, zipHigh32(even, odd), 16);
      from += 16;
      to += 32;
    } while (from < end);
    return;
  }
  for (; from < end; from += 4, to += 8) {
    store<f32>(to, between(load<f32>(from), load<f32>(from - 4), left));
    store<f32>(to, between(load<f32>(from), load<f32>(from, 4), right), 4);
  }
}

/** @inline */
function mix(matrix: Matrix, row: i32, a: f32, b: f32, c: f32): f32 {
  return a * matrix.at(row, 0) + b * matrix.at(row, 1) + (c * matrix.at(row, 2) + matrix.at(row, 3));
}

/** @inline */
function mixVectors(row: usize, a: v128, b: v128, c: v128): v128 {
  return f32x4.add(
    f32x4.add(f32x4.mul(a, v128.load32_splat(row)), f32x4.mul(b, v128.load32_splat(row, 4))),
    f32x4.add(f32x4.mul(c, v128.load32_splat(row, 8)), v128.load32_splat(row, 12)),
  );
}

export function mixLines(at: usize, pitch: usize, matrix: Matrix, count: i32): void {
  const end = at + 4 * count;
  if (SIMD) {
    const rows = changetype<usize>(matrix);
    do {
      const a = v128.load(at);
      const b = v128.load(at + pitch);
      const c = v128.load(at + 2 * pitch);
      v128.store(at, mixVectors(rows, a, b, c));
      v128.store(at + pitch, mixVectors(rows + 16, a, b, c));
      v128.store(at + 2 * pitch, mixVectors(rows + 32, a, b, c));
      at += 16;
    } while (at < end);
    return;
  }
  for (; at < end; at += 4) {
    const a = load<f32>(at);
    const b = load<f32>(at + pitch);
    const c = load<f32>(at + 2 * pitch);
    store<f32>(at, mix(matrix, 0, a, b, c));
    store<f32>(at + pitch, mix(matrix, 1, a, b, c));
    store<f32>(at + 2 * pitch, mix(matrix, 2, a, b, c));
  }
}

/** The nearest whole number from 0 to `peak`. */
/** @inline */
export function toCode(value: f32, peak: f32): i32 {
  return reinterpret<i32>((value > 0 ? (value < peak ? value : peak) : 0) + ROUNDER) & 0xffff;
}

/** @inline */
export function toCodes(values: v128, peak: v128): v128 {
  const clipped = f32x4.pmin(peak, f32x4.pmax(f32x4.splat(0), values));
  return v128.and(f32x4.add(clipped, f32x4.splat(ROUNDER)), i32x4.splat(0xffff));
}

export function storeLine<Sample>(to: usize, from: usize, peak: i32, count: i32): void {
  const end = from + 4 * count;
  if (SIMD) {
    const peaks = f32x4.splat(f32(peak));
    do {
      storeWide<Sample>(to, i16x8.narrow_i32x4_u(toCodes(v128.load(from), peaks), toCodes(v128.load(from, 16), peaks)));
      from += 32;
      to += 8 * sizeof<Sample>();
    } while (from < end);
    return;
  }
  for (; from < end; from += 4, to += sizeof<Sample>()) storeSample<Sample>(to, toCode(load<f32>(from), f32(peak)));
}

/** Packs three lines as pixels whose fourth sample is `peak`. */
export function storePixels<Sample>(to: usize, from: usize, pitch: usize, peak: i32, count: i32): void {
  const end = from + 4 * count;
  if (SIMD) {
    const peaks = f32x4.splat(f32(peak));
    const opaque = i32x4.shl(i32x4.splat(peak), 8 * sizeof<Sample>());
    do {
      const second = i32x4.shl(toCodes(v128.load(from + pitch), peaks), 8 * sizeof<Sample>());
      const front = v128.or(toCodes(v128.load(from), peaks), second);
      const back = v128.or(toCodes(v128.load(from + 2 * pitch), peaks), opaque);
      if (sizeof<Sample>() === 1) v128.store(to, v128.or(front, i32x4.shl(back, 16)));
      else {
        v128.store(to, zipLow32(front, back));
        v128.store(to, zipHigh32(front, back), 16);
      }
      from += 16;
      to += 16 * sizeof<Sample>();
    } while (from < end);
    return;
  }
  for (; from < end; from += 4) {
    for (let channel = 0; channel < 4; channel++, to += sizeof<Sample>()) {
      storeSample<Sample>(to, channel === 3 ? peak : toCode(load<f32>(from + channel * pitch), f32(peak)));
    }
  }
}

/** @inline */
function storeFours<Sample>(to: usize, fronts: v128, backs: v128): void {
  v128.store(to, sizeof<Sample>() === 1 ? zipLow16(fronts, backs) : zipLow32(fronts, backs));
  v128.store(to, sizeof<Sample>() === 1 ? zipHigh16(fronts, backs) : zipHigh32(fronts, backs), 16);
}

/** Packs three rows of samples as they are, as pixels whose fourth sample means nothing. */
export function interleaveRows<Sample>(to: usize, first: usize, second: usize, third: usize, count: i32): void {
  const bytes = usize(count) * sizeof<Sample>();
  if (SIMD) {
    for (let at: usize = 0; at < bytes; at += 16, to += 64) {
      const a = v128.load(first + at);
      const b = v128.load(second + at);
      const c = v128.load(third + at);
      const isByte = sizeof<Sample>() === 1;
      storeFours<Sample>(to, isByte ? zipLow8(a, b) : zipLow16(a, b), isByte ? zipLow8(c, c) : zipLow16(c, c));
      storeFours<Sample>(to + 32, isByte ? zipHigh8(a, b) : zipHigh16(a, b), isByte ? zipHigh8(c, c) : zipHigh16(c, c));
    }
    return;
  }
  for (let at: usize = 0; at < bytes; at += sizeof<Sample>(), to += 4 * sizeof<Sample>()) {
    store<Sample>(to, load<Sample>(first + at));
    store<Sample>(to, load<Sample>(second + at), sizeof<Sample>());
    store<Sample>(to, load<Sample>(third + at), 2 * sizeof<Sample>());
  }
}

/** Turns pixels of four samples into pixels of three, in place. */
export function dropAlpha<Sample>(to: usize, count: i32): void {
  const end = to + 4 * count * sizeof<Sample>();
  if (SIMD) {
    const kept =
      sizeof<Sample>() === 1
        ? i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0)
        : i8x16(0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 0, 0, 0, 0);
    for (let from = to; from < end; from += 16, to += 12) v128.store(to, i8x16.swizzle(v128.load(from), kept));
    return;
  }
  for (let from = to; from < end; from += 4 * sizeof<Sample>(), to += 3 * sizeof<Sample>()) {
    if (sizeof<Sample>() === 1) store<u32>(to, load<u32>(from));
    else store<u64>(to, load<u64>(from));
  }
}
