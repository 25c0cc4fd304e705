// The exports of every module.

import { describeRegion, findOverrun, measure } from "../../base/arena";
import { errorText } from "../../base/errors";
import { deviceLimits, requestedLimits } from "../../base/limits";
import { isStaticDataChanged } from "../../base/static-data";
import { Limits, Region } from "../limits";

/** The version of this interface: 1. */
export function thimble_version(): i32 {
  return 1;
}

/** The limits, which start as the device's. A host may change them before it opens or resizes. */
export function thimble_limits(): Limits {
  return requestedLimits();
}

/** The read-only limits that `thimble build` fills in with a data segment; all zeros in other builds. */
export function thimble_device_limits(): Limits {
  return deviceLimits();
}

/** The bytes of linear memory that the limits need; 0 when they do not fit 32 bits. */
export function thimble_measure(): u32 {
  return measure(requestedLimits());
}

/** One region of that memory, in address order, or 0 past the last. */
export function thimble_region(index: i32): Region | null {
  return changetype<Region | null>(describeRegion(requestedLimits(), index));
}

/** The address of the last error's text, a C string. */
export function thimble_error(): usize {
  return errorText();
}

/**
 * Builds with guards: 0, or the address of the name of a region that something wrote past, or of the static
 * data if it was written at all. Others return 0.
 */
export function thimble_guards(): usize {
  if (GUARDS && isStaticDataChanged()) return ascii("static data");
  return findOverrun();
}
