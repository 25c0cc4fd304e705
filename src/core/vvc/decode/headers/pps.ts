// Reads a picture parameter set (7.3.2.5), and lays out its tiles and slices (6.5.1).

import { checkRange, readAnyUe, readBits, readFlag, readSe, readUe, skipBits } from "../../../base/bit-reader";
import { hasFailed, unsupported } from "../../../base/errors";
import { ceilShift } from "../../../base/math";
import { MAX_SLICES, MAX_TILES_ACROSS, PPS_BYTES, Pps } from "../../syntax/pps";
import { Sps } from "../../syntax/sps";
import { readDeblockingOffsets, readWindow } from "./shared";
import { checkSizeUnit } from "./sps";

function readScalingOffset(size: i32, shift: i32): i32 {
  return readSe((-15 * size) >> shift, size >> shift, ascii("the scaling window")) << shift;
}

function readWindows(sps: Sps, pps: Pps): void {
  const crop = changetype<usize>(pps) + offsetof<Pps>("cropLeft");
  if (readFlag()) readWindow(sps, crop, pps.width, pps.height);
  else if (pps.width === sps.maxWidth && pps.height === sps.maxHeight) {
    memory.copy(crop, changetype<usize>(sps) + offsetof<Sps>("cropLeft"), 16);
  }
  if (!readFlag()) {
    memory.copy(changetype<usize>(pps) + offsetof<Pps>("scalingLeft"), crop, 16);
    return;
  }
  pps.scalingLeft = readScalingOffset(pps.width, sps.chromaShiftX);
  pps.scalingRight = readScalingOffset(pps.width, sps.chromaShiftX);
  pps.scalingTop = readScalingOffset(pps.height, sps.chromaShiftY);
  pps.scalingBottom = readScalingOffset(pps.height, sps.chromaShiftY);
  checkRange(pps.scalingLeft + pps.scalingRight, -15 * pps.width, pps.width - 1, ascii("the scaling window"));
  checkRange(pps.scalingTop + pps.scalingBottom, -15 * pps.height, pps.height - 1, ascii("the scaling window"));
}

function readSubpictureIds(sps: Sps, pps: Pps): void {
  let bits = 0;
  if (readFlag()) {
    const last = sps.subpictureCount - 1;
    checkRange(pps.noPicturePartition ? 0 : readAnyUe(), last, last, ascii("pps_num_subpics_minus1"));
    bits = readUe(15, ascii("pps_subpic_id_len_minus1")) + 1;
  }
  for (let index = 0; index < sps.subpictureCount; index++) {
    pps.setSubpictureId(index, bits ? readBits(bits) : i32(sps.subpicture(index).id));
  }
}

/** Cuts `total` CTUs into tiles: `explicit` of coded size, then more of the last size. Returns their number. */
function readTileSizes(starts: usize, explicit: i32, total: i32): i32 {
  let size = total;
  let count = 0;
  for (let position = 0; position < total || count < explicit; count++) {
    if (count < explicit) size = readUe(total - position - 1, ascii("a tile's size")) + 1;
    if (count === MAX_TILES_ACROSS) unsupported(ascii("more than 512 tiles across or down a picture"));
    if (hasFailed()) break;
    position = min(position + size, total);
    store<u16>(starts + 2 * count, position, 2);
  }
  return count;
}

function addSlice(pps: Pps, left: i32, top: i32, right: i32, bottom: i32): void {
  const area = pps.sliceArea(pps.sliceCount++);
  area.x = u16(left);
  area.y = u16(top);
  area.width = u16(min(right, pps.widthInCtbs) - left);
  area.height = u16(min(bottom, pps.heightInCtbs) - top);
}

function readSlicesInTile(pps: Pps, column: i32, row: i32, total: i32): void {
  const bottom = pps.tileRowStart(row + 1);
  let top = pps.tileRowStart(row);
  let height = bottom - top;
  let explicit = height > 1 ? readUe(height, ascii("pps_num_exp_slices_in_tile")) : 0;
  for (; top < bottom; top += height) {
    if (explicit-- > 0) height = readUe(bottom - top - 1, ascii("pps_exp_slice_height_in_ctus_minus1")) + 1;
    checkRange(pps.sliceCount, 0, total - 1, ascii("the number of slices"));
    if (hasFailed()) return;
    addSlice(pps, pps.tileColumnStart(column), top, pps.tileColumnStart(column + 1), min(top + height, bottom));
  }
}

function readRectangularSlices(pps: Pps): void {
  const total = readUe(MAX_SLICES - 1, ascii("pps_num_slices_in_pic_minus1")) + 1;
  const hasTileDeltas = total > 2 && readFlag();
  const columns = pps.tileColumnCount;
  const rows = pps.tileRowCount;
  let tile = 0;
  let height = 1;
  while (pps.sliceCount < total) {
    checkRange(tile, 0, columns * rows - 1, ascii("a slice's first tile"));
    if (hasFailed()) return;
    const column = tile % columns;
    const row = tile / columns;
    const isLast = pps.sliceCount === total - 1;
    let width = columns - column;
    if (!isLast && width > 1) width = readUe(width - 1, ascii("pps_slice_width_in_tiles_minus1")) + 1;
    if (isLast || row === rows - 1) height = rows - row;
    else if (hasTileDeltas || column === 0) height = readAnyUe() + 1;
    height = checkRange(height, 1, rows - row, ascii("pps_slice_height_in_tiles_minus1"));
    if (!isLast && width === 1 && height === 1) readSlicesInTile(pps, column, row, total);
    else {
      const right = pps.tileColumnStart(column + width);
      addSlice(pps, pps.tileColumnStart(column), pps.tileRowStart(row), right, pps.tileRowStart(row + height));
    }
    if (!hasTileDeltas) tile += column + width === columns ? width + (height - 1) * columns : width;
    else if (pps.sliceCount < total) tile += readSe(-columns * rows, columns * rows, ascii("pps_tile_idx_delta_val"));
  }
}

function readPartition(sps: Sps, pps: Pps): void {
  const isWhole = pps.noPicturePartition;
  if (!isWhole) checkRange(readBits(2) + 5, sps.ctbLog2, sps.ctbLog2, ascii("pps_log2_ctu_size_minus5"));
  const columns = isWhole ? 0 : readUe(pps.widthInCtbs - 1, ascii("pps_num_exp_tile_columns_minus1")) + 1;
  const rows = isWhole ? 0 : readUe(pps.heightInCtbs - 1, ascii("pps_num_exp_tile_rows_minus1")) + 1;
  pps.tileColumnCount = readTileSizes(pps.tileStarts(false), columns, pps.widthInCtbs);
  pps.tileRowCount = readTileSizes(pps.tileStarts(true), rows, pps.heightInCtbs);
  if (hasFailed()) return;
  const hasTiles = pps.tileColumnCount * pps.tileRowCount > 1;
  pps.loopFilterAcrossTiles = hasTiles && readFlag();
  pps.rectangularSlices = !hasTiles || readFlag();
  const slicePerSubpicture = isWhole || (pps.rectangularSlices && readFlag());
  if (slicePerSubpicture) {
    for (let index = 0; index < sps.subpictureCount; index++) {
      const area = sps.subpicture(index);
      addSlice(pps, area.x, area.y, i32(area.x) + i32(area.width), i32(area.y) + i32(area.height));
    }
  } else if (pps.rectangularSlices) readRectangularSlices(pps);
  pps.loopFilterAcrossSlices = !isWhole && (slicePerSubpicture || pps.sliceCount !== 1) && readFlag();
}

function readChromaQpOffset(): i32 {
  return readSe(-12, 12, ascii("a chroma QP offset"));
}

function readChromaOffsets(pps: Pps): void {
  pps.cbQpOffset = readChromaQpOffset();
  pps.crQpOffset = readChromaQpOffset();
  const hasJoint = readFlag();
  if (hasJoint) pps.jointQpOffset = readChromaQpOffset();
  pps.sliceChromaQpOffsetsPresent = readFlag();
  if (readFlag()) pps.chromaQpOffsetListLength = readUe(5, ascii("pps_chroma_qp_offset_list_len_minus1")) + 1;
  for (let index = 0; index < pps.chromaQpOffsetListLength; index++) {
    for (let kind = 0; kind < 2 + i32(hasJoint); kind++) {
      store<i8>(pps.chromaQpOffsets(index) + kind, readChromaQpOffset());
    }
  }
}

function readDeblocking(pps: Pps): void {
  pps.deblockingOverrideEnabled = readFlag();
  pps.deblocking.disabled = readFlag();
  pps.deblockingInPh = !pps.noPicturePartition && pps.deblockingOverrideEnabled && readFlag();
  if (!pps.deblocking.disabled) readDeblockingOffsets(pps, pps.deblocking);
}

function readPrediction(sps: Sps, pps: Pps): void {
  pps.defaultActiveCount0 = readUe(14, ascii("pps_num_ref_idx_default_active_minus1")) + 1;
  pps.defaultActiveCount1 = readUe(14, ascii("pps_num_ref_idx_default_active_minus1")) + 1;
  pps.rpl1IndexPresent = readFlag();
  pps.weightedPred = readFlag();
  pps.weightedBipred = readFlag();
  if (!readFlag()) return;
  const most = (pps.width - (1 << sps.ctbLog2)) >> sps.minCbLog2;
  pps.wraparoundOffset = pps.width - (readUe(most, ascii("pps_pic_width_minus_wraparound_offset")) << sps.minCbLog2);
}

/** `sps` is the one that the PPS names. Returns false, with an error pending, when the PPS cannot be used. */
export function readPps(sps: Sps, pps: Pps): bool {
  memory.fill(changetype<usize>(pps), 0, PPS_BYTES);
  pps.id = readBits(6);
  skipBits(4); // pps_seq_parameter_set_id
  pps.mixedNalTypes = readFlag();
  const mayShrink = sps.refPicResamplingEnabled && sps.subpictureCount === 1;
  pps.width = checkRange(readAnyUe(), mayShrink ? 8 : sps.maxWidth, sps.maxWidth, ascii("the picture's width"));
  pps.height = checkRange(readAnyUe(), mayShrink ? 8 : sps.maxHeight, sps.maxHeight, ascii("the picture's height"));
  checkSizeUnit(sps, pps.width, pps.height);
  pps.widthInCtbs = ceilShift(pps.width, sps.ctbLog2);
  pps.heightInCtbs = ceilShift(pps.height, sps.ctbLog2);
  readWindows(sps, pps);
  pps.outputFlagPresent = readFlag();
  pps.noPicturePartition = readFlag();
  readSubpictureIds(sps, pps);
  readPartition(sps, pps);
  pps.cabacInitPresent = readFlag();
  readPrediction(sps, pps);
  pps.initQp = readSe(-26 - sps.qpBdOffset, 37, ascii("pps_init_qp_minus26")) + 26;
  pps.cuQpDeltaEnabled = readFlag();
  pps.chromaToolOffsetsPresent = readFlag();
  if (pps.chromaToolOffsetsPresent) readChromaOffsets(pps);
  if (readFlag()) readDeblocking(pps);
  if (!pps.noPicturePartition) {
    pps.rplInPh = readFlag();
    pps.saoInPh = readFlag();
    pps.alfInPh = readFlag();
    pps.weightsInPh = (pps.weightedPred || pps.weightedBipred) && pps.rplInPh && readFlag();
    pps.qpDeltaInPh = readFlag();
  }
  pps.pictureHeaderExtensionPresent = readFlag();
  pps.sliceHeaderExtensionPresent = readFlag();
  skipBits(1); // pps_extension_flag
  return !hasFailed();
}
