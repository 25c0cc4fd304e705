// Fractional sample interpolation (8.5.3.3.3), fused with default weighting (8.5.3.3.4.2).
import { copyBlock } from "../../base/kernels/block";
import { interpolateScalar } from "./interpolate-scalar";
import { interpolateSimd } from "./interpolate-simd";
import { Interpolation, Output } from "./interpolation";

/**
 * Predicts `job.width` by `job.height` samples from those at `from`. `across` and `down` each point at `job.taps`
 * 16-bit coefficients, or are 0 for a whole-sample position.
 */
/** @inline */
export function interpolate<Sample>(job: Interpolation, from: usize, stride: usize, across: usize, down: usize): void {
  if ((across | down) === 0 && job.output === Output.Samples) {
    copyBlock(job.to, job.toStride, from, stride, usize(job.width) << alignof<Sample>(), job.height);
  } else if (SIMD) {
    interpolateSimd<Sample>(job, from, stride, across, down);
  } else {
    interpolateScalar<Sample>(job, from, stride, across, down);
  }
}
