// Slice segment headers (7.3.6).
import {
  bitPosition,
  bytePointer,
  checkRange,
  readBits,
  readFlag,
  readSe,
  readUe,
  skipBits,
} from "../../base/bit-reader";
import { ceilLog2, clip3 } from "../../base/math";
import { isIdr, isIrap } from "../syntax/nal";
import { Pps } from "../syntax/pps";
import { MAX_REFERENCES, REFERENCE_SET_BYTES, readReferenceSet, referenceSetAt } from "../syntax/reference-set";
import { listEntry, Slice, SliceType } from "../syntax/slice";
import { RangeTools, Sps } from "../syntax/sps";
import { readChromaQpOffset, readDeblockingOffset, readReferenceCount } from "./read-pps";
import { Segment } from "./segment";
import { PPS_COUNT } from "./stream";

/** u(v), as an index into `count` things. */
function readIndex(count: i32, name: usize): i32 {
  return checkRange(readBits(ceilLog2(count)), 0, count - 1, name);
}

function readLongTermReferences(segment: Segment, sps: Sps): void {
  const room = MAX_REFERENCES - segment.shortTerm.count;
  const candidates = sps.num_long_term_ref_pics_sps;
  const num_long_term_sps = candidates > 0 ? readUe(min(candidates, room), ascii("num_long_term_sps")) : 0;
  segment.longTermCount = num_long_term_sps + readUe(room - num_long_term_sps, ascii("num_long_term_pics"));
  for (let index = 0, cycles = 0; index < segment.longTermCount; index++) {
    const reference = segment.longTerm(index);
    if (index < num_long_term_sps) {
      const lt_idx_sps = readIndex(candidates, ascii("lt_idx_sps"));
      reference.pocLsb = i32(load<u16>(sps.longTermLsbs + usize(2 * lt_idx_sps)));
      reference.isUsed = (sps.usedLongTerm >> lt_idx_sps) & 1;
    } else {
      reference.pocLsb = readBits(sps.log2MaxPocLsb);
      reference.isUsed = readBits(1);
    }
    if (index === num_long_term_sps) cycles = 0;
    const delta_poc_msb_present_flag = readFlag();
    if (delta_poc_msb_present_flag) cycles += readUe(1 << 26, ascii("delta_poc_msb_cycle_lt"));
    reference.msbCycles = delta_poc_msb_present_flag ? cycles : -1;
    segment.usedReferences += reference.isUsed;
  }
}

function readReferencePictures(segment: Segment, slice: Slice, sps: Sps): void {
  segment.slice_pic_order_cnt_lsb = segment.longTermCount = segment.usedReferences = 0;
  segment.shortTerm.clear();
  if (isIdr(segment.nal_unit_type)) return;
  segment.slice_pic_order_cnt_lsb = readBits(sps.log2MaxPocLsb);
  if (readFlag()) {
    const index = readIndex(sps.num_short_term_ref_pic_sets, ascii("short_term_ref_pic_set_idx"));
    const chosen = changetype<usize>(referenceSetAt(sps.referenceSets, index));
    memory.copy(changetype<usize>(segment.shortTerm), chosen, REFERENCE_SET_BYTES);
  } else {
    readReferenceSet(segment.shortTerm, sps.referenceSets, sps.num_short_term_ref_pic_sets, true);
  }
  segment.usedReferences = popcnt(segment.shortTerm.used);
  if (sps.long_term_ref_pics_present_flag) readLongTermReferences(segment, sps);
  slice.slice_temporal_mvp_enabled_flag = sps.sps_temporal_mvp_enabled_flag && readFlag();
}

function readWeight(slice: Slice, sps: Sps, entry: i32, cIdx: i32): void {
  const log2Denominator = cIdx === 0 ? slice.luma_log2_weight_denom : slice.chromaLog2WeightDenom;
  const depth = cIdx === 0 ? sps.lumaDepth : sps.chromaDepth;
  const precision = (sps.rangeTools & RangeTools.HighPrecisionOffsets) !== 0 ? depth : 8;
  const half = 1 << (precision - 1);
  let factor = 1 << log2Denominator;
  let offset = 0;
  if ((((cIdx === 0 ? slice.weightedLuma : slice.weightedChroma) >> entry) & 1) !== 0) {
    factor += readSe(-128, 127, ascii("a prediction weight"));
    const range = cIdx === 0 ? half : 4 * half;
    offset = readSe(-range, range - 1, ascii("a prediction offset"));
    if (cIdx !== 0) offset = clip3(-half, half - 1, half + offset - ((half * factor) >> log2Denominator));
  }
  const weight = slice.weight(entry, cIdx);
  weight.factor = i16(factor);
  weight.offset = i16(offset << (depth - precision));
}

/** pred_weight_table() */
function readWeights(slice: Slice, sps: Sps): void {
  const hasChroma = sps.chromaFormat !== 0;
  const luma = readUe(7, ascii("luma_log2_weight_denom"));
  slice.luma_log2_weight_denom = luma;
  slice.chromaLog2WeightDenom = hasChroma ? luma + readSe(-luma, 7 - luma, ascii("delta_chroma_log2_weight_denom")) : 0;
  for (let list = 0; list < 2; list++) {
    const first = listEntry(list, 0);
    const end = first + slice.referenceCount(list);
    for (let entry = first; entry < end; entry++) slice.weightedLuma |= readBits(1) << entry;
    for (let entry = first; hasChroma && entry < end; entry++) slice.weightedChroma |= readBits(1) << entry;
    for (let entry = first; entry < end; entry++)
      for (let cIdx = 0; cIdx < 3; cIdx++) readWeight(slice, sps, entry, cIdx);
  }
}

function readListModification(segment: Segment, slice: Slice): void {
  for (let list = 0; list < 2; list++) {
    if (slice.referenceCount(list) === 0 || !readFlag()) continue;
    segment.modifiedLists |= 1 << list;
    for (let refIdx = 0; refIdx < slice.referenceCount(list); refIdx++) {
      store<u8>(
        segment.listEntries + usize(listEntry(list, refIdx)),
        readIndex(segment.usedReferences, ascii("list_entry")),
      );
    }
  }
}

function readInterFields(segment: Segment, slice: Slice, sps: Sps, pps: Pps): void {
  const isB = slice.slice_type === SliceType.B;
  const num_ref_idx_active_override_flag = readFlag();
  slice.referencesL0 = num_ref_idx_active_override_flag ? readReferenceCount() : pps.defaultReferencesL0;
  if (isB) slice.referencesL1 = num_ref_idx_active_override_flag ? readReferenceCount() : pps.defaultReferencesL1;
  segment.modifiedLists = 0;
  if (pps.lists_modification_present_flag && segment.usedReferences > 1) readListModification(segment, slice);
  slice.mvd_l1_zero_flag = isB && readFlag();
  slice.cabac_init_flag = pps.cabac_init_present_flag && readFlag();
  if (slice.slice_temporal_mvp_enabled_flag) {
    slice.collocated_from_l0_flag = !isB || readFlag();
    const count = slice.referenceCount(i32(!slice.collocated_from_l0_flag));
    if (count > 1) slice.collocated_ref_idx = readUe(count - 1, ascii("collocated_ref_idx"));
  }
  if (isB ? pps.weighted_bipred_flag : pps.weighted_pred_flag) readWeights(slice, sps);
  slice.maxNumMergeCand = 5 - readUe(4, ascii("five_minus_max_num_merge_cand"));
}

function readQuantisation(slice: Slice, sps: Sps, pps: Pps): void {
  const lowest = -6 * (sps.lumaDepth - 8);
  slice.sliceQp = pps.initQp + readSe(lowest - pps.initQp, 51 - pps.initQp, ascii("slice_qp_delta"));
  if (pps.pps_slice_chroma_qp_offsets_present_flag) {
    slice.slice_cb_qp_offset = readChromaQpOffset();
    slice.slice_cr_qp_offset = readChromaQpOffset();
  }
  slice.cu_chroma_qp_offset_enabled_flag = pps.chromaQpOffsetCount > 0 && readFlag();
}

function readFilterControl(slice: Slice, pps: Pps): void {
  const isOverridden = pps.deblocking_filter_override_enabled_flag && readFlag();
  const isDisabled = isOverridden ? readFlag() : pps.pps_deblocking_filter_disabled_flag;
  slice.slice_deblocking_filter_disabled_flag = isDisabled;
  slice.slice_beta_offset_div2 = isOverridden && !isDisabled ? readDeblockingOffset() : pps.pps_beta_offset_div2;
  slice.slice_tc_offset_div2 = isOverridden && !isDisabled ? readDeblockingOffset() : pps.pps_tc_offset_div2;
  const isFiltered = !isDisabled || slice.slice_sao_luma_flag || slice.slice_sao_chroma_flag;
  slice.slice_loop_filter_across_slices_enabled_flag =
    pps.pps_loop_filter_across_slices_enabled_flag && (!isFiltered || readFlag());
}

function readSliceFields(segment: Segment, slice: Slice, sps: Sps, pps: Pps): void {
  memory.fill(changetype<usize>(slice), 0, offsetof<Slice>());
  skipBits(pps.num_extra_slice_header_bits);
  slice.slice_type = readUe(2, ascii("slice_type"));
  segment.pic_output_flag = !pps.output_flag_present_flag || readFlag();
  readReferencePictures(segment, slice, sps);
  if (sps.sample_adaptive_offset_enabled_flag) {
    slice.slice_sao_luma_flag = readFlag();
    slice.slice_sao_chroma_flag = sps.chromaFormat !== 0 && readFlag();
  }
  if (slice.slice_type !== SliceType.I) readInterFields(segment, slice, sps, pps);
  readQuantisation(slice, sps, pps);
  readFilterControl(slice, pps);
}

/** As far as the id of the PPS, which the rest depends on. */
export function readSegmentStart(segment: Segment): void {
  segment.first_slice_segment_in_pic_flag = readFlag();
  segment.no_output_of_prior_pics_flag = isIrap(segment.nal_unit_type) && readFlag();
  segment.slice_pic_parameter_set_id = readUe(PPS_COUNT - 1, ascii("slice_pic_parameter_set_id"));
}

/** The rest. A dependent segment leaves `slice` as it is. */
export function readSegmentHeader(segment: Segment, slice: Slice, sps: Sps, pps: Pps): void {
  const isFirst = segment.first_slice_segment_in_pic_flag;
  const ctus = sps.widthInCtus * sps.heightInCtus;
  segment.dependent_slice_segment_flag = !isFirst && pps.dependent_slice_segments_enabled_flag && readFlag();
  segment.slice_segment_address = isFirst ? 0 : readIndex(ctus, ascii("slice_segment_address"));
  if (!segment.dependent_slice_segment_flag) readSliceFields(segment, slice, sps, pps);

  const hasSubstreams = pps.tiles_enabled_flag || pps.entropy_coding_sync_enabled_flag;
  segment.num_entry_point_offsets = hasSubstreams ? readUe(ctus - 1, ascii("num_entry_point_offsets")) : 0;
  if (segment.num_entry_point_offsets > 0) {
    segment.entryPointBits = readUe(31, ascii("offset_len_minus1")) + 1;
    segment.entryPointsAt = bitPosition();
    skipBits(segment.num_entry_point_offsets * segment.entryPointBits);
  }
  if (pps.slice_segment_header_extension_present_flag) skipBits(8 * readUe(256, ascii("its extension's length")));
  checkRange(readBits(1), 1, 1, ascii("alignment_bit_equal_to_one"));
  segment.data = bytePointer();
}
