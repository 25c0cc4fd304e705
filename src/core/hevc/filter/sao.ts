// Sample adaptive offset (8.7.3), in place in the picture. It trails deblocking by one CTU across and eight rows up,
// where every neighbour is final. Such a window has two parts: the last rows of one CTU, and most of the CTU under it.
import { copyBlock, copyBytes, copyColumn } from "../../base/kernels/block";
import { saoBand, saoEdge } from "../../base/kernels/sao";
import { SaoType } from "../../base/sao";
import { chromaShiftX, chromaShiftY } from "../../base/sequence";
import { BLOCK_COPY_STRIDE, CtuContext } from "../context";
import { LeftColumn } from "../line-buffers";
import { Closed, CtuRecord, SaoCtu, SaoNeighbour } from "../record";

const LAG: i32 = 8;
const ALL_CLOSED: i32 = Closed.Left | Closed.Above | Closed.Diagonal | Closed.AntiDiagonal;

/** The sides and corners of a part beyond which SAO must not look. */
const enum Shut {
  None = 0,
  Left = 1,
  Right = 2,
  Top = 4,
  Bottom = 8,
  TopLeft = 16,
  TopRight = 32,
  BottomLeft = 64,
  BottomRight = 128,
}

/** @inline */
function shutIf(closed: i32, border: Closed, sides: Shut): Shut {
  return (closed & border) !== 0 ? sides : Shut.None;
}

/** Puts back the samples whose neighbours are shut off. A diagonal class's two corners depend on the corners alone. */
function restoreShut<Sample>(
  to: usize,
  stride: usize,
  copy: usize,
  width: i32,
  height: i32,
  edgeClass: i32,
  shut: Shut,
): void {
  const right = usize(width - 1) << alignof<Sample>();
  const bottom = usize(height - 1);
  const upper = edgeClass === 2 ? 0 : right;
  const lower = right - upper;
  const upperShut = (shut & (edgeClass === 2 ? Shut.TopLeft : Shut.TopRight)) !== 0;
  const lowerShut = (shut & (edgeClass === 2 ? Shut.BottomRight : Shut.BottomLeft)) !== 0;
  const upperCorner = load<Sample>((upperShut ? copy : to) + upper);
  const lowerCorner = load<Sample>((lowerShut ? copy + bottom * BLOCK_COPY_STRIDE : to + bottom * stride) + lower);
  if (edgeClass !== 1) {
    if ((shut & Shut.Left) !== 0) copyColumn<Sample>(to, stride, copy, BLOCK_COPY_STRIDE, height);
    if ((shut & Shut.Right) !== 0) copyColumn<Sample>(to + right, stride, copy + right, BLOCK_COPY_STRIDE, height);
  }
  if (edgeClass !== 0) {
    if ((shut & Shut.Top) !== 0) copyBytes(to, copy, right + sizeof<Sample>());
    if ((shut & Shut.Bottom) !== 0)
      copyBytes(to + bottom * stride, copy + bottom * BLOCK_COPY_STRIDE, right + sizeof<Sample>());
  }
  if (edgeClass < 2) return;
  store<Sample>(to + upper, upperCorner);
  store<Sample>(to + bottom * stride + lower, lowerCorner);
}

/** Puts back the lossless and PCM cells among `cells`, whose first row is the part's. */
function restoreUnfiltered<Sample>(ctx: CtuContext, cIdx: i32, to: usize, copy: usize, height: i32, cells: u64): void {
  const stride = usize(ctx.picture.stride(cIdx));
  const cellBytes = usize(cIdx === 0 ? 8 : 8 >> chromaShiftX(ctx.sps.chromaArrayType)) << alignof<Sample>();
  const cellRows = cIdx === 0 ? 8 : 8 >> chromaShiftY(ctx.sps.chromaArrayType);
  for (; cells !== 0; cells &= cells - 1) {
    const x = usize(ctz(cells) & 7) * cellBytes;
    const y = usize(i32(ctz(cells) >> 3) * cellRows);
    if (y >= usize(height)) return;
    copyBlock(to + y * stride + x, stride, copy + y * BLOCK_COPY_STRIDE + x, BLOCK_COPY_STRIDE, cellBytes, cellRows);
  }
}

function applyPart<Sample>(
  ctx: CtuContext,
  cIdx: i32,
  sao: SaoCtu,
  to: usize,
  copy: usize,
  width: i32,
  height: i32,
  shut: Shut,
  unfiltered: u64,
): void {
  const stride = usize(ctx.picture.stride(cIdx));
  const depth = ctx.sps.depth(cIdx);
  if (sao.type(cIdx) === SaoType.Band) {
    saoBand<Sample>(to, stride, to, stride, width, height, sao.offsets(cIdx), sao.variant(cIdx), depth);
  } else {
    saoEdge<Sample>(to, stride, copy, BLOCK_COPY_STRIDE, width, height, sao.offsets(cIdx), sao.variant(cIdx), depth);
    if (shut !== Shut.None) restoreShut<Sample>(to, stride, copy, width, height, sao.variant(cIdx), shut);
  }
  if (unfiltered !== 0) restoreUnfiltered<Sample>(ctx, cIdx, to, copy, height, unfiltered);
}

/** @inline */
function readsCopy(sao: SaoCtu, cIdx: i32): bool {
  return sao.type(cIdx) === SaoType.Edge || (sao.type(cIdx) === SaoType.Band && sao.unfiltered !== 0);
}

/** Copies a window's rows from `first` to before `end`, ringed with samples as they were before SAO. */
/** @inline */
function copyWindow<Sample>(
  copy: usize,
  window: usize,
  stride: usize,
  bytes: usize,
  first: i32,
  end: i32,
  savedRow: usize,
  savedColumn: usize,
): void {
  const step = sizeof<Sample>();
  const top = copy + usize(first) * BLOCK_COPY_STRIDE;
  copyBlock(top, BLOCK_COPY_STRIDE, window + usize(first) * stride, stride, bytes + step, end - first);
  copyColumn<Sample>(top - step, BLOCK_COPY_STRIDE, savedColumn + usize(first) * step, step, end - first);
  copyBytes(copy - BLOCK_COPY_STRIDE - step, savedRow, bytes + 2 * step);
}

/** Keeps a window's last row and column, before SAO changes them, for the windows below and to the right. */
/** @inline */
function saveBorders<Sample>(
  window: usize,
  stride: usize,
  bytes: usize,
  rows: i32,
  rowsRead: i32,
  savedRow: usize,
  savedColumn: usize,
): void {
  const step = sizeof<Sample>();
  store<Sample>(savedRow, load<Sample>(savedColumn + usize(rows - 1) * step));
  copyBytes(savedRow + step, window + usize(rows - 1) * stride, bytes + step);
  copyColumn<Sample>(savedColumn, step, window + bytes - step, stride, rowsRead);
}

function applyWindow<Sample>(
  ctx: CtuContext,
  record: CtuRecord,
  cIdx: i32,
  column: i32,
  upper: SaoCtu,
  lower: SaoCtu,
  upperShut: Shut,
  lowerShut: Shut,
): void {
  const sps = ctx.sps;
  const shiftX = cIdx === 0 ? 0 : chromaShiftX(sps.chromaArrayType);
  const shiftY = cIdx === 0 ? 0 : chromaShiftY(sps.chromaArrayType);
  const x = (column << sps.log2CtbSize) >> shiftX;
  const width = min(sps.ctuSize >> shiftX, (sps.codedWidth >> shiftX) - x);
  const bytes = usize(width) << alignof<Sample>();
  const upperRows = record.row === 0 ? 0 : LAG >> shiftY;
  const lowerRows = (record.isLastRow ? record.height : record.height - LAG) >> shiftY;
  const rows = upperRows + lowerRows;
  const rowsRead = rows + i32(!record.isLastRow);
  const stride = usize(ctx.picture.stride(cIdx));
  const window =
    ctx.picture.plane(cIdx) + usize((record.y0 >> shiftY) - upperRows) * stride + (usize(x) << alignof<Sample>());
  const copy = ctx.blockCopy + BLOCK_COPY_STRIDE + 16;
  const savedRow = ctx.lines.saoRow(cIdx) + (usize(x + 2 * column) << alignof<Sample>());
  const savedColumn = ctx.lines.leftColumn(record.row) + usize(LeftColumn.SaoSamples + cIdx * LeftColumn.SaoPlaneBytes);

  const copiesUpper = upperRows > 0 && readsCopy(upper, cIdx);
  const copiesLower = readsCopy(lower, cIdx);
  if (copiesUpper || copiesLower) {
    const first = copiesUpper ? 0 : max(upperRows - 1, 0);
    const end = copiesLower ? rowsRead : upperRows + 1;
    copyWindow<Sample>(copy, window, stride, bytes, first, end, savedRow, savedColumn);
  }
  if (ctx.lines.saoRows !== 0) saveBorders<Sample>(window, stride, bytes, rows, rowsRead, savedRow, savedColumn);
  if (upperRows > 0 && upper.type(cIdx) !== SaoType.Off) {
    const unfiltered = upper.unfiltered >> u64(sps.ctuSize - 8);
    applyPart<Sample>(ctx, cIdx, upper, window, copy, width, upperRows, upperShut, unfiltered);
  }
  if (lower.type(cIdx) !== SaoType.Off) {
    const to = window + usize(upperRows) * stride;
    const from = copy + usize(upperRows) * BLOCK_COPY_STRIDE;
    applyPart<Sample>(ctx, cIdx, lower, to, from, width, lowerRows, lowerShut, lower.unfiltered);
  }
}

/** `upperRight` and `lowerRight` are the closed borders of the CTUs to the right of `upper` and `lower`. */
function applyColumn<Sample>(
  ctx: CtuContext,
  record: CtuRecord,
  column: i32,
  upper: SaoCtu,
  lower: SaoCtu,
  upperRight: i32,
  lowerRight: i32,
): void {
  const closed = i32(lower.closed);
  const upperShut =
    shutIf(i32(upper.closed), Closed.Left, Shut.Left | Shut.TopLeft) |
    shutIf(upperRight, Closed.Left, Shut.Right | Shut.TopRight) |
    shutIf(closed, Closed.Above, Shut.Bottom) |
    shutIf(closed, Closed.AntiDiagonal, Shut.BottomLeft) |
    shutIf(lowerRight, Closed.Diagonal, Shut.BottomRight);
  const lowerShut =
    shutIf(closed, Closed.Left, Shut.Left | Shut.BottomLeft) |
    shutIf(lowerRight, Closed.Left, Shut.Right | Shut.BottomRight) |
    shutIf(closed, Closed.Above, Shut.Top) |
    shutIf(closed, Closed.Diagonal, Shut.TopLeft) |
    shutIf(lowerRight, Closed.AntiDiagonal, Shut.TopRight) |
    (record.isLastRow ? Shut.Bottom | Shut.BottomLeft | Shut.BottomRight : 0);
  for (let cIdx = 0; cIdx < ctx.picture.planeCount; cIdx++) {
    applyWindow<Sample>(ctx, record, cIdx, column, upper, lower, upperShut, lowerShut);
  }
}

/** Does the windows that deblocking this CTU has made final. */
export function applySao<Sample>(ctx: CtuContext, record: CtuRecord): void {
  const above = record.sao(SaoNeighbour.Above);
  const current = record.sao(SaoNeighbour.Current);
  if (record.column > 0) {
    const aboveLeft = record.sao(SaoNeighbour.AboveLeft);
    const left = record.sao(SaoNeighbour.Left);
    applyColumn<Sample>(ctx, record, record.column - 1, aboveLeft, left, i32(above.closed), i32(current.closed));
  }
  if (record.isLastColumn) applyColumn<Sample>(ctx, record, record.column, above, current, ALL_CLOSED, ALL_CLOSED);
}
