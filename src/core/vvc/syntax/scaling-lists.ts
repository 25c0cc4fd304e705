// H.266 7.3.2.20 and 7.4.3.20: a scaling list APS, as the matrices that it stands for.

import { readFlag, readSe, readUe } from "../../base/bit-reader";
import { hasFailed } from "../../base/errors";

export const SCALING_APS_COUNT = 8;
const MATRIX_COUNT = 28;
const FIRST_WITH_DC = 14;

const DC_VALUES: usize = 16;
const MATRICES: usize = DC_VALUES + 32;
export const SCALING_LISTS_BYTES: usize = MATRICES + 64 * MATRIX_COUNT;

@unmanaged
export class ScalingLists {
  present: bool;

  /** The address of ScalingMatrixRec[id]: bytes in raster order, with 2, 4 or 8 to a row. */
  matrix(id: i32): usize {
    return changetype<usize>(this) + MATRICES + 64 * id;
  }

  /** ScalingMatrixDcRec[id - 14], or the first entry of a matrix that has none. */
  dc(id: i32): i32 {
    return load<u8>(changetype<usize>(this) + id, DC_VALUES);
  }

  parse(hasChroma: bool): void {
    for (let id = 0; id < MATRIX_COUNT; id++) this.parseMatrix(id, hasChroma || id % 3 === 2 || id === 27);
    this.present = !hasFailed();
  }

  private parseMatrix(id: i32, isCoded: bool): void {
    const side = id < 2 ? 2 : id < 8 ? 4 : 8;
    const firstOfSize = id < 2 ? 0 : id < 8 ? 2 : 8;
    const copied = !isCoded || readFlag();
    const predicted = copied || readFlag();
    const hasDistance = isCoded && predicted && id > firstOfSize;
    const distance = hasDistance ? readUe(id - firstOfSize, ascii("scaling_list_pred_id_delta")) : 0;
    const flat = predicted ? 16 : 8;
    const matrix = this.matrix(id);
    if (distance) memory.copy(matrix, this.matrix(id - distance), 64);
    else memory.fill(matrix, u8(flat), 64);

    const dcChange = !copied && id >= FIRST_WITH_DC ? readSe(-254, 254, ascii("scaling_list_dc_coef")) : 0;
    if (!copied) addCodedChanges(matrix, side, dcChange, id > 25);
    const dc = id < FIRST_WITH_DC ? i32(load<u8>(matrix)) : (distance ? this.dc(id - distance) : flat) + dcChange;
    store<u8>(changetype<usize>(this) + id, dc, DC_VALUES);
  }
}

/** Walks the up-right diagonals. The largest blocks have no coefficients in their last quarter, so none are coded. */
function addCodedChanges(matrix: usize, side: i32, change: i32, skipsLastQuarter: bool): void {
  for (let diagonal = 0; diagonal < 2 * side - 1; diagonal++) {
    for (let y = min(diagonal, side - 1), x = diagonal - y; y >= 0 && x < side; y--, x++) {
      if (!skipsLastQuarter || min(x, y) < 4) change += readSe(-128, 127, ascii("scaling_list_delta_coef"));
      const entry = matrix + y * side + x;
      store<u8>(entry, i32(load<u8>(entry)) + change);
    }
  }
}
