// Deblocks one CTU from its record (8.8.3). All its vertical edges come first, then the horizontal ones from eight
// columns before it to eight before its end, because the next CTU's first edge reads that far.

import { loadSample } from "../../base/kernels/samples";
import { deblockChroma, deblockLongLuma, deblockShortLuma } from "../kernels/deblock";
import {
  betaOf,
  CHROMA_SEGMENT_BYTES,
  LUMA_SEGMENT_BYTES,
  LumaSegment,
  THRESHOLDS,
  tcOf,
} from "../kernels/deblock-segments";
import { Context } from "../syntax/context";
import { CTU_PLACE_BYTES, CtuPlace } from "../syntax/ctu-filters";
import { CodingUnit, Components, CtuRecord, CuFlag, PredMode, TransformUnit } from "../syntax/record";
import { Sps } from "../syntax/sps";
import { EDGES_BYTES, Edges } from "./edges";
import { HELD_COLUMNS, heldEdges, Line, lineAt } from "./line-buffers";
import { BlockFlag, modeFlags, QP_BIAS, RuleMaker, thresholds } from "./strength";

const KERNEL_LINES: usize = 0;
const RULE_MAKER: usize = 256;
const PLACE: usize = (RULE_MAKER + offsetof<RuleMaker>() + 7) & ~7;
const EDGES: usize = (PLACE + CTU_PLACE_BYTES + 15) & ~15;
export const DEBLOCKING_SCRATCH_BYTES: usize = EDGES + EDGES_BYTES;

/** Whether the CTU's left or top border is open to deblocking. Leaves its place for the next CTU in that direction. */
function crossBorder(ctx: Context, ctu: CtuRecord, place: CtuPlace, vertical: bool): bool {
  const line = lineAt(ctx, vertical ? Line.PlacesLeft : Line.PlacesAbove);
  const before = changetype<CtuPlace>(line + ((vertical ? ctu.y : ctu.x) >> ctx.sps.log2CtbSize) * CTU_PLACE_BYTES);
  place.setPlace(ctx, ctu);
  const isOpen = (vertical ? ctu.x : ctu.y) > 0 && place.sees(before, ctx) && before.sees(place, ctx);
  if (offsetof<CtuPlace>() > 8) ERROR("CtuPlace has outgrown its slot");
  store<u64>(changetype<usize>(before), load<u64>(changetype<usize>(place)));
  return isOpen;
}

function closedEdges(ctx: Context, start: i32, vertical: bool, borderIsOpen: bool): u32 {
  if (ctx.sh.controls.deblocking.disabled) return ~0;
  const boundaries = ctx.ph.virtualBoundaries;
  let closed = u32(!borderIsOpen);
  for (let index = vertical ? boundaries.columnCount : boundaries.rowCount; index--; ) {
    const offset = u32((vertical ? boundaries.column(index) : boundaries.row(index)) - start);
    if (offset < u32(1 << ctx.sps.log2CtbSize)) closed |= 1 << (offset >> 2);
  }
  return closed;
}

/** Empty lists, and what the kernels need to know of the picture. */
export function startPass(ctx: Context, work: usize, vertical: bool): Edges {
  const edges = changetype<Edges>(work + EDGES);
  const sps = ctx.sps;
  const picture = ctx.picture;
  const sampleBytes = sps.bitDepth > 8 ? 2 : 1;
  edges.cbToCr = picture.cr - picture.cb;
  edges.scratch = work + KERNEL_LINES;
  edges.peak = (1 << sps.bitDepth) - 1;
  edges.vertical = vertical;
  edges.pairedLines = (vertical ? sps.chromaShiftY : sps.chromaShiftX) !== 0;
  edges.luma = picture.y;
  edges.lumaAcross = vertical ? sampleBytes : picture.lumaStride;
  edges.lumaAlong = vertical ? picture.lumaStride : sampleBytes;
  edges.cb = picture.cb;
  edges.chromaAcross = vertical ? sampleBytes : picture.chromaStride;
  edges.chromaAlong = vertical ? picture.chromaStride : sampleBytes;
  edges.chromaShiftAcross = vertical ? sps.chromaShiftX : sps.chromaShiftY;
  edges.shortEnd = edges.shortList;
  edges.longEnd = edges.longList;
  edges.chromaEnd = edges.chromaList;
  return edges;
}

function startEdges(ctx: Context, ctu: CtuRecord, work: usize, vertical: bool, borderIsOpen: bool): Edges {
  const edges = startPass(ctx, work, vertical);
  const sps = ctx.sps;
  edges.rules = changetype<RuleMaker>(work + RULE_MAKER);
  edges.log2CtbSize = sps.log2CtbSize;
  edges.sides = lineAt(ctx, vertical ? Line.SidesLeft : Line.SidesAbove);
  edges.closed = closedEdges(ctx, vertical ? ctu.x : ctu.y, vertical, borderIsOpen);
  const right = ctu.x + ctu.width;
  edges.holdFrom = vertical || right === ctx.areaRight ? i32.MAX_VALUE : right - HELD_COLUMNS;
  edges.held = heldEdges(ctx, ctu.y >> sps.log2CtbSize);
  edges.lastKey = 0;
  return edges;
}

function takeHeldEdges(edges: Edges): void {
  const held = edges.held;
  for (let index: usize = 0; index < usize(held.lumaCount); index++) {
    const segment = changetype<LumaSegment>(held.luma + index * LUMA_SEGMENT_BYTES);
    edges.listLuma(segment.at, segment.rule);
  }
  const chromaBytes = CHROMA_SEGMENT_BYTES * held.chromaCount;
  memory.copy(edges.chromaEnd, held.chroma(edges.log2CtbSize), chromaBytes);
  edges.chromaEnd += chromaBytes;
  held.lumaCount = 0;
  held.chromaCount = 0;
}

/** `unit` is null for a block without coefficients. */
function addBlock(
  edges: Edges,
  cu: CodingUnit,
  x: i32,
  y: i32,
  width: i32,
  height: i32,
  unit: TransformUnit | null,
): void {
  const across = edges.vertical ? x : y;
  const along = edges.vertical ? y : x;
  const size = edges.vertical ? width : height;
  const length = edges.vertical ? height : width;
  const components = unit ? unit.components : cu.components;
  const coded = unit ? u32(unit.coded) : 0;
  let luma: u32 = 0;
  let chroma: u32 = 0;
  if (components & Components.Luma) {
    luma = modeFlags(cu, CuFlag.BdpcmLuma) | (coded & 1 ? BlockFlag.Coded : 0) | (i32(cu.qpY) + QP_BIAS);
  }
  if (components & Components.Chroma) {
    const jointMode = unit ? i32(unit.jointMode) : 0;
    const cbQp = i32(jointMode === 2 ? cu.qpJoint : cu.qpCb) + QP_BIAS;
    const crQp = i32(jointMode === 2 ? cu.qpJoint : cu.qpCr) + QP_BIAS;
    chroma = modeFlags(cu, CuFlag.BdpcmChroma) | ((jointMode ? 3 : coded >> 1) * BlockFlag.Coded) | (crQp << 8) | cbQp;
  }
  edges.addBlock(cu, across, along, size, length, luma, chroma);
}

/** @inline */
function addTransformUnit(edges: Edges, cu: CodingUnit, unit: TransformUnit): void {
  // Intra subpartitions may be finer than the grid of edges.
  if ((unit.x | unit.y) & 3) return;
  addBlock(edges, cu, unit.x, unit.y, max(1 << i32(unit.log2Width), 4), max(1 << i32(unit.log2Height), 4), unit);
}

/** The record holds only the coded part of a subblock transform. */
function addSubblockTransform(edges: Edges, cu: CodingUnit): void {
  const unit = cu.units;
  const horizontal = cu.has(CuFlag.SbtHorizontal);
  const codedWidth = horizontal ? 0 : 1 << i32(unit.log2Width);
  const codedHeight = horizontal ? 1 << i32(unit.log2Height) : 0;
  const second = cu.has(CuFlag.SbtSecond);
  const x = i32(cu.x) + (second ? 0 : codedWidth);
  const y = i32(cu.y) + (second ? 0 : codedHeight);
  if (!second) addTransformUnit(edges, cu, unit);
  addBlock(edges, cu, x, y, cu.width - codedWidth, cu.height - codedHeight, null);
  if (second) addTransformUnit(edges, cu, unit);
}

function addCodingUnit(edges: Edges, cu: CodingUnit, log2MaxTbSize: i32): void {
  if (!cu.unitCount) {
    // Without coefficients, the transform edges inside a unit matter only to subblocks and to intra prediction.
    const isTiled = cu.has(CuFlag.Affine | CuFlag.SbTmvp | CuFlag.Ciip) || cu.predMode === PredMode.Intra;
    const width = isTiled ? min(cu.width, 1 << log2MaxTbSize) : cu.width;
    const height = isTiled ? min(cu.height, 1 << log2MaxTbSize) : cu.height;
    for (let y = 0; y < cu.height; y += height) {
      for (let x = 0; x < cu.width; x += width) addBlock(edges, cu, i32(cu.x) + x, i32(cu.y) + y, width, height, null);
    }
  } else if (cu.has(CuFlag.Sbt)) {
    addSubblockTransform(edges, cu);
  } else {
    for (let unit = cu.units, left = i32(cu.unitCount); left--; unit = unit.next) addTransformUnit(edges, cu, unit);
  }
}

/** Turns the indices in a list's rules into thresholds, offset by the luma level at each segment (8.8.3.6.2). */
export function adaptToLevel<Sample>(sps: Sps, edges: Edges, list: usize, end: usize): void {
  for (; list < end; list += LUMA_SEGMENT_BYTES) {
    const segment = changetype<LumaSegment>(list);
    const first = segment.at;
    const last = first + 3 * edges.lumaAlong;
    const sumP = loadSample<Sample>(first - edges.lumaAcross) + loadSample<Sample>(last - edges.lumaAcross);
    const level = (sumP + loadSample<Sample>(first) + loadSample<Sample>(last)) >> 2;
    let interval = 0;
    while (interval + 1 < sps.ladfIntervalCount && level > sps.ladfLowerBound(interval + 1)) interval++;
    const offset = sps.ladfQpOffset(interval) - QP_BIAS;
    const rule = segment.rule;
    segment.rule = (rule & ~THRESHOLDS) | thresholds(tcOf(rule) + offset, betaOf(rule) + offset, sps.bitDepth);
  }
}

function filterEdges<Sample>(ctx: Context, edges: Edges): void {
  if (ctx.sps.ladfIntervalCount) {
    adaptToLevel<Sample>(ctx.sps, edges, edges.longList, edges.longEnd);
    adaptToLevel<Sample>(ctx.sps, edges, edges.shortList, edges.shortEnd);
  }
  edges.stride = ctx.picture.lumaStride;
  const shortEnd = deblockLongLuma<Sample>(edges.longList, edges.longEnd, edges.shortEnd, edges);
  deblockShortLuma<Sample>(edges.shortList, shortEnd, edges);
  edges.stride = ctx.picture.chromaStride;
  deblockChroma<Sample>(edges.chromaList, edges.chromaEnd, edges);
}

/** A slice without deblocking still has to leave its blocks for a neighbour that has it. */
/** @inline */
export function isDeblocked(ctx: Context): bool {
  const variesBySlice = ctx.pps.deblocking_filter_override_enabled_flag && !ctx.pps.dbf_info_in_ph_flag;
  return !ctx.sh.controls.deblocking.disabled || variesBySlice;
}

/** Lists the segments whose boundary strength is above 0. */
export function findEdges(ctx: Context, ctu: CtuRecord, work: usize, vertical: bool): Edges {
  const sps = ctx.sps;
  const rules = changetype<RuleMaker>(work + RULE_MAKER);
  rules.controls = ctx.sh.controls.deblocking;
  rules.bitDepth = sps.bitDepth;
  rules.levelAdaptive = sps.ladfIntervalCount !== 0;
  const borderIsOpen = crossBorder(ctx, ctu, changetype<CtuPlace>(work + PLACE), vertical);
  const edges = startEdges(ctx, ctu, work, vertical, borderIsOpen);
  if (!vertical) takeHeldEdges(edges);
  for (let cu = ctu.first; cu !== ctu.end; cu = cu.next) addCodingUnit(edges, cu, sps.log2MaxTbSize);
  return edges;
}

export function deblockEdges(ctx: Context, ctu: CtuRecord, work: usize, vertical: bool): void {
  if (!isDeblocked(ctx)) return;
  const edges = findEdges(ctx, ctu, work, vertical);
  if (DEEP && ctx.sps.bitDepth > 8) filterEdges<u16>(ctx, edges);
  else filterEdges<u8>(ctx, edges);
}
