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
// Residual sizes: as the last coded units predicted them, as that stands at this QP, as coded, and as these predict.
export const PREDICTED_SIZES: usize = 224;
export const EXPECTED_SIZES: usize = 240;
export const CODED_SIZES: usize = 256;
export const NEXT_SIZES: usize = 272;
export const GROUP_BYTES: i32 = 288;
