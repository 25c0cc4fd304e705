// Which of a stream's layers are decoded, and how that is put to the module.
import { LayerSetChoice, type Options } from "../abi";
import { checkInteger } from "../driver/options";
import { ThimbleError } from "../errors";
import type { Codec } from "../stream/nal";

export const MAX_VIEW = 30;
export const MAX_LAYER_ID = 55;
export const MAX_LAYER_SET = 256;

/** With none of these, the base layer is decoded. */
export interface LayerSelection {
  /** HEVC: the view of a stereo stream, by its index. */
  view?: number;
  /** HEVC: frames carry their `alpha`. With `true`, a stream that has none is refused. */
  alpha?: boolean | "if-present";
  /** VVC: the output layer set that the stream's operating point names, or else its fullest. */
  allLayers?: boolean;
  /** VVC: the output layer set with this index. */
  layerSet?: number;
  /** VVC: of that set's output layers, only the one with this `nuh_layer_id`. */
  layer?: number;
}

export function checkLayerSelection({ view, alpha, allLayers, layerSet, layer }: LayerSelection): void {
  checkInteger("view", view, 0, MAX_VIEW);
  checkInteger("layerSet", layerSet, 0, MAX_LAYER_SET);
  if (![undefined, true, false, "if-present"].includes(alpha))
    throw new TypeError('alpha must be true, false or "if-present"');
  checkInteger("layer", layer, 0, MAX_LAYER_ID);
  if (layer !== undefined && !allLayers && layerSet === undefined)
    throw new TypeError("layer needs allLayers or layerSet");
  if (allLayers && layerSet !== undefined) throw new TypeError("allLayers and layerSet cannot both be given");
}

/** Whether the base layer alone cannot be what is asked for. */
export function insistsOnLayers({ view, alpha, allLayers, layerSet }: LayerSelection): boolean {
  return Boolean(view || alpha === true || allLayers || layerSet !== undefined);
}

/** Refuses what only another codec has. */
export function checkLayersOf(codec: Codec | "dsc", { view, alpha, allLayers, layerSet }: LayerSelection): void {
  if (codec !== "hevc" && (view || alpha === true))
    throw new ThimbleError(
      "unsupported",
      `views and alpha are read from HEVC, and the input is ${codec.toUpperCase()}`,
    );
  if (codec !== "vvc" && (allLayers || layerSet !== undefined))
    throw new ThimbleError(
      "unsupported",
      `output layer sets are read from VVC, and the input is ${codec.toUpperCase()}`,
    );
}

export function layerOptions({ view = 0, alpha, allLayers, layerSet }: LayerSelection): Partial<Options> {
  const outputLayerSet = layerSet ?? (allLayers ? LayerSetChoice.Fullest : LayerSetChoice.BaseLayer);
  return { views: 1 << view, alpha: alpha ? 1 : 0, outputLayerSet };
}
