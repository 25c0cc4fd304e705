// How residual coding chooses context variables from a coefficient's place.

/**
 * sigCtx (9.3.4.2.5) before the offsets for size and component, in scan order. Each Scan has five rows of sixteen: one
 * for each prevCsbf, then that of a 4x4 transform block.
 */
export const SIGNIFICANCE_PATTERNS = memory.data<u8>([
  2, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 0, 1, 2, 0, 0, 1, 2, 0, 0, 1, 0, 0, 0, 2, 2, 1, 2, 1, 0, 2,
  1, 0, 0, 1, 0, 0, 0, 0, 0, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 0, 2, 1, 6, 3, 4, 7, 6, 4, 5, 7, 8, 5, 8,
  8, 8, 2, 1, 1, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 0, 0, 2,
  1, 0, 0, 2, 1, 0, 0, 2, 1, 0, 0, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8,
  7, 7, 8, 8, 2, 1, 1, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 2, 1, 0, 0, 2, 1, 0, 0, 2, 1, 0, 0, 2, 1, 0, 0, 2, 2, 2,
  2, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 0, 2, 6, 7, 1, 3, 6, 7, 4, 4,
  8, 8, 5, 5, 8, 8,
]);
