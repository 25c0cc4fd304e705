// The quick search of the colour history. An entry matters only if it is near the pixel, so the entries are taken as
// differences from a pixel of the group, saturated to bytes. Then a vector holds one component of 16 entries.
import { zipHigh8, zipHigh32, zipHigh64, zipLow8, zipLow32, zipLow64 } from "../../base/kernels/vector";
import { INDEX_BITS, NO_MATCH } from "./history-entries";
import { PIXEL_BYTES } from "./lanes";
import { BYTE_LIMITS, Quantizer } from "./quantizer";

/** The differences serve any pixel that is this near their base. Distances below the second are then true. */
const REACH: i32 = 31;
const LEAST_SATURATED: i32 = 127 - REACH;
export const LARGEST_BYTE_LIMIT: i32 = LEAST_SATURATED - 1;
/** In place of indices: the answer is beyond what bytes can tell. */
export const UNDECIDED: i32 = -2;

/** Each half of the entries has a plane for each component. After them comes the pixel in hand, as such differences. */
const HALF_BYTES: usize = 64;
const OFFSETS: usize = 2 * HALF_BYTES;

const REACHES: usize = memory.data<u8>(
  [31, 31, 31, 31, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255],
  16,
);
// biome-ignore format: a row for each half
const INDICES: usize = memory.data<u8>([
   0,  1,  2,  3,  4,  5,  6,  7,  8,  9, 10, 11, 12, 13, 14, 15,
  16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
], 16);

/** Four entries, as four bytes of each component. */
/** @inline */
function fourDifferences(entries: usize, base: v128): v128 {
  const bytes = i8x16.narrow_i16x8_s(i16x8.sub(v128.load(entries), base), i16x8.sub(v128.load(entries, 16), base));
  return v128.swizzle(bytes, i8x16(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
}

/** @inline */
function storePlanes(planes: usize, entries: usize, base: v128): void {
  const a = fourDifferences(entries, base);
  const b = fourDifferences(entries + 32, base);
  const c = fourDifferences(entries + 64, base);
  const d = fourDifferences(entries + 96, base);
  v128.store(planes, zipLow64(zipLow32(a, b), zipLow32(c, d)));
  v128.store(planes, zipHigh64(zipLow32(a, b), zipLow32(c, d)), 16);
  v128.store(planes, zipLow64(zipHigh32(a, b), zipHigh32(c, d)), 32);
  v128.store(planes, zipHigh64(zipHigh32(a, b), zipHigh32(c, d)), 48);
}

/** Puts the empty entries, those from `count` up to `capacity`, out of reach. */
/** @inline */
function hideEmpty(planes: usize, indices: v128, count: i32, capacity: i32): void {
  const isEmpty = v128.andnot(
    i8x16.gt_s(i8x16.splat(i8(capacity)), indices),
    i8x16.gt_s(i8x16.splat(i8(count)), indices),
  );
  v128.store(planes, v128.andnot(v128.or(v128.load(planes), isEmpty), i8x16.shl(isEmpty, 7)));
}

/** @inline */
function distances(plane: usize, offset: v128): v128 {
  return i8x16.abs(i8x16.sub_sat_s(v128.load(plane), offset));
}

/** The least of each pair of lanes of `costs`, with its index in the low byte. */
/** @inline */
function rankCosts(costs: v128, indices: v128): v128 {
  return i16x8.min_u(zipLow8(indices, costs), zipHigh8(indices, costs));
}

/** The nearest entry's cost times 256 plus its index, or `NO_MATCH`, for a pixel that is `OFFSETS` from the base. */
/** @inline */
function findNearest(low: usize, limits: Quantizer): i32 {
  const high = low + HALF_BYTES;
  const offset0 = v128.load8_splat(low, OFFSETS);
  const offset1 = v128.load8_splat(low, OFFSETS + 1);
  const offset2 = v128.load8_splat(low, OFFSETS + 2);
  let lowLuma = distances(low, offset0);
  let highLuma = distances(high, offset0);
  let lowExcess = i8x16.sub_sat_u(lowLuma, limits.lanes(BYTE_LIMITS));
  let highExcess = i8x16.sub_sat_u(highLuma, limits.lanes(BYTE_LIMITS));
  if (limits.hasFourth) {
    const offset3 = v128.load8_splat(low, OFFSETS + 3);
    const lowOdd = distances(low + 48, offset3);
    const highOdd = distances(high + 48, offset3);
    lowExcess = v128.or(lowExcess, i8x16.sub_sat_u(lowOdd, limits.lanes(BYTE_LIMITS)));
    highExcess = v128.or(highExcess, i8x16.sub_sat_u(highOdd, limits.lanes(BYTE_LIMITS)));
    lowLuma = i8x16.add_sat_u(lowLuma, lowOdd);
    highLuma = i8x16.add_sat_u(highLuma, highOdd);
  }
  const low1 = distances(low + 16, offset1);
  const high1 = distances(high + 16, offset1);
  const low2 = distances(low + 32, offset2);
  const high2 = distances(high + 32, offset2);
  const limit1 = limits.lanes(BYTE_LIMITS + 16);
  const limit2 = limits.lanes(BYTE_LIMITS + 32);
  lowExcess = v128.or(lowExcess, v128.or(i8x16.sub_sat_u(low1, limit1), i8x16.sub_sat_u(low2, limit2)));
  highExcess = v128.or(highExcess, v128.or(i8x16.sub_sat_u(high1, limit1), i8x16.sub_sat_u(high2, limit2)));
  if (i8x16.bitmask(i8x16.eq(i8x16.min_u(lowExcess, highExcess), i8x16.splat(0))) === 0) return NO_MATCH;

  if (limits.doublesLuma) {
    lowLuma = i8x16.add_sat_u(lowLuma, lowLuma);
    highLuma = i8x16.add_sat_u(highLuma, highLuma);
  }
  let ranks = i16x8.min_u(
    rankCosts(i8x16.add_sat_u(lowLuma, i8x16.add_sat_u(low1, low2)), v128.load(INDICES)),
    rankCosts(i8x16.add_sat_u(highLuma, i8x16.add_sat_u(high1, high2)), v128.load(INDICES, 16)),
  );
  ranks = i16x8.min_u(ranks, v128.shuffle<u32>(ranks, ranks, 2, 3, 0, 1));
  ranks = i16x8.min_u(ranks, i64x2.shr_u(ranks, 32));
  return i16x8.extract_lane_u(i16x8.min_u(ranks, i32x4.shr_u(ranks, 16)), 0);
}

/** As `searchHistory`, for samples of fewer than 16 bits and limits up to `LARGEST_BYTE_LIMIT`; or `UNDECIDED`. */
/** @inline */
export function searchBytes(
  planes: usize,
  entries: usize,
  count: i32,
  capacity: i32,
  source: usize,
  limits: Quantizer,
): i32 {
  // The one that starts here has passed the third index when the search is done.
  let indices = 1;
  let pixel = source;
  while (true) {
    const base = v128.load64_splat(pixel);
    storePlanes(planes, entries, base);
    storePlanes(planes + HALF_BYTES, entries + 16 * PIXEL_BYTES, base);
    if (count < capacity) {
      hideEmpty(planes, v128.load(INDICES), count, capacity);
      hideEmpty(planes + HALF_BYTES, v128.load(INDICES, 16), count, capacity);
    }
    let offsets = i8x16.splat(0);
    do {
      v128.store(planes, offsets, OFFSETS);
      const nearest = findNearest(planes, limits);
      if (u32(nearest) >= u32(LEAST_SATURATED << 8)) return select(NO_MATCH, UNDECIDED, nearest < 0);
      do {
        indices = (indices << INDEX_BITS) | (nearest & 255);
        if (indices >> (3 * INDEX_BITS)) return indices - (1 << (3 * INDEX_BITS));
        pixel += PIXEL_BYTES;
      } while (load<u64>(pixel) === load<u64>(pixel - PIXEL_BYTES));
      const difference = i16x8.sub(v128.load(pixel), base);
      offsets = i8x16.narrow_i16x8_s(difference, difference);
    } while (!v128.any_true(i8x16.sub_sat_u(i8x16.abs(offsets), v128.load(REACHES))));
  }
}
