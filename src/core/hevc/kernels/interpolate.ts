// Fractional sample interpolation (8.5.3.3.3), fused with default weighting (8.5.3.3.4.2).
import { copyBlock } from "../../base/kernels/block";
import { interpolateSimd } from "../../base/kernels/interpolate-simd";
import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
import { interpolateBytes } from "./interpolate-bytes";
import { interpolateNarrow } from "./interpolate-narrow";
import { interpolateScalar } from "./interpolate-scalar";
import { Interpolation, MAX_DEPTH } from "./interpolation";

/** @inline */
function filterSimd<Sample>(
  taps: i32,
  job: Interpolation,
  from: usize,
  stride: usize,
  across: usize,
  down: usize,
): void {
  const lead = usize(taps / 2 - 1);
  const src = from - (across ? lead * sizeof<Sample>() : 0) - (down ? lead * stride : 0);
  const dst = job.sink === Sink.Keep ? job.held : job.to;
  const dstStride = job.sink === Sink.Keep ? INTERMEDIATE_STRIDE : job.toStride;
  const depth = sizeof<Sample>() === 1 ? 8 : job.depth;
  interpolateSimd<Sample, Sample>(
    taps,
    true,
    job.sink,
    dst,
    dstStride,
    job.held,
    src,
    stride,
    job.width,
    job.height,
    across,
    down,
    depth,
    sizeof<Sample>() === 1 ? 8 : MAX_DEPTH,
    job.scratch,
  );
}

function interpolateLuma<Sample>(job: Interpolation, from: usize, stride: usize, across: usize, down: usize): void {
  filterSimd<Sample>(8, job, from, stride, across, down);
}

function interpolateChroma<Sample>(job: Interpolation, from: usize, stride: usize, across: usize, down: usize): void {
  filterSimd<Sample>(4, job, from, stride, across, down);
}

/** A row of a block that `Sink.Blend` takes is a multiple of this many bytes. */
export const BLEND_BYTES: i32 = 16;

/** @inline */
function blendWord<Sample, Word>(to: usize, from: usize): void {
  const a = u64(load<Word>(to));
  const b = u64(load<Word>(from));
  const lowerBits: u64 = sizeof<Sample>() === 1 ? 0x7f7f7f7f7f7f7f7f : 0x7fff7fff7fff7fff;
  store<Word>(to, (a | b) - (((a ^ b) >> 1) & lowerBits));
}

/** @noinline */
function blend<Sample>(job: Interpolation, from: usize, stride: usize): void {
  const toStride = job.toStride;
  const step = SIMD ? 16 : ARM ? 4 : 8;
  for (let x = 0; x < job.width << alignof<Sample>(); x += step) {
    let source = from + usize(x);
    let target = job.to + usize(x);
    const end = target + usize(job.height) * toStride;
    do {
      if (!SIMD && ARM) blendWord<Sample, u32>(target, source);
      else if (!SIMD) blendWord<Sample, u64>(target, source);
      else if (sizeof<Sample>() === 1) v128.store(target, i8x16.avgr_u(v128.load(target), v128.load(source)));
      else v128.store(target, i16x8.avgr_u(v128.load(target), v128.load(source)));
      source += stride;
      target += toStride;
    } while (target !== end);
  }
}

/**
 * Predicts `job.width` by `job.height` samples from those at `from`. `across` and `down` each point at `job.taps`
 * 16-bit coefficients, or are 0 for a whole-sample position.
 */
/** @inline */
export function interpolate<Sample>(job: Interpolation, from: usize, stride: usize, across: usize, down: usize): void {
  if ((across | down) === 0 && job.sink === Sink.Round) {
    copyBlock(job.to, job.toStride, from, stride, usize(job.width) << alignof<Sample>(), job.height);
  } else if (job.sink === Sink.Blend) {
    blend<Sample>(job, from, stride);
  } else if (SIMD && !ARM && sizeof<Sample>() === 1) {
    interpolateBytes(job, from, stride, across, down);
  } else if (SIMD) {
    if (job.taps === 8) interpolateLuma<Sample>(job, from, stride, across, down);
    else interpolateChroma<Sample>(job, from, stride, across, down);
  } else if (ARM) {
    interpolateNarrow<Sample>(job, from, stride, across, down);
  } else {
    interpolateScalar<Sample>(job, from, stride, across, down);
  }
}
