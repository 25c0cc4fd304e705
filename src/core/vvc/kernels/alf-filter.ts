// ALF's diamond filters, from a patch into the picture.

import { alfChromaScalar, alfLumaScalar } from "./alf-scalar";
import { alfChromaSimd, alfLumaSimd } from "./alf-simd";
import { AlfPass } from "./alf-taps";

/** Up to four rows. `filters` holds the address of a filter for every four columns; `width` is a multiple of 8. */
/** @inline */
export function alfLuma<Sample>(to: usize, from: usize, width: i32, rows: i32, filters: usize, pass: AlfPass): void {
  if (SIMD) alfLumaSimd(to, from, width, rows, filters, pass);
  else alfLumaScalar<Sample>(to, from, width, rows, filters, pass);
}

/** `width` is a multiple of 4. */
/** @inline */
export function alfChroma<Sample>(to: usize, from: usize, width: i32, rows: i32, filter: usize, pass: AlfPass): void {
  if (SIMD) alfChromaSimd(to, from, width, rows, filter, pass);
  else alfChromaScalar<Sample>(to, from, width, rows, filter, pass);
}
