// Line storage (6.3). Native 4:2:0 predicts chroma from two lines up, so its chroma waits a line in the fourth lane.
import { sampleAt, sampleOf, setSample } from "./lanes";

function storeLineScalar(above: usize, pixels: usize, count: i32, rounding: u64, kept: u64, delaysChroma: bool): void {
  for (let lane = 0; lane < 4 - i32(delaysChroma); lane++) {
    const half = sampleOf(rounding, lane);
    const mask = sampleOf(kept, lane);
    const isDelayed = delaysChroma && lane === 2;
    for (let i = 0; i < count; i++) {
      if (isDelayed) setSample(above, i, 2, sampleAt(above, i, 3));
      setSample(above, i, lane + i32(isDelayed), min(sampleAt(pixels, i, lane) + half, mask) & mask);
    }
  }
}

function storeLineSimd(above: usize, pixels: usize, count: i32, rounding: u64, kept: u64, delaysChroma: bool): void {
  const half = i64x2.splat(rounding);
  const mask = i64x2.splat(kept);
  for (let at = 0; at < count << 3; at += 16) {
    let stored = v128.and(i16x8.min_u(i16x8.add_sat_u(v128.load(pixels + at), half), mask), mask);
    if (delaysChroma) {
      const chroma = v128.or(i32x4.shr_u(v128.load(above + at), 16), i32x4.shl(stored, 16));
      stored = v128.shuffle<u32>(stored, chroma, 0, 5, 2, 7);
    }
    v128.store(above + at, stored);
  }
}

/** Rounds an even `count` of pixels to the bits in `kept`, as the next line's neighbours. */
export function storeLine(above: usize, pixels: usize, count: i32, rounding: u64, kept: u64, delaysChroma: bool): void {
  if (SIMD) storeLineSimd(above, pixels, count, rounding, kept, delaysChroma);
  else storeLineScalar(above, pixels, count, rounding, kept, delaysChroma);
}
