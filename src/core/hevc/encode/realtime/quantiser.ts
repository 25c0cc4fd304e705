// Quantisation with a dead zone. Each 4x4 sub-block is kept if what it gains outweighs a guess at its bits.
import { floorLog2 } from "../../../base/math";
import { bitDepth } from "../../../encode/block";
import { largeInGroup } from "../../../encode/kernels/gather";
import { BIT } from "../../../encode/scales";
import { subBlockScan } from "../../syntax/scans";
import { Quantiser } from "../search/quantiser";
import { GROUP_BYTES, Levels } from "../transform-block";

/** In steps: the least coefficient that becomes a 1, and what is added to larger ones before they are rounded down. */
const DEAD_ZONE: f32 = 0.72;
const ROUNDING: f32 = 0.35;
/** The bits of a level of 1, and of each doubling of it. */
const LEVEL_BITS: f32 = 5.5;
const DOUBLING_BITS: f32 = 2;
/** The bits of the zeros that come with any sub-block but the first. */
const GROUP_BITS: f32 = 9;
/** The bits that each empty sub-block before it adds, and each zero before the first sub-block's last level. */
const GAP_BITS: f32 = 0.5;
const ZERO_BITS: f32 = 0.4;

/** For each Scan, the place in it of the coefficient at `y * 4 + x`. */
const PLACES = memory.data<u8>([
  0, 2, 5, 9, 1, 4, 8, 12, 3, 7, 11, 14, 6, 10, 13, 15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0, 4, 8,
  12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15,
]);

/** Where a sub-block comes in the diagonal scan of a block at least twice as wide as it reaches. */
/** @inline */
function diagonalIndex(position: i32): i32 {
  const diagonal = (position & 7) + (position >> 3);
  return ((diagonal * (diagonal + 1)) >> 1) + (position & 7);
}

/**
 * Chooses the levels of a block whose size, component and scan are set. `coefficients` holds its lowest
 * `1 << log2Band` frequencies each way. Returns the bits that the levels are worth beyond their own.
 */
export function quantiseQuickly(levels: Levels, coefficients: usize, log2Band: i32, quantiser: Quantiser): f32 {
  const log2Size = i32(levels.log2Size);
  const positions = subBlockScan(log2Band, levels.scan);
  const places = PLACES + (usize(levels.scan) << 4);
  const stride = usize(2) << usize(log2Band);
  const step = (f32(quantiser.scale) * f32(i32(1) << (15 - bitDepth() - log2Size))) / 64;
  const perStep: f32 = 1 / step;
  const threshold = min(i32(step * DEAD_ZONE), 32767);
  const stepBits = f32(quantiser.stepCost) / f32(BIT);
  let group = levels.first;
  let groups: u64 = 0;
  let profit: f32 = 0;
  for (let index = 0, next = 0, count = 1 << (2 * log2Band - 4); index < count; index++) {
    const position = i32(load<u8>(positions + usize(index)));
    const corner = coefficients + usize(position >> 3) * 4 * stride + usize(position & 7) * 8;
    let large = largeInGroup(corner, stride, threshold);
    if (large === 0) continue;
    for (let at: usize = 0; at < GROUP_BYTES; at += 16) {
      store<u64>(group + at, 0);
      store<u64>(group + at, 0, 8);
    }
    let gain: f32 = 0;
    let doublings = 0;
    let last = 0;
    const bits = LEVEL_BITS * f32(popcnt(large));
    do {
      const n = usize(ctz(large));
      const place = i32(load<u8>(places + n));
      const coefficient = i32(load<i16>(corner + (n >> 2) * stride + ((n & 3) << 1)));
      const size = abs(f32(coefficient)) * perStep;
      const level = min(max(i32(size + ROUNDING), 1), 32767);
      store<i16>(group + usize(place << 1), coefficient < 0 ? -level : level);
      gain += f32(level) * (2 * size - f32(level));
      doublings += floorLog2(level);
      last = max(last, place);
      large &= large - 1;
    } while (large !== 0);
    const order = log2Band === log2Size ? index : diagonalIndex(position);
    const zeroBits = order === 0 ? ZERO_BITS * f32(last) : GROUP_BITS + GAP_BITS * f32(order - next);
    const net = gain * stepBits - bits - DOUBLING_BITS * f32(doublings) - zeroBits;
    if (net <= 0) continue;
    profit += net;
    groups |= u64(1) << u64(order);
    group += GROUP_BYTES;
    next = order + 1;
  }
  levels.groups = groups;
  return profit;
}
