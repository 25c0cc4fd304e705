// What a device allows a module, and the choices that come with it.
import { REQUESTED_LIMITS } from "./low-memory";

export const enum Schedule {
  Auto,
  /** One thread. */
  Serial,
  /** One CTU row is parsed while those above it are reconstructed and filtered. */
  Pipeline,
  /** As Pipeline, and rows that start a substream are parsed side by side too. */
  Wavefront,
  /** As Wavefront, but each stage finishes a batch before the next starts: all vertical edges, then all horizontal. */
  Edges,
}

export const enum SifPolicy {
  Free,
  Strict,
  Producer,
  Off,
}

export const enum SifEdges {
  Top = 1,
  Left = 2,
}

export const MAX_WORKERS: i32 = THREADS ? 64 : 1;

/** The layout is public: see docs/module-interface.md. */
@unmanaged
export class Limits {
  width: i32;
  height: i32;
  area: i32;
  bitDepth: i32;
  chromaFormat: i32;
  pictures: i32;
  nalBytes: i32;
  lineWidth: i32;
  lineBufferBytes: i32;
  threads: i32;
  schedule: Schedule;
  sifPolicy: SifPolicy;
  sifEdges: i32;
  padding: i32;
  fill: i32;
  references: i32;
  searchRange: i32;
  dscLineDepth: i32;

  get bytesPerSample(): i32 {
    return DEEP && this.bitDepth > 8 ? 2 : 1;
  }

  get workers(): i32 {
    return THREADS && this.schedule !== Schedule.Serial ? min(max(this.threads, 1), MAX_WORKERS) : 1;
  }
}

/** The record that the host or `thimble build` fills in. The arena keeps its own copy: see `activeLimits`. */
export function requestedLimits(): Limits {
  return changetype<Limits>(REQUESTED_LIMITS);
}
