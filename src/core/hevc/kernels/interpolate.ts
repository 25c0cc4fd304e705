// Fractional sample interpolation (8.5.3.3.3), fused with default weighting (8.5.3.3.4.2).
import { copyBlock } from "../../base/kernels/block";
import { interpolateSimd } from "../../base/kernels/interpolate-simd";
import { INTERMEDIATE_STRIDE, Sink } from "../../base/kernels/prediction";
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

/**
 * Predicts `job.width` by `job.height` samples from those at `from`. `across` and `down` each point at `job.taps`
 * 16-bit coefficients, or are 0 for a whole-sample position.
 */
/** @inline */
export function interpolate<Sample>(job: Interpolation, from: usize, stride: usize, across: usize, down: usize): void {
  if ((across | down) === 0 && job.sink === Sink.Round) {
    copyBlock(job.to, job.toStride, from, stride, usize(job.width) << alignof<Sample>(), job.height);
  } else if (SIMD) {
    if (job.taps === 8) interpolateLuma<Sample>(job, from, stride, across, down);
    else interpolateChroma<Sample>(job, from, stride, across, down);
  } else if (ARM) {
    interpolateNarrow<Sample>(job, from, stride, across, down);
  } else {
    interpolateScalar<Sample>(job, from, stride, across, down);
  }
}
