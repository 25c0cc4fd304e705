// SAO's edge offsets leave a sample alone when a neighbour lies beyond a border that is closed to filtering.
import { copyBytes, copyColumn } from "./block";
import { Side } from "./sides";

/**
 * Puts such samples back from `copy`, after `saoEdge` has run over the whole rectangle. `closed` is a mask of Sides.
 * The two corners on a diagonal class's axis depend on the regions at those corners alone.
 */
export function restoreRim<Sample>(
  to: usize,
  stride: usize,
  copy: usize,
  copyStride: usize,
  width: i32,
  height: i32,
  edgeClass: i32,
  closed: i32,
): void {
  const right = usize(width - 1) << alignof<Sample>();
  const lastRow = to + usize(height - 1) * stride;
  const lastCopied = copy + usize(height - 1) * copyStride;
  const upper = edgeClass === 2 ? 0 : right;
  const lower = right - upper;
  const upperCorner = load<Sample>((closed & (edgeClass === 2 ? Side.AboveLeft : Side.AboveRight) ? copy : to) + upper);
  const lowerCorner = load<Sample>(
    (closed & (edgeClass === 2 ? Side.BelowRight : Side.BelowLeft) ? lastCopied : lastRow) + lower,
  );
  if (edgeClass !== 1) {
    if (closed & Side.Left) copyColumn<Sample>(to, stride, copy, copyStride, height);
    if (closed & Side.Right) copyColumn<Sample>(to + right, stride, copy + right, copyStride, height);
  }
  if (edgeClass !== 0) {
    if (closed & Side.Above) copyBytes(to, copy, right + sizeof<Sample>());
    if (closed & Side.Below) copyBytes(lastRow, lastCopied, right + sizeof<Sample>());
  }
  if (edgeClass < 2) return;
  store<Sample>(to + upper, upperCorner);
  store<Sample>(lastRow + lower, lowerCorner);
}
