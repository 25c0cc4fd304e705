/** A bit for each of the eight regions round a rectangle, in raster order. */
export const enum Side {
  AboveLeft = 1 << 0,
  Above = 1 << 1,
  AboveRight = 1 << 2,
  Left = 1 << 3,
  Right = 1 << 5,
  BelowLeft = 1 << 6,
  Below = 1 << 7,
  BelowRight = 1 << 8,
}

/** `dx` and `dy` are -1, 0 or 1. */
/** @inline */
export function sideToward(dx: i32, dy: i32): Side {
  return 1 << (3 * dy + dx + 4);
}
