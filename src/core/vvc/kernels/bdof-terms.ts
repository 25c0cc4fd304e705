// What the scalar and vector forms of bi-directional optical flow have in common.

export const FLOW_LIMIT: i32 = 15;

// What the first pass keeps for each sample, as 16 values of 16 bits to a row: the five terms whose sums over a
// window give the flow, and the differences of the two gradients, which the flow multiplies.
export const GX2: usize = 0;
export const GY2: usize = 32;
export const GXGY: usize = 64;
export const GXDI: usize = 96;
export const GYDI: usize = 128;
export const ACROSS: usize = 160;
export const DOWN: usize = 192;
export const TERMS_STRIDE: usize = 224;
