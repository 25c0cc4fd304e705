// The store of adaptation parameter sets (7.3.2.6). All zeros is an empty one.

import { ALF_STORE_BYTES } from "./alf-aps";
import { LMCS_APS_BYTES, LMCS_APS_COUNT, LMCS_TABLES_BYTES, LmcsAps, LmcsTables } from "./lmcs-aps";
import { SCALING_APS_COUNT, SCALING_LISTS_BYTES, ScalingLists } from "./scaling-lists";

const LMCS_SETS: usize = ALF_STORE_BYTES;
const LMCS_TABLES: usize = LMCS_SETS + LMCS_APS_COUNT * LMCS_APS_BYTES;
const SCALING_SETS: usize = LMCS_TABLES + LMCS_TABLES_BYTES;

export function apsStoreBytes(): i32 {
  return i32(SCALING_SETS + SCALING_APS_COUNT * SCALING_LISTS_BYTES);
}

export function lmcsAps(apsStore: usize, id: i32): LmcsAps {
  return changetype<LmcsAps>(apsStore + LMCS_SETS + id * LMCS_APS_BYTES);
}

export function scalingLists(apsStore: usize, id: i32): ScalingLists {
  return changetype<ScalingLists>(apsStore + SCALING_SETS + id * SCALING_LISTS_BYTES);
}

/** Those of the current picture, once `activateAps` has passed. */
export function lmcsTables(apsStore: usize): LmcsTables {
  return changetype<LmcsTables>(apsStore + LMCS_TABLES);
}
