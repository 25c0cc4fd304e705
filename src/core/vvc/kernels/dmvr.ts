// The search of decoder-side motion vector refinement (8.5.3), on a subblock of 8 or 16 samples each way.

import { INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import { dot, loadWide, splat16, sumLanes } from "../../base/kernels/vector";
import { each16, loadFour, shiftLanes, sumWord } from "../../base/kernels/words";
import { sumEach } from "./lanes";

/** How far the search looks each way, in whole samples. */
export const SEARCH_RANGE: i32 = 2;
export const SEARCH_SIDE: i32 = 2 * SEARCH_RANGE + 1;
/** A search area holds a block and SEARCH_RANGE samples around it, 10 bits deep. This is the stride of a filled one. */
export const AREA_STRIDE: usize = INTERMEDIATE_STRIDE;

/** @inline */
function between(a: u64, b: u64, phase: i32): u64 {
  return shiftLanes((a << 4) + (b - a) * u64(phase) + each16(8), 4);
}

/** @inline */
function betweenAcross<Sample>(at: usize, phase: i32): u64 {
  return between(loadFour<Sample>(at), loadFour<Sample>(at + sizeof<Sample>()), phase);
}

function fillSearchAreaScalar<Sample>(
  area: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
): void {
  do {
    let above = betweenAcross<Sample>(src, phaseX);
    let from = src;
    let to = area;
    do {
      from += stride;
      const below = betweenAcross<Sample>(from, phaseX);
      store<u64>(to, between(above, below, phaseY));
      above = below;
      to += AREA_STRIDE;
    } while (to !== area + usize(height) * AREA_STRIDE);
    area += 8;
    src += 4 * sizeof<Sample>();
    width -= 4;
  } while (width > 0);
}

/** @inline */
function betweenLanes(a: v128, b: v128, phase: v128): v128 {
  return i16x8.add(a, i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.sub(b, a), phase), splat16(8)), 4));
}

/** @inline */
function tenBitLanes<Sample>(at: usize, index: usize): v128 {
  const lanes = loadWide<Sample>(at + index * sizeof<Sample>());
  return sizeof<Sample>() === 1 ? i16x8.shl(lanes, 2) : lanes;
}

/** In strips of 24 columns. The first row of each only primes the filter, and leaves its output above the area. */
function fillSearchAreaSimd<Sample>(
  area: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
): void {
  const across = splat16(phaseX);
  const down = splat16(phaseY);
  do {
    let from = src;
    let to = area - AREA_STRIDE;
    const end = area + usize(height) * AREA_STRIDE;
    let above0 = across;
    let above1 = across;
    let above2 = across;
    do {
      let below0 = tenBitLanes<Sample>(from, 0);
      let below1 = tenBitLanes<Sample>(from, 8);
      let below2 = tenBitLanes<Sample>(from, 16);
      if (phaseX) {
        below0 = betweenLanes(below0, tenBitLanes<Sample>(from, 1), across);
        below1 = betweenLanes(below1, tenBitLanes<Sample>(from, 9), across);
        below2 = betweenLanes(below2, tenBitLanes<Sample>(from, 17), across);
      }
      if (phaseY) {
        above0 = betweenLanes(above0, below0, down);
        above1 = betweenLanes(above1, below1, down);
        above2 = betweenLanes(above2, below2, down);
      }
      v128.store(to, above0);
      v128.store(to, above1, 16);
      v128.store(to, above2, 32);
      above0 = below0;
      above1 = below1;
      above2 = below2;
      from += stride;
      to += AREA_STRIDE;
    } while (to !== end);
    area += 48;
    src += 24 * sizeof<Sample>();
    width -= 24;
  } while (width > 0);
}

/** Bilinear interpolation (8.5.3.2.2) of the search area of a block of up to a tile. `src` is the area's first sample. */
/** @inline */
export function fillSearchArea<Sample>(
  area: usize,
  src: usize,
  stride: usize,
  width: i32,
  height: i32,
  phaseX: i32,
  phaseY: i32,
): void {
  const margin = 2 * SEARCH_RANGE;
  if (SIMD) fillSearchAreaSimd<Sample>(area, src, stride, width + margin, height + margin, phaseX, phaseY);
  else fillSearchAreaScalar<Sample>(area, src, stride, width + margin, height + margin, phaseX, phaseY);
}

/** Lanes of absolute differences. */
/** @inline */
function distances(first: usize, second: usize): u64 {
  // The lanes hold the difference plus 1023. Bit 10 marks the positive ones, whose size is the low bits plus one.
  const lifted = load<u64>(first) + (load<u64>(second) ^ each16(1023));
  const positive = (lifted >> 10) & each16(1);
  return (lifted ^ (each16(1023) + positive)) + positive;
}

function costScalar(first: usize, second: usize, stride: usize, width: i32, height: i32): i32 {
  let sums: u64 = 0;
  do {
    sums += distances(first, second) + distances(first + 8, second + 8);
    if (width > 8) sums += distances(first + 16, second + 16) + distances(first + 24, second + 24);
    first += 2 * stride;
    second += 2 * stride;
    height -= 2;
  } while (height > 0);
  return sumWord(sums);
}

/** @inline */
function addDistance(sums: v128, first: usize, second: usize): v128 {
  return i16x8.add(sums, i16x8.abs(i16x8.sub(v128.load(first), v128.load(second))));
}

function costSimd(first: usize, second: usize, stride: usize, width: i32, height: i32): i32 {
  let sums = splat16(0);
  do {
    sums = addDistance(sums, first, second);
    if (width > 8) sums = addDistance(sums, first + 16, second + 16);
    first += 2 * stride;
    second += 2 * stride;
    height -= 2;
  } while (height > 0);
  return sumLanes(dot(sums, splat16(1)));
}

/** @inline */
function centreOf(stride: usize): usize {
  return usize(SEARCH_RANGE) * (stride + 2);
}

/** The sum of absolute differences over every other row, with neither search area displaced. */
/** @inline */
export function centreCost(first: usize, second: usize, stride: usize, width: i32, height: i32): i32 {
  const centre = centreOf(stride);
  if (SIMD) return costSimd(first + centre, second + centre, stride, width, height);
  return costScalar(first + centre, second + centre, stride, width, height);
}

function searchCostsScalar(costs: usize, first: usize, second: usize, stride: usize, width: i32, height: i32): void {
  for (let y: usize = 0; y < usize(SEARCH_SIDE); y++) {
    for (let x: usize = 0; x < usize(SEARCH_SIDE); x++, costs += 4) {
      const offset = y * stride + 2 * x;
      store<i32>(costs, costScalar(first + offset, second + 2 * centreOf(stride) - offset, stride, width, height));
    }
  }
}

function searchCostsSimd(costs: usize, first: usize, second: usize, stride: usize, width: i32, height: i32): void {
  const ones = splat16(1);
  const end = costs + usize(4 * SEARCH_SIDE * SEARCH_SIDE);
  second += 4 * stride;
  do {
    let sums0 = splat16(0);
    let sums1 = sums0;
    let sums2 = sums0;
    let sums3 = sums0;
    let sums4 = sums0;
    let x: usize = 0;
    do {
      let a = first + x;
      let b = second + x;
      let rows = height >> 1;
      do {
        sums0 = addDistance(sums0, a, b + 8);
        sums1 = addDistance(sums1, a + 2, b + 6);
        sums2 = addDistance(sums2, a + 4, b + 4);
        sums3 = addDistance(sums3, a + 6, b + 2);
        sums4 = addDistance(sums4, a + 8, b);
        a += 2 * stride;
        b += 2 * stride;
      } while (--rows);
      x += 16;
    } while (x < usize(2 * width));
    v128.store(costs, sumEach(dot(sums0, ones), dot(sums1, ones), dot(sums2, ones), dot(sums3, ones)));
    store<i32>(costs, sumLanes(dot(sums4, ones)), 16);
    costs += usize(4 * SEARCH_SIDE);
    first += stride;
    second -= stride;
  } while (costs !== end);
}

/** Stores the 5x5 costs of displacing the first area one way and the second the other, as 32 bits each. */
/** @inline */
export function searchCosts(costs: usize, first: usize, second: usize, stride: usize, width: i32, height: i32): void {
  if (SIMD) searchCostsSimd(costs, first, second, stride, width, height);
  else searchCostsScalar(costs, first, second, stride, width, height);
}
