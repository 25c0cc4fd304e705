// Keeps parameter sets as they come, and activates those that a slice names.

import { damaged } from "../../base/errors";
import { awaitTrailingPicture } from "../../base/schedule/trailing";
import { alfAps, prepareFixedFilters } from "../syntax/alf-aps";
import { lmcsAps, lmcsTables, scalingLists } from "../syntax/aps";
import { AlfControls } from "../syntax/controls";
import { NalType } from "../syntax/nal";
import { readPps } from "./headers/pps";
import { readSps } from "./headers/sps";
import { takeBufferingOfSet } from "./layers";
import { Stream } from "./stream";
import { Slot } from "./unit-store";

function lacks(what: usize, id: i32): bool {
  return damaged(ascii("a slice needs %s from APS %d, which has not been received"), i32(what), id);
}

function activateAlf(apsStore: usize, alf: AlfControls): bool {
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
export function activateAps(stream: Stream): bool {
  const apsStore = stream.apsStore;
  const ph = stream.ph;
  if (stream.sh.controls.alf.lumaEnabled && !activateAlf(apsStore, stream.sh.controls.alf)) return false;
  if (ph.explicit_scaling_list_enabled_flag && !scalingLists(apsStore, ph.scaling_list_aps_id).present) {
    return lacks(ascii("scaling lists"), ph.scaling_list_aps_id);
  }
  if (!ph.lmcs_enabled_flag) return true;
  const aps = lmcsAps(apsStore, ph.lmcs_aps_id);
  if (lmcsTables(apsStore).source !== changetype<usize>(aps)) awaitTrailingPicture();
  return aps.present
    ? lmcsTables(apsStore).derive(aps, stream.sps.bitDepth)
    : lacks(ascii("a luma mapping"), ph.lmcs_aps_id);
}

/** A set is kept as it was sent, since a VVC PPS cannot be read without its SPS. */
export function keepParameterSet(stream: Stream, type: NalType, rbsp: usize, size: i32): void {
  const isSps = type === NalType.Sps;
  if (size < 2) {
    damaged(ascii("a parameter set is cut short"));
    return;
  }
  const id = i32(load<u8>(rbsp)) >> (isSps ? 4 : 2);
  const slot = (isSps ? Slot.Sps : Slot.Pps) + id;
  if (stream.units.holds(slot, rbsp, size)) return;
  stream.units.put(slot, rbsp, size);
  if (isSps && id === stream.sps.id) stream.hasSps = false;
  if (!isSps && id === stream.pps.id) stream.hasPps = false;
}

/** Reads a PPS and its SPS, unless they are in force already. */
export function activateParameterSets(stream: Stream, ppsId: i32): bool {
  const units = stream.units;
  if (!units.size(Slot.Pps + ppsId)) return damaged(ascii("a picture needs PPS %d, which is missing"), ppsId);
  const spsId = (i32(bswap<u16>(load<u16>(units.address(Slot.Pps + ppsId)))) >> 6) & 15;
  if (!units.size(Slot.Sps + spsId)) return damaged(ascii("a picture needs SPS %d, which is missing"), spsId);
  if (!(stream.hasSps && stream.hasPps && stream.pps.id === ppsId)) awaitTrailingPicture();
  if (!stream.hasSps || stream.sps.id !== spsId) {
    units.startReading(Slot.Sps + spsId, ascii("SPS"));
    stream.hasPps = false;
    stream.hasSps = readSps(stream.sps);
    if (!stream.hasSps) return false;
    if (LAYERS) takeBufferingOfSet(stream.sps);
  }
  if (!stream.hasPps || stream.pps.id !== ppsId) {
    units.startReading(Slot.Pps + ppsId, ascii("PPS"));
    stream.hasPps = readPps(stream.sps, stream.pps);
  }
  return stream.hasPps;
}
