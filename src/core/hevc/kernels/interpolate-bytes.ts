// The vector interpolation of one-byte samples, in strips of eight columns. No pass rounds at this depth, so the vertical
// filter may go first. It is the cheaper one there: its sums fit 16 bits, and each row is widened only once.
// The helpers are inlined with constant `filter`, `taps` and `sink`, so those cost no branch.

import { copyBlock } from "../../base/kernels/block";
import { BIAS, INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import { dot, splat16, storeWide, weave } from "../../base/kernels/vector";
import { Filter, filterOf, Interpolation } from "./interpolation";

/** Does with a row of predictions, which have had the constant `bias` taken off, what `sink` says. */
/** @inline */
function emit(sink: Sink, to: usize, held: usize, values: v128, bias: i32): void {
  if (sink === Sink.Keep) {
    v128.store(to, bias === BIAS ? values : i16x8.sub(values, splat16(BIAS)));
  } else if (sink === Sink.Round) {
    storeWide<u8>(to, i16x8.shr_s(i16x8.add_sat_s(values, splat16(bias + 32)), 6));
  } else {
    const sums = i16x8.add_sat_s(values, v128.load(held));
    storeWide<u8>(to, i16x8.shr_s(i16x8.add_sat_s(sums, splat16(bias + BIAS + 64)), 7));
  }
}

/** @inline */
function times(samples: v128, factor: i32): v128 {
  return i16x8.mul(samples, splat16(factor));
}

/** @inline */
function halfSum(s0: v128, s1: v128, s2: v128, s3: v128, s4: v128, s5: v128, s6: v128, s7: v128): v128 {
  const inner = i16x8.sub(times(i16x8.add(s3, s4), 40), times(i16x8.add(s2, s5), 11));
  return i16x8.add(inner, i16x8.sub(i16x8.shl(i16x8.add(s1, s6), 2), i16x8.add(s0, s7)));
}

/** @inline */
function quarterSum(s0: v128, s1: v128, s2: v128, s3: v128, s4: v128, s5: v128, s6: v128): v128 {
  const inner = i16x8.sub(i16x8.add(times(s3, 58), times(s4, 17)), times(i16x8.add(i16x8.add(s2, s2), s5), 5));
  return i16x8.add(inner, i16x8.add(i16x8.sub(i16x8.shl(s1, 2), s0), s6));
}

/** The vertical filter, or none. `from` is in the first row that it reads, and rows move through the variables. */
// biome-ignore format: samples and taps in rows
/** @inline */
function downStrips(
  filter: Filter, taps: usize, to: usize, toStride: usize, from: usize, stride: usize, width: i32, height: i32,
): void {
  const zero = splat16(0);
  const isChroma = filter === Filter.Chroma;
  const c0 = isChroma ? v128.load16_splat(taps) : zero, c1 = isChroma ? v128.load16_splat(taps, 2) : zero;
  const c2 = isChroma ? v128.load16_splat(taps, 4) : zero, c3 = isChroma ? v128.load16_splat(taps, 6) : zero;
  const blockBytes = usize(height) * toStride;
  do {
    let source = from, target = to;
    let s0 = zero, s1 = zero, s2 = zero, s3 = zero, s4 = zero, s5 = zero, s6 = zero;
    if (filter === Filter.Half) {
      s0 = v128.load8x8_u(source); source += stride;
    }
    if (filter === Filter.Half || filter === Filter.Quarter) {
      s1 = v128.load8x8_u(source); source += stride;
      s2 = v128.load8x8_u(source); source += stride;
      s3 = v128.load8x8_u(source); source += stride;
    }
    if (filter !== Filter.None) {
      s4 = v128.load8x8_u(source); source += stride;
      s5 = v128.load8x8_u(source); source += stride;
      s6 = v128.load8x8_u(source); source += stride;
    }
    const end = to + blockBytes;
    do {
      const s7 = v128.load8x8_u(source);
      let sum: v128;
      if (filter === Filter.Half) sum = halfSum(s0, s1, s2, s3, s4, s5, s6, s7);
      else if (filter === Filter.Quarter) sum = quarterSum(s1, s2, s3, s4, s5, s6, s7);
      else if (filter === Filter.None) sum = i16x8.shl(s7, 6);
      else sum = i16x8.add(i16x8.add(i16x8.mul(s4, c0), i16x8.mul(s5, c1)), i16x8.add(i16x8.mul(s6, c2), i16x8.mul(s7, c3)));
      emit(Sink.Keep, target, 0, sum, 0);
      s0 = s1; s1 = s2; s2 = s3; s3 = s4; s4 = s5; s5 = s6; s6 = s7;
      source += stride;
      target += toStride;
    } while (target !== end);
    from += 8;
    to += 16;
    width -= 8;
  } while (width > 0);
}

/** Leaves an intermediate block at `to`. */
/** @noinline */
function filterDown(to: usize, from: usize, stride: usize, width: i32, taps: usize, job: Interpolation): void {
  const filter = taps === 0 ? Filter.None : filterOf(job, taps);
  const height = job.height;
  const toStride = INTERMEDIATE_STRIDE;
  if (filter === Filter.Chroma) downStrips(Filter.Chroma, taps, to, toStride, from - stride, stride, width, height);
  else if (filter === Filter.Half) downStrips(Filter.Half, 0, to, toStride, from - 3 * stride, stride, width, height);
  else if (filter === Filter.None) downStrips(Filter.None, 0, to, toStride, from, stride, width, height);
  else {
    // Three quarters are a quarter, seen from below.
    const isUpwards = filter === Filter.ThreeQuarters;
    to += select<usize>(usize(height - 1) * toStride, 0, isUpwards);
    from += usize(select(height + 3, -3, isUpwards)) * stride;
    const direction = usize(select(-1, 1, isUpwards));
    downStrips(Filter.Quarter, 0, to, direction * toStride, from, direction * stride, width, height);
  }
}

/** Each of four samples beside the next, widened: from the first of `bytes`, or from the third. */
/** @inline */
function neighbours(bytes: v128, isThird: bool): v128 {
  const first = i8x16(0, -1, 1, -1, 1, -1, 2, -1, 2, -1, 3, -1, 3, -1, 4, -1);
  const third = i8x16(2, -1, 3, -1, 3, -1, 4, -1, 4, -1, 5, -1, 5, -1, 6, -1);
  return i8x16.swizzle(bytes, isThird ? third : first);
}

/** Four taps, as two pairs, on four positions. */
/** @inline */
function dotBytes(bytes: v128, near: v128, far: v128): v128 {
  return i32x4.add(dot(neighbours(bytes, false), near), dot(neighbours(bytes, true), far));
}

/** Four taps on every second of eight positions. */
/** @inline */
function dotValues(at: usize, near: v128, far: v128): v128 {
  return i32x4.add(dot(v128.load(at), near), dot(v128.load(at, 4), far));
}

/** The horizontal filter on samples, or for an `In` of two bytes on what the vertical one has kept. It may have no taps. */
/** @inline */
function filteredAcross<In>(taps: i32, at: usize, c0: v128, c1: v128, c2: v128, c3: v128): v128 {
  if (taps === 0) return v128.load(at);
  if (sizeof<In>() === 1) {
    const middle = v128.load(at, 4);
    const low = dotBytes(v128.load(at), c0, c1);
    const high = dotBytes(middle, c0, c1);
    if (taps === 4) return i16x8.narrow_i32x4_s(low, high);
    return i16x8.narrow_i32x4_s(
      i32x4.add(low, dotBytes(middle, c2, c3)),
      i32x4.add(high, dotBytes(v128.load(at, 8), c2, c3)),
    );
  }
  const even = dotValues(at, c0, c1);
  const odd = dotValues(at + 2, c0, c1);
  if (taps === 4) return weave(even, odd, 6);
  return weave(i32x4.add(even, dotValues(at + 8, c2, c3)), i32x4.add(odd, dotValues(at + 10, c2, c3)), 6);
}

// biome-ignore format: taps in rows
/** @inline */
function acrossStrips<In>(
  taps: i32, sink: Sink, job: Interpolation, to: usize, toStride: usize, from: usize, stride: usize, filter: usize,
): void {
  const zero = splat16(0);
  const c0 = taps >= 4 ? v128.load32_splat(filter) : zero, c1 = taps >= 4 ? v128.load32_splat(filter, 4) : zero;
  const c2 = taps === 8 ? v128.load32_splat(filter, 8) : zero, c3 = taps === 8 ? v128.load32_splat(filter, 12) : zero;
  const blockBytes = usize(job.height) * toStride;
  let held = job.held;
  let width = job.width;
  do {
    let source = from, target = to, other = held;
    const end = to + blockBytes;
    do {
      emit(sink, target, other, filteredAcross<In>(taps, source, c0, c1, c2, c3), sizeof<In>() === 1 ? 0 : BIAS);
      source += stride;
      other += INTERMEDIATE_STRIDE;
      target += toStride;
    } while (target !== end);
    from += 8 * sizeof<In>();
    held += 16;
    to += sink === Sink.Keep ? 16 : 8;
    width -= 8;
  } while (width > 0);
}

// biome-ignore format: one call for each constant
/** @inline */
function acrossToSink<In>(
  taps: i32, job: Interpolation, to: usize, toStride: usize, from: usize, stride: usize, filter: usize,
): void {
  if (taps !== 0 && job.sink === Sink.Keep) acrossStrips<In>(taps, Sink.Keep, job, to, toStride, from, stride, filter);
  else if (job.sink === Sink.Round) acrossStrips<In>(taps, Sink.Round, job, to, toStride, from, stride, filter);
  else acrossStrips<In>(taps, Sink.Average, job, to, toStride, from, stride, filter);
}

/** @noinline */
function filterAcross<In>(
  job: Interpolation,
  to: usize,
  toStride: usize,
  from: usize,
  filter: usize,
  stride: usize,
): void {
  if (sizeof<In>() === 2 && filter === 0) acrossToSink<In>(0, job, to, toStride, from, stride, 0);
  else if (job.taps === 8) acrossToSink<In>(8, job, to, toStride, from, stride, filter);
  else acrossToSink<In>(4, job, to, toStride, from, stride, filter);
}

/** It reads up to 16 bytes past the samples that it needs. */
/** @inline */
export function interpolateBytes(job: Interpolation, from: usize, stride: usize, across: usize, down: usize): void {
  const isKept = job.sink === Sink.Keep;
  // A block that ends inside a strip is made in the scratch, behind what is still to be read there, and then copied.
  const isDirect = !isKept && (job.width & 7) === 0;
  const to = isDirect ? job.to : isKept ? job.held : job.scratch;
  const toStride = isDirect ? job.toStride : INTERMEDIATE_STRIDE;
  const extra = select(job.taps - 1, 0, across !== 0);
  from -= usize(extra >> 1);
  if (across !== 0 && down === 0) filterAcross<u8>(job, to, toStride, from, across, stride);
  else {
    const isOnlyPass = isKept && across === 0;
    filterDown(isOnlyPass ? to : job.scratch, from, stride, job.width + extra, down, job);
    if (!isOnlyPass) filterAcross<i16>(job, to, toStride, job.scratch, across, INTERMEDIATE_STRIDE);
  }
  if (to === job.scratch) copyBlock(job.to, job.toStride, to, toStride, usize(job.width), job.height);
}
