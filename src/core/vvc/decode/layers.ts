// Several layers: which output layer set is decoded (8.1.1), and what an upper layer takes from those below.

import { LayerSetChoice } from "../../abi/decoder";
import { Status } from "../../abi/status";
import { readAnyUe, readBits, readFlag, startReading } from "../../base/bit-reader";
import { counters, layers, options } from "../../base/decoder-state";
import { fail, hasFailed, takeError } from "../../base/errors";
import { adoptChoice, currentLayer, latestPictureOf, startChoice } from "../../base/layers";
import { lowBits, nthSetBit } from "../../base/math";
import { Picture } from "../../base/picture";
import { Sps } from "../syntax/sps";
import { Vps } from "../syntax/vps";
import { readVps } from "./headers/vps";
import { Stream } from "./stream";

/** operating_point_information_rbsp() (7.3.2.2). It comes before the VPS that it chooses from. */
export function readOperatingPoint(stream: Stream, rbsp: usize, size: i32): void {
  if (options().outputLayerSet !== LayerSetChoice.Fullest) return;
  startReading(rbsp, size, ascii("operating point"));
  stream.opi_ols_info_present_flag = readFlag();
  const opi_htid_info_present_flag = readFlag();
  stream.opi_ols_idx = stream.opi_ols_info_present_flag ? readAnyUe() : 0;
  stream.opi_htid_plus1 = u8(opi_htid_info_present_flag ? readBits(3) : 0);
}

/** TargetOlsIdx */
function targetSet(stream: Stream, vps: Vps): i32 {
  if (options().outputLayerSet >= 0) return options().outputLayerSet;
  if (stream.opi_ols_info_present_flag) return stream.opi_ols_idx;
  let best = 0;
  for (let index = 1; index < vps.olsCount; index++) {
    const set = vps.outputLayerSet(index);
    const moreLayers = popcnt(set.layers) - popcnt(vps.outputLayerSet(best).layers);
    if (moreLayers > 0 || (moreLayers === 0 && popcnt(set.output) > popcnt(vps.outputLayerSet(best).output)))
      best = index;
  }
  return best;
}

function chooseSet(vps: Vps, index: i32): void {
  const set = vps.outputLayerSet(index);
  const choice = startChoice(set.output, vps.dependencies);
  for (let at = 0; at < choice.count; at++) choice.at(at).id = load<u8>(vps.layerIds + choice.at(at).vpsIndex);
  choice.width = set.width;
  choice.height = set.height;
  choice.bitDepth = set.bitDepth;
  choice.chromaFormat = set.chromaFormat;
  choice.pictures = set.pictures;
  choice.reorder = set.reorder;
  adoptChoice();
}

export function chooseLayers(stream: Stream, rbsp: usize, size: i32): void {
  const vps = stream.vps;
  startReading(rbsp, size, ascii("VPS"));
  if (readVps(vps)) counters().layers = vps.layerCount;
  if (options().outputLayerSet === LayerSetChoice.BaseLayer) {
    // No picture of the base layer depends on the VPS.
    takeError();
    chooseBaseLayer(stream);
  } else if (!hasFailed()) {
    const index = targetSet(stream, vps);
    if (u32(index) < u32(vps.olsCount) && vps.outputLayerSet(index).output !== 0) chooseSet(vps, index);
    else
      fail(Status.Unsupported, ascii("output layer set %d is absent or empty: the stream has %d"), index, vps.olsCount);
  }
}

export function chooseBaseLayer(stream: Stream): void {
  startChoice(0, stream.vps.dependencies);
  adoptChoice();
}

/** The layers of a set share its picture buffer's bounds, which also keeps their output in step. */
export function takeBufferingOfSet(sps: Sps): void {
  const choice = layers().choice;
  if (choice.pictures === 0) return;
  sps.maxDecPicBuffering = choice.pictures;
  sps.maxNumReorder = choice.reorder;
  sps.maxLatencyIncreasePlus1 = 0;
}

/** The index of the layer that an ilrp_idx names, or -1. */
export function referenceLayer(ilrp_idx: i32): i32 {
  const index = nthSetBit(currentLayer().referenceLayers, ilrp_idx);
  return index < layers().choice.count ? index : -1;
}

/** A reference layer's picture of the current access unit, whose order count the current picture takes (8.3.1). */
export function pictureBelow(stream: Stream): Picture | null {
  for (let left = currentLayer().referenceLayers; left !== 0; left &= left - 1) {
    const picture = latestPictureOf(ctz(left));
    if (picture !== null && (picture.poc & lowBits(stream.sps.log2MaxPocLsb)) === stream.ph.pic_order_cnt_lsb)
      return picture;
  }
  return null;
}
