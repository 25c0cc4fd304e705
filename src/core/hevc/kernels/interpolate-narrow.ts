// The scalar interpolation for processors with 32-bit words and few registers. It walks down strips of four columns,
// and leaves each row as two words of two lifted predictions: for one-byte samples the even and the odd columns.
// The luma filters have a loop each, so that their taps need no registers.
import { Sink } from "../../base/kernels/prediction";
import { LIFT } from "../../base/kernels/words";
import { clip3, lowBits } from "../../base/math";
import { Filter, filterOf, Interpolation } from "./interpolation";

const ROW_BYTES: usize = 8;
const STRIP_BYTES: usize = 64 * ROW_BYTES;
const BYTE_LANES: i32 = 0x00ff00ff;
const BOTH_LANES: i32 = 0x00010001;

/** Where in a held block the prediction of a sample lies. */
/** @inline */
export function narrowHeldOffset<Sample>(x: usize, y: usize): usize {
  return (x >> 2) * STRIP_BYTES + y * ROW_BYTES + (sizeof<Sample>() === 1 ? ((x & 1) << 2) | (x & 2) : (x & 3) << 1);
}

/** @inline */
function tapAt(taps: usize, index: i32): i32 {
  return i32(load<i16>(taps + usize(2 * index)));
}

/** Input `index` of a filter: a value of 16 bits, or two one-byte samples in a word. */
/** @inline */
function input<Sample>(at: usize, step: usize, index: i32): i32 {
  const from = at + usize(index) * step;
  return sizeof<Sample>() === 1 ? load<i32>(from) & BYTE_LANES : i32(load<u16>(from));
}

// biome-ignore format: inputs in a row
/** @inline */
function lumaSum(filter: Filter, s0: i32, s1: i32, s2: i32, s3: i32, s4: i32, s5: i32, s6: i32, s7: i32): i32 {
  if (filter === Filter.Half) return 40 * (s3 + s4) - 11 * (s2 + s5) + 4 * (s1 + s6) - s0 - s7;
  if (filter === Filter.Quarter) return 58 * s3 + 17 * s4 - 5 * (2 * s2 + s5) + 4 * s1 + s6 - s0;
  return 58 * s4 + 17 * s3 - 5 * (2 * s5 + s2) + 4 * s6 + s1 - s7;
}

/**
 * Takes `count` steps, and at each filters at two neighbouring positions, whose inputs lie `step` apart. The two results
 * are words for one-byte samples, and otherwise 16 bits each. They go `gap` apart.
 */
// biome-ignore format: inputs in a row
/** @inline */
function filterPairs<Sample>(
  filter: Filter, taps: usize, to: usize, toStep: usize, gap: usize, from: usize, fromStep: usize, step: usize,
  count: i32, lift: i32, shift: i32,
): void {
  const c0 = tapAt(taps, 0), c1 = tapAt(taps, 1), c2 = tapAt(taps, 2), c3 = tapAt(taps, 3);
  const end = to + usize(count) * toStep;
  do {
    const s0 = input<Sample>(from, step, 0), s1 = input<Sample>(from, step, 1), s2 = input<Sample>(from, step, 2);
    const s3 = input<Sample>(from, step, 3), s4 = input<Sample>(from, step, 4);
    let first: i32;
    let second: i32;
    if (filter === Filter.Chroma) {
      first = c0 * s0 + c1 * s1 + c2 * s2 + c3 * s3;
      second = c0 * s1 + c1 * s2 + c2 * s3 + c3 * s4;
    } else {
      const s5 = input<Sample>(from, step, 5), s6 = input<Sample>(from, step, 6), s7 = input<Sample>(from, step, 7);
      first = lumaSum(filter, s0, s1, s2, s3, s4, s5, s6, s7);
      second = lumaSum(filter, s1, s2, s3, s4, s5, s6, s7, input<Sample>(from, step, 8));
    }
    if (sizeof<Sample>() === 1) {
      store<i32>(to, first + lift);
      store<i32>(to + gap, second + lift);
    } else {
      store<u16>(to, (first >> shift) + lift);
      store<u16>(to + gap, (second >> shift) + lift);
    }
    from += fromStep;
    to += toStep;
  } while (to !== end);
}

// biome-ignore format: one call for each constant
/** @inline */
function filterWith<Sample>(
  job: Interpolation, taps: usize, to: usize, toStep: usize, gap: usize, from: usize, fromStep: usize, step: usize,
  count: i32, lift: i32, shift: i32,
): void {
  const filter = filterOf(job, taps);
  if (filter === Filter.Half) filterPairs<Sample>(Filter.Half, taps, to, toStep, gap, from, fromStep, step, count, lift, shift);
  else if (filter === Filter.Chroma) filterPairs<Sample>(Filter.Chroma, taps, to, toStep, gap, from, fromStep, step, count, lift, shift);
  else if (filter === Filter.Quarter) filterPairs<Sample>(Filter.Quarter, taps, to, toStep, gap, from, fromStep, step, count, lift, shift);
  else filterPairs<Sample>(Filter.ThreeQuarters, taps, to, toStep, gap, from, fromStep, step, count, lift, shift);
}

function across<Sample>(job: Interpolation, to: usize, from: usize, stride: usize, rows: i32, taps: usize): void {
  const step = sizeof<Sample>();
  from -= usize((job.taps >> 1) - 1) * step;
  if (sizeof<Sample>() === 1) {
    filterWith<u8>(job, taps, to, ROW_BYTES, 4, from, stride, 1, rows, LIFT * BOTH_LANES, 0);
    return;
  }
  for (let x: usize = 0; x < ROW_BYTES; x += 4)
    filterWith<u16>(job, taps, to + x, ROW_BYTES, 2, from + x, stride, 2, rows, LIFT, job.depth - 8);
}

/** The vertical filter. The taps add up to 64, so the lift comes through the shift. */
function down(job: Interpolation, to: usize, from: usize, taps: usize): void {
  for (let x: usize = 0; x < ROW_BYTES; x += 2)
    filterWith<u16>(
      job,
      taps,
      to + x,
      2 * ROW_BYTES,
      ROW_BYTES,
      from + x,
      2 * ROW_BYTES,
      ROW_BYTES,
      job.height >> 1,
      0,
      6,
    );
}

function whole<Sample>(job: Interpolation, to: usize, from: usize, stride: usize, rows: i32): void {
  const shift = sizeof<Sample>() === 1 ? 6 : 14 - job.depth;
  const end = to + usize(rows) * ROW_BYTES;
  do {
    const word = load<i32>(from);
    const second = sizeof<Sample>() === 1 ? (word >>> 8) & BYTE_LANES : load<i32>(from, 4);
    store<i32>(to, ((sizeof<Sample>() === 1 ? word & BYTE_LANES : word) << shift) + LIFT * BOTH_LANES);
    store<i32>(to, (second << shift) + LIFT * BOTH_LANES, 4);
    from += stride;
    to += ROW_BYTES;
  } while (to !== end);
}

/** @inline */
function meanOf(a: i32, b: i32): i32 {
  return (a & b) + (((a ^ b) >>> 1) & 0x7fff7fff);
}

/** Clips the two predictions of a word to 14 bits. The lower may have borrowed from the upper. */
function clipped(word: i32): i32 {
  const lifted = word + LIFT * BOTH_LANES;
  const low = clip3(0, 0x3fff, (lifted & 0xffff) - LIFT);
  return low | (clip3(0, 0x3fff, (lifted >>> 16) - LIFT) << 16);
}

/** Rounds a strip to `count` columns of samples, after taking the mean with `held` if that is not 0. */
/** @inline */
function finishRows<Sample>(isMean: bool, job: Interpolation, to: usize, from: usize, held: usize, count: i32): void {
  const shift = sizeof<Sample>() === 1 ? 6 : 14 - job.depth;
  const rounding = ((1 << (shift - 1)) - LIFT) * BOTH_LANES;
  const peaks = lowBits(14 - shift) * BOTH_LANES;
  const stride = job.toStride;
  const end = from + usize(job.height) * ROW_BYTES;
  do {
    let first = (isMean ? meanOf(load<i32>(from), load<i32>(held)) : load<i32>(from)) + rounding;
    let second = (isMean ? meanOf(load<i32>(from, 4), load<i32>(held, 4)) : load<i32>(from, 4)) + rounding;
    if (((first | second) & (0xc000 * BOTH_LANES)) !== 0) {
      first = clipped(first);
      second = clipped(second);
    }
    first = (first >>> shift) & peaks;
    second = (second >>> shift) & peaks;
    if (sizeof<Sample>() === 2) {
      store<i32>(to, first);
      if (count > 2) store<i32>(to, second, 4);
    } else if (count > 2) store<i32>(to, first | (second << 8));
    else store<u16>(to, first | (second << 8));
    from += ROW_BYTES;
    held += ROW_BYTES;
    to += stride;
  } while (from !== end);
}

function finish<Sample>(job: Interpolation, to: usize, from: usize, held: usize, count: i32): void {
  if (job.sink === Sink.Average) finishRows<Sample>(true, job, to, from, held, count);
  else finishRows<Sample>(false, job, to, from, 0, count);
}

export function interpolateNarrow<Sample>(
  job: Interpolation,
  from: usize,
  stride: usize,
  horizontal: usize,
  vertical: usize,
): void {
  const margin = vertical === 0 ? 0 : job.taps - 1;
  from -= usize(margin >> 1) * stride;
  for (let x = 0, held = job.held; x < job.width; x += 4, from += 4 * sizeof<Sample>(), held += STRIP_BYTES) {
    const rows = job.sink === Sink.Keep ? held : job.scratch;
    const firstRows = vertical === 0 ? rows : job.scratch + STRIP_BYTES;
    if (horizontal === 0) whole<Sample>(job, firstRows, from, stride, job.height + margin);
    else across<Sample>(job, firstRows, from, stride, job.height + margin, horizontal);
    if (vertical !== 0) down(job, rows, firstRows, vertical);
    if (job.sink !== Sink.Keep) finish<Sample>(job, job.to + usize(x) * sizeof<Sample>(), rows, held, job.width - x);
  }
}
