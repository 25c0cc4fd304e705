// What the design of ALF's filters keeps from one picture to the next.

import { ALF_CLASSES, ALF_PRODUCTS, ALF_TAPS } from "./kernels/alf-statistics";
import { SOLVER_SCRATCH_BYTES } from "./solve";

export const EQUATIONS_BYTES = 8 * ALF_PRODUCTS;
/** Twelve 16-bit coefficients, as a filter of the APS store starts. */
export const COEFFICIENTS_BYTES = 32;
export const MOST_FILTERS = 12;

// The tables that follow the fields in memory.
export const MAP = (offsetof<AlfDesign>() + 31) & ~31;
export const FILTERS = MAP + 32;
export const OWN_FILTERS = FILTERS + MOST_FILTERS * COEFFICIENTS_BYTES;
export const LEARNED = OWN_FILTERS + ALF_CLASSES * COEFFICIENTS_BYTES;
export const POOLED = LEARNED + ALF_CLASSES * EQUATIONS_BYTES;
export const SOLUTION = POOLED + EQUATIONS_BYTES;
export const SOLVER = SOLUTION + 8 * ALF_TAPS;
export const ALF_DESIGN_BYTES = SOLVER + SOLVER_SCRATCH_BYTES;

@unmanaged
export class AlfDesign {
  fixedSet: i32;
  filterCount: i32;
  /** The APSs sent since the last key or recovery picture. */
  sent: i32;
  /** The order counts of the picture that was last prepared for, and of the one that brought the last APS. */
  preparedPoc: i32;
  apsPoc: i32;
  /** That of the last picture to have started with no APS, since those before it may be lost. */
  restartPoc: i32;
}
