/** The words of a module's limits record, in order. */
export const LIMIT_FIELDS = [
  "width",
  "height",
  "area",
  "bitDepth",
  "chromaFormat",
  "pictures",
  "nalBytes",
  "lineWidth",
  "lineBufferBytes",
  "threads",
  "schedule",
  "sifPolicy",
  "sifEdges",
  "padding",
  "fill",
  "references",
  "searchRange",
  "dscLineDepth",
] as const;

export type Limits = Record<(typeof LIMIT_FIELDS)[number], number>;

/** The names of the `schedule` limit's values. */
export const SCHEDULES = ["auto", "serial", "pipeline", "wavefront", "edges"] as const;
export type Schedule = (typeof SCHEDULES)[number];

/** The names of the `sifPolicy` limit's values. */
export const SIF_POLICIES = ["free", "strict", "producer", "off"] as const;
export type SifPolicy = (typeof SIF_POLICIES)[number];
