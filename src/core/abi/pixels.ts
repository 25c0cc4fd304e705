/** How a picture's samples lie in memory. */
export const enum PixelLayout {
  /** Y, Cb and Cr; or G, B and R, when the matrix is 0 in 4:4:4. */
  Planes = 0,
  /** R, G and B, at full range. */
  RgbPlanes = 1,
  /** One plane of packed pixels. These three are for targets only. */
  Rgb = 2,
  /** Alpha is opaque. */
  Rgba = 3,
  Bgra = 4,
}

/** The pictures that go into `pixels`, or those that come out. */
@unmanaged
export class PixelFormat {
  /** In luma samples. */
  width: i32;
  height: i32;
  layout: PixelLayout;
  /** `chroma_format_idc`; 3 for RGB. */
  chromaFormat: i32;
  /** 8 to 16 bits. When either is above 8, every sample has two bytes. */
  lumaDepth: i32;
  chromaDepth: i32;
  /** As in H.273. An unstated matrix, 2, is BT.709 from 720p up and BT.601 below. */
  colourPrimaries: i32;
  transfer: i32;
  matrix: i32;
  fullRange: i32;
  chromaLocation: i32;
  /** The brightest light in a PQ source, in cd/m2; 0 for 1,000. */
  peakLuminance: i32;
}

/** Rows of one plane that `pixels` wants, or has made. They follow each other with no gaps. */
@unmanaged
export class PixelRows {
  /** From 0 to 2. */
  plane: i32;
  /** Their place in that plane. */
  first: i32;
  count: i32;
  /** Where to write or read them. */
  address: usize;
  rowBytes: i32;
}
