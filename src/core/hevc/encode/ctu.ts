// The steps of a CTU, as the encoder's shell calls them.

import { Sequence } from "../../abi/picture";
import { SCRATCH, SCRATCH_BYTES } from "../../base/low-memory";
import { Marking, Picture } from "../../base/picture";
import { sampleBytes } from "../../encode/block";
import { Coder } from "../../encode/coder";
import { hasTemporalMotion } from "../../encode/refresh";
import { exp2 } from "../../encode/scales";
import { blocksOf, findChanges, rememberChanges } from "../../encode/search/changes";
import { plan, sequence, task } from "../../encode/state";
import { collocatedAt } from "../motion/collocated";
import { MOTION_BYTES } from "../motion/motion";
import { initContexts } from "../syntax/context-variables";
import { LineBuffers } from "../syntax/line-buffers";
import { loadNeighbours } from "../syntax/neighbours";
import { chromaQp } from "../syntax/quantisation";
import { SAO_CTU_BYTES } from "../syntax/record";
import { listEntry, SliceHeader, SliceType } from "../syntax/slice-header";
import { effort } from "./effort";
import { decideQuickly } from "./realtime/tree";
import { filterUnits } from "./search/filters";
import { searchTree } from "./search/tree";
import { placeSearcher, Searcher, searcherOf, useLeftColumn } from "./searcher";
import { priceContexts, useContexts } from "./syntax/bins";
import { writeUnits } from "./syntax/coding-tree";
import { sliceType } from "./syntax/headers";
import { priceLastPositions } from "./transform-block";

/** In QP steps. Chroma takes so few bits that this improves its BD-rate by about 9 points, and costs luma's under 1. */
const CHROMA_BIAS: i32 = 2;

/** Lays the line buffers of a tile out from `start`, and returns their bytes. */
function placeLines(lines: LineBuffers, start: usize, tileWidth: i32, bytesPerSample: i32, hasSaoRow: bool): i32 {
  const width = usize(tileWidth + 63) & ~63;
  const ctus = width >> 5;
  const lumaBytes = width * usize(bytesPerSample);
  const cornerBytes = 2 * ctus * usize(bytesPerSample);
  lines.motion = start;
  lines.saoCtus = lines.motion + (width >> 2) * MOTION_BYTES;
  lines.blocks = lines.saoCtus + ctus * SAO_CTU_BYTES;
  lines.edges = lines.blocks + (width >> 1);
  lines.intra = lines.edges + 4 * ctus;
  lines.intraLumaBytes = lumaBytes;
  lines.intraChromaBytes = lumaBytes >> 1;
  lines.intraBytes = 2 * lumaBytes;
  const saoRows = lines.intra + 2 * lines.intraBytes;
  lines.saoRows = hasSaoRow ? saoRows : 0;
  lines.saoLumaBytes = lumaBytes + cornerBytes;
  lines.saoChromaBytes = (lumaBytes >> 1) + cornerBytes;
  return i32(saoRows - start + (hasSaoRow ? lines.saoLumaBytes + 2 * lines.saoChromaBytes : 0));
}

export function lineBytes(width: i32, bytesPerSample: i32, hasSaoRow: bool): i32 {
  if (offsetof<LineBuffers>() > SCRATCH_BYTES) ERROR("the scratch record is too small");
  return placeLines(changetype<LineBuffers>(SCRATCH), 0, width, bytesPerSample, hasSaoRow);
}

/** Makes the searcher's picture and SPS those of its tile. */
function enterTile(ctx: Searcher, coder: Coder): void {
  const whole = task().picture;
  const view = ctx.picture;
  const sps = ctx.sps;
  ctx.tileX = coder.tileStart << plan().log2CtuSize;
  memory.copy(changetype<usize>(view), changetype<usize>(whole), offsetof<Picture>());
  view.lumaPlane += sampleBytes(ctx.tileX);
  view.cbPlane += sampleBytes(ctx.tileX >> 1);
  view.crPlane += sampleBytes(ctx.tileX >> 1);
  view.motion = changetype<usize>(collocatedAt(whole, ctx.tileX, 0));
  memory.copy(changetype<usize>(sps), changetype<usize>(sequence()), offsetof<Sequence>());
  sps.codedWidth = min(coder.tileEnd << plan().log2CtuSize, sps.codedWidth) - ctx.tileX;
  sps.log2CtbSize = plan().log2CtuSize;
  sps.strong_intra_smoothing_enabled_flag = true;
  ctx.pps.log2ParMrgLevel = 2;
  ctx.tile.left = ctx.tile.top = 0;
  ctx.tile.right = coder.tileEnd - coder.tileStart;
  ctx.tile.bottom = plan().rows;
  placeLines(ctx.lines, coder.lines, sps.codedWidth, whole.bytesPerSample, plan().hasSaoRow);
}

/** Fills in the searcher's slice, to agree with `writeSliceHeader`. */
function enterSlice(ctx: Searcher, coder: Coder): void {
  const sh = ctx.sh;
  const current = task();
  memory.fill(changetype<usize>(sh), 0, offsetof<SliceHeader>());
  sh.firstCtu = coder.sliceRow * ctx.tile.right + coder.sliceColumn - coder.tileStart;
  sh.slice_type = sliceType();
  sh.loop_filter_across_slices_enabled_flag = true;
  if (current.isKey) return;
  sh.referencesL0 = current.referenceCount;
  sh.referencesL1 = sh.slice_type === SliceType.B ? current.referenceCount : 0;
  if (hasTemporalMotion()) sh.collocated = current.reference(0);
  sh.collocated_from_l0_flag = sh.noBackwardPrediction = true;
  for (let refIdx = 0; refIdx < current.referenceCount; refIdx++) {
    const reference = current.reference(refIdx);
    for (let list = 0; list < 2; list++)
      sh.setReference(
        listEntry(list, refIdx),
        reference,
        current.picture.poc - reference.poc,
        reference.marking === Marking.LongTerm,
      );
  }
}

export function startSubstream(coder: Coder, isInherited: bool): void {
  const ctx = placeSearcher(coder);
  enterTile(ctx, coder);
  enterSlice(ctx, coder);
  useContexts(ctx.contexts);
  if (!isInherited) initContexts(ctx.contexts, ctx.sh.initType, task().qp);
  ctx.setPreviousQp(task().qp);
}

/** Chroma's errors weigh more by as much as its QP is below luma's, and by a bias. */
function prepareQuantisers(ctx: Searcher, coder: Coder): void {
  const lumaQp = coder.qp + ctx.sps.qpBdOffset(0);
  const qp = chromaQp(ctx.sps, coder.qp, 0);
  ctx.quantiser(0).prepare(lumaQp, coder.lambda, 1, effort().levelGate);
  ctx.quantiser(1).prepare(qp, coder.lambda, exp2(f32(lumaQp - qp + CHROMA_BIAS) / 3), effort().levelGate);
}

export function decideCtu(coder: Coder): void {
  const ctx = searcherOf(coder);
  const ctu = ctx.ctu;
  ctu.column = coder.column - coder.tileStart;
  ctu.row = coder.row;
  useLeftColumn(ctx, coder.row);
  loadNeighbours(ctx, ctu, ctu.row * ctx.tile.right + ctu.column);
  prepareQuantisers(ctx, coder);
  findChanges(coder, ctx.changes);
  ctx.unitsEnd = changetype<usize>(ctx.units);
  if (effort().isRealtime) {
    decideQuickly(ctx);
    return;
  }
  priceContexts(ctx.costs);
  priceLastPositions(ctx.lastCosts);
  ctx.motionSearch.lambda = i32(min(coder.sadLambda * 4096, 65535));
  searchTree(ctx, 0, 0, plan().log2CtuSize);
}

export function filterCtu(coder: Coder): void {
  const ctx = searcherOf(coder);
  for (let unit = ctx.units; changetype<usize>(unit) < ctx.unitsEnd; unit = unit.next) {
    if (!unit.isStill) ctx.changes.recoded |= blocksOf(unit.x, unit.y, unit.size, unit.size);
  }
  rememberChanges(coder, ctx.changes);
  filterUnits(ctx);
}

export function writeCtu(coder: Coder): void {
  writeUnits(searcherOf(coder));
}
