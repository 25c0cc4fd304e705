export const MODULE_NAMES = ["hevc-dec", "vvc-dec", "hevc-enc", "vvc-enc", "dsc", "pixels"] as const;
export type ModuleName = (typeof MODULE_NAMES)[number];

/** The compile-time switches of the core. An absent one is off. */
export interface Features {
  simd?: boolean;
  threads?: boolean;
  /** Samples deeper than 8 bits. */
  deep?: boolean;
  /** HEVC's range extensions, and VVC's 4:4:4 profile. */
  fullChroma?: boolean;
  /** Checked gaps between the regions of memory, for debugging. */
  guards?: boolean;
  /** Keeps each picture's blocks for a viewer to draw. */
  overlay?: boolean;
  /** An encoder takes only rows of CTUs. */
  rows?: boolean;
  /** Decodes the upper layers too: views, alpha and scalable layers. */
  layers?: boolean;
  /** A decoder keeps 10-bit pictures at four samples in five bytes. It needs `deep`. */
  packed?: boolean;
  /** The HEVC decoder can decode a picture over its one reference. */
  onePicture?: boolean;
  /** A decoder lets tiles take turns with line buffers that are narrower than the picture. */
  tileLines?: boolean;
  /** A decoder has the `edges` schedule in full, with its stages apart and its decisions stored. It needs `threads`. */
  edgeStages?: boolean;
  /** The forms of the kernels that suit ARM, as in the C library: for NEON, or without SIMD for 32-bit words. */
  arm?: boolean;
  /** An encoder leaves out that preset. Those slower than it must be left out too. */
  withoutFast?: boolean;
  withoutBalanced?: boolean;
  withoutBest?: boolean;
  /** An 8-bit decoder gets the exports that serve a display, which deep ones always have. */
  display?: boolean;
  /** The command waits for a stream that is not ready, which takes one more WASI import. */
  poll?: boolean;
}

export interface CompileOptions extends Features {
  /** `false` compiles several times faster, to slow code with function names. */
  optimize?: boolean;
  /** Keeps function names in optimised code, for profilers. */
  names?: boolean;
}

/** Each feature's constant in the core. */
export const SWITCHES: Record<keyof Features, string> = {
  simd: "SIMD",
  threads: "THREADS",
  deep: "DEEP",
  fullChroma: "FULL_CHROMA",
  guards: "GUARDS",
  overlay: "OVERLAY",
  rows: "ROWS",
  layers: "LAYERS",
  packed: "PACKED",
  onePicture: "ONE_PICTURE",
  tileLines: "TILE_LINES",
  edgeStages: "EDGE_STAGES",
  arm: "ARM",
  withoutFast: "WITHOUT_FAST",
  withoutBalanced: "WITHOUT_BALANCED",
  withoutBest: "WITHOUT_BEST",
  display: "DISPLAY",
  poll: "POLL",
};

export const FEATURE_NAMES = Object.keys(SWITCHES) as (keyof Features)[];

/** Such as `hevc-dec.simd.deep`. */
export function buildName(name: string, features: Features): string {
  return [name, ...FEATURE_NAMES.filter((feature) => features[feature])].join(".");
}
