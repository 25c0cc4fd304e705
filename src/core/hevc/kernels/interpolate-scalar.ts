// Each routine walks down a strip of eight columns, and leaves each row as two words of four lifted predictions. For
// one-byte samples these are the even and the odd columns, which is how a word of bytes comes apart.

import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import {
  each16,
  each32,
  evenLanes,
  joinLanes,
  LIFT,
  meanWord,
  oddLanes,
  roundWord,
  storeWordBytes,
  tapAt,
} from "../../base/kernels/words";
import { Interpolation } from "./interpolation";

const ROW_BYTES: usize = 16;
/** The second pass's sums need 32 bits, so its input is spread over twice the words. */
const SPREAD_ROW_BYTES: usize = 32;
const MAX_ROWS: usize = 64 + 7;

/** Where in a held row the prediction of column `x` lies. */
/** @inline */
export function heldOffset<Sample>(x: usize): usize {
  return sizeof<Sample>() === 1 ? ((x & ~7) << 1) | ((x & 1) << 3) | (x & 6) : x << 1;
}

/** Every second sample of a word, each in a lane twice its size. */
/** @inline */
function alternate<Sample>(word: u64): u64 {
  return word & (sizeof<Sample>() === 1 ? each16(0xff) : each32(0xffff));
}

/** Filters one word of each row. The even columns' samples for one tap are the odd columns' for the tap before. */
function across<Sample>(
  job: Interpolation,
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  taps: usize,
): void {
  const isLong = job.taps === 8;
  const shift = job.depth - 8;
  const lift = sizeof<Sample>() === 1 ? each16(LIFT) : each32(LIFT << shift);
  const c0 = tapAt(taps, 0);
  const c1 = tapAt(taps, 1);
  const c2 = tapAt(taps, 2);
  const c3 = tapAt(taps, 3);
  const c4 = tapAt(taps, 4);
  const c5 = tapAt(taps, 5);
  const c6 = tapAt(taps, 6);
  const c7 = tapAt(taps, 7);
  from -= usize((job.taps >> 1) - 1) * sizeof<Sample>();
  do {
    const s1 = alternate<Sample>(load<u64>(from, sizeof<Sample>()));
    const s2 = alternate<Sample>(load<u64>(from, 2 * sizeof<Sample>()));
    const s3 = alternate<Sample>(load<u64>(from, 3 * sizeof<Sample>()));
    const s4 = alternate<Sample>(load<u64>(from, 4 * sizeof<Sample>()));
    let even = lift + c0 * alternate<Sample>(load<u64>(from)) + c1 * s1 + c2 * s2 + c3 * s3;
    let odd = lift + c0 * s1 + c1 * s2 + c2 * s3 + c3 * s4;
    if (isLong) {
      const s5 = alternate<Sample>(load<u64>(from, 5 * sizeof<Sample>()));
      const s6 = alternate<Sample>(load<u64>(from, 6 * sizeof<Sample>()));
      const s7 = alternate<Sample>(load<u64>(from, 7 * sizeof<Sample>()));
      even += c4 * s4 + c5 * s5 + c6 * s6 + c7 * s7;
      odd += c4 * s5 + c5 * s6 + c6 * s7 + c7 * alternate<Sample>(load<u64>(from, 8 * sizeof<Sample>()));
    }
    store<u64>(to, sizeof<Sample>() === 1 ? even : joinLanes(even, odd, shift));
    if (sizeof<Sample>() === 1) store<u64>(to, odd, 8);
    from += stride;
    to += toStride;
  } while (--rows);
}

function whole<Sample>(job: Interpolation, to: usize, toStride: usize, from: usize, stride: usize, rows: i32): void {
  const shift = u64(sizeof<Sample>() === 1 ? 6 : 14 - job.depth);
  do {
    const word = load<u64>(from);
    store<u64>(to, ((sizeof<Sample>() === 1 ? alternate<u8>(word) : word) << shift) + each16(LIFT));
    store<u64>(
      to,
      ((sizeof<Sample>() === 1 ? alternate<u8>(word >> 8) : load<u64>(from, 8)) << shift) + each16(LIFT),
      8,
    );
    from += stride;
    to += toStride;
  } while (--rows);
}

/** The horizontal filter, or none. */
function firstPass<Sample>(
  job: Interpolation,
  to: usize,
  toStride: usize,
  from: usize,
  stride: usize,
  rows: i32,
  taps: usize,
  count: i32,
): void {
  if (taps === 0) {
    whole<Sample>(job, to, toStride, from, stride, rows);
    return;
  }
  across<Sample>(job, to, toStride, from, stride, rows, taps);
  if (sizeof<Sample>() === 2 && count > 4) across<Sample>(job, to + 8, toStride, from + 8, stride, rows, taps);
}

/** Gives each lane of the first pass's rows 32 bits. */
function spread(at: usize, rows: i32): void {
  do {
    const first = load<u64>(at);
    const second = load<u64>(at, 8);
    store<u64>(at, evenLanes(first));
    store<u64>(at, oddLanes(first), 8);
    store<u64>(at, evenLanes(second), 16);
    store<u64>(at, oddLanes(second), 24);
    at += SPREAD_ROW_BYTES;
  } while (--rows);
}

/** @inline */
function weighSpread(at: usize, c0: u64, c1: u64, c2: u64, c3: u64): u64 {
  const near = c0 * load<u64>(at) + c1 * load<u64>(at, SPREAD_ROW_BYTES);
  return near + c2 * load<u64>(at, 2 * SPREAD_ROW_BYTES) + c3 * load<u64>(at, 3 * SPREAD_ROW_BYTES);
}

/** The vertical filter, for one word of each row. The taps add up to 64, so the lift comes through the shift. */
function down(job: Interpolation, to: usize, toStride: usize, from: usize, taps: usize): void {
  const isLong = job.taps === 8;
  const c0 = tapAt(taps, 0);
  const c1 = tapAt(taps, 1);
  const c2 = tapAt(taps, 2);
  const c3 = tapAt(taps, 3);
  const c4 = tapAt(taps, 4);
  const c5 = tapAt(taps, 5);
  const c6 = tapAt(taps, 6);
  const c7 = tapAt(taps, 7);
  let rows = job.height;
  do {
    let even = weighSpread(from, c0, c1, c2, c3);
    let odd = weighSpread(from + 8, c0, c1, c2, c3);
    if (isLong) {
      even += weighSpread(from + 4 * SPREAD_ROW_BYTES, c4, c5, c6, c7);
      odd += weighSpread(from + 4 * SPREAD_ROW_BYTES + 8, c4, c5, c6, c7);
    }
    store<u64>(to, joinLanes(even, odd, 6));
    from += SPREAD_ROW_BYTES;
    to += toStride;
  } while (--rows);
}

/** Rounds a strip to `count` columns of samples, after taking the mean with `held` if the job says so. */
function finish<Sample>(job: Interpolation, to: usize, from: usize, held: usize, count: i32): void {
  const depth = sizeof<Sample>() === 1 ? 8 : job.depth;
  const isMean = job.sink === Sink.Average;
  const toStride = job.toStride;
  let rows = job.height;
  do {
    const first = roundWord(isMean ? meanWord(load<u64>(from), load<u64>(held)) : load<u64>(from), depth);
    if (sizeof<Sample>() === 2) storeWordBytes(to, first, 2 * count);
    if (sizeof<Sample>() === 1 || count > 4) {
      const second = roundWord(isMean ? meanWord(load<u64>(from, 8), load<u64>(held, 8)) : load<u64>(from, 8), depth);
      if (sizeof<Sample>() === 1) storeWordBytes(to, first | (second << 8), count);
      else storeWordBytes(to + 8, second, 2 * count - 8);
    }
    from += ROW_BYTES;
    held += INTERMEDIATE_STRIDE;
    to += toStride;
  } while (--rows);
}

export function interpolateScalar<Sample>(
  job: Interpolation,
  from: usize,
  stride: usize,
  horizontal: usize,
  vertical: usize,
): void {
  const isHeld = job.sink === Sink.Keep;
  const rowStride = isHeld ? INTERMEDIATE_STRIDE : ROW_BYTES;
  const margin = vertical === 0 ? 0 : job.taps - 1;
  from -= usize(margin >> 1) * stride;
  for (let x = 0; x < job.width; x += 8, from += 8 * sizeof<Sample>()) {
    const count = job.width - x;
    const held = job.held + usize(2 * x);
    const rows = isHeld ? held : job.scratch + MAX_ROWS * SPREAD_ROW_BYTES;
    if (vertical === 0) {
      firstPass<Sample>(job, rows, rowStride, from, stride, job.height, horizontal, count);
    } else {
      firstPass<Sample>(job, job.scratch, SPREAD_ROW_BYTES, from, stride, job.height + margin, horizontal, count);
      spread(job.scratch, job.height + margin);
      down(job, rows, rowStride, job.scratch, vertical);
      if (sizeof<Sample>() === 1 || count > 4) down(job, rows + 8, rowStride, job.scratch + 16, vertical);
    }
    if (!isHeld) finish<Sample>(job, job.to + usize(x) * sizeof<Sample>(), rows, held, count);
  }
}
