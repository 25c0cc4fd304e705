// The line that splits a GPM unit, from merge_gpm_partition_idx (Tables 36 and 37, 8.5.7.2).
//
// The signed distance of the sample (x, y) from it is
// `(2 * (x + offsetX) + 1) * slopeX + (2 * (y + offsetY) + 1) * slopeY`.

/** angleIdx * 4 + distanceIdx. */
// biome-ignore format: a table
const PARTITIONS: usize = memory.data<u8>([
  1, 3, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 33, 35, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55,
  56, 57, 58, 59, 65, 67, 73, 74, 75, 77, 78, 79, 81, 82, 83, 85, 86, 87, 97, 99, 109, 110, 111, 113, 114, 115, 117, 118, 119, 121, 122, 123,
]);

/** disLut */
// biome-ignore format: a table
const SLOPES: usize = memory.data<i8>([
  8, 8, 8, 8, 4, 4, 2, 1, 0, -1, -2, -4, -4, -8, -8, -8, -8, -8, -8, -8, -4, -4, -2, -1, 0, 1, 2, 4, 4, 8, 8, 8,
]);

export function gpmAngle(partition: i32): i32 {
  return i32(load<u8>(PARTITIONS + usize(partition))) >> 2;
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
  const distance = ((i32(load<u8>(PARTITIONS + usize(partition))) & 3) * size) >> 3;
  return gpmAngle(partition) < 16 ? distance : -distance;
}

export function gpmOffsetX(partition: i32, width: i32, height: i32): i32 {
  return (isShiftedAcross(partition, width, height) ? shiftOf(partition, width) : 0) - (width >> 1);
}

export function gpmOffsetY(partition: i32, width: i32, height: i32): i32 {
  return (isShiftedAcross(partition, width, height) ? 0 : shiftOf(partition, height)) - (height >> 1);
}
