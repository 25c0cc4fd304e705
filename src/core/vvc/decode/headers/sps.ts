// Reads a sequence parameter set (7.3.2.4).

import { checkRange, readAnyUe, readBits, readFlag, readSe, readUe, skipBits } from "../../../base/bit-reader";
import { damaged, hasFailed, unsupported } from "../../../base/errors";
import { ceilLog2, ceilShift, clip3 } from "../../../base/math";
import { checkPictureCount, checkPictureSize, MAX_DPB_SIZE } from "../../../base/sequence";
import { UNSPECIFIED_COLOUR } from "../../../base/vui";
import { LIST_STRUCTURE_BYTES, MAX_SPS_LISTS, MAX_SUBPICTURES, SPS_BYTES, Sps, TreeKind } from "../../syntax/sps";
import { readListStructure, readSplitLimits, readVirtualBoundaries, readWindow } from "./shared";
import { readProfileTierLevel, readTiming, readVui } from "./sps-info";

function readSubpictureLayout(sps: Sps, columns: i32, rows: i32): void {
  const last = sps.subpictureCount - 1;
  const independent = last === 0 || readFlag();
  const sameSize = last > 0 && readFlag();
  const first = sps.subpicture(0);
  for (let index = 0; index <= last && !hasFailed(); index++) {
    const subpicture = sps.subpicture(index);
    if (sameSize && index > 0) {
      const across = columns / i32(first.width);
      subpicture.x = u16((index % across) * i32(first.width));
      subpicture.y = u16(min((index / across) * i32(first.height), rows));
      subpicture.width = first.width;
      subpicture.height = first.height;
    } else {
      subpicture.x = u16(index ? readBits(ceilLog2(columns)) : 0);
      subpicture.y = u16(index ? readBits(ceilLog2(rows)) : 0);
      subpicture.width = u16(index < last ? readBits(ceilLog2(columns)) + 1 : columns - i32(subpicture.x));
      subpicture.height = u16(index < last ? readBits(ceilLog2(rows)) + 1 : rows - i32(subpicture.y));
    }
    checkRange(subpicture.width, 1, columns - i32(subpicture.x), ascii("a subpicture's width"));
    checkRange(subpicture.height, 1, rows - i32(subpicture.y), ascii("a subpicture's height"));
    subpicture.treatedAsPicture = independent || readFlag();
    subpicture.loopFilterAcross = !independent && readFlag();
    subpicture.id = u16(index);
  }
}

function readSubpictures(sps: Sps): void {
  sps.subpictureInfoPresent = readFlag();
  sps.subpictureCount = 1;
  if (sps.subpictureInfoPresent) sps.subpictureCount += readUe(MAX_SUBPICTURES - 1, ascii("sps_num_subpics_minus1"));
  readSubpictureLayout(sps, ceilShift(sps.maxWidth, sps.ctbLog2), ceilShift(sps.maxHeight, sps.ctbLog2));
  if (!sps.subpictureInfoPresent) return;
  sps.subpictureIdBits = readUe(15, ascii("sps_subpic_id_len_minus1")) + 1;
  sps.subpictureIdsExplicit = readFlag();
  if (!sps.subpictureIdsExplicit || !readFlag()) return;
  for (let index = 0; index < sps.subpictureCount; index++) {
    sps.subpicture(index).id = u16(readBits(sps.subpictureIdBits));
  }
}

function readFormat(sps: Sps): bool {
  skipBits(1); // sps_gdr_enabled_flag
  sps.refPicResamplingEnabled = readFlag();
  if (sps.refPicResamplingEnabled) skipBits(1); // sps_res_change_in_clvs_allowed_flag
  sps.maxWidth = checkRange(readAnyUe(), 8, i32.MAX_VALUE, ascii("the picture's width"));
  sps.maxHeight = checkRange(readAnyUe(), 8, i32.MAX_VALUE, ascii("the picture's height"));
  if (!checkPictureSize(sps.maxWidth, sps.maxHeight)) return false;
  if (readFlag()) readWindow(sps, changetype<usize>(sps) + offsetof<Sps>("cropLeft"), sps.maxWidth, sps.maxHeight);
  readSubpictures(sps);
  sps.bitDepth = readUe(8, ascii("sps_bitdepth_minus8")) + 8;
  sps.qpBdOffset = 6 * (sps.bitDepth - 8);
  return sps.bitDepth <= 10 || unsupported(ascii("VVC samples of more than 10 bits"));
}

function readOrdering(sps: Sps, hasDpbParameters: bool): void {
  sps.pocLsbBits = checkRange(readBits(4), 0, 12, ascii("sps_log2_max_pic_order_cnt_lsb_minus4")) + 4;
  if (readFlag()) sps.pocMsbCycleBits = readUe(31 - sps.pocLsbBits, ascii("sps_poc_msb_cycle_len_minus1")) + 1;
  sps.extraPictureHeaderBits = popcnt(readBits(8 * readBits(2)));
  sps.extraSliceHeaderBits = popcnt(readBits(8 * readBits(2)));
  sps.maxDecPicBuffering = MAX_DPB_SIZE;
  sps.maxNumReorder = MAX_DPB_SIZE - 1;
  if (!hasDpbParameters) return;
  for (let sublayers = sps.maxSublayers > 1 && readFlag() ? sps.maxSublayers : 1; sublayers > 0; sublayers--) {
    sps.maxDecPicBuffering = readUe(255, ascii("dpb_max_dec_pic_buffering_minus1")) + 1;
    sps.maxNumReorder = readUe(MAX_DPB_SIZE - 1, ascii("dpb_max_num_reorder_pics"));
    sps.maxLatencyIncreasePlus1 = i32(min(u32(readAnyUe()), 1 << 30));
  }
  sps.maxDecPicBuffering = max(sps.maxDecPicBuffering, sps.maxNumReorder + 1);
  checkPictureCount(sps.maxDecPicBuffering, sps.maxWidth * sps.maxHeight, 8);
}

export function checkSizeUnit(sps: Sps, width: i32, height: i32): bool {
  const unit = max(8, 1 << sps.minCbLog2);
  if (!((width | height) & (unit - 1))) return true;
  return damaged(ascii("a picture size of %dx%d is not a multiple of the smallest coding block"), width, height);
}

function readPartitioning(sps: Sps): void {
  sps.minCbLog2 = readUe(min(sps.ctbLog2, 6) - 2, ascii("sps_log2_min_luma_coding_block_size_minus2")) + 2;
  checkSizeUnit(sps, sps.maxWidth, sps.maxHeight);
  sps.partitionOverrideEnabled = readFlag();
  readSplitLimits(sps, sps.splitLimits(TreeKind.IntraLuma), TreeKind.IntraLuma);
  sps.dualTreeIntra = sps.chromaFormat !== 0 && readFlag();
  if (sps.dualTreeIntra) readSplitLimits(sps, sps.splitLimits(TreeKind.IntraChroma), TreeKind.IntraChroma);
  readSplitLimits(sps, sps.splitLimits(TreeKind.Inter), TreeKind.Inter);
  sps.maxTbLog2 = sps.ctbLog2 > 5 && readFlag() ? 6 : 5;
}

/** ChromaQpTable: straight between the coded points, and of slope 1 outside them. */
function readChromaQpTable(sps: Sps, table: usize): void {
  const lowest = -sps.qpBdOffset;
  let qpIn = readSe(-26 + lowest, 36, ascii("sps_qp_table_start_minus26")) + 26;
  let qpOut = qpIn;
  for (let qp = lowest; qp <= qpIn; qp++) store<i8>(table + qp, qp);
  for (let points = readUe(62 - qpIn, ascii("sps_num_points_in_qp_table_minus1")) + 1; points > 0; points--) {
    const run = readUe(62 - qpIn, ascii("sps_delta_qp_in_val_minus1")) + 1;
    const rise = checkRange((run - 1) ^ readAnyUe(), 0, 63 - qpOut, ascii("sps_delta_qp_diff_val"));
    if (hasFailed()) return;
    for (let step = 1; step <= run; step++) store<i8>(table + qpIn + step, qpOut + (rise * step + (run >> 1)) / run);
    qpIn += run;
    qpOut += rise;
  }
  for (let qp = qpIn + 1; qp <= 63; qp++) store<i8>(table + qp, clip3(lowest, 63, qpOut + qp - qpIn));
}

function readTransformTools(sps: Sps): void {
  sps.transformSkipEnabled = readFlag();
  if (sps.transformSkipEnabled) {
    sps.maxTsLog2 = readUe(3, ascii("sps_log2_transform_skip_max_size_minus2")) + 2;
    sps.bdpcmEnabled = readFlag();
  }
  sps.mtsEnabled = readFlag();
  sps.explicitMtsIntraEnabled = sps.mtsEnabled && readFlag();
  sps.explicitMtsInterEnabled = sps.mtsEnabled && readFlag();
  sps.lfnstEnabled = readFlag();
  if (!sps.chromaFormat) return;
  sps.jointCbcrEnabled = readFlag();
  const tables = readFlag() ? 1 : sps.jointCbcrEnabled ? 3 : 2;
  const below = sps.qpBdOffset;
  for (let table = 0; table < 3; table++) {
    if (table < tables) readChromaQpTable(sps, sps.chromaQpTable(table));
    else memory.copy(sps.chromaQpTable(table) - below, sps.chromaQpTable(0) - below, 64 + below);
  }
}

function readListStructures(sps: Sps, list: i32): i32 {
  const count = readUe(MAX_SPS_LISTS, ascii("sps_num_ref_pic_lists"));
  for (let index = 0; index < count; index++) readListStructure(sps, sps.listStructure(list, index), true);
  return count;
}

function readReferenceTools(sps: Sps): void {
  sps.weightedPred = readFlag();
  sps.weightedBipred = readFlag();
  sps.longTermRefPics = readFlag();
  sps.interLayerPredictionEnabled = sps.vpsId > 0 && readFlag();
  sps.idrRplPresent = readFlag();
  const sameLists = readFlag();
  sps.listCount0 = readListStructures(sps, 0);
  sps.listCount1 = sameLists ? sps.listCount0 : readListStructures(sps, 1);
  if (sameLists) {
    const first = changetype<usize>(sps.listStructure(0, 0));
    memory.copy(changetype<usize>(sps.listStructure(1, 0)), first, sps.listCount0 * LIST_STRUCTURE_BYTES);
  }
  skipBits(1); // sps_ref_wraparound_enabled_flag
}

function readInterTools(sps: Sps): void {
  sps.temporalMvpEnabled = readFlag();
  sps.sbtmvpEnabled = sps.temporalMvpEnabled && readFlag();
  sps.amvrEnabled = readFlag();
  sps.bdofEnabled = readFlag();
  sps.bdofControlInPh = sps.bdofEnabled && readFlag();
  sps.smvdEnabled = readFlag();
  sps.dmvrEnabled = readFlag();
  sps.dmvrControlInPh = sps.dmvrEnabled && readFlag();
  sps.mmvdEnabled = readFlag();
  sps.mmvdFullpelOnlyEnabled = sps.mmvdEnabled && readFlag();
  sps.maxMergeCandidates = 6 - readUe(5, ascii("sps_six_minus_max_num_merge_cand"));
  sps.sbtEnabled = readFlag();
  sps.affineEnabled = readFlag();
  if (sps.affineEnabled) {
    sps.maxAffineCandidates = 5 - readUe(5, ascii("sps_five_minus_max_num_subblock_merge_cand"));
    sps.sixParameterAffineEnabled = readFlag();
    sps.affineAmvrEnabled = sps.amvrEnabled && readFlag();
    sps.profEnabled = readFlag();
    sps.profControlInPh = sps.profEnabled && readFlag();
  }
  sps.bcwEnabled = readFlag();
  sps.ciipEnabled = readFlag();
  sps.gpmEnabled = sps.maxMergeCandidates >= 2 && readFlag();
  sps.maxGpmCandidates = sps.gpmEnabled ? sps.maxMergeCandidates : 0;
  if (sps.maxGpmCandidates >= 3) {
    sps.maxGpmCandidates -= readUe(sps.maxMergeCandidates - 2, ascii("the number of GPM candidates"));
  }
  sps.parallelMergeLog2 = readUe(sps.ctbLog2 - 2, ascii("sps_log2_parallel_merge_level_minus2")) + 2;
}

function readIntraTools(sps: Sps): void {
  sps.ispEnabled = readFlag();
  sps.mrlEnabled = readFlag();
  sps.mipEnabled = readFlag();
  sps.cclmEnabled = sps.chromaFormat !== 0 && readFlag();
  sps.chromaHorizontalCollocated = sps.chromaFormat !== 1 || readFlag();
  sps.chromaVerticalCollocated = sps.chromaFormat !== 1 || readFlag();
  sps.paletteEnabled = readFlag();
  sps.actEnabled = sps.chromaFormat === 3 && sps.maxTbLog2 < 6 && readFlag();
  sps.minTsQp = 4;
  if (sps.transformSkipEnabled || sps.paletteEnabled) sps.minTsQp += 6 * readUe(8, ascii("sps_min_qp_prime_ts"));
  sps.ibcEnabled = readFlag();
  if (sps.ibcEnabled) sps.maxIbcCandidates = 6 - readUe(5, ascii("sps_six_minus_max_num_ibc_merge_cand"));
}

function readLumaAdaptiveDeblocking(sps: Sps): void {
  sps.ladfIntervalCount = readBits(2) + 2;
  let bound = 0;
  for (let interval = 0; interval < sps.ladfIntervalCount; interval++) {
    const qpOffset = readSe(-63, 63, ascii("sps_ladf_qp_offset"));
    if (interval) bound += readUe((1 << sps.bitDepth) - 3, ascii("sps_ladf_delta_threshold_minus1")) + 1;
    sps.setLadfInterval(interval, bound, qpOffset);
  }
}

function readQuantisationTools(sps: Sps): void {
  sps.explicitScalingListEnabled = readFlag();
  if (sps.explicitScalingListEnabled) {
    sps.scalingMatrixForLfnstDisabled = sps.lfnstEnabled && readFlag();
    sps.scalingMatrixForAlternativeColourSpaceDisabled = sps.actEnabled && readFlag();
    sps.scalingMatrixDesignatedColourSpace = sps.scalingMatrixForAlternativeColourSpaceDisabled && readFlag();
  }
  sps.depQuantEnabled = readFlag();
  sps.signDataHidingEnabled = readFlag();
}

function readExtension(sps: Sps): void {
  if (!readFlag() || !readFlag()) return;
  skipBits(7); // sps_extension_7bits
  if (readBits(sps.transformSkipEnabled ? 5 : 4)) unsupported(ascii("VVC's range extension"));
}

/** Returns false, with an error pending, when the SPS cannot be used. */
export function readSps(sps: Sps): bool {
  memory.fill(changetype<usize>(sps), 0, SPS_BYTES);
  sps.id = readBits(4);
  sps.vpsId = readBits(4);
  sps.maxSublayers = checkRange(readBits(3), 0, 6, ascii("sps_max_sublayers_minus1")) + 1;
  sps.chromaFormat = readBits(2);
  sps.chromaShiftX = i32(sps.chromaFormat === 1 || sps.chromaFormat === 2);
  sps.chromaShiftY = i32(sps.chromaFormat === 1);
  sps.ctbLog2 = checkRange(readBits(2), 0, 2, ascii("sps_log2_ctu_size_minus5")) + 5;
  const hasProfileAndTiming = readFlag();
  if (hasProfileAndTiming) readProfileTierLevel(sps);
  if (!readFormat(sps)) return false;
  sps.entropyCodingSyncEnabled = readFlag();
  sps.entryPointOffsetsPresent = readFlag();
  readOrdering(sps, hasProfileAndTiming);
  readPartitioning(sps);
  readTransformTools(sps);
  sps.saoEnabled = readFlag();
  sps.alfEnabled = readFlag();
  sps.ccalfEnabled = sps.alfEnabled && sps.chromaFormat !== 0 && readFlag();
  sps.lmcsEnabled = readFlag();
  readReferenceTools(sps);
  readInterTools(sps);
  readIntraTools(sps);
  if (readFlag()) readLumaAdaptiveDeblocking(sps);
  readQuantisationTools(sps);
  sps.virtualBoundariesEnabled = readFlag();
  sps.virtualBoundariesPresent = sps.virtualBoundariesEnabled && readFlag();
  if (sps.virtualBoundariesPresent) readVirtualBoundaries(sps.virtualBoundaries, sps.maxWidth, sps.maxHeight);
  if (hasProfileAndTiming && readFlag()) readTiming(sps);
  sps.fieldSequence = readFlag();
  sps.sequence.colourPrimaries = sps.sequence.transfer = sps.sequence.matrix = UNSPECIFIED_COLOUR;
  if (readFlag()) readVui(sps.sequence);
  readExtension(sps);
  return !hasFailed();
}
