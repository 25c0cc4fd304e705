// Reads scaling_list_data() (7.3.4).

import { checkRange, readFlag, readSe, readUe } from "../../../base/bit-reader";
import { SCALING_DC, SCALING_LIST_BYTES, scalingList } from "../../syntax/scaling-lists";
import { DIAGONAL_8X8, SCANS_4X4 } from "../../syntax/scans";

/** Table 7-6, in scan order. */
const DEFAULT_INTRA = memory.data<u8>([
  16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 16, 17, 16, 17, 18, 17, 18, 18, 17, 18, 21, 19, 20, 21, 20, 19, 21, 24,
  22, 22, 24, 24, 22, 22, 24, 25, 25, 27, 30, 27, 25, 25, 29, 31, 35, 35, 31, 29, 36, 41, 44, 41, 36, 47, 54, 54, 47,
  65, 70, 65, 88, 88, 115,
]);
const DEFAULT_INTER = memory.data<u8>([
  16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 17, 17, 17, 17, 18, 18, 18, 18, 18, 18, 20, 20, 20, 20, 20, 20, 20, 24,
  24, 24, 24, 24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 28, 28, 28, 28, 28, 28, 33, 33, 33, 33, 33, 41, 41, 41, 41,
  54, 54, 54, 71, 71, 91,
]);

function setFactor(list: usize, sizeId: i32, index: i32, value: i32): void {
  const position = i32(load<u8>((sizeId === 0 ? SCANS_4X4 : DIAGONAL_8X8) + usize(index)));
  store<u8>(list + usize(position), value);
}

function setDefaultList(list: usize, sizeId: i32, matrixId: i32): void {
  memory.fill(list, 16, SCALING_LIST_BYTES);
  for (let index = 0; sizeId > 0 && index < 64; index++) {
    setFactor(list, sizeId, index, i32(load<u8>((matrixId < 3 ? DEFAULT_INTRA : DEFAULT_INTER) + usize(index))));
  }
}

export function setDefaultScalingLists(lists: usize): void {
  for (let index = 0; index < 24; index++) setDefaultList(scalingList(lists, 0, index), index / 6, index % 6);
}

function readList(list: usize, sizeId: i32): void {
  let value = 8;
  if (sizeId > 1) value += readSe(-7, 247, ascii("scaling_list_dc_coef_minus8"));
  store<u8>(list, value, SCALING_DC);
  for (let index = 0; index < (sizeId === 0 ? 16 : 64); index++) {
    value = (value + readSe(-128, 127, ascii("scaling_list_delta_coef"))) & 255;
    setFactor(list, sizeId, index, checkRange(value, 1, 255, ascii("a scaling factor")));
  }
  if (sizeId <= 1) store<u8>(list, load<u8>(list), SCALING_DC);
}

/** scaling_list_data() (7.3.4) */
export function readScalingLists(lists: usize): void {
  for (let sizeId = 0; sizeId < 4; sizeId++) {
    const step = sizeId === 3 ? 3 : 1;
    for (let matrixId = 0; matrixId < 6; matrixId++) {
      const list = scalingList(lists, sizeId, matrixId);
      if (matrixId % step !== 0) {
        // The 32x32 chroma blocks of 4:4:4 have no lists of their own.
        memory.copy(list, scalingList(lists, 2, matrixId), SCALING_LIST_BYTES);
      } else if (readFlag()) {
        readList(list, sizeId);
      } else {
        const delta = readUe(matrixId / step, ascii("scaling_list_pred_matrix_id_delta"));
        if (delta === 0) setDefaultList(list, sizeId, matrixId);
        else memory.copy(list, scalingList(lists, sizeId, matrixId - delta * step), SCALING_LIST_BYTES);
      }
    }
  }
}
