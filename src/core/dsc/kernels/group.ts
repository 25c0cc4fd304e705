// The scratch in which kernels hand on the group in progress. Each part is one or three sets of 32-bit lanes.

/** Each component's largest sample. */
export const MAXIMUM: usize = 0;
/** All ones for the components that have a line above them. */
export const HAS_ABOVE: usize = 16;
/** Every predictor has one form: `clamp(BASE + the group's earlier residuals, LOW, HIGH)`. */
export const BASE: usize = 32;
export const LOW: usize = 80;
export const HIGH: usize = 128;
/** Residuals after inverse quantisation. */
export const RESIDUALS: usize = 176;
/** The OR of `r ^ (r << 1)` over a unit's residuals, whose length is the bits that the largest one takes. */
export const SPREAD: usize = 224;
export const GROUP_BYTES: i32 = 240;
