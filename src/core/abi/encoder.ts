/** What the caller asks of a video encoder. */
@unmanaged
export class Settings {
  /** Of the frames. */
  width: i32;
  height: i32;
  bitDepth: i32;
  /** The frame rate as a fraction. */
  timeScale: i32;
  ticksPerPicture: i32;
  /** How hard to search. */
  preset: Preset;
  /** The constant QP, when there is no bit rate. */
  qp: i32;
  /** In kbit/s; 0 for a constant QP. */
  bitrate: i32;
  /** In kbit; 0 for half a second at the bit rate or the cap. */
  bufferSize: i32;
  /** A key picture comes at least this often; 0 makes only the first picture one. */
  keyInterval: i32;
  /** The most bytes in a slice's NAL unit; 0 for no cap. */
  sliceBytes: i32;
  /** The hash to send with each picture. */
  hash: PictureHash;
  /** 1 gives smooth CTUs a lower QP than busy ones. */
  adaptiveQp: i32;
  /** 1 gives key pictures the same QP as the others. */
  flatQp: i32;
  /** As in H.273. */
  colourPrimaries: i32;
  transfer: i32;
  matrix: i32;
  fullRange: i32;
  chromaLocation: i32;
  /** 0 when it is not known. */
  sampleAspectWidth: i32;
  sampleAspectHeight: i32;
  /** In kbit/s, with no `bitrate`: `qp` gives way only where this rate and the buffer would be passed. 0 for no cap. */
  maxBitrate: i32;
  /** Bounds on every CTU's QP. A `maxQp` of 0 is the codec's highest. */
  minQp: i32;
  maxQp: i32;
  /** 1 leaves out a frame that the buffer has no room for. */
  dropFrames: i32;
  /** 1 to 4; 0 is 1. Each doubles the frame rate of those below it. */
  temporalLayers: i32;
  /** 1 keeps two long-term pictures, to recover from a loss and as a background. */
  longTerm: i32;
  /** The frames in which a band of intra blocks crosses the picture, from 2 to 1,024; 0 for no intra refresh. */
  refreshPeriod: i32;

  /** The other fields start as 0. */
  setDefaults(): void {
    this.bitDepth = 8;
    this.timeScale = 25;
    this.ticksPerPicture = 1;
    this.preset = Preset.Balanced;
    this.qp = 30;
    this.colourPrimaries = 2;
    this.transfer = 2;
    this.matrix = 2;
  }

  /** The rate at which the buffer drains, in kbit/s; 0 when there is no buffer. */
  get linkRate(): i32 {
    return max(this.bitrate, this.maxBitrate);
  }

  get frameRate(): f32 {
    return f32(this.timeScale) / f32(this.ticksPerPicture);
  }
}

/** The trade between an encoder's speed and its bit rate. */
export const enum Preset {
  Fast,
  Balanced,
  Best,
  /** Faster than `Fast`. */
  Realtime,
}

/** The kinds of decoded picture hash: `hash_type` plus 1. */
export const enum PictureHash {
  None,
  Md5,
  Crc,
  Checksum,
}

/** Where `thimble_encode_row` finds a row of CTUs. It may lie anywhere in the module's memory, and move between calls. */
@unmanaged
export class Source {
  /** How the samples are laid out. */
  layout: SourceLayout;
  /** The addresses of the row's first samples. Interleaved chroma is at `cb`. */
  y: usize;
  cb: usize;
  cr: usize;
  /** In bytes. */
  lumaStride: i32;
  chromaStride: i32;
  /** For the caller to read: the luma lines of each row but the last, and the rows of a frame. */
  rowHeight: i32;
  rows: i32;
  /** For the caller to read: memory that is its own, and holds a row with no gaps. `thimble_open` points the planes at it. */
  buffer: usize;
  bufferBytes: i32;
}

/** The layouts of 4:2:0 samples. Above 8 bits a sample takes two bytes. */
export const enum SourceLayout {
  /** I420, with deep samples in the low bits. */
  Planar,
  /** NV12, or P010 with deep samples in the high bits. */
  Interleaved,
}

/** What became of the last frame that was coded. */
@unmanaged
export class FrameReport {
  /** Counts the coded frames from 0. */
  number: i32;
  /** Its `TemporalId`. */
  temporalLayer: i32;
  /** The QP of its slices. */
  qp: i32;
  /** Its CTUs, and those among them that were coded more coarsely for the sake of `sliceBytes`. */
  ctus: i32;
  coarsenedCtus: i32;
}
