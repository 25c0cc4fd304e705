// What a video parameter set says of a stream's layers (7.4.3.3).

/** So many that a word has a bit for each. */
export const MAX_VPS_LAYERS: i32 = 30;
const MAX_OUTPUT_LAYER_SETS: i32 = 257;

@unmanaged
export class OutputLayerSet {
  /** A bit for each layer of the VPS that it holds, and for each that it outputs. */
  layers: i32;
  output: i32;
  /** Bounds on all its layers, if it has several. */
  width: i32;
  height: i32;
  chromaFormat: i32;
  bitDepth: i32;
  pictures: i32;
  reorder: i32;
}

@unmanaged
export class Vps {
  layerCount: i32;
  /** TotalNumOlss */
  olsCount: i32;

  /** A word for each layer, with vps_direct_ref_layer_flag as its bits. */
  get dependencies(): usize {
    return changetype<usize>(this) + DEPENDENCIES;
  }

  outputLayerSet(index: i32): OutputLayerSet {
    return changetype<OutputLayerSet>(changetype<usize>(this) + OUTPUT_LAYER_SETS + index * offsetof<OutputLayerSet>());
  }

  /** vps_layer_id, a byte each. */
  get layerIds(): usize {
    return changetype<usize>(this) + LAYER_IDS;
  }

  /** Two bytes for each output layer set, for the reader's own use. */
  get scratch(): usize {
    return this.layerIds + MAX_VPS_LAYERS;
  }
}

const DEPENDENCIES: usize = offsetof<Vps>();
const OUTPUT_LAYER_SETS: usize = DEPENDENCIES + 4 * MAX_VPS_LAYERS;
const LAYER_IDS: usize = OUTPUT_LAYER_SETS + MAX_OUTPUT_LAYER_SETS * offsetof<OutputLayerSet>();
export const VPS_BYTES: usize = LAYERS ? LAYER_IDS + MAX_VPS_LAYERS + 2 * MAX_OUTPUT_LAYER_SETS : 0;
