// What a device allows a module, and the choices that come with it.
import { Limits } from "../abi/limits";
import { REQUESTED_LIMITS } from "./low-memory";

/** The record that the host or `thimble build` fills in. The arena keeps its own copy: see `activeLimits`. */
export function requestedLimits(): Limits {
  return changetype<Limits>(REQUESTED_LIMITS);
}
