// Scan orders (6.5.3 to 6.5.5). A position is `y * 8 + x`.

export const enum Scan {
  Diagonal,
  Horizontal,
  Vertical,
}

/** Sixteen positions for each Scan. */
export const SCANS_4X4 = memory.data<u8>([
  0, 8, 1, 16, 9, 2, 24, 17, 10, 3, 25, 18, 11, 26, 19, 27, 0, 1, 2, 3, 8, 9, 10, 11, 16, 17, 18, 19, 24, 25, 26, 27, 0,
  8, 16, 24, 1, 9, 17, 25, 2, 10, 18, 26, 3, 11, 19, 27,
]);
const SCANS_2X2 = memory.data<u8>([0, 8, 1, 9, 0, 1, 8, 9, 0, 8, 1, 9]);
export const DIAGONAL_8X8 = memory.data<u8>([
  0, 8, 1, 16, 9, 2, 24, 17, 10, 3, 32, 25, 18, 11, 4, 40, 33, 26, 19, 12, 5, 48, 41, 34, 27, 20, 13, 6, 56, 49, 42, 35,
  28, 21, 14, 7, 57, 50, 43, 36, 29, 22, 15, 58, 51, 44, 37, 30, 23, 59, 52, 45, 38, 31, 60, 53, 46, 39, 61, 54, 47, 62,
  55, 63,
]);

/** The order of the 4x4 sub-blocks of a transform block. */
/** @inline */
export function subBlockScan(log2Size: i32, scan: Scan): usize {
  if (log2Size <= 3) return SCANS_2X2 + usize(scan << 2);
  return log2Size === 4 ? SCANS_4X4 : DIAGONAL_8X8;
}

/** scanIdx (7.4.9.11) of an intra block small enough for its mode to matter. */
/** @inline */
export function scanForIntraMode(mode: i32): Scan {
  if (u32(mode - 6) <= 8) return Scan.Vertical;
  return u32(mode - 22) <= 8 ? Scan.Horizontal : Scan.Diagonal;
}
