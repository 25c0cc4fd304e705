// Reads a slice header (7.3.7), from after the picture header that it may hold.

import {
  bitPosition,
  checkRange,
  readBits,
  readFlag,
  readSe,
  readUe,
  skipBits,
  skipToByte,
} from "../../../base/bit-reader";
import { damaged, hasFailed } from "../../../base/errors";
import { ceilLog2 } from "../../../base/math";
import { CONTROLS_BYTES } from "../../syntax/controls";
import { isIdr, isRandomAccess, NalType } from "../../syntax/nal";
import { PictureHeader } from "../../syntax/picture-header";
import { Pps, SliceArea } from "../../syntax/pps";
import { MAX_ACTIVE_REFERENCES } from "../../syntax/references";
import { SLICE_HEADER_BYTES, SliceHeader, SliceType } from "../../syntax/slice-header";
import { Sps, Subpicture } from "../../syntax/sps";
import { countEntryPoints, setSliceArea } from "../../syntax/tiles";
import { readAlfControls, readDeblockingOverride, readSaoControls, skipExtension } from "./controls";
import { readReferenceLists } from "./references";
import { readWeightTable } from "./weights";

function readSubpicture(sps: Sps, pps: Pps, sh: SliceHeader): void {
  sh.motionRight = pps.width;
  sh.motionBottom = pps.height;
  if (!sps.subpic_info_present_flag) return;
  const id = readBits(sps.subpictureIdBits);
  let index = 0;
  while (index < sps.subpictureCount && pps.subpictureId(index) !== id) index++;
  sh.subpictureIndex = checkRange(index, 0, sps.subpictureCount - 1, ascii("sh_subpic_id"));
  const subpicture = sps.subpicture(sh.subpictureIndex);
  if (!subpicture.treated_as_pic_flag) return;
  sh.motionLeft = i32(subpicture.x) << sps.log2CtbSize;
  sh.motionTop = i32(subpicture.y) << sps.log2CtbSize;
  sh.motionRight = min(sh.motionLeft + (i32(subpicture.width) << sps.log2CtbSize), pps.width);
  sh.motionBottom = min(sh.motionTop + (i32(subpicture.height) << sps.log2CtbSize), pps.height);
}

function liesIn(area: SliceArea, subpicture: Subpicture): bool {
  const left = i32(area.x) - i32(subpicture.x);
  const top = i32(area.y) - i32(subpicture.y);
  const fitsAcross = left >= 0 && left + i32(area.width) <= i32(subpicture.width);
  return fitsAcross && top >= 0 && top + i32(area.height) <= i32(subpicture.height);
}

function readRectangularAddress(sps: Sps, pps: Pps, sh: SliceHeader): void {
  const subpicture = sps.subpicture(sh.subpictureIndex);
  let count = 0;
  for (let index = 0; index < pps.sliceCount; index++) count += i32(liesIn(pps.sliceArea(index), subpicture));
  let toSkip = checkRange(readBits(ceilLog2(count)), 0, count - 1, ascii("sh_slice_address"));
  for (let index = 0; index < pps.sliceCount; index++) {
    const area = pps.sliceArea(index);
    if (!liesIn(area, subpicture) || toSkip-- !== 0) continue;
    setSliceArea(sh, pps, area.x, area.y, i32(area.x) + i32(area.width), i32(area.y) + i32(area.height));
  }
  skipBits(sps.extraSliceHeaderBits);
}

function readRasterAddress(sps: Sps, pps: Pps, sh: SliceHeader): void {
  checkRange(sps.subpictureCount, 1, 1, ascii("the number of subpictures"));
  const tiles = pps.tileColumns * pps.tileRows;
  sh.areaRight = pps.widthInCtus;
  sh.areaBottom = pps.heightInCtus;
  sh.firstTile = checkRange(readBits(ceilLog2(tiles)), 0, tiles - 1, ascii("sh_slice_address"));
  skipBits(sps.extraSliceHeaderBits);
  const most = tiles - sh.firstTile;
  sh.tileCount = most > 1 ? readUe(most - 1, ascii("sh_num_tiles_in_slice_minus1")) + 1 : 1;
}

function readActiveCount(entries: i32, byDefault: i32, overrides: bool): i32 {
  if (entries === 0) damaged(ascii("an inter slice has an empty reference picture list"));
  if (!overrides || entries <= 1) return min(entries, overrides ? 1 : byDefault);
  return readUe(min(entries, MAX_ACTIVE_REFERENCES) - 1, ascii("sh_num_ref_idx_active_minus1")) + 1;
}

function readInterPart(sps: Sps, pps: Pps, ph: PictureHeader, sh: SliceHeader): void {
  const isB = sh.slice_type === SliceType.B;
  const entries0 = sh.controls.list(0).structure.entryCount;
  const entries1 = sh.controls.list(1).structure.entryCount;
  const overrides = (entries0 > 1 || (isB && entries1 > 1)) && readFlag();
  sh.referencesL0 = readActiveCount(entries0, pps.defaultReferencesL0, overrides);
  if (isB) sh.referencesL1 = readActiveCount(entries1, pps.defaultReferencesL1, overrides);
  sh.cabac_init_flag = pps.cabac_init_present_flag && readFlag();
  if (ph.temporal_mvp_enabled_flag) {
    sh.collocated_from_l0_flag = !isB || (pps.rpl_info_in_ph_flag ? ph.collocated_from_l0_flag : readFlag());
    const last = sh.referenceCount(i32(!sh.collocated_from_l0_flag)) - 1;
    if (pps.rpl_info_in_ph_flag)
      sh.collocated_ref_idx = checkRange(ph.collocated_ref_idx, 0, last, ascii("ph_collocated_ref_idx"));
    else if (last > 0) sh.collocated_ref_idx = readUe(last, ascii("sh_collocated_ref_idx"));
  }
  sh.isWeighted = isB ? pps.weighted_bipred_flag : pps.weighted_pred_flag;
  if (sh.isWeighted && !pps.wp_info_in_ph_flag)
    readWeightTable(sps, pps, sh.controls, sh.referencesL0, sh.referencesL1);
}

function readChromaQpOffset(ofPps: i32, isPresent: bool): i32 {
  return ofPps + (isPresent ? readSe(-12, 12, ascii("a chroma QP offset")) : 0);
}

function readQps(sps: Sps, pps: Pps, sh: SliceHeader): void {
  if (!pps.qp_delta_info_in_ph_flag) sh.controls.qp_delta = readSe(-128, 127, ascii("sh_qp_delta"));
  sh.sliceQp = checkRange(pps.initQp + sh.controls.qp_delta, -sps.qpBdOffset, 63, ascii("the QP"));
  sh.cbQpOffset = readChromaQpOffset(pps.cb_qp_offset, pps.slice_chroma_qp_offsets_present_flag);
  sh.crQpOffset = readChromaQpOffset(pps.cr_qp_offset, pps.slice_chroma_qp_offsets_present_flag);
  sh.jointQpOffset = readChromaQpOffset(
    pps.joint_cbcr_qp_offset_value,
    pps.slice_chroma_qp_offsets_present_flag && sps.joint_cbcr_enabled_flag,
  );
  sh.cu_chroma_qp_offset_enabled_flag = pps.chromaQpOffsetCount > 0 && readFlag();
}

function readEntryPoints(sps: Sps, pps: Pps, sh: SliceHeader): void {
  sh.entryPointCount = countEntryPoints(sh, pps, sps.entropy_coding_sync_enabled_flag);
  if (!sh.entryPointCount) return;
  sh.entryPointBits = readUe(31, ascii("sh_entry_offset_len_minus1")) + 1;
  sh.entryPointsAt = bitPosition();
  skipBits(sh.entryPointCount * sh.entryPointBits);
}

/**
 * slice_header() (7.3.7). Leaves the reader at the slice's data. Returns false, with an error pending, when the slice
 * cannot be used.
 */
export function readSliceHeader(
  sps: Sps,
  pps: Pps,
  ph: PictureHeader,
  sh: SliceHeader,
  type: NalType,
  holdsPictureHeader: bool,
): bool {
  memory.fill(changetype<usize>(sh), 0, SLICE_HEADER_BYTES);
  const controls = sh.controls;
  memory.copy(changetype<usize>(controls), changetype<usize>(ph.controls), CONTROLS_BYTES);
  readSubpicture(sps, pps, sh);
  if (pps.rect_slice_flag) readRectangularAddress(sps, pps, sh);
  else readRasterAddress(sps, pps, sh);
  if (hasFailed()) return false;
  sh.slice_type = ph.inter_slice_allowed_flag
    ? readUe(ph.intra_slice_allowed_flag ? 2 : 1, ascii("sh_slice_type"))
    : SliceType.I;
  sh.no_output_of_prior_pics_flag = isRandomAccess(type) && readFlag();
  if (sps.alf_enabled_flag && !pps.alf_info_in_ph_flag) readAlfControls(sps, controls.alf);
  sh.lmcs_used_flag = ph.lmcs_enabled_flag && (holdsPictureHeader || readFlag());
  sh.explicit_scaling_list_used_flag = ph.explicit_scaling_list_enabled_flag && (holdsPictureHeader || readFlag());
  if (!pps.rpl_info_in_ph_flag && (!isIdr(type) || sps.idr_rpl_present_flag)) readReferenceLists(sps, pps, controls);
  if (sh.slice_type !== SliceType.I) readInterPart(sps, pps, ph, sh);
  readQps(sps, pps, sh);
  if (sps.sao_enabled_flag && !pps.sao_info_in_ph_flag) readSaoControls(sps, controls);
  if (pps.deblocking_filter_override_enabled_flag && !pps.dbf_info_in_ph_flag)
    readDeblockingOverride(pps, controls.deblocking);
  sh.dep_quant_used_flag = sps.dep_quant_enabled_flag && readFlag();
  sh.sign_data_hiding_used_flag = sps.sign_data_hiding_enabled_flag && !sh.dep_quant_used_flag && readFlag();
  sh.ts_residual_coding_disabled_flag =
    sps.transform_skip_enabled_flag && !sh.dep_quant_used_flag && !sh.sign_data_hiding_used_flag && readFlag();
  if (pps.slice_header_extension_present_flag) skipExtension();
  if (sps.entry_point_offsets_present_flag) readEntryPoints(sps, pps, sh);
  checkRange(readBits(1), 1, 1, ascii("the alignment bit"));
  skipToByte();
  return !hasFailed();
}
