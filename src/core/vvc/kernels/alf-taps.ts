// H.266 8.8.5.2 and 8.8.5.4: the shape of ALF's diamond filters, and how their values are stored.
//
// A tap adds the clipped differences between two samples and the centre. The kernels clamp the samples to a range
// round the centre instead, and take the centre away once, through a thirteenth coefficient.

import { ROW } from "./alf-patch";

// A filter is an array of 16-bit values: 12 coefficients (chroma uses 6), the centre's, a 1 that multiplies the
// rounding offset, and then the clipping limits as they are for 10-bit samples.
export const FILTER_CENTRE: usize = 24;
export const FILTER_LIMITS: usize = 32;
export const FILTER_BYTES: usize = 64;
/** A limit that no difference between samples reaches. */
export const NO_LIMIT: u16 = 1024;

/** The kernels point at the sample three rows up and three columns left, since offsets may not be negative. */
export const MID: usize = 3 * ROW + 6;

// How far each luma tap's two samples lie from the centre. Chroma's six are T2, T5, T6, T7, T10 and T11.
export const T0: usize = 3 * ROW;
export const T1: usize = 2 * ROW + 2;
export const T2: usize = 2 * ROW;
export const T3: usize = 2 * ROW - 2;
export const T4: usize = ROW + 4;
export const T5: usize = ROW + 2;
export const T6: usize = ROW;
export const T7: usize = ROW - 2;
export const T8: usize = ROW - 4;
export const T9: usize = 6;
export const T10: usize = 4;
export const T11: usize = 2;

/** Whose coefficient each luma tap takes when the filter is turned. */
// biome-ignore format: one row for each transposeIdx from 1
export const TURNED_TAPS: usize = memory.data<u8>([
  9, 4, 10, 8, 1, 5, 11, 7, 3, 0, 2, 6,
  0, 3, 2, 1, 8, 7, 6, 5, 4, 9, 10, 11,
  9, 8, 10, 4, 3, 7, 11, 5, 1, 0, 2, 6,
]);

/** Filters for the 25 classes of luma. Each is followed by its three other orientations. */
@unmanaged
export class LumaFilterSet {
  /** The address of each class's filter number, a byte each. */
  map: usize;
  filters: usize;
  clipped: bool;
}

/** What the rows of one call have in common. */
@unmanaged
export class AlfPass {
  stride: usize;
  /** 256 bytes for the vector kernels. */
  scratch: usize;
  bitDepth: i32;
  /** The row touches a virtual boundary, and changes an eighth as much. */
  damped: bool;
  /** Some tap has a limit that samples can reach. */
  clipped: bool;
}
