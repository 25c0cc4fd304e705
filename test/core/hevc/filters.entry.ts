// Takes a picture through the in-loop filters one CTU at a time, with its blocks given by the caller.

import { Limits } from "../../../src/core/abi/limits";
import { claim, isPlacing, place, useLayout } from "../../../src/core/base/arena";
import { requestedLimits } from "../../../src/core/base/limits";
import { Picture } from "../../../src/core/base/picture";
import { deblockHorizontal, deblockVertical } from "../../../src/core/hevc/filter/deblock";
import { markMotionEdges, markTransformEdges } from "../../../src/core/hevc/filter/edges";
import { applySao } from "../../../src/core/hevc/filter/sao";
import { CONTEXT_BYTES, Context } from "../../../src/core/hevc/syntax/context";
import { LineBuffers, layOutLineBuffers } from "../../../src/core/hevc/syntax/line-buffers";
import {
  loadNeighbours,
  saveNeighbours,
  saveSaoCtu,
  storeBlock,
  storeMotion,
} from "../../../src/core/hevc/syntax/neighbours";
import { PPS_BYTES, Pps } from "../../../src/core/hevc/syntax/pps";
import { predictQp } from "../../../src/core/hevc/syntax/quantisation";
import { BlockFlags, CtuRecord, RECORD_HEADER_BYTES, SaoNeighbour } from "../../../src/core/hevc/syntax/record";
import { SPS_BYTES, Sps } from "../../../src/core/hevc/syntax/sps";

export { addQpDelta } from "../../../src/core/base/quantisation";
export { motionDiffers } from "../../../src/core/hevc/filter/strength";

let ctx = changetype<Context>(0);

function layOut(limits: Limits): void {
  const context = changetype<Context>(claim(0, CONTEXT_BYTES));
  const lines = changetype<LineBuffers>(claim(0, offsetof<LineBuffers>()));
  const sps = claim(0, SPS_BYTES);
  const pps = claim(0, PPS_BYTES);
  const picture = claim(0, offsetof<Picture>());
  const record = claim(0, RECORD_HEADER_BYTES);
  layOutLineBuffers(limits, lines, 4, true);
  if (!isPlacing()) return;
  ctx = context;
  ctx.lines = lines;
  ctx.sps = changetype<Sps>(sps);
  ctx.pps = changetype<Pps>(pps);
  ctx.picture = changetype<Picture>(picture);
  ctx.ctu = changetype<CtuRecord>(record);
}

/** The planes lie `planeBytes` apart, with `stride` bytes to a row. */
export function startPicture(
  width: i32,
  height: i32,
  log2CtbSize: i32,
  format: i32,
  depth: i32,
  opensTiles: bool,
  planes: usize,
  planeBytes: usize,
  stride: i32,
): void {
  const limits = requestedLimits();
  limits.lineWidth = width;
  limits.height = height;
  limits.bitDepth = depth;
  limits.chromaFormat = format;
  useLayout(layOut);
  place(limits);
  const sps = ctx.sps;
  sps.codedWidth = width;
  sps.codedHeight = height;
  sps.log2CtbSize = log2CtbSize;
  sps.ctuSize = 1 << log2CtbSize;
  sps.chromaFormat = format;
  sps.lumaDepth = sps.chromaDepth = depth;
  ctx.pps.loop_filter_across_tiles_enabled_flag = opensTiles;
  const picture = ctx.picture;
  picture.sequence = sps;
  picture.lumaStride = picture.chromaStride = stride;
  picture.lumaPlane = planes;
  picture.cbPlane = planes + planeBytes;
  picture.crPlane = planes + 2 * planeBytes;
}

export function setSlice(firstCtu: i32, isOpen: bool, isDeblocked: bool, betaOffset: i32, tcOffset: i32): void {
  ctx.sh.firstCtu = firstCtu;
  ctx.sh.loop_filter_across_slices_enabled_flag = isOpen;
  ctx.sh.deblocking_filter_disabled_flag = !isDeblocked;
  ctx.sh.beta_offset_div2 = betaOffset;
  ctx.sh.tc_offset_div2 = tcOffset;
}

export function startCtu(column: i32, row: i32, order: i32, tileLeft: i32, tileTop: i32, tileRight: i32): void {
  ctx.tile.left = tileLeft;
  ctx.tile.top = tileTop;
  ctx.tile.right = tileRight;
  ctx.ctu.column = column;
  ctx.ctu.row = row;
  loadNeighbours(ctx, ctx.ctu, order);
}

export function addBlock(
  x: i32,
  y: i32,
  log2Size: i32,
  qp: i32,
  isIntra: bool,
  isCoded: bool,
  isUnfiltered: bool,
  mv: i32,
): void {
  const size = 1 << log2Size;
  const motion = ctx.candidate(0);
  motion.reset(1);
  if (!isIntra) {
    motion.setList(0, mv, 0, 0);
    markMotionEdges(ctx, x, y, size, size, motion);
  }
  storeMotion(ctx, x, y, size, size, motion);
  if (isIntra || isCoded) markTransformEdges(ctx.ctu, x, y, size);
  storeBlock(ctx, x, y, log2Size, qp, (isIntra ? BlockFlags.Intra : 0) | (isUnfiltered ? BlockFlags.Unfiltered : 0));
  if (isUnfiltered) ctx.ctu.sao(SaoNeighbour.Current).markUnfiltered(x, y, size);
}

export function setSao(cIdx: i32, type: i32, variant: i32, offsets: i32): void {
  ctx.ctu.sao(SaoNeighbour.Current).set(cIdx, type, variant, offsets);
}

export function predictedQp(x: i32, y: i32, previous: i32): i32 {
  return predictQp(ctx.ctu, x, y, previous);
}

function filter<Sample>(): void {
  deblockVertical<Sample>(ctx, ctx.ctu);
  deblockHorizontal<Sample>(ctx, ctx.ctu);
  applySao<Sample>(ctx, ctx.ctu);
}

export function finishCtu(): void {
  saveNeighbours(ctx, !ctx.sh.deblocking_filter_disabled_flag);
  saveSaoCtu(ctx, ctx.ctu);
  if (ctx.sps.lumaDepth > 8) filter<u16>();
  else filter<u8>();
}
