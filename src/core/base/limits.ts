// The limits that a module is asked to work within.
import { Limits } from "../abi/limits";
import { isFirstUse, REQUESTED_LIMITS } from "./low-memory";

const DEVICE_LIMITS = memory.data(offsetof<Limits>(), 4);

/** What `thimble build` filled in. It is static data, so the module only reads it. */
export function deviceLimits(): Limits {
  return changetype<Limits>(DEVICE_LIMITS);
}

/** The record that the host may change. The arena keeps its own copy: see `activeLimits`. */
export function requestedLimits(): Limits {
  if (isFirstUse(REQUESTED_LIMITS, offsetof<Limits>()) && deviceLimits().width !== 0) {
    memory.copy(REQUESTED_LIMITS, DEVICE_LIMITS, offsetof<Limits>());
  }
  return changetype<Limits>(REQUESTED_LIMITS);
}
