/** A picture as the caller sees it. Its samples stay where the codec left them. */
@unmanaged
export class OutputPicture {
  /** The first sample of each plane inside the conformance window. */
  y: usize;
  cb: usize;
  cr: usize;
  /** In bytes. */
  lumaStride: i32;
  chromaStride: i32;
  /** Of the conformance window. */
  width: i32;
  height: i32;
  /** 1, or 2 when either depth is above 8. */
  bytesPerSample: i32;
  /** The picture order count. */
  poc: i32;
  /** A sum of {@link PictureFlags}. */
  flags: i32;
  /** The `tag` that the first byte of its first slice was pushed with; -1 for the stand-in of a lost picture. */
  tag: i32;
  /** Its format. */
  sequence!: Sequence;
  /** 1 if its rows have four samples in five bytes. Then `y`, `cb` and `cr` are rows of the coded planes, from column 0. */
  isPacked: i32;
  /** The luma samples that such a row has before the conformance window. */
  firstColumn: i32;
}

/** What is known of a picture. */
export const enum PictureFlags {
  /** A random access picture. */
  Key = 1,
  /** Part of it, or of a picture that it is predicted from, was lost. */
  Concealed = 2,
  /** It was held against the stream's own hash. */
  HashChecked = 4,
  /** And they differ. */
  HashWrong = 8,
  TopField = 16,
  BottomField = 32,
  /** Some of its SEI messages did not fit `seiBytes`. */
  SeiLost = 64,
}

/** The format of a coded video sequence. */
@unmanaged
export class Sequence {
  /** In luma samples. */
  codedWidth: i32;
  codedHeight: i32;
  /** Of the conformance window. */
  width: i32;
  height: i32;
  /** `chroma_format_idc`. */
  chromaFormat: i32;
  /** In bits. */
  lumaDepth: i32;
  chromaDepth: i32;
  /** `max_dec_pic_buffering`. */
  pictures: i32;
  /** `max_num_reorder_pics`. */
  reorder: i32;
  /** In luma samples. */
  ctuSize: i32;
  /** As coded. */
  profile: i32;
  tier: i32;
  level: i32;
  /** A sum of {@link SequenceTools}. */
  tools: i32;
  /** As in H.273; 2 when absent. */
  colourPrimaries: i32;
  transfer: i32;
  matrix: i32;
  /** As in H.273; 0 when absent. */
  fullRange: i32;
  chromaLocation: i32;
  /** 0 when absent. */
  sampleAspectWidth: i32;
  sampleAspectHeight: i32;
  /** The picture rate as a fraction; 0 when absent. */
  timeScale: i32;
  ticksPerPicture: i32;

  get bitDepth(): i32 {
    return this.chromaFormat === 0 ? this.lumaDepth : max(this.lumaDepth, this.chromaDepth);
  }

  get bytesPerSample(): i32 {
    return this.bitDepth > 8 ? 2 : 1;
  }
}

/** What a sequence uses. */
export const enum SequenceTools {
  /** Tools that need the `fullChroma` build. */
  FullChroma = 1,
  /** Each picture is a field. */
  Fields = 2,
}
