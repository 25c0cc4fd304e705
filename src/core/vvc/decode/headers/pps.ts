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
    checkRange(pps.no_pic_partition_flag ? 0 : readAnyUe(), last, last, ascii("pps_num_subpics_minus1"));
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
  area.width = u16(min(right, pps.widthInCtus) - left);
  area.height = u16(min(bottom, pps.heightInCtus) - top);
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
  const columns = pps.tileColumns;
  const rows = pps.tileRows;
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
  const isWhole = pps.no_pic_partition_flag;
  if (!isWhole) checkRange(readBits(2) + 5, sps.log2CtbSize, sps.log2CtbSize, ascii("pps_log2_ctu_size_minus5"));
  const columns = isWhole ? 0 : readUe(pps.widthInCtus - 1, ascii("pps_num_exp_tile_columns_minus1")) + 1;
  const rows = isWhole ? 0 : readUe(pps.heightInCtus - 1, ascii("pps_num_exp_tile_rows_minus1")) + 1;
  pps.tileColumns = readTileSizes(pps.tileStarts(false), columns, pps.widthInCtus);
  pps.tileRows = readTileSizes(pps.tileStarts(true), rows, pps.heightInCtus);
  if (hasFailed()) return;
  const hasTiles = pps.tileColumns * pps.tileRows > 1;
  pps.loop_filter_across_tiles_enabled_flag = hasTiles && readFlag();
  pps.rect_slice_flag = !hasTiles || readFlag();
  const slicePerSubpicture = isWhole || (pps.rect_slice_flag && readFlag());
  if (slicePerSubpicture) {
    for (let index = 0; index < sps.subpictureCount; index++) {
      const area = sps.subpicture(index);
      addSlice(pps, area.x, area.y, i32(area.x) + i32(area.width), i32(area.y) + i32(area.height));
    }
  } else if (pps.rect_slice_flag) readRectangularSlices(pps);
  pps.loop_filter_across_slices_enabled_flag = !isWhole && (slicePerSubpicture || pps.sliceCount !== 1) && readFlag();
}

function readChromaQpOffset(): i32 {
  return readSe(-12, 12, ascii("a chroma QP offset"));
}

function readChromaOffsets(pps: Pps): void {
  pps.cb_qp_offset = readChromaQpOffset();
  pps.cr_qp_offset = readChromaQpOffset();
  const hasJoint = readFlag();
  if (hasJoint) pps.joint_cbcr_qp_offset_value = readChromaQpOffset();
  pps.slice_chroma_qp_offsets_present_flag = readFlag();
  if (readFlag()) pps.chromaQpOffsetCount = readUe(5, ascii("pps_chroma_qp_offset_list_len_minus1")) + 1;
  for (let index = 0; index < pps.chromaQpOffsetCount; index++) {
    for (let kind = 0; kind < 2 + i32(hasJoint); kind++) {
      store<i8>(pps.chromaQpOffsets(index) + kind, readChromaQpOffset());
    }
  }
}

function readDeblocking(pps: Pps): void {
  pps.deblocking_filter_override_enabled_flag = readFlag();
  pps.deblocking.disabled = readFlag();
  pps.dbf_info_in_ph_flag = !pps.no_pic_partition_flag && pps.deblocking_filter_override_enabled_flag && readFlag();
  if (!pps.deblocking.disabled) readDeblockingOffsets(pps, pps.deblocking);
}

function readPrediction(sps: Sps, pps: Pps): void {
  pps.defaultReferencesL0 = readUe(14, ascii("pps_num_ref_idx_default_active_minus1")) + 1;
  pps.defaultReferencesL1 = readUe(14, ascii("pps_num_ref_idx_default_active_minus1")) + 1;
  pps.rpl1_idx_present_flag = readFlag();
  pps.weighted_pred_flag = readFlag();
  pps.weighted_bipred_flag = readFlag();
  if (!readFlag()) return;
  const most = (pps.width - (1 << sps.log2CtbSize)) >> sps.log2MinCbSize;
  pps.wraparoundOffset =
    pps.width - (readUe(most, ascii("pps_pic_width_minus_wraparound_offset")) << sps.log2MinCbSize);
}

/**
 * pic_parameter_set_rbsp() (7.3.2.5). `sps` is the one that the PPS names. Returns false, with an error pending, when
 * the PPS cannot be used.
 */
export function readPps(sps: Sps, pps: Pps): bool {
  memory.fill(changetype<usize>(pps), 0, PPS_BYTES);
  pps.id = readBits(6);
  skipBits(4); // pps_seq_parameter_set_id
  pps.mixed_nalu_types_in_pic_flag = readFlag();
  const mayShrink = sps.ref_pic_resampling_enabled_flag && sps.subpictureCount === 1;
  pps.width = checkRange(readAnyUe(), mayShrink ? 8 : sps.maxWidth, sps.maxWidth, ascii("the picture's width"));
  pps.height = checkRange(readAnyUe(), mayShrink ? 8 : sps.maxHeight, sps.maxHeight, ascii("the picture's height"));
  checkSizeUnit(sps, pps.width, pps.height);
  pps.widthInCtus = ceilShift(pps.width, sps.log2CtbSize);
  pps.heightInCtus = ceilShift(pps.height, sps.log2CtbSize);
  readWindows(sps, pps);
  pps.output_flag_present_flag = readFlag();
  pps.no_pic_partition_flag = readFlag();
  readSubpictureIds(sps, pps);
  readPartition(sps, pps);
  pps.cabac_init_present_flag = readFlag();
  readPrediction(sps, pps);
  pps.initQp = readSe(-26 - sps.qpBdOffset, 37, ascii("pps_init_qp_minus26")) + 26;
  pps.cu_qp_delta_enabled_flag = readFlag();
  pps.chroma_tool_offsets_present_flag = readFlag();
  if (pps.chroma_tool_offsets_present_flag) readChromaOffsets(pps);
  if (readFlag()) readDeblocking(pps);
  if (!pps.no_pic_partition_flag) {
    pps.rpl_info_in_ph_flag = readFlag();
    pps.sao_info_in_ph_flag = readFlag();
    pps.alf_info_in_ph_flag = readFlag();
    pps.wp_info_in_ph_flag =
      (pps.weighted_pred_flag || pps.weighted_bipred_flag) && pps.rpl_info_in_ph_flag && readFlag();
    pps.qp_delta_info_in_ph_flag = readFlag();
  }
  pps.picture_header_extension_present_flag = readFlag();
  pps.slice_header_extension_present_flag = readFlag();
  skipBits(1); // pps_extension_flag
  return !hasFailed();
}
