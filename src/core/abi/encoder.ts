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
  /** In kbit; 0 for half a second at the bit rate. */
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
