// Made from src/core/abi by `npm run abi`.
import type { RecordLayout } from "./record";

/** What `thimble_set` changes. An option's number is its word. */
export interface Options {
  /** 1 checks the stream's picture hashes. */
  verify: number;
  /** 1 skips all but random access pictures, and gives each of those as soon as it is whole. */
  keyframesOnly: number;
  /** Higher temporal layers are skipped. The default is 7. */
  maxTemporalId: number;
  /** 1 skips slice data and gives no pictures. No sequence is then over a limit. */
  headersOnly: number;
  /** 0 for Annex B, or the bytes of each NAL unit's length prefix. */
  lengthSize: number;
  /** Any number, such as an index of timestamps. The bytes that are pushed next carry it to their picture. */
  tag: number;
  /** VVC: `policy + 4 * edges` to count violations against; -1, the default, for the declared ones. */
  sifCheck: number;
  /** HEVC with layers: a bit for each view to output, by its index; 1 by default. It counts from the next VPS on. */
  views: number;
  /** Likewise, 1 outputs each of those views' alpha layer too, if it has one. */
  alpha: number;
  /** VVC with layers: the index of the output layer set to decode, or a {@link LayerSetChoice}. Likewise. */
  outputLayerSet: number;
  /** With threads: how far they may {@link RunAhead} of the caller. */
  runAhead: number;
}
export const Options: RecordLayout<Options> = {
  bytes: 44,
  fields: [
    ["verify", 0, "i32"],
    ["keyframesOnly", 4, "i32"],
    ["maxTemporalId", 8, "i32"],
    ["headersOnly", 12, "i32"],
    ["lengthSize", 16, "i32"],
    ["tag", 20, "i32"],
    ["sifCheck", 24, "i32"],
    ["views", 28, "i32"],
    ["alpha", 32, "i32"],
    ["outputLayerSet", 36, "i32"],
    ["runAhead", 40, "i32"],
  ],
};

/** What `thimble_get` reads. A counter's number is its word. */
export interface Counters {
  /** Pictures started. */
  codedPictures: number;
  /** The {@link Schedule} and the threads that the decoder chose for the last picture. */
  schedule: number;
  workers: number;
  /** NAL units skipped because their layer is not decoded. */
  upperLayerUnits: number;
  /** A sum of the {@link ParallelTools} seen so far. */
  parallelTools: number;
  /** VVC: 1 while the decoder keeps no filter index in its line buffers. */
  sifLean: number;
  /** VVC: the declared `policy + 4 * edges`, or -1. */
  sifDeclared: number;
  /** VVC: the CUs with the alternative filter. */
  sifBlocks: number;
  /** VVC: those that break the policy. */
  sifViolations: number;
  /** Builds with layers: how many the last VPS describes, and in HEVC how many views and alpha layers. */
  layers: number;
  views: number;
  alphaLayers: number;
  /** The most pictures that the current format has kept at once, whatever it declares. */
  picturesUsed: number;
  /** Its widest line: that of a picture, or of a tile where the filters cross no tile's border. */
  lineWidthUsed: number;
  /** HEVC: the `verticalRange` with which it can be decoded in one picture; -1 if it cannot be. */
  verticalRange: number;
  /** The slices that threads could start to parse before the slice before them had ended. */
  overlappedSlices: number;
  /** The pictures that threads could start to parse before the picture before them was filtered. */
  overlappedPictures: number;
}
export const Counters: RecordLayout<Counters> = {
  bytes: 68,
  fields: [
    ["codedPictures", 0, "i32"],
    ["schedule", 4, "i32"],
    ["workers", 8, "i32"],
    ["upperLayerUnits", 12, "i32"],
    ["parallelTools", 16, "i32"],
    ["sifLean", 20, "i32"],
    ["sifDeclared", 24, "i32"],
    ["sifBlocks", 28, "i32"],
    ["sifViolations", 32, "i32"],
    ["layers", 36, "i32"],
    ["views", 40, "i32"],
    ["alphaLayers", 44, "i32"],
    ["picturesUsed", 48, "i32"],
    ["lineWidthUsed", 52, "i32"],
    ["verticalRange", 56, "i32"],
    ["overlappedSlices", 60, "i32"],
    ["overlappedPictures", 64, "i32"],
  ],
};

/** The layer that a picture is of. */
export interface Layer {
  /** `nuh_layer_id`. */
  id: number;
  /** HEVC: the index of its view; 0 for the base view. */
  view: number;
  /** HEVC: 1 if its luma is the alpha of that view's picture with the same order count. */
  isAlpha: number;
}
export const Layer: RecordLayout<Layer> = {
  bytes: 12,
  fields: [
    ["id", 0, "i32"],
    ["view", 4, "i32"],
    ["isAlpha", 8, "i32"],
  ],
};

/** A coding block, for a viewer to draw. */
export interface OverlayBlock {
  /** In luma samples. */
  x: number;
  y: number;
  width: number;
  height: number;
  /** A sum of {@link OverlayFlags}. */
  flags: number;
}
export const OverlayBlock: RecordLayout<OverlayBlock> = {
  bytes: 10,
  fields: [
    ["x", 0, "u16"],
    ["y", 2, "u16"],
    ["width", 4, "u16"],
    ["height", 6, "u16"],
    ["flags", 8, "u16"],
  ],
};

/** One SEI message. Its payload follows the record, without emulation prevention bytes. */
export interface SeiMessage {
  /** `payloadType`: 4 for captions and HDR10+, 5 user data, 136 time code, 137 mastering display, 144 light level. */
  type: number;
  /** The bytes of the payload. */
  size: number;
}
export const SeiMessage: RecordLayout<SeiMessage> = {
  bytes: 8,
  fields: [
    ["type", 0, "i32"],
    ["size", 4, "i32"],
  ],
};

/** Where `thimble_copy` writes. Both planes lie in the `surfaceBytes` that start at `thimble_surface_room`. */
export interface Surface {
  /** How the samples are laid out. */
  format: number;
  /** The first row of luma, and of Cb and Cr by turns. */
  luma: number;
  chroma: number;
  /** In bytes. */
  lumaStride: number;
  chromaStride: number;
}
export const Surface: RecordLayout<Surface> = {
  bytes: 20,
  fields: [
    ["format", 0, "i32"],
    ["luma", 4, "u32"],
    ["chroma", 8, "u32"],
    ["lumaStride", 12, "i32"],
    ["chromaStride", 16, "i32"],
  ],
};

/** When `thimble_decode` may return while its threads go on with a picture. The pictures are the same either way. */
export const RunAhead = {
  Never: 0,
  OfOutput: 1,
  OfInput: 2,
} as const;

/** Which of a VVC stream's layers to decode, without naming an output layer set. */
export const LayerSetChoice = {
  BaseLayer: -1,
  Fullest: -2,
} as const;

/** What lets threads parse side by side. */
export const ParallelTools = {
  Wavefronts: 1,
  Tiles: 2,
  Slices: 4,
} as const;

/** What is known of a coding block. */
export const OverlayFlags = {
  Intra: 1,
  BorderSplit: 2,
  AlternativeFilter: 4,
} as const;

/** 4:2:0 in two planes. */
export const SurfaceFormat = {
  Nv12: 0,
  P010: 1,
} as const;

/** The picture that goes in and comes out. The 128 bytes of its PPS follow the record. */
export interface DscDescription {
  /** In pixels. */
  width: number;
  height: number;
  /** As `chroma_format_idc`: 1 to 3. */
  chromaFormat: number;
  /** The bits of each sample. */
  depth: number;
  /** 1 for RGB, 0 for YCbCr. */
  isRgb: number;
  /** How 4:2:0 is carried. */
  packing: number;
}
export const DscDescription: RecordLayout<DscDescription> = {
  bytes: 24,
  fields: [
    ["width", 0, "i32"],
    ["height", 4, "i32"],
    ["chromaFormat", 8, "i32"],
    ["depth", 12, "i32"],
    ["isRgb", 16, "i32"],
    ["packing", 20, "i32"],
  ],
};

/** One line of the picture. */
export interface DscLine {
  /** The row of R or Y. */
  first: number;
  /** The rows of G and B, or of Cb and Cr; 0 on the odd lines of 4:2:0. */
  second: number;
  third: number;
  /** The line's number, from 0. */
  y: number;
}
export const DscLine: RecordLayout<DscLine> = {
  bytes: 16,
  fields: [
    ["first", 0, "u32"],
    ["second", 4, "u32"],
    ["third", 8, "u32"],
    ["y", 12, "i32"],
  ],
};

/** What the caller asks of the DSC encoder. A zero leaves the choice to the encoder. Room for a PPS follows the record. */
export interface DscSettings {
  /** Of the source, as in {@link DscDescription}. */
  width: number;
  height: number;
  chromaFormat: number;
  depth: number;
  isRgb: number;
  /** How to carry 4:2:0. */
  packing: number;
  /** 1 leaves the wrapper off a packed picture. */
  isBare: number;
  /** In sixteenths of a bit for each pixel of the source. */
  rate: number;
  /** In pixels. */
  sliceWidth: number;
  sliceHeight: number;
  /** The bits of the line buffer. */
  lineDepth: number;
  /** 1 for DSC 1.1, 2 for 1.2. */
  versionMinor: number;
  /** 1 sets `vbr_enable`. */
  isVariableRate: number;
  /** 1 clears `block_pred_enable`. */
  noBlockPrediction: number;
  /** 1 codes 4:2:2 as 4:4:4 with interpolated chroma. */
  isSimple422: number;
  /** 1 says that the 128 bytes after this word are the PPS. It stands in for the eight words before this one. */
  hasPps: number;
}
export const DscSettings: RecordLayout<DscSettings> = {
  bytes: 64,
  fields: [
    ["width", 0, "i32"],
    ["height", 4, "i32"],
    ["chromaFormat", 8, "i32"],
    ["depth", 12, "i32"],
    ["isRgb", 16, "i32"],
    ["packing", 20, "i32"],
    ["isBare", 24, "i32"],
    ["rate", 28, "i32"],
    ["sliceWidth", 32, "i32"],
    ["sliceHeight", 36, "i32"],
    ["lineDepth", 40, "i32"],
    ["versionMinor", 44, "i32"],
    ["isVariableRate", 48, "i32"],
    ["noBlockPrediction", 52, "i32"],
    ["isSimple422", 56, "i32"],
    ["hasPps", 60, "i32"],
  ],
};

/** Ways to carry a 4:2:0 picture in a 4:4:4 container, which the manual's page on DSC defines. The wrapper has the same values. */
export const Packing = {
  Native: 0,
  Vertical: 1,
  Rows: 2,
  Columns: 3,
  Horizontal: 4,
  Upsample: 5,
  Gather: 6,
  Spread: 7,
} as const;

/** What the caller asks of a video encoder. */
export interface Settings {
  /** Of the frames. */
  width: number;
  height: number;
  bitDepth: number;
  /** The frame rate as a fraction. */
  timeScale: number;
  ticksPerPicture: number;
  /** How hard to search. */
  preset: number;
  /** The constant QP, when there is no bit rate. */
  qp: number;
  /** In kbit/s; 0 for a constant QP. */
  bitrate: number;
  /** In kbit; 0 for half a second at the bit rate or the cap. */
  bufferSize: number;
  /** A key picture comes at least this often; 0 makes only the first picture one. */
  keyInterval: number;
  /** The most bytes in a slice's NAL unit; 0 for no cap. */
  sliceBytes: number;
  /** The hash to send with each picture. */
  hash: number;
  /** 1 gives smooth CTUs a lower QP than busy ones. */
  adaptiveQp: number;
  /** 1 gives key pictures the same QP as the others. */
  flatQp: number;
  /** As in H.273. */
  colourPrimaries: number;
  transfer: number;
  matrix: number;
  fullRange: number;
  chromaLocation: number;
  /** 0 when it is not known. */
  sampleAspectWidth: number;
  sampleAspectHeight: number;
  /** In kbit/s, with no `bitrate`: `qp` gives way only where this rate and the buffer would be passed. 0 for no cap. */
  maxBitrate: number;
  /** Bounds on every CTU's QP. A `maxQp` of 0 is the codec's highest. */
  minQp: number;
  maxQp: number;
  /** 1 leaves out a frame that the buffer has no room for. */
  dropFrames: number;
  /** 1 to 4; 0 is 1. Each doubles the frame rate of those below it. */
  temporalLayers: number;
  /** 1 keeps two long-term pictures, to recover from a loss and as a background. */
  longTerm: number;
  /** The frames in which a band of intra blocks crosses the picture, from 2 to 1,024; 0 for no intra refresh. */
  refreshPeriod: number;
}
export const Settings: RecordLayout<Settings> = {
  bytes: 112,
  fields: [
    ["width", 0, "i32"],
    ["height", 4, "i32"],
    ["bitDepth", 8, "i32"],
    ["timeScale", 12, "i32"],
    ["ticksPerPicture", 16, "i32"],
    ["preset", 20, "i32"],
    ["qp", 24, "i32"],
    ["bitrate", 28, "i32"],
    ["bufferSize", 32, "i32"],
    ["keyInterval", 36, "i32"],
    ["sliceBytes", 40, "i32"],
    ["hash", 44, "i32"],
    ["adaptiveQp", 48, "i32"],
    ["flatQp", 52, "i32"],
    ["colourPrimaries", 56, "i32"],
    ["transfer", 60, "i32"],
    ["matrix", 64, "i32"],
    ["fullRange", 68, "i32"],
    ["chromaLocation", 72, "i32"],
    ["sampleAspectWidth", 76, "i32"],
    ["sampleAspectHeight", 80, "i32"],
    ["maxBitrate", 84, "i32"],
    ["minQp", 88, "i32"],
    ["maxQp", 92, "i32"],
    ["dropFrames", 96, "i32"],
    ["temporalLayers", 100, "i32"],
    ["longTerm", 104, "i32"],
    ["refreshPeriod", 108, "i32"],
  ],
};

/** Where `thimble_encode_row` finds a row of CTUs. It may lie anywhere in the module's memory, and move between calls. */
export interface Source {
  /** How the samples are laid out. */
  layout: number;
  /** The addresses of the row's first samples. Interleaved chroma is at `cb`. */
  y: number;
  cb: number;
  cr: number;
  /** In bytes. */
  lumaStride: number;
  chromaStride: number;
  /** For the caller to read: the luma lines of each row but the last, and the rows of a frame. */
  rowHeight: number;
  rows: number;
  /** For the caller to read: memory that is its own, and holds a row with no gaps. `thimble_open` points the planes at it. */
  buffer: number;
  bufferBytes: number;
}
export const Source: RecordLayout<Source> = {
  bytes: 40,
  fields: [
    ["layout", 0, "i32"],
    ["y", 4, "u32"],
    ["cb", 8, "u32"],
    ["cr", 12, "u32"],
    ["lumaStride", 16, "i32"],
    ["chromaStride", 20, "i32"],
    ["rowHeight", 24, "i32"],
    ["rows", 28, "i32"],
    ["buffer", 32, "u32"],
    ["bufferBytes", 36, "i32"],
  ],
};

/** What became of the last frame that was coded. */
export interface FrameReport {
  /** Counts the coded frames from 0. */
  number: number;
  /** Its `TemporalId`. */
  temporalLayer: number;
  /** The QP of its slices. */
  qp: number;
  /** Its CTUs, and those among them that were coded more coarsely for the sake of `sliceBytes`. */
  ctus: number;
  coarsenedCtus: number;
}
export const FrameReport: RecordLayout<FrameReport> = {
  bytes: 20,
  fields: [
    ["number", 0, "i32"],
    ["temporalLayer", 4, "i32"],
    ["qp", 8, "i32"],
    ["ctus", 12, "i32"],
    ["coarsenedCtus", 16, "i32"],
  ],
};

/** The trade between an encoder's speed and its bit rate. */
export const Preset = {
  Fast: 0,
  Balanced: 1,
  Best: 2,
  Realtime: 3,
} as const;

/** The kinds of decoded picture hash: `hash_type` plus 1. */
export const PictureHash = {
  None: 0,
  Md5: 1,
  Crc: 2,
  Checksum: 3,
} as const;

/** The layouts of 4:2:0 samples. Above 8 bits a sample takes two bytes. */
export const SourceLayout = {
  Planar: 0,
  Interleaved: 1,
} as const;

export interface CommonExports {
  /** The version of this interface: 1. */
  thimble_version(): number;
  /** The limits, which start as the device's. A host may change them before it opens or resizes. */
  thimble_limits(): number;
  /** The read-only limits that `thimble build` fills in with a data segment; all zeros in other builds. */
  thimble_device_limits(): number;
  /** The bytes of linear memory that the limits need; 0 when they do not fit 32 bits. */
  thimble_measure(): number;
  /** One region of that memory, in address order, or 0 past the last. */
  thimble_region(index: number): number;
  /** The address of the last error's text, a C string. */
  thimble_error(): number;
  /** Builds with guards: 0, or the address of the name of a region that something wrote past, or of the static data if it was written at all. Others return 0. */
  thimble_guards(): number;
}

export interface DecoderExports extends CommonExports {
  /** Lays out the memory and starts the threads. Returns 0 or an error. */
  thimble_open(): number;
  /** Drops all input and pictures, and stops the threads. */
  thimble_close(): void;
  /** After `OverLimit`: adopts changed limits, in a memory that the host has grown. Parameter sets and input stay. `threads` may rise between sequences, which starts the new ones. When only `nalBytes` and `pictures` grew, the pictures stay too: a stream asks for that whenever it comes to keep more than there is room for. */
  thimble_resize(): number;
  /** How many bytes the input window takes now. Call it before `thimble_input`. After 32 tags it is 0, until `thimble_decode` has been called. */
  thimble_input_room(): number;
  /** Where to write them. */
  thimble_input(): number;
  /** Takes `count` bytes written there. Input may be cut anywhere. */
  thimble_push(count: number): void;
  /** Says that the bytes so far end a NAL unit, so the decoder need not wait for the next start code. */
  thimble_end_unit(): void;
  /** Says that the stream ends here. */
  thimble_flush(): void;
  /** Works until it has something to report. */
  thimble_decode(): number;
  /** The next picture in output order, or 0. */
  thimble_pull(): number;
  /** Hands a picture back. */
  thimble_release(picture: number): void;
  /** Drops all input and pictures, as for a seek. Parameter sets stay, and so does a kept picture. */
  thimble_reset(): void;
  /** The current sequence, or the one just refused. */
  thimble_sequence(): number;
  /** The smallest limits, from `width` to `lineWidth`, that take that sequence and the largest NAL unit seen. */
  thimble_needs(): number;
  /** One row of a picture's plane, inside the conformance window, as plain samples whether or not it is packed. With `to` it is copied there. With 0 it may lie in a buffer of the module's, until the next call. Returns its address. */
  thimble_row(picture: number, plane: number, row: number, to: number): number;
  /** Overlay builds: the address of a count, and after it an {@link OverlayBlock} for each. Others return 0. */
  thimble_overlay(picture: number): number;
  /** Builds with layers: the layer of a picture. Others return 0. */
  thimble_layer(picture: number): number;
  /** Display builds: one of the SEI messages that came with a picture that the caller holds, or 0 past the last. */
  thimble_sei(picture: number, index: number): number;
  /** Display builds: keeps a picture that the caller holds on screen, in place of the one kept before, and releases it. Returns its new record, which with the samples outlasts resets and changes of format. With 0, nothing is kept. */
  thimble_keep(picture: number): number;
  /** Display builds with `surfaceBytes`, once open: the surface, for the caller to fill in. Otherwise 0. */
  thimble_surface(): number;
  /** The address of the `surfaceBytes` in which the caller lays its surfaces out, or 0. */
  thimble_surface_room(): number;
  /** Copies `rows` rows of a held or kept picture, from row `top`, to the surface. Both are even. Returns 0 or an error. */
  thimble_copy(picture: number, top: number, rows: number): number;
  /** Sets one of the {@link Options}, at any time after `thimble_open`. */
  thimble_set(option: number, value: number): void;
  /** Reads one of the {@link Counters}. */
  thimble_get(counter: number): number;
}

export interface DscExports extends CommonExports {
  /** Lays out the memory and starts the threads. Returns 0 or an error. */
  thimble_open(): number;
  /** Stops the threads. */
  thimble_close(): void;
  /** Drops the picture in hand. */
  thimble_reset(): void;
  /** The picture in hand, once its header is read or the encoder is configured. */
  thimble_sequence(): number;
  /** The smallest limits that take that picture, also after `OverLimit`. */
  thimble_needs(): number;
  /** Decoding, after `Output`: the next line, good until the next call. Encoding, after `NeedInput`: where to write it. */
  thimble_line(): number;
  /** Decoding: how many bytes the input window takes now. Call it before `thimble_input`. */
  thimble_input_room(): number;
  /** Where to write them. */
  thimble_input(): number;
  /** Takes `count` bytes written there. Input may be cut anywhere. */
  thimble_push(count: number): void;
  /** Says that the input ends here. */
  thimble_flush(): void;
  /** Returns `Sequence` when a picture starts, `Output` for each line, `Damaged` for each damaged slice, and `Ended` when the picture is complete, or after a flush when nothing is left. After a refused header it skips all input up to the flush. It ends any encoding. */
  thimble_decode(): number;
  /** Encoding: the settings, which `thimble_configure` reads. */
  thimble_settings(): number;
  /** Derives or checks the PPS, and ends any decoding. Returns 0 or an error. */
  thimble_configure(): number;
  /** Returns `NeedInput` for each line, `Output` when there are bytes, and `Ended` when the picture is complete. The next call starts another. */
  thimble_encode(): number;
  /** Says that the line is written. */
  thimble_push_line(): void;
  /** After `Output`: the next bytes of the file, good until the next call. */
  thimble_output(): number;
  /** How many they are. */
  thimble_output_bytes(): number;
}

export interface EncoderExports extends CommonExports {
  /** The settings, which `thimble_open` reads. */
  thimble_settings(): number;
  /** Sets the limits from `width` to `lineWidth` to the smallest that take the settings. For hosts that size the memory. */
  thimble_fit(): number;
  /** Lays out the memory, starts the threads and begins a stream. Returns 0 or an error. */
  thimble_open(): number;
  /** Stops the threads. The settings and the limits stay. */
  thimble_close(): void;
  /** Where to write a frame: planar 4:2:0 with no gaps, one byte a sample at 8 bits and otherwise two. 0 if the limits take rows. */
  thimble_frame(): number;
  /** Codes it, as a key picture if `key` is not 0. Returns the bytes of its access unit, 0 if it was dropped, or a negative {@link Status}, after which the frame is lost and the next is a key picture. */
  thimble_encode(key: number): number;
  /** Where those bytes are, until the next frame or row. */
  thimble_output(): number;
  /** The last frame as decoders will show it. */
  thimble_picture(): number;
  /** Changes those three settings from the next frame on, and ends any cap. Returns 0 or an error. */
  thimble_set_rate(qp: number, bitrate: number, bufferSize: number): number;
  /** The same for capped quality. */
  thimble_set_capped_rate(qp: number, maxBitrate: number, bufferSize: number): number;
  /** Where `thimble_encode_row` reads. */
  thimble_row_source(): number;
  /** Codes a row of CTUs. Rows come in order, and `key` counts with row 0. Returns how many new bytes are at `thimble_output`: whole NAL units under `sliceBytes`, and otherwise all so far. No row of a dropped frame gives any. After a negative {@link Status}, start again at row 0. */
  thimble_encode_row(row: number, key: number): number;
  /** The last frame's number, layer and QP. */
  thimble_report(): number;
  /** Says that the frames up to this `number` have arrived, but for those reported lost. Returns 0 or an error. */
  thimble_acknowledge(number: number): number;
  /** Says that this frame is the first to be lost, whole or in part. The next predicts only from a long-term picture that the far end has, or else is a key picture. Returns 0 or an error. */
  thimble_report_loss(number: number): number;
  /** Adds `qpOffset` to the QP of a rectangle, in place of earlier offsets there, from the next frame on. Returns 0 or an error. */
  thimble_add_roi(x: number, y: number, width: number, height: number, qpOffset: number): number;
  /** Where those offsets are, for the caller to write: a signed byte for each block of 16x16, row by row. 0 unless open. */
  thimble_qp_map(): number;
  /** Ends all offsets, until either of those two is called again. Returns 0 or an error. */
  thimble_clear_rois(): number;
  /** Codes a rectangle as grey from the next frame on. There can be 16, and `thimble_open` starts with none. Returns 0 or an error. */
  thimble_add_mask(x: number, y: number, width: number, height: number): number;
  /** Removes every mask. Returns 0 or an error. */
  thimble_clear_masks(): number;
  /** A byte for each block of 16x16, row by row: 0 if nothing in it moved in the last frame, or else by how many levels it differs. */
  thimble_motion_map(): number;
  /** Makes room for `bytes` of SEI to go with the next frame, and returns their offset from `thimble_output`, or a negative {@link Status}. They are whole `sei_message()`s without emulation prevention, in at most a quarter of `nalBytes`, and count against the rate. The last `keyBytes` of them are sent only if the frame is a key picture or starts a refresh. This overwrites the end of the output. */
  thimble_sei_input(bytes: number, keyBytes: number): number;
}

export interface PixelsExports extends CommonExports {
  /** Lays out the memory. Of the limits it reads only `width`. */
  thimble_open(): number;
  /** Drops the job in hand. */
  thimble_close(): void;
  /** The format of the rows that go in. Fill it in after `thimble_open`, and leave it while a job runs. */
  thimble_source(): number;
  /** The same for the rows that come out. */
  thimble_target(): number;
  /** The `width` limit that these formats need: the wider one's, or more where the height shrinks far more than the width. */
  thimble_needed_width(): number;
  /** Starts to convert a picture's colours. The target is 4:4:4 or RGB, of the same size. Where its primaries or transfer differ from the source's, they must be BT.709's or sRGB's, and the picture is tone-mapped. */
  thimble_convert(): number;
  /** Starts to bring one plane to the target's size, chroma format, chroma location and depth. */
  thimble_scale(plane: number): number;
  /** Goes on with the job. After `NeedInput` write the rows of `thimble_rows`, and after `Output` read them, until `Ended`. */
  thimble_continue(): number;
  /** The rows that the last status spoke of. */
  thimble_rows(): number;
}

/** What a device allows a module, and the choices that come with it. All zeros until `thimble build` or a host fills it in. */
export interface Limits {
  /** The widest coded picture, in luma samples. */
  width: number;
  /** The tallest coded picture. */
  height: number;
  /** The most luma samples in a coded picture. */
  area: number;
  /** The deepest samples. */
  bitDepth: number;
  /** The largest `chroma_format_idc`. In DSC, a packing counts as 4:4:4. */
  chromaFormat: number;
  /** How many such pictures the pool holds. Smaller ones may be more in number. */
  pictures: number;
  /** The largest NAL unit. In DSC, more room for rate buffers: 0 is enough for 16 slices a line at 16 bits a pixel. */
  nalBytes: number;
  /** The widest line that the line buffers hold, in luma samples. In DSC, the widest slice. */
  lineWidth: number;
  /** The bytes set aside for line buffers; 0 for as many as needed. */
  lineBufferBytes: number;
  /** Threads in all, the caller's included. */
  threads: number;
  /** How threads share a picture. */
  schedule: number;
  /** How far VVC's interpolation filter index may travel. */
  sifPolicy: number;
  /** The CTU edges that the policy guards: a sum of {@link SifEdges}. */
  sifEdges: number;
  /** The size to which an encoder pads a picture. */
  padding: number;
  /** What it pads with. */
  fill: number;
  /** The most reference pictures of an encoder; 0 leaves it to the preset. */
  references: number;
  /** Its longest motion search, in luma samples; 0 leaves it to the preset. */
  searchRange: number;
  /** The bits per sample of DSC's line buffer; 0 for full depth. */
  dscLineDepth: number;
  /** The preset that an encoder's settings start with. Only that of `thimble_device_limits` counts. */
  preset: number;
  /** How an encoder takes its source. */
  input: number;
  /** Decoders with layers: how many they decode at once, up to 4, each with `pictures` of its own. 0 counts as 1. */
  layers: number;
  /** Display builds: the room for each picture's SEI messages, of which each takes 8 bytes more than its payload. */
  seiBytes: number;
  /** Display builds: the room for the caller's {@link Surface}s. */
  surfaceBytes: number;
  /** One-picture decoders: how far, in luma rows, a stream's motion may reach when it is decoded over its reference. */
  verticalRange: number;
}
export const Limits: RecordLayout<Limits> = {
  bytes: 96,
  fields: [
    ["width", 0, "i32"],
    ["height", 4, "i32"],
    ["area", 8, "i32"],
    ["bitDepth", 12, "i32"],
    ["chromaFormat", 16, "i32"],
    ["pictures", 20, "i32"],
    ["nalBytes", 24, "i32"],
    ["lineWidth", 28, "i32"],
    ["lineBufferBytes", 32, "i32"],
    ["threads", 36, "i32"],
    ["schedule", 40, "i32"],
    ["sifPolicy", 44, "i32"],
    ["sifEdges", 48, "i32"],
    ["padding", 52, "i32"],
    ["fill", 56, "i32"],
    ["references", 60, "i32"],
    ["searchRange", 64, "i32"],
    ["dscLineDepth", 68, "i32"],
    ["preset", 72, "i32"],
    ["input", 76, "i32"],
    ["layers", 80, "i32"],
    ["seiBytes", 84, "i32"],
    ["surfaceBytes", 88, "i32"],
    ["verticalRange", 92, "i32"],
  ],
};

/** One part of a module's memory. */
export interface Region {
  /** The address of a C string. */
  name: number;
  /** Where it starts. */
  offset: number;
  /** Its size, with the gap that aligns the next. */
  bytes: number;
  /** 1 for a line buffer. They lie together, so that a device can map them to its fast memory. */
  isLineBuffer: number;
}
export const Region: RecordLayout<Region> = {
  bytes: 16,
  fields: [
    ["name", 0, "u32"],
    ["offset", 4, "u32"],
    ["bytes", 8, "u32"],
    ["isLineBuffer", 12, "i32"],
  ],
};

/** How a decoder's threads share a picture. */
export const Schedule = {
  Auto: 0,
  Serial: 1,
  Pipeline: 2,
  Wavefront: 3,
  Edges: 4,
} as const;

/** Limits on VVC's switchable interpolation filter, which the manual's page on policies defines. */
export const SifPolicy = {
  Free: 0,
  Strict: 1,
  Producer: 2,
  Off: 3,
} as const;

/** The edges of a CTU. */
export const SifEdges = {
  Top: 1,
  Left: 2,
} as const;

/** The sizes to which an encoder pads a picture, which the manual's page on policies defines. */
export const Padding = {
  Min: 0,
  Pow2: 1,
  Ctu: 2,
} as const;

/** What an encoder pads a picture with. */
export const Fill = {
  Replicate: 0,
  Constant: 1,
  Wrap: 2,
} as const;

/** What an encoder has room for. */
export const Input = {
  Frames: 0,
  Rows: 1,
} as const;

/** A picture as the caller sees it. Its samples stay where the codec left them. */
export interface OutputPicture {
  /** The first sample of each plane inside the conformance window. */
  y: number;
  cb: number;
  cr: number;
  /** In bytes. */
  lumaStride: number;
  chromaStride: number;
  /** Of the conformance window. */
  width: number;
  height: number;
  /** 1, or 2 when either depth is above 8. */
  bytesPerSample: number;
  /** The picture order count. */
  poc: number;
  /** A sum of {@link PictureFlags}. */
  flags: number;
  /** The `tag` that the first byte of its first slice was pushed with; -1 for the stand-in of a lost picture. */
  tag: number;
  /** Its format. */
  sequence: number;
  /** 1 if its rows have four samples in five bytes. Then `y`, `cb` and `cr` are rows of the coded planes, from column 0. */
  isPacked: number;
  /** The luma samples that such a row has before the conformance window. */
  firstColumn: number;
}
export const OutputPicture: RecordLayout<OutputPicture> = {
  bytes: 56,
  fields: [
    ["y", 0, "u32"],
    ["cb", 4, "u32"],
    ["cr", 8, "u32"],
    ["lumaStride", 12, "i32"],
    ["chromaStride", 16, "i32"],
    ["width", 20, "i32"],
    ["height", 24, "i32"],
    ["bytesPerSample", 28, "i32"],
    ["poc", 32, "i32"],
    ["flags", 36, "i32"],
    ["tag", 40, "i32"],
    ["sequence", 44, "u32"],
    ["isPacked", 48, "i32"],
    ["firstColumn", 52, "i32"],
  ],
};

/** The format of a coded video sequence. */
export interface Sequence {
  /** In luma samples. */
  codedWidth: number;
  codedHeight: number;
  /** Of the conformance window. */
  width: number;
  height: number;
  /** `chroma_format_idc`. */
  chromaFormat: number;
  /** In bits. */
  lumaDepth: number;
  chromaDepth: number;
  /** `max_dec_pic_buffering`. */
  pictures: number;
  /** `max_num_reorder_pics`. */
  reorder: number;
  /** In luma samples. */
  ctuSize: number;
  /** As coded. */
  profile: number;
  tier: number;
  level: number;
  /** A sum of {@link SequenceTools}. */
  tools: number;
  /** As in H.273; 2 when absent. */
  colourPrimaries: number;
  transfer: number;
  matrix: number;
  /** As in H.273; 0 when absent. */
  fullRange: number;
  chromaLocation: number;
  /** 0 when absent. */
  sampleAspectWidth: number;
  sampleAspectHeight: number;
  /** The picture rate as a fraction; 0 when absent. */
  timeScale: number;
  ticksPerPicture: number;
}
export const Sequence: RecordLayout<Sequence> = {
  bytes: 92,
  fields: [
    ["codedWidth", 0, "i32"],
    ["codedHeight", 4, "i32"],
    ["width", 8, "i32"],
    ["height", 12, "i32"],
    ["chromaFormat", 16, "i32"],
    ["lumaDepth", 20, "i32"],
    ["chromaDepth", 24, "i32"],
    ["pictures", 28, "i32"],
    ["reorder", 32, "i32"],
    ["ctuSize", 36, "i32"],
    ["profile", 40, "i32"],
    ["tier", 44, "i32"],
    ["level", 48, "i32"],
    ["tools", 52, "i32"],
    ["colourPrimaries", 56, "i32"],
    ["transfer", 60, "i32"],
    ["matrix", 64, "i32"],
    ["fullRange", 68, "i32"],
    ["chromaLocation", 72, "i32"],
    ["sampleAspectWidth", 76, "i32"],
    ["sampleAspectHeight", 80, "i32"],
    ["timeScale", 84, "i32"],
    ["ticksPerPicture", 88, "i32"],
  ],
};

/** What is known of a picture. */
export const PictureFlags = {
  Key: 1,
  Concealed: 2,
  HashChecked: 4,
  HashWrong: 8,
  TopField: 16,
  BottomField: 32,
  SeiLost: 64,
} as const;

/** What a sequence uses. */
export const SequenceTools = {
  FullChroma: 1,
  Fields: 2,
} as const;

/** The pictures that go into `pixels`, or those that come out. */
export interface PixelFormat {
  /** In luma samples. */
  width: number;
  height: number;
  layout: number;
  /** `chroma_format_idc`; 3 for RGB. */
  chromaFormat: number;
  /** 8 to 16 bits. When either is above 8, every sample has two bytes. */
  lumaDepth: number;
  chromaDepth: number;
  /** As in H.273. An unstated matrix, 2, is BT.709 from 720p up and BT.601 below. */
  colourPrimaries: number;
  transfer: number;
  matrix: number;
  fullRange: number;
  chromaLocation: number;
  /** The brightest light in a PQ source, in cd/m2; 0 for 1,000. */
  peakLuminance: number;
}
export const PixelFormat: RecordLayout<PixelFormat> = {
  bytes: 48,
  fields: [
    ["width", 0, "i32"],
    ["height", 4, "i32"],
    ["layout", 8, "i32"],
    ["chromaFormat", 12, "i32"],
    ["lumaDepth", 16, "i32"],
    ["chromaDepth", 20, "i32"],
    ["colourPrimaries", 24, "i32"],
    ["transfer", 28, "i32"],
    ["matrix", 32, "i32"],
    ["fullRange", 36, "i32"],
    ["chromaLocation", 40, "i32"],
    ["peakLuminance", 44, "i32"],
  ],
};

/** Rows of one plane that `pixels` wants, or has made. They follow each other with no gaps. */
export interface PixelRows {
  /** From 0 to 2. */
  plane: number;
  /** Their place in that plane. */
  first: number;
  count: number;
  /** Where to write or read them. */
  address: number;
  rowBytes: number;
}
export const PixelRows: RecordLayout<PixelRows> = {
  bytes: 20,
  fields: [
    ["plane", 0, "i32"],
    ["first", 4, "i32"],
    ["count", 8, "i32"],
    ["address", 12, "u32"],
    ["rowBytes", 16, "i32"],
  ],
};

/** How a picture's samples lie in memory. */
export const PixelLayout = {
  Planes: 0,
  RgbPlanes: 1,
  Rgb: 2,
  Rgba: 3,
  Bgra: 4,
} as const;

/** What a call into a module reports. After a negative one, `thimble_error` gives a text. */
export const Status = {
  NeedInput: 0,
  Output: 1,
  Ended: 2,
  Sequence: 3,
  Damaged: -1,
  Unsupported: -2,
  OverLimit: -3,
  Misuse: -4,
} as const;
