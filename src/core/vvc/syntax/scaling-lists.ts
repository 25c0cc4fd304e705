// A scaling list APS (7.3.2.20), as the matrices that it stands for (7.4.3.20).

export const SCALING_APS_COUNT = 8;
export const MATRIX_COUNT = 28;
export const FIRST_MATRIX_WITH_DC = 14;

const DC_VALUES: usize = (offsetof<ScalingLists>() + 15) & ~15;
const MATRICES: usize = (DC_VALUES + MATRIX_COUNT + 15) & ~15;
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

  setDc(id: i32, dc: i32): void {
    store<u8>(changetype<usize>(this) + id, dc, DC_VALUES);
  }
}
