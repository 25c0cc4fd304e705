// The parts of an SPS that describe a stream and do not steer its decoding: profile, timing and VUI.

import { Sequence } from "../../../abi/picture";
import { bitPosition, readAnyUe, readBits, readFlag, readUe, skipBits, skipToByte } from "../../../base/bit-reader";
import { readAspectRatio, readColourDescription } from "../../../base/vui";
import { Sps } from "../../syntax/sps";

const UNKNOWN_CHROMA_LOCATION = 6;

function skipSublayerHrd(schedules: i32, hasDecodingUnits: bool): void {
  for (let schedule = 0; schedule < schedules; schedule++) {
    for (let value = hasDecodingUnits ? 4 : 2; value > 0; value--) readAnyUe();
    skipBits(1); // cbr_flag
  }
}

/** general_timing_hrd_parameters() and ols_timing_hrd_parameters() (7.3.5). */
export function readTiming(sps: Sps): void {
  const unitsInTick = readBits(32);
  sps.sequence.timeScale = readBits(32);
  const hrdCount = popcnt(readBits(2));
  let hasDecodingUnits: bool = false;
  let schedules = 0;
  if (hrdCount) {
    skipBits(1); // general_same_pic_timing_in_all_ols_flag
    hasDecodingUnits = readFlag();
    skipBits(hasDecodingUnits ? 20 : 8); // the tick divisor and the scales
    schedules = readUe(31, ascii("hrd_cpb_cnt_minus1")) + 1;
  }
  for (let sublayers = sps.maxSublayers > 1 && readFlag() ? sps.maxSublayers : 1; sublayers > 0; sublayers--) {
    sps.sequence.ticksPerPicture = unitsInTick;
    const isFixedRate = readFlag();
    if (isFixedRate || readFlag())
      sps.sequence.ticksPerPicture *= readUe(2047, ascii("elemental_duration_in_tc_minus1")) + 1;
    else if (schedules === 1) skipBits(1); // low_delay_hrd_flag
    skipSublayerHrd(hrdCount * schedules, hasDecodingUnits);
  }
}

/** vui_payload, with the parameters of H.274. */
export function readVui(sequence: Sequence): void {
  const bytes = readUe(1023, ascii("sps_vui_payload_size_minus1")) + 1;
  skipToByte();
  const end = bitPosition() + 8 * bytes;
  skipBits(4); // the source and constraint flags
  if (readFlag()) {
    skipBits(1); // vui_aspect_ratio_constant_flag
    readAspectRatio(sequence);
  }
  if (readFlag()) skipBits(1); // vui_overscan_appropriate_flag
  if (readFlag()) {
    readColourDescription(sequence);
    sequence.fullRange = readBits(1);
  }
  const location = readFlag() ? readUe(UNKNOWN_CHROMA_LOCATION, ascii("vui_chroma_sample_loc_type")) : 0;
  sequence.chromaLocation = location === UNKNOWN_CHROMA_LOCATION ? 0 : location;
  skipBits(end - bitPosition());
}
