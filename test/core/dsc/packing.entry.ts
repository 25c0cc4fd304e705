import { Packing } from "../../../src/core/abi/dsc";
import { packRow } from "../../../src/core/dsc/packing/pack";
import { containerHeight, containerWidth } from "../../../src/core/dsc/packing/packing";
import { unpackRow } from "../../../src/core/dsc/packing/unpack";
import { Rows } from "../../../src/core/dsc/rows";

export * from "../../../src/core/dsc/packing/samples";

const ALL_ROWS: i32 = 128;
const ROWS_BYTES: i32 = 256 << 10;

function rowsAt(area: usize, index: i32): Rows {
  return changetype<Rows>(area + index * ROWS_BYTES);
}

/** Sets up three whole pictures: the source, the container and the result. */
export function setUp(area: usize, packing: Packing, width: i32, height: i32, depth: i32): void {
  const wide = containerWidth(packing, width);
  rowsAt(area, 0).setUp(area + 64, width, height, 1, depth, ALL_ROWS);
  rowsAt(area, 1).setUp(area + ROWS_BYTES + 64, wide, containerHeight(packing, height), 3, depth, ALL_ROWS);
  rowsAt(area, 2).setUp(area + 2 * ROWS_BYTES + 64, width, height, 1, depth, ALL_ROWS);
}

export function row(area: usize, index: i32, plane: i32, y: i32): usize {
  return rowsAt(area, index).row(plane, y);
}

export function packAndUnpack(area: usize, packing: Packing): void {
  for (let y = 0; y < rowsAt(area, 0).height; y++) rowsAt(area, 0).padLine(y);
  for (let y = 0; y < rowsAt(area, 1).height; y++) {
    packRow(packing, rowsAt(area, 0), rowsAt(area, 1), y);
    unpackRow(packing, rowsAt(area, 2), rowsAt(area, 1), y);
  }
}
