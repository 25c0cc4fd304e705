// The scratch in which kernels hand on the group in progress. Each part is one or three sets of 32-bit lanes.
// Vector kernels write a set whole, since a vector load has to wait for narrower stores to reach the cache.

/** The bytes before the first set are the owner's, so that one pointer reaches both. */
export const OWNER_BYTES: usize = 208;

// What stays the same through a slice: each component's largest sample, the bits that its errors lose before they are
// measured and the weight that they have then, the most bits that a group takes from its substream, the bits of a mux
// word, and where the lowest window on its shifter starts.
export const MAXIMUM: usize = OWNER_BYTES;
export const ERROR_SHIFTS: usize = MAXIMUM + 16;
export const ERROR_WEIGHTS: usize = ERROR_SHIFTS + 16;
export const LARGEST_ELEMENTS: usize = ERROR_WEIGHTS + 16;
export const WORD_BITS: usize = LARGEST_ELEMENTS + 16;
export const WINDOW_ADDRESSES: usize = WORD_BITS + 16;

// What one group leaves for the next: the residual sizes that the last coded units predicted, its quantisation levels,
// and the shifters with the bits that each has left. shifters.ts explains those.
export const PREDICTED_SIZES: usize = WINDOW_ADDRESSES + 16;
export const PREVIOUS_LEVELS: usize = PREDICTED_SIZES + 16;
export const FULLNESS: usize = PREVIOUS_LEVELS + 16;
export const SHIFTERS: usize = FULLNESS + 16;
export const SHIFTER_BYTES: i32 = 32;

/** Nothing from here on outlasts a line. */
export const PASSING: usize = SHIFTERS + 4 * SHIFTER_BYTES;
/** Every predictor has one form: `clamp(BASE + the group's earlier residuals, LOW, HIGH)`. */
export const BASE: usize = PASSING;
export const LOW: usize = BASE + 48;
export const HIGH: usize = LOW + 48;
/** Residuals after inverse quantisation. */
export const RESIDUALS: usize = HIGH + 48;
// Residual sizes: as their prediction stands at this QP, as coded, and as these predict.
export const EXPECTED_SIZES: usize = RESIDUALS + 48;
export const CODED_SIZES: usize = EXPECTED_SIZES + 16;
export const NEXT_SIZES: usize = CODED_SIZES + 16;
/** The bits that each substream spends on the group. */
export const LENGTHS: usize = NEXT_SIZES + 16;
/** The next bits of each substream. */
export const WINDOWS: usize = LENGTHS + 16;

export const GROUP_BYTES: i32 = i32(WINDOWS) + 16;
