import { Preset } from "./encoder";

/** What a device allows a module, and the choices that come with it. All zeros until `thimble build` or a host fills it in. */
@unmanaged
export class Limits {
  /** The widest coded picture, in luma samples. */
  width: i32;
  /** The tallest coded picture. */
  height: i32;
  /** The most luma samples in a coded picture. */
  area: i32;
  /** The deepest samples. */
  bitDepth: i32;
  /** The largest `chroma_format_idc`. In DSC, a packing counts as 4:4:4. */
  chromaFormat: i32;
  /** How many such pictures the pool holds. Smaller ones may be more in number. */
  pictures: i32;
  /** The largest NAL unit. In DSC, more room for rate buffers: 0 is enough for 16 slices a line at 16 bits a pixel. */
  nalBytes: i32;
  /** The widest line that the line buffers hold, in luma samples. In DSC, the widest slice. */
  lineWidth: i32;
  /** The bytes set aside for line buffers; 0 for as many as needed. */
  lineBufferBytes: i32;
  /** Threads in all, the caller's included. */
  threads: i32;
  /** How threads share a picture. */
  schedule: Schedule;
  /** How far VVC's interpolation filter index may travel. */
  sifPolicy: SifPolicy;
  /** The CTU edges that the policy guards: a sum of {@link SifEdges}. */
  sifEdges: i32;
  /** The size to which an encoder pads a picture. */
  padding: Padding;
  /** What it pads with. */
  fill: Fill;
  /** The most reference pictures of an encoder; 0 leaves it to the preset. */
  references: i32;
  /** Its longest motion search, in luma samples; 0 leaves it to the preset. */
  searchRange: i32;
  /** The bits per sample of DSC's line buffer; 0 for full depth. */
  dscLineDepth: i32;
  /** The preset that an encoder's settings start with. Only that of `thimble_device_limits` counts. */
  preset: Preset;
  /** How an encoder takes its source. */
  input: Input;
  /** Decoders with layers: how many they decode at once, up to 4, each with `pictures` of its own. 0 counts as 1. */
  layers: i32;
  /** Display builds: the room for each picture's SEI messages, of which each takes 8 bytes more than its payload. */
  seiBytes: i32;
  /** Display builds: the room for the caller's {@link Surface}s. */
  surfaceBytes: i32;
  /** One-picture decoders: how far, in luma rows, a stream's motion may reach when it is decoded over its reference. */
  verticalRange: i32;

  get seiRoom(): i32 {
    return HAS_DISPLAY ? (min(max(this.seiBytes, 0), 1 << 20) + 63) & ~63 : 0;
  }

  get layerCount(): i32 {
    return LAYERS ? min(max(this.layers, 1), MAX_LAYERS) : 1;
  }

  get bytesPerSample(): i32 {
    return DEEP && this.bitDepth > 8 ? 2 : 1;
  }

  get workers(): i32 {
    return THREADS && this.schedule !== Schedule.Serial ? min(max(this.threads, 1), MAX_WORKERS) : 1;
  }
}

export const MAX_LAYERS: i32 = 4;
/** Decoders have the exports that serve a display. Those for deep samples always do, which saves a build of each. */
export const HAS_DISPLAY: bool = DISPLAY || DEEP;
export const MAX_WORKERS: i32 = THREADS ? 64 : 1;

/** One part of a module's memory. */
@unmanaged
export class Region {
  /** The address of a C string. */
  name: usize;
  /** Where it starts. */
  offset: usize;
  /** Its size, with the gap that aligns the next. */
  bytes: usize;
  /** 1 for a line buffer. They lie together, so that a device can map them to its fast memory. */
  isLineBuffer: i32;
}

/** How a decoder's threads share a picture. */
export const enum Schedule {
  /** The decoder chooses for each picture. */
  Auto,
  /** One thread. */
  Serial,
  /** One CTU row is parsed while those above it are reconstructed and filtered. */
  Pipeline,
  /** As `Pipeline`, and rows that start a substream are parsed side by side too. */
  Wavefront,
  /** As `Wavefront`, but a batch of rows is deblocked in stages: all vertical edges, then all horizontal. */
  Edges,
}

/** Limits on VVC's switchable interpolation filter, which the manual's page on policies defines. */
export const enum SifPolicy {
  Free,
  Strict,
  Producer,
  Off,
}

/** The edges of a CTU. */
export const enum SifEdges {
  Top = 1,
  Left = 2,
}

/** The sizes to which an encoder pads a picture, which the manual's page on policies defines. */
export const enum Padding {
  Min,
  Pow2,
  Ctu,
}

/** What an encoder pads a picture with. */
export const enum Fill {
  Replicate,
  Constant,
  Wrap,
}

/** What an encoder has room for. */
export const enum Input {
  /** A whole frame, and its access unit of up to `nalBytes`. */
  Frames,
  /** One row of CTUs, and `nalBytes` of output for each. */
  Rows,
}
