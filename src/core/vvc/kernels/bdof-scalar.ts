// Bi-directional optical flow, a 64-bit word of four samples at a time.

import { INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";
import {
  CLIP_LIFT,
  clipWord,
  each16,
  each32,
  evenLanes,
  flipLift,
  joinLanes,
  LIFT,
  oddLanes,
  shiftLanes,
  sumWord,
} from "../../base/kernels/words";
import { clip3, floorLog2 } from "../../base/math";
import { ACROSS, DOWN, FLOW_LIMIT, GX2, GXDI, GXGY, GY2, GYDI, TERMS_STRIDE } from "./bdof-terms";
import { temporary } from "./scratch";

// The signed values in words, each with what lifts it.
const GRADIENT_LIFT: i32 = 0x400;
const DIFFERENCE_LIFT: i32 = 0x1000;
const CHANGE_LIFT: i32 = 0x800;

/** @inline */
function coarse(at: usize, shift: i32): u64 {
  return shiftLanes(flipLift(load<u64>(at)), shift);
}

/** Ones throughout the lanes of lifted gradients that are at least `least`. */
/** @inline */
function atLeast(gradients: u64, least: i32): u64 {
  return (((gradients - each16(least)) >> 10) & each16(1)) * 0xffff;
}

/** Lifted values times a sign, given as the masks of its positive lanes and of those that are not negative. */
/** @inline */
function timesSign(values: u64, lift: i32, positive: u64, notNegative: u64): u64 {
  return (values & positive) + ((each16(2 * lift) - values) & ~notNegative) + (each16(lift) & (positive ^ notNegative));
}

function deriveTerms(terms: usize, first: usize, second: usize, height: i32): void {
  const here = INTERMEDIATE_STRIDE + 2;
  first -= here;
  second -= here;
  do {
    const across0 = coarse(first + here + 2, 6) + each16(GRADIENT_LIFT) - coarse(first + here - 2, 6);
    const across1 = coarse(second + here + 2, 6) + each16(GRADIENT_LIFT) - coarse(second + here - 2, 6);
    store<u64>(terms, across0 + each16(CHANGE_LIFT) - across1, ACROSS);
    const across = shiftLanes(across0 + across1, 1);
    const acrossPositive = atLeast(across, 1);
    const acrossNotNegative = atLeast(across, 0);
    store<u64>(terms, timesSign(across, GRADIENT_LIFT, acrossNotNegative, acrossNotNegative), GX2);
    const difference = coarse(second + here, 4) + each16(DIFFERENCE_LIFT) - coarse(first + here, 4);
    store<u64>(terms, timesSign(difference, DIFFERENCE_LIFT, acrossPositive, acrossNotNegative), GXDI);

    const down0 = coarse(first + here + INTERMEDIATE_STRIDE, 6) + each16(GRADIENT_LIFT) - coarse(first + 2, 6);
    const down1 = coarse(second + here + INTERMEDIATE_STRIDE, 6) + each16(GRADIENT_LIFT) - coarse(second + 2, 6);
    store<u64>(terms, down0 + each16(CHANGE_LIFT) - down1, DOWN);
    const down = shiftLanes(down0 + down1, 1);
    const downPositive = atLeast(down, 1);
    const downNotNegative = atLeast(down, 0);
    store<u64>(terms, timesSign(down, GRADIENT_LIFT, downNotNegative, downNotNegative), GY2);
    store<u64>(terms, timesSign(across, GRADIENT_LIFT, downPositive, downNotNegative), GXGY);
    store<u64>(terms, timesSign(difference, DIFFERENCE_LIFT, downPositive, downNotNegative), GYDI);
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
    terms += TERMS_STRIDE;
  } while (--height);
}

/** Sums the five terms down the six rows of the windows of a row of 4x4 blocks. */
function sumColumns(sums: usize, row: usize, above: usize, below: usize): void {
  let x: usize = 0;
  do {
    const at = row + x;
    const inner =
      load<u64>(at) + load<u64>(at, TERMS_STRIDE) + load<u64>(at, 2 * TERMS_STRIDE) + load<u64>(at, 3 * TERMS_STRIDE);
    store<u64>(sums + x, inner + load<u64>(above + x) + load<u64>(below + x));
    x += 8;
  } while (x < ACROSS);
}

/** `before` and `after` are the columns beside the block's own four. */
/** @inline */
function windowSum(term: usize, lift: i32, columns: usize, before: usize, after: usize): i32 {
  return sumWord(load<u64>(columns + term)) + i32(load<u16>(before + term)) + i32(load<u16>(after + term)) - 36 * lift;
}

/** @inline */
function flowOf(numerator: i32, energy: i32): i32 {
  // A numerator is 0 wherever its energy is.
  return clip3(-FLOW_LIMIT, FLOW_LIMIT, numerator >> floorLog2(energy | 1));
}

function correctBlock(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  terms: usize,
  vx: i32,
  vy: i32,
  depth: i32,
): void {
  const shift = 15 - depth;
  const offset = each32((CLIP_LIFT << shift) + (1 << (shift - 1)) - 2 * LIFT - (vx + vy) * CHANGE_LIFT);
  const peaks = each16((1 << depth) - 1);
  let rows = 4;
  do {
    const a = flipLift(load<u64>(first));
    const b = flipLift(load<u64>(second));
    const across = load<u64>(terms, ACROSS);
    const down = load<u64>(terms, DOWN);
    const even = evenLanes(a) + evenLanes(b) + u64(i64(vx)) * evenLanes(across) + u64(i64(vy)) * evenLanes(down);
    const odd = oddLanes(a) + oddLanes(b) + u64(i64(vx)) * oddLanes(across) + u64(i64(vy)) * oddLanes(down);
    store<u64>(dst, clipWord(joinLanes(even + offset, odd + offset, shift), peaks));
    dst += stride;
    first += INTERMEDIATE_STRIDE;
    second += INTERMEDIATE_STRIDE;
    terms += TERMS_STRIDE;
  } while (--rows);
}

export function applyBdofScalar(
  dst: usize,
  stride: usize,
  first: usize,
  second: usize,
  width: i32,
  height: i32,
  depth: i32,
): void {
  const rowBytes = usize(2 * width);
  const sums = temporary();
  let row = sums + TERMS_STRIDE;
  for (let x: usize = 0; x < rowBytes; x += 8) deriveTerms(row + x, first + x, second + x, height);
  for (let top = 0; top < height; top += 4) {
    sumColumns(
      sums,
      row,
      top > 0 ? row - TERMS_STRIDE : row,
      row + (top + 4 < height ? 4 * TERMS_STRIDE : 3 * TERMS_STRIDE),
    );
    for (let x: usize = 0; x < rowBytes; x += 8) {
      const columns = sums + x;
      const before = x > 0 ? columns - 2 : columns;
      const after = x + 8 < rowBytes ? columns + 8 : columns + 6;
      const vx = flowOf(
        windowSum(GXDI, DIFFERENCE_LIFT, columns, before, after) << 2,
        windowSum(GX2, GRADIENT_LIFT, columns, before, after),
      );
      const cross = (vx * windowSum(GXGY, GRADIENT_LIFT, columns, before, after)) >> 1;
      const numerator = (windowSum(GYDI, DIFFERENCE_LIFT, columns, before, after) << 2) - cross;
      const vy = flowOf(numerator, windowSum(GY2, GRADIENT_LIFT, columns, before, after));
      correctBlock(dst + x, stride, first + x, second + x, row + x, vx, vy, depth);
    }
    dst += 4 * stride;
    first += 4 * INTERMEDIATE_STRIDE;
    second += 4 * INTERMEDIATE_STRIDE;
    row += 4 * TERMS_STRIDE;
  }
}
