import type { Preset } from "../abi/names";
import type { ModuleName } from "../compile/features";
import type { Region } from "../module/instance";
import type { Verdict } from "./timing";

export interface FrameLoad {
  instructions: number;
  /** Instructions by stage. */
  stages: Record<string, number>;
  /** The frame's time on the device, in frame periods. */
  load: number;
  late: boolean;
}

/** Changes that would each make a device keep up. One that nothing allowed would do is absent. */
export interface Advice {
  preset?: Preset;
  /** Taking work to grow with the area. */
  size?: { width: number; height: number };
  frameRate?: number;
  threads?: number;
}

/** What `thimble simulate --json` prints. Counts are exact; what depends on `mips` or `threads` is an estimate. */
export interface Simulation {
  version: 1;
  input: string;
  target: string;
  description: string;
  module: ModuleName;
  moduleBytes: number;
  memoryBytes: number;
  ramBudget: number;
  regions: Region[];
  /** The profile's, which the loads and the verdict are for. */
  frameRate: number;
  /** The frames a second that the input states. */
  inputRate: number | null;
  width?: number;
  height?: number;
  mips: number;
  threads: number;
  frames: number;
  instructions: number;
  stages: Record<string, number>;
  meanLoad: number;
  peakLoad: number;
  /** The frame periods by which the device may work ahead, into pictures that the stream leaves spare. */
  slack: number;
  lateFrames: number;
  /** The least speed with which it would keep up. */
  neededMips: number;
  /** The share of the device's speed that it could lose and still keep up; negative when it is too slow. */
  headroom: number;
  verdict: Verdict;
  /** Empty when the device keeps up. */
  advice: Advice;
  /** What was wrong with the input or its rate, or with the memory against its budget. */
  warnings: string[];
  /** In coding order. */
  perFrame: FrameLoad[];
}

export function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

/** The stages that did any work, the costliest first. */
export function rankedStages({ stages }: Simulation): [string, number][] {
  return Object.entries(stages)
    .filter(([, count]) => count > 0)
    .sort(([, a], [, b]) => b - a);
}

/** The speed at which the device would have taken `seconds` over these frames. */
export function calibratedMips({ meanLoad, frames, frameRate, mips }: Simulation, seconds: number): number {
  return Number(((mips * meanLoad * frames) / frameRate / seconds).toPrecision(3));
}
