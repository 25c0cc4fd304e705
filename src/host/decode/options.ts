import { checkInteger, checkModuleOptions, type ModuleOptions } from "../driver/options";
import type { Selection } from "./stream-decoder";

/** Throws a `TypeError` that names a wrong field. */
export function checkOptions(options: ModuleOptions & Selection): void {
  checkModuleOptions(options);
  checkInteger("maxTemporalId", options.maxTemporalId, 0, 7);
}
