// Reads an adaptation parameter set (7.3.2.6).
import { checkRange, readBits, readFlag } from "../../../base/bit-reader";
import { hasFailed } from "../../../base/errors";
import { ALF_APS_COUNT } from "../../syntax/alf-aps";
import { lmcsAps, lmcsTables, scalingLists } from "../../syntax/aps";
import { LMCS_APS_COUNT } from "../../syntax/lmcs-aps";
import { SCALING_APS_COUNT } from "../../syntax/scaling-lists";
import { readAlfAps } from "./alf-aps";
import { readLmcsAps } from "./lmcs-aps";
import { readScalingLists } from "./scaling-lists";

const enum ApsType {
  Alf,
  Lmcs,
  Scaling,
}

/** Reads an APS from the bit reader. A damaged one leaves its place empty, and one of a reserved type is ignored. */
export function readAps(apsStore: usize): void {
  const type = readBits(3);
  if (type > ApsType.Scaling) return;
  const count = type === ApsType.Lmcs ? LMCS_APS_COUNT : type === ApsType.Alf ? ALF_APS_COUNT : SCALING_APS_COUNT;
  const id = checkRange(readBits(5), 0, count - 1, ascii("aps_adaptation_parameter_set_id"));
  const hasChroma = readFlag();
  if (hasFailed()) return;
  if (type === ApsType.Alf) {
    readAlfAps(apsStore, id, hasChroma);
  } else if (type === ApsType.Lmcs) {
    const aps = lmcsAps(apsStore, id);
    readLmcsAps(aps, hasChroma);
    if (lmcsTables(apsStore).source === changetype<usize>(aps)) lmcsTables(apsStore).source = 0;
  } else {
    readScalingLists(scalingLists(apsStore, id), hasChroma);
  }
}
