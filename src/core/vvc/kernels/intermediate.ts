// The intermediate blocks that hold VVC's inter predictions before weighting.
import { INTERMEDIATE_STRIDE } from "../../base/kernels/prediction";

/** Larger blocks are predicted in tiles of this size. */
export const TILE_SIZE: i32 = 64;
/** A block starts this far into its buffer, which leaves room for the ring that optical flow reads. */
export const INTERMEDIATE_ORIGIN: usize = INTERMEDIATE_STRIDE + 16;
export const INTERMEDIATE_BYTES: usize = INTERMEDIATE_STRIDE * usize(TILE_SIZE + 2);

/**
 * Inter kernels take one-byte samples for 8 bits deep and two-byte samples for 10, because engines compile a shift
 * by a variable to several instructions. Nine-bit references reach them doubled.
 */
/** @inline */
export function depthOf<Sample>(): i32 {
  return sizeof<Sample>() === 1 ? 8 : 10;
}
