// Video usability information (E.2).
import { SequenceTools } from "../../../abi/picture";
import { readAnyUe, readBits, readFlag, readUe, skipBits } from "../../../base/bit-reader";
import { readAspectRatio, readColourDescription } from "../../../base/vui";
import { Sps } from "../../syntax/sps";

const LOG2_UNBOUNDED_MV: u32 = 15;

export function skipUes(count: i32): void {
  for (; count > 0; count--) readAnyUe();
}

/** hrd_parameters() (E.2.2) */
export function skipHrdParameters(maxSubLayersMinus1: i32): void {
  const kinds = i32(readFlag()) + i32(readFlag());
  const sub_pic_hrd_params_present_flag = kinds > 0 && readFlag();
  if (kinds > 0) skipBits(sub_pic_hrd_params_present_flag ? 46 : 23);
  for (let subLayer = 0; subLayer <= maxSubLayersMinus1; subLayer++) {
    const isRateFixed = readFlag() || readFlag();
    if (isRateFixed) readAnyUe();
    const low_delay_hrd_flag = !isRateFixed && readFlag();
    const cpbCount = low_delay_hrd_flag ? 1 : readUe(31, ascii("cpb_cnt_minus1")) + 1;
    for (let count = kinds * cpbCount; count > 0; count--) {
      skipUes(sub_pic_hrd_params_present_flag ? 4 : 2);
      skipBits(1);
    }
  }
}

function readSignalType(sps: Sps): void {
  skipBits(3); // video_format
  sps.fullRange = readBits(1);
  if (readFlag()) readColourDescription(sps);
}

/** vui_parameters() (E.2.1) */
export function readVui(sps: Sps, maxSubLayersMinus1: i32): void {
  if (readFlag()) readAspectRatio(sps);
  if (readFlag()) skipBits(1); // overscan_appropriate_flag
  if (readFlag()) readSignalType(sps);
  if (readFlag()) {
    sps.chromaLocation = readUe(5, ascii("chroma_sample_loc_type"));
    readAnyUe();
  }
  skipBits(1); // neutral_chroma_indication_flag
  if (readFlag()) sps.tools |= SequenceTools.Fields;
  sps.frame_field_info_present_flag = readFlag();
  if (readFlag()) skipUes(4); // The default display window
  if (readFlag()) {
    sps.ticksPerPicture = readBits(32);
    sps.timeScale = readBits(32);
    if (readFlag()) readAnyUe(); // vui_num_ticks_poc_diff_one_minus1
    if (readFlag()) skipHrdParameters(maxSubLayersMinus1);
  }
  if (readFlag()) {
    skipBits(3); // The bitstream restrictions
    skipUes(4);
    const log2_max_mv_length_vertical = u32(readAnyUe());
    if (log2_max_mv_length_vertical < LOG2_UNBOUNDED_MV)
      sps.verticalRange = u16(((u32(1) << log2_max_mv_length_vertical) + 3) >> 2);
  }
}
