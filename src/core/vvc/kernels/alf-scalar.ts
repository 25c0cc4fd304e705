// ALF's diamond filters without vectors. Four samples lie side by side in a 64-bit integer, with room between them.

import { storeSample } from "../../base/kernels/samples";
import { oddLanes } from "../../base/kernels/words";
import { clip3 } from "../../base/math";
import { ROW } from "./alf-patch";
import {
  AlfPass,
  FILTER_CENTRE,
  FILTER_LIMITS,
  MID,
  NO_LIMIT,
  T0,
  T1,
  T2,
  T3,
  T4,
  T5,
  T6,
  T7,
  T8,
  T9,
  T10,
  T11,
} from "./alf-taps";

const EACH_LANE: i64 = 0x0001000100010001;
const TOP_BITS: i64 = EACH_LANE << 15;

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

/** The sum of a tap's two samples, each clamped round the centre. */
/** @inline */
function pair(a: i64, b: i64, centre: i64, limit: i32, narrowing: i32): i64 {
  if (limit === NO_LIMIT) return a + b;
  const limits = EACH_LANE * (limit >> narrowing);
  return aboveLow(a, centre, limits) + aboveLow(b, centre, limits) + 2 * (centre - limits);
}

/** `sums` holds two signed sums, 32 bits apart, for the sample at `to` and the next but one. */
/** @inline */
function finishTwo<Sample>(to: usize, sums: i64, centres: i64, shift: i32, peak: i32): void {
  const first = i32(sums);
  const second = i32((sums - first) >> 32);
  const half = 1 << (shift - 1);
  storeSample<Sample>(to, clip3(0, peak, (i32(centres) & 0xffff) + ((first + half) >> shift)));
  storeSample<Sample>(
    to + 2 * sizeof<Sample>(),
    clip3(0, peak, (i32(centres >> 32) & 0xffff) + ((second + half) >> shift)),
  );
}

/** The sums of the odd lanes are kept apart. Taking them from the sums of all lanes leaves those of the even ones. */
/** @inline */
function finishFour<Sample>(to: usize, all: i64, odd: i64, centre: i64, pass: AlfPass): void {
  const peak = (1 << pass.bitDepth) - 1;
  const shift = pass.damped ? 10 : 7;
  finishTwo<Sample>(to, all - (odd << 16), centre, shift, peak);
  finishTwo<Sample>(to + sizeof<Sample>(), odd, centre >> 16, shift, peak);
}

function lumaColumns<Sample>(to: usize, at: usize, rows: i32, filter: usize, pass: AlfPass): void {
  const narrowing = 10 - pass.bitDepth;
  const limits = filter + FILTER_LIMITS;
  do {
    const centre = load<i64>(at, MID);
    let all = centre * load<i16>(filter, FILTER_CENTRE);
    let odd = oddLanes(centre) * load<i16>(filter, FILTER_CENTRE);
    let taps = pair(load<i64>(at, MID + T0), load<i64>(at, MID - T0), centre, load<u16>(limits, 0), narrowing);
    all += taps * load<i16>(filter, 0);
    odd += oddLanes(taps) * load<i16>(filter, 0);
    taps = pair(load<i64>(at, MID + T1), load<i64>(at, MID - T1), centre, load<u16>(limits, 2), narrowing);
    all += taps * load<i16>(filter, 2);
    odd += oddLanes(taps) * load<i16>(filter, 2);
    taps = pair(load<i64>(at, MID + T2), load<i64>(at, MID - T2), centre, load<u16>(limits, 4), narrowing);
    all += taps * load<i16>(filter, 4);
    odd += oddLanes(taps) * load<i16>(filter, 4);
    taps = pair(load<i64>(at, MID + T3), load<i64>(at, MID - T3), centre, load<u16>(limits, 6), narrowing);
    all += taps * load<i16>(filter, 6);
    odd += oddLanes(taps) * load<i16>(filter, 6);
    taps = pair(load<i64>(at, MID + T4), load<i64>(at, MID - T4), centre, load<u16>(limits, 8), narrowing);
    all += taps * load<i16>(filter, 8);
    odd += oddLanes(taps) * load<i16>(filter, 8);
    taps = pair(load<i64>(at, MID + T5), load<i64>(at, MID - T5), centre, load<u16>(limits, 10), narrowing);
    all += taps * load<i16>(filter, 10);
    odd += oddLanes(taps) * load<i16>(filter, 10);
    taps = pair(load<i64>(at, MID + T6), load<i64>(at, MID - T6), centre, load<u16>(limits, 12), narrowing);
    all += taps * load<i16>(filter, 12);
    odd += oddLanes(taps) * load<i16>(filter, 12);
    taps = pair(load<i64>(at, MID + T7), load<i64>(at, MID - T7), centre, load<u16>(limits, 14), narrowing);
    all += taps * load<i16>(filter, 14);
    odd += oddLanes(taps) * load<i16>(filter, 14);
    taps = pair(load<i64>(at, MID + T8), load<i64>(at, MID - T8), centre, load<u16>(limits, 16), narrowing);
    all += taps * load<i16>(filter, 16);
    odd += oddLanes(taps) * load<i16>(filter, 16);
    taps = pair(load<i64>(at, MID + T9), load<i64>(at, MID - T9), centre, load<u16>(limits, 18), narrowing);
    all += taps * load<i16>(filter, 18);
    odd += oddLanes(taps) * load<i16>(filter, 18);
    taps = pair(load<i64>(at, MID + T10), load<i64>(at, MID - T10), centre, load<u16>(limits, 20), narrowing);
    all += taps * load<i16>(filter, 20);
    odd += oddLanes(taps) * load<i16>(filter, 20);
    taps = pair(load<i64>(at, MID + T11), load<i64>(at, MID - T11), centre, load<u16>(limits, 22), narrowing);
    all += taps * load<i16>(filter, 22);
    odd += oddLanes(taps) * load<i16>(filter, 22);
    finishFour<Sample>(to, all, odd, centre, pass);
    to += pass.stride;
    at += ROW;
  } while (--rows);
}

function chromaColumns<Sample>(to: usize, at: usize, rows: i32, filter: usize, pass: AlfPass): void {
  const narrowing = 10 - pass.bitDepth;
  const limits = filter + FILTER_LIMITS;
  do {
    const centre = load<i64>(at, MID);
    let all = centre * load<i16>(filter, FILTER_CENTRE);
    let odd = oddLanes(centre) * load<i16>(filter, FILTER_CENTRE);
    let taps = pair(load<i64>(at, MID + T2), load<i64>(at, MID - T2), centre, load<u16>(limits, 0), narrowing);
    all += taps * load<i16>(filter, 0);
    odd += oddLanes(taps) * load<i16>(filter, 0);
    taps = pair(load<i64>(at, MID + T5), load<i64>(at, MID - T5), centre, load<u16>(limits, 2), narrowing);
    all += taps * load<i16>(filter, 2);
    odd += oddLanes(taps) * load<i16>(filter, 2);
    taps = pair(load<i64>(at, MID + T6), load<i64>(at, MID - T6), centre, load<u16>(limits, 4), narrowing);
    all += taps * load<i16>(filter, 4);
    odd += oddLanes(taps) * load<i16>(filter, 4);
    taps = pair(load<i64>(at, MID + T7), load<i64>(at, MID - T7), centre, load<u16>(limits, 6), narrowing);
    all += taps * load<i16>(filter, 6);
    odd += oddLanes(taps) * load<i16>(filter, 6);
    taps = pair(load<i64>(at, MID + T10), load<i64>(at, MID - T10), centre, load<u16>(limits, 8), narrowing);
    all += taps * load<i16>(filter, 8);
    odd += oddLanes(taps) * load<i16>(filter, 8);
    taps = pair(load<i64>(at, MID + T11), load<i64>(at, MID - T11), centre, load<u16>(limits, 10), narrowing);
    all += taps * load<i16>(filter, 10);
    odd += oddLanes(taps) * load<i16>(filter, 10);
    finishFour<Sample>(to, all, odd, centre, pass);
    to += pass.stride;
    at += ROW;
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
    lumaColumns<Sample>(to + x * sizeof<Sample>(), from - MID + 2 * x, rows, load<usize>(filters + x), pass);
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
    chromaColumns<Sample>(to + x * sizeof<Sample>(), from - MID + 2 * x, rows, filter, pass);
  }
}
