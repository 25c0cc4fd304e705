/** What `thimble_set` changes. An option's number is its word. */
@unmanaged
export class Options {
  /** 1 checks the stream's picture hashes. */
  verify: i32;
  /** 1 skips all but random access pictures, and gives each of those as soon as it is whole. */
  keyframesOnly: i32;
  /** Higher temporal layers are skipped. The default is 7. */
  maxTemporalId: i32;
  /** 1 skips slice data and gives no pictures. No sequence is then over a limit. */
  headersOnly: i32;
  /** 0 for Annex B, or the bytes of each NAL unit's length prefix. */
  lengthSize: i32;
  /** Any number, such as an index of timestamps. The bytes that are pushed next carry it to their picture. */
  tag: i32;
  /** VVC: `policy + 4 * edges` to count violations against; -1, the default, for the declared ones. */
  sifCheck: i32;
  /** HEVC with layers: a bit for each view to output, by its index; 1 by default. It counts from the next VPS on. */
  views: i32;
  /** Likewise, 1 outputs each of those views' alpha layer too, if it has one. */
  alpha: i32;
  /** VVC with layers: the index of the output layer set to decode, or a {@link LayerSetChoice}. Likewise. */
  outputLayerSet: i32;
  /** With threads: how far they may {@link RunAhead} of the caller. */
  runAhead: i32;
}

/** When `thimble_decode` may return while its threads go on with a picture. The pictures are the same either way. */
export const enum RunAhead {
  /** The default. */
  Never,
  /** With `Output`, if the input holds the next picture and the pool has a place for it. This delays no picture. */
  OfOutput,
  /** With `NeedInput` too. The picture then comes after the next push, so this suits input that is at hand. */
  OfInput,
}

/** What `thimble_get` reads. A counter's number is its word. */
@unmanaged
export class Counters {
  /** Pictures started. */
  codedPictures: i32;
  /** The {@link Schedule} and the threads that the decoder chose for the last picture. */
  schedule: i32;
  workers: i32;
  /** NAL units skipped because their layer is not decoded. */
  upperLayerUnits: i32;
  /** A sum of the {@link ParallelTools} seen so far. */
  parallelTools: i32;
  /** VVC: 1 while the decoder keeps no filter index in its line buffers. */
  sifLean: i32;
  /** VVC: the declared `policy + 4 * edges`, or -1. */
  sifDeclared: i32;
  /** VVC: the CUs with the alternative filter. */
  sifBlocks: i32;
  /** VVC: those that break the policy. */
  sifViolations: i32;
  /** Builds with layers: how many the last VPS describes, and in HEVC how many views and alpha layers. */
  layers: i32;
  views: i32;
  alphaLayers: i32;
  /** The most pictures that the current format has kept at once, whatever it declares. */
  picturesUsed: i32;
  /** Its widest line: that of a picture, or of a tile where the filters cross no tile's border. */
  lineWidthUsed: i32;
  /** HEVC: the `verticalRange` with which it can be decoded in one picture; -1 if it cannot be. */
  verticalRange: i32;
  /** The slices that threads could start to parse before the slice before them had ended. */
  overlappedSlices: i32;
  /** The pictures that threads could start to parse before the picture before them was filtered. */
  overlappedPictures: i32;
}

/** Which of a VVC stream's layers to decode, without naming an output layer set. */
export const enum LayerSetChoice {
  /** The default. */
  BaseLayer = -1,
  /** The set that the stream's operating point names, or else the first with the most layers and most of them output. */
  Fullest = -2,
}

/** The layer that a picture is of. */
@unmanaged
export class Layer {
  /** `nuh_layer_id`. */
  id: i32;
  /** HEVC: the index of its view; 0 for the base view. */
  view: i32;
  /** HEVC: 1 if its luma is the alpha of that view's picture with the same order count. */
  isAlpha: i32;
}

/** What lets threads parse side by side. */
export const enum ParallelTools {
  Wavefronts = 1,
  Tiles = 2,
  /** Several in a picture. */
  Slices = 4,
}

/** A coding block, for a viewer to draw. */
@unmanaged
export class OverlayBlock {
  /** In luma samples. */
  x: u16;
  y: u16;
  width: u16;
  height: u16;
  /** A sum of {@link OverlayFlags}. */
  flags: u16;
}

/** What is known of a coding block. */
export const enum OverlayFlags {
  Intra = 1,
  /** The picture's border forced its split. */
  BorderSplit = 2,
  /** VVC: it uses the alternative interpolation filter. */
  AlternativeFilter = 4,
}

/** One SEI message. Its payload follows the record, without emulation prevention bytes. */
@unmanaged
export class SeiMessage {
  /** `payloadType`: 4 for captions and HDR10+, 5 user data, 136 time code, 137 mastering display, 144 light level. */
  type: i32;
  /** The bytes of the payload. */
  size: i32;

  get payload(): usize {
    return changetype<usize>(this) + offsetof<SeiMessage>();
  }
}

/** Where `thimble_copy` writes. Both planes lie in the `surfaceBytes` that start at `thimble_surface_room`. */
@unmanaged
export class Surface {
  /** How the samples are laid out. */
  format: SurfaceFormat;
  /** The first row of luma, and of Cb and Cr by turns. */
  luma: usize;
  chroma: usize;
  /** In bytes. */
  lumaStride: i32;
  chromaStride: i32;
}

/** 4:2:0 in two planes. */
export const enum SurfaceFormat {
  /** One byte a sample. */
  Nv12,
  /** Two bytes, with the sample in the high bits. It takes pictures of any depth. */
  P010,
}
