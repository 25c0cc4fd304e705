// The flags that choose among a stream's layers.
import { type LayerSelection, MAX_LAYER_SET, MAX_VIEW } from "../host/decode/layers";
import { type Arguments, type Option, UsageError } from "./support/command";
import { inGroup } from "./support/help";

export const LAYER_OPTIONS: Record<string, Option> = inGroup("Layers", {
  view: { value: "N", help: "HEVC: that view of a stereo stream. The default is 0." },
  alpha: { help: "HEVC: the alpha plane too, after Cr in .yuv and --md5. PNG has it without being asked." },
  "all-layers": { help: "VVC: the output layer set that the stream's operating point names, or else its fullest." },
  "layer-set": { value: "N", help: "VVC: the output layer set with that index." },
});

export function layerSelection(args: Arguments): LayerSelection {
  if (args.has("all-layers") && args.has("layer-set")) throw new UsageError("--all-layers cannot go with --layer-set");
  return {
    view: args.integer("view", 0, MAX_VIEW),
    alpha: args.has("alpha"),
    allLayers: args.has("all-layers"),
    layerSet: args.integer("layer-set", 0, MAX_LAYER_SET),
  };
}
