// The vector deblocking kernels see eight lines at once: one vector holds p0 of them all, the next q0, and so on.
// These routines move two segments of four lines between the picture and that form.

import {
  loadHalves,
  loadWide,
  storeHalves,
  storeWide,
  transposeBytes,
  zipHigh16,
  zipHigh32,
  zipHigh64,
  zipLow16,
  zipLow32,
  zipLow64,
} from "../../base/kernels/vector";

/** Turns an 8 by 8 block over. Each side of it is two sets of four rows. */
/** @inline */
function transpose<To, From>(toA: usize, toB: usize, toStride: usize, a: usize, b: usize, stride: usize): void {
  if (sizeof<From>() === 1 || sizeof<To>() === 1) {
    transposeBytes<From, To>(toA, toB, toStride, a, b, stride);
    return;
  }
  const a0 = loadWide<From>(a);
  const a1 = loadWide<From>(a + stride);
  const a2 = loadWide<From>(a + 2 * stride);
  const a3 = loadWide<From>(a + 3 * stride);
  const aLeft0 = zipLow16(a0, a1);
  const aLeft1 = zipLow16(a2, a3);
  const aRight0 = zipHigh16(a0, a1);
  const aRight1 = zipHigh16(a2, a3);
  const b0 = loadWide<From>(b);
  const b1 = loadWide<From>(b + stride);
  const b2 = loadWide<From>(b + 2 * stride);
  const b3 = loadWide<From>(b + 3 * stride);
  storeTurned<To>(toA, toStride, aLeft0, aLeft1, zipLow16(b0, b1), zipLow16(b2, b3));
  storeTurned<To>(toB, toStride, aRight0, aRight1, zipHigh16(b0, b1), zipHigh16(b2, b3));
}

/** @inline */
function storeTurned<To>(to: usize, stride: usize, a01: v128, a23: v128, b01: v128, b23: v128): void {
  const lowA = zipLow32(a01, a23);
  const lowB = zipLow32(b01, b23);
  storeWide<To>(to, zipLow64(lowA, lowB));
  storeWide<To>(to + stride, zipHigh64(lowA, lowB));
  const highA = zipHigh32(a01, a23);
  const highB = zipHigh32(b01, b23);
  storeWide<To>(to + 2 * stride, zipLow64(highA, highB));
  storeWide<To>(to + 3 * stride, zipHigh64(highA, highB));
}

/** Takes eight columns, starting at `a` and `b`. */
export function gatherColumns<Sample>(lines: usize, a: usize, b: usize, stride: usize): void {
  transpose<u16, Sample>(lines, lines + 64, 16, a, b, stride);
}

export function scatterColumns<Sample>(lines: usize, a: usize, b: usize, stride: usize): void {
  transpose<Sample, u16>(a, b, stride, lines, lines + 64, 16);
}

/** Puts back four columns. Edges four samples apart may share a vector, and must not undo each other's work. */
/** @inline */
export function scatterFourColumns<Sample>(lines: usize, a: usize, b: usize, stride: usize): void {
  const c0 = v128.load(lines);
  const c1 = v128.load(lines, 16);
  const c2 = v128.load(lines, 32);
  const c3 = v128.load(lines, 48);
  const leftA = zipLow16(c0, c1);
  const rightA = zipLow16(c2, c3);
  storeHalves<Sample>(a, a + stride, zipLow32(leftA, rightA));
  storeHalves<Sample>(a + 2 * stride, a + 3 * stride, zipHigh32(leftA, rightA));
  const leftB = zipHigh16(c0, c1);
  const rightB = zipHigh16(c2, c3);
  storeHalves<Sample>(b, b + stride, zipLow32(leftB, rightB));
  storeHalves<Sample>(b + 2 * stride, b + 3 * stride, zipHigh32(leftB, rightB));
}

/** @inline */
export function gatherFourRows<Sample>(lines: usize, a: usize, b: usize, stride: usize): void {
  v128.store(lines, loadHalves<Sample>(a, b));
  v128.store(lines, loadHalves<Sample>(a + stride, b + stride), 16);
  v128.store(lines, loadHalves<Sample>(a + 2 * stride, b + 2 * stride), 32);
  v128.store(lines, loadHalves<Sample>(a + 3 * stride, b + 3 * stride), 48);
}

/** Puts back `reachP` rows above the edge and `reachQ` below it. `q0`, `a` and `b` are at the first row below. */
/** @inline */
export function scatterRows<Sample>(q0: usize, a: usize, b: usize, stride: usize, reachP: usize, reachQ: usize): void {
  let offset = -(reachP * stride);
  for (let line = q0 - 16 * reachP, end = q0 + 16 * reachQ; line < end; line += 16, offset += stride) {
    storeHalves<Sample>(a + offset, b + offset, v128.load(line));
  }
}
