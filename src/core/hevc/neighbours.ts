// Brings a CTU's neighbours in from the line buffers, keeps its blocks as they are coded, and passes them on.
import { copyBytes } from "../base/kernels/block";
import { lowBits } from "../base/math";
import { Available, CtuContext, MOTION_ROW_BYTES } from "./context";
import { LeftColumn } from "./line-buffers";
import { copyMotion, MOTION_BYTES, Motion } from "./predict/motion";
import {
  BLOCK_DEPTH_SHIFT,
  BLOCK_ROW_BYTES,
  BlockFlags,
  blockDepth,
  blockQp,
  Closed,
  CtuRecord,
  FilterOffset,
  LAGGED_SEGMENTS,
  packFilterOffset,
  SAO_CTU_BYTES,
  SaoCtu,
  SaoNeighbour,
} from "./record";

/** `order` is the CTU's place in decoding order. Within a tile, the slice's first CTU tells what else is in it. */
function findAvailable(ctx: CtuContext, column: i32, row: i32, order: i32): Available {
  const tile = ctx.tile;
  const inSlice = order - ctx.slice.firstCtu;
  const tileWidth = tile.right - tile.left;
  let available = column > tile.left && inSlice >= 1 ? Available.Left : 0;
  if (row === tile.top) return available;
  if (column > tile.left && inSlice > tileWidth) available |= Available.AboveLeft;
  if (inSlice >= tileWidth) available |= Available.Above;
  if (column + 1 < tile.right && inSlice >= tileWidth - 1) available |= Available.AboveRight;
  return available;
}

/** The later of two slices decides on the border between them. */
function isSliceBorderClosed(a: SaoCtu, b: SaoCtu): bool {
  if (a.firstCtuOfSlice === b.firstCtuOfSlice) return false;
  return !(a.firstCtuOfSlice > b.firstCtuOfSlice ? a.opensSlice : b.opensSlice);
}

function findClosed(ctx: CtuContext, record: CtuRecord): Closed {
  const closesTiles = !ctx.pps.loop_filter_across_tiles_enabled_flag;
  const endsLeft = record.column === 0 || (closesTiles && record.column === ctx.tile.left);
  const endsAbove = record.row === 0 || (closesTiles && record.row === ctx.tile.top);
  const current = record.sao(SaoNeighbour.Current);
  const left = record.sao(SaoNeighbour.Left);
  const above = record.sao(SaoNeighbour.Above);
  let closed = endsLeft || endsAbove ? Closed.Diagonal | Closed.AntiDiagonal : 0;
  if (endsLeft || isSliceBorderClosed(current, left)) closed |= Closed.Left;
  if (endsAbove || isSliceBorderClosed(current, above)) closed |= Closed.Above;
  if (isSliceBorderClosed(current, record.sao(SaoNeighbour.AboveLeft))) closed |= Closed.Diagonal;
  if (isSliceBorderClosed(left, above)) closed |= Closed.AntiDiagonal;
  return closed;
}

function loadSaoCtus(ctx: CtuContext, record: CtuRecord, left: usize): void {
  copyBytes(changetype<usize>(record.sao(SaoNeighbour.AboveLeft)), left + LeftColumn.SaoCtus, 2 * SAO_CTU_BYTES);
  const above = ctx.lines.saoCtus + usize(record.column) * SAO_CTU_BYTES;
  copyBytes(changetype<usize>(record.sao(SaoNeighbour.Above)), above, SAO_CTU_BYTES);
  const current = record.sao(SaoNeighbour.Current);
  current.lumaMode = current.cbMode = current.crMode = 0;
  current.unfiltered = 0;
  current.firstCtuOfSlice = ctx.slice.firstCtu;
  current.opensSlice = ctx.slice.slice_loop_filter_across_slices_enabled_flag;
  current.closed = u8(findClosed(ctx, record));
}

/** Starts the CTU whose `column` and `row` are in `record`. The context's slice and tile must be the CTU's. */
export function enterCtu(ctx: CtuContext, record: CtuRecord, order: i32): void {
  const sps = ctx.sps;
  const lines = ctx.lines;
  ctx.record = record;
  ctx.available = findAvailable(ctx, record.column, record.row, order);
  ctx.filterOffsets =
    packFilterOffset(FilterOffset.Beta, ctx.slice.slice_beta_offset_div2) |
    packFilterOffset(FilterOffset.Tc, ctx.slice.slice_tc_offset_div2) |
    packFilterOffset(FilterOffset.Cb, ctx.pps.pps_cb_qp_offset) |
    packFilterOffset(FilterOffset.Cr, ctx.pps.pps_cr_qp_offset);
  record.x0 = record.column << sps.log2CtbSize;
  record.y0 = record.row << sps.log2CtbSize;
  record.width = min(sps.ctuSize, sps.codedWidth - record.x0);
  record.height = min(sps.ctuSize, sps.codedHeight - record.y0);
  record.isLastColumn = record.x0 + record.width === sps.codedWidth;
  record.isLastRow = record.y0 + record.height === sps.codedHeight;

  const left = lines.leftColumn(record.row);
  const motionAbove = lines.motion + usize(record.x0 >> 2) * MOTION_BYTES;
  copyBytes(changetype<usize>(ctx.motionAt(0, -1)), motionAbove, usize((record.width >> 2) + 1) * MOTION_BYTES);
  copyBytes(record.blockAt(0, -1), lines.blocks + usize(record.x0 >> 1), usize(record.width + 32) >> 1);
  for (let y = -4, from = left + LeftColumn.Motion; y < record.height; y += 4, from += MOTION_BYTES) {
    copyMotion(ctx.motionAt(-1, y), changetype<Motion>(from));
  }
  for (let line = 0; line <= 8; line++) {
    store<i32>(record.blockAt(-1, 8 * line - 8), load<i32>(left + usize(4 * line), LeftColumn.Blocks));
    store<i32>(record.edgeLine(true, line), 0);
    store<i32>(record.edgeLine(false, line), 0);
  }
  store<i32>(record.edgeLine(true, 0), load<i32>(left, LeftColumn.Edge));
  store<i32>(record.edgeLine(false, 0), load<i32>(lines.edges + usize(4 * record.column)));
  loadSaoCtus(ctx, record, left);
}

/** Drops the edges that are not to be filtered, and swaps the horizontal ones that lag with the CTUs to either side. */
function settleEdges(record: CtuRecord, left: usize, isDeblocked: bool): void {
  const closed = i32(record.sao(SaoNeighbour.Current).closed);
  if ((closed & Closed.Left) !== 0) store<i32>(record.edgeLine(true, 0), 0);
  if ((closed & Closed.Above) !== 0) store<i32>(record.edgeLine(false, 0), 0);
  const inherited = record.column === 0 ? 0 : load<i32>(left, LeftColumn.LaggedEdges);
  const segments = (record.width >> 2) + (record.isLastColumn ? LAGGED_SEGMENTS : 0);
  let lagging = 0;
  for (let line = 0; line < 8; line++) {
    if (!isDeblocked) store<i32>(record.edgeLine(true, line), 0);
    const own = isDeblocked ? load<i32>(record.edgeLine(false, line)) : 0;
    lagging |= ((own >> segments) & 3) << (2 * line);
    store<i32>(record.edgeLine(false, line), (own & lowBits(segments)) | ((inherited >> (2 * line)) & 3));
  }
  store<i32>(left, lagging, LeftColumn.LaggedEdges);
}

/** Passes on the CTU's SAO parameters, once they are final. */
export function saveSaoCtu(ctx: CtuContext, record: CtuRecord): void {
  const above = changetype<usize>(record.sao(SaoNeighbour.Above));
  copyBytes(ctx.lines.leftColumn(record.row) + LeftColumn.SaoCtus, above, 2 * SAO_CTU_BYTES);
  copyBytes(ctx.lines.saoCtus + usize(record.column) * SAO_CTU_BYTES, above + SAO_CTU_BYTES, SAO_CTU_BYTES);
}

/** Ends a CTU whose blocks, motion and edges are final. */
export function leaveCtu(ctx: CtuContext, isDeblocked: bool): void {
  const record = ctx.record;
  const lines = ctx.lines;
  const left = lines.leftColumn(record.row);
  const right = record.width - 1;
  const bottom = record.height - 1;
  const motionBelow = lines.motion + usize(record.x0 >> 2) * MOTION_BYTES;
  copyBytes(motionBelow, changetype<usize>(ctx.motionAt(0, bottom)), usize(record.width >> 2) * MOTION_BYTES);
  copyBytes(lines.blocks + usize(record.x0 >> 1), record.blockAt(0, bottom), usize(record.width >> 1));
  for (let y = -4, to = left + LeftColumn.Motion; y < record.height; y += 4, to += MOTION_BYTES) {
    copyMotion(changetype<Motion>(to), ctx.motionAt(right, y));
  }
  for (let line = 0; line <= 8; line++) {
    store<i32>(left + usize(4 * line), load<i32>(record.blockAt(right, 8 * line - 8)), LeftColumn.Blocks);
  }
  store<i32>(left, load<i32>(record.edgeLine(true, record.width >> 3)), LeftColumn.Edge);
  store<i32>(lines.edges + usize(4 * record.column), load<i32>(record.edgeLine(false, record.height >> 3)));
  settleEdges(record, left, isDeblocked);
}

/** Keeps a coding block's QpY, flags and depth in the coding tree. */
export function storeBlock(ctx: CtuContext, x: i32, y: i32, log2Size: i32, qpY: i32, flags: BlockFlags): void {
  const block = (qpY & 255) | flags | ((ctx.sps.log2CtbSize - log2Size) << BLOCK_DEPTH_SHIFT) | ctx.filterOffsets;
  let row = ctx.record.blockAt(x, y);
  if (log2Size === 3) {
    store<i32>(row, block);
    return;
  }
  const pair = u64(u32(block)) * 0x100000001;
  const bytes = usize(1) << usize(log2Size - 1);
  for (const end = row + bytes * (BLOCK_ROW_BYTES / 4); row < end; row += BLOCK_ROW_BYTES) {
    for (let at: usize = 0; at < bytes; at += 8) store<u64>(row + at, pair);
  }
}

/** Keeps a prediction block's motion, or its intra mode. */
export function storeMotion(ctx: CtuContext, x: i32, y: i32, width: i32, height: i32, motion: Motion): void {
  const corner = changetype<usize>(ctx.motionAt(x + width - 1, y + height - 1));
  for (let cell = changetype<usize>(ctx.motionAt(x, y + height - 1)); cell <= corner; cell += MOTION_BYTES) {
    copyMotion(changetype<Motion>(cell), motion);
  }
  for (let cell = changetype<usize>(ctx.motionAt(x + width - 1, y)); cell < corner; cell += MOTION_ROW_BYTES) {
    copyMotion(changetype<Motion>(cell), motion);
  }
}

/** ctxInc of split_cu_flag (9.3.4.2.2) */
/** @inline */
export function splitContext(ctx: CtuContext, x: i32, y: i32, depth: i32): i32 {
  const left = ctx.hasEarlier(x - 1, y) && blockDepth(load<i32>(ctx.record.blockAt(x - 1, y))) > depth;
  const above = ctx.hasEarlier(x, y - 1) && blockDepth(load<i32>(ctx.record.blockAt(x, y - 1))) > depth;
  return i32(left) + i32(above);
}

/** ctxInc of cu_skip_flag */
/** @inline */
export function skipContext(ctx: CtuContext, x: i32, y: i32): i32 {
  const left = ctx.hasEarlier(x - 1, y) && (load<i32>(ctx.record.blockAt(x - 1, y)) & BlockFlags.Skipped) !== 0;
  const above = ctx.hasEarlier(x, y - 1) && (load<i32>(ctx.record.blockAt(x, y - 1)) & BlockFlags.Skipped) !== 0;
  return i32(left) + i32(above);
}

/** qPY_PRED (8.6.1) of the quantisation group at a position. `previous` stands in for neighbours in other CTUs. */
export function predictQp(record: CtuRecord, x: i32, y: i32, previous: i32): i32 {
  const left = x > 0 ? blockQp(load<i32>(record.blockAt(x - 1, y))) : previous;
  const above = y > 0 ? blockQp(load<i32>(record.blockAt(x, y - 1))) : previous;
  return (left + above + 1) >> 1;
}
