// The line that splits a GPM unit, from merge_gpm_partition_idx (Tables 36 and 37, 8.5.7.2).
//
// The signed distance of the sample (x, y) from it is
// `(2 * (x + offsetX) + 1) * slopeX + (2 * (y + offsetY) + 1) * slopeY`.

/** angleIdx and distanceIdx, by merge_gpm_partition_idx. */
// biome-ignore format: a table
const ANGLES: usize = memory.data<u8>([
  0, 0, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5,
  5, 5, 8, 8, 11, 11, 11, 11, 12, 12, 12, 12, 13, 13, 13, 13,
  14, 14, 14, 14, 16, 16, 18, 18, 18, 19, 19, 19, 20, 20, 20, 21,
  21, 21, 24, 24, 27, 27, 27, 28, 28, 28, 29, 29, 29, 30, 30, 30,
]);
// biome-ignore format: a table
const DISTANCES: usize = memory.data<u8>([
  1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1,
  2, 3, 1, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3,
  0, 1, 2, 3, 1, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1,
  2, 3, 1, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3, 1, 2, 3,
]);

/** disLut */
// biome-ignore format: a table
const SLOPES: usize = memory.data<i8>([
  8, 8, 8, 8, 4, 4, 2, 1, 0, -1, -2, -4, -4, -8, -8, -8, -8, -8, -8, -8, -4, -4, -2, -1, 0, 1, 2, 4, 4, 8, 8, 8,
]);

export function gpmAngle(partition: i32): i32 {
  return load<u8>(ANGLES + usize(partition));
}

export function gpmSlopeX(angle: i32): i32 {
  return load<i8>(SLOPES + usize(angle));
}

export function gpmSlopeY(angle: i32): i32 {
  return gpmSlopeX((angle + 8) & 31);
}

/** Whether the line leaves the centre sideways, rather than up or down. */
function isShiftedAcross(partition: i32, width: i32, height: i32): bool {
  const angle = gpmAngle(partition) & 15;
  return angle === 0 || (angle !== 8 && height < width);
}

function shiftOf(partition: i32, size: i32): i32 {
  const distance = (i32(load<u8>(DISTANCES + usize(partition))) * size) >> 3;
  return gpmAngle(partition) < 16 ? distance : -distance;
}

export function gpmOffsetX(partition: i32, width: i32, height: i32): i32 {
  return (isShiftedAcross(partition, width, height) ? shiftOf(partition, width) : 0) - (width >> 1);
}

export function gpmOffsetY(partition: i32, width: i32, height: i32): i32 {
  return (isShiftedAcross(partition, width, height) ? 0 : shiftOf(partition, height)) - (height >> 1);
}
