/** The picture that goes in and comes out. The 128 bytes of its PPS follow the record. */
@unmanaged
export class DscDescription {
  /** In pixels. */
  width: i32;
  height: i32;
  /** As `chroma_format_idc`: 1 to 3. */
  chromaFormat: i32;
  /** The bits of each sample. */
  depth: i32;
  /** 1 for RGB, 0 for YCbCr. */
  isRgb: i32;
  /** How 4:2:0 is carried. */
  packing: Packing;

  get pps(): usize {
    return changetype<usize>(this) + offsetof<DscDescription>();
  }

  get bytesPerSample(): i32 {
    return this.depth > 8 ? 2 : 1;
  }
}

/** One line of the picture. */
@unmanaged
export class DscLine {
  /** The row of R or Y. */
  first: usize;
  /** The rows of G and B, or of Cb and Cr; 0 on the odd lines of 4:2:0. */
  second: usize;
  third: usize;
  /** The line's number, from 0. */
  y: i32;
}

/** What the caller asks of the DSC encoder. A zero leaves the choice to the encoder. Room for a PPS follows the record. */
@unmanaged
export class DscSettings {
  /** Of the source, as in {@link DscDescription}. */
  width: i32;
  height: i32;
  chromaFormat: i32;
  depth: i32;
  isRgb: i32;
  /** How to carry 4:2:0. */
  packing: Packing;
  /** 1 leaves the wrapper off a packed picture. */
  isBare: i32;
  /** In sixteenths of a bit for each pixel of the source. */
  rate: i32;
  /** In pixels. */
  sliceWidth: i32;
  sliceHeight: i32;
  /** The bits of the line buffer. */
  lineDepth: i32;
  /** 1 for DSC 1.1, 2 for 1.2. */
  versionMinor: i32;
  /** 1 sets `vbr_enable`. */
  isVariableRate: i32;
  /** 1 clears `block_pred_enable`. */
  noBlockPrediction: i32;
  /** 1 codes 4:2:2 as 4:4:4 with interpolated chroma. */
  isSimple422: i32;
  /** 1 says that the 128 bytes after this word are the PPS. It stands in for the eight words before this one. */
  hasPps: i32;

  get pps(): usize {
    return changetype<usize>(this) + offsetof<DscSettings>();
  }
}

/** Ways to carry a 4:2:0 picture in a 4:4:4 container, which the manual's page on DSC defines. The wrapper has the same values. */
export const enum Packing {
  /** DSC's own 4:2:0 mode, or a picture of another format. */
  Native,
  Vertical,
  Rows,
  Columns,
  Horizontal,
  Upsample,
  Gather,
  Spread,
}
