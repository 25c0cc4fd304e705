// Small buffers that are written before the arena exists. They lie below the static data, which an engine writes afresh
// for every new thread. The first KB stays unused, as the optimiser assumes, and the compiler starts the data at 3072.

export const REQUESTED_LIMITS: usize = 1024;
export const DESCRIBED_REGION: usize = REQUESTED_LIMITS + 128;
export const WASI_CALL: usize = DESCRIBED_REGION + 16;
export const ERROR_TEXT: usize = WASI_CALL + 16;
export const OUTPUT_LINE: usize = ERROR_TEXT + 320;
export const MAX_ARGUMENTS: i32 = 48;
export const ARGUMENT_POINTERS: usize = OUTPUT_LINE + 352;
export const ARGUMENT_TEXT_BYTES: i32 = 1024;
export const ARGUMENT_TEXT: usize = ARGUMENT_POINTERS + 4 * MAX_ARGUMENTS;
