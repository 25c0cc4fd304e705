// The DCT-II of both standards, unfolded from its distinct values.

/** 64 sqrt(2) cos(n pi / 128) as the standards round it, with the DC value first. */
// biome-ignore format: a table
const COSINES = memory.data<u8>([
  64, 91, 90, 90, 90, 90, 90, 90, 89, 88, 88, 87, 87, 86, 85, 84, 83, 83, 82, 81, 80, 79, 78, 77, 75, 73, 73, 71, 70, 69, 67, 65,
  64, 62, 61, 59, 57, 56, 54, 52, 50, 48, 46, 44, 43, 41, 38, 37, 36, 33, 31, 28, 25, 24, 22, 20, 18, 15, 13, 11,  9,  7,  4,  2,
  0,
]);

/** The basis function `frequency` of the transform of `size` points, at `position`. */
export function cosineEntry(size: i32, frequency: i32, position: i32): i32 {
  const angle = (frequency * (2 * position + 1) * (64 / size)) & 255;
  const folded = angle > 128 ? 256 - angle : angle;
  return folded > 64 ? -i32(load<u8>(COSINES + usize(128 - folded))) : i32(load<u8>(COSINES + usize(folded)));
}
