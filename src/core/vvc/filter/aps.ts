// H.266 7.3.2.6: the store of adaptation parameter sets. All zeros is an empty one.

import { checkRange, readBits, readFlag } from "../../base/bit-reader";
import { damaged, hasFailed } from "../../base/errors";
import { Context } from "../syntax/context";
import { AlfControls } from "../syntax/headers";
import { ALF_APS_COUNT, ALF_STORE_BYTES, alfAps, parseAlfAps, prepareFixedFilters } from "./alf-aps";
import { LMCS_APS_BYTES, LMCS_APS_COUNT, LMCS_TABLES_BYTES, LmcsAps, LmcsTables } from "./lmcs";
import { SCALING_APS_COUNT, SCALING_LISTS_BYTES, ScalingLists } from "./scaling-lists";

enum ApsType {
  Alf,
  Lmcs,
  Scaling,
}

const LMCS_SETS: usize = ALF_STORE_BYTES;
const LMCS_TABLES: usize = LMCS_SETS + LMCS_APS_COUNT * LMCS_APS_BYTES;
const SCALING_SETS: usize = LMCS_TABLES + LMCS_TABLES_BYTES;

export function apsStoreBytes(): i32 {
  return i32(SCALING_SETS + SCALING_APS_COUNT * SCALING_LISTS_BYTES);
}

function lmcsAps(apsStore: usize, id: i32): LmcsAps {
  return changetype<LmcsAps>(apsStore + LMCS_SETS + id * LMCS_APS_BYTES);
}

/** Those of the current picture, once `checkAps` has passed. */
export function lmcsTables(apsStore: usize): LmcsTables {
  return changetype<LmcsTables>(apsStore + LMCS_TABLES);
}

export function scalingLists(apsStore: usize, id: i32): ScalingLists {
  return changetype<ScalingLists>(apsStore + SCALING_SETS + id * SCALING_LISTS_BYTES);
}

/** Reads an APS from the bit reader. A damaged one leaves its place empty, and one of a reserved type is ignored. */
export function parseAps(apsStore: usize): void {
  const type = readBits(3);
  if (type > ApsType.Scaling) return;
  const count = type === ApsType.Lmcs ? LMCS_APS_COUNT : type === ApsType.Alf ? ALF_APS_COUNT : SCALING_APS_COUNT;
  const id = checkRange(readBits(5), 0, count - 1, ascii("aps_adaptation_parameter_set_id"));
  const hasChroma = readFlag();
  if (hasFailed()) return;
  if (type === ApsType.Alf) {
    parseAlfAps(apsStore, id, hasChroma);
  } else if (type === ApsType.Lmcs) {
    const aps = lmcsAps(apsStore, id);
    aps.parse(hasChroma);
    if (lmcsTables(apsStore).source === changetype<usize>(aps)) lmcsTables(apsStore).source = 0;
  } else {
    scalingLists(apsStore, id).parse(hasChroma);
  }
}

function lacks(what: usize, id: i32): bool {
  return damaged(ascii("a slice needs %s from APS %d, which has not been received"), i32(what), id);
}

function checkAlf(apsStore: usize, alf: AlfControls): bool {
  prepareFixedFilters(apsStore);
  for (let index = 0; index < alf.lumaApsCount; index++) {
    if (!alfAps(apsStore, alf.lumaApsId(index)).lumaCount) return lacks(ascii("luma filters"), alf.lumaApsId(index));
  }
  if ((alf.cbEnabled || alf.crEnabled) && !alfAps(apsStore, alf.chromaApsId).chromaCount) {
    return lacks(ascii("chroma filters"), alf.chromaApsId);
  }
  const cross = ascii("cross-component filters");
  if (alf.crossCbEnabled && !alfAps(apsStore, alf.crossCbApsId).crossCbCount) return lacks(cross, alf.crossCbApsId);
  if (alf.crossCrEnabled && !alfAps(apsStore, alf.crossCrApsId).crossCrCount) return lacks(cross, alf.crossCrApsId);
  return true;
}

/** Makes ready what the current slice takes from APSs. Returns false, with an error, if something is missing. */
export function checkAps(context: Context): bool {
  const apsStore = context.apsStore;
  const ph = context.ph;
  if (context.sh.controls.alf.lumaEnabled && !checkAlf(apsStore, context.sh.controls.alf)) return false;
  if (ph.explicitScalingListEnabled && !scalingLists(apsStore, ph.scalingListApsId).present) {
    return lacks(ascii("scaling lists"), ph.scalingListApsId);
  }
  if (!ph.lmcsEnabled) return true;
  const aps = lmcsAps(apsStore, ph.lmcsApsId);
  return aps.present
    ? lmcsTables(apsStore).derive(aps, context.sps.bitDepth)
    : lacks(ascii("a luma mapping"), ph.lmcsApsId);
}
