// Reads lmcs_data() (7.3.2.19).

import { readBits, readUe } from "../../../base/bit-reader";
import { hasFailed } from "../../../base/errors";
import { LMCS_BINS, LmcsAps } from "../../syntax/lmcs-aps";
import { readSign } from "./shared";

export function readLmcsAps(aps: LmcsAps, hasChroma: bool): void {
  const minBin = readUe(LMCS_BINS - 1, ascii("lmcs_min_bin_idx"));
  const maxBin = LMCS_BINS - 1 - readUe(LMCS_BINS - 1 - minBin, ascii("lmcs_delta_max_bin_idx"));
  const bits = readUe(14, ascii("lmcs_delta_cw_prec_minus1")) + 1;
  for (let bin = minBin; bin <= maxBin; bin++) aps.setDelta(bin, readSign(readBits(bits)));
  aps.minBin = u8(minBin);
  aps.maxBin = u8(maxBin);
  aps.chromaDelta = i8(hasChroma ? readSign(readBits(3)) : 0);
  aps.present = !hasFailed();
}
