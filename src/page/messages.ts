// What passes between the server, the page and its worker.
import type { Profile } from "../host/profiles/profile";

export const LAYERS = ["ctus", "blocks", "borders", "sif"] as const;
export type Layer = (typeof LAYERS)[number];

/** A device's figures for one of its modules. */
export interface Footprint {
  memoryBytes: number;
  moduleBytes: number;
}

/** The worker answers each request once. `redraw` shows the current frame again, with other layers. */
export type Request =
  { kind: "open"; file: File; profile: Profile; deviceUrl: string } | { kind: "next" | "redraw"; layers: Layer[] };

export interface Shown {
  image: ImageBitmap;
  /** From 1. */
  number: number;
  /** In microseconds. */
  duration: number;
  format: string;
}

export interface Reply {
  footprint?: Footprint;
  frame?: Shown;
  failure?: string;
  /** Of each picture decoded since the last reply, in frame periods. */
  loads: number[];
  warnings: string[];
}
