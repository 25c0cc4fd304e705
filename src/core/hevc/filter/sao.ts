// Sample adaptive offset (8.7.3), in place in the picture. It trails deblocking by one CTU across and eight rows up,
// where every neighbour is final. Such a window has two parts: the last rows of one CTU, and most of the CTU under it.
import { copyBlock, copyBytes, copyColumn } from "../../base/kernels/block";
import { saoBand, saoEdge } from "../../base/kernels/sao";
import { restoreRim } from "../../base/kernels/sao-rim";
import { Side } from "../../base/kernels/sides";
import { SaoType } from "../../base/sao";
import { BLOCK_COPY_STRIDE, Context } from "../syntax/context";
import { LeftColumn } from "../syntax/line-buffers";
import { Closed, CtuRecord, SaoCtu, SaoNeighbour } from "../syntax/record";

const LAG: i32 = 8;
const ALL_CLOSED: i32 = Closed.Left | Closed.Above | Closed.Diagonal | Closed.AntiDiagonal;

/** The Sides of a part that a border shuts off, if it is among the `closed` ones. */
/** @inline */
function shutIf(closed: i32, border: Closed, sides: i32): i32 {
  return (closed & border) !== 0 ? sides : 0;
}

/** Puts back the lossless and PCM cells among `cells`, whose first row is the part's. */
function restoreUnfiltered<Sample>(ctx: Context, cIdx: i32, to: usize, copy: usize, height: i32, cells: u64): void {
  const stride = usize(ctx.picture.stride(cIdx));
  const cellBytes = usize(8 >> ctx.sps.shiftX(cIdx)) << alignof<Sample>();
  const cellRows = 8 >> ctx.sps.shiftY(cIdx);
  for (; cells !== 0; cells &= cells - 1) {
    const x = usize(ctz(cells) & 7) * cellBytes;
    const y = usize(i32(ctz(cells) >> 3) * cellRows);
    if (y >= usize(height)) return;
    copyBlock(to + y * stride + x, stride, copy + y * BLOCK_COPY_STRIDE + x, BLOCK_COPY_STRIDE, cellBytes, cellRows);
  }
}

/** The CTB modification process (8.7.3.2), for the part of a window that lies in one CTU. */
function applyPart<Sample>(
  ctx: Context,
  cIdx: i32,
  sao: SaoCtu,
  to: usize,
  copy: usize,
  width: i32,
  height: i32,
  shut: i32,
  unfiltered: u64,
): void {
  const stride = usize(ctx.picture.stride(cIdx));
  const depth = ctx.sps.depth(cIdx);
  if (sao.type(cIdx) === SaoType.Band) {
    saoBand<Sample>(to, stride, to, stride, width, height, sao.offsets(cIdx), sao.variant(cIdx), depth);
  } else {
    saoEdge<Sample>(to, stride, copy, BLOCK_COPY_STRIDE, width, height, sao.offsets(cIdx), sao.variant(cIdx), depth);
    if (shut) restoreRim<Sample>(to, stride, copy, BLOCK_COPY_STRIDE, width, height, sao.variant(cIdx), shut);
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

/**
 * Keeps a window's last row and column, before SAO changes them, for the windows below and to the right. The one to the
 * right reads `rowsRead` samples of the column, or none, and passes its corner on.
 */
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
  const lastRow = window + usize(rows - 1) * stride;
  copyBytes(savedRow + step, lastRow, bytes + step);
  if (rowsRead > 0) copyColumn<Sample>(savedColumn, step, window + bytes - step, stride, rowsRead);
  else store<Sample>(savedColumn + usize(rows - 1) * step, load<Sample>(lastRow + bytes - step));
}

/** Each window's saved row has a sample more at either end. */
/** @inline */
function savedRowOf<Sample>(ctx: Context, ctu: CtuRecord, cIdx: i32, column: i32): usize {
  const lineColumn = TILE_LINES ? column - i32(ctu.areaColumn) : column;
  const rowSamples = (ctx.sps.ctuSize >> ctx.sps.shiftX(cIdx)) + 2;
  return ctx.lines.saoRow(cIdx) + (usize(lineColumn * rowSamples) << alignof<Sample>());
}

/** @inline */
function savedColumnOf(ctx: Context, ctu: CtuRecord, cIdx: i32): usize {
  return ctx.lines.leftColumn(ctu.row) + usize(LeftColumn.SAO_SAMPLES + cIdx * LeftColumn.SAO_PLANE_BYTES);
}

/** All that the windows to the left of a CTU need when SAO is off in them and beside them, above the last row. */
/** @noinline */
function passColumn<Sample>(ctx: Context, ctu: CtuRecord): void {
  const sps = ctx.sps;
  const planes = ctx.picture.planeCount;
  let cIdx = 0;
  do {
    const stride = usize(ctx.picture.stride(cIdx));
    const bytes = usize(sps.ctuSize >> sps.shiftX(cIdx)) << alignof<Sample>();
    const top = ctu.isFirstRow ? ctu.y : ctu.y - LAG;
    const window = ctx.picture.plane(cIdx) + usize(top >> sps.shiftY(cIdx)) * stride + usize(ctu.column - 1) * bytes;
    const rows = (ctu.y + ctu.height - LAG - top) >> sps.shiftY(cIdx);
    const savedRow = savedRowOf<Sample>(ctx, ctu, cIdx, ctu.column - 1);
    saveBorders<Sample>(window, stride, bytes, rows, 0, savedRow, savedColumnOf(ctx, ctu, cIdx));
  } while (++cIdx < planes);
}

function applyWindow<Sample>(
  ctx: Context,
  ctu: CtuRecord,
  cIdx: i32,
  column: i32,
  upper: SaoCtu,
  lower: SaoCtu,
  upperShut: i32,
  lowerShut: i32,
): void {
  const sps = ctx.sps;
  const shiftX = sps.shiftX(cIdx);
  const shiftY = sps.shiftY(cIdx);
  const x = (column << sps.log2CtbSize) >> shiftX;
  const width = min(sps.ctuSize >> shiftX, (sps.codedWidth >> shiftX) - x);
  const bytes = usize(width) << alignof<Sample>();
  const upperRows = ctu.isFirstRow ? 0 : LAG >> shiftY;
  const lowerRows = (ctu.isLastRow ? ctu.height : ctu.height - LAG) >> shiftY;
  const rows = upperRows + lowerRows;
  const rowsRead = rows + i32(!ctu.isLastRow);
  const stride = usize(ctx.picture.stride(cIdx));
  const window =
    ctx.picture.plane(cIdx) + usize((ctu.y >> shiftY) - upperRows) * stride + (usize(x) << alignof<Sample>());
  const copy = ctx.blockCopy + BLOCK_COPY_STRIDE + 16;
  const savedRow = savedRowOf<Sample>(ctx, ctu, cIdx, column);
  const savedColumn = savedColumnOf(ctx, ctu, cIdx);

  const copiesUpper = upperRows > 0 && readsCopy(upper, cIdx);
  const copiesLower = readsCopy(lower, cIdx);
  if (copiesUpper || copiesLower) {
    const first = copiesUpper ? 0 : max(upperRows - 1, 0);
    const end = copiesLower ? rowsRead : upperRows + 1;
    copyWindow<Sample>(copy, window, stride, bytes, first, end, savedRow, savedColumn);
  }
  if (ctx.lines.saoRows !== 0) {
    const isRead = readsCopy(ctu.sao(SaoNeighbour.Above), cIdx) || readsCopy(ctu.sao(SaoNeighbour.Current), cIdx);
    saveBorders<Sample>(window, stride, bytes, rows, isRead ? rowsRead : 0, savedRow, savedColumn);
  }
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
  ctx: Context,
  ctu: CtuRecord,
  column: i32,
  upper: SaoCtu,
  lower: SaoCtu,
  upperRight: i32,
  lowerRight: i32,
): void {
  const closed = i32(lower.closed);
  const upperShut =
    shutIf(i32(upper.closed), Closed.Left, Side.Left | Side.AboveLeft) |
    shutIf(upperRight, Closed.Left, Side.Right | Side.AboveRight) |
    shutIf(closed, Closed.Above, Side.Below) |
    shutIf(closed, Closed.AntiDiagonal, Side.BelowLeft) |
    shutIf(lowerRight, Closed.Diagonal, Side.BelowRight);
  const lowerShut =
    shutIf(closed, Closed.Left, Side.Left | Side.BelowLeft) |
    shutIf(lowerRight, Closed.Left, Side.Right | Side.BelowRight) |
    shutIf(closed, Closed.Above, Side.Above) |
    shutIf(closed, Closed.Diagonal, Side.AboveLeft) |
    shutIf(lowerRight, Closed.AntiDiagonal, Side.AboveRight) |
    (ctu.isLastRow ? Side.Below | Side.BelowLeft | Side.BelowRight : 0);
  for (let cIdx = 0; cIdx < ctx.picture.planeCount; cIdx++) {
    applyWindow<Sample>(ctx, ctu, cIdx, column, upper, lower, upperShut, lowerShut);
  }
}

/** Does the windows that deblocking this CTU has made final. */
export function applySao<Sample>(ctx: Context, ctu: CtuRecord): void {
  const above = ctu.sao(SaoNeighbour.Above);
  const current = ctu.sao(SaoNeighbour.Current);
  if (ctu.lineColumn > 0) {
    const aboveLeft = ctu.sao(SaoNeighbour.AboveLeft);
    const left = ctu.sao(SaoNeighbour.Left);
    const isOff = (aboveLeft.types | left.types | above.types | current.types) === 0;
    if (!isOff) applyColumn<Sample>(ctx, ctu, ctu.column - 1, aboveLeft, left, i32(above.closed), i32(current.closed));
    else if (!ctu.isLastRow && ctx.lines.saoRows !== 0) passColumn<Sample>(ctx, ctu);
  }
  if (ctu.isLastColumn) applyColumn<Sample>(ctx, ctu, ctu.column, above, current, ALL_CLOSED, ALL_CLOSED);
}
