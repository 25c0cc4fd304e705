// The deblocking kernels. Each takes the list of segments from `list` up to `end`.

import { deblockChromaScalar, deblockLongLumaScalar, deblockShortLumaScalar } from "./deblock-scalar";
import { EdgePass } from "./deblock-segments";
import { deblockChromaSimd, deblockLongLumaSimd, deblockShortLumaSimd } from "./deblock-simd";

/** Segments with a side longer than 3. Those that fail the long test go to `declined`, whose end it returns. */
/** @inline */
export function deblockLongLuma<Sample>(list: usize, end: usize, declined: usize, pass: EdgePass): usize {
  if (SIMD) return deblockLongLumaSimd<Sample>(list, end, declined, pass);
  return deblockLongLumaScalar<Sample>(list, end, declined, pass);
}

/** @inline */
export function deblockShortLuma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) deblockShortLumaSimd<Sample>(list, end, pass);
  else deblockShortLumaScalar<Sample>(list, end, pass);
}

/** @inline */
export function deblockChroma<Sample>(list: usize, end: usize, pass: EdgePass): void {
  if (SIMD) deblockChromaSimd<Sample>(list, end, pass);
  else deblockChromaScalar<Sample>(list, end, pass);
}
