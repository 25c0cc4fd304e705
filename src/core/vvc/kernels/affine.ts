// The 4x4 subblocks of affine prediction, and their refinement with optical flow (PROF, 8.5.6.4).

import { BIAS, INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { clamp16, dot, loadWide, splat16, weave, zipHigh16, zipLow16, zipLow64 } from "../../base/kernels/vector";
import { clip3 } from "../../base/math";
import { fetchRing } from "./bdof";
import { depthOf, INTERMEDIATE_ORIGIN } from "./intermediate";
import { interpolateSubblockScalar } from "./interpolate-scalar";
import { middleHalves, settle } from "./lanes";
import { temporary } from "./scratch";

const FLOW_LIMIT: i32 = 1 << 13;
/** diffMv of a subblock: 16 horizontal components in raster order, then 16 vertical ones, of 16 bits each. */
export const FLOW_BYTES: usize = 64;

/** @inline */
function refineSample(dst: usize, at: usize, flow: usize): void {
  const across = (i32(load<i16>(at + 2)) >> 6) - (i32(load<i16>(at - 2)) >> 6);
  const down = (i32(load<i16>(at + INTERMEDIATE_STRIDE)) >> 6) - (i32(load<i16>(at - INTERMEDIATE_STRIDE)) >> 6);
  const change = across * i32(load<i16>(flow)) + down * i32(load<i16>(flow, 32));
  store<i16>(dst, i32(load<i16>(at)) + clip3(-FLOW_LIMIT, FLOW_LIMIT - 1, change));
}

function refineScalar(dst: usize, block: usize, flow: usize): void {
  let rows = 4;
  do {
    refineSample(dst, block, flow);
    refineSample(dst + 2, block + 2, flow + 2);
    refineSample(dst + 4, block + 4, flow + 4);
    refineSample(dst + 6, block + 6, flow + 6);
    dst += INTERMEDIATE_STRIDE;
    block += INTERMEDIATE_STRIDE;
    flow += 8;
  } while (--rows);
}

function predictLumaScalar<Sample>(
  dst: usize,
  src: usize,
  stride: usize,
  tapsX: usize,
  tapsY: usize,
  flow: usize,
  nearest: usize,
): void {
  const block = flow ? temporary() + 256 + INTERMEDIATE_ORIGIN : dst;
  interpolateSubblockScalar<Sample>(6, block, src, stride, tapsX, tapsY);
  if (!flow) return;
  fetchRing<Sample>(block, nearest, stride, 4, 4);
  refineScalar(dst, block, flow);
}

/** Four 32-bit sums of one row. */
/** @inline */
function rowSums<Sample>(taps: i32, at: usize, c0: v128, c1: v128, c2: v128): v128 {
  const here = loadWide<Sample>(at);
  const next = loadWide<Sample>(at + sizeof<Sample>());
  const low = zipLow16(here, next);
  const high = zipHigh16(here, next);
  const sums = i32x4.add(dot(low, c0), dot(middleHalves(low, high), c1));
  return taps === 6 ? i32x4.add(sums, dot(high, c2)) : sums;
}

/** @inline */
function columnSums(taps: i32, p0: v128, p1: v128, p2: v128, c0: v128, c1: v128, c2: v128): v128 {
  const sums = i32x4.add(dot(p0, c0), dot(p1, c1));
  return i32x4.shr_s(taps === 6 ? i32x4.add(sums, dot(p2, c2)) : sums, 6);
}

/** Four samples of each of two rows, at the precision of the gradients. */
/** @inline */
function coarseRows<Sample>(upper: usize, lower: usize): v128 {
  return i16x8.shr_u(zipLow64(loadWide<Sample>(upper), loadWide<Sample>(lower)), depthOf<Sample>() - 8);
}

/** The correction of two rows. `coarse` is their prediction and `left` the ring beside the upper one. */
/** @inline */
function flowChange<Sample>(coarse: v128, down: v128, left: usize, stride: usize, flow: usize): v128 {
  const right = left + 2 * sizeof<Sample>();
  const before = v128.shuffle<u16>(
    i64x2.shl(coarse, 16),
    coarseRows<Sample>(left, left + stride),
    8,
    1,
    2,
    3,
    12,
    5,
    6,
    7,
  );
  const after = v128.shuffle<u16>(
    i64x2.shr_u(coarse, 16),
    coarseRows<Sample>(right, right + stride),
    0,
    1,
    2,
    11,
    4,
    5,
    6,
    15,
  );
  const change = i16x8.add_sat_s(
    i16x8.mul(i16x8.sub(after, before), v128.load(flow)),
    i16x8.mul(down, v128.load(flow, 32)),
  );
  return clamp16(change, splat16(-FLOW_LIMIT), splat16(FLOW_LIMIT - 1));
}

/** @inline */
function predictSubblockSimd<Sample>(
  taps: i32,
  dst: usize,
  src: usize,
  stride: usize,
  tapsX: usize,
  tapsY: usize,
  flow: usize,
  nearest: usize,
): void {
  const shift = depthOf<Sample>() - 8;
  const spare = temporary();
  let c0 = v128.load32_splat(tapsX);
  let c1 = v128.load32_splat(tapsX, 4);
  let c2 = taps === 6 ? v128.load32_splat(tapsX, 8) : c0;
  const r0 = rowSums<Sample>(taps, src, c0, c1, c2);
  const r1 = rowSums<Sample>(taps, src + stride, c0, c1, c2);
  const p0 = settle(spare, weave(r0, r1, shift));
  const r2 = rowSums<Sample>(taps, src + 2 * stride, c0, c1, c2);
  const p1 = settle(spare, weave(r1, r2, shift));
  const r3 = rowSums<Sample>(taps, src + 3 * stride, c0, c1, c2);
  const p2 = weave(r2, r3, shift);
  const r4 = rowSums<Sample>(taps, src + 4 * stride, c0, c1, c2);
  const p3 = settle(spare, weave(r3, r4, shift));
  const r5 = rowSums<Sample>(taps, src + 5 * stride, c0, c1, c2);
  const p4 = weave(r4, r5, shift);
  const r6 = rowSums<Sample>(taps, src + 6 * stride, c0, c1, c2);
  const p5 = settle(spare, weave(r5, r6, shift));
  const r7 = taps === 6 ? rowSums<Sample>(taps, src + 7 * stride, c0, c1, c2) : r6;
  const p6 = weave(r6, r7, shift);
  const p7 = taps === 6 ? settle(spare, weave(r7, rowSums<Sample>(taps, src + 8 * stride, c0, c1, c2), shift)) : p6;

  c0 = v128.load32_splat(tapsY);
  c1 = v128.load32_splat(tapsY, 4);
  c2 = taps === 6 ? v128.load32_splat(tapsY, 8) : c0;
  // Six taps keep within 16 bits, so the bias can wait.
  const upperRows = i16x8.narrow_i32x4_s(
    columnSums(taps, p0, p2, p4, c0, c1, c2),
    columnSums(taps, p1, p3, p5, c0, c1, c2),
  );
  const lowerRows = i16x8.narrow_i32x4_s(
    columnSums(taps, p2, p4, p6, c0, c1, c2),
    columnSums(taps, p3, p5, p7, c0, c1, c2),
  );
  let upper = i16x8.sub(upperRows, splat16(BIAS));
  let lower = i16x8.sub(lowerRows, splat16(BIAS));
  if (flow) {
    const coarseUpper = i16x8.shr_s(upperRows, 6);
    const coarseLower = i16x8.shr_s(lowerRows, 6);
    const middle = middleHalves(coarseUpper, coarseLower);
    const ring = coarseRows<Sample>(nearest + 4 * stride, nearest - stride);
    const left = nearest - sizeof<Sample>();
    const upperDown = i16x8.sub(middle, middleHalves(ring, coarseUpper));
    const lowerDown = i16x8.sub(middleHalves(coarseLower, ring), middle);
    upper = i16x8.add(upper, flowChange<Sample>(coarseUpper, upperDown, left, stride, flow));
    lower = i16x8.add(lower, flowChange<Sample>(coarseLower, lowerDown, left + 2 * stride, stride, flow + 16));
  }
  v128.store64_lane(dst, upper, 0);
  v128.store64_lane(dst + INTERMEDIATE_STRIDE, upper, 1);
  v128.store64_lane(dst + 2 * INTERMEDIATE_STRIDE, lower, 0);
  v128.store64_lane(dst + 3 * INTERMEDIATE_STRIDE, lower, 1);
}

/**
 * Predicts a luma subblock into an intermediate block from the 9x9 samples at `src`, with six taps each way.
 * Unless `flow` is 0 it is refined; `nearest` is the reference sample closest to its first.
 */
/** @inline */
export function predictLumaSubblock<Sample>(
  dst: usize,
  src: usize,
  stride: usize,
  tapsX: usize,
  tapsY: usize,
  flow: usize,
  nearest: usize,
): void {
  if (SIMD) predictSubblockSimd<Sample>(6, dst, src, stride, tapsX, tapsY, flow, nearest);
  else predictLumaScalar<Sample>(dst, src, stride, tapsX, tapsY, flow, nearest);
}

/** Predicts a chroma subblock into an intermediate block from the 7x7 samples at `src`. */
export function predictChromaSubblock<Sample>(dst: usize, src: usize, stride: usize, tapsX: usize, tapsY: usize): void {
  if (SIMD) predictSubblockSimd<Sample>(4, dst, src, stride, tapsX, tapsY, 0, 0);
  else interpolateSubblockScalar<Sample>(4, dst, src, stride, tapsX, tapsY);
}
