// The memory that the prediction and transform kernels work in. Each thread has its own.

const TEMPORARY_BYTES: usize = 11520;
const MATRIX_BYTES: usize = SIMD ? 8192 : 16384;
export const KERNEL_SCRATCH_BYTES: usize = TEMPORARY_BYTES + MATRIX_BYTES;

let base: usize = 0;

/** Gives this thread's kernels KERNEL_SCRATCH_BYTES at a 16-byte boundary. */
export function useKernelScratch(at: usize): void {
  base = at;
}

/** Room for what a kernel keeps between its passes. Nothing in it outlives the call. */
/** @inline */
export function temporary(): usize {
  return base;
}

/** Where `buildTransformMatrices` puts its results. */
/** @inline */
export function transformMatrices(): usize {
  return base + TEMPORARY_BYTES;
}
