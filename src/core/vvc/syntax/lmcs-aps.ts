// An LMCS APS (7.3.2.19).
import { readBits, readUe } from "../../base/bit-reader";
import { hasFailed } from "../../base/errors";
import { withSign } from "../decode/headers/alf-aps";

export const LMCS_APS_COUNT = 4;
export const LMCS_BINS = 16;

@unmanaged
export class LmcsAps {
  present: bool;
  minBin: u8;
  maxBin: u8;
  /** lmcsDeltaCrs. */
  chromaDelta: i8;

  /** lmcsDeltaCW. */
  delta(bin: i32): i32 {
    return load<i16>(changetype<usize>(this) + 2 * bin, 4);
  }

  parse(hasChroma: bool): void {
    const minBin = readUe(LMCS_BINS - 1, ascii("lmcs_min_bin_idx"));
    const maxBin = LMCS_BINS - 1 - readUe(LMCS_BINS - 1 - minBin, ascii("lmcs_delta_max_bin_idx"));
    const bits = readUe(14, ascii("lmcs_delta_cw_prec_minus1")) + 1;
    for (let bin = minBin; bin <= maxBin; bin++)
      store<i16>(changetype<usize>(this) + 2 * bin, withSign(readBits(bits)), 4);
    this.minBin = u8(minBin);
    this.maxBin = u8(maxBin);
    this.chromaDelta = i8(hasChroma ? withSign(readBits(3)) : 0);
    this.present = !hasFailed();
  }
}
export const LMCS_APS_BYTES: usize = 48;
