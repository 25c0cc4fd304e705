// Which build of a module a caller may ask for.
import { SCHEDULES, type Schedule } from "../abi/names";
import type { BuildChoice } from "../module/load";
import { platform } from "../platform";

export interface ModuleOptions {
  /** Node only: a shipped profile's name or a profile's path. That device's build then runs, under its limits. */
  target?: string;
  /** A module as `thimble build` writes it. It runs under the limits that it holds. */
  wasm?: Uint8Array;
  /** The default is the target's, or the machine's cores. */
  threads?: number;
  schedule?: Schedule;
  /** Compile-time switches, such as `{ simd: false }`. */
  build?: BuildChoice;
}

/** What a module takes to run. */
export interface Footprint {
  memoryBytes: number;
  moduleBytes: number;
  threads: number;
}

export const MAX_THREADS = 64;
/** Past this many, a thread costs its start and its memory and finds no row to work on. */
const MAX_DEFAULT_THREADS = 16;

export function defaultThreads(): number {
  return Math.min(platform.cores(), MAX_DEFAULT_THREADS);
}

export function checkInteger(name: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  throw new TypeError(`${name} must be a whole number from ${least} to ${most}`);
}

/** Throws a `TypeError` that names a wrong field. */
export function checkModuleOptions({ threads, schedule, target, wasm }: ModuleOptions): void {
  checkInteger("threads", threads, 1, MAX_THREADS);
  if (schedule !== undefined && !SCHEDULES.includes(schedule))
    throw new TypeError(`schedule must be one of ${SCHEDULES.join(", ")}`);
  if (target !== undefined && typeof target !== "string")
    throw new TypeError("target must be a profile's name or path");
  if (wasm !== undefined && !(wasm instanceof Uint8Array)) throw new TypeError("wasm must be a Uint8Array");
}
