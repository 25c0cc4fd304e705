import { SCHEDULES } from "../abi/names";
import { MAX_THREADS, type ModuleOptions } from "./sizing";
import type { Selection } from "./stream-decoder";

function checkInteger(name: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  throw new TypeError(`${name} must be a whole number from ${least} to ${most}`);
}

/** Throws a `TypeError` that names a wrong field. */
export function checkOptions({ threads, maxTemporalId, schedule, target, wasm }: ModuleOptions & Selection): void {
  checkInteger("threads", threads, 1, MAX_THREADS);
  checkInteger("maxTemporalId", maxTemporalId, 0, 7);
  if (schedule !== undefined && !SCHEDULES.includes(schedule))
    throw new TypeError(`schedule must be one of ${SCHEDULES.join(", ")}`);
  if (target !== undefined && typeof target !== "string")
    throw new TypeError("target must be a profile's name or path");
  if (wasm !== undefined && !(wasm instanceof Uint8Array)) throw new TypeError("wasm must be a Uint8Array");
}
