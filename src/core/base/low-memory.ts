// Small buffers that are written before the arena exists. They lie below the static data, which an engine writes afresh
// for every new thread. The first KB stays unused, as the optimiser assumes.
import { Settings } from "../abi/encoder";
import { Limits, Region } from "../abi/limits";

/** Each of these two records is followed by a word that says whether it has its first values. */
export const REQUESTED_LIMITS: usize = 1024;
export const REQUESTED_SETTINGS: usize = REQUESTED_LIMITS + offsetof<Limits>() + 4;
export const DESCRIBED_REGION: usize = REQUESTED_SETTINGS + offsetof<Settings>() + 4;
export const WASI_CALL: usize = (DESCRIBED_REGION + offsetof<Region>() + 7) & ~7;
export const WASI_CALL_BYTES: usize = 96;
export const ERROR_TEXT: usize = WASI_CALL + WASI_CALL_BYTES;
export const OUTPUT_LINE: usize = ERROR_TEXT + 320;
/** Holds a record that is filled in only to be measured, or a word of the input. */
export const SCRATCH: usize = OUTPUT_LINE + 352;
export const SCRATCH_BYTES: usize = 128;
export const MAX_ARGUMENTS: i32 = 96;
export const ARGUMENT_POINTERS: usize = SCRATCH + SCRATCH_BYTES;
export const ARGUMENT_TEXT_BYTES: i32 = 1024;
export const ARGUMENT_TEXT: usize = ARGUMENT_POINTERS + 4 * MAX_ARGUMENTS;

if (ARGUMENT_TEXT + ARGUMENT_TEXT_BYTES > usize(ASC_MEMORY_BASE)) ERROR("low memory runs into the static data");

/** True once for a record of `bytes`, which then needs its first values. */
export function isFirstUse(record: usize, bytes: usize): bool {
  const wasUsed = load<bool>(record + bytes);
  store<bool>(record + bytes, true);
  return !wasUsed;
}
