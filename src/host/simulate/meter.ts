import type { Limits } from "../abi";
import { compileModule, type ModuleName } from "../compile";
import type { LayerSelection } from "../decode/layers";
import { type DeviceModule, deviceModule, sizedModule } from "../device";
import type { ThimbleError } from "../errors";
import type { Ratio } from "../frame";
import type { Profile } from "../profiles";
import { functionNames, readSections } from "../wasm/binary";
import { instrument, readCounters } from "./instrument";
import { STAGES, stageOf } from "./stages";
import type { Sharing } from "./timing";

/** Instructions by stage. */
export type Work = Record<string, number>;

/** What it took a module to get through its input. */
export interface Run {
  module: DeviceModule;
  frames: { work: Work; sharing: SharingOn }[];
  /** The pictures that the device has to spare, and may work ahead into. */
  slack: number;
  /** Of the input's first picture. */
  size?: Size;
  /** The frames a second that the input states. */
  inputRate?: number;
}

export interface Size {
  width: number;
  height: number;
}

/** How a frame would be shared among that many threads. */
export type SharingOn = (threads: number) => Sharing;

export interface RunOptions {
  /** Which layers of a stream the device decodes. */
  layers?: LayerSelection;
  /** Stops after this many frames. */
  frames?: number;
  onWarning(warning: ThimbleError): void;
  onFrame?(count: number): void;
}

/** Adds a frame to a run, and returns whether it is the last that was asked for. */
export function addFrame(run: Run, work: Work, sharing: SharingOn, options: RunOptions): boolean {
  options.onFrame?.(run.frames.length + 1);
  return run.frames.push({ work, sharing }) === options.frames;
}

/** Counts the work of one instance of a device's module. */
export class Meter {
  private last: number[] = STAGES.map(() => 0);

  /** `wasm` is what runs in place of the device's `module`. */
  private constructor(
    readonly module: DeviceModule,
    readonly wasm: Uint8Array<ArrayBuffer>,
  ) {}

  static async of(profile: Profile, name: ModuleName, overrides: Partial<Limits> = {}): Promise<Meter> {
    return Meter.over(await deviceModule(profile, name, overrides));
  }

  static async over(module: DeviceModule): Promise<Meter> {
    const { name } = module;
    // Threads that wait for each other never run the same instructions twice, so one does all the work.
    const { wasm } = await sizedModule(name, module.features, { ...module.limits, threads: 1 });
    // Names are left out of a device's module, but its code is the same with them.
    const names = functionNames(readSections(await compileModule(name, { ...module.features, names: true })));
    const counterOf = (index: number): number => STAGES.indexOf(stageOf(name, names.get(index) ?? ""));
    return new Meter(module, instrument(wasm, STAGES.length, counterOf));
  }

  /** The work since the last reading. */
  read(exports: object): Work {
    const [before, now] = [this.last, readCounters(exports, STAGES.length)];
    this.last = now;
    return Object.fromEntries(STAGES.map((stage, index) => [stage, now[index] - before[index]]));
  }
}

export function addWork(works: Work[]): Work {
  return Object.fromEntries(STAGES.map((stage) => [stage, works.reduce((sum, work) => sum + work[stage], 0)]));
}

export function instructionsIn(work: Work): number {
  return Object.values(work).reduce((sum, count) => sum + count, 0);
}

export function perSecond(rate?: Ratio): number | undefined {
  return rate && rate.numerator / rate.denominator;
}
