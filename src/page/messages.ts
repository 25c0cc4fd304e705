// What passes between the page and its worker.
import type { ModuleName } from "../host/compile/features";
import type { Profile } from "../host/profiles/profile";

export const LAYERS = ["ctus", "blocks", "borders", "sif"] as const;
export type Layer = (typeof LAYERS)[number];

/** How a frame is to be drawn. The size is the room for it on the screen, in CSS pixels. */
export interface View {
  layers: Layer[];
  width: number;
  height: number;
  pixelRatio: number;
}

/** The worker answers each request once. `show` gives the first frame from `number` on that the device decodes. */
export type Request =
  | { kind: "open"; file: File }
  | { kind: "load"; profile: Profile; deviceUrl: string }
  | { kind: "show"; number: number; view: View };

export interface Shown {
  image: ImageBitmap;
  /** From 1. */
  number: number;
  /** In microseconds. */
  duration: number;
  format: string;
  /** The file's own, in frames a second, if it states one. */
  rate?: number;
}

export interface Reply {
  /** After `open`: the module that the file needs. */
  module?: ModuleName;
  frame?: Shown;
  failure?: string;
  /** Of each picture decoded since the last reply, in the device's frame periods. */
  loads: number[];
  warnings: string[];
  /** The frames that the device has refused so far. */
  refused: number;
}

/** Sent unasked, once the whole file has been looked through. */
export interface FrameCount {
  total: number;
}
