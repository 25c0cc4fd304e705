// The deblocking kernels in two halves. One decides on the segments from `list` up to `end`, and leaves in each rule
// the lengths that the filter will have. The other filters as the rules say.

import { EdgePass } from "./deblock-segments";
import {
  decideChromaScalar,
  decideLongLumaScalar,
  decideShortLumaScalar,
  filterChromaScalar,
  filterLongLumaScalar,
  filterShortLumaScalar,
} from "./deblock-stages-scalar";
import {
  decideChromaSimd,
  decideLongLumaSimd,
  decideShortLumaSimd,
  filterChromaSimd,
  filterLongLumaSimd,
  filterShortLumaSimd,
} from "./deblock-stages-simd";

/** Gives the segments that fail the long test sides of 3. */
/** @inline */
export function decideLongLuma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) decideLongLumaSimd<Sample>(list, end, pass);
  else decideLongLumaScalar<Sample>(list, end, pass);
}

/** Sides of 3 then mean the strong filter, and shorter ones the weak. A segment that is left alone gets a tc of 0. */
/** @inline */
export function decideShortLuma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) decideShortLumaSimd<Sample>(list, end, pass);
  else decideShortLumaScalar<Sample>(list, end, pass);
}

/** A Q side of 3 then means the strong filter. */
/** @inline */
export function decideChroma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) decideChromaSimd<Sample>(list, end, pass);
  else decideChromaScalar<Sample>(list, end, pass);
}

/** @inline */
export function filterLongLuma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) filterLongLumaSimd<Sample>(list, end, pass);
  else filterLongLumaScalar<Sample>(list, end, pass);
}

/** @inline */
export function filterShortLuma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) filterShortLumaSimd<Sample>(list, end, pass);
  else filterShortLumaScalar<Sample>(list, end, pass);
}

/** @inline */
export function filterChroma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) filterChromaSimd<Sample>(list, end, pass);
  else filterChromaScalar<Sample>(list, end, pass);
}
