// The exports of every module: see docs/module-interface.md.

import { describeRegion, findOverrun, measure } from "../../base/arena";
import { errorText } from "../../base/errors";
import { requestedLimits } from "../../base/limits";
import { Limits } from "../limits";

export function thimble_version(): i32 {
  return 1;
}

export function thimble_limits(): Limits {
  return requestedLimits();
}

export function thimble_measure(): u32 {
  return measure(requestedLimits());
}

export function thimble_region(index: i32): usize {
  return describeRegion(requestedLimits(), index);
}

export function thimble_error(): usize {
  return errorText();
}

export function thimble_guards(): usize {
  return findOverrun();
}
