// Views and alpha layers (Annexes F and G): which are decoded, and what an upper layer takes from those below.

import { PictureFlags } from "../../abi/picture";
import { Status } from "../../abi/status";
import { counters, layerIndex, layers, options } from "../../base/decoder-state";
import { damaged, fail, unsupported } from "../../base/errors";
import { adoptChoice, currentLayer, latestPictureOf, startChoice } from "../../base/layers";
import { lowBits } from "../../base/math";
import { Picture } from "../../base/picture";
import { AUX_ALPHA, Vps } from "../syntax/vps";
import { Stream } from "./stream";

/** The layers of the VPS that the options ask for, as bits. It counts what there is to ask for. */
function outputLayers(vps: Vps): i32 {
  let output = options().views & 1;
  counters().layers = max(vps.layerCount, 1);
  counters().views = 1;
  counters().alphaLayers = 0;
  for (let index = 1; index < vps.layerCount; index++) {
    const layer = vps.layer(index);
    const isAlpha = layer.auxId === AUX_ALPHA;
    if (layer.otherIds !== 0 || (layer.auxId !== 0 && !isAlpha) || layer.viewOrderIdx > 30) continue;
    if (isAlpha) counters().alphaLayers++;
    else counters().views = max(counters().views, layer.viewOrderIdx + 1);
    if (!isAlpha || options().alpha !== 0) output |= ((options().views >> layer.viewOrderIdx) & 1) << index;
  }
  return output;
}

export function chooseLayers(vps: Vps): void {
  const output = outputLayers(vps);
  const choice = startChoice(output | 1, vps.dependencies);
  for (let index = 0; index < choice.count; index++) {
    const chosen = choice.at(index);
    const layer = vps.layer(chosen.vpsIndex);
    chosen.id = layer.layer_id_in_nuh;
    chosen.view = layer.viewOrderIdx;
    chosen.isAlpha = i32(layer.auxId === AUX_ALPHA);
    chosen.isOutput = (output >> chosen.vpsIndex) & 1;
    if (index === 0 || vps.repFormatCount === 0) continue;
    const format = vps.repFormat(layer.vps_rep_format_idx);
    choice.bitDepth = max(choice.bitDepth, max(format.lumaDepth, format.chromaFormat === 0 ? 8 : format.chromaDepth));
    choice.chromaFormat = max(choice.chromaFormat, format.chromaFormat);
    choice.pictures = vps.pictures;
  }
  adoptChoice();
  if (output !== 0) return;
  fail(
    Status.Unsupported,
    ascii("the stream has no view %d: its last is %d"),
    ctz(options().views),
    counters().views - 1,
  );
}

/** All pictures of an access unit have one order count, and an upper layer may start where the base layer does not. */
export function alignedPoc(stream: Stream, poc: i32): i32 {
  const base = layerIndex() > 0 ? latestPictureOf(0) : null;
  return base !== null && ((base.poc ^ poc) & lowBits(stream.sps.log2MaxPocLsb)) === 0 ? base.poc : poc;
}

/** Whether a reference layer's picture belongs in RefPicSetInterLayer0, and not in RefPicSetInterLayer1 (G.8.1.3). */
function isOnBaseSide(vps: Vps, index: i32): bool {
  const own = vps.layer(currentLayer().vpsIndex).viewId;
  const other = vps.layer(layers().choice.at(index).vpsIndex).viewId;
  const base = vps.layer(0).viewId;
  return (own <= base && own <= other) || (own >= base && own >= other);
}

/** Finds the pictures of the slice's active reference layers. False if one cannot be used. */
export function collectInterLayerReferences(stream: Stream, picture: Picture): bool {
  stream.baseSideLayers = 0;
  for (let left = stream.segment.activeLayers; left !== 0; left &= left - 1) {
    const reference = latestPictureOf(ctz(left));
    if (reference === null)
      return damaged(ascii("a view needs the picture with order count %d of another"), picture.poc);
    const theirs = reference.sequence;
    const ours = picture.sequence;
    const isOfSize = theirs.codedWidth === ours.codedWidth && theirs.codedHeight === ours.codedHeight;
    const isOfDepth = theirs.lumaDepth === ours.lumaDepth && theirs.chromaDepth === ours.chromaDepth;
    if (!isOfSize || !isOfDepth || theirs.chromaFormat !== ours.chromaFormat) {
      return unsupported(ascii("scalable layers of different formats"));
    }
    picture.flags |= reference.flags & PictureFlags.Concealed;
    if (reference.poc !== picture.poc) {
      // The other view's latest picture stands in.
      picture.flags |= PictureFlags.Concealed;
      damaged(ascii("another view's picture with order count %d is missing"), picture.poc);
    }
    if (isOnBaseSide(stream.vps, ctz(left))) stream.baseSideLayers |= left & -left;
  }
  return true;
}
