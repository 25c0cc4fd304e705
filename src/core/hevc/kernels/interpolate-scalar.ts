import { clip3, lowBits } from "../../base/math";
import { HELD_BIAS, HELD_STRIDE, Interpolation, Output, outputRounding } from "./interpolation";

/** @inline */
function tapAt(taps: usize, index: usize): i32 {
  return i32(load<i16>(taps + 2 * index));
}

/** Filters one row of `From` values, whose taps lie `step` bytes apart, into 16-bit ones. */
/** @inline */
function filterRow<From>(
  job: Interpolation,
  to: usize,
  from: usize,
  step: usize,
  taps: usize,
  shift: i32,
  bias: i32,
): void {
  const end = to + (usize(job.width) << 1);
  const c0 = tapAt(taps, 0);
  const c1 = tapAt(taps, 1);
  const c2 = tapAt(taps, 2);
  const c3 = tapAt(taps, 3);
  if (job.taps === 4) {
    for (from -= step; to < end; to += 2, from += sizeof<From>()) {
      store<i16>(to, (weighFour<From>(from, step, c0, c1, c2, c3) >> shift) - bias);
    }
    return;
  }
  const c4 = tapAt(taps, 4);
  const c5 = tapAt(taps, 5);
  const c6 = tapAt(taps, 6);
  const c7 = tapAt(taps, 7);
  for (from -= 3 * step; to < end; to += 2, from += sizeof<From>()) {
    const sum = weighFour<From>(from, step, c0, c1, c2, c3) + weighFour<From>(from + 4 * step, step, c4, c5, c6, c7);
    store<i16>(to, (sum >> shift) - bias);
  }
}

/** @inline */
function weighFour<From>(at: usize, step: usize, c0: i32, c1: i32, c2: i32, c3: i32): i32 {
  const near = c0 * i32(load<From>(at)) + c1 * i32(load<From>(at + step));
  return near + c2 * i32(load<From>(at + 2 * step)) + c3 * i32(load<From>(at + 3 * step));
}

function filterAcross<Sample>(job: Interpolation, to: usize, from: usize, taps: usize, bias: i32): void {
  filterRow<Sample>(job, to, from, sizeof<Sample>(), taps, sizeof<Sample>() === 1 ? 0 : job.depth - 8, bias);
}

function filterDown<Sample>(job: Interpolation, to: usize, from: usize, stride: usize, taps: usize): void {
  filterRow<Sample>(job, to, from, stride, taps, sizeof<Sample>() === 1 ? 0 : job.depth - 8, HELD_BIAS);
}

function filterDownAgain(job: Interpolation, to: usize, from: usize, taps: usize): void {
  filterRow<i16>(job, to, from, HELD_STRIDE, taps, 6, HELD_BIAS);
}

function widenRow<Sample>(job: Interpolation, to: usize, from: usize): void {
  const shift = sizeof<Sample>() === 1 ? 6 : 14 - job.depth;
  for (const end = to + (usize(job.width) << 1); to < end; to += 2, from += sizeof<Sample>()) {
    store<i16>(to, (i32(load<Sample>(from)) << shift) - HELD_BIAS);
  }
}

/** Rounds a row of predictions to samples, after taking the mean with `held` if the job says so. */
function finishRow<Sample>(job: Interpolation, to: usize, row: usize, held: usize): void {
  const depth = sizeof<Sample>() === 1 ? 8 : job.depth;
  const rounding = outputRounding(job, HELD_BIAS);
  const end = row + (usize(job.width) << 1);
  if (job.output === Output.Mean) {
    for (; row < end; row += 2, held += 2, to += sizeof<Sample>()) {
      const sum = i32(load<i16>(row)) + i32(load<i16>(held)) + rounding;
      store<Sample>(to, clip3(0, lowBits(depth), sum >> (15 - depth)));
    }
  }
  for (; row < end; row += 2, to += sizeof<Sample>()) {
    store<Sample>(to, clip3(0, lowBits(depth), (i32(load<i16>(row)) + rounding) >> (14 - depth)));
  }
}

export function interpolateScalar<Sample>(
  job: Interpolation,
  from: usize,
  stride: usize,
  across: usize,
  down: usize,
): void {
  const firstPass = job.scratch + HELD_STRIDE;
  const before = usize(job.taps >> 1) - 1;
  if (across !== 0 && down !== 0) {
    for (let y: usize = 0; y < usize(job.height + job.taps - 1); y++) {
      filterAcross<Sample>(job, firstPass + y * HELD_STRIDE, from + (y - before) * stride, across, 0);
    }
  }
  for (let y: usize = 0; y < usize(job.height); y++, from += stride) {
    const held = job.held + y * HELD_STRIDE;
    const row = job.output === Output.Held ? held : job.scratch;
    if (across !== 0 && down !== 0) filterDownAgain(job, row, firstPass + (y + before) * HELD_STRIDE, down);
    else if (across !== 0) filterAcross<Sample>(job, row, from, across, HELD_BIAS);
    else if (down !== 0) filterDown<Sample>(job, row, from, stride, down);
    else widenRow<Sample>(job, row, from);
    if (job.output !== Output.Held) finishRow<Sample>(job, job.to + y * job.toStride, row, held);
  }
}
