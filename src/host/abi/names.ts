// The interface's enums as users spell them. Each list is in the order of its values, which start at 0.
import * as abi from "./index";

function namesOf<Name extends string>(values: Record<Name, number>): readonly Lowercase<Name>[] {
  return Object.keys(values).map((name) => name.toLowerCase() as Lowercase<Name>);
}

export const SCHEDULES = namesOf(abi.Schedule);
export type Schedule = (typeof SCHEDULES)[number];

export const SIF_POLICIES = namesOf(abi.SifPolicy);
export type SifPolicy = (typeof SIF_POLICIES)[number];

export const PADDINGS = namesOf(abi.Padding);
export const FILLS = namesOf(abi.Fill);
export const INPUTS = namesOf(abi.Input);
export const HASHES = namesOf(abi.PictureHash);

export const PRESETS = namesOf(abi.Preset);
export type Preset = (typeof PRESETS)[number];
/** The fastest first. */
export const PRESETS_BY_SPEED: readonly Preset[] = ["realtime", "fast", "balanced", "best"];

/** How 4:2:0 is carried: in DSC's own mode, or packed in a 4:4:4 picture. */
export const PACKINGS = namesOf(abi.Packing);
export type Packing = (typeof PACKINGS)[number];

/** These are sums of `SifEdges`, and so start at 1. */
export const SIF_EDGES = ["top", "left", "both"] as const;
