// Reads scaling_list_data() (7.3.2.20).
import { readFlag, readSe, readUe } from "../../../base/bit-reader";
import { hasFailed } from "../../../base/errors";
import { FIRST_MATRIX_WITH_DC, MATRIX_COUNT, ScalingLists } from "../../syntax/scaling-lists";

/** Walks the up-right diagonals. The largest blocks have no coefficients in their last quarter, so none are coded. */
function readChanges(matrix: usize, side: i32, change: i32, skipsLastQuarter: bool): void {
  for (let diagonal = 0; diagonal < 2 * side - 1; diagonal++) {
    for (let y = min(diagonal, side - 1), x = diagonal - y; y >= 0 && x < side; y--, x++) {
      if (!skipsLastQuarter || min(x, y) < 4) change += readSe(-128, 127, ascii("scaling_list_delta_coef"));
      const entry = matrix + y * side + x;
      store<u8>(entry, i32(load<u8>(entry)) + change);
    }
  }
}

function readList(lists: ScalingLists, id: i32, isCoded: bool): void {
  const side = id < 2 ? 2 : id < 8 ? 4 : 8;
  const firstOfSize = id < 2 ? 0 : id < 8 ? 2 : 8;
  const isCopied = !isCoded || readFlag();
  const isPredicted = isCopied || readFlag();
  const hasDistance = isCoded && isPredicted && id > firstOfSize;
  const distance = hasDistance ? readUe(id - firstOfSize, ascii("scaling_list_pred_id_delta")) : 0;
  const flat = isPredicted ? 16 : 8;
  const matrix = lists.matrix(id);
  if (distance) memory.copy(matrix, lists.matrix(id - distance), 64);
  else memory.fill(matrix, u8(flat), 64);

  const hasDc = id >= FIRST_MATRIX_WITH_DC;
  const dcChange = !isCopied && hasDc ? readSe(-254, 254, ascii("scaling_list_dc_coef")) : 0;
  if (!isCopied) readChanges(matrix, side, dcChange, id > 25);
  lists.setDc(id, hasDc ? (distance ? lists.dc(id - distance) : flat) + dcChange : i32(load<u8>(matrix)));
}

export function readScalingLists(lists: ScalingLists, hasChroma: bool): void {
  for (let id = 0; id < MATRIX_COUNT; id++) readList(lists, id, hasChroma || id % 3 === 2 || id === 27);
  lists.present = !hasFailed();
}
