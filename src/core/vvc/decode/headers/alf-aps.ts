// Reads alf_data() (7.3.2.18).

import { checkRange, readBits, readFlag, readUe } from "../../../base/bit-reader";
import { hasFailed } from "../../../base/errors";
import { ceilLog2 } from "../../../base/math";
import { FILTER_LIMITS, NO_LIMIT } from "../../kernels/alf-taps";
import {
  ALF_CHROMA_TAPS,
  ALF_LUMA_TAPS,
  AlfAps,
  addOrientations,
  alfAps,
  CHROMA_FILTERS_PER_APS,
  CLASS_COUNT,
  CROSS_FILTERS_PER_APS,
  chromaFilter,
  clearFilter,
  crossFilter,
  isClipped,
  LUMA_FILTER_BYTES,
  setCoefficient,
  startLumaSet,
} from "../../syntax/alf-aps";
import { readSign } from "./shared";

/** AlfClip for 10-bit samples. */
const LIMITS: usize = memory.data<u16>([NO_LIMIT, 128, 32, 8]);
/** Where each coded coefficient goes among the weights of a CrossFilter. */
const CROSS_PLACES: usize = memory.data<u8>([0, 2, 1, 4, 5, 7, 6]);

function readCoefficients(filter: usize, taps: i32): void {
  clearFilter(filter);
  for (let tap = 0; tap < taps; tap++) setCoefficient(filter, tap, readSign(readUe(128, ascii("an ALF coefficient"))));
}

function readLimits(filter: usize, taps: i32): void {
  for (let tap = 0; tap < taps; tap++) store<u16>(filter + 2 * tap, load<u16>(LIMITS + 2 * readBits(2)), FILTER_LIMITS);
}

function readLumaFilters(apsStore: usize, id: i32): i32 {
  const set = startLumaSet(apsStore, id);
  const hasLimits = readFlag();
  const count = readUe(CLASS_COUNT - 1, ascii("alf_luma_num_filters_signalled_minus1")) + 1;
  for (let kind = 0; kind < CLASS_COUNT; kind++) {
    store<u8>(set.map + kind, checkRange(readBits(ceilLog2(count)), 0, count - 1, ascii("alf_luma_coeff_delta_idx")));
  }
  const end = set.filters + count * LUMA_FILTER_BYTES;
  for (let filter = set.filters; filter < end; filter += LUMA_FILTER_BYTES) readCoefficients(filter, ALF_LUMA_TAPS);
  for (let filter = set.filters; filter < end; filter += LUMA_FILTER_BYTES) {
    if (hasLimits) readLimits(filter, ALF_LUMA_TAPS);
    if (isClipped(filter)) set.clipped = true;
    addOrientations(filter);
  }
  return count;
}

function readChromaFilters(apsStore: usize, id: i32): i32 {
  const hasLimits = readFlag();
  const count = readUe(CHROMA_FILTERS_PER_APS - 1, ascii("alf_chroma_num_alt_filters_minus1")) + 1;
  for (let index = 0; index < count; index++) {
    const filter = chromaFilter(apsStore, id * CHROMA_FILTERS_PER_APS + index);
    readCoefficients(filter, ALF_CHROMA_TAPS);
    if (hasLimits) readLimits(filter, ALF_CHROMA_TAPS);
  }
  return count;
}

function readCrossFilters(apsStore: usize, id: i32, cIdx: i32): i32 {
  const count = readUe(CROSS_FILTERS_PER_APS - 1, ascii("the number of CC-ALF filters")) + 1;
  for (let index = 0; index < count; index++) {
    const filter = crossFilter(apsStore, cIdx, id * CROSS_FILTERS_PER_APS + index);
    let sum = 0;
    for (let tap = 0; tap < 7; tap++) {
      const weight = readSign((1 << readBits(3)) >> 1);
      store<i16>(changetype<usize>(filter) + 2 * i32(load<u8>(CROSS_PLACES + tap)), weight);
      sum += weight;
    }
    filter.centre = i16(-sum);
  }
  return count;
}

/** alf_data() (7.3.2.18) */
export function readAlfAps(apsStore: usize, id: i32, hasChroma: bool): void {
  const aps = alfAps(apsStore, id);
  const luma = readFlag();
  const chroma = hasChroma && readFlag();
  const crossCb = hasChroma && readFlag();
  const crossCr = hasChroma && readFlag();
  aps.lumaCount = u8(luma ? readLumaFilters(apsStore, id) : 0);
  aps.chromaCount = u8(chroma ? readChromaFilters(apsStore, id) : 0);
  aps.crossCbCount = u8(crossCb ? readCrossFilters(apsStore, id, 1) : 0);
  aps.crossCrCount = u8(crossCr ? readCrossFilters(apsStore, id, 2) : 0);
  if (hasFailed()) memory.fill(changetype<usize>(aps), 0, offsetof<AlfAps>());
}
