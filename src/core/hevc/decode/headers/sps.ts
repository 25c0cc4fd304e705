// Reads a sequence parameter set (7.3.2.2).

import { SequenceTools } from "../../../abi/picture";
import { checkRange, readAnyUe, readBits, readFlag, readUe } from "../../../base/bit-reader";
import { damaged, hasFailed, takeError } from "../../../base/errors";
import { lowBits } from "../../../base/math";
import { checkPictureCount, checkPictureSize } from "../../../base/sequence";
import { UNSPECIFIED_COLOUR } from "../../../base/vui";
import { MAX_DEPTH } from "../../kernels/interpolation";
import { LOG2_MIN_CTB_SIZE } from "../../syntax/line-buffers";
import { referenceSetAt } from "../../syntax/references";
import { MAX_LONG_TERM_CANDIDATES, MAX_REFERENCE_SETS, RangeTools, SPS_BYTES, Sps } from "../../syntax/sps";
import { Vps } from "../../syntax/vps";
import { SPS_COUNT, Stream } from "../stream";
import { readProfileTierLevel } from "./profile";
import { readReferenceSet } from "./references";
import { readScalingLists, setDefaultScalingLists } from "./scaling-lists";
import { readVui } from "./vui";

const MAX_DPB_PIC_BUF: i32 = 6;

function readFormat(sps: Sps): void {
  sps.chromaFormat = readUe(3, ascii("chroma_format_idc"));
  if (sps.chromaFormat === 3 && readFlag()) sps.missingTool = ascii("separate colour planes");
  sps.width = sps.codedWidth = readAnyUe();
  sps.height = sps.codedHeight = readAnyUe();
  if (!checkPictureSize(sps.codedWidth, sps.codedHeight)) return;
  if (readFlag()) {
    const shiftX = i32(sps.chromaFormat === 1 || sps.chromaFormat === 2);
    const shiftY = i32(sps.chromaFormat === 1);
    const name = ascii("its conformance window");
    sps.cropLeft = readUe(sps.codedWidth, name) << shiftX;
    sps.width -= sps.cropLeft + (readUe(sps.codedWidth, name) << shiftX);
    sps.cropTop = readUe(sps.codedHeight, name) << shiftY;
    sps.height -= sps.cropTop + (readUe(sps.codedHeight, name) << shiftY);
  }
  if (sps.width <= 0 || sps.height <= 0) damaged(ascii("the SPS's conformance window leaves no samples"));
  sps.lumaDepth = readUe(8, ascii("bit_depth_luma_minus8")) + 8;
  sps.chromaDepth = readUe(8, ascii("bit_depth_chroma_minus8")) + 8;
  if (sps.bitDepth > MAX_DEPTH) sps.missingTool = ascii("samples of more than 12 bits");
}

function takeFormatFromVps(sps: Sps, vps: Vps, layerId: i32): void {
  const index = readFlag() ? readBits(8) : vps.layer(vps.indexOf(layerId)).vps_rep_format_idx;
  const format = vps.repFormat(checkRange(index, 0, vps.repFormatCount - 1, ascii("sps_rep_format_idx")));
  sps.codedWidth = format.codedWidth;
  sps.codedHeight = format.codedHeight;
  sps.cropLeft = format.cropLeft;
  sps.cropTop = format.cropTop;
  sps.width = format.width;
  sps.height = format.height;
  sps.chromaFormat = format.chromaFormat;
  sps.lumaDepth = format.lumaDepth;
  sps.chromaDepth = format.chromaDepth;
  if (sps.bitDepth > MAX_DEPTH) sps.missingTool = ascii("samples of more than 12 bits");
  sps.reorder = vps.reorder;
  sps.pictures = max(vps.pictures, vps.reorder + 1);
}

/** Keeps the values of the highest sub-layer. */
function readOrdering(sps: Sps, maxSubLayersMinus1: i32): void {
  for (let count = readFlag() ? maxSubLayersMinus1 : 0; count >= 0; count--) {
    sps.pictures = readUe(0xffff, ascii("sps_max_dec_pic_buffering_minus1")) + 1;
    sps.reorder = readUe(15, ascii("sps_max_num_reorder_pics"));
    const sps_max_latency_increase_plus1 = readAnyUe();
    sps.maxLatency = sps_max_latency_increase_plus1 > 0 ? sps.reorder + sps_max_latency_increase_plus1 - 1 : 0;
  }
  sps.pictures = max(sps.pictures, sps.reorder + 1);
  checkPictureCount(sps.pictures, sps.codedWidth * sps.codedHeight, MAX_DPB_PIC_BUF);
}

function readBlockSizes(sps: Sps): void {
  sps.log2MinCbSize = readUe(3, ascii("log2_min_luma_coding_block_size_minus3")) + 3;
  const log2CtbSize = sps.log2MinCbSize + readUe(3, ascii("log2_diff_max_min_luma_coding_block_size"));
  sps.log2CtbSize = checkRange(log2CtbSize, LOG2_MIN_CTB_SIZE, 6, ascii("its CTU size"));
  sps.ctuSize = 1 << sps.log2CtbSize;
  sps.log2MinTbSize = readUe(sps.log2MinCbSize - 3, ascii("log2_min_luma_transform_block_size_minus2")) + 2;
  const largest = min(sps.log2CtbSize, 5) - sps.log2MinTbSize;
  sps.log2MaxTbSize = sps.log2MinTbSize + readUe(largest, ascii("log2_diff_max_min_luma_transform_block_size"));
  sps.max_transform_hierarchy_depth_inter = readUe(4, ascii("max_transform_hierarchy_depth"));
  sps.max_transform_hierarchy_depth_intra = readUe(4, ascii("max_transform_hierarchy_depth"));
  if (((sps.codedWidth | sps.codedHeight) & lowBits(sps.log2MinCbSize)) !== 0) {
    damaged(ascii("the SPS's size of %dx%d is not a multiple of its smallest block"), sps.codedWidth, sps.codedHeight);
  }
}

function readPcm(sps: Sps): void {
  sps.pcmLumaDepth = checkRange(readBits(4) + 1, 1, sps.lumaDepth, ascii("pcm_sample_bit_depth"));
  sps.pcmChromaDepth = checkRange(readBits(4) + 1, 1, sps.chromaDepth, ascii("pcm_sample_bit_depth"));
  sps.log2MinPcmSize = readUe(2, ascii("its PCM block size")) + 3;
  sps.log2MaxPcmSize = sps.log2MinPcmSize + readUe(5 - sps.log2MinPcmSize, ascii("its PCM block size"));
  sps.pcm_loop_filter_disabled_flag = readFlag();
}

function readReferenceCandidates(sps: Sps): void {
  sps.num_short_term_ref_pic_sets = readUe(MAX_REFERENCE_SETS, ascii("num_short_term_ref_pic_sets"));
  for (let index = 0; index < sps.num_short_term_ref_pic_sets; index++) {
    readReferenceSet(referenceSetAt(sps.referenceSets, index), sps.referenceSets, index, false);
  }
  sps.long_term_ref_pics_present_flag = readFlag();
  if (!sps.long_term_ref_pics_present_flag) return;
  sps.num_long_term_ref_pics_sps = readUe(MAX_LONG_TERM_CANDIDATES, ascii("num_long_term_ref_pics_sps"));
  for (let index = 0; index < sps.num_long_term_ref_pics_sps; index++) {
    store<u16>(sps.longTermLsbs + usize(2 * index), readBits(sps.log2MaxPocLsb));
    sps.usedLongTerm |= readBits(1) << index;
  }
}

function readExtensions(sps: Sps): void {
  if (sps.ignoresExtensions || !readFlag()) return;
  const extensions = readBits(8);
  if ((extensions & 0x80) !== 0) sps.rangeTools = readBits(9);
  if ((extensions & 0x10) !== 0) sps.missingTool = ascii("screen content coding");
  if ((sps.rangeTools & RangeTools.ExtendedPrecision) !== 0) sps.missingTool = ascii("extended precision processing");
  if ((sps.rangeTools & RangeTools.BypassAlignment) !== 0) sps.missingTool = ascii("CABAC bypass alignment");
}

/** seq_parameter_set_rbsp() (7.3.2.2). Stores the SPS if it is whole. Otherwise the one that had its id stays. */
export function readSps(stream: Stream, layerId: i32): void {
  const sps = stream.storedSps(SPS_COUNT + 1);
  memory.fill(changetype<usize>(sps), 0, SPS_BYTES);
  sps.video_parameter_set_id = readBits(4);
  const sps_ext_or_max_sub_layers_minus1 = readBits(3);
  // MultiLayerExtSpsFlag (F.7.3.2.2.1)
  const defersToVps = LAYERS && layerId > 0 && sps_ext_or_max_sub_layers_minus1 === 7;
  const maxSubLayersMinus1 = defersToVps
    ? stream.vps.maxSubLayersMinus1
    : checkRange(sps_ext_or_max_sub_layers_minus1, 0, 6, ascii("sps_max_sub_layers_minus1"));
  if (!defersToVps) {
    sps.temporal_id_nesting_flag = readFlag();
    readProfileTierLevel(sps, maxSubLayersMinus1);
  }
  const id = readUe(SPS_COUNT - 1, ascii("sps_seq_parameter_set_id"));
  if (LAYERS && defersToVps) takeFormatFromVps(sps, stream.vps, layerId);
  else readFormat(sps);
  sps.log2MaxPocLsb = readUe(12, ascii("log2_max_pic_order_cnt_lsb_minus4")) + 4;
  if (!defersToVps) readOrdering(sps, maxSubLayersMinus1);
  readBlockSizes(sps);
  sps.scaling_list_enabled_flag = readFlag();
  if (sps.scaling_list_enabled_flag) {
    if (LAYERS) sps.infer_scaling_list_flag = defersToVps && readFlag();
    if (LAYERS && sps.infer_scaling_list_flag) sps.scaling_list_ref_layer_id = u8(readBits(6));
    else if (readFlag()) readScalingLists(sps.scalingLists);
    else setDefaultScalingLists(sps.scalingLists);
  }
  sps.amp_enabled_flag = readFlag();
  sps.sao_enabled_flag = readFlag();
  if (readFlag()) readPcm(sps);
  readReferenceCandidates(sps);
  sps.temporal_mvp_enabled_flag = readFlag();
  sps.strong_intra_smoothing_enabled_flag = readFlag();
  if (hasFailed()) return;

  sps.colourPrimaries = sps.transfer = sps.matrix = UNSPECIFIED_COLOUR;
  if (readFlag()) readVui(sps, maxSubLayersMinus1);
  readExtensions(sps);
  // Cameras write untidy VUIs. Where no extension can follow, the pictures do not depend on it.
  if (sps.ignoresExtensions) takeError();
  if (hasFailed()) return;
  if (sps.rangeTools !== 0 || sps.chromaFormat > 1) sps.tools |= SequenceTools.FullChroma;
  sps.isValid = true;
  stream.entry.noteSps(sps.reorder);
  memory.copy(changetype<usize>(stream.storedSps(id)), changetype<usize>(sps), SPS_BYTES);
}
