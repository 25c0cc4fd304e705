// ALF's diamond filters without vectors. Four samples lie side by side in a 64-bit integer, with room between them.

import { clip3 } from "../../base/math";
import { ROW } from "./alf-patch";
import { AlfPass, FILTER_CENTRE, FILTER_LIMITS, T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11 } from "./alf-taps";
import { putSample } from "./filter-lanes";

const EACH_LANE: i64 = 0x0001000100010001;
const TOP_BITS: i64 = EACH_LANE << 15;

/** Each tap's distance from the centre, in bytes. */
const LUMA_TAPS: usize = memory.data<u16>([
  u16(T0),
  u16(T1),
  u16(T2),
  u16(T3),
  u16(T4),
  u16(T5),
  u16(T6),
  u16(T7),
  u16(T8),
  u16(T9),
  u16(T10),
  u16(T11),
]);
const CHROMA_TAPS: usize = memory.data<u16>([u16(T2), u16(T5), u16(T6), u16(T7), u16(T10), u16(T11)]);

/** The second and fourth samples, 32 bits apart. */
/** @inline */
function oddLanes(lanes: i64): i64 {
  return (lanes >> 16) & 0x0000ffff0000ffff;
}

/** Each lane less 2 ** 15, or 0 if that is negative. */
/** @inline */
function excess(lanes: i64): i64 {
  const top = lanes & TOP_BITS;
  return lanes & (top - (top >>> 15));
}

/** How far each sample, once clamped to `limit` either side of the centre, lies above the low end of that range. */
/** @inline */
function aboveLow(samples: i64, centre: i64, limit: i64): i64 {
  const difference = samples + (TOP_BITS - centre);
  return excess(difference + limit) - excess(difference - limit);
}

/** `sums` holds two signed sums, 32 bits apart, for the sample at `to` and the next but one. */
/** @inline */
function finishTwo<Sample>(to: usize, sums: i64, centres: i64, shift: i32, peak: i32): void {
  const first = i32(sums);
  const second = i32((sums - first) >> 32);
  const half = 1 << (shift - 1);
  putSample<Sample>(to, clip3(0, peak, (i32(centres) & 0xffff) + ((first + half) >> shift)));
  putSample<Sample>(
    to + 2 * sizeof<Sample>(),
    clip3(0, peak, (i32(centres >> 32) & 0xffff) + ((second + half) >> shift)),
  );
}

/** Four columns. The sums of the odd lanes are kept apart; taking them from the sums of all lanes leaves the even ones. */
function filterColumns<Sample>(
  to: usize,
  from: usize,
  rows: i32,
  filter: usize,
  taps: usize,
  count: usize,
  pass: AlfPass,
): void {
  const narrowing = 10 - pass.bitDepth;
  const peak = (1 << pass.bitDepth) - 1;
  const shift = pass.damped ? 10 : 7;
  do {
    const centre = load<i64>(from);
    let all = centre * load<i16>(filter, FILTER_CENTRE);
    let odd = oddLanes(centre) * load<i16>(filter, FILTER_CENTRE);
    let tap: usize = 0;
    do {
      const distance = usize(load<u16>(taps + tap));
      const after = load<i64>(from + distance);
      const before = load<i64>(from - distance);
      let pair = after + before;
      if (pass.clipped) {
        const limit = EACH_LANE * (i32(load<u16>(filter + tap, FILTER_LIMITS)) >> narrowing);
        pair = aboveLow(after, centre, limit) + aboveLow(before, centre, limit) + 2 * (centre - limit);
      }
      const coefficient = i64(load<i16>(filter + tap));
      all += pair * coefficient;
      odd += oddLanes(pair) * coefficient;
      tap += 2;
    } while (tap < 2 * count);
    finishTwo<Sample>(to, all - (odd << 16), centre, shift, peak);
    finishTwo<Sample>(to + sizeof<Sample>(), odd, centre >> 16, shift, peak);
    to += pass.stride;
    from += ROW;
  } while (--rows);
}

export function alfLumaScalar<Sample>(
  to: usize,
  from: usize,
  width: i32,
  rows: i32,
  filters: usize,
  pass: AlfPass,
): void {
  for (let x: usize = 0; x < usize(width); x += 4) {
    filterColumns<Sample>(to + x * sizeof<Sample>(), from + 2 * x, rows, load<usize>(filters + x), LUMA_TAPS, 12, pass);
  }
}

export function alfChromaScalar<Sample>(
  to: usize,
  from: usize,
  width: i32,
  rows: i32,
  filter: usize,
  pass: AlfPass,
): void {
  for (let x: usize = 0; x < usize(width); x += 4) {
    filterColumns<Sample>(to + x * sizeof<Sample>(), from + 2 * x, rows, filter, CHROMA_TAPS, 6, pass);
  }
}
