// Each routine walks down strips of eight columns. `taps` is a constant wherever it is passed, so it costs no branch.
// The loops test at their ends: V8 moves constants out of those, and into the others.
import { clipWide, loadWide, splat16, storeSome, zipHigh16, zipLow16 } from "../../base/kernels/vector";
import { lowBits } from "../../base/math";
import { HELD_BIAS, HELD_STRIDE, Interpolation, Output } from "./interpolation";

/** A row of one strip, interleaved with the row below for the dot products of the vertical filter. */
const PAIR_BYTES: usize = 32;

/** What to add to a prediction, itself stored less `bias`, on its way to the job's output. */
/** @inline */
function outputRounding(job: Interpolation, bias: i32): i32 {
  if (job.output === Output.Held) return bias - HELD_BIAS;
  return job.output === Output.Mean ? bias + HELD_BIAS + (1 << (14 - job.depth)) : bias + (1 << (13 - job.depth));
}

/** @inline */
function emit<Sample>(output: Output, to: usize, held: usize, row: v128, rounding: v128, depth: i32, count: i32): void {
  if (output === Output.Held) {
    v128.store(held, i16x8.add(row, rounding));
    return;
  }
  const shift = sizeof<Sample>() === 1 ? 6 : 14 - depth;
  const rounded =
    output === Output.Mean
      ? i16x8.shr_s(i16x8.add_sat_s(i16x8.add_sat_s(row, v128.load(held)), rounding), shift + 1)
      : i16x8.shr_s(i16x8.add_sat_s(row, rounding), shift);
  storeSome<Sample>(to, clipWide<Sample>(rounded, splat16(lowBits(depth))), count);
}

/** One-byte samples are multiplied by single taps, and two-byte ones by pairs of taps. */
/** @inline */
function tapVector<Sample>(taps: usize, index: usize): v128 {
  return sizeof<Sample>() === 1 ? v128.load16_splat(taps + 2 * index) : v128.load32_splat(taps + 4 * index);
}

/** @inline */
function weighFour(s0: v128, s1: v128, s2: v128, s3: v128, c0: v128, c1: v128, c2: v128, c3: v128): v128 {
  return i16x8.add(i16x8.add(i16x8.mul(s0, c0), i16x8.mul(s1, c1)), i16x8.add(i16x8.mul(s2, c2), i16x8.mul(s3, c3)));
}

/** @inline */
function dotTwo(a: v128, b: v128, ca: v128, cb: v128): v128 {
  return i32x4.add(i32x4.dot_i16x8_s(a, ca), i32x4.dot_i16x8_s(b, cb));
}

/** Eight results of the horizontal filter, whose first tap is at `at`. */
/** @inline */
function filterRow<Sample>(
  taps: i32,
  at: usize,
  depth: i32,
  c0: v128,
  c1: v128,
  c2: v128,
  c3: v128,
  c4: v128,
  c5: v128,
  c6: v128,
  c7: v128,
): v128 {
  if (sizeof<Sample>() === 1) {
    const near = weighFour(
      v128.load8x8_u(at),
      v128.load8x8_u(at, 1),
      v128.load8x8_u(at, 2),
      v128.load8x8_u(at, 3),
      c0,
      c1,
      c2,
      c3,
    );
    if (taps === 4) return near;
    const far = weighFour(
      v128.load8x8_u(at, 4),
      v128.load8x8_u(at, 5),
      v128.load8x8_u(at, 6),
      v128.load8x8_u(at, 7),
      c4,
      c5,
      c6,
      c7,
    );
    return i16x8.add(near, far);
  }
  let even = dotTwo(v128.load(at), v128.load(at, 4), c0, c1);
  let odd = dotTwo(v128.load(at, 2), v128.load(at, 6), c0, c1);
  if (taps === 8) {
    even = i32x4.add(even, dotTwo(v128.load(at, 8), v128.load(at, 12), c2, c3));
    odd = i32x4.add(odd, dotTwo(v128.load(at, 10), v128.load(at, 14), c2, c3));
  }
  return i16x8.shuffle(i32x4.shr_s(even, depth - 8), i32x4.shl(odd, 24 - depth), 0, 9, 2, 11, 4, 13, 6, 15);
}

function whole<Sample>(job: Interpolation, from: usize, stride: usize): void {
  const output = job.output;
  const depth = job.depth;
  const toStride = job.toStride;
  const rounding = splat16(outputRounding(job, 0));
  let x = 0;
  do {
    const count = job.width - x;
    let at = from + (usize(x) << alignof<Sample>());
    let to = job.to + (usize(x) << alignof<Sample>());
    let held = job.held + (usize(x) << 1);
    const end = held + usize(job.height) * HELD_STRIDE;
    do {
      const row = i16x8.shl(loadWide<Sample>(at), sizeof<Sample>() === 1 ? 6 : 14 - depth);
      emit<Sample>(output, to, held, row, rounding, depth, count);
      held += HELD_STRIDE;
      at += stride;
      to += toStride;
    } while (held < end);
    x += 8;
  } while (x < job.width);
}

/** Filters across. For `isFirstPass`, it does one strip with the rows that `downPairs` needs, into the scratch. */
/** @inline */
function across<Sample>(
  taps: i32,
  isFirstPass: bool,
  job: Interpolation,
  from: usize,
  stride: usize,
  filter: usize,
): void {
  const c0 = tapVector<Sample>(filter, 0);
  const c1 = tapVector<Sample>(filter, 1);
  const c2 = taps === 8 || sizeof<Sample>() === 1 ? tapVector<Sample>(filter, 2) : c0;
  const c3 = taps === 8 || sizeof<Sample>() === 1 ? tapVector<Sample>(filter, 3) : c0;
  const c4 = taps === 8 && sizeof<Sample>() === 1 ? tapVector<Sample>(filter, 4) : c0;
  const c5 = taps === 8 && sizeof<Sample>() === 1 ? tapVector<Sample>(filter, 5) : c0;
  const c6 = taps === 8 && sizeof<Sample>() === 1 ? tapVector<Sample>(filter, 6) : c0;
  const c7 = taps === 8 && sizeof<Sample>() === 1 ? tapVector<Sample>(filter, 7) : c0;
  const depth = job.depth;
  from -= usize(taps / 2 - 1) << alignof<Sample>();
  if (isFirstPass) {
    let above = c0;
    let pair = job.scratch;
    const end = pair + usize(job.height + taps - 1) * PAIR_BYTES;
    do {
      const row = filterRow<Sample>(taps, from, depth, c0, c1, c2, c3, c4, c5, c6, c7);
      v128.store(pair, zipLow16(above, row));
      v128.store(pair, zipHigh16(above, row), 16);
      above = row;
      pair += PAIR_BYTES;
      from += stride;
    } while (pair < end);
    return;
  }
  const output = job.output;
  const toStride = job.toStride;
  const rounding = splat16(outputRounding(job, 0));
  let x = 0;
  do {
    const count = job.width - x;
    let at = from + (usize(x) << alignof<Sample>());
    let to = job.to + (usize(x) << alignof<Sample>());
    let held = job.held + (usize(x) << 1);
    const end = held + usize(job.height) * HELD_STRIDE;
    do {
      emit<Sample>(
        output,
        to,
        held,
        filterRow<Sample>(taps, at, depth, c0, c1, c2, c3, c4, c5, c6, c7),
        rounding,
        depth,
        count,
      );
      held += HELD_STRIDE;
      at += stride;
      to += toStride;
    } while (held < end);
    x += 8;
  } while (x < job.width);
}

/** The vertical filter over the pairs of rows in the scratch space, for the strip at `x`. */
/** @inline */
function downPairs<Sample>(taps: i32, job: Interpolation, x: i32, filter: usize): void {
  const c0 = v128.load32_splat(filter);
  const c1 = v128.load32_splat(filter, 4);
  const c2 = taps === 8 ? v128.load32_splat(filter, 8) : c0;
  const c3 = taps === 8 ? v128.load32_splat(filter, 12) : c0;
  const output = job.output;
  const depth = job.depth;
  const toStride = job.toStride;
  const count = job.width - x;
  const bias = i32x4.splat(HELD_BIAS << 6);
  const rounding = splat16(outputRounding(job, HELD_BIAS));
  let pair = job.scratch + PAIR_BYTES;
  let to = job.to + (usize(x) << alignof<Sample>());
  let held = job.held + (usize(x) << 1);
  const end = held + usize(job.height) * HELD_STRIDE;
  do {
    let low = i32x4.sub(dotTwo(v128.load(pair), v128.load(pair, 64), c0, c1), bias);
    let high = i32x4.sub(dotTwo(v128.load(pair, 16), v128.load(pair, 80), c0, c1), bias);
    if (taps === 8) {
      low = i32x4.add(low, dotTwo(v128.load(pair, 128), v128.load(pair, 192), c2, c3));
      high = i32x4.add(high, dotTwo(v128.load(pair, 144), v128.load(pair, 208), c2, c3));
    }
    emit<Sample>(
      output,
      to,
      held,
      i16x8.narrow_i32x4_s(i32x4.shr_s(low, 6), i32x4.shr_s(high, 6)),
      rounding,
      depth,
      count,
    );
    held += HELD_STRIDE;
    pair += PAIR_BYTES;
    to += toStride;
  } while (held < end);
}

/** The vertical filter for one-byte samples, whose sums fit 16 bits. */
/** @inline */
function downBytes(taps: i32, job: Interpolation, from: usize, stride: usize, filter: usize): void {
  const c0 = v128.load16_splat(filter);
  const c1 = v128.load16_splat(filter, 2);
  const c2 = v128.load16_splat(filter, 4);
  const c3 = v128.load16_splat(filter, 6);
  const c4 = taps === 8 ? v128.load16_splat(filter, 8) : c0;
  const c5 = taps === 8 ? v128.load16_splat(filter, 10) : c0;
  const c6 = taps === 8 ? v128.load16_splat(filter, 12) : c0;
  const c7 = taps === 8 ? v128.load16_splat(filter, 14) : c0;
  const output = job.output;
  const toStride = job.toStride;
  const rounding = splat16(outputRounding(job, 0));
  let x = 0;
  do {
    const count = job.width - x;
    let at = from + usize(x) - usize(taps / 2 - 1) * stride;
    let to = job.to + usize(x);
    let held = job.held + (usize(x) << 1);
    const end = held + usize(job.height) * HELD_STRIDE;
    do {
      let row = weighRows(at, stride, c0, c1, c2, c3);
      if (taps === 8) row = i16x8.add(row, weighRows(at + 4 * stride, stride, c4, c5, c6, c7));
      emit<u8>(output, to, held, row, rounding, 8, count);
      held += HELD_STRIDE;
      at += stride;
      to += toStride;
    } while (held < end);
    x += 8;
  } while (x < job.width);
}

/** @inline */
function weighRows(at: usize, stride: usize, c0: v128, c1: v128, c2: v128, c3: v128): v128 {
  const third = at + 2 * stride;
  return weighFour(
    v128.load8x8_u(at),
    v128.load8x8_u(at + stride),
    v128.load8x8_u(third),
    v128.load8x8_u(third + stride),
    c0,
    c1,
    c2,
    c3,
  );
}

/** The first pass for two-byte samples at a whole horizontal position: it only scales and pairs the rows. */
function pairRows(job: Interpolation, from: usize, stride: usize): void {
  const scale = splat16(1 << (14 - job.depth));
  let above = scale;
  let pair = job.scratch;
  const end = pair + usize(job.height + job.taps - 1) * PAIR_BYTES;
  do {
    const row = i16x8.mul(v128.load(from), scale);
    v128.store(pair, zipLow16(above, row));
    v128.store(pair, zipHigh16(above, row), 16);
    above = row;
    pair += PAIR_BYTES;
    from += stride;
  } while (pair < end);
}

/** @inline */
function filter<Sample>(
  taps: i32,
  job: Interpolation,
  from: usize,
  stride: usize,
  horizontal: usize,
  vertical: usize,
): void {
  if (vertical === 0) {
    across<Sample>(taps, false, job, from, stride, horizontal);
  } else if (sizeof<Sample>() === 1 && horizontal === 0) {
    downBytes(taps, job, from, stride, vertical);
  } else {
    from -= usize(taps / 2 - 1) * stride;
    for (let x = 0; x < job.width; x += 8, from += 8 * sizeof<Sample>()) {
      if (sizeof<Sample>() === 2 && horizontal === 0) pairRows(job, from, stride);
      else across<Sample>(taps, true, job, from, stride, horizontal);
      downPairs<Sample>(taps, job, x, vertical);
    }
  }
}

export function interpolateSimd<Sample>(
  job: Interpolation,
  from: usize,
  stride: usize,
  horizontal: usize,
  vertical: usize,
): void {
  if ((horizontal | vertical) === 0) whole<Sample>(job, from, stride);
  else if (job.taps === 8) filter<Sample>(8, job, from, stride, horizontal, vertical);
  else filter<Sample>(4, job, from, stride, horizontal, vertical);
}
