// The filters of an ALF APS (7.3.2.18), kept in the form that the kernels read. They open the APS store.

import { CROSS_FILTER_BYTES, CrossFilter } from "../kernels/alf-cross";
import { FILTER_BYTES, FILTER_CENTRE, FILTER_LIMITS, LumaFilterSet, NO_LIMIT, TURNED_TAPS } from "../kernels/alf-taps";
import { FIXED_COEFFICIENTS, FIXED_FILTER_COUNT, FIXED_SET_COUNT, FIXED_SETS } from "./alf-fixed";

export const ALF_APS_COUNT = 8;
export const CHROMA_FILTERS_PER_APS = 8;
export const CROSS_FILTERS_PER_APS = 4;
export const CLASS_COUNT = 25;
export const ALF_LUMA_TAPS = 12;
export const ALF_CHROMA_TAPS = 6;

export const LUMA_FILTER_BYTES: usize = 4 * FILTER_BYTES;

const SET_BYTES: usize = (offsetof<LumaFilterSet>() + 15) & ~15;

/** How many filters of each kind an APS holds: all 0 until it has been received whole. */
@unmanaged
export class AlfAps {
  lumaCount: u8;
  chromaCount: u8;
  crossCbCount: u8;
  crossCrCount: u8;
}

const SETS: usize = offsetof<AlfAps>() * ALF_APS_COUNT;
const MAPS: usize = SETS + (FIXED_SET_COUNT + ALF_APS_COUNT) * SET_BYTES;
const CROSS_FILTERS: usize = MAPS + ALF_APS_COUNT * 32 + 32;
const CHROMA_FILTERS: usize = CROSS_FILTERS + 2 * ALF_APS_COUNT * CROSS_FILTERS_PER_APS * CROSS_FILTER_BYTES;
const FIXED_FILTERS: usize = CHROMA_FILTERS + ALF_APS_COUNT * CHROMA_FILTERS_PER_APS * FILTER_BYTES;
const LUMA_FILTERS: usize = FIXED_FILTERS + FIXED_FILTER_COUNT * LUMA_FILTER_BYTES;
export const ALF_STORE_BYTES: usize = LUMA_FILTERS + ALF_APS_COUNT * CLASS_COUNT * LUMA_FILTER_BYTES;

export function alfAps(apsStore: usize, id: i32): AlfAps {
  return changetype<AlfAps>(apsStore + offsetof<AlfAps>() * id);
}

/** The fixed sets come first, then one for each APS. */
export function lumaFilterSet(apsStore: usize, index: i32): LumaFilterSet {
  return changetype<LumaFilterSet>(apsStore + SETS + index * SET_BYTES);
}

export function chromaFilter(apsStore: usize, index: i32): usize {
  return apsStore + CHROMA_FILTERS + index * FILTER_BYTES;
}

export function crossFilter(apsStore: usize, cIdx: i32, index: i32): CrossFilter {
  return changetype<CrossFilter>(apsStore + CROSS_FILTERS + (2 * index + cIdx - 1) * CROSS_FILTER_BYTES);
}

export function isClipped(filter: usize): bool {
  for (let tap = 0; tap < ALF_LUMA_TAPS; tap++) {
    if (load<u16>(filter + 2 * tap, FILTER_LIMITS) !== NO_LIMIT) return true;
  }
  return false;
}

export function clearFilter(filter: usize): void {
  memory.fill(filter, 0, FILTER_LIMITS);
  store<i16>(filter, 1, FILTER_CENTRE + 2);
  for (let tap = 0; tap < ALF_LUMA_TAPS; tap++) store<u16>(filter + 2 * tap, NO_LIMIT, FILTER_LIMITS);
}

/** Once for each tap of a cleared filter. */
export function setCoefficient(filter: usize, tap: i32, coefficient: i32): void {
  store<i16>(filter + 2 * tap, coefficient);
  store<i16>(filter, i32(load<i16>(filter, FILTER_CENTRE)) - 2 * coefficient, FILTER_CENTRE);
}

export function addOrientations(filter: usize): void {
  for (let turn = 0; turn < 3; turn++) {
    const turned = filter + (turn + 1) * FILTER_BYTES;
    store<u32>(turned, load<u32>(filter, FILTER_CENTRE), FILTER_CENTRE);
    for (let tap = 0; tap < ALF_LUMA_TAPS; tap++) {
      const source = filter + 2 * i32(load<u8>(TURNED_TAPS + turn * ALF_LUMA_TAPS + tap));
      store<u16>(turned + 2 * tap, load<u16>(source));
      store<u16>(turned + 2 * tap, load<u16>(source, FILTER_LIMITS), FILTER_LIMITS);
    }
  }
}

/** Does its work the first time only. */
export function prepareFixedFilters(apsStore: usize): void {
  if (lumaFilterSet(apsStore, 0).filters) return;
  for (let index = 0; index < FIXED_FILTER_COUNT; index++) {
    const filter = apsStore + FIXED_FILTERS + index * LUMA_FILTER_BYTES;
    clearFilter(filter);
    for (let tap = 0; tap < ALF_LUMA_TAPS; tap++) {
      setCoefficient(filter, tap, load<i8>(FIXED_COEFFICIENTS + index * ALF_LUMA_TAPS + tap));
    }
    addOrientations(filter);
  }
  for (let index = 0; index < FIXED_SET_COUNT; index++) {
    lumaFilterSet(apsStore, index).map = FIXED_SETS + index * CLASS_COUNT;
    lumaFilterSet(apsStore, index).filters = apsStore + FIXED_FILTERS;
  }
}

/** The luma set of an APS, ready to be filled. */
export function startLumaSet(apsStore: usize, id: i32): LumaFilterSet {
  const set = lumaFilterSet(apsStore, FIXED_SET_COUNT + id);
  set.map = apsStore + MAPS + 32 * id;
  set.filters = apsStore + LUMA_FILTERS + id * CLASS_COUNT * LUMA_FILTER_BYTES;
  set.clipped = false;
  return set;
}
