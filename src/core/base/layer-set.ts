// The layers that are being decoded. Each has a decoder of its own, and those lie one after another in memory.

import { Layer } from "../abi/decoder";
import { MAX_LAYERS } from "../abi/limits";
import { Picture } from "./picture";

/** A picture's slot has the index of its layer above these bits, and still fits a signed byte. */
export const LOG2_SLOTS_PER_LAYER: i32 = 5;

/** What a VPS says of a layer. */
@unmanaged
export class ChosenLayer extends Layer {
  /** Its place in the VPS. */
  vpsIndex: i32;
  /** A bit for each layer of the set that it predicts from directly. */
  referenceLayers: i32;
  isOutput: i32;
}

/** The layers that the options choose from a VPS, lowest first. All zeros stands for the base layer alone. */
@unmanaged
export class LayerChoice {
  count: i32;
  /** Bounds on the format of every layer, or 0 where the VPS gives none. */
  width: i32;
  height: i32;
  bitDepth: i32;
  chromaFormat: i32;
  pictures: i32;
  reorder: i32;

  at(index: i32): ChosenLayer {
    return changetype<ChosenLayer>(changetype<usize>(this) + offsetof<LayerChoice>() + index * offsetof<ChosenLayer>());
  }

  /** The index of the layer with this nuh_layer_id, or -1. */
  indexOf(id: i32): i32 {
    let index = this.count - 1;
    while (index >= 0 && this.at(index).id !== id) index--;
    return index;
  }
}

export const LAYER_CHOICE_BYTES: usize = offsetof<LayerChoice>() + MAX_LAYERS * offsetof<ChosenLayer>();

/** How far a layer has come. */
@unmanaged
export class LayerProgress {
  /** The picture that it started last, and whether that is yet to be finished. */
  picture: Picture | null;
  isOpen: bool;
  /** Other threads work on its last slice while the caller goes on with other layers. */
  isPostponed: bool;
  /** The choice has changed since its sequence was held against the limits. */
  isStale: bool;
  /** Where it keeps a postponed slice. */
  unit: usize;
}

@unmanaged
export class LayerSet {
  /** A signal that counts the runs offered in any layer. */
  offers: i32;
  offerSleepers: i32;
  /** The bytes from one layer's decoder to the next, and the first one's scheduler. */
  step: usize;
  firstScheduler: usize;
  /** The layer and the order count of the last picture to start. The layers above may yet add theirs. */
  lastIndex: i32;
  lastPoc: i32;
  /** A layer is out of room, so the next picture goes out without waiting for earlier ones in other layers. */
  isUrgent: bool;

  get choice(): LayerChoice {
    return changetype<LayerChoice>(changetype<usize>(this) + CHOICE);
  }

  /** For a codec to fill in. */
  get nextChoice(): LayerChoice {
    return changetype<LayerChoice>(changetype<usize>(this) + CHOICE + LAYER_CHOICE_BYTES);
  }

  progress(index: i32): LayerProgress {
    return changetype<LayerProgress>(changetype<usize>(this) + PROGRESS + index * offsetof<LayerProgress>());
  }
}

const CHOICE: usize = (offsetof<LayerSet>() + 3) & ~3;
const PROGRESS: usize = CHOICE + 2 * LAYER_CHOICE_BYTES;
export const LAYER_SET_BYTES: usize = LAYERS ? PROGRESS + MAX_LAYERS * offsetof<LayerProgress>() : 0;
