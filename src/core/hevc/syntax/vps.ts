// What a video parameter set says of a stream's layers (F.7.3.2.1).

export const MAX_VPS_LAYERS: i32 = 8;
export const MAX_REP_FORMATS: i32 = 8;

/** The places of scalability_mask_flag (Table F.1). */
export const enum Scalability {
  Multiview = 1,
  Auxiliary = 3,
}

/** AuxId (Table F.2) */
export const AUX_ALPHA: i32 = 1;

/** rep_format() (F.7.3.2.1.2) */
@unmanaged
export class RepFormat {
  codedWidth: i32;
  codedHeight: i32;
  cropLeft: i32;
  cropTop: i32;
  width: i32;
  height: i32;
  chromaFormat: i32;
  lumaDepth: i32;
  chromaDepth: i32;
}

@unmanaged
export class VpsLayer {
  layer_id_in_nuh: i32;
  viewOrderIdx: i32;
  viewId: i32;
  auxId: i32;
  /** The sum of its other scalability ids. With any, it is a depth map or refines a layer's size or quality. */
  otherIds: i32;
  sub_layers_vps_max_minus1: i32;
  /** Four bits for each layer of the VPS: max_tid_il_ref_pics_plus1, as this one refers to it. */
  interLayerTidLimits: i32;
  vps_rep_format_idx: i32;
  poc_lsb_not_present_flag: i32;
}

@unmanaged
export class Vps {
  /** 0 or 1 where there is no extension to read. */
  layerCount: i32;
  maxSubLayersMinus1: i32;
  repFormatCount: i32;
  /** The most that any layer keeps and reorders, in any output layer set. */
  pictures: i32;
  reorder: i32;
  default_ref_layers_active_flag: bool;
  max_one_active_ref_layer_flag: bool;

  layer(index: i32): VpsLayer {
    return changetype<VpsLayer>(changetype<usize>(this) + LAYER_TABLE + index * offsetof<VpsLayer>());
  }

  /** The index of the layer with this nuh_layer_id, or 0. */
  indexOf(id: i32): i32 {
    let index = max(this.layerCount - 1, 0);
    while (index > 0 && this.layer(index).layer_id_in_nuh !== id) index--;
    return index;
  }

  /** A word for each layer, with direct_dependency_flag as its bits. */
  get dependencies(): usize {
    return changetype<usize>(this) + DEPENDENCIES;
  }

  referenceLayers(index: i32): i32 {
    return load<i32>(this.dependencies + 4 * index);
  }

  repFormat(index: i32): RepFormat {
    return changetype<RepFormat>(changetype<usize>(this) + REP_FORMATS + index * offsetof<RepFormat>());
  }

  outputLayerSet(index: i32): OutputLayerSet {
    return changetype<OutputLayerSet>(changetype<usize>(this) + LAYER_SETS + index * offsetof<OutputLayerSet>());
  }
}

/** The first are the layer sets. Each field has a bit for each layer of the VPS. */
@unmanaged
export class OutputLayerSet {
  layers: i32;
  /** NecessaryLayerFlag */
  necessary: i32;
}

export const MAX_LAYER_SETS: i32 = 32;

const LAYER_TABLE: usize = (offsetof<Vps>() + 3) & ~3;
const DEPENDENCIES: usize = LAYER_TABLE + MAX_VPS_LAYERS * offsetof<VpsLayer>();
const REP_FORMATS: usize = DEPENDENCIES + 4 * MAX_VPS_LAYERS;
const LAYER_SETS: usize = REP_FORMATS + MAX_REP_FORMATS * offsetof<RepFormat>();
export const VPS_BYTES: usize = LAYERS ? LAYER_SETS + MAX_LAYER_SETS * offsetof<OutputLayerSet>() : 0;
