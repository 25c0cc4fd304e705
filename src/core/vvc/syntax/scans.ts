// The up-right diagonal scan (6.5.3), inside the subblocks of a transform block and from one subblock to the next.
//
// A place is x | y << 8 | (x + y) << 16, so that a subblock's place and an entry of its scan add up.

// biome-ignore format: one scan in two lines
const SCANS = memory.data<u32>([
  // 1x16
  0x00000, 0x10100, 0x20200, 0x30300, 0x40400, 0x50500, 0x60600, 0x70700,
  0x80800, 0x90900, 0xa0a00, 0xb0b00, 0xc0c00, 0xd0d00, 0xe0e00, 0xf0f00,
  // 2x8
  0x00000, 0x10100, 0x10001, 0x20200, 0x20101, 0x30300, 0x30201, 0x40400,
  0x40301, 0x50500, 0x50401, 0x60600, 0x60501, 0x70700, 0x70601, 0x80701,
  // 4x4
  0x00000, 0x10100, 0x10001, 0x20200, 0x20101, 0x20002, 0x30300, 0x30201,
  0x30102, 0x30003, 0x40301, 0x40202, 0x40103, 0x50302, 0x50203, 0x60303,
  // 8x2
  0x00000, 0x10100, 0x10001, 0x20101, 0x20002, 0x30102, 0x30003, 0x40103,
  0x40004, 0x50104, 0x50005, 0x60105, 0x60006, 0x70106, 0x70007, 0x80107,
  // 16x1
  0x00000, 0x10001, 0x20002, 0x30003, 0x40004, 0x50005, 0x60006, 0x70007,
  0x80008, 0x90009, 0xa000a, 0xb000b, 0xc000c, 0xd000d, 0xe000e, 0xf000f,
  // 2x2
  0x00000, 0x10100, 0x10001, 0x20101, 0, 0, 0, 0,
  0, 0, 0, 0, 0, 0, 0, 0,
]);

/** Four bits for each place of a 4x4 subblock, row by row: its index in the scan. */
const INDICES_4X4: u64 = 0xfda6eb73c8419520;

/** @inline */
export function placeOf(x: i32, y: i32): i32 {
  return x | (y << 8) | ((x + y) << 16);
}

/** log2SbW. Swap the arguments for log2SbH. */
export function subblockLog2Width(log2Width: i32, log2Height: i32): i32 {
  if (log2Width + log2Height <= 3) return 1;
  return log2Height < 2 ? 4 - log2Height : min(log2Width, 2);
}

/** The address of a subblock's places, in scan order, a word each. */
export function subblockScan(log2Width: i32, log2Height: i32): usize {
  return SCANS + ((log2Width + log2Height === 2 ? 5 : log2Width) << 6);
}

/** The index in `scan` of a place that it holds. */
export function scanIndex(scan: usize, x: i32, y: i32): i32 {
  if (scan === SCANS + 128) return i32(INDICES_4X4 >> u64(16 * y + 4 * x)) & 15;
  let index = 0;
  while (load<i32>(scan + 4 * index) !== placeOf(x, y)) index++;
  return index;
}

// Subblocks are numbered x + 8 * y, in a grid whose last column and row are given.

/** @inline */
export function previousSubblock(subblock: i32, lastColumn: i32, lastRow: i32): i32 {
  if (subblock & 7 && subblock >> 3 < lastRow) return subblock + 7;
  const diagonal = (subblock & 7) + (subblock >> 3) - 1;
  return 8 * diagonal - 7 * min(diagonal, lastColumn);
}

export function nextSubblock(subblock: i32, lastColumn: i32, lastRow: i32): i32 {
  if (subblock >> 3 && (subblock & 7) < lastColumn) return subblock - 7;
  const diagonal = (subblock & 7) + (subblock >> 3) + 1;
  return diagonal + 7 * min(diagonal, lastRow);
}
