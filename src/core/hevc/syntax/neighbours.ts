// Brings a CTU's neighbours in from the line buffers, keeps its blocks as they are coded, and passes them on.

import { copyBytes, copyChunk } from "../../base/kernels/block";
import { lowBits } from "../../base/math";
import { copyMotion, MOTION_BYTES, Motion } from "../motion/motion";
import { Available, Context, MOTION_ROW_BYTES } from "./context";
import { LeftColumn } from "./line-buffers";
import {
  BLOCK_DEPTH_SHIFT,
  BLOCK_ROW_BYTES,
  BlockFlags,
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
function findAvailable(ctx: Context, column: i32, row: i32, order: i32): Available {
  const tile = ctx.tile;
  const inSlice = order - ctx.sh.firstCtu;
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

function findClosed(ctx: Context, ctu: CtuRecord): Closed {
  const closesTiles = !ctx.pps.loop_filter_across_tiles_enabled_flag;
  const endsLeft = ctu.column === 0 || (closesTiles && ctu.column === ctx.tile.left);
  const endsAbove = ctu.row === 0 || (closesTiles && ctu.row === ctx.tile.top);
  const current = ctu.sao(SaoNeighbour.Current);
  const left = ctu.sao(SaoNeighbour.Left);
  const above = ctu.sao(SaoNeighbour.Above);
  let closed = endsLeft || endsAbove ? Closed.Diagonal | Closed.AntiDiagonal : 0;
  if (endsLeft || isSliceBorderClosed(current, left)) closed |= Closed.Left;
  if (endsAbove || isSliceBorderClosed(current, above)) closed |= Closed.Above;
  if (isSliceBorderClosed(current, ctu.sao(SaoNeighbour.AboveLeft))) closed |= Closed.Diagonal;
  if (isSliceBorderClosed(left, above)) closed |= Closed.AntiDiagonal;
  return closed;
}

/** Copies a column of blocks `height` samples high, with the one above it. */
/** @inline */
function copyCells(to: usize, toStep: usize, from: usize, fromStep: usize, height: i32): void {
  const end = from + usize((height >> 3) + 1) * fromStep;
  do {
    store<i32>(to, load<i32>(from));
    to += toStep;
    from += fromStep;
  } while (from !== end);
}

/** The same for motion. A CTU's height is a multiple of 8, so its cells come in twos. */
/** @inline */
function copyMotions(to: usize, toStep: usize, from: usize, fromStep: usize, height: i32): void {
  const end = from + usize(height >> 2) * fromStep;
  do {
    copyMotion(changetype<Motion>(to), changetype<Motion>(from));
    copyMotion(changetype<Motion>(to + toStep), changetype<Motion>(from + fromStep));
    to += 2 * toStep;
    from += 2 * fromStep;
  } while (from !== end);
  copyMotion(changetype<Motion>(to), changetype<Motion>(from));
}

/** @inline */
function copySaoCtu(to: usize, from: usize): void {
  if (SAO_CTU_BYTES !== 32) ERROR("SaoCtu has changed its size");
  copyChunk(to, from);
  copyChunk(to + 16, from + 16);
  if (SIMD) return;
  copyChunk(to + 8, from + 8);
  copyChunk(to + 24, from + 24);
}

function loadSaoCtus(ctx: Context, ctu: CtuRecord, left: usize): void {
  copySaoCtu(changetype<usize>(ctu.sao(SaoNeighbour.AboveLeft)), left + LeftColumn.SAO_CTUS);
  copySaoCtu(changetype<usize>(ctu.sao(SaoNeighbour.Left)), left + LeftColumn.SAO_CTUS + SAO_CTU_BYTES);
  const above = ctx.lines.saoCtus + usize(ctu.lineColumn) * SAO_CTU_BYTES;
  copySaoCtu(changetype<usize>(ctu.sao(SaoNeighbour.Above)), above);
  const current = ctu.sao(SaoNeighbour.Current);
  current.turnOff();
  current.unfiltered = 0;
  current.firstCtuOfSlice = ctx.sh.firstCtu;
  current.opensSlice = ctx.sh.loop_filter_across_slices_enabled_flag;
  current.closed = u8(findClosed(ctx, ctu));
}

function placeInArea(ctx: Context, ctu: CtuRecord): void {
  const tile = ctx.tile;
  const isPerTile = ctx.lines.isPerTile;
  ctu.areaColumn = u16(isPerTile ? tile.left : 0);
  ctu.areaRow = u16(isPerTile ? tile.top : 0);
  ctu.areaX = u16(ctu.lineColumn << ctx.sps.log2CtbSize);
  if (!isPerTile) return;
  ctu.isLastColumn = ctu.column + 1 === tile.right;
  ctu.isLastRow = ctu.row + 1 === tile.bottom;
}

/** Starts the CTU whose `column` and `row` are in `ctu`. The context's slice and tile must be the CTU's. */
export function loadNeighbours(ctx: Context, ctu: CtuRecord, order: i32): void {
  const sps = ctx.sps;
  const lines = ctx.lines;
  ctx.ctu = ctu;
  ctx.available = findAvailable(ctx, ctu.column, ctu.row, order);
  ctx.filterOffsets =
    packFilterOffset(FilterOffset.Beta, ctx.sh.beta_offset_div2) |
    packFilterOffset(FilterOffset.Tc, ctx.sh.tc_offset_div2) |
    packFilterOffset(FilterOffset.Cb, ctx.pps.cb_qp_offset) |
    packFilterOffset(FilterOffset.Cr, ctx.pps.cr_qp_offset);
  ctu.x = ctu.column << sps.log2CtbSize;
  ctu.y = ctu.row << sps.log2CtbSize;
  ctu.width = min(sps.ctuSize, sps.codedWidth - ctu.x);
  ctu.height = min(sps.ctuSize, sps.codedHeight - ctu.y);
  ctu.isLastColumn = ctu.x + ctu.width === sps.codedWidth;
  ctu.isLastRow = ctu.y + ctu.height === sps.codedHeight;
  if (TILE_LINES) placeInArea(ctx, ctu);

  const left = lines.leftColumn(ctu.row);
  const motionAbove = lines.motion + usize(ctu.lineX >> 2) * MOTION_BYTES;
  copyBytes(changetype<usize>(ctx.motionAt(0, -1)), motionAbove, usize((ctu.width >> 2) + 1) * MOTION_BYTES);
  copyBytes(ctu.blockAt(0, -1), lines.blocks + usize(ctu.lineX >> 1), usize(ctu.width + 32) >> 1);
  copyMotions(
    changetype<usize>(ctx.motionAt(-1, -4)),
    MOTION_ROW_BYTES,
    left + LeftColumn.MOTION,
    MOTION_BYTES,
    ctu.height,
  );
  copyCells(ctu.blockAt(-1, -8), BLOCK_ROW_BYTES, left + LeftColumn.BLOCKS, 4, ctu.height);
  ctu.clearEdges();
  store<i32>(ctu.edgeLine(true, 0), load<i32>(left, LeftColumn.EDGE));
  store<i32>(ctu.edgeLine(false, 0), load<i32>(lines.edges + usize(4 * ctu.lineColumn)));
  loadSaoCtus(ctx, ctu, left);
}

/** Drops the edges that are not to be filtered, and swaps the horizontal ones that lag with the CTUs to either side. */
function settleEdges(ctu: CtuRecord, left: usize, isDeblocked: bool): void {
  const closed = i32(ctu.sao(SaoNeighbour.Current).closed);
  if ((closed & Closed.Left) !== 0) store<i32>(ctu.edgeLine(true, 0), 0);
  if ((closed & Closed.Above) !== 0) store<i32>(ctu.edgeLine(false, 0), 0);
  const inherited = ctu.lineColumn === 0 ? 0 : load<i32>(left, LeftColumn.LAGGED_EDGES);
  const segments = (ctu.width >> 2) + (ctu.isLastColumn ? LAGGED_SEGMENTS : 0);
  if (!isDeblocked) ctu.clearEdges();
  let lagging = 0;
  for (let line = 0; line < ctu.height >> 3; line++) {
    const own = load<i32>(ctu.edgeLine(false, line));
    lagging |= ((own >> segments) & 3) << (2 * line);
    store<i32>(ctu.edgeLine(false, line), (own & lowBits(segments)) | ((inherited >> (2 * line)) & 3));
  }
  store<i32>(left, lagging, LeftColumn.LAGGED_EDGES);
}

/** Passes on the CTU's SAO parameters, once they are final. */
export function saveSaoCtu(ctx: Context, ctu: CtuRecord): void {
  const above = changetype<usize>(ctu.sao(SaoNeighbour.Above));
  const left = ctx.lines.leftColumn(ctu.row) + LeftColumn.SAO_CTUS;
  copySaoCtu(left, above);
  copySaoCtu(left + SAO_CTU_BYTES, above + SAO_CTU_BYTES);
  copySaoCtu(ctx.lines.saoCtus + usize(ctu.lineColumn) * SAO_CTU_BYTES, above + SAO_CTU_BYTES);
}

/** Ends a CTU whose blocks, motion and edges are final. */
export function saveNeighbours(ctx: Context, isDeblocked: bool): void {
  const ctu = ctx.ctu;
  const lines = ctx.lines;
  const left = lines.leftColumn(ctu.row);
  const right = ctu.width - 1;
  const bottom = ctu.height - 1;
  const motionBelow = lines.motion + usize(ctu.lineX >> 2) * MOTION_BYTES;
  copyBytes(motionBelow, changetype<usize>(ctx.motionAt(0, bottom)), usize(ctu.width >> 2) * MOTION_BYTES);
  copyBytes(lines.blocks + usize(ctu.lineX >> 1), ctu.blockAt(0, bottom), usize(ctu.width >> 1));
  copyMotions(
    left + LeftColumn.MOTION,
    MOTION_BYTES,
    changetype<usize>(ctx.motionAt(right, -4)),
    MOTION_ROW_BYTES,
    ctu.height,
  );
  copyCells(left + LeftColumn.BLOCKS, 4, ctu.blockAt(right, -8), BLOCK_ROW_BYTES, ctu.height);
  store<i32>(left, load<i32>(ctu.edgeLine(true, ctu.width >> 3)), LeftColumn.EDGE);
  store<i32>(lines.edges + usize(4 * ctu.lineColumn), load<i32>(ctu.edgeLine(false, ctu.height >> 3)));
  settleEdges(ctu, left, isDeblocked);
}

/** Keeps a coding block's QpY, flags and depth in the coding tree. */
export function storeBlock(ctx: Context, x: i32, y: i32, log2Size: i32, qpY: i32, flags: BlockFlags): void {
  const block = (qpY & 255) | flags | ((ctx.sps.log2CtbSize - log2Size) << BLOCK_DEPTH_SHIFT) | ctx.filterOffsets;
  let row = ctx.ctu.blockAt(x, y);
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
export function storeMotion(ctx: Context, x: i32, y: i32, width: i32, height: i32, motion: Motion): void {
  const corner = changetype<usize>(ctx.motionAt(x + width - 1, y + height - 1));
  for (let cell = changetype<usize>(ctx.motionAt(x, y + height - 1)); cell <= corner; cell += MOTION_BYTES) {
    copyMotion(changetype<Motion>(cell), motion);
  }
  for (let cell = changetype<usize>(ctx.motionAt(x + width - 1, y)); cell < corner; cell += MOTION_ROW_BYTES) {
    copyMotion(changetype<Motion>(cell), motion);
  }
}
