// Scaling lists (7.3.4, 7.4.5). Each is kept as its 4x4 or 8x8 values by rows, and the value of its first coefficient.

export const SCALING_LIST_BYTES: i32 = 65;
export const SCALING_DC: usize = 64;
export const SCALING_LISTS_BYTES: i32 = 4 * 6 * SCALING_LIST_BYTES;

/** @inline */
export function scalingList(lists: usize, sizeId: i32, matrixId: i32): usize {
  return lists + usize((sizeId * 6 + matrixId) * SCALING_LIST_BYTES);
}

/** m[x][y] of a block of `1 << log2Size`. `position` is `y * 32 + x`. */
/** @inline */
export function scalingFactor(list: usize, log2Size: i32, position: i32): i32 {
  // The position as if the block were 32x32, where each value serves 4x4 coefficients.
  const stretched = position * (32 >> max(log2Size, 3));
  return i32(
    load<u8>(list + select<usize>(SCALING_DC, ((stretched >> 4) & 56) | ((stretched >> 2) & 7), position === 0)),
  );
}
