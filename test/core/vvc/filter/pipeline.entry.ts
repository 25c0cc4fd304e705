// Builds CTU records from plain arguments and runs the loop filters over them, as a decoder or an encoder would.

import { startReading } from "../../../../src/core/base/bit-reader";
import { errorText, takeError } from "../../../../src/core/base/errors";
import { readAps } from "../../../../src/core/vvc/decode/headers/aps";
import { activateAps } from "../../../../src/core/vvc/decode/parameter-sets";
import { STREAM_BYTES, Stream } from "../../../../src/core/vvc/decode/stream";
import { deblockCtu, filterScratchBytes, finishFilters } from "../../../../src/core/vvc/filter/ctu";
import { clearFilterLines, filterLineBytes, layOutFilterLines } from "../../../../src/core/vvc/filter/line-buffers";
import { mapSamples } from "../../../../src/core/vvc/kernels/luma-mapping";
import { MOTION_BYTES, Motion, packMv } from "../../../../src/core/vvc/motion/motion";
import { prepareFixedFilters } from "../../../../src/core/vvc/syntax/alf-aps";
import { apsStoreBytes, lmcsTables, scalingLists } from "../../../../src/core/vvc/syntax/aps";
import { Context } from "../../../../src/core/vvc/syntax/context";
import { FILTER_RECORD_BYTES, filtersOf } from "../../../../src/core/vvc/syntax/ctu-filters";
import {
  CODING_UNIT_BYTES,
  CodingUnit,
  CTU_BYTES,
  CtuRecord,
  TRANSFORM_UNIT_BYTES,
  TransformUnit,
} from "../../../../src/core/vvc/syntax/record";

export { FIXED_COEFFICIENTS, FIXED_SETS } from "../../../../src/core/vvc/syntax/alf-fixed";
export { CuFlag } from "../../../../src/core/vvc/syntax/record";
export { apsStoreBytes, errorText, filterScratchBytes };

export function lineBytes(width: i32, height: i32, sampleBytes: i32, chromaFormat: i32, hasSaoLines: bool): i32 {
  return filterLineBytes(width, height, sampleBytes, chromaFormat, hasSaoLines);
}

const stream = changetype<Stream>(memory.data(STREAM_BYTES, 16));
let cursor: usize = 0;
let records: usize = 0;
let context = changetype<Context>(0);
let ctu = changetype<CtuRecord>(0);
let cu = changetype<CodingUnit>(0);

function take(bytes: usize): usize {
  const start = cursor;
  memory.fill(start, 0, bytes);
  cursor = (start + bytes + 15) & ~15;
  return start;
}

export function open(work: usize, apsStore: usize, lines: usize, scratch: usize): void {
  cursor = work;
  context = changetype<Context>(take(offsetof<Context>()));
  memory.fill(changetype<usize>(stream), 0, STREAM_BYTES);
  context.sps = stream.sps;
  context.pps = stream.pps;
  context.ph = stream.ph;
  context.sh = stream.sh;
  context.picture = stream.current.planes;
  context.apsStore = stream.apsStore = apsStore;
  context.filterLines = lines;
  context.filterScratch = scratch;
  memory.fill(apsStore, 0, apsStoreBytes());
  prepareFixedFilters(apsStore);
  records = cursor;
}

export function setFormat(
  width: i32,
  height: i32,
  log2CtbSize: i32,
  chromaFormat: i32,
  bitDepth: i32,
  hasSaoLines: bool,
): void {
  const sps = context.sps;
  sps.log2CtbSize = log2CtbSize;
  sps.log2MaxTbSize = min(log2CtbSize, 6);
  sps.chromaFormat = chromaFormat;
  sps.chromaShiftX = i32(chromaFormat === 1 || chromaFormat === 2);
  sps.chromaShiftY = i32(chromaFormat === 1);
  sps.bitDepth = bitDepth;
  sps.sao_enabled_flag = sps.alf_enabled_flag = true;
  context.pps.width = context.picture.width = width;
  context.pps.height = context.picture.height = height;
  context.pps.deblocking_filter_override_enabled_flag = true;
  layOutFilterLines(context, hasSaoLines);
  clearFilterLines(context);
}

export function setPlanes(y: usize, cb: usize, cr: usize, lumaStride: i32, chromaStride: i32): void {
  const picture = context.picture;
  picture.y = y;
  picture.cb = cb;
  picture.cr = cr;
  picture.lumaStride = lumaStride;
  picture.chromaStride = chromaStride;
}

export function setBorders(acrossSlices: bool, acrossTiles: bool): void {
  context.pps.loop_filter_across_slices_enabled_flag = acrossSlices;
  context.pps.loop_filter_across_tiles_enabled_flag = acrossTiles;
}

export function addVirtualBoundary(isRow: bool, position: i32): void {
  const boundaries = context.ph.virtualBoundaries;
  boundaries.setPosition(isRow, isRow ? boundaries.rowCount++ : boundaries.columnCount++, position);
}

export function addLadfInterval(lowerBound: i32, qpOffset: i32): void {
  context.sps.setLadfInterval(context.sps.ladfIntervalCount++, lowerBound, qpOffset);
}

export function setSlice(index: i32, subpicture: i32, leavesSubpicture: bool, deblocked: bool): void {
  context.sh.index = index;
  context.sh.subpictureIndex = subpicture;
  context.sps.subpicture(subpicture).loop_filter_across_subpic_enabled_flag = leavesSubpicture;
  context.sh.controls.deblocking.disabled = !deblocked;
}

export function setDeblockingOffsets(cIdx: i32, beta: i32, tc: i32): void {
  context.sh.controls.deblocking.setOffsets(cIdx, beta, tc);
}

export function beginCtu(x: i32, y: i32, tile: i32): void {
  cursor = records;
  ctu = changetype<CtuRecord>(take(CTU_BYTES + FILTER_RECORD_BYTES));
  ctu.x = x;
  ctu.y = y;
  ctu.width = min(1 << context.sps.log2CtbSize, context.picture.width - x);
  ctu.height = min(1 << context.sps.log2CtbSize, context.picture.height - y);
  ctu.tileIndex = tile;
  ctu.first = changetype<CodingUnit>(cursor);
}

export function setSao(cIdx: i32, type: u8, choice: u8, offsets: i32): void {
  filtersOf(ctu).sao.set(cIdx, type, choice, offsets);
}

export function setAlf(part: i32, choice: i32): void {
  filtersOf(ctu).setAlf(part, choice);
}

export function beginUnit(x: u16, y: u16, log2Width: u8, log2Height: u8, components: u8, mode: u8, flags: i32): void {
  cu = changetype<CodingUnit>(take(CODING_UNIT_BYTES));
  cu.x = x;
  cu.y = y;
  cu.log2Width = log2Width;
  cu.log2Height = log2Height;
  cu.components = components;
  cu.predMode = mode;
  cu.flags = flags;
}

export function setQps(y: i8, cb: i8, cr: i8, joint: i8): void {
  cu.qpY = y;
  cu.qpCb = cb;
  cu.qpCr = cr;
  cu.qpJoint = joint;
}

export function addField(cells: i32): void {
  cu.field = take(cells * MOTION_BYTES);
}

export function setMotion(cell: i32, list: i32, picture: i32, refIdx: i32, x: i32, y: i32): void {
  const motion = cu.field ? changetype<Motion>(cu.field + cell * MOTION_BYTES) : cu.motion;
  motion.set(list, packMv(x, y) | (i64(picture) << 32) | i64(refIdx + 1));
}

export function addTransformUnit(x: u16, y: u16, log2Width: u8, log2Height: u8, parts: u8, coded: u8, joint: u8): void {
  if (!cu.unitCount) cu.units = changetype<TransformUnit>(cursor);
  const unit = changetype<TransformUnit>(changetype<usize>(cu.units) + i32(cu.unitCount++) * TRANSFORM_UNIT_BYTES);
  cursor = changetype<usize>(unit);
  take(TRANSFORM_UNIT_BYTES);
  unit.x = x;
  unit.y = y;
  unit.log2Width = log2Width;
  unit.log2Height = log2Height;
  unit.components = parts;
  unit.coded = coded;
  unit.jointMode = joint;
}

export function endUnit(): void {
  cu.next = changetype<CodingUnit>(cursor);
}

export function endCtu(): void {
  ctu.end = changetype<CodingUnit>(cursor);
  deblockCtu(context, ctu, true);
  deblockCtu(context, ctu, false);
  finishFilters(context, ctu);
}

/** Returns the status of the error, or 0. */
export function receiveAps(rbsp: usize, bytes: i32): i32 {
  startReading(rbsp, bytes, ascii("APS"));
  readAps(context.apsStore);
  return takeError();
}

/** Starts a slice that uses these APSs, of which -1 is none. Returns the status of the error, or 0. */
export function useAps(lumaAlf: i32, lmcs: i32, scaling: i32): i32 {
  const alf = context.sh.controls.alf;
  alf.lumaEnabled = lumaAlf >= 0;
  alf.lumaApsCount = 1;
  alf.lumaApsIds = lumaAlf;
  context.ph.lmcs_enabled_flag = lmcs >= 0;
  context.ph.lmcs_aps_id = lmcs;
  context.ph.explicit_scaling_list_enabled_flag = scaling >= 0;
  context.ph.scaling_list_aps_id = scaling;
  activateAps(stream);
  return takeError();
}

export function mapRow(samples: usize, count: i32, inverse: bool): void {
  const tables = lmcsTables(context.apsStore);
  mapSamples<u16>(samples, count, samples, count, count / 2, 2, inverse ? tables.inverse : tables.forward);
}

export function chromaScale(meanLuma: i32): i32 {
  return lmcsTables(context.apsStore).chromaScale(meanLuma);
}

export function scalingMatrix(aps: i32, id: i32): usize {
  return scalingLists(context.apsStore, aps).matrix(id);
}

export function scalingDc(aps: i32, id: i32): i32 {
  return scalingLists(context.apsStore, aps).dc(id);
}
